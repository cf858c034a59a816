//! The checks before and after a write, and the conditions on it.

use hydra_ld_client::{BodyStyle, DifferenceKind, Error, Network, Settings};
use serde_json::{Value, json};

use crate::{api::*, support::Reply};

fn api() -> Api {
    let hidden = with(property("code", ""), json!({"readable": false}));
    let stamp = with(property("stamp", ""), json!({"writable": false}));
    let properties = json!([
        property("a", ""),
        property("b", ""),
        property("day", "xsd:date"),
        property("size", "ex:Size"),
        hidden,
        stamp
    ]);
    Api::with_classes(json!([class("Thing", properties), size_class()]))
}

fn thing(data: Value) -> Reply {
    Api::thing(json!({"method": "PUT"}), data)
}

#[test]
fn a_body_that_would_lose_something_is_held_back_until_the_caller_agrees() {
    // Expansion drops a key that no context maps.
    let api = api().configured(Settings::default().body_style(Some(BodyStyle::Expanded)));
    let stored = json!({"@id": THING, "ex:a": "x", "shelf": "A7", "apiToken": "hunter2", "operation": {"method": "PUT", "expects": "ex:Thing"}});
    let form = filled(api.form_of(Reply::hydra(stored).documented()), &["a=y"]);
    assert_eq!(
        api.side_effects(&form),
        ["apiToken would lose a secret", "shelf would lose \"A7\""]
    );

    let refusal = api
        .runtime
        .block_on(api.client.send(&form.request().unwrap()));
    assert!(matches!(refusal, Err(Error::HeldBack { reason }) if reason.contains("shelf")));
    assert!(api.server.requests_to("PUT /things/1").is_empty());
    api.runtime
        .block_on(
            api.client
                .send(&form.request().unwrap().despite_side_effects()),
        )
        .unwrap();
    assert_eq!(api.server.requests_to("PUT /things/1").len(), 1);
}

#[test]
fn the_guard_notices_a_value_that_only_another_resource_states() {
    let api = api();
    let other = json!({"@id": "/other", "@reverse": {"b": {"@id": THING}}});
    let form = api.put(
        json!({"a": "x", "size": {"@id": "/sizes/1", "@type": "Size", "width": 1, "near": other}}),
    );
    assert_eq!(
        api.side_effects(&filled(form.clone(), &["a=y"])),
        ["b would lose /other"]
    );
    assert!(refusal(form, &["b=/new"]).contains("states it on another resource"));
}

#[test]
fn one_page_of_members_is_not_sent_for_all_of_them() {
    let api = Api::of(json!([property("a", ""), {"property": "hydra:member"}]));
    let page = json!({"a": "x", "member": ["/1", "/2"], "totalItems": 40});
    let lost = ["member would lose the members of its other pages"];
    assert_eq!(
        api.side_effects(&filled(api.put(page.clone()), &["a=y"])),
        lost
    );
    assert_eq!(
        api.side_effects(&filled(api.patch(page.clone()), &["member[2]=/3"])),
        lost
    );
    assert_eq!(
        api.side_effects(&filled(api.patch(page), &["a=y"])),
        [""; 0]
    );
}

#[test]
fn a_resource_that_no_processor_can_read_is_still_checked_and_sent() {
    let api = api();
    let form = api.put(json!({"@context": {"ex:a": {"@container": 5}}, "@language": 5, "ex:a": "x", "odd key": [[1]]}));
    assert_eq!(
        api.data(&filled(form, &["a=y"])),
        json!({"ex:a": "y", "odd key": [[1]]})
    );
}

#[test]
fn what_the_server_ignored_altered_or_lost_is_named() {
    let api = api();
    let stored = json!({"a": "old", "b": "old", "size": {"width": 1, "height": 2}, "shelf": "A7", "stamp": "s"});
    let form = filled(
        api.put(stored),
        &[
            "a=new",
            "b=new",
            "size.width=3",
            "day=2020-01-01",
            "code=1234",
        ],
    );
    let answer =
        json!({"a": "old", "b": "NEW", "size": {"width": "3"}, "day": "2020-01-01T00:00:00+02:00"});
    let expected = [
        "the server ignored a: it is still \"old\"",
        "b was sent as \"new\", and the server made it \"NEW\"",
        "size.height was not edited, and has lost 2",
        "shelf was not edited, and has lost \"A7\"",
    ];
    api.server.on("PUT /things/1", thing(answer.clone()));
    assert_eq!(api.differences(&form), expected);

    // An answer without the resource makes the client read it again.
    api.server.on("GET /things/1", thing(answer));
    // Only a GET can tell that a read-only value is gone.
    let expected = [&expected[..], &["stamp was not edited, and has lost \"s\""]].concat();
    for receipt in [Reply::empty(204), Reply::json(json!({"ok": true}))] {
        api.server.on("PUT /things/1", receipt);
        assert_eq!(api.differences(&form), expected);
    }
    api.server.on("PUT /things/1", Reply::empty(202));
    assert_eq!(api.differences(&form), [""; 0]);
}

#[test]
fn a_created_resource_is_compared_too_but_a_receipt_is_not() {
    let api = api();
    let form = filled(api.post(), &["a=kept", "b=dropped"]);
    api.server
        .on("POST /things", thing(json!({"a": "kept"})).status(201));
    assert_eq!(
        api.differences(&form),
        ["the server ignored b: it has no value"]
    );
    api.server.on(
        "POST /things",
        Reply::json(json!({"queued": true})).status(201),
    );
    assert_eq!(api.differences(&form), [""; 0]);
}

#[test]
fn lost_values_can_be_put_back_and_the_edits_stay() {
    let api = api();
    let stored = json!({"a": "old", "b": [{"@value": "Hund", "@language": "de"}, 1.5], "size": {"width": 1, "height": 2}, "shelf": {"row": 7}});
    let form = filled(api.put(stored.clone()), &["a=new", "size.width=3"]);
    let page = api.open(THING);
    api.server.on(
        "GET /things/1",
        thing(json!({"a": "new", "size": {"width": 3}})),
    );
    let answer = api
        .runtime
        .block_on(api.client.send(&form.request().unwrap()))
        .unwrap();
    let lost = api
        .runtime
        .block_on(api.client.verify(&form, &answer))
        .unwrap();
    assert!(
        lost.len() == 3
            && lost
                .iter()
                .all(|difference| difference.kind() == DifferenceKind::Lost)
    );

    let mut repair = api
        .runtime
        .block_on(api.client.fresh_form(&page, form.operation()))
        .unwrap();
    repair.put_back(&form, &lost);
    assert_eq!(
        api.data(&repair),
        with(
            stored,
            json!({"a": "new", "size": {"width": 3, "height": 2}})
        )
    );
}

#[test]
fn any_operation_that_asks_for_if_match_gets_it_unless_the_user_gave_one() {
    let api = api();
    api.server.on("DELETE /things/1", Reply::empty(204));
    let open = |api: &Api, operation| {
        api.form_of(Api::thing(operation, json!({})).header("etag", "\"1\""))
    };
    let asking = json!({"method": "DELETE", "expects": "owl:Nothing", "expectsHeader": "If-Match"});
    assert_eq!(
        api.send(&open(&api, asking)).header("if-match"),
        Some("\"1\"")
    );
    let api =
        api.configured(Settings::default().network(Network::default().header("If-Match", "\"0\"")));
    let form = open(&api, json!({"method": "PUT"}));
    assert!(!api.preview(&form).contains("\"1\""));
    assert_eq!(api.send(&form).header("if-match"), Some("\"0\""));
}
