//! `export`.

use serde_json::{Value as Json, json};

use crate::support::{Reply, Server};
use crate::user::User;

fn parts() -> Server {
    let server = Server::start();
    let search =
        json!({"@type": "IriTemplate", "template": "/parts{?q}", "mapping": [{"variable": "q"}]});
    let page = |members: Json, next: Json| {
        Reply::hydra(json!({
            "@context": {"@vocab": "https://vocab.example/"},
            "@id": "/parts", "member": members, "view": {"next": next}, "search": search,
        }))
    };
    let first = json!([
        {"@id": "/parts/1", "name": "Bolt, \"long\"", "stock": -2, "size": {"width": 3}},
        {"@id": "/parts/2", "name": "=1+1\u{202e}", "tags": ["a", "b"]},
    ]);
    let late = json!([{"@id": "/parts/3", "name": "Öse\nrund", "code": "007"}]);
    server
        .on("GET /parts", page(first, json!("/parts?page=2")))
        .on("GET /parts?page=2", page(late.clone(), Json::Null))
        .on("GET /parts?q=rund", page(late, Json::Null));
    server
}

fn export(server: &Server, words: &[&str]) -> crate::user::Run {
    let mut run = User::new().run(&[&["export", &server.url("/parts")], words].concat());
    run.out = run.out.replace(server.origin(), "~");
    run
}

#[test]
fn json_lines_are_the_members_as_written() {
    let run = export(&parts(), &[]).exits(0);
    let expected = [
        r#"{"@id":"~/parts/1","name":"Bolt, \"long\"","stock":-2,"size":{"width":3}}"#,
        concat!(
            r#"{"@id":"~/parts/2","name":"=1+1\"#,
            r#"u202e","tags":["a","b"]}"#
        ),
        r#"{"@id":"~/parts/3","name":"Öse\nrund","code":"007"}"#,
    ];
    assert_eq!(run.out.lines().collect::<Vec<_>>(), expected);
}

#[test]
fn csv_has_late_columns_and_no_formulas() {
    let expected = "@id,name,stock,size.width,tags,code\r\n\
        ~/parts/1,\"Bolt, \"\"long\"\"\",-2,3,,\r\n\
        ~/parts/2,'=1+1\u{202e},,,\"[\"\"a\"\",\"\"b\"\"]\",\r\n\
        ~/parts/3,\"Öse\nrund\",,,,007\r\n";
    assert_eq!(
        export(&parts(), &["--format", "csv"]).exits(0).out,
        expected
    );
}

#[test]
fn columns_can_be_chosen_and_a_mistyped_one_is_named() {
    let server = parts();
    let run = export(
        &server,
        &[
            "--format",
            "csv",
            "--columns",
            "size.width,stok",
            "--limit",
            "1",
        ],
    );
    assert_eq!(
        run.exits(0).tells("\"stok\"").out,
        "size.width,stok\r\n3,\r\n"
    );
    let run = export(&server, &["--columns", "stock", "--limit", "1"]).exits(0);
    assert_eq!(run.out, "{\"@id\":\"~/parts/1\",\"stock\":-2}\n");
    assert!(server.requests_to("GET /parts?page=2").is_empty());
}

#[test]
fn words_search_first() {
    let server = parts();
    assert_eq!(export(&server, &["q=rund"]).exits(0).json()["code"], "007");
    assert_eq!(export(&server, &["colour=red"]).exits(2).out, "");
}

#[test]
fn what_was_read_is_kept_when_a_page_fails() {
    let server = parts();
    server.on("GET /parts?page=2", Reply::empty(503));
    for format in ["jsonl", "csv"] {
        export(&server, &["--format", format])
            .exits(5)
            .prints("~/parts/2")
            .tells("page=2")
            .tells("incomplete: it has 2 members");
    }
}

#[test]
fn a_busy_first_page_is_waited_for() {
    let server = Server::start();
    let page = Reply::hydra(json!({"@id": "/parts", "member": ["/parts/1"], "totalItems": 2}));
    server.on_each(
        "GET /parts",
        [Reply::empty(429).header("retry-after", "0"), page],
    );
    export(&server, &[])
        .exits(0)
        .prints("~/parts/1")
        .tells("Asking again")
        .tells("counts 2 members, but its pages list 1");
}

#[test]
fn what_is_no_collection_is_refused() {
    let server = Server::start();
    server.on(
        "GET /parts",
        Reply::hydra(json!({"@id": "/parts", "title": "x"})),
    );
    export(&server, &[]).exits(2).tells("not a collection");
}

#[test]
fn half_a_character_costs_no_row() {
    let server = parts();
    let page = crate::support::document(
        json!({"@id": "/parts", "member": [{"@id": "/parts/3", "title": "TEXT"}]}),
    );
    let page = page
        .to_string()
        .replace("TEXT", r"\\ud83d \ud83d\ude00\ud83d");
    server.on(
        "GET /parts?page=2",
        Reply::bytes("application/ld+json", page),
    );
    export(&server, &["--format", "csv"])
        .exits(0)
        .prints("~/parts/1,")
        .prints("~/parts/3,,,,,\\ud83d \u{1f600}\u{fffd}\r\n");
}

#[test]
fn a_blank_answer_is_not_the_last_page() {
    let server = parts();
    server.on("GET /parts?page=2", Reply::empty(200));
    export(&server, &[])
        .exits(1)
        .tells("page=2")
        .tells("incomplete");
    server.on("GET /parts?page=2", Reply::empty(204));
    export(&server, &[]).exits(0).prints("~/parts/2");
}

#[test]
fn pages_before_the_start_that_cannot_be_found_are_warned_of() {
    let server = Server::start();
    let page = json!({"@id": "/parts", "member": [{"@id": "/parts/9"}], "previous": "/earlier"});
    server.on("GET /parts", Reply::hydra(page));
    export(&server, &[])
        .exits(0)
        .prints("~/parts/9")
        .tells("The pages before /parts are missing");
}
