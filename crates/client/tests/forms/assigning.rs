//! The `name=value` words of the command line.

use serde_json::json;

use crate::api::*;

fn api() -> Api {
    let properties = json!([
        property("note", "xsd:string"),
        property("pages", "xsd:integer"),
        property("size", "ex:Size"),
        property("meta", "rdf:JSON"),
        property("motto", "rdf:langString"),
        with(link("owner"), json!({"owl:maxCardinality": 1})),
    ]);
    Api::with_classes(json!([class("Thing", properties), size_class()]))
}

#[test]
fn each_form_of_word_gives_its_json() {
    let api = api();
    for (words, data) in [
        (&["note=a=b@c"][..], json!({"note": "a=b@c"})),
        (&["note="], json!({})),
        (&["note=a", "note=b"], json!({"note": ["a", "b"]})),
        (&["note[]=a"], json!({"note": ["a"]})),
        (&["note:=[1, null]"], json!({"note": [1, null]})),
        (
            &["https://vocab.example/pages= 1 200 "],
            json!({"pages": 1200}),
        ),
        (
            &["size[].width=1"],
            json!({"size": [{"@type": "Size", "width": 1}]}),
        ),
        (&[r#"meta={"a": 1}"#], json!({"meta": {"a": 1}})),
        (
            &["motto=Hund@de"],
            json!({"motto": {"@value": "Hund", "@language": "de"}}),
        ),
        (&["owner[0]=/people/1"], json!({"owner": "/people/1"})),
    ] {
        assert_eq!(api.data(&filled(api.post(), words)), data, "{words:?}");
    }
}

#[test]
fn mistakes_are_named() {
    let api = api();
    for (word, message) in [
        ("note", "has no value"),
        ("pgaes=1", "did you mean pages?"),
        ("pages.x=1", "pages is integer, and has no fields"),
        ("meta.x@/a/file", "cannot be a file"),
        ("note[5]=x", "has no item before [5]"),
        ("note[99999999999999999999999]=x", "has no item before"),
        ("note:={", "is not valid JSON"),
        ("note@/no/such/file", "cannot read"),
        ("owner=Jane", "is not a link"),
        ("owner[]=/a", "takes only one value"),
        ("@type=Other", "must be one of Thing"),
        ("@graph=x", "is not @id"),
        (&format!("{}x=1", "size.".repeat(9000)), "levels deep"),
    ] {
        let refusal = refusal(api.post(), &[word]);
        assert!(refusal.contains(message), "{refusal}");
    }
}

#[test]
fn force_admits_a_field_that_the_class_lacks() {
    let api = api();
    let mut form = api.post();
    form.assign(&["extra=1"], true).unwrap();
    assert_eq!(api.data(&form), json!({"extra": "1"}));
}

#[test]
fn keywords_can_be_set_and_left_out() {
    let api = api();
    let body = api
        .send(&filled(api.post(), &["@id=/things/7", "@context="]))
        .json();
    assert_eq!(body, json!({"@type": "Thing", "@id": "/things/7"}));
}

#[test]
fn a_nested_form_given_as_json_keeps_its_meaning() {
    let api = api();
    let meaning = api.meaning(&filled(api.post(), &[r#"size:={"width": 3}"#]));
    assert_eq!(meaning[ex("size")][0][ex("width")][0]["@value"], 3);
}

#[test]
fn an_index_changes_one_item_and_keeps_its_language() {
    let api = api();
    let text = |value: &str, language: &str| json!({"@value": value, "@language": language});
    let form =
        api.put(json!({"note": ["a", "b", "c"], "motto": [text("Ebbe", "de"), text("Ebb", "en")]}));
    let sent = api.data(&filled(form, &["note[1]=", "motto[1]=Tide"]));
    assert_eq!(
        sent,
        json!({"note": ["a", "c"], "motto": [text("Ebbe", "de"), text("Tide", "en")]})
    );
}

#[test]
fn defaults_make_no_item_of_a_list() {
    let line = class(
        "Line",
        json!([
            property("what", ""),
            with(
                property("count", "xsd:integer"),
                json!({"schema:defaultValue": 1})
            )
        ]),
    );
    for is_required in [false, true] {
        let lines = with(
            property("lines", "ex:Line"),
            json!({"schema:multipleValues": true, "required": is_required}),
        );
        let api = Api::with_classes(json!([class("Thing", json!([lines])), line]));
        let sent = api.data(&filled(api.post(), &["lines[].what=tea"]));
        assert_eq!(
            sent["lines"],
            json!([{"@type": "Line", "what": "tea", "count": 1}])
        );
    }
}

#[test]
fn naming_another_expected_class_retypes_the_resource() {
    let api = Api::with_classes(json!([
        class("Thing", json!([property("a", "")])),
        class("Other", json!([property("a", "")]))
    ]));
    let form = api.form_of(Api::thing(
        json!({"method": "PATCH", "expects": ["ex:Thing", "ex:Other"]}),
        json!({}),
    ));
    let mut chosen = form.clone();
    chosen.choose_class(1);
    for retyped in [&filled(form, &["@type=Other"]), &chosen] {
        assert_eq!(api.send(retyped).json(), json!({"@type": "Other"}));
    }
    chosen.choose_class(0);
    assert!(!chosen.is_changed());
}
