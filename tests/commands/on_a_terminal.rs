//! What the command line does only on a terminal: the password prompt, and `-v` under the browser.

use serde_json::json;
use test_support::pty::{Pty, command, size};

use crate::support::{Reply, Server};
use crate::user::User;

fn start(user: &User, arguments: &[&str]) -> Pty {
    let program = env!("CARGO_BIN_EXE_hydra-tui");
    Pty::start(command(&user.path(""), program, arguments), size(120, 24))
}

fn note() -> Server {
    let server = Server::start();
    server.on(
        "GET /a",
        Reply::hydra(json!({"@id": "/a", "title": "Note"})),
    );
    server
}

#[test]
fn a_password_can_be_corrected_or_given_up() {
    let (server, user) = (note(), User::new());
    let ask = |keys: &str| {
        let mut pty = start(&user, &["show", &server.url("/a"), "--auth", "ida"]);
        pty.until("Password for ida:")
            .until_echo_is_off()
            .send(keys);
        let code = pty.exit_code();
        pty.until_restored();
        code
    };
    assert_eq!(ask("\x04"), 2);
    assert_ne!(ask("half\x03"), 0);
    assert!(server.requests().is_empty());
    assert_eq!(ask("wrong\x15px\x7fw\r"), 0);
    assert_eq!(
        server.last("GET /a").header("authorization"),
        Some("Basic aWRhOnB3")
    );

    user.run(&["show", &server.url("/a"), "--auth", "ida"])
        .exits(2)
        .tells("no terminal");
}

#[test]
fn the_browser_logs_at_once_but_is_verbose_only_after_it_ends() {
    let (server, user) = (note(), User::new());
    let line = format!("http: GET {} -> 200", server.url("/a"));
    let mut pty = start(&user, &[&server.url("/a"), "-v", "--log", "bug.log"]);
    pty.until("Note");
    let log = std::fs::read_to_string(user.path("bug.log")).unwrap();
    assert!(log.contains(&line), "{log}");
    assert!(!String::from_utf8_lossy(&pty.output().bytes).contains("http: GET"));
    pty.send("q").until_restored().until(&line);
}
