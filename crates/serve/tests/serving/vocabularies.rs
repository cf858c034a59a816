//! RDFS, OWL, SHACL and schema.org, awkward ones too.

use serde_json::json;

use crate::documentation::assert_reads_back;
use crate::support::{Served, Site, text, turtle};

/// Each vocabulary must also survive being printed as documentation.
#[track_caller]
pub fn serve(statements: &str) -> Served {
    assert_reads_back(("api.ttl", &turtle(statements)));
    crate::support::serve(&turtle(statements))
}

#[test]
fn a_subclass_inherits_is_listed_with_its_class_and_can_be_linked_as_one() {
    let api = serve(
        ":Student rdfs:subClassOf :Person . :name rdfs:domain :Person . :year rdfs:domain :Student .
         :friend rdfs:domain :Person ; rdfs:range :Person . :mentor rdfs:subPropertyOf :friend .",
    );
    assert_eq!(api.keys("Student"), ["name", "friend", "mentor", "year"]);
    assert_eq!(
        api.create("/people", json!({"@type": "Student", "year": 2})),
        "/students/1"
    );
    api.create("/people", json!({"mentor": "/students/1"}));
    assert_eq!(api.members("/people"), ["/people/1", "/students/1"]);
    assert_eq!(api.members("/students"), ["/students/1"]);
    assert_eq!(
        api.send("POST /people", json!({"year": 1})).violations(),
        ["year: Person has no such property."]
    );
}

#[test]
fn unions_and_schema_org_give_a_choice_of_domains_and_ranges() {
    let api = serve(
        ":tag rdfs:domain [ owl:unionOf ( :Box [ owl:unionOf ( :Entry ) ] ) ] . :remark a rdf:Property .
         :maker schema:domainIncludes :Box, :Company ; schema:rangeIncludes schema:Text, :Company .
         :made schema:domainIncludes :Box ; schema:rangeIncludes schema:Date, schema:DateTime .
         schema:Text a rdfs:Class . schema:URL rdfs:subClassOf schema:Text .",
    );
    assert_eq!(api.collections(), ["/boxes", "/companies", "/entries"]);
    assert_eq!(api.keys("Entry"), ["tag", "remark"]);
    api.create("/companies", json!({}));
    let path = api.create(
        "/boxes",
        json!({"maker": ["Anon", {"@id": "/companies/1"}], "made": "2031-01-02"}),
    );
    let made = json!({"@value": "2031-01-02", "@type": "xsd:date"});
    assert_eq!(
        api.data(&path),
        json!({"maker": ["Anon", {"@id": "/companies/1"}], "made": made})
    );
    assert_eq!(api.status("DELETE /companies/1"), 409);
}

#[test]
fn terms_with_one_local_name_are_told_apart() {
    let api = serve(
        "@prefix zoo: <https://t.example/zoo/1.0/> .
         :name rdfs:domain :Keeper . zoo:name rdfs:domain :Keeper, zoo:Keeper . zoo:Keeper rdfs:subClassOf :Keeper .
         :size rdfs:domain :Doc ; rdfs:range xsd:integer . zoo:size rdfs:domain :Größe . :Context a owl:Class .",
    );
    assert_eq!(
        api.collections(),
        [
            "/contexts2",
            "/docs2",
            "/gr%C3%B6%C3%9Fes",
            "/keepers",
            "/zoo-keepers"
        ]
    );
    let keeper = api.create("/keepers", json!({"name": "A", "zooName": "B"}));
    let meaning =
        |path: &str, key: &str| api.get(text(&api.get(path)["@context"]))["@context"][key].clone();
    assert_eq!(
        meaning(&keeper, "zooName"),
        "https://t.example/zoo/1.0/name"
    );
    assert_eq!(
        meaning("/docs2", "size")["@id"],
        "https://t.example/ns#size"
    );
    let size = api.create("/gr%c3%b6%c3%9fes", json!({"size": "XL"}));
    assert_eq!(meaning(&size, "size"), "https://t.example/zoo/1.0/size");
}

#[test]
fn owl_gives_counts_ranges_and_choices() {
    let api = serve(
        ":Car a owl:Class ; rdfs:subClassOf
           [ a owl:Restriction ; owl:onProperty :plate ; owl:cardinality 1 ],
           [ a owl:Restriction ; owl:onProperty :wheel ; owl:minCardinality 3 ; owl:maxCardinality 4 ],
           [ a owl:Restriction ; owl:onProperty :fuel ; owl:someValuesFrom :Fuel ] .
         :Fuel a owl:Class . :Wind a :Fuel . :Oats a :Fuel .
         :age a owl:FunctionalProperty ; rdfs:domain :Car ;
           rdfs:range [ a rdfs:Datatype ; owl:onDatatype xsd:unsignedByte ; owl:withRestrictions ( [ xsd:maxInclusive 99 ] ) ] .
         :owner rdfs:domain :Car ; rdfs:range <https://other.example/Person> .",
    );
    assert_eq!(api.collections(), ["/cars"]);
    let mut faults = api
        .send(
            "POST /cars",
            json!({"wheel": [1, 2], "fuel": "Coal", "age": 100, "owner": "not an IRI"}),
        )
        .violations();
    faults.sort();
    assert_eq!(
        faults,
        [
            "age: This must be at most 99.",
            "fuel: This must be one of Oats, Wind.",
            "owner: This must be an IRI.",
            "plate: This is required.",
            "wheel: This needs at least 3 values.",
        ]
    );
    let car = api.create(
        "/cars",
        json!({"plate": ["X"], "wheel": [1, 2, 3], "fuel": "Wind", "owner": "mailto:a@b.example"}),
    );
    assert_eq!(
        [&api.get(&car)["plate"], &api.get(&car)["fuel"]],
        ["X", "https://t.example/ns#Wind"]
    );
}

#[test]
fn shacl_rules_all_hold_and_those_that_cannot_are_named() {
    let api = serve(
        ":TicketShape a sh:NodeShape ; sh:node [ sh:property [ sh:path :code ; sh:pattern '[0-9]$' ] ] ; sh:property
           [ sh:path :code ; sh:pattern '^t' ; sh:flags 'i' ; sh:minLength 3 ],
           [ sh:path :day ; sh:datatype xsd:date ; sh:minInclusive '2030-01-01'^^xsd:date ; sh:lessThan :end ],
           [ sh:path :seats ; sh:in ( 1 2.50 ) ],
           [ sh:path :row ; sh:or ( [ sh:datatype xsd:integer ] [ sh:datatype xsd:boolean ] ) ],
           [ sh:path :mood ; sh:minCount 1 ; sh:severity sh:Warning ; sh:pattern '(?=x)' ],
           [ sh:path :gate ; sh:pattern '(?=x)' ],
           [ sh:path [ sh:inversePath :holds ] ] .",
    );
    for note in [
        "sh:lessThan on day is not checked",
        "pattern (?=x) on gate is not",
        "a property of Ticket is left out",
    ] {
        assert!(api.notes.contains(note), "{}", api.notes);
    }
    api.create(
        "/tickets",
        json!({"code": "T-1", "day": "2030-01-01", "seats": 2.5, "row": true}),
    );
    for (key, value, fault) in [
        ("code", json!("t1"), "have at least 3 characters, not 2"),
        ("code", json!("x-1"), "match the pattern ^t"),
        ("code", json!("t-x"), "match the pattern [0-9]$"),
        ("day", json!("2029-12-31"), "be at least 2030-01-01"),
        ("seats", json!(3), "be one of 1, 2.50"),
        ("row", json!("A"), "be a whole number, or true or false"),
    ] {
        assert_eq!(
            api.send("POST /tickets", json!({key: value})).violations(),
            [format!("{key}: This must {fault}.")]
        );
    }
}

#[test]
fn cycles_end_and_one_that_no_write_can_enter_is_named() {
    let api = serve(
        ":A rdfs:subClassOf :B . :B rdfs:subClassOf :A, :B . :p rdfs:subPropertyOf :p ; rdfs:domain :A .
         :q rdfs:domain [ owl:unionOf _:loop ] . _:loop rdf:first :A ; rdf:rest _:loop .
         :S sh:node :S ; sh:targetClass :Hen ; sh:property [ sh:path :egg ; sh:class :Egg ; sh:minCount 1 ] .
         :T sh:targetClass :Egg ; sh:property [ sh:path :hen ; sh:class :Hen ; sh:minCount 1 ] .",
    );
    let path = api.create("/bs", json!({"p": 1, "q": 2}));
    assert_eq!(api.members("/as"), [path]);
    assert!(
        api.notes
            .contains("no first Egg can be created: its required link hen"),
        "{}",
        api.notes
    );
}

#[test]
fn a_large_hierarchy_is_documented_without_repeating_what_is_inherited() {
    let properties = (0..80).map(|n| format!(":p{n} rdfs:domain :Thing . "));
    let subclasses =
        (0..80).map(|n| format!(":K{n} rdfs:subClassOf :Thing . :own{n} rdfs:domain :K{n} . "));
    let api = serve(&properties.chain(subclasses).collect::<String>());
    assert_eq!(api.keys("K7"), ["own7"]);
    api.create("/k7", json!({"p3": 1, "own7": 2}));
}

#[test]
fn a_class_without_properties_gets_a_label() {
    let api = serve(":Tag a rdfs:Class .");
    assert_eq!(
        api.data(&api.create("/tags", json!({"label": "red"}))),
        json!({"label": "red"})
    );
}

#[test]
fn other_syntaxes_give_the_same_api() {
    let rdfs = "http://www.w3.org/2000/01/rdf-schema#";
    let json_ld = json!({"@id": "https://t.example/Pot", "@reverse": {format!("{rdfs}domain"): {"@id": "https://t.example/size"}}});
    let xml = format!(
        r#"<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:s="{rdfs}">
           <rdf:Property rdf:about="https://t.example/size"><s:domain rdf:resource="https://t.example/Pot"/></rdf:Property></rdf:RDF>"#
    );
    let triples = format!("<https://t.example/size> <{rdfs}domain> <https://t.example/Pot> .\n");
    for file in [
        ("api.jsonld", &*json_ld.to_string()),
        ("api.owl", &xml),
        ("api.nt", &triples),
    ] {
        assert_eq!(
            Site::new().start(file, &[]).keys("Pot"),
            ["size"],
            "{}",
            file.0
        );
    }
}

#[test]
fn a_description_that_gives_no_api_is_refused_before_a_database_is_made() {
    let site = Site::new();
    for (file, cause) in [
        (
            ("api.ttl", &*turtle(":p a rdf:Property .")),
            "describes no class",
        ),
        (
            ("api.json", r#"{"supportedClass": []}"#),
            "describes no class",
        ),
        (("api.ttl", "<a> <b>\n<c"), "line 2"),
        (("api.json", "{"), "line 1"),
        (("api.ttl", ""), "api.ttl"),
    ] {
        let said = site.refusal(file, &["--db", "data.db"]);
        assert!(said.contains(cause), "{said}");
    }
    assert!(!site.path("data.db").exists());
}

#[test]
fn the_members_of_a_named_union_are_its_subclasses() {
    let api = serve(
        ":Pet owl:equivalentClass [ owl:unionOf ( :Cat :Dog ) ] ; a owl:Class . :Cat a owl:Class . :Dog a owl:Class .
         :chip rdfs:domain :Pet . :pet rdfs:domain :Home ; rdfs:range :Pet .",
    );
    let dog = api.create("/dogs", json!({"chip": 7}));
    api.create("/homes", json!({"pet": dog}));
    assert_eq!(api.members("/pets"), [dog]);
}

#[test]
fn a_restriction_does_not_take_a_property_of_all_things_from_the_others() {
    let api = serve(
        ":name rdfs:domain owl:Thing . :kcal rdfs:domain :Food .
         :Pizza rdfs:subClassOf :Food, [ owl:onProperty :name ; owl:cardinality 1 ] .
         :Calzone rdfs:subClassOf :Pizza . :fold rdfs:domain :Calzone .",
    );
    api.create("/foods", json!({"name": "Bread"}));
    api.create("/foods", json!({}));
    assert_eq!(
        api.send("POST /calzones", json!({})).violations(),
        ["name: This is required."]
    );
}

#[test]
fn rarer_datatypes_are_literals_and_are_checked() {
    let api = serve(
        ":spot a owl:DatatypeProperty ; rdfs:domain :Site ; rdfs:range <https://geo.example/wkt> .
         :area rdfs:domain :Site ; rdfs:range owl:real .
         :feast rdfs:domain :Site ; rdfs:range xsd:gMonthDay .
         :walk rdfs:domain :Site ; rdfs:range xsd:dayTimeDuration .
         :code rdfs:domain :Site ; rdfs:range [ owl:onDatatype xsd:string ; owl:withRestrictions ( [ xsd:length 3 ] ) ] .",
    );
    api.create(
        "/sites",
        json!({"spot": "POINT(1 2)", "area": 1.5, "feast": "--02-29", "walk": "PT2H", "code": "abc"}),
    );
    let faulty =
        json!({"area": "wide", "feast": "--02-30", "walk": ["P1Y", "PT"], "code": ["ab", "abcd"]});
    assert_eq!(api.send("POST /sites", faulty).violations().len(), 6);
}

#[test]
fn what_owl_asks_in_vain_is_named() {
    let api = serve(
        "<> owl:imports <https://t.example/more> . :mail a owl:InverseFunctionalProperty ; rdfs:domain :Cook .
         :Cook owl:hasKey ( :mail ) ; rdfs:subClassOf
           [ owl:onProperty :land ; owl:hasValue 'IT' ], [ owl:onProperty :tool ; owl:someValuesFrom :Knife ] .
         :tool rdfs:range :Tool . :Tool a owl:Class . :Knife rdfs:subClassOf :Tool .",
    );
    for note in [
        "https://t.example/more is not imported",
        "owl:InverseFunctionalProperty on mail",
        "owl:hasKey on Cook",
        "owl:hasValue on land",
        "owl:someValuesFrom on tool",
    ] {
        assert!(api.notes.contains(note), "{note}: {}", api.notes);
    }
}

#[test]
fn subclasses_inherit_the_label_and_renamed_classes_keep_their_order() {
    let api = serve(
        ":Animal a rdfs:Class . :Dog rdfs:subClassOf :Animal . :breed rdfs:domain :Dog .
         <https://u.example/zoo#Animal> a rdfs:Class .",
    );
    assert_eq!(api.keys("Dog"), ["label", "breed"]);
    assert_eq!(api.collections(), ["/animals", "/dogs", "/zoo-animals"]);
}
