//! The operations of one resource, each once however often it is declared.

use std::collections::HashMap;

use super::Operation;

/// The operations that share a target, a method and what they expect.
struct Alike {
    first: usize,
    by_title: HashMap<Option<String>, usize>,
}

/// Finds what [`Operation::is_same`] would, without comparing every pair.
#[derive(Default)]
pub(super) struct Tally {
    operations: Vec<Operation>,
    by_iri: HashMap<(String, String), usize>,
    by_request: HashMap<(String, String, Vec<String>), Alike>,
}

impl Tally {
    pub(super) fn add(&mut self, operation: Operation) {
        let end = self.operations.len();
        let iri = operation.id().map(|id| (operation.target.clone(), id.to_owned()));
        if let Some(&at) = iri.as_ref().and_then(|iri| self.by_iri.get(iri)) {
            return self.operations[at].absorb(operation);
        }
        let request = (operation.target.clone(), operation.method.clone(), operation.input());
        let alike = self.by_request.entry(request).or_insert_with(|| Alike { first: end, by_title: HashMap::new() });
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
            Some(known) => known.absorb(operation),
            None => self.operations.push(operation),
        }
    }

    pub(super) fn into_operations(self) -> Vec<Operation> {
        self.operations
    }
}
