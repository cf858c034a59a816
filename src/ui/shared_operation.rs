//! An operation as several members offer it, each at a URL of its own.

use std::collections::HashSet;

use hydra_ld_client::Operation;

use super::marks::{Marked, Marks};

/// How many marked members are asked which operations there are.
const SAMPLE: usize = 60;

/// One member's operation, which stands for its like on the others.
#[derive(Clone, Debug)]
pub struct SharedOperation {
    pub example: Operation,
    /// The IRI of the member that has the example.
    owner: String,
}

/// Whether an operation writes to its member, rather than reading it or changing what it links to.
fn is_for_many(operation: &Operation) -> bool {
    let changes_its_target = matches!(operation.method(), "PUT" | "PATCH" | "DELETE");
    !operation.is_safe() && (operation.via().is_none() || !changes_its_target)
}

/// What a URL adds to that of a member: nothing, or the like of `/publish`.
fn beyond<'a>(target: &'a str, member: &str) -> Option<&'a str> {
    let rest = target.strip_prefix(member)?;
    let is_inside = rest.is_empty() || member.ends_with('/') || rest.starts_with(['/', '?', '{']);
    is_inside.then(|| rest.split('?').next().unwrap_or(rest))
}

fn own_iri(operation: &Operation) -> Option<&str> {
    operation.id().filter(|id| !id.starts_with("_:"))
}

impl Marked {
    /// What its page says that it can do.
    pub fn operations(&self) -> Vec<Operation> {
        let member = self.member();
        member.map_or_else(Vec::new, |member| self.page.member_operations(&member))
    }
}

impl SharedOperation {
    /// What the marked members offer, each once. One that can be run is preferred as the example.
    pub fn among(marks: &Marks) -> Vec<SharedOperation> {
        let mut found: Vec<SharedOperation> = Vec::new();
        let (first, rest) = marks.all().split_at(marks.len().min(SAMPLE / 2));
        for marked in first.iter().chain(rest.iter().rev().take(SAMPLE / 2)) {
            let mut taken = HashSet::new();
            for example in marked.operations().into_iter().filter(is_for_many) {
                let is_like =
                    |at: &usize| !taken.contains(at) && found[*at].is_like(&example, &marked.id);
                let known = (0..found.len()).find(is_like);
                taken.insert(known.unwrap_or(found.len()));
                let owner = marked.id.to_string();
                match known.and_then(|at| found.get_mut(at)) {
                    None => found.push(SharedOperation { example, owner }),
                    Some(known) if known.example.retraction().is_some() => {
                        *known = SharedOperation { example, owner }
                    }
                    Some(_) => {}
                }
            }
        }
        found
    }

    /// Whether `other`, an operation of `member`, does to that what the example does to its own.
    /// The method alone does not tell: "Publish" and "Archive" may both be a POST with no body.
    pub fn is_like(&self, other: &Operation, member: &str) -> bool {
        let example = &self.example;
        let place = beyond(example.target(), &self.owner);
        let is_same_kind = example.method() == other.method()
            && example.via() == other.via()
            && example.title() == other.title()
            && example.expects() == other.expects()
            && example.has_form() == other.has_form()
            && place == beyond(other.target(), member);
        if !is_same_kind || example.title().is_some() {
            return is_same_kind;
        }
        // Without a title, all else must agree, and something must show that the URLs are of one kind.
        let are_named_alike = match (own_iri(example), own_iri(other)) {
            (Some(own), Some(theirs)) => {
                own == theirs
                    || own
                        .strip_prefix(&self.owner)
                        .is_some_and(|rest| theirs.strip_prefix(member) == Some(rest))
            }
            (own, theirs) => own == theirs,
        };
        let is_placed_alike = place.is_some()
            || example.via().is_some()
            || own_iri(example).is_some()
            || example.target() == other.target();
        are_named_alike && is_placed_alike && example.description() == other.description()
    }
}
