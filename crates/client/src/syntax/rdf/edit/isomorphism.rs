//! Compares two datasets whose blank nodes have nothing in common but what is said of them.

use std::hash::{BuildHasher, RandomState};

use crate::{
    base::hash::{HashMap, distinct},
    syntax::rdf::dataset::{Annotation, Dataset, Id, Object, Statement},
};

/// How far from a blank node a statement may be, and still tell that node from another.
const ROUNDS: usize = 8;

/// The statements of `a` that `b` lacks, and those of `b` that `a` lacks.
pub(in crate::syntax::rdf) fn unmatched<'a>(
    a: &'a Dataset,
    b: &'a Dataset,
) -> [Vec<&'a Statement>; 2] {
    let hasher = RandomState::new();
    // A blank node takes on every difference near it, so the nearest look names the fault best.
    for rounds in [0, ROUNDS] {
        let (of_a, of_b) = (digests(a, rounds, &hasher), digests(b, rounds, &hasher));
        let found = [lacking(&of_a, &of_b), lacking(&of_b, &of_a)];
        if found.iter().any(|statements| !statements.is_empty()) {
            return found;
        }
    }
    Default::default()
}

fn lacking<'a>(these: &[(&'a Statement, u64)], those: &[(&Statement, u64)]) -> Vec<&'a Statement> {
    let mut counts: HashMap<u64, usize> = HashMap::default();
    for (_, digest) in those {
        *counts.entry(*digest).or_default() += 1;
    }
    let mut lacking = Vec::new();
    for (statement, digest) in these {
        match counts.get_mut(digest) {
            Some(count @ 1..) => *count -= 1,
            _ => lacking.push(*statement),
        }
    }
    lacking
}

/// Each distinct statement with a digest that does not depend on labels or order.
///
/// All blank nodes start alike. In each round, one is given the digests of the statements that it is in.
fn digests<'a>(
    dataset: &'a Dataset,
    rounds: usize,
    hasher: &RandomState,
) -> Vec<(&'a Statement, u64)> {
    let statements = distinct(&dataset.statements);
    let start = |id: Id| {
        if dataset.is_blank(id) {
            0
        } else {
            hasher.hash_one(dataset.name(id))
        }
    };
    let mut colours: Vec<u64> = (0..dataset.resource_count()).map(start).collect();
    let digest = |statement: &Statement, colours: &[u64]| {
        let object = match &statement.object {
            Object::Resource(id) => colours[*id],
            Object::Literal(lexical) => match &lexical.annotation {
                Annotation::Language(tag) => hasher.hash_one((&lexical.text, tag.to_lowercase())),
                _ => hasher.hash_one(lexical),
            },
        };
        let graph = statement.graph.map(|graph| colours[graph]);
        hasher.hash_one((
            colours[statement.subject],
            colours[statement.predicate],
            object,
            graph,
        ))
    };
    for _ in 0..rounds {
        let mut next = colours.clone();
        for statement in &statements {
            let places = [
                Some(statement.subject),
                statement.object.resource(),
                statement.graph,
            ];
            for (place, id) in places.into_iter().enumerate() {
                if let Some(id) = id.filter(|id| dataset.is_blank(*id)) {
                    let part = hasher.hash_one((place, digest(statement, &colours)));
                    next[id] = next[id].wrapping_add(part);
                }
            }
        }
        colours = next;
    }
    statements
        .into_iter()
        .map(|statement| (statement, digest(statement, &colours)))
        .collect()
}
