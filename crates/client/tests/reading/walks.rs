//! Walking through all the pages of a collection.

use std::time::Duration;

use hydra_ld_client::{Record, Walk, WalkError};
use serde_json::{Value as Json, json};

use crate::{
    pages::*,
    support::{Gate, HYDRA_CONTEXT, Reply, Server},
};

fn page(members: &[u32], next: Option<&str>) -> Json {
    let members: Vec<Json> = members
        .iter()
        .map(|n| json!({"@id": format!("/m/{n}"), "ex:n": n}))
        .collect();
    json!({"@id": "/c", "@type": "Collection", "member": members, "view": {"next": next}})
}

/// A page of twenty members, two to a page, whose numbers are described.
fn numbered(number: u32, next: Option<&str>) -> Reply {
    let mut page = page(&[2 * number - 1, 2 * number], next);
    page["totalItems"] = json!(20);
    page["search"] = json!({
        "@type": "IriTemplate",
        "template": "/c{?p}",
        "mapping": [{"variable": "p", "property": "hydra:pageIndex"}],
    });
    Reply::hydra(page)
}

fn ten_numbered_pages() -> Server {
    let server = Server::start();
    for number in 1..=10 {
        let next = (number < 10).then(|| format!("/c?p={}", number + 1));
        server.on(
            &format!("GET /c?p={number}"),
            numbered(number, next.as_deref()),
        );
    }
    server
}

async fn walk_from(server: &Server, target: &str) -> Walk {
    let client = client(server);
    client.walk(&client.open(url(server, target)).await.unwrap())
}

async fn records(walk: &mut Walk) -> (Vec<Record>, Option<WalkError>) {
    let mut all = Vec::new();
    loop {
        match walk.next().await {
            Ok(Some(batch)) => all.extend(batch.records()),
            Ok(None) => return (all, None),
            Err(error) => return (all, Some(error)),
        }
    }
}

async fn numbers(walk: &mut Walk) -> (Vec<u64>, Option<String>) {
    let (records, error) = records(walk).await;
    let number = |record: &Record| {
        serde_json::from_str::<Json>(record.json()).unwrap()["ex:n"]
            .as_u64()
            .unwrap()
    };
    (
        records.iter().map(number).collect(),
        error.map(|error| error.to_string()),
    )
}

#[tokio::test]
async fn each_member_comes_once_although_the_pages_overlap_and_loop() {
    let server = Server::start();
    server
        .on("GET /c", Reply::hydra(page(&[1, 2], Some("/c?p=2"))))
        .on("GET /c?p=2", Reply::hydra(page(&[2, 3], Some("/c"))));
    let mut walk = walk_from(&server, "/c").await;
    assert_eq!(numbers(&mut walk).await, (vec![1, 2, 3], None));
    assert_eq!(walk.repeats(), 1);
    assert!(walk.early_end().unwrap().contains("loop"));
    assert_eq!(server.requests().len(), 2);
}

#[tokio::test]
async fn a_page_under_two_urls_gives_its_nameless_members_once() {
    let server = Server::start();
    let same = Reply::hydra(
        json!({"@id": "/c", "member": [{"ex:n": 1}, {"ex:n": 1}], "view": {"next": "/c?p=2"}}),
    );
    server.on("GET /c", same.clone()).on("GET /c?p=2", same);
    assert_eq!(
        numbers(&mut walk_from(&server, "/c").await).await,
        (vec![1, 1], None)
    );
}

#[tokio::test]
async fn it_begins_at_the_first_page() {
    let server = Server::start();
    let mut second = page(&[2], None);
    second["view"] = json!({"first": "/c?p=1", "previous": "/c?p=1"});
    server
        .on(
            "GET /c",
            Reply::hydra(json!({"@id": "/c", "@type": "Collection", "first": "/c?p=1"})),
        )
        .on("GET /c?p=1", Reply::hydra(page(&[1], Some("/c?p=2"))))
        .on("GET /c?p=2", Reply::hydra(second));
    for start in ["/c", "/c?p=2"] {
        assert_eq!(
            numbers(&mut walk_from(&server, start).await).await,
            (vec![1, 2], None)
        );
    }
}

#[tokio::test]
async fn a_record_is_the_servers_text_with_an_absolute_id() {
    let server = Server::start();
    let text = format!(
        r#"{{"@context": ["{HYDRA_CONTEXT}", {{"id": "@id", "m": "http://m.example/"}}], "@id": "/c", "member": [
            {{"inner": {{"@id": "/x"}}, "@id": "m/1", "price": 1.50, "none": null}},
            {{
              "id": "m:2",
              "text": "a \" b"
            }},
            {{"@context": {{"@base": "http://b.example/"}}, "@id": "3"}},
            {{"n": 12345678901234567890123}},
            "/m/5"
        ]}}"#
    );
    server.on("GET /c", Reply::bytes("application/ld+json", text));
    let (records, _) = records(&mut walk_from(&server, "/c").await).await;
    let found: Vec<String> = records
        .iter()
        .map(|record| record.json().replace(server.origin(), "~"))
        .collect();
    let expected = [
        r#"{"inner": {"@id": "/x"}, "@id":"~/m/1", "price": 1.50, "none": null}"#,
        r#"{"@id":"http://m.example/2","text":"a \" b"}"#,
        r#"{"@context": {"@base": "http://b.example/"}, "@id":"http://b.example/3"}"#,
        r#"{"n": 12345678901234567890123}"#,
        r#"{"@id":"~/m/5"}"#,
    ];
    assert_eq!(found, expected);
}

#[tokio::test]
async fn the_members_of_a_flattened_page_are_put_together() {
    let server = Server::start();
    let graph = json!({"@graph": [
        {"@id": "/c", "@type": "Collection", "member": ["/m/1"]},
        {"@id": "/m/1", "@type": "ex:Part", "ex:size": {"@id": "_:s"}, "ex:twin": {"@id": "/m/2"}, "ex:tags": ["a"]},
        {"@id": "/m/2", "@type": "ex:Part", "ex:n": 2},
        {"@id": "_:s", "ex:width": {"@value": "3", "@type": "xsd:decimal"}},
    ]});
    server.on("GET /c", Reply::hydra(graph));
    let (records, _) = records(&mut walk_from(&server, "/c").await).await;
    let member: Json = serde_json::from_str(records[0].json()).unwrap();
    assert_eq!(member["@id"], server.url("/m/1"));
    assert_eq!(member["ex:size"]["ex:width"]["@value"], "3");
    assert_eq!(member["ex:twin"], json!({"@id": "/m/2"}));
    assert_eq!(member["ex:tags"], json!(["a"]));
}

#[tokio::test(flavor = "multi_thread")]
async fn described_pages_are_asked_for_together_and_come_in_order() {
    let (server, gate) = (ten_numbered_pages(), Gate::default());
    server.on("GET /c?p=2", numbered(2, Some("/c?p=3")).held_by(&gate));
    let mut walk = walk_from(&server, "/c?p=1").await;
    let walking = tokio::spawn(async move { numbers(&mut walk).await });
    server.wait_for("GET /c?p=7");
    gate.open();
    assert_eq!(walking.await.unwrap(), ((1..=20).collect(), None));
    assert_eq!(server.requests().len(), 10);
}

#[tokio::test]
async fn a_next_link_wins_over_a_prediction() {
    let server = ten_numbered_pages();
    server
        .on("GET /c?p=2", numbered(2, Some("/c?p=3&snapshot=7")))
        .on("GET /c?p=3&snapshot=7", numbered(9, None));
    let found = numbers(&mut walk_from(&server, "/c?p=1").await).await;
    assert_eq!(found, (vec![1, 2, 3, 4, 17, 18], None));
}

#[tokio::test]
async fn a_predicted_page_that_failed_is_asked_for_again() {
    let server = ten_numbered_pages();
    server.on_each(
        "GET /c?p=3",
        [Reply::empty(500), numbered(3, Some("/c?p=4"))],
    );
    assert_eq!(
        numbers(&mut walk_from(&server, "/c?p=1").await).await,
        ((1..=20).collect(), None)
    );
}

#[tokio::test]
async fn a_limit_asks_for_no_page_beyond_it() {
    let server = ten_numbered_pages();
    let mut walk = walk_from(&server, "/c?p=1").await.limit(5);
    assert_eq!(numbers(&mut walk).await, ((1..=5).collect(), None));
    assert_eq!(server.requests().len(), 3);
}

#[tokio::test]
async fn a_busy_server_is_waited_for_within_limits() {
    let busy = |status, wait| Reply::empty(status).header("retry-after", wait);
    let last = Reply::hydra(page(&[2], None));
    for (replies, asked, error) in [
        (vec![busy(429, "0"), busy(503, "0"), last.clone()], 3, None),
        (vec![busy(429, "0")], 6, Some("429")),
        (vec![busy(503, "3600"), last.clone()], 1, Some("503")),
        (vec![Reply::empty(503), last], 1, Some("503")),
    ] {
        let server = Server::start();
        server
            .on("GET /c", Reply::hydra(page(&[1], Some("/c?p=2"))))
            .on_each("GET /c?p=2", replies);
        let (_, found) = numbers(&mut walk_from(&server, "/c").await).await;
        assert_eq!(server.requests_to("GET /c?p=2").len(), asked);
        assert_eq!(found.is_some(), error.is_some());
        assert!(
            found
                .unwrap_or_default()
                .contains(error.unwrap_or_default())
        );
    }
}

#[tokio::test]
async fn other_reads_wait_only_when_asked_to() {
    let server = Server::start();
    let busy = Reply::empty(429).header("retry-after", "0");
    server.on_each("GET /a", [busy.clone(), busy, Reply::empty(204)]);
    let client = client(&server);
    let status = async || client.download(url(&server, "/a")).await.unwrap().status();
    assert_eq!(status().await, 429);
    client.wait_when_busy(Duration::from_secs(1), |_, _| {});
    assert_eq!(status().await, 204);
}

#[tokio::test]
async fn it_breaks_off_at_another_origin_and_at_what_is_no_page() {
    let (server, other) = (Server::start(), Server::start());
    server
        .on("GET /away", Reply::redirect(302, &other.url("/c")))
        .on("GET /login", Reply::bytes("text/html", "<p>Sign in</p>"));
    for (next, cause) in [
        (other.url("/c"), "another origin"),
        (server.url("/away"), "another origin"),
        (server.url("/login"), "is none"),
    ] {
        server.on("GET /c", Reply::hydra(page(&[1], Some(&next))));
        let (found, error) = numbers(&mut walk_from(&server, "/c").await).await;
        let error = error.unwrap();
        assert!(
            found == [1] && error.contains(cause) && error.contains(&next),
            "{error}"
        );
    }
    assert!(other.requests().is_empty());
}

#[tokio::test]
async fn empty_pages_are_passed_until_nothing_seems_to_follow() {
    let server = Server::start();
    for number in 0..30 {
        let members: &[u32] = if matches!(number, 1 | 4) {
            &[number]
        } else {
            &[]
        };
        let next = format!("/c?after={}", number + 1);
        server.on(
            &format!("GET /c?after={number}"),
            Reply::hydra(page(members, Some(&next))),
        );
    }
    for last_asked in ["/c?after=14", "/c?after=6"] {
        let mut walk = walk_from(&server, "/c?after=0").await;
        assert_eq!(numbers(&mut walk).await, (vec![1, 4], None));
        assert!(walk.early_end().unwrap().contains("the page is empty"));
        assert_eq!(server.requests().pop().unwrap().target, last_asked);
        server.on("GET /c?after=6", Reply::empty(400));
    }
}

#[tokio::test]
async fn numbered_pages_without_a_link_to_the_first_are_followed_back() {
    let server = Server::start();
    for number in 1..=3 {
        let next = (number < 3).then(|| format!("/c?p={}", number + 1));
        let mut body = page(&[number], next.as_deref());
        body["view"]["previous"] = format!("/c?p={}", number - 1).into();
        server.on(&format!("GET /c?p={number}"), Reply::hydra(body));
    }
    let all = numbers(&mut walk_from(&server, "/c?p=3").await).await;
    assert_eq!(all, (vec![1, 2, 3], None));

    server.on("GET /c?p=1", Reply::empty(500));
    let (_, error) = numbers(&mut walk_from(&server, "/c?p=3").await).await;
    assert!(error.unwrap().contains("p=1 answered 500"));

    let mut search = page(&[2], None);
    search["view"]["previous"] = "/c?above=2".into();
    server.on("GET /c?below=3", Reply::hydra(search));
    let found = numbers(&mut walk_from(&server, "/c?below=3").await).await;
    assert_eq!(found, (vec![2], None));
    assert!(server.requests_to("GET /c?above=2").is_empty());
}

#[tokio::test]
async fn a_value_that_looks_like_the_next_link_is_not_taken_for_it() {
    let server = Server::start();
    let mut third = page(&[3], Some("/c?p=4"));
    third["ex:hint"] = json!({"ex:next": "/c?p=99"});
    for (number, body) in [
        (1, page(&[1], Some("/c?p=2"))),
        (2, page(&[2], Some("/c?p=3"))),
        (3, third),
        (4, page(&[4], None)),
        (99, page(&[99], None)),
    ] {
        server.on(&format!("GET /c?p={number}"), Reply::hydra(body));
    }
    let mut walk = walk_from(&server, "/c?p=1").await;
    assert_eq!(numbers(&mut walk).await, (vec![1, 2, 3, 4], None));
    for number in 2..=4 {
        assert_eq!(server.requests_to(&format!("GET /c?p={number}")).len(), 1);
    }
}
