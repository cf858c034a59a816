//! The selection as text for the clipboard.

use std::collections::HashSet;

use hydra_ld_client::{Node, Property, Value};
use serde_json::{Value as Json, json};

use super::{ResourcePane, Showing, item::Item};
use crate::text;

const MAX_DEPTH: usize = 128;

impl ResourcePane {
    /// The value under the cursor, or the subtree there as JSON.
    pub fn selected_text(&self) -> Option<String> {
        match self.showing() {
            Showing::Raw(raw) => raw.selected_value(),
            Showing::Table(table) => item_text(&table.selected_cell().or_else(|| self.selected())?),
            Showing::Tree(_) => item_text(&self.selected()?),
        }
    }

    /// The IRI of the link or the property under the cursor.
    pub fn selected_iri(&self) -> Option<String> {
        if self.shows_raw {
            return None;
        }
        let item = self.selected()?;
        item.href(&self.page)
            .or_else(|| item.property()?.1.iri().map(str::to_owned))
    }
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

/// A value with the keys as the server wrote them, and absolute IRIs. A node that was written
/// before is only named, so a graph with cycles ends.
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
