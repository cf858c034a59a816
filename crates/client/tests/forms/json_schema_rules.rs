//! What JSON Schema means by `required`, unions and `allOf`, and the parameters of a URL.

use hydra_ld_client::{Form, Kind};
use serde_json::{Value, json};

use crate::{api::*, support::Reply};

/// An API whose `/thing` holds `data` and has the OpenAPI path item `item`.
fn serving(item: Value, data: Value) -> Api {
    let api = Api::of(json!([]));
    let document = json!({"openapi": "3.1.0", "paths": {"/thing": item}});
    api.server.on("GET /openapi", Reply::json(document));
    let context = json!({"@vocab": "http://example.org/"});
    for target in ["/thing", "/thing?x=1", "/thing?v=0&x=1"] {
        let thing = with(json!({"@context": context, "@id": target}), data.clone());
        let reply = Reply::json(thing)
            .header("Link", r#"</openapi>; rel="service-desc""#)
            .header("ETag", "\"one\"");
        api.server.on(&format!("GET {target}"), reply);
    }
    api
}

fn taking_json(schema: Value) -> Value {
    json!({"requestBody": {"content": {"application/json": {"schema": schema}}}})
}

fn form_for(method: &str, schema: Value, data: Value) -> Form {
    serving(json!({method: taking_json(schema)}), data).form("/thing")
}

fn post(properties: Value) -> Form {
    form_for("post", json!({"properties": properties}), json!({}))
}

fn body(form: &Form, words: &[&str]) -> Value {
    let form = filled(form.clone(), words);
    form.request().unwrap();
    serde_json::from_str(&form.body().unwrap()).unwrap()
}

fn query(form: &Form, words: &[&str]) -> String {
    let request = filled(form.clone(), words).request().unwrap();
    request.url().query().unwrap_or_default().to_owned()
}

fn tagged() -> Value {
    let alternative = |tag: &str, own: &str| {
        let properties = json!({"kind": {"const": tag}, own: {"type": "integer"}});
        json!({"type": "object", "required": ["kind"], "properties": properties})
    };
    json!({"oneOf": [alternative("circle", "radius"), alternative("square", "side")]})
}

#[test]
fn a_required_key_may_hold_null_or_an_empty_list() {
    let schema = json!({"required": ["name", "nick", "old", "tags"], "properties": {
        "name": {"type": "string"},
        "nick": {"type": ["string", "null"]},
        "old": {"type": "integer", "nullable": true},
        "tags": {"type": "array", "items": {"type": "string"}},
    }});
    let empty = json!({"name": "b", "nick": null, "old": null, "tags": []});
    let stored = form_for(
        "put",
        schema.clone(),
        with(empty.clone(), json!({"name": "a"})),
    );
    let full = form_for(
        "put",
        schema.clone(),
        json!({"name": "a", "nick": "n", "old": 1, "tags": ["t"]}),
    );
    let unshown = form_for("put", schema.clone(), json!({"name": "a"}));
    let cleared = ["name=b", "nick=", "old=", "tags="];
    for sent in [
        body(&stored, &["name=b"]),
        body(&full, &cleared),
        body(&unshown, &cleared),
        body(&form_for("post", schema, json!({})), &["name=b"]),
    ] {
        for (key, value) in empty.as_object().unwrap() {
            assert_eq!(sent.get(key), Some(value), "{key} in {sent}");
        }
    }
    assert_eq!(refusal(full, &["name="]), "name: is required");
    assert!(refusal(unshown, &["name=b"]).contains("nick: is required"));
}

#[test]
fn every_tag_of_a_union_is_taken_wherever_it_stands() {
    let square = json!({"kind": "square", "side": 2});
    let nested = post(json!({"shape": tagged()}));
    assert_eq!(
        body(&nested, &["shape.kind=square", "shape.side=2"]),
        json!({"shape": square})
    );
    let beside = with(
        tagged(),
        json!({"properties": {"kind": {"type": "string"}}}),
    );
    for schema in [tagged(), beside] {
        let form = form_for("post", schema, json!({}));
        assert_eq!(body(&form, &["kind=square", "side=2"]), square);
        assert_eq!(body(&form, &["kind=square"]), json!({"kind": "square"}));
        assert_eq!(
            refusal(form, &["kind=star"]),
            "kind: must be one of circle, square"
        );
    }
}

#[test]
fn alternatives_are_listed_and_an_update_starts_from_its_own() {
    let api = serving(
        json!({"put": taking_json(tagged())}),
        json!({"kind": "square", "side": 2}),
    );
    let page = api.open("/thing");
    let alternatives = page.alternatives(&page.operations()[0]);
    let listed: Vec<_> = alternatives
        .iter()
        .map(|(name, fields)| (name.as_str(), fields[1].name()))
        .collect();
    assert_eq!(listed, [("circle", "radius"), ("square", "side")]);
    assert_eq!(paths(&api.form("/thing")), ["kind", "side"]);
}

#[test]
fn a_value_takes_the_type_of_the_alternative_that_it_fits() {
    let whole = json!({"type": "integer", "maximum": 9});
    let form = post(json!({
        "size": {"anyOf": [whole, {"const": "auto"}]},
        "flag": {"type": ["boolean", "integer"], "minimum": 1},
        "code": {"oneOf": [{"type": "string", "pattern": "^0"}, whole]},
        "some": {"oneOf": [whole, {"type": "array", "items": whole}]},
    }));
    assert_eq!(
        body(&form, &["size=5", "flag=1", "code=007", "some=3"]),
        json!({"size": 5, "flag": 1, "code": "007", "some": 3})
    );
    assert_eq!(
        body(&form, &["size=auto", "flag=no", "code=7"]),
        json!({"size": "auto", "flag": false, "code": 7})
    );
    assert_eq!(
        refusal(form, &["size=10"]),
        "size: must be integer (at most 9) or auto"
    );
}

#[test]
fn a_value_must_keep_the_rules_of_every_part() {
    let form = post(json!({
        "a": {"allOf": [{"type": "number", "maximum": 100}, {"type": "integer", "maximum": 5}]},
        "b": {"allOf": [{"enum": ["x", "y"]}, {"enum": ["y", "z"]}]},
        "c": {"type": "integer", "minimum": 1, "multipleOf": 5},
        "d": {"additionalProperties": {"type": "integer"}},
        "e": {"allOf": [{"type": "array", "items": {"type": "integer"}}, {"items": {"minimum": 2}}]},
    }));
    for wrong in ["a=50", "a=1.5", "b=x", "b=z", "c=6", "c=0", "e=1"] {
        assert!(
            refusal(form.clone(), &[wrong]).starts_with(&wrong[..1]),
            "{wrong}"
        );
    }
    assert_eq!(
        body(&form, &["a=5", "b=y", "c=10", "d.n=2", "e=2"]),
        json!({"a": 5, "b": "y", "c": 10, "d": {"n": 2}, "e": [2]})
    );
}

#[test]
fn a_write_keeps_its_required_parameter_and_an_update_its_guards() {
    let needs = json!({"parameters": [{"name": "v", "in": "query", "required": true, "schema": {"type": "integer"}}]});
    let api = serving(json!({"delete": needs}), json!({}));
    assert_eq!(query(&api.form("/thing?x=1"), &["v=2"]), "x=1&v=2");
    assert_eq!(query(&api.form("/thing?v=0&x=1"), &[]), "x=1&v=0");
    assert_eq!(query(&api.form("/thing?v=0&x=1"), &["v=2"]), "x=1&v=2");

    for method in ["put", "patch"] {
        let operation = with(
            taking_json(json!({"properties": {"a": {}, "b": {}}})),
            needs.clone(),
        );
        let api = serving(json!({method: operation}), json!({"a": "old", "b": "kept"}));
        let form = api.form("/thing");
        assert!(form.is_update());
        assert_eq!(refusal(form.clone(), &["a=new"]), "v: is required");
        let sent = body(&form, &["a=new", "v=2"]);
        assert_eq!(
            (sent.get("v"), sent.get("b").is_some()),
            (None, method == "put")
        );
        let preview = api.preview(&filled(form, &["a=new", "v=2"]));
        assert!(
            preview.contains("/thing?v=2\n") && preview.contains("If-Match: \"one\""),
            "{preview}"
        );
    }
}

#[test]
fn a_parameter_that_the_body_has_too_takes_its_value() {
    let needs = json!({"parameters": [{"name": "v", "in": "query", "required": true}]});
    let item = json!({"put": with(taking_json(json!({"properties": {"v": {}}})), needs)});
    let form = serving(item, json!({"v": "a b"})).form("/thing");
    assert_eq!(query(&form, &[]), "v=a%20b");
    assert_eq!(refusal(form, &["v="]), "v: is required");
}

#[test]
fn parameters_are_written_in_their_style() {
    let list = json!({"type": "array", "items": {"type": "integer"}});
    let parameter = |name, style, schema| json!({"name": name, "in": "query", "style": style, "schema": schema});
    let parameters = [
        parameter(
            "f",
            "deepObject",
            json!({"properties": {"a": {"type": "integer"}}}),
        ),
        parameter("m", "deepObject", json!({"type": "object"})),
        parameter("p", "pipeDelimited", list.clone()),
        parameter("s", "spaceDelimited", list.clone()),
        with(
            parameter("c", "form", list.clone()),
            json!({"explode": false}),
        ),
        parameter("tag", "form", json!({"type": "integer"})),
        parameter("tag[]", "form", list),
    ];
    let api = serving(json!({"get": {"parameters": parameters}}), json!({}));
    let page = api.open("/thing");
    let form = api.form_for(&page, &page.templates()[0].operation());
    for (words, expected) in [
        (&["f[a]=1"][..], "f%5Ba%5D=1"),
        (&["m.any=1"], "m%5Bany%5D=1"),
        (&["p=1", "p=2"], "p=1%7C2"),
        (&["s=1", "s=2"], "s=1%202"),
        (&["c=1", "c=2"], "c=1,2"),
        (&["tag=1"], "tag=1"),
        (&["tag[]=1"], "tag%5B%5D=1"),
        (&["tag=1", "tag=2"], "tag%5B%5D=1&tag%5B%5D=2"),
    ] {
        assert_eq!(query(&form, words), expected);
    }
    assert!(field(&form, "tag").is_multiple());
    assert!(!paths(&form).contains(&"tag[]".to_owned()));
}

#[test]
fn a_body_may_have_to_fit_several_unions_at_once() {
    let either =
        |names: [&str; 2]| names.map(|name| json!({"properties": {name: {"type": "integer"}}}));
    let (first, second) = (either(["a", "b"]), either(["c", "d"]));
    for schema in [
        json!({"allOf": [{"oneOf": first}, {"oneOf": second}]}),
        json!({"oneOf": first, "anyOf": second}),
    ] {
        let form = form_for("post", schema, json!({}));
        assert_eq!(body(&form, &["a=1", "d=2"]), json!({"a": 1, "d": 2}));
    }
}

#[test]
fn a_key_that_is_only_required_is_a_field_and_a_forbidden_one_is_not() {
    let schema = json!({"required": ["code"], "properties": {"name": {}, "old": false}});
    let form = form_for("post", schema, json!({}));
    assert_eq!(paths(&form), ["name", "code"]);
    assert_eq!(body(&form, &["code=x"]), json!({"code": "x"}));
}

#[test]
fn an_object_for_any_content_type_is_sent_as_json() {
    let schema = json!({"properties": {"size": {"type": "integer"}}});
    let item = json!({"post": {"requestBody": {"content": {"*/*": {"schema": schema}}}}});
    let api = serving(item, json!({}));
    let sent = api.send(&filled(api.form("/thing"), &["size=1"]));
    assert_eq!(sent.header("content-type"), Some("application/json"));
    assert_eq!(sent.json(), json!({"size": 1}));
}

#[test]
fn a_reference_may_lead_anywhere_in_its_document_and_call_it_by_name() {
    let schema = json!({"properties": {
        "a": {"$ref": "#/x-shared/Count"},
        "b": {"$ref": "openapi#/components/schemas/Count"},
    }});
    let counts = json!({"Count": {"type": "integer"}});
    let document = json!({
        "openapi": "3.1.0", "paths": {"/thing": {"post": taking_json(schema)}},
        "components": {"schemas": counts}, "x-shared": counts,
    });
    let api = serving(json!({}), json!({}));
    api.server.on("GET /openapi", Reply::json(document));
    for name in ["a", "b"] {
        assert_eq!(field(&api.form("/thing"), name).kind(), Kind::Integer);
    }
}
