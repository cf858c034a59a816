//! Statements in the order in which they were written. Each IRI and blank node is kept once, and has a number.

use std::sync::Arc;

use super::prefixes::Prefixes;
use crate::base::hash::HashMap;

/// The number of an IRI or a blank node in its [`Dataset`].
pub(super) type Id = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Annotation {
    None,
    Language(Arc<str>),
    Datatype(Arc<str>),
}

/// A literal exactly as it was written: `01` is not `1`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Lexical {
    pub text: String,
    pub annotation: Annotation,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Object {
    Resource(Id),
    Literal(Lexical),
}

impl Lexical {
    pub(super) fn plain(text: impl Into<String>) -> Lexical {
        Lexical {
            text: text.into(),
            annotation: Annotation::None,
        }
    }

    pub(super) fn typed(text: impl Into<String>, datatype: &str) -> Lexical {
        let annotation = match datatype {
            xsd!("string") | rdf!("langString") => Annotation::None,
            _ => Annotation::Datatype(datatype.into()),
        };
        Lexical {
            text: text.into(),
            annotation,
        }
    }

    pub(super) fn tagged(text: impl Into<String>, language: &str) -> Lexical {
        Lexical {
            text: text.into(),
            annotation: Annotation::Language(language.into()),
        }
    }
}

impl Object {
    pub(super) fn literal(&self) -> Option<&Lexical> {
        match self {
            Object::Resource(_) => None,
            Object::Literal(lexical) => Some(lexical),
        }
    }

    pub(super) fn resource(&self) -> Option<Id> {
        match self {
            Object::Resource(id) => Some(*id),
            Object::Literal(_) => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Statement {
    pub subject: Id,
    pub predicate: Id,
    pub object: Object,
    /// `None` is the default graph.
    pub graph: Option<Id>,
}

#[derive(Clone)]
struct Resource {
    /// An absolute IRI, or `_:` and a label.
    name: Arc<str>,
    /// It was written without a label, as `[ … ]` is, and its name is made up.
    is_anonymous: bool,
}

/// The terms that every dataset has, under these numbers.
pub(super) const TYPE: Id = 0;
pub(super) const FIRST: Id = 1;
pub(super) const REST: Id = 2;
pub(super) const NIL: Id = 3;

#[derive(Clone)]
pub(crate) struct Dataset {
    pub(super) statements: Vec<Statement>,
    pub(super) prefixes: Arc<Prefixes>,
    resources: Vec<Resource>,
    by_name: HashMap<Arc<str>, Id>,
    made_up_labels: usize,
}

impl Dataset {
    pub(super) fn new(prefixes: Arc<Prefixes>) -> Dataset {
        let mut dataset = Dataset {
            statements: Vec::new(),
            prefixes,
            resources: Vec::new(),
            by_name: HashMap::default(),
            made_up_labels: 0,
        };
        for term in [rdf!("type"), rdf!("first"), rdf!("rest"), rdf!("nil")] {
            dataset.named(term);
        }
        dataset
    }

    /// How many IRIs and blank nodes it has. Their numbers are below this.
    pub(super) fn resource_count(&self) -> usize {
        self.resources.len()
    }

    /// The number of an IRI or of `_:label`, which is added if it is new.
    pub(super) fn named(&mut self, name: &str) -> Id {
        if let Some(id) = self.by_name.get(name) {
            return *id;
        }
        let (id, name) = (self.resources.len(), Arc::<str>::from(name));
        self.by_name.insert(name.clone(), id);
        self.resources.push(Resource {
            name,
            is_anonymous: false,
        });
        id
    }

    /// A new blank node. It has a label only after [`Dataset::label_anonymous`].
    pub(super) fn anonymous(&mut self) -> Id {
        self.resources.push(Resource {
            name: "_:".into(),
            is_anonymous: true,
        });
        self.resources.len() - 1
    }

    /// Makes up the missing labels. It comes last, when those that must be avoided are all known.
    pub(super) fn label_anonymous(&mut self) {
        for resource in &mut self.resources {
            while &*resource.name == "_:" {
                self.made_up_labels += 1;
                let label = format!("_:b{}", self.made_up_labels);
                if !self.by_name.contains_key(label.as_str()) {
                    resource.name = label.into();
                }
            }
        }
    }

    pub(super) fn add(&mut self, subject: Id, predicate: Id, object: Object, graph: Option<Id>) {
        self.statements.push(Statement {
            subject,
            predicate,
            object,
            graph,
        });
    }

    /// Adds the cells of a list, and gives its head.
    pub(super) fn add_list(&mut self, items: Vec<Object>, graph: Option<Id>) -> Object {
        let cells: Vec<Id> = items.iter().map(|_| self.anonymous()).collect();
        let cell = |at: usize| cells.get(at).copied().unwrap_or(NIL);
        for (at, item) in items.into_iter().enumerate() {
            self.add(cell(at), FIRST, item, graph);
            self.add(cell(at), REST, Object::Resource(cell(at + 1)), graph);
        }
        Object::Resource(cell(0))
    }

    pub(super) fn name(&self, id: Id) -> &Arc<str> {
        &self.resources[id].name
    }

    pub(super) fn is_blank(&self, id: Id) -> bool {
        self.name(id).starts_with("_:")
    }

    pub(super) fn is_anonymous(&self, id: Id) -> bool {
        self.resources[id].is_anonymous
    }
}
