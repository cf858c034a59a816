//! Reads a `hydra:IriTemplate` and the mappings of its variables.

use std::collections::HashMap;

use super::{HydraApi, MergedDescription, SupportedProperty};
use crate::{
    base::{Repair, iri, notice::Notices},
    graph::{Node, Property},
    model::{Template, Variable, normalise_template},
};

/// The template that `node` is, as the value of `property` of `owner` on the page at `url`.
pub(crate) fn read_template(
    api: &HydraApi,
    node: &Node,
    property: Property<'_>,
    owner: &Node,
    url: &str,
    notices: &mut Notices,
) -> Option<Template> {
    let facts = api.about(node);
    let text = facts.text(hydra!("template"))?;
    if normalise_template(&text).repaired {
        notices.add(
            Repair::TemplateSyntax,
            iri::without_query(&text).trim_end_matches('{'),
        );
    }
    // The specification's text and its vocabulary name this property differently.
    let bases = [
        facts.iris(hydra!("resolveRelativeTo")),
        facts.iris(hydra!("resolveRelativeUsing")),
    ]
    .concat();
    let to_owner = bases
        .iter()
        .any(|base| iri::local_name(base) == "LinkContext");
    let base = if to_owner {
        owner.href().unwrap_or(url)
    } else {
        url
    };
    Some(Template {
        name: property.name().to_owned(),
        property: property.iri().map(str::to_owned),
        ..unnamed_template(api, &facts, text, base)
    })
}

/// A template whose variables are as the mappings among `facts` say.
pub(super) fn unnamed_template(
    api: &HydraApi,
    facts: &MergedDescription,
    text: String,
    base: &str,
) -> Template {
    let normalised = normalise_template(&text);
    let is_explicit = |facts: &MergedDescription| {
        Some(
            iri::local_name(facts.iris(hydra!("variableRepresentation")).first()?)
                == "ExplicitRepresentation",
        )
    };
    let mut mappings = HashMap::new();
    for mapping in facts
        .nodes(hydra!("mapping"))
        .map(|mapping| api.about(&mapping))
    {
        if let Some(variable) = mapping.text(hydra!("variable")) {
            mappings
                .entry(variable.trim().to_owned())
                .or_insert(mapping);
        }
    }
    let mut variables = Vec::new();
    let mut properties = Vec::new();
    for name in &normalised.names {
        let mut mapping = mappings.get(name).cloned().unwrap_or_default();
        let explicit = is_explicit(&mapping)
            .or_else(|| is_explicit(facts))
            .unwrap_or(false);
        let target = mapping.nodes(hydra!("property")).next();
        if let Some(target) = &target {
            mapping.extend(&api.about(target));
        }
        let mapping = SupportedProperty::new(
            target.and_then(|target| target.name().map(str::to_owned)),
            mapping,
        );
        let ranges = mapping.ranges();
        let datatype = ranges
            .iter()
            .filter_map(Node::id)
            .find(|range| range.starts_with(xsd!("")) && *range != xsd!("string"));
        variables.push(Variable {
            name: name.clone(),
            explicit,
            repeats: normalised.exploded.contains(name),
            is_required: mapping.is_required(),
            property: mapping.iri.clone(),
            datatype: datatype.map(str::to_owned),
        });
        properties.push(mapping);
    }
    Template {
        name: String::new(),
        property: None,
        base: base.to_owned(),
        variables,
        schema: api.schema_of_properties(properties),
        text,
    }
}

/// The `hydra:search` of a node in the documentation.
pub(super) fn search_of(api: &HydraApi, owner: &Node, url: &str) -> Option<Template> {
    let property = owner
        .properties()
        .find(|property| property.data.is(hydra!("search")))?;
    read_template(
        api,
        &property.value(0)?.into_node()?,
        property,
        owner,
        url,
        &mut Notices::default(),
    )
}
