//! Looks a class, property or operation up in every document that may describe it.

use std::{collections::HashSet, sync::Arc};

use super::{Documentation, member_classes};
use crate::{
    base::iri,
    document::{Document, Graph, Node, Property},
    repair::habits::Habits,
};

/// What is known of an API when one page is read.
#[derive(Clone, Default)]
pub(crate) struct Api {
    pub documentation: Option<Arc<Documentation>>,
    /// Documents fetched because they describe a class or a template.
    pub dereferenced: Vec<Arc<Documentation>>,
    pub entry: Option<Arc<Document>>,
    pub page: Option<Arc<Graph>>,
}

/// One thing, as each document describes it. The nearest description comes first and wins.
#[derive(Clone, Debug, Default)]
pub(crate) struct About(pub Vec<Node>);

impl About {
    pub(crate) fn iri(&self) -> Option<&str> {
        self.0.iter().find_map(Node::name)
    }

    pub(crate) fn is_described(&self) -> bool {
        self.0.iter().any(|node| node.properties().len() > 0)
    }

    pub(crate) fn is_a(&self, class: &str) -> bool {
        self.0.iter().any(|node| node.is_a(class))
    }

    pub(crate) fn has(&self, term: &str) -> bool {
        self.0.iter().any(|node| node.has(term))
    }

    pub(crate) fn nodes(&self, term: &'static str) -> impl Iterator<Item = Node> {
        self.0.iter().flat_map(move |node| node.nodes(term))
    }

    pub(crate) fn iris(&self, term: &'static str) -> Vec<Arc<str>> {
        distinct(self.0.iter().flat_map(|node| node.iris(term)))
    }

    pub(crate) fn text(&self, term: &'static str) -> Option<String> {
        self.0.iter().find_map(|node| node.text(term))
    }

    pub(crate) fn flag(&self, term: &'static str) -> Option<bool> {
        self.0.iter().find_map(|node| node.flag(term))
    }

    pub(crate) fn number<T: std::str::FromStr>(&self, term: &'static str) -> Option<T> {
        self.0.iter().find_map(|node| node.number(term))
    }

    pub(crate) fn title(&self) -> Option<String> {
        self.0.iter().find_map(Node::title)
    }

    pub(crate) fn description(&self) -> Option<String> {
        self.0.iter().find_map(Node::description)
    }

    pub(crate) fn extend(&mut self, other: &About) {
        for node in &other.0 {
            if !self.0.contains(node) {
                self.0.push(node.clone());
            }
        }
    }
}

pub(crate) fn distinct<T: Clone + Eq + std::hash::Hash>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = HashSet::new();
    items.into_iter().filter(|item| seen.insert(item.clone())).collect()
}

/// A property that a class supports.
#[derive(Clone, Debug)]
pub(crate) struct Supported {
    pub iri: Option<String>,
    /// What the class says of it (a supported property or a shape), then the property itself.
    pub facts: About,
}

impl Supported {
    /// Its title, if that could be a key.
    pub(crate) fn word(&self) -> Option<String> {
        let title = self.facts.text(sh!("name")).or_else(|| self.facts.title())?;
        title.chars().all(|c| c.is_alphanumeric() || matches!(c, '_' | '-')).then_some(title)
    }

    pub(crate) fn is_writable(&self) -> bool {
        let facts = &self.facts;
        let read_only =
            facts.flag(schema!("readonlyValue")).or_else(|| facts.flag("http://datashapes.org/dash#readOnly"));
        facts.flag(hydra!("writable")) != Some(false)
            && facts.flag(hydra!("writeable")) != Some(false)
            && read_only != Some(true)
    }

    pub(crate) fn is_required(&self) -> bool {
        let said = self.facts.flag(hydra!("required")).or_else(|| self.facts.flag(schema!("valueRequired")));
        said == Some(true) || self.facts.number::<usize>(sh!("minCount")).is_some_and(|least| least > 0)
    }

    /// The datatypes and classes that its values may have.
    pub(crate) fn ranges(&self) -> Vec<Node> {
        let terms = [sh!("datatype"), sh!("node"), sh!("class"), rdfs!("range"), schema!("rangeIncludes")];
        terms.into_iter().flat_map(|term| self.facts.nodes(term)).collect()
    }

    /// The one among `all` that describes a key: by IRI, or else by name, since embedded
    /// objects often come without a context of their own.
    pub(crate) fn find<'a>(all: &'a [Supported], name: &str, iri: Option<&str>) -> Option<&'a Supported> {
        let by_iri = all.iter().find(|each| each.iri.as_deref().zip(iri).is_some_and(|(a, b)| iri::same_term(a, b)));
        by_iri.or_else(|| {
            all.iter().find(|each| {
                each.iri.as_deref().map(iri::local_name) == Some(name) || each.word().as_deref() == Some(name)
            })
        })
    }
}

impl Api {
    pub(crate) fn habits(&self) -> Habits {
        self.documentation.as_ref().map(|documentation| documentation.habits).unwrap_or_default()
    }

    pub(crate) fn documents(&self) -> impl Iterator<Item = &Arc<Documentation>> {
        self.documentation.iter().chain(&self.dereferenced)
    }

    fn graphs(&self) -> impl Iterator<Item = &Arc<Graph>> {
        self.page.iter().chain(self.documents().map(|documentation| &documentation.document.graph))
    }

    pub(crate) fn lookup(&self, iri: &str) -> About {
        About(self.graphs().filter_map(|graph| graph.node(iri)).collect())
    }

    pub(crate) fn about(&self, node: &Node) -> About {
        let mut about = About(vec![node.clone()]);
        if let Some(name) = node.name() {
            about.extend(&self.lookup(name));
        }
        about
    }

    pub(crate) fn instances(&self, class: &str) -> Vec<Node> {
        self.documents().flat_map(|documentation| documentation.document.graph.instances(class)).collect()
    }

    /// The classes themselves, then their superclasses, each once.
    pub(crate) fn lineage(&self, classes: impl IntoIterator<Item = About>) -> Vec<About> {
        let mut seen = HashSet::new();
        let mut is_new = |class: &About| class.0.iter().filter(|node| seen.insert((*node).clone())).count() > 0;
        let mut lineage: Vec<About> = classes.into_iter().filter(&mut is_new).collect();
        let mut next = 0;
        while let Some(class) = lineage.get(next) {
            let parents: Vec<About> = class.nodes(rdfs!("subClassOf")).map(|parent| self.about(&parent)).collect();
            lineage.extend(parents.into_iter().filter(&mut is_new));
            next += 1;
        }
        lineage
    }

    pub(crate) fn classes_of<'a>(&self, types: impl IntoIterator<Item = &'a str>) -> Vec<About> {
        self.lineage(types.into_iter().map(|class| self.lookup(class)))
    }

    /// The properties of these classes, from Hydra and SHACL alike, each once.
    pub(crate) fn supported(&self, classes: &[About]) -> Vec<Supported> {
        let mut all: Vec<Supported> = Vec::new();
        let mut positions = std::collections::HashMap::new();
        let mut properties = Vec::new();
        for class in classes {
            let targeting = class.0.iter().flat_map(|node| node.referrers(sh!("targetClass")));
            let shapes: Vec<About> =
                targeting.chain(class.nodes(sh!("node"))).map(|shape| self.about(&shape)).collect();
            let from_shapes = [class].into_iter().chain(&shapes).flat_map(|shape| shape.nodes(sh!("property")));
            for entry in class.nodes(hydra!("supportedProperty")).chain(from_shapes) {
                let facts = self.about(&entry);
                let property = facts.nodes(hydra!("property")).chain(facts.nodes(sh!("path"))).next().unwrap_or(entry);
                let iri = property.name().map(str::to_owned);
                let position = iri.clone().map_or(all.len(), |iri| *positions.entry(iri).or_insert(all.len()));
                match all.get_mut(position) {
                    Some(known) => known.facts.extend(&facts),
                    None => {
                        all.push(Supported { iri, facts });
                        properties.push(property);
                    }
                }
            }
        }
        all.iter_mut().zip(&properties).for_each(|(supported, property)| supported.facts.extend(&self.about(property)));
        let order = |supported: &Supported| supported.facts.number::<f64>(sh!("order")).unwrap_or(f64::INFINITY);
        all.sort_by(|a, b| order(a).total_cmp(&order(b)));
        all
    }

    /// What is documented of a key, given the supported properties of its owner.
    pub(crate) fn facts(&self, supported: &[Supported], name: &str, iri: Option<&str>) -> Supported {
        match Supported::find(supported, name, iri) {
            Some(found) => found.clone(),
            None => {
                Supported { iri: iri.map(str::to_owned), facts: iri.map(|iri| self.lookup(iri)).unwrap_or_default() }
            }
        }
    }

    /// Each link of the entry point: its key, its target, and what is documented of it.
    pub(crate) fn entry_links(&self) -> Vec<(Property<'_>, Node, Supported)> {
        let Some(entry) = &self.entry else {
            return Vec::new();
        };
        let supported = self.supported(&self.classes_of(entry.root.types()));
        let mut links = Vec::new();
        for property in entry.root.properties() {
            let facts = self.facts(&supported, property.name(), property.iri());
            let targets = property.values().filter_map(|value| value.into_node()).filter(|node| node.href().is_some());
            links.extend(targets.map(|target| (property, target, facts.clone())));
        }
        links
    }

    /// Whether the API keeps instances of `class` in a collection, so that they are linked to.
    pub(crate) fn is_collected(&self, class: &str) -> bool {
        self.documents().any(|documentation| documentation.collected.contains_key(class))
            || self.declared_collection(class).is_some()
    }

    fn declared_collection(&self, class: &str) -> Option<String> {
        let from_entry = || {
            self.entry_links().into_iter().find_map(|(_, target, link)| {
                let mut facts = link.facts;
                facts.extend(&self.about(&target));
                member_classes(self, &facts)
                    .iter()
                    .any(|member| iri::same_term(member, class))
                    .then(|| target.href().map(str::to_owned))?
            })
        };
        self.documents().find_map(|documentation| documentation.collected.get(class)?.clone()).or_else(from_entry)
    }

    /// The URL of the collection of `class`: as declared, or the entry point's link of that name.
    pub(crate) fn collection_of(&self, class: &str) -> Option<String> {
        self.declared_collection(class).or_else(|| {
            let plural = format!("{}s", iri::local_name(class));
            let links = self.entry_links();
            let (_, target, _) = links.iter().find(|(property, ..)| property.name().eq_ignore_ascii_case(&plural))?;
            target.href().map(str::to_owned)
        })
    }
}
