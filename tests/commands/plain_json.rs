//! Plain JSON: lists, `Link` headers, and operations from OpenAPI.

use serde_json::{Value, json};

use crate::{
    hal::links,
    support::{Reply, Server},
    user::{User, values},
};

#[test]
fn a_list_of_any_length_is_a_collection_that_link_headers_page() {
    let (server, user) = (Server::start(), User::new());
    let first = Reply::json(json!([{"n": 1}, {"n": 2}]))
        .header("Link", r#"<?p=2>; rel="next last", </help>; rel=help"#)
        .header("Link", r#"</x>; rel=first; anchor="/other""#)
        .header("X-Total-Count", "3");
    server.on("GET /list", first);
    server.on("GET /list?p=2", Reply::json(json!([{"n": 3.10}])));
    server.on("GET /none", Reply::json(json!([])));
    let page = user.json(&["show", &server.url("/list")]);
    let second = server.url("/list?p=2");
    assert_eq!(
        page["collection"],
        json!({"members": [null, null], "total": 3, "first": null, "previous": null, "next": second, "last": second})
    );
    assert_eq!(links(&server, &page), ["help /help"]);
    let exported = user.run(&["export", &server.url("/list")]).exits(0);
    assert_eq!(exported.out, "{\"n\":1}\n{\"n\":2}\n{\"n\":3.1}\n");
    let empty = user.json(&["show", &server.url("/none")]);
    assert_eq!(empty["collection"]["members"], json!([]));
}

#[test]
fn an_object_has_the_links_of_its_headers_and_is_a_page_if_it_holds_one_list() {
    let (server, user) = (Server::start(), User::new());
    let paged = |body| Reply::json(body).header("Link", "</n>; rel=next");
    server.on(
        "GET /a",
        paged(json!({"total_count": 9, "took": 2, "items": [{"n": 1}]})),
    );
    let page = user.json(&["show", &server.url("/a")]);
    assert_eq!(page["collection"]["total"], 9);
    assert_eq!(values(&page, "took")[0]["value"], 2);
    server.on("GET /b", paged(json!({"site": server.url("/s")})));
    let page = user.json(&["show", &server.url("/b")]);
    assert_eq!(page["collection"], Value::Null);
    assert_eq!(links(&server, &page), ["site /s", "next /n"]);
}

#[test]
fn a_list_of_json_ld_nodes_stays_json_ld() {
    let server = Server::start();
    let nodes = json!([{"@id": "/a", "urn:x:p": [{"@value": 1}]}]);
    server.on(
        "GET /a",
        Reply::json(nodes).header("Link", "</h>; rel=help"),
    );
    let page = User::new().json(&["show", &server.url("/a")]);
    assert_eq!(page["id"], server.url("/a"));
    assert_eq!(
        (&page["collection"], &page["links"]),
        (&Value::Null, &json!([]))
    );
}

#[test]
fn a_url_names_a_member_only_if_it_is_below_the_list() {
    let server = Server::start();
    let members = json!([
        {"url": "/marks/1"}, {"url": "/people/1"}, {"url": "/marks/%2e%2e"}, server.url("/any"), 7,
        {"_links": {"self": {"href": "/hal"}}},
    ]);
    server.on("GET /marks", Reply::json(members));
    let page = User::new().json(&["show", &server.url("/marks")]);
    assert_eq!(
        page["collection"]["members"],
        json!([
            server.url("/marks/1"),
            null,
            null,
            server.url("/any"),
            null,
            server.url("/hal")
        ])
    );
}

#[test]
fn openapi_gives_a_list_and_its_members_their_operations() {
    let (server, user) = (Server::start(), User::new());
    let schema = json!({"properties": {"name": {"type": "string"}, "age": {"type": "integer"}}});
    let write = json!({"requestBody": {"content": {"application/json": {"schema": schema}}}});
    let query =
        json!({"parameters": [{"name": "name", "in": "query", "schema": {"type": "string"}}]});
    let paths = json!({
        "/pets": {"get": query, "post": write},
        "/pets/{petId}": {"get": {}, "put": write, "delete": {}},
    });
    user.write(
        "api.json",
        json!({"openapi": "3.0.3", "paths": paths}).to_string(),
    );
    server.on("GET /pets", Reply::json(json!([{"id": 4, "name": "Rex"}])));
    server.on("GET /pets?name=Bo", Reply::json(json!([])));
    server.on(
        "GET /pets/4",
        Reply::json(json!({"id": 4, "name": "Rex", "age": 3})),
    );
    for route in ["POST /pets", "PUT /pets/4"] {
        server.on(route, Reply::empty(202));
    }
    let run = |command: &str, words: &[&str]| {
        user.run(
            &[
                &[command, &server.url("/pets"), "--api-doc", "api.json"],
                words,
            ]
            .concat(),
        )
        .exits(0)
    };
    run("search", &["name=Bo"]);
    run("invoke", &["POST", "name=Bo", "age=1"]);
    assert_eq!(
        server.last("POST /pets").json(),
        json!({"name": "Bo", "age": 1})
    );
    run("invoke", &["PUT", "--on", "/pets/4", "name=Max"]);
    assert_eq!(
        server.last("PUT /pets/4").json(),
        json!({"id": 4, "name": "Max", "age": 3})
    );
}

fn exported(server: &Server, target: &str) -> String {
    let run = User::new().run(&["export", &server.url(target)]);
    run.exits(0).out.replace(server.origin(), "")
}

#[test]
fn an_only_or_last_page_needs_no_link_header() {
    let server = Server::start();
    let envelope = |data| Reply::json(json!({"data": data, "errors": []}));
    let first = envelope(json!([{"n": 1}]));
    server.on("GET /a", first.header("Link", "<?cursor=x>; rel=next"));
    server.on("GET /a?cursor=x", envelope(json!([{"n": 2}])));
    assert_eq!(exported(&server, "/a"), "{\"n\":1}\n{\"n\":2}\n");
    server.on("GET /a?cursor=x", envelope(json!([])));
    assert_eq!(exported(&server, "/a"), "{\"n\":1}\n");

    let found = json!({"total_count": 1, "incomplete_results": false, "items": [{"n": 1}]});
    server.on("GET /found", Reply::json(found));
    assert_eq!(exported(&server, "/found"), "{\"n\":1}\n");
    for no_page in [
        json!({"id": 7, "total_count": 1, "items": [{"n": 1}]}),
        json!({"total_count": 9, "items": [{"n": 1}]}),
    ] {
        server.on("GET /b", Reply::json(no_page));
        let page = User::new().json(&["show", &server.url("/b")]);
        assert_eq!(page["collection"], Value::Null);
    }
}

#[test]
fn a_member_keeps_its_url_on_a_page_that_has_moved() {
    let (server, other) = (Server::start(), Server::start());
    let members = json!([{"url": "/repos/a/issues/3"}, {"url": other.url("/issues/4")}]);
    server.on("GET /repositories/7/issues", Reply::json(members));
    let page = User::new().json(&["show", &server.url("/repositories/7/issues")]);
    assert_eq!(
        page["collection"]["members"],
        json!([server.url("/repos/a/issues/3"), null])
    );
}

#[test]
fn keywords_that_are_only_data_leave_a_list_plain() {
    let server = Server::start();
    let members = json!([{"@id": 1, "proof": {"@context": "/c"}}, {"name": "@graph"}]);
    server.on("GET /a", Reply::json(members));
    assert_eq!(exported(&server, "/a").lines().count(), 2);
    assert!(server.requests_to("GET /c").is_empty());
}

#[test]
fn a_plain_object_is_replaced_as_plain_json() {
    let server = Server::start();
    server.on("GET /a", Reply::json(json!({"n": 1, "m": 2})));
    server.on("PUT /a", Reply::empty(202));
    let put = ["request", "PUT", &server.url("/a"), "n=5"];
    User::new().run(&put).exits(0);
    let sent = server.last("PUT /a");
    assert_eq!(sent.header("content-type"), Some("application/json"));
    assert_eq!(sent.json(), json!({"n": 5, "m": 2}));
}

#[test]
fn a_resource_in_an_envelope_is_edited_inside_it() {
    let (server, user) = (Server::start(), User::new());
    let schema = json!({"properties": {"name": {"type": "string"}, "status": {"type": "string"}}});
    let put = json!({"requestBody": {"content": {"application/json": {"schema": schema}}}});
    let paths = json!({"/pets": {"get": {}}, "/pets/{id}": {"get": {}, "put": put}});
    let api = json!({"openapi": "3.0.3", "paths": paths});
    user.write("api.json", api.to_string());
    let run = |words: &[&str]| user.run(&[words, &["--api-doc", "api.json"]].concat());
    let url = server.url("/pets/4");
    let pet = |name: &str| json!({"id": 4, "name": name, "status": "sold"});
    server.on("PUT /pets/4", Reply::empty(204));
    for wrap in [
        |pet: Value| json!({"data": pet}),
        |pet| json!({"status": "ok", "took": 3, "result": pet}),
        |pet| json!({"data": [pet], "_links": {"self": {"href": "/pets/4"}}}),
        |pet| json!({"data": {"id": "4", "type": "pet", "attributes": pet}}),
        |pet| json!({"data": {"pet": pet}, "meta": {}}),
    ] {
        let states = ["Rex", "Max"].map(|name| Reply::json(wrap(pet(name))));
        server.on_each("GET /pets/4", states);
        let run = run(&["invoke", &url, "PUT", "name=Max"]).exits(0);
        assert_eq!(server.last("PUT /pets/4").json(), pet("Max"));
        assert!(!run.err.contains("ignored"), "{run:?}");
    }

    server.on("GET /pets", Reply::json(json!([pet("Rex")])));
    server.on("GET /pets/4", Reply::json(json!({"data": pet("Rex")})));
    user.write("rows", "@id,status\n/pets/4,\n");
    run(&["import", &server.url("/pets"), "rows"]).exits(0);
    assert_eq!(server.last("PUT /pets/4").json()["status"], Value::Null);
    user.run(&["request", "PUT", &url, "name=Max"])
        .tells("set data.name");

    let own = json!({"name": "Rex", "data": {"name": "Chip"}});
    server.on("GET /pets/4", Reply::json(own));
    run(&["invoke", &url, "PUT", "name=Max"]).exits(0);
    assert_eq!(server.last("PUT /pets/4").json()["data"]["name"], "Chip");
}

#[test]
fn a_request_to_an_unread_url_has_only_the_given_keys() {
    let server = Server::start();
    server.on("POST /a", Reply::empty(202));
    let post = ["request", "POST", &server.url("/a"), "n:=5"];
    User::new().run(&post).exits(0);
    assert_eq!(server.last("POST /a").json(), json!({"n": 5}));
}

#[test]
fn a_template_is_a_link_only_if_it_is_whole_without_its_variables() {
    let server = Server::start();
    let body = json!({
        "labels": server.url("/labels{/name}{?all,since}"),
        "compare": server.url("/compare/{base}...{head}"),
    });
    server.on("GET /a", Reply::json(body));
    let page = User::new().json(&["show", &server.url("/a")]);
    assert_eq!(links(&server, &page), ["labels /labels"]);
}
