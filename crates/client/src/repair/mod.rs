//! Everything that mends a server's mistakes, as named steps that each leave a notice.
//!
//! The rest of the model reads a repaired graph and knows nothing of particular servers.

mod catalogue;
pub(crate) mod classes;
pub(crate) mod context;
mod controls;
pub(crate) mod hydrus;
pub(crate) mod template;
pub(crate) mod terms;
mod values;

pub(crate) use catalogue::Repair;
pub(crate) use controls::holds_members;

use crate::{document::Draft, notice::Notices};

/// Runs the steps that work on a graph, in the order in which they depend on each other.
pub(crate) fn graph(draft: &mut Draft) {
    controls::recognise(draft);
    values::drop_null_classes(draft);
    values::resolve_strings(draft);
    values::read_spelled_values(draft);
    values::wrap_literal_members(draft);
    classes::retarget_member_assertions(draft);
    classes::resolve_by_title(draft);
    classes::choose_among_duplicates(draft);
    report_unmapped(draft);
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
