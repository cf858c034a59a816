//! The operations of one resource, each once however often it is declared.

use std::collections::{HashMap, HashSet};

use crate::description::hydra::{Appearance, DeclaredOperation};

/// The operations that share a target, a method and what they expect.
struct Alike {
    first: usize,
    by_title: HashMap<Option<String>, usize>,
}

/// Finds what `Operation::is_same` would, without comparing every pair.
#[derive(Default)]
pub(super) struct OperationSet {
    operations: Vec<DeclaredOperation>,
    by_iri: HashMap<(String, String), usize>,
    by_request: HashMap<(String, String, Vec<String>), Alike>,
    /// The operations whose URL is not known. They are twins of no other, however alike they look.
    unplaced: HashSet<Appearance>,
}

impl OperationSet {
    pub(super) fn add(&mut self, declared: DeclaredOperation) {
        let operation = &declared.operation;
        if operation.is_url_unknown() {
            if self.unplaced.insert(declared.appearance()) {
                self.operations.push(declared);
            }
            return;
        }
        let end = self.operations.len();
        let iri = operation
            .id()
            .map(|id| (operation.target.clone(), id.to_owned()));
        if let Some(&at) = iri.as_ref().and_then(|iri| self.by_iri.get(iri)) {
            return self.operations[at].absorb(declared);
        }
        let request = (
            operation.target.clone(),
            operation.method.clone(),
            operation.signature.clone(),
        );
        let alike = self.by_request.entry(request).or_insert_with(|| Alike {
            first: end,
            by_title: HashMap::new(),
        });
        let at = if operation.title.is_none() && alike.first != end {
            alike.first
        } else {
            let twin = alike.by_title.get(&operation.title).copied();
            // An untitled operation takes the title of its first twin.
            let at = twin.or_else(|| alike.by_title.remove(&None)).unwrap_or(end);
            alike.by_title.insert(operation.title.clone(), at);
            at
        };
        self.by_iri.extend(iri.map(|iri| (iri, at)));
        match self.operations.get_mut(at) {
            Some(known) => known.absorb(declared),
            None => self.operations.push(declared),
        }
    }

    pub(super) fn extend(&mut self, operations: Vec<DeclaredOperation>) {
        for declared in operations {
            self.add(declared);
        }
    }

    pub(super) fn into_operations(self) -> Vec<DeclaredOperation> {
        self.operations
    }
}
