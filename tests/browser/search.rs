//! The search box for the whole API.

use serde_json::{Value, json};

use crate::{
    driver::{Browser, demo, open},
    support::{Gate, Reply, Server},
};

fn thermal() -> Value {
    json!({"@id": "/subsystems/2", "@type": "ex:Subsystem", "title": "Thermal control", "ex:power": 80,
        "ex:cost": 1250, "ex:lead": {"@id": "/people/1"}})
}

fn power() -> Value {
    json!({"@id": "/subsystems/1", "@type": "ex:Subsystem", "title": "Power", "ex:power": 5, "ex:cost": 900,
        "ex:notes": "Depends on the thermal design"})
}

fn collection(id: &str, members: Value) -> Value {
    json!({"@id": id, "@type": "Collection", "member": members})
}

fn searchable(id: &str, members: Value, variables: &[(&str, &str)]) -> Value {
    let names: Vec<&str> = variables.iter().map(|(name, _)| *name).collect();
    let mapping = |(name, property): &(&str, &str)| json!({"variable": name, "property": property});
    let mut body = collection(id, members);
    body["search"] = json!({"@type": "IriTemplate", "template": format!("{id}{{?{}}}", names.join(",")),
        "mapping": variables.iter().map(mapping).collect::<Vec<_>>()});
    body
}

fn api(links: &[&str]) -> Server {
    let server = Server::start();
    server.document_api(json!([]));
    let mut entry = json!({"@id": "/", "title": "Spacecraft"});
    for link in links {
        entry[format!("ex:{link}")] = json!({"@id": format!("/{link}")});
    }
    server.resource("/", entry);
    server
}

/// Subsystems have a free text search, of which the first page lacks the thermal one. Parts have none.
fn spacecraft() -> Server {
    let server = api(&["subsystems", "parts"]);
    let avionics = json!({"@id": "/subsystems/3", "@type": "ex:Subsystem", "title": "Avionics", "ex:lead": {"@id": "/people/2"}});
    let subsystems =
        |members| searchable("/subsystems", members, &[("words", "hydra:freetextQuery")]);
    server
        .resource("/subsystems", subsystems(json!([power(), avionics])))
        .resource("/subsystems?*", subsystems(json!([])))
        .resource(
            "/subsystems?words=thermal",
            subsystems(json!([power(), thermal()])),
        )
        .resource("/subsystems?words=power", subsystems(json!([power()])))
        .resource("/subsystems/1", power())
        .resource("/subsystems/2", thermal())
        .resource(
            "/people/1",
            json!({"@id": "/people/1", "title": "Zoë Park"}),
        );
    let parts = json!([
        {"@id": "/parts/1", "title": "Thermal blanket", "ex:cost": 30},
        {"@id": "/parts/2", "title": "Subsystem tester"},
    ]);
    server.resource("/parts", collection("/parts", parts));
    server
}

async fn search(server: &Server, words: &str) -> Browser {
    let mut browser = open(&server.url("/")).await;
    server.forget_requests();
    browser
        .press("S")
        .await
        .paste(words)
        .await
        .press("enter")
        .await;
    browser
}

fn queries(server: &Server) -> Vec<String> {
    let targets = server.requests().into_iter().map(|request| request.target);
    targets.filter(|target| target.contains('?')).collect()
}

#[tokio::test]
async fn a_class_narrows_a_property_picks_and_enter_lands_on_the_value() {
    let server = spacecraft();
    let mut browser = search(&server, "cost of the thermal subsystem").await;
    browser
        .selects("Thermal control  cost 1250")
        .sees("Power cost 900 notes Depends on the thermal design")
        .sees("“subsystem” means subsystems · “cost” picks cost · looking for “thermal”")
        .sees("GET /subsystems?words=thermal 2 found")
        .lacks("blanket");
    assert_eq!(queries(&server), ["/subsystems?words=thermal"]);
    assert!(server.requests_to("GET /parts").is_empty());

    browser.press("enter").await.lacks("Asked").selects("1250");
    server.forget_requests();
    browser
        .press("S")
        .await
        .sees("› cost of the thermal subsystem");
    browser.press("down").await.selects("Power");
    assert!(queries(&server).is_empty());

    // Typing replaces the words that were kept.
    browser
        .write("cost of the power subsystem")
        .await
        .press("enter")
        .await;
    browser.selects("Power  cost 900").sees("1 result");
    browser.press("esc").await.lacks("Asked");
}

#[tokio::test]
async fn words_that_name_no_collection_go_to_all_and_a_picked_link_gets_its_title() {
    let server = spacecraft();
    search(&server, "thermal")
        .await
        .sees("parts Thermal blanket")
        .sees("subsystems Thermal control")
        .sees("GET /parts no search; 1 of 2 fit");
    search(&server, "Who is the lead of thermal?")
        .await
        .selects("Thermal control  lead Zoë Park");
}

#[tokio::test]
async fn a_reading_that_finds_nothing_gives_way_to_a_wider_one() {
    let server = spacecraft();
    search(&server, "subsystem tester")
        .await
        .selects("Subsystem tester")
        .sees("Nothing there, so in the other collections");

    let cutter = json!([{"@id": "/subsystems/9", "title": "Cost cutter"}]);
    server.resource(
        "/subsystems?words=cost%20cutter",
        collection("/subsystems", cutter),
    );
    search(&server, "cost cutter")
        .await
        .selects("Cost cutter")
        .sees("word for word: looking for “cost cutter”");
}

#[tokio::test]
async fn filters_are_asked_one_by_one_and_an_ignored_one_finds_nothing() {
    let server = api(&["books"]);
    let variables =
        ["title", "isbn", "author", "pages", "order[title]"].map(|name| (name, "ex:any"));
    let context = json!({"isbn": "ex:isbn", "author": "ex:author", "pages": "ex:pages"});
    let books = |members| {
        let mut body = searchable("/books", members, &variables);
        body["@context"] = context.clone();
        body
    };
    let emma = json!({"@id": "/books/1", "title": "Emma", "isbn": "978", "pages": 9, "author": {"@id": "/a"}});
    server
        .resource("/books", books(json!([emma])))
        .resource("/books?*", books(json!([emma])))
        .resource(
            "/books?title=dune",
            books(json!([{"@id": "/books/7", "title": "Dune"}])),
        );
    search(&server, "dune")
        .await
        .selects("Dune")
        .sees("/books?isbn=dune not narrowed; 0 of 1 fit")
        .lacks("Emma");
    assert_eq!(queries(&server), ["/books?title=dune", "/books?isbn=dune"]);
}

#[tokio::test]
async fn a_collection_without_a_search_is_looked_through_only_so_far() {
    let server = api(&["logs"]);
    for page in 1..=9 {
        let entry = json!([{"@id": format!("/logs/{page}"), "title": format!("Burn {page}")}]);
        let mut body = collection("/logs", entry);
        body["totalItems"] = json!(9);
        body["view"] = json!({"@id": format!("/logs?page={page}"), "next": format!("/logs?page={}", page + 1)});
        let target = format!("/logs?page={page}");
        server.resource(target.trim_end_matches("?page=1"), body);
    }
    search(&server, "burn")
        .await
        .sees("Burn 5")
        .sees("logs: it has no search, and only 5 of 9 were looked through.");
    assert_eq!(queries(&server).len(), 4);
}

#[tokio::test]
async fn members_that_are_only_iris_are_opened_also_two_links_from_the_entry_point() {
    let server = api(&["bus"]);
    let members = json!([{"@id": "/subsystems/1"}, {"@id": "/subsystems/2"}]);
    server
        .resource(
            "/bus",
            json!({"@id": "/bus", "ex:subsystems": {"@id": "/subsystems"}}),
        )
        .resource("/subsystems", collection("/subsystems", members))
        .resource("/subsystems/1", power())
        .resource("/subsystems/2", thermal());
    search(&server, "cost of the control subsystem")
        .await
        .selects("Thermal control  cost 1250")
        .sees("1 result");
}

#[tokio::test]
async fn a_failure_is_listed_and_another_origin_is_not_asked() {
    let (server, other) = (api(&[]), Server::start());
    let entry = json!({"@id": "/", "ex:crew": {"@id": "/crew"}, "ex:moved": {"@id": "/moved"},
        "ex:abroad": {"@id": other.url("/list")}});
    server
        .resource("/", entry)
        .on(
            "GET /crew",
            Reply::problem(403, json!({"detail": "Crew only."})),
        )
        .on("GET /moved", Reply::redirect(302, &other.url("/moved")));
    search(&server, "ada")
        .await
        .sees("Nothing was found, but not all was searched.")
        .sees("2 failed")
        .sees("GET /crew 403 Forbidden: Crew only.")
        .sees("is another origin");
    assert!(other.requests().is_empty());
}

#[tokio::test]
async fn results_come_while_a_collection_is_slow_and_esc_stops_the_rest() {
    let (server, gate) = (spacecraft(), Gate::default());
    let mut browser = open(&server.url("/")).await;
    let slow = Reply::hydra(collection("/subsystems", json!([thermal()])));
    server.on("GET /subsystems?words=thermal", slow.held_by(&gate));
    browser.press("S").await.paste("thermal").await;
    browser.hit("enter").await.until("Thermal blanket").await;
    browser.until("?words=thermal").await.sees("so far");
    browser.hit("esc").await;
    gate.open();
    browser
        .settle()
        .await
        .sees("GET /subsystems?words=thermal stopped")
        .sees("1 result, stopped")
        .lacks("Thermal control");
    browser.press("ctrl-r").await.sees("Thermal control");
}

#[tokio::test]
async fn a_request_opens_as_a_page_and_the_mouse_chooses_too() {
    let server = spacecraft();
    let mut browser = search(&server, "thermal subsystem").await;
    browser.press("tab down").await.selects("?words=thermal");
    browser
        .press("enter")
        .await
        .lacks("Asked")
        .sees("Thermal control");
    browser
        .press("S")
        .await
        .click("Power")
        .await
        .selects("Power");
    browser
        .click("Power")
        .await
        .lacks("Asked")
        .selects("thermal design");
    browser.press("S").await;
    for (width, height) in [(1, 1), (12, 5), (40, 10), (200, 60)] {
        browser.resize(width, height).await.press("tab pgdn").await;
    }
    browser.sees("Thermal control");
}

#[tokio::test]
async fn the_demo_is_searched_from_any_page_also_by_a_value_from_a_list() {
    let mut browser = demo("authors/1").await;
    browser
        .press("S")
        .await
        .paste("genre of the tidal kite")
        .await;
    browser
        .press("enter")
        .await
        .selects("The Tidal Kite  genre fantasy");
    browser.press("ctrl-u").await.paste("Fantasy books").await;
    browser
        .press("enter")
        .await
        .sees("GET /books?genre=fantasy");
}

#[tokio::test]
async fn members_are_found_by_what_they_link_to_with_a_filter_or_without() {
    let server = spacecraft();
    let part = |number: u8, title: &str, owner: u8| {
        json!({"@id": format!("/parts/{number}"), "title": title, "ex:mass": number,
            "owner": {"@id": format!("/subsystems/{owner}")}})
    };
    let (cell, radiator) = (part(1, "Cell", 1), part(7, "Radiator", 2));
    let context = json!({"owner": "ex:owner"});
    let mut all = collection("/parts", json!([cell, radiator, part(8, "Heater", 2)]));
    all["@context"] = context.clone();
    server.resource("/parts", all);
    search(&server, "mass of radiator parts in the thermal subsystem")
        .await
        .selects("Radiator  mass 7  owner Thermal control")
        .sees("By their links: “parts” means parts")
        .sees("1 result");

    let filtered = |members| {
        let mut body = searchable("/parts", members, &[("owner", "ex:owner")]);
        body["@context"] = context.clone();
        body
    };
    server.resource("/parts", filtered(json!([cell])));
    server.resource(
        "/parts?owner=%2Fsubsystems%2F2",
        filtered(json!([radiator])),
    );
    search(&server, "parts of the thermal subsystem")
        .await
        .selects("Radiator")
        .sees("GET /parts?owner=/subsystems/2 1 found")
        .sees("1 result");
}

#[tokio::test]
async fn a_choice_is_known_with_the_filler_that_it_begins_with() {
    let mut browser = demo("").await;
    browser.press("S").await.paste("books on loan").await;
    browser
        .press("enter")
        .await
        .sees("GET /books?availability=");
}
