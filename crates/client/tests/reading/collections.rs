//! Members, paging, and where a page stands in its collection.

use hydra_ld_client::Page;
use serde_json::{Value as Json, json};

use crate::{
    pages::*,
    support::{Reply, Server},
};

/// Opens `target`, a page of `/c` with `count` members and these further entries.
async fn page_at(target: &str, count: usize, mut entries: Json) -> Page {
    entries["@id"] = json!("/c");
    entries["member"] = (0..count).map(|number| format!("/m/{number}")).collect();
    open(
        Server::start().on(&format!("GET {target}"), Reply::hydra(entries)),
        target,
    )
    .await
}

#[tokio::test]
async fn paging_links_come_from_the_view_or_the_collection() {
    let links =
        json!({"first": "/c?p=1", "previous": "/c?p=2", "next": "/c?p=4", "last": "/c?p=9"});
    for entries in [
        json!({"view": links}),
        json!({"view": [{"@id": "/c?sorted", "title": "Sorted"}, links]}),
        links.clone(),
    ] {
        let page = page_at("/c?p=3", 2, entries).await;
        let collection = page.collection().unwrap();
        let found = [
            collection.first(),
            collection.previous(),
            collection.next(),
            collection.last(),
        ];
        assert_eq!(
            found.map(|href| short(&page, href.unwrap())),
            ["/c?p=1", "/c?p=2", "/c?p=4", "/c?p=9"]
        );
        assert_eq!(members(&page), ["/m/0", "/m/1"]);
        assert_eq!(collection.total(), None);
    }
}

#[tokio::test]
async fn of_several_views_the_requested_one_counts() {
    let views =
        json!([{"@id": "/c?p=1", "next": "/c?p=2"}, {"@id": "/c?p=2", "previous": "/c?p=1"}]);
    let page = page_at("/c?p=2", 0, json!({"view": views})).await;
    assert_eq!(page.collection().unwrap().next(), None);
    assert!(page.collection().unwrap().members().is_empty());
}

#[tokio::test]
async fn the_offset_is_given_only_where_the_links_show_it() {
    for (target, entries, offset) in [
        ("/c", json!({}), Some(0)),
        ("/c?q=x", json!({"totalItems": 5}), Some(0)),
        (
            "/c?size=5",
            json!({"first": "/c?size=5&p=1", "next": "/c?size=5&p=2"}),
            Some(0),
        ),
        ("/c?p=1", json!({"next": "/c?p=2"}), Some(0)),
        ("/c?p=3", json!({"next": "/c?p=4"}), Some(10)),
        (
            "/c?p=3",
            json!({"first": "/c?p=0", "previous": "/c?p=2", "next": "/c?p=4"}),
            Some(15),
        ),
        (
            "/c?p=1",
            json!({"previous": "/c?p=0", "next": "/c?p=2"}),
            Some(5),
        ),
        (
            "/c?skip=20",
            json!({"previous": "/c?skip=15", "next": "/c?skip=25"}),
            Some(20),
        ),
        (
            "/c?p=9",
            json!({"previous": "/c?p=8", "totalItems": 85}),
            Some(80),
        ),
        ("/c?p=9", json!({}), None),
        ("/c?after=k", json!({"next": "/c?after=p"}), None),
        (
            "/c/pages/3",
            json!({"first": "/c/pages/1", "next": "/c/pages/4"}),
            None,
        ),
    ] {
        assert_eq!(
            page_at(target, 5, entries.clone())
                .await
                .collection()
                .unwrap()
                .offset(),
            offset,
            "{target} {entries}"
        );
    }
}

#[tokio::test]
async fn going_to_a_page_takes_a_mapping_and_keeps_the_filter() {
    let mapping = |variable, property| json!({"variable": variable, "property": property});
    let by_index = json!({"template": "/c{?q,n}", "mapping": mapping("n", "hydra:pageIndex")});
    let by_offset = json!({"template": "/c{?skip,take}", "mapping": [mapping("skip", "hydra:offset"), mapping("take", "hydra:limit")]});
    for (target, entries, third) in [
        (
            "/c?q=x&n=1",
            json!({"search": by_index}),
            Some("/c?q=x&n=3"),
        ),
        (
            "/c",
            json!({"search": by_index, "first": "/c?n=0"}),
            Some("/c?n=2"),
        ),
        (
            "/c?take=10",
            json!({"search": by_offset}),
            Some("/c?skip=20&take=10"),
        ),
        (
            "/c?skip=30",
            json!({"search": by_offset, "previous": "/c?skip=20"}),
            Some("/c?skip=20&take=10"),
        ),
        ("/c?page=1", json!({"next": "/c?page=2"}), None),
    ] {
        let page = page_at(target, 2, entries).await;
        let collection = page.collection().unwrap();
        assert_eq!(
            collection
                .page(3)
                .map(|url| short(&page, url.as_str()))
                .as_deref(),
            third,
            "{target}"
        );
        assert_eq!(collection.page(0), None);
    }
}

#[tokio::test]
async fn a_long_list_is_described_by_the_nodes_beside_it() {
    let page = page_at(
        "/c",
        300,
        json!({"@included": {"@id": "/m/299", "title": "Last"}}),
    )
    .await;
    assert_eq!(
        page.collection()
            .unwrap()
            .members()
            .get(299)
            .unwrap()
            .title()
            .unwrap(),
        "Last"
    );
    assert!(page.others().is_empty());
}

#[tokio::test]
async fn a_member_of_a_long_list_has_its_operations_and_retractions() {
    let member = |number| {
        let id = format!("/m/{number}");
        json!({"@id": id, "@type": "ex:Note", "retractedOperation": {"method": "PUT", "schema:target": {"@id": id}}})
    };
    let classes = json!([{"@id": "ex:Note", "supportedOperation": [{"method": "PUT"}, {"method": "DELETE"}]}]);
    let page = read_documented(
        classes,
        json!({"@id": "/a", "member": (0..300).map(member).collect::<Json>()}),
    )
    .await;
    let members = page.collection().unwrap().members();
    assert_eq!(
        outline(&page, &page.member_operations(&members.get(250).unwrap())),
        ["PUT /m/250 (retracted)", "DELETE /m/250"]
    );
    assert_eq!(members.get(300), None);
}

#[tokio::test]
async fn a_whole_number_may_be_written_with_a_point_or_an_exponent() {
    for (written, total) in [
        ("2.0", Some(2)),
        ("2e1", Some(20)),
        (r#""3.00""#, Some(3)),
        ("2.5", None),
        ("-1.0", None),
    ] {
        let body = format!(r#"{{"{HYDRA}member": [], "{HYDRA}totalItems": {written}}}"#);
        assert_eq!(
            read(Reply::bytes("application/ld+json", body))
                .await
                .collection()
                .unwrap()
                .total(),
            total,
            "{written}"
        );
    }
}
