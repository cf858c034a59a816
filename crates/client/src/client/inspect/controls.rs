//! The operations and templates that a page carries itself.

use super::{Fault, Standing};
use crate::{
    base::iri,
    graph::Node,
    model::{Declared, Operation},
    page::Page,
};

/// Of the members that carry operations, so many are looked at.
const MAX_MEMBERS: usize = 20;

fn members_with_operations(page: &Page) -> impl Iterator<Item = Node> {
    let members = page.collection().into_iter();
    let members = members.flat_map(|all| all.members().iter().take(super::MAX_MEMBERS));
    members
        .filter(|member| member.has(hydra!("operation")))
        .take(MAX_MEMBERS)
}

/// The operations of the page, and those that only its members carry.
pub(super) fn operations(page: &Page) -> Vec<Operation> {
    let of_members = members_with_operations(page)
        .flat_map(|member| page.member_operations(&member))
        .filter(|operation| operation.declared.contains(&Declared::Inline));
    page.operations()
        .iter()
        .cloned()
        .chain(of_members)
        .collect()
}

pub(super) fn faults(page: &Page) -> Vec<Fault> {
    let owners = page.root().cloned().into_iter();
    let owners = owners.chain(members_with_operations(page));
    let mut faults: Vec<Fault> = owners
        .flat_map(|owner| without_method(page, &owner))
        .collect();
    for template in page.templates() {
        if !has_paired_braces(template.text()) {
            faults.push(Fault {
                code: "invalid-template",
                cause: template.text().to_owned(),
                place: iri::without_query(page.url().as_str()).to_owned(),
                message: format!(
                    "The braces of the template {} do not pair up.",
                    template.text()
                ),
                standing: Standing::Certain,
            });
        }
    }
    faults
}

fn without_method(page: &Page, owner: &Node) -> Vec<Fault> {
    let url = page.url().as_str();
    let place = owner.href().unwrap_or(url);
    let mut faults = Vec::new();
    // One with a name may be described elsewhere, and one with an availability may only withdraw another.
    for node in owner.nodes(hydra!("operation")) {
        if node.name().is_some()
            || !node.is_a(hydra!("Operation"))
            || node.is_a(hydra!("UnsupportedOperation"))
            || node.has(hydra!("availability"))
            || node.has(hydra!("method"))
        {
            continue;
        }
        let called = super::classes::call(&node);
        faults.push(Fault {
            code: "missing-method",
            message: format!("{called} of {} has no method.", iri::shorten(place, url)),
            cause: called,
            place: place.to_owned(),
            standing: Standing::Certain,
        });
    }
    faults
}

fn has_paired_braces(template: &str) -> bool {
    let braces: String = template.matches(['{', '}']).collect();
    braces.trim_start_matches("{}").is_empty()
}
