use std::time::Duration;

use super::server::{Server, ok, redirect, reply};
use super::*;
use crate::{CacheState, Credentials};

async fn serving(headers: &'static [(&str, &str)]) -> Server {
    Server::start(move |seen| reply(200, headers, seen.number.to_string())).await
}

#[tokio::test]
async fn a_fresh_copy_is_used_until_a_reload() {
    let server = serving(&[("Cache-Control", "private, Max-Age=600"), ("Age", "100")]).await;
    let ((_dir, network), url) = (cached(), server.url("/"));
    let first = visit(&url, &network).await.unwrap();
    assert_eq!(
        (first.cache_state(), first.age()),
        (CacheState::Network, None)
    );
    assert!(first.fresh_for().unwrap() <= Duration::from_secs(500));

    let second = visit(&url, &network).await.unwrap();
    assert_eq!(
        (second.cache_state(), second.body()),
        (CacheState::Fresh, &b"0"[..])
    );
    assert!(second.age().unwrap() >= Duration::from_secs(100));

    let reloaded = get_with(&open(&url, network), &url, CacheUse::Revalidate).await;
    assert_eq!(reloaded.unwrap().body(), b"1");
}

#[tokio::test]
async fn what_is_not_fresh_is_asked_again_but_kept_for_offline() {
    let cases: [&[(&str, &str)]; 7] = [
        &[],
        &[
            ("Cache-Control", "max-age=600"),
            ("Date", "Wed, 01 Jan 2020 12:00:00 GMT"),
        ],
        &[("Last-Modified", "Wed, 01 Jan 2020 12:00:00 GMT")],
        &[("Cache-Control", "no-cache, max-age=600")],
        &[("Cache-Control", "max-age=600"), ("Vary", "Accept, *")],
        &[
            ("Cache-Control", "max-age=600"),
            ("Age", "18446744073709551615"),
        ],
        &[("Expires", "0")],
    ];
    for headers in cases {
        let ((_dir, network), url) = (cached(), serving(headers).await.url("/"));
        assert_eq!(
            visit(&url, &network).await.unwrap().fresh_for(),
            None,
            "{headers:?}"
        );
        assert_eq!(visit(&url, &network).await.unwrap().body(), b"1");
        let copy = visit(&url, &network.offline(true)).await.unwrap();
        assert_eq!(
            (copy.cache_state(), copy.body()),
            (CacheState::Stale, &b"1"[..])
        );
    }
}

#[tokio::test]
async fn revalidation_keeps_the_body_and_every_link() {
    let server = Server::start(|seen| match seen.header("if-none-match") {
        Some("\"1\"") => reply(304, &[("Cache-Control", "max-age=600")], ""),
        _ => reply(
            200,
            &[("ETag", "\"1\""), ("Link", "<a>"), ("Link", "<b>")],
            "body",
        ),
    })
    .await;
    let (_dir, network) = cached();
    for state in [
        CacheState::Network,
        CacheState::Revalidated,
        CacheState::Fresh,
    ] {
        let response = visit(&server.url("/"), &network).await.unwrap();
        assert_eq!((response.cache_state(), response.status()), (state, 200));
        assert_eq!((response.body(), response.links().len()), (&b"body"[..], 2));
    }
}

#[tokio::test]
async fn no_store_drops_the_copy_and_an_outage_does_not() {
    let server = Server::start(|seen| match seen.number {
        0 => ok("kept"),
        1 => reply(503, &[], ""),
        _ => reply(200, &[("Cache-Control", "No-Store")], ""),
    })
    .await;
    let ((_dir, network), url) = (cached(), server.url("/"));
    let offline = network.clone().offline(true);
    visit(&url, &network).await.unwrap();
    assert_eq!(visit(&url, &network).await.unwrap().status(), 503);
    assert_eq!(visit(&url, &offline).await.unwrap().body(), b"kept");
    visit(&url, &network).await.unwrap();
    assert_mentions(
        visit(&url, &offline).await.unwrap_err(),
        &["not in the cache"],
    );
}

#[tokio::test]
async fn only_headers_that_vary_names_make_another_variant() {
    let cases: [(&[(&str, &str)], _); 2] = [
        (
            &[
                ("Cache-Control", "max-age=600"),
                ("Vary", "Accept-Language"),
            ],
            CacheState::Network,
        ),
        (
            &[("Cache-Control", "max-age=600"), ("Vary", "Accept")],
            CacheState::Fresh,
        ),
    ];
    for (headers, state) in cases {
        let ((_dir, network), url) = (cached(), serving(headers).await.url("/"));
        visit(&url, &network.clone().language("de")).await.unwrap();
        let french = visit(&url, &network.language("fr")).await.unwrap();
        assert_eq!(french.cache_state(), state);
    }
}

#[tokio::test]
async fn each_identity_has_its_own_copies() {
    let url = serving(&[("Cache-Control", "public, max-age=600")])
        .await
        .url("/");
    let (_dir, network) = cached();
    let identities = [
        network.clone(),
        network.clone().credentials(Credentials::bearer("one")),
        network.clone().header("X-Tenant", "a"),
        network.clone().header("X-Tenant", "b"),
    ];
    for offline in [false, true] {
        for (number, identity) in identities.iter().enumerate() {
            let response = visit(&url, &identity.clone().offline(offline))
                .await
                .unwrap();
            assert_eq!(response.body(), number.to_string().as_bytes());
        }
    }
    let transport = open(&url, network.offline(true));
    transport.set_credentials(Credentials::bearer("two"));
    assert!(matches!(
        get(&transport, &url).await,
        Err(Error::NotCached { .. })
    ));
}

#[tokio::test]
async fn redirects_are_asked_again_online_and_replayed_offline() {
    let server = Server::start(|seen| match seen.path.as_str() {
        "/old" => redirect(302, "/new"),
        _ => reply(200, &[("Cache-Control", "max-age=600")], ""),
    })
    .await;
    let ((_dir, network), url) = (cached(), server.url("/old"));
    visit(&url, &network).await.unwrap();
    assert_eq!(visit(&url, &network).await.unwrap().fresh_for(), None);
    let copy = visit(&url, &network.offline(true)).await.unwrap();
    assert_eq!(
        (copy.url(), copy.cache_state()),
        (&server.url("/new"), CacheState::Stale)
    );
    assert_eq!(server.requests(), ["GET /old", "GET /new", "GET /old"]);
}

#[tokio::test]
async fn a_large_copy_written_in_the_background_is_found_and_outdated_in_order() {
    let server = Server::start(|_| {
        reply(
            200,
            &[("Cache-Control", "max-age=600")],
            vec![b'x'; 4 << 20],
        )
    })
    .await;
    let ((_dir, network), url) = (cached(), server.url("/"));
    let transport = open(&url, network);
    let get_urgently = || {
        transport.get(
            &url,
            Fetch {
                is_urgent: true,
                ..Fetch::default()
            },
        )
    };
    get_urgently().await.unwrap();
    transport.send("DELETE", &url, &[], None).await.unwrap();
    assert_eq!(
        get_urgently().await.unwrap().cache_state(),
        CacheState::Network
    );
    assert_eq!(
        get_urgently().await.unwrap().cache_state(),
        CacheState::Fresh
    );
}

#[tokio::test]
async fn each_language_keeps_its_own_copy() {
    let ((_dir, network), url) = (
        cached(),
        serving(&[("Vary", "Accept-Language")]).await.url("/"),
    );
    for language in ["de", "en"] {
        visit(&url, &network.clone().language(language))
            .await
            .unwrap();
    }
    assert_eq!(
        visit(&url, &network.language("de").offline(true))
            .await
            .unwrap()
            .body(),
        b"0"
    );
}

#[tokio::test]
async fn an_answer_to_an_operations_own_header_is_not_for_requests_without_it() {
    let ((_dir, network), url) = (
        cached(),
        serving(&[("Cache-Control", "max-age=600")]).await.url("/"),
    );
    let keyed = Fetch {
        headers: vec![("X-Api-Key".into(), "k".into())],
        ..Fetch::default()
    };
    open(&url, network.clone()).get(&url, keyed).await.unwrap();
    assert_eq!(visit(&url, &network).await.unwrap().body(), b"1");
}

#[tokio::test]
async fn no_server_error_replaces_a_good_copy() {
    let server =
        Server::start(|seen| reply(if seen.number == 0 { 200 } else { 501 }, &[], "")).await;
    let ((_dir, network), url) = (cached(), server.url("/"));
    visit(&url, &network).await.unwrap();
    assert_eq!(visit(&url, &network).await.unwrap().status(), 501);
    assert_eq!(
        visit(&url, &network.offline(true)).await.unwrap().status(),
        200
    );
}

type Headers = &'static [(&'static str, &'static str)];

const MONDAY: (&str, &str) = ("Last-Modified", "Mon, 06 Jan 2020 12:00:00 GMT");
const TUESDAY: (&str, &str) = ("Last-Modified", "Tue, 07 Jan 2020 12:00:00 GMT");
const LASTING: (&str, &str) = ("Cache-Control", "max-age=600");

/// Serves "old" with the headers `first`, then a 304 with `second`, then "new".
async fn revalidating(first: Headers, second: Headers) -> Server {
    Server::start(move |seen| match seen.number {
        0 => reply(200, first, "old"),
        1 => reply(304, second, ""),
        _ => reply(200, &[("ETag", "\"new\"")], "new"),
    })
    .await
}

#[tokio::test]
async fn a_304_about_another_version_is_asked_again_without_conditions() {
    let cases: [(Headers, Headers); 4] = [
        (
            &[("ETag", "\"1\""), MONDAY],
            &[("ETag", "\"2\""), MONDAY, LASTING],
        ),
        (&[("ETag", "W/\"1\"")], &[("ETag", "W/\"2\"")]),
        (&[MONDAY], &[("ETag", "\"2\"")]),
        (&[MONDAY], &[TUESDAY]),
    ];
    for (first, second) in cases {
        let (server, (_dir, network)) = (revalidating(first, second).await, cached());
        visit(&server.url("/"), &network).await.unwrap();
        for network in [network.clone(), network.offline(true)] {
            let response = visit(&server.url("/"), &network).await.unwrap();
            assert_eq!(
                (response.body(), response.header("etag")),
                (&b"new"[..], Some("\"new\"")),
                "{second:?}"
            );
        }
        let last = server.last();
        assert_eq!(
            (
                last.header("if-none-match"),
                last.header("if-modified-since")
            ),
            (None, None)
        );
    }
}

#[tokio::test]
async fn a_304_never_changes_the_tag_and_freshens_only_the_same_bytes() {
    let cases: [(Headers, Headers, bool); 3] = [
        (
            &[("ETag", "\"1\""), MONDAY],
            &[("ETag", "\"1\""), TUESDAY, LASTING],
            true,
        ),
        (&[("ETag", "\"1\"")], &[("ETag", "W/\"1\""), LASTING], true),
        (&[("ETag", "W/\"1\"")], &[("ETag", "\"1\""), LASTING], false),
    ];
    for (first, second, is_freshened) in cases {
        let (server, (_dir, network)) = (revalidating(first, second).await, cached());
        visit(&server.url("/"), &network).await.unwrap();
        let response = visit(&server.url("/"), &network).await.unwrap();
        assert_eq!(
            (response.body(), response.header("etag")),
            (&b"old"[..], Some(first[0].1))
        );
        let next = visit(&server.url("/"), &network).await.unwrap();
        assert_eq!(
            next.cache_state() == CacheState::Fresh,
            is_freshened,
            "{second:?}"
        );
    }
}

#[tokio::test]
async fn a_fresh_copy_does_not_outlive_news_that_it_is_gone_or_forbidden() {
    for (status, is_kept) in [
        (410, false),
        (404, false),
        (451, false),
        (401, false),
        (403, false),
        (429, true),
        (503, true),
    ] {
        let server = Server::start(move |seen| match seen.number {
            0 => reply(200, &[LASTING, ("Vary", "Accept-Language")], "old"),
            _ => reply(status, &[("Cache-Control", "no-store")], ""),
        })
        .await;
        let ((_dir, network), url) = (cached(), server.url("/"));
        let transport = open(&url, network);
        get(&transport, &url).await.unwrap();
        assert_eq!(
            get_with(&transport, &url, CacheUse::Revalidate)
                .await
                .unwrap()
                .status(),
            status
        );
        assert_eq!(
            get(&transport, &url).await.unwrap().status(),
            if is_kept { 200 } else { status }
        );
    }
}

#[tokio::test]
async fn an_expired_token_leaves_a_stale_copy_for_offline_use() {
    let server =
        Server::start(|seen| reply(if seen.number == 0 { 200 } else { 401 }, &[MONDAY], "")).await;
    let ((_dir, network), url) = (cached(), server.url("/"));
    visit(&url, &network).await.unwrap();
    assert_eq!(visit(&url, &network).await.unwrap().status(), 401);
    assert_eq!(
        visit(&url, &network.offline(true)).await.unwrap().status(),
        200
    );
}
