//! Looks a class, property or operation up in every document that may describe it.

use std::{
    collections::{HashMap, HashSet},
    sync::Arc,
};

use super::{
    DocumentationIndex, MergedDescription, SupportedProperty,
    shapes::{Force, read_entries, shape_entries},
};
use crate::{
    base::{hash::distinct, iri},
    description::openapi::{OpenApi, Placement},
    graph::{Document, Graph, Node, Property},
};

/// What is known of an API when one page is read.
#[derive(Clone, Default)]
pub(crate) struct HydraApi {
    pub documentation: Option<Arc<DocumentationIndex>>,
    /// Documents fetched because they describe a class or a template.
    pub dereferenced: Vec<Arc<DocumentationIndex>>,
    pub entry: Option<Arc<Document>>,
    /// The API's second description.
    pub openapi: Option<Arc<OpenApi>>,
    /// The page itself, which may describe what it uses.
    pub page: Option<Arc<Graph>>,
    /// What templates in the documentation are relative to.
    pub page_url: Arc<str>,
    /// The page is the data that a GET of `page_url` gave.
    pub page_was_read: bool,
}

impl HydraApi {
    pub(crate) fn placement(&self) -> Option<Placement<'_>> {
        Some(Placement {
            api: self.openapi.as_ref()?,
            description: self,
            page_url: &self.page_url,
            page_was_read: self.page_was_read,
        })
    }

    pub(crate) fn documents(&self) -> impl Iterator<Item = &Arc<DocumentationIndex>> {
        self.documentation.iter().chain(&self.dereferenced)
    }

    pub(crate) fn lookup(&self, iri: &str) -> MergedDescription {
        let in_page = self.page.iter().filter_map(|graph| graph.node(iri));
        MergedDescription(
            in_page
                .chain(
                    self.documents()
                        .filter_map(|documentation| documentation.node(iri)),
                )
                .collect(),
        )
    }

    pub(crate) fn about(&self, node: &Node) -> MergedDescription {
        let mut about = MergedDescription(vec![node.clone()]);
        if let Some(name) = node.name() {
            about.extend(&self.lookup(name));
        }
        about
    }

    pub(crate) fn instances(&self, class: &str) -> Vec<Node> {
        self.documents()
            .flat_map(|documentation| documentation.document.graph.instances(class))
            .collect()
    }

    /// The classes themselves, then their superclasses, each once.
    pub(crate) fn lineage(
        &self,
        classes: impl IntoIterator<Item = MergedDescription>,
    ) -> Vec<MergedDescription> {
        let mut seen = HashSet::new();
        let mut is_new = |class: &MergedDescription| {
            class
                .0
                .iter()
                .filter(|node| seen.insert((*node).clone()))
                .count()
                > 0
        };
        let mut lineage: Vec<MergedDescription> = classes.into_iter().filter(&mut is_new).collect();
        let mut next = 0;
        while let Some(class) = lineage.get(next) {
            let parents: Vec<MergedDescription> = class
                .nodes(rdfs!("subClassOf"))
                .map(|parent| self.about(&parent))
                .collect();
            lineage.extend(parents.into_iter().filter(&mut is_new));
            next += 1;
        }
        lineage
    }

    pub(crate) fn classes_of(
        &self,
        types: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Vec<MergedDescription> {
        self.lineage(types.into_iter().map(|class| self.lookup(class.as_ref())))
    }

    /// The properties of these classes, from Hydra and SHACL alike, each once.
    pub(crate) fn supported(&self, classes: &[MergedDescription]) -> Vec<SupportedProperty> {
        let mut all: Vec<SupportedProperty> = Vec::new();
        let mut positions = HashMap::new();
        // For each of `all`: the property, and the description of a class that first listed it.
        let mut sources: Vec<(Node, Option<&Node>)> = Vec::new();
        for class in classes {
            let mut entries = Vec::new();
            for owner in &class.0 {
                let listed = owner.nodes(hydra!("supportedProperty"));
                let read = listed.flat_map(|node| read_entries(self, node, Force::Binding));
                entries.extend(read.map(|entry| (entry, Some(owner))));
            }
            entries.extend(
                shape_entries(self, class)
                    .into_iter()
                    .map(|entry| (entry, None)),
            );
            for (entry, owner) in entries {
                let iri = entry.property.name().map(str::to_owned);
                let position = iri
                    .clone()
                    .map_or(all.len(), |iri| *positions.entry(iri).or_insert(all.len()));
                if position == all.len() {
                    all.push(SupportedProperty::new(iri, MergedDescription::default()));
                    sources.push((entry.property.clone(), owner));
                }
                let is_same_list = owner.is_some() && sources[position].1 == owner;
                all[position].add(entry, is_same_list);
            }
        }
        // What a class says of its property counts for more than what the property says of itself.
        for (supported, (property, _)) in all.iter_mut().zip(&sources) {
            supported.facts.extend(&self.about(property));
        }
        let order = |supported: &SupportedProperty| {
            supported
                .presentation()
                .number::<f64>(sh!("order"))
                .unwrap_or(f64::INFINITY)
        };
        let mut ordered: Vec<(f64, SupportedProperty)> =
            all.into_iter().map(|each| (order(&each), each)).collect();
        ordered.sort_by(|(a, _), (b, _)| a.total_cmp(b));
        ordered
            .into_iter()
            .map(|(_, supported)| supported)
            .collect()
    }

    /// What is documented of a key, given the supported properties of its owner.
    pub(crate) fn facts(
        &self,
        supported: &[SupportedProperty],
        name: &str,
        iri: Option<&str>,
    ) -> SupportedProperty {
        match SupportedProperty::find(supported, name, iri) {
            Some(found) => found.clone(),
            None => SupportedProperty::new(
                iri.map(str::to_owned),
                iri.map(|iri| self.lookup(iri)).unwrap_or_default(),
            ),
        }
    }

    /// Each link of the entry point: its key, its target, and what is documented of it.
    pub(crate) fn entry_links(&self) -> Vec<(Property<'_>, Node, SupportedProperty)> {
        let Some(entry) = &self.entry else {
            return Vec::new();
        };
        let supported = self.supported(&self.classes_of(entry.root.types()));
        let mut links = Vec::new();
        for property in entry.root.properties() {
            let facts = self.facts(&supported, property.name(), property.iri());
            let targets = property
                .values()
                .filter_map(|value| value.into_node())
                .filter(|node| node.href().is_some());
            links.extend(targets.map(|target| (property, target, facts.clone())));
        }
        links
    }

    /// The classes that a collection's members have, by what is said of it or of a link to it.
    pub(crate) fn member_classes(&self, collection: &MergedDescription) -> Vec<Arc<str>> {
        let types = collection
            .0
            .iter()
            .flat_map(Node::types)
            .map(|class| self.lookup(class));
        let ranges = collection
            .nodes(rdfs!("range"))
            .map(|range| self.about(&range));
        let mut classes = Vec::new();
        for source in self.lineage([collection.clone()].into_iter().chain(types).chain(ranges)) {
            for assertion in source
                .nodes(hydra!("memberAssertion"))
                .chain(source.nodes(hydra!("manages")))
            {
                let assertion = self.about(&assertion);
                if assertion
                    .iris(hydra!("property"))
                    .iter()
                    .any(|property| &**property == rdf!("type"))
                {
                    classes.extend(assertion.iris(hydra!("object")));
                }
            }
            for restriction in source
                .nodes(owl!("equivalentClass"))
                .chain(source.0.iter().cloned())
            {
                if restriction
                    .iris(owl!("onProperty"))
                    .any(|property| iri::local_name(&property) == "member")
                {
                    classes.extend(restriction.iris(owl!("allValuesFrom")));
                }
            }
        }
        distinct(classes)
    }

    /// Whether the API keeps instances of `class` in a collection, so that they are linked to.
    pub(crate) fn is_collected(&self, class: &str) -> bool {
        self.documents()
            .any(|documentation| documentation.collected.contains_key(class))
            || self.declared_collection(class).is_some()
    }

    fn declared_collection(&self, class: &str) -> Option<String> {
        let from_entry = || {
            self.entry_links()
                .into_iter()
                .find_map(|(_, target, link)| {
                    let mut facts = link.facts;
                    facts.extend(&self.about(&target));
                    self.member_classes(&facts)
                        .iter()
                        .any(|member| iri::same_term(member, class))
                        .then(|| target.href().map(str::to_owned))?
                })
        };
        self.documents()
            .find_map(|documentation| documentation.collected.get(class)?.clone())
            .or_else(from_entry)
    }

    /// The URL of the collection of `class`: as declared, or the entry point's link of that name.
    pub(crate) fn collection_of(&self, class: &str) -> Option<String> {
        self.declared_collection(class).or_else(|| {
            let plural = format!("{}s", iri::local_name(class));
            let links = self.entry_links();
            let (_, target, _) = links
                .iter()
                .find(|(property, ..)| property.name().eq_ignore_ascii_case(&plural))?;
            target.href().map(str::to_owned)
        })
    }
}
