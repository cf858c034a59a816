//! `watch`, left running while the server changes.

use std::{
    io::{BufRead, BufReader, Read},
    process::{Child, ChildStderr, ChildStdout, Stdio},
};

use serde_json::{Value, json};

use crate::{
    support::{Events, Reply, Server},
    user::User,
};

struct Watcher {
    child: Child,
    out: Option<BufReader<ChildStdout>>,
    err: BufReader<ChildStderr>,
}

impl Watcher {
    /// Returns once it has said `sign` on stderr.
    fn start(user: &User, arguments: &[&str], sign: &str) -> Watcher {
        let mut command = user.command(&[&["watch"], arguments].concat());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut watcher = Watcher {
            out: child.stdout.take().map(BufReader::new),
            err: BufReader::new(child.stderr.take().unwrap()),
            child,
        };
        let mut told = String::new();
        while !told.contains(sign) {
            assert_ne!(watcher.err.read_line(&mut told).unwrap(), 0, "{told}");
        }
        watcher
    }

    fn line(&mut self) -> String {
        let mut line = String::new();
        self.out.as_mut().unwrap().read_line(&mut line).unwrap();
        line
    }

    /// The exit code, and the rest of stderr.
    fn end(&mut self) -> (Option<i32>, String) {
        let mut told = String::new();
        self.err.read_to_string(&mut told).unwrap();
        (self.child.wait().unwrap().code(), told)
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn part(name: &str) -> Reply {
    Reply::hydra(json!({"@id": "/parts/1", "name": name}))
}

#[test]
fn a_hub_on_another_origin_gives_json_lines_and_gets_no_token() {
    let (api, hub, events) = (Server::start(), Server::start(), Events::default());
    hub.on_each("GET /hub?*", [Reply::empty(400), Reply::events(&events)]);
    api.on("GET /parts/1", part("Old").with_hub(&hub.url("/hub")));
    let (user, id) = (User::new(), api.url("/parts/1"));
    let arguments = [&id, "--json", "--count", "2", "--bearer", "made-up"];
    let mut watcher = Watcher::start(&user, &arguments, "watching: through");

    api.on("GET /parts/1", part("New\u{9b}"));
    events.publish("1", json!({"@id": "/parts/1"}));
    let line = watcher.line();
    assert!(line.contains(r"New\u009b"), "{line}");
    let changes = json!([{"name": "name", "old": "Old", "new": "New\u{9b}"}]);
    assert_eq!(
        serde_json::from_str::<Value>(&line).unwrap(),
        json!({"event": "changed", "id": id, "changes": changes})
    );

    api.on("GET /parts/1", Reply::empty(404));
    events.publish("2", json!({"@id": "/parts/1"}));
    assert!(watcher.line().starts_with(r#"{"event":"deleted""#));
    assert_eq!(watcher.end().0, Some(0));
    let is_signed = |request: &crate::support::Received| request.header("authorization").is_some();
    assert!(api.requests().iter().all(is_signed));
    assert!(!hub.requests().iter().any(is_signed));
}

#[test]
fn without_a_hub_it_asks_at_the_interval_until_it_is_refused() {
    let (api, user) = (Server::start(), User::new());
    let replies = [part("Old"), part("Two\nlines\u{1b}"), Reply::empty(401)];
    api.on_each("GET /parts/1", replies);
    user.write(".config/hydra-tui/config.toml", "poll_interval = 0.2");
    user.run(&["watch", &api.url("/parts/1")])
        .exits(4)
        .prints("Z changed /parts/1  name: Old → Two\\nlines\\x1b\n")
        .tells("no hub, so asking every 0.2 s")
        .tells("401");
}

#[test]
fn it_ends_when_its_reader_has_left() {
    let (api, user) = (Server::start(), User::new());
    api.on("GET /parts/1", part("Old"));
    let arguments = [&api.url("/parts/1"), "--interval", "0.2"];
    let mut watcher = Watcher::start(&user, &arguments, "watching");
    watcher.out = None;
    api.on("GET /parts/1", part("New"));
    assert_eq!(watcher.end(), (Some(0), String::new()));
}

#[test]
fn what_cannot_be_watched_says_why() {
    let (api, user) = (Server::start(), User::new());
    api.on("GET /parts/1", part("Old"));
    let url = api.url("/parts/1");
    user.run(&["watch", &api.url("/none")])
        .exits(4)
        .tells("404");
    for interval in ["0", "nan", "1e99", "soon"] {
        let run = user.run(&["watch", &url, "--interval", interval]);
        run.exits(2).tells("from 0.2 to 86400");
    }
    user.run(&["watch", &url, "--count", "0"]).exits(2);
    user.run(&["show", &url]).exits(0);
    user.run(&["watch", &url, "--offline"])
        .exits(3)
        .tells("offline mode");
    user.write(".config/hydra-tui/config.toml", "poll_interval = -1");
    user.run(&["watch", &url]).exits(2).tells("poll_interval");
}

#[test]
fn a_loan_in_the_demo_shows_its_retractions_and_a_new_book_is_found_on_the_last_page() {
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let demo = runtime.block_on(hydra_tui_demo::Demo::start_with_hub(0));
    let (demo, user) = (demo.unwrap(), User::new());
    let books = format!("{}books", demo.url());
    let mut watcher = Watcher::start(&user, &[&books], "watching: through");

    let lend = ["Lend", "borrower=/members/1", "due=2035-01-01"];
    user.run(&[&["invoke", &format!("{books}/1")], &lend[..]].concat())
        .exits(0);
    let line = watcher.line();
    assert!(line.contains("changed /books/1  status: "), "{line}");
    assert!(line.contains("On loan to Ada Plover"), "{line}");

    user.run(&["invoke", &books, "POST", "title=Tides", "author=/authors/1"])
        .exits(0);
    let line = watcher.line();
    assert!(line.contains("created /books/301  title: Tides"), "{line}");
}

fn polling(server: &Server, path: &str) -> (User, Watcher) {
    let user = User::new();
    let watcher = Watcher::start(
        &user,
        &[&server.url(path), "--json", "--interval", "0.2"],
        "watching:",
    );
    (user, watcher)
}

#[test]
fn a_new_type_is_a_change() {
    let server = Server::start();
    let order = |class: &str| Reply::hydra(json!({"@id": "/orders/1", "@type": class}));
    server.on("GET /orders/1", order("urn:Open"));
    let (_user, mut watcher) = polling(&server, "/orders/1");
    server.on("GET /orders/1", order("urn:Paid"));
    let line: Value = serde_json::from_str(&watcher.line()).unwrap();
    assert_eq!(
        line["changes"],
        json!([{"name": "@type", "old": ["urn:Open"], "new": ["urn:Paid"]}])
    );
}

#[test]
fn a_stand_in_page_deletes_nothing() {
    let list = |name: &str| {
        Reply::hydra(json!({"@id": "/parts", "member": [{"@id": "/parts/1", "name": name}]}))
    };
    for stand_in in [
        Reply::json(json!({"message": "Back soon"})),
        Reply::bytes("text/html", "<p>Sign in</p>"),
    ] {
        let server = Server::start();
        server.on_each("GET /parts", [list("Old"), stand_in, list("New")]);
        let (_user, mut watcher) = polling(&server, "/parts");
        let line: Value = serde_json::from_str(&watcher.line()).unwrap();
        assert_eq!(
            line["changes"],
            json!([{"name": "name", "old": "Old", "new": "New"}])
        );
    }
}

#[test]
fn the_first_page_of_cursor_paging_is_not_a_later_one() {
    let server = Server::start();
    let first = |members: Value| {
        let view = json!({"previous": "/parts?above=9", "next": "/parts?below=2"});
        Reply::hydra(json!({"@id": "/parts", "member": members, "view": view}))
    };
    let second = |name: &str| {
        Reply::hydra(json!({"@id": "/parts", "member": [{"@id": "/parts/1", "name": name}]}))
    };
    server
        .on("GET /parts", first(json!(["/parts/2"])))
        .on("GET /parts?below=2", second("Old"));
    let (_user, mut watcher) = polling(&server, "/parts");
    server.on("GET /parts?below=2", second("New"));
    assert!(watcher.line().contains("New"));
    server.on("GET /parts", first(json!(["/parts/3", "/parts/2"])));
    assert!(watcher.line().starts_with(r#"{"event":"created""#));
}
