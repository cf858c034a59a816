//! Where cookies go, and what they mean for the cache.

use hydra_ld_client::{Credentials, Error, Login, Network};
use serde_json::json;
use test_support::{Reply, Server};

use crate::{client, page, post, post_form, sent, status, url};

#[tokio::test]
async fn go_along_redirects_and_only_to_trusted_origins() {
    let (home, other) = (Server::start(), Server::start());
    home.on(
        "GET /a",
        Reply::redirect(302, "/b").header("Set-Cookie", "sid=s3cret-1; Path=/"),
    );
    home.on("GET /b", Reply::redirect(302, &other.url("/c")));
    other.on("GET /c", page().header("Set-Cookie", "planted=1; Path=/"));
    let client = client(&home, Network::default().header("Cookie", "own=1"));
    status(&client, &home, "/a").await;
    status(&client, &home, "/b").await;
    assert_eq!(sent(&home, "GET /b", "cookie"), ["own=1; sid=s3cret-1"; 2]);
    assert_eq!(sent(&other, "GET /c", "cookie"), [""; 2]);

    let request = post_form(&client, &home, "/b").await.request().unwrap();
    let log: Vec<_> = client
        .log()
        .iter()
        .map(|each| [each.request_headers(), each.response_headers()].concat())
        .collect();
    let shown = format!(
        "{} {} {log:?}",
        client.preview(&request),
        client.curl(&request, false)
    );
    assert!(
        shown.contains("Cookie: ***") && !shown.contains("s3cret"),
        "{shown}"
    );
}

#[tokio::test]
async fn of_a_login_last_until_somebody_else_signs_in() {
    let server = Server::start();
    server.on(
        "POST /session",
        Reply::redirect(302, "/welcome").header("Set-Cookie", "sid=abc; HttpOnly"),
    );
    let client = client(&server, Network::default());
    client
        .sign_in(
            Login::new(&url(&server, "/session")).user("ida", "pw"),
            drop,
        )
        .await
        .unwrap();
    status(&client, &server, "/me").await;
    client.set_credentials(Credentials::bearer("bob"));
    status(&client, &server, "/me").await;
    assert_eq!(sent(&server, "GET /me", "cookie"), ["sid=abc", ""]);
    assert!(server.requests_to("GET /welcome").is_empty());
}

#[tokio::test]
async fn keep_copies_apart_only_where_they_may_name_a_user() {
    let (server, dir) = (Server::start(), tempfile::tempdir().unwrap());
    server.on("GET /first", page().header("Set-Cookie", "route=7"));
    server
        .on("GET /public", page())
        .on("GET /varying", page().header("Vary", "Cookie"))
        .on("GET /private", page());
    server.on(
        "POST /session",
        Reply::empty(204).header("Set-Cookie", "sid=abc"),
    );
    let network = Network::default().cache_dir(dir.path());
    let online = client(&server, network.clone());
    for path in ["/first", "/public", "/varying"] {
        status(&online, &server, path).await;
    }
    post(&online, &server, "/session").await.unwrap();
    status(&online, &server, "/private").await;

    let offline = client(&server, network.offline(true));
    for (path, is_found) in [
        ("/first", true),
        ("/public", true),
        ("/varying", false),
        ("/private", false),
    ] {
        assert_eq!(
            offline.download(url(&server, path)).await.is_ok(),
            is_found,
            "{path}"
        );
    }
}

#[tokio::test]
async fn that_come_with_a_refusal_sign_nobody_in() {
    for answer in [
        Reply::redirect(302, "/session"),
        Reply::redirect(302, "/login?error"),
        Reply::redirect(303, "/?auth_failed=1"),
        Reply::json(json!({"success": false})),
        Reply::json(json!({"error": "bad S3kret&amp;9"})),
    ] {
        let server = Server::start();
        server.on("POST /session", answer.header("Set-Cookie", "sid=visitor"));
        let login = Login::new(&url(&server, "/session")).user("ida", "S3kret&9");
        let error = client(&server, Network::default())
            .sign_in(login, |_| {})
            .await
            .unwrap_err();
        assert!(matches!(error, Error::SignIn { .. }), "{error}");
        assert!(!error.to_string().contains("S3kret"), "{error}");
    }
}
