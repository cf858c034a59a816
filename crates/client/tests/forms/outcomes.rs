//! The check after a write, on differences that are easily missed or imagined.

use hydra_ld_client::Form;
use serde_json::{Value, json};

use crate::{
    api::*,
    support::Reply,
    undescribed::{api, put, thing},
};

/// What is reported when the resource is `after` once the form was sent.
fn reported(api: &Api, form: &Form, after: Value) -> Vec<String> {
    api.server.on("GET /things/1", Reply::json_ld(after));
    api.differences(form)
}

#[test]
fn small_unfaithfulness_of_a_server_is_reported() {
    let api = api();
    let terms = json!({"steps": {"@container": "@list"}, "plain": null});
    let english = json!({"@value": "Hund", "@language": "en"});
    for (before, words, after, path) in [
        (
            json!({"steps": ["a", "b"]}),
            &["steps=b", "steps=a"][..],
            json!({}),
            "ignored steps",
        ),
        (
            json!({"steps": ["a", "b"]}),
            &[],
            json!({"steps": ["b", "a"]}),
            "steps was not edited",
        ),
        (
            json!({"plain": [1, 1, 2]}),
            &[],
            json!({"plain": [1, 2]}),
            "plain was not edited",
        ),
        (
            json!({"version": "1.1"}),
            &["version=1.10"],
            json!({}),
            "ignored version",
        ),
        (
            json!({"code": "007"}),
            &[],
            json!({"code": 7}),
            "code was not edited",
        ),
        (
            json!({"born": "1990-01-01T00:00:00Z"}),
            &[],
            json!({"born": "2020-01-01T00:00:00Z"}),
            "born was not edited",
        ),
        (
            json!({"at": "2020-01-01T10:00:00+05:00"}),
            &[],
            json!({"at": "2020-01-01T10:00:00"}),
            "at was not edited",
        ),
        (
            json!({"at": "2020-01-01T10:00:00.5Z"}),
            &[],
            json!({"at": "2020-01-01T10:00:00Z"}),
            "at was not edited",
        ),
        (
            json!({"rate": "0.12345678901234567890123"}),
            &[],
            json!({"rate": "0.12345678901234568"}),
            "rate was not edited",
        ),
        (
            json!({"mass": {"@value": "5", "@type": "Kilogram"}}),
            &[],
            json!({"mass": "5"}),
            "from \"5\" (Kilogram) to \"5\"",
        ),
        (
            json!({"label": english}),
            &["label=Hund@de"],
            json!({}),
            "ignored label",
        ),
        (
            json!({"@type": ["A", "B"]}),
            &[],
            json!({"@type": "A"}),
            "@type was not edited",
        ),
        (
            json!({"rows": [{"a": 1}, {"a": 1, "b": 2}]}),
            &["rows[1].b="],
            json!({}),
            "ignored rows[1].b",
        ),
        (
            json!({"size": {"a": 1}}),
            &["size:={}"],
            json!({}),
            "ignored size",
        ),
    ] {
        let stored = thing(terms.clone(), before);
        let found = reported(
            &api,
            &filled(put(&api, &stored), words),
            with(stored.clone(), after),
        );
        assert!(
            matches!(&found[..], [only] if only.contains(path)),
            "{path}: {found:?}"
        );
    }
}

#[test]
fn a_faithful_server_is_not_accused() {
    let api = api();
    let shared = |size| json!({"a": {"@id": "_:x", "size": size, "own": {"@id": "_:x"}}, "b": {"@id": "_:x"}});
    for (before, word, after) in [
        (shared(1), "b.size=2", shared(2)),
        (
            json!({"steps": ["x"]}),
            r#"steps:={"@list": ["a", "b"]}"#,
            json!({"steps": {"@list": ["a", "b"]}}),
        ),
        (
            json!({"updatedAt": "2020-01-01T00:00:00Z"}),
            "name=new",
            json!({"name": "new", "updatedAt": "2021-01-01T00:00:00Z"}),
        ),
    ] {
        let form = filled(put(&api, &thing(json!({}), before)), &[word]);
        assert_eq!(
            reported(&api, &form, thing(json!({}), after)),
            [""; 0],
            "{word}"
        );
    }
}

#[test]
fn a_faithful_server_is_not_accused_of_what_stands_inside_written_json() {
    let api = api();
    let terms = json!({"names": {"@container": "@language"}, "raw": {"@type": "@json"}, "id": "@id", "type": "@type"});
    for inner in [
        json!({"grid": [[1], [2]]}),
        json!({"names": {"de": "Hund"}}),
        json!({"raw": [1, 2]}),
        json!({"id": "/parts/1", "type": "Part", "count": 1}),
    ] {
        let before = thing(terms.clone(), json!({"part": {"count": 0}}));
        let form = filled(put(&api, &before), &[&format!("part:={inner}")]);
        let after = thing(terms.clone(), json!({"part": inner}));
        assert_eq!(reported(&api, &form, after), [""; 0], "{inner}");
    }
}

#[test]
fn the_entries_of_a_map_are_not_quoted_since_one_may_be_a_secret() {
    let api = api();
    let stored = thing(
        json!({"settings": {"@container": "@index"}}),
        json!({"settings": {"password": "hunter2"}}),
    );
    let form = filled(put(&api, &stored), &["settings.password=new"]);
    assert_eq!(
        reported(&api, &form, stored),
        ["the server ignored settings: it is still an entry"]
    );
}

#[test]
fn an_answer_that_has_not_changed_at_all_must_be_just_what_was_sent() {
    let api = api();
    for (before, words, is_ignored) in [
        (json!({"o": {"a": 1, "b": 2}}), &[r#"o:={"a":1}"#][..], true),
        (
            json!({"o": {"t": ["x", "y"]}}),
            &[r#"o:={"t":["x"]}"#],
            true,
        ),
        (json!({"o": {"@id": "/p/1"}}), &[r#"o:={"n":"new"}"#], true),
        (json!({"o": [1, 2]}), &["o[1]=1"], true),
        (json!({"o": [1, 2]}), &["o[0]=2", "o[1]=1"], true),
        (
            json!({"o": "2020-01-01T10:00:00"}),
            &["o=2020-01-01T10:00:00+05:00"],
            true,
        ),
        (json!({"o": "a "}), &["o=a"], true),
        (json!({"o": ["1.1", "2"]}), &["o[0]=1.10"], true),
        (json!({"o": 5.5}), &["o=5.50"], false),
        (
            json!({"o": "2020-01-01T10:00:00Z"}),
            &["o=2020-01-01T15:00:00+05:00"],
            false,
        ),
        (
            json!({"o": {"a": 1, "b": [2]}}),
            &[r#"o:={"b":[2],"a":1}"#],
            false,
        ),
    ] {
        let before = thing(json!({}), before);
        let form = filled(put(&api, &before), words);
        let found = reported(&api, &form, before);
        assert_eq!(found.len(), usize::from(is_ignored), "{words:?}: {found:?}");
        assert!(
            found.iter().all(|line| line.contains("ignored o")),
            "{found:?}"
        );
    }
}
