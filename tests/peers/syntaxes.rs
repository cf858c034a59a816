//! The servers that speak several syntaxes of RDF give the same pages in each.

use serde_json::{Value, json};

use crate::{peer::Peer, report::Report};

/// What `--json` says, without what depends on the syntax: the names of keys, and how a value is spelled.
fn meaning(described: &Value) -> Value {
    match described {
        Value::Array(items) => items
            .iter()
            .filter(|item| !is_graph_name(item))
            .map(meaning)
            .collect(),
        Value::Object(entries) => {
            let is_property = entries.contains_key("values");
            let is_link = entries.contains_key("href") && entries.contains_key("name");
            let entry = |(key, value): (&String, &Value)| match (key.as_str(), value) {
                ("name", _) if is_property || is_link => None,
                ("type", Value::String(datatype)) if is_native(datatype) => None,
                ("value", Value::Number(_) | Value::Bool(_)) => {
                    Some((key.clone(), json!(value.to_string())))
                }
                _ => Some((key.clone(), meaning(value))),
            };
            Value::Object(entries.iter().filter_map(entry).collect())
        }
        other => other.clone(),
    }
}

/// The fragments server says what its graph of controls is about in TriG and N-Quads, but not in JSON-LD.
fn is_graph_name(node: &Value) -> bool {
    node["id"]
        .as_str()
        .is_some_and(|id| id.ends_with("#metadata"))
}

/// Whether JSON has a type of its own for this datatype, and so need not name it.
fn is_native(datatype: &str) -> bool {
    datatype.ends_with("#integer") || datatype.ends_with("#boolean")
}

#[track_caller]
fn assert_same_page(server: &Peer, path: &str, syntax: &str) {
    let raw = server
        .run("show", path, &["--raw", "--accept", syntax])
        .stdout;
    assert!(
        serde_json::from_slice::<Value>(&raw).is_err(),
        "{path} came as JSON for {syntax}"
    );
    let (Report(expected), Report(found)) = (
        server.show(path, &[]),
        server.show(path, &["--accept", syntax]),
    );
    for (key, value) in expected
        .as_object()
        .unwrap()
        .iter()
        .filter(|(key, _)| *key != "mediaType")
    {
        assert_eq!(
            meaning(&found[key]),
            meaning(value),
            "{key} of {path} in {syntax}"
        );
    }
}

#[track_caller]
fn assert_json_by_default(server: &Peer, path: &str) {
    let raw = server.run("show", path, &["--raw"]).stdout;
    assert!(
        serde_json::from_slice::<Value>(&raw).is_ok(),
        "{}",
        String::from_utf8_lossy(&raw)
    );
}

#[test]
fn the_fragments_server() {
    let server = Peer::start("ldf", "127.0.0.1", &[]);
    assert_json_by_default(&server, "/books");
    for syntax in ["turtle", "trig", "ntriples", "nquads"] {
        for path in ["/books", "/books?page=2"] {
            assert_same_page(&server, path, syntax);
        }
        let found = server.search("/books", &["object=\"Book 1\"@en", "--accept", syntax]);
        assert_eq!(found.collection("total"), 1);
    }
}

#[test]
fn hydra_box() {
    let server = Peer::start("hydra-box", "127.0.0.1", &[]);
    assert_json_by_default(&server, "/notes");
    // It has no TriG, and then gives its next best.
    assert_eq!(
        server.show("/notes", &["--accept", "trig"]).0["mediaType"],
        "application/ld+json"
    );
    for syntax in ["turtle", "ntriples", "nquads"] {
        for path in ["/", "/notes", "/notes?page=2", "/notes/1"] {
            assert_same_page(&server, path, syntax);
        }
    }
}

#[test]
fn hydra_box_takes_a_create_and_an_update_in_turtle() {
    let server = Peer::start("hydra-box", "127.0.0.1", &[]);
    let words = [
        "POST",
        "name=Water the fern",
        "priority=2",
        "--accept",
        "turtle",
    ];
    let preview = server.run("invoke", "/notes", &[&words[..], &["--dry-run"]].concat());
    assert!(String::from_utf8_lossy(&preview.stdout).contains("Content-Type: text/turtle"));
    assert_eq!(server.invoke("/notes", &words).status(), 201);

    let answer = server.invoke("/notes/13", &["PUT", "done=true", "--accept", "turtle"]);
    assert_eq!(answer.0["differences"], json!([]));
    let note = server.show("/notes/13", &[]);
    assert_eq!(
        ["name", "priority", "done"].map(|name| note.value(name)),
        ["Water the fern", "2", "true"]
    );
}
