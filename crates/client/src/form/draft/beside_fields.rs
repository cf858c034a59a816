//! Changes to what an update sends back although no field has it: its types, reverse links and other nodes.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use serde_json::Value as Json;

use super::{
    Change,
    drift::{spots_between, unsigned},
    with_opened,
};
use crate::{
    base::{iri, json::json_text, secret::is_secret_name},
    form::{
        Form,
        check::parse_json,
        likeness::Arrangement,
        secret::{MASK, Secrets},
        values::{Group, Item},
    },
    graph::{Node, Property, Value},
    syntax::jsonld::is_control,
};

/// Objects may enclose each other in a circle. Deeper than this they are taken to be the same.
const MAX_DEPTH: usize = 4;

const TYPE: &str = "@type";

/// The values under each key of each node. The resource itself has an empty name.
type Statements = BTreeMap<(String, String), Json>;

impl Form {
    /// `fields` are compared elsewhere, with the `opened` resources in them. Unless the edits are known,
    /// any change may be to one of them.
    pub(super) fn changes_beside_fields(
        &self,
        newer: &Form,
        fields: &Group,
        opened: &[&str],
        are_edits_known: bool,
    ) -> Vec<Change> {
        if !self.has_read_its_resource() || !newer.has_read_its_resource() {
            return Vec::new();
        }
        let target = self.operation.target();
        let mut in_fields = HashSet::new();
        for slot in &fields.slots {
            let stored = with_opened(fields, &slot.field, &slot.initial, opened);
            collect_objects(&stored, target, &mut in_fields);
        }
        let editor = self.inputs.editor.as_ref();
        let mut sends_all = self.replaces() && editor.is_some_and(|editor| editor.edits_rdf());
        let mut in_body = HashSet::new();
        for form in [self, newer] {
            if let Some(Ok(body)) = form.body().as_deref().map(parse_json) {
                sends_all |= self.is_patch() && body.get("@graph").is_some();
                collect_described(&body, &mut in_body);
            }
        }
        let is_compared = |node: &Node, name: &str| {
            let is_sent = sends_all
                || iri::is_part_of(name, target)
                || in_body.contains(name)
                || node.written().is_some_and(|id| in_body.contains(id));
            is_sent && !in_fields.contains(&lasting(name)) && !is_control(node)
        };
        let then = self.statements_beside(&is_compared);
        let now = newer.statements_beside(&is_compared);
        let secrets = self.secrets();
        let change = |place: &(String, String)| {
            let of = |all: &Statements| all.get(place).cloned().unwrap_or_default();
            let (before, after) = (of(&then), of(&now));
            let (node, key) = place;
            let path = format!("{node} {key}").trim_start().to_owned();
            let is_retyped = node.is_empty() && self.keywords.contains_key(TYPE);
            (before != after).then(|| Change {
                before: in_words(key, &before, &secrets),
                after: in_words(key, &after, &secrets),
                collides: !are_edits_known || is_retyped,
                spots: spots_between(&path, before, after),
                path,
            })
        };
        let places: BTreeSet<_> = then.keys().chain(now.keys()).collect();
        places.into_iter().filter_map(change).collect()
    }

    fn statements_beside(&self, is_compared: &dyn Fn(&Node, &str) -> bool) -> Statements {
        let mut statements = Statements::new();
        let Some(subject) = &self.root.node else {
            return statements;
        };
        statements.insert((String::new(), TYPE.to_owned()), types_of(subject));
        for property in subject
            .properties()
            .filter(|property| property.is_reverse())
        {
            let key = format!("@reverse {}", property.name());
            statements.insert((String::new(), key), values_under(property, MAX_DEPTH));
        }
        if self.inputs.own_root.is_none() {
            return statements;
        }
        let target = self.operation.target();
        for node in subject.graph.all().filter(|node| node != subject) {
            let Some(name) = node.name().filter(|name| is_compared(&node, name)) else {
                continue;
            };
            let name = lasting(&iri::shorten(name, target));
            for (key, values) in keys_of(&node, MAX_DEPTH) {
                statements.insert((name.clone(), key), values);
            }
        }
        statements
    }
}

/// A node's name without a signature, which the next reading may have anew.
fn lasting(name: &str) -> String {
    unsigned(name).unwrap_or_else(|| name.to_owned())
}

/// The IRIs of the objects among `items`, at any depth.
fn collect_objects(items: &[Item], target: &str, found: &mut HashSet<String>) {
    for item in items {
        if let Item::Object(group) = item {
            found.extend(group.id().map(|id| lasting(&iri::resolve(target, id))));
            for slot in &group.slots {
                collect_objects(&slot.initial, target, found);
            }
        }
    }
}

/// The identifiers, as written, of which a body says more than that they exist.
fn collect_described(json: &Json, found: &mut HashSet<String>) {
    match json {
        Json::Array(values) => values
            .iter()
            .for_each(|value| collect_described(value, found)),
        Json::Object(object) if object.len() > 1 || !object.contains_key("@id") => {
            let id = object.get("@id").or(object.get("id"));
            found.extend(id.and_then(Json::as_str).map(str::to_owned));
            object
                .values()
                .for_each(|value| collect_described(value, found));
        }
        _ => {}
    }
}

fn types_of(node: &Node) -> Json {
    let types: BTreeSet<&str> = node.types().collect();
    types.into_iter().collect()
}

/// What a node says, in a form that is the same whatever its blank nodes are labelled.
fn keys_of(node: &Node, depth: usize) -> Vec<(String, Json)> {
    let mut keys: Vec<(String, Json)> = node
        .properties()
        .filter(|property| !property.is_server_made() && !property.is_reverse())
        .map(|property| (property.name().to_owned(), values_under(property, depth)))
        .collect();
    if node.types().next().is_some() {
        keys.push((TYPE.to_owned(), types_of(node)));
    }
    keys.sort_by(|(one, _), (other, _)| one.cmp(other));
    keys
}

fn values_under(property: Property<'_>, depth: usize) -> Json {
    let value = |value: Value<'_>| match value {
        Value::Literal(literal) => match literal.language() {
            Some(language) => Json::from(format!("{} ({language})", literal.text())),
            None => literal.json().clone(),
        },
        Value::Node(inner) => match inner.name() {
            Some(name) => name.into(),
            None if depth == 0 => Json::Null,
            None => Json::Object(keys_of(&inner, depth - 1).into_iter().collect()),
        },
    };
    let mut values: Vec<Json> = property.values().map(value).collect();
    if Arrangement::of(Some(property)) != Arrangement::Ordered {
        values.sort_by_cached_key(Json::to_string);
    }
    Json::Array(values)
}

fn in_words(key: &str, values: &Json, secrets: &Secrets) -> String {
    let word = |value: &Json| match value.as_str() {
        _ if is_secret_name(key) => MASK.to_owned(),
        Some(class) if key == TYPE => iri::local_name(class).to_owned(),
        _ => secrets.blank(&json_text(value), MASK),
    };
    let words: Vec<String> = values.as_array().into_iter().flatten().map(word).collect();
    words.join(", ")
}
