//! Hydra documentation, as the input and as the output.

use serde_json::{Value, json};

use crate::support::{GARDEN, Site, serve, turtle};

fn print(file: (&str, &str)) -> String {
    let output = Site::new().run(file, &["--print"]);
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
pub fn assert_reads_back(file: (&str, &str)) {
    let printed = print(file);
    let again = print(("kept.jsonld", &printed));
    let difference = printed
        .lines()
        .zip(again.lines())
        .enumerate()
        .find(|(_, (first, second))| first != second);
    assert_eq!(difference, None, "{printed}");
}

#[test]
fn the_printed_documentation_is_what_is_served_and_can_take_the_vocabularys_place() {
    assert_reads_back(("api.ttl", GARDEN));
    let (site, printed) = (Site::new(), print(("api.ttl", GARDEN)));
    let api = site.serve(GARDEN);
    assert_eq!(api.request("GET /docs", &[], "").text, printed);
    api.create(
        "/beds",
        json!({"name": "North", "light": "Shade", "size": {"width": 1, "length": 2}}),
    );
    let from_printed = site.start(("kept.jsonld", &printed), &["--db", "data.db"]);
    assert_eq!(
        (&*from_printed.notes, from_printed.get("/beds")),
        ("", api.get("/beds"))
    );
}

/// In the manner of hydrus: PUT creates, POST replaces, a class stands in place of a
/// property, and two fields may share an IRI.
fn hydrus_style(port: u16) -> String {
    let vocabulary = format!("http://localhost:{port}/api/vocab");
    let class = |name: &str| format!("{vocabulary}?resource={name}");
    let operation = |action: &str, method: &str, expects: Value| json!({"@type": format!("http://schema.org/{action}Action"), "title": format!("{action}Lamp"), "method": method, "expects": expects});
    json!({
        "@context": ["http://www.w3.org/ns/hydra/context.jsonld", {"xsd": "https://www.w3.org/TR/xmlschema-2/#"}],
        "@id": vocabulary, "@type": "ApiDocumentation", "title": "Lamps",
        "supportedClass": [
            {"@id": class("Lamp"), "title": "Lamp",
             "supportedProperty": [
                {"title": "watts", "property": "http://schema.org/value", "range": "xsd:integer", "required": true},
                {"title": "volts", "property": "http://schema.org/value", "range": "xsd:decimal"},
                {"title": "dimmer", "property": class("Switch")},
                {"title": "switch", "property": class("Switch"), "writeable": true}],
             "supportedOperation": [operation("Add", "PUT", class("Lamp").into()), operation("Update", "POST", class("Lamp").into())]},
            {"@id": class("Switch"), "title": "Switch", "supportedProperty": {"title": "on", "property": "http://schema.org/status"}},
            {"@id": class("LampCollection"), "@type": "Collection", "manages": {"property": "rdf:type", "object": class("Lamp")}},
            {"@id": "hydra:Resource", "title": "Resource"},
            {"@id": format!("http://localhost:{port}/api#EntryPoint"), "title": "EntryPoint", "supportedOperation": {"method": "GET"}},
        ],
    })
    .to_string()
}

#[test]
fn documentation_for_hydrus_is_served_by_what_its_operations_mean() {
    assert_reads_back(("doc.jsonld", &hydrus_style(8080)));
    let site = Site::new();
    let api = site.start(("doc.jsonld", &hydrus_style(8080)), &["--db", "data.db"]);
    assert_eq!(
        (api.collections(), &*api.notes),
        (vec!["/lamps".to_owned()], "")
    );
    assert_eq!(
        api.get("/lamps")["hydra:operation"]["hydra:title"],
        "AddLamp"
    );
    assert_eq!(
        api.send("POST /lamps", json!({"watts": "dim"}))
            .violations(),
        ["watts: This must be a whole number."]
    );
    api.create(
        "/lamps",
        json!({"watts": 40, "volts": 1.5, "switch": {"on": true}}),
    );
    assert_eq!(
        api.request("DELETE /lamps/1", &[], "")
            .expect(405)
            .header("allow"),
        "GET, HEAD, OPTIONS, PATCH, PUT"
    );

    let for_other_port = site.start(("doc.jsonld", &hydrus_style(9090)), &["--db", "data.db"]);
    assert_eq!(
        for_other_port.data("/lamps/1"),
        json!({"watts": 40, "volts": 1.5, "switch": {"@type": "Switch", "on": true}})
    );
}

#[test]
fn only_the_documented_writes_are_served_and_the_rest_is_named() {
    let description = turtle(
        "<> a hydra:ApiDocumentation ; hydra:supportedClass :Loan, :Rule, :Unused .
         :loans a hydra:Link ; hydra:supportedOperation [ hydra:method 'POST' ; hydra:expects :Loan ] .
         :Loan hydra:supportedProperty [ hydra:property :due ] ;
           hydra:supportedOperation [ hydra:method 'DELETE' ], [ hydra:method 'POST' ; hydra:title 'Renew' ] .
         :Rule hydra:supportedOperation [ hydra:method 'GET' ] .",
    );
    assert_reads_back(("api.ttl", &description));
    let api = serve(&description);
    for note in [
        "the operation Renew (POST) is left out",
        "the class Unused is left out",
    ] {
        assert!(api.notes.contains(note), "{}", api.notes);
    }
    api.create("/loans", json!({"due": "soon"}));
    let statuses = [
        "PUT /loans/1",
        "POST /loans/1",
        "POST /rules",
        "GET /rules",
        "DELETE /loans/1",
    ]
    .map(|line| api.status(line));
    assert_eq!(statuses, [405, 405, 405, 200, 204]);
}

#[test]
fn an_api_without_writes_has_none_when_its_printed_documentation_is_served() {
    let description = turtle(
        "<> hydra:supportedClass :Rule, :Norm . :Rule rdfs:subClassOf :Norm ;
           hydra:supportedProperty [ hydra:property :text ] ; hydra:supportedOperation [ hydra:method 'GET' ] .",
    );
    assert_reads_back(("api.ttl", &description));
    let api = Site::new().start(("kept.jsonld", &print(("api.ttl", &description))), &[]);
    api.send("POST /rules", json!({})).expect(405);
    assert_eq!(api.keys("Rule"), ["text"]);
    assert!(
        api.notes.contains("nothing can be added to /rules"),
        "{}",
        api.notes
    );
}

#[test]
fn api_platforms_errors_get_no_collection_and_its_generated_values_are_named() {
    let api = serve(&turtle(
        "<> hydra:supportedClass :Pet, :Error . :Error hydra:supportedOperation [ hydra:method 'GET' ] .
         :Pet hydra:supportedProperty [ hydra:property :id ; hydra:writeable false ] ;
           hydra:supportedOperation [ hydra:method 'DELETE' ] .",
    ));
    assert_eq!(api.collections(), ["/pets"]);
    assert!(
        api.notes.contains("read-only and has no default: id"),
        "{}",
        api.notes
    );
}

#[test]
fn an_entry_point_in_place_of_a_description_is_answered_with_its_documentation() {
    let api = serve(GARDEN);
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_hydra-serve"))
        .args([&format!("http://{}/", api.host), "--print"])
        .output()
        .unwrap();
    let said = String::from_utf8(output.stderr).unwrap();
    assert!(
        said.contains(&format!("is at http://{}/docs", api.host)),
        "{said}"
    );
}

#[test]
fn a_class_in_place_of_a_property_is_one_field_in_a_subclass_too() {
    assert_reads_back((
        "api.ttl",
        &turtle(
            "<> hydra:supportedClass :Lamp, :Torch, :Switch . :Torch rdfs:subClassOf :Lamp .
             :Lamp hydra:supportedProperty [ hydra:property :Switch ; hydra:title 'switch' ] .
             :Switch hydra:supportedProperty [ hydra:property :on ] .",
        ),
    ));
}
