//! `check`: values, descriptions, repairs, and how findings are told and allowed.

use hydra_tui_demo::{Demo, TOKEN};
use serde_json::{Value as Json, json};

use crate::support::{Reply, Server, documentation};
use crate::user::{Run, User};

pub fn property(name: &str, range: &str, more: Json) -> Json {
    let mut supported = json!({"property": {"@id": format!("ex:{name}"), "range": range}});
    supported
        .as_object_mut()
        .unwrap()
        .extend(more.as_object().unwrap().clone());
    supported
}

pub fn lamp_class() -> Json {
    json!({
        "@id": "ex:Lamp",
        "supportedOperation": [{"method": "PUT", "expects": "ex:Lamp"}],
        "supportedProperty": [
            property("watts", "xsd:integer", json!({"required": true, "schema:maxValue": 100})),
            property("pin", "xsd:string", json!({"required": true, "readable": false})),
            property("made", "xsd:date", json!({})),
            property("lit", "xsd:boolean", json!({})),
            property("label", "xsd:string", json!({"sh:maxCount": 1})),
            property("colour", "xsd:string", json!({"sh:in": {"@list": ["red", "green"]}})),
            property("twin", "ex:Lamp", json!({})),
        ],
    })
}

/// An entry point that links to one lamp, which has these values beside its watts.
pub fn house(values: Json) -> Server {
    let server = Server::start();
    server.document_api(json!([lamp_class()]));
    server.resource("/", json!({"@id": "/", "ex:lamp": {"@id": "/lamp"}}));
    server.resource("/lamp", lamp("/lamp", values));
    server
}

pub fn lamp(id: &str, values: Json) -> Json {
    let mut lamp = json!({"@id": id, "@type": "ex:Lamp", "ex:watts": 40});
    lamp.as_object_mut()
        .unwrap()
        .extend(values.as_object().unwrap().clone());
    lamp
}

pub fn check(server: &Server, words: &[&str]) -> Run {
    let mut run = User::new().run(&[&["check", &server.url("/")], words].concat());
    run.out = run.out.replace(server.origin(), "~");
    run
}

/// Each finding as "severity code count url message". The exit code must agree with them.
#[track_caller]
pub fn findings_of(run: Run) -> Vec<String> {
    let line = |finding: &Json| {
        let parts = ["severity", "code", "count", "url", "message"].map(|key| &finding[key]);
        parts
            .map(|part| part.as_str().map_or(part.to_string(), str::to_owned))
            .join(" ")
    };
    let lines: Vec<String> = run.json()["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(line)
        .collect();
    run.exits(if lines.iter().any(|line| line.starts_with("error")) {
        6
    } else {
        0
    });
    lines
}

#[track_caller]
pub fn findings(server: &Server) -> Vec<String> {
    findings_of(check(server, &["--json"]))
}

pub const NONE: [&str; 0] = [];

#[test]
fn the_demo_has_no_findings() {
    let runtime = tokio::runtime::Runtime::new().unwrap();
    let demo = runtime.block_on(Demo::start(0)).unwrap();
    for credentials in [&[][..], &["--bearer", TOKEN]] {
        let report = User::new().json(&[&["check", demo.url()], credentials].concat());
        assert_eq!(report["findings"], json!([]));
        assert!(report["pages"].as_u64().unwrap() > 20, "{report:#}");
    }
}

#[test]
fn values_that_suit_their_ranges_in_any_spelling_are_no_findings() {
    let server = house(json!({
        "ex:watts": {"@value": "40", "@type": "xsd:integer"},
        "ex:made": "2024-02-29+01:00",
        "ex:lit": {"@value": "1", "@type": "xsd:boolean"},
        "ex:label": {"@value": "Lampe", "@language": "de"},
        "ex:colour": "red",
        "ex:twin": lamp("/lamp#twin", json!({"ex:lit": false})),
    }));
    assert_eq!(findings(&server), NONE);
    assert!(
        server
            .requests()
            .iter()
            .all(|each| each.route().starts_with("GET "))
    );
}

#[test]
fn each_kind_of_wrong_value_is_named() {
    let cases = [
        (
            "watts",
            json!("bright"),
            "is the text \"bright\", but its range is xsd:integer",
        ),
        ("watts", json!(1.5), "is 1.5, but its range is xsd:integer"),
        ("watts", json!(101), "is 101, but must be at most 100"),
        (
            "made",
            json!("2023-02-29"),
            "is the text \"2023-02-29\", but its range is xsd:date",
        ),
        (
            "lit",
            json!("yes"),
            "is the text \"yes\", but its range is xsd:boolean",
        ),
        (
            "label",
            json!({"ex:text": "a"}),
            "is an object, but its range is xsd:string",
        ),
        (
            "label",
            json!(["a", "b"]),
            "has 2 values, but takes only one value",
        ),
        (
            "colour",
            json!("blue"),
            "is the text \"blue\", but must be one of red, green",
        ),
        (
            "twin",
            json!(7),
            "is 7, but its range is https://vocab.example/Lamp",
        ),
    ];
    for (key, value, what) in cases {
        let found = findings(&house(json!({format!("ex:{key}"): value})));
        assert_eq!(
            found,
            [format!("error wrong-range 1 ~/lamp Lamp.{key} {what}.")]
        );
    }
    assert_eq!(
        findings(&house(json!({"ex:watts": "40"}))),
        [
            "warning loose-type 1 ~/lamp Lamp.watts is the text \"40\", but its range is xsd:integer."
        ]
    );
}

#[test]
fn a_required_property_is_missed_only_at_the_resources_own_url() {
    let server = house(json!({"ex:twin": {"@id": "/twin", "@type": "ex:Lamp", "ex:lit": true}}));
    server.resource("/twin", lamp("/twin", json!({})));
    assert_eq!(findings(&server), NONE);
    server.resource(
        "/twin",
        json!({"@id": "/twin", "@type": "ex:Lamp", "ex:lit": true}),
    );
    assert_eq!(
        findings(&server),
        [
            "error missing-required 1 ~/twin Lamp.watts is required, and the resource has no value for it."
        ]
    );
}

#[test]
fn one_cause_is_one_finding_with_a_count() {
    let server = house(json!({}));
    let members: Vec<Json> = (1..=30)
        .map(|number| {
            lamp(
                &format!("/lamps/{number}"),
                json!({"ex:lit": "yes", "stray": 1}),
            )
        })
        .collect();
    for member in &members {
        server.resource(member["@id"].as_str().unwrap(), member.clone());
    }
    server.resource("/lamp", json!({"@id": "/lamp", "member": members}));
    let expected = "\
error: wrong-range (30 places)
  Lamp.lit of /lamps/1 is the text \"yes\", but its range is xsd:boolean.
  at:  ~/lamp
  why: Clients parse, show and send back values as they are documented.
  fix: Correct the value, or the range and constraints of the property.

warning: unmapped-key (4 places)
  Keys that no context maps: stray.
  at:  ~/lamp
  why: JSON-LD expansion drops them.
  fix: Define the keys in the context, or set a @vocab.

Not reached:
  27 URLs left out of the sample: ~/lamps/3, …

1 error and 1 warning in 5 pages (6 requests)
";
    assert_eq!(check(&server, &[]).exits(6).out, expected);
}

#[test]
fn a_class_is_undescribed_only_if_its_own_url_does_not_describe_it() {
    let server = house(json!({}));
    let expecting = |class: &str| json!({"method": "POST", "expects": class});
    let operations = [
        "ex:Lamb",
        "/classes/Bulb",
        "/classes/Gone",
        "schema:Review",
        "hydra:Resource",
    ];
    let shed = json!({"@id": "ex:Shed", "supportedOperation": operations.map(expecting)});
    server.document_api(json!([lamp_class(), shed]));
    server.resource(
        "/classes/Bulb",
        json!({"@id": "/classes/Bulb", "@type": "Class", "title": "Bulb"}),
    );
    assert_eq!(
        findings(&server),
        [
            "error undescribed-class 1 ~/docs POST on Shed expects https://vocab.example/Lamb, which nothing describes.",
            "error undescribed-class 1 ~/docs POST on Shed expects /classes/Gone, which nothing describes.",
            "warning undescribed-class 1 ~/docs POST on Shed expects schema:Review, which the API does not describe.",
        ]
    );
}

#[test]
fn a_documentation_file_is_checked_without_a_request() {
    let (server, user) = (Server::start(), User::new());
    let operations = json!([{"method": "PUT", "expects": "ex:Lamb"}, {"title": "Dim"}]);
    let mut file =
        documentation(json!([{"@id": "ex:Lamp", "supportedOperation": operations, "stray": 1}]));
    file["entrypoint"] = server.url("/").into();
    user.write("api.jsonld", file.to_string());
    let found = findings_of(user.run(&["check", "api.jsonld", "--json"]));
    let codes: Vec<&str> = found
        .iter()
        .map(|line| line.split(' ').nth(1).unwrap())
        .collect();
    assert_eq!(
        codes,
        ["missing-method", "undescribed-class", "unmapped-key"]
    );
    assert!(server.requests().is_empty());

    user.write(
        "api.jsonld",
        documentation(json!([lamp_class()])).to_string(),
    );
    user.run(&["check", "api.jsonld"])
        .exits(0)
        .prints("No findings");
    user.write("api.jsonld", "{\"@id\": ");
    user.run(&["check", "api.jsonld"]).exits(1).tells("line 1");
}

#[test]
fn a_repair_in_the_documentation_is_told_once_from_any_start() {
    let server = house(json!({}));
    let mut class = lamp_class();
    class["stray"] = 1.into();
    server.document_api(json!([class]));
    let expected =
        ["warning unmapped-key 1 ~/docs Keys that no context maps in the documentation: stray."];
    assert_eq!(findings(&server), expected);
    let mut run = User::new().run(&["check", &server.url("/docs"), "--json"]);
    run.out = run.out.replace(server.origin(), "~");
    assert_eq!(findings_of(run), expected);
}

#[test]
fn a_retraction_that_matches_nothing_is_an_error() {
    let found = findings(&house(json!({"retractedOperation": {"method": "DELETE"}})));
    assert!(
        matches!(&found[..], [only] if only.starts_with("error unmatched-retraction 1 ~/lamp")),
        "{found:?}"
    );
    assert_eq!(
        findings(&house(json!({"retractedOperation": {"method": "PUT"}}))),
        NONE
    );
}

#[test]
fn documentation_that_fails_is_one_finding_and_an_error_only_if_it_is_missing() {
    let server = house(json!({"operation": {"method": "PUT", "expects": "ex:Lamp"}}));
    for (status, severity) in [(404, "error"), (401, "warning")] {
        server.on("GET /docs", Reply::empty(status));
        let (found, start) = (
            findings(&server),
            format!("{severity} documentation-unavailable"),
        );
        assert!(
            matches!(&found[..], [only] if only.starts_with(&start)),
            "{found:?}"
        );
    }
}

#[test]
fn allow_and_openapi_are_held_against_hydra() {
    let server = house(json!({}));
    let body = json!({"properties": {"watts": {}, "pin": {}, "made": {}, "lit": {}, "label": {}, "colour": {}, "shade": {}}});
    let put = json!({"requestBody": {"content": {"application/json": {"schema": body}}}});
    let paths = json!({"/lamp": {"get": {}, "put": put, "delete": {}}, "/lamp/dim": {"post": {}}});
    server.on(
        "GET /openapi",
        Reply::json(json!({"openapi": "3.1.0", "paths": paths})),
    );
    let offered = json!({"operation": {"method": "POST"}});
    let reply = Reply::hydra(lamp("/lamp", offered))
        .documented()
        .header("Link", "</openapi>; rel=\"service-desc\"")
        .header("Allow", "GET, HEAD, DELETE, PATCH");
    server.on("GET /lamp", reply);
    let expected = [
        "error allow-mismatch 1 ~/lamp Hydra offers POST on Lamp, but the Allow header leaves it out.",
        "warning allow-mismatch 1 ~/lamp Hydra offers PUT on Lamp, but the Allow header leaves it out.",
        "warning allow-mismatch 1 ~/lamp The Allow header of Lamp lists PATCH, which no operation describes.",
        "warning openapi-mismatch 1 ~/lamp Hydra has POST on Lamp, and OpenAPI does not.",
        "warning openapi-mismatch 1 ~/lamp OpenAPI has DELETE on Lamp, and Hydra does not.",
        "warning openapi-mismatch 1 ~/lamp Only OpenAPI gives the URL of these operations of Lamp: POST …/dim.",
        "warning openapi-mismatch 1 ~/lamp The fields of PUT on Lamp differ: only OpenAPI takes shade; only Hydra takes twin.",
    ];
    assert_eq!(findings(&server), expected);
}

#[test]
fn a_repair_is_an_error_unless_it_is_a_known_habit() {
    let server = house(json!({}));
    server.resource(
        "/lamp",
        json!({"@id": "/lamp", "member": [], "view": {"hydra:first": "/lamp"}}),
    );
    assert!(findings(&server)[0].starts_with("error string-as-iri"));
    let entry_point = json!({"@id": "#Entrypoint", "supportedProperty": {"property": {"@id": "#Entrypoint/lamp"}}});
    server.document_api(json!([entry_point]));
    check(&server, &[])
        .exits(0)
        .prints("warning: string-as-iri (1 place, a known habit of this server)");
}

#[test]
fn a_code_is_allowed_by_flag_or_profile_and_a_misspelt_one_is_refused() {
    let server = house(json!({"ex:watts": "bright", "ex:spare": {"@id": "/gone"}}));
    check(&server, &["--allow", "wrong-range"])
        .exits(6)
        .prints("1 error in 2 pages, and 1 allowed");
    let report = check(&server, &["--allow", "wrong-range,broken-link", "--json"])
        .exits(0)
        .json();
    assert_eq!(
        (&report["findings"], &report["allowed"][1]["code"]),
        (&json!([]), &json!("wrong-range"))
    );
    check(&server, &["--allow", "wrong-rang"])
        .exits(2)
        .tells("wrong-range");

    let (user, url) = (User::new(), server.url("/"));
    let profile = |name, code| {
        format!("[profiles.{name}]\nentrypoint = \"{url}\"\ncheck_allow = [\"{code}\"]\n")
    };
    user.write(
        ".config/hydra-tui/config.toml",
        profile("ci", "broken-link") + &profile("bad", "nope"),
    );
    user.run(&["check", "--profile", "ci"]).exits(6);
    user.run(&["check", "--profile", "ci", "--allow", "wrong-range"])
        .exits(0);
    user.run(&["check", "--profile", "bad"])
        .exits(2)
        .tells("check_allow of the profile bad");
}

#[test]
fn a_start_that_cannot_be_checked_fails_as_other_commands_do() {
    let server = Server::start();
    check(&server, &[]).exits(4).tells("404");
    server.on("GET /", Reply::bytes("text/html", "<p>Welcome</p>"));
    check(&server, &[])
        .exits(1)
        .tells("links to no API documentation");
    server.on("GET /", Reply::hydra(json!({"@id": "/"})));
    check(&server, &[])
        .exits(0)
        .prints("warning: no-documentation");
}

#[test]
fn a_servers_text_is_escaped_and_secrets_stay_out_of_the_report() {
    let server = house(json!({
        "ex:watts": "\u{1b}[2J", "ex:pin": 4711, "ex:spare": {"@id": "/gone?access_token=hunter2"},
    }));
    let run = check(&server, &[])
        .exits(6)
        .prints("\\x1b[2J")
        .prints("/gone?access_token=***");
    assert!(
        !run.out.contains('\u{1b}') && !run.out.contains("hunter2"),
        "{run:#?}"
    );
}

#[test]
fn a_file_may_be_turtle() {
    let user = User::new();
    let turtle = "@prefix hydra: <http://www.w3.org/ns/hydra/core#> .
        <#Lamp> a hydra:Class ; hydra:supportedOperation [ hydra:method \"PUT\" ; hydra:expects <#Lamb> ] .";
    user.write("api.ttl", turtle);
    user.run(&["check", "api.ttl"])
        .exits(6)
        .prints("#Lamb, which nothing describes");
}
