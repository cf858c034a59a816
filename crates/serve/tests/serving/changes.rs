//! One database under a description that changes.

use serde_json::json;

use crate::support::{Site, turtle};

const TOOLS: &str = ":name rdfs:domain :Tool, :Shed . :weight rdfs:domain :Tool . :shed rdfs:domain :Tool ; rdfs:range :Shed .";

/// Has `/tools/1` in `/sheds/1`.
fn stocked() -> Site {
    let site = Site::new();
    let api = site.serve(&turtle(TOOLS));
    api.create("/sheds", json!({"name": "Red"}));
    api.create(
        "/tools",
        json!({"name": "Hoe", "weight": "heavy", "shed": "/sheds/1"}),
    );
    site
}

#[test]
fn a_dropped_property_outlives_a_put_and_still_holds_its_link() {
    let site = stocked();
    let api = site.serve(&turtle(":name rdfs:domain :Tool, :Shed ."));
    assert!(api.notes.contains("ns#weight are kept"), "{}", api.notes);
    assert_eq!(api.data("/tools/1"), json!({"name": "Hoe"}));
    assert!(api.members("/tools?q=heavy").is_empty());
    api.send("PUT /tools/1", json!({"name": "Rake"}))
        .expect(200);
    assert!(
        api.request("DELETE /sheds/1", &[], "")
            .expect(409)
            .text
            .contains("no longer described")
    );
    drop(api);
    assert_eq!(
        site.serve(&turtle(TOOLS)).data("/tools/1"),
        json!({"name": "Rake", "weight": "heavy", "shed": "/sheds/1"})
    );
}

#[test]
fn a_renamed_class_is_kept_and_is_served_again_once_the_two_are_said_to_be_the_same() {
    let site = stocked();
    let renamed = TOOLS.replace(":Shed", ":Store").replace(":weight", ":mass");
    let api = site.serve(&turtle(&renamed));
    assert!(api.notes.contains("ns#Shed (1) are kept"), "{}", api.notes);
    assert!(
        api.request("GET /sheds/1", &[], "")
            .expect(404)
            .text
            .contains("is kept")
    );
    api.send("PUT /tools/1", api.get("/tools/1")).expect(200);
    api.create("/stores", json!({"name": "Blue"}));
    drop(api);

    let api = site.serve(&turtle(&format!(
        "{renamed} :Store owl:equivalentClass :Shed . :weight owl:equivalentProperty :mass ."
    )));
    assert_eq!(api.notes, "");
    assert_eq!(api.members("/stores"), ["/sheds/1", "/stores/1"]);
    assert_eq!(api.get("/sheds/1")["@type"], "Store");
    assert_eq!(api.members("/tools?mass=heavy"), ["/tools/1"]);
    api.send("PATCH /tools/1", json!({"mass": "light"}))
        .expect(200);
    assert_eq!(
        api.data("/tools/1"),
        json!({"name": "Hoe", "mass": "light", "shed": "/sheds/1"})
    );
}

#[test]
fn values_that_new_rules_would_refuse_stay_until_they_are_changed() {
    let site = stocked();
    let api = site.serve(&turtle(&format!(
        "{TOOLS} :weight rdfs:range xsd:integer . :S sh:targetClass :Tool ; sh:property [ sh:path :maker ; sh:minCount 1 ] ."
    )));
    let mut tool = api
        .send("PATCH /tools/1", json!({"name": "Rake"}))
        .expect(200)
        .json();
    assert_eq!(tool["weight"], json!({"@value": "heavy"}));
    tool["maker"] = json!("Smith");
    assert_eq!(
        api.send("PUT /tools/1", tool.clone()).expect(200).json(),
        tool
    );
    assert_eq!(
        api.send("PATCH /tools/1", json!({"weight": "light"}))
            .violations(),
        ["weight: This must be a whole number."]
    );
}

#[test]
fn what_was_dropped_inside_embedded_objects_stays_with_its_object() {
    let with = |inner: &str| {
        turtle(&format!(
            ":S sh:targetClass :Order ; sh:property [ sh:path :id ], [ sh:path :line ; {inner} ] ."
        ))
    };
    let whole = with("sh:node [ sh:property [ sh:path :item ], [ sh:path :memo ] ]");
    let site = Site::new();
    let lines = ["a", "b", "c"].map(|item| json!({"item": item, "memo": item.to_uppercase()}));
    site.serve(&whole).create("/orders", json!({"line": lines}));

    let api = site.serve(&with("sh:node [ sh:property [ sh:path :item ] ]"));
    let mut order = api.get("/orders/1");
    order["line"].as_array_mut().unwrap().reverse();
    order["line"][1]["item"] = json!("b2");
    api.send("PUT /orders/1", order).expect(200);
    let several = api.send(
        "PATCH /orders/1",
        json!({"line": [{"item": "x"}, {"item": "y"}]}),
    );
    assert!(several.violations()[0].contains("one at a time"));
    drop(api);
    site.serve(&with("sh:datatype xsd:string"))
        .send("PUT /orders/1", json!({"id": 7}))
        .expect(200);

    let line = |item, memo| json!({"@type": "Line", "item": item, "memo": memo});
    assert_eq!(
        site.serve(&whole).data("/orders/1"),
        json!({"id": 7, "line": [line("c", "C"), line("b2", "B"), line("a", "A")]})
    );
}

#[test]
fn values_that_were_retyped_as_json_outlive_a_put() {
    let site = stocked();
    let sheds = json!(["/sheds/1", "/sheds/2"]);
    let api = site.serve(&turtle(TOOLS));
    api.create("/sheds", json!({}));
    api.send("PATCH /tools/1", json!({"shed": sheds}))
        .expect(200);
    drop(api);

    let api = site.serve(&turtle(&TOOLS.replace("range :Shed", "range rdf:JSON")));
    api.send("PUT /tools/1", api.get("/tools/1")).expect(200);
    drop(api);
    let api = site.serve(&turtle(TOOLS));
    assert_eq!(api.get("/tools/1")["shed"], sheds);
    assert_eq!(api.status("DELETE /sheds/2"), 409);
}
