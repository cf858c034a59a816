//! A dataset by subject and predicate, with its lists recognised.

use std::borrow::Cow;

use super::dataset::{Dataset, FIRST, Id, NIL, Object, REST, Statement, TYPE};
use crate::base::hash::HashSet;

pub(super) struct Index<'a> {
    pub dataset: &'a Dataset,
    /// Every subject, in the order in which something is first said of it.
    pub subjects: Vec<Id>,
    /// The statements, with those of a subject together, and among them those of a predicate.
    grouped: Vec<&'a Statement>,
    /// Where the statements of each resource start in `grouped`, and one more entry for the end.
    starts: Vec<usize>,
    /// How often each resource is an object or the name of a graph.
    mentions: Vec<usize>,
}

/// All that is said of one subject with one predicate. There is at least one statement.
#[derive(Clone, Copy)]
pub(super) struct Group<'i, 'a>(pub &'i [&'a Statement]);

impl<'i, 'a> Group<'i, 'a> {
    pub(super) fn predicate(self) -> Id {
        self.0[0].predicate
    }

    /// The first statement of each value. One that is said twice, or in two graphs, is one value.
    pub(super) fn distinct(self) -> Cow<'i, [&'a Statement]> {
        if self.0.len() == 1 {
            return Cow::Borrowed(self.0);
        }
        let mut seen = HashSet::with_capacity_and_hasher(self.0.len(), Default::default());
        let statements = self.0.iter().copied();
        statements
            .filter(|statement| seen.insert(&statement.object))
            .collect()
    }
}

impl<'a> Index<'a> {
    pub(super) fn new(dataset: &'a Dataset) -> Index<'a> {
        let count = dataset.resource_count();
        let (mut starts, mut mentions) = (vec![0; count + 1], vec![0; count]);
        let mut subjects = Vec::new();
        for statement in &dataset.statements {
            if starts[statement.subject + 1] == 0 {
                subjects.push(statement.subject);
            }
            starts[statement.subject + 1] += 1;
            let mentioned = [statement.object.resource(), statement.graph];
            for id in mentioned.into_iter().flatten() {
                mentions[id] += 1;
            }
        }
        for id in 0..count {
            starts[id + 1] += starts[id];
        }
        let mut grouped: Vec<&Statement> = dataset.statements.iter().collect();
        let mut next = starts.clone();
        for statement in &dataset.statements {
            grouped[next[statement.subject]] = statement;
            next[statement.subject] += 1;
        }
        // For each predicate: the subject that last had it, and where in that subject's statements it came first.
        let mut first_use = vec![(Id::MAX, 0); count];
        for &subject in &subjects {
            let own = &mut grouped[starts[subject]..starts[subject + 1]];
            for (position, statement) in own.iter().enumerate() {
                if first_use[statement.predicate].0 != subject {
                    first_use[statement.predicate] = (subject, position);
                }
            }
            own.sort_by_key(|statement| first_use[statement.predicate].1);
        }
        Index {
            dataset,
            subjects,
            grouped,
            starts,
            mentions,
        }
    }

    /// The statements about a resource. One that was added to the dataset later has none.
    pub(super) fn about(&self, subject: Id) -> &[&'a Statement] {
        match self.starts.get(subject..subject + 2) {
            Some(&[start, end]) => &self.grouped[start..end],
            _ => &[],
        }
    }

    pub(super) fn groups(&self, subject: Id) -> impl Iterator<Item = Group<'_, 'a>> {
        self.about(subject)
            .chunk_by(|a, b| a.predicate == b.predicate)
            .map(Group)
    }

    /// The classes that a resource is said to have by their IRIs.
    pub(super) fn types(&self, subject: Id) -> impl Iterator<Item = Id> {
        let typing = self.about(subject).iter();
        typing.filter_map(|statement| self.class_in(statement))
    }

    /// The class that a statement gives its subject, if it does so by an IRI.
    pub(super) fn class_in(&self, statement: &Statement) -> Option<Id> {
        let class = statement.object.resource()?;
        (statement.predicate == TYPE && !self.dataset.is_blank(class)).then_some(class)
    }

    /// The groups that are more than [types](Self::types). They are the properties of the subject's node, in order.
    pub(super) fn properties(&self, subject: Id) -> impl Iterator<Item = Group<'_, 'a>> {
        let is_type = |statement: &&Statement| self.class_in(statement).is_some();
        self.groups(subject)
            .filter(move |group| !group.0.iter().all(is_type))
    }

    pub(super) fn mentions(&self, id: Id) -> usize {
        self.mentions.get(id).copied().unwrap_or(0)
    }

    /// The `rdf:first` statements of the list that `link` leads to, if `( … )` could say all that is said of it.
    ///
    /// Each cell is mentioned just once, so the walk could meet one again only by way of `link` itself.
    pub(super) fn list(&self, link: &Statement) -> Option<Vec<&'a Statement>> {
        if link.predicate == REST {
            return None;
        }
        let (mut items, mut cell) = (Vec::new(), link.object.resource()?);
        while cell != NIL {
            let (first, rest) = match *self.about(cell) {
                [first, rest] | [rest, first]
                    if first.predicate == FIRST && rest.predicate == REST =>
                {
                    (first, rest)
                }
                _ => return None,
            };
            let is_only_a_cell = self.dataset.is_blank(cell)
                && self.mentions(cell) == 1
                && cell != link.subject
                && [first.graph, rest.graph] == [link.graph; 2];
            let (true, Object::Resource(next)) = (is_only_a_cell, &rest.object) else {
                return None;
            };
            items.push(first);
            cell = *next;
        }
        Some(items)
    }

    /// The items of a property whose one value is a list. A list among other values, or in a list, stays as its cells.
    pub(super) fn list_of(&self, group: Group<'_, 'a>) -> Option<Vec<&'a Statement>> {
        match group.0 {
            [link] if link.predicate != FIRST && link.predicate != TYPE => self.list(link),
            _ => None,
        }
    }

    /// For each resource, whether it is a cell of a list that [`Self::list_of`] gives.
    pub(super) fn cells(&self) -> Vec<bool> {
        let mut is_cell = vec![false; self.dataset.resource_count()];
        let has_lists = self.mentions(NIL) > 0;
        if has_lists {
            let groups = self.subjects.iter().flat_map(|id| self.groups(*id));
            for item in groups.filter_map(|group| self.list_of(group)).flatten() {
                is_cell[item.subject] = true;
            }
        }
        is_cell
    }
}
