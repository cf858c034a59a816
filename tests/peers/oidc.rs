//! Each OAuth flow against oidc-provider.

use std::{
    io::{BufRead, BufReader, Read},
    process::{Command, Output, Stdio},
};

use crate::{peer::Peer, report::Report};

const USER: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/tests/peers/oidc-provider/user.js"
);
const CLIENT: [&str; 4] = [
    "--client-id",
    "terminal",
    "--scope",
    "openid offline_access",
];

fn start() -> Peer {
    Peer::start("oidc-provider", "127.0.0.1", &[])
}

fn show(server: &Peer, path: &str, words: &[&str]) -> Command {
    let mut program = server.command("show", path, words);
    program.args(["--json", "--oauth", &server.url("")]);
    program
}

/// Runs the program, and does as it asks in the name of `user`.
fn approved_by(user: &str, mut program: Command) -> Output {
    let mut child = program
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stderr = BufReader::new(child.stderr.take().unwrap());
    let mut told = String::new();
    stderr.read_line(&mut told).unwrap();
    stderr.read_line(&mut told).unwrap();
    let url = told.split_whitespace().last().unwrap();
    let code = told
        .split_whitespace()
        .skip_while(|word| *word != "code")
        .nth(1);
    let browsing = Command::new("node")
        .args([USER, url, user])
        .args(code)
        .status();
    if !browsing.is_ok_and(|status| status.success()) {
        child.kill().unwrap();
    }
    stderr.read_to_string(&mut told).unwrap();
    Output {
        stderr: told.into_bytes(),
        ..child.wait_with_output().unwrap()
    }
}

#[track_caller]
fn name(server: &Peer, output: &Output) -> String {
    Report::read(output, 0, &server.url("")).value("name")
}

fn grants(server: &Peer) -> Vec<String> {
    let log = server.log();
    let grants = log.lines().filter_map(|line| line.strip_prefix("granted "));
    grants
        .map(|grant| grant.rsplit(':').next().unwrap().to_owned())
        .collect()
}

#[test]
fn the_code_flow_signs_in_and_a_revoked_token_is_refreshed() {
    let server = start();
    let output = approved_by("ida", show(&server, "/api/revoking", &CLIENT));
    assert_eq!(name(&server, &output), "ida");
    assert_eq!(grants(&server), ["authorization_code", "refresh_token"]);

    let cancelled = approved_by("nobody", show(&server, "/api/me", &CLIENT));
    assert_eq!(cancelled.status.code(), Some(4), "{cancelled:?}");
    assert!(String::from_utf8_lossy(&cancelled.stderr).contains("was refused"));
}

#[test]
fn the_device_flow_signs_in_and_a_revoked_token_is_refreshed() {
    let server = start();
    let words = [&CLIENT[..], &["--oauth-flow", "device"]].concat();
    let output = approved_by("ida", show(&server, "/api/revoking", &words));
    assert_eq!(name(&server, &output), "ida");
    assert_eq!(grants(&server), ["device_code", "refresh_token"]);
}

#[test]
fn a_client_signs_in_with_its_secret_and_again_when_its_token_is_revoked() {
    let server = start();
    let run = |secret| {
        let words = [
            "--oauth-flow",
            "client-credentials",
            "--client-id",
            "robot",
            "--client-secret",
            secret,
        ];
        show(&server, "/api/revoking", &words).output().unwrap()
    };
    assert_eq!(name(&server, &run("made up: +&%")), "robot");
    assert_eq!(grants(&server), ["client_credentials"; 2]);

    let refused = run("hunter2");
    assert_eq!(refused.status.code(), Some(4), "{refused:?}");
    assert!(!String::from_utf8_lossy(&refused.stderr).contains("hunter2"));
}

#[test]
fn offline_shows_only_what_the_latest_user_has_read() {
    let server = start();
    let client = ["--client-id", "terminal"];
    let offline = || {
        show(&server, "/api/me", &client)
            .arg("--offline")
            .output()
            .unwrap()
    };
    let visit = |user, path| name(&server, &approved_by(user, show(&server, path, &client)));

    assert_eq!(visit("ida", "/api/me"), "ida");
    assert_eq!(name(&server, &offline()), "ida");
    assert_eq!(visit("bob", "/api/other"), "bob");
    assert_eq!(offline().status.code(), Some(1));
    assert_eq!(visit("ida", "/api/other"), "ida");
    assert_eq!(name(&server, &offline()), "ida");
}
