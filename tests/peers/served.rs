//! hydra-serve, with a client and a description that others' programs made.

use std::{num::NonZeroUsize, process::Command};

use hydra_serve::{Description, Options, Server};
use serde_json::{Value, json};
use tokio::runtime::Runtime;
use url::Url;

use crate::peer::{LAUNCHER, Peer};

const GARDEN: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/crates/serve/examples/garden.ttl"
);

fn serve(runtime: &Runtime, location: &str, notes: &[&str]) -> Server {
    let options = Options {
        page_size: NonZeroUsize::new(2).unwrap(),
        ..Options::default()
    };
    let description = runtime.block_on(Description::load(location)).unwrap();
    assert_eq!(description.notes(), notes);
    runtime
        .block_on(Server::start(description, options))
        .unwrap()
}

#[track_caller]
fn json_from(command: &mut Command) -> Value {
    let output = command.output().unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    serde_json::from_slice(&output.stdout).unwrap()
}

#[test]
fn alcaeus_browses_pages_searches_and_writes() {
    let runtime = Runtime::new().unwrap();
    let server = serve(&runtime, GARDEN, &[]);
    let port = Url::parse(server.url()).unwrap().port().unwrap();
    assert_eq!(
        json_from(Command::new("bash").args([LAUNCHER, "alcaeus", &port.to_string()])),
        json!({
            "title": "Allotment garden",
            "links": ["beds", "gardeners", "plants", "trees"],
            "pages": [["Ines", "Omar"], ["Zoë"]],
            "found": ["Zoë"],
            "required": ["name"],
            "methods": ["DELETE", "PATCH", "PUT"],
            "keeper": "Omar",
            "statuses": [409, 204, 204],
        })
    );
}

#[test]
fn the_documentation_that_hydrus_serves_is_served_without_a_notice() {
    let hydrus = Peer::start("hydrus", "localhost", &[]);
    let runtime = Runtime::new().unwrap();
    let note = "a new Person gets no value for what is read-only and has no default: card";
    let server = serve(&runtime, &hydrus.url("/api/vocab"), &[note]);
    let home = tempfile::tempdir().unwrap();
    let invoke = |path: &str, words: &[&str]| {
        let mut program = Command::new(env!("CARGO_BIN_EXE_hydra-tui"));
        program.env_clear().env("HOME", home.path());
        let answer = json_from(
            program
                .args(["invoke", "--json", &[server.url(), path].concat()])
                .args(words),
        );
        assert_eq!(answer["notices"], json!([]));
        answer.to_string()
    };
    assert!(invoke("", &["AddBook", "name=Fresh", "price=1.50"]).contains("1.50"));
    invoke("reviews", &["AddReview", "text=Fine", "reviewer.name=Bo"]);
    let changed = invoke("reviews/1", &["UpdateReview", "reviewer.name=Alma"]);
    assert!(
        changed.contains("Alma") && changed.contains("Fine"),
        "{changed}"
    );
}
