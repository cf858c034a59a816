//! One operation on many marked members: above all, that it reaches those and no others.

use serde_json::{Value, json};

use crate::{
    driver::{User, demo, open},
    support::{Gate, Reply, Server},
};

/// Each request that was not a GET.
pub fn writes(server: &Server) -> Vec<String> {
    let requests = server.requests().into_iter();
    let writes = requests.filter(|request| request.method != "GET");
    writes.map(|request| request.route()).collect()
}

fn item(number: usize, title: &str) -> Value {
    json!({"@id": format!("/c/{number}"), "title": title, "operation": {"method": "DELETE"}})
}

fn with(mut member: Value, key: &str, value: Value) -> Value {
    member[key] = value;
    member
}

fn list(server: &Server, route: &str, members: &[Value], view: Value) {
    server.on(
        route,
        Reply::hydra(json!({"@id": "/c", "member": members, "view": view})),
    );
}

/// A collection whose members can each be read and deleted.
pub fn serve(members: &[Value]) -> Server {
    let server = Server::start();
    list(&server, "GET /c", members, json!({}));
    for member in members {
        if let Some(id) = member["@id"].as_str() {
            server.on(&format!("GET {id}"), Reply::hydra(member.clone()));
            server.on(&format!("DELETE {id}"), Reply::empty(204));
        }
    }
    server
}

fn three() -> Vec<Value> {
    vec![item(1, "Ash"), item(2, "Birch"), item(3, "Cedar")]
}

#[tokio::test]
async fn the_demos_books_are_withdrawn_but_for_the_one_on_loan() {
    let mut browser = demo("books").await;
    browser.press("space space space").await.sees("● 3 marked");
    browser.press("5").await.sees("DELETE Withdraw: 2 members?");
    browser
        .sees("1 of the 3 marked will be skipped")
        .sees("On loan to Ada");
    browser.press("y").await.sees("2 done, 1 skipped");
    browser.sees("✓ The Amber Heron /books/1 204 No Content");
    browser
        .press("enter")
        .await
        .sees("of 298")
        .lacks("Amber Heron");
    browser.sees("● The Teapot").selects("The Copper Compass");
    browser.press("W").await.sees("✓ The Amber Heron");
}

#[tokio::test]
async fn rows_that_share_a_title_are_told_apart_and_those_without_an_iri_cannot_be_marked() {
    let nameless = json!({"title": "Same", "operation": {"method": "DELETE"}});
    let blank = with(nameless.clone(), "@id", json!("_:b0"));
    let made_up = with(nameless.clone(), "@id", json!("/.well-known/genid/1"));
    let server = serve(&[item(1, "Same"), item(2, "Same"), nameless, blank, made_up]);
    let mut browser = open(&server.url("/c")).await;
    browser.press("down space").await;
    for _ in 0..3 {
        browser.press("space").await.sees("has no IRI");
    }
    browser.press("1").await.sees("1 member?").sees("Same /c/2");
    browser.press("n").await;
    assert!(writes(&server).is_empty());
    browser.press("1 y enter").await;
    assert_eq!(writes(&server), ["DELETE /c/2"]);
    browser.press("*").await.sees("3 members without an IRI");
}

#[tokio::test]
async fn marks_stay_on_their_members_through_sorting_filtering_paging_and_reloading() {
    let (members, server) = (
        three(),
        serve(&[three(), vec![item(4, "Dogwood")]].concat()),
    );
    let onwards = json!({"next": "/c?page=2"});
    list(&server, "GET /c", &members, onwards.clone());
    list(&server, "GET /c?page=2", &[item(4, "Dogwood")], json!({}));
    let mut browser = open(&server.url("/c")).await;
    browser
        .press("space o o")
        .await
        .selects("Cedar")
        .sees("● Ash");
    browser.press("] space backspace").await.sees("2 marked");

    let shuffled = [item(9, "Ash"), item(3, "Cedar"), item(1, "Renamed")];
    list(&server, "GET /c", &shuffled, onwards);
    browser.press("R").await.sees("● Renamed").lacks("● Ash");
    browser.press("f c e d enter 1").await;
    browser.sees("2 marked members that the table does not show");
    browser.press("y").await.sees("2 done");
    assert_eq!(writes(&server), ["DELETE /c/1", "DELETE /c/4"]);
}

#[tokio::test]
async fn marking_all_takes_only_what_the_filter_lets_through_and_a_repeated_member_once() {
    let server = serve(&[three(), vec![item(2, "Birch")]].concat());
    let mut browser = open(&server.url("/c")).await;
    browser
        .press("f b i r enter * esc 1 y")
        .await
        .sees("1 done");
    assert_eq!(writes(&server), ["DELETE /c/2"]);
}

#[tokio::test]
async fn marks_do_not_go_along_to_another_collection() {
    let server = serve(&three());
    server.on(
        "GET /d",
        Reply::hydra(json!({"@id": "/d", "member": three()})),
    );
    let mut browser = open(&server.url("/c")).await;
    browser
        .press("space")
        .await
        .go_to("/d")
        .await
        .lacks("marked");
    browser.press("backspace").await.sees("● Ash");
    browser.press("u").await.lacks("marked");
}

#[tokio::test]
async fn of_mixed_members_only_those_with_that_very_operation_get_it() {
    let post = |number: usize, title: Option<&str>, target: &str| {
        let operation = json!({"method": "POST", "title": title, "schema:target": {"@id": target}});
        with(item(number, "M"), "operation", operation)
    };
    let server = serve(&[
        post(1, None, "/c/1/publish"),
        post(2, None, "/c/2/archive"),
        post(3, Some("Burn"), "/c/3/publish"),
        post(4, None, "/c/4/publish"),
        post(5, None, "/c/55/publish"),
        item(6, "M"),
    ]);
    server.on("POST /c/1/publish", Reply::empty(204));
    server.on("POST /c/4/publish", Reply::empty(204));
    let mut browser = open(&server.url("/c")).await;
    browser
        .press("* 1")
        .await
        .sees("2 members?")
        .sees("→ /c/4/publish");
    browser.sees("/c/2 It does not offer this operation");
    browser.press("y").await.sees("2 done, 4 skipped");
    assert_eq!(writes(&server), ["POST /c/1/publish", "POST /c/4/publish"]);
}

#[tokio::test]
async fn a_url_that_several_members_share_is_not_written_to() {
    let operation = json!({"method": "DELETE", "title": "Drop", "schema:target": {"@id": "/cart"}});
    let members = three().into_iter();
    let members: Vec<Value> = members
        .map(|each| with(each, "operation", operation.clone()))
        .collect();
    let server = serve(&members);
    let mut browser = open(&server.url("/c")).await;
    browser
        .press("* 1")
        .await
        .sees("no marked member can")
        .sees("goes to /cart");
    browser.press("y").await;
    assert!(writes(&server).is_empty());
}

#[tokio::test]
async fn a_members_own_page_has_the_last_word() {
    let members: Vec<Value> = (1..=9).map(|number| item(number, "M")).collect();
    let server = serve(&members);
    let retraction = json!({"method": "DELETE", "description": "Still in use"});
    let bare = |number: usize| json!({"@id": format!("/c/{number}"), "title": "M"});
    let replies = [
        Reply::hydra(with(item(1, "M"), "retractedOperation", retraction.clone())),
        Reply::hydra(with(bare(2), "retractedOperation", retraction)),
        Reply::hydra(bare(3)).header("allow", "GET, PUT"),
        Reply::empty(404),
        Reply::redirect(301, "/c/9"),
        Reply::empty(403),
        Reply::hydra(with(bare(7), "operation", json!({"method": "PUT"}))),
        Reply::empty(405),
    ];
    for (at, reply) in replies.into_iter().enumerate() {
        server.on(&format!("GET /c/{}", at + 1), reply);
    }
    let mut browser = open(&server.url("/c")).await;
    browser.press("* 1").await.sees("9 members?");
    browser.press("y").await.sees("2 done, 6 skipped, 1 failed");
    browser
        .sees("Still in use")
        .sees("redirects to /c/9")
        .sees("It is gone");
    assert_eq!(writes(&server), ["DELETE /c/8", "DELETE /c/9"]);
}

#[tokio::test]
async fn a_member_on_another_origin_is_neither_read_nor_written() {
    let other = Server::start();
    let foreign = with(item(2, "Far"), "@id", json!(other.url("/c/2")));
    let server = serve(&[item(1, "Near"), foreign]);
    let mut browser = open(&server.url("/c")).await;
    browser.press("* 1").await.sees("on another origin");
    browser.press("y").await.sees("1 done, 1 skipped");
    assert_eq!(writes(&server), ["DELETE /c/1"]);
    assert!(other.requests().is_empty());
}

#[tokio::test]
async fn read_only_mode_holds() {
    let (server, mut user) = (serve(&three()), User::new());
    user.options.read_only = true;
    let mut browser = user.open(&server.url("/c")).await;
    browser.press("* 1").await.sees("Read-only mode is on.");
    browser.press("y").await;
    assert!(writes(&server).is_empty());
}

#[tokio::test]
async fn a_yes_that_is_typed_ahead_does_not_answer_the_question() {
    let server = serve(&three());
    let mut browser = open(&server.url("/c")).await;
    browser.hit("* 1 y").await.settle().await.sees("3 members?");
    assert!(writes(&server).is_empty());
}

#[tokio::test]
async fn an_unknown_outcome_stops_the_run_and_is_not_sent_again_by_the_next() {
    for reply in [
        Reply::hang_up(),
        Reply::empty(504),
        Reply::redirect(307, "/c/3"),
    ] {
        let server = serve(&three());
        server.on("DELETE /c/2", reply);
        let mut browser = open(&server.url("/c")).await;
        browser
            .press("* 1 y")
            .await
            .sees("1 done, 1 unknown, 1 not sent");
        assert_eq!(writes(&server), ["DELETE /c/1", "DELETE /c/2"]);
        browser.press("esc 1 y").await.sees("1 done");
        assert_eq!(
            writes(&server),
            ["DELETE /c/1", "DELETE /c/2", "DELETE /c/3"]
        );
    }
}

#[tokio::test]
async fn a_refusal_is_its_rows_result_and_only_one_for_all_stops_the_run() {
    let server = serve(&three());
    server.on(
        "DELETE /c/1",
        Reply::problem(409, json!({"detail": "It has children"})),
    );
    server.on("DELETE /c/2", Reply::empty(401));
    let mut browser = open(&server.url("/c")).await;
    browser.press("* 1 y").await.sees("2 failed, 1 not sent");
    browser
        .sees("409 Conflict · It has children")
        .sees("wants credentials");
    browser.press("esc").await.sees("● 3 marked");
}

#[tokio::test]
async fn esc_waits_for_the_request_that_has_left_and_a_second_one_does_not() {
    for (keys, result) in [
        ("esc", "1 done, 2 not sent"),
        ("esc esc", "1 unknown, 2 not sent"),
    ] {
        let (server, gate) = (serve(&three()), Gate::default());
        server.on("DELETE /c/1", Reply::empty(204).held_by(&gate));
        let mut browser = open(&server.url("/c")).await;
        browser.press("* 1").await.hit("y").await.sees("3 to go");
        browser.until_true(|| !writes(&server).is_empty()).await;
        browser.hit("q 1 R").await.sees("Esc stop").hit(keys).await;
        gate.open();
        browser.settle().await.sees(result);
        assert_eq!(writes(&server), ["DELETE /c/1"]);
    }
}

#[tokio::test]
async fn esc_while_a_member_is_being_read_sends_nothing_to_it() {
    let (server, gate) = (serve(&three()), Gate::default());
    server.on("GET /c/2", Reply::hydra(item(2, "Birch")).held_by(&gate));
    let mut browser = open(&server.url("/c")).await;
    browser.press("* 1").await.hit("y").await;
    browser.until("1 done, 2 to go").await.hit("esc").await;
    gate.open();
    browser.settle().await.sees("1 done, 2 not sent");
    assert_eq!(writes(&server), ["DELETE /c/1"]);
}

#[tokio::test]
async fn members_that_are_parts_of_one_document_do_not_send_its_request_twice() {
    let member = |id: &str| json!({"@id": id, "operation": {"method": "POST"}});
    let server = serve(&[member("/c/1"), member("/c/2")]);
    server.on("POST /c/2", Reply::empty(204));
    list(
        &server,
        "GET /c",
        &["/c/1#a", "/c/1#b", "/c/2"].map(member),
        json!({}),
    );
    let mut browser = open(&server.url("/c")).await;
    browser
        .press("* 1")
        .await
        .sees("It goes to /c/1, as another");
    browser.press("y").await.sees("1 done, 2 skipped");
    assert_eq!(writes(&server), ["POST /c/2"]);
}

#[tokio::test]
async fn the_marks_that_are_left_outlast_an_error_of_the_collection() {
    let server = serve(&three());
    let mut browser = open(&server.url("/c")).await;
    server.on("DELETE /c/2", Reply::empty(503));
    server.on("GET /c", Reply::empty(503));
    browser.press("* 1 y enter").await.sees("503 Service");
    browser.press("R").await.lacks("Birch");

    list(&server, "GET /c", &three(), json!({}));
    browser.press("R").await.sees("● Birch").sees("● Cedar");
    browser.lacks("● Ash");
}

#[tokio::test]
async fn a_run_leaves_no_mark_on_what_is_done_or_gone_anywhere_in_the_history() {
    let server = serve(&three());
    let mut browser = open(&server.url("/c")).await;
    browser.press("space space enter").await.go_to("/c").await;
    server.on("GET /c/2", Reply::empty(404));
    browser
        .press("space space 1 y")
        .await
        .sees("1 done, 1 skipped");
    browser.press("enter").await.lacks("marked");
    browser.press("backspace backspace").await.sees("Birch");
    browser.lacks("marked");
}
