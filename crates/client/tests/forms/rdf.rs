//! Writes to an API that speaks Turtle or another syntax of RDF.

use hydra_ld_client::{BodyStyle, Form, Network, Settings};
use oxrdf::{Dataset, GraphName, Quad, dataset::CanonicalizationAlgorithm};
use oxrdfxml::RdfXmlParser;
use oxttl::{NQuadsParser, NTriplesParser, TriGParser, TurtleParser};
use serde_json::json;

use crate::{
    api::*,
    support::{EX, Received, Reply},
};

pub const TURTLE: &str = "text/turtle";
pub const TRIG: &str = "application/trig";
pub const PUT: &str = "<> hydra:operation [ hydra:method 'PUT' ; hydra:expects ex:Thing ] .";
const PATCH: &str = "<> hydra:operation [ hydra:method 'PATCH' ; hydra:expects ex:Thing ] .";

pub fn with_prefixes(body: &str) -> String {
    format!(
        "@prefix ex: <{EX}> . @prefix hydra: <http://www.w3.org/ns/hydra/core#> .
         @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n{body}"
    )
}

/// What Oxigraph's strict parser for exactly this syntax reads.
pub fn quads(media_type: &str, text: &str, base: &str) -> Vec<Quad> {
    let in_default = |triple: oxrdf::Triple| triple.in_graph(GraphName::DefaultGraph);
    let read: Result<Vec<Quad>, String> = match media_type {
        TURTLE => TurtleParser::new()
            .with_base_iri(base)
            .unwrap()
            .for_slice(text)
            .map(|it| it.map(in_default).map_err(|error| error.to_string()))
            .collect(),
        TRIG => TriGParser::new()
            .with_base_iri(base)
            .unwrap()
            .for_slice(text)
            .map(|it| it.map_err(|error| error.to_string()))
            .collect(),
        "application/n-triples" => NTriplesParser::new()
            .for_slice(text)
            .map(|it| it.map(in_default).map_err(|error| error.to_string()))
            .collect(),
        "application/n-quads" => NQuadsParser::new()
            .for_slice(text)
            .map(|it| it.map_err(|error| error.to_string()))
            .collect(),
        "application/rdf+xml" => RdfXmlParser::new()
            .with_base_iri(base)
            .unwrap()
            .for_slice(text)
            .map(|it| it.map(in_default).map_err(|error| error.to_string()))
            .collect(),
        other => panic!("{other} is no RDF:\n{text}"),
    };
    read.unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn canonical(quads: &[Quad]) -> Vec<String> {
    let mut dataset: Dataset = quads.iter().collect();
    dataset.canonicalize(CanonicalizationAlgorithm::Unstable);
    let mut lines: Vec<String> = dataset.iter().map(|quad| quad.to_string()).collect();
    lines.sort();
    lines
}

/// Asserts that a request has just the statements of `expected`, which is TriG.
#[track_caller]
pub fn assert_says(api: &Api, request: &Received, expected: &str) {
    let (base, text) = (api.server.url(&request.target), request.text());
    let sent = quads(request.header("content-type").unwrap(), &text, &base);
    let expected = quads(TRIG, &with_prefixes(expected), &base);
    assert_eq!(canonical(&sent), canonical(&expected), "{text}");
}

fn turtle(body: &str) -> Reply {
    Reply::bytes(TURTLE, with_prefixes(body)).documented()
}

fn undescribed() -> Api {
    Api::of(json!([]))
}

fn put(api: &Api, data: &str) -> Form {
    api.form_of(turtle(&format!("{PUT} {data}")))
}

fn taking_only(method: &str, media_type: &str) -> String {
    format!(
        "<> hydra:operation [ hydra:method '{method}' ; hydra:expects ex:Thing ;
         hydra:expectsHeader [ hydra:headerName 'Content-Type' ; hydra:possibleValue '{media_type}' ] ] ."
    )
}

#[test]
fn an_update_changes_one_value_and_keeps_the_rest_as_it_was_written() {
    let api = Api::of(json!([property("depth", "xsd:integer")]));
    let rest = r#"a ex:Thing ; ex:name "Tyre"@en-GB ; ex:code 007, 1.50, 1.0E0 ; ex:route ( 2 <b> 2 ) ;
        ex:size [ ex:width "3"^^ex:cm ] ; ex:owner </ann> . </ann> ex:name "Ann" . <#note> ex:of <> ."#;
    let reply = turtle(&format!("{PUT} <> ex:depth 12 ; {rest}")).header("etag", "\"v1\"");
    let sent = api.send(&filled(api.form_of(reply), &["depth=14"]));
    assert_eq!(sent.header("if-match"), Some("\"v1\""));
    assert_says(&api, &sent, &format!("<> ex:depth 14 ; {rest}"));
    for written in [
        "@prefix ex:",
        "\"Tyre\"@en-GB",
        "007, 1.50, 1.0E0",
        "ex:size [\n",
    ] {
        assert!(sent.text().contains(written), "{}", sent.text());
    }
}

#[test]
fn a_new_value_takes_the_datatype_of_the_old_where_it_fits() {
    let api = undescribed();
    let stored = "<> ex:a '1'^^xsd:byte ; ex:b 1 ; ex:c '1' ; ex:d '2020-01-01'^^xsd:date ; ex:e 'x'@de ; ex:f '3'^^ex:cm ; ex:g <x> .";
    let words = [
        "a=2",
        "ex:b=2.5",
        "c=2",
        "d=2021-02-03",
        "e=y",
        "f=4",
        "g=/y",
    ];
    assert_says(
        &api,
        &api.send(&filled(put(&api, stored), &words)),
        "<> ex:a '2'^^xsd:byte ; ex:b 2.5 ; ex:c '2' ; ex:d '2021-02-03'^^xsd:date ; ex:e 'y'@de ; ex:f '4'^^ex:cm ; ex:g </y> .",
    );
}

#[test]
fn a_removed_object_takes_its_own_along_but_nothing_that_has_a_name_or_another_use() {
    let api = undescribed();
    let mut form = put(
        &api,
        "<> ex:gone [ ex:inner [ ex:n 1 ] ; ex:shared _:s ] ; ex:stays _:s ; ex:knows <#bob> .
         _:s ex:n 2 . <#bob> ex:name 'Bob' .",
    );
    for name in ["ex:gone", "ex:knows"] {
        form.remove(&at(&form, name));
    }
    assert_says(
        &api,
        &api.send(&form),
        "<> ex:stays [ ex:n 2 ] . <#bob> ex:name 'Bob' .",
    );
}

#[test]
fn what_the_server_makes_and_what_is_read_only_is_left_out() {
    let made = with(property("made", "xsd:date"), json!({"writable": false}));
    let api = Api::of(json!([property("name", "xsd:string"), made]));
    let form = api.form_of(turtle(
        "<> a ex:Thing ; ex:name 'A' ; ex:made '2020-01-01'^^xsd:date ; hydra:operation <#put> .
         <#put> hydra:method 'PUT' ; hydra:expects ex:Thing ; hydra:possibleStatus [ hydra:statusCode 204 ] .",
    ));
    assert_says(
        &api,
        &api.send(&filled(form, &["name=B"])),
        "<> a ex:Thing ; ex:name 'B' .",
    );
}

#[test]
fn new_objects_lists_types_and_json_become_statements() {
    let api = Api::with_classes(json!([
        class(
            "Thing",
            json!([property("size", "ex:Size"), property("extra", "")])
        ),
        size_class()
    ]));
    let words = ["size.width=3", r#"extra:={"ex:k": {"@list": [1, "a"]}}"#];
    let form = filled(put(&api, "<> a ex:Thing ."), &words);
    assert_says(
        &api,
        &api.send(&form),
        "<> a ex:Thing ; ex:size [ a ex:Size ; ex:width 3 ] ; ex:extra [ ex:k ( 1 'a' ) ] .",
    );
    let any_class = turtle("<> a ex:Thing ; hydra:operation [ hydra:method 'PUT' ] .");
    let form = filled(api.form_of(any_class), &["@type=ex:Other"]);
    assert_says(&api, &api.send(&form), "<> a ex:Other .");
}

#[test]
fn a_key_without_an_iri_is_refused_by_name() {
    let api = undescribed();
    let refused = refusal(put(&api, "<> ex:n 1 ."), &[r#"n:={"odd": 1}"#]);
    assert!(
        refused.contains("cannot have odd, since RDF needs its IRI"),
        "{refused}"
    );
    let form = api.form_of(turtle(
        "<> hydra:operation [ hydra:method 'PUT' ] ; ex:n 1 .",
    ));
    assert!(refusal(form, &["odd=1"]).contains("cannot have odd"));
}

#[test]
fn a_patch_has_only_the_edited_properties_and_cannot_clear_one() {
    let api = undescribed();
    let form = || {
        api.form_of(turtle(&format!(
            "{PATCH} <> a ex:Thing ; ex:a 1 ; ex:b [ ex:c 2 ] . </x> ex:n 3 ."
        )))
    };
    assert_says(
        &api,
        &api.send(&filled(form(), &["a=5"])),
        "<> a ex:Thing ; ex:a 5 .",
    );
    assert!(refusal(form(), &["a:=null"]).contains("cannot clear ex:a"));
}

#[test]
fn a_syntax_without_graphs_is_held_back_where_they_would_be_lost() {
    let api = undescribed();
    let stored = with_prefixes(&format!(
        "{} <> ex:a 1 . <#g> {{ <> ex:b 'x' }}",
        taking_only("PUT", TURTLE)
    ));
    let form = filled(
        api.form_of(Reply::bytes(TRIG, stored).documented()),
        &["a=2"],
    );
    assert_eq!(
        api.side_effects(&form),
        [r#"ex:b would change from "x" in the graph /things/1#g to "x""#]
    );
}

#[test]
fn an_operation_that_asks_for_json_gets_it_under_the_same_guard() {
    let api = Api::of(json!([property("depth", "xsd:integer")]));
    let data = "<> ex:depth 12 ; ex:code 007 ; ex:route ( 1 ) . <#note> ex:n 1 .";
    let form = |method, media_type| {
        let reply = turtle(&format!("{} {data}", taking_only(method, media_type)));
        filled(api.form_of(reply), &["depth=14"])
    };
    let linked = api.send(&form("PUT", "application/ld+json")).json();
    assert_eq!(
        [
            &linked["ex:depth"],
            &linked["ex:code"]["@value"],
            &linked["ex:route"],
            &linked["@included"][0]["ex:n"]
        ],
        [&json!(14), &json!("007"), &json!({"@list": [1]}), &json!(1)]
    );
    assert_eq!(
        api.data(&form("PATCH", "application/merge-patch+json")),
        json!({"depth": 14})
    );
    let losses = api
        .side_effects(&form("PUT", "application/json"))
        .join("; ");
    assert!(
        losses.contains("ex:code would lose") && losses.contains("#note"),
        "{losses}"
    );
}

#[test]
fn a_body_style_or_a_content_type_of_the_users_own_asks_for_json() {
    let header = Network::default().header("content-type", "application/ld+json");
    for settings in [
        Settings::default().body_style(Some(BodyStyle::JsonLd)),
        Settings::default().network(header),
    ] {
        let api = undescribed().configured(settings);
        let sent = api.send(&filled(put(&api, "<> ex:a 1 ."), &["a=2"]));
        assert_eq!(sent.json()["ex:a"], 2);
    }
}

#[test]
fn json_ld_goes_as_turtle_where_only_that_is_taken_and_its_unmapped_keys_hold_it_back() {
    let api = Api::of(json!([property("colour", "xsd:string")]));
    let operation = with(json!({"method": "PUT"}), taking(TURTLE));
    let form = |data| {
        filled(
            api.form_of(Api::thing(operation.clone(), data)),
            &["colour=B"],
        )
    };
    assert_says(
        &api,
        &api.send(&form(json!({"colour": "A", "n": 1}))),
        "<> a ex:Thing ; ex:colour 'B' ; ex:n 1 .",
    );
    let unmapped = form(json!({"@context": {"odd": null}, "colour": "A", "odd": 1}));
    assert!(api.side_effects(&unmapped)[0].starts_with("odd would lose"));
}

#[test]
fn an_operation_without_fields_still_takes_a_turtle_file() {
    let api = undescribed();
    assert_eq!(paths(&api.post_with(taking(TURTLE), json!([]))), ["file"]);
}

#[test]
fn a_create_is_sent_in_the_syntax_of_its_collection_unless_that_takes_another() {
    let api = Api::of(json!([
        property("name", "xsd:string"),
        property("price", "xsd:decimal"),
        link("maker")
    ]));
    let collection = turtle(
        "<> a hydra:Collection ; hydra:operation [ hydra:method 'POST' ; hydra:expects ex:Thing ] .",
    );
    let create = |reply: Reply| {
        api.server.on("GET /things", reply);
        api.send(&filled(
            api.form("/things"),
            &["name=A \"b\"", "price=5.50", "maker=/ann"],
        ))
    };
    let said = r#"a ex:Thing ; ex:name 'A "b"' ; ex:price 5.50 ; ex:maker </ann> ."#;
    let sent = create(collection.clone());
    assert_says(&api, &sent, &format!("<> {said}"));
    assert!(sent.text().contains("<>\n  a ex:Thing"), "{}", sent.text());
    let as_lines = create(
        collection
            .clone()
            .header("accept-post", "application/n-triples"),
    );
    assert_says(&api, &as_lines, &format!("[] {said}"));
    let as_json = create(collection.header("accept-post", "application/ld+json"));
    assert_eq!(as_json.json()["maker"], "/ann");
}

#[test]
fn a_preview_masks_secrets_whether_stored_or_typed() {
    let api = undescribed();
    let form = put(
        &api,
        "<> ex:password 'old-word' ; ex:apiKey [ ex:value 'deep-word' ] ; ex:n 1 .",
    );
    let form = filled(form, &["password=new-word"]);
    let preview = api.preview(&form);
    assert!(
        !preview.contains("-word") && preview.contains("ex:n 1"),
        "{preview}"
    );
    assert!(api.send(&form).text().contains("new-word"));
}

#[test]
fn an_edit_as_json_changes_only_what_was_edited() {
    let api = undescribed();
    let stored = with_prefixes(&format!("{PUT} <> ex:a 'old' . <#g> {{ <> ex:b 007 }}"));
    let mut form = api.form_of(Reply::bytes(TRIG, stored).documented());
    let json = form.body_to_edit().unwrap();
    form.set_body(&json.replace("\"old\"", "\"new\""));
    assert_says(
        &api,
        &api.send(&form),
        "<> ex:a 'new' . <#g> { <> ex:b 007 }",
    );
}

#[test]
fn what_the_server_ignored_or_lost_is_named_and_can_be_put_back() {
    let api = undescribed();
    let form = filled(
        put(&api, "<> ex:a 1 ; ex:b 'x'@de, 'y'@en ; ex:c ( 1 2 ) ."),
        &["a=2"],
    );
    api.server
        .on("GET /things/1", turtle(&format!("{PUT} <> ex:a 1 .")));
    let answer = api
        .runtime
        .block_on(api.client.send(&form.request().unwrap()))
        .unwrap();
    let differences = api
        .runtime
        .block_on(api.client.verify(&form, &answer))
        .unwrap();
    assert_eq!(
        differences
            .iter()
            .map(ToString::to_string)
            .collect::<Vec<_>>(),
        [
            "the server ignored ex:a: it is still 1",
            r#"ex:b was not edited, and has lost "x", "y""#,
            "ex:c was not edited, and has lost 1, 2"
        ]
    );
    let mut fresh = api.form(THING);
    fresh.put_back(&form, &differences);
    assert_says(
        &api,
        &api.send(&fresh),
        "<> ex:a 1 ; ex:b 'x'@de, 'y'@en ; ex:c ( 1 2 ) .",
    );
}
