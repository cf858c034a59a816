//! When a token is renewed, and what is sent again.

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use hydra_ld_client::{Client, ErrorKind, Login, Network};
use serde_json::json;
use test_support::{Reply, Server};

use crate::{client, page, post, sent, status, url};

fn token(text: &str) -> Reply {
    Reply::json(json!({"token": text}))
}

fn expired_jwt() -> Reply {
    token(&format!(
        "e30.{}.x",
        BASE64_URL_SAFE_NO_PAD.encode(r#"{"exp":1000}"#)
    ))
}

async fn signed_in(logins: impl IntoIterator<Item = Reply>) -> (Server, Client) {
    let server = Server::start();
    server.on_each("POST /auth", logins);
    let client = client(&server, Network::default());
    let login = Login::new(&url(&server, "/auth"))
        .user("ida", "pw")
        .user_key("name");
    client.sign_in(login, drop).await.unwrap();
    (server, client)
}

fn logins(server: &Server) -> usize {
    server.requests_to("POST /auth").len()
}

#[tokio::test]
async fn reads_that_fail_together_share_one_renewal() {
    let (server, client) = signed_in([token("1"), token("2"), token("3")]).await;
    server
        .on_each("GET /a", [Reply::empty(401), page()])
        .on_each("GET /b", [Reply::empty(401), page()]);
    assert_eq!(
        tokio::join!(
            status(&client, &server, "/a"),
            status(&client, &server, "/b")
        ),
        (200, 200)
    );
    assert_eq!(
        sent(&server, "GET /a", "authorization"),
        ["Bearer 1", "Bearer 2"]
    );
    assert_eq!(sent(&server, "POST /auth", "authorization"), ["", ""]);
}

#[tokio::test]
async fn a_token_that_was_never_accepted_is_not_replaced() {
    let (server, client) = signed_in([token("1"), token("2"), token("3")]).await;
    server
        .on("GET /never", Reply::empty(401))
        .on("GET /open", page());
    for _ in 0..3 {
        assert_eq!(status(&client, &server, "/never").await, 401);
    }
    assert_eq!(
        (logins(&server), server.requests_to("GET /never").len()),
        (2, 4)
    );
    status(&client, &server, "/open").await;
    status(&client, &server, "/never").await;
    assert_eq!(logins(&server), 3);
}

#[tokio::test]
async fn a_refused_renewal_is_told_and_not_tried_again() {
    let (server, client) = signed_in([token("1"), Reply::empty(401)]).await;
    server
        .on("GET /a", Reply::empty(401))
        .on("POST /b", Reply::empty(204));
    for _ in 0..2 {
        assert_eq!(status(&client, &server, "/a").await, 401);
    }
    // The token is not known to have ended, and may be good for other resources.
    assert_eq!(
        post(&client, &server, "/b")
            .await
            .unwrap()
            .response()
            .status(),
        204
    );
    assert_eq!(logins(&server), 2);
    let warnings = client.take_warnings();
    assert!(
        matches!(&warnings[..], [only] if only.contains("not renewed")),
        "{warnings:?}"
    );
}

#[tokio::test]
async fn a_write_is_not_repeated_but_the_next_one_has_a_new_token() {
    let (server, client) = signed_in([token("1"), token("2")]).await;
    server.on_each("POST /a", [Reply::empty(401), Reply::empty(204)]);
    assert_eq!(
        post(&client, &server, "/a")
            .await
            .unwrap()
            .response()
            .status(),
        401
    );
    assert_eq!(sent(&server, "POST /a", "authorization"), ["Bearer 1"]);
    assert!(client.take_warnings()[0].contains("not repeated"));
    post(&client, &server, "/a").await.unwrap();
    assert_eq!(
        sent(&server, "POST /a", "authorization"),
        ["Bearer 1", "Bearer 2"]
    );
}

#[tokio::test]
async fn a_token_that_is_known_to_have_expired_is_renewed_before_a_write() {
    for first in [
        expired_jwt(),
        Reply::json(json!({"data": {"accessToken": "1", "expires_in": 0}})),
    ] {
        let (server, client) = signed_in([first, token("2")]).await;
        post(&client, &server, "/a").await.unwrap();
        assert_eq!(sent(&server, "POST /a", "authorization"), ["Bearer 2"]);
    }
    let (server, client) = signed_in([expired_jwt(), Reply::empty(403)]).await;
    let error = post(&client, &server, "/a").await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::SignIn);
    assert!(error.to_string().ends_with("write was not sent"), "{error}");
    assert!(server.requests_to("POST /a").is_empty());
}

#[tokio::test]
async fn a_session_whose_cookie_has_ended_is_opened_again() {
    let session = |id| Reply::empty(204).header("Set-Cookie", id);
    let (server, client) = signed_in([session("sid=1"), session("sid=2")]).await;
    server.on("GET /a", page().header("Set-Cookie", "sid=; Max-Age=0"));
    status(&client, &server, "/a").await;
    post(&client, &server, "/b").await.unwrap();
    assert_eq!(sent(&server, "POST /b", "cookie"), ["sid=2"]);
}

#[tokio::test]
async fn another_origin_gets_no_token_and_causes_no_renewal() {
    let ((server, client), other) = (signed_in([token("1")]).await, Server::start());
    server.on("GET /a", Reply::redirect(302, &other.url("/b")));
    other.on("GET /b", Reply::empty(401));
    assert_eq!(status(&client, &server, "/a").await, 401);
    assert_eq!(
        (sent(&other, "GET /b", "authorization"), logins(&server)),
        (vec![String::new()], 1)
    );
}

#[tokio::test]
async fn credentials_replace_a_header_of_the_same_name() {
    let server = Server::start();
    let client = client(&server, Network::default().header("Authorization", "old"));
    client.set_credentials(hydra_ld_client::Credentials::bearer("new"));
    status(&client, &server, "/a").await;
    assert_eq!(sent(&server, "GET /a", "authorization"), ["Bearer new"]);
}
