//! `-v` and `--log`.

use std::fs;

use serde_json::json;

use crate::support::{Reply, Server};
use crate::user::User;

fn note() -> Reply {
    Reply::hydra(json!({"@id": "/a", "title": "Note", "operation": {"method": "DELETE"}}))
}

#[test]
fn verbose_shows_requests_and_cache_decisions_and_leaves_stdout_alone() {
    let (server, user) = (Server::start(), User::new());
    let fresh = note().header("cache-control", "max-age=600");
    server
        .on_each("GET /a", [fresh.header("etag", "\"1\""), Reply::empty(304)])
        .on("DELETE /a", Reply::empty(204));
    let url = server.url("/a");

    let first = user
        .run(&["-v", "show", &url])
        .tells(&format!("cache: {url} has no copy"))
        .tells(&format!("http: GET {url} -> 200, network"))
        .tells(&format!("cache: {url} may be stored, and is fresh for"));
    user.run(&["show", &url, "--verbose"])
        .tells(&format!("cache: {url} is fresh"));
    let quiet = user.run(&["show", &url]);
    assert_eq!((quiet.out, quiet.err), (first.out, String::new()));
    user.run(&["invoke", &url, "DELETE", "-v"])
        .tells(&format!("http: GET {url} -> 304, revalidated"))
        .tells(&format!("http: DELETE {url} -> 204"))
        .tells(&format!("cache: {url} is dropped"));
}

#[test]
fn neither_shows_a_secret_or_a_control_character() {
    let (server, user) = (Server::start(), User::new());
    let answer = note()
        .header("set-cookie", "id=hunter2")
        .header("link", "</c?access_token=hunter2>; rel=next")
        .header("x-echo", "you sent hunter2-key")
        .header("x-note", "a\u{9b}2J\u{202e}\tb");
    server
        .on("GET /a?*", Reply::redirect(302, "/b?newPin=hunter2"))
        .on("GET /b?*", answer);
    let url = server
        .url("/a?page=2&pwd=hunter2")
        .replace("://", "://ida:hunter2@");
    let headers = ["-H", "X-Api-Key: hunter2-key", "-H", "X-Other: hunter2"];
    let run = user
        .run(&[&["show", &url, "-v", "--log", "bug.log"], &headers[..]].concat())
        .exits(0);

    let log = fs::read_to_string(user.path("bug.log")).unwrap();
    for text in [&run.err, &log] {
        assert!(text.contains("/a?page=2&pwd=*** -> 302"), "{text}");
        // "aWRh" starts the base64 of the user and password.
        assert!(
            !text.contains("hunter2") && !text.contains("aWRh"),
            "{text}"
        );
    }
    for expected in [
        env!("CARGO_PKG_VERSION"),
        "> authorization: Basic ***",
        "< location: /b?newPin=***",
        r"< x-note: a\x9b2J\u202e\tb",
        "exit code 0",
    ] {
        assert!(log.contains(expected), "no {expected:?} in {log}");
    }
}

#[test]
fn the_log_is_private_and_only_ever_added_to() {
    let (server, user) = (Server::start(), User::new());
    server.on("GET /a", Reply::hang_up());
    for _ in 0..2 {
        user.run(&["show", &server.url("/a"), "--log", "bug.log"])
            .exits(1);
    }
    let log = fs::read_to_string(user.path("bug.log")).unwrap();
    assert_eq!(log.matches("-> cannot reach").count(), 2, "{log}");
    #[cfg(unix)]
    {
        use std::os::unix::fs::MetadataExt;
        let mode = fs::metadata(user.path("bug.log")).unwrap().mode();
        assert_eq!(mode & 0o077, 0);
    }
    user.run(&["show", &server.url("/a"), "--log", "missing/bug.log"])
        .exits(2)
        .tells("cannot write the log to missing/bug.log");
}

#[test]
fn the_log_says_why_a_run_failed_and_no_error_shows_a_secret() {
    let (server, user) = (Server::start(), User::new());
    server.on("GET /a?*", Reply::bytes("application/ld+json", "{"));
    let run = user
        .run(&[
            "show",
            &server.url("/a?password=hunter2"),
            "--log",
            "bug.log",
        ])
        .exits(1);
    let log = fs::read_to_string(user.path("bug.log")).unwrap();
    for text in [&run.err, &log] {
        assert!(
            text.contains("error: ") && text.contains("JSON") && !text.contains("hunter2"),
            "{text}"
        );
    }
}
