use std::time::Duration;

use super::server::{Reply, Server, ok, redirect, refusing};
use super::*;
use crate::Progress;

#[tokio::test]
async fn ten_redirects_are_followed_and_no_more() {
    let server = Server::start(|seen| match seen.path[1..].parse::<u8>().unwrap() {
        0 => ok("end"),
        left => redirect(307, &(left - 1).to_string()),
    })
    .await;
    let network = Network::default();
    assert_eq!(
        visit(&server.url("/10"), &network).await.unwrap().body(),
        b"end"
    );
    let error = visit(&server.url("/11"), &network).await.unwrap_err();
    assert_mentions(error, &["/11", "limit of 10 redirects"]);
}

#[tokio::test]
async fn a_server_cannot_have_a_local_file_read() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let local = Url::from_file_path(file.path()).unwrap();
    let location = local.clone();
    let server = Server::start(move |_| redirect(302, location.as_str())).await;
    for url in [server.url("/"), local] {
        let error = visit(&url, &Network::default()).await.unwrap_err();
        assert!(matches!(error, Error::InvalidUrl { .. }), "{error}");
    }
}

#[tokio::test]
async fn a_named_file_is_read_within_the_limit() {
    let dir = tempfile::tempdir().unwrap();
    let url = |name| Url::from_file_path(dir.path().join(name)).unwrap();
    std::fs::write(dir.path().join("a b.json"), "{}").unwrap();
    std::fs::write(dir.path().join("long"), "{ }").unwrap();
    let transport = open(&url("a b.json"), Network::default().max_size(2));

    let response = transport.read_file(&url("a b.json")).await.unwrap();
    assert_eq!((response.status(), response.body()), (200, &b"{}"[..]));
    assert!(!transport.is_trusted(&url("a b.json")));
    let (long, missing) = (url("long"), url("missing"));
    assert!(matches!(
        transport.read_file(&long).await,
        Err(Error::Limit { .. })
    ));
    assert!(matches!(
        transport.read_file(&missing).await,
        Err(Error::File { .. })
    ));
}

#[tokio::test]
async fn failures_are_named_and_logged() {
    let silent = Server::start(|_| Reply::Silence).await;
    let hasty = Network::default().timeout(Duration::from_millis(50));
    let error = visit(&silent.url("/"), &hasty).await.unwrap_err();
    assert_mentions(error, &["timed out", "0.05 s"]);

    let cut = Server::start(|_| Reply::Cut("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\n{")).await;
    let error = visit(&cut.url("/"), &Network::default()).await.unwrap_err();
    assert_mentions(error, &["before the answer was complete"]);

    let (_socket, url) = refusing();
    let transport = open(&url, Network::default());
    assert_mentions(
        get(&transport, &url).await.unwrap_err(),
        &["connection refused"],
    );
    let log = transport.log();
    assert_eq!((log.len(), log[0].status()), (1, None));
    assert_mentions(log[0].error().unwrap(), &["connection refused"]);
}

#[tokio::test]
async fn a_read_survives_a_kept_connection_that_closes() {
    let server = Server::start(|seen| {
        if seen.number == 1 {
            Reply::Cut("")
        } else {
            ok("")
        }
    })
    .await;
    let transport = open(&server.url("/"), Network::default());
    for _ in 0..2 {
        assert_eq!(
            get(&transport, &server.url("/")).await.unwrap().status(),
            200
        );
    }
}

#[tokio::test]
async fn progress_is_reported_and_the_log_is_bounded() {
    let server = Server::start(|_| ok("12345")).await;
    let (url, progress) = (server.url("/"), Progress::default());
    let transport = open(&url, Network::default());
    let fetch = Fetch {
        progress: Some(progress.clone()),
        ..Fetch::default()
    };
    // Spawned, which also shows that the future can move between threads.
    let (clone, target) = (transport.clone(), url.clone());
    tokio::spawn(async move { clone.get(&target, fetch).await })
        .await
        .unwrap()
        .unwrap();
    assert_eq!((progress.received(), progress.total()), (5, Some(5)));

    for _ in 0..crate::http::log::CAPACITY {
        get_with(&transport, &url, CacheUse::Only)
            .await
            .unwrap_err();
    }
    assert_eq!(transport.log().len(), crate::http::log::CAPACITY);
    assert!(
        transport
            .log()
            .iter()
            .all(|exchange| exchange.error().is_some())
    );
}
