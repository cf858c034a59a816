//! Taking things out of the browser: copying and saving.

use std::{collections::HashSet, io::Write};

use hydra_ld_client::{Node, Property, Value};
use serde_json::{Value as Json, json};

use super::{
    App, Pane,
    effect::Effect,
    overlay::Prompt,
    prose::Tone,
    view::{Showing, View, item::Item},
};
use crate::text;

const MAX_DEPTH: usize = 128;

fn property_json(property: Property<'_>, seen: &mut HashSet<Node>, depth: usize) -> Json {
    let mut values: Vec<Json> = property
        .values()
        .map(|value| value_json(&value, seen, depth))
        .collect();
    if property.is_list() {
        values.into()
    } else {
        values.pop().unwrap_or_default()
    }
}

/// A value with the keys as the server wrote them, and absolute IRIs.
fn value_json(value: &Value<'_>, seen: &mut HashSet<Node>, depth: usize) -> Json {
    match value {
        Value::Literal(literal) => literal.language().map_or(
            literal.json().clone(),
            |tag| json!({"@value": literal.json(), "@language": tag}),
        ),
        Value::Node(node)
            if !node.is_described() || depth > MAX_DEPTH || !seen.insert(node.clone()) =>
        {
            node.id().map_or(json!({}), Json::from)
        }
        Value::Node(node) => {
            let types: Vec<&str> = node.types().collect();
            let keywords = [
                node.id().map(|id| ("@id", json!(id))),
                (!types.is_empty()).then(|| ("@type", json!(types))),
            ];
            keywords
                .into_iter()
                .flatten()
                .chain(
                    node.properties().map(|property| {
                        (property.name(), property_json(property, seen, depth + 1))
                    }),
                )
                .collect()
        }
    }
}

fn selected_text(view: &View) -> Option<String> {
    if let Showing::Raw(raw) = view.showing() {
        let value = raw.outline.as_ref()?.value(raw.scroll.cursor);
        return Some(serde_json::from_str(value).unwrap_or_else(|_| value.to_owned()));
    }
    let item = view.selected()?;
    if let Showing::Table(table) = view.showing()
        && let Some((owner, at)) = item.node().filter(|_| table.column > 0).and_then(|member| {
            Some((
                member.clone(),
                member
                    .properties()
                    .position(|property| property.name() == table.columns[table.column].name)?,
            ))
        })
    {
        return item_text(&Item::Property(owner, at));
    }
    item_text(&item)
}

fn item_text(item: &Item) -> Option<String> {
    let json = match (item, item.value()) {
        (Item::Fact(fact), _) => {
            return Some(fact.href.clone().unwrap_or_else(|| fact.text.clone()));
        }
        (_, Some(Value::Literal(literal))) => return Some(literal.text().into_owned()),
        (_, Some(value)) => value_json(&value, &mut HashSet::new(), 0),
        (_, None) => property_json(item.property()?.1, &mut HashSet::new(), 0),
    };
    Some(json.as_str().map_or_else(
        || text::json(&format!("{json:#}")).into_owned(),
        str::to_owned,
    ))
}

impl App {
    /// What is pasted into a terminal must not act on it, so hidden characters are spelled out.
    pub(super) fn copy(&mut self, content: &str, what: &str) {
        self.effects.push(Effect::Copy(text::block(content)));
        let shown = if content.len() <= 60 && !content.contains('\n') {
            content.to_owned()
        } else {
            format!("{what}, {}", text::bytes(content.len() as u64))
        };
        self.tell(Tone::Success, format!("Copied {shown}"));
    }

    pub(super) fn copy_value(&mut self) {
        match self.view().and_then(selected_text) {
            Some(content) => self.copy(&content, "the value"),
            None => self.tell(Tone::Muted, "There is no value here."),
        }
    }

    pub(super) fn copy_iri(&mut self) {
        let Some(view) = self.view() else { return };
        let of_operation = view
            .operations
            .selected()
            .filter(|_| self.focus == Pane::Operations)
            .map(|operation| operation.target().to_owned());
        let of_item = |item: Item| {
            item.href(&view.page)
                .or_else(|| item.property()?.1.iri().map(str::to_owned))
        };
        let iri = of_operation.or_else(|| {
            view.selected()
                .filter(|_| !view.shows_raw)
                .and_then(of_item)
        });
        self.copy(
            &iri.unwrap_or_else(|| view.page.url().to_string()),
            "the IRI",
        );
    }

    pub(super) fn ask_to_save(&mut self, name: Option<&str>) {
        let Some(response) = self.view().map(|view| view.page.response().clone()) else {
            return;
        };
        let suggestion = name.map_or_else(|| response.suggested_file_name(), str::to_owned);
        self.open(Prompt::new("Save as", &suggestion, move |app, name| {
            let (name, path) = (
                name.to_owned(),
                crate::config::expand_path(name, std::path::Path::new("")),
            );
            let size = text::bytes(response.body().len() as u64);
            let save = move |_: &_| {
                Ok(std::fs::File::create_new(path)
                    .and_then(|mut file| file.write_all(response.body()))
                    .err())
            };
            app.with_store(save, move |app, error| match error {
                None => app.tell(Tone::Success, format!("Saved {size} as {name}")),
                Some(error) => {
                    let exists = error.kind() == std::io::ErrorKind::AlreadyExists;
                    app.tell(
                        Tone::Error,
                        if exists {
                            format!("{name} exists, and is left alone. Choose another name.")
                        } else {
                            format!("Cannot save {name}: {error}")
                        },
                    );
                    app.ask_to_save(Some(&name));
                }
            });
        }));
    }
}
