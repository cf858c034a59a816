//! `check`: links, paging, and where the crawl stops.

use serde_json::{Value as Json, json};

use crate::check::{NONE, check, findings, house, lamp, lamp_class};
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

#[test]
fn a_link_is_not_excused_because_its_url_was_first_seen_as_text() {
    let server = house(json!({"ex:spare": {"@id": "/gone"}}));
    let links = json!({"@id": "/", "ex:note": "$ORIGIN/gone", "ex:lamp": {"@id": "/lamp"}});
    server.resource("/", links);
    assert_eq!(
        findings(&server),
        ["error broken-link 1 ~/lamp Lamp.spare leads to /gone, which answers 404 Not Found."]
    );
}

#[test]
fn a_resources_own_id_and_the_documentations_collections_are_links_too() {
    let server = house(json!({"@id": "/lamps/9"}));
    let mut api = crate::support::documentation(json!([lamp_class()]));
    let assertion = json!({"property": "rdf:type", "object": "ex:Lamp"});
    api["collection"] =
        json!({"@id": "/lamps", "@type": "Collection", "memberAssertion": assertion});
    server.on("GET /docs", Reply::json_ld(api));
    assert_eq!(
        findings(&server),
        [
            "error broken-link 1 ~/docs A collection of the documentation leads to /lamps, which answers 404 Not Found.",
            "warning broken-link 1 ~/lamp The @id of /lamp leads to /lamps/9, which answers 404 Not Found. It may be only a name.",
        ]
    );
}

#[test]
fn a_documented_get_must_not_answer_405() {
    let server = house(json!({"ex:spare": {"@id": "/spare", "operation": {"method": "GET"}}}));
    server.on("GET /spare", Reply::empty(405));
    assert_eq!(
        findings(&server),
        ["warning allow-mismatch 1 ~/spare Hydra offers GET on /spare, but it answers 405."]
    );
}

#[test]
fn a_page_behind_two_urls_counts_once() {
    let server = house(json!({"stray": 1, "ex:twin": {"@id": "/old"}}));
    server.on("GET /old", Reply::redirect(301, "/lamp"));
    assert_eq!(
        findings(&server),
        ["warning unmapped-key 1 ~/lamp Keys that no context maps: stray."]
    );
}

/// `/lamp` as a collection of `count` pages. Each has one member, until `page` changes its JSON.
fn numbered(count: u32, page: impl Fn(u32, &mut Json)) -> Server {
    let server = house(json!({}));
    let url = |number: u32| format!("/lamp?page={number}");
    for number in 1..=count {
        let member = lamp(&format!("/lamps/{number}"), json!({}));
        server.resource(&format!("/lamps/{number}"), member.clone());
        let next = (number < count).then(|| url(number + 1));
        let previous = (number > 1).then(|| url(number - 1));
        let view = json!({"@id": url(number), "first": url(1), "previous": previous, "next": next, "last": url(count)});
        let mut json =
            json!({"@id": "/lamp", "totalItems": count, "member": [member], "view": view});
        page(number, &mut json);
        server.resource(&url(number), json.clone());
        if number == 1 {
            server.resource("/lamp", json);
        }
    }
    server
}

#[test]
fn a_loop_is_found_at_the_end_of_a_long_collection() {
    for count in [4, 12, 15] {
        assert_eq!(findings(&numbered(count, |_, _| {})), NONE);
    }
    let ring = numbered(15, |number, page| {
        page["view"]["next"] = format!("/lamp?page={}", number % 15 + 1).into();
    });
    assert_eq!(
        findings(&ring),
        [
            "error paging-loop 1 ~/lamp?page=15 The next link of /lamp?page=15 leads back to /lamp?page=1."
        ]
    );
}

#[test]
fn next_links_must_end_when_all_members_are_listed() {
    let endless = numbered(15, |number, page| {
        page["totalItems"] = 2.into();
        page["view"]["last"] = Json::Null;
        if number > 2 {
            page["member"] = json!([]);
        }
    });
    assert_eq!(
        findings(&endless),
        [
            "error paging-loop 1 ~/lamp?page=2 The next links after /lamp?page=2 lead from one empty page to another."
        ]
    );
}

#[test]
fn a_total_must_not_count_each_page_alone() {
    let server = numbered(2, |number, page| {
        if number == 1 {
            let second = lamp("/lamps/2", json!({}));
            page["member"].as_array_mut().unwrap().push(second);
        } else {
            page["member"] = json!([{"ex:watts": 1}]);
            page["totalItems"] = 1.into();
        }
    });
    assert_eq!(
        findings(&server),
        [
            "error wrong-total 1 ~/lamp The totalItems of /lamp counts the members of each page, and not all."
        ]
    );
}

#[test]
fn a_collection_that_lists_none_of_its_members_is_doubtful_unless_it_can_be_searched() {
    let server = house(json!({}));
    let mut page = json!({"@id": "/lamp", "@type": "Collection", "totalItems": 5, "member": []});
    server.resource("/lamp", page.clone());
    assert_eq!(
        findings(&server),
        ["warning wrong-total 1 ~/lamp The totalItems of /lamp is 5, but its only page lists 0."]
    );
    page["search"] =
        json!({"@type": "IriTemplate", "template": "/lamp{?q}", "mapping": {"variable": "q"}});
    server.resource("/lamp", page);
    assert_eq!(findings(&server), NONE);
}

#[test]
fn a_previous_link_is_tried() {
    let server = numbered(3, |number, page| {
        if number == 1 {
            page["view"]["previous"] = "/lamp?page=0".into();
        }
    });
    assert_eq!(
        findings(&server),
        [
            "error broken-link 1 ~/lamp The previous link of /lamp leads to /lamp?page=0, which answers 404 Not Found."
        ]
    );
}
