//! The ways in which logins answer: where the token is, and how a refusal is worded.

use hydra_ld_client::{Client, Error, Login, Network};
use serde_json::json;
use test_support::{Reply, Server};

use crate::{client, sent, status, url};

const JWT: &str = "eyJhbGciOiJIUzI1NiJ9.e30.c2ln";

async fn log_in(answer: Reply) -> (Server, Result<Client, Error>) {
    let server = Server::start();
    server.on("POST /auth/login", answer);
    let client = client(&server, Network::default());
    let login = Login::new(&url(&server, "/auth/login")).user("ida", "hunter2");
    let outcome = client.sign_in(login, drop).await;
    (server, outcome.map(|()| client))
}

fn with_cookie(answer: Reply) -> Reply {
    answer.header("Set-Cookie", "sid=1; Path=/")
}

#[tokio::test]
async fn the_token_is_found_in_the_usual_places_and_nowhere_else() {
    let bearer = format!("Bearer {JWT}");
    for (answer, expected) in [
        (Reply::json(json!({"auth_token": JWT})), &*bearer),
        (Reply::json(json!({"user": {"token": JWT}})), &bearer),
        (
            Reply::json(json!({"tokens": {"refresh": "r", "access": JWT}})),
            &bearer,
        ),
        (Reply::json(json!(JWT)), &bearer),
        (Reply::bytes("text/plain", JWT), &bearer),
        (
            Reply::empty(204).header("Authorization", &format!("bearer {JWT}")),
            &bearer,
        ),
        (Reply::json(json!({"csrf": {"token": JWT}})), ""),
        (Reply::bytes("text/plain", "OK"), ""),
        (
            Reply::bytes("text/html", "<p>Welcome <input type=search>"),
            "",
        ),
    ] {
        let (server, client) = log_in(with_cookie(answer)).await;
        let client = client.unwrap();
        status(&client, &server, "/me").await;
        assert_eq!(sent(&server, "GET /me", "authorization"), [expected]);
        assert!(client.take_warnings().is_empty());
    }
}

#[tokio::test]
async fn a_refusal_says_that_it_is_one_and_why() {
    let refusing = |body| Reply::json(body).status(400);
    for (answer, why) in [
        (
            refusing(json!({"non_field_errors": ["Unknown"]})),
            "Unknown",
        ),
        (refusing(json!({"error": {"message": "Locked"}})), "Locked"),
        (
            refusing(json!({"title": "Error", "violations": [{"message": "No address"}]})),
            "No address",
        ),
        (
            refusing(json!({"errors": [{"detail": "Not hunter2"}]})),
            "400 Bad Request",
        ),
        (
            Reply::json(json!({"success": false, "message": "Wrong"})),
            "Wrong",
        ),
        (Reply::json(json!({"ok": false})), "says that it failed"),
        (Reply::redirect(302, "/login?error"), "or to an error"),
        (
            Reply::bytes("text/html", "<form><INPUT name=p TYPE='Password'>"),
            "asks for a password",
        ),
    ] {
        let error = log_in(with_cookie(answer)).await.1.unwrap_err().to_string();
        assert!(
            error.contains("was refused") && error.ends_with(why),
            "{error}"
        );
    }
}

#[tokio::test]
async fn a_cookie_that_the_api_will_never_get_is_warned_of() {
    // Without a `Path`, it is for `/auth` alone.
    let (_server, client) = log_in(Reply::empty(204).header("Set-Cookie", "sid=1")).await;
    let warnings = client.unwrap().take_warnings();
    assert!(
        matches!(&warnings[..], [only] if only.contains("only a cookie")),
        "{warnings:?}"
    );
}
