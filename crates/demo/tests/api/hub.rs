//! The hub, and the activity that it tells of.

use std::time::Duration;

use hydra_tui_demo::Demo;
use serde_json::json;

use crate::support::Api;

async fn api_with_hub() -> Api {
    Api {
        demo: Demo::start_with_hub(0).await.unwrap(),
        ..Api::start().await
    }
}

async fn subscribe(api: &Api, query: &str, last_event_id: &str) -> reqwest::Response {
    let url = api.url(&format!("/.well-known/mercure?{query}"));
    let request = api.client.get(url).header("last-event-id", last_event_id);
    request.send().await.unwrap()
}

async fn read_until(stream: &mut reqwest::Response, end: &str) -> String {
    let mut text = String::new();
    while !text.contains(end) {
        text += &String::from_utf8_lossy(&stream.chunk().await.unwrap().unwrap());
    }
    text
}

#[tokio::test]
async fn writes_reach_the_subscribers_of_their_topic_in_both_protocols_and_are_replayed() {
    let api = api_with_hub().await;
    let page = api.get("/books/1").await;
    assert_eq!(page.headers.get_all("link").iter().count(), 2);
    assert_eq!(subscribe(&api, "", "").await.status(), 400);
    let mut one = subscribe(&api, "match=http://localhost/books/3", "").await;
    let mut all = subscribe(&api, "topic=http://localhost/books/{id}", "").await;

    api.send("PATCH", "/books/1", &json!({"title": "Tides"}))
        .await;
    api.call("DELETE", "/books/3", &[], "").await;
    let deletion = r#"data: {"@id":"/books/3"}"#;
    assert!(!read_until(&mut one, deletion).await.contains("Tides"));
    assert!(read_until(&mut all, deletion).await.contains("Tides"));

    let pattern = "match_urlpattern=http://localhost/books/:id";
    let mut late = subscribe(&api, pattern, "urn:library:update:1").await;
    assert!(!read_until(&mut late, deletion).await.contains("Tides"));

    drop(api);
    while one.chunk().await.unwrap().is_some() {}
}

#[tokio::test]
async fn the_activity_lends_adds_and_withdraws() {
    let api = api_with_hub().await;
    let mut stream = subscribe(&api, "topic=*", "").await;
    api.demo.start_activity(Duration::from_millis(5));
    let heard = read_until(&mut stream, r#"data: {"@id":"/books/301"}"#).await;
    for part in ["On loan to", "A Book on Approval", "/books/1/reviews/"] {
        assert!(heard.contains(part), "no {part} in {heard}");
    }
}
