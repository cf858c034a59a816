//! The operations that change or remove a linked resource. Among those of the page they would be
//! taken for its own, so they are listed only while their link is selected.

use std::collections::HashSet;

use hydra_ld_client::{Node, Operation, Page, Value};

use crate::ui::selection::Selection;

/// An operation on a template is left out, since the user names its target in its form.
pub fn changes_a_link(operation: &Operation) -> bool {
    operation.via().is_some()
        && matches!(operation.method(), "PUT" | "PATCH" | "DELETE")
        && !operation.target().contains('{')
}

/// Those operations of the page's resource, or of one member.
#[derive(Clone, Default)]
pub struct LinkedChanges {
    operations: Vec<Operation>,
    /// Every URL that the resource links to. An operation may name a target that is none of them.
    links: HashSet<String>,
}

impl LinkedChanges {
    /// Picks them out of `all` the operations of `owner`.
    pub fn among(all: &[Operation], owner: Option<&Node>, page: &Page) -> LinkedChanges {
        let operations: Vec<Operation> = all
            .iter()
            .filter(|each| changes_a_link(each))
            .cloned()
            .collect();
        let links = match owner {
            Some(owner) if !operations.is_empty() => links_of(owner, page),
            Some(_) | None => HashSet::new(),
        };
        LinkedChanges { operations, links }
    }

    pub fn count(&self) -> usize {
        self.operations.len()
    }

    pub fn on<'a>(&'a self, href: &'a str) -> impl Iterator<Item = &'a Operation> {
        self.operations
            .iter()
            .filter(move |operation| operation.target() == href)
    }

    /// Those whose target has no row to select. They go with the key that they were found under.
    pub fn without_link<'a>(
        &'a self,
        selection: &'a Selection,
    ) -> impl Iterator<Item = &'a Operation> {
        self.operations.iter().filter(|operation| {
            operation.via() == selection.key.as_deref() && !self.links.contains(operation.target())
        })
    }
}

/// The walk ends because no node is queued twice.
fn links_of(owner: &Node, page: &Page) -> HashSet<String> {
    let (mut links, mut seen, mut queue) = (
        HashSet::new(),
        HashSet::from([owner.clone()]),
        vec![owner.clone()],
    );
    while let Some(node) = queue.pop() {
        let shown = node
            .properties()
            .filter(|property| page.is_data(&node, *property));
        for value in shown.flat_map(|property| property.values()) {
            links.extend(value.href().map(str::to_owned));
            match value {
                Value::Node(inner) => {
                    if seen.insert(inner.clone()) {
                        queue.push(inner);
                    }
                }
                Value::Literal(literal) => {
                    let path = literal.json().as_str().filter(|text| text.starts_with('/'));
                    links.extend(
                        path.and_then(|path| page.url().join(path).ok())
                            .map(String::from),
                    );
                }
            }
        }
    }
    links
}
