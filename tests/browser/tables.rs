//! Collections as tables, and the server's search.

use serde_json::{Value, json};

use crate::{
    driver::{demo, open},
    support::{Gate, Reply, Server},
};

#[tokio::test]
async fn a_collection_with_the_selected_members_operations() {
    let mut browser = demo("books").await;
    browser.press("down").await;
    insta::assert_snapshot!("collection", browser.snapshot());
}

#[tokio::test]
async fn paging_follows_the_servers_links_and_its_page_variable() {
    let mut browser = demo("books").await;
    browser
        .press("[")
        .await
        .sees("no previous page")
        .press("]")
        .await
        .sees("21–40 of 300");
    browser
        .press("}")
        .await
        .sees("281–300 of 300")
        .press("p 7 enter")
        .await
        .sees("121–140 of 300");
    browser
        .press("p")
        .await
        .sees("Page (1–15)")
        .press("9 9 enter")
        .await
        .sees("There is no page");
    browser
        .press("{")
        .await
        .sees("1–20 of 300")
        .press("backspace")
        .await
        .sees("121–140 of 300");
}

#[tokio::test]
async fn a_page_number_is_never_guessed() {
    let server = Server::start();
    server.on(
        "GET /c",
        Reply::hydra(
            json!({"@id": "/c", "member": [{"title": "One"}], "view": {"next": "/c?page=2"}}),
        ),
    );
    let mut browser = open(&server.url("/c")).await;
    browser
        .press("p 5 enter")
        .await
        .sees("does not say how to reach a page");
    assert_eq!(server.requests().len(), 1);
}

#[tokio::test]
async fn columns_scroll_sideways_under_a_fixed_first_one() {
    let mut browser = demo("books").await;
    browser
        .sees("title author")
        .press("right right right right")
        .await
        .sees("status")
        .sees("‹ +")
        .sees("Drowsy Orchard Days");
    assert!(!browser.lines()[2].contains("author"));
    browser
        .press("z")
        .await
        .sees("published")
        .lacks("Operations");
}

fn numbered(count: usize) -> Server {
    let member = |n: usize| json!({"@id": format!("/c/{n}"), "title": format!("Item {n}"), "ex:size": (n * 7) % 10, "ex:note": {"ex:word": format!("w{n}w")}});
    let server = Server::start();
    server.on(
        "GET /c",
        Reply::hydra(json!({"@id": "/c", "@type": "Collection", "member": (1..=count).map(member).collect::<Value>()})),
    );
    server
}

#[tokio::test]
async fn sorting_goes_up_then_down_then_back_and_counts_numbers_as_numbers() {
    let server = numbered(12);
    let mut browser = open(&server.url("/c")).await;
    browser
        .press("o o")
        .await
        .sees("title↓")
        .selects("Item 12")
        .press("right o")
        .await
        .selects("Item 10");
    browser
        .press("o")
        .await
        .selects("Item 7")
        .press("o")
        .await
        .selects("Item 1 ");
}

#[tokio::test]
async fn the_filter_narrows_as_it_is_typed_and_esc_clears_it() {
    let mut browser = demo("books").await;
    browser
        .press("f")
        .await
        .write("the HER")
        .await
        .press("enter")
        .await
        .sees("Filter 1 of the 20 loaded: the HER")
        .lacks("Orchard");
    browser.press("esc").await.sees("Orchard");
    browser
        .press("f")
        .await
        .write("zzz")
        .await
        .sees("No loaded member matches")
        .press("esc")
        .await
        .sees("Orchard");
}

#[tokio::test]
async fn a_very_long_collection_is_found_in_and_folded_into_ranges() {
    let server = numbered(2500);
    let mut browser = open(&server.url("/c")).await;
    browser
        .press("end")
        .await
        .selects("Item 2500")
        .press("/")
        .await
        .write("item 1234")
        .await
        .press("enter")
        .await
        .sees("row 1234");
    browser
        .press("t /")
        .await
        .write("w2345w")
        .await
        .press("enter")
        .await
        .selects("ex:word");

    browser
        .press("-")
        .await
        .press("right")
        .await
        .sees("▸ 101–200");
}

#[tokio::test]
async fn titles_are_fetched_for_visible_rows_on_the_same_origin_a_few_at_a_time() {
    let (server, other, gate) = (Server::start(), Server::start(), Gate::default());
    let members: Vec<String> = [other.url("/x")]
        .into_iter()
        .chain((0..100).map(|n| format!("/m?n={n}")))
        .collect();
    server.on(
        "GET /c",
        Reply::hydra(json!({"@id": "/c", "member": members})),
    );
    server.on(
        "GET /m?*",
        Reply::hydra(json!({"title": "Fetched"})).held_by(&gate),
    );
    let mut browser = crate::driver::User::new().launch(Some(&server.url("/c")));
    browser.until("/m?n=3").await;
    let running = (0..8)
        .filter(|lane| {
            browser
                .runner
                .app
                .slots()
                .is_running(hydra_tui::task::Slot::Title(*lane))
        })
        .count();
    assert_eq!(running, 4);
    gate.open();
    browser.settle().await.lacks("/m?n=3");
    assert!(
        (18..=20).contains(&(server.requests().len() - 1)),
        "{}",
        server.requests().len()
    );
    assert_eq!(other.requests().len(), 0);
}

#[tokio::test]
async fn the_search_form_starts_from_the_present_query() {
    let mut browser = demo("books").await;
    browser
        .press("s")
        .await
        .write("heron")
        .await
        .press("enter")
        .await
        .sees("/books?q=heron")
        .sees("The Amber Heron")
        .lacks("Orchard Days");
    browser.press("s").await.sees("q heron");
}

#[tokio::test]
async fn a_search_with_thirty_variables_scrolls_and_jumps_by_name() {
    let server = Server::start();
    let names: Vec<String> = (1..=29)
        .map(|n| format!("filter{n}"))
        .chain(["order[title]".to_owned()])
        .collect();
    server.on(
        "GET /c",
        Reply::hydra(json!({"@id": "/c", "member": [], "search": {"template": format!("/c{{?{}}}", names.join(","))}})),
    );
    server.on(
        "GET /c?*",
        Reply::hydra(json!({"@id": "/c", "member": [{"title": "Found"}]})),
    );
    let mut browser = open(&server.url("/c")).await;
    browser
        .press("s")
        .await
        .sees("1/30")
        .write("a b")
        .await
        .press("ctrl-g")
        .await
        .write("order")
        .await
        .press("enter")
        .await;
    browser
        .write("desc")
        .await
        .sees("30/30")
        .press("enter")
        .await
        .sees("Found");
    server.last("GET /c?filter1=a%20b&order%5Btitle%5D=desc");
}

#[tokio::test]
async fn a_long_list_is_sorted_filtered_found_in_and_reloaded_by_what_its_cells_show() {
    let member = |n: usize| json!({"@id": format!("/c/{n}"), "title": format!("Été {n}."), "ex:tag": ["a", format!("t{n}t")]});
    let list = |from: usize| {
        Reply::hydra(json!({"@id": "/c", "member": (from..=1500).map(member).collect::<Value>()}))
    };
    let server = Server::start();
    server.on("GET /c", list(1));
    let mut browser = open(&server.url("/c")).await;
    browser.press("o o down").await.selects("Été 1499.");
    browser.press("o o end up").await.selects("Été 1499.");
    server.on("GET /c", list(300));
    browser.press("R").await.selects("Été 1499.");
    browser
        .press("f")
        .await
        .write("ete t777t")
        .await
        .selects("Été 777.");
    browser
        .press("esc t /")
        .await
        .write("t1234t")
        .await
        .press("enter")
        .await
        .selects("t1234t");
}
