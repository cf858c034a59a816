//! Each exit code. A failure leaves stdout empty.

use serde_json::json;

use crate::{
    support::{Gate, Reply, Server},
    user::User,
};

#[test]
fn each_kind_of_failure_has_its_code() {
    let (server, user) = (Server::start(), User::new());
    let class = json!({"supportedProperty": {"property": "ex:name", "required": true}});
    server.on(
        "GET /a",
        Reply::hydra(json!({"@id": "/a", "operation": {"method": "POST", "expects": class}})),
    );
    server
        .on("POST /a", Reply::hang_up())
        .on("GET /gone", Reply::hang_up())
        .on("GET /500", Reply::empty(500));
    server
        .on("GET /garbled", Reply::bytes("application/ld+json", "{"))
        .on("GET /401", Reply::empty(401));
    server.on("GET /slow", Reply::empty(200).held_by(&Gate::default()));
    let cases: &[(&str, &str, &[&str], i32, &str)] = &[
        ("show", "/gone", &[], 1, "cannot reach"),
        ("show", "/garbled", &[], 1, "cannot read"),
        ("show", "/a", &["--max-size", "10"], 1, "limit"),
        ("show", "/slow", &["--timeout", "0.05"], 1, "--timeout"),
        ("invoke", "/a", &["POST", "name=x"], 1, "unknown"),
        ("show", "/a", &["--raw", "--json"], 2, "--json"),
        ("show", "/a", &["-H", "no colon"], 2, "Name: value"),
        ("invoke", "/a", &["POST"], 2, "name: is required"),
        ("invoke", "/a", &["POST", "--read-only"], 3, "Read-only"),
        ("show", "/401", &[], 4, "--bearer"),
        ("invoke", "/missing", &["POST"], 4, "404"),
        ("show", "/500", &[], 5, "500"),
        ("search", "/500", &[], 5, "500"),
    ];
    for (command, path, rest, code, message) in cases {
        let run = user
            .run(&[&[*command, &server.url(path)], *rest].concat())
            .exits(*code)
            .tells(message);
        assert_eq!(run.out, "");
    }
    assert_eq!(server.requests_to("POST /a").len(), 1);
}

#[test]
fn no_arguments_is_a_usage_error() {
    User::new().run(&[]).exits(2).tells("--help");
}

#[test]
fn a_write_that_is_redirected_to_a_web_page_is_not_done() {
    let server = Server::start();
    server.on(
        "GET /a",
        Reply::hydra(json!({"@id": "/a", "operation": {"method": "DELETE"}})),
    );
    server
        .on("DELETE /a", Reply::redirect(302, "/login"))
        .on("GET /login", Reply::bytes("text/html", "<h1>Sign in</h1>"));
    User::new()
        .run(&["invoke", &server.url("/a"), "DELETE"])
        .exits(1)
        .tells("may not have taken effect");
}
