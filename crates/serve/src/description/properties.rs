//! Finds the properties of a class: those that it lists, inherits or is the domain of.

use std::collections::HashMap;

use super::classes::{RANGE, superclasses, without_unions};
use super::graph::{Graph, Resource, reach};
use super::names::is_word;
use super::rules::is_binding;
use super::shapes::{entries_of_alternatives, has_long_path};

const DOMAIN: &[&str] = &["rdfs:domain", "schema:domainIncludes"];

pub struct DescribedProperty<'g> {
    pub node: Resource<'g>,
    /// The supported properties, shapes and restrictions for it, the class's own before inherited ones.
    pub entries: Vec<Resource<'g>>,
    /// Only an alternative of the class's shape has it, so an instance may do without.
    pub is_optional: bool,
}

/// Properties by the classes that they say they are for.
#[derive(Default)]
pub struct Domains<'g> {
    pub by_class: HashMap<Resource<'g>, Vec<Resource<'g>>>,
    /// Those of a vocabulary that are for `owl:Thing`, or that no class claims. In RDF they hold for anything.
    pub everywhere: Vec<Resource<'g>>,
}

impl<'g> Domains<'g> {
    pub fn read(graph: &'g Graph, is_hydra: bool) -> Self {
        let kinds = [
            "rdf:Property",
            "owl:DatatypeProperty",
            "owl:ObjectProperty",
            "owl:FunctionalProperty",
        ];
        let mut domains = Domains::default();
        for property in graph.all().filter(|node| node.iri().is_some()) {
            let is_described = property.is_a(&kinds)
                || property.has("rdfs:subPropertyOf")
                || !property.objects(&[DOMAIN, RANGE].concat()).is_empty();
            if !is_described {
                continue;
            }
            let mut classes = domain_of(property);
            let is_claimed =
                classes.is_empty() && !property.subjects(&["sh:path", "owl:onProperty"]).is_empty();
            classes.retain(|class| !["owl:Thing", "rdfs:Resource"].contains(&class.name()));
            let is_annotation = property.is_a(&["owl:AnnotationProperty"]);
            if classes.is_empty() && !(is_hydra || is_claimed || is_annotation) {
                domains.everywhere.push(property);
            }
            for class in classes.into_iter().filter(|class| class.iri().is_some()) {
                domains.by_class.entry(class).or_default().push(property);
            }
        }
        domains
    }
}

/// Several domains are read as a choice. RDFS makes them an intersection, which hardly any author means.
fn domain_of(property: Resource<'_>) -> Vec<Resource<'_>> {
    let lineage = reach(vec![property], &|node| {
        node.objects(&["rdfs:subPropertyOf"])
    });
    let stated = lineage.iter().map(|node| node.objects(DOMAIN));
    let inverses = property.neighbours("owl:inverseOf").into_iter();
    let mut candidates = stated.chain(inverses.map(|inverse| inverse.objects(RANGE)));
    without_unions(
        candidates
            .find(|classes| !classes.is_empty())
            .unwrap_or_default(),
    )
}

/// Those of the most general class come first, so that a subclass has its parent's keys and order.
pub fn properties_of<'g>(
    class: Resource<'g>,
    domains: &Domains<'g>,
    is_hydra: bool,
) -> Vec<DescribedProperty<'g>> {
    let with_shapes = |class| {
        reach(vec![class], &|node| {
            let mut shapes = node.subjects(&["sh:targetClass"]);
            shapes.extend(node.listed(&["sh:node", "sh:and"]));
            shapes.retain(|shape| shape.flag(&["sh:deactivated"]) != Some(true));
            shapes
        })
    };
    let lineage = reach(vec![class], &superclasses);
    let owners: Vec<_> = lineage.into_iter().rev().flat_map(with_shapes).collect();
    let lists_them = is_hydra
        && owners
            .iter()
            .any(|owner| owner.has("hydra:supportedProperty"));
    let mut properties: Vec<DescribedProperty<'g>> = Vec::new();
    for &owner in &owners {
        let mut entries = owner.objects(&["hydra:supportedProperty", "sh:property"]);
        // A property shape that stands for its values is not one of their properties.
        if owner.has("owl:onProperty") || (owner.has("sh:path") && owner != class) {
            entries.push(owner);
        }
        let mut titles = HashMap::new();
        for entry in entries {
            let node = property_of(entry, &mut titles);
            add_missing(&mut properties, &[node]);
            if let Some(property) = properties.iter_mut().find(|known| known.node == node)
                && is_binding(entry)
            {
                property.entries.insert(0, entry);
            }
        }
        if let Some(by_domain) = domains.by_class.get(&owner).filter(|_| !lists_them) {
            add_missing(&mut properties, by_domain);
        }
    }
    let optional: Vec<_> = owners
        .into_iter()
        .flat_map(entries_of_alternatives)
        .collect();
    add_optional(&mut properties, &optional);
    keep_own_order(&mut properties, class);
    let order = |property: &DescribedProperty<'_>| {
        let mut entries = property.entries.iter();
        let stated = entries.find_map(|entry| entry.text(&["sh:order"])?.parse().ok());
        stated.unwrap_or(f64::INFINITY)
    };
    properties.sort_by(|a, b| order(a).total_cmp(&order(b)));
    properties
}

/// Adds the properties that only alternatives have. One that several have is held to the rules of none.
fn add_optional<'g>(properties: &mut Vec<DescribedProperty<'g>>, entries: &[Resource<'g>]) {
    for entry in entries {
        let node = property_of(*entry, &mut HashMap::new());
        match properties.iter_mut().find(|known| known.node == node) {
            Some(known) if known.is_optional => known.entries.clear(),
            Some(_) => {}
            None => properties.push(DescribedProperty {
                node,
                entries: Vec::from_iter(is_binding(*entry).then_some(*entry)),
                is_optional: true,
            }),
        }
    }
}

/// A class that lists all its properties, the inherited ones too, decides their order.
fn keep_own_order<'g>(properties: &mut [DescribedProperty<'g>], class: Resource<'g>) {
    let own = class.objects(&["hydra:supportedProperty"]);
    let position = |property: &DescribedProperty<'g>| {
        own.iter()
            .position(|entry| property.entries.contains(entry))
    };
    if properties.iter().all(|each| position(each).is_some()) {
        properties.sort_by_cached_key(position);
    }
}

/// The property that an entry is for. `titles` has those of the class's earlier entries.
///
/// Documentation for hydrus goes by titles, and may give one IRI to two fields. The entry then
/// stands for a property of its own.
fn property_of<'g>(
    entry: Resource<'g>,
    titles: &mut HashMap<Resource<'g>, String>,
) -> Resource<'g> {
    let named = entry.objects(&["hydra:property", "sh:path", "owl:onProperty"]);
    let first = named.first().filter(|_| !has_long_path(entry));
    let property = first.copied().unwrap_or(entry);
    match entry.text(&["hydra:title"]).filter(|title| is_word(title)) {
        Some(title) if *titles.entry(property).or_insert(title.clone()) != title => entry,
        _ => property,
    }
}

pub fn add_missing<'g>(properties: &mut Vec<DescribedProperty<'g>>, nodes: &[Resource<'g>]) {
    for &node in nodes {
        if !properties.iter().any(|known| known.node == node) {
            properties.push(DescribedProperty {
                node,
                entries: Vec::new(),
                is_optional: false,
            });
        }
    }
}
