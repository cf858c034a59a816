//! In every syntax of RDF, an edit of one value changes that value and nothing else.
//!
//! Documents are generated as TriG, with and without the edit. Oxigraph converts the first to the syntax under
//! test, and says whether the request has the statements of the second.

use oxrdf::{Quad, Triple};
use oxrdfxml::RdfXmlSerializer;
use proptest::{
    collection::vec,
    prelude::*,
    sample::{Index, select},
    test_runner::{RngSeed, TestRunner},
};
use serde_json::json;

use crate::{
    api::*,
    rdf::{PUT, TRIG, TURTLE, assert_says, quads, with_prefixes},
    support::Reply,
};

/// Values that are never edited, and that a careless writer would change.
const ODD: &[&str] = &[
    "007",
    "+1",
    "1.50",
    "1.0E0",
    "'1'^^xsd:boolean",
    "'x'^^xsd:integer",
    "''",
    "' a '",
    r#"'<&>"\\\n\té𝄞'"#,
    "'3'^^ex:cm",
    "'a'@en-GB",
    "()",
    "[]",
    "( ( 1 ) 1 1 )",
    "_:ring",
    "<>",
    "</other>",
    "<urn:x:1>",
    "ex:a\\/b",
    r#"'{"b": 1,  "a": 1.0}'^^<http://www.w3.org/1999/02/22-rdf-syntax-ns#JSON>"#,
];

/// What else the document says.
const BESIDE: &str =
    "_:ring ex:next [ ex:next _:ring ; ex:k 'ring' ] . </other> ex:k [ ex:k 'far' ] .
    <#aside> ex:of <> . [] ex:k 'loose' .";

#[derive(Clone, Copy, Debug)]
enum Leaf {
    Text,
    Tagged,
    Integer,
    Date,
    Link,
}

#[derive(Clone, Debug)]
enum Values {
    Odd(Vec<&'static str>),
    Leaves(Leaf, usize),
    List(Leaf, usize),
    Objects(Vec<Vec<Values>>),
    Fragment(Vec<Values>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Change {
    Replace,
    Remove,
    Add,
}

fn values() -> impl Strategy<Value = Values> {
    let leaf = || {
        select(
            &[
                Leaf::Text,
                Leaf::Tagged,
                Leaf::Integer,
                Leaf::Date,
                Leaf::Link,
            ][..],
        )
    };
    let flat = prop_oneof![
        vec(select(ODD), 1..3).prop_map(Values::Odd),
        (leaf(), 1..4usize).prop_map(|(leaf, count)| Values::Leaves(leaf, count)),
        (leaf(), 2..4usize).prop_map(|(leaf, count)| Values::List(leaf, count)),
    ];
    flat.prop_recursive(3, 12, 3, |inner| {
        prop_oneof![
            vec(vec(inner.clone(), 0..3), 1..3).prop_map(Values::Objects),
            vec(inner, 0..3).prop_map(Values::Fragment),
        ]
    })
}

/// The number of the value that the user types. Each other has a lower one.
const NEW: usize = 900;

impl Leaf {
    /// As a form shows it, less the origin of a link.
    fn text(self, number: usize) -> String {
        match self {
            Leaf::Text | Leaf::Tagged => format!("word {number}"),
            Leaf::Integer => (1000 + number).to_string(),
            Leaf::Date => format!("{}-01-02", 1000 + number),
            Leaf::Link => format!("/links/{number}"),
        }
    }

    fn turtle(self, number: usize) -> String {
        let text = self.text(number);
        match self {
            Leaf::Text => format!("'{text}'"),
            Leaf::Tagged => format!("'{text}'@de"),
            Leaf::Integer => text,
            Leaf::Date => format!("'{text}'^^xsd:date"),
            Leaf::Link => format!("<{text}>"),
        }
    }
}

#[derive(Default)]
struct Document {
    /// The leaf to change, by its position.
    edit: Option<(usize, Change)>,
    leaves: Vec<Leaf>,
    names: usize,
    fragments: String,
}

impl Document {
    /// The last property is in a named graph, if the syntax has those.
    fn write(&mut self, properties: &[Values], has_graphs: bool) -> String {
        let (last, others) = properties.split_last().unwrap();
        let others = self.properties(others);
        let last = self.properties(std::slice::from_ref(last));
        let (open, close) = if has_graphs {
            ("<#g> {", "}")
        } else {
            ("", "")
        };
        format!(
            "<> {others} . {open} <> {last} . {close} {} {BESIDE}",
            self.fragments
        )
    }

    fn name(&mut self) -> String {
        self.names += 1;
        format!("n{}", self.names)
    }

    /// Each object has a value of its own, so that none is left empty or is like another.
    fn properties(&mut self, properties: &[Values]) -> String {
        let mut text = format!("ex:{0} '{0}'", self.name());
        for values in properties {
            let (key, objects) = (self.name(), self.objects(values));
            if !objects.is_empty() {
                text += &format!(" ; ex:{key} {}", objects.join(", "));
            }
        }
        text
    }

    fn objects(&mut self, values: &Values) -> Vec<String> {
        match values {
            Values::Odd(odd) => odd.iter().map(ToString::to_string).collect(),
            Values::Leaves(leaf, count) => self.leaves(*leaf, *count),
            Values::List(leaf, count) => {
                vec![format!("( {} )", self.leaves(*leaf, *count).join(" "))]
            }
            Values::Objects(objects) => objects
                .iter()
                .map(|it| format!("[ {} ]", self.properties(it)))
                .collect(),
            Values::Fragment(properties) => {
                let (name, properties) =
                    (format!("<#{}>", self.name()), self.properties(properties));
                self.fragments += &format!("{name} {properties} .\n");
                vec![name]
            }
        }
    }

    fn leaves(&mut self, leaf: Leaf, count: usize) -> Vec<String> {
        let mut written = Vec::new();
        for _ in 0..count {
            let number = self.leaves.len();
            self.leaves.push(leaf);
            written.extend(match self.edit {
                Some((at, Change::Replace)) if at == number => vec![leaf.turtle(NEW)],
                Some((at, Change::Remove)) if at == number => vec![],
                Some((at, Change::Add)) if at == number => {
                    vec![leaf.turtle(number), leaf.turtle(NEW)]
                }
                _ => vec![leaf.turtle(number)],
            });
        }
        written
    }
}

fn convert(trig: String, media_type: &str, base: &str) -> String {
    let quads: Vec<Quad> = quads(TRIG, &trig, base);
    match media_type {
        TURTLE | TRIG => trig,
        "application/rdf+xml" => {
            let mut writer = RdfXmlSerializer::new().for_writer(Vec::new());
            for quad in quads {
                writer.serialize_triple(&Triple::from(quad)).unwrap();
            }
            String::from_utf8(writer.finish().unwrap()).unwrap()
        }
        _ => quads.iter().map(|quad| format!("{quad} .\n")).collect(),
    }
}

fn check_syntax(media_type: &str, has_graphs: bool) {
    let api = Api::of(json!([]));
    let config = ProptestConfig {
        rng_seed: RngSeed::Fixed(14),
        failure_persistence: None,
        max_shrink_iters: 300,
        ..ProptestConfig::with_cases(80)
    };
    let changes = select(&[Change::Replace, Change::Remove, Change::Add][..]);
    let strategy = (vec(values(), 0..5), any::<Index>(), any::<Index>(), changes);
    let outcome =
        TestRunner::new(config).run(&strategy, |(mut properties, place, pick, change)| {
            properties.insert(
                place.index(properties.len() + 1),
                Values::Leaves(Leaf::Text, 1),
            );
            let mut before = Document::default();
            let stored = with_prefixes(&format!("{PUT} {}", before.write(&properties, has_graphs)));
            let stored = convert(stored, media_type, &api.server.url(THING));
            let mut form = api.form_of(Reply::bytes(media_type, stored).documented());

            let number = pick.index(before.leaves.len());
            let leaf = before.leaves[number];
            let is_it =
                |text: &str| text.trim_start_matches(api.server.origin()) == leaf.text(number);
            let row = form
                .rows()
                .into_iter()
                .find(|row| row.text().is_some_and(is_it));
            let path = row.unwrap().path().clone();
            match change {
                Change::Replace => form.set_text(&path, &leaf.text(NEW)),
                Change::Remove => drop(form.remove(&path)),
                Change::Add => {
                    let added = form.add(&path).unwrap();
                    form.set_text(&added, &leaf.text(NEW));
                    if matches!(leaf, Leaf::Tagged) {
                        form.set_language(&added, "de");
                    }
                }
            }

            let sent = api.send(&form);
            assert_eq!(sent.header("content-type"), Some(media_type));
            let mut after = Document {
                edit: Some((number, change)),
                ..Document::default()
            };
            assert_says(&api, &sent, &after.write(&properties, has_graphs));
            Ok(())
        });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

#[test]
fn in_turtle() {
    check_syntax(TURTLE, false);
}

#[test]
fn in_trig() {
    check_syntax(TRIG, true);
}

#[test]
fn in_n_triples() {
    check_syntax("application/n-triples", false);
}

#[test]
fn in_n_quads() {
    check_syntax("application/n-quads", true);
}

#[test]
fn in_rdf_xml() {
    check_syntax("application/rdf+xml", false);
}
