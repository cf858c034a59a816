//! What SHACL shapes ask of a form, and what they do not.

use hydra_ld_client::Kind;
use serde_json::{Value, json};

use crate::api::*;

/// An API whose `ex:Thing` is a node shape, with `more` said of it.
fn shaped(properties: Value, more: Value) -> Api {
    let shape = json!({"@id": "ex:Thing", "@type": "sh:NodeShape", "sh:property": properties});
    Api::with_classes(json!([with(shape, more)]))
}

fn on(name: &str, constraints: Value) -> Value {
    with(
        json!({"sh:path": {"@id": format!("ex:{name}")}}),
        constraints,
    )
}

fn strict_number() -> Value {
    on(
        "a",
        json!({"sh:datatype": {"@id": "xsd:integer"}, "sh:minCount": 1, "sh:maxInclusive": 5}),
    )
}

#[test]
fn a_deactivated_shape_keeps_its_field_and_constrains_nothing() {
    let off = json!({"sh:deactivated": true});
    for api in [
        shaped(with(strict_number(), off.clone()), json!({})),
        shaped(strict_number(), off),
    ] {
        assert!(!field(&api.post(), "a").is_required());
        assert_eq!(
            api.data(&filled(api.post(), &["a=many"])),
            json!({"a": "many"})
        );
    }
}

#[test]
fn a_warning_gives_the_kind_and_refuses_nothing_else() {
    for severity in ["sh:Warning", "sh:Info"] {
        let api = shaped(
            with(strict_number(), json!({"sh:severity": {"@id": severity}})),
            json!({}),
        );
        assert!(!field(&api.post(), "a").is_required());
        assert_eq!(api.data(&filled(api.post(), &["a=9"])), json!({"a": 9}));
    }
    let api = shaped(
        strict_number(),
        json!({"sh:severity": {"@id": "sh:Warning"}}),
    );
    assert_eq!(refusal(api.post(), &["a=9"]), "a: must be at most 5");
}

#[test]
fn a_sequence_or_inverse_path_is_no_field() {
    let (a, b) = (json!({"@id": "ex:a"}), json!({"@id": "ex:b"}));
    for path in [
        json!({"@list": [a, b]}),
        json!({"rdf:first": a, "rdf:rest": {"rdf:first": b, "rdf:rest": {"@id": "rdf:nil"}}}),
        json!({"sh:inversePath": a}),
        json!({"sh:oneOrMorePath": {"@list": [a, b]}}),
    ] {
        let complex = with(strict_number(), json!({"sh:path": path, "sh:name": "far"}));
        let form = shaped(json!([complex, on("a", json!({}))]), json!({})).post();
        assert_eq!(paths(&form), ["a"], "{path}");
        assert_eq!(
            (field(&form, "a").kind(), field(&form, "a").is_required()),
            (Kind::Text, false)
        );
    }
}

#[test]
fn alternatives_are_fields_of_which_none_is_required() {
    let path = json!({"sh:alternativePath": {"@list": [{"@id": "ex:a"}, {"@id": "ex:b"}]}});
    let options =
        ["a", "b"].map(|name| json!({"sh:property": on(name, json!({"sh:minCount": 1}))}));
    for api in [
        shaped(
            json!({"sh:path": path, "sh:minCount": 1, "sh:name": "either"}),
            json!({}),
        ),
        shaped(json!([]), json!({"sh:or": {"@list": options}})),
    ] {
        assert_eq!(paths(&api.post()), ["a", "b"]);
        assert_eq!(api.data(&filled(api.post(), &["b=x"])), json!({"b": "x"}));
    }
}

#[test]
fn a_value_must_conform_to_every_shape_on_its_path() {
    let listing = |values: Value| json!({"sh:in": {"@list": values}});
    for (one, other, good, bad) in [
        (
            json!({"sh:minInclusive": 1}),
            json!({"sh:minExclusive": 5}),
            "6",
            "5",
        ),
        (
            json!({"sh:maxLength": 9}),
            json!({"sh:maxLength": 2}),
            "ab",
            "abc",
        ),
        (
            json!({"sh:pattern": "^A", "sh:flags": "i"}),
            json!({"sh:pattern": "z$"}),
            "az",
            "aZ",
        ),
        (
            json!({"sh:pattern": "a"}),
            json!({"sh:pattern": ".", "sh:flags": "q"}),
            "a.",
            "ab",
        ),
        (
            listing(json!(["x", "y"])),
            listing(json!(["y", "z"])),
            "y",
            "x",
        ),
        (
            json!({"sh:minCount": 0}),
            json!({"sh:minCount": 1}),
            "x",
            "",
        ),
    ] {
        let (one, other) = (on("a", one), on("a", other));
        for api in [
            shaped(json!([one, other]), json!({})),
            shaped(other, json!({"sh:and": {"@list": [{"sh:property": one}]}})),
        ] {
            assert!(
                filled(api.post(), &[&format!("a={good}")])
                    .request()
                    .is_ok(),
                "{good}"
            );
            assert!(
                refusal(api.post(), &[&format!("a={bad}")]).starts_with("a: "),
                "{bad}"
            );
        }
    }
}

#[test]
fn a_shape_is_the_type_of_a_new_object_only_if_it_is_a_class() {
    let target = json!({"sh:targetClass": {"@id": "ex:Kite"}});
    let also_a_class = json!({"@type": ["sh:NodeShape", "rdfs:Class"]});
    for (more, types) in [
        (json!({}), Value::Null),
        (target, json!([ex("Kite")])),
        (also_a_class, json!([ex("Thing")])),
    ] {
        let api = shaped(on("a", json!({})), more);
        assert_eq!(api.meaning(&filled(api.post(), &["a=x"]))["@type"], types);
    }
    let inner = json!({"sh:node": {"@id": "ex:TailShape", "sh:property": on("b", json!({}))}});
    for (class, types) in [
        (json!({}), Value::Null),
        (json!({"sh:class": {"@id": "ex:Tail"}}), json!([ex("Tail")])),
    ] {
        let api = shaped(on("a", with(inner.clone(), class)), json!({}));
        assert_eq!(
            api.meaning(&filled(api.post(), &["a.b=x"]))[ex("a")][0]["@type"],
            types
        );
    }
}
