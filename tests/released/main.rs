//! A home folder that the first release wrote opens whole in today's program.
//!
//! `.ci/check-released` builds that release and names it in `RELEASED_PROGRAM`. Each test has it
//! write a home folder, in a pseudo-terminal, and then looks for one part with today's program.

#![cfg(unix)]
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

use std::fs;

use serde_json::json;
use tempfile::TempDir;
use test_support::pty::{Pty, command, eventually, size};
use test_support::{Reply, Server};

const TODAY: &str = env!("CARGO_BIN_EXE_hydra-tui");
const ESCAPE: &str = "\x1b";

/// Every key of the release's format but the two that name certificates.
const CONFIG: &str = r#"
version = 1
theme = "own"
mouse = false
cache_size = "64 MiB"

[keys]
quit = ["Q", "ctrl-q"]

[profiles.shop]
entrypoint = "$ORIGIN/"
token_command = "echo t0ken"
headers = { X-Tenant = "north" }
trusted_origins = ["https://files.example"]
body_style = "plain"
lang = ["de-CH", "en"]
read_only = false
insecure = false

[profiles.basic]
user = "ida"
password_env = "PASSWORD"
context = "context.jsonld"
api_doc = "docs"

[profiles.asking]
user = "ida"
password_command = ["echo", "pw"]

[profiles.variable]
token_env = "TOKEN"
"#;

const THEME: &str = r##"
version = 1
extends = "dark"

[palette]
sea = "#123456"

[styles]
title = "bold sea"
"##;

struct Home {
    dir: TempDir,
    server: Server,
}

impl Home {
    /// The release bookmarks "Kept page", visits "Seen page", and leaves a draft in its form.
    fn written_by_the_release() -> Home {
        let released = std::env::var("RELEASED_PROGRAM").expect("run .ci/check-released");
        let home = Home {
            dir: TempDir::new().unwrap(),
            server: api(),
        };
        let config = home.dir.path().join(".config/hydra-tui");
        fs::create_dir_all(config.join("themes")).unwrap();
        fs::write(
            config.join("config.toml"),
            CONFIG.replace("$ORIGIN", home.server.origin()),
        )
        .unwrap();
        fs::write(config.join("themes/own.toml"), THEME).unwrap();

        let mut browser = home.start(&released, &["--profile", "shop", "kept"]);
        browser.until("Kept page").send("m");
        home.until_stored(".local/share/hydra-tui", "Kept page");
        assert_eq!(browser.send("Q").exit_code(), 0);

        let mut browser = home.start(&released, &["--profile", "shop", "seen"]);
        browser
            .until("Add a remark")
            .send("1")
            .until("wording")
            .send("half done");
        home.until_stored(".local/state/hydra-tui/drafts", "half done");
        home.until_stored(".local/state/hydra-tui", "Seen page");
        assert_eq!(
            browser
                .send(ESCAPE)
                .until("draft is kept")
                .send("Q")
                .exit_code(),
            0
        );

        home.server.forget_requests();
        home
    }

    fn start(&self, program: &str, arguments: &[&str]) -> Pty {
        Pty::start(command(self.dir.path(), program, arguments), size(120, 40))
    }

    fn until_stored(&self, folder: &str, text: &str) {
        let is_stored = || {
            let mut files = fs::read_dir(self.dir.path().join(folder))
                .into_iter()
                .flatten()
                .flatten();
            files.any(|file| {
                fs::read_to_string(file.path()).is_ok_and(|content| content.contains(text))
            })
        };
        eventually(|| format!("{text:?} in {folder}"), is_stored);
    }
}

fn api() -> Server {
    let server = Server::start();
    let page = |id: &str, title: &str| {
        Reply::hydra(json!({"@id": id, "@type": format!("ex:{}", &id[1..]), "title": title}))
            .documented()
            .header("etag", "\"1\"")
            .header("vary", "Accept, Accept-Encoding, Accept-Language")
    };
    let remark = json!({"supportedProperty": {"property": "ex:wording"}});
    let operation = json!({"method": "POST", "title": "Add a remark", "expects": remark});
    server
        .document_api(json!([{"@id": "ex:seen", "supportedOperation": operation}]))
        .on("GET /", page("/", "Front page"))
        .on("GET /kept", page("/kept", "Kept page"))
        .on("GET /seen", page("/seen", "Seen page"));
    server
}

#[test]
fn the_config_gives_its_profile_and_keys() {
    let home = Home::written_by_the_release();
    let mut browser = home.start(TODAY, &["--profile", "shop"]);
    assert_eq!(browser.until("Front page").send("Q").exit_code(), 0);
    let sent = home.server.last("GET /");
    assert_eq!(
        ["authorization", "x-tenant", "accept-language"].map(|name| sent.header(name)),
        ["Bearer t0ken", "north", "de-CH, de;q=0.9, en;q=0.8"].map(Some)
    );
}

#[test]
fn the_theme_gives_its_colours() {
    let home = Home::written_by_the_release();
    let browser = home.start(TODAY, &["--profile", "shop"]);
    let has_sea = || String::from_utf8_lossy(&browser.output().bytes).contains("38;2;18;52;86");
    eventually(|| "text in the theme's colour".to_owned(), has_sea);
}

#[test]
fn the_history_is_offered() {
    let home = Home::written_by_the_release();
    let mut browser = home.start(TODAY, &["--profile", "shop"]);
    browser.until("Front page").send("g").until("Seen page");
}

#[test]
fn the_bookmark_opens_with_its_profile() {
    let home = Home::written_by_the_release();
    let mut browser = home.start(TODAY, &[]);
    browser.until("★ Kept page").send("Kept page\r");
    let sent = home.server.wait_for("GET /kept");
    assert_eq!(sent.header("authorization"), Some("Bearer t0ken"));
}

#[test]
fn the_draft_is_back_in_its_form() {
    let home = Home::written_by_the_release();
    let mut browser = home.start(TODAY, &["--profile", "shop", "seen"]);
    browser.until("Add a remark").send("1").until("half done");
}

#[test]
fn the_cache_serves_offline_and_is_confirmed_online() {
    let home = Home::written_by_the_release();
    let show = ["--profile", "shop", "show", "seen"];
    let mut offline = home.start(TODAY, &[&show[..], &["--offline"]].concat());
    assert_eq!(offline.exit_code(), 0);
    offline.until("Seen page").until("Add a remark");
    assert!(home.server.requests().is_empty());

    assert_eq!(home.start(TODAY, &show).exit_code(), 0);
    assert_eq!(
        home.server.last("GET /seen").header("if-none-match"),
        Some("\"1\"")
    );
}
