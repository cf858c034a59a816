//! The resource pane: links, folds, history and answers of every kind.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseEventKind};
use serde_json::json;
use unicode_width::UnicodeWidthStr;

use crate::{
    driver::{demo, open},
    support::{Reply, Server},
};

#[tokio::test]
async fn the_entry_point_and_a_book() {
    let mut browser = demo("").await;
    insta::assert_snapshot!("entry_point", browser.snapshot());
    browser.press("down down enter down enter").await;
    insta::assert_snapshot!("book_on_loan", browser.snapshot());
}

#[tokio::test]
async fn back_and_forward_restore_the_cursor_without_a_request() {
    let server = Server::start();
    server.on(
        "GET /a",
        Reply::hydra(json!({"@id": "/a", "title": "First", "ex:n": 1, "ex:to": {"@id": "/b", "title": "Second"}})),
    );
    server.on(
        "GET /b",
        Reply::hydra(json!({"@id": "/b", "title": "Second", "ex:deep": "down here"})),
    );
    let mut browser = open(&server.url("/a")).await;
    browser.press("end enter down").await.sees("First › Second");
    server.forget_requests();
    browser
        .press("backspace")
        .await
        .selects("ex:to")
        .press("alt-right")
        .await
        .selects("down here");
    assert_eq!(server.requests().len(), 0);
}

#[tokio::test]
async fn a_long_history_drops_old_pages_and_gets_them_again() {
    let server = Server::start();
    for number in 0..40 {
        let next = json!({"@id": format!("/{}", number + 1), "title": "on"});
        server.on(
            &format!("GET /{number}"),
            Reply::hydra(json!({"@id": format!("/{number}"), "title": format!("Page {number}."), "ex:to": next})),
        );
    }
    let mut browser = open(&server.url("/0")).await;
    browser
        .press(&["end enter"; 39].join(" "))
        .await
        .sees("Page 39.");
    assert_eq!(server.requests_to("GET /0").len(), 1);
    browser
        .press(&["backspace"; 39].join(" "))
        .await
        .sees("title Page 0.")
        .selects("ex:to");
    // The first page was dropped and is fetched again. The last but one was still there.
    assert_eq!(server.requests_to("GET /0").len(), 2);
    assert_eq!(server.requests_to("GET /38").len(), 1);
}

#[tokio::test]
async fn folds_open_and_close() {
    let mut browser = demo("books/1").await;
    browser
        .press("/")
        .await
        .write("width")
        .await
        .press("enter esc left")
        .await
        .selects("size");
    browser
        .press("left")
        .await
        .sees("▸ size width")
        .press("right")
        .await
        .sees("▾ size");
    browser
        .press("+")
        .await
        .sees("▾ keywords")
        .press("-")
        .await
        .sees("▸ keywords")
        .sees("▸ size");
}

#[tokio::test]
async fn a_cycle_unfolds_once_and_unreached_nodes_are_listed() {
    let server = Server::start();
    let nodes = json!([
        {"@id": "/a", "title": "Ann", "ex:knows": {"@id": "/b"}},
        {"@id": "/b", "title": "Bob", "ex:knows": {"@id": "/a"}},
        {"@id": "/c", "title": "Island", "stray": 7},
    ]);
    server.on("GET /a", Reply::hydra(json!({"@graph": nodes})));
    let mut browser = open(&server.url("/a")).await;
    browser
        .press("+")
        .await
        .sees("▾ ex:knows → Bob")
        .sees("▸ ex:knows → Ann")
        .sees("also here")
        .sees("stray? 7");
}

#[tokio::test]
async fn long_values_wrap_and_wide_text_keeps_the_borders() {
    let server = Server::start();
    let long = "word ".repeat(200) + "finis";
    server.on("GET /a", Reply::hydra(json!({"ex:wide": "犬と猫".repeat(20), "ex:marks": "e\u{301}".repeat(50), "ex:rtl": "שלום עולם ".repeat(6), "ex:long": long})));
    let mut browser = open(&server.url("/a")).await;
    for line in &browser.lines()[1..23] {
        assert_eq!(line.width(), 80, "{line}");
    }
    browser
        .lacks("finis")
        .press("end enter")
        .await
        .sees("finis");
}

#[tokio::test]
async fn the_details_pane_explains_the_property_or_the_operation() {
    let mut browser = demo("books/1").await;
    browser
        .resize(120, 30)
        .await
        .press("down")
        .await
        .sees("Who wrote it.")
        .sees("Author · required · writable")
        .sees("schema:author");
    browser
        .press("tab")
        .await
        .sees("expects Book")
        .sees("declared on the class Book")
        .sees("412");
}

#[tokio::test]
async fn a_narrow_terminal_shows_one_pane_at_a_time() {
    let mut browser = demo("books/2").await;
    browser.resize(50, 20).await.sees("genre").lacks("Withdraw");
    browser
        .press("tab")
        .await
        .sees("Withdraw")
        .sees("On loan to Ada Plover")
        .lacks("genre");
    browser
        .press("1")
        .await
        .sees("title*")
        .sees("As on the cover.");
}

#[tokio::test]
async fn the_mouse_selects_follows_and_scrolls() {
    let mut browser = demo("").await;
    browser
        .click("books    →")
        .await
        .selects("books    →")
        .click("books    →")
        .await
        .sees("1–20 of 300");
    browser
        .mouse(MouseEventKind::ScrollDown, (5, 5))
        .await
        .selects("The Copper Compass");
    browser.click("author  ").await.sees("author↑");
    browser
        .click("Add a book")
        .await
        .click("Add a book")
        .await
        .sees("title*");
}

#[tokio::test]
async fn a_key_release_does_nothing() {
    let mut browser = demo("").await;
    browser
        .event(Event::Key(KeyEvent::new_with_kind(
            KeyCode::Char('q'),
            KeyModifiers::NONE,
            KeyEventKind::Release,
        )))
        .await;
    assert!(!browser.runner.app.is_quitting());
    assert!(browser.press("q").await.runner.app.is_quitting());
}

#[tokio::test]
async fn html_is_text_and_leads_to_its_api() {
    let server = Server::start();
    server
        .document_api(json!([]))
        .resource("/", json!({"@id": "/", "title": "The start"}));
    server.on(
        "GET /home",
        Reply::bytes(
            "text/html",
            "<title>Home</title><h1>Hello &amp; welcome</h1><script>x()</script>",
        )
        .documented(),
    );
    let mut browser = open(&server.url("/home")).await;
    browser
        .sees("Hello & welcome")
        .lacks("x()")
        .press("enter")
        .await
        .sees("title The start");
}

#[tokio::test]
async fn a_binary_answer_is_saved_but_never_over_a_file() {
    let server = Server::start();
    server.on(
        "GET /cat.png",
        Reply::bytes("image/png", *b"\x89PNG\0\0\x1b"),
    );
    let mut browser = open(&server.url("/cat.png")).await;
    let file = browser.user.home().join("saved.png");
    for outcome in ["Saved 7 B", "exists"] {
        browser
            .sees("image/png, 7 B")
            .press("w")
            .await
            .sees("Save as: cat.png");
        browser
            .press("ctrl-u")
            .await
            .paste(file.to_str().unwrap())
            .await
            .press("enter")
            .await
            .sees(outcome);
    }
    assert_eq!(std::fs::read(file).unwrap(), b"\x89PNG\0\0\x1b");
}

#[tokio::test]
async fn a_servers_escapes_are_text_in_every_pane() {
    const EVIL: &str = "x\x1b]0;y\x07\u{9b}\u{202e}z";
    let server = Server::start();
    let operation = json!({"method": "PUT", "title": EVIL, "description": EVIL});
    let retracted = json!({"method": "DELETE", "description": EVIL});
    server.on("GET /a", Reply::hydra(json!({"@id": "/a", "title": EVIL, EVIL: EVIL, "operation": [operation, {"method": "DELETE"}], "retractedOperation": retracted})));
    let mut browser = open(&server.url("/a")).await;
    browser.sees(r"x\x1b]0;y\x07\x9b\u202ez");
    for keys in [
        "y", "tab", "r", "r !", "esc :", "esc 2", "esc 1", "ctrl-t", "ctrl-p", "y",
    ] {
        let shown = browser.press(keys).await.screen() + &browser.runner.host.clipboard;
        // The replacement character would mean that only the last guard caught it.
        assert!(
            !shown.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}', '�']),
            "after {keys}:\n{shown}"
        );
    }
}
