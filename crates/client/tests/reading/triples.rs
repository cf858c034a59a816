//! The statements of a document, from the client's graph and from standard expansion.
//!
//! Blank nodes are all `_`, a list is its items, and graphs are not told apart.

use std::collections::{BTreeSet, HashSet};

use hydra_ld_client::{Node, Page, Value};
use serde_json::{Value as Json, json};

pub type Triples = BTreeSet<[String; 3]>;

fn name(id: Option<&str>) -> String {
    id.filter(|id| !id.starts_with("_:"))
        .unwrap_or("_")
        .to_owned()
}

pub fn of_page(page: &Page) -> Triples {
    let members = page
        .collection()
        .into_iter()
        .flat_map(|collection| collection.members().iter());
    let mut queue: Vec<Node> = page
        .root()
        .into_iter()
        .chain(page.others())
        .cloned()
        .collect();
    let (mut triples, mut seen) = (Triples::new(), HashSet::new());
    for member in members {
        let collection = name(page.root().unwrap().id());
        triples.insert([
            collection,
            format!("{}member", crate::pages::HYDRA),
            name(member.id()),
        ]);
        queue.push(member);
    }
    while let Some(node) = queue.pop() {
        if !seen.insert(node.clone()) {
            continue;
        }
        let subject = name(node.id());
        triples.extend(
            node.types()
                .map(|class| [subject.clone(), "@type".to_owned(), name(Some(class))]),
        );
        for property in node.properties() {
            let Some(iri) = property.iri() else { continue };
            for value in property.values() {
                let object = match value {
                    Value::Literal(literal) => {
                        json!([literal.json(), literal.datatype(), literal.language()]).to_string()
                    }
                    Value::Node(target) => {
                        queue.push(target.clone());
                        name(target.id())
                    }
                };
                let mut triple = [subject.clone(), iri.to_owned(), object];
                if property.is_reverse() {
                    triple.reverse();
                }
                triples.insert(triple);
            }
        }
    }
    triples
}

pub fn of_expansion(expanded: &Json) -> Triples {
    let mut triples = Triples::new();
    objects(expanded, &mut triples);
    triples
}

fn objects(json: &Json, triples: &mut Triples) -> Vec<String> {
    if let Some(items) = json.get("@list").unwrap_or(json).as_array() {
        return items
            .iter()
            .flat_map(|item| objects(item, triples))
            .collect();
    } else if let Some(value) = json.get("@value") {
        return vec![json!([value, json["@type"], json["@language"]]).to_string()];
    }
    let subject = name(json["@id"].as_str());
    for (key, values) in json.as_object().unwrap() {
        match key.as_str() {
            "@id" | "@index" => {}
            "@type" => triples.extend(
                values
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|class| [subject.clone(), key.clone(), name(class.as_str())]),
            ),
            "@graph" | "@included" => drop(objects(values, triples)),
            "@reverse" => {
                for (iri, nodes) in values.as_object().unwrap() {
                    let nodes = objects(nodes, triples);
                    triples.extend(
                        nodes
                            .into_iter()
                            .map(|node| [node, iri.clone(), subject.clone()]),
                    );
                }
            }
            _ => {
                let values = objects(values, triples);
                triples.extend(
                    values
                        .into_iter()
                        .map(|object| [subject.clone(), key.clone(), object]),
                );
            }
        }
    }
    vec![subject]
}
