//! The address of a value in a form.

use std::fmt;

use super::values::{Group, Item, Slot};
use crate::base::iri;

#[derive(Clone, Debug)]
struct Step {
    name: String,
    index: usize,
    /// Whether the index is worth showing.
    listed: bool,
}

impl PartialEq for Step {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.index == other.index
    }
}

/// Where a value is in a [`Form`](super::Form). It displays as `size.width` or `keywords[1]`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FieldPath(Vec<Step>);

impl fmt::Display for FieldPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, step) in self.0.iter().enumerate() {
            write!(f, "{}{}", if position > 0 { "." } else { "" }, step.name)?;
            if step.listed {
                write!(f, "[{}]", step.index)?;
            }
        }
        Ok(())
    }
}

impl FieldPath {
    pub(super) fn child(&self, slot: &Slot, index: usize) -> FieldPath {
        let step = Step {
            name: slot.field.name.clone(),
            index,
            listed: slot.items.len() > 1,
        };
        FieldPath(self.0.iter().cloned().chain([step]).collect())
    }

    /// The position of the value among those of its field.
    pub fn index(&self) -> usize {
        self.0.last().map_or(0, |step| step.index)
    }

    /// How many objects it is nested in.
    pub fn depth(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub(super) fn parent(&self) -> FieldPath {
        FieldPath(self.0[..self.depth()].to_vec())
    }
}

impl Group {
    pub(super) fn slot(&self, path: &FieldPath) -> Option<&Slot> {
        let (last, outer) = path.0.split_last()?;
        let group = outer.iter().try_fold(self, |group, step| {
            match group.slots[group.position(&step.name)?]
                .items
                .get(step.index)?
            {
                Item::Object(inner) => Some(inner),
                Item::Value(_) => None,
            }
        })?;
        group.slots.get(group.position(&last.name)?)
    }

    /// The group that `path` itself names; the empty path names this one.
    pub(super) fn group_mut(&mut self, path: &FieldPath) -> Option<&mut Group> {
        path.0.iter().try_fold(self, |group, step| {
            let position = group.position(&step.name)?;
            match group.slots[position].items.get_mut(step.index)? {
                Item::Object(inner) => Some(inner),
                Item::Value(_) => None,
            }
        })
    }

    pub(super) fn slot_mut(&mut self, path: &FieldPath) -> Option<&mut Slot> {
        let group = self.group_mut(&path.parent())?;
        let position = group.position(&path.0.last()?.name)?;
        group.slots.get_mut(position)
    }

    /// The deepest value that a server's path (`a.b[1]`, `a[0][b]`, a property IRI) leads to.
    pub(super) fn locate(&self, written: &str) -> Option<FieldPath> {
        let is_called = |slot: &Slot, name: &str| {
            let loose = |name: &str| name.replace(['_', '-'], "").to_lowercase();
            loose(&slot.field.name) == loose(name)
                || slot
                    .field
                    .iri()
                    .is_some_and(|iri| iri == name || iri::local_name(iri) == name)
        };
        let whole = self.slots.iter().any(|slot| is_called(slot, written));
        let parts: Vec<&str> = if whole {
            vec![written]
        } else {
            written
                .split(['.', '[', ']'])
                .filter(|part| !["", "$"].contains(part))
                .collect()
        };
        let mut parts = parts.into_iter().peekable();
        let (mut path, mut group) = (FieldPath::default(), Some(self));
        while let Some((here, name)) = group.zip(parts.next())
            && let Some(slot) = here
                .position(name)
                .map(|at| &here.slots[at])
                .or_else(|| here.slots.iter().find(|slot| is_called(slot, name)))
        {
            // The server counts what was sent, and empty rows were not.
            let sent = parts
                .next_if(|part| part.parse::<usize>().is_ok())
                .and_then(|part| part.parse().ok())
                .unwrap_or(0);
            let index = slot.filled().nth(sent).map_or(0, |(index, _)| index);
            path = path.child(slot, index);
            group = match slot.items.get(index) {
                Some(Item::Object(inner)) => Some(inner),
                _ => None,
            };
        }
        Some(path).filter(|path| !path.0.is_empty())
    }
}
