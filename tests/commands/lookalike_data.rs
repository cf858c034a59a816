//! Updates of data that looks like something else: a keyword, a link, an envelope or a whole list.

use serde_json::{Value, json};

use crate::{
    hal::{hal, link},
    support::{EX, Reply, Server},
    user::{Run, User},
};

fn serving(reply: Reply) -> Server {
    let server = Server::start();
    server
        .on("GET /a", reply)
        .on("PUT /a", Reply::empty(202))
        .on("PATCH /a", Reply::empty(202));
    server
}

fn request(server: &Server, method: &str, words: &[&str]) -> Run {
    User::new().run(&[&["request", method, &server.url("/a")], words].concat())
}

#[test]
fn keywords_go_back_as_data_where_the_resource_is_no_json_ld() {
    let with = |data: &Value, key: &str, value: Value| {
        let mut data = data.clone();
        data[key] = value;
        data
    };
    let in_hal = |data: &Value| hal(with(data, "_links", json!({"self": link("/a")})));
    let named = json!({"@id": "urn:x:1", "@type": "T", "n": "x"});
    let with_context = json!({"@context": {"n": "urn:x:n"}, "@id": "urn:x:1", "n": "x"});
    let numbered = json!({"@id": 1, "n": "x", "parts": [{"@id": 2, "parent": 1}]});
    let own = json!({"@id": "/a", "n": "x"});
    for (data, reply) in [
        (&named, in_hal(&named)),
        (&with_context, in_hal(&with_context)),
        (&numbered, Reply::json(numbered.clone())),
        (&own, Reply::json(own.clone())),
    ] {
        let server = serving(reply);
        request(&server, "PUT", &["n=y"]).exits(0);
        assert_eq!(server.last("PUT /a").json(), with(data, "n", json!("y")));
    }
}

#[test]
fn text_among_objects_is_not_made_a_link() {
    let server = serving(Reply::json_ld(json!({
        "@context": {"@vocab": EX}, "@id": "/a", "rows": [{"n": 1}], "mixed": ["text", {"n": 1}],
        "links": [{"@id": "/b"}],
    })));
    for word in ["rows[1]=and/or", "rows[1]=Note: call", "links[1]=see a/b"] {
        request(&server, "PATCH", &[word])
            .exits(2)
            .tells("is not a link");
    }
    for (words, patch) in [
        (
            &["rows[1]=hello", "--force"][..],
            json!({"rows": [{"n": 1}, "hello"]}),
        ),
        (&["rows[1]=/tmp"], json!({"rows": [{"n": 1}, "/tmp"]})),
        (&["mixed[1]=/tmp"], json!({"mixed": ["text", "/tmp"]})),
    ] {
        request(&server, "PATCH", words).exits(0);
        assert_eq!(server.last("PATCH /a").json(), patch);
    }
}

#[test]
fn one_page_of_a_plain_list_is_not_sent_for_all_of_it() {
    let items = json!([{"n": 1}]);
    for (data, key) in [
        (
            json!({"results": items, "next": "http://api.test/a?page=2"}),
            "results",
        ),
        (
            json!({"tracks": {"items": items, "next": "/a/tracks?offset=1"}}),
            "tracks.items",
        ),
        (
            json!({"lines": {"data": items, "has_more": true}}),
            "lines.data",
        ),
    ] {
        let server = serving(Reply::json(data));
        request(&server, "PUT", &["name=y"])
            .exits(3)
            .tells(&format!("{key} would lose the members of its other pages"));
        request(&server, "PATCH", &["name=y"]).exits(0);
        assert_eq!(server.last("PATCH /a").json(), json!({"name": "y"}));
    }
    for data in [
        json!({"steps": items, "next": "/b"}),
        json!({"lines": {"data": items, "has_more": false, "next": null}}),
    ] {
        request(&serving(Reply::json(data)), "PUT", &["name=y"]).exits(0);
    }
}

#[test]
fn a_resource_with_an_identifier_is_no_envelope() {
    let schema = json!({"type": "object", "properties": {"name": {"type": "string"}}});
    let put = json!({"requestBody": {"content": {"application/json": {"schema": schema}}}});
    let openapi = json!({"openapi": "3.0.3", "paths": {"/a": {"get": {}, "put": put}}});
    let server = serving(Reply::json(json!({"uuid": "u", "data": {"name": "inner"}})));
    server.on("GET /api", Reply::json(openapi));
    let (url, api) = (server.url("/a"), server.url("/api"));
    User::new()
        .run(&["invoke", &url, "PUT", "name=y", "--api-doc", &api])
        .exits(0);
    assert_eq!(
        server.last("PUT /a").json(),
        json!({"uuid": "u", "data": {"name": "inner"}, "name": "y"})
    );

    let post = json!({"id": 1, "author": {"id": 2, "email": "a"}});
    let run = request(&serving(Reply::json(post)), "PATCH", &["email=b"]).exits(0);
    assert!(!run.err.contains("warning"), "{run:?}");
}

#[test]
fn a_part_of_an_embedded_relation_is_not_sent_for_all_of_it() {
    let embedded = json!({"lines": [{"n": 1}, {"n": 2}], "place": {"city": "Ulm", "zip": "1"}});
    let server = serving(hal(
        json!({"_links": {"self": link("/a")}, "name": "x", "_embedded": embedded}),
    ));
    for (method, word) in [
        ("PATCH", "lines[0].n=5"),
        ("PATCH", "lines[].n=5"),
        ("PUT", "place.city=Hof"),
    ] {
        request(&server, method, &[word])
            .exits(2)
            .tells("would replace all of");
    }
    request(&server, "PATCH", &["place.city=Hof"]).exits(0);
    assert_eq!(
        server.last("PATCH /a").json(),
        json!({"place": {"city": "Hof"}})
    );
}

#[test]
fn an_object_with_numbers_as_keys_is_not_made_a_list() {
    let server = serving(Reply::json(
        json!({"rows": {"1": {"n": "a"}, "7": {"n": "b"}}}),
    ));
    request(&server, "PUT", &["rows[1].n=z"])
        .exits(2)
        .tells("write rows.1");
    request(&server, "PUT", &["rows.1.n=z"]).exits(0);
    assert_eq!(
        server.last("PUT /a").json(),
        json!({"rows": {"1": {"n": "z"}, "7": {"n": "b"}}})
    );
}

#[test]
fn plain_objects_that_share_an_identifier_are_not_edited_as_one() {
    let rows = json!([{"@id": "k", "n": 1}, {"@id": "k", "n": 2}]);
    let server = serving(Reply::json(json!({"name": "x", "rows": rows})));
    request(&server, "PUT", &["rows[1].n=5"])
        .exits(2)
        .tells("the same @id");
    request(&server, "PUT", &["name=y"]).exits(0);
    assert_eq!(server.last("PUT /a").json()["rows"], rows);
    request(&server, "PUT", &[r#"rows:=[{"@id": "k", "n": 5}]"#]).exits(0);
    assert_eq!(
        server.last("PUT /a").json()["rows"],
        json!([{"@id": "k", "n": 5}])
    );
}
