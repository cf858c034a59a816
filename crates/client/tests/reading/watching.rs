//! Watching one resource: hubs, trust, reconnecting and polling.

use std::time::Duration;

use hydra_ld_client::{
    Client, Credentials, Error, Network, ResourceChange, Revision, Settings, Url, Watch,
    WatchEvent, local_name,
};
use serde_json::{Value as Json, json};

use crate::{
    pages::{client, client_with, url},
    support::{EX, Events, Gate, Received, Reply, Server},
};

pub const OFTEN: Duration = Duration::from_millis(10);

pub async fn next(watch: &mut Watch) -> WatchEvent {
    try_next(watch).await.unwrap()
}

async fn try_next(watch: &mut Watch) -> Result<WatchEvent, Error> {
    let event = tokio::time::timeout(Duration::from_secs(60), watch.next()).await;
    event.expect("nothing happens")
}

pub async fn subscribed(watch: &mut Watch) {
    let event = next(watch).await;
    assert!(matches!(event, WatchEvent::Subscribed), "{event:?}");
}

pub async fn revision(watch: &mut Watch) -> Revision {
    loop {
        if let WatchEvent::Revised(revision) = next(watch).await {
            return revision;
        }
    }
}

/// The next revision's changes, such as `Changed 1 name: "Old" > "New"`.
pub async fn changes(watch: &mut Watch) -> Vec<String> {
    let line = |change: &ResourceChange| {
        let mut line = format!("{:?} {}", change.kind(), local_name(change.id()));
        for value in change.values() {
            let name = value.keys().join(".");
            line += &format!(" {name}: {} > {}", value.before(), value.after());
        }
        line
    };
    revision(watch).await.changes().iter().map(line).collect()
}

pub fn subscriptions(server: &Server) -> Vec<Received> {
    let mut requests = server.requests();
    requests.retain(|request| request.target.starts_with("/hub"));
    requests
}

/// The parameters of a subscription, without the API's origin.
pub fn topics(api: &Server, subscription: &Received) -> Vec<String> {
    let url: Url = api.url(&subscription.target).parse().unwrap();
    let pairs = url.query_pairs();
    pairs
        .map(|(name, value)| format!("{name}={}", value.replace(api.origin(), "")))
        .collect()
}

fn part_with(mut values: Json) -> Reply {
    values["@context"] = json!({"@vocab": EX, "name": "ex:name", "maker": {"@type": "@id"}});
    values["@id"] = "/parts/1".into();
    Reply::hydra(values)
}

fn part(name: &str) -> Reply {
    part_with(json!({"name": name}))
}

async fn watch_part(client: &Client, server: &Server) -> Watch {
    client.watch(&client.open(url(server, "/parts/1")).await.unwrap())
}

/// An API whose part is "Old", with a hub of its own.
fn api() -> (Server, Events) {
    let (server, events) = (Server::start(), Events::default());
    server.on("GET /hub?*", Reply::events(&events));
    rename(&server, "Old");
    (server, events)
}

fn rename(server: &Server, name: &str) {
    server.on("GET /parts/1", part(name).with_hub("/hub"));
}

fn with_token(network: Network) -> Settings {
    Settings::default().network(network.credentials(Credentials::bearer("made-up")))
}

const RENAMED: [&str; 1] = [r#"Changed 1 name: "Old" > "New""#];

#[tokio::test]
async fn an_update_is_a_signal_and_the_page_and_its_validator_come_from_the_api() {
    let (server, events) = api();
    let mut watch = watch_part(&client(&server), &server).await;
    subscribed(&mut watch).await;
    assert_eq!(
        topics(&server, &subscriptions(&server)[0]),
        ["topic=/parts/1"]
    );

    server.on("GET /parts/1", part("New").header("etag", "\"2\""));
    events.publish(
        "1",
        json!({"@id": "/parts/1", "name": "Only in the update"}),
    );
    let revision = revision(&mut watch).await;
    assert_eq!(revision.changes()[0].values()[0].after(), "New");
    assert_eq!(revision.pages()[0].response().header("etag"), Some("\"2\""));
}

#[tokio::test]
async fn a_hub_that_refuses_topic_is_asked_with_match_from_then_on() {
    let (server, events) = api();
    server.on_each("GET /hub?*", [Reply::empty(400), Reply::events(&events)]);
    let mut watch = watch_part(&client(&server), &server).await;
    subscribed(&mut watch).await;
    events.hang_up();
    assert!(matches!(next(&mut watch).await, WatchEvent::Interrupted(_)));
    subscribed(&mut watch).await;
    let asked: Vec<_> = subscriptions(&server)
        .iter()
        .flat_map(|each| topics(&server, each))
        .collect();
    assert_eq!(
        asked,
        ["topic=/parts/1", "match=/parts/1", "match=/parts/1"]
    );
}

#[tokio::test]
async fn a_change_before_the_subscription_or_during_a_break_is_not_lost() {
    let (server, events) = api();
    let mut watch = watch_part(&client(&server), &server).await;
    rename(&server, "New");
    assert_eq!(changes(&mut watch).await, RENAMED);
    subscribed(&mut watch).await;

    let gate = Gate::default();
    server.on_each(
        "GET /hub?*",
        [Reply::empty(503), Reply::events(&events).held_by(&gate)],
    );
    events.send("retry: 1\nid: urn:7\ndata: {}\n\nid: urn:8\ndata: cut off");
    events.hang_up();
    assert!(matches!(next(&mut watch).await, WatchEvent::Interrupted(_)));
    rename(&server, "Newer");
    gate.open();
    assert_eq!(
        changes(&mut watch).await,
        [r#"Changed 1 name: "New" > "Newer""#]
    );
    subscribed(&mut watch).await;
    let asked = subscriptions(&server);
    let ids: Vec<_> = asked.iter().map(|r| r.header("last-event-id")).collect();
    assert_eq!(ids, [None, Some("urn:7"), Some("urn:7")]);
}

#[tokio::test]
async fn any_event_counts_however_large_or_strange() {
    let (server, events) = api();
    let mut watch = watch_part(&client(&server), &server).await;
    subscribed(&mut watch).await;
    let huge = format!("data: {}\n\n", "x".repeat(3 << 20));
    let deep = format!("data: {}\n\n", "[".repeat(100_000));
    let strange: [&[u8]; 4] = [
        huge.as_bytes(),
        deep.as_bytes(),
        b"event: patch\rdata: \xff\xfe\r\r",
        b"data: {\"@id\": 7}\n\n",
    ];
    for (number, event) in strange.into_iter().enumerate() {
        rename(&server, &number.to_string());
        events.send(event);
        assert!(changes(&mut watch).await[0].ends_with(&format!("> \"{number}\"")));
    }
    assert_eq!(subscriptions(&server).len(), 1);
}

#[tokio::test]
async fn a_burst_of_updates_costs_a_few_reads() {
    let (server, events) = api();
    let mut watch = watch_part(&client(&server), &server).await;
    subscribed(&mut watch).await;
    server.forget_requests();
    rename(&server, "New");
    events.send("data: {\"@id\": \"/parts/1\"}\n\n".repeat(5000));
    assert_eq!(changes(&mut watch).await, RENAMED);
    rename(&server, "Last");
    events.publish("last", json!({}));
    revision(&mut watch).await;
    assert!(server.requests().len() < 20, "{}", server.requests().len());
}

#[tokio::test]
async fn an_api_that_lags_behind_its_hub_is_asked_once_more() {
    let (server, events) = api();
    let mut watch = watch_part(&client(&server), &server).await;
    subscribed(&mut watch).await;
    server.on_each("GET /parts/1", [part("Old"), part("New")]);
    events.publish("1", json!({"@id": "/parts/1"}));
    assert_eq!(changes(&mut watch).await, RENAMED);
}

#[tokio::test]
async fn another_origins_hub_is_used_when_asked_for_and_gets_credentials_when_trusted() {
    let ((hub, _events), server) = (api(), Server::start());
    server.on("GET /parts/1?*", part("Old").with_hub(&hub.url("/hub")));
    let client = client_with(&server, with_token(Network::default().header("X-Key", "k")));
    let page = client.open(url(&server, "/parts/1?token=t")).await.unwrap();
    assert!(try_next(&mut client.watch(&page)).await.is_err());
    assert!(hub.requests().is_empty());

    subscribed(&mut client.watch(&page).with_any_hub()).await;
    let request = &subscriptions(&hub)[0];
    assert_eq!(request.header("authorization"), None);
    assert_eq!(request.header("x-key"), None);
    assert_eq!(topics(&server, request), ["topic=/parts/1"]);

    let trusting = with_token(Network::default().trust(&url(&hub, "/")));
    subscribed(&mut watch_part(&client_with(&server, trusting), &server).await).await;
    let request = &subscriptions(&hub)[1];
    assert_eq!(request.header("authorization"), Some("Bearer made-up"));
}

#[tokio::test]
async fn a_redirect_takes_a_subscription_elsewhere_only_when_asked_and_without_credentials() {
    let ((hub, _events), (server, _)) = (api(), api());
    server.on("GET /hub?*", Reply::redirect(307, &hub.url("/hub?topic=x")));
    let client = client_with(&server, with_token(Network::default()));
    let refusal = try_next(&mut watch_part(&client, &server).await).await;
    assert!(refusal.unwrap_err().to_string().contains("redirects to"));
    assert!(hub.requests().is_empty());

    subscribed(&mut watch_part(&client, &server).await.with_any_hub()).await;
    assert_eq!(subscriptions(&hub)[0].header("authorization"), None);
}

#[tokio::test]
async fn a_hub_that_refuses_the_apis_token_is_asked_with_the_cookie_alone() {
    let (server, events) = api();
    let reply = part("Old").with_hub("/hub");
    server
        .on(
            "GET /parts/1",
            reply.header("set-cookie", "mercureAuthorization=c; Path=/hub"),
        )
        .on_each("GET /hub?*", [Reply::empty(401), Reply::events(&events)]);
    let client = client_with(&server, with_token(Network::default()));
    subscribed(&mut watch_part(&client, &server).await).await;
    let second = &subscriptions(&server)[1];
    assert_eq!(second.header("authorization"), None);
    assert_eq!(second.header("cookie"), Some("mercureAuthorization=c"));
    assert!(client.take_warnings()[0].contains("private updates may be missed"));
}

#[tokio::test]
async fn a_hub_that_is_none_gives_way_to_polling() {
    let (server, _) = api();
    server.on("GET /hub?*", Reply::bytes("text/html", "Welcome"));
    let mut watch = watch_part(&client(&server), &server).await.or_poll(OFTEN);
    let WatchEvent::Polling(Some(reason)) = next(&mut watch).await else {
        panic!("it does not say why it polls")
    };
    assert!(reason.to_string().contains("text/html, not with events"));
    rename(&server, "New");
    assert_eq!(changes(&mut watch).await, RENAMED);
    assert_eq!(subscriptions(&server).len(), 1);
}

#[tokio::test]
async fn polling_is_conditional_and_outlasts_a_failure_but_tells_of_a_refusal() {
    let (server, cache) = (Server::start(), tempfile::tempdir().unwrap());
    let replies = [
        part("Old")
            .header("etag", "\"1\"")
            .header("cache-control", "max-age=600"),
        Reply::empty(304).header("etag", "\"1\""),
        Reply::empty(502),
        part("New"),
        Reply::empty(403),
    ];
    server.on_each("GET /parts/1", replies);
    let settings = Settings::default().network(Network::default().cache_dir(cache.path()));
    let client = client_with(&server, settings);
    let mut watch = watch_part(&client, &server).await.or_poll(OFTEN);
    assert!(matches!(next(&mut watch).await, WatchEvent::Polling(None)));
    assert!(matches!(next(&mut watch).await, WatchEvent::Interrupted(_)));
    assert_eq!(server.requests()[1].header("if-none-match"), Some("\"1\""));
    assert_eq!(changes(&mut watch).await, RENAMED);
    assert!(matches!(next(&mut watch).await, WatchEvent::Polling(None)));
    assert!(matches!(next(&mut watch).await, WatchEvent::Refused(_)));
}

#[tokio::test]
async fn values_compare_by_meaning_and_a_resource_can_go_and_return() {
    let state = |genid: &str, width: u32, maker: &str, note: Json| {
        let size = json!({"@id": format!("/.well-known/genid/{genid}"), "width": width});
        part_with(json!({"size": size, "maker": maker, "note": note}))
    };
    let server = Server::start();
    let replies = [
        state("a", 1, "/makers/1", Json::Null),
        state("b", 1, "$ORIGIN/makers/1", Json::Null),
        state("c", 2, "/makers/1", json!(["x"])),
        Reply::empty(410),
        Reply::empty(404),
        part("Back"),
    ];
    server.on_each("GET /parts/1", replies);
    let mut watch = watch_part(&client(&server), &server).await.or_poll(OFTEN);
    assert_eq!(changes(&mut watch).await, [""; 0]);
    assert_eq!(
        changes(&mut watch).await,
        [r#"Changed 1 size.width: 1 > 2 note: null > ["x"]"#]
    );
    assert!(changes(&mut watch).await[0].starts_with(r#"Deleted 1 size: {"width":2} > null"#));
    assert_eq!(
        changes(&mut watch).await,
        [r#"Created 1 name: null > "Back""#]
    );
}

#[tokio::test]
async fn dropping_a_watch_closes_its_connection() {
    let (server, events) = api();
    let mut watch = watch_part(&client(&server), &server).await;
    subscribed(&mut watch).await;
    assert_eq!(events.listeners(), 1);
    drop(watch);
    for _ in 0..6000 {
        if events.listeners() > 0 {
            tokio::time::sleep(OFTEN).await;
        }
    }
    assert_eq!(events.listeners(), 0);
}
