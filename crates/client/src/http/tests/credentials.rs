use super::server::{Server, ok, redirect, reply};
use super::*;
use crate::Credentials;

fn secretive() -> Network {
    Network::default()
        .credentials(Credentials::bearer("s3cret"))
        .header("X-Api-Key", "s3cret")
}

#[tokio::test]
async fn go_home_but_not_along_a_redirect_to_another_origin() {
    let other = Server::start(|_| ok("there")).await;
    let target = other.url("/b");
    let home = Server::start(move |_| redirect(302, target.as_str())).await;

    let response = visit(&home.url("/a"), &secretive()).await.unwrap();
    assert_eq!(response.url(), &other.url("/b"));
    assert_eq!(home.last().header("authorization"), Some("Bearer s3cret"));
    assert_eq!(home.last().header("x-api-key"), Some("s3cret"));
    assert!(!format!("{:?}", other.last()).contains("s3cret"));

    let trusting = secretive().trust(&other.url("/"));
    visit(&home.url("/a"), &trusting).await.unwrap();
    assert_eq!(other.last().header("x-api-key"), Some("s3cret"));
}

#[tokio::test]
async fn userinfo_counts_for_the_entry_point_only_and_is_never_shown() {
    let (home, other) = (
        Server::start(|_| ok("")).await,
        Server::start(|_| ok("")).await,
    );
    let with_userinfo = |server: &Server| -> Url {
        let url = server.url("/a#part");
        url.as_str().replace("//", "//ida:p%77@").parse().unwrap()
    };
    let transport = open(&with_userinfo(&home), Network::default());

    let response = get(&transport, &with_userinfo(&home)).await.unwrap();
    assert_eq!(home.last().header("authorization"), Some("Basic aWRhOnB3"));
    assert_eq!(response.url(), &home.url("/a"));
    get(&transport, &with_userinfo(&other)).await.unwrap();
    assert_eq!(other.last().header("authorization"), None);
    assert!(!format!("{:?}", transport.log()).contains("ida"));
}

#[tokio::test]
async fn netrc_is_the_last_resort_and_stays_home() {
    let (home, other) = (
        Server::start(|_| ok("")).await,
        Server::start(|_| ok("")).await,
    );
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(
        &file,
        "\u{feff}machine 127.0.0.1\r\nlogin ida password pw\r\n",
    )
    .unwrap();
    let transport = open(&home.url("/"), Network::default().netrc(file.path()));

    get(&transport, &home.url("/")).await.unwrap();
    get(&transport, &other.url("/")).await.unwrap();
    assert_eq!(home.last().header("authorization"), Some("Basic aWRhOnB3"));
    assert_eq!(other.last().header("authorization"), None);

    transport.set_credentials(Credentials::bearer("Bearer new\n"));
    get(&transport, &home.url("/")).await.unwrap();
    assert_eq!(home.last().header("authorization"), Some("Bearer new"));
}

#[tokio::test]
async fn are_masked_wherever_they_are_shown() {
    let echo = [("Set-Cookie", "id=s3cret"), ("X-Api-Key", "s3cret")];
    let home = Server::start(move |_| reply(200, &echo, "")).await;
    let url = home.url("/");
    let transport = open(&url, secretive());
    let response = get(&transport, &url).await.unwrap();

    let masked = transport.headers_for(&url, false);
    assert!(masked.contains(&("Authorization".into(), "Bearer ***".into())));
    let shown = format!(
        "{:?}",
        (masked, transport.log(), transport.network(), response)
    );
    assert!(!shown.contains("s3cret"), "{shown}");
    let revealed = transport.headers_for(&url, true);
    assert!(revealed.contains(&("X-Api-Key".into(), "s3cret".into())));
}

#[tokio::test]
async fn a_get_asks_for_json_ld_on_a_kept_connection() {
    let home = Server::start(|_| ok("")).await;
    let network = Network::default()
        .language("de")
        .header("Content-Type", "a/b");
    let transport = open(&home.url("/"), network);
    for _ in 0..2 {
        get(&transport, &home.url("/")).await.unwrap();
    }
    let seen = home.last();
    assert!(
        seen.header("accept")
            .unwrap()
            .starts_with("application/ld+json,")
    );
    assert_eq!(seen.header("accept-language"), Some("de"));
    assert_eq!(seen.header("content-type"), None);
    assert_eq!(seen.connection, 0);
}

#[test]
fn a_bad_header_is_refused_without_quoting_its_value() {
    let home = "http://localhost/".parse().unwrap();
    for (name, value) in [
        ("X-Key", "s3cret\r\nX: y"),
        ("Bearer s3cret", ""),
        ("Content-Length", "1"),
    ] {
        let error = Transport::new(&home, Network::default().header(name, value)).err();
        assert!(matches!(&error, Some(Error::Settings { reason }) if !reason.contains("s3cret")));
        assert!(Credentials::header(name, value).is_err());
    }
}

#[tokio::test]
async fn one_time_values_are_fetched_for_reads_and_before_writes() {
    // Only the value handed out by the request just before is good.
    let home = Server::start(|seen| match seen.header("x-authentication") {
        Some(nonce) if nonce.parse() == Ok(seen.number) => ok("in"),
        _ => reply(
            401,
            &[("X-Authentication", &(seen.number + 1).to_string())],
            "",
        ),
    })
    .await;
    let url = home.url("/a");
    let network = Network::default().credentials(Credentials::basic("1", "test"));

    let transport = open(&url, network.clone());
    assert_eq!(get(&transport, &url).await.unwrap().status(), 200);
    let written = transport.send("PUT", &url, &[], None).await.unwrap();
    assert_eq!(written.status(), 200);
    assert_eq!(home.requests(), ["GET /a", "GET /a", "GET /a", "PUT /a"]);

    // A write that comes first is refused, and works when the user sends it again.
    let transport = open(&url, network);
    for status in [401, 200] {
        let written = transport.send("PUT", &url, &[], None).await.unwrap();
        assert_eq!(written.status(), status);
    }
}

#[tokio::test]
async fn a_refusal_before_signing_in_shows_where_one_time_values_come_from() {
    for (first, requests) in [
        ("GET", &["GET /a", "GET /a", "PUT /a"][..]),
        ("PUT", &["PUT /a", "PUT /a"]),
    ] {
        let home = Server::start(|seen| {
            match (
                seen.header("authorization"),
                seen.header("x-authentication"),
            ) {
                (Some(_), Some(nonce)) if nonce.parse() == Ok(seen.number) => ok("in"),
                _ => reply(
                    401,
                    &[("X-Authentication", &(seen.number + 1).to_string())],
                    "",
                ),
            }
        })
        .await;
        let url = home.url("/a");
        let transport = open(&url, Network::default());
        let refused = match first {
            "GET" => get(&transport, &url).await,
            _ => transport.send(first, &url, &[], None).await,
        };
        assert_eq!(refused.unwrap().status(), 401);

        transport.set_credentials(Credentials::basic("1", "test"));
        assert_eq!(
            transport
                .send("PUT", &url, &[], None)
                .await
                .unwrap()
                .status(),
            200
        );
        assert_eq!(home.requests(), requests);
    }
}

#[tokio::test]
async fn debug_shows_no_secret() {
    let server = Server::start(|_| {
        reply(
            200,
            &[("Set-Cookie", "hunter2"), ("X-New-Pin", "hunter2")],
            "hunter2",
        )
    })
    .await;
    let url = server.url("/?page=1&passphrase=hunter2");
    let network = Network::default()
        .credentials(Credentials::bearer("hunter2"))
        .header("X-Key", "hunter2");
    let transport = open(&url, network.clone());
    let response = get(&transport, &url).await.unwrap();
    let shown = format!(
        "{network:?} {response:?} {:?} {:?}",
        transport.log(),
        transport.log()[0].response_headers()
    );
    assert_mentions(&shown, &["page=1&passphrase=***", "X-Key", "x-new-pin"]);
    assert!(!shown.contains("hunter2"), "{shown}");
}
