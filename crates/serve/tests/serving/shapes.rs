//! SHACL shapes inside each other.

use serde_json::json;

use crate::vocabularies::serve;

#[test]
fn a_property_shape_with_properties_embeds_an_object() {
    let api = serve(
        ":S sh:targetClass :Shop ; sh:property :Where .
         :Where sh:path :address ; sh:maxCount 1 ; sh:property [ sh:path :city ; sh:minCount 1 ] .",
    );
    assert_eq!(api.collections(), ["/shops"]);
    let shop = api.create("/shops", json!({"address": {"city": "Graz"}}));
    assert_eq!(api.get(&shop)["address"]["city"], "Graz");
    assert_eq!(
        api.send("POST /shops", json!({"address": {}})).violations(),
        ["address.city: This is required."]
    );
}

#[test]
fn the_properties_of_alternatives_are_optional_fields() {
    let api = serve(
        ":S sh:targetClass :Buyer ;
           sh:xone ( [ sh:path :firm ; sh:minCount 1 ] [ sh:property [ sh:path :surname ; sh:minCount 1 ] ] ) ;
           sh:property [ sh:path :payment ; sh:maxCount 1 ; sh:or ( [ sh:node :Card ] :Bank ) ] .
         :Card sh:property [ sh:path :kind ; sh:in ( 'card' ) ], [ sh:path :pan ; sh:minCount 1 ; sh:minLength 4 ] .
         :Bank sh:property [ sh:path :kind ; sh:in ( 'bank' ) ], [ sh:path :iban ; sh:minCount 1 ] .",
    );
    for note in [
        "sh:xone on S is not checked",
        "sh:or on payment is not checked",
    ] {
        assert!(api.notes.contains(note), "{}", api.notes);
    }
    api.create(
        "/buyers",
        json!({"firm": "A", "payment": {"kind": "bank", "iban": "AT1"}}),
    );
    api.create(
        "/buyers",
        json!({"surname": "B", "payment": {"kind": "card", "pan": "1234"}}),
    );
    assert_eq!(
        api.send("POST /buyers", json!({"payment": {"pan": "1"}}))
            .violations(),
        ["payment.pan: This must have at least 4 characters, not 1."]
    );
}

#[test]
fn node_kinds_and_the_length_of_an_iri_are_checked() {
    let api = serve(
        ":S sh:targetClass :Post ; sh:property
           [ sh:path :text ; sh:nodeKind sh:Literal ],
           [ sh:path :about ; sh:nodeKind sh:BlankNodeOrIRI ; sh:maxLength 9 ],
           [ sh:path :by ; sh:or ( [ sh:datatype xsd:string ; sh:maxLength 3 ] [ sh:nodeKind sh:IRI ] ) ] .",
    );
    assert!(api.notes.contains("sh:or on by is not"), "{}", api.notes);
    api.create(
        "/posts",
        json!({"text": 1, "about": "urn:x:1", "by": {"@id": "urn:x:2"}}),
    );
    let faulty = json!({"text": {"@id": "urn:x:1"}, "about": ["urn:x:12345", 7]});
    assert_eq!(
        api.send("POST /posts", faulty).violations(),
        [
            "text: This must be text, a number, true or false.",
            "about[0]: This must have at most 9 characters, not 11.",
            "about[1]: This must be an IRI."
        ]
    );
}

#[test]
fn objects_without_a_maximum_are_a_list_which_a_patch_replaces() {
    let api = serve(
        ":S sh:targetClass :Order ;
           sh:property [ sh:path :line ; sh:node [ sh:property [ sh:path :item ], [ sh:path :memo ] ] ] .",
    );
    let order = api.create("/orders", json!({"line": {"item": "a", "memo": "m"}}));
    assert_eq!(api.get(&order)["line"][0]["memo"], "m");
    api.send("PATCH /orders/1", json!({"line": {"item": "b"}}))
        .expect(200);
    assert_eq!(
        api.get(&order)["line"],
        json!([{"@type": "Line", "item": "b"}])
    );
}

#[test]
fn a_sequence_of_properties_is_not_taken_for_its_first() {
    let api = serve(
        ":S sh:targetClass :Car ;
           sh:property [ sh:path :plate ], [ sh:path ( :owner :age ) ; sh:minCount 1 ; sh:datatype xsd:integer ] .",
    );
    assert_eq!(api.keys("Car"), ["plate"]);
    assert!(
        api.notes.contains("a property of Car is left out"),
        "{}",
        api.notes
    );
}

#[test]
fn a_repeated_value_counts_once_towards_a_minimum() {
    let api = serve(":S sh:targetClass :Duel ; sh:property [ sh:path :player ; sh:minCount 2 ] .");
    assert_eq!(
        api.send("POST /duels", json!({"player": ["Ann", "Ann"]}))
            .violations(),
        ["player: This needs at least 2 different values."]
    );
    api.create("/duels", json!({"player": ["Ann", "Bo"]}));
}
