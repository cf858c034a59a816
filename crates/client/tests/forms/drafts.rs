//! Edits that outlive a form: drafts, and reapplying them after a conflict.

use hydra_ld_client::{BodyStyle, Form, Settings};
use serde_json::{Value, json};

use crate::api::*;

fn api() -> Api {
    let mut properties = ["note", "tags", "motto", "meta", "password"]
        .map(|name| property(name, ""))
        .to_vec();
    properties.extend([property("size", "ex:Size"), property("parts", "ex:Thing")]);
    Api::with_classes(json!([class("Thing", properties.into()), size_class()]))
}

/// The form again, after the server's data has become `data`.
fn newer(api: &Api, older: &Form, data: Value) -> Form {
    let page = api.open(THING);
    api.server.on(
        "GET /things/1",
        Api::thing(json!({"method": "PUT"}), data).header("etag", "\"v2\""),
    );
    api.runtime
        .block_on(api.client.fresh_form(&page, older.operation()))
        .unwrap()
}

/// Users have drafts like this on disk: add cases for a new format, and leave this one as it is.
#[test]
fn a_stored_draft_of_the_first_format_opens() {
    let draft = r#"{"class": "https://vocab.example/Thing", "keywords": {"@id": null}, "body": null, "edits": {
        "note": [], "tags": {"list": ["a"]}, "gone": ["kept"],
        "motto": [{"text": "Hund", "language": "de", "exact": false}],
        "meta": [{"text": "{\"k\": 1}", "language": null, "exact": true}],
        "size": {"edits": {"width": ["3"]}},
        "parts": [{"fields": {"note": ["edited"], "meta": ["2"]}, "stored": ""}, {"fields": {"note": ["new"]}}]}}"#;
    let api = api();
    let mut form =
        api.put(json!({"note": "n", "size": {"width": 1, "height": 2}, "parts": [{"note": "p", "meta": 2}]}));
    form.restore(&serde_json::from_str(draft).unwrap());
    let expected = json!({
        "note": null, "tags": ["a"], "gone": "kept", "motto": {"@value": "Hund", "@language": "de"}, "meta": {"k": 1},
        "size": {"width": 3, "height": 2},
        "parts": [{"note": "edited", "meta": 2}, {"@type": "Thing", "note": "new"}],
    });
    assert_eq!(api.data(&form), expected);
    assert_eq!(api.send(&form).json().get("@id"), None);
}

#[test]
fn a_draft_gives_the_same_request_again() {
    let api = api();
    let data =
        json!({"tags": ["a", 1.5], "parts": [{"note": "p", "meta": [7, "7"]}, {"note": "q"}]});
    let words = [
        "note=",
        "tags[2]=c",
        "motto[]=m",
        "parts[0].note=edited",
        "size.width=3",
    ];
    for open in [Api::put, Api::patch] {
        let form = filled(open(&api, data.clone()), &words);
        let mut restored = open(&api, data.clone());
        assert_eq!(restored.draft_key(), form.draft_key());
        restored.restore(&form.draft().unwrap());
        assert_eq!(api.send(&restored).json(), api.send(&form).json());
    }
    assert_ne!(
        api.put(json!({})).draft_key(),
        api.patch(json!({})).draft_key()
    );
}

#[test]
fn a_damaged_draft_changes_nothing() {
    let api = api();
    for draft in [
        json!(null),
        json!([1]),
        json!({"edits": 1, "class": 2}),
        json!({"edits": {"note": 5}}),
    ] {
        let mut form = api.put(json!({"note": "n"}));
        form.restore(&draft);
        assert_eq!(api.data(&form), json!({"note": "n"}), "{draft}");
    }
}

#[test]
fn a_password_is_sent_but_never_stored_or_shown() {
    for style in [BodyStyle::JsonLd, BodyStyle::Expanded] {
        let api = api().configured(Settings::default().body_style(Some(style)));
        for word in [
            "password=a://hunter2",
            "parts.password=hunter2",
            r#"meta:={"login": {"password": "hunter2"}}"#,
        ] {
            let mut form = filled(api.post(), &[word, "note=kept"]);
            let mut as_json = form.clone();
            as_json.set_body(&(form.body().unwrap() + "\n"));
            type_in(&mut form, "note", "kept");
            for form in [form, as_json] {
                let shown = format!("{} {} {form:?}", form.draft().unwrap(), api.preview(&form));
                assert!(
                    shown.contains("kept") && !shown.contains("hunter2"),
                    "{shown}"
                );
                // Expansion drops the keys that no context defines.
                assert!(api.send(&form).text().contains("hunter2") || word.starts_with("meta"));
            }
        }
    }
}

#[test]
fn edits_are_reapplied_onto_what_the_server_has_now() {
    let api = api();
    let older = api.put(json!({"note": "old", "motto": "old", "size": {"width": 1, "height": 1}}));
    let older = filled(older, &["note=mine", "size.width=5", "password=hunter2"]);
    let mut form = newer(
        &api,
        &older,
        json!({"note": "theirs", "motto": "theirs", "size": {"width": 1, "height": 9}}),
    );
    let changes = older.changes_in(&form);
    let changes: Vec<_> = changes
        .iter()
        .map(|each| (each.path(), each.before(), each.after(), each.collides()))
        .collect();
    let size = (
        "size",
        "{width: 1, height: 1}",
        "{width: 1, height: 9}",
        true,
    );
    assert_eq!(
        changes,
        [
            ("note", "old", "theirs", true),
            ("motto", "old", "theirs", false),
            size
        ]
    );
    form.reapply(&older);
    let size = json!({"width": 5, "height": 9});
    assert_eq!(
        api.data(&form),
        json!({"note": "mine", "motto": "theirs", "password": "hunter2", "size": size})
    );
    assert_eq!(api.send(&form).header("if-match"), Some("\"v2\""));
}

#[test]
fn of_edited_json_only_the_differences_are_reapplied() {
    let api = api();
    let mut older =
        api.put(json!({"note": "first", "motto": "old", "parts": {"password": "hunter2"}}));
    older.set_body(&older.body().unwrap().replace("first", "mine"));
    let mut form = newer(&api, &older, json!({"note": "theirs", "motto": "theirs"}));
    let changes = older.changes_in(&form);
    assert_eq!(
        changes
            .iter()
            .map(|change| change.collides())
            .collect::<Vec<_>>(),
        [true, false, false]
    );
    assert!(!format!("{changes:?}").contains("hunter2"));
    form.reapply(&older);
    assert_eq!(api.data(&form), json!({"note": "mine", "motto": "theirs"}));
}

fn with_lines(lines: Value) -> (Api, Value) {
    let id = with(property("number", ""), json!({"writable": false}));
    let classes = json!([
        class(
            "Thing",
            json!([property("lines", "ex:Line"), property("weights", "")])
        ),
        class("Line", json!([property("count", ""), id]))
    ]);
    (Api::with_classes(classes), json!({"lines": lines}))
}

/// What a draft of `form` sends once the server has `data`.
fn sent_from_draft(api: &Api, form: &Form, data: Value) -> Value {
    let mut restored = newer(api, form, data);
    restored.restore(&form.draft().unwrap());
    api.data(&restored)
}

#[test]
fn a_restored_row_stays_the_stored_item_that_it_was() {
    let line = |count: &str, code: &str| json!({"count": count, "code": code});
    let (api, stored) = with_lines(json!([line("1", "A"), line("1", "B"), line("2", "C")]));
    for (word, lines) in [
        ("lines[0]=", json!([line("1", "B"), line("2", "C")])),
        (
            "lines[0].count=2",
            json!([line("2", "A"), line("1", "B"), line("2", "C")]),
        ),
        (
            "lines[2].count=5",
            json!([line("1", "A"), line("1", "B"), line("5", "C")]),
        ),
    ] {
        let form = filled(api.put(stored.clone()), &[word]);
        assert_eq!(
            sent_from_draft(&api, &form, stored.clone())["lines"],
            lines,
            "{word}"
        );
    }

    let weight = |value: &str, unit: &str| json!({"@value": value, "@type": unit});
    let stored = json!({"weights": [weight("5", "kg"), weight("7", "lb")]});
    let mut form = api.put(stored.clone());
    type_in(&mut form, "weights[1]", "8");
    form.remove(&at(&form, "weights[0]"));
    assert_eq!(
        sent_from_draft(&api, &form, stored)["weights"],
        json!([weight("8", "lb")])
    );
}

#[test]
fn an_edit_follows_its_object_when_the_server_has_added_another() {
    let (ours, theirs) = (
        json!({"count": "1", "code": "A"}),
        json!({"count": "9", "code": "NEW"}),
    );
    let (api, stored) = with_lines(json!([ours]));
    let form = filled(api.put(stored), &["lines[0].count=5"]);
    let sent = sent_from_draft(&api, &form, json!({"lines": [theirs, ours]}));
    assert_eq!(sent["lines"], json!([theirs, {"count": "5", "code": "A"}]));
}

#[test]
fn a_draft_of_an_embedded_resource_holds_only_what_was_edited_in_it() {
    let api = Api::of(json!([link("owner")]));
    let owner = |town: &str| json!({"owner": {"@id": "/people/1", "name": "old", "town": town}});
    let form = filled(api.put(owner("old")), &["owner.name=mine"]);
    assert_eq!(
        sent_from_draft(&api, &form, owner("theirs"))["owner"],
        json!({"@id": "/people/1", "name": "mine", "town": "theirs"})
    );
}

#[test]
fn a_draft_of_edited_json_warns_of_any_newer_value() {
    let api = api();
    let mut form = api.put(json!({"note": "old"}));
    form.set_body(&form.body().unwrap().replace("old", "mine"));
    for (data, warnings) in [
        (json!({"note": "old"}), 0),
        (json!({"note": "old", "shelf": "theirs"}), 1),
    ] {
        let mut restored = newer(&api, &form, data);
        restored.restore(&form.draft().unwrap());
        assert_eq!(restored.overwrites().len(), warnings);
    }
}

#[test]
fn a_lost_value_is_put_back_into_its_own_row() {
    let (api, stored) =
        with_lines(json!([{"count": "1", "code": "A"}, {"count": "2", "code": "B"}]));
    let form = filled(api.put(stored), &["lines[0]="]);
    let mut repair = newer(&api, &form, json!({"lines": [{"count": "2"}]}));
    let answer = api
        .runtime
        .block_on(api.client.send(&form.request().unwrap()))
        .unwrap();
    repair.put_back(
        &form,
        &api.runtime
            .block_on(api.client.verify(&form, &answer))
            .unwrap(),
    );
    assert_eq!(
        api.data(&repair)["lines"],
        json!([{"count": "2", "code": "B"}])
    );
}

#[test]
fn a_row_is_known_by_its_place_where_its_origin_does_not_tell() {
    let secret = |token: &str| json!({"count": "1", "token": token});
    let (api, stored) = with_lines(json!([secret("A"), secret("B")]));
    let form = filled(api.put(stored.clone()), &["lines[0]="]);
    assert_eq!(
        sent_from_draft(&api, &form, stored)["lines"],
        json!([secret("B")])
    );

    let lines =
        |count: &str, revision: u8| json!([{"count": count, "revision": revision}, {"count": "2"}]);
    let form = filled(
        api.put(json!({"lines": lines("1", 1)})),
        &["lines[0].count=9"],
    );
    let mut restored = newer(&api, &form, json!({"lines": lines("1", 2)}));
    restored.restore(&form.draft().unwrap());
    assert_eq!(api.data(&restored)["lines"], lines("9", 2));
    assert_eq!(restored.overwrites().len(), 1);
}

#[test]
fn the_edit_of_a_deleted_row_does_not_land_on_its_neighbour() {
    let by_key = |id: u8, count: &str| json!({"id": id, "count": count, "code": "EUR"});
    let by_name = |name: &str, count: &str| json!({"sku": name, "count": count, "code": "EUR"});
    for (first, second, changed) in [
        (by_key(1, "1"), by_key(2, "2"), by_key(2, "3")),
        (by_name("a", "1"), by_name("b", "2"), by_name("b", "3")),
    ] {
        let api = Api::of(json!([property("lines", "")]));
        let form = filled(
            api.put(json!({"lines": [first, second]})),
            &["lines[0].count=9"],
        );
        let sent = sent_from_draft(&api, &form, json!({"lines": [changed]}));
        assert_eq!(
            sent["lines"],
            json!([with(first, json!({"count": "9"})), changed])
        );
    }
}

#[test]
fn the_only_row_keeps_what_no_field_shows_when_the_list_has_grown() {
    let line = |count: &str, code: &str| json!({"count": count, "code": code, "hidden": code});
    let (api, stored) = with_lines(json!([line("1", "A")]));
    let form = filled(api.put(stored), &["lines[0].count=9"]);
    let sent = sent_from_draft(
        &api,
        &form,
        json!({"lines": [line("5", "B"), line("2", "A")]}),
    );
    assert_eq!(sent["lines"], json!([line("5", "B"), line("9", "A")]));
}

#[test]
fn a_change_inside_an_edited_embedded_resource_is_told() {
    let api = Api::of(json!([link("owner")]));
    let owner =
        |id: u8, name: &str| json!({"owner": {"@id": format!("/people/{id}"), "nick": name}});
    let form = filled(api.put(owner(1, "Ann")), &["owner.nick=Anna"]);
    for (name, told) in [("Ann", 0), ("Annette", 1)] {
        let mut restored = newer(&api, &form, owner(1, name));
        assert_eq!(form.changes_in(&restored).len(), told);
        restored.restore(&form.draft().unwrap());
        let overwrites = restored.overwrites();
        assert_eq!(overwrites.len(), told);
        assert!(
            overwrites
                .iter()
                .all(|change| change.after().contains(name))
        );
    }
    // Once the server links to another, the edit is still of the first, and makes no third.
    assert_eq!(
        sent_from_draft(&api, &form, owner(2, "Bob"))["owner"],
        owner(1, "Anna")["owner"]
    );
}

#[test]
fn a_draft_warns_when_the_only_object_has_given_way_to_one_that_looks_the_same() {
    let line = |number| json!({"lines": {"count": "1", "number": number}});
    let (api, _) = with_lines(json!([]));
    let form = filled(api.put(line("A")), &["lines.count=5"]);
    for (number, warnings) in [("A", 0), ("B", 1)] {
        let mut restored = newer(&api, &form, line(number));
        restored.restore(&form.draft().unwrap());
        assert_eq!(restored.overwrites().len(), warnings, "{number}");
    }
}
