//! Which statements of an edited document go into the request.
//!
//! A request that replaces the document carries all of it, even what it says of other resources: a server that
//! stores documents would lose the rest. Only what existed for the sake of a removed value goes with that value.
//! Any other request carries the resource and its parts.

use super::apply::Touched;
use crate::{
    base::{hash::HashSet, iri},
    syntax::{
        Update, UpdateBody,
        rdf::{
            dataset::{Dataset, Id, TYPE},
            index::Index,
        },
    },
};

pub(super) fn trim(
    dataset: &mut Dataset,
    subject: Id,
    update: &Update,
    touched: &Touched,
    source: &Index<'_>,
) {
    if update.body == UpdateBody::EditedProperties {
        dataset.statements.retain(|statement| {
            statement.subject != subject
                || statement.predicate == TYPE
                || touched.predicates.contains(&statement.predicate)
        });
    }
    let index = Index::new(dataset);
    let kept = if update.replaces_source {
        let released = reached(source, touched.released.clone(), |id| dataset.is_blank(id));
        let others = index.subjects.iter().filter(|id| !released.contains(id));
        reached(&index, others.copied().chain([subject]).collect(), |_| true)
    } else {
        let in_form: HashSet<Id> = touched.nodes.iter().copied().collect();
        reached(&index, vec![subject], |id| {
            in_form.contains(&id)
                || source.about(id).is_empty()
                || iri::is_part_of(dataset.name(id), &update.target)
        })
    };
    dataset
        .statements
        .retain(|statement| kept.contains(&statement.subject));
}

/// `starts`, and all that they lead to through the resources that `is_passable` picks.
fn reached(
    index: &Index<'_>,
    mut starts: Vec<Id>,
    is_passable: impl Fn(Id) -> bool,
) -> HashSet<Id> {
    let mut seen: HashSet<Id> = starts.iter().copied().collect();
    while let Some(id) = starts.pop() {
        let objects = index
            .about(id)
            .iter()
            .filter_map(|statement| statement.object.resource());
        starts.extend(objects.filter(|next| is_passable(*next) && seen.insert(*next)));
    }
    seen
}
