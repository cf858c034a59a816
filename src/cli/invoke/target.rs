//! Whether a write goes to the resource that the command line named.
//!
//! A command asks no question, so where the address and the target may be two things, it sends nothing.

use hydra_ld_client::{Error, Node, Operation, Page, Url};

use super::Arguments;
use crate::cli::output::tell;

const FORMAT_SUFFIXES: [&str; 4] = [".jsonld", ".json", ".jsonhal", ".ttl"];

/// Refuses a write on a whole resource when the address names only a part or a selection of it.
pub fn check_is_what_was_named(
    address: &Url,
    page: &Page,
    operation: &Operation,
    arguments: &Arguments,
) -> Result<(), Error> {
    let Ok(target) = Url::parse(operation.target()) else {
        return Ok(());
    };
    let lacks_part =
        address.fragment().is_some_and(|part| !part.is_empty()) && target.fragment().is_none();
    let lacks_query =
        address.query().is_some() && target.query().is_none() && operation.method() == "DELETE";
    let is_own =
        operation.via().is_none() && target.path() == page.url().path() && !operation.is_safe();
    if !is_own || !(lacks_part || lacks_query) || arguments.on.is_some() {
        return Ok(());
    }
    let method = operation.method();
    let reason = format!(
        "this {method} is on all of {target}, not only on {address}. To mean that, give that address."
    );
    Err(Error::HeldBack { reason })
}

/// Refuses a write on the first of several like resources, when none of them is the one at the address.
pub fn check_is_not_a_guess(
    page: &Page,
    operation: &Operation,
    arguments: &Arguments,
) -> Result<(), Error> {
    let Some((root, href)) = page.root().and_then(|root| Some((root, root.href()?))) else {
        return Ok(());
    };
    let is_at_address = Url::parse(href).is_ok_and(|own| own.path() == page.url().path());
    let has_its_like = page
        .others()
        .iter()
        .any(|other| other.href().is_some() && other.types().eq(root.types()));
    if is_at_address || !has_its_like || operation.is_safe() || arguments.on.is_some() {
        return Ok(());
    }
    let (method, target) = (operation.method(), operation.target());
    let reason = format!(
        "{} describes several resources, and this {method} is on {target}. To mean that, give that address.",
        page.url()
    );
    Err(Error::HeldBack { reason })
}

/// Refuses to delete or overwrite a linked resource for a method that the named resource lacks.
///
/// Which operations a resource has may depend on its state, so the same command would hit now one and now the other.
pub fn check_method_is_own(
    page: &Page,
    name: &str,
    operation: &Operation,
    arguments: &Arguments,
) -> Result<(), Error> {
    let (method, target) = (operation.method(), operation.target());
    // The user's own fields make the URL of a template, and a fragment is a part of the resource.
    let document = target.split('#').next().unwrap_or(target);
    let is_elsewhere = !target.contains('{') && ![target, document].contains(&own_url(page));
    match operation.via() {
        Some(key)
            if is_elsewhere
                && overwrites(operation)
                && arguments.on.is_none()
                && name.trim().eq_ignore_ascii_case(method) =>
        {
            let reason = format!(
                "{} has no {method} of its own. This one is on {target}, which \"{key}\" leads to. To mean that, give that address.",
                page.url()
            );
            Err(Error::HeldBack { reason })
        }
        _ => Ok(()),
    }
}

/// Refuses to delete or overwrite what encloses the address, as when a missing item redirects to its collection.
pub fn check_is_not_above(
    address: &Url,
    page: &Page,
    operation: &Operation,
    arguments: &Arguments,
) -> Result<(), Error> {
    let Some(target) = stand_in(address, page, operation) else {
        return Ok(());
    };
    let is_above = path_of(address)
        .strip_prefix(path_of(&target))
        .is_some_and(|rest| rest.starts_with('/'));
    if !is_above || !overwrites(operation) || arguments.on.is_some() {
        return Ok(());
    }
    let method = operation.method();
    let reason = format!(
        "{address} answers as {target}, and this {method} is on all of that. To mean that, give that address."
    );
    Err(Error::HeldBack { reason })
}

/// Names the target of a write, if that is a linked resource or anything else than the address.
pub fn tell_other_target(address: &Url, page: &Page, operation: &Operation) {
    let (method, target) = (operation.method(), operation.target());
    let way = match operation.via() {
        Some(key) => format!("which \"{key}\" leads to"),
        None if stand_in(address, page, operation).is_some() => {
            format!("which {address} answers as")
        }
        // The query may have chosen a language or a version, which the write then does not.
        None if overwrites(operation) && drops_query(address, page, operation) => {
            format!("without the query of {address}")
        }
        None => return,
    };
    tell("notice", &format!("This {method} is on {target}, {way}."));
}

/// The target of `operation`, if it is the page's resource and has another path than the address.
fn stand_in(address: &Url, page: &Page, operation: &Operation) -> Option<Url> {
    let target = Url::parse(operation.target()).ok()?;
    // `/books/1.jsonld` only asks for `/books/1` in one format.
    let is_same = path_of(address)
        .strip_prefix(path_of(&target))
        .is_some_and(|rest| rest.is_empty() || FORMAT_SUFFIXES.contains(&rest));
    let is_other = address.scheme() != "file" && !is_same;
    (is_other && operation.target() == own_url(page)).then_some(target)
}

fn drops_query(address: &Url, page: &Page, operation: &Operation) -> bool {
    let target = operation.target();
    address.query().is_some() && target == own_url(page) && !target.contains('?')
}

fn own_url(page: &Page) -> &str {
    page.root()
        .and_then(Node::href)
        .unwrap_or(page.url().as_str())
}

fn path_of(url: &Url) -> &str {
    url.path().trim_end_matches('/')
}

fn overwrites(operation: &Operation) -> bool {
    operation.method() == "DELETE" || operation.is_update()
}
