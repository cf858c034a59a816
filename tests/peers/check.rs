//! `check` must not fail an API for what its server does by itself.

use serde_json::{Value as Json, json};

use crate::peer::Peer;

fn findings(server: &Peer, path: &str) -> Json {
    let output = server.run("check", path, &["--json"]);
    assert_eq!(output.status.code(), Some(0), "{output:?}");
    let mut report: Json = serde_json::from_slice(&output.stdout).unwrap();
    assert!(report["pages"].as_u64().unwrap() > 5, "{report:#}");
    report["findings"].take()
}

#[test]
fn hydra_box_has_no_findings() {
    let server = Peer::start("hydra-box", "127.0.0.1", &[]);
    assert_eq!(findings(&server, "/"), json!([]));
}

#[test]
fn hydrus_has_only_its_known_habits() {
    let findings = findings(&Peer::start("hydrus", "localhost", &[]), "/api/");
    let all = findings.as_array().unwrap();
    assert!(all.iter().all(|each| each["habit"] == true), "{findings:#}");
    assert!(all.iter().any(|each| each["code"] == "wrong-range"));
}
