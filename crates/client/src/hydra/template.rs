//! IRI templates: RFC 6570, with Hydra's two representations of values.

use std::collections::HashMap;

use iri_string::{
    spec::UriSpec,
    template::{
        UriTemplateStr,
        simple_context::{SimpleContext, Value as TemplateValue},
    },
};
use url::Url;

use super::{Api, Operation, Supported};
use crate::{
    Error,
    base::iri,
    base::notice::Notices,
    document::{Node, Property},
    repair::{Repair, template as syntax},
};

/// A variable of a [`Template`].
#[derive(Clone, Debug)]
pub struct Variable {
    name: String,
    explicit: bool,
    pub(crate) repeats: bool,
    /// The mapping, then the property it maps to.
    pub(crate) mapping: Supported,
}

impl Variable {
    /// Its name in the template.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the template cannot be used without it.
    pub fn is_required(&self) -> bool {
        self.mapping.is_required()
    }

    /// Whether it maps to the Hydra property `term`, or to something else of that name.
    pub(crate) fn maps_to(&self, term: &str) -> bool {
        self.mapping.iri.as_deref().map(iri::local_name) == Some(term)
    }

    pub(crate) fn is_paging(&self) -> bool {
        ["pageIndex", "offset", "pageReference"].iter().any(|term| self.maps_to(term))
    }

    fn represent(&self, value: &str) -> String {
        let is_iri = iri::has_scheme(value)
            && !value.contains(char::is_whitespace)
            && (value.contains("://")
                || ["urn:", "mailto:", "tag:", "did:"].iter().any(|scheme| value.starts_with(scheme)));
        let is_literal = value
            .strip_prefix('"')
            .and_then(|rest| rest.rsplit_once('"'))
            .is_some_and(|(_, tail)| tail.is_empty() || tail.starts_with('@') || tail.starts_with("^^"));
        if !self.explicit || is_iri || is_literal || value.starts_with("_:") {
            return value.to_owned();
        }
        let ranges = self.mapping.ranges();
        match ranges.iter().filter_map(Node::id).find(|range| range.starts_with(xsd!("")) && *range != xsd!("string")) {
            Some(datatype) => format!("\"{value}\"^^{datatype}"),
            None => format!("\"{value}\""),
        }
    }
}

/// A `hydra:IriTemplate`: a search form, or any other link with variables.
#[derive(Clone, Debug)]
pub struct Template {
    name: String,
    property: Option<String>,
    text: String,
    base: String,
    variables: Vec<Variable>,
}

impl Template {
    pub(super) fn read(
        api: &Api,
        node: &Node,
        property: Property<'_>,
        owner: &Node,
        url: &str,
        notices: &mut Notices,
    ) -> Option<Template> {
        let facts = api.about(node);
        let text = facts.text(hydra!("template"))?;
        let normalised = syntax::normalise(&text);
        if normalised.repaired {
            notices.add(Repair::TemplateSyntax, iri::without_query(&text).trim_end_matches('{'));
        }
        let is_explicit = |facts: &super::About| {
            Some(iri::local_name(facts.iris(hydra!("variableRepresentation")).first()?) == "ExplicitRepresentation")
        };
        let mut mappings = HashMap::new();
        for mapping in facts.nodes(hydra!("mapping")).map(|mapping| api.about(&mapping)) {
            if let Some(variable) = mapping.text(hydra!("variable")) {
                mappings.entry(variable.trim().to_owned()).or_insert(mapping);
            }
        }
        let variable = |name: &String| {
            let mut mapping = mappings.get(name).cloned().unwrap_or_default();
            let explicit = is_explicit(&mapping).or_else(|| is_explicit(&facts)).unwrap_or(false);
            let target = mapping.nodes(hydra!("property")).next();
            target.iter().for_each(|target| mapping.extend(&api.about(target)));
            let mapping = Supported { iri: target.and_then(|target| target.name().map(str::to_owned)), facts: mapping };
            Variable { name: name.clone(), explicit, repeats: normalised.exploded.contains(name), mapping }
        };
        let to_owner =
            facts.iris(hydra!("resolveRelativeTo")).iter().any(|base| iri::local_name(base) == "LinkContext");
        Some(Template {
            name: property.name().to_owned(),
            property: property.iri().map(str::to_owned),
            base: owner.href().filter(|_| to_owner).unwrap_or(url).to_owned(),
            variables: normalised.names.iter().map(variable).collect(),
            text,
        })
    }

    /// The `hydra:search` of a node in the documentation.
    pub(crate) fn search_of(api: &Api, owner: &Node, url: &str) -> Option<Template> {
        let property = owner.properties().find(|property| property.data.is(hydra!("search")))?;
        Template::read(api, &property.value(0)?.into_node()?, property, owner, url, &mut Notices::default())
    }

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
        Operation { title, template: Some(self.clone()), ..Operation::bare("GET", &self.absolute()) }
    }

    /// What tells it from another template.
    pub(super) fn identity(&self) -> (String, Option<String>, String) {
        (self.text.clone(), self.property.clone(), self.base.clone())
    }

    /// The template with its fixed start made absolute.
    pub(crate) fn absolute(&self) -> String {
        let (start, rest) = self.text.split_at(self.text.find('{').unwrap_or(self.text.len()));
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
        for (position, variable) in self.variables.iter().enumerate() {
            let given = values.iter().filter(|(name, value)| *name == variable.name && !value.is_empty());
            let mut given: Vec<String> = given.map(|(_, value)| variable.represent(value)).collect();
            match given.len() {
                0 => None,
                1 => context.insert(syntax::alias(position), given.swap_remove(0)),
                _ => context.insert(syntax::alias(position), TemplateValue::List(given)),
            };
        }
        let invalid = |reason: String| Error::InvalidUrl { url: self.text.clone(), reason };
        let template = UriTemplateStr::new(&normalised.text).map_err(|error| invalid(error.to_string()))?;
        let expanded = template.expand::<UriSpec, _>(&context).map_err(|error| invalid(error.to_string()))?;
        let reference = syntax::restore_names(&expanded.to_string(), &normalised.names);
        // With every value left out, `{?q}` is the resource without a query, not the present page.
        let base = if self.text.starts_with("{?") { iri::without_query(&self.base) } else { &self.base };
        let url = iri::resolve(base, &reference);
        // A template is the server's word, so it must not lead to a local file.
        if !iri::is_http(&url) {
            return Err(invalid("only http and https links are followed".to_owned()));
        }
        iri::to_url(&url)
    }

    /// The values that `url` has for this template's variables in its query.
    pub(crate) fn values_in(&self, url: &Url) -> Vec<(String, String)> {
        let known = url.query_pairs().filter(|(name, _)| self.variables.iter().any(|variable| variable.name == *name));
        known.map(|(name, value)| (name.into_owned(), value.into_owned())).collect()
    }
}
