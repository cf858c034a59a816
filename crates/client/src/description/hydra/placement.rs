//! Tells the operation at a resource's own URL from those that are only filed under it.
//!
//! Some documentation lists `DELETE /invoices/{id}/attachment` as one more DELETE of an invoice. A URL has one
//! operation for each method, so at most one of them is there, and the others would act on the wrong resource.

use indexmap::IndexMap;

use super::{DeclaredOperation, HydraApi, servers::is_stock_wording};
use crate::{
    base::iri,
    model::{Declared, Retraction},
};

/// How much an operation looks like the ordinary one for its method. The earlier fields weigh more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Likeness {
    /// A write has a body, and a POST is on a collection.
    has_usual_shape: bool,
    has_stock_title: bool,
    has_stock_description: bool,
    expects_own_class: bool,
    returns_what_it_expects: bool,
}

/// Holds back the `documented` operations of `target` that may be at another URL.
///
/// `allowed` is the `Allow` header of `target`, if that is known.
pub(crate) fn hold_back_unplaced(
    api: &HydraApi,
    documented: &mut [DeclaredOperation],
    target: &str,
    allowed: Option<&[&str]>,
) {
    let mut by_method: IndexMap<String, Vec<&mut DeclaredOperation>> = IndexMap::new();
    for declared in documented
        .iter_mut()
        .filter(|declared| !declared.names_own_target())
    {
        if declared.operation.target == target {
            by_method
                .entry(declared.operation.method.clone())
                .or_default()
                .push(declared);
        }
    }
    for (method, rivals) in by_method {
        let is_allowed = allowed
            .unwrap_or_default()
            .iter()
            .any(|listed| listed.eq_ignore_ascii_case(&method));
        let ordinary = ordinary(api, &rivals, is_allowed).map(DeclaredOperation::appearance);
        for declared in rivals {
            if Some(declared.appearance()) != ordinary {
                Retraction::url_unknown().apply(&mut declared.operation);
            }
        }
    }
}

/// The one among the operations with one method that is at the resource's URL, unless that is in doubt.
fn ordinary<'a>(
    api: &HydraApi,
    rivals: &'a [&mut DeclaredOperation],
    is_allowed: bool,
) -> Option<&'a DeclaredOperation> {
    let ranked: Vec<(&DeclaredOperation, Likeness)> = rivals
        .iter()
        .map(|declared| (&**declared, likeness(api, declared)))
        .collect();
    let best = ranked.iter().map(|(_, likeness)| *likeness).max()?;
    let (leader, _) = *ranked.iter().find(|(_, likeness)| *likeness == best)?;
    let appearance = leader.appearance();
    let others: Vec<Likeness> = ranked
        .iter()
        .filter(|(other, _)| other.appearance() != appearance)
        .map(|(_, likeness)| *likeness)
        .collect();

    let is_ordinary = if others.is_empty() && is_allowed {
        true
    } else if !best.has_usual_shape {
        false
    } else if others.iter().any(|other| other.has_usual_shape) {
        // Stock words promise just what the request does. An author's own words may promise anything.
        let is_only_stock_title = !others
            .iter()
            .any(|other| other.has_usual_shape && other.has_stock_title);
        best.has_stock_title && (best.has_stock_description || is_only_stock_title)
    } else {
        // If it is elsewhere, nothing at this URL has its method and the server refuses it. But a server can
        // leave operations out of its documentation, and a DELETE cannot be taken back.
        best.has_stock_title || leader.operation.method != "DELETE"
    };
    is_ordinary.then_some(leader)
}

/// Whether an operation is called what the server calls every such one, which tells people nothing.
pub(super) fn has_stock_title(api: &HydraApi, declared: &DeclaredOperation) -> bool {
    let is_entry_point = declared
        .operation
        .title()
        .is_some_and(|title| title == "index" || title == "The API entrypoint.");
    is_entry_point || likeness(api, declared).has_stock_title
}

fn likeness(api: &HydraApi, declared: &DeclaredOperation) -> Likeness {
    let operation = &declared.operation;
    let names = operation
        .declared
        .first()
        .map(|owner| class_names(api, owner))
        .unwrap_or_default();
    let is_stock = |text: Option<&str>| {
        text.is_none_or(|text| {
            names
                .iter()
                .any(|name| is_stock_wording(text, &operation.method, name))
        })
    };
    let is_own_class = |class: &String| {
        names_of(api, class)
            .iter()
            .any(|name| names.iter().any(|own| own.eq_ignore_ascii_case(name)))
    };
    let expects_nothing =
        operation.signature.is_empty() && declared.facts.nodes(hydra!("expects")).next().is_some();
    let creates_on_item =
        operation.title.is_some() && matches!(operation.declared.first(), Some(Declared::Class(_)));
    Likeness {
        has_usual_shape: match operation.method() {
            "POST" => !expects_nothing && !creates_on_item,
            "PUT" | "PATCH" => !expects_nothing,
            _ => true,
        },
        has_stock_title: is_stock(operation.title()),
        has_stock_description: is_stock(declared.facts.description().as_deref()),
        expects_own_class: operation.expects.iter().all(is_own_class),
        returns_what_it_expects: operation.returns == operation.expects,
    }
}

/// The words by which stock titles may name the class that `owner` is, or has as members.
fn class_names(api: &HydraApi, owner: &Declared) -> Vec<String> {
    match owner {
        Declared::Class(class) => names_of(api, class),
        Declared::Link(link) => {
            let members = api.member_classes(&api.lookup(link));
            let of_members = members.iter().flat_map(|class| names_of(api, class));
            of_members
                .chain([iri::local_name(link).to_owned()])
                .collect()
        }
        Declared::Inline | Declared::Path(_) => Vec::new(),
    }
}

fn names_of(api: &HydraApi, class: &str) -> Vec<String> {
    let described = api.lookup(class);
    let titles = described
        .values(hydra!("title"))
        .chain(described.values(rdfs!("label")));
    let titles = titles.filter_map(|title| Some(title.into_literal()?.text().into_owned()));
    titles.chain([iri::local_name(class).to_owned()]).collect()
}
