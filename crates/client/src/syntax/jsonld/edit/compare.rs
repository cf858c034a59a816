//! Compares two meanings of a resource, and reports what no allowance covers.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::{
    allowance::Allowance,
    meaning::{Meaning, Term},
};
use crate::{
    base::iri,
    model::{Difference, DifferenceKind},
};

/// More would not be read.
const MAX_DIFFERENCES: usize = 100;

/// A node of the resource, and the node of the request that stands for it.
struct Pair<'a> {
    stored: usize,
    sent: Option<usize>,
    allowances: &'a [Allowance],
    path: Vec<String>,
}

pub(super) struct Comparison<'a> {
    before: &'a Meaning,
    after: &'a Meaning,
    /// The request has only the properties that it changes.
    is_partial: bool,
    queue: Vec<Pair<'a>>,
    /// The stored nodes that have been compared. None is twice, so the walk ends even in a cycle.
    seen: HashSet<usize>,
    /// The fingerprints of all nodes of the request, once one is looked for.
    sent: Option<HashSet<u64>>,
    pub found: Vec<Difference>,
}

impl<'a> Comparison<'a> {
    pub(super) fn new(before: &'a Meaning, after: &'a Meaning, is_partial: bool) -> Self {
        Comparison {
            before,
            after,
            is_partial,
            queue: Vec::new(),
            seen: HashSet::new(),
            sent: None,
            found: Vec::new(),
        }
    }

    /// Compares a node and all that belongs to it, unless that has been done.
    pub(super) fn compare(
        &mut self,
        stored: usize,
        sent: Option<usize>,
        allowances: &'a [Allowance],
        path: Vec<String>,
    ) {
        self.queue.push(Pair {
            stored,
            sent,
            allowances,
            path,
        });
        let mut later = Vec::new();
        loop {
            // A node that is reached in two ways is compared under the allowances of its edit.
            let pair = match self.queue.pop() {
                Some(pair) if pair.allowances.is_empty() => {
                    later.push(pair);
                    continue;
                }
                next => next.or_else(|| later.pop()),
            };
            let Some(pair) = pair else { return };
            if self.seen.insert(pair.stored) {
                self.compare_nodes(&pair);
            }
        }
    }

    /// Reports a node without a name, unless the request has one that says the same or it was compared already.
    pub(super) fn look_for(&mut self, stored: usize) {
        let fingerprint =
            |meaning: &Meaning, node| meaning.fingerprint(&Term::Node(node), &|_| false);
        let after = self.after;
        let sent = self.sent.get_or_insert_with(|| {
            (0..after.subjects.len())
                .map(|node| fingerprint(after, node))
                .collect()
        });
        if !self.seen.contains(&stored) && !sent.contains(&fingerprint(self.before, stored)) {
            let keys: Vec<&str> = self.before.subjects[stored]
                .properties
                .keys()
                .map(|key| iri::local_name(key))
                .collect();
            self.report(
                &["the document".to_owned()],
                &[format!("an object with {}", keys.join(", "))],
                &[],
            );
        }
    }

    fn compare_nodes(&mut self, pair: &Pair<'a>) {
        let stored = &self.before.subjects[pair.stored].properties;
        let sent = pair.sent.map(|sent| &self.after.subjects[sent].properties);
        let properties: BTreeSet<&String> = stored
            .keys()
            .chain(sent.into_iter().flat_map(|sent| sent.keys()))
            .collect();
        for property in properties {
            let covering: Vec<&Allowance> = pair
                .allowances
                .iter()
                .filter(|allowance| allowance.covers(property))
                .collect();
            let sent_values = sent.and_then(|sent| sent.get(property));
            let is_unsent = self.is_partial && pair.path.is_empty() && sent_values.is_none();
            if is_unsent || covering.iter().any(|allowance| allowance.is_free) {
                continue;
            }
            let allowance = covering
                .iter()
                .find(|allowance| allowance.changes_something())
                .or(covering.first())
                .copied();
            let key = allowance.map_or(property, |allowance| &allowance.name);
            let name = if key == property {
                iri::local_name(key)
            } else {
                key
            };
            // A path is for reading, and a chain of nodes may be endless.
            let path = pair
                .path
                .iter()
                .take(8)
                .cloned()
                .chain([name.to_owned()])
                .collect();
            // To a form, the nodes of a graph are the values of the key that holds it.
            let inside = match allowance {
                Some(allowance) => &allowance.inside[..],
                None if property == "@graph" && !pair.path.is_empty() => pair.allowances,
                None => &[],
            };
            self.compare_values(
                stored.get(property).map_or(&[], Vec::as_slice),
                sent_values.map_or(&[], Vec::as_slice),
                allowance,
                inside,
                path,
            );
        }
    }

    /// Pairs the values of one property, reports more leftovers than the allowance covers, and queues the paired objects.
    fn compare_values(
        &mut self,
        stored: &'a [Term],
        sent: &'a [Term],
        allowance: Option<&'a Allowance>,
        inside: &'a [Allowance],
        path: Vec<String>,
    ) {
        let (stored, sent, is_list) = match (stored, sent) {
            ([Term::List(stored)], [Term::List(sent)]) => (&stored[..], &sent[..], true),
            ([], [Term::List(sent)]) if allowance.is_some_and(Allowance::changes_something) => {
                (stored, &sent[..], true)
            }
            _ => (stored, sent, false),
        };
        let (removed, added) =
            allowance.map_or((0, 0), |allowance| (allowance.removed, allowance.added));
        let mut matching = Matching {
            gone: distinct_positions(stored, is_list),
            new: distinct_positions(sent, is_list),
            pairs: Vec::new(),
        };
        let is_edited = |property: &str| {
            inside
                .iter()
                .any(|allowance| allowance.covers(property) && allowance.changes_something())
        };
        let mut pair_apart_from = |skips: &dyn Fn(&str) -> bool| {
            matching.pair_equal(
                |at| self.before.fingerprint(&stored[at], skips),
                |at| self.after.fingerprint(&sent[at], skips),
            );
        };
        // Equal values first, so that an edited object cannot take the place of its untouched twin.
        pair_apart_from(&|_| false);
        pair_apart_from(&is_edited);
        // Objects that differ too much are paired in order, so that the difference can be named inside them.
        let is_object = |meaning: &Meaning, term: &Term| matches!(term, Term::Node(node) if meaning.subjects[*node].id.as_deref().is_none_or(iri::is_anonymous));
        while (matching.gone.len() > removed || matching.new.len() > added)
            && let Some(old) = matching
                .gone
                .iter()
                .position(|at| is_object(self.before, &stored[*at]))
            && let Some(new) = matching
                .new
                .iter()
                .position(|at| is_object(self.after, &sent[*at]))
        {
            matching
                .pairs
                .push((matching.gone.remove(old), matching.new.remove(new)));
        }

        matching.pairs.sort_unstable();
        let may_move = allowance.is_some_and(|allowance| {
            allowance.is_reordered || removed + added > 0 || !inside.is_empty()
        });
        if is_list && !may_move && !matching.pairs.iter().map(|(_, sent)| sent).is_sorted() {
            self.report(&path, &["its order".to_owned()], &[]);
        }
        if matching.gone.len() > removed || matching.new.len() > added {
            let gone: Vec<String> = matching
                .gone
                .iter()
                .map(|at| self.before.describe(&stored[*at]))
                .collect();
            let new: Vec<String> = matching
                .new
                .iter()
                .map(|at| self.after.describe(&sent[*at]))
                .collect();
            self.report(&path, &gone, &new);
        }
        for (old, new) in matching.pairs {
            if let (Term::Node(stored), Term::Node(sent)) = (&stored[old], &sent[new]) {
                // Another resource may go as its IRI alone. If it goes with more, that must be what it says.
                let is_embedded =
                    !inside.is_empty() && !self.after.subjects[*sent].properties.is_empty();
                if self.before.is_owned(*stored) || is_embedded {
                    self.queue.push(Pair {
                        stored: *stored,
                        sent: Some(*sent),
                        allowances: inside,
                        path: path.clone(),
                    });
                }
            }
        }
    }

    fn report(&mut self, path: &[String], gone: &[String], new: &[String]) {
        let difference = Difference::new(DifferenceKind::SideEffect, path.to_vec(), gone, new);
        if self.found.len() < MAX_DIFFERENCES && !self.found.contains(&difference) {
            self.found.push(difference);
        }
    }
}

/// The values of one property on both sides, by position: those that are paired, and those that are not yet.
struct Matching {
    gone: Vec<usize>,
    new: Vec<usize>,
    pairs: Vec<(usize, usize)>,
}

impl Matching {
    /// Pairs values with equal fingerprints, in order.
    fn pair_equal(&mut self, of_stored: impl Fn(usize) -> u64, of_sent: impl Fn(usize) -> u64) {
        let mut waiting: HashMap<u64, Vec<usize>> = HashMap::new();
        for &at in self.new.iter().rev() {
            waiting.entry(of_sent(at)).or_default().push(at);
        }
        self.gone.retain(|&stored| {
            let Some(sent) = waiting.get_mut(&of_stored(stored)).and_then(Vec::pop) else {
                return true;
            };
            self.pairs.push((stored, sent));
            false
        });

        self.new = waiting.into_values().flatten().collect();
        self.new.sort_unstable();
    }
}

/// Outside a list, saying a value twice is the same as saying it once.
fn distinct_positions(terms: &[Term], is_list: bool) -> Vec<usize> {
    let (mut nodes, mut literals) = (HashSet::new(), HashSet::new());
    let is_first = |at: &usize| match &terms[*at] {
        Term::Node(node) if !is_list => nodes.insert(*node),
        Term::Literal(object) if !is_list => literals.insert(format!("{object:?}")),
        _ => true,
    };
    (0..terms.len()).filter(is_first).collect()
}
