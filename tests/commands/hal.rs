//! Reading HAL: links, CURIEs, templates, embedded resources and pages.

use serde_json::{Value, json};

use crate::{
    support::{Reply, Server},
    user::{User, values},
};

pub fn hal(body: Value) -> Reply {
    Reply::bytes("application/hal+json", body.to_string())
}

pub fn link(href: &str) -> Value {
    json!({"href": href})
}

/// The name and the path of each link.
pub fn links(server: &Server, page: &Value) -> Vec<String> {
    let line = |link: &Value| {
        let href = link["href"].as_str().unwrap();
        let path = href.trim_start_matches(server.origin());
        format!("{} {path}", link["name"].as_str().unwrap())
    };
    page["links"].as_array().unwrap().iter().map(line).collect()
}

fn order(number: u32) -> Value {
    json!({"_links": {"self": link(&format!("/orders/{number}"))}, "name": format!("Order {number}")})
}

fn shown(body: Value) -> (Server, Value) {
    let server = Server::start();
    server.on("GET /orders", hal(body));
    let page = User::new().json(&["show", &server.url("/orders")]);
    (server, page)
}

#[test]
fn links_and_embedded_resources_are_listed_once_under_their_relations() {
    let (server, page) = shown(json!({
        "_links": {
            "self": link("/orders/7"),
            "curies": [{"name": "x", "href": "/rels/{rel}", "templated": true}],
            "x:buyer": link("/people/1"),
            "x:mirror": [link("a"), {"href": "b", "deprecation": "/why"}],
            "broken": {"title": "No href"},
            "next": link("/orders/8"),
        },
        "_embedded": {"x:buyer": {"_links": {"self": link("/people/1")}, "name": "Ines"}},
        "note": "Ring twice",
    }));
    assert_eq!(page["id"], server.url("/orders/7"));
    assert_eq!(
        links(&server, &page),
        [
            "x:buyer /people/1",
            "x:mirror /a",
            "x:mirror /b",
            "next /orders/8"
        ]
    );
    assert_eq!(page["links"][0]["iri"], server.url("/rels/buyer"));
    let buyer = &values(&page, "x:buyer")[0];
    assert_eq!(values(buyer, "name")[0]["value"], "Ines");
    assert_eq!(page["collection"], Value::Null);
    let notices = page["notices"].to_string();
    assert!(
        notices.contains("broken (it has no href)") && notices.contains("deprecated: x:mirror")
    );
}

#[test]
fn keys_are_not_marked_as_unmapped() {
    let server = Server::start();
    server.on("GET /o", hal(order(1)));
    let run = User::new().run(&["show", &server.url("/o")]).exits(0);
    assert!(
        run.out.contains("Order 1") && !run.out.contains("name?") && !run.out.contains("_links")
    );
    assert_eq!(run.err, "");
}

#[test]
fn a_templated_link_is_searched_with_and_followed_if_it_needs_no_value() {
    let (server, page) = shown(json!({"_links": {
        "one": {"href": "/orders/{id}", "templated": true},
        "people": {"href": "/people{?page,size}", "templated": true},
    }}));
    assert_eq!(links(&server, &page), ["people /people"]);
    assert_eq!(page["templates"][0]["variables"][0]["required"], true);
    server.on("GET /orders/a%2Fb", hal(order(1)));
    let found = User::new().json(&["search", &server.url("/orders"), "id=a/b"]);
    assert_eq!(found["title"], "Order 1");
}

#[test]
fn members_are_the_items_or_the_one_list_of_a_page() {
    let members = |body: Value| {
        let (server, page) = shown(body);
        let collection = &page["collection"];
        let members = collection["members"].to_string();
        format!(
            "{} of {}",
            members.replace(server.origin(), ""),
            collection["total"]
        )
    };
    let items = json!({
        "_links": {"item": [link("/orders/1"), link("/orders/2")]},
        "_embedded": {"item": [order(1)], "other": [order(9)]},
        "totalItems": 5,
    });
    assert_eq!(members(items), r#"["/orders/1","/orders/2"] of 5"#);
    let spring = json!({"_embedded": {"orderList": [order(1)]}, "page": {"totalElements": 1}});
    assert_eq!(members(spring), r#"["/orders/1"] of 1"#);
    assert_eq!(members(json!({"page": {"totalElements": 0}})), "[] of 0");
    let cart = json!({"_embedded": {"item": order(1)}, "total": 30});
    assert_eq!(members(cart), r#"["/orders/1"] of null"#);
    for no_collection in [
        json!({"_embedded": {"lines": [order(1)]}, "name": "Basket"}),
        json!({"_links": {"next": link("/n")}, "_embedded": {"a": [order(1)], "b": [order(2)]}}),
    ] {
        assert_eq!(members(no_collection), "null of null");
    }
}

#[test]
fn every_page_is_exported_as_the_server_wrote_it() {
    let server = Server::start();
    let page =
        |number, links| hal(json!({"_links": links, "_embedded": {"orders": [order(number)]}}));
    server.on("GET /orders", page(1, json!({"next": link("?p=2")})));
    server.on("GET /orders?p=2", page(2, json!({"prev": link("/orders")})));
    let run = User::new()
        .run(&["export", &server.url("/orders")])
        .exits(0);
    let second: Value = serde_json::from_str(run.out.lines().nth(1).unwrap()).unwrap();
    let mut expected = order(2);
    expected["@id"] = server.url("/orders/2").into();
    assert_eq!(second, expected);
}

#[test]
fn it_is_recognised_as_mere_json_and_in_a_file_unless_that_is_json_ld() {
    let (server, user) = (Server::start(), User::new());
    let body = json!({"_links": {"shop": link(&server.url("/shop"))}});
    server.on("GET /a", Reply::json(body.clone()));
    user.write("a.json", format!("\u{feff}{body:#}"));
    for address in [&server.url("/a"), "a.json"] {
        assert_eq!(
            links(&server, &user.json(&["show", address])),
            ["shop /shop"]
        );
    }
    let mut linked = body;
    linked["@context"] = json!({"@vocab": "urn:x:"});
    server.on("GET /b", Reply::json(linked));
    let page = user.json(&["show", &server.url("/b")]);
    assert_eq!(page["properties"][0]["iri"], "urn:x:_links");
    server.on("GET /c", Reply::json(json!({"_links": {"count": 2}})));
    let page = user.json(&["show", &server.url("/c")]);
    assert_eq!(page["properties"][0]["name"], "_links");
}

#[test]
fn a_mistake_has_its_place_and_the_limits_hold() {
    let (server, user) = (Server::start(), User::new());
    let refusal = |body: String| {
        server.on("GET /a", Reply::bytes("application/hal+json", body));
        user.run(&["show", &server.url("/a")]).exits(1)
    };
    refusal("{\"_links\": {},\n  \"a\": ,}".into()).tells("line 2 column 8");
    let nested = r#"{"_embedded":{"a":"#.repeat(65) + "1" + &"}}".repeat(65);
    refusal(nested).tells("128 levels of nesting");
    let zeros = "0,".repeat(2_000_000);
    refusal(format!(r#"{{"_links": {{}}, "a": [{zeros}0]}}"#)).tells("2000000 JSON values");
}

#[test]
fn the_values_inside_members_do_not_count_against_the_limit() {
    let member = format!(r#"{{"a":[{}0]}}"#, "0,".repeat(2000));
    let members = vec![member; 1001].join(",");
    let (server, user) = (Server::start(), User::new());
    let body = |rest| format!(r#"{{"name": "n", "_embedded": {{"{rest}": [{members}]}}}}"#);
    server.on("GET /a", Reply::bytes("application/hal+json", body("item")));
    let run = user
        .run(&["export", &server.url("/a"), "--limit", "1"])
        .exits(0);
    assert_eq!(run.out.lines().count(), 1);
    server.on(
        "GET /b",
        Reply::bytes("application/hal+json", body("parts")),
    );
    user.run(&["show", &server.url("/b")])
        .exits(1)
        .tells("JSON values");
}

#[test]
fn a_last_page_need_not_look_like_the_first() {
    let back = json!({"prev": link("/orders")});
    for (last, count) in [
        (
            json!({"_links": back, "q": "a", "_embedded": {"orders": order(2)}}),
            2,
        ),
        (json!({"q": "a", "_embedded": {"orders": [order(2)]}}), 2),
        (json!({"_links": back, "q": "a"}), 1),
        (json!({"_links": {}, "count": 0}), 1),
    ] {
        let server = Server::start();
        let links = json!({"next": link("?cursor=x")});
        let first = json!({"_links": links, "q": "a", "_embedded": {"orders": [order(1)]}});
        server.on("GET /orders", hal(first));
        server.on("GET /orders?cursor=x", hal(last.clone()));
        let run = User::new().run(&["export", &server.url("/orders")]);
        assert_eq!(run.exits(0).out.lines().count(), count, "{last}");
    }
}

#[test]
fn the_lists_that_spring_makes_for_each_class_are_one() {
    let lists = json!({"rushList": [order(1)], "plainList": [order(2)]});
    let figures = |total| json!({"size": 20, "totalElements": total, "totalPages": 1, "number": 0});
    let (server, page) = shown(json!({"_embedded": lists, "page": figures(2)}));
    assert_eq!(
        page["collection"]["members"],
        json!([server.url("/orders/1"), server.url("/orders/2")])
    );
    let (_, page) = shown(json!({"_embedded": lists, "page": figures(1)}));
    assert_eq!(page["collection"], Value::Null);
}

#[test]
fn a_link_to_the_next_resource_makes_no_page_of_one() {
    let links = json!({"next": link("/orders/8")});
    for embedded in [json!({}), json!({"buyer": order(1)})] {
        let body = json!({"_links": links, "number": 7, "total": 30, "_embedded": embedded});
        let (_, page) = shown(body);
        assert_eq!(page["collection"], Value::Null);
        assert_eq!(values(&page, "total")[0]["value"], 30);
    }
}

#[test]
fn a_write_names_the_relations_that_it_leaves_out() {
    let (server, user) = (Server::start(), User::new());
    let url = server.url("/a");
    let body = json!({
        "n": 1,
        "lines": [{"n": 1, "_links": {"product": link("/p")}}],
        "_links": {"self": link("/a"), "up": link("/"), "buyer": link("/b"), "shop": link("/a/shop")},
        "_embedded": {"notes": [{"text": "Ring"}]},
    });
    server.on("GET /a", hal(body));
    let dry = |method, word| user.run(&["request", method, &url, word, "--dry-run"]);
    dry("PUT", "n=2").tells("embeds buyer, notes, lines.product. That is not sent");
    dry("PUT", "buyer=/c").tells("embeds notes, lines.product.");
    dry("PATCH", "lines[0].n=2").tells("embeds lines.product.");
    assert_eq!(dry("PATCH", "n=2").exits(0).err, "");
}
