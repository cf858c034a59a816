//! An update is an edit of the source that the server sent.

use hydra_ld_client::{BodyStyle, Settings};
use serde_json::{Value, json};

use crate::{
    api::*,
    support::{EX, Reply},
};

fn api() -> Api {
    let properties = json!([
        property("a", ""),
        property("b", ""),
        property("price", "xsd:decimal"),
        link("owner"),
        property("size", "ex:Size")
    ]);
    Api::with_classes(json!([class("Thing", properties), size_class()]))
}

fn api_platform() -> Api {
    let owner =
        json!({"property": {"@id": "ex:owner", "range": "ex:Size", "owl:maxCardinality": 1}});
    let marks = ["Entrypoint", "ConstraintViolation"]
        .map(|name| json!({"@id": format!("/docs#{name}"), "title": name}));
    Api::with_classes(json!([
        class(
            "Thing",
            json!([property("a", ""), property("b", ""), owner])
        ),
        size_class(),
        marks[0],
        marks[1]
    ]))
}

#[test]
fn an_edited_value_takes_the_shape_of_the_one_it_replaces() {
    let api = api();
    let typed = |text| json!({"@value": text, "@type": "xsd:gYear"});
    for (stored, word, sent) in [
        (
            json!({"price": "19.90"}),
            "price=20,10",
            json!({"price": "20.10"}),
        ),
        (
            json!({"a": typed("2020")}),
            "a=2021",
            json!({"a": typed("2021")}),
        ),
        (json!({"a": ["only"]}), "a=new", json!({"a": ["new"]})),
        (
            json!({"a": {"@set": ["x"]}}),
            "a[1]=y",
            json!({"a": {"@set": ["x", "y"]}}),
        ),
        (
            json!({"a": [{"@list": ["x"]}]}),
            "a[1]=y",
            json!({"a": [{"@list": ["x", "y"]}]}),
        ),
        (
            json!({"owner": {"@id": "/p/1"}}),
            "owner=/p/2",
            json!({"owner": {"@id": "/p/2"}}),
        ),
        (json!({"ex:a": "old"}), "a=new", json!({"ex:a": "new"})),
        (
            json!({"@context": {"a": {"@type": "@vocab"}, "ON": "urn:on", "OFF": "urn:off"}, "a": "ON"}),
            "a=OFF",
            json!({"a": "OFF"}),
        ),
    ] {
        for open in [Api::put, Api::patch] {
            assert_eq!(
                api.data(&filled(open(&api, stored.clone()), &[word])),
                sent,
                "{stored}"
            );
        }
    }
}

#[test]
fn what_was_not_edited_goes_back_in_its_order_and_spelling() {
    let api = api();
    let context = json!({"b": {"@container": "@language"}, "parts": {"@container": "@index"}});
    let data = json!({"owner": "Ann Lee", "b": {}, "parts": {"one": {"@type": "Part"}}, "size": {"@id": "/.well-known/genid/1"}, "a": "x"});
    let form = filled(
        api.put(with(json!({"@context": context}), data.clone())),
        &["a=y"],
    );
    assert_eq!(
        api.data(&form).to_string(),
        with(data, json!({"a": "y"})).to_string()
    );
    assert_eq!(
        form.cautions(),
        ["No field has parts. That goes back as it came, but the server may not keep it."]
    );
}

#[test]
fn a_remote_context_is_written_out_with_the_terms_in_use() {
    let api = api();
    let terms = json!({"@base": "http://elsewhere.example/", "v": EX, "a": "v:a", "Thing": "v:Thing", "unused": "v:unused"});
    api.server
        .on("GET /context", Reply::json_ld(json!({"@context": terms})));
    let operation = json!({"http://www.w3.org/ns/hydra/core#method": "PUT"});
    let thing = json!({"@context": "/context", "@id": THING, "@type": "Thing", "a": "x", "http://www.w3.org/ns/hydra/core#operation": operation});
    let sent = api
        .send(&filled(api.form_of(Reply::json_ld(thing)), &["a=y"]))
        .json();
    assert_eq!(
        sent,
        json!({"@context": {"v": EX, "a": "v:a", "Thing": "v:Thing"}, "@id": api.server.url(THING), "@type": "Thing", "a": "y"})
    );
}

#[test]
fn a_patch_sends_a_free_form_map_whole() {
    let stored =
        json!({"a": {"season": "spring", "owner": "ann", "gone": 1, "unset": null}, "b": []});
    let words = ["a.owner=bob", "a.gone=", "b.width:=130"];
    let api = api();
    let merged =
        json!({"a": {"season": "spring", "owner": "bob", "gone": null}, "b": {"width": 130}});
    assert_eq!(api.data(&filled(api.patch(stored.clone()), &words)), merged);
    let api = api_platform();
    let replaced = json!({"season": "spring", "owner": "bob", "unset": null});
    assert_eq!(api.data(&filled(api.patch(stored), &words))["a"], replaced);
}

#[test]
fn one_key_of_a_json_value_can_be_set() {
    let api = api();
    let stored = json!({"@context": {"a": {"@type": "@json"}}, "a": {"n": 1, "list": [[1], {"k": "v"}], "gone": true}});
    let form = filled(
        api.put(stored),
        &["a.n=2", "a.list[1].k=w", "a.list[]:=null", "a.gone="],
    );
    assert_eq!(
        api.data(&form),
        json!({"a": {"n": 2, "list": [[1], {"k": "w"}, null]}})
    );
}

#[test]
fn a_resource_embedded_under_a_link_can_be_edited_and_drafted() {
    let api = api_platform();
    let open = || {
        api.patch(json!({"owner": {"@id": "/sizes/4", "@type": "Size", "width": 1, "height": 2}}))
    };
    let mut form = open();
    assert!(
        form.row(&at(&form, "owner")).unwrap().is_embedded()
            && form.open_embedded(&at(&form, "owner"))
    );
    type_in(&mut form, "owner.width", "3");
    let mut restored = open();
    restored.restore(&form.draft().unwrap());
    for form in [form, restored, filled(open(), &["owner.width=3"])] {
        assert_eq!(
            api.data(&form),
            json!({"owner": {"@id": "/sizes/4", "width": 3}})
        );
    }
}

#[test]
fn api_platform_gets_back_no_identifier_that_it_made_up() {
    let api = api_platform();
    let form = api.put(json!({"id": 1, "a": {"@id": "/.well-known/genid/9f", "width": 1}}));
    assert_eq!(api.data(&form), json!({"a": {"width": 1}}));
}

#[test]
fn a_key_is_never_taken_for_another_property_of_the_same_name() {
    let api = Api::of(json!([{"property": "urn:other:a"}, property("a", "")]));
    let form = filled(api.put(json!({"a": "stored"})), &["urn:other:a=new"]);
    let meaning = api.meaning(&form);
    assert_eq!(
        [&meaning[ex("a")], &meaning["urn:other:a"]],
        [&json!([{"@value": "stored"}]), &json!([{"@value": "new"}])]
    );
}

#[test]
fn data_that_looks_like_a_control_goes_back() {
    let api = Api::with_classes(json!([]));
    let data = json!({"first": "Ann", "last": "Lee", "hook": {"method": "POST", "ex:url": "x"}, "ex:a": 1});
    assert_eq!(api.data(&api.put(data.clone())), data);
}

#[test]
fn a_long_chain_of_blank_nodes_is_sent_whole() {
    let api = api();
    let cell =
        |n: usize| json!({"@id": format!("_:{n}"), "b": n, "a": {"@id": format!("_:{}", n + 1)}});
    let form =
        api.put(json!({"a": {"@id": "_:0"}, "@included": (0..300).map(cell).collect::<Value>()}));
    assert_eq!(
        api.send(&filled(form, &["b=1"]))
            .text()
            .matches("\"b\"")
            .count(),
        301
    );
}

fn book_with_a_chapter(api: &Api, method: &str) -> hydra_ld_client::Form {
    let chapter = json!({"@id": "/things/1#one", "@type": "Thing", "a": "Chapter", "b": 12, "operation": {"method": method, "expects": "ex:Thing"}});
    api.server.resource(
        THING,
        json!({"@context": {"@vocab": EX}, "@id": THING, "a": "Book", "part": chapter}),
    );
    api.form(THING)
}

#[test]
fn an_update_of_a_fragment_starts_from_it_and_keeps_the_rest_of_its_document() {
    let api = api();
    let sent = api
        .send(&filled(book_with_a_chapter(&api, "PUT"), &["b=13"]))
        .json();
    assert_eq!(
        [&sent["@id"], &sent["a"], &sent["b"]],
        [
            &json!(api.server.url("/things/1#one")),
            &json!("Chapter"),
            &json!(13)
        ]
    );
    assert_eq!(sent["@included"][0]["a"], "Book");
    assert_eq!(
        api.data(&filled(book_with_a_chapter(&api, "PATCH"), &["b=13"])),
        json!({"part": {"@id": "/things/1#one", "b": 13}})
    );
}

#[test]
fn a_replaced_document_keeps_the_classes_that_it_defines_but_not_those_of_its_controls() {
    let api = api();
    let input = json!({"@id": "#Input", "@type": "Class", "supportedProperty": property("a", "")});
    let thing =
        json!({"@id": THING, "ex:a": "old", "operation": {"method": "PUT", "expects": input}});
    let defined = json!({"@id": "#Lamp", "@type": "Class", "rdfs:label": "Lamp"});
    api.server
        .resource(THING, json!({"@graph": [thing, defined]}));
    let form = filled(api.form(THING), &["a=new"]);
    assert!(api.side_effects(&form).is_empty());
    let included = api.send(&form).json()["@included"].take();
    assert_eq!(included.as_array().unwrap().len(), 1, "{included}");
    assert_eq!(included[0]["rdfs:label"], "Lamp");
}

#[test]
fn a_request_that_would_take_a_whole_document_for_its_fragment_is_stopped() {
    let api = api();
    let whole = ["/things/1 would lose all that it holds, not only #one"];
    assert_eq!(
        api.side_effects(&book_with_a_chapter(&api, "DELETE")),
        whole
    );
    let api = api.configured(Settings::default().body_style(Some(BodyStyle::Plain)));
    assert_eq!(
        api.side_effects(&book_with_a_chapter(&api, "PUT"))[..1],
        whole
    );
}

#[test]
fn an_update_does_not_start_from_what_is_not_the_resource() {
    let api = api();
    let stub = json!({"@id": THING, "ex:a": "listed", "operation": {"method": "PUT", "expects": "ex:Thing"}});
    api.server
        .resource("/", json!({"@id": "/", "ex:featured": stub}));
    for (reply, cause) in [
        (
            Reply::hydra(json!({"@id": "/other", "ex:a": "x"})),
            "another resource",
        ),
        (Reply::json(json!({"state": "building"})).status(202), "202"),
    ] {
        api.server.on("GET /things/1", reply);
        let page = api.open("/");
        let error = api
            .runtime
            .block_on(api.client.form(&page, &page.operations()[0]))
            .unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    api.server.on("GET /things/1", Reply::empty(405));
    let form = api.form("/");
    assert_eq!(api.data(&form), json!({"ex:a": "listed"}));
    assert!(form.cautions()[0].contains("could not be read"));
}

#[test]
fn api_platform_gets_back_a_map_that_happens_to_have_an_id() {
    let api = api_platform();
    let stored = json!({"a": {"colour": "red", "origin": {"@id": "/x", "batch": 7}}});
    let sent = api.data(&filled(api.patch(stored), &["a.colour=blue"]));
    assert_eq!(
        sent,
        json!({"a": {"colour": "blue", "origin": {"@id": "/x", "batch": 7}}})
    );
}

#[test]
fn a_day_in_place_of_a_moment_is_typed_as_a_day() {
    let api = Api::of(
        json!([{"property": {"@id": "ex:due", "schema:rangeIncludes": [{"@id": "schema:Date"}, {"@id": "schema:DateTime"}]}}]),
    );
    let stored = json!({"due": {"@value": "2020-01-01T10:00:00Z", "@type": "xsd:dateTime"}});
    let sent = api.data(&filled(api.put(stored), &["due=2021-02-03"]));
    assert_eq!(
        sent["due"],
        json!({"@value": "2021-02-03", "@type": "http://www.w3.org/2001/XMLSchema#date"})
    );
}

#[test]
fn a_patch_that_relinks_says_nothing_of_the_fields_of_either_resource() {
    let api = api();
    let form = api.patch(json!({"a": {"@id": "/people/1", "name": "Ann"}}));
    let form = filled(form, &["a=/people/2"]);
    assert!(api.side_effects(&form).is_empty());
    let sent = api.send(&form).json();
    assert_eq!(sent["a"], "/people/2");
    let added = sent["@context"].as_array().unwrap().last().unwrap();
    assert_eq!(added["a"]["@type"], "@id", "the text must stay a link");
}

#[test]
fn a_value_that_is_kept_of_several_keeps_its_own_datatype() {
    let api = api();
    let amount = |value, unit| json!({"@value": value, "@type": ex(unit)});
    let form = api.put(json!({"a": [amount("1", "kg"), amount("2", "lb")]}));
    assert_eq!(
        api.data(&filled(form, &["a=2"]))["a"],
        json!([amount("2", "lb")])
    );
}
