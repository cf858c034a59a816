//! The `hydra:ApiDocumentation`.

use serde_json::{Value, json};

use super::classes::{self, Class};
use super::context::{on_top_of_hydra, prefixes};
use super::{Access, Enumeration, Field, Kind, term};

pub const DOCUMENTATION_PATH: &str = "/docs";

pub fn documentation() -> Value {
    json!({
        "@context": on_top_of_hydra(prefixes()),
        "@id": DOCUMENTATION_PATH,
        "@type": "ApiDocumentation",
        "title": "Lantern Library API",
        "description": "A small lending library. Its books and people are fictional.",
        "entrypoint": "/",
        "supportedClass": classes::ALL.iter().copied().map(supported_class).collect::<Value>(),
    })
}

fn supported_class(class: &Class) -> Value {
    json!({
        "@id": class.iri(),
        "@type": "Class",
        "title": class.name,
        "description": class.description,
        "supportedProperty": class.fields.iter().map(supported_property).collect::<Value>(),
        "supportedOperation": class.operations.iter().map(|operation| operation.describe()).collect::<Value>(),
    })
}

fn supported_property(field: &Field) -> Value {
    let mut node = json!({
        "@type": "SupportedProperty",
        "title": field.key,
        "description": field.description,
        "property": property(field),
        "required": field.access == Access::Required,
        "readable": !matches!(field.kind, Kind::Password { .. }),
        "writable": field.access != Access::ReadOnly,
    });
    for (key, value) in field.kind.constraints() {
        node[key] = value;
    }
    node["schema:multipleValues"] = json!(field.multiple);
    if let Some(default) = field.default {
        node["schema:defaultValue"] = default();
    }
    node
}

fn property(field: &Field) -> Value {
    let mut node =
        json!({ "@id": field.iri, "@type": "rdf:Property", "range": field.kind.range() });
    match field.kind {
        Kind::Reference(collection) => {
            node["@type"] = json!("Link");
            node["collection"] = json!({ "@id": collection.path });
            node["search"] = collection.search(collection.path);
        }
        Kind::Link(operation) => {
            node["@type"] = json!("Link");
            if let Some(operation) = operation {
                node["supportedOperation"] = operation.describe();
            }
        }
        Kind::Enumeration(enumeration) => node["range"] = enumerated_class(enumeration),
        _ => {}
    }
    node
}

fn enumerated_class(enumeration: &Enumeration) -> Value {
    let class = term(enumeration.name);
    let instances: Value = enumeration
        .instances
        .iter()
        .map(|(name, label)| json!({ "@id": term(name), "@type": class, "rdfs:label": label }))
        .collect();
    json!({
        "@id": class,
        "@type": "rdfs:Class",
        "rdfs:subClassOf": { "@id": "schema:Enumeration" },
        "owl:oneOf": { "@list": instances },
    })
}
