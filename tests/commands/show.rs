//! `show`, in each of its formats.

use serde_json::{Value, json};

use crate::{
    support::{EX, Reply, Server, document},
    user::{User, values},
};

const KEYS: &str = "url status stale id types title properties links collection templates operations problem \
    documentation notices others location mediaType text";

fn keys(object: &Value) -> String {
    object
        .as_object()
        .unwrap()
        .keys()
        .map(String::as_str)
        .collect::<Vec<_>>()
        .join(" ")
}

fn book() -> Value {
    let retraction = json!({"method": "DELETE", "reason": "Unavailable", "description": "On loan"});
    json!({"@id": "/book", "@type": "ex:Book", "title": "Emma", "ex:author": {"@id": "/austen"}, "loose": 1,
           "retractedOperation": retraction})
}

fn library() -> Server {
    let server = Server::start();
    let operations =
        json!([{"method": "PUT", "title": "Replace", "expects": "ex:Book"}, {"method": "DELETE"}]);
    let title = json!({"property": "hydra:title", "required": true});
    server.document_api(
        json!([{"@id": "ex:Book", "supportedOperation": operations, "supportedProperty": title}]),
    );
    server.resource("/book", book());
    server
}

fn paged(server: &Server, number: u8, members: &[u8], next: u8) {
    let link = |number| format!("/list?page={number}");
    let members: Value = members
        .iter()
        .map(|member| json!({"@id": format!("/m{member}")}))
        .collect();
    let view = json!({"@id": link(number), "first": link(1), "next": link(next)});
    server.on(
        &format!("GET {}", link(number)),
        Reply::hydra(
            json!({"@id": "/list", "@type": "Collection", "member": members, "view": view}),
        ),
    );
}

#[test]
fn text_has_the_data_the_operations_and_why_one_is_retracted() {
    let server = library();
    let run = User::new().run(&["show", &server.url("/book")]).exits(0);
    run.prints("Emma  (Book)")
        .prints(&format!("→ {}", server.url("/austen")))
        .prints("title*")
        .prints("On loan");
}

#[test]
fn an_entry_point_alone_acts_as_show_when_stdout_is_no_terminal() {
    let (server, user) = (library(), User::new());
    let url = server.url("/book");
    assert_eq!(
        user.run(&[url.trim_start_matches("http://")]).exits(0).out,
        user.run(&["show", &url]).out
    );
}

#[test]
fn json_has_every_key_for_every_kind_of_answer() {
    let (server, user) = (library(), User::new());
    server
        .on("GET /empty", Reply::empty(204))
        .on("GET /text", Reply::bytes("text/plain", "hello"));
    server
        .on("GET /image", Reply::bytes("image/png", b"\x89PNG\0"))
        .on("GET /broken", Reply::empty(500));
    let manual = include_str!("../../docs/commands.md");
    for (path, code) in [
        ("/book", 0),
        ("/empty", 0),
        ("/text", 0),
        ("/image", 0),
        ("/missing", 4),
        ("/broken", 5),
    ] {
        assert_eq!(
            keys(
                &user
                    .run(&["show", &server.url(path), "--json"])
                    .exits(code)
                    .json()
            ),
            KEYS,
            "{path}"
        );
    }
    for key in KEYS.split(' ') {
        assert!(
            manual.contains(&format!("`{key}`")),
            "the manual lacks {key}"
        );
    }
}

#[test]
fn json_describes_data_links_and_operations() {
    let server = library();
    let book = User::new().json(&["show", &server.url("/book")]);
    assert_eq!(
        (&book["id"], &book["types"]),
        (&json!(server.url("/book")), &json!([format!("{EX}Book")]))
    );
    assert_eq!(
        book["properties"][2],
        json!({"name": "loose", "iri": null, "values": [{"value": 1}]})
    );
    assert_eq!(
        book["links"],
        json!([{"name": "ex:author", "iri": format!("{EX}author"), "href": server.url("/austen")}])
    );
    assert_eq!(
        book["documentation"],
        json!({"url": server.url("/docs"), "title": null, "entrypoint": server.url("/")})
    );
    let [replace, delete] = &book["operations"].as_array().unwrap()[..] else {
        panic!("{book:#}")
    };
    assert_eq!(
        keys(replace),
        "method target id title label deprecated expects retracted fields alternatives"
    );
    assert_eq!(
        keys(&replace["fields"][0]),
        "name iri kind required multiple default choices fields"
    );
    assert_eq!(
        (&replace["retracted"], &delete["retracted"]["text"]),
        (&Value::Null, &json!("On loan"))
    );
}

#[test]
fn raw_is_the_body_byte_for_byte_and_asks_for_nothing_else() {
    let server = library();
    let body = b"{ \"a\" : 1.50 \x1b \xff";
    server.on(
        "GET /odd",
        Reply::bytes("application/ld+json", body).documented(),
    );
    assert_eq!(
        User::new()
            .command(&["show", &server.url("/odd"), "--raw"])
            .output()
            .unwrap()
            .stdout,
        body
    );
    assert_eq!(server.requests().len(), 1);
}

#[test]
fn expanded_is_standard_expansion() {
    let server = Server::start();
    server.on(
        "GET /a",
        Reply::hydra(json!({"@id": "/a", "ex:n": 1, "loose": 2})),
    );
    let expanded = User::new()
        .run(&["show", &server.url("/a"), "--expanded"])
        .exits(0)
        .json();
    assert_eq!(
        expanded,
        json!([{"@id": server.url("/a"), format!("{EX}n"): [{"@value": 1}]}])
    );
}

#[test]
fn all_pages_reads_each_once_even_if_they_loop() {
    let server = Server::start();
    paged(&server, 1, &[1, 2], 2);
    paged(&server, 2, &[2, 3], 1);
    let run = User::new()
        .run(&["show", &server.url("/list?page=1"), "--all-pages", "--json"])
        .exits(0)
        .tells("loop");
    assert_eq!(
        run.json()["collection"]["members"],
        json!(["/m1", "/m2", "/m3"].map(|path| server.url(path)))
    );
    assert_eq!(server.requests().len(), 2);
}

#[test]
fn all_pages_prints_what_it_has_when_a_page_fails() {
    let server = Server::start();
    paged(&server, 1, &[1], 2);
    server.on("GET /list?page=2", Reply::empty(503));
    User::new()
        .run(&["show", &server.url("/list?page=1"), "--all-pages"])
        .exits(5)
        .prints("/m1")
        .tells("missing");
}

#[test]
fn a_local_file_is_shown_and_can_take_a_context() {
    let user = User::new();
    user.write("book.jsonld", document(book()).to_string());
    user.write("plain.json", r#"{"n": 1}"#);
    user.write(
        "context.json",
        json!({"@context": {"@vocab": EX}}).to_string(),
    );
    assert_eq!(
        values(&user.json(&["show", "book.jsonld"]), "title"),
        &json!([{"value": "Emma"}])
    );
    let plain = user.json(&["show", "plain.json", "--context", "context.json"]);
    assert_eq!(plain["properties"][0]["iri"], format!("{EX}n"));
}

#[test]
fn all_pages_keeps_paged_data_that_is_not_a_member() {
    let (server, user) = (Server::start(), User::new());
    for (number, name) in [(1, "Locks"), (2, "Weirs"), (3, "Fords")] {
        let next = (number < 3).then(|| format!("/maps?page={}", number + 1));
        let page = json!({
            "@id": "/maps",
            "ex:publisher": {"title": "Survey"},
            "ex:sheet": [{"@id": format!("/sheets/{number}"), "title": name}],
            "view": {"next": next},
        });
        server.on(&format!("GET /maps?page={number}"), Reply::hydra(page));
    }
    let url = server.url("/maps?page=1");
    let described = user.json(&["show", &url, "--all-pages"]);
    let count = |name| values(&described, name).as_array().unwrap().len();
    assert_eq!((count("ex:publisher"), count("ex:sheet")), (1, 3));
    user.run(&["show", &url, "--all-pages"])
        .prints("Locks")
        .prints("Weirs")
        .prints("Fords");
}
