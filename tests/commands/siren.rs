//! Siren: entities, and the actions on them.

use serde_json::{Value, json};

use crate::{
    hal::links,
    support::{Reply, Server},
    user::{Run, User, values},
};

fn siren(body: Value) -> Reply {
    Reply::bytes("application/vnd.siren+json", body.to_string())
}

fn own(href: &str) -> Value {
    json!([{"rel": ["self"], "href": href}])
}

fn gig(action: Value) -> Server {
    let server = Server::start();
    let properties = json!({"name": "Trio", "seats": 40, "status": "open", "made": "today"});
    let entity = json!({"properties": properties, "links": own("/gig"), "actions": [action]});
    server.on("GET /gig", siren(entity));
    server
}

fn invoke(server: &Server, words: &[&str]) -> Run {
    User::new().run(&[&["invoke", &server.url("/gig")], words].concat())
}

#[test]
fn an_entity_has_its_title_classes_links_and_sub_entities_also_as_mere_json() {
    let entity = json!({
        "class": ["gig"], "title": "Trio", "properties": {"seats": 40},
        "entities": [
            {"rel": ["venue"], "href": "/venues/1"},
            {"rel": ["band"], "properties": {"size": 3}, "links": own("/bands/1")},
        ],
        "links": [{"rel": ["self"], "href": "/gig"}, {"rel": ["up", "index"], "href": "/gigs"}],
    });
    let server = Server::start();
    for reply in [siren(entity.clone()), Reply::json(entity)] {
        server.on("GET /gig", reply);
        let page = User::new().json(&["show", &server.url("/gig")]);
        assert_eq!(
            (&page["title"], &page["types"]),
            (&json!("Trio"), &json!(["gig"]))
        );
        assert_eq!(values(&page, "seats")[0]["value"], 40);
        assert_eq!(values(&values(&page, "band")[0], "size")[0]["value"], 3);
        assert_eq!(
            links(&server, &page),
            [
                "up /gigs",
                "index /gigs",
                "venue /venues/1",
                "band /bands/1"
            ]
        );
        assert_eq!(
            (&page["collection"], &page["notices"]),
            (&Value::Null, &json!([]))
        );
    }
}

#[test]
fn the_sub_entities_of_a_page_are_members_with_their_own_actions() {
    let server = Server::start();
    let cancel = json!([{"name": "cancel", "method": "DELETE", "href": "/gigs/1"}]);
    server.on(
        "GET /gigs",
        siren(json!({
            "entities": [{"rel": ["urn:gig"], "links": own("/gigs/1"), "actions": cancel}],
            "links": [{"rel": ["next"], "href": "/gigs?p=2"}],
        })),
    );
    server.on(
        "GET /gigs?p=2",
        siren(json!({"entities": [{"rel": ["item"], "href": "/gigs/2"}]})),
    );
    server.on("DELETE /gigs/1", Reply::empty(204));
    let (user, url) = (User::new(), server.url("/gigs"));
    let page = user.json(&["show", &url, "--all-pages"]);
    assert_eq!(
        page["collection"]["members"],
        json!([server.url("/gigs/1"), server.url("/gigs/2")])
    );
    assert_eq!(page["operations"], json!([]));
    user.run(&["invoke", &url, "cancel", "--on", "/gigs/1"])
        .exits(0);
    assert_eq!(server.requests_to("DELETE /gigs/1").len(), 1);
}

#[test]
fn fields_are_sent_as_a_form_with_their_hidden_and_selected_values() {
    let server = gig(
        json!({"name": "book", "method": "POST", "href": "/bookings", "fields": [
            {"name": "csrf_token", "type": "hidden", "value": "s3 cret"},
            {"name": "row", "type": "radio", "value": [{"value": "A"}, {"value": "B", "selected": true}]},
            {"name": "extra", "type": "checkbox", "value": [{"value": 1, "title": "Tea"}, {"value": 2, "title": "Cake"}]},
            {"name": "terms", "type": "checkbox", "value": "accepted"},
            {"name": "day", "type": "date"},
        ]}),
    );
    server.on("POST /bookings", Reply::empty(204));
    invoke(&server, &["book", "row=C"])
        .exits(2)
        .tells("must be one of A, B");
    invoke(
        &server,
        &["book", "extra=Tea", "extra=Cake", "day=3 May 2031"],
    )
    .exits(0);
    let sent = server.last("POST /bookings");
    assert_eq!(
        sent.header("content-type"),
        Some("application/x-www-form-urlencoded")
    );
    assert_eq!(
        sent.text(),
        "csrf_token=s3+cret&row=B&extra=1&extra=2&day=2031-05-03"
    );
}

#[test]
fn an_action_without_a_method_is_a_search() {
    let server = gig(
        json!({"name": "find", "href": "/gigs?q=old&in=all", "fields": [
            {"name": "q"}, {"name": "kind", "type": "hidden", "value": "a&b"},
        ]}),
    );
    server.on(
        "GET /gigs?in=all&kind=a%26b&q=jazz",
        siren(json!({"title": "Found"})),
    );
    invoke(&server, &["find", "q=jazz"])
        .exits(0)
        .prints("Found");
    let found = User::new().json(&["search", &server.url("/gig"), "q=jazz"]);
    assert_eq!(found["title"], "Found");
}

#[test]
fn a_replacement_starts_from_the_properties_and_sets_what_the_action_is_for() {
    let fields = json!([{"name": "name"}, {"name": "seats", "type": "number"}, {"name": "status", "value": "closed"}]);
    let mut action = json!({"name": "close", "method": "PUT", "href": "/gig", "fields": fields});
    let server = gig(action.clone());
    server.on("PUT /gig", Reply::empty(202));
    invoke(&server, &["close", "seats=0"])
        .exits(0)
        .tells("No field has made")
        .tells("form changes status");
    assert_eq!(
        server.last("PUT /gig").text(),
        "name=Trio&seats=0&status=closed"
    );

    action["type"] = "application/json".into();
    let server = gig(action);
    server.on("PUT /gig", Reply::empty(202));
    invoke(&server, &["close"]).exits(0);
    assert_eq!(
        server.last("PUT /gig").json(),
        json!({"name": "Trio", "seats": 40, "status": "closed", "made": "today"})
    );
}

#[test]
fn a_replacement_elsewhere_takes_nothing_of_the_entity() {
    let server = gig(json!({
        "name": "rate", "method": "PUT", "href": "/gig/rating", "type": "application/ld+json",
        "fields": [{"name": "stars", "type": "number"}, {"name": "name"}],
    }));
    server.on("PUT /gig/rating", Reply::empty(202));
    invoke(&server, &["PUT", "stars=4"]).exits(2);
    invoke(&server, &["rate", "stars=4"]).exits(0);
    assert_eq!(server.last("PUT /gig/rating").json(), json!({"stars": 4}));
}

#[test]
fn a_file_is_uploaded_with_the_hidden_values() {
    let server = gig(json!({
        "name": "poster", "method": "POST", "href": "/posters", "type": "multipart/form-data",
        "fields": [{"name": "gig", "type": "hidden", "value": 7}, {"name": "scan", "type": "file", "value": "/etc/hostname"}],
    }));
    server.on("POST /posters", Reply::empty(204));
    let (user, url) = (User::new(), server.url("/gig"));
    user.run(&["invoke", &url, "poster"]).exits(0);
    assert!(!server.last("POST /posters").text().contains("scan"));
    user.write("p.txt", "ink");
    user.run(&["invoke", &url, "poster", "scan@p.txt"]).exits(0);
    let body = server.last("POST /posters").text();
    assert!(body.contains("name=\"gig\"\r\n\r\n7\r\n") && body.contains("\r\n\r\nink\r\n"));
}

#[test]
fn a_sub_entity_is_read_once_however_many_relations_lead_to_it() {
    let mut entity =
        json!({"rel": ["a"], "actions": [{"name": "x", "method": "POST", "href": "/x"}]});
    for _ in 0..20 {
        entity = json!({"rel": ["a", "b", "c", "d"], "entities": [entity]});
    }
    let server = Server::start();
    server.on("GET /gig", siren(entity));
    let page = User::new().json(&["show", &server.url("/gig")]);
    assert_eq!(page["operations"].as_array().unwrap().len(), 1);
}

#[test]
fn an_action_whose_method_is_garbled_is_not_sent_as_a_get() {
    let (server, user) = (Server::start(), User::new());
    let action = json!({"name": "enter", "method": "POST.", "href": server.url("/in")});
    let entity = json!({"properties": {"a": 1}, "actions": [action], "generator": "x"});
    user.write("gig.json", entity.to_string());
    let page = user.json(&["show", "gig.json"]);
    assert_eq!(page["operations"], json!([]));
    assert!(
        page["notices"]
            .to_string()
            .contains("enter (its method is not understood)")
    );
    assert_eq!(values(&page, "generator")[0]["value"], "x");
}

#[test]
fn a_sub_entity_is_no_member_for_a_link_to_the_next_entity() {
    let server = Server::start();
    server.on(
        "GET /gig",
        siren(json!({
            "properties": {"seats": 40},
            "entities": [{"rel": ["venue"], "href": "/venues/1"}],
            "links": [{"rel": ["next"], "href": "/encore"}],
        })),
    );
    let page = User::new().json(&["show", &server.url("/gig")]);
    assert_eq!(page["collection"], Value::Null);
    assert_eq!(links(&server, &page), ["next /encore", "venue /venues/1"]);
}

#[test]
fn a_hidden_value_fills_its_place_in_the_url() {
    let action = |seat| {
        let fields = json!([{"name": "seat", "type": "hidden", "value": seat}]);
        json!({"name": "free", "method": "DELETE", "href": "/gig/seats/{seat}", "fields": fields})
    };
    let server = gig(action("a/1"));
    server.on("DELETE /gig/seats/a%2F1", Reply::empty(204));
    invoke(&server, &["free"]).exits(0);
    assert_eq!(server.requests_to("DELETE /gig/seats/a%2F1").len(), 1);
    invoke(&gig(action("..")), &["free"]).exits(2);
}
