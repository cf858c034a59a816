//! `cache fill`.

use serde_json::json;

use crate::support::{Reply, Server};
use crate::user::User;

fn shelf() -> Server {
    let server = Server::start();
    let action = json!({"method": "POST", "schema:target": {"@id": "/burn"}});
    server
        .document_api(json!([]))
        .resource("/books", json!({"@id": "/books", "member": ["/books/1"], "view": {"next": "/books?page=2"}}))
        .resource("/books?page=2", json!({"@id": "/books", "member": [{"@id": "/books/2", "ex:by": {"@id": "/people/1"}}]}))
        .resource("/books/1", json!({"@id": "/books/1", "ex:in": {"@id": "/books#shelf"}, "operation": action}))
        .resource("/books/2", json!({"@id": "/books/2", "title": "Tides"}))
        .resource("/people/1", json!({"@id": "/people/1", "title": "Ida"}));
    server
}

#[test]
fn all_that_is_linked_can_be_read_offline() {
    let (server, user) = (shelf(), User::new());
    let [books, person] = ["/books", "/people/1"].map(|path| server.url(path));
    user.run(&["cache", "fill", &books])
        .exits(0)
        .prints("Stored 5 pages");
    let mut asked: Vec<String> = server
        .requests()
        .iter()
        .map(|request| request.route())
        .collect();
    asked.sort();
    let expected = [
        "/books",
        "/books/1",
        "/books/2",
        "/books?page=2",
        "/docs",
        "/people/1",
    ];
    assert_eq!(asked, expected.map(|path| format!("GET {path}")));
    drop(server);
    user.run(&["show", &person, "--offline"])
        .exits(0)
        .prints("Ida");
    user.run(&["export", &books, "--offline"])
        .exits(0)
        .prints("/books/2");
}

#[test]
fn it_stops_at_the_limit_and_names_the_rest() {
    let server = shelf();
    User::new()
        .run(&[
            "cache",
            "fill",
            &server.url("/books"),
            "--max-requests",
            "4",
        ])
        .exits(0)
        .tells("limit of 4 requests")
        .tells("/people/1");
    assert_eq!(server.requests().len(), 4);
}

#[test]
fn it_stays_on_the_origin_and_names_what_is_missing() {
    let (server, other) = (Server::start(), Server::start());
    let links = [
        other.url("/a"),
        "/moved".into(),
        "/gone".into(),
        "/private".into(),
    ];
    server
        .on("GET /", Reply::hydra(json!({"@id": "/", "member": links})))
        .on("GET /moved", Reply::redirect(302, &other.url("/b")))
        .on(
            "GET /private",
            Reply::hydra(json!({"title": "x"})).header("cache-control", "no-store"),
        );
    User::new()
        .run(&["cache", "fill", &server.url("/")])
        .exits(0)
        .prints("Stored 1 page ")
        .tells(other.origin())
        .tells("/gone answered 404")
        .tells("not kept");
    assert!(other.requests().is_empty());
}

#[test]
fn a_failure_that_may_pass_is_the_exit_code() {
    let (server, user) = (shelf(), User::new());
    server.on("GET /books/2", Reply::empty(500));
    user.run(&["cache", "fill", &server.url("/books")])
        .exits(5)
        .prints("Stored 4 pages");
    user.run(&["cache", "fill", &server.url("/none")]).exits(4);
    user.run(&["cache", "fill", &server.url("/books"), "--offline"])
        .exits(2);
}

#[test]
fn empty_pages_without_end_do_not_use_up_the_requests() {
    let server = Server::start();
    for number in 0..20 {
        let members = if number == 0 {
            json!(["/books/1"])
        } else {
            json!([])
        };
        let view = json!({"next": format!("/books?after={}", number + 1)});
        let page = json!({"@id": "/books?after=0", "@type": "Collection", "member": members, "view": view});
        server.on(&format!("GET /books?after={number}"), Reply::hydra(page));
    }
    User::new()
        .run(&["cache", "fill", &server.url("/books?after=0")])
        .exits(0)
        .prints("Stored 4 pages");
}
