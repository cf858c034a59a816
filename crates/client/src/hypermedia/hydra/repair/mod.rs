//! Mends the mistakes that servers make with Hydra, as named steps that each leave a notice.

mod classes;
mod controls;
mod namesakes;
mod values;
mod views;
mod vocabulary;

pub(super) use classes::subclass_meant;
pub(super) use controls::holds_members;

use crate::{
    base::{Repair, notice::Notices, vocab::hydra_name},
    graph::GraphBuilder,
};

/// Runs the steps that work on a graph, in the order in which they depend on each other.
pub(super) fn repair_graph(graph: &mut GraphBuilder) {
    controls::recognise(graph);
    let candidates = &candidates(graph);
    values::drop_null_classes(graph, candidates);
    values::resolve_strings(graph, candidates);
    values::resolve_references_as_terms(graph, candidates);
    values::report_old_flags(graph, candidates);
    values::read_spelled_values(graph, candidates);
    values::wrap_literal_members(graph, candidates);
    views::link_stray_view(graph);
    vocabulary::join_addresses(graph, candidates);
    classes::retarget_member_assertions(graph, candidates);
    classes::resolve_by_title(graph, candidates);
    let split = namesakes::tell_apart(graph, candidates);
    classes::choose_among_duplicates(graph, candidates, &split);
    report_unmapped(graph);
}

/// A property, by the index of its node and its slot there.
type PropertyAt = (usize, usize);

/// The properties that the steps may mend. Most of a large graph is data, which is so passed over only once.
fn candidates(graph: &GraphBuilder) -> Vec<PropertyAt> {
    let matters = |iri: &str| hydra_name(iri).is_some() || values::reference_kind(iri).is_some();
    let mut candidates = Vec::new();
    for (index, node) in graph.nodes.iter().enumerate() {
        for (slot, property) in node.properties.iter().enumerate() {
            if property.iri.as_deref().is_some_and(matters) {
                candidates.push((index, slot));
            }
        }
    }
    candidates
}

fn report_unmapped(graph: &mut GraphBuilder) {
    let mut notices = Notices::default();
    for property in graph.nodes.iter().flat_map(|node| &node.properties) {
        if property.iri.is_none() && !property.key.name.starts_with('@') && !property.key.synthetic
        {
            notices.add(Repair::UnmappedKey, &property.key.name);
        }
    }
    graph.notices.absorb(&notices);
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
            assert!(
                manual.contains(&format!("`{code}`")),
                "{code} is not in docs/compatibility.md"
            );
        }
    }
}
