//! Create, replace, patch and delete.

use serde_json::{Value, json};

use crate::support::{garden, serve, turtle};

#[test]
fn a_resource_is_created_replaced_patched_and_deleted() {
    let api = garden();
    let plant = api.create(
        "/plants",
        json!({"name": "Kale", "bed": "/beds/1", "tags": "green"}),
    );
    assert_eq!(plant, "/plants/1");
    assert_eq!(
        api.data(&plant),
        json!({"name": "Kale", "bed": "/beds/1", "stage": "seed", "tags": ["green"]})
    );

    api.send(
        "PUT /plants/1",
        json!({"name": "Chard", "edible": true, "stage": "ripe"}),
    )
    .expect(200);
    assert_eq!(
        api.data(&plant),
        json!({"name": "Chard", "edible": true, "stage": "ripe"})
    );

    api.send(
        "PATCH /plants/1",
        json!({"edible": null, "sown": "2032-02-29"}),
    )
    .expect(200);
    assert_eq!(
        api.data(&plant),
        json!({"name": "Chard", "sown": "2032-02-29", "stage": "ripe"})
    );

    assert_eq!(api.status("DELETE /plants/1"), 204);
    assert_eq!(api.status("GET /plants/1"), 404);
    assert_eq!(
        api.send("PUT /plants/1", json!({"name": "Back"})).status,
        404
    );
}

#[test]
fn every_fault_is_named_at_its_field_and_nothing_is_saved() {
    let api = garden();
    let plant = json!({"colour": "red", "bed": "/gardeners/1", "sown": "2031-02-29", "edible": "yes", "stage": "dead", "tags": ["a", 2]});
    assert_eq!(
        api.send("POST /plants", plant).violations(),
        [
            "colour: Plant has no such property.",
            "name: This is required.",
            "sown: This must be a date, such as 2035-06-01.",
            "edible: This must be true or false.",
            "stage: This must be one of seed, growing, ripe.",
            "tags[1]: This must be text.",
            "bed: There is no Bed at /gardeners/1.",
        ]
    );
    assert_eq!(
        api.send(
            "PATCH /beds/1",
            json!({"name": ["A", "B"], "keeper": {"name": "New"}, "size": {"width": 0}})
        )
        .violations(),
        [
            "name: This takes only one value.",
            "keeper: This takes only a link. Write the resource at its own address.",
            "size.width: This must be more than 0.",
            "size.length: This is required.",
        ]
    );
    assert!(api.members("/plants").is_empty());
    assert_eq!(
        api.data("/beds/1"),
        json!({"name": "North", "keeper": "/gardeners/1"})
    );
}

#[test]
fn a_body_cannot_change_what_or_which_a_resource_is() {
    let api = garden();
    let other = json!({"@id": "/beds/2", "@type": "Plant", "name": "X"});
    assert_eq!(
        api.send("PUT /beds/1", other).violations(),
        [
            "@type: This must be Bed, and not \"Plant\".",
            "@id: This must be /beds/1, or be left out."
        ]
    );
    assert_eq!(
        api.send("POST /beds", json!({"@id": "/beds/1", "name": "X"}))
            .violations(),
        ["@id: The server gives a new resource its IRI."]
    );
}

#[test]
fn a_resource_can_be_sent_back_as_it_came_with_its_controls() {
    let api = garden();
    api.create("/plants", json!({"name": "Kale", "bed": "/beds/1"}));
    api.send(
        "PATCH /beds/1",
        json!({"size": {"width": 1, "length": 2}, "light": "Sun"}),
    )
    .expect(200);
    for path in ["/beds/1", "/plants/1"] {
        let before = api.get(path);
        assert_eq!(
            api.send(&format!("PUT {path}"), before.clone())
                .expect(200)
                .json(),
            before
        );
    }
}

#[test]
fn a_patch_reaches_into_an_embedded_object() {
    let api = garden();
    api.send("PATCH /beds/1", json!({"size": {"width": 1, "length": 2}}))
        .expect(200);
    api.send("PATCH /beds/1", json!({"size": {"length": 3}}))
        .expect(200);
    assert_eq!(
        api.get("/beds/1")["size"],
        json!({"@type": "Size", "width": 1, "length": 3})
    );
}

#[test]
fn a_body_may_be_expanded_or_bring_its_own_terms() {
    let api = garden();
    let own_terms = json!({
        "@context": {"g": "https://garden.example/terms#", "called": "g:name", "in": {"@id": "g:bed", "@type": "@id"}},
        "g:tags": ["a", "b"], "called": "Leek", "in": format!("http://{}/beds/1", api.host.replace("127.0.0.1", "localhost")),
    });
    let expanded = json!([{
        "@type": ["https://garden.example/terms#Plant"],
        "https://garden.example/terms#name": [{"@value": "Leek"}],
        "https://garden.example/terms#tags": [{"@value": "a"}, {"@value": "b"}],
        "https://garden.example/terms#bed": [{"@id": "beds/1"}],
    }]);
    for body in [own_terms, expanded] {
        let plant = api.create("/plants", body);
        assert_eq!(
            api.data(&plant),
            json!({"name": "Leek", "bed": "/beds/1", "stage": "seed", "tags": ["a", "b"]})
        );
    }
    let other_meaning = json!({"@context": {"name": "https://other.example/name"}, "name": "Leek"});
    assert_eq!(
        api.send("POST /plants", other_meaning).violations()[0],
        "name: Plant has no such property."
    );
}

#[test]
fn numbers_dates_and_text_keep_their_spelling() {
    let api = serve(&turtle(
        ":price rdfs:domain :Sale ; rdfs:range xsd:decimal . :serial rdfs:domain :Sale ; rdfs:range xsd:integer .
         :at rdfs:domain :Sale ; rdfs:range xsd:dateTime . :remark rdfs:domain :Sale .
         :extra rdfs:domain :Sale ; rdfs:range rdf:JSON .",
    ));
    let sent = r#"{"price": [5.50, "+05.50", 0.1000000000000000000000001], "serial": [123456789012345678901234567890123456789012, "007"],
        "at": ["2031-06-01T14:30:00.120+02:00", "-0044-03-15T24:00:00"],
        "remark": [" a\u0000\r\n\ud83c\udf31 ", {"@value": "hej", "@language": "sv-FI"}, {"@value": "P1D", "@type": "xsd:duration"}, {"@id": "HTTP://Other.example/a/../b"}],
        "extra": [{"b": [], "a": null}]}"#;
    api.request("POST /sales", &[], sent).expect(201);
    assert_eq!(
        api.data("/sales/1").to_string(),
        serde_json::from_str::<Value>(sent).unwrap().to_string()
    );
}

#[test]
fn delete_is_retracted_while_another_resource_links_to_it() {
    let api = garden();
    let why = "Still linked from /beds/1 (keeper)";
    let retraction = json!([{"hydra:method": "DELETE", "hydra:reason": "hydra:Unavailable", "hydra:description": why}]);
    assert_eq!(
        api.get("/gardeners/1")["hydra:retractedOperation"],
        retraction
    );
    assert_eq!(
        api.get("/gardeners")["hydra:member"][0]["hydra:retractedOperation"],
        retraction
    );
    assert_eq!(
        api.request("DELETE /gardeners/1", &[], "")
            .expect(409)
            .json()["detail"],
        why
    );

    api.send("PATCH /beds/1", json!({"keeper": null}))
        .expect(200);
    assert_eq!(
        api.get("/gardeners/1").get("hydra:retractedOperation"),
        None
    );
    assert_eq!(api.status("DELETE /gardeners/1"), 204);
}

#[test]
fn links_count_wherever_they_are_but_not_to_oneself() {
    let api = serve(&turtle(
        ":S sh:targetClass :Note ; sh:property [ sh:path :see ; sh:nodeKind sh:IRI ],
           [ sh:path :quote ; sh:node [ sh:property [ sh:path :from ; sh:class :Note ] ] ] .",
    ));
    api.create("/notes", json!({}));
    api.send("PATCH /notes/1", json!({"see": "/notes/1"}))
        .expect(200);
    for body in [
        json!({"see": "/notes/1#top"}),
        json!({"quote": {"from": "/notes/1"}}),
    ] {
        let other = api.create("/notes", body);
        assert_eq!(api.status("DELETE /notes/1"), 409);
        assert_eq!(api.status(&format!("DELETE {other}")), 204);
    }
    assert_eq!(api.status("DELETE /notes/1"), 204);
    assert_eq!(
        api.send("POST /notes", json!({"see": "/notes/1"}))
            .violations(),
        ["see: There is nothing at /notes/1."]
    );
    let elsewhere = json!({"quote": {"from": "https://other.example/notes/1"}});
    assert_eq!(
        api.send("POST /notes", elsewhere).violations(),
        ["quote.from: This must be a link to one Note of this API."]
    );
}

#[test]
fn a_write_only_value_is_never_shown_or_found_and_outlives_a_put() {
    let described = |readable| {
        turtle(&format!(
            ":User hydra:supportedProperty [ hydra:property :name ], [ hydra:property :rank ; hydra:writable false ; sh:defaultValue 1 ],
               [ hydra:property :pin ; hydra:readable {readable} ; hydra:required true ] ."
        ))
    };
    let site = crate::support::Site::new();
    let api = site.serve(&described(false));
    api.create("/users", json!({"name": "Al", "pin": "sesame"}));
    assert!(api.members("/users?q=sesame").is_empty());
    assert_eq!(api.status("GET /users?pin=sesame"), 400);
    assert_eq!(
        api.send("PATCH /users/1", json!({"rank": 9})).violations(),
        ["rank: This is read-only."]
    );
    api.send("PUT /users/1", json!({"name": "Bo"})).expect(200);
    assert_eq!(api.data("/users/1"), json!({"name": "Bo", "rank": 1}));
    drop(api);
    assert_eq!(
        site.serve(&described(true)).get("/users/1")["pin"],
        "sesame"
    );
}

#[test]
fn a_link_is_resolved_against_the_base_of_the_bodys_context() {
    let api = serve(&turtle(
        ":source a owl:ObjectProperty ; rdfs:domain :Quote .",
    ));
    let body = json!({"@context": {"@base": "https://far.example/a/"}, "source": "../quotes/1"});
    assert_eq!(
        api.data(&api.create("/quotes", body)),
        json!({"source": "https://far.example/quotes/1"})
    );
}
