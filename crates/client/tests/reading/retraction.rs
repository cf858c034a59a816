//! Every spelling of a retraction.

use hydra_ld_client::{Page, Retraction};
use serde_json::{Value as Json, json};

use crate::{
    pages::*,
    support::{EX, Reply, Server},
};

fn classes() -> Json {
    json!([
        {"@id": "ex:Post", "supportedOperation": [
            {"@id": "ex:remove", "@type": ["Operation", "schema:DeleteAction"], "title": "Remove", "method": "DELETE"},
            {"@type": "ex:Attach", "title": "Upload", "method": "POST", "expects": "ex:File", "possibleStatus": {"statusCode": 413}},
            {"@type": "hydra:CreateResourceOperation", "title": "Comment", "method": "POST", "expects": "ex:Text", "returns": "ex:Text"},
        ]},
        {"@id": "ex:Attach", "subClassOf": "schema:AddAction"},
        {"@id": "ex:Hold", "label": "Legal hold"},
    ])
}

fn post_with(mut entries: Json) -> Json {
    entries["@id"] = json!("/a");
    entries["@type"] = json!("ex:Post");
    entries
}

async fn post(entries: Json) -> Page {
    read_documented(classes(), post_with(entries)).await
}

fn retracted(page: &Page) -> Vec<&str> {
    let retracted = page
        .operations()
        .iter()
        .filter(|operation| operation.retraction().is_some());
    retracted
        .map(|operation| operation.title().unwrap_or(operation.method()))
        .collect()
}

fn retraction(page: &Page) -> &Retraction {
    page.operations()
        .iter()
        .find_map(|operation| operation.retraction())
        .unwrap()
}

#[tokio::test]
async fn criteria_must_all_agree() {
    for (criteria, expected) in [
        (json!({"method": "post"}), &["Upload", "Comment"][..]),
        (json!({"method": "POST", "expects": "ex:File"}), &["Upload"]),
        (json!({"expects": "owl:Nothing"}), &["Remove"]),
        (json!({"returns": "ex:Text"}), &["Comment"]),
        (json!({"possibleStatus": {"statusCode": 413}}), &["Upload"]),
        (json!({"method": "DELETE", "expects": "ex:File"}), &[]),
        (
            json!([{"method": "DELETE"}, {"expects": "ex:Text"}]),
            &["Remove", "Comment"],
        ),
    ] {
        let page = post(json!({"retractedOperation": criteria})).await;
        assert_eq!(retracted(&page), expected, "{criteria}");
        assert_eq!(page.operations().len(), 3);
    }
}

#[tokio::test]
async fn an_iri_names_an_operation_or_a_type() {
    for (iri, expected) in [
        ("ex:remove", "Remove"),
        ("https://schema.org/DeleteAction", "Remove"),
        ("schema:AddAction", "Upload"),
    ] {
        for statement in [
            json!(iri),
            json!({"object": iri}),
            json!({"operation": iri}),
        ] {
            assert_eq!(
                retracted(&post(json!({"retractedOperation": statement})).await),
                [expected],
                "{statement}"
            );
        }
    }
}

#[tokio::test]
async fn a_separate_node_retracts_on_its_target_with_its_reason() {
    let separate = json!({"retractedOperation": "ex:remove", "schema:target": "/a", "reason": "Unauthorized", "comment": "Sign in."});
    let page = read_documented(
        classes(),
        json!({"@graph": [separate, post_with(json!({}))]}),
    )
    .await;
    assert_eq!(retracted(&page), ["Remove"]);
    assert_eq!(retraction(&page).summary(), "Unauthorized: Sign in.");
    assert!(retraction(&page).needs_credentials());
}

#[tokio::test]
async fn a_separate_node_whose_target_is_not_on_the_page_gives_a_notice() {
    let separate =
        json!({"retractedOperation": "ex:remove", "schema:target": {"@id": "/elsewhere"}});
    let page = post(json!({"@included": separate})).await;
    assert!(retracted(&page).is_empty());
    assert_eq!(notices(&page), ["unmatched-retraction"]);
}

#[tokio::test]
async fn the_target_that_a_resource_has_as_data_does_not_divert_its_retraction() {
    let page =
        post(json!({"schema:target": {"@id": "/goal"}, "retractedOperation": "ex:remove"})).await;
    assert_eq!(retracted(&page), ["Remove"]);
}

#[tokio::test]
async fn an_operation_with_a_target_of_its_own_is_retracted_there() {
    let publish = json!({"@id": "#publish", "title": "Publish", "method": "PUT", "schema:target": {"@id": "/published"}});
    let page = post(json!({"operation": publish, "retractedOperation": "#publish"})).await;
    assert_eq!(retracted(&page), ["Publish"]);
    assert!(page.notices().is_empty());
}

#[tokio::test]
async fn forbidden_operation() {
    let page = post(json!({"forbiddenOperation": "ex:remove"})).await;
    assert_eq!(retracted(&page), ["Remove"]);
    assert_eq!(retraction(&page).reasons(), [format!("{HYDRA}Forbidden")]);
}

#[tokio::test]
async fn availability_retracts_the_operation_and_its_documented_twin() {
    for (operation, expected) in [
        (
            json!({"@id": "ex:remove", "availability": "Unavailable"}),
            &["Remove"][..],
        ),
        (
            json!({"method": "POST", "expects": "ex:File", "availability": "ex:Hold"}),
            &["Upload"],
        ),
        (
            json!({"@id": "ex:remove", "availability": "Available"}),
            &[],
        ),
    ] {
        let page = post(json!({"operation": operation})).await;
        assert_eq!(retracted(&page), expected, "{operation}");
        assert_eq!(page.operations().len(), 3);
    }
}

#[tokio::test]
async fn an_unsupported_operation_is_found_by_its_iri_or_its_other_types() {
    for (operation, expected) in [
        (
            json!({"@id": "ex:remove", "@type": "UnsupportedOperation", "comment": "No."}),
            "Remove",
        ),
        (
            json!({"@type": ["UnsupportedOperation", "Operation", "schema:DeleteAction"], "title": "No."}),
            "Remove",
        ),
        (
            json!({"@type": ["UnsupportedOperation", "hydra:CreateResourceOperation"], "description": "No."}),
            "Comment",
        ),
    ] {
        let page = post(json!({"operation": operation})).await;
        assert_eq!(retracted(&page), [expected], "{operation}");
        assert_eq!(retraction(&page).text(), "No.");
    }
}

#[tokio::test]
async fn an_allow_header_speaks_for_the_resource_alone() {
    for (allow, expected) in [
        ("GET, post", &["Remove"][..]),
        ("", &["Remove", "Upload", "Comment"]),
    ] {
        let server = Server::start();
        let body = post_with(json!({"ex:parent": {"@id": "/b", "@type": "ex:Post"}}));
        server.document_api(classes()).on(
            "GET /a",
            Reply::hydra(body).documented().header("allow", allow),
        );
        assert_eq!(retracted(&open(&server, "/a").await), expected);
    }
}

#[tokio::test]
async fn it_holds_on_its_own_resource_only() {
    let retracting = |id| json!({"@id": id, "operation": {"method": "PUT"}, "retractedOperation": {"method": "PUT"}});
    let body = json!({"@id": "/a", "operation": {"method": "PUT"}, "ex:parent": retracting("/b"), "member": retracting("/c")});
    let page = read(Reply::hydra(body)).await;
    assert_eq!(operations(&page), ["PUT /a", "PUT /b (retracted)"]);
    let member = page.collection().unwrap().members().get(0).unwrap();
    assert_eq!(
        outline(&page, &page.member_operations(&member)),
        ["PUT /c (retracted)"]
    );
}

#[tokio::test]
async fn it_is_ignored_inside_documentation() {
    let operation = json!({"@type": "UnsupportedOperation", "method": "PUT", "hydra:availability": {"@id": "hydra:Forbidden"}});
    let classes = json!([{"@id": "ex:Post", "supportedOperation": operation, "retractedOperation": {"method": "PUT"}}]);
    assert_eq!(
        operations(&read_documented(classes, post_with(json!({}))).await),
        ["PUT /a"]
    );
}

#[tokio::test]
async fn reasons_are_put_in_words_under_either_key() {
    for key in ["retractedOperation", "hydra:retractedOperation"] {
        for (reason, iris, words) in [
            (
                json!("Unavailable"),
                vec![format!("{HYDRA}Unavailable")],
                "Unavailable",
            ),
            (json!("ex:Hold"), vec![format!("{EX}Hold")], "Legal hold"),
            (
                json!("ex:OutOfStock"),
                vec![format!("{EX}OutOfStock")],
                "Out of stock",
            ),
            (json!("It is on loan"), vec![], "It is on loan"),
            (Json::Null, vec![], "Retracted by the server"),
        ] {
            let page = post(json!({key: {"method": "DELETE", "reason": reason}})).await;
            assert_eq!(
                (
                    retraction(&page).reasons(),
                    retraction(&page).text().as_str()
                ),
                (&iris[..], words),
                "{key}"
            );
        }
    }
}

#[tokio::test]
async fn a_standard_reason_is_known_without_the_hydra_context() {
    let body = json!({"@context": {"@vocab": EX}, "@id": "/a", "operation": {"method": "PUT", "availability": "Unauthorized"}});
    assert!(retraction(&read(Reply::json_ld(body)).await).needs_credentials());
}

#[tokio::test]
async fn data_keys_named_reason_and_availability_are_left_alone() {
    let page = post(json!({"@context": {"@vocab": EX}, "reason": "damaged", "availability": "low", "retractedOperation": "ex:remove"})).await;
    let root = page.root().unwrap();
    assert_eq!(
        [text(root, "reason"), text(root, "availability")],
        ["damaged", "low"]
    );
    assert!(retraction(&page).reasons().is_empty());
}
