//! What was typed outlives the form and the program.

use serde_json::json;

use crate::{
    controls::{field, form},
    driver::{PATIENCE, demo, open},
    support::Reply,
};

#[tokio::test]
async fn a_draft_is_back_after_leaving_and_after_a_restart_but_without_its_password() {
    let (server, mut browser) = form(json!([
        field("name", "xsd:string"),
        field("password", "xsd:string")
    ]))
    .await;
    browser
        .write("half done")
        .await
        .press("tab")
        .await
        .write("hunter2")
        .await
        .press("esc")
        .await
        .sees("draft is kept");
    browser
        .press("1")
        .await
        .sees("Your draft is back")
        .sees("name half done")
        .write("!")
        .await;
    // No quitting: the first browser is as good as killed.
    let mut second = browser.user.open(&server.url("/a")).await;
    second.press("1").await.sees("name half done!").lacks("•••");
    assert!(!second.user.stored().contains("hunter2"));
}

#[tokio::test]
async fn a_draft_goes_when_it_is_sent_or_discarded() {
    let (server, mut browser) = form(json!([field("name", "xsd:string")])).await;
    for ending in ["ctrl-s", "ctrl-x y esc"] {
        browser.write("for a while").await;
        assert!(browser.user.stored().contains("for a while"));
        browser
            .press(ending)
            .await
            .press("1")
            .await
            .lacks("for a while");
        browser
            .user
            .open(&server.url("/a"))
            .await
            .press("1")
            .await
            .lacks("draft is back");
    }
}

#[tokio::test]
async fn json_that_is_not_valid_yet_is_kept_too() {
    let (server, mut browser) = form(json!([field("name", "xsd:string")])).await;
    browser.press("ctrl-t").await.write("oops").await;
    browser
        .user
        .open(&server.url("/a"))
        .await
        .press("1")
        .await
        .sees("oops{")
        .sees("JSON · line 1");
}

#[tokio::test]
async fn a_draft_that_cannot_be_stored_says_so_and_lasts_for_the_run() {
    let (_server, mut browser) = form(json!([field("name", "xsd:string")])).await;
    let paths = browser.user.setup().paths;
    for folder in [paths.state_dir(), paths.data_dir()] {
        let _ = std::fs::remove_dir_all(folder);
        std::fs::create_dir_all(folder.parent().unwrap()).unwrap();
        std::fs::write(folder, "in the way").unwrap();
    }
    browser
        .write("kept")
        .await
        .sees("1 notice")
        .press("esc 1")
        .await
        .sees("name kept");
}

#[tokio::test]
async fn a_draft_warns_until_it_is_sent_of_the_change_on_the_server_that_it_would_undo() {
    let mut browser = demo("books/1").await;
    browser
        .press("1")
        .await
        .write(" MINE")
        .await
        .press("esc")
        .await;
    open(&browser.demo_url("books/1"))
        .await
        .press("2 ctrl-u")
        .await
        .write("Theirs")
        .await
        .press("ctrl-s")
        .await;
    browser
        .press("R 1")
        .await
        .sees("The server now has “Theirs” in title")
        .write("!")
        .await;
    browser
        .press("esc 1")
        .await
        .sees("The server now has “Theirs”")
        .press("ctrl-r")
        .await
        .lacks("The server now has")
        .sees("title* Theirs");
}

#[tokio::test]
async fn a_draft_remembers_that_it_may_have_been_sent() {
    let (server, mut browser) = form(json!([field("name", "xsd:string")])).await;
    server.on_each("POST /a", [Reply::hang_up(), Reply::empty(422)]);
    browser.write("x").await.press("ctrl-s").await;
    let mut later = browser.user.open(&server.url("/a")).await;
    later
        .press("1")
        .await
        .sees("It was sent before")
        .press("ctrl-s esc 1")
        .await
        .sees("draft is back")
        .lacks("It was sent before");
}

#[tokio::test]
async fn quitting_saves_the_last_keys() {
    let (_server, mut browser) = form(json!([field("name", "xsd:string")])).await;
    let ending = browser.hit("z q z q ctrl-c").await.runner.run();
    tokio::time::timeout(PATIENCE, ending)
        .await
        .expect("the loop ends")
        .unwrap();
    assert!(browser.user.stored().contains("zqzq"));
}
