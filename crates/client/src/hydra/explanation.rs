//! What the documentation says of classes and properties, for showing to people.

use super::{About, Api, Declared, Operation, Supported, api::distinct};
use crate::{base::iri, document::Node};

/// What is documented of a property.
#[derive(Clone, Debug)]
pub struct PropertyInfo {
    name: String,
    supported: Supported,
    is_supported: bool,
    operations: Vec<Operation>,
}

fn operations(api: &Api, owner: &About, declared: &Declared) -> Vec<Operation> {
    let nodes = distinct(owner.nodes(hydra!("supportedOperation")));
    nodes.iter().filter_map(|node| Operation::read(api, node, "", declared.clone())).collect()
}

impl PropertyInfo {
    pub(crate) fn new(api: &Api, name: Option<&str>, supported: Supported, is_supported: bool) -> PropertyInfo {
        let iri = supported.iri.clone().unwrap_or_default();
        let name =
            name.map(str::to_owned).or_else(|| supported.word()).unwrap_or_else(|| iri::local_name(&iri).to_owned());
        PropertyInfo {
            name,
            operations: operations(api, &supported.facts, &Declared::Link(iri)),
            supported,
            is_supported,
        }
    }

    /// The key it is written with.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its IRI.
    pub fn iri(&self) -> Option<&str> {
        self.supported.iri.as_deref()
    }

    /// What it is for.
    pub fn description(&self) -> Option<String> {
        self.supported.facts.description()
    }

    /// The IRIs of the datatypes or classes of its values.
    pub fn range(&self) -> Vec<String> {
        distinct(self.supported.ranges().iter().filter_map(Node::name).map(str::to_owned))
    }

    pub(crate) fn is_link(&self) -> bool {
        self.supported.facts.is_a(hydra!("Link")) || !self.operations.is_empty()
    }

    /// Whether a form must fill it.
    pub fn is_required(&self) -> bool {
        self.supported.is_required()
    }

    /// Whether it can be written. `None` when its owner's class does not list it.
    pub fn is_writable(&self) -> Option<bool> {
        self.is_supported.then(|| self.supported.is_writable())
    }

    /// Whether it is marked `owl:deprecated`.
    pub fn is_deprecated(&self) -> bool {
        self.supported.facts.flag(owl!("deprecated")) == Some(true)
    }

    /// The operations on what it links to. They have no target.
    pub fn operations(&self) -> &[Operation] {
        &self.operations
    }
}

/// What is documented of a class.
#[derive(Clone, Debug)]
pub struct ClassInfo {
    about: About,
    properties: Vec<PropertyInfo>,
    operations: Vec<Operation>,
    collection: Option<String>,
}

impl ClassInfo {
    pub(crate) fn new(api: &Api, node: &Node) -> ClassInfo {
        let about = api.about(node);
        let iri = about.iri().unwrap_or_default();
        let lineage = api.lineage([about.clone()]);
        let declared = |class: &About| Declared::Class(class.iri().unwrap_or_default().to_owned());
        ClassInfo {
            properties: api
                .supported(&lineage)
                .into_iter()
                .map(|supported| PropertyInfo::new(api, None, supported, true))
                .collect(),
            operations: lineage.iter().flat_map(|class| operations(api, class, &declared(class))).collect(),
            collection: api.collection_of(iri),
            about,
        }
    }

    /// Its IRI.
    pub fn iri(&self) -> Option<&str> {
        self.about.iri()
    }

    /// Its title, or the last word of its IRI.
    pub fn name(&self) -> String {
        self.about.title().unwrap_or_else(|| iri::local_name(self.iri().unwrap_or("unnamed class")).to_owned())
    }

    /// What it is.
    pub fn description(&self) -> Option<String> {
        self.about.description()
    }

    /// The IRIs of its direct superclasses.
    pub fn superclasses(&self) -> Vec<String> {
        self.about.iris(rdfs!("subClassOf")).iter().map(|class| class.to_string()).collect()
    }

    /// Its properties, inherited ones too.
    pub fn properties(&self) -> &[PropertyInfo] {
        &self.properties
    }

    /// The operations on its instances, inherited ones too. They have no target.
    pub fn operations(&self) -> &[Operation] {
        &self.operations
    }

    /// The URL of the collection of its instances.
    pub fn collection(&self) -> Option<&str> {
        self.collection.as_deref()
    }
}
