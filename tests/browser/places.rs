//! Addresses, bookmarks, profiles and the start screen.

use serde_json::json;

use crate::{
    driver::{Browser, User},
    support::{Reply, Server},
};

fn site() -> Server {
    let server = Server::start();
    for (path, title) in [("/", "Harbour"), ("/tides", "Tide table")] {
        server.on(
            &format!("GET {path}"),
            Reply::hydra(json!({"@id": path, "title": title})),
        );
    }
    server
}

async fn start_screen(user: &User) -> Browser {
    let mut browser = user.launch(None);
    browser.runner.host.lends_terminal = true;
    browser.settle().await;
    browser
}

#[tokio::test]
async fn a_newcomer_is_offered_the_demo() {
    let mut browser = start_screen(&User::new()).await;
    insta::assert_snapshot!("start", browser.snapshot());
    browser.press("enter").await.sees("Lantern Library");
}

#[tokio::test]
async fn bookmarks_and_recent_apis_are_offered_in_the_next_run() {
    let (server, user) = (site(), User::new());
    user.open(&server.url("/"))
        .await
        .go_to("/tides")
        .await
        .press("m")
        .await
        .sees("Bookmarked");
    let mut browser = start_screen(&user).await;
    browser
        .sees("★ Tide table")
        .sees("· Harbour")
        .press("enter")
        .await
        .sees("title Tide table");
    browser
        .press("e")
        .await
        .sees("title Harbour")
        .press("backspace m")
        .await
        .sees("removed");
    start_screen(&user).await.lacks("★");
}

#[tokio::test]
async fn go_to_completes_from_the_history() {
    let (server, user) = (site(), User::new());
    user.open(&server.url("/tides")).await;
    let mut browser = user.open(&server.url("/")).await;
    browser
        .press("g")
        .await
        .write("tid")
        .await
        .press("tab")
        .await
        .sees(&format!("› {}", server.url("/tides")));
    browser.press("enter").await.sees("Harbour › Tide table");
}

#[tokio::test]
async fn a_profile_brings_its_credentials_and_another_api_gets_none() {
    let (server, other) = (site(), site());
    let user = User::new().configured(&format!(
        "[profiles.work]\nentrypoint = \"{}\"\ntoken_command = \"echo s3cret\"",
        server.url("/")
    ));
    let mut browser = start_screen(&user).await;
    browser
        .sees("@ work")
        .press("enter")
        .await
        .sees("title Harbour")
        .go_to(&other.url("/tides"))
        .await
        .sees("title Tide table");
    assert_eq!(
        server.last("GET /").header("authorization"),
        Some("Bearer s3cret")
    );
    assert_eq!(other.last("GET /tides").header("authorization"), None);
    browser.go_to(&server.url("/tides")).await;
    assert_eq!(
        server.last("GET /tides").header("authorization"),
        Some("Bearer s3cret")
    );
}

#[tokio::test]
async fn a_local_file_is_browsed() {
    let user = User::new();
    let file = user.home().join("note.jsonld");
    std::fs::write(
        &file,
        r#"{"@context": {"@vocab": "urn:x:"}, "colour": "teal"}"#,
    )
    .unwrap();
    user.open(file.to_str().unwrap()).await.sees("colour teal");
}

fn tenants(server: &Server) -> User {
    let profile = |name| {
        format!(
            "[profiles.{name}]\nentrypoint = \"{}\"\nheaders = {{ X-Tenant = \"{name}\" }}\n",
            server.url("/")
        )
    };
    User::new().configured(&(profile("north") + &profile("south")))
}

#[tokio::test]
async fn a_bookmark_opens_under_the_profile_it_was_made_with() {
    let server = site();
    let user = tenants(&server);
    let mut south = user.clone();
    south.options.profile = Some("south".into());
    south.open("/tides").await.press("m").await;
    start_screen(&user)
        .await
        .press("enter b")
        .await
        .write("Tide")
        .await
        .press("enter")
        .await
        .sees("title Tide table");
    assert_eq!(server.last("GET /").header("x-tenant"), Some("north"));
    assert_eq!(server.last("GET /tides").header("x-tenant"), Some("south"));
}

#[tokio::test]
async fn a_profile_stays_in_force_when_its_first_page_fails() {
    let server = site();
    server.on("GET /", Reply::hang_up());
    let mut user = tenants(&server);
    user.options.profile = Some("south".into());
    user.open("/")
        .await
        .press("esc")
        .await
        .go_to(&server.url("/tides"))
        .await;
    assert_eq!(server.last("GET /tides").header("x-tenant"), Some("south"));
}

#[tokio::test]
async fn a_token_in_the_entry_points_query_stays_out_of_the_history() {
    let (server, user) = (site(), User::new());
    server.on(
        "GET /?*",
        Reply::hydra(json!({"title": "Keyed"})).header("Cache-Control", "no-store"),
    );
    user.open(&server.url("/?token=s3cret"))
        .await
        .go_to("/tides")
        .await;
    assert!(user.stored().contains("Tide table") && !user.stored().contains("s3cret"));
}
