//! What `invoke` and `request` say before and after a write, and what `--force` overrides.

use serde_json::{Value, json};

use crate::{
    support::{EX, Reply, Server},
    user::User,
};

fn thing(data: Value) -> Reply {
    let fields =
        json!([{"property": "ex:a"}, {"property": {"@id": "ex:n", "range": "xsd:integer"}}]);
    let operation = json!({"method": "PUT", "expects": {"supportedProperty": fields}});
    let mut body = json!({"@context": {"a": format!("{EX}a"), "n": format!("{EX}n")}, "@id": "/a", "operation": operation});
    body.as_object_mut()
        .unwrap()
        .extend(data.as_object().unwrap().clone());
    Reply::hydra(body)
}

#[test]
fn a_write_with_side_effects_is_held_back_until_it_is_forced() {
    let (server, user) = (Server::start(), User::new());
    server
        .on("GET /a", thing(json!({"a": "x", "shelf": "A7"})))
        .on("PUT /a", Reply::empty(202));
    let url = server.url("/a");
    let words = ["invoke", &url, "PUT", "a=y", "--body-style", "expanded"];
    user.run(&words)
        .exits(3)
        .tells("shelf would lose \"A7\"")
        .tells("--force");
    user.run(&[&words[..], &["--dry-run"]].concat())
        .exits(0)
        .tells("shelf would lose");
    assert!(server.requests_to("PUT /a").is_empty());
    user.run(&[&words[..], &["--force"]].concat())
        .exits(0)
        .tells("--force overrides a side effect: shelf");
    assert_eq!(server.requests_to("PUT /a").len(), 1);
}

#[test]
fn force_names_each_thing_that_it_overrides_and_nothing_else() {
    let (server, user) = (Server::start(), User::new());
    let url = server.url("/a");
    server
        .on("GET /a", thing(json!({"a": "x"})))
        .on("PUT /a", Reply::empty(202));
    assert_eq!(
        user.run(&["invoke", &url, "PUT", "a=y", "--force"])
            .exits(0)
            .err,
        ""
    );
    server.on(
        "GET /a",
        thing(json!({"retractedOperation": {"method": "PUT", "description": "Locked."}})),
    );
    user.run(&["invoke", &url, "PUT", "n=many", "colour=red", "--force"])
        .exits(0)
        .tells("--force overrides a retraction: Locked.")
        .tells("a check: n: \"many\"")
        .tells("a check: colour: is not a field");
}

#[test]
fn ignored_and_lost_fields_are_told_and_are_in_the_json() {
    let (server, user) = (Server::start(), User::new());
    server
        .on("GET /a", thing(json!({"a": "x", "n": 1})))
        .on("PUT /a", thing(json!({"a": "x"})));
    let run = user
        .run(&["invoke", &server.url("/a"), "PUT", "a=y", "--json"])
        .exits(0)
        .tells("ignored a")
        .tells("n was not edited, and has lost 1");
    let kinds: Vec<Value> = run.json()["differences"]
        .as_array()
        .unwrap()
        .iter()
        .map(|each| json!([each["path"], each["kind"]]))
        .collect();
    assert_eq!(kinds, [json!(["a", "ignored"]), json!(["n", "lost"])]);
}

#[test]
fn a_write_whose_result_cannot_be_read_still_succeeds_and_says_so() {
    let server = Server::start();
    server
        .on_each("GET /a", [thing(json!({"a": "x"})), Reply::empty(500)])
        .on("PUT /a", Reply::empty(204));
    User::new()
        .run(&["invoke", &server.url("/a"), "PUT", "a=y"])
        .exits(0)
        .tells("could not be checked");
}

#[test]
fn a_request_goes_only_where_it_is_told_and_reads_nothing_first() {
    let (server, user) = (Server::start(), User::new());
    let url = server.url("/a/publish");
    server.on("POST /a/publish", Reply::empty(204));
    user.run(&["request", "POST", &url, "--read-only"]).exits(3);
    user.run(&["request", "NOT A METHOD", &url]).exits(2);
    user.run(&["request", "POST", &url, "a=1", "--dry-run"])
        .exits(0)
        .prints(&format!("POST {url}"));
    user.run(&["request", "post", &url]).exits(0);
    user.run(&["request", "POST", &url, "note=now", "size.width:=3"])
        .exits(0);
    let requests = server.requests();
    assert_eq!(
        requests
            .iter()
            .map(|request| request.route())
            .collect::<Vec<_>>(),
        ["POST /a/publish"; 2]
    );
    assert_eq!(requests[0].text(), "");
    assert_eq!(
        [&requests[1].json()["note"], &requests[1].json()["size"]],
        [&json!("now"), &json!({"width": 3})]
    );
}

#[test]
fn an_unannounced_update_starts_from_the_resource_if_it_can_be_read() {
    let (server, user) = (Server::start(), User::new());
    server
        .on("GET /a", Reply::json(json!({"a": "x", "n": 1})))
        .on("PUT /a", Reply::empty(202));
    user.run(&["request", "PUT", &server.url("/a"), "n=2"])
        .exits(0);
    assert_eq!(server.last("PUT /a").json(), json!({"a": "x", "n": 2}));

    server.on("GET /a", Reply::problem(405, json!({"title": "No"})));
    user.run(&["request", "PUT", &server.url("/a"), "n:=2"])
        .exits(0)
        .tells("could not be read");
    assert_eq!(server.last("PUT /a").json().get("title"), None);
}

#[test]
fn a_delete_does_not_take_the_whole_for_the_part_that_the_address_names() {
    let (server, user) = (Server::start(), User::new());
    let whole = || {
        Reply::hydra(
            json!({"@id": "/a", "@type": "Collection", "member": [], "operation": {"method": "DELETE"}}),
        )
    };
    server
        .on("GET /a", whole())
        .on("GET /a?*", whole())
        .on("DELETE /a", Reply::empty(204));
    for part in ["/a?genre=crime", "/a#one"] {
        user.run(&["invoke", &server.url(part), "DELETE"])
            .exits(3)
            .tells("is on all of");
    }
    assert!(server.requests_to("DELETE /a").is_empty());
    user.run(&["invoke", &server.url("/a"), "DELETE"]).exits(0);
}

#[test]
fn a_write_does_not_go_to_the_first_of_several_resources_that_were_not_named() {
    let (server, user) = (Server::start(), User::new());
    let item = |id| json!({"@id": id, "@type": "ex:Item", "operation": {"method": "DELETE"}});
    server.on(
        "GET /b",
        Reply::hydra(json!({"@graph": [item("/a"), item("/c")]})),
    );
    user.run(&["invoke", &server.url("/b"), "DELETE"])
        .exits(3)
        .tells("several resources");
    assert!(server.requests_to("DELETE /a").is_empty());
}

#[test]
fn credentials_that_were_refused_are_not_asked_for() {
    let (server, user) = (Server::start(), User::new());
    server.on("GET /a", Reply::empty(401));
    let url = server.url("/a");
    user.run(&["show", &url]).tells("Give credentials");
    let refused = user.run(&["show", &url, "--bearer", "old"]);
    assert!(
        refused.err.contains("refused the credentials")
            && !refused.err.contains("Give credentials")
    );
}

#[test]
fn a_delete_does_not_take_the_collection_that_answers_for_a_missing_item() {
    let (server, user) = (Server::start(), User::new());
    let deletable = |id| Reply::hydra(json!({"@id": id, "operation": {"method": "DELETE"}}));
    server
        .on("GET /a", deletable("/a"))
        .on("GET /a/5", Reply::redirect(302, "/a"))
        .on("GET /a/6", deletable("/a"))
        .on("GET /newest", Reply::redirect(302, "/a"))
        .on("DELETE /a", Reply::empty(204));
    for item in ["/a/5", "/a/6"] {
        user.run(&["invoke", &server.url(item), "DELETE"])
            .exits(3)
            .tells("is on all of that");
    }
    assert!(server.requests_to("DELETE /a").is_empty());
    user.run(&["invoke", &server.url("/newest"), "DELETE"])
        .exits(0)
        .tells(&format!("This DELETE is on {}", server.url("/a")));
}

#[test]
fn an_update_says_that_it_drops_a_query_but_not_that_it_drops_a_format() {
    let (server, user) = (Server::start(), User::new());
    for route in ["GET /a", "GET /a?*", "GET /a.jsonld"] {
        server.on(route, thing(json!({"a": "x"})));
    }
    server.on("PUT /a", Reply::empty(202));
    let put = |path| user.run(&["invoke", &server.url(path), "PUT", "a=y"]);
    put("/a?locale=de").exits(0).tells("without the query");
    assert_eq!(put("/a.jsonld").exits(0).err, "");
}

#[test]
fn the_body_is_what_the_users_own_content_type_calls_it() {
    let (server, user) = (Server::start(), User::new());
    server
        .on("GET /a", Reply::json(json!({"a": "x", "n": 1})))
        .on("PUT /a", Reply::empty(202))
        .on("PATCH /a", Reply::empty(202));
    let send = |method, media_type| {
        let header = format!("Content-Type: {media_type}");
        user.run(&["request", method, &server.url("/a"), "n=2", "-H", &header])
    };
    send("PUT", "application/x-www-form-urlencoded").exits(0);
    assert_eq!(server.last("PUT /a").text(), "a=x&n=2");
    send("PATCH", "application/json-patch+json").exits(0);
    assert_eq!(
        server.last("PATCH /a").json(),
        json!([{"op": "replace", "path": "/n", "value": 2}])
    );
    send("PUT", "multipart/form-data")
        .exits(2)
        .tells("boundary");
    assert_eq!(server.requests_to("PUT /a").len(), 1);
}

#[test]
fn a_request_is_plain_json_for_one_who_accepts_that() {
    let server = Server::start();
    server.on("POST /a", Reply::empty(202));
    let post = [
        "request",
        "POST",
        &server.url("/a"),
        "--accept",
        "json",
        "n=5",
    ];
    User::new().run(&post).exits(0);
    let sent = server.last("POST /a");
    assert_eq!(sent.header("content-type"), Some("application/json"));
    assert_eq!(sent.json(), json!({"n": "5"}));
}
