//! Finds the one operation that a word names. In doubt it finds none, since a guess would be sent.

use hydra_ld_client::{Node, Operation, Page, Retraction, Url, Visit};

use crate::cli::exit::{Exit, Failure};
use crate::cli::output::operation_line;
use crate::{text, wording};

/// The operations that a command line can mean.
pub struct Offer<'a> {
    page: &'a Page,
    /// The target that the user gave with `--on`.
    on: Option<&'a str>,
    operations: Vec<Operation>,
}

impl<'a> Offer<'a> {
    pub fn of(page: &'a Page, on: Option<&'a str>) -> Offer<'a> {
        let operations = match on {
            Some(target) => operations_on(page, target),
            None => page.operations().to_vec(),
        };
        Offer {
            page,
            on,
            operations,
        }
    }

    /// Those that are worth showing.
    pub fn listed(&self) -> Vec<&Operation> {
        let all = self.operations.iter();
        all.filter(|operation| !wording::only_reloads(self.page, operation))
            .collect()
    }

    /// The operation called `name`. `words` are the fields that it is to be sent with.
    pub fn choose(&self, name: &str, words: &[String]) -> Result<Operation, Failure> {
        let mut named = self.named(name);
        // An operation whose URL is not known is no rival to one that can be sent. If only such
        // operations are named, each would be refused alike.
        let has_url = |operation: &Operation| {
            operation
                .retraction()
                .is_none_or(Retraction::can_be_overridden)
        };
        if !prefer(&mut named, has_url) {
            named.truncate(1);
        }
        if let Some(only) = self.told_by_fields(&named, words) {
            return Ok(only.clone());
        }
        let resource = self.resource();
        let message = match named.as_slice() {
            [only] => return Ok((*only).clone()),
            [] if self.listed().is_empty() => format!("{resource} offers no operations"),
            [] => format!(
                "{resource} has no operation \"{name}\". It has:{}",
                self.list(&self.listed())
            ),
            several => format!(
                "\"{name}\" could be any of these; give a title or an IRI, or the target with --on:{}",
                self.list(several)
            ),
        };
        Err(Failure::new(Exit::Usage, message))
    }

    fn resource(&self) -> &str {
        self.on.unwrap_or(self.page.url().as_str())
    }

    /// The operations that answer to `name`. The resource's own come before those of its links.
    fn named(&self, name: &str) -> Vec<&Operation> {
        let has_method = |operation: &Operation| is_same_word(operation.method(), name);
        let is_own = |operation: &Operation| self.on.is_some() || operation.via().is_none();
        let mut named: Vec<&Operation> = self.operations.iter().collect();
        // A resource whose only DELETE is that of its attachment must not pass "DELETE" on to its owner.
        let is_own_method = named
            .iter()
            .any(|operation| is_own(operation) && has_method(operation));
        named.retain(|operation| {
            // "Edit" says nothing of what is edited, so it can only mean the resource itself.
            let is_bare_label = operation.label() != operation.title()
                && operation
                    .label()
                    .is_some_and(|label| is_same_word(label, name))
                && !has_method(operation);
            self.is_named(operation, name)
                && (is_own(operation) || !(is_own_method || is_bare_label))
        });
        prefer(&mut named, |operation| operation.via().is_none());
        // `DELETE /books/1` is meant before `POST /books/1/delete`.
        prefer(&mut named, has_method);
        named
    }

    fn is_named(&self, operation: &Operation, name: &str) -> bool {
        // An empty word, as from an unset shell variable, must not pick an operation without a title.
        if is_same_word(name, "") {
            return false;
        }
        let is_iri = |id: &str| {
            id == name
                || self
                    .page
                    .url()
                    .join(name)
                    .is_ok_and(|iri| iri.as_str() == id)
        };
        let is_here = is_url_of(self.page, self.resource(), operation.target());
        operation.answers_to(name)
            || operation.id().is_some_and(is_iri)
            || is_same_word(&wording::operation_name(operation), name)
            || (is_here && is_same_word(operation.method(), name))
    }

    /// Of several with one method and one target, the only one that can take all of `words`.
    fn told_by_fields<'o>(
        &self,
        rivals: &[&'o Operation],
        words: &[String],
    ) -> Option<&'o Operation> {
        let first = rivals.first()?;
        let is_alike = |other: &&Operation| {
            other.method() == first.method() && other.target() == first.target()
        };
        let words: Vec<&String> = words.iter().filter(|word| !word.starts_with('@')).collect();
        if words.is_empty() || !rivals.iter().all(is_alike) {
            return None;
        }
        let mut takers = Vec::new();
        for operation in rivals {
            let fields = self.page.fields(operation);
            // One that lists no fields takes any, and of several classes only the first is listed.
            if (fields.is_empty() && operation.has_form()) || operation.expects().len() > 1 {
                return None;
            }
            if words
                .iter()
                .all(|word| fields.iter().any(|field| assigns(word, field.name())))
            {
                takers.push(*operation);
            }
        }
        match takers[..] {
            [only] => Some(only),
            _ => None,
        }
    }

    /// Each on a new line, with its IRI.
    fn list(&self, operations: &[&Operation]) -> String {
        let mut list = String::new();
        for operation in operations {
            let mut line = operation_line(self.page, operation);
            if let Some(id) = operation.id() {
                line += &format!("  <{id}>");
            }
            list.extend(["\n", &text::line(&line)]);
        }
        list
    }
}

/// Keeps only the operations that are `better`, if there are any, and says whether there were.
fn prefer(operations: &mut Vec<&Operation>, better: impl Fn(&Operation) -> bool) -> bool {
    let has_better = operations.iter().any(|operation| better(operation));
    if has_better {
        operations.retain(|operation| better(operation));
    }
    has_better
}

fn is_same_word(a: &str, b: &str) -> bool {
    let plain = |text: &str| text.trim().trim_end_matches('.').to_lowercase();
    plain(a) == plain(b)
}

/// Whether `word` gives a value to `field`, or to something inside it.
fn assigns(word: &str, field: &str) -> bool {
    word.strip_prefix(field)
        .is_some_and(|rest| rest.starts_with(['=', '@', '.', '[']) || rest.starts_with(":="))
}

/// Whether `typed`, which may be relative to the page, is `href`.
fn is_url_of(page: &Page, typed: &str, href: &str) -> bool {
    let is_it =
        |url: Url| url.as_str() == href || Visit::link(href).is_ok_and(|visit| *visit.url() == url);
    typed == href || page.url().join(typed).is_ok_and(is_it)
}

/// The operations on `target`, which the page has as a member, is, links to, or has behind a member.
fn operations_on(page: &Page, target: &str) -> Vec<Operation> {
    let is_target = |href: &str| is_url_of(page, target, href);
    let is_named = |node: &Node| node.href().is_some_and(is_target);
    let members = || {
        page.collection()
            .into_iter()
            .flat_map(|collection| collection.members().iter())
    };
    let of_member = |member: Node| (is_named(&member), page.member_operations(&member));
    // Lazily, since working out the operations of every member of a large page is slow.
    let candidates = members()
        .find(is_named)
        .map(of_member)
        .into_iter()
        .chain([(
            page.root().is_some_and(is_named),
            page.operations().to_vec(),
        )])
        .chain(members().map(of_member));
    for (are_its_own, mut operations) in candidates {
        let is_action = |operation: &Operation| {
            are_its_own && operation.via().is_none() && operation.is_action()
        };
        operations.retain(|operation| is_target(operation.target()) || is_action(operation));
        if !operations.is_empty() {
            return operations;
        }
    }
    Vec::new()
}
