//! The client names no flags, so the program adds them to its errors and notices.

use std::io::{Read, Write};
use std::net::TcpListener;

use serde_json::json;

use crate::support::{Gate, Reply, Server};
use crate::user::User;

#[test]
fn limits_and_files_name_their_option() {
    let (server, user) = (Server::start(), User::new());
    let never = Reply::empty(200).held_by(&Gate::default());
    let note = Reply::hydra(json!({"@id": "/a", "operation": {"method": "DELETE"}}));
    server
        .on("GET /a", note)
        .on("GET /slow", never.clone())
        .on("DELETE /a", never);
    user.write("empty.pem", "");
    let (url, slow) = (server.url("/a"), server.url("/slow"));

    user.run(&["show", &slow, "--timeout", "0.05"])
        .tells("the time limit is 0.05 s (--timeout)\n");
    user.run(&["invoke", &url, "DELETE", "--timeout", "3"])
        .tells("the time limit of 3 s (--timeout). It was not sent again");
    user.run(&["show", &url, "--max-size", "10"])
        .tells("10 bytes for the size of a body (--max-size)\n");
    for flag in ["--cacert", "--cert"] {
        user.run(&["show", &url, flag, "empty.pem"])
            .exits(2)
            .tells(&format!("cannot use empty.pem ({flag}): it "));
    }
}

#[test]
fn a_wish_for_a_client_certificate_names_its_option() {
    const CERTIFICATE_REQUIRED: u8 = 116;
    const BAD_CERTIFICATE: u8 = 42;
    for (alert, advice) in [
        (CERTIFICATE_REQUIRED, "; give one with --cert FILE\n"),
        (BAD_CERTIFICATE, "the client certificate (--cert)\n"),
    ] {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("https://{}/", listener.local_addr().unwrap());
        std::thread::spawn(move || {
            let (mut stream, _) = listener.accept().unwrap();
            // A TLS record with one fatal alert.
            stream.write_all(&[21, 3, 3, 0, 2, 2, alert]).unwrap();
            stream.read_to_end(&mut Vec::new())
        });
        User::new()
            .run(&["show", &url, "--insecure"])
            .exits(1)
            .tells(advice);
    }
}

#[test]
fn notices_name_their_option_on_stderr_and_in_json() {
    let (server, user) = (Server::start(), User::new());
    server
        .on("GET /plain", Reply::json(json!({"a": 1})))
        .on("GET /a", Reply::json_ld(json!({"@context": "/large"})))
        .on(
            "GET /large",
            Reply::json_ld(json!({"@context": {"a": "x".repeat(200)}})),
        );
    for (path, advice) in [
        (
            "/plain",
            "They are shown as written; --context gives them one.",
        ),
        ("/a", "for the size of a body (--max-size)"),
    ] {
        let run = user.run(&["show", &server.url(path), "--max-size", "100", "--json"]);
        let notices = run.tells(advice).json()["notices"].to_string();
        assert!(notices.contains(advice), "{notices}");
    }
}

#[test]
fn a_cause_is_printed_once() {
    let server = Server::start();
    server.on("GET /a", Reply::bytes("application/ld+json", "{"));
    let run = User::new().run(&["show", &server.url("/a")]).exits(1);
    assert_eq!(run.err.matches("not valid JSON").count(), 1, "{run:?}");
}

#[test]
fn a_401_from_another_origin_does_not_ask_for_credentials_again() {
    let (server, other) = (Server::start(), Server::start());
    server.on("GET /a", Reply::redirect(302, &other.url("/b")));
    other.on("GET /b", Reply::empty(401));
    let run = User::new()
        .run(&["show", &server.url("/a"), "--bearer", "t0ken"])
        .exits(4)
        .tells(&format!("{} is another origin", other.origin()))
        .tells("trusted_origins");
    assert!(!run.err.contains("--bearer"), "{run:?}");
    assert_eq!(other.last("GET /b").header("authorization"), None);
}
