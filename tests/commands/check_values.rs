//! `check`: datatypes to the letter, objects inside a resource, and the controls of a page.

use serde_json::{Value as Json, json};

use crate::check::{NONE, findings, findings_of, house, lamp, lamp_class, property};
use crate::support::Server;
use crate::user::User;

/// Each finding as "severity code".
fn kinds(server: &Server) -> Vec<String> {
    let kind = |line: &String| line.split(' ').take(2).collect::<Vec<_>>().join(" ");
    findings(server).iter().map(kind).collect()
}

/// A house whose lamp has these values, and whose class has these further properties.
fn house_with(properties: Vec<Json>, values: Json) -> Server {
    let (server, mut class) = (house(values), lamp_class());
    let supported = class["supportedProperty"].as_array_mut().unwrap();
    supported.extend(properties);
    let width = property("width", "xsd:integer", json!({"required": true}));
    server.document_api(json!([class, {"@id": "ex:Size", "supportedProperty": [width]}]));
    server
}

#[test]
fn a_value_is_held_to_the_letter_of_its_datatype() {
    let (wrong, loose) = (Some("error wrong-range"), Some("warning loose-type"));
    let cases = [
        ("xsd:byte", json!(300), wrong),
        ("xsd:byte", json!(-128), None),
        ("xsd:integer", json!(2.0), None),
        ("xsd:decimal", json!("NaN"), wrong),
        (
            "xsd:double",
            json!({"@value": "-INF", "@type": "xsd:double"}),
            None,
        ),
        ("xsd:time", json!("25:00:00"), wrong),
        ("xsd:dateTime", json!("2024-01-01T10:61:00Z"), wrong),
        ("xsd:dateTime", json!("2024-01-01T24:00:00Z"), None),
        ("xsd:dateTime", json!("2024-01-01 10:00:00"), loose),
        ("schema:DateTime", json!("2024-01-01T10:00"), None),
        ("xsd:date", json!("2024-3-5"), loose),
        ("xsd:duration", json!("two days"), wrong),
        ("xsd:duration", json!("P2DT3H"), None),
        ("xsd:gYear", json!("last"), wrong),
        ("xsd:gYear", json!(1999), None),
        ("xsd:anyURI", json!(5), wrong),
        (
            "schema:Boolean",
            json!({"@id": "https://schema.org/True"}),
            None,
        ),
        ("hydra:Collection", json!(5), wrong),
    ];
    let (mut properties, mut values, mut expected) = (Vec::new(), json!({}), Vec::new());
    for (at, (range, value, finding)) in cases.into_iter().enumerate() {
        properties.push(property(&format!("p{at}"), range, json!({})));
        values[format!("ex:p{at}")] = value;
        expected.extend(finding.map(|kind| format!("{kind} 1 ~/lamp Lamp.p{at}")));
    }
    let found = findings(&house_with(properties, values));
    let mut found: Vec<&str> = found
        .iter()
        .filter_map(|line| line.split(" is ").next())
        .collect();
    found.sort_unstable();
    expected.sort();
    assert_eq!(found, expected);
}

#[test]
fn a_link_without_a_range_takes_no_other_value() {
    let link = || vec![json!({"property": {"@id": "ex:spare", "@type": "Link"}})];
    assert_eq!(
        findings(&house_with(link(), json!({"ex:spare": 5}))),
        ["error wrong-range 1 ~/lamp Lamp.spare is 5, but it is documented as a link."]
    );
    assert_eq!(
        kinds(&house_with(link(), json!({"ex:spare": "/gone"}))),
        ["error broken-link", "warning loose-type"]
    );
}

#[test]
fn null_and_an_empty_list_do_not_fill_a_required_property() {
    assert_eq!(
        kinds(&house(json!({"ex:watts": null}))),
        ["error missing-required"]
    );
    assert_eq!(
        kinds(&house(json!({"ex:watts": []}))),
        ["warning missing-required"]
    );
}

#[test]
fn an_object_without_a_url_is_judged_where_it_stands() {
    let size = |object| {
        house_with(
            vec![property("size", "ex:Size", json!({}))],
            json!({"ex:size": object}),
        )
    };
    assert_eq!(findings(&size(json!({"ex:width": 3}))), NONE);
    assert_eq!(
        findings(&size(json!({"ex:width": "wide"}))),
        [
            "error wrong-range 1 ~/lamp Size.width is the text \"wide\", but its range is xsd:integer."
        ]
    );
    let typed = json!({"@type": "ex:Size", "ex:depth": 3});
    assert_eq!(kinds(&size(typed)), ["error missing-required"]);
    assert_eq!(
        kinds(&size(json!({"ex:depth": 3}))),
        ["warning missing-required"]
    );
}

/// A collection of thirty lamps at `/lamp`, of which the twelfth is changed by `odd`.
fn lamps_with_one(odd: impl Fn(&mut Json)) -> Server {
    let server = house(json!({}));
    let mut members: Vec<Json> = (1..=30)
        .map(|number| lamp(&format!("/lamps/{number}"), json!({})))
        .collect();
    odd(&mut members[11]);
    for member in &members {
        server.resource(member["@id"].as_str().unwrap(), member.clone());
    }
    server.resource("/lamp", json!({"@id": "/lamp", "member": members}));
    server
}

#[test]
fn the_member_that_is_unlike_the_others_is_in_the_sample() {
    let lacking = lamps_with_one(|odd| odd["ex:watts"] = Json::Null);
    assert_eq!(kinds(&lacking), ["error missing-required"]);
    let retracting = lamps_with_one(|odd| odd["retractedOperation"] = json!({"method": "DELETE"}));
    assert_eq!(kinds(&retracting), ["error unmatched-retraction"]);
}

#[test]
fn the_operations_that_only_a_listed_member_carries_are_judged() {
    let server = house(json!({}));
    let operations =
        json!([{"method": "POST", "expects": "ex:Lamb"}, {"@type": "Operation", "title": "Dim"}]);
    let member = lamp("/lamps/1", json!({"operation": operations}));
    server.resource("/lamp", json!({"@id": "/lamp", "member": [member]}));
    server.resource("/lamps/1", lamp("/lamps/1", json!({})));
    assert_eq!(
        findings(&server),
        [
            "error missing-method 1 ~/lamp The operation \"Dim\" of /lamps/1 has no method.",
            "error undescribed-class 1 ~/lamp POST on /lamps/1 expects https://vocab.example/Lamb, which nothing describes.",
        ]
    );
}

#[test]
fn a_misspelt_class_that_is_returned_or_given_as_a_type_is_a_warning() {
    let (server, mut class) = (house(json!({"@type": "/docs#Lamb"})), lamp_class());
    class["supportedOperation"][0]["returns"] = "ex:Lump".into();
    server.document_api(json!([class]));
    assert_eq!(
        findings(&server),
        [
            "warning undescribed-class 1 ~/docs PUT on Lamp returns https://vocab.example/Lump, which nothing describes.",
            "warning undescribed-class 1 ~/lamp /lamp is of the class /docs#Lamb, which nothing describes.",
        ]
    );
}

#[test]
fn a_template_that_is_not_closed_and_a_total_that_is_no_count_are_errors() {
    let server = house(json!({}));
    let search =
        json!({"@type": "IriTemplate", "template": "/lamp{?q", "mapping": {"variable": "q"}});
    let page = json!({"@id": "/lamp", "member": [], "totalItems": "many", "search": search});
    server.resource("/lamp", page);
    assert_eq!(
        findings(&server),
        [
            "error invalid-template 1 ~/lamp The braces of the template /lamp{?q do not pair up.",
            "error wrong-range 1 ~/lamp totalItems is the text \"many\", which is no count.",
        ]
    );
}

#[test]
fn a_file_that_describes_no_class_does_not_pass_in_silence() {
    let user = User::new();
    user.write("lamp.ttl", "<#lamp> <https://vocab.example/watts> 40 .");
    let found = findings_of(user.run(&["check", "lamp.ttl", "--json"]));
    assert!(
        matches!(&found[..], [only] if only.starts_with("warning no-documentation")),
        "{found:?}"
    );
}
