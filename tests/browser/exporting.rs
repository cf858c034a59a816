//! Exporting from a table to a file.

use std::{fs, path::PathBuf};

use serde_json::{Value, json};

use crate::{
    driver::{Browser, demo, open},
    support::{Gate, Reply, Server},
};

/// Types a file's name into the prompt, and leaves Enter to the caller.
async fn name(browser: &mut Browser, name: &str) -> PathBuf {
    let path = browser.user.home().join(name);
    browser.sees("Export to").press("ctrl-u").await;
    browser.paste(path.to_str().unwrap()).await;
    path
}

async fn titles(browser: &mut Browser, file: &str) -> Vec<String> {
    let path = name(browser, file).await;
    browser.press("enter").await.sees("Exported");
    let title = |line| {
        serde_json::from_str::<Value>(line).unwrap()["title"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    let text = fs::read_to_string(path).unwrap();
    text.lines().map(title).collect()
}

fn two_pages(second: Reply) -> Server {
    let server = Server::start();
    let first = json!({"@id": "/c", "totalItems": 2, "member": [{"@id": "/c/1", "title": "One"}], "next": "/c?page=2"});
    server
        .on("GET /c", Reply::hydra(first))
        .on("GET /c?page=2", second);
    server
}

fn second_page() -> Reply {
    Reply::hydra(json!({"@id": "/c", "member": [{"@id": "/c/2", "title": "Two"}]}))
}

#[tokio::test]
async fn the_marked_members_the_search_or_the_whole_collection() {
    let mut browser = demo("books?q=heron").await;
    browser.press("space E enter").await;
    assert_eq!(titles(&mut browser, "a.jsonl").await, ["The Amber Heron"]);
    browser.press("E down enter").await;
    let found = titles(&mut browser, "b.jsonl").await;
    assert!(
        found.len() > 1 && found.iter().all(|title| title.contains("ron")),
        "{found:?}"
    );
    browser.press("x u ] E").await.sees("books.csv");
    let all = titles(&mut browser, "c.jsonl").await;
    assert_eq!((all.len(), all[0].as_str()), (300, "The Amber Heron"));
}

#[tokio::test]
async fn a_file_is_replaced_only_when_asked_and_only_by_a_complete_export() {
    let server = two_pages(Reply::empty(500));
    let mut browser = open(&server.url("/c")).await;
    let path = name(browser.press("E").await, "taken.csv").await;
    fs::write(&path, "mine").unwrap();
    browser
        .press("enter y enter enter")
        .await
        .sees("replace it");
    assert_eq!(fs::read_to_string(&path).unwrap(), "mine");
    browser.press("!").await.sees("Nothing was written");
    assert_eq!(fs::read_to_string(&path).unwrap(), "mine");

    server.on("GET /c?page=2", second_page());
    name(browser.press("E").await, "taken.csv").await;
    browser.press("enter !").await.sees("Exported 2 members");
    let text = fs::read_to_string(&path).unwrap();
    assert!(
        text.contains("/c/1,One") && text.contains("/c/2,Two"),
        "{text}"
    );
}

#[tokio::test]
async fn it_shows_its_progress_and_keeps_what_it_wrote_when_stopped() {
    let gate = Gate::default();
    let server = two_pages(second_page().held_by(&gate));
    let mut browser = open(&server.url("/c")).await;
    let path = name(browser.press("E").await, "part.jsonl").await;
    browser.hit("enter").await.until("1 of 2 members").await;
    browser.hit("q").await.sees("An export is running");
    browser.press("esc").await.sees("is incomplete");
    assert_eq!(fs::read_to_string(path).unwrap().lines().count(), 1);
}

#[tokio::test]
async fn a_name_that_cannot_be_used_is_asked_for_again() {
    let mut browser = demo("books").await;
    let path = name(browser.press("E").await, "books.txt").await;
    browser.press("enter").await.sees("End the name in .csv");
    assert!(!path.exists());
    name(&mut browser, "no/such/folder.csv").await;
    browser
        .press("enter")
        .await
        .sees("Cannot write")
        .sees("Export to");
}

#[tokio::test]
async fn the_whole_collection_begins_at_its_beginning_although_no_link_leads_there() {
    let server = Server::start();
    for (target, title, next) in [
        ("/c", "One", Some("/c?after=a")),
        ("/c?after=a", "Two", Some("/c?after=b")),
        ("/c?after=b", "Three", None),
    ] {
        let member = json!({"@id": format!("/c/{title}"), "title": title});
        let page = json!({"@id": "/c", "member": [member], "view": {"next": next}});
        server.on(&format!("GET {target}"), Reply::hydra(page));
    }
    for (target, keys) in [("/c", "down down E"), ("/c", "] ] E"), ("/c?after=a", "E")] {
        let mut browser = open(&server.url(target)).await;
        let all = titles(browser.press(keys).await, "all.jsonl").await;
        assert_eq!(all, ["One", "Two", "Three"], "{keys}");
    }
}

#[tokio::test]
async fn an_export_that_cannot_find_the_first_page_says_so() {
    let server = Server::start();
    let member = json!({"@id": "/things/2", "title": "Two"});
    let page = json!({"@id": "/pages/2", "member": [member], "previous": "/pages/1"});
    server.on("GET /pages/2", Reply::hydra(page));
    let mut browser = open(&server.url("/pages/2")).await;
    assert_eq!(titles(browser.press("E").await, "a.jsonl").await, ["Two"]);
    browser.sees("missing");
}
