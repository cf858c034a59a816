//! The raw view, find, copying, and the lists: help, the palette, notices, the log and the documentation.

use ratatui::style::{Color, Modifier};
use serde_json::json;

use crate::{
    driver::{User, demo, open},
    support::{Reply, Server},
};

#[tokio::test]
async fn the_raw_view_is_highlighted_and_folds() {
    let mut browser = demo("books/2").await;
    browser.press("r").await;
    insta::assert_snapshot!("raw", browser.snapshot());
    assert_ne!(browser.cell("\"@id\"").fg, browser.cell("\"/books/2\"").fg);
    browser
        .press("-")
        .await
        .sees("▸ \"size\": {")
        .lacks("\"width\"")
        .press("+")
        .await
        .sees("\"width\": 138");
    browser
        .press("enter")
        .await
        .lacks("\"@id\"")
        .press("enter")
        .await
        .sees("\"@id\"")
        .press("r")
        .await
        .lacks("\"@id\"");
}

#[tokio::test]
async fn the_raw_view_switches_between_its_forms() {
    let server = Server::start();
    server.on(
        "GET /a",
        Reply::bytes(
            "application/ld+json",
            r#"{"@context":{"n":"urn:x:n"},"n":1.10}"#,
        )
        .header("X-Kind", "odd"),
    );
    let mut browser = open(&server.url("/a")).await;
    browser
        .press("r")
        .await
        .sees("\"n\": 1.10")
        .press("v")
        .await
        .sees("[expanded]")
        .sees("\"urn:x:n\": [");
    browser
        .press("v")
        .await
        .sees("[context]")
        .sees("\"n\": \"urn:x:n\"")
        .press("v")
        .await
        .sees("x-kind: odd");
}

#[tokio::test]
async fn find_marks_matches_opens_folds_and_goes_round() {
    let mut browser = demo("books/2").await;
    browser
        .press("/")
        .await
        .write("journ")
        .await
        .press("enter")
        .await
        .sees("▾ keywords")
        .press("esc home")
        .await;
    browser
        .press("- /")
        .await
        .write("206")
        .await
        .press("enter")
        .await
        .sees("▾ size")
        .selects("height");
    assert_eq!(browser.cell("206").bg, Color::LightYellow);
    browser
        .press("r - /")
        .await
        .write("teapot")
        .await
        .press("enter")
        .await
        .selects("\"title\"");
    browser
        .press("n")
        .await
        .sees("▾ \"keywords\"")
        .press("N N")
        .await
        .selects("\"summary\"");
    browser
        .press("/")
        .await
        .write("no such text")
        .await
        .sees("Nothing matches");
}

#[tokio::test]
async fn a_match_stays_marked_when_the_selection_leaves_it() {
    let mut browser = demo("books/2").await;
    browser
        .press("/")
        .await
        .write("height")
        .await
        .press("enter")
        .await
        .selects("height");
    browser.press("home").await.selects("title");
    assert_eq!(browser.cell("height").bg, Color::LightYellow);
    assert!(!browser.selection().contains("height"));
}

#[tokio::test]
async fn values_iris_and_subtrees_are_copied() {
    let mut browser = demo("books/2").await;
    let author = browser.demo_url("authors/2");
    for (keys, copied) in [
        ("y", "The Teapot of Larkmoor"),
        ("Y", "http://purl.org/dc/terms/title"),
        ("down Y", &author),
        ("r down down y", "/books/2"),
    ] {
        assert_eq!(
            browser
                .press(keys)
                .await
                .sees("Copied")
                .runner
                .host
                .clipboard,
            copied
        );
    }
    browser
        .press("r /")
        .await
        .write("size")
        .await
        .press("enter y")
        .await;
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&browser.runner.host.clipboard).unwrap()["width"],
        138
    );
}

#[tokio::test]
async fn help_scrolls_and_fits_the_context() {
    let mut browser = demo("books/1").await;
    browser.press("?").await;
    insta::assert_snapshot!("help", browser.snapshot());
    browser
        .press("end")
        .await
        .sees("Save the body")
        .press("esc 1 f1")
        .await
        .sees("In a form")
        .sees("Ctrl-S Send");
}

#[tokio::test]
async fn the_palette_finds_commands_and_operations() {
    let mut browser = demo("books/1").await;
    browser
        .press(":")
        .await
        .lacks("Go to the next page")
        .write("rawjsn")
        .await
        .press("enter")
        .await
        .sees("[body]");
    browser
        .press(":")
        .await
        .write("withdr")
        .await
        .press("enter")
        .await
        .sees("DELETE Withdraw?");
}

#[tokio::test]
async fn keys_can_be_remapped_and_the_hints_follow() {
    let server = Server::start();
    server.on("GET /a", Reply::hydra(json!({"title": "A"})));
    let mut browser = User::new()
        .configured("[keys]\nraw = \"q\"\nquit = [\"ctrl-q\"]")
        .open(&server.url("/a"))
        .await;
    browser
        .sees("q raw")
        .press("r")
        .await
        .lacks("[body]")
        .press("q")
        .await
        .sees("[body]");
    assert!(browser.press("ctrl-q").await.runner.app.is_quitting());
}

#[test]
fn a_mistake_in_the_keys_names_its_line() {
    for (line, cause) in [
        ("rwa = \"x\"", "no such action"),
        ("raw = \"hyper-x\"", "not a key"),
        ("send = \"s\"", "is text in a form"),
        ("raw = \"x\"", "given to find too"),
    ] {
        let setup = User::new()
            .configured(&format!("[keys]\nfind = \"x\"\n{line}"))
            .setup();
        let message = format!("{:#}", hydra_tui::app::App::new(setup).err().unwrap());
        assert!(
            message.contains("config.toml, line 3") && message.contains(cause),
            "{message}"
        );
    }
}

#[tokio::test]
async fn notices_are_counted_once_for_each_cause_and_listed_on_a_key() {
    let server = Server::start();
    server.on(
        "GET /c",
        Reply::hydra(json!({"@id": "/c", "member": [{"odd": 1}, {"odd": 2}, {"odd": 3}]})),
    );
    let mut browser = open(&server.url("/c")).await;
    browser
        .sees("1 notice")
        .lacks("expansion drops")
        .press("!")
        .await
        .sees("Keys that no context maps: odd")
        .sees("expansion drops");
}

#[tokio::test]
async fn the_log_lists_requests_with_credentials_masked() {
    let server = Server::start();
    server.on(
        "GET /a",
        Reply::hydra(json!({"title": "A"})).header("X-Kind", "odd"),
    );
    let mut user = User::new();
    user.options.bearer = Some("s3cret".into());
    let mut browser = user.open(&server.url("/a")).await;
    browser
        .press("L")
        .await
        .sees("200 GET /a")
        .sees("network")
        .press("enter")
        .await
        .sees("authorization")
        .sees("x-kind odd")
        .lacks("s3cret");
}

#[tokio::test]
async fn the_documentation_is_searched_and_leads_to_collections() {
    let mut browser = demo("books/1").await;
    browser
        .press("d")
        .await
        .write("Author.motto")
        .await
        .sees("rdf:langString");
    browser
        .press("ctrl-u")
        .await
        .write("Withdraw")
        .await
        .sees("Book: DELETE Withdraw")
        .sees("on the class Book");
    browser
        .press("ctrl-u")
        .await
        .write("Member")
        .await
        .sees("listed at /members")
        .press("enter")
        .await
        .sees("Ada Plover");
}

#[tokio::test]
async fn every_theme_draws_a_retracted_operation_dim_and_the_selection_apart() {
    let demo = hydra_tui_demo::Demo::start(0).await.unwrap();
    for theme in hydra_tui::config::Theme::BUILT_IN {
        let mut user = User::new();
        user.options.theme = Some((*theme).to_owned());
        let browser = user.open(&format!("{}books/2", demo.url())).await;
        for dim in ["DELETE", "⊘ Withdraw", "On loan"] {
            assert!(
                browser.cell(dim).modifier.contains(Modifier::DIM),
                "{dim} in {theme}"
            );
        }
        assert!(
            !browser
                .cell("Replace the book")
                .modifier
                .contains(Modifier::DIM),
            "{theme}"
        );
        assert_ne!(
            browser.cell("title  ").style(),
            browser.cell("author  ").style(),
            "{theme}"
        );
    }
}

#[tokio::test]
async fn a_theme_is_tried_from_the_palette() {
    let mut browser = demo("").await;
    browser
        .press(":")
        .await
        .write("theme")
        .await
        .press("enter")
        .await
        .write("light")
        .await
        .press("enter")
        .await;
    browser.sees("theme = \"light\"");
    let light = hydra_tui::config::Theme::load(Some("light"), &browser.user.setup().paths).unwrap();
    assert_eq!(
        browser.cell("welcome").bg,
        light.background.bg.unwrap_or_default()
    );
}
