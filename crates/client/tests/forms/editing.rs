//! Edits row by row, and of the body as JSON.

use hydra_ld_client::Form;
use serde_json::{Value, json};

use crate::api::*;

fn api() -> Api {
    let one = with(
        property("note", "xsd:string"),
        json!({"owl:maxCardinality": 1}),
    );
    Api::with_classes(json!([
        class(
            "Thing",
            json!([one, property("tags", ""), property("size", "ex:Size")])
        ),
        size_class()
    ]))
}

fn stored() -> Value {
    json!({"note": "n", "tags": ["a", "b"], "size": {"@type": "Size", "width": 1, "height": 2}})
}

fn changed_rows(form: &Form) -> Vec<String> {
    form.rows()
        .iter()
        .filter(|row| row.is_changed())
        .map(|row| row.path().to_string())
        .collect()
}

fn edit_body(form: &mut Form, edit: impl FnOnce(&mut Value)) {
    let mut body = serde_json::from_str(&form.body().unwrap()).unwrap();
    edit(&mut body);
    form.set_body(&body.to_string());
}

#[test]
fn a_list_can_be_added_to_reordered_shortened_and_reverted() {
    let api = api();
    let mut form = api.put(stored());
    let added = form.add(&at(&form, "tags[0]")).unwrap();
    assert!(!form.is_changed(), "an empty row is no change");
    form.set_text(&added, "new");
    let moved = form.shift(&added, true).unwrap();
    assert_eq!(api.data(&form)["tags"], json!(["a", "b", "new"]));
    assert_eq!(changed_rows(&form), ["tags[2]"]);
    assert_eq!(
        (
            form.shift(&moved, true),
            form.shift(&at(&form, "tags[0]"), false)
        ),
        (None, None)
    );
    for left in [json!(["b", "new"]), json!(["new"]), json!([])] {
        let first = form.rows()[1].path().clone();
        form.remove(&first).unwrap();
        assert_eq!(api.data(&form)["tags"], left);
    }
    assert_eq!(
        form.revert(&at(&form, "tags")).unwrap().to_string(),
        "tags[0]"
    );
    assert_eq!((api.data(&form), form.is_changed()), (stored(), false));
}

#[test]
fn a_single_value_gets_no_second_and_is_cleared_with_null() {
    let api = api();
    let mut form = api.put(stored());
    assert_eq!(form.add(&at(&form, "note")), None);
    type_in(&mut form, "note", "");
    form.remove(&at(&form, "size")).unwrap();
    assert_eq!(
        api.data(&form),
        json!({"note": null, "tags": ["a", "b"], "size": null})
    );
    assert!(!form.row(&at(&form, "size")).unwrap().is_open());
}

#[test]
fn typing_the_old_text_again_is_no_change() {
    let api = api();
    let mut form = api.patch(stored());
    type_in(&mut form, "size.width", "5");
    assert_eq!(changed_rows(&form), ["size", "size.width"]);
    type_in(&mut form, "size.width", "1");
    assert_eq!((api.data(&form), form.draft()), (json!({}), None));
}

#[test]
fn a_language_can_be_set_and_is_checked() {
    let api = api();
    let mut form = api.patch(stored());
    form.set_language(&at(&form, "note"), "not a tag");
    assert!(
        form.check(&at(&form, "note"))
            .unwrap()
            .contains("not a language tag")
    );
    form.set_language(&at(&form, "note"), "pt-BR");
    assert_eq!(
        api.data(&form),
        json!({"note": {"@value": "n", "@language": "pt-BR"}})
    );
}

#[test]
fn a_field_is_added_beside_a_row_or_inside_an_object() {
    let api = api();
    let mut form = api.patch(stored());
    for (near, name, path) in [
        ("note", "x", "x"),
        ("size", "y", "size.y"),
        ("size.width", "z", "size.z"),
    ] {
        let added = form.add_field(Some(&at(&form, near)), name).unwrap();
        assert_eq!(added.to_string(), path);
        form.set_text(&added, name);
    }
    assert_eq!(
        (form.add_field(None, " "), form.add_field(None, "@id")),
        (None, None)
    );
    assert_eq!(
        api.data(&form),
        json!({"size": {"y": "y", "z": "z"}, "x": "x"})
    );
}

#[test]
fn edited_json_is_sent_as_it_is_written() {
    let api = api();
    let mut form = api.put(stored());
    form.set_body(&form.body().unwrap());
    assert!(!form.has_edited_body());
    form.set_body("[ 1.50 ]");
    assert_eq!(api.send(&form).text(), "[ 1.50 ]");
    assert!(form.adopt_body().is_err() && form.has_edited_body());
    form.set_body("{");
    assert!(
        form.request()
            .unwrap_err()
            .to_string()
            .contains("not valid JSON")
    );
}

#[test]
fn adopted_json_gives_the_same_body_and_keeps_its_rows() {
    let api = api();
    let mut form = api.put(stored());
    edit_body(&mut form, |body| {
        body["size"]["width"] = json!(7);
        body["note"] = json!(["listed"]);
        body["tags"] = json!([1, {"k": null}]);
        body["extra"] = json!(true);
        body["@type"] = json!("Other");
    });
    let written = api.data(&form);
    form.adopt_body().unwrap();
    assert!(!form.has_edited_body());
    assert_eq!(
        form.row(&at(&form, "size.width")).unwrap().text(),
        Some("7")
    );
    assert_eq!(api.data(&form), written);

    let mut restored = api.put(stored());
    restored.restore(&form.draft().unwrap());
    assert_eq!(api.send(&restored).json(), api.send(&form).json());
}

#[test]
fn a_change_taken_out_of_a_patch_is_undone() {
    let api = api();
    let mut form = filled(api.patch(stored()), &["note=new", "size.width=5"]);
    form.set_body(r#"{"size": {"height": null}}"#);
    form.adopt_body().unwrap();
    assert_eq!(api.data(&form), json!({"size": {"height": null}}));
}

#[test]
fn fields_filled_after_the_context_was_edited_are_defined_too() {
    let api = api();
    let mut form = api.post();
    edit_body(&mut form, |body| body["@context"]["own"] = json!("urn:own"));
    form.adopt_body().unwrap();
    type_in(&mut form, "note", "late");
    assert_eq!(api.meaning(&form)[ex("note")], json!([{"@value": "late"}]));
}
