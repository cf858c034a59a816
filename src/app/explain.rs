//! What the details pane and the documentation explorer say of properties, operations and members.

use hydra_ld_client::{
    ClassInfo, Declared, Field, Kind, Node, Operation, Page, PropertyInfo, local_name,
};

use super::{
    App, Pane,
    prose::{Namer, Para, Tone, type_names},
    view::{View, item::Item},
};
use crate::wording;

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
                    .map(|each| {
                        format!("{} {}", each.method(), wording::operation_name(each))
                            .trim()
                            .to_owned()
                    })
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

fn resource(namer: Namer<'_>, node: &Node) -> Vec<Para> {
    const SHOWN: usize = 100;
    let title = node.title();
    let data = node
        .properties()
        .filter(|property| namer.page.is_data(node, *property))
        .take(SHOWN);
    let rows = data.map(|property| Para {
        label: local_name(property.name()).to_owned(),
        pieces: namer.values(property.values()),
    });
    let identity = [
        type_names(node),
        node.href()
            .map(|href| wording::short(namer.page, href))
            .unwrap_or_default(),
    ]
    .join(" ");
    let rows =
        rows.filter(|para| para.pieces.len() != 1 || Some(&para.pieces[0].0) != title.as_ref());
    rows.chain([Para::new(Tone::Muted, identity.trim())])
        .collect()
}

impl App {
    pub fn namer<'a>(&'a self, view: &'a View) -> Namer<'a> {
        Namer {
            page: &view.page,
            titles: &self.titles,
        }
    }

    /// The title and the text of the details pane.
    pub fn details(&self) -> (String, Vec<Para>) {
        let Some(view) = self.view() else {
            return ("Details".to_owned(), Vec::new());
        };
        let (page, namer) = (&view.page, self.namer(view));
        if let Some(selected) = view
            .operations
            .selected()
            .filter(|_| self.explained == Pane::Operations)
        {
            return (
                format!(
                    "{} {}",
                    selected.method(),
                    wording::operation_name(selected)
                ),
                operation(page, selected),
            );
        }
        let item = view.selected();
        if let Some((item, (owner, found))) = item
            .as_ref()
            .and_then(|item| Some((item, item.property()?)))
        {
            let mut paras = property(page, &page.explain(owner, found));
            paras.extend(
                item.href(page)
                    .map(|href| Para::new(Tone::Link, wording::short(page, &href))),
            );
            if let Some(hydra_ld_client::Value::Literal(literal)) = item.value() {
                paras.extend(literal.datatype().map(|datatype| {
                    Para::new(
                        Tone::Muted,
                        format!("typed {}", wording::short(page, datatype)),
                    )
                }));
            }
            return (local_name(found.name()).to_owned(), paras);
        }
        if let Some(node) = item.as_ref().and_then(Item::node) {
            return (namer.node(&node).0, resource(namer, &node));
        }
        let api = page.documentation().map(|documentation| {
            [
                documentation
                    .title()
                    .map(|title| Para::new(Tone::Title, title)),
                documentation.description().map(Para::text),
            ]
        });
        let kind = page
            .response()
            .media_type()
            .map(|_| Para::new(Tone::Muted, wording::binary(page.response())));
        let description = page.root().and_then(Node::description).map(Para::text);
        (
            "This page".to_owned(),
            [
                description,
                Some(Para::new(Tone::Link, page.url().as_str())),
                kind,
            ]
            .into_iter()
            .chain(api.into_iter().flatten())
            .flatten()
            .collect(),
        )
    }
}
