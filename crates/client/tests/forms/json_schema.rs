//! Forms whose fields come from the JSON Schema of an OpenAPI operation.

use hydra_ld_client::{Form, Kind};
use serde_json::{Value, json};

use crate::{api::*, support::Reply};

const LINKS: &str = r#"</docs>; rel="http://www.w3.org/ns/hydra/core#apiDocumentation", </openapi>; rel="service-desc""#;

fn named(name: &str) -> Value {
    json!({"$ref": format!("#/components/schemas/{name}")})
}

fn object(properties: Value) -> Value {
    json!({"type": "object", "properties": properties})
}

fn body(media_type: &str, schema: Value) -> Value {
    json!({"requestBody": {"content": {media_type: {"schema": schema}}}})
}

/// The form for a POST of an `ex:Thing` to `/things`, which OpenAPI describes as `operation`.
fn post(api: &Api, operation: Value, schemas: Value) -> Form {
    let paths = json!({"/things": {"post": operation}});
    api.server.on(
        "GET /openapi",
        Reply::json(
            json!({"openapi": "3.1.0", "paths": paths, "components": {"schemas": schemas}}),
        ),
    );
    let things = json!({"@id": "/things", "operation": {"method": "POST", "expects": "ex:Thing"}});
    api.server
        .on("GET /things", Reply::hydra(things).header("Link", LINKS));
    api.form("/things")
}

fn post_json(api: &Api, schema: Value, schemas: Value) -> Form {
    post(api, body("application/json", schema), schemas)
}

#[test]
fn an_operation_has_its_own_fields_with_their_meaning_from_hydra() {
    let api = Api::of(json!([
        property("name", "xsd:string"),
        property("state", "xsd:string"),
        link("owner")
    ]));
    let text = json!({"type": "string"});
    let form = post_json(
        &api,
        object(
            json!({"name": text, "owner": {"type": "string", "deprecated": true}, "id": {"readOnly": true}}),
        ),
        json!({}),
    );
    assert_eq!(paths(&form), ["name", "owner"]);
    assert_eq!(field(&form, "name").iri(), Some(ex("name").as_str()));
    assert_eq!(field(&form, "owner").kind(), Kind::Link);
    assert_eq!(field(&form, "owner").description(), Some("Deprecated."));
    assert!(refusal(form, &["state=new"]).contains("state"));
}

#[test]
fn values_are_checked_and_typed_in_both_dialects() {
    let api = Api::of(json!([]));
    let properties = json!({
        "size": {"type": ["string", "null"], "enum": ["S", "L", null]},
        "old": {"type": "integer", "nullable": true, "minimum": 0, "exclusiveMinimum": true},
        "new": {"oneOf": [{"type": "number", "exclusiveMaximum": 10}, {"type": "null"}]},
        "code": {"type": "string", "pattern": "^[A-Z]+$", "maxLength": 3},
        "mail": {"type": "string", "format": "email"},
        "lit": {"type": "boolean", "default": true},
        "tags": {"type": "array", "items": {"type": "integer"}, "maxItems": 2},
    });
    let form = post_json(&api, object(properties), json!({}));
    for wrong in [
        "size=M",
        "old=0",
        "new=10",
        "code=abc",
        "code=ABCD",
        "mail=nobody",
        "tags=x",
    ] {
        let name = wrong.split('=').next().unwrap();
        assert!(refusal(form.clone(), &[wrong]).starts_with(name), "{wrong}");
    }
    assert!(refusal(form.clone(), &["tags[]=1", "tags[]=2", "tags[]=3"]).contains('2'));
    let sent = api.send(&filled(
        form,
        &["size=L", "old=1", "new=9.5", "code=AB", "tags=7"],
    ));
    assert_eq!(sent.header("content-type"), Some("application/json"));
    assert_eq!(
        sent.json(),
        json!({"size": "L", "old": 1, "new": 9.5, "code": "AB", "lit": true, "tags": [7]})
    );
}

#[test]
fn composed_schemas_give_nested_objects_lists_and_maps() {
    let api = Api::of(json!([]));
    let whole = json!({"type": "integer"});
    let schemas = json!({
        "Named": with(object(json!({"name": {"type": "string"}})), json!({"required": ["name"]})),
        "Part": {"allOf": [named("Named"), object(json!({"count": whole}))]},
    });
    let own = json!({"parts": {"type": "array", "items": named("Part")}, "stock": {"type": "object", "additionalProperties": whole}});
    let form = post_json(
        &api,
        json!({"allOf": [named("Named"), object(own)]}),
        schemas,
    );
    assert!(refusal(form.clone(), &["name=a", "parts[0].count=2"]).contains("name: is required"));
    let form = filled(
        form,
        &[
            "name=a",
            "parts[0].name=b",
            "parts[0].count=2",
            "stock.north=5",
        ],
    );
    assert_eq!(
        api.data(&form),
        json!({"name": "a", "parts": [{"name": "b", "count": 2}], "stock": {"north": 5}})
    );
}

#[test]
fn the_fields_given_choose_among_alternatives() {
    let api = Api::of(json!([]));
    let only = |name: &str| {
        with(
            object(json!({name: {"type": "string"}})),
            json!({"required": [name]}),
        )
    };
    let schemas = json!({"Card": only("number"), "Transfer": only("iban")});
    let form = post_json(
        &api,
        json!({"oneOf": [named("Card"), named("Transfer")]}),
        schemas,
    );
    assert_eq!(form.classes(), ["Card", "Transfer"]);
    assert_eq!(api.data(&filled(form, &["iban=X1"])), json!({"iban": "X1"}));
}

#[test]
fn a_body_may_be_a_map() {
    let api = Api::of(json!([]));
    let stock = body(
        "application/json",
        json!({"type": "object", "additionalProperties": {"type": "integer"}}),
    );
    api.server.on(
        "GET /openapi",
        Reply::json(json!({"openapi": "3.0.3", "paths": {"/things": {"post": stock}}})),
    );
    api.server.on(
        "GET /things",
        Reply::hydra(json!({"@id": "/things"})).header("Link", LINKS),
    );
    assert_eq!(
        api.data(&filled(api.form("/things"), &["north=5"])),
        json!({"north": 5})
    );
}

#[test]
fn a_binary_part_is_a_file() {
    let (api, folder) = (Api::of(json!([])), tempfile::tempdir().unwrap());
    let schema =
        object(json!({"file": {"type": "string", "format": "binary"}, "alt": {"type": "string"}}));
    let form = post(&api, body("multipart/form-data", schema), json!({}));
    let word = format!("file@{}", file(folder.path(), "note.txt", b"Some words"));
    let sent = api.send(&filled(form, &[&word, "alt=A note"])).text();
    assert!(
        ["filename=\"note.txt\"", "Some words", "A note"]
            .iter()
            .all(|part| sent.contains(part)),
        "{sent}"
    );
}

#[test]
fn a_class_that_holds_itself_is_opened_only_as_far_as_it_is_filled() {
    let api = Api::of(json!([]));
    let node = object(json!({"name": {"type": "string"}, "next": {"allOf": [named("Node")]}}));
    let form = post_json(&api, named("Node"), json!({"Node": node}));
    assert!(paths(&form).len() < 8, "{:?}", paths(&form));
    assert_eq!(
        api.data(&filled(form, &["next.next.name=c"])),
        json!({"next": {"next": {"name": "c"}}})
    );
    assert!(api.open("/things").notices().is_empty());
}

#[test]
fn a_reference_that_cannot_be_followed_gives_a_notice_and_a_json_field() {
    let mut schemas = json!({"A": named("B"), "B": named("A"), "C": {"allOf": [named("C")]}});
    for link in 0..100 {
        schemas[format!("Ring{link}")] = named(&format!("Ring{}", (link + 1) % 100));
    }
    for (reference, cause) in [
        ("#/components/schemas/A", "it loops"),
        ("#/components/schemas/C", "it loops"),
        ("#/components/schemas/Ring0", "it loops"),
        ("#/components/schemas/Gone", "nothing is there"),
        ("#/definitions/Gone", "nothing is there"),
        ("#part", "anchors are not read"),
        ("$ORIGIN/other.json#/Part", "another document"),
        ("https://other.example/part.json", "another document"),
        ("file:///part.json", "another document"),
        ("part.yaml", "another document"),
    ] {
        let api = Api::of(json!([property("part", "xsd:string")]));
        let inner = object(json!({"part": {"$ref": reference}}));
        let form = post_json(
            &api,
            object(json!({"part": {"$ref": reference}, "inner": inner})),
            schemas.clone(),
        );
        assert_eq!(field(&form, "part").kind(), Kind::Json, "{reference}");
        let page = api.open("/things");
        let notice = page
            .notices()
            .iter()
            .find(|notice| notice.code() == "broken-reference")
            .unwrap();
        assert!(notice.sent().contains(cause), "{notice}");
        assert!(api.server.requests_to("GET /other.json").is_empty());
        assert_eq!(
            api.data(&filled(form, &[r#"part={"a":1}"#])),
            json!({"part": {"a": 1}})
        );
    }
}

#[test]
fn a_body_that_cannot_be_followed_leaves_the_fields_to_hydra() {
    let gone = json!({"$ref": "#/components/requestBodies/Gone"});
    for operation in [
        json!({"requestBody": gone}),
        body("application/json", gone.clone()),
    ] {
        let api = Api::of(json!([property("name", "xsd:string")]));
        assert_eq!(paths(&post(&api, operation, json!({}))), ["name"]);
        assert_eq!(api.open("/things").notices()[0].code(), "broken-reference");
    }
}
