//! How `invoke` picks an operation, and what it says before it sends.

use serde_json::{Value, json};

use crate::{
    support::{Received, Reply, Server},
    user::User,
};

fn writes(server: &Server) -> Vec<String> {
    server
        .requests()
        .iter()
        .filter(|request| request.method != "GET")
        .map(Received::route)
        .collect()
}

fn offering(resource: Value) -> Server {
    let server = Server::start();
    server.on("GET /a", Reply::hydra(resource));
    for route in ["POST /a", "PUT /a", "POST /b", "DELETE /b"] {
        server.on(route, Reply::empty(204));
    }
    server
}

fn two_resources() -> Server {
    let linked = json!({"@id": "/b", "operation": [{"method": "POST"}, {"method": "DELETE", "title": "Remove the child"}]});
    offering(
        json!({"@id": "/a", "ex:child": linked, "operation": {"@id": "/a#ring", "method": "POST", "title": "Ring the bell."}}),
    )
}

#[test]
fn an_operation_is_named_by_method_title_or_iri_and_its_own_come_first() {
    let (server, user) = (two_resources(), User::new());
    for name in ["post", "RING THE BELL", "#ring", &server.url("/a#ring")] {
        user.run(&["invoke", &server.url("/a"), name]).exits(0);
    }
    assert_eq!(writes(&server), ["POST /a"; 4]);
}

#[test]
fn a_linked_target_is_named_with_on_or_else_announced() {
    let (server, user) = (two_resources(), User::new());
    assert_eq!(
        user.run(&["invoke", &server.url("/a"), "POST", "--on", "/b"])
            .exits(0)
            .err,
        ""
    );
    user.run(&["invoke", &server.url("/a"), "Remove the child"])
        .exits(0)
        .tells(&server.url("/b"));
    assert_eq!(writes(&server), ["POST /b", "DELETE /b"]);
}

#[test]
fn a_delete_that_the_resource_lacks_does_not_pass_on_to_what_it_links_to() {
    let (server, user) = (two_resources(), User::new());
    user.run(&["invoke", &server.url("/a"), "DELETE"])
        .exits(3)
        .tells("no DELETE of its own");
    user.run(&["invoke", &server.url("/a"), "DELETE", "--on", "/b"])
        .exits(0);
    assert_eq!(writes(&server), ["DELETE /b"]);
}

#[test]
fn an_unknown_empty_or_ambiguous_name_lists_the_choices() {
    let titled = |title| json!({"method": "POST", "title": title});
    let server = offering(
        json!({"@id": "/a", "operation": [titled("Archive"), titled("Borrow"), {"method": "DELETE"}]}),
    );
    for name in ["POST", "Burn", ""] {
        User::new()
            .run(&["invoke", &server.url("/a"), name])
            .exits(2)
            .tells("Archive")
            .tells("Borrow");
    }
    assert!(writes(&server).is_empty());
}

#[test]
fn a_dry_run_masks_secrets_warns_of_loss_and_sends_nothing() {
    let class = json!({"@id": "ex:User", "supportedProperty": {"property": "ex:password"}});
    let server = offering(
        json!({"@id": "/a", "ex:shelf": "A7", "operation": {"method": "PUT", "expects": class}}),
    );
    let (user, url) = (User::new(), server.url("/a"));
    let arguments = [
        "invoke",
        &url,
        "PUT",
        "password=hunter2",
        "--bearer",
        "hunter3",
        "--dry-run",
        "--read-only",
    ];
    let run = user
        .run(&arguments)
        .exits(0)
        .prints(&format!("PUT {url}\n"))
        .prints("Authorization")
        .tells("ex:shelf");
    assert!(!format!("{run:?}").contains("hunter"));
    assert_eq!(
        user.json(&arguments),
        json!({"method": "PUT", "url": url, "request": run.out})
    );
    assert!(writes(&server).is_empty());
}

#[test]
fn a_write_to_another_origin_says_so_and_has_no_credentials() {
    let other = two_resources();
    let server = offering(
        json!({"@id": "/a", "ex:peer": {"@id": other.url("/b"), "operation": {"method": "POST"}}}),
    );
    User::new()
        .run(&["invoke", &server.url("/a"), "POST", "--bearer", "t"])
        .exits(0)
        .tells("another origin");
    assert_eq!(other.last("POST /b").header("authorization"), None);
}

#[test]
fn violations_are_told_and_are_in_the_json() {
    let server = two_resources();
    let problem = json!({"title": "Invalid", "violations": [{"propertyPath": "size.width", "message": "Too thin."}]});
    server.on("POST /a", Reply::problem(422, problem));
    let run = User::new()
        .run(&["invoke", &server.url("/a"), "POST", "--json"])
        .exits(4)
        .tells("size.width: Too thin.");
    assert_eq!(
        run.json()["problem"]["violations"],
        json!([{"path": "size.width", "message": "Too thin."}])
    );
}

#[test]
fn an_operation_without_a_url_is_never_sent_and_leaves_its_method_to_the_ordinary_one() {
    let (server, user) = (Server::start(), User::new());
    let deletes = ["Take the bulb out", "deleteLamp"]
        .map(|title| json!({"method": "DELETE", "title": title}));
    server.document_api(json!([
        {"@id": "#Lamp", "supportedOperation": deletes},
        {"@id": "#Entrypoint"},
        {"@id": "#ConstraintViolation"},
    ]));
    server.resource("/a", json!({"@id": "/a", "@type": "/docs#Lamp"}));
    server.on("DELETE /a", Reply::empty(204));
    user.run(&["invoke", &server.url("/a"), "Take the bulb out", "--force"])
        .exits(3)
        .tells("hydra-tui request DELETE");
    assert!(writes(&server).is_empty());
    user.run(&["invoke", &server.url("/a"), "DELETE"]).exits(0);
    assert_eq!(writes(&server), ["DELETE /a"]);
}

#[test]
fn a_dry_run_masks_a_pin_but_not_what_is_only_spelt_like_one() {
    let server = Server::start();
    let names = ["newPin", "pinCode", "shipping"];
    let fields = names.map(|name| json!({"property": format!("ex:{name}")}));
    let operation = json!({"method": "POST", "expects": {"supportedProperty": fields}});
    let page =
        json!({"@context": {"@vocab": crate::support::EX}, "@id": "/a", "operation": operation});
    server.on("GET /a", Reply::hydra(page));
    let words = [
        "POST",
        "newPin=s3cret",
        "pinCode=s3cret",
        "shipping=by air",
        "--dry-run",
    ];
    let run = User::new()
        .run(&[&["invoke", &server.url("/a")], &words[..]].concat())
        .exits(0)
        .prints("by air")
        .prints("newPin");
    assert!(!run.out.contains("s3cret"), "{run:?}");
}

#[test]
fn a_url_that_refuses_get_can_be_written_to() {
    let server = Server::start();
    server
        .document_api(json!([]))
        .on("POST /b", Reply::empty(204));
    server.resource(
        "/",
        json!({"@id": "/", "ex:bell": {"@id": "/b", "operation": {"method": "POST"}}}),
    );
    server.on("GET /b", Reply::empty(405).documented());
    User::new().run(&["show", &server.url("/b")]).exits(4);
    User::new()
        .run(&["invoke", &server.url("/b"), "POST"])
        .exits(0);
    assert_eq!(writes(&server), ["POST /b"]);
}
