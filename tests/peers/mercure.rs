//! The hub of the npm package `mercure`, which speaks the `topic` protocol.

use std::{
    io::{BufRead, BufReader},
    process::Stdio,
};

use serde_json::{Value, json};

use crate::peer::Peer;

#[test]
fn a_collection_is_watched_across_a_broken_connection() {
    let server = Peer::start("mercure", "127.0.0.1", &[]);
    let write = |method: &str, path: &str, fields: &[&str]| {
        let mut program = server.program();
        program.args(["request", method, &server.url(path)]);
        let output = program.args(fields).output().unwrap();
        assert!(output.status.success(), "{output:?}");
    };
    // With this interval, only the hub can tell of a change.
    let words = ["--json", "--count", "3", "--interval", "3600"];
    let mut command = server.command("watch", "/notes", &words);
    let piped = command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut watcher = piped.spawn().unwrap();
    let mut told = BufReader::new(watcher.stderr.take().unwrap()).lines();
    let mut printed = BufReader::new(watcher.stdout.take().unwrap()).lines();
    let mut expect = |event: &str, path: &str, old: Value, new: Value| {
        let line: Value = serde_json::from_str(&printed.next().unwrap().unwrap()).unwrap();
        let changes = json!([{"name": "text", "old": old, "new": new}]);
        assert_eq!(
            line,
            json!({"event": event, "id": server.url(path), "changes": changes})
        );
    };

    let first_word = told.next().unwrap().unwrap();
    if !first_word.contains("through") {
        watcher.kill().unwrap();
        panic!("{first_word}: {:?}", watcher.wait());
    }
    write("POST", "/notes", &["text=Second"]);
    expect("created", "/notes/2", Value::Null, json!("Second"));

    write("POST", "/hang-up", &[]);
    write("PUT", "/notes/1", &["text=Edited"]);
    expect("changed", "/notes/1", json!("First"), json!("Edited"));
    assert!(told.any(|line| line.unwrap().contains("through")));
    let log = server.log();
    let first_id = log.lines().find_map(|line| line.strip_prefix("published "));
    assert!(log.contains(&format!("subscribed after {}", first_id.unwrap())));

    write("DELETE", "/notes/2", &[]);
    expect("deleted", "/notes/2", json!("Second"), Value::Null);
    assert!(watcher.wait().unwrap().success());
}
