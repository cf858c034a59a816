//! One resource in every form of JSON-LD, and what a processor reads in any of them.
//!
//! A resource is first written as plain JSON, with the keys of [`context`].

use std::collections::BTreeMap;

use serde_json::{Map, Value, json};

use crate::{
    api::*,
    support::{EX, Reply, Server},
};

const MEMBER: &str = "http://www.w3.org/ns/hydra/core#member";
const DATE: &str = "http://www.w3.org/2001/XMLSchema#date";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    Compacted,
    RemoteContext,
    LinkedContext,
    AliasedAndNested,
    Prefixed,
    Expanded,
    Flattened,
    Triples,
}

pub const LAYOUTS: [Layout; 8] = [
    Layout::Compacted,
    Layout::RemoteContext,
    Layout::LinkedContext,
    Layout::AliasedAndNested,
    Layout::Prefixed,
    Layout::Expanded,
    Layout::Flattened,
    Layout::Triples,
];

fn context() -> Value {
    json!({
        "@vocab": EX,
        "day": {"@type": DATE},
        "names": {"@container": "@language"},
        "steps": {"@container": "@list"},
        "index": {"@container": "@index"},
        "owner": {"@type": "@id"},
        "member": {"@id": MEMBER, "@type": "@id"},
    })
}

fn items(json: &Value) -> Vec<Value> {
    json.as_array()
        .cloned()
        .unwrap_or_else(|| vec![json.clone()])
}

pub fn expand(resource: &Value, origin: &str) -> Value {
    let absolute = |path: &Value| json!(format!("{origin}{}", path.as_str().unwrap()));
    let literal = |value: Value| json!({"@value": value});
    let entry = |(key, value): (&String, &Value)| {
        let values = items(value).into_iter();
        let expanded: Value = match key.as_str() {
            "@id" => return (key.clone(), absolute(value)),
            "@type" => return (key.clone(), json!([ex(value.as_str().unwrap())])),
            "day" => json!([{"@value": value, "@type": DATE}]),
            "names" => value
                .as_object()
                .unwrap()
                .iter()
                .map(|(tag, text)| json!({"@value": text, "@language": tag}))
                .collect(),
            "steps" => json!([{"@list": values.map(literal).collect::<Value>()}]),
            "index" => value
                .as_object()
                .unwrap()
                .values()
                .map(|object| expand(object, origin))
                .collect(),
            "owner" | "member" => values.map(|path| json!({"@id": absolute(&path)})).collect(),
            _ => values
                .map(|value| {
                    if value.is_object() {
                        expand(&value, origin)
                    } else {
                        literal(value)
                    }
                })
                .collect(),
        };
        (
            if key == "member" {
                MEMBER.to_owned()
            } else {
                ex(key)
            },
            expanded,
        )
    };
    resource.as_object().unwrap().iter().map(entry).collect()
}

/// Moves every object that says something into `nodes`, the given one first, and leaves references.
fn flatten(object: &Value, nodes: &mut Vec<Value>) -> Value {
    let place = nodes.len();
    let id = object
        .get("@id")
        .cloned()
        .unwrap_or(json!(format!("_:b{place}")));
    nodes.push(Value::Null);
    let mut node = json!({"@id": id});
    for (key, value) in object.as_object().unwrap() {
        let is_node = |value: &Value| value.get("note").or(value.get(ex("note"))).is_some();
        let mut refer = |value: &Value| {
            if is_node(value) {
                flatten(value, nodes)
            } else {
                value.clone()
            }
        };
        node[key] = match value {
            Value::Array(values) => values.iter().map(refer).collect(),
            Value::Object(map) if key == "index" => map
                .iter()
                .map(|(key, value)| (key.clone(), refer(value)))
                .collect(),
            other => refer(other),
        };
    }
    nodes[place] = node;
    json!({"@id": id})
}

fn prefixed(expanded: &Value) -> Value {
    match expanded {
        Value::Array(values) if values.len() == 1 => prefixed(&values[0]),
        Value::Array(values) => values.iter().map(prefixed).collect(),
        Value::Object(object) if object.len() == 1 && object.contains_key("@value") => {
            object["@value"].clone()
        }
        Value::Object(object) => object
            .iter()
            .map(|(key, value)| (key.replace(EX, "ex:"), prefixed(value)))
            .collect(),
        scalar => scalar.clone(),
    }
}

fn triples(node: &Value) -> Vec<Value> {
    let statements = node
        .as_object()
        .unwrap()
        .iter()
        .filter(|(key, _)| *key != "@id");
    statements
        .flat_map(|(key, values)| {
            items(values)
                .into_iter()
                .map(move |value| json!({"@id": node["@id"], key: [value]}))
        })
        .collect()
}

impl Layout {
    pub fn write(self, resource: &Value, origin: &str) -> Value {
        let mut nodes = Vec::new();
        match self {
            Layout::Compacted => with(json!({"@context": context()}), resource.clone()),
            Layout::RemoteContext => with(json!({"@context": "/context"}), resource.clone()),
            Layout::LinkedContext => resource.clone(),
            Layout::AliasedAndNested => {
                let aliases = json!({"id": "@id", "type": "@type", "more": "@nest"});
                let text = resource
                    .to_string()
                    .replace("\"@id\"", "\"id\"")
                    .replace("\"@type\"", "\"type\"");
                let entries: Map<String, Value> = serde_json::from_str(&text).unwrap();
                let (nested, outer): (Map<_, _>, Map<_, _>) = entries
                    .into_iter()
                    .partition(|(key, _)| ["price", "tags", "size"].contains(&key.as_str()));
                with(
                    json!({"@context": [context(), aliases], "more": nested}),
                    outer.into(),
                )
            }
            Layout::Prefixed => with(
                json!({"@context": {"ex": EX}}),
                prefixed(&expand(resource, origin)),
            ),
            Layout::Expanded => json!([expand(resource, origin)]),
            Layout::Flattened => {
                flatten(resource, &mut nodes);
                nodes.reverse();
                json!({"@context": context(), "@graph": nodes})
            }
            Layout::Triples => {
                flatten(&expand(resource, origin), &mut nodes);
                nodes.iter().flat_map(triples).collect()
            }
        }
    }

    /// Serves `document` as the resource.
    pub fn serve(self, server: &Server, document: Value) {
        server.on(
            "GET /context",
            Reply::json_ld(json!({"@context": context()})),
        );
        let reply = match self {
            Layout::LinkedContext if document.get("@context").is_none() && document.is_object() => {
                Reply::json(document).header(
                    "link",
                    "</context>; rel=\"http://www.w3.org/ns/json-ld#context\"",
                )
            }
            _ => Reply::json_ld(document),
        };
        server.on("GET /things/1", reply.documented());
    }
}

/// What an expanded document says of `id`, as a tree with its sets sorted and its blank nodes unnamed.
pub fn tree_of(expanded: &Value, id: &str) -> Value {
    type Nodes = BTreeMap<String, BTreeMap<String, Vec<Value>>>;
    fn add(value: &Value, nodes: &mut Nodes) -> Value {
        let Some(object) = value
            .as_object()
            .filter(|object| !object.contains_key("@value") && !object.contains_key("@list"))
        else {
            return value.clone();
        };
        let id = object
            .get("@id")
            .map_or(format!("_:new{}", nodes.len()), |id| {
                id.as_str().unwrap().to_owned()
            });
        nodes.entry(id.clone()).or_default();
        for (key, values) in object
            .iter()
            .filter(|(key, _)| !["@id", "@index"].contains(&key.as_str()))
        {
            for value in items(values) {
                let value = add(&value, nodes);
                if key != "@included" {
                    nodes
                        .get_mut(&id)
                        .unwrap()
                        .entry(key.clone())
                        .or_default()
                        .push(value);
                }
            }
        }
        json!({"@id": id})
    }
    fn tree(value: &Value, nodes: &Nodes) -> Value {
        let Some(id) = value["@id"].as_str() else {
            return value.clone();
        };
        let mut object = if id.starts_with("_:") {
            json!({})
        } else {
            value.clone()
        };
        for (key, values) in nodes.get(id).into_iter().flatten() {
            let mut values: Vec<Value> = values.iter().map(|value| tree(value, nodes)).collect();
            values.iter_mut().for_each(Value::sort_all_objects);
            values.sort_by_key(Value::to_string);
            object[key] = values.into();
        }
        object
    }
    let mut nodes = Nodes::new();
    for top in items(expanded) {
        add(&top, &mut nodes);
    }
    tree(&json!({"@id": id}), &nodes)
}
