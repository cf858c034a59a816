//! What a column such as `schema:name` means. Its prefix is the collection's, and a member's own document may have others.

use hydra_ld_client::Page;
use serde_json::Value as Json;

use super::file::{Given, Row};
use super::listing::Listed;
use crate::export::cells::Object;

/// The prefixes of one document, each with its namespace.
#[derive(Default)]
pub struct Prefixes(Vec<(String, String)>);

impl Prefixes {
    pub fn of(page: &Page) -> Prefixes {
        let context = page.context().unwrap_or_default();
        let terms = context.get("@context").unwrap_or(&context).as_object();
        let prefix = |(term, meaning): (&String, &Json)| {
            let namespace = meaning.get("@id").unwrap_or(meaning).as_str()?;
            (!term.starts_with('@')).then(|| (term.clone(), namespace.to_owned()))
        };
        Prefixes(terms.into_iter().flatten().filter_map(prefix).collect())
    }

    /// The IRI of a name with one of these prefixes.
    pub fn expand(&self, name: &str) -> Option<String> {
        let (prefix, local) = name.split_once(':')?;
        let (_, namespace) = self.0.iter().find(|(own, _)| own == prefix)?;
        (!local.starts_with("//")).then(|| format!("{namespace}{local}"))
    }
}

/// Gives the keys of a listed member the spelling of its own document. Some writers number their prefixes anew each time.
pub struct Respelling<'a> {
    from: Prefixes,
    to: &'a Prefixes,
    /// The key in the list and that in the document, of each property that both have under different keys.
    renamed: Vec<(String, String)>,
}

impl<'a> Respelling<'a> {
    /// `to` has the prefixes of `own`. A row whose member was not found in the list stays as it is.
    pub fn new(listed: Option<&Listed>, own: &Page, to: &'a Prefixes) -> Self {
        let mut renamed = Vec::new();
        if let (Some(member), Some(root)) = (listed.and_then(Listed::node), own.root()) {
            for property in member.properties().filter(|listed| listed.iri().is_some()) {
                let twins = || {
                    root.properties().filter(|twin| {
                        twin.iri() == property.iri() && twin.is_reverse() == property.is_reverse()
                    })
                };
                if !twins().any(|twin| twin.name() == property.name())
                    && let Some(twin) = twins().next()
                {
                    renamed.push((property.name().to_owned(), twin.name().to_owned()));
                }
            }
        }
        Respelling {
            from: listed
                .map(|listed| Prefixes::of(&listed.page))
                .unwrap_or_default(),
            to,
            renamed,
        }
    }

    pub fn member(&self, member: &Object) -> Object {
        let entry = |(key, value): (&String, &Json)| (self.column(key), self.value(value));
        member.iter().map(entry).collect()
    }

    fn column(&self, column: &str) -> String {
        let renamed = self.renamed.iter().find_map(|(listed, own)| {
            let rest = column.strip_prefix(listed)?;
            (rest.is_empty() || rest.starts_with('.')).then_some((own.as_str(), rest))
        });
        let (start, rest) = renamed.unwrap_or(("", column));
        let steps: Vec<String> = rest.split('.').map(|step| self.key(step)).collect();
        format!("{start}{}", steps.join("."))
    }

    pub fn row(&self, row: &Row) -> Row {
        let cell = |(column, given): &(String, Given)| {
            let given = match given {
                Given::Json(json) => Given::Json(self.value(json)),
                Given::Text { value, .. } => {
                    self.json_in_cell(value).unwrap_or_else(|| given.clone())
                }
            };
            (self.column(column), given)
        };
        Row {
            line: row.line,
            cells: row.cells.iter().map(cell).collect(),
        }
    }

    fn object(&self, object: &Object) -> Object {
        let entries = object.iter();
        entries
            .map(|(key, value)| (self.key(key), self.value(value)))
            .collect()
    }

    /// A list in a cell of CSV, if any key in it is spelled otherwise.
    fn json_in_cell(&self, text: &str) -> Option<Given> {
        let list = serde_json::from_str(text).ok().filter(Json::is_array)?;
        let respelled = self.value(&list);
        (respelled != list).then(|| Given::Text {
            raw: respelled.to_string(),
            value: respelled.to_string(),
        })
    }

    fn value(&self, json: &Json) -> Json {
        match json {
            Json::Array(items) => items.iter().map(|item| self.value(item)).collect(),
            Json::Object(object) if !object.contains_key("@value") => self.object(object).into(),
            other => other.clone(),
        }
    }

    fn key(&self, key: &str) -> String {
        let Some(iri) = self.from.expand(key) else {
            return key.to_owned();
        };
        if self.to.expand(key).as_ref() == Some(&iri) {
            return key.to_owned();
        }
        let shortened = self.to.0.iter().filter_map(|(prefix, namespace)| {
            let local = iri.strip_prefix(namespace)?;
            Some(if local.is_empty() {
                prefix.clone()
            } else {
                format!("{prefix}:{local}")
            })
        });
        shortened.min_by_key(String::len).unwrap_or(iri)
    }
}
