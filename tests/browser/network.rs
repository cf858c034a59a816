//! Slow, broken and absent servers.

use std::io::{BufRead, BufReader, Write};

use serde_json::json;

use crate::{
    driver::{User, open},
    support::{DOCUMENTATION, Gate, HYDRA_CONTEXT, Reply, Server, documentation},
};

fn start() -> Server {
    let server = Server::start();
    server.on(
        "GET /a",
        Reply::hydra(
            json!({"@id": "/a", "title": "Still here", "operation": {"method": "DELETE"}}),
        ),
    );
    server
}

#[tokio::test]
async fn a_failure_names_its_cause_and_the_page_stays() {
    let (server, closed) = (start(), Server::start().url("/"));
    server.on(
        "GET /broken",
        Reply::bytes("application/json", "{\"a\": 1,\n \"b\" 2}"),
    );
    let mut browser = open(&server.url("/a")).await;
    for (address, cause) in [
        ("/broken", "line 2"),
        ("/missing", "404 Not Found"),
        (&closed, "refused"),
        ("ftp://x/", "ftp"),
    ] {
        browser
            .go_to(address)
            .await
            .sees(cause)
            .press("esc")
            .await
            .sees("title Still here");
    }
    browser
        .go_to("/broken")
        .await
        .press("o")
        .await
        .sees("2 \"b\" 2}")
        .press("esc")
        .await;
    browser
        .go_to("/missing")
        .await
        .press("o")
        .await
        .sees("404 Not Found")
        .lacks("title Still here");
}

#[tokio::test]
async fn a_slow_load_shows_a_spinner_takes_keys_and_is_cancelled() {
    let (server, gate) = (start(), Gate::default());
    server.on(
        "GET /slow",
        Reply::hydra(json!({"title": "Too late"})).held_by(&gate),
    );
    let mut browser = open(&server.url("/a")).await;
    browser
        .press("g")
        .await
        .write("/slow")
        .await
        .hit("enter")
        .await
        .until("loading")
        .await
        .sees("Esc cancel");
    browser
        .hit("?")
        .await
        .sees("Quit")
        .hit("esc esc")
        .await
        .lacks("loading");
    gate.open();
    browser
        .settle()
        .await
        .press("down")
        .await
        .sees("Still here")
        .lacks("Too late");
}

#[tokio::test]
async fn a_later_navigation_supersedes_an_earlier_one() {
    let (server, gate) = (start(), Gate::default());
    server
        .on(
            "GET /slow",
            Reply::hydra(json!({"title": "Too late"})).held_by(&gate),
        )
        .on("GET /b", Reply::hydra(json!({"title": "Quick"})));
    let mut browser = open(&server.url("/a")).await;
    browser
        .hit("g / s l o w enter g / b enter")
        .await
        .until("Quick")
        .await;
    gate.open();
    browser.settle().await.lacks("Too late");
}

#[tokio::test]
async fn the_page_is_drawn_before_its_documentation_arrives() {
    let (server, gate) = (Server::start(), Gate::default());
    server.resource(
        "/a",
        json!({"@id": "/a", "@type": "ex:Note", "title": "Early", "ex:n": 5}),
    );
    let classes =
        json!([{"@id": "ex:Note", "supportedOperation": {"method": "DELETE", "title": "Shred"}}]);
    server.on(
        &format!("GET {DOCUMENTATION}"),
        Reply::json_ld(documentation(classes)).held_by(&gate),
    );
    let mut browser = User::new().launch(Some(&server.url("/a")));
    browser
        .until("Early")
        .await
        .sees("Reading the documentation")
        .hit("down")
        .await;
    gate.open();
    browser.settle().await.sees("DELETE Shred").selects("ex:n");
}

#[tokio::test]
async fn when_the_network_fails_the_cached_copy_is_offered() {
    let server = start();
    let (url, user) = (server.url("/a"), User::new());
    user.open(&url).await;
    drop(server);
    user.open(&url)
        .await
        .sees("open the copy cached")
        .press("c")
        .await
        .sees("title Still here")
        .sees("ago");
}

#[tokio::test]
async fn offline_pages_show_their_age_and_writes_are_greyed_out() {
    let (server, mut user) = (start(), User::new());
    user.open(&server.url("/a")).await;
    server.forget_requests();
    user.options.offline = true;
    let mut browser = user.open(&server.url("/a")).await;
    browser
        .sees("offline · 200 · cached")
        .sees("DELETE ⊘")
        .sees("Offline: writes need")
        .press("1 y")
        .await;
    browser.go_to("/never").await.sees("cache");
    assert_eq!(server.requests().len(), 0);
}

#[tokio::test]
async fn a_401_asks_for_credentials_and_reloads_the_documentation_too() {
    let server = Server::start();
    let page =
        Reply::hydra(json!({"@id": "/a", "@type": "ex:Note", "title": "Private"})).documented();
    server
        .on_each("GET /a", [Reply::empty(401).documented(), page])
        .document_api(json!([]));
    let mut browser = open(&server.url("/a")).await;
    server.document_api(
        json!([{"@id": "ex:Note", "supportedOperation": {"method": "DELETE", "title": "Shred"}}]),
    );
    browser
        .sees("Sign in")
        .press("up")
        .await
        .write("X-Key")
        .await
        .press("tab")
        .await
        .paste("k3y\n")
        .await
        .press("enter")
        .await;
    browser.sees("title Private").sees("DELETE Shred");
    assert_eq!(
        server.last(&format!("GET {DOCUMENTATION}")).header("x-key"),
        Some("k3y")
    );
}

#[tokio::test]
async fn sunset_and_insecure_mode_are_always_in_view() {
    let (server, mut user) = (Server::start(), User::new());
    server.on(
        "GET /a",
        Reply::hydra(json!({"title": "Old"})).header("Sunset", "Sat, 31 Dec 2095 23:59:59 GMT"),
    );
    user.options.insecure = true;
    user.open(&server.url("/a"))
        .await
        .press("down")
        .await
        .sees("INSECURE")
        .sees("deprecated")
        .sees("2095");
}

#[tokio::test]
async fn a_long_download_shows_how_far_it_is() {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/", listener.local_addr().unwrap());
    let half = std::thread::spawn(move || {
        let (mut stream, _) = listener.accept().unwrap();
        BufReader::new(&stream)
            .lines()
            .map(Result::unwrap)
            .find(String::is_empty);
        write!(
            stream,
            "HTTP/1.1 200 OK\r\nContent-Length: 4000\r\n\r\n{}",
            " ".repeat(2000)
        )
        .unwrap();
        stream
    });
    User::new()
        .launch(Some(&url))
        .until("2.0 kB of 4.0 kB")
        .await;
    drop(half.join());
}

#[tokio::test]
async fn neither_a_title_nor_a_location_leads_to_another_origin_unasked() {
    let (server, other) = (Server::start(), Server::start());
    server.on(
        "GET /a",
        Reply::hydra(json!({"@id": "/a", "ex:to": {"@id": "/b"}, "operation": {"method": "POST"}})),
    );
    server
        .on("GET /b", Reply::redirect(302, &other.url("/b")))
        .on(
            "POST /a",
            Reply::empty(201).header("Location", &other.url("/new")),
        );
    open(&server.url("/a"))
        .await
        .press("1 y")
        .await
        .sees("location →");
    assert_eq!(
        (server.requests_to("GET /b").len(), other.requests().len()),
        (1, 0)
    );
}

#[tokio::test]
async fn a_slow_context_gives_its_meaning_to_a_page_that_is_already_drawn() {
    let (server, gate) = (Server::start(), Gate::default());
    let page = json!({"@context": [HYDRA_CONTEXT, "/c"], "@id": "/a", "early": "bird", "to": "/b", "operation": {"method": "DELETE"}, "no": {"method": "DELETE"}});
    let context = json!({"early": "urn:x:early", "to": {"@id": "urn:x:to", "@type": "@id"}, "no": "hydra:retractedOperation"});
    server.on("GET /a", Reply::json_ld(page)).on(
        "GET /c",
        Reply::json_ld(json!({"@context": context})).held_by(&gate),
    );
    let mut browser = User::new().launch(Some(&server.url("/a")));
    // The operation would look open, since only the context says that it is retracted.
    browser
        .until("bird")
        .await
        .lacks("notice")
        .lacks("early?")
        .lacks("1 DELETE")
        .hit("down")
        .await;
    gate.open();
    browser
        .settle()
        .await
        .sees("to → /b")
        .selects("/b")
        .sees("DELETE ⊘")
        .lacks("notice");
    assert_eq!(
        (
            server.requests_to("GET /a").len(),
            server.requests_to("GET /c").len()
        ),
        (1, 1)
    );
}
