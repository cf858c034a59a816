//! Writing through the templates of HAL-FORMS.

use serde_json::{Value, json};

use crate::{
    hal::{hal, link},
    support::{Reply, Server},
    user::{Run, User},
};

/// `/tasks/1` with `state` and one template.
fn task(mut state: Value, template: Value) -> Reply {
    state["_links"]["self"] = link("/tasks/1");
    state["_templates"] = json!({"default": template});
    hal(state)
}

fn invoke(server: &Server, path: &str, words: &[&str]) -> Run {
    User::new().run(&[&["invoke", &server.url(path)], words].concat())
}

fn posting(properties: Value) -> Server {
    let server = Server::start();
    let template = json!({"method": "post", "target": "/jobs", "properties": properties});
    server.on("GET /tasks/1", task(json!({}), template));
    server.on("POST /jobs", Reply::empty(204));
    server
}

#[test]
fn constraints_are_checked_and_values_are_sent_in_their_types() {
    let server = posting(json!([
        {"name": "code", "required": true, "regex": "[A-Z]{2}"},
        {"name": "hours", "type": "number", "min": 1, "max": 8, "step": 0.5},
        {"name": "note", "type": "textarea", "maxLength": 4, "value": "none"},
        {"name": "mail", "type": "email"},
        {"name": "urgent", "type": "checkbox"},
        {"name": "token", "type": "hidden", "value": "t1"},
    ]));
    for (word, complaint) in [
        ("code=ABC", "must match the pattern"),
        ("hours=9", "at most 8"),
        ("hours=1.2", "steps of 0.5"),
        ("note=longer", "at most 4 characters"),
        ("mail=nobody", "an email address"),
        ("token=t2", "is read-only"),
        ("note=a", "code: is required"),
    ] {
        invoke(&server, "/tasks/1", &["POST", word])
            .exits(2)
            .tells(complaint);
    }
    invoke(
        &server,
        "/tasks/1",
        &["default", "code=AB", "hours=1.5", "urgent=yes"],
    )
    .exits(0);
    let sent = &server.requests_to("POST /jobs")[..];
    assert_eq!(sent.len(), 1);
    assert_eq!(sent[0].header("content-type"), Some("application/json"));
    assert_eq!(
        sent[0].json(),
        json!({"code": "AB", "hours": 1.5, "note": "none", "urgent": true, "token": "t1"})
    );
}

#[test]
fn options_are_choices_whether_they_are_listed_or_linked() {
    let server = posting(json!([
        {"name": "size", "options": {"inline": ["S", "M"], "selectedValues": ["M"], "maxItems": 1}},
        {"name": "tags", "options": {"inline": [{"prompt": "Red", "value": 1}, {"value": 2}], "maxItems": 2}},
        {"name": "owner", "options": {"link": link("/people"), "promptField": "nick", "valueField": "id"}},
        {"name": "by", "options": {"link": {"href": "/ways", "type": "text/csv"}}},
        {"name": "shop", "options": {"link": link("/gone")}},
    ]));
    let people = |nick, id, links| {
        hal(json!({"_embedded": {"all": [{"nick": nick, "id": id}]}, "_links": links}))
    };
    server.on(
        "GET /people",
        people("Ines", 4, json!({"next": link("?p=2")})),
    );
    server.on("GET /people?p=2", people("Omar", 5, json!({})));
    server.on(
        "GET /ways",
        Reply::bytes("text/csv", "\"By air, fast\",air\r\nsea\r\n"),
    );
    invoke(&server, "/tasks/1", &["POST", "owner=Zed", "by=land"])
        .exits(2)
        .tells("must be one of Ines, Omar")
        .tells("must be one of By air, fast, sea");
    invoke(
        &server,
        "/tasks/1",
        &["POST", "tags=Red", "owner=Omar", "by=air", "shop=any"],
    )
    .exits(0);
    assert_eq!(
        server.last("POST /jobs").json(),
        json!({"size": "M", "tags": [1], "owner": 5, "by": "air", "shop": "any"})
    );
    assert_eq!(server.last("GET /ways").header("accept"), Some("text/csv"));
}

#[test]
fn options_on_another_origin_are_not_fetched_unasked() {
    let other = Server::start();
    let server = posting(json!([{"name": "a", "options": {"link": link(&other.url("/list"))}}]));
    invoke(&server, "/tasks/1", &["POST", "a=1"]).exits(0);
    assert!(other.requests().is_empty());
}

fn stored(name: &str) -> Value {
    json!({
        "id": 1, "name": name, "hours": 2.50, "tags": ["a"], "due": null, "unlisted": {"deep": [1, null]},
        "@type": "chore",
        "place": {"room": "Hall", "_links": {"map": link("/maps/1")}},
        "_links": {"owner": link("/people/4"), "log": link("/tasks/1/log")},
        "_embedded": {"notes": [{"text": "n"}]},
    })
}

fn editing(method: &str, content_type: &str) -> Value {
    json!({"method": method, "contentType": content_type, "properties": [
        {"name": "id", "readOnly": true}, {"name": "name", "type": "text", "required": true},
        {"name": "hours", "type": "number"}, {"name": "tags"}, {"name": "owner", "type": "url"},
    ]})
}

#[test]
fn a_replacement_keeps_what_was_not_touched_and_sends_no_hypermedia() {
    let server = Server::start();
    let template = editing("PUT", "application/json");
    let reply = task(stored("Sweep"), template.clone());
    server.on("GET /tasks/1", reply.header("ETag", "\"7\""));
    server.on("PUT /tasks/1", task(stored("Mop"), template));
    let run = invoke(&server, "/tasks/1", &["PUT", "name=Mop", "--json"]).exits(0);
    assert_eq!(run.json()["differences"], json!([]));
    let sent = server.last("PUT /tasks/1");
    assert_eq!(sent.header("if-match"), Some("\"7\""));
    assert_eq!(
        sent.json(),
        json!({
            "id": 1, "name": "Mop", "hours": 2.50, "tags": ["a"], "due": null, "unlisted": {"deep": [1, null]},
            "@type": "chore", "place": {"room": "Hall"}, "owner": "/people/4",
        })
    );
}

#[test]
fn a_patch_holds_only_the_change_in_the_type_asked_for() {
    for (content_type, body) in [
        ("application/json", json!({"hours": 3})),
        ("application/merge-patch+json", json!({"hours": 3})),
        (
            "application/json-patch+json",
            json!([{"op": "replace", "path": "/hours", "value": 3}]),
        ),
    ] {
        let server = Server::start();
        server.on(
            "GET /tasks/1",
            task(stored("Sweep"), editing("PATCH", content_type)),
        );
        server.on("PATCH /tasks/1", Reply::empty(202));
        invoke(&server, "/tasks/1", &["PATCH", "hours=3"]).exits(0);
        let sent = server.last("PATCH /tasks/1");
        assert_eq!(
            (sent.header("content-type"), sent.json()),
            (Some(content_type), body)
        );
    }
}

#[test]
fn what_the_server_ignored_or_lost_is_named() {
    let server = Server::start();
    let template = editing("PUT", "application/json");
    let mut after = stored("Sweep");
    after["tags"] = json!([]);
    after["_links"]["owner"] = Value::Null;
    server.on("GET /tasks/1", task(stored("Sweep"), template.clone()));
    server.on("PUT /tasks/1", task(after, template));
    invoke(&server, "/tasks/1", &["PUT", "name=Mop"])
        .tells("the server ignored name")
        .tells("tags was not edited, and has lost")
        .tells("owner was not edited, and has lost");
}

#[test]
fn a_member_is_edited_from_its_own_page_with_that_pages_hidden_values() {
    let server = Server::start();
    let template = |version| {
        json!({"method": "PUT", "properties": [
            {"name": "name"}, {"name": "size", "value": "1"}, {"name": "version", "type": "hidden", "value": version},
        ]})
    };
    let member = json!({
        "name": "Old", "size": 1, "_links": {"self": link("/tasks/1")}, "_templates": {"default": template("1")},
    });
    server.on("GET /tasks", hal(json!({"_embedded": {"item": [member]}})));
    let mut now = template("2");
    now["properties"][1]["value"] = "5".into();
    server.on(
        "GET /tasks/1",
        task(json!({"name": "Now", "size": 5, "more": true}), now),
    );
    server.on("PUT /tasks/1", Reply::empty(202));
    invoke(&server, "/tasks", &["PUT", "--on", "/tasks/1", "name=New"]).exits(0);
    assert_eq!(
        server.last("PUT /tasks/1").json(),
        json!({"name": "New", "size": 5, "more": true, "version": "2"})
    );
}

#[test]
fn a_template_acts_only_on_the_resource_that_has_it() {
    let server = Server::start();
    let delete = json!({"default": {"method": "DELETE"}});
    server.on("GET /orders/1", hal(json!({
        "_links": {"self": link("/orders/1")},
        "_templates": {"unlabel": {"method": "DELETE", "target": "/orders/1/label"}},
        "_embedded": {
            "buyer": {"_links": {"self": link("/people/4")}, "_templates": delete},
            "nameless": {"_templates": delete},
            "blank": {"_links": {"self": link("")}, "_templates": delete},
            "odd": {"_links": {"self": link("/odd")}, "_templates": {"a": {"method": "DELETE", "target": "?x"}}},
            "local": {"_links": {"self": link("/l")}, "_templates": {"a": {"method": "PUT", "target": "file:///x"}}},
        },
    })));
    let page = User::new().json(&["show", &server.url("/orders/1")]);
    let targets: Vec<&Value> = page["operations"]
        .as_array()
        .unwrap()
        .iter()
        .map(|each| &each["target"])
        .collect();
    assert_eq!(
        targets,
        [
            &json!(server.url("/orders/1/label")),
            &json!(server.url("/people/4"))
        ]
    );
    for name in ["DELETE", "default"] {
        invoke(&server, "/orders/1", &[name]).exits(2);
    }
    server.on("DELETE /people/4", Reply::empty(204));
    invoke(&server, "/orders/1", &["DELETE", "--on", "/people/4"]).exits(0);
    let writes = server.requests().into_iter().map(|request| request.route());
    let writes: Vec<String> = writes.filter(|route| !route.starts_with("GET")).collect();
    assert_eq!(writes, ["DELETE /people/4"]);
}

#[test]
fn the_answer_to_a_write_lends_its_url_to_no_template() {
    let server = posting(json!([]));
    server.on(
        "POST /jobs",
        hal(json!({"_templates": {"default": {"method": "DELETE"}}})),
    );
    let answer = invoke(&server, "/tasks/1", &["POST", "--json"])
        .exits(0)
        .json();
    assert_eq!(answer["operations"], json!([]));
    assert_eq!(server.last("POST /jobs").text(), "");
}

#[test]
fn an_unannounced_replacement_is_plain_json_too() {
    let server = Server::start();
    server.on(
        "GET /a",
        hal(json!({"n": 1, "m": 2, "_links": {"self": link("/a"), "b": link("/b")}})),
    );
    server.on("PUT /a", Reply::empty(202));
    User::new()
        .run(&["request", "PUT", &server.url("/a"), "n=5"])
        .exits(0);
    let sent = server.last("PUT /a");
    assert_eq!(sent.header("content-type"), Some("application/json"));
    assert_eq!(sent.json(), json!({"n": 5, "m": 2}));
}

/// What a PUT with `name=Mop` sends for a task with `state` and a field for each of `names`.
fn replaced(mut state: Value, names: &[&str]) -> Value {
    let server = Server::start();
    let names = ["name"].iter().chain(names);
    let properties: Vec<Value> = names.map(|name| json!({"name": name})).collect();
    state["name"] = "Sweep".into();
    let template = json!({"method": "PUT", "properties": properties});
    server.on("GET /tasks/1", task(state, template));
    server.on("PUT /tasks/1", Reply::empty(202));
    invoke(&server, "/tasks/1", &["PUT", "name=Mop"]).exits(0);
    server.last("PUT /tasks/1").json()
}

#[test]
fn relations_go_back_whole_and_in_their_shape() {
    let state = json!({
        "_links": {"tags": [link("/tags/1")], "x:owner": link("/teams/2"), "owner": link("/people/4")},
        "_embedded": {"steps": [{"minutes": 5, "_links": {"tool": link("/tools/3")}}]},
    });
    assert_eq!(
        replaced(state, &["tags", "owner", "steps"]),
        json!({
            "name": "Mop", "tags": ["/tags/1"], "owner": "/people/4",
            "steps": [{"minutes": 5, "tool": "/tools/3"}],
        })
    );
}

#[test]
fn the_url_of_an_association_is_not_sent_as_what_it_associates() {
    let owner = json!({"href": "/tasks/1/owner{?projection}", "templated": true});
    assert_eq!(
        replaced(json!({"_links": {"owner": owner}}), &["owner"]),
        json!({"name": "Mop"})
    );
}

#[test]
fn the_defaults_of_a_blank_form_do_not_replace_stored_values() {
    for (method, expected) in [
        (
            "PUT",
            json!({"name": "Mop", "done": true, "size": "M", "rank": "3"}),
        ),
        ("PATCH", json!({"name": "Mop", "rank": "3"})),
    ] {
        let server = Server::start();
        let template = json!({"method": method, "properties": [
            {"name": "name", "value": ""}, {"name": "done", "value": "false"},
            {"name": "size", "options": {"inline": ["S", "M"], "selectedValues": ["S"]}},
            {"name": "rank", "value": "3"},
        ]});
        let state = json!({"name": "Sweep", "done": true, "size": "M"});
        let route = format!("{method} /tasks/1");
        server.on("GET /tasks/1", task(state, template));
        server.on(&route, Reply::empty(202));
        invoke(&server, "/tasks/1", &[method, "name=Mop"]).exits(0);
        assert_eq!(server.last(&route).json(), expected);
    }
}

#[test]
fn a_template_that_is_listed_twice_is_one_operation_with_both_names() {
    let server = Server::start();
    let delete = json!({"method": "DELETE"});
    let templates = json!({"default": delete, "deleteTask": delete});
    server.on("GET /tasks/1", hal(json!({"_templates": templates})));
    server.on("DELETE /tasks/1", Reply::empty(204));
    for name in ["DELETE", "default", "deleteTask"] {
        invoke(&server, "/tasks/1", &[name]).exits(0);
    }
    assert_eq!(server.requests_to("DELETE /tasks/1").len(), 3);
}

#[test]
fn an_unannounced_replacement_keeps_the_relations_of_a_hydra_api() {
    let server = Server::start();
    let links = json!({"self": link("/a"), "author": link("/b"), "reviews": [link("/c")]});
    let documented = r#"</docs>; rel="http://www.w3.org/ns/hydra/core#apiDocumentation""#;
    let reply = hal(json!({"n": 1, "_links": links}));
    server.on("GET /a", reply.header("Link", documented));
    server.on("PUT /a", Reply::empty(202));
    User::new()
        .run(&["request", "PUT", &server.url("/a"), "n=5"])
        .exits(0);
    assert_eq!(
        server.last("PUT /a").json(),
        json!({"n": 5, "author": "/b", "reviews": ["/c"]})
    );
}

#[test]
fn a_field_with_a_dotted_name_stands_for_the_value_inside_an_object() {
    let server = Server::start();
    server.on("PUT /tasks/1", Reply::empty(202));
    let put = |media_type: &str| {
        let properties = ["at.city", "at.room.floor"].map(|name| json!({"name": name}));
        let template =
            json!({"method": "PUT", "contentType": media_type, "properties": properties});
        let state = json!({"at": {"city": "Kiel", "room": {"floor": 2}}});
        server.on("GET /tasks/1", task(state, template));
        invoke(&server, "/tasks/1", &["PUT", "at.city=Ulm"]).exits(0);
        server.last("PUT /tasks/1")
    };
    assert_eq!(
        put("application/json").json(),
        json!({"at": {"city": "Ulm", "room": {"floor": 2}}})
    );
    assert_eq!(
        put("application/x-www-form-urlencoded").text(),
        "at.city=Ulm&at.room.floor=2"
    );
}
