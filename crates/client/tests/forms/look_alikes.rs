//! Keys and values that look like something else, and must not be written as that.

use serde_json::json;

use crate::{
    api::*,
    undescribed::{self, patch, put, thing},
};

#[test]
fn data_under_the_words_of_controls_goes_back() {
    let api = undescribed::api();
    let data = json!({
        "name": "new",
        "operation": {"method": "POST", "url": "https://hooks.example/1"},
        "search": {"template": "Dear {name}", "saved": true},
    });
    let stored = thing(json!({}), with(data.clone(), json!({"name": "old"})));
    assert_eq!(api.data(&filled(put(&api, &stored), &["name=new"])), data);

    let stored = thing(
        json!({}),
        json!({"operation": {"method": "PUT", "title": "Save"}}),
    );
    assert_eq!(api.data(&put(&api, &stored)), json!({"name": "old"}));
}

#[test]
fn the_namesake_of_a_read_only_property_goes_back() {
    let code = json!({"property": "schema:code", "writable": false});
    let api = Api::of(json!([property("a", ""), code]));
    let form = api.put(json!({"code": "mine", "schema:code": "the server's"}));
    assert_eq!(api.data(&form), json!({"code": "mine"}));
}

#[test]
fn a_word_goes_through_a_key_that_has_dots() {
    let api = undescribed::api();
    for key in ["og.image".to_owned(), ex("size")] {
        let stored = thing(json!({}), json!({&key: {"width": 1}}));
        let form = filled(put(&api, &stored), &[&format!("{key}.width=2")]);
        assert_eq!(api.data(&form), json!({"name": "old", key: {"width": 2}}));
    }
}

#[test]
fn the_first_item_does_not_stand_for_all_where_the_server_holds_more_than_it_allows() {
    let single = with(property("a", ""), json!({"schema:multipleValues": false}));
    let api = Api::of(json!([single]));
    let form = filled(api.put(json!({"a": ["p", "q"]})), &["a[0]=x"]);
    let sent = api.send_request(&form.unchecked_request().unwrap());
    assert_eq!(sent.json()["a"], json!(["x", "q"]));
}

#[test]
fn a_code_does_not_lose_its_zero_where_a_number_was_only_guessed() {
    let api = undescribed::api();
    let stored = thing(json!({}), json!({"zip": 12345}));
    assert!(refusal(put(&api, &stored), &["zip=01234"]).contains("leading zero"));
    assert_eq!(api.data(&filled(put(&api, &stored), &["zip=0"]))["zip"], 0);
}

#[test]
fn an_untouched_date_keeps_its_time_of_day() {
    let api = Api::of(json!([property("day", "xsd:date")]));
    for (stored, sent) in [
        ("Wed, 19 Apr 2023 10:30:00 GMT", "2023-04-19T10:30:00Z"),
        ("Wed, 19 Apr 2023 00:00:00 GMT", "2023-04-19"),
    ] {
        assert_eq!(api.data(&api.put(json!({"day": stored})))["day"], sent);
    }
}

#[test]
fn a_new_key_of_a_patch_means_what_the_documentation_says() {
    const RANK: &str = "https://jobs.example/rank";
    let api = Api::of(json!([property("a", ""), {"property": RANK}, property("rank", "")]));
    let words = [format!("{RANK}=first"), format!("{}=second", ex("rank"))];
    let words = [words[0].as_str(), words[1].as_str()];
    let stored = || Api::thing(json!({"method": "PATCH"}), json!({"a": "x"}));

    let meaning = api.meaning(&filled(api.form_of(stored()), &words));
    assert_eq!(
        [&meaning[RANK], &meaning[ex("rank")]],
        [
            &json!([{"@value": "first"}]),
            &json!([{"@value": "second"}])
        ]
    );

    let steps = stored().header("accept-patch", "application/json-patch+json");
    assert_eq!(
        api.send(&filled(api.form_of(steps), &words[..1])).json(),
        json!([{"op": "add", "path": "/https:~1~1jobs.example~1rank", "value": "first"}])
    );
}

#[test]
fn a_patch_keeps_the_short_key_where_the_context_is_wrong_about_the_others_too() {
    let api = Api::of(json!([{"property": "schema:name"}, {"property": "schema:isbn"}]));
    let form = filled(api.patch(json!({"name": "x"})), &["isbn=1"]);
    assert_eq!(api.send(&form).json(), json!({"isbn": "1"}));
}

#[test]
fn a_merge_patch_that_was_written_as_json_means_the_same_as_fields() {
    let api = undescribed::api();
    for term in [json!({"@type": "@json"}), json!({"@container": "@index"})] {
        let stored = thing(
            json!({"map": term}),
            json!({"map": {"a": 1, "b": 2, "c": 3}}),
        );
        let mut form = patch(&api, "application/merge-patch+json", &stored);
        form.set_body(r#"{"map": {"a": 5, "c": null}}"#);
        form.adopt_body().unwrap();
        assert_eq!(api.data(&form), json!({"map": {"a": 5, "b": 2, "c": null}}));
    }
}
