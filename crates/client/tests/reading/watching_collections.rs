//! Watching a collection: its topics, and telling new and deleted members from those that only moved.

use hydra_ld_client::Watch;
use serde_json::{Value as Json, json};

use crate::{
    pages::{client, url},
    support::{EX, Events, Reply, Server},
    watching::{changes, subscribed, subscriptions, topics},
};

fn member(number: u32, stock: u32) -> Json {
    json!({"@id": format!("/parts/{number}"), "stock": stock})
}

fn reply(mut body: Json) -> Reply {
    body["@context"] = json!({"@vocab": EX});
    Reply::hydra(body).with_hub("/hub")
}

struct Shop {
    server: Server,
    events: Events,
}

impl Shop {
    fn with(parts: &[(u32, u32)]) -> Shop {
        let (server, events) = (Server::start(), Events::default());
        server.on("GET /hub?*", Reply::events(&events));
        let shop = Shop { server, events };
        shop.stock(parts);
        shop
    }

    /// Serves these parts, two to a page. The first page also answers any search.
    fn stock(&self, parts: &[(u32, u32)]) {
        for number in 1..=9 {
            let part = parts.iter().find(|(other, _)| *other == number);
            let answer = part.map_or(Reply::empty(404), |(_, n)| reply(member(number, *n)));
            self.server.on(&format!("GET /parts/{number}"), answer);
        }
        for page in 1..=4 {
            let members = parts.iter().skip(2 * (page - 1)).take(2);
            let members: Vec<Json> = members.map(|(number, n)| member(*number, *n)).collect();
            let mut body = json!({
                "@id": "/parts", "@type": "Collection", "totalItems": parts.len(), "member": members,
                "view": {"@id": format!("/parts?page={page}")},
            });
            if parts.len() > 2 * page {
                body["view"]["next"] = format!("/parts?page={}", page + 1).into();
            }
            let route = match page {
                1 => "GET /parts?*".to_owned(),
                _ => format!("GET /parts?page={page}"),
            };
            self.server.on(&route, reply(body));
        }
    }

    async fn watch(&self, target: &str, pages: usize) -> Watch {
        let client = client(&self.server);
        let page = client.open(url(&self.server, target)).await.unwrap();
        let mut watch = client.watch(&page).with_next_pages(&[], pages);
        subscribed(&mut watch).await;
        watch
    }

    fn announce(&self, number: u32) {
        let update = json!({"@id": format!("/parts/{number}")});
        self.events.publish("id", update);
    }
}

#[tokio::test]
async fn topics_cover_the_members_and_those_to_come() {
    let shop = Shop::with(&[(1, 0)]);
    let _watch = shop.watch("/parts", 1).await;
    let last_topics = || topics(&shop.server, &subscriptions(&shop.server).pop().unwrap());
    assert_eq!(last_topics(), ["topic=/parts", "topic=/parts/{id}"]);

    shop.stock(&[]);
    let mut watch = shop.watch("/parts", 1).await;
    assert_eq!(last_topics(), ["topic=/parts", "topic=/{+rest}"]);
    shop.stock(&[(1, 5)]);
    shop.announce(1);
    assert_eq!(changes(&mut watch).await, ["Created 1 stock: null > 5"]);
}

#[tokio::test]
async fn members_come_change_and_go_on_any_page() {
    let shop = Shop::with(&[(1, 0), (2, 0), (3, 0), (4, 0)]);
    let mut watch = shop.watch("/parts", 9).await;

    shop.server.forget_requests();
    shop.stock(&[(1, 0), (2, 0), (3, 7), (4, 0)]);
    shop.announce(3);
    assert_eq!(changes(&mut watch).await, ["Changed 3 stock: 0 > 7"]);
    let routes: Vec<String> = shop.server.requests().iter().map(|r| r.route()).collect();
    assert_eq!(routes, ["GET /parts?page=2"]);

    shop.stock(&[(1, 0), (2, 0), (3, 7), (4, 0), (5, 1)]);
    shop.announce(5);
    assert_eq!(changes(&mut watch).await, ["Created 5 stock: null > 1"]);

    shop.stock(&[(2, 0), (3, 7), (4, 0), (5, 1)]);
    shop.announce(1);
    assert_eq!(changes(&mut watch).await, ["Deleted 1 stock: 0 > null"]);
}

#[tokio::test]
async fn a_member_that_only_moves_across_the_edge_is_neither_created_nor_deleted() {
    let shop = Shop::with(&[(2, 0), (3, 0), (4, 0)]);
    let mut watch = shop.watch("/parts", 1).await;

    shop.stock(&[(1, 0), (2, 0), (3, 0), (4, 0)]);
    shop.announce(1);
    assert_eq!(
        changes(&mut watch).await,
        [
            "Created 1 stock: null > 0",
            "Changed parts totalItems: 3 > 4"
        ]
    );

    shop.stock(&[(1, 0), (3, 0), (4, 0)]);
    shop.announce(2);
    assert_eq!(
        changes(&mut watch).await,
        [
            "Changed parts totalItems: 4 > 3",
            "Deleted 2 stock: 0 > null"
        ]
    );
}

#[tokio::test]
async fn a_member_that_no_longer_matches_a_search_has_changed() {
    let shop = Shop::with(&[(1, 0), (2, 0)]);
    let mut watch = shop.watch("/parts?stock=0", 1).await;
    shop.stock(&[(1, 0)]);
    shop.server.on("GET /parts/2", reply(member(2, 3)));
    shop.announce(2);
    assert_eq!(changes(&mut watch).await, ["Changed 2 stock: 0 > 3"]);
}

#[tokio::test]
async fn a_member_that_slips_between_two_reads_is_not_taken_for_deleted() {
    let shop = Shop::with(&[(1, 0), (2, 0), (3, 0), (4, 0)]);
    let mut watch = shop.watch("/parts", 9).await;
    let first_page = |members: [u32; 2]| {
        reply(json!({
            "@id": "/parts", "@type": "Collection", "member": members.map(|n| member(n, 0)),
            "view": {"@id": "/parts?page=1", "next": "/parts?page=2"},
        }))
    };
    // Part 1 is deleted after the first page has been read, and before the second is.
    shop.stock(&[(2, 0), (3, 0), (4, 0)]);
    let first_pages = [first_page([1, 2]), first_page([2, 3])];
    shop.server.on_each("GET /parts?*", first_pages);
    shop.announce(9);
    assert_eq!(changes(&mut watch).await, ["Deleted 1 stock: 0 > null"]);
}
