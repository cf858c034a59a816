//! IRI templates: RFC 6570, with Hydra's two representations of values.

pub(super) mod syntax;

use iri_string::{
    spec::UriSpec,
    template::{
        UriTemplateStr,
        simple_context::{SimpleContext, Value as TemplateValue},
    },
};
use url::Url;

use super::{Operation, Schema};
use crate::base::{error::Error, iri};

/// A variable of a [`Template`].
#[derive(Clone, Debug)]
pub struct Variable {
    pub(crate) name: String,
    /// Its values are written so that IRIs, text and typed values can be told apart.
    pub(crate) explicit: bool,
    pub(crate) repeats: bool,
    pub(crate) is_required: bool,
    /// The IRI of the property that it maps to.
    pub(crate) property: Option<String>,
    /// The datatype of its values, unless they are plain text.
    pub(crate) datatype: Option<String>,
}

impl Variable {
    /// Its name in the template.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the template cannot be used without it.
    pub fn is_required(&self) -> bool {
        self.is_required
    }

    /// Whether it maps to the Hydra property `term`, or to something else of that name.
    pub(crate) fn maps_to(&self, term: &str) -> bool {
        self.property.as_deref().map(iri::local_name) == Some(term)
    }

    pub(crate) fn is_paging(&self) -> bool {
        ["pageIndex", "offset", "pageReference"]
            .iter()
            .any(|term| self.maps_to(term))
    }

    fn represent(&self, value: &str) -> String {
        let is_iri = iri::has_scheme(value)
            && !value.contains(char::is_whitespace)
            && (value.contains("://")
                || ["urn:", "mailto:", "tag:", "did:"]
                    .iter()
                    .any(|scheme| value.starts_with(scheme)));
        let is_literal = value
            .strip_prefix('"')
            .and_then(|rest| rest.rsplit_once('"'))
            .is_some_and(|(_, tail)| {
                tail.is_empty() || tail.starts_with('@') || tail.starts_with("^^")
            });
        if !self.explicit || is_iri || is_literal || value.starts_with("_:") {
            return value.to_owned();
        }
        match &self.datatype {
            Some(datatype) => format!("\"{value}\"^^{datatype}"),
            None => format!("\"{value}\""),
        }
    }
}

/// A `hydra:IriTemplate`: a search form, or any other link with variables.
#[derive(Clone, Debug)]
pub struct Template {
    pub(crate) name: String,
    pub(crate) property: Option<String>,
    pub(crate) text: String,
    pub(crate) base: String,
    pub(crate) variables: Vec<Variable>,
    /// A property for each variable, in the same order.
    pub(crate) schema: Schema,
}

impl Template {
    /// The key that holds it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The IRI of the property that holds it, such as `hydra:search`.
    pub fn property(&self) -> Option<&str> {
        self.property.as_deref()
    }

    /// The template as written.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its variables, in the template's order.
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// Whether it is the resource's `hydra:search`.
    pub fn is_search(&self) -> bool {
        self.property() == Some(hydra!("search"))
    }

    /// The GET that uses it. Its form has a field for each variable.
    pub fn operation(&self) -> Operation {
        let title = Some(iri::in_words(iri::local_name(&self.name)));
        Operation {
            title,
            template: Some(self.clone()),
            ..Operation::bare("GET", &self.absolute())
        }
    }

    /// What tells it from another template.
    pub(crate) fn identity(&self) -> (String, Option<String>, String) {
        (self.text.clone(), self.property.clone(), self.base.clone())
    }

    /// The template with its fixed start made absolute.
    pub(crate) fn absolute(&self) -> String {
        let (start, rest) = self
            .text
            .split_at(self.text.find('{').unwrap_or(self.text.len()));
        match start {
            "" if rest.starts_with("{+") => self.text.clone(),
            "" if rest.starts_with("{/") => [iri::origin(&self.base), rest].concat(),
            "" if rest.starts_with("{?") => [iri::without_query(&self.base), rest].concat(),
            "" => iri::resolve(&self.base, "./") + rest,
            _ => iri::resolve(&self.base, start) + rest,
        }
    }

    /// The URL for these values, as pairs of a variable's name and a value. Empty values are left out.
    pub fn expand(&self, values: &[(String, String)]) -> Result<Url, Error> {
        let normalised = syntax::normalise(&self.text);
        let mut context = SimpleContext::new();
        let values = self.with_lists_in_brackets(values);
        for (position, variable) in self.variables.iter().enumerate() {
            let given = values
                .iter()
                .filter(|(name, value)| *name == variable.name && !value.is_empty());
            let mut given: Vec<String> =
                given.map(|(_, value)| variable.represent(value)).collect();
            match given.len() {
                0 => None,
                1 => context.insert(syntax::alias(position), given.swap_remove(0)),
                // A template joins a list with commas by itself, and leaves them unescaped.
                _ if let Some(separator) = self.separator(position).filter(|own| *own != ',') => {
                    context.insert(syntax::alias(position), given.join(&separator.to_string()))
                }
                _ => context.insert(syntax::alias(position), TemplateValue::List(given)),
            };
        }
        let invalid = |reason: String| Error::InvalidUrl {
            url: self.text.clone(),
            reason,
        };
        let template =
            UriTemplateStr::new(&normalised.text).map_err(|error| invalid(error.to_string()))?;
        let expanded = template
            .expand::<UriSpec, _>(&context)
            .map_err(|error| invalid(error.to_string()))?;
        let reference = syntax::restore_names(&expanded.to_string(), &normalised.names);
        // With every value left out, `{?q}` is the resource without a query, not the present page.
        let base = if self.text.starts_with("{?") {
            iri::without_query(&self.base)
        } else {
            &self.base
        };
        let url = iri::resolve(base, &reference);
        // A template is the server's word, so it must not lead to a local file.
        if !iri::is_http(&url) {
            return Err(invalid("only http and https links are followed".to_owned()));
        }
        iri::to_url(&url)
    }

    /// A variable whose value would make the URL that of another resource, such as the parent, and why.
    ///
    /// Only a request that `creates` may leave out an optional step of the path, such as `{/id}`.
    pub(crate) fn misleading_value(
        &self,
        creates: bool,
        values: &[(String, String)],
    ) -> Option<(&str, &'static str)> {
        let path = self.text.split("{?").next()?.split(['?', '#']).next()?;
        for (start, _) in path.match_indices('{') {
            let Some((expression, _)) = path[start + 1..].split_once('}') else {
                continue;
            };
            let names = expression.trim_start_matches(['+', '/', '.', ';']);
            let is_suffix =
                expression.starts_with(['.', ';', '&']) && !path[..start].ends_with('/');
            let is_optional = is_suffix || (creates && expression.starts_with('/'));
            for name in names
                .split(',')
                .filter_map(|name| name.trim().split(['*', ':']).next())
            {
                let given: Vec<&str> = values
                    .iter()
                    .filter(|(own, value)| own == name && !value.is_empty())
                    .map(|(_, value)| value.as_str())
                    .collect();
                let climbs = |value: &&str| {
                    // `{tag:2}` takes only the start of a value.
                    (expression.contains(':') && value.starts_with('.'))
                        || iri::decode(value)
                            .split('/')
                            .any(|step| step == "." || step == "..")
                };
                if given.iter().any(climbs) {
                    return Some((
                        name,
                        "cannot be . or .., which would lead to another resource",
                    ));
                } else if expression.starts_with('+')
                    && given
                        .iter()
                        .any(|value| value.starts_with('?') || value.contains('#'))
                {
                    return Some((
                        name,
                        "cannot hold # or start with ?, which would end the path",
                    ));
                } else if given.is_empty() && !is_optional {
                    return Some((name, "is needed, since it is a part of the path"));
                }
            }
        }
        None
    }

    /// Where a template has both `tag` and `tag[]`, only the second takes several values.
    fn with_lists_in_brackets(&self, values: &[(String, String)]) -> Vec<(String, String)> {
        let moved = |(name, value): &(String, String)| {
            let list = format!("{name}[]");
            let given = values
                .iter()
                .filter(|(other, value)| (other == name || *other == list) && !value.is_empty());
            let takes_list =
                self.variables.iter().any(|variable| variable.name == list) && given.count() > 1;
            (if takes_list { list } else { name.clone() }, value.clone())
        };
        values.iter().map(moved).collect()
    }

    /// The values that `url` has for this template's variables in its query.
    pub(crate) fn values_in(&self, url: &Url) -> Vec<(String, String)> {
        let mut values = Vec::new();
        for (name, value) in url.query_pairs() {
            if let Some(position) = self.variables.iter().position(|own| own.name == name) {
                let separator = self.separator(position);
                let parts = value.split(|character| Some(character) == separator);
                values.extend(parts.map(|part| (name.to_string(), part.to_owned())));
            }
        }
        values
    }

    /// What joins the values of the variable at `position`, if its description says.
    fn separator(&self, position: usize) -> Option<char> {
        if self.variables.get(position)?.repeats {
            return None;
        }
        self.schema.properties().get(position)?.separator
    }

    pub(crate) fn has_variable(&self, name: &str) -> bool {
        self.variables.iter().any(|variable| variable.name == name)
    }
}
