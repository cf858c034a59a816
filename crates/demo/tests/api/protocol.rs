use std::time::Duration;

use serde_json::json;

use crate::support::Api;

#[tokio::test]
async fn an_etag_holds_until_the_resource_changes() {
    let api = Api::start().await;
    let book = api.get("/books/1").await;
    assert_eq!(book.header("cache-control"), "no-cache");
    assert_eq!(book.header("accept-patch"), "application/merge-patch+json");
    let etag = book.header("etag");
    let if_changed = [("if-none-match", etag)];
    let if_unchanged = [
        ("if-match", etag),
        ("content-type", book.header("accept-patch")),
    ];

    let cached = api.call("GET", "/books/1", &if_changed, "").await;
    assert_eq!((cached.status, cached.header("etag")), (304, etag));
    for (title, status) in [("First", 200), ("Second", 412)] {
        let patch = json!({ "title": title }).to_string();
        assert_eq!(
            api.call("PATCH", "/books/1", &if_unchanged, &patch)
                .await
                .status,
            status
        );
    }
    assert_eq!(
        api.call("GET", "/books/1", &if_changed, "").await.json["title"],
        "First"
    );
}

#[tokio::test]
async fn every_error_is_a_problem_that_links_to_the_documentation() {
    let api = Api::start().await;
    for (method, path, media_type, status) in [
        ("GET", "/nowhere", "", 404),
        ("GET", "/books/abc", "", 404),
        ("GET", "/books/999", "", 404),
        ("GET", "/books?page=16", "", 404),
        ("GET", "/books?page=0", "", 400),
        ("DELETE", "/books", "", 405),
        ("POST", "/books", "text/plain", 415),
        ("PATCH", "/books/1", "application/json", 415),
        ("POST", "/books/1/cover", "text/plain", 415),
        ("POST", "/books", "application/json", 400),
        ("POST", "/authors/1", "multipart/form-data", 400),
    ] {
        let answer = api
            .call(method, path, &[("content-type", media_type)], "")
            .await;
        assert_eq!(answer.status, status, "{method} {path}");
        assert_eq!(answer.json["status"], status);
        assert_eq!(answer.header("content-type"), "application/problem+json");
        assert!(answer.header("link").starts_with("</docs>"));
        assert_eq!(answer.headers.contains_key("allow"), status == 405);
    }
}

#[tokio::test]
async fn each_server_has_its_own_library() {
    let (one, other) = (Api::start().await, Api::start().await);
    assert_eq!(
        one.get("/books").await.bytes,
        other.get("/books").await.bytes
    );
    assert_eq!(one.call("DELETE", "/books/1", &[], "").await.status, 204);
    assert_eq!(other.get("/books/1").await.status, 200);
}

#[tokio::test]
async fn dropping_the_demo_closes_even_open_connections() {
    let api = Api::start().await;
    api.get("/").await;
    let url = api.url("/");
    drop(api.demo);
    tokio::time::sleep(Duration::from_millis(50)).await;
    assert!(api.client.get(url).send().await.is_err());
}
