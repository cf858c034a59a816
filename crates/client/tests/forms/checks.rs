//! The client's own checks, and where a server's violations land.

use hydra_ld_client::Constraint;
use serde_json::{Value, json};

use crate::{api::*, support::Reply};

fn constrained(range: &str, constraints: Value) -> Api {
    Api::of(json!([with(property("a", range), constraints)]))
}

#[test]
fn each_constraint_lets_one_value_through_and_refuses_another() {
    let big = json!({"sh:maxInclusive": 9_007_199_254_740_992_u64});
    for (range, constraints, good, bad, message) in [
        (
            "xsd:integer",
            json!({"sh:minExclusive": 0}),
            "1",
            "0",
            "must be more than 0",
        ),
        (
            "xsd:integer",
            big,
            "9007199254740992",
            "9007199254740993",
            "must be at most 9007199254740992",
        ),
        (
            "xsd:nonNegativeInteger",
            json!({}),
            "0",
            "-1",
            "must be at least 0",
        ),
        (
            "xsd:decimal",
            json!({"schema:stepValue": 0.1}),
            "0,3",
            "0.35",
            "must be in steps of 0.1 from 0",
        ),
        (
            "xsd:dateTime",
            json!({"schema:maxValue": "2020-01-01"}),
            "2020-01-01 9:00",
            "2020-01-02",
            "must be at most 2020-01-01",
        ),
        (
            "",
            json!({"sh:maxLength": 2}),
            "éé",
            "abc",
            "must have at most 2 characters, not 3",
        ),
        (
            "",
            json!({"schema:valuePattern": "a|b"}),
            "b",
            "ab",
            "must match the pattern a|b",
        ),
        (
            "",
            json!({"sh:pattern": "b", "sh:flags": "i"}),
            "ABC",
            "ac",
            "must match the pattern b",
        ),
        (
            "",
            json!({"sh:pattern": r"^\w{3,64}$"}),
            "abc",
            "a b",
            r"must match the pattern ^\w{3,64}$",
        ),
        (
            "",
            json!({"sh:pattern": r"^\p{Lu}"}),
            "Élan",
            "elan",
            r"must match the pattern ^\p{Lu}",
        ),
    ] {
        let api = constrained(range, constraints);
        assert!(
            filled(api.post(), &[&format!("a={good}")])
                .request()
                .is_ok(),
            "{good}"
        );
        assert_eq!(
            refusal(api.post(), &[&format!("a={bad}")]),
            format!("a: {message}")
        );
    }
}

#[test]
fn values_are_counted() {
    let api = constrained("", json!({"sh:minCount": 2, "sh:maxCount": 3}));
    assert_eq!(refusal(api.post(), &[]), "a: is required");
    assert_eq!(refusal(api.post(), &["a=1"]), "a: needs at least 2 values");
    assert_eq!(
        refusal(api.post(), &["a=1"; 4]),
        "a[0]: takes at most 3 values"
    );
}

#[test]
fn a_hostile_pattern_is_matched_without_backtracking_or_left_to_the_server() {
    let word = format!("a={}!", "a".repeat(5000));
    let api = constrained("", json!({"schema:valuePattern": "(a+)+"}));
    assert_eq!(
        refusal(api.post(), &[&word]),
        "a: must match the pattern (a+)+"
    );
    for pattern in ["((a{999}){999}){999}", "(?=b)", "(", &"(".repeat(5000)] {
        let api = constrained("", json!({"sh:pattern": pattern}));
        assert!(filled(api.post(), &[&word]).request().is_ok(), "{pattern}");
    }
}

#[test]
fn the_checks_can_be_passed_by_and_spare_what_the_server_sent() {
    let api = constrained("xsd:integer", json!({"sh:maxInclusive": 5}));
    let form = filled(api.post(), &["a=many"]);
    assert_eq!(
        form.check(&at(&form, "a")).unwrap(),
        "\"many\" is not a whole number"
    );
    assert!(
        api.client
            .preview(&form.unchecked_request().unwrap())
            .contains(r#""a": "many""#)
    );
    assert_eq!(api.data(&api.put(json!({"a": 9}))), json!({"a": 9}));
}

#[test]
fn a_required_object_names_the_field_that_is_missing() {
    let api = Api::with_classes(json!([
        class("Thing", json!([required("place", "ex:Place")])),
        class("Place", json!([required("town", "")])),
    ]));
    assert_eq!(refusal(api.post(), &[]), "place.town: is required");
}

#[test]
fn violations_land_on_nested_and_indexed_rows() {
    let properties = json!([
        property("firstName", ""),
        property("tags", ""),
        property("sizes", "ex:Size")
    ]);
    let api = Api::with_classes(json!([class("Thing", properties), size_class()]));
    let form = filled(
        api.post(),
        &[
            "tags=a",
            "tags=",
            "tags=b",
            "sizes[0].width=1",
            "sizes[1].height=2",
        ],
    );
    let places = [
        ("first_name", Some("firstName")),
        (&ex("firstName"), Some("firstName")),
        // The empty row was not sent, so the server's second is our third.
        ("tags[1]", Some("tags[2]")),
        ("sizes[1].height", Some("sizes[1].height")),
        ("sizes[0][width]", Some("sizes[0].width")),
        ("#/sizes/1/width", Some("sizes[1].width")),
        ("sizes[1].depth", Some("sizes[1]")),
        ("unknown", None),
        ("", None),
    ];
    let violations: Value = places
        .iter()
        .map(|(path, _)| json!({"propertyPath": path, "message": "No."}))
        .collect();
    api.server.on(
        "POST /things",
        Reply::problem(422, json!({"violations": violations})),
    );
    let answer = api
        .runtime
        .block_on(api.client.send(&form.request().unwrap()))
        .unwrap();
    let found = answer
        .problem()
        .unwrap()
        .violations()
        .iter()
        .map(|each| form.locate(each).map(|at| at.to_string()));
    assert_eq!(
        found.collect::<Vec<_>>(),
        places.map(|(_, row)| row.map(str::to_owned))
    );
}

#[test]
fn constraints_are_data_as_well_as_words() {
    let api = constrained(
        "xsd:integer",
        json!({"sh:minExclusive": 0, "sh:maxInclusive": 9, "schema:valuePattern": "1|2"}),
    );
    let field = field(&api.post(), "a");
    assert_eq!(
        field.constraints(),
        ["more than 0", "at most 9", "matches 1|2"]
    );
    let pattern = Constraint::Pattern("^(?s:1|2)$".into());
    assert_eq!(
        field.limits(),
        [
            Constraint::MoreThan("0".into()),
            Constraint::AtMost("9".into()),
            pattern
        ]
    );
}

#[test]
fn bounds_on_dates_and_times_heed_signs_long_years_and_zones() {
    for (range, most, good, bad) in [
        ("xsd:date", "-0044-03-15", "-0100-01-01", "-0001-01-01"),
        ("xsd:date", "9999-12-31", "2023-04-19", "10000-01-01"),
        (
            "xsd:date",
            "2023-04-19Z",
            "2023-04-19+02:00",
            "2023-04-19-02:00",
        ),
        ("xsd:date", "2023-04-19", "2023-04-19-02:00", "2023-04-20Z"),
        (
            "xsd:dateTime",
            "2023-04-20T00:00:00Z",
            "2023-04-19T24:00:00Z",
            "2023-04-19T23:30:00-01:00",
        ),
        (
            "xsd:dateTime",
            "2023-04-19T12:00:00",
            "2023-04-19T12:00:00.000",
            "2023-04-19T12:00:00.001",
        ),
        (
            "xsd:dateTime",
            "2023-04-19Z",
            "2023-04-20T01:00:00+02:00",
            "2023-04-19T23:30:00-01:00",
        ),
        ("xsd:time", "12:00:00Z", "13:00:00+02:00", "11:00:00-02:00"),
    ] {
        let api = constrained(range, json!({"sh:maxInclusive": most}));
        assert_eq!(
            api.data(&filled(api.post(), &[&format!("a={good}")])),
            json!({"a": good})
        );
        assert_eq!(
            refusal(api.post(), &[&format!("a={bad}")]),
            format!("a: must be at most {most}")
        );
    }
}
