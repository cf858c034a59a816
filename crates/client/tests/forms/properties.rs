//! What must hold for any data and any edits.

use hydra_ld_client::{FieldPath, Form};
use proptest::{
    collection::{btree_map, vec},
    prelude::*,
    sample::{Index, select},
    test_runner::{RngSeed, TestRunner},
};
use serde_json::{Value, json};

use crate::api::*;

const KEYS: &[&str] = &["a", "b", "c", "d"];
const RANGES: &[&str] = &[
    "",
    "xsd:string",
    "xsd:integer",
    "xsd:decimal",
    "xsd:boolean",
    "schema:Person",
];

pub fn for_any<S: Strategy>(cases: u32, strategy: S, test: impl Fn(S::Value)) {
    let config = ProptestConfig {
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        max_shrink_iters: 30,
        ..ProptestConfig::with_cases(cases)
    };
    let outcome = TestRunner::new(config).run(&strategy, |value| {
        test(value);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

fn object(values: impl Strategy<Value = Value>, least: usize) -> impl Strategy<Value = Value> {
    btree_map(select(KEYS), values, least..4).prop_map(|entries| entries.into_iter().collect())
}

fn any_value() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        "-?[1-9][0-9]{0,22}(\\.[0-9]{1,3})?"
            .prop_map(|digits| serde_json::from_str(&digits).unwrap()),
        "[ a-c0-9\"\\\\\né@,]{0,6}".prop_map(Value::from),
        ("[a-c]{0,3}", select(&["de", "pt-BR"]))
            .prop_map(|(text, tag)| json!({"@value": text, "@language": tag})),
    ];
    leaf.prop_recursive(3, 16, 3, |inner| {
        prop_oneof![
            vec(inner.clone(), 0..3).prop_map(Value::from),
            object(inner, 1)
        ]
    })
}

fn without_contexts(json: Value) -> Value {
    match json {
        Value::Array(items) => items.into_iter().map(without_contexts).collect(),
        Value::Object(entries) => {
            let data = entries.into_iter().filter(|(key, _)| key != "@context");
            data.map(|(key, value)| (key, without_contexts(value)))
                .collect()
        }
        scalar => scalar,
    }
}

#[test]
fn a_put_sent_untouched_gives_back_the_same_writable_data() {
    let api = Api::of(json!([]));
    for_any(
        100,
        (vec(select(RANGES), 4), object(any_value(), 0)),
        |(ranges, data)| {
            let mut properties: Vec<Value> = KEYS
                .iter()
                .zip(ranges)
                .map(|(key, range)| property(key, range))
                .collect();
            properties.push(with(property("stamp", ""), json!({"writable": false})));
            api.server
                .document_api(json!([class("Thing", properties.into())]));
            api.client.refresh();
            let form = api.put(with(data.clone(), json!({"stamp": 1})));
            assert_eq!(
                (without_contexts(api.data(&form)), form.uncarried()),
                (data, vec![])
            );
        },
    );
}

#[test]
fn a_default_body_expands_to_the_properties_that_the_class_names() {
    let api = Api::of(json!([]));
    let iri =
        "(https://one\\.example/|https://two\\.example/v#|urn:x:)(title|name|id|type|Thing|a-b|é)";
    let title = select(&["title", "Thing", "member", "Two words"]);
    for_any(
        60,
        btree_map(iri, (title, select(RANGES)), 1..6),
        |properties| {
            let described = properties.iter().map(|(iri, (title, range))| {
            json!({"title": title, "property": with(property("", range)["property"].take(), json!({"@id": iri}))})
        });
            api.server
                .document_api(json!([class("Thing", described.collect())]));
            api.client.refresh();
            let words = properties.iter().map(|(iri, (_, range))| {
                format!(
                    "{iri}={}",
                    if range.ends_with("Person") { "/p" } else { "1" }
                )
            });
            let mut form = api.post();
            form.assign(&words.collect::<Vec<_>>(), false).unwrap();
            let meaning = api.meaning(&form);
            let mut keys: Vec<&String> = meaning
                .as_object()
                .unwrap()
                .keys()
                .filter(|key| *key != "@type")
                .collect();
            keys.sort();
            assert_eq!(
                (keys, &meaning["@type"]),
                (properties.keys().collect(), &json!([ex("Thing")]))
            );
        },
    );
}

fn varied_forms(api: &Api) -> [Form; 3] {
    let data = json!({"a": ["x", 1], "b": 2, "c": [{"a": "y", "c": {"b": 3}}, {"@id": "/other", "b": 4}], "d": {"k": [1]}});
    [api.post(), api.put(data.clone()), api.patch(data)]
}

fn varied_api() -> Api {
    Api::of(json!([
        property("a", ""),
        required("b", "xsd:integer"),
        property("c", "ex:Thing"),
        property("d", "")
    ]))
}

/// Reads the form in every way, and checks that each row is where its path says.
fn assert_sound(form: &Form, fresh: &Form) {
    for row in form.rows() {
        assert_eq!(
            form.row(row.path())
                .map(|same| (same.text(), same.is_changed())),
            Some((row.text(), row.is_changed()))
        );
    }
    assert!(form.has_edited_body() || form.request().is_ok() == form.violations().is_empty());
    assert!(form.masked_request().is_ok() && form.changes_in(fresh).is_empty());
    let mut again = fresh.clone();
    again.reapply(form);
    again.restore(&form.draft().unwrap_or_default());
    assert_eq!(again.has_edited_body(), form.has_edited_body());
}

#[test]
fn no_sequence_of_edits_breaks_a_form() {
    let forms = varied_forms(&varied_api());
    let edit = (
        0..10,
        any::<Index>(),
        "[a-e1 é{\"]{0,3}",
        object(any_value(), 0),
    );
    for_any(
        200,
        (select(&[0, 1, 2]), vec(edit, 0..16)),
        |(which, edits)| {
            let mut form: Form = Form::clone(&forms[which]);
            // Paths of rows that are gone stay in play, as they may in a browser.
            let mut known: Vec<FieldPath> = vec![FieldPath::default()];
            for (action, index, text, json) in edits {
                known.extend(form.rows().iter().map(|row| row.path().clone()));
                let path = index.get(&known);
                match action {
                    0 => form.set_text(path, &text),
                    1 => form.set_language(path, &text),
                    2 | 3 => drop(form.add(path)),
                    4 => drop(form.remove(path)),
                    5 => drop(form.shift(path, text.len() > 1)),
                    6 => drop(form.revert(path)),
                    7 => drop(form.add_field(Some(path), &text)),
                    8 => form.set_body(&json.to_string()),
                    _ => drop(form.adopt_body()),
                }
            }
            assert_sound(&form, &forms[which]);
        },
    );
}

#[test]
fn no_words_break_a_form() {
    let forms = varied_forms(&varied_api());
    let word = "(([a-eé@]|@id)(\\[[0-2]?\\])?\\.?){0,3}(=|:=|\\[|:)?[1é\\[\\]{}\"]{0,2}";
    for_any(
        400,
        (select(&[0, 1, 2]), vec(word, 0..5), any::<bool>()),
        |(which, words, force)| {
            let mut form: Form = Form::clone(&forms[which]);
            if let Err(invalid) = form.assign(&words, force) {
                assert!(!invalid.violations().is_empty());
            }
            assert_sound(&form, &forms[which]);
        },
    );
}
