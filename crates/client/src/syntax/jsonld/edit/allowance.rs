//! All that the guard is told of an edit: how many values of which property may go and come.

use super::meaning::UNMAPPED;
use crate::{
    base::{iri, terms},
    graph::{NodeEdit, PropertyChange, ValueEdit},
};

/// What may happen to one property. The objects of a list share the allowances inside it.
#[derive(Default)]
pub(super) struct Allowance {
    pub name: String,
    pub iris: Vec<String>,
    /// Anything may, since it is read-only or was written as JSON.
    pub is_free: bool,
    /// The user moved its values.
    pub is_reordered: bool,
    pub removed: usize,
    pub added: usize,
    pub inside: Vec<Allowance>,
}

impl Allowance {
    pub(super) fn covers(&self, property: &str) -> bool {
        let mended = terms::mend(property).map(|(mended, _)| mended);
        self.iris
            .iter()
            .any(|own| iri::same_term(own, mended.as_deref().unwrap_or(property)))
            || property.strip_prefix(UNMAPPED).unwrap_or(property) == self.name
    }

    pub(super) fn collect(edit: &NodeEdit, all: &mut Vec<Allowance>) {
        for change in &edit.properties {
            let stored = change.stored.and_then(|at| edit.node.property(at));
            let name = stored.map_or(&*change.key.name, |property| property.name());
            let at = all
                .iter()
                .position(|known| known.name == name)
                .unwrap_or_else(|| {
                    let as_named = edit
                        .node
                        .naming()
                        .and_then(|naming| naming.key(name).iri.clone());
                    let iris = [
                        stored.and_then(|property| property.data.key.iri.clone()),
                        change.key.iri.clone(),
                        as_named,
                    ];
                    all.push(Allowance {
                        name: name.to_owned(),
                        iris: iris.iter().flatten().map(|iri| iri.to_string()).collect(),
                        ..Allowance::default()
                    });
                    all.len() - 1
                });
            let allowance = &mut all[at];
            let PropertyChange::Values { values, .. } = &change.change else {
                allowance.is_free = true;
                continue;
            };
            let kept: Vec<usize> = values
                .iter()
                .filter(|value| value.new_value().is_none())
                .filter_map(ValueEdit::stored)
                .collect();
            allowance.removed = allowance.removed.max(
                stored
                    .map_or(0, |property| property.values().len())
                    .saturating_sub(kept.len()),
            );
            allowance.added = allowance.added.max(values.len() - kept.len());
            allowance.is_reordered |= !kept.is_sorted();
            for value in values {
                if let ValueEdit::Edited(_, inner) = value {
                    Allowance::collect(inner, &mut allowance.inside);
                }
            }
        }
    }

    pub(super) fn changes_something(&self) -> bool {
        self.is_free
            || self.is_reordered
            || self.removed + self.added > 0
            || self.inside.iter().any(Allowance::changes_something)
    }
}
