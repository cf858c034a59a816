//! `mcp` between the official client from npm and hydra-box.

use std::{
    io::Write,
    process::{Command, Stdio},
};

use serde_json::{Value as Json, json};

use crate::peer::{LAUNCHER, Peer};

/// What the client saw of a server that was started with these `words`.
fn converse(api: &Peer, words: &[&str], calls: Json) -> Json {
    let home = tempfile::tempdir().unwrap();
    let mut client = Command::new("bash")
        .args([LAUNCHER, "mcp-client", "env", "-i"])
        .arg(format!("HOME={}", home.path().display()))
        .args([env!("CARGO_BIN_EXE_hydra-tui"), "mcp", &api.url("/")])
        .args(words)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    write!(client.stdin.take().unwrap(), "{calls}").unwrap();
    let output = client.wait_with_output().unwrap();
    assert!(output.status.success());
    let seen: Json = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(seen["protocolErrors"], json!([]));
    assert_eq!(seen["server"]["name"], "hydra-tui");
    seen
}

fn tool_names(seen: &Json) -> Vec<&str> {
    let tools = seen["tools"].as_array().unwrap().iter();
    tools.map(|tool| tool["name"].as_str().unwrap()).collect()
}

fn answer(seen: &Json, position: usize) -> Json {
    serde_json::from_str(
        seen["results"][position]["content"][0]["text"]
            .as_str()
            .unwrap(),
    )
    .unwrap()
}

#[test]
fn the_official_client_reads_and_cannot_write_unless_allowed() {
    let api = Peer::start("hydra-box", "127.0.0.1", &[]);
    let create = json!({"name": "invoke", "arguments": {
        "url": "/notes", "operation": "POST", "fields": {"name": "Water the fern", "priority": 2},
    }});
    let calls =
        json!([{"name": "describe"}, {"name": "show", "arguments": {"url": "/notes"}}, create]);
    let seen = converse(&api, &[], calls);
    assert_eq!(tool_names(&seen), ["describe", "show", "search"]);
    assert!(answer(&seen, 0)["classes"].to_string().contains("priority"));
    let notes = answer(&seen, 1);
    assert_eq!(
        (&notes["total"], notes["members"].as_array().unwrap().len()),
        (&json!(12), 5)
    );
    assert!(
        seen["results"][2]["refused"]
            .as_str()
            .unwrap()
            .contains("not allowed writes")
    );

    let search =
        json!({"name": "search", "arguments": {"url": "/notes", "values": {"q": "the fern"}}});
    let missing = json!({"name": "show", "arguments": {"url": "/notes/999"}});
    let seen = converse(&api, &["--allow-writes"], json!([create, search, missing]));
    assert_eq!(tool_names(&seen), ["describe", "show", "search", "invoke"]);
    assert_eq!(seen["tools"][3]["annotations"]["destructiveHint"], true);
    assert_eq!(answer(&seen, 0)["status"], 201);
    assert_eq!(answer(&seen, 1)["members"].as_array().unwrap().len(), 1);
    assert_eq!(
        (&seen["results"][2]["isError"], &answer(&seen, 2)["status"]),
        (&json!(true), &json!(404))
    );
}
