use hydra_tui_demo::TOKEN;
use serde_json::json;

use crate::support::{Api, column};

#[tokio::test]
async fn a_loan_retracts_withdrawing_and_lending_until_the_return() {
    let api = Api::start().await;
    let shelved = api.get("/books/1").await.json;
    assert!(shelved["retractedOperation"].is_null());
    assert_eq!(
        column(&shelved["returnDesk"]["retractedOperation"], "method"),
        ["POST"]
    );
    assert_eq!(
        api.call("POST", "/books/1/return", &[], "").await.status,
        409
    );

    let loan = json!({ "borrower": api.url("/members/2"), "due": "2040-01-02" });
    let lent = api.send("POST", "/books/1", &loan).await;
    let why = "On loan to Ben Tansy until 2040-01-02";
    let retractions = json!([
        { "method": "DELETE", "reason": "Unavailable", "description": why },
        { "method": "POST", "expects": "lib:Loan", "reason": "Unavailable", "description": why },
    ]);
    assert_eq!(lent.json["retractedOperation"], retractions);
    assert!(lent.json["returnDesk"]["retractedOperation"].is_null());
    assert_eq!(
        api.get("/books").await.json["member"][0]["retractedOperation"],
        retractions
    );
    for method in ["DELETE", "POST"] {
        let refused = api.send(method, "/books/1", &loan).await;
        assert_eq!(
            (refused.status, &refused.json["detail"]),
            (409, &json!(why))
        );
    }

    let returned = api.call("POST", "/books/1/return", &[], "").await;
    assert_eq!(returned.header("location"), "/books/1");
    assert_eq!(returned.json, shelved);
}

#[tokio::test]
async fn the_second_book_starts_on_loan() {
    assert_eq!(
        Api::start().await.get("/books/2").await.json["status"],
        "on loan"
    );
}

#[tokio::test]
async fn only_an_author_without_books_can_be_removed() {
    let api = Api::start().await;
    assert_eq!(
        column(
            &api.get("/authors/1").await.json["retractedOperation"],
            "method"
        ),
        ["DELETE"]
    );
    assert_eq!(api.call("DELETE", "/authors/1", &[], "").await.status, 409);

    let added = api
        .send("POST", "/authors", &json!({ "name": "Nell Newcomer" }))
        .await;
    assert!(added.json["retractedOperation"].is_null());
    assert_eq!(
        api.call("DELETE", added.header("location"), &[], "")
            .await
            .status,
        204
    );
}

#[tokio::test]
async fn restocking_needs_the_token() {
    let api = Api::start().await;
    let anonymous = api.get("/").await;
    assert_eq!(anonymous.header("vary"), "Authorization");
    assert_eq!(
        column(&anonymous.json["retractedOperation"], "reason"),
        ["Unauthorized"]
    );
    assert!(anonymous.json["try"].to_string().contains(TOKEN));
    let refused = api
        .call("POST", "/", &[("authorization", "Bearer wrong")], "")
        .await;
    assert_eq!(refused.status, 401);
    assert!(refused.header("www-authenticate").starts_with("Bearer"));

    let bearer = format!("Bearer {TOKEN}");
    let librarian = [("authorization", bearer.as_str())];
    assert!(api.call("GET", "/", &librarian, "").await.json["retractedOperation"].is_null());
    api.call("DELETE", "/books/1", &[], "").await;
    assert_eq!(api.get("/books/1").await.status, 404);
    assert_eq!(api.call("POST", "/", &librarian, "").await.status, 200);
    assert_eq!(api.get("/books/1").await.status, 200);
}
