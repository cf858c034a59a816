//! Authorization servers that differ from the usual, or misbehave.

use hydra_ld_client::{Approval, Error, Network, OAuth, OAuthFlow, Url};
use serde_json::{Value, json};
use test_support::{Reply, Server};

use crate::{client, sent, status, url};

const DISCOVERY: &str = "GET /tenant/.well-known/openid-configuration";

fn metadata(server: &Server) -> Value {
    json!({
        "issuer": server.url("/tenant"),
        "token_endpoint": server.url("/token"),
        "authorization_endpoint": server.url("/authorize"),
        "device_authorization_endpoint": server.url("/device"),
    })
}

fn provider() -> Server {
    let server = Server::start();
    server.on(DISCOVERY, Reply::json(metadata(&server)));
    server.on(
        "POST /token",
        Reply::json(json!({"access_token": "t0ken", "token_type": "bearer"})),
    );
    server
}

fn settings(provider: &Server, flow: OAuthFlow) -> OAuth {
    OAuth::discover(&url(provider, "/tenant/"))
        .flow(flow)
        .client_id("cli")
        .client_secret("hunter2")
}

/// Plays a web browser that comes back with each of these queries in turn.
fn come_back(approval: &Approval, queries: &'static [&'static str]) {
    let parameter = |name: &str| {
        approval
            .url()
            .query_pairs()
            .find(|(key, _)| key == name)
            .unwrap()
            .1
            .into_owned()
    };
    let (redirect, state) = (parameter("redirect_uri"), parameter("state"));
    tokio::spawn(async move {
        let redirect: Url = redirect.parse().unwrap();
        let _idle = tokio::net::TcpStream::connect(redirect.authority())
            .await
            .unwrap();
        let browser = hydra_ld_client::Client::new(&redirect, Default::default()).unwrap();
        for query in queries {
            browser
                .download(redirect.join(&query.replace("STATE", &state)).unwrap())
                .await
                .unwrap();
        }
    });
}

#[tokio::test]
async fn plain_oauth_metadata_is_found_and_the_apis_headers_stay_at_home() {
    let (api, provider) = (Server::start(), provider());
    let mut metadata = metadata(&provider);
    metadata["token_endpoint_auth_methods_supported"] = json!(["client_secret_post"]);
    provider.on(DISCOVERY, Reply::empty(404));
    provider.on(
        "GET /.well-known/oauth-authorization-server/tenant",
        Reply::json(metadata),
    );
    let client = client(
        &api,
        Network::default().header("X-Key", "k").read_only(true),
    );
    let oauth = settings(&provider, OAuthFlow::ClientCredentials)
        .scopes(["a", "b"])
        .parameter("audience", "shop");
    assert!(!format!("{oauth:?}").contains("hunter2"));
    client.sign_in(oauth, drop).await.unwrap();
    status(&client, &api, "/a").await;

    assert_eq!(
        provider.last("POST /token").text(),
        "grant_type=client_credentials&scope=a+b&client_id=cli&client_secret=hunter2&audience=shop"
    );
    assert_eq!(sent(&provider, "POST /token", "x-key"), [""]);
    assert_eq!(sent(&api, "GET /a", "authorization"), ["Bearer t0ken"]);
}

#[tokio::test]
async fn only_the_redirect_with_the_right_state_counts() {
    let provider = provider();
    let client = client(&provider, Network::default());
    let ask = |approval| {
        come_back(
            &approval,
            &[
                "?code=forged&state=other",
                "/favicon.ico",
                "?code=right&state=STATE",
            ],
        )
    };
    client
        .sign_in(settings(&provider, OAuthFlow::AuthorizationCode), ask)
        .await
        .unwrap();
    let exchange = provider.last("POST /token").text();
    assert!(exchange.contains("code=right&code_verifier="), "{exchange}");
    let logged = client.log().pop().unwrap();
    assert!(
        logged
            .request_headers()
            .contains(&("authorization".into(), "Basic ***".into()))
    );
}

#[tokio::test]
async fn a_code_from_another_issuer_is_not_exchanged() {
    let provider = provider();
    let ask = |approval| come_back(&approval, &["?code=c&state=STATE&iss=urn:other"]);
    let oauth = settings(&provider, OAuthFlow::AuthorizationCode);
    let error = client(&provider, Network::default())
        .sign_in(oauth, ask)
        .await
        .unwrap_err();
    assert!(error.to_string().contains("another issuer"), "{error}");
    assert!(provider.requests_to("POST /token").is_empty());
}

#[tokio::test]
async fn a_user_whom_no_token_names_shares_no_copies_with_the_one_before() {
    let (provider, dir) = (provider(), tempfile::tempdir().unwrap());
    provider.on("GET /a", crate::page());
    let run = async |is_offline| {
        let client = client(
            &provider,
            Network::default().cache_dir(dir.path()).offline(is_offline),
        );
        let ask = |approval| come_back(&approval, &["?code=c&state=STATE"]);
        client
            .sign_in(settings(&provider, OAuthFlow::AuthorizationCode), ask)
            .await
            .unwrap();
        client
    };
    status(&run(false).await, &provider, "/a").await;
    assert_eq!(status(&run(true).await, &provider, "/a").await, 200);
    run(false).await;
    assert!(matches!(
        run(true).await.download(url(&provider, "/a")).await,
        Err(Error::NotCached { .. })
    ));
}

#[tokio::test]
async fn a_bad_answer_is_an_error_that_quotes_no_secret() {
    let device = |page: &str, interval: u64| {
        Reply::json(
            json!({"device_code": "d3vice", "user_code": "U", "verification_uri": page, "expires_in": 600, "interval": interval}),
        )
    };
    let elsewhere = Server::start();
    for (route, reply, expected) in [
        (
            DISCOVERY,
            Reply::json(metadata(&elsewhere)),
            "another issuer",
        ),
        (DISCOVERY, Reply::json(json!([])), "publishes no endpoints"),
        (
            "POST /device",
            device("file:///page", 1),
            "only http: and https:",
        ),
        (
            "POST /device",
            device(&elsewhere.url("/"), u64::MAX),
            "too long a pause",
        ),
        (
            "POST /token",
            Reply::redirect(307, &elsewhere.url("/")),
            "nothing was sent",
        ),
        (
            "POST /token",
            Reply::json(json!({"error": "access_denied"})).status(400),
            "refused: 400 Bad Request: access_denied",
        ),
        (
            "POST /token",
            Reply::json(json!({"error": "not hunter2"})).status(401),
            "refused: 401",
        ),
        (
            "POST /token",
            Reply::json(json!({"token": "hunter2"})),
            "not what OAuth 2 prescribes",
        ),
        (
            "POST /token",
            Reply::json(json!({"error": "bad_client", "error_description": "No such client"})),
            "refused: No such client",
        ),
        (
            "POST /token",
            Reply::json(json!({"access_token": "hunter2", "token_type": "DPoP"})),
            "not a bearer token",
        ),
    ] {
        let provider = provider();
        provider
            .on("POST /device", device(&provider.url("/enter"), 1))
            .on(route, reply);
        let oauth = settings(&provider, OAuthFlow::Device);
        let error = client(&provider, Network::default())
            .sign_in(oauth, drop)
            .await
            .unwrap_err()
            .to_string();
        assert!(
            error.contains(expected) && !error.contains("hunter2"),
            "{error}"
        );
    }
    assert!(elsewhere.requests().is_empty());
}

#[tokio::test]
async fn an_answer_that_strays_from_the_rfc_is_taken_if_its_meaning_is_plain() {
    let tokens = |key: &str, value: Value| Reply::json(json!({"access_token": "old", key: value}));
    // A lifetime that was understood has ended, so the token is renewed before it is used.
    for (first, expected) in [
        (tokens("expires_in", json!("0")), "Bearer new"),
        (tokens("expires_in", json!(0.5)), "Bearer new"),
        (tokens("expires_in", json!("never")), "Bearer old"),
        (tokens("scope", json!(["a", "b"])), "Bearer old"),
        (
            tokens("token_type", json!("Bearer")).status(201),
            "Bearer old",
        ),
    ] {
        let provider = provider();
        provider.on_each(
            "POST /token",
            [first, Reply::json(json!({"access_token": "new"}))],
        );
        let client = client(&provider, Network::default());
        let oauth = settings(&provider, OAuthFlow::ClientCredentials);
        client.sign_in(oauth, drop).await.unwrap();
        status(&client, &provider, "/a").await;
        assert_eq!(sent(&provider, "GET /a", "authorization"), [expected]);
    }
}

#[tokio::test]
async fn a_device_goes_on_polling_past_a_busy_server_and_a_200_that_says_to_wait() {
    let provider = provider();
    let device = json!({"device_code": "d", "user_code": "U", "verification_uri": provider.url("/enter"), "expires_in": "600", "interval": "0"});
    provider.on("POST /device", Reply::json(device)).on_each(
        "POST /token",
        [
            Reply::empty(503),
            Reply::json(json!({"error": "authorization_pending"})),
            Reply::json(json!({"access_token": "t0ken", "token_type": "bearer"})),
        ],
    );
    let client = client(&provider, Network::default());
    let oauth = settings(&provider, OAuthFlow::Device);
    client.sign_in(oauth, drop).await.unwrap();
    status(&client, &provider, "/a").await;
    assert_eq!(sent(&provider, "GET /a", "authorization"), ["Bearer t0ken"]);
}
