//! `show --turtle`, `--accept`, and a write in Turtle.

use serde_json::json;

use crate::{
    support::{Reply, Server},
    user::User,
};

const BUOY: &str = "@prefix v: <urn:v:> . @prefix h: <http://www.w3.org/ns/hydra/core#> .
    <> v:name 'Nord'@de ; v:depth 12 ; h:operation [ h:method 'PUT' ] .";

#[test]
fn json_is_shown_as_turtle_with_its_prefixes_order_and_lists() {
    let server = Server::start();
    let context = json!({"v": "http://v.example/", "name": "v:name", "route": {"@id": "v:route", "@container": "@list"}});
    let body = json!({"@context": context, "@id": "/a", "@type": "v:Buoy", "name": "A \"b\"\u{1b}",
        "v:size": {"v:width": 1.5}, "route": [1, true], "odd key": "x"});
    server.on("GET /a", Reply::json_ld(body));
    let shown = User::new()
        .run(&["show", &server.url("/a"), "--turtle"])
        .exits(0);
    assert_eq!(
        shown.out.replace(server.origin(), ""),
        r#"# Keys that have no IRI are written as fragments of this page's URL.
@prefix v: <http://v.example/> .

</a>
  a v:Buoy ;
  v:name "A \"b\"\u001B" ;
  v:size [
    v:width 1.5E0
  ] ;
  v:route ( 1 true ) ;
  </a#odd%20key> "x" .
"#
    );
}

#[test]
fn the_turtle_of_a_long_collection_opens_as_the_same_collection() {
    let (server, user) = (Server::start(), User::new());
    let members: Vec<_> = (0..250)
        .map(|n| json!({"@id": format!("/m/{n}"), "title": format!("M {n}")}))
        .collect();
    server.resource(
        "/c",
        json!({"@id": "/c", "totalItems": 250, "member": members}),
    );
    let turtle = user
        .run(&["show", &server.url("/c"), "--turtle"])
        .exits(0)
        .prints("\"M 249\"");
    user.write("c.ttl", turtle.out);
    assert_eq!(
        user.json(&["show", user.path("c.ttl").to_str().unwrap()])["collection"],
        user.json(&["show", &server.url("/c")])["collection"]
    );
}

#[test]
fn text_has_no_turtle_and_a_missing_file_is_no_host() {
    let (server, user) = (Server::start(), User::new());
    server.on("GET /a", Reply::bytes("text/plain", "Hello"));
    user.run(&["show", &server.url("/a"), "--turtle"])
        .exits(1)
        .tells("not JSON or RDF");
    user.run(&["show", "missing.ttl", "--offline"])
        .tells("there is no such file");
}

#[test]
fn json_ld_is_asked_for_first_unless_another_format_is_named() {
    let server = Server::start();
    server.on("GET /a", Reply::json(json!({})));
    let user = User::new();
    let accepted = |words: &[&str]| {
        user.run(&[&["show", &server.url("/a")], words].concat())
            .exits(0);
        server.last("GET /a").header("accept").unwrap().to_owned()
    };
    let default = accepted(&[]);
    assert!(default.starts_with("application/ld+json, "), "{default}");
    assert_eq!(accepted(&["--accept", "jsonld"]), default);
    for name in [
        "turtle",
        "trig",
        "N-Triples",
        "nquads",
        "rdfxml",
        "hal",
        "hal-forms",
        "siren",
        "json",
    ] {
        let asked = accepted(&["--accept", name]);
        let (first, _) = asked.split_once(',').unwrap();
        assert!(default.contains(&format!(" {first};q=")), "{name}: {asked}");
    }
    assert!(
        accepted(&["--accept", "text/csv; header=present"])
            .starts_with("text/csv; header=present,")
    );
    user.run(&["show", &server.url("/a"), "--accept", "turtel"])
        .exits(2)
        .tells("one of jsonld, turtle");
    user.write(
        ".config/hydra-tui/config.toml",
        "[profiles.p]\naccept = \"siren\"",
    );
    assert!(accepted(&["--profile", "p"]).starts_with("application/vnd.siren+json,"));
}

#[test]
fn each_format_has_its_own_copy_in_the_cache() {
    let (server, user) = (Server::start(), User::new());
    let lasting = |reply: Reply| reply.header("cache-control", "max-age=600");
    server.on_each(
        "GET /a",
        [
            Reply::json(json!({"in": "json"})),
            Reply::bytes("text/turtle", BUOY),
        ]
        .map(lasting),
    );
    let url = server.url("/a");
    for more in [&[][..], &["--offline"]] {
        user.run(&[&["show", &url, "--raw"], more].concat())
            .prints("json");
        user.run(&[&["show", &url, "--raw", "--accept", "turtle"], more].concat())
            .prints("Nord");
    }
}

#[test]
fn a_context_is_asked_for_as_json_ld_whatever_the_user_prefers() {
    let server = Server::start();
    server.on(
        "GET /a",
        Reply::json_ld(json!({"@context": "/terms", "n": 1})),
    );
    server.on(
        "GET /terms",
        Reply::json_ld(json!({"@context": {"n": "urn:n"}})),
    );
    User::new()
        .run(&["show", &server.url("/a"), "--accept", "turtle"])
        .exits(0);
    let asked = server.last("GET /terms");
    assert!(
        asked
            .header("accept")
            .unwrap()
            .starts_with("application/ld+json")
    );
}

#[test]
fn turtle_is_written_back_with_a_local_file_as_its_documentation() {
    let (server, user) = (Server::start(), User::new());
    server.on(
        "GET /b",
        Reply::bytes(
            "text/turtle",
            BUOY.replace("h:operation [ h:method 'PUT' ]", "a v:Buoy"),
        ),
    );
    server.on(
        "PUT /b",
        Reply::bytes("text/turtle", BUOY.replace("12", "14")),
    );
    user.write(
        "api.ttl",
        "@prefix v: <urn:v:> . @prefix h: <http://www.w3.org/ns/hydra/core#> .
         <> a h:ApiDocumentation ; h:supportedClass v:Buoy .
         v:Buoy h:supportedOperation [ h:method 'PUT' ; h:expects v:Buoy ] ; h:supportedProperty [ h:property v:depth ] .",
    );
    let documentation = user.path("api.ttl");
    user.run(&[
        "invoke",
        &server.url("/b"),
        "PUT",
        "depth=14",
        "--api-doc",
        documentation.to_str().unwrap(),
    ])
    .exits(0);
    let sent = server.last("PUT /b");
    assert_eq!(sent.header("content-type"), Some("text/turtle"));
    assert!(
        sent.text().contains("v:name \"Nord\"@de ;\n  v:depth 14 ;"),
        "{}",
        sent.text()
    );
}

#[test]
fn a_new_word_is_no_term_under_the_prefix_of_a_documents_own_things() {
    let (server, user) = (Server::start(), User::new());
    let card = "@prefix : <#> . <> <urn:v:topic> :me .";
    server.on("GET /card", Reply::bytes("text/turtle", card));
    user.run(&["request", "PUT", &server.url("/card"), "colour=red"])
        .exits(2)
        .tells("RDF needs its IRI");
    assert!(server.requests_to("PUT /card").is_empty());
}

#[test]
fn a_new_document_takes_keys_that_are_written_in_full() {
    let (server, user) = (Server::start(), User::new());
    server.on("PUT /new", Reply::empty(202));
    let url = server.url("/new");
    let put = [
        "request",
        "PUT",
        &url,
        "--accept",
        "turtle",
        "http://v.example/name=Nord",
    ];
    user.run(&[&put[..], &["depth=1"]].concat())
        .exits(2)
        .tells("cannot have depth");
    user.run(&put).exits(0);
    let sent = server.last("PUT /new").text();
    assert!(sent.contains("<http://v.example/name> \"Nord\""), "{sent}");
}

#[test]
fn an_export_with_prefixed_keys_is_imported() {
    let (server, user) = (Server::start(), User::new());
    let turtle = |body: &str| {
        let prefixes =
            "@prefix v: <http://v.example/> . @prefix h: <http://www.w3.org/ns/hydra/core#> .
            v:Buoy h:supportedProperty [ h:property v:name ] .";
        Reply::bytes("text/turtle", [prefixes, body].concat())
    };
    let list =
        "<> a h:Collection ; h:member </b> ; h:operation [ h:method 'POST' ; h:expects v:Buoy ] .
        </b> v:name 'Nord' .";
    let buoy = "<> v:name 'Nord' ; h:operation [ h:method 'PUT' ; h:expects v:Buoy ] .";
    server.on("GET /all", turtle(list));
    server.on("GET /b", turtle(buoy));
    for route in ["PUT /b", "POST /all"] {
        server.on(route, Reply::empty(202));
    }
    let url = server.url("/all");
    let rows = user.run(&["export", &url, "--format", "csv"]).exits(0).out;
    user.write("rows.csv", rows.replace("Nord", "Ost") + ",West\r\n");
    user.run(&["import", &url, "rows.csv"]).exits(0);
    assert!(server.last("PUT /b").text().contains("v:name \"Ost\""));
    assert!(server.last("POST /all").text().contains("v:name \"West\""));
}

#[test]
fn a_fragment_with_parts_of_its_own_stands_for_its_document() {
    let (server, user) = (Server::start(), User::new());
    server.on("PUT /d", Reply::empty(202));
    let put = |turtle: &str| {
        let turtle = format!("@prefix v: <urn:v:> . {turtle}");
        server.on("GET /d", Reply::bytes("text/turtle", turtle));
        user.run(&["request", "PUT", &server.url("/d"), "v:n=3"])
    };
    put("<#a> v:n 1; v:next <#b> . <#b> v:n 2 .").exits(1);
    put("<#a> v:n 1; v:to <#b> . <#b> v:m 2; v:to <#a> .").exits(1);
    assert!(server.requests_to("PUT /d").is_empty());
    put("<#it> v:n 1; v:at <#place> . <#place> v:city \"Ulm\" .").exits(0);
    let sent = server.last("PUT /d").text();
    assert!(sent.contains("v:n 3") && sent.contains("Ulm"), "{sent}");
}

#[test]
fn none_of_several_nameless_nodes_stands_for_its_document() {
    let (server, user) = (Server::start(), User::new());
    let turtle = |text| Reply::bytes("text/turtle", format!("@prefix v: <urn:v:> . {text}"));
    let json_ld = json!({"@context": {"v": "urn:v:"}, "@graph": [{"v:n": 1}, {"v:n": 2}]});
    let put = || user.run(&["request", "PUT", &server.url("/d"), "v:n=3"]);
    server.on("PUT /d", Reply::empty(202));
    for reply in [turtle("[] v:n 1 . [] v:n 2 ."), Reply::json_ld(json_ld)] {
        server.on("GET /d", reply);
        put().exits(1).tells("several things without a URL");
    }
    assert!(server.requests_to("PUT /d").is_empty());
    server.on("GET /d", turtle("[] v:n 1; v:part [ v:n 2 ] ."));
    put().exits(0);
}

#[test]
fn none_of_several_fragments_stands_for_its_document() {
    let (server, user) = (Server::start(), User::new());
    let turtle = "@prefix v: <urn:v:> . <#a> v:n 1 . <#b> v:n 2 .";
    let nodes = json!([{"@id": "#a", "v:n": 1}, {"@id": "#b", "v:n": 2}]);
    let json_ld = json!({"@context": {"v": "urn:v:"}, "@graph": nodes});
    server.on("PUT /d", Reply::empty(202));
    for reply in [Reply::bytes("text/turtle", turtle), Reply::json_ld(json_ld)] {
        server.on("GET /d", reply);
        server.forget_requests();
        user.run(&["request", "PUT", &server.url("/d"), "v:n=3"])
            .tells("another resource");
        assert!(server.requests_to("PUT /d").is_empty());
        user.run(&["request", "PUT", &server.url("/d#b"), "v:n=3"])
            .exits(0);
        assert_eq!(server.requests_to("PUT /d").len(), 1);
    }
}
