//! Where fields and their kinds come from.

use hydra_ld_client::Kind;
use serde_json::json;

use crate::{api::*, support::Reply};

#[test]
fn ranges_give_kinds() {
    let ranges = [
        ("xsd:string", Kind::Text),
        ("xsd:unsignedShort", Kind::Integer),
        ("xsd:double", Kind::Decimal),
        ("xsd:boolean", Kind::Boolean),
        ("xsd:date", Kind::Date),
        ("xsd:dateTime", Kind::DateTime),
        ("xsd:time", Kind::Time),
        ("rdf:JSON", Kind::Json),
        ("xsd:base64Binary", Kind::File),
        ("schema:ImageObject", Kind::File),
        ("schema:Number", Kind::Decimal),
        ("schema:Person", Kind::Link),
        ("", Kind::Text),
    ];
    let properties = ranges
        .iter()
        .enumerate()
        .map(|(at, (range, _))| property(&format!("p{at}"), range));
    let form = Api::of(properties.collect()).post();
    let kinds: Vec<Kind> = form.rows().iter().map(|row| row.field().kind()).collect();
    assert_eq!(kinds, ranges.map(|(_, kind)| kind));
}

#[test]
fn writable_properties_are_fields_and_inherited_ones_too() {
    let own = json!([
        property("own", ""),
        with(property("a", ""), json!({"writable": false})),
        with(property("b", ""), json!({"writeable": false})),
        with(property("c", ""), json!({"schema:readonlyValue": true})),
    ]);
    let api = Api::with_classes(json!([
        with(class("Thing", own), json!({"subClassOf": "ex:Base"})),
        with(
            class("Base", json!([property("inherited", "")])),
            json!({"subClassOf": "ex:Thing"})
        ),
    ]));
    assert_eq!(paths(&api.post()), ["own", "inherited"]);
    assert_eq!(refusal(api.post(), &["b=1"]), "b: is read-only");
}

#[test]
fn a_key_is_the_servers_term_or_a_one_word_title_or_the_local_name() {
    let titled = |iri: &str, title: &str| json!({"property": iri, "title": title});
    let api = Api::of(json!([
        titled("https://other.example/p1", "ignored"),
        titled("https://other.example/p2", "word"),
        titled("https://other.example/p3", "Two words"),
        titled("https://third.example/p3", "Same local name"),
    ]));
    let form = api.put(json!({"@context": {"term": "https://other.example/p1"}}));
    assert_eq!(paths(&form), ["term", "word", "p3", "p32"]);
}

#[test]
fn owl_counts_values_on_the_property_or_through_a_restriction() {
    let properties = json!([
        {"property": {"@id": "ex:one", "owl:maxCardinality": 1}},
        {"property": {"@id": "ex:functional", "@type": "owl:FunctionalProperty"}},
        property("exact", ""),
        property("any", ""),
    ]);
    let restriction = json!({"@type": "owl:Restriction", "owl:onProperty": {"@id": "ex:exact"}, "owl:cardinality": 1});
    let form = Api::with_classes(json!([with(
        class("Thing", properties),
        json!({"subClassOf": restriction})
    )]))
    .post();
    assert_eq!(
        ["one", "functional", "exact", "any"].map(|name| field(&form, name).can_repeat()),
        [false, false, false, true]
    );
    assert_eq!(refusal(form, &[]), "exact: is required");
}

#[test]
fn value_specifications_give_defaults_and_constraints() {
    let api = Api::of(json!([
        {"property": "ex:stars", "schema:defaultValue": 3, "schema:minValue": 1, "schema:maxValue": 5},
        {"property": "ex:tags", "schema:multipleValues": true, "schema:valueRequired": true, "schema:valueMaxLength": 4},
        {"property": "ex:day", "schema:rangeIncludes": {"@id": "schema:Date"}, "description": "When."},
    ]));
    let form = api.post();
    assert_eq!(field(&form, "stars").constraints(), ["1 to 5"]);
    assert_eq!(field(&form, "tags").constraints(), ["at most 4 characters"]);
    assert!(field(&form, "tags").is_required());
    assert_eq!(
        (
            field(&form, "day").kind(),
            field(&form, "day").description()
        ),
        (Kind::Date, Some("When."))
    );
    assert_eq!(
        api.data(&filled(form, &["tags=a"])),
        json!({"stars": 3, "tags": ["a"]})
    );
}

#[test]
fn a_shape_that_targets_the_class_gives_ordered_fields() {
    let shape = json!({"@id": "ex:Shape", "sh:targetClass": {"@id": "ex:Thing"}, "sh:property": [
        {"sh:path": {"@id": "ex:size"}, "sh:node": {"@id": "ex:Size"}, "sh:order": 3},
        {"sh:path": {"@id": "https://other.example/n"}, "sh:name": "count", "sh:datatype": {"@id": "xsd:integer"},
         "sh:defaultValue": 2, "sh:order": 2},
        {"sh:path": {"@id": "ex:fit"}, "sh:in": {"@list": ["S", "M"]}, "sh:minCount": 1, "sh:order": 1},
    ]});
    let api = Api::with_classes(json!([class("Thing", json!([])), shape, size_class()]));
    assert_eq!(paths(&api.post()), ["fit", "count", "size"]);
    assert_eq!(refusal(api.post(), &["fit=XL"]), "fit: must be one of S, M");
    let sent = api.data(&filled(api.post(), &["fit=m", "size.width=4"]));
    assert_eq!(
        sent,
        json!({"fit": "M", "count": 2, "size": {"@type": "Size", "width": 4}})
    );
}

#[test]
fn enumerations_are_chosen_by_label_and_sent_as_iris() {
    let api = Api::with_classes(json!([
        class("Thing", json!([property("plan", "ex:Plan"), property("side", "ex:Side")])),
        {"@id": "ex:Plan", "subClassOf": "schema:Enumeration"},
        {"@id": "ex:Gold", "@type": "ex:Plan", "rdfs:label": "The best"},
        {"@id": "ex:Side", "owl:oneOf": {"@list": [{"@id": "ex:Left"}, {"@id": "ex:Right"}]}},
    ]));
    let meaning = api.meaning(&filled(api.post(), &["plan=the best", "side=right"]));
    assert_eq!(meaning[ex("plan")], json!([{"@id": ex("Gold")}]));
    assert_eq!(meaning[ex("side")], json!([{"@id": ex("Right")}]));
}

#[test]
fn members_show_what_the_documentation_leaves_out() {
    let api = Api::of(
        ["tags", "count", "box", "plain"]
            .map(|name| property(name, ""))
            .into_iter()
            .collect(),
    );
    let member = json!({"@id": THING, "tags": ["a"], "count": 1, "box": {"side": 2}});
    let form = filled(
        api.post_with(json!({}), json!([member])),
        &["tags=b", "count=2.5", "box.side=3", "plain=4"],
    );
    assert_eq!(
        api.data(&form),
        json!({"tags": ["b"], "count": 2.5, "box": {"side": 3}, "plain": "4"})
    );
}

#[test]
fn an_undescribed_class_takes_any_field() {
    let api = Api::with_classes(json!([]));
    assert!(api.post().is_open());
    let form = filled(api.post(), &["a=1", "b.c=2", "a/b=3"]);
    assert_eq!(
        api.data(&form),
        json!({"a": "1", "b": {"c": "2"}, "a/b": "3"})
    );
    assert_eq!(api.meaning(&form)[ex("a")], json!([{"@value": "1"}]));
}

#[test]
fn fields_come_from_a_dereferenced_class_and_from_the_operation() {
    let api = Api::with_classes(json!([]));
    let loan = json!({"@id": "/Loan", "@type": "Class", "supportedProperty": property("days", "xsd:integer")});
    api.server.on("GET /Loan", Reply::hydra(loan));
    let operation = json!({"expects": "$ORIGIN/Loan", "supportedProperty": property("note", "")});
    assert_eq!(
        paths(&api.post_with(operation, json!([]))),
        ["days", "note"]
    );
}

#[test]
fn a_recursive_class_opens_one_level_at_a_time() {
    let api = Api::of(json!([property("tag", ""), property("child", "ex:Thing")]));
    let mut form = api.post();
    assert_eq!(paths(&form), ["tag", "child"]);
    form.add(&at(&form, "child")).unwrap();
    form.add(&at(&form, "child.child")).unwrap();
    assert_eq!(
        api.data(&form),
        json!({}),
        "objects without values are not sent"
    );
    type_in(&mut form, "child.child.tag", "deep");
    assert_eq!(
        api.data(&form),
        json!({"child": {"@type": "Thing", "child": {"@type": "Thing", "tag": "deep"}}})
    );
}

#[test]
fn several_classes_are_a_choice() {
    let api = Api::with_classes(json!([
        class(
            "Other",
            json!([property("label", ""), property("issue", "")])
        ),
        class(
            "Thing",
            json!([property("label", ""), property("pages", "")])
        ),
    ]));
    let either = json!({"expects": ["ex:Other", "ex:Thing"]});
    let mut form = filled(api.post_with(either.clone(), json!([])), &["label=kept"]);
    assert_eq!(
        (form.classes(), form.chosen_class()),
        (vec!["Other".to_owned(), "Thing".to_owned()], 0)
    );
    form.choose_class(1);
    assert_eq!(
        (api.send(&form).json()["@type"].take(), api.data(&form)),
        (json!("Thing"), json!({"label": "kept"}))
    );
    for word in ["pages=1", "@type=thing"] {
        assert_eq!(
            filled(api.post_with(either.clone(), json!([])), &[word]).chosen_class(),
            1,
            "{word}"
        );
    }
    let update = api.form_of(Api::thing(
        with(either, json!({"method": "PUT"})),
        json!({"pages": 9}),
    ));
    assert_eq!(
        api.data(&filled(update, &["label=x"])),
        json!({"label": "x", "pages": 9}),
        "it keeps its own class"
    );
}

#[test]
fn a_property_that_a_class_lists_for_reading_and_for_writing_is_a_field() {
    let entry = |writable: bool| {
        with(
            property("a", ""),
            json!({"readable": !writable, "writable": writable, "required": writable}),
        )
    };
    for entries in [[entry(false), entry(true)], [entry(true), entry(false)]] {
        assert!(field(&Api::of(json!(entries)).post(), "a").is_required());
    }
    let subclass = with(
        class("Thing", json!([entry(false), property("b", "")])),
        json!({"subClassOf": "ex:Base"}),
    );
    assert_eq!(
        paths(&Api::with_classes(json!([subclass, class("Base", json!([entry(true)]))])).post()),
        ["b"]
    );
}

#[test]
fn where_a_day_or_a_time_is_allowed_each_goes_as_typed_and_without_a_datatype() {
    let options =
        ["xsd:date", "xsd:dateTime"].map(|datatype| json!({"sh:datatype": {"@id": datatype}}));
    let union = json!({"owl:unionOf": {"@list": [{"@id": "xsd:date"}, {"@id": "xsd:dateTime"}]}});
    for ranges in [
        json!({"range": ["xsd:dateTime", "xsd:date"]}),
        json!({"rangeIncludes": ["schema:Date", "schema:DateTime"]}),
        json!({"range": union}),
        json!({"sh:or": {"@list": options}}),
    ] {
        let api = Api::of(json!([with(property("a", ""), ranges)]));
        for (typed, sent) in [
            ("2021/6/5", "2021-06-05"),
            ("2021-06-05 9:30", "2021-06-05T09:30:00"),
        ] {
            assert_eq!(
                api.meaning(&filled(api.post(), &[&format!("a={typed}")]))[ex("a")],
                json!([{"@value": sent}])
            );
        }
    }
}
