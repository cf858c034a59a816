//! Sentences about pages and operations that the commands and the browser both use.

mod advice;
pub mod live;

use hydra_ld_client::{
    Approval, CacheState, Client, Error, Node, Operation, Page, Problem, Response, Visit,
    is_safe_method, local_name, shorten,
};

pub use self::advice::with_advice;
use crate::text;

/// What people call an operation, or else what it takes.
pub fn operation_name(operation: &Operation) -> String {
    let title = operation
        .label()
        .map(str::to_owned)
        .or_else(|| operation.description());
    title.unwrap_or_else(|| {
        operation
            .expects()
            .into_iter()
            .map(local_name)
            .collect::<Vec<_>>()
            .join(" or ")
    })
}

/// Whether an operation would only read the page again, and so is not worth listing.
pub fn only_reloads(page: &Page, operation: &Operation) -> bool {
    let own = [page.root().and_then(Node::href), Some(page.url().as_str())];
    operation.method() == "GET"
        && own.contains(&Some(operation.target()))
        && !operation.has_form()
        && operation.retraction().is_none()
}

/// "DELETE Withdraw", or just "Delete" if its name says no more than its method.
pub fn operation_heading(operation: &Operation) -> String {
    let name = operation_name(operation);
    if name.eq_ignore_ascii_case(operation.method()) {
        return name;
    }
    let heading = format!("{} {name}", operation.method());
    heading.trim().to_owned()
}

/// "DELETE /books/1".
pub fn method_and_target(page: &Page, operation: &Operation) -> String {
    format!("{} {}", operation.method(), short(page, operation.target()))
}

pub fn status(response: &Response) -> String {
    format!("{} {}", response.status(), response.reason())
        .trim_end()
        .to_owned()
}

/// How old a copy is that the server has not confirmed.
pub fn staleness(response: &Response) -> Option<String> {
    let age = std::time::Duration::from_secs(response.age().unwrap_or_default().as_secs().max(1));
    (response.cache_state() == CacheState::Stale)
        .then(|| format!("cached {} ago", text::duration(age).replace(".0", "")))
}

/// What the headers say about the resource's future.
pub fn advisories(response: &Response) -> Vec<String> {
    let retry = response
        .retry_after()
        .map(|when| format!("Try again {when}."));
    [retry, response.deprecation(), response.sunset()]
        .into_iter()
        .flatten()
        .collect()
}

/// A problem's title, detail and explanation, then the advisories.
/// Violations are left to the caller.
pub fn problem(page: &Page) -> Vec<String> {
    let Some(problem) = page.problem() else {
        return Vec::new();
    };
    let mut lines: Vec<String> = Vec::new();
    let title =
        Some(problem.title()).filter(|title| !title.eq_ignore_ascii_case(page.response().reason()));
    let detail = problem
        .detail()
        .filter(|detail| !repeats_violations(problem, detail));
    for line in [title, detail, problem.explanation()].into_iter().flatten() {
        if !lines.iter().any(|known| known == line) {
            lines.push(text::clip(line));
        }
    }
    lines
        .into_iter()
        .chain(advisories(page.response()))
        .collect()
}

/// Symfony's detail is its violations again, one on each line.
fn repeats_violations(problem: &Problem, detail: &str) -> bool {
    let violations = problem.violations();
    let is_violation = |line: &str| {
        violations.iter().any(|violation| {
            let start = line.strip_suffix(violation.message());
            start.is_some_and(|start| {
                start.is_empty() || start.strip_suffix(": ") == Some(violation.path())
            })
        })
    };
    detail.lines().all(is_violation)
}

/// For a write that succeeded, but whose result could not be read.
pub fn unverified(error: &Error) -> String {
    format!(
        "It was written, but what the server stored could not be checked: {}",
        with_advice(error)
    )
}

pub fn binary(response: &Response) -> String {
    format!(
        "{}, {}",
        response.media_type().unwrap_or("binary data"),
        text::bytes(response.body().len() as u64)
    )
}

/// "21–40 of 312".
pub fn position(page: &Page) -> Option<String> {
    let collection = page.collection()?;
    let count = collection.members().len();
    let shown = match collection.offset() {
        _ if count == 0 => {
            return Some(
                collection
                    .total()
                    .map_or("no members".to_owned(), |total| format!("{total} in all")),
            );
        }
        Some(0) if collection.next().is_none() && collection.total().is_none() => {
            text::count(count, "member")
        }
        Some(offset) => format!(
            "{}–{}",
            offset.saturating_add(1),
            offset.saturating_add(count as u64)
        ),
        None => text::count(count, "member"),
    };
    Some(
        collection
            .total()
            .map_or(shown.clone(), |total| format!("{shown} of {total}")),
    )
}

/// An IRI as short as it can be on this page.
pub fn short(page: &Page, iri: &str) -> String {
    shorten(iri, page.url().as_str()).into_owned()
}

/// Why no write can be sent, if none can.
pub fn writes_are_off(client: &Client) -> Option<&'static str> {
    let network = client.network();
    let offline = network
        .is_offline()
        .then_some("Offline: writes need the network");
    offline.or(network.is_read_only().then_some("Read-only mode is on"))
}

/// A key as written, unless that is a whole IRI, whose end says the most.
pub fn key_name(key: &str) -> String {
    let short = shorten(key, "");
    if short.contains("://") {
        local_name(key)
    } else {
        &short
    }
    .to_owned()
}

/// A warning, if a write leaves the API that the user chose.
pub fn foreign_origin(client: &Client, method: &str, target: &str) -> Option<String> {
    let url = Visit::link(target).ok()?.url().clone();
    let is_foreign = !is_safe_method(method) && !client.is_trusted(&url);
    is_foreign.then(|| {
        format!(
            "This goes to another origin, {}, without your credentials.",
            url.origin().ascii_serialization()
        )
    })
}

/// What the user is to do at the URL of an approval, which is shown after this.
pub fn approval(approval: &Approval) -> String {
    match approval.code() {
        Some(code) => format!("Enter the code {code} on this page:"),
        None => "Approve in a web browser on this computer:".to_owned(),
    }
}
