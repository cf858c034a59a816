//! A table of many pages: scrolling, the server's order, search terms, columns and reloading.

use serde_json::{Value, json};

use crate::{
    driver::{User, demo, open},
    support::{Gate, Reply, Server},
};

fn item(number: usize) -> Value {
    json!({
        "@id": format!("/c/{number}"),
        "title": format!("Item {number}."),
        "ex:size": number,
        "ex:colour": "red",
        "operation": {"method": "DELETE"},
    })
}

fn page_of(numbers: &[usize], view: Value) -> Reply {
    let members: Value = numbers.iter().copied().map(item).collect();
    Reply::hydra(json!({"@id": "/c", "member": members, "view": view}))
}

/// Pages of two members, which link only forwards.
fn forwards(pages: usize) -> Server {
    let server = Server::start();
    for page in 1..=pages {
        let next = (page < pages).then(|| format!("/c?page={}", page + 1));
        let reply = page_of(&[2 * page - 1, 2 * page], json!({"next": next}));
        server.on(&format!("GET /c?page={page}"), reply);
    }
    server
}

#[tokio::test]
async fn moving_past_either_end_loads_the_page_there() {
    let mut browser = demo("books?page=2").await;
    browser.press("end").await.sees("21–40 of 300");
    browser.press("down").await.sees("21–60 of 300");
    browser.sees("/books?page=3").sees("Book /books/41");
    browser.press("home up").await.sees("1–60 of 300");
    browser.sees("Book /books/20");
    browser.press("enter backspace").await.sees("1–60 of 300");
}

#[tokio::test]
async fn far_pages_are_dropped_and_come_back_although_the_server_links_only_forwards() {
    let server = forwards(53);
    let mut browser = open(&server.url("/c?page=1")).await;
    for _ in 0..53 {
        browser.press("pgdn").await;
    }
    browser.selects("Item 106.").sees("7–106");
    browser.press("home").await.selects("Item 7.");
    browser.press("up").await.selects("Item 6.").sees("5–104");
    assert_eq!(server.requests_to("GET /c?page=3").len(), 2);
    assert_eq!(server.requests().len(), 54);
}

#[tokio::test]
async fn a_page_that_fails_loops_is_empty_or_is_elsewhere_leaves_the_table_as_it_was() {
    let (server, other) = (Server::start(), Server::start());
    server.on("GET /broken", Reply::empty(500));
    server.on("GET /empty", page_of(&[], json!({})));
    server.on("GET /back", Reply::redirect(302, "/c"));
    for (next, told) in [
        ("/broken", "/broken answered 500"),
        ("/c", "leads back"),
        ("/back", "leads back"),
        ("/empty", "has no members"),
        (&other.url("/c"), "on another origin"),
    ] {
        server.on("GET /c", page_of(&[1], json!({"next": next})));
        let mut browser = open(&server.url("/c")).await;
        browser.press("down").await.sees(told).selects("Item 1.");
    }
    assert!(other.requests().is_empty());
}

#[tokio::test]
async fn a_late_page_does_not_move_a_cursor_that_has_gone_elsewhere() {
    let (server, gate) = (forwards(2), Gate::default());
    server.on("GET /c?page=2", page_of(&[3, 4], json!({})).held_by(&gate));
    let mut browser = open(&server.url("/c?page=1")).await;
    browser.hit("down down").await.sees("loading…");
    browser.hit("up").await;
    gate.open();
    browser.settle().await.sees("Item 4.").selects("Item 1.");
}

#[tokio::test]
async fn a_reload_keeps_the_member_and_selects_nothing_if_that_is_gone() {
    let server = Server::start();
    server.on("GET /c", page_of(&[1, 2, 3], json!({})));
    let mut browser = open(&server.url("/c")).await;
    browser.press("down").await;
    server.on("GET /c", page_of(&[8, 9, 1, 2, 3], json!({})));
    browser.press("R").await.selects("Item 2.");
    browser
        .press("o o down down down R")
        .await
        .selects("Item 2.");

    server.on("GET /c", page_of(&[8, 9, 1, 3], json!({})));
    browser.press("R").await.sees("your row is gone");
    browser.press("1").await.sees("There is no operation 1");
    browser.press("down").await.selects("Item 1.");
}

#[tokio::test]
async fn a_reload_keeps_the_member_in_the_tree_too() {
    let server = Server::start();
    server.on("GET /c", page_of(&[1, 2, 3], json!({})));
    let mut browser = open(&server.url("/c")).await;
    browser.press("t down down").await.selects("Item 2.");
    server.on("GET /c", page_of(&[9, 1, 2, 3], json!({})));
    browser.press("R").await.selects("Item 2.");
    server.on("GET /c", page_of(&[9, 1, 3], json!({})));
    browser.press("R").await.selects("members");
}

#[tokio::test]
async fn a_reload_follows_a_member_on_to_another_page_in_view() {
    let server = forwards(2);
    let mut browser = open(&server.url("/c?page=1")).await;
    browser.press("down down").await.selects("Item 3.");
    server.on(
        "GET /c?page=1",
        page_of(&[2, 3], json!({"next": "/c?page=2"})),
    );
    server.on("GET /c?page=2", page_of(&[4], json!({})));
    browser.press("R").await.selects("Item 3.").lacks("Item 1.");
    browser.press("1").await.sees("/c/3");
}

fn searchable() -> Server {
    let server = Server::start();
    let reply = Reply::hydra(json!({
        "@id": "/c",
        "totalItems": 9,
        "member": [item(2), item(1)],
        "search": {"template": "/c{?q,tag[],order[title]}"},
    }));
    server.on("GET /c", reply.clone()).on("GET /c?*", reply);
    server
}

#[tokio::test]
async fn the_server_sorts_what_it_offers_to_and_the_table_says_who_sorted() {
    let server = searchable();
    let mut browser = open(&server.url("/c?q=a&own=1&page=3")).await;
    browser
        .press("o")
        .await
        .sees("Sorted by the server: title ↑");
    server.last("GET /c?order%5Btitle%5D=asc&q=a&own=1");
    browser.selects("Item 2.").press("o").await.sees("title↓");
    server.last("GET /c?order%5Btitle%5D=desc&q=a&own=1");
    browser.press("o").await.lacks("Sorted");
    server.last("GET /c?q=a&own=1");

    server.forget_requests();
    browser.press("right o").await.selects("Item 1.");
    browser.sees("Sorted here, only the 2 loaded: ex:size ↑");
    assert!(server.requests().is_empty());
}

#[tokio::test]
async fn search_terms_are_shown_and_cleared_one_by_one_or_together() {
    let server = searchable();
    let address = server.url("/c?q=a+b&tag[]=x&tag[]=y&order[title]=asc");
    let mut browser = open(&address).await;
    browser.sees("Search q: a b · tag[]: x · tag[]: y");
    browser.press("x down down enter").await;
    browser.sees("Search q: a b · tag[]: y");
    browser.press("x enter").await.lacks("Search q");
    server.last("GET /c?order%5Btitle%5D=asc");
    browser.press("x").await.sees("No search is in force");
}

#[tokio::test]
async fn columns_are_hidden_moved_and_remembered() {
    let (server, user) = (forwards(1), User::new());
    let address = server.url("/c?page=1");
    let mut browser = user.open(&address).await;
    browser
        .press("right >")
        .await
        .sees("title ex:colour ex:size");
    browser.press("c space").await.sees("[ ] ex:colour");
    browser.press("esc").await.sees("title ex:size");

    let mut browser = user.open(&address).await;
    browser.sees("title ex:size").press("c enter esc").await;
    browser.sees("title ex:colour ex:size");
}

#[tokio::test]
async fn chosen_columns_of_a_newer_release_are_left_alone() {
    let (server, user) = (forwards(1), User::new());
    let folder = user.setup().paths.data_dir().to_owned();
    std::fs::create_dir_all(&folder).unwrap();
    let (file, newer) = (folder.join("columns.json"), r#"{"version": 2}"#);
    std::fs::write(&file, newer).unwrap();
    let mut browser = user.open(&server.url("/c?page=1")).await;
    browser.press("c space esc").await.sees("title ex:colour");
    assert_eq!(std::fs::read_to_string(file).unwrap(), newer);
}

#[tokio::test]
async fn a_column_that_only_a_later_page_has_is_added() {
    let server = forwards(2);
    let late = json!({"@id": "/c", "member": [{"@id": "/c/3", "title": "C", "ex:z": "new"}]});
    server.on("GET /c?page=2", Reply::hydra(late));
    let mut browser = open(&server.url("/c?page=1")).await;
    browser.press("z down down").await.sees("ex:colour ex:z");
}

#[tokio::test]
async fn empty_pages_in_between_are_passed_but_not_for_ever() {
    let server = forwards(4);
    for page in [2, 3] {
        let next = json!({"next": format!("/c?page={}", page + 1)});
        server.on(&format!("GET /c?page={page}"), page_of(&[], next));
    }
    let mut browser = open(&server.url("/c?page=1")).await;
    browser.sees("↓ loads more").press("down down").await;
    browser.selects("Item 7.").lacks("loads more");

    for page in 2..40 {
        let next = json!({"next": format!("/c?page={}", page + 1)});
        server.on(&format!("GET /c?page={page}"), page_of(&[], next));
    }
    let mut browser = open(&server.url("/c?page=1")).await;
    server.forget_requests();
    browser.press("down down").await.sees("has no members");
    assert_eq!(server.requests().len(), 10);
}

#[tokio::test]
async fn a_page_that_the_collection_no_longer_reaches_gives_way_to_an_earlier_one() {
    for past_the_end in [Reply::empty(404), page_of(&[], json!({}))] {
        let server = forwards(3);
        let links = json!({"first": "/c?page=1", "previous": "/c?page=2"});
        server.on("GET /c?page=3", page_of(&[5, 6], links));
        let mut browser = open(&server.url("/c?page=3")).await;
        browser.press("space").await;
        server.on("GET /c?page=3", past_the_end.clone());
        server.on("GET /c?page=2", past_the_end);
        browser.press("R").await.sees("Item 1.").sees("1 marked");
        browser.sees("your row is gone");
        server.forget_requests();
        browser.press("R").await.sees("Item 1.");
        assert_eq!(server.requests().len(), 1);
    }
}

#[tokio::test]
async fn a_filter_stands_above_the_table_and_says_that_more_can_be_loaded() {
    let server = forwards(2);
    let mut browser = open(&server.url("/c?page=1")).await;
    browser.press("f 4 enter").await;
    browser.sees("Filter 0 of the 2 loaded: 4").sees("loads");
    browser.press("down").await.sees("Filter 1 of the 4");
    browser.selects("Item 4.");
}

#[tokio::test]
async fn a_row_is_not_marked_while_the_filter_has_yet_to_be_applied() {
    let server = forwards(1);
    let mut browser = open(&server.url("/c?page=1")).await;
    browser.hit("f 2 enter space").await.settle().await;
    browser.sees("Nothing was marked").lacks("1 marked");
}
