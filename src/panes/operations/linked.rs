//! The operations that change or remove a linked resource. Among those of the page they would be
//! taken for its own, so they are listed only while their link is selected.

use std::collections::{HashMap, HashSet, VecDeque};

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
    /// Every URL that the resource links to, with the key of its own that leads there.
    links: HashMap<String, String>,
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
            Some(_) | None => HashMap::new(),
        };
        LinkedChanges { operations, links }
    }

    pub fn count(&self) -> usize {
        self.operations.len()
    }

    /// Those that go with the link to `href`.
    pub fn of_link<'a>(&'a self, href: &'a str) -> impl Iterator<Item = &'a Operation> {
        self.operations
            .iter()
            .filter(move |operation| self.link_of(operation) == Some(href))
    }

    /// Those that have no link to select. They go with the key that they were found under.
    pub fn without_link<'a>(
        &'a self,
        selection: &'a Selection,
    ) -> impl Iterator<Item = &'a Operation> {
        self.operations.iter().filter(|operation| {
            operation.via() == selection.key.as_deref() && self.link_of(operation).is_none()
        })
    }

    /// The link to its target, or else the nearest above that under the same key:
    /// `DELETE /authors/1/photo` goes with `/authors/1`, and not with the other authors.
    fn link_of<'a>(&self, operation: &'a Operation) -> Option<&'a str> {
        let target = operation.target();
        if self.links.contains_key(target) {
            return Some(target);
        }
        let mut above = target.rmatch_indices('/').map(|(end, _)| &target[..end]);
        above.find(|url| self.links.get(*url).map(String::as_str) == operation.via())
    }
}

/// The walk ends because no node is queued twice.
fn links_of(owner: &Node, page: &Page) -> HashMap<String, String> {
    let mut links = HashMap::new();
    let mut seen = HashSet::from([owner.clone()]);
    let mut queue: VecDeque<(Node, Option<String>)> = VecDeque::from([(owner.clone(), None)]);
    while let Some((node, outer_key)) = queue.pop_front() {
        for property in node
            .properties()
            .filter(|property| page.is_data(&node, *property))
        {
            let key = outer_key.as_deref().unwrap_or(property.name());
            for value in property.values() {
                if let Some(href) = href_of(&value, page) {
                    links.entry(href).or_insert_with(|| key.to_owned());
                }
                if let Value::Node(inner) = value
                    && seen.insert(inner.clone())
                {
                    queue.push_back((inner, Some(key.to_owned())));
                }
            }
        }
    }
    links
}

/// Text that is a path counts, as it does in the resource pane.
fn href_of(value: &Value<'_>, page: &Page) -> Option<String> {
    match (value.href(), value) {
        (Some(href), _) => Some(href.to_owned()),
        (None, Value::Literal(literal)) => {
            let path = literal
                .json()
                .as_str()
                .filter(|text| text.starts_with('/'))?;
            page.url().join(path).ok().map(String::from)
        }
        (None, Value::Node(_)) => None,
    }
}
