//! Exporting, editing and importing back in other formats than JSON-LD.

use serde_json::{Value, json};

use crate::{
    hal::{hal, link},
    support::{Reply, Server},
    user::{Run, User},
};

/// Imports an export of `/all` in which `old` has been replaced with `new`.
fn round(server: &Server, options: &[&str], (old, new): (&str, &str)) -> Run {
    let (user, url) = (User::new(), server.url("/all"));
    server.on("PUT /all/1", Reply::empty(202));
    let rows = user.run(&[&["export", &url], options].concat()).exits(0);
    assert!(rows.out.contains(old), "{rows:?}");
    user.write("rows", rows.out.replace(old, new));
    server.forget_requests();
    user.run(&["import", &url, "rows"])
}

const CSV: &[&str] = &["--format", "csv"];

fn entities() -> Server {
    let server = Server::start();
    let siren = |body: Value| Reply::bytes("application/vnd.siren+json", body.to_string());
    let fields = json!([{"name": "name"}, {"name": "title"}]);
    let entity = json!({
        "class": ["buoy"], "rel": ["item"], "title": "Buoy 1",
        "properties": {"name": "Nord", "title": "Outer"},
        "links": [{"rel": ["self"], "href": "/all/1"}],
        "actions": [{"name": "edit", "method": "PUT", "href": "/all/1", "type": "application/json", "fields": fields}],
    });
    server.on("GET /all", siren(json!({"entities": [entity]})));
    server.on("GET /all/1", siren(entity));
    server
}

#[test]
fn an_entity_has_its_properties_as_columns_and_stays_whole_as_a_line() {
    let (server, user) = (entities(), User::new());
    let export = |options: &[&str]| user.run(&[&["export", &server.url("/all")], options].concat());
    let chosen = export(&["--format", "csv", "--columns", "name,title,_title"]);
    assert_eq!(chosen.out, "name,title,_title\r\nNord,Outer,Buoy 1\r\n");
    assert_eq!(export(&[]).json()["properties"]["name"], "Nord");
}

#[test]
fn an_edited_entity_is_imported() {
    let server = entities();
    let by_path = ["--format", "csv", "--columns", "@id,properties.title"];
    for options in [&[], CSV, &["--columns", "title"], &by_path] {
        round(&server, options, ("Outer", "Outer")).exits(0);
        assert!(server.requests_to("PUT /all/1").is_empty());
        round(&server, options, ("Outer", "Buoy 1")).exits(0);
        let sent = server.last("PUT /all/1").json();
        assert_eq!(sent, json!({"name": "Nord", "title": "Buoy 1"}));
    }
}

#[test]
fn an_empty_list_beside_the_members_is_no_matter() {
    let server = Server::start();
    let one = json!([{"_links": {"self": link("/all/1")}}]);
    for (embedded, count) in [
        (json!({"notes": [], "orders": one}), 1),
        (json!({"notes": [], "orders": []}), 0),
        (json!({"facets": one, "all": []}), 0),
    ] {
        let links = json!({"first": link("/all?page=1")});
        let page = hal(json!({"_links": links, "_embedded": embedded}));
        server.on("GET /all?page=1", page);
        let run = User::new().run(&["export", &server.url("/all?page=1")]);
        assert_eq!(run.exits(0).out.lines().count(), count, "{embedded}");
    }
}

/// `listed` and `own` are what the collection and the member's own document say of it, each after its prefixes.
fn in_turtle(listed: (&str, &str), own: (&str, &str)) -> Server {
    let server = Server::start();
    let turtle = |(prefixes, values): (&str, &str), rest: &str| {
        let hydra = "@prefix h: <http://www.w3.org/ns/hydra/core#> .";
        let text = format!("{hydra} {prefixes} </all/1> {values} . {rest}");
        Reply::bytes("text/turtle", text)
    };
    let list = "<> a h:Collection ; h:member </all/1> .";
    server.on("GET /all", turtle(listed, list));
    let operation = "<> h:operation [ h:method 'PUT' ] .";
    server.on("GET /all/1", turtle(own, operation));
    server
}

#[test]
fn a_prefix_means_what_the_collection_says() {
    let listed = (
        "@prefix ns1: <http://a.example/> . @prefix ns2: <http://b.example/> .",
        "ns1:name 'Nord' ; ns2:name 'Buoy'",
    );
    let swapped = (
        "@prefix ns2: <http://a.example/> . @prefix ns1: <http://b.example/> .",
        "ns2:name 'Nord' ; ns1:name 'Buoy'",
    );
    let in_full = (
        "",
        "<http://a.example/name> 'Nord' ; <http://b.example/name> 'Buoy'",
    );
    for (own, edited) in [
        (swapped, "ns2:name \"Ost\""),
        (in_full, "<http://a.example/name> \"Ost\""),
    ] {
        let server = in_turtle(listed, own);
        for options in [&[], CSV] {
            round(&server, options, ("Nord", "Ost")).exits(0);
            let sent = server.last("PUT /all/1").text();
            assert!(sent.contains(edited) && sent.contains("Buoy"), "{sent}");
        }
    }
}

#[test]
fn a_column_never_lands_in_a_namesake_of_another_vocabulary() {
    let buoy = (
        "@prefix schema: <http://schema.org/> . @prefix foaf: <http://xmlns.com/foaf/0.1/> .",
        "schema:name 'Nord'",
    );
    let (server, user) = (in_turtle(buoy, buoy), User::new());
    server.on("PUT /all/1", Reply::empty(202));
    user.write("rows", "@id,foaf:name\n/all/1,Ost\n");
    user.run(&["import", &server.url("/all"), "rows"]).exits(0);
    let sent = server.last("PUT /all/1").text();
    assert!(sent.contains("schema:name \"Nord\""), "{sent}");
    assert!(sent.contains("foaf:name \"Ost\""), "{sent}");
}

#[test]
fn the_end_of_a_text_is_not_taken_for_its_language() {
    let buoy = ("@prefix v: <http://v.example/> .", "v:note 'Ask@hq'@en");
    let server = in_turtle(buoy, buoy);
    for (options, edit, sent) in [
        (CSV, ("Ask", "Call"), "\"Call@hq\"@en"),
        (&[], ("Ask", "Call"), "\"Call@hq\"@en"),
        (CSV, ("Ask@hq", r#""""Frag""@de""#), "\"Frag\"@de"),
    ] {
        round(&server, options, edit).exits(0);
        let body = server.last("PUT /all/1").text();
        assert!(body.contains(sent), "{body}");
    }
    round(&server, CSV, ("@hq", "@lab"))
        .exits(2)
        .tells("could end in a language tag");
}

#[test]
fn an_edit_of_what_a_list_shows_in_part_does_not_replace_the_whole() {
    let prefixes = "@prefix v: <http://v.example/> .";
    for (listed, own) in [
        ("v:n 'Nord'@de", "v:n 'Nord'@de, 'North'@en"),
        ("v:n 'Nord', 'b'", "v:n 'Nord', 'b', 'c'"),
        ("v:n 'Nord b…'", "v:n 'Nord by west'"),
        (
            "v:p [ v:n 'Nord' ], [ v:n 'b' ]",
            "v:p [ v:n 'Nord' ; v:m 1 ], [ v:n 'b' ]",
        ),
    ] {
        let server = in_turtle((prefixes, listed), (prefixes, own));
        for options in [&[], CSV] {
            round(&server, options, ("Nord", "Ost"))
                .exits(2)
                .tells("would lose what the collection does not list");
        }
    }
    let server = in_turtle((prefixes, "v:n 'a', 'b'"), (prefixes, "v:n 'a', 'b', 'c'"));
    round(&server, &[], (r#""b""#, r#""c","d""#)).exits(0);
}

#[test]
fn a_column_goes_to_the_property_that_the_list_has_under_it() {
    let own = (
        "@prefix a: <http://a.example/> . @prefix : <http://b.example/> .",
        "a:name 'Nord' ; :name 'Buoy'",
    );
    for listed in [
        ("@prefix : <http://a.example/> .", ":name 'Nord'"),
        ("", "<http://a.example/name> 'Nord'"),
    ] {
        let server = in_turtle(listed, own);
        for edited in ["Ost", ""] {
            round(&server, CSV, ("Nord", edited)).exits(0);
            let sent = server.last("PUT /all/1").text();
            assert!(sent.contains("Buoy") && !sent.contains("Nord"), "{sent}");
        }
    }
}

#[test]
fn each_page_has_its_own_prefixes() {
    let buoy = ("@prefix ns1: <http://b.example/> .", "ns1:name 'Nord'");
    let server = in_turtle(buoy, buoy);
    let page = |namespace: &str, rest: &str| {
        let text = format!(
            "@prefix h: <http://www.w3.org/ns/hydra/core#> . @prefix ns1: <{namespace}> .
            </all> a h:Collection ; {rest} ."
        );
        Reply::bytes("text/turtle", text)
    };
    let first = "h:member </all/0> ; h:view [ h:next <?page=2> ] . </all/0> ns1:name 'Süd'";
    server.on("GET /all", page("http://a.example/", first));
    let second = "h:member </all/1> . </all/1> ns1:name 'Nord'";
    server.on("GET /all?page=2", page("http://b.example/", second));
    round(&server, CSV, ("Nord", "Ost")).exits(0);
    let sent = server.last("PUT /all/1").text();
    assert!(sent.contains("ns1:name \"Ost\" ."), "{sent}");
}

#[test]
fn a_property_of_an_entity_is_skipped_by_its_column() {
    let (server, user) = (entities(), User::new());
    let url = server.url("/all");
    server.on("PUT /all/1", Reply::empty(202));
    let row =
        json!({"@id": "/all/1", "title": "B", "properties": {"name": "Ost", "title": "Inner"}});
    user.write("rows", row.to_string());
    user.run(&["import", &url, "rows", "--skip-columns", "name,_title"])
        .exits(0);
    let sent = server.last("PUT /all/1").json();
    assert_eq!(sent, json!({"name": "Nord", "title": "Inner"}));
}
