//! What an API says of itself, its classes and their properties, for showing to people.

use super::Operation;

/// The `hydra:ApiDocumentation` that a response points to.
#[derive(Debug)]
pub struct Documentation {
    pub(crate) url: String,
    pub(crate) title: Option<String>,
    pub(crate) description: Option<String>,
    pub(crate) entrypoint: Option<String>,
}

impl Documentation {
    /// Where it was found.
    pub fn url(&self) -> &str {
        &self.url
    }

    /// The API's name.
    pub fn title(&self) -> Option<String> {
        self.title.clone()
    }

    /// What the API says of itself.
    pub fn description(&self) -> Option<String> {
        self.description.clone()
    }

    /// The URL at which the API starts.
    pub fn entrypoint(&self) -> Option<String> {
        self.entrypoint.clone()
    }
}

/// What is documented of a property.
#[derive(Clone, Debug)]
pub struct PropertyInfo {
    pub(crate) name: String,
    pub(crate) iri: Option<String>,
    pub(crate) description: Option<String>,
    pub(crate) range: Vec<String>,
    pub(crate) is_link: bool,
    pub(crate) is_required: bool,
    pub(crate) is_writable: Option<bool>,
    pub(crate) is_deprecated: bool,
    pub(crate) operations: Vec<Operation>,
}

impl PropertyInfo {
    /// The key it is written with.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its IRI.
    pub fn iri(&self) -> Option<&str> {
        self.iri.as_deref()
    }

    /// What it is for.
    pub fn description(&self) -> Option<String> {
        self.description.clone()
    }

    /// The IRIs of the datatypes or classes of its values.
    pub fn range(&self) -> Vec<String> {
        self.range.clone()
    }

    /// Whether a form must fill it.
    pub fn is_required(&self) -> bool {
        self.is_required
    }

    /// Whether it can be written. `None` when its owner's class does not list it.
    pub fn is_writable(&self) -> Option<bool> {
        self.is_writable
    }

    /// Whether it is marked `owl:deprecated`.
    pub fn is_deprecated(&self) -> bool {
        self.is_deprecated
    }

    /// The operations on what it links to. They have no target.
    pub fn operations(&self) -> &[Operation] {
        &self.operations
    }
}

/// What is documented of a class.
#[derive(Clone, Debug)]
pub struct ClassInfo {
    pub(crate) iri: Option<String>,
    pub(crate) name: String,
    pub(crate) description: Option<String>,
    pub(crate) superclasses: Vec<String>,
    pub(crate) properties: Vec<PropertyInfo>,
    pub(crate) operations: Vec<Operation>,
    pub(crate) collection: Option<String>,
}

impl ClassInfo {
    /// Its IRI.
    pub fn iri(&self) -> Option<&str> {
        self.iri.as_deref()
    }

    /// Its title, or the last word of its IRI.
    pub fn name(&self) -> String {
        self.name.clone()
    }

    /// What it is.
    pub fn description(&self) -> Option<String> {
        self.description.clone()
    }

    /// The IRIs of its direct superclasses.
    pub fn superclasses(&self) -> Vec<String> {
        self.superclasses.clone()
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
