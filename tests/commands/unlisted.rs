//! Writes with something that an operation's fields do not list: stored values, a query, a type, a list.

use serde_json::{Value, json};

use crate::{
    support::{EX, Reply, Server},
    user::User,
};

/// A plain JSON API with a readable `/a`, and a user who has its OpenAPI document.
fn described(paths: Value) -> (Server, User) {
    let (server, user) = (Server::start(), User::new());
    server.on("GET /a", Reply::json(json!({"name": "x"})));
    user.write(
        "api.json",
        json!({"openapi": "3.1.0", "paths": paths}).to_string(),
    );
    (server, user)
}

fn invoke(server: &Server, user: &User, words: &[&str]) -> crate::user::Run {
    user.run(
        &[
            &["invoke", &server.url("/a"), "--api-doc", "api.json"],
            words,
        ]
        .concat(),
    )
}

fn taking(schema: Value) -> Value {
    json!({"requestBody": {"content": {"application/json": {"schema": schema}}}})
}

#[test]
fn a_put_names_what_it_could_not_carry_and_the_server_reset() {
    let (server, user) = (Server::start(), User::new());
    let property = |name: &str, is_writable: bool| json!({"title": name, "property": {"@id": format!("{EX}{name}")}, "writeable": is_writable});
    let properties = [
        property("name", true),
        property("isbn", true),
        property("state", true),
        property("slug", false),
        property("owner", false),
    ];
    let put = json!({"method": "PUT", "title": "putBook", "expects": "#Book"});
    server.document_api(json!([
        {"@id": "#Book", "title": "Book", "supportedProperty": properties, "supportedOperation": put},
        {"@id": "#Entrypoint", "supportedProperty": {"property": {"@id": "#Entrypoint/book"}}},
    ]));
    let mut put = taking(json!({"properties": {"name": {"type": "string"}}}));
    put["tags"] = json!(["Book"]);
    let api = json!({"openapi": "3.1.0", "paths": {"/a": {"get": {}, "put": put}}});
    server.on("GET /docs.jsonopenapi", Reply::json(api));
    let book = |mut data: Value| {
        data["@context"] = json!({"@vocab": EX});
        (data["@id"], data["@type"]) = (json!("/a"), json!(server.url("/docs#Book")));
        Reply::json_ld(data).documented()
    };
    let whole = |name: &str| {
        book(json!({"name": name, "slug": name, "isbn": "1", "state": "sold", "owner": "Ann"}))
    };
    let reset = || book(json!({"name": "y", "slug": "y", "state": "draft"}));
    let lost = || -> Vec<Value> {
        let told = user.json(&["invoke", &server.url("/a"), "PUT", "name=y"]);
        let differences = told["differences"].as_array().unwrap().iter();
        let mut paths: Vec<Value> = differences.map(|each| each["path"].clone()).collect();
        paths.sort_by_key(Value::to_string);
        paths
    };

    server
        .on_each("GET /a", [whole("x"), reset()])
        .on("PUT /a", reset());
    assert_eq!(lost(), ["isbn", "owner", "state"]);
    // An answer that only shows less is no loss.
    server.on_each("GET /a", [whole("x"), whole("y")]);
    assert_eq!(lost(), [""; 0]);
}

#[test]
fn a_new_resource_is_compared_at_its_location_if_the_answer_has_no_body() {
    let (server, user) = (Server::start(), User::new());
    server
        .on("POST /all", Reply::empty(201).header("Location", "/a"))
        .on("GET /a", Reply::json(json!({"name": "x"})));
    let words = ["request", "POST", &server.url("/all"), "name=x", "size=3"];
    user.run(&words).exits(0).tells("ignored size");
    server.on("GET /a", Reply::empty(403));
    assert!(!user.run(&words).exits(0).err.contains("warning"));
}

#[test]
fn an_optional_parameter_of_a_write_goes_into_its_query() {
    let query = |name: &str| json!({"name": name, "in": "query", "schema": {"type": "string", "default": "all"}});
    let mut put = taking(json!({"properties": {"name": {"type": "string"}}}));
    put["parameters"] = json!([query("name"), query("mode")]);
    let delete = json!({"parameters": [query("tag")]});
    let (server, user) = described(json!({"/a": {"get": {}, "put": put, "delete": delete}}));
    for route in ["DELETE /a", "DELETE /a?tag=old", "PUT /a?mode=dry"] {
        server.on(route, Reply::empty(202));
    }
    invoke(&server, &user, &["DELETE", "tag=old"]).exits(0);
    assert_eq!(server.last("DELETE /a?tag=old").text(), "");
    invoke(&server, &user, &["DELETE", "tga=old"])
        .exits(2)
        .tells("did you mean tag?");
    assert!(server.requests_to("DELETE /a").is_empty());
    invoke(&server, &user, &["DELETE"]).exits(0);
    assert_eq!(server.requests_to("DELETE /a").len(), 1);

    invoke(&server, &user, &["PUT", "name=y", "mode=dry"]).exits(0);
    assert_eq!(server.last("PUT /a?mode=dry").json(), json!({"name": "y"}));
}

#[test]
fn a_delete_without_a_body_takes_no_field_unless_it_is_forced() {
    let (server, user) = (Server::start(), User::new());
    let thing = json!({"@id": "/a", "ex:tag": "old", "operation": {"method": "DELETE"}});
    server
        .on("GET /a", Reply::hydra(thing))
        .on("DELETE /a", Reply::empty(204));
    let url = server.url("/a");
    user.run(&["invoke", &url, "DELETE", "tag=old"])
        .exits(2)
        .tells("takes none");
    assert!(server.requests_to("DELETE /a").is_empty());
    user.run(&["invoke", &url, "DELETE", "tag=old", "--force"])
        .exits(0);
    user.run(&["request", "DELETE", &url, "tag=old"]).exits(0);
    let sent = server.requests_to("DELETE /a");
    let tags: Vec<Value> = sent.iter().map(|each| each.json()["tag"].clone()).collect();
    assert_eq!(tags, ["old", "old"]);
}

#[test]
fn a_body_that_is_no_object_is_given_as_a_file() {
    for (schema, body) in [
        (
            json!({"type": "array", "items": {"properties": {"n": {}}}}),
            "[{\"n\": 1}]",
        ),
        (json!({"type": "string"}), "\"word\""),
    ] {
        let paths = json!({"/a": {"get": {}}, "/a/load": {"post": taking(schema)}});
        let (server, user) = described(paths);
        server.on("POST /a/load", Reply::empty(204));
        invoke(&server, &user, &["load", "n=1"])
            .exits(2)
            .tells("the body is no object");
        invoke(&server, &user, &["load"]).exits(2);
        assert!(server.requests_to("POST /a/load").is_empty());
        user.write("body.txt", body);
        invoke(&server, &user, &["load", "file@body.txt"]).exits(0);
        let sent = server.last("POST /a/load");
        assert_eq!(sent.text(), body);
        assert_eq!(sent.header("content-type"), Some("application/json"));
    }
}

#[test]
fn a_type_that_the_schema_requires_is_sent() {
    let pet = |tag: Value| json!({"required": ["@type"], "properties": {"@type": tag, "name": {"type": "string"}}});
    let (cat, dog) = (pet(json!({"const": "Cat"})), pet(json!({"const": "Dog"})));
    let (server, user) = described(json!({
        "/a": {"get": {}},
        "/a/any": {"post": taking(pet(json!({"enum": ["Cat", "Dog"]})))},
        "/a/cat": {"post": taking(cat.clone())},
        "/a/either": {"post": taking(json!({"oneOf": [cat, dog]}))},
    }));
    for words in [&["any", "name=x"][..], &["any", "@type=Cow"]] {
        invoke(&server, &user, words).exits(2).tells("Cat, Dog");
    }
    for (words, tag) in [
        (&["any", "name=x", "@type=dog"][..], "Dog"),
        (&["cat", "name=x"], "Cat"),
        (&["either", "name=x", "@type=Dog"], "Dog"),
    ] {
        let route = format!("POST /a/{}", words[0]);
        server.on(&route, Reply::empty(204));
        invoke(&server, &user, words).exits(0);
        assert_eq!(
            server.last(&route).json(),
            json!({"@type": tag, "name": "x"})
        );
    }
}

#[test]
fn a_list_of_one_object_is_not_replaced_by_that_object() {
    let (server, user) = (Server::start(), User::new());
    server.on("GET /a", Reply::json(json!([{"n": 1}])));
    user.run(&["request", "PUT", &server.url("/a"), "n=2"])
        .exits(3)
        .tells("the list around");
    assert!(server.requests_to("PUT /a").is_empty());
}

#[test]
fn a_write_that_ends_at_a_sign_in_page_is_no_success() {
    let (server, user) = (Server::start(), User::new());
    let web_page = || Reply::bytes("text/html", "<html></html>");
    server
        .on("GET /login?*", web_page())
        .on("GET /receipt", web_page())
        .on(
            "GET /users/sign_in",
            Reply::json(json!({"hint": "Sign in"})),
        );
    for (path, next, code) in [
        ("/a", "/login?next=a", 1),
        ("/a", "/users/sign_in", 1),
        ("/a", "/receipt", 0),
        ("/logout", "/login?bye", 0),
    ] {
        server.on(&format!("POST {path}"), Reply::redirect(303, next));
        let run = user
            .run(&["request", "POST", &server.url(path)])
            .exits(code);
        assert_eq!(run.err.contains("sign-in page"), code == 1, "{}", run.err);
    }
}

#[test]
fn a_json_column_with_an_id_is_not_taken_for_a_relation() {
    let (server, user) = (Server::start(), User::new());
    let properties = ["name", "meta"]
        .map(|name| json!({"title": name, "property": {"@id": format!("{EX}{name}")}}));
    let put = json!({"method": "PUT", "title": "putBook", "expects": "#Book"});
    server.document_api(json!([
        {"@id": "#Book", "title": "Book", "supportedProperty": properties, "supportedOperation": put},
        {"@id": "#Entrypoint", "supportedProperty": {"property": {"@id": "#Entrypoint/book"}}},
    ]));
    server.on("PUT /a", Reply::empty(202));
    for meta in [
        json!({"@id": "key-1", "n": 1}),
        json!({"@id": "_:b0", "n": 1}),
        json!({"@id": 7, "n": 1}),
        json!({"@id": "https://acme.example/#org", "@type": "Organization", "n": 1}),
    ] {
        let book = json!({"@context": {"@vocab": EX}, "@id": "/a", "@type": server.url("/docs#Book"), "meta": meta});
        server.on("GET /a", Reply::json_ld(book).documented());
        user.run(&["invoke", &server.url("/a"), "PUT", "name=y"])
            .exits(0);
        assert_eq!(server.last("PUT /a").json()["meta"], meta);
    }
}
