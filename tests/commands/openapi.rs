//! The commands on an API Platform application that has an OpenAPI document.

use serde_json::{Value, json};

use crate::support::{Reply, Server};
use crate::user::User;

/// A lamp that can only be dimmed and lose its bulb, in a room that can be edited and deleted.
fn house() -> Server {
    let server = Server::start();
    let stock = |method: &str, class: &str| json!({"method": method, "title": method.to_lowercase() + class});
    server.document_api(json!([
        {"@id": "#Lamp", "title": "Lamp", "supportedOperation": [stock("GET", "Lamp"), stock("DELETE", "Lamp")]},
        {"@id": "#Room", "title": "Room", "supportedOperation": [stock("PATCH", "Room"), stock("DELETE", "Room")]},
        {"@id": "#Entrypoint", "supportedProperty": {"property": {"@id": "#Entrypoint/lamp"}}},
    ]));
    let level = json!({"type": "integer", "minimum": 1, "maximum": 9});
    let schema = json!({"properties": {"level": level}, "required": ["level"]});
    let dim = json!({"operationId": "lamp_dim", "requestBody": {"content": {"application/json": {"schema": schema}}}});
    let paths = json!({
        "/lamps/{id}": {"get": {}},
        "/lamps/{id}/dim": {"post": dim},
        "/lamps/{id}/bulb": {"delete": {"deprecated": true}},
        "/lamps/{id}/repairs": {"get": {}},
        "/rooms/{id}": {"get": {}, "patch": {}, "delete": {}},
    });
    server.on(
        "GET /docs.jsonopenapi",
        Reply::json(json!({"openapi": "3.1.0", "paths": paths})),
    );
    let room = json!({"@id": "/rooms/1", "@type": "/docs#Room"});
    let lamp = json!({"@id": "/lamps/1", "@type": "/docs#Lamp", "ex:room": room});
    server
        .resource("/lamps/1", lamp.clone())
        .resource("/rooms/1", room);
    server.resource("/lamps", json!({"@id": "/lamps", "member": [lamp]}));
    server.on("POST /lamps/1/dim", Reply::empty(204));
    server
}

fn writes(server: &Server) -> Vec<String> {
    let routes = server.requests().into_iter().map(|request| request.route());
    routes.filter(|route| !route.starts_with("GET")).collect()
}

#[test]
fn an_action_is_invoked_by_its_word_or_its_id() {
    let (server, user) = (house(), User::new());
    let (lamp, lamps) = (server.url("/lamps/1"), server.url("/lamps"));
    for arguments in [
        &[&lamp, "dim"][..],
        &[&lamp, "lamp_dim"],
        &[&lamps, "Dim", "--on", "/lamps/1"],
    ] {
        server.forget_requests();
        user.run(&[&["invoke"], arguments, &["level=3"]].concat())
            .exits(0);
        assert_eq!(server.last("POST /lamps/1/dim").json(), json!({"level": 3}));
    }
}

#[test]
fn a_method_or_a_bare_label_reaches_neither_an_action_nor_a_linked_resource() {
    let (server, user) = (house(), User::new());
    for name in ["DELETE", "POST", "Edit"] {
        user.run(&["invoke", &server.url("/lamps/1"), name])
            .exits(2)
            .tells("Remove bulb");
    }
    assert_eq!(writes(&server), [""; 0]);
}

#[test]
fn without_an_operation_they_are_listed_with_their_fields() {
    let (server, user) = (house(), User::new());
    let lamp = server.url("/lamps/1");
    user.run(&["invoke", &lamp])
        .exits(0)
        .prints("POST    Dim  /lamps/1/dim\n        level*  integer, 1 to 9\n");
    assert_eq!(
        user.json(&["invoke", &lamp])["operations"][0]["fields"][0]["name"],
        "level"
    );
    assert_eq!(writes(&server), [""; 0]);
}

#[test]
fn the_listing_reads_as_people_speak_and_the_json_keeps_the_servers_words() {
    let (server, user) = (house(), User::new());
    let lamp = server.url("/lamps/1");
    let shown = user.run(&["show", &lamp]).exits(0);
    let shown = shown
        .prints("Related\n  repairs  → ")
        .prints("Edit  /rooms/1")
        .prints("/lamps/1/bulb  (deprecated)");
    assert!(!shown.out.contains("Open  /lamps/1"), "{}", shown.out);
    assert_eq!(
        user.json(&["show", &lamp])["operations"][0]["title"],
        "getLamp"
    );
}

#[test]
fn known_habits_take_one_line() {
    let (server, user) = (house(), User::new());
    let search =
        json!({"template": "/lamps{?order[name]}", "mapping": {"variable": "order[name]"}});
    let body = json!({"@id": "/lamps", "member": [], "search": search, "view": {"hydra:next": "/lamps?page=2"}});
    server.resource("/lamps", body);
    let run = user
        .run(&["show", &server.url("/lamps"), "--json"])
        .exits(0)
        .tells("2 known habits");
    assert_eq!(run.err.lines().count(), 1, "{}", run.err);
    assert_eq!(run.json()["notices"].as_array().unwrap().len(), 2);
}

#[test]
fn a_violation_is_printed_once() {
    let (server, user) = (house(), User::new());
    let violations = json!([{"propertyPath": "level", "message": "Too bright."}, {"propertyPath": "", "message": "It is off."}]);
    let problem = json!({"detail": "level: Too bright.\nIt is off.", "violations": violations});
    server.on("POST /lamps/1/dim", Reply::problem(422, problem));
    let told = user
        .run(&["invoke", &server.url("/lamps/1"), "dim", "level=9"])
        .err;
    assert_eq!(
        ["Too bright.", "It is off."].map(|message| told.matches(message).count()),
        [1, 1],
        "{told}"
    );
}

#[test]
fn fields_choose_among_operations_of_one_method_only_beyond_doubt() {
    let (server, user) = (Server::start(), User::new());
    let class = |name: &str, own: &str| {
        let properties = [own, "ex:note"].map(|iri| json!({"property": {"@id": iri}}));
        json!({"@id": name, "supportedProperty": properties})
    };
    server.document_api(json!([
        class("ex:Dim", "ex:level"),
        class("ex:Tint", "ex:colour")
    ]));
    let post = |class: &str| json!({"method": "POST", "expects": class});
    let lamp = |operations: Value| json!({"@context": {"@vocab": crate::support::EX}, "@id": "/lamp", "operation": operations});
    server.resource("/lamp", lamp(json!([post("ex:Dim"), post("ex:Tint")])));
    server.on("POST /lamp", Reply::empty(204));
    let invoke = |field| user.run(&["invoke", &server.url("/lamp"), "POST", field]);
    invoke("note=x").exits(2).tells("could be any");
    assert_eq!(writes(&server), [""; 0]);
    invoke("colour=red").exits(0);
    assert_eq!(server.last("POST /lamp").json()["@type"], "Tint");
}

#[test]
fn a_yaml_file_describes_a_plain_json_api() {
    let (server, user) = (Server::start(), User::new());
    server.on("GET /lamps/1", Reply::json(json!({"level": 2})));
    server.on("POST /lamps/1/off", Reply::empty(204));
    let yaml = "\u{feff}openapi: '3.0.3'\r\npaths:\r\n  /lamps/{id}: {get: {}}\r\n  /lamps/{id}/off: {post: {}}\r\n";
    user.write("api.yaml", yaml);
    user.run(&[
        "invoke",
        &server.url("/lamps/1"),
        "off",
        "--api-doc",
        "api.yaml",
    ])
    .exits(0);
    assert_eq!(writes(&server), ["POST /lamps/1/off"]);
}

#[test]
fn yaml_keeps_words_and_postcodes_as_text() {
    let (server, user) = (house(), User::new());
    let schema = "{schema: {properties: {to: {enum: [NO, yes, 01234]}}}}";
    let post = format!("{{post: {{requestBody: {{content: {{application/json: {schema}}}}}}}}}");
    user.write(
        "api.yaml",
        format!("openapi: 3.1.0\npaths:\n  /lamps/{{id}}: {post}\n"),
    );
    let listed = user.json(&["invoke", &server.url("/lamps/1"), "--api-doc", "api.yaml"]);
    assert_eq!(
        listed["operations"][0]["fields"][0]["choices"],
        json!(["NO", "yes", "01234"])
    );
}

#[test]
fn a_broken_file_is_named_when_an_operation_is_missing() {
    let (server, user) = (house(), User::new());
    user.write("api.yaml", "openapi: 3.1.0\npaths: [\n");
    user.run(&[
        "invoke",
        &server.url("/lamps/1"),
        "off",
        "--api-doc",
        "api.yaml",
    ])
    .exits(2)
    .tells("not valid YAML");
}
