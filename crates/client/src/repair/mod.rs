//! Everything that mends a server's mistakes, as named steps that each leave a notice.
//!
//! The rest of the model reads a repaired graph and knows nothing of particular servers.

pub(crate) mod classes;
pub(crate) mod context;
mod controls;
pub(crate) mod habits;
pub(crate) mod template;

mod values;

pub(crate) use crate::base::Repair;
pub(crate) use controls::holds_members;

use crate::{base::notice::Notices, base::vocab::hydra_name, document::Draft};

/// Runs the steps that work on a graph, in the order in which they depend on each other.
pub(crate) fn graph(draft: &mut Draft) {
    controls::recognise(draft);
    let places = &places(draft);
    values::drop_null_classes(draft, places);
    values::resolve_strings(draft, places);
    values::read_spelled_values(draft, places);
    values::wrap_literal_members(draft, places);
    classes::retarget_member_assertions(draft, places);
    classes::resolve_by_title(draft, places);
    classes::choose_among_duplicates(draft, places);
    report_unmapped(draft);
}

/// A property, by the index of its node and its slot there.
type Place = (usize, usize);

/// The properties that the steps may mend. Most of a large graph is data, which is so passed over only once.
fn places(draft: &Draft) -> Vec<Place> {
    let matters = |iri: &str| hydra_name(iri).is_some() || values::reference_kind(iri).is_some();
    let mut places = Vec::new();
    for (index, node) in draft.nodes.iter().enumerate() {
        for (slot, property) in node.properties.iter().enumerate() {
            if property.iri.as_deref().is_some_and(matters) {
                places.push((index, slot));
            }
        }
    }
    places
}

fn report_unmapped(draft: &mut Draft) {
    let mut notices = Notices::default();
    for property in draft.nodes.iter().flat_map(|node| &node.properties) {
        if property.iri.is_none() && !property.key.name.starts_with('@') && !property.key.synthetic {
            notices.add(Repair::UnmappedKey, &property.key.name);
        }
    }
    draft.notices.absorb(&notices);
}

#[cfg(test)]
mod tests {
    use super::Repair;

    #[test]
    fn the_manual_lists_every_repair() {
        let manual = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/compatibility.md");
        let manual = std::fs::read_to_string(manual).unwrap();
        for repair in Repair::ALL {
            let code = repair.wording().code;
            assert!(manual.contains(&format!("`{code}`")), "{code} is not in docs/compatibility.md");
        }
    }
}
