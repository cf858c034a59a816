use std::time::Duration;

use super::server::{Reply, Server, ok, redirect, refusing, reply};
use super::*;
use crate::Credentials;

/// Spawned, which also shows that the future can move between threads.
async fn post(transport: &Transport, url: &Url) -> Result<Response, Error> {
    let (transport, url) = (transport.clone(), url.clone());
    let headers = [("Content-Type".to_owned(), "application/ld+json".to_owned())];
    let sending = async move {
        transport
            .send("POST", &url, &headers, Some(b"{}".into()))
            .await
    };
    tokio::spawn(sending).await.unwrap()
}

#[tokio::test]
async fn a_write_has_a_connection_of_its_own_and_is_never_repeated() {
    let server = Server::start(|seen| {
        if seen.method == "GET" {
            ok("")
        } else {
            Reply::Cut("")
        }
    })
    .await;
    let url = server.url("/a");
    let transport = open(&url, Network::default());
    get(&transport, &url).await.unwrap();

    let error = post(&transport, &url).await.unwrap_err();
    assert!(matches!(error, Error::OutcomeUnknown { .. }), "{error}");
    assert_eq!(server.requests(), ["GET /a", "POST /a"]);
    let seen = server.last();
    assert_eq!((seen.connection, &seen.body[..]), (1, &b"{}"[..]));
    assert_eq!(seen.header("content-type"), Some("application/ld+json"));
}

#[tokio::test]
async fn the_outcome_is_unknown_only_if_it_may_have_arrived() {
    let url = Server::start(|_| Reply::Silence).await.url("/");
    let hasty = open(&url, Network::default().timeout(Duration::from_millis(500)));
    assert!(matches!(
        post(&hasty, &url).await,
        Err(Error::OutcomeUnknown { .. })
    ));

    let (_socket, url) = refusing();
    let refused = post(&open(&url, Network::default()), &url).await;
    assert!(matches!(refused, Err(Error::Network { .. })));
}

#[tokio::test]
async fn a_status_stands_when_its_body_is_lost() {
    let cut = |_: &_| Reply::Cut("HTTP/1.1 201 Created\r\nContent-Length: 9\r\n\r\n{");
    let url = Server::start(cut).await.url("/");
    let transport = open(&url, Network::default());
    assert_eq!(post(&transport, &url).await.unwrap().status(), 201);
    assert_mentions(transport.take_warnings().concat(), &["201", "lost"]);
}

#[tokio::test]
async fn offline_and_read_only_hold_writes_back() {
    let server = Server::start(|_| ok("")).await;
    for network in [
        Network::default().offline(true),
        Network::default().read_only(true),
    ] {
        let outcome = post(&open(&server.url("/"), network), &server.url("/")).await;
        assert!(matches!(outcome, Err(Error::HeldBack { .. })));
    }
    assert!(server.seen().is_empty());
}

#[tokio::test]
async fn redirects_lead_to_a_get_and_never_to_a_second_write() {
    let server = Server::start(|seen| match seen.path.as_str() {
        "/see" => redirect(303, "/result"),
        "/lost" => redirect(303, "/gone"),
        "/moved" => redirect(307, "/result"),
        "/result" => ok("result"),
        _ => reply(404, &[], ""),
    })
    .await;
    let transport = open(&server.url("/"), Network::default());
    for (path, status) in [("/see", 200), ("/lost", 303), ("/moved", 307)] {
        assert_eq!(
            post(&transport, &server.url(path)).await.unwrap().status(),
            status
        );
    }
    let expected = [
        "POST /see",
        "GET /result",
        "POST /lost",
        "GET /gone",
        "POST /moved",
    ];
    assert_eq!(server.requests(), expected);
    assert_eq!(transport.take_warnings().len(), 2);
}

#[tokio::test]
async fn an_empty_post_has_a_length_and_the_users_content_type_wins() {
    let server = Server::start(|_| ok("")).await;
    let url = server.url("/");
    let transport = open(&url, Network::default().header("Content-Type", "a/b"));
    transport.send("POST", &url, &[], None).await.unwrap();
    assert_eq!(server.last().header("content-length"), Some("0"));
    post(&transport, &url).await.unwrap();
    assert_eq!(server.last().header("content-type"), Some("a/b"));
}

#[tokio::test]
async fn a_write_invalidates_what_it_names_for_every_identity() {
    let server = Server::start(|seen| match (seen.method.as_str(), seen.path.as_str()) {
        ("GET", _) => reply(200, &[("Cache-Control", "max-age=600")], ""),
        (_, "/refusing") => reply(422, &[], ""),
        _ => reply(
            201,
            &[("Location", "/new"), ("Content-Location", "/shown")],
            "",
        ),
    })
    .await;
    let (_dir, network) = cached();
    let reader = open(
        &server.url("/"),
        network.clone().credentials(Credentials::bearer("one")),
    );
    let kept = [
        ("/a", false),
        ("/new", false),
        ("/shown", false),
        ("/refusing", true),
        ("/b", true),
    ];
    for (path, _) in kept {
        get(&reader, &server.url(path)).await.unwrap();
    }
    let writer = open(&server.url("/"), network);
    post(&writer, &server.url("/a")).await.unwrap();
    post(&writer, &server.url("/refusing")).await.unwrap();
    for (path, is_kept) in kept {
        let copy = get_with(&reader, &server.url(path), CacheUse::Only).await;
        assert_eq!(copy.is_ok(), is_kept, "{path}");
    }
}

#[tokio::test]
async fn the_users_conditions_beat_the_forms_and_stay_off_reads() {
    let server = Server::start(|_| ok("")).await;
    let ((_dir, plain), url) = (cached(), server.url("/"));
    let conditions = [
        ("if-match", "\"0\""),
        ("if-none-match", "*"),
        ("if-unmodified-since", "Mon, 06 Jan 2020 12:00:00 GMT"),
    ];
    let network = conditions
        .iter()
        .fold(plain.clone(), |network, (name, value)| {
            network.header(*name, *value)
        });
    let transport = open(&url, network);

    get(&transport, &url).await.unwrap();
    transport.send("HEAD", &url, &[], None).await.unwrap();
    for read in server.seen() {
        assert_eq!(conditions.map(|(name, _)| read.header(name)), [None; 3]);
    }
    visit(&url, &plain.offline(true))
        .await
        .expect("a condition makes no other identity");

    transport
        .send("PUT", &url, &[("If-Match".into(), "\"1\"".into())], None)
        .await
        .unwrap();
    let write = server.last();
    assert_eq!(
        conditions.map(|(name, _)| write.header(name)),
        conditions.map(|(_, value)| Some(value))
    );
}

#[tokio::test]
async fn safe_methods_pass_read_only_and_leave_the_cache_alone() {
    let server = Server::start(|seen| match seen.method.as_str() {
        "GET" => reply(200, &[("Cache-Control", "max-age=600")], "stored"),
        "HEAD" => Reply::Cut(
            "HTTP/1.1 200 OK\r\nContent-Length: 999999999\r\nContent-Encoding: gzip\r\n\r\n",
        ),
        _ => reply(200, &[("Cache-Control", "max-age=600")], "options"),
    })
    .await;
    let ((_dir, network), url) = (cached(), server.url("/"));
    let transport = open(&url, network.clone().read_only(true));
    get(&transport, &url).await.unwrap();
    assert_eq!(
        transport
            .send("OPTIONS", &url, &[], Some(b"{}".into()))
            .await
            .unwrap()
            .body(),
        b"options"
    );
    assert_eq!(server.last().body, b"{}");
    assert_eq!(
        transport
            .send("HEAD", &url, &[], None)
            .await
            .unwrap()
            .body(),
        b""
    );
    assert_eq!(get(&transport, &url).await.unwrap().body(), b"stored");

    assert!(matches!(
        transport.send("head", &url, &[], None).await,
        Err(Error::HeldBack { .. })
    ));
    let offline = open(&url, network.offline(true))
        .send("HEAD", &url, &[], None)
        .await;
    assert!(matches!(offline, Err(Error::HeldBack { .. })));
    assert_eq!(server.requests(), ["GET /", "OPTIONS /", "HEAD /"]);
}

#[tokio::test]
async fn safe_methods_follow_redirects_and_fail_like_reads() {
    let other = Server::start(|_| ok("")).await;
    let elsewhere = other.url("/there");
    let server = Server::start(move |seen| match seen.path.as_str() {
        "/cut" => Reply::Cut(""),
        "/loop" => redirect(308, "/loop"),
        status => redirect(status[1..].parse().unwrap(), elsewhere.as_str()),
    })
    .await;
    let transport = open(
        &server.url("/"),
        Network::default().credentials(Credentials::bearer("one")),
    );
    for (method, path) in [("OPTIONS", "/307"), ("OPTIONS", "/303"), ("HEAD", "/303")] {
        assert_eq!(
            transport
                .send(method, &server.url(path), &[], None)
                .await
                .unwrap()
                .status(),
            200
        );
        assert_eq!(other.last().header("authorization"), None);
    }
    assert_eq!(
        other.requests(),
        ["OPTIONS /there", "GET /there", "HEAD /there"]
    );
    assert!(matches!(
        transport.send("HEAD", &server.url("/cut"), &[], None).await,
        Err(Error::Network { .. })
    ));
    assert!(matches!(
        transport
            .send("HEAD", &server.url("/loop"), &[], None)
            .await,
        Err(Error::Limit { .. })
    ));
    assert_eq!(transport.take_warnings(), [""; 0]);
}
