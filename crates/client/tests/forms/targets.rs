//! A write goes to the resource that was meant, or nowhere.

use hydra_ld_client::Form;
use serde_json::{Value, json};

use crate::{
    api::*,
    support::{EX, Reply},
};

fn delete_aimed_at(api: &Api, target: Value) -> Form {
    api.form_of(Reply::hydra(
        json!({"@id": THING, "operation": {"method": "DELETE", "schema:target": target}}),
    ))
}

#[test]
fn an_operation_goes_to_its_own_target_however_that_is_written() {
    let api = Api::of(json!([]));
    let entry_point =
        |template| json!({"@type": "schema:EntryPoint", "schema:urlTemplate": template});
    for (target, words) in [
        (entry_point("/things/1/tags/red"), &[][..]),
        (entry_point("/things/1/tags/{tag}"), &["tag=red"]),
        (
            json!({"@type": "IriTemplate", "template": "/things/1/tags/{tag}"}),
            &["tag=red"],
        ),
        (json!(api.server.url("/things/1/tags/{tag}")), &["tag=red"]),
    ] {
        let request = filled(delete_aimed_at(&api, target.clone()), words)
            .request()
            .unwrap();
        assert_eq!(request.url().path(), "/things/1/tags/red", "{target}");
    }
}

#[test]
fn a_target_that_gives_no_url_does_not_fall_back_on_the_resource() {
    let api = Api::of(json!([]));
    let form = delete_aimed_at(
        &api,
        json!({"@type": "schema:EntryPoint", "schema:name": "the cover"}),
    );
    assert!(!form.operation().retraction().unwrap().can_be_overridden());
}

#[test]
fn a_target_is_held_back_where_a_stated_base_gives_it_a_second_meaning() {
    let api = Api::of(json!([]));
    for (target, is_held_back) in [("cover", true), ("/things/1/cover", false)] {
        let form = api.form_of(Reply::hydra(json!({
            "@context": {"@base": api.server.url("/things/1/")},
            "@id": THING,
            "operation": {"method": "DELETE", "schema:target": {"schema:urlTemplate": target}},
        })));
        assert_eq!(
            form.operation().retraction().is_some(),
            is_held_back,
            "{target}"
        );
    }
}

#[test]
fn no_value_of_a_variable_leads_to_the_resource_above() {
    let api = Api::of(json!([]));
    for (template, word) in [
        ("/things/1{/tag}", "tag="),
        ("/things/1/tags/{.tag}", "tag="),
        ("/things/1/tags/{+tag}", "tag=#x"),
        ("/things/1/tags/{+tag}", "tag=?x"),
    ] {
        let form = filled(
            delete_aimed_at(&api, json!({"template": template, "@type": "IriTemplate"})),
            &[word],
        );
        assert!(
            form.unchecked_request()
                .unwrap_err()
                .to_string()
                .contains("path"),
            "{template} {word}"
        );
    }
    for (word, cause) in [
        ("tag=..", "another resource"),
        ("tag=.", "another resource"),
        ("tag=", "part of the path"),
    ] {
        let form = filled(
            delete_aimed_at(
                &api,
                json!({"template": "/things/1/tags/{tag}", "@type": "IriTemplate"}),
            ),
            &[word],
        );
        assert!(
            form.unchecked_request()
                .unwrap_err()
                .to_string()
                .contains(cause),
            "{word}"
        );
    }
}

#[test]
fn a_fragment_in_the_address_picks_its_node() {
    let api = Api::of(json!([]));
    let part = |name: &str, method| json!({"@id": format!("{THING}#{name}"), "name": name, "operation": {"method": method}});
    let serve = |method| {
        api.server.on(
            "GET /things/1",
            Reply::hydra(json!({"@context": {"@vocab": EX}, "@graph": [part("a", method), part("b", method)]})),
        )
    };
    serve("PUT");
    let body = api
        .send(&filled(api.form("/things/1#b"), &["name=new"]))
        .json();
    assert_eq!(
        (&body["@id"], &body["name"]),
        (&json!(api.server.url("/things/1#b")), &json!("new"))
    );
    assert_eq!(body["@included"][0]["name"], "a");
    serve("DELETE");
    assert_eq!(
        api.side_effects(&api.form("/things/1#a")),
        ["/things/1 would lose all that it holds, not only #a"]
    );
}

#[test]
fn one_item_cannot_be_patched_where_the_others_are_unknown() {
    let api = Api::of(json!([]));
    let template = json!({"@type": "IriTemplate", "template": "/things/{id}", "operation": {"method": "PATCH"}});
    let form = api.form_of(Reply::hydra(json!({"@id": THING, "ex:byId": template})));
    assert!(refusal(form, &["id=2", "tags[0]=red"]).contains("could not be read"));
}
