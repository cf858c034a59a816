//! `check`: links, paging, and where the crawl stops.

use serde_json::{Value as Json, json};

use crate::check::{NONE, check, findings, house, lamp};
use crate::support::{Reply, Server};
use crate::user::User;

fn unreached(report: &Json) -> Vec<String> {
    let gaps = report["unreached"].as_array().unwrap().iter();
    gaps.map(|gap| format!("{} {}", gap["reason"].as_str().unwrap(), gap["count"]))
        .collect()
}

#[test]
fn a_broken_link_is_blamed_on_its_page_and_no_other_origin_is_asked() {
    let other = Server::start();
    let spares = ["/gone", "/lost", "/away", &other.url("/lamp")].map(|href| json!({"@id": href}));
    let server = house(json!({"ex:spare": spares}));
    server.on("GET /away", Reply::redirect(302, &other.url("/away")));
    assert_eq!(
        findings(&server),
        ["error broken-link 2 ~/lamp Lamp.spare leads to /gone, which answers 404 Not Found."]
    );
    assert_eq!(
        unreached(&check(&server, &["--json"]).json()),
        ["other-origin 2"]
    );
    assert!(other.requests().is_empty());
}

#[test]
fn a_link_with_an_innocent_reason_to_fail_is_no_error() {
    let server = house(json!({
        "ex:private": {"@id": "/private"},
        "ex:dim": {"@id": "/dim"},
        "ex:slot": {"@id": "/slot", "operation": {"method": "PUT"}},
        "ex:note": "$ORIGIN/old-page",
        "$ORIGIN/vocab#state": {"@id": "/vocab#Broken"},
    }));
    server
        .on("GET /private", Reply::empty(401))
        .on("GET /dim", Reply::empty(405));
    assert_eq!(
        findings(&server),
        [
            "warning broken-link 1 ~/lamp Lamp.slot leads to /slot, which answers 404 Not Found. Only writes are documented for it.",
            "warning broken-link 1 ~/lamp Lamp.note leads to /old-page, which answers 404 Not Found. It is text, which may not be meant as a link.",
        ]
    );
    let report = check(&server, &["--json"]).json();
    assert_eq!(
        unreached(&report),
        ["needs-credentials 1", "not-readable 1"]
    );
}

#[test]
fn a_crash_a_broken_body_and_endless_redirects_are_errors() {
    let server =
        house(json!({"ex:a": {"@id": "/a"}, "ex:b": {"@id": "/b"}, "ex:c": {"@id": "/c"}}));
    server
        .on("GET /a", Reply::empty(500))
        .on("GET /b", Reply::redirect(302, "/b"))
        .on("GET /c", Reply::bytes("application/ld+json", "{"));
    let found = findings(&server);
    assert!(found[0].contains("/a, which answers 500"), "{found:?}");
    assert!(
        found[1].contains("/b, which redirects without end"),
        "{found:?}"
    );
    assert!(found[2].starts_with("error unreadable 1 ~/c"), "{found:?}");
}

#[test]
fn a_server_that_stops_answering_does_not_pass() {
    let server = house(json!({"ex:spare": {"@id": "/spare"}}));
    server.on("GET /spare", Reply::hang_up());
    check(&server, &[])
        .exits(1)
        .prints("not available: ~/spare")
        .tells("incomplete");
}

/// `/lamp` as a collection, whose pages have these members and next links.
fn paged(total: Json, pages: &[(&[u32], Option<usize>)]) -> Server {
    let server = house(json!({}));
    for (index, (numbers, next)) in pages.iter().enumerate() {
        let ids = numbers.iter().map(|number| format!("/lamps/{number}"));
        let members: Vec<Json> = ids.map(|id| lamp(&id, json!({}))).collect();
        for member in &members {
            server.resource(member["@id"].as_str().unwrap(), member.clone());
        }
        let url = |number: usize| format!("/lamp?page={number}");
        let view = json!({"@id": url(index + 1), "first": url(1), "next": next.map(url)});
        let page = json!({"@id": "/lamp", "totalItems": total, "member": members, "view": view});
        server.resource(&url(index + 1), page.clone());
        if index == 0 {
            server.resource("/lamp", page);
        }
    }
    server
}

#[test]
fn pages_that_end_and_add_up_are_no_findings() {
    assert_eq!(
        findings(&paged(json!(3), &[(&[1, 2], Some(2)), (&[3], None)])),
        NONE
    );
    // A feed ends in an empty page that names itself.
    assert_eq!(
        findings(&paged(Json::Null, &[(&[1], Some(2)), (&[], Some(2))])),
        NONE
    );
}

#[test]
fn paging_that_loops_is_one_error() {
    assert_eq!(
        findings(&paged(
            json!(9),
            &[(&[1], Some(2)), (&[2], Some(3)), (&[3], Some(2))]
        )),
        [
            "error paging-loop 1 ~/lamp?page=3 The next link of /lamp?page=3 leads back to /lamp?page=2."
        ]
    );
    let found = findings(&paged(
        Json::Null,
        &[(&[1], Some(2)), (&[1], Some(3)), (&[1], None)],
    ));
    assert!(
        matches!(&found[..], [only] if only.contains("the members of an earlier page again")),
        "{found:?}"
    );
}

#[test]
fn a_total_must_be_what_the_pages_list() {
    assert_eq!(
        findings(&paged(json!(5), &[(&[1, 2], Some(2)), (&[3], None)])),
        ["error wrong-total 1 ~/lamp The totalItems of /lamp is 5, but 2 pages list 3."]
    );
    assert_eq!(
        findings(&paged(json!(1), &[(&[1, 2], None)])),
        ["error wrong-total 1 ~/lamp The totalItems of /lamp is 1, but its only page lists 2."]
    );
    assert_eq!(
        findings(&paged(json!(4), &[(&[1, 2], Some(2)), (&[2, 4], None)])),
        ["warning repeated-member 1 ~/lamp The pages of /lamp list 1 member again."]
    );
}

#[test]
fn a_long_collection_is_read_in_part_and_its_total_is_not_judged() {
    let numbers: Vec<[u32; 1]> = (1..=15).map(|number| [number]).collect();
    let pages: Vec<(&[u32], Option<usize>)> = numbers
        .iter()
        .enumerate()
        .map(|(index, one)| (&one[..], Some(index + 2)))
        .collect();
    let server = paged(json!(99), &pages);
    let report = check(&server, &["--json"]).exits(0).json();
    assert_eq!(report["findings"], json!([]));
    assert_eq!(unreached(&report), ["later-pages 1", "not-sampled 5"]);
    assert!(server.requests_to("GET /lamp?page=11").is_empty());
}

#[test]
fn every_link_of_the_entry_point_is_followed_within_the_limit_of_requests() {
    let server = house(json!({}));
    let links: Vec<Json> = (1..=30)
        .map(|number| json!({"@id": format!("/{number}")}))
        .collect();
    for link in &links {
        let id = link["@id"].as_str().unwrap();
        server.resource(id, lamp(id, json!({})));
    }
    server.resource("/", json!({"@id": "/", "collection": links}));
    assert_eq!(check(&server, &["--json"]).exits(0).json()["pages"], 31);
    server.forget_requests();
    let report = check(&server, &["--json", "--max-requests", "7"])
        .exits(0)
        .json();
    assert_eq!(unreached(&report), ["request-limit 25"]);
    assert_eq!(server.requests().len(), 7);
    // The documentation is beyond the limit, which is not the server's fault.
    assert_eq!(
        check(&server, &["--json", "--max-requests", "1"])
            .exits(0)
            .json()["findings"],
        json!([])
    );
}

#[test]
fn a_mended_api_is_not_judged_by_stored_copies() {
    let (server, user) = (house(json!({})), User::new());
    let kept = |values| {
        Reply::hydra(lamp("/lamp", values))
            .documented()
            .header("Cache-Control", "max-age=600")
    };
    server.on("GET /lamp", kept(json!({"ex:watts": "bright"})));
    user.run(&["check", &server.url("/")]).exits(6);
    server.on("GET /lamp", kept(json!({})));
    user.run(&["check", &server.url("/")]).exits(0);
}

#[test]
fn a_class_of_which_nothing_was_seen_is_named() {
    let server = house(json!({}));
    let class = |name| json!({"@id": name, "supportedOperation": {"method": "DELETE"}});
    server.document_api(json!([class("ex:Lamp"), class("ex:Shed")]));
    let report = check(&server, &["--json"]).exits(0).json();
    assert_eq!(
        report["unreached"],
        json!([{"reason": "unseen-class", "count": 1, "examples": ["Shed"]}])
    );
}
