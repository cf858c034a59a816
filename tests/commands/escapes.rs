//! A server's text cannot drive the terminal.

use serde_json::json;

use crate::{
    support::{Reply, Server},
    user::User,
};

const HOSTILE: &str = "seen\u{1b}]0;title\u{7}\u{9b}2J\r\u{202e}";

#[test]
fn control_characters_are_escaped_on_stdout_and_stderr() {
    let (server, user) = (Server::start(), User::new());
    let class = json!({"supportedProperty": {"property": "ex:a", "sh:in": {"@list": [HOSTILE]}, "sh:defaultValue": HOSTILE}});
    let operations =
        json!([{"method": "POST", "title": HOSTILE, "expects": class}, {"method": "DELETE"}]);
    let retraction = json!({"method": "DELETE", "description": HOSTILE});
    let data = json!({"@id": "/a", "title": HOSTILE, HOSTILE: HOSTILE, "operation": operations, "retractedOperation": retraction});
    let problem = json!({"title": HOSTILE, HOSTILE: HOSTILE, "violations": [{"path": HOSTILE, "message": HOSTILE}]});
    server
        .on("GET /a", Reply::hydra(data))
        .on("POST /a", Reply::problem(422, problem));
    server.on("GET /text", Reply::bytes("text/plain", HOSTILE));
    let (url, text) = (server.url("/a"), server.url("/text"));
    let commands: &[&[&str]] = &[
        &["show", &url],
        &["show", &url, "--json"],
        &["show", &url, "--expanded"],
        &["show", &text],
        &["invoke", &url, "unknown"],
        &["invoke", &url, "DELETE"],
        &["invoke", &url, "POST", "a=other"],
        &["invoke", &url, "POST", "--dry-run"],
        &["invoke", &url, "POST", "--json"],
    ];
    for command in commands {
        let run = user.run(command);
        let all = run.out + &run.err;
        let is_active = |c: char| (c.is_control() && c != '\n') || c == '\u{202e}';
        assert!(
            all.contains("seen") && !all.contains(is_active),
            "{command:?}: {all:?}"
        );
    }
    assert_eq!(
        user.json(&["show", &url])["title"],
        HOSTILE,
        "escaping leaves the JSON's meaning as it is"
    );
}
