//! Pages that change while they are on screen.

use hydra_ld_client::{Client, Settings, Url};
use hydra_tui_demo::Demo;
use ratatui::style::Modifier;
use serde_json::{Value, json};

use crate::{
    controls::field,
    driver::{Browser, User, open},
    support::{EX, Events, Reply, Server},
};

struct Api {
    server: Server,
    hub: Events,
}

fn reply(mut body: Value) -> Reply {
    body["@context"] = json!({"@vocab": EX});
    Reply::hydra(body)
}

fn note(mut values: Value) -> Reply {
    let fields = ["heading", "body"].map(|name| field(name, "xsd:string"));
    values["@id"] = "/n".into();
    values["operation"] =
        json!({"method": "PUT", "expects": {"@id": "ex:Note", "supportedProperty": fields}});
    reply(values)
}

impl Api {
    fn start() -> Api {
        let (server, hub) = (Server::start(), Events::default());
        server.on("GET /hub?*", Reply::events(&hub));
        server.on("PUT /n", Reply::empty(204));
        Api { server, hub }
    }

    fn set_note(&self, values: Value) {
        self.server.on("GET /n", note(values).with_hub("/hub"));
        self.hub.publish("1", json!({"@id": "/n"}));
    }

    /// Serves parts by their letter and stock, three to a page.
    fn set_parts(&self, parts: &[(char, u32)]) {
        for (number, chunk) in (1..).zip(parts.chunks(3)) {
            let member = |(letter, stock): &(char, u32)| {
                let (id, name) = (format!("/parts/{letter}"), format!("Part {letter}"));
                json!({"@id": id, "name": name, "stock": stock})
            };
            let target = |number| match number {
                1 => "/parts".to_owned(),
                _ => format!("/parts?page={number}"),
            };
            let mut view = json!({"@id": target(number), "@type": "PartialCollectionView"});
            if parts.len() > 3 * number {
                view["next"] = target(number + 1).into();
            }
            let members: Vec<Value> = chunk.iter().map(member).collect();
            let page =
                json!({"@id": "/parts", "@type": "Collection", "member": members, "view": view});
            let route = format!("GET {}", target(number));
            self.server.on(&route, reply(page).with_hub("/hub"));
        }
        self.hub.publish("1", json!({}));
    }

    async fn open_live(&self, target: &str) -> Browser {
        let mut browser = open(&self.server.url(target)).await;
        browser.awaits("● live").await;
        browser
    }
}

fn is_bold(browser: &Browser, text: &str) -> bool {
    browser.cell(text).modifier.contains(Modifier::BOLD)
}

#[tokio::test]
async fn changed_values_are_marked_and_the_cursor_stays_on_its_key() {
    let api = Api::start();
    api.set_note(json!({"heading": "Old", "size": {"width": 1, "height": 2}}));
    let mut browser = api.open_live("/n").await;
    browser.press("down down down").await.selects("height");

    api.set_note(json!({"tag": "x", "heading": "New", "size": {"width": 5, "height": 2}}));
    browser.awaits("• heading New was Old").await;
    browser.sees("• width 5 was 1").sees("│ height 2");
    browser.selects("height");
    assert!(is_bold(&browser, "New"));

    browser.press("r down down").await;
    let line = browser.selection();
    api.set_note(json!({"tag": "x", "heading": "Newer", "size": {"width": 5}}));
    browser.awaits("Newer").await.selects(line.trim());

    api.server.on("GET /n", Reply::empty(410));
    api.hub.publish("2", json!({"@id": "/n"}));
    browser.press("r").await.awaits("410 Gone").await;
}

#[tokio::test]
async fn rows_come_and_go_across_pages_and_no_other_slips_under_the_cursor() {
    let api = Api::start();
    api.set_parts(&[('b', 10), ('c', 20), ('d', 30), ('e', 40)]);
    let mut browser = api.open_live("/parts").await;
    browser.press("down down down up").await.selects("Part d");
    browser.awaits("● live").await;

    api.set_parts(&[('a', 15), ('b', 77), ('c', 20), ('d', 30), ('e', 40)]);
    browser.awaits("+ Part a").await.sees("• Part b 77");
    browser.sees("live +1").sees("│ Part e").selects("Part d");
    assert!(is_bold(&browser, "77") && !is_bold(&browser, "20"));

    api.set_parts(&[('a', 15), ('b', 77), ('c', 20)]);
    browser.awaits("your row is gone").await;
    browser.lacks("Part d").lacks("Part e").sees("−2");
    assert_eq!(browser.selection(), "");
}

#[tokio::test]
async fn a_sorted_table_stays_sorted() {
    let api = Api::start();
    api.set_parts(&[('a', 30), ('b', 10), ('c', 20)]);
    let mut browser = api.open_live("/parts").await;
    browser.press("right o").await.selects("Part b");
    api.set_parts(&[('a', 30), ('b', 99), ('c', 20)]);
    browser.awaits("99").await.selects("Part b");
    assert!(browser.find("Part a").1 < browser.find("Part b").1);
}

#[tokio::test]
async fn an_open_form_is_warned_keeps_its_text_and_asks_before_it_overwrites() {
    let api = Api::start();
    api.set_note(json!({"heading": "Old", "body": "First"}));
    let mut browser = api.open_live("/n").await;
    browser.press("1").await.write(" and mine").await;

    api.set_note(json!({"heading": "Old", "body": "Theirs"}));
    browser.awaits("Changed on the server: body.").await;
    browser.sees("Old and mine").sees("First").lacks("Theirs");
    browser.press("ctrl-s").await.sees("First → Theirs");
    assert!(api.server.requests_to("PUT /n").is_empty());

    browser.press("r").await.lacks("Changed on the server");
    browser.press("ctrl-s").await;
    let sent = api.server.last("PUT /n").json();
    assert_eq!(
        [&sent["heading"], &sent["body"]],
        ["Old and mine", "Theirs"]
    );
}

#[tokio::test]
async fn a_form_asks_before_it_brings_back_a_deleted_resource() {
    let api = Api::start();
    api.set_note(json!({"heading": "Old"}));
    let mut browser = api.open_live("/n").await;
    browser.press("1").await.write(" and mine").await;

    api.server.on("GET /n", Reply::empty(404));
    api.hub.publish("gone", json!({"@id": "/n"}));
    browser.awaits("It has been deleted on the server.").await;
    browser.press("ctrl-s").await.sees("may create it again");
    browser.press("esc").await.sees("Old and mine");
    assert!(api.server.requests_to("PUT /n").is_empty());

    browser.press("ctrl-s !").await;
    assert_eq!(api.server.last("PUT /n").json()["heading"], "Old and mine");
}

#[tokio::test]
async fn a_retraction_appears_as_it_happens_also_in_the_form_of_its_operation() {
    let demo = Demo::start_with_hub(0).await.unwrap();
    let url: Url = format!("{}books/1", demo.url()).parse().unwrap();
    let mut browser = open(url.as_str()).await;
    browser.awaits("● live").await.lacks("⊘ Withdraw");
    browser.press("4").await;

    let other = Client::new(&url, Settings::default()).unwrap();
    let page = other.open(url).await.unwrap();
    let lend = page.operations().iter().find(|op| op.answers_to("Lend"));
    let mut form = other.form(&page, lend.unwrap()).await.unwrap();
    form.assign(&["borrower=/members/2", "due=2035-01-01"], false)
        .unwrap();
    other.send(&form.request().unwrap()).await.unwrap();

    browser.awaits("Now retracted").await;
    browser
        .press("esc")
        .await
        .sees("⊘ Withdraw")
        .sees("On loan to Ben");
}

#[tokio::test]
async fn the_status_line_follows_the_connection_and_the_key_stops_it() {
    let api = Api::start();
    api.set_note(json!({"heading": "Old"}));
    let mut browser = api.open_live("/n").await;
    api.server.on("GET /hub?*", Reply::empty(503));
    api.hub.hang_up();
    browser.awaits("○ reconnecting").await;
    api.set_note(json!({"heading": "Missed"}));
    api.server.on("GET /hub?*", Reply::events(&api.hub));
    browser.awaits("Missed").await.awaits("● live").await;

    browser.press("F").await.sees("not live (F)");
    browser.press("R").await.sees("not live (F)");
    browser.press("F").await.awaits("● live").await;

    let user = User::new().configured("live = false");
    let mut browser = user.open(&api.server.url("/n")).await;
    browser.sees("not live (F)");
}

#[tokio::test]
async fn another_origins_hub_waits_for_the_key_and_gets_no_credentials() {
    let (server, elsewhere) = (Server::start(), Api::start());
    let page = note(json!({"heading": "Old"})).with_hub(&elsewhere.server.url("/hub"));
    server.on("GET /n", page);
    let mut user = User::new();
    user.options.bearer = Some("made-up".to_owned());
    let mut browser = user.open(&server.url("/n")).await;
    browser.sees("not live (F)");
    assert!(elsewhere.server.requests().is_empty());

    browser.press("F").await.sees("gets no credentials");
    browser.awaits("● live").await;
    assert_eq!(elsewhere.server.requests()[0].header("authorization"), None);
}

#[tokio::test]
async fn without_a_hub_the_key_polls_this_resource_alone_and_a_question_holds_the_page_still() {
    let server = Server::start();
    let version =
        |heading: &str| note(json!({"heading": heading})).header("etag", &format!("\"{heading}\""));
    server.on("GET /n", version("Old"));
    server.on("GET /other", reply(json!({"@id": "/other", "tag": "x"})));
    let user = User::new().configured("poll_interval = 0.2");
    let mut browser = user.open(&server.url("/n")).await;
    browser.lacks("live").press("F").await;
    browser.awaits("● every 0.2 s").await.press("/").await;

    server.on_each("GET /n", [version("New"), Reply::empty(503)]);
    browser.awaits("reconnecting").await.lacks("New");
    browser.press("esc").await.sees("heading New was Old");
    let polls = server.requests_to("GET /n");
    assert_eq!(polls[1].header("if-none-match"), Some("\"Old\""));

    browser.go_to("/other").await.lacks("every").lacks("•");
}

fn kit(api: &Api, letters: &str, methods: &[&str]) {
    let operations: Vec<Value> = methods.iter().map(|each| json!({"method": each})).collect();
    let part = |letter: char| {
        json!({"@id": format!("/parts/{letter}"), "name": format!("Part {letter}"),
            "note": format!("Note {letter}"), "operation": {"method": "DELETE"}})
    };
    let parts: Vec<Value> = letters.chars().map(part).collect();
    let body = json!({"@id": "/kit", "parts": parts, "operation": operations});
    api.server.on("GET /kit", reply(body).with_hub("/hub"));
    api.hub.publish("1", json!({"@id": "/kit"}));
}

#[tokio::test]
async fn the_cursor_and_the_folds_stay_on_their_links_in_a_list_that_shifts() {
    let api = Api::start();
    kit(&api, "bc", &[]);
    let mut browser = api.open_live("/kit").await;
    browser.press("down down right").await.selects("Part c");

    kit(&api, "abc", &[]);
    browser.awaits("Part a").await.selects("Part c");
    browser.sees("Note c").lacks("Note b");
    browser.press("1").await.sees("DELETE").sees("/parts/c");
    browser.press("n").await;

    kit(&api, "abd", &[]);
    browser.awaits("Part d").await.selects("parts");
    browser.lacks("DELETE").lacks("Note d");
}

#[tokio::test]
async fn the_first_key_after_a_refresh_does_not_run_an_operation_that_took_anothers_place() {
    let api = Api::start();
    kit(&api, "", &["POST", "DELETE"]);
    let mut browser = api.open_live("/kit").await;
    kit(&api, "a", &["DELETE"]);
    browser.awaits("Part a").await.press("1").await;
    browser.sees("that is now DELETE on /kit").lacks("y yes");
    browser.press("1").await.sees("y yes").press("n tab").await;

    kit(&api, "b", &["POST", "DELETE"]);
    browser.awaits("Part b").await.press("enter").await;
    browser.sees("that is now POST on /kit").lacks("y yes");

    kit(&api, "c", &["POST"]);
    browser
        .awaits("Part c")
        .await
        .press("1")
        .await
        .sees("y yes");
}

#[tokio::test]
async fn a_last_page_that_empties_gives_way_to_the_one_before() {
    let api = Api::start();
    api.set_parts(&[('a', 1), ('b', 2), ('c', 3), ('d', 4)]);
    let mut browser = api.open_live("/parts?page=2").await;
    api.server.on("GET /parts?page=2", Reply::empty(404));
    api.set_parts(&[('a', 1), ('b', 2), ('c', 3)]);
    browser.awaits("Part a").await.lacks("Part d");
    assert_eq!(browser.selection(), "");
}
