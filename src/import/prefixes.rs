//! What a column such as `schema:name` means. Its prefix is the collection's, and a member's own document may have others.

use hydra_ld_client::Page;
use serde_json::Value as Json;

use super::file::{Given, Row};
use crate::export::cells::Object;

/// The prefixes of one document, each with its namespace.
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

/// Gives the keys of one document the spelling of another. Some writers number their prefixes anew each time.
pub struct Respelling<'a> {
    pub from: &'a Prefixes,
    pub to: &'a Prefixes,
}

impl Respelling<'_> {
    pub fn row(&self, row: &Row) -> Row {
        let cell = |(column, given): &(String, Given)| {
            let steps: Vec<String> = column.split('.').map(|step| self.key(step)).collect();
            let given = match given {
                Given::Json(json) => Given::Json(self.value(json)),
                Given::Text { value, .. } => {
                    self.json_in_cell(value).unwrap_or_else(|| given.clone())
                }
            };
            (steps.join("."), given)
        };
        Row {
            line: row.line,
            cells: row.cells.iter().map(cell).collect(),
        }
    }

    pub fn object(&self, object: &Object) -> Object {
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
