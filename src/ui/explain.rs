//! What is said of properties, operations, classes and fields, wherever they are explained.

use hydra_ld_client::{
    ClassInfo, Declared, Difference, Field, Form, Kind, Operation, Page, PropertyInfo, local_name,
};

use super::prose::{Para, Tone};
use crate::{text::clip, wording};

/// No more of a server's violations than this are shown.
pub const MOST_VIOLATIONS: usize = 100;

fn names<'a>(page: &Page, iris: impl IntoIterator<Item = &'a str>) -> String {
    let name = |iri: &str| {
        Some(wording::short(page, iri))
            .filter(|short| short.len() < 24 && !short.contains(['/', '#']))
            .unwrap_or_else(|| local_name(iri).to_owned())
    };
    iris.into_iter().map(name).collect::<Vec<_>>().join(", ")
}

fn labelled(label: &str, text: String) -> Option<Para> {
    (!text.is_empty()).then(|| Para::labelled(label, text))
}

pub fn property(page: &Page, info: &PropertyInfo) -> Vec<Para> {
    let access = info
        .is_writable()
        .map(|writable| if writable { "writable" } else { "read-only" });
    let traits = [
        info.is_required().then_some("required"),
        access,
        info.is_deprecated().then_some("deprecated"),
    ];
    let iri = match info.iri() {
        Some(iri) => Para::new(Tone::Muted, wording::short(page, iri)),
        None if !page.is_complete() => Para::new(Tone::Muted, "Reading the documentation…"),
        None if !page.has_vocabulary() => Para::new(Tone::Muted, "Nothing describes this key."),
        None => Para::new(Tone::Muted, "Unmapped: no context gives this key an IRI."),
    };
    let range = names(page, info.range().iter().map(String::as_str));
    let summary = [range.as_str()]
        .into_iter()
        .filter(|range| !range.is_empty())
        .chain(traits.into_iter().flatten())
        .collect::<Vec<_>>()
        .join(" · ");
    [
        info.description().map(Para::text),
        (!summary.is_empty()).then(|| Para::new(Tone::Key, summary)),
        Some(iri),
    ]
    .into_iter()
    .flatten()
    .collect()
}

pub fn operation(page: &Page, operation: &Operation) -> Vec<Para> {
    let declared = |declared: &Declared| match declared {
        Declared::Class(class) => format!("on the class {}", local_name(class)),
        Declared::Link(link) => format!("on the link {}", local_name(link)),
        Declared::Path(_) => "in the OpenAPI document".to_owned(),
        _ => "in this response".to_owned(),
    };
    let mut paras: Vec<Para> = operation
        .retraction()
        .map(|retraction| Para::new(Tone::Warning, retraction.summary()))
        .into_iter()
        .collect();
    paras.extend(
        operation
            .is_deprecated()
            .then(|| Para::new(Tone::Warning, "Deprecated.")),
    );
    paras.extend(operation.description().map(Para::text));
    let facts = [
        labelled("target", wording::short(page, operation.target())),
        labelled("expects", names(page, operation.expects())),
        labelled(
            "returns",
            names(page, operation.returns().iter().map(String::as_str)),
        ),
        labelled(
            "declared",
            operation
                .declared()
                .iter()
                .map(declared)
                .collect::<Vec<_>>()
                .join(", "),
        ),
    ];
    paras.extend(facts.into_iter().flatten());
    let code = |status: &hydra_ld_client::Status| {
        status
            .code()
            .map_or("status".to_owned(), |code| code.to_string())
    };
    paras.extend(
        operation
            .statuses()
            .iter()
            .map(|status| Para::labelled(code(status), status.text().unwrap_or_default())),
    );
    paras.extend(
        operation
            .id()
            .map(|id| Para::new(Tone::Muted, wording::short(page, id))),
    );
    paras
}

/// A line for each field that a write does not treat as asked.
pub fn differences(differences: &[Difference]) -> Vec<Para> {
    let shown = differences.iter().take(MOST_VIOLATIONS);
    let mut paras: Vec<Para> = shown
        .map(|difference| Para::labelled("•", clip(&difference.to_string())))
        .collect();
    if differences.len() > paras.len() {
        let more = differences.len() - paras.len();
        paras.push(Para::new(Tone::Muted, format!("and {more} more")));
    }
    paras
}

pub fn class(page: &Page, class: &ClassInfo) -> Vec<Para> {
    let list = |items: Vec<String>| items.join(", ");
    let paras = [
        class.description().map(Para::text),
        labelled(
            "extends",
            names(page, class.superclasses().iter().map(String::as_str)),
        ),
        labelled(
            "listed at",
            class
                .collection()
                .map(|href| wording::short(page, href))
                .unwrap_or_default(),
        ),
        labelled(
            "has",
            list(
                class
                    .properties()
                    .iter()
                    .map(|property| property.name().to_owned())
                    .collect(),
            ),
        ),
        labelled(
            "does",
            list(
                class
                    .operations()
                    .iter()
                    .map(wording::operation_heading)
                    .collect(),
            ),
        ),
        class.iri().map(|iri| Para::new(Tone::Muted, iri)),
    ];
    paras.into_iter().flatten().collect()
}

pub fn field(page: &Page, field: &Field) -> Vec<Para> {
    let kind = match field.kind() {
        Kind::Boolean => "yes or no".to_owned(),
        Kind::DateTime => "date and time".to_owned(),
        Kind::Text if field.is_secret() => "secret".to_owned(),
        kind => kind.to_string(),
    };
    let traits = [
        Some(kind),
        field.is_multiple().then(|| "list".to_owned()),
        Some(
            if field.is_required() {
                "required"
            } else {
                "optional"
            }
            .to_owned(),
        ),
    ];
    let summary = traits
        .into_iter()
        .flatten()
        .chain(field.constraints())
        .collect::<Vec<_>>()
        .join(" · ");
    let iri = field
        .iri()
        .map(|iri| Para::new(Tone::Muted, wording::short(page, iri)));
    [
        field.description().map(Para::text),
        Some(Para::new(Tone::Key, summary)),
        iri,
    ]
    .into_iter()
    .flatten()
    .collect()
}

/// The fields that a form for many members sets.
pub fn filled(form: &Form) -> Vec<Para> {
    let para = |(path, value): (String, String)| Para {
        label: path,
        pieces: vec![match value.as_str() {
            "" => ("emptied".to_owned(), Tone::Error),
            value => (crate::text::clip(value), Tone::Text),
        }],
    };
    form.filled().into_iter().map(para).collect()
}
