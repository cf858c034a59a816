//! API Platform files custom operations under their class or collection, without their URLs.

use hydra_ld_client::{Error, Operation, Page};
use serde_json::{Value as Json, json};

use crate::{
    pages::*,
    support::{Reply, Server},
};

/// An API whose lamps have the `of_item` operations, and whose collection of them has `of_collection`.
pub fn platform(of_item: Json, of_collection: Json) -> Server {
    let server = Server::start();
    let link = json!({"@id": "#Entrypoint/lamp", "supportedOperation": of_collection});
    server.document_api(json!([
        {"@id": "#Lamp", "title": "Lamp", "supportedOperation": of_item},
        {"@id": "#Entrypoint", "supportedProperty": {"property": link}},
    ]));
    let lamp = json!({"@id": "/lamps/1", "@type": "/docs#Lamp"});
    let entry = json!({"@id": "/", "@type": "/docs#Entrypoint", "$ORIGIN/docs#Entrypoint/lamp": {"@id": "/lamps"}});
    server
        .resource("/", entry)
        .resource("/lamps/1", lamp.clone());
    server.resource("/lamps", json!({"@id": "/lamps", "member": [lamp]}));
    server.resource("/desk", json!({"@id": "/desk", "ex:light": lamp}));
    server
}

fn can_be_sent(operations: &[Operation]) -> Vec<bool> {
    operations
        .iter()
        .map(|operation| operation.retraction().is_none())
        .collect()
}

fn delete(title: &str, description: Option<&str>) -> Json {
    json!({"method": "DELETE", "title": title, "description": description})
}

fn write(method: &str, title: &str, expects: &str, returns: &str) -> Json {
    json!({"method": method, "title": title, "expects": expects, "returns": returns})
}

async fn lamp(of_item: Json) -> Page {
    open(&platform(of_item, json!([])), "/lamps/1").await
}

#[tokio::test]
async fn the_ordinary_operation_is_found_wherever_it_is_listed() {
    let sentence = "Deletes the Lamp resource.";
    let patch = |expects, returns| write("PATCH", "patchLamp", expects, returns);
    for (ordinary, custom) in [
        (delete(sentence, None), delete("Take the bulb out", None)),
        (
            delete(sentence, None),
            delete("Deletes the Bulb resource.", None),
        ),
        (
            delete("deleteLamp", Some(sentence)),
            delete("Take the bulb out", Some(sentence)),
        ),
        (
            delete("deleteLamp", Some(sentence)),
            delete("deleteBulb", Some(sentence)),
        ),
        (
            delete("deleteLamp", Some(sentence)),
            delete("deleteLamp", Some("Takes the bulb out.")),
        ),
        (
            delete("deleteLamp", Some("Scraps it.")),
            delete("Take the bulb out", Some(sentence)),
        ),
        (patch("#Lamp", "#Lamp"), patch("owl:Nothing", "#Lamp")),
        (patch("#Lamp", "#Lamp"), patch("#Dimmer", "#Dimmer")),
        (patch("#Lamp", "#Lamp"), patch("#Lamp", "owl:Nothing")),
    ] {
        assert_eq!(
            can_be_sent(lamp(json!([ordinary, custom])).await.operations()),
            [true, false],
            "{custom}"
        );
        assert_eq!(
            can_be_sent(lamp(json!([custom, ordinary])).await.operations()),
            [false, true],
            "{custom}"
        );
    }
}

#[tokio::test]
async fn in_doubt_all_are_held_back() {
    for operations in [
        json!([delete("Scrap", None), delete("Take the bulb out", None)]),
        json!([
            delete("deleteLamp", Some("Scraps it.")),
            delete("deleteLamp", Some("Takes the bulb out."))
        ]),
        json!([delete("Take the bulb out", None)]),
        json!([write("PATCH", "patchLamp", "owl:Nothing", "#Lamp")]),
        json!([write("POST", "Creates a Lamp resource.", "#Lamp", "#Lamp")]),
    ] {
        let count = operations.as_array().unwrap().len();
        assert_eq!(
            can_be_sent(lamp(operations).await.operations()),
            vec![false; count]
        );
    }
}

#[tokio::test]
async fn repeats_a_retitled_update_and_an_operation_with_a_target_are_not_held_back() {
    let page = lamp(json!([
        delete("deleteLamp", None),
        delete("deleteLamp", None),
        write("PATCH", "Rewire", "#Lamp", "#Lamp"),
        {"method": "DELETE", "title": "Empty the shelf", "schema:target": {"@id": "/shelf"}},
    ]))
    .await;
    assert_eq!(
        operations(&page),
        ["DELETE /lamps/1", "PATCH /lamps/1", "DELETE /shelf"]
    );
}

#[tokio::test]
async fn allow_places_the_only_operation_with_a_method() {
    let server = platform(json!([delete("Scrap", None)]), json!([]));
    let lamp = Reply::hydra(json!({"@id": "/lamps/1", "@type": "/docs#Lamp"})).documented();
    server.on("GET /lamps/1", lamp.header("allow", "GET, DELETE"));
    assert_eq!(
        operations(&open(&server, "/lamps/1").await),
        ["DELETE /lamps/1"]
    );
}

#[tokio::test]
async fn members_linked_resources_collections_and_the_entry_point_are_guarded_too() {
    let post = |expects| write("POST", "postLamp", expects, "#Lamp");
    let deletes = json!([
        delete("Take the bulb out", None),
        delete("deleteLamp", None)
    ]);
    let server = platform(deletes, json!([post("owl:Nothing"), post("#Lamp")]));
    for target in ["/", "/lamps", "/desk"] {
        assert_eq!(
            can_be_sent(open(&server, target).await.operations()),
            [false, true],
            "{target}"
        );
    }
    let page = open(&server, "/lamps").await;
    let member = page.collection().unwrap().members().get(0).unwrap();
    assert_eq!(can_be_sent(&page.member_operations(&member)), [false, true]);
}

#[tokio::test]
async fn it_cannot_be_forced_and_does_not_block_its_look_alike() {
    let server = platform(
        json!([
            delete("deleteLamp", Some("Takes the bulb out.")),
            delete("deleteLamp", None)
        ]),
        json!([]),
    );
    server.on("DELETE /lamps/1", Reply::empty(204));
    let (client, page) = (client(&server), open(&server, "/desk").await);
    let [custom, ordinary] = page.operations() else {
        panic!("{:?}", operations(&page))
    };
    assert!(!custom.retraction().unwrap().can_be_overridden());
    let forced = client
        .form(&page, custom)
        .await
        .unwrap()
        .request()
        .unwrap()
        .despite_retraction();
    assert!(matches!(
        client.send(&forced).await,
        Err(Error::HeldBack { .. })
    ));
    assert!(server.requests_to("DELETE /lamps/1").is_empty());
    client
        .send(
            &client
                .form(&page, ordinary)
                .await
                .unwrap()
                .request()
                .unwrap(),
        )
        .await
        .unwrap();
    assert_eq!(server.requests_to("DELETE /lamps/1").len(), 1);
}

#[tokio::test]
async fn other_servers_mean_what_they_say() {
    let classes = json!([{"@id": "ex:Lamp", "supportedOperation": [delete("Scrap", None), delete("Recycle", None)]}]);
    let page = read_documented(classes, json!({"@id": "/a", "@type": "ex:Lamp"})).await;
    assert_eq!(can_be_sent(page.operations()), [true, true]);
}
