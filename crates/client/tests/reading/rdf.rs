//! Turtle, TriG, N-Triples, N-Quads and RDF/XML, as resources, documentation, problems and files.

use hydra_ld_client::{Client, Content, Page, RdfFormat, Settings, Url, Value};
use serde_json::json;

use crate::{
    pages::*,
    support::{EX, Reply, Server},
    triples,
};

pub const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

fn with_prefixes(body: &str) -> String {
    format!(
        "@prefix ex: <{EX}> . @prefix hydra: <{HYDRA}> . @prefix sh: <http://www.w3.org/ns/shacl#> .
         @prefix rdf: <{RDF}> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n{body}"
    )
}

pub fn turtle(body: &str) -> Reply {
    Reply::bytes("text/turtle; charset=utf-8", with_prefixes(body))
}

pub fn xml(body: &str) -> String {
    format!("<rdf:RDF xmlns:rdf='{RDF}' xmlns:ex='{EX}'>\n{body}</rdf:RDF>")
}

fn names(page: &Page) -> Vec<&str> {
    let keys = keys(page.root().unwrap());
    keys.into_iter().map(|(name, _)| name).collect()
}

fn texts(page: &Page, name: &str) -> Vec<String> {
    let mut properties = page.root().unwrap().properties();
    let property = properties.find(|property| property.name() == name).unwrap();
    let text = |value| match value {
        Value::Literal(literal) => literal.text().into_owned(),
        Value::Node(node) => short(page, node.id().unwrap_or("[]")),
    };
    property.values().map(text).collect()
}

#[tokio::test]
async fn keys_and_values_keep_their_order_prefixes_and_lexical_forms() {
    let page = read(turtle(
        r#"@prefix : <urn:own:> .
        <> ex:z 1.10, 007, 1.10 ; :m "Tyre"@en-GB ; a ex:Buoy .
        <b> ex:k true . <> <urn:a> <b>, <../c?d> ; ex:z 2 ."#,
    ))
    .await;
    assert_eq!(names(&page), ["ex:z", "m", "urn:a"]);
    assert_eq!(texts(&page, "ex:z"), ["1.10", "007", "2"]);
    assert_eq!(texts(&page, "urn:a"), ["/b", "/c?d"]);
    let root = page.root().unwrap();
    assert_eq!(root.types().collect::<Vec<_>>(), [format!("{EX}Buoy")]);
    assert!(matches!(value(root, "m"), Value::Literal(text) if text.language() == Some("en-GB")));
    assert!(matches!(value(root, "ex:z"), Value::Literal(number) if number.json().is_number()));
    let context = page.context().unwrap();
    let prefixes: Vec<&String> = context["@context"].as_object().unwrap().keys().collect();
    assert_eq!(prefixes, ["ex", "hydra", "sh", "rdf", "xsd", "@vocab"]);
    assert_eq!(notices(&page), [""; 0]);
}

#[tokio::test]
async fn every_syntax_gives_the_statements_that_json_ld_does() {
    let lines = |graph: &str| {
        format!(
            "<$ORIGIN/a> <{EX}name> \"Zoë\"@de .\n<$ORIGIN/a> <{EX}size> _:s {graph} .\n\
             _:s <{EX}day> \"2020-01-02\"^^<{EX}Day> {graph} .\n"
        )
    };
    let nested = "<> ex:size [ ex:day '2020-01-02'^^ex:Day ]";
    let in_xml = format!(
        "<rdf:Description rdf:about=''><ex:name xml:lang='de'>Zoë</ex:name>
         <ex:size rdf:parseType='Resource'><ex:day rdf:datatype='{EX}Day'>2020-01-02</ex:day></ex:size>
         </rdf:Description>"
    );
    let server = Server::start();
    let json_ld = json!({"@context": {"@vocab": EX}, "@id": "", "name": {"@value": "Zoë", "@language": "de"},
        "size": {"day": {"@value": "2020-01-02", "@type": "Day"}}});
    let expected =
        triples::of_page(&open(server.on("GET /a", Reply::json_ld(json_ld)), "/a").await);
    assert_eq!(expected.len(), 3);
    for (format, body) in [
        (
            RdfFormat::Turtle,
            with_prefixes(&format!("{nested} ; ex:name 'Zoë'@de .")),
        ),
        (
            RdfFormat::TriG,
            with_prefixes(&format!("<> ex:name 'Zoë'@de . <#g> {{ {nested} }}")),
        ),
        (RdfFormat::NTriples, lines("")),
        (RdfFormat::NQuads, lines("<urn:g>")),
        (RdfFormat::RdfXml, xml(&in_xml)),
    ] {
        let body = format!("\u{feff}{}", body.replace("$ORIGIN", server.origin()));
        server.on("GET /a", Reply::bytes(format.media_type(), body));
        let page = open(&server, "/a").await;
        assert_eq!(page.rdf_format(), Some(format));
        assert_eq!(triples::of_page(&page), expected, "{format}");
        let expanded = page.expanded().unwrap();
        assert_eq!(triples::of_expansion(&expanded), expected, "{format}");
    }
}

#[tokio::test]
async fn a_list_is_its_items_and_a_broken_one_stays_as_its_cells() {
    let page = read(turtle(
        "<> ex:route (<b> 2 2 (3)) ; ex:none () ; ex:ring _:r ; ex:open [ rdf:first 1 ] .
         _:r rdf:first 1 ; rdf:rest _:r .",
    ))
    .await;
    assert_eq!(texts(&page, "ex:route"), ["/b", "2", "2", "[]"]);
    assert_eq!(texts(&page, "ex:none"), [""; 0]);
    let root = page.root().unwrap();
    let ring = child(root, "ex:ring");
    assert_eq!(child(&ring, "rdf:rest"), ring);
    assert_eq!(text(&child(root, "ex:open"), "rdf:first"), "1");
    assert_eq!(page.others(), []);
}

#[tokio::test]
async fn blank_nodes_in_a_circle_are_shown_though_nothing_leads_to_them() {
    let page = read(turtle("_:x ex:next _:y . _:y ex:next _:x . <> ex:n 1 .")).await;
    assert_eq!(root_id(&page), "/a");
    let [circle] = page.others() else {
        panic!("{:?}", page.others())
    };
    assert_eq!(&child(&child(circle, "ex:next"), "ex:next"), circle);
    let only_prefixes = read(turtle("")).await;
    assert_eq!(root_id(&only_prefixes), "/a");
}

#[tokio::test]
async fn controls_in_a_named_graph_make_a_collection() {
    let body = with_prefixes(
        "<b/2> ex:name 'Two' . <#controls> { <> hydra:member <b/2>, <b/1> ; hydra:totalItems 3 ;
         hydra:view [ hydra:next <?order[n]=a b> ] }",
    );
    let page = read(Reply::bytes("application/trig", body)).await;
    assert_eq!(members(&page), ["/b/2", "/b/1"]);
    let collection = page.collection().unwrap();
    assert_eq!(collection.total(), Some(3));
    assert_eq!(short(&page, collection.next().unwrap()), "/a?order[n]=a b");
    assert_eq!(notices(&page), ["invalid-iri"]);
}

#[tokio::test]
async fn the_page_is_the_base_even_with_brackets_in_its_url() {
    let server = Server::start();
    server.on(
        "GET /a?o[n]=1",
        turtle("<x> ex:n 0 . <> ex:n 1 ; ex:to <b> ."),
    );
    let page = open(&server, "/a?o[n]=1").await;
    assert_eq!(texts(&page, "ex:n"), ["1"]);
    assert_eq!(texts(&page, "ex:to"), ["/b"]);
}

#[tokio::test]
async fn documentation_and_shapes_in_turtle_give_operations_and_fields() {
    let server = Server::start();
    server.on("GET /a", turtle("<> a ex:Buoy .").documented());
    server.on(
        "GET /docs",
        turtle(
            "<> a hydra:ApiDocumentation ; hydra:supportedClass ex:Buoy .
             ex:Buoy hydra:supportedOperation [ hydra:method 'POST' ; hydra:expects <#Shape> ] .
             <#Shape> a sh:NodeShape ; sh:property [ sh:path ex:colour ; sh:in ('red' 'green') ; sh:minCount 1 ] .",
        ),
    );
    let page = open(&server, "/a").await;
    assert_eq!(operations(&page), ["POST /a"]);
    let [colour] = &page.fields(&page.operations()[0])[..] else {
        panic!("not one field")
    };
    assert_eq!(
        (colour.name(), colour.is_required(), colour.choices().len()),
        ("colour", true, 2)
    );
}

#[tokio::test]
async fn a_problem_in_turtle_has_its_title_and_violations() {
    let report = "[] a hydra:Error ; hydra:title 'Too deep' ; hydra:description 'It would sink.' ;
        sh:result [ sh:resultPath ex:depth ; sh:resultMessage 'At most 9' ] .";
    let page = read(turtle(report).status(422)).await;
    let problem = page.problem().unwrap();
    assert_eq!(
        (problem.title(), problem.detail()),
        ("Too deep", Some("It would sink."))
    );
    assert_eq!(problem.violations()[0].message(), "At most 9");
    let broken = read(Reply::bytes("text/turtle", "Out of order").status(500)).await;
    assert_eq!(broken.problem().unwrap().detail(), Some("Out of order"));
}

#[tokio::test]
async fn xml_keeps_its_order_and_takes_its_entities_and_encoding() {
    let text = format!(
        "<?xml version='1.0' encoding='ISO-8859-2'?>\r\n<!DOCTYPE rdf:RDF [ <!ENTITY v '{EX}'> ]>\r\n\
         <rdf:RDF xmlns:rdf='{RDF}' xmlns:v='&v;'><v:Buoy rdf:about='' v:z='1' v:a='2'>\
         <v:town xml:lang='pl-PL'>@\r\nport</v:town></v:Buoy></rdf:RDF>"
    );
    let in_latin_2 = |byte| if byte == b'@' { 0xa3 } else { byte };
    let bytes: Vec<u8> = text.bytes().map(in_latin_2).collect();
    let page = read(Reply::bytes("application/rdf+xml", bytes)).await;
    assert_eq!(names(&page), ["v:z", "v:a", "v:town"]);
    assert_eq!(texts(&page, "v:town"), ["Ł\nport"]);
    assert_eq!(notices(&page), [""; 0]);
}

async fn read_xml(doctype: &str, properties: &str) -> Page {
    let body = xml(&format!("<ex:Buoy rdf:about=''>{properties}</ex:Buoy>"));
    read(Reply::bytes(
        "application/rdf+xml",
        [doctype, &body].concat(),
    ))
    .await
}

#[tokio::test]
async fn xml_text_is_whole_around_comments_and_cdata() {
    for (written, meant) in [
        ("<ex:a>x<!-- y -->z<?p q?>!</ex:a>", "xz!"),
        ("<ex:a> <![CDATA[<b> &amp; ]]>c</ex:a>", " <b> &amp; c"),
        (
            "<ex:a><![CDATA[<!ENTITY e SYSTEM 'f'>]]></ex:a>",
            "<!ENTITY e SYSTEM 'f'>",
        ),
    ] {
        assert_eq!(texts(&read_xml("", written).await, "ex:a"), [meant]);
    }
    let page = read_xml("", "<ex:a ex:b='x\ny&#10;z'/>").await;
    assert_eq!(text(&child(page.root().unwrap(), "ex:a"), "ex:b"), "x y\nz");
}

#[tokio::test]
async fn an_entity_is_what_its_first_declaration_outside_a_comment_says() {
    let doctype = r#"<!DOCTYPE rdf:RDF [
        <!-- a > b <!ENTITY e "old"> --> <!ENTITY e 'it "is"'> <!ENTITY e "later">
        <!ENTITY f "&e; &#233;&amp;'"> ]>"#;
    let page = read_xml(doctype, "<ex:a>&f;</ex:a><ex:b ex:c='&f;'/>").await;
    assert_eq!(texts(&page, "ex:a"), ["it \"is\" é&'"]);
    let inner = child(page.root().unwrap(), "ex:b");
    assert_eq!(text(&inner, "ex:c"), "it \"is\" é&'");
}

#[tokio::test]
async fn an_xml_literal_has_each_namespace_that_it_uses_once() {
    let own = r#"<p xmlns="urn:html">x &amp; <br/></p> z"#;
    for (written, meant) in [
        (own, own.to_owned()),
        (
            "<b><ex:i/></b>",
            format!("<b xmlns:ex=\"{EX}\"><ex:i/></b>"),
        ),
        ("", String::new()),
    ] {
        let property = format!("<ex:a rdf:parseType='Literal'>{written}</ex:a><ex:b>1</ex:b>");
        let page = read_xml("", &property).await;
        assert_eq!(texts(&page, "ex:a"), [meant]);
        assert_eq!(texts(&page, "ex:b"), ["1"]);
        assert!(page.turtle().unwrap().contains("^^rdf:XMLLiteral"));
    }
}

#[tokio::test]
async fn rdf_under_a_vague_type_is_recognised_and_other_text_stays_text() {
    let described = xml("<rdf:Description rdf:about='' ex:n='1'/>");
    for (media_type, body) in [
        ("text/plain", with_prefixes("<> ex:n 1 .")),
        ("application/xml", described.clone()),
    ] {
        let page = read(Reply::bytes(media_type, body)).await;
        assert_eq!(texts(&page, "ex:n"), ["1"]);
        assert_eq!(notices(&page), ["rdf-media-type"]);
    }
    for (media_type, body) in [
        ("text/plain", "Prefix it: with a word".to_owned()),
        ("application/xml", format!("<svg>{described}</svg>")),
    ] {
        let page = read(Reply::bytes(media_type, body)).await;
        assert!(matches!(page.content(), Content::Text(_)), "{media_type}");
    }
}

#[tokio::test]
async fn a_file_is_known_by_its_name_or_its_start() {
    let folder = tempfile::tempdir().unwrap();
    let (as_turtle, as_xml) = (
        with_prefixes("<> ex:n 1 ."),
        xml("<rdf:Description rdf:about='' ex:n='1'/>"),
    );
    for (name, body) in [
        ("a b.ttl", &as_turtle),
        ("plain", &as_turtle),
        ("really-turtle.rdf", &as_turtle),
        ("a.rdf", &as_xml),
        ("a.owl", &as_xml),
    ] {
        let path = folder.path().join(name);
        std::fs::write(&path, body).unwrap();
        let url = Url::from_file_path(path).unwrap();
        let client = Client::new(&url, Settings::default()).unwrap();
        let page = client.open(url.clone()).await.unwrap();
        assert_eq!(page.root().unwrap().id(), Some(url.as_str()));
        assert_eq!(texts(&page, "ex:n"), ["1"], "{name}");
        assert_eq!(notices(&page), [""; 0]);
    }
}
