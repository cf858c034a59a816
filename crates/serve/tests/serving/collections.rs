//! Paging and searching.

use serde_json::json;

use crate::support::{GARDEN, Site, garden, text};

#[test]
fn pages_lead_through_every_member_once_and_keep_the_search() {
    let api = Site::new().start(("api.ttl", GARDEN), &["--page-size", "3"]);
    let mut expected = Vec::new();
    for (collection, count) in [("/plants", 4), ("/trees", 4)] {
        for _ in 0..count {
            expected.push(api.create(collection, json!({"name": "Red & ripe"})));
            api.create(collection, json!({"name": "Green"}));
        }
    }
    let (mut seen, mut next) = (Vec::new(), Some("/plants?q=red%20%26".to_owned()));
    while let Some(path) = next {
        let page = api.get(&path);
        assert_eq!(page["hydra:totalItems"], 8);
        assert_eq!(
            page["hydra:view"]["hydra:last"],
            "/plants?q=red%20%26&page=3"
        );
        seen.extend(api.members(&path));
        next = page["hydra:view"]
            .get("hydra:next")
            .map(|next| text(next).to_owned());
    }
    assert_eq!(seen, expected);
    assert_eq!(
        api.members("/plants?page=3"),
        ["/plants/7", "/plants/8", "/trees/1"]
    );
    let statuses = ["7", "0", "x", "18446744073709551615"]
        .map(|page| api.status(&format!("GET /plants?page={page}")));
    assert_eq!(statuses, [404, 400, 400, 404]);
}

/// The ids jump, so that they fall into different blocks of every size.
#[test]
fn every_page_is_right_among_gaps_and_other_classes() {
    let site = Site::new();
    drop(site.serve(GARDEN));
    let mut database = rusqlite::Connection::open(site.path("data.db")).unwrap();
    let filling = database.transaction().unwrap();
    let (mut id, mut random, mut expected) = (0_i64, 7_i64, Vec::new());
    for _ in 0..1500 {
        random = random * 48_271 % 2_147_483_647;
        id += [1, 1, 1, 1, 1, 2, 31, 700, 20_000][random as usize % 9];
        let class = if random % 4 == 0 { "Gardener" } else { "Bed" };
        let address = format!("/{}s/{id}", class.to_lowercase());
        let row = (
            id,
            &address,
            format!("https://garden.example/terms#{class}"),
        );
        filling
            .execute("INSERT INTO resource VALUES (?, ?, ?, '{}')", row)
            .unwrap();
        if random % 5 == 0 {
            filling
                .execute("DELETE FROM resource WHERE id = ?", [id])
                .unwrap();
        } else if class == "Bed" {
            expected.push(address);
        }
    }
    filling.commit().unwrap();
    assert!(id > 2 << 20);

    let api = site.serve(GARDEN);
    assert_eq!(api.get("/beds")["hydra:totalItems"], expected.len());
    for (index, page) in expected.chunks(20).enumerate() {
        assert_eq!(api.members(&format!("/beds?page={}", index + 1)), page);
    }
}

#[test]
fn words_and_filters_narrow_a_collection() {
    let api = garden();
    api.create(
        "/beds",
        json!({"name": "Süd \"B\" 50%", "light": "Sun", "size": {"width": 1.25, "length": 2}}),
    );
    api.create(
        "/trees",
        json!({"name": "Quince", "bed": "/beds/2", "height": "2.50", "tags": ["old", "紅葉"]}),
    );
    api.create(
        "/trees",
        json!({"name": "Quince sapling", "bed": "/beds/1", "edible": false}),
    );
    for (query, expected) in [
        ("/beds?q=S%C3%9CD", &["/beds/2"][..]),
        ("/beds?q=%22b%22+%25", &["/beds/2"]),
        ("/beds?q=1.25", &["/beds/2"]),
        ("/beds?q=gardeners", &[]),
        ("/beds?q=%00+OR+*", &[]),
        ("/beds?light=sun", &["/beds/2"]),
        ("/beds?q=&light=", &["/beds/1", "/beds/2"]),
        ("/trees?q=uinc", &["/trees/1", "/trees/2"]),
        ("/trees?q=old+quince", &["/trees/1"]),
        ("/trees?q=%E7%B4%85", &["/trees/1"]),
        ("/trees?name=quince", &["/trees/1"]),
        ("/trees?q=2.50", &["/trees/1"]),
        ("/trees?height=2.500", &["/trees/1"]),
        ("/trees?tags=old&tags=new", &[]),
        ("/plants?edible=false", &["/trees/2"]),
        (
            &format!("/plants?bed=http://{}/beds/1", api.host),
            &["/trees/2"],
        ),
    ] {
        assert_eq!(api.members(query), expected, "{query}");
    }
    api.send("PATCH /trees/1", json!({"name": "Medlar"}))
        .expect(200);
    api.request("DELETE /trees/2", &[], "").expect(204);
    assert!(api.members("/trees?q=quince").is_empty());
    assert_eq!(api.members("/trees?q=medlar"), ["/trees/1"]);
}

#[test]
fn a_misspelled_filter_does_not_match_everything() {
    let answer = garden()
        .request("GET /gardeners?nmae=Bo", &[], "")
        .expect(400);
    assert_eq!(
        answer.json()["detail"],
        "This collection has no variable nmae. It has q, name, email and page."
    );
}

#[test]
fn a_word_finds_a_choice_by_its_name_and_text_in_any_case() {
    let api = crate::support::garden();
    let bed = api.create(
        "/beds",
        json!({"name": "ΟΔΟΣΤΡΩΜΑ Straße", "light": "HalfShade"}),
    );
    for query in [
        "q=half+shade",
        "q=shade+STRASSE",
        "q=%CE%9F%CE%94%CE%9F%CE%A3",
    ] {
        assert_eq!(api.members(&format!("/beds?{query}")), [&*bed], "{query}");
    }
    assert!(api.members("/beds?q=sun").is_empty());
}
