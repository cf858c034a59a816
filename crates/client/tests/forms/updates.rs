//! Forms that start from a resource, and lose nothing of it.

use serde_json::{Value, json};

use crate::{api::*, support::Reply};

fn api() -> Api {
    let properties = json!([
        property("a", ""),
        property("day", "xsd:dateTime"),
        link("owner"),
        property("size", "ex:Size")
    ]);
    Api::with_classes(json!([
        class("Thing", properties),
        size_class(),
        class("Weight", json!([property("grams", "")]))
    ]))
}

#[test]
fn untouched_values_go_back_as_they_came() {
    let api = api();
    for text in [
        "1.50",
        "12345678901234567890123",
        r#""""#,
        r#"" 007 ""#,
        "null",
        "[]",
        r#"["only"]"#,
        r#"[3,"2",false]"#,
        "[[1,2],[3,null]]",
        r#"{"@list":[2,1]}"#,
        r#"[{"@value":"b","@language":"de"},"a"]"#,
        r#"{"@value":"2020","@type":"http://www.w3.org/2001/XMLSchema#gYear"}"#,
        r#"{"z":1.0,"y":{"x":[]}}"#,
    ] {
        let form = api.put(json!({"a": serde_json::from_str::<Value>(text).unwrap()}));
        assert!(!form.is_changed());
        assert_eq!(api.data(&form)["a"].to_string(), text);
    }
}

#[test]
fn untouched_values_keep_their_meaning() {
    let api = api();
    for data in [
        json!({"a": [{"@value": "2020", "@type": "xsd:gYear"}, "plain"]}),
        json!({"a": {"@value": {"k": 1}, "@type": "@json"}}),
        json!({"@context": {"a": {"@type": "@json"}}, "a": {"k": [1]}}),
        json!({"@context": {"@language": "de"}, "a": "Hund"}),
        json!({"@context": {"a": {"@container": "@language"}}, "a": {"de": "Hund", "en": ["dog", "hound"]}}),
        json!({"@context": {"a": {"@container": "@list"}}, "a": [2, 1]}),
        json!({"@context": {"a": {"@type": "@vocab"}}, "a": "Left"}),
        json!({"a": ["text", {"@id": "/other"}]}),
    ] {
        let form = api.put(data.clone());
        assert_eq!(
            api.meaning(&form)[ex("a")],
            api.open(THING).expanded().unwrap()[0][ex("a")],
            "{data}"
        );
    }
}

#[test]
fn dates_go_as_iso_8601_and_embedded_relations_as_their_iri() {
    let api = api();
    let form = api.put(
        json!({"day": "Wed, 01 Jan 2020 12:00:00 GMT", "owner": {"@id": "/people/1", "a": "Ada"}}),
    );
    assert_eq!(
        api.data(&form),
        json!({"day": "2020-01-01T12:00:00Z", "owner": "/people/1"})
    );
}

#[test]
fn an_embedded_resource_goes_whole_once_it_is_edited() {
    let api = api();
    let form =
        api.put(json!({"size": {"@id": "/sizes/1", "@type": "Size", "width": 1, "height": 2}}));
    assert_eq!(
        api.meaning(&form)[ex("size")],
        json!([{"@id": api.server.url("/sizes/1")}])
    );
    let sent = api.data(&filled(form, &["size.width=3"]));
    assert_eq!(
        sent["size"],
        json!({"@id": "/sizes/1", "@type": "Size", "width": 3, "height": 2})
    );
}

#[test]
fn objects_that_live_only_in_the_resource_are_carried() {
    let api = api();
    let data = json!({
        "a": {"@id": "/things/1#part", "x": 1},
        "owner": {"nick": "Anon"},
        "size": {"@type": "Weight", "grams": 5},
    });
    let form = api.put(data.clone());
    assert_eq!((api.data(&form), form.uncarried()), (data, vec![]));
}

#[test]
fn deep_and_long_data_is_carried() {
    let api = api();
    let deep = (0..40).fold(json!(1), |inner, _| json!({"a": inner}));
    let long = json!({"a": (0..2500).map(|n| json!({"n": n})).collect::<Value>()});
    for data in [deep, long] {
        assert!(api.data(&api.put(data.clone())) == data);
    }
}

#[test]
fn a_resource_keeps_its_types() {
    let api = Api::with_classes(json!([
        class("Thing", json!([property("a", "")])),
        {"@id": "ex:Special", "subClassOf": "ex:Thing"},
    ]));
    let types = json!([ex("Special"), "https://other.example/Special"]);
    assert_eq!(
        api.meaning(&api.put(json!({"@type": types})))["@type"],
        types
    );
}

#[test]
fn what_points_at_the_resource_is_not_its_data() {
    let api = api();
    assert_eq!(
        api.data(&api.put(json!({"@reverse": {"owner": {"@id": "/things/2"}}}))),
        json!({})
    );
}

#[test]
fn data_without_a_field_is_named_unless_it_is_read_only() {
    let properties = json!([
        property("size", "ex:Size"),
        with(property("stamp", ""), json!({"writable": false}))
    ]);
    let api = Api::with_classes(json!([class("Thing", properties), size_class()]));
    let data = json!({"id": 1, "stamp": "s", "shelf": "A7", "size": {"width": 1, "depth": 2}});
    assert_eq!(api.put(data.clone()).uncarried(), ["shelf", "size.depth"]);
    assert!(api.patch(data).uncarried().is_empty());
}

#[test]
fn only_a_strong_etag_is_a_condition() {
    let api = api();
    let tagged =
        |etag| api.form_of(Api::thing(json!({"method": "PUT"}), json!({})).header("etag", etag));
    assert_eq!(
        api.send(&tagged("\"v1\"")).header("if-match"),
        Some("\"v1\"")
    );
    assert_eq!(api.send(&tagged("W/\"v1\"")).header("if-match"), None);
    assert!(
        !api.client
            .preview(&tagged("\"v1\"").request().unwrap().unconditional())
            .contains("If-Match")
    );
}

#[test]
fn the_type_of_an_action_says_whether_it_starts_from_the_resource() {
    let api = api();
    let starts = |method, class| {
        api.form_of(Api::thing(
            json!({"method": method, "@type": class}),
            json!({}),
        ))
        .is_update()
    };
    assert!(starts("POST", "schema:UpdateAction") && starts("POST", "schema:ReplaceAction"));
    assert!(
        !starts("PUT", "schema:AddAction")
            && !starts("PUT", "schema:CreateAction")
            && !starts("POST", "Operation")
    );
}

#[test]
fn a_linked_target_is_read_in_full_before_it_is_replaced() {
    let api = api();
    let stub = json!({"@id": THING, "ex:a": "stale", "operation": {"method": "PUT", "expects": "ex:Thing"}});
    api.server
        .resource("/", json!({"@id": "/", "ex:featured": stub}));
    api.server.on(
        "GET /things/1",
        Api::thing(
            json!({"method": "PUT"}),
            json!({"a": "fresh", "day": "2020-01-01"}),
        ),
    );
    assert_eq!(
        api.data(&api.form("/")),
        json!({"a": "fresh", "day": "2020-01-01"})
    );

    api.server.on("GET /things/1", Reply::empty(500));
    let page = api.open("/");
    let error = api
        .runtime
        .block_on(api.client.form(&page, &page.operations()[0]))
        .unwrap_err();
    assert!(
        error
            .to_string()
            .contains("must start from its present values")
    );
}

#[test]
fn api_platform_relations_are_iris_and_lists_unless_marked() {
    let properties = json!([
        {"property": {"@id": "ex:editor", "range": "ex:Size", "owl:maxCardinality": 1}},
        property("readers", "ex:Size"),
    ]);
    let marks = ["Entrypoint", "ConstraintViolation"]
        .map(|name| json!({"@id": format!("/docs#{name}"), "title": name}));
    let api = Api::with_classes(json!([
        class("Thing", properties),
        size_class(),
        marks[0],
        marks[1]
    ]));
    assert_eq!(
        api.data(&filled(api.post(), &["editor=/a", "readers=/b"])),
        json!({"editor": "/a", "readers": ["/b"]})
    );
    assert!(refusal(api.post(), &["editor.width=1"]).contains("is link"));
}
