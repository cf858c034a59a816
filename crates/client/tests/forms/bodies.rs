//! Each format that a request can take.

use hydra_ld_client::{BodyStyle, Error, Network, Settings};
use serde_json::json;

use crate::{api::*, support::Reply};

const URL_ENCODED: &str = "application/x-www-form-urlencoded";
const WORDS: &[&str] = &[
    "note=a b&é",
    "day=2023/4/9",
    "owner=/people/1",
    "size.width=3",
];

fn api() -> Api {
    let properties = json!([
        property("note", ""),
        property("day", "xsd:date"),
        link("owner"),
        property("size", "ex:Size")
    ]);
    Api::with_classes(json!([class("Thing", properties), size_class()]))
}

#[test]
fn the_default_is_plain_json_and_json_ld_at_once() {
    let api = api();
    let form = filled(api.post(), WORDS);
    let sent = api.send(&form);
    assert_eq!(sent.header("content-type"), Some("application/ld+json"));
    assert_eq!(sent.json().get("@id"), None);
    let data = json!({"note": "a b&é", "day": "2023-04-09", "owner": "/people/1", "size": {"@type": "Size", "width": 3}});
    assert_eq!(api.data(&form), data);
    let meaning = api.meaning(&form);
    assert_eq!(meaning["@type"], json!([ex("Thing")]));
    assert_eq!(
        meaning[ex("owner")],
        json!([{"@id": api.server.url("/people/1")}])
    );
    assert_eq!(
        meaning[ex("day")][0]["@type"],
        "http://www.w3.org/2001/XMLSchema#date"
    );
}

#[test]
fn one_key_can_mean_different_things_at_each_level() {
    let fields = |n: u8, keys: [&str; 2], inner: &str| {
        let [a, b] = keys.map(|iri| json!({"property": iri}));
        class(
            &format!("L{n}"),
            json!([a, b, property(&format!("in{n}"), inner)]),
        )
    };
    let api = Api::with_classes(json!([
        fields(0, ["urn:0:a", "urn:0:b"], "ex:L1"),
        fields(1, ["urn:1:a", "urn:0:b"], "ex:L2"),
        fields(2, ["urn:1:a", "urn:2:b"], ""),
    ]));
    let form = api.post_with(json!({"expects": "ex:L0"}), json!([]));
    let meaning = api.meaning(&filled(
        form,
        &["a=0", "b=0", "in0.a=1", "in0.b=1", "in0.in1.b=2"],
    ));
    let middle = &meaning[ex("in0")][0];
    let found = [
        &meaning["urn:0:a"],
        &middle["urn:1:a"],
        &middle["urn:0:b"],
        &middle[ex("in1")][0]["urn:2:b"],
    ];
    assert_eq!(
        found.map(|values| values[0]["@value"].as_str()),
        ["0", "1", "1", "2"].map(Some)
    );
}

#[test]
fn the_plain_and_expanded_styles() {
    let styled = |style| {
        let api = api().configured(Settings::default().body_style(Some(style)));
        api.send(&filled(api.post(), &["note=x"])).json()
    };
    assert_eq!(
        styled(BodyStyle::Plain),
        json!({"@type": "Thing", "note": "x"})
    );
    assert_eq!(
        styled(BodyStyle::Expanded),
        json!([{"@type": [ex("Thing")], ex("note"): [{"@value": "x"}]}])
    );
}

#[test]
fn hydrus_gets_no_context() {
    let book = "$ORIGIN/docs?resource=Book";
    let api = Api::with_classes(
        json!([{"@id": book, "title": "Book", "supportedProperty": property("note", "")}]),
    );
    let form = filled(
        api.post_with(json!({"expects": book}), json!([])),
        &["note=x"],
    );
    assert_eq!(
        api.send(&form).json(),
        json!({"@type": "Book", "note": "x"})
    );
}

#[test]
fn an_operation_can_ask_for_json_or_a_url_encoded_form() {
    let api = api();
    let sent = api.send(&filled(
        api.post_with(taking("application/json"), json!([])),
        &["size.width=3"],
    ));
    assert_eq!(
        (sent.header("content-type"), sent.json()),
        (Some("application/json"), json!({"size": {"width": 3}}))
    );
    let sent = api.send(&filled(
        api.post_with(taking(URL_ENCODED), json!([])),
        WORDS,
    ));
    assert_eq!(sent.header("content-type"), Some(URL_ENCODED));
    assert_eq!(
        sent.text(),
        "note=a+b%26%C3%A9&day=2023-04-09&owner=%2Fpeople%2F1&size%5Bwidth%5D=3"
    );
}

#[test]
fn a_get_that_expects_a_class_makes_a_query() {
    let api = api();
    let sent = api.send(&filled(
        api.post_with(json!({"method": "GET"}), json!([])),
        &["note=a b+c"],
    ));
    assert_eq!(
        (sent.route().as_str(), sent.header("content-type")),
        ("GET /things?note=a%20b%2Bc", None)
    );
}

#[test]
fn a_patch_holds_only_the_changes_in_the_type_that_is_accepted() {
    let api = api();
    let patch = |accepted: &str| {
        let data = json!({"note": "old", "day": "2020-01-01", "size": {"width": 1, "height": 2}});
        let form = api
            .form_of(Api::thing(json!({"method": "PATCH"}), data).header("accept-patch", accepted));
        api.send(&filled(form, &["note=", "owner=", "size.width=3"]))
    };
    let merge = patch("application/ld+json, application/merge-patch+json");
    assert_eq!(
        merge.header("content-type"),
        Some("application/merge-patch+json")
    );
    assert_eq!(
        merge.json(),
        json!({"note": null, "owner": null, "size": {"width": 3}})
    );
    let steps = json!([{"op": "remove", "path": "/note"}, {"op": "replace", "path": "/size/width", "value": 3}]);
    assert_eq!(patch("application/json-patch+json").json(), steps);
    assert_eq!(patch(URL_ENCODED).text(), "note=&owner=&size%5Bwidth%5D=3");
}

#[test]
fn a_merge_patch_removes_what_a_replaced_object_no_longer_has() {
    let api = api();
    let context = json!({"note": {"@container": "@language"}});
    let mut form = api
        .patch(json!({"@context": context, "note": {"de": "a", "en": "b"}, "size": {"width": 1}}));
    form.remove(&at(&form, "note[0]")).unwrap();
    form.remove(&at(&form, "size")).unwrap();
    form.add(&at(&form, "size")).unwrap();
    type_in(&mut form, "size.height", "2");
    assert_eq!(
        api.data(&form),
        json!({"note": {"en": "b", "de": null}, "size": {"height": 2, "width": null}})
    );
}

#[test]
fn expected_headers_are_fields_unless_the_client_sends_them() {
    let headers = json!({"expectsHeader": [
        {"headerName": "X-Tenant", "required": true},
        {"headerName": "Prefer", "possibleValue": ["a", "b"], "closedSet": true},
        {"headerName": "@not a name"},
    ]});
    let api = api();
    let form = || api.post_with(headers.clone(), json!([]));
    assert_eq!(paths(&form())[4..], ["X-Tenant", "Prefer"]);
    assert_eq!(
        refusal(form(), &["Prefer=c"]),
        "X-Tenant: is required\nPrefer: must be one of a, b"
    );
    assert_eq!(
        refusal(form(), &["X-Tenant=a\r\nB: c"]),
        "X-Tenant: a header cannot have line breaks"
    );
    let sent = api.send(&filled(form(), &["x-tenant=north"]));
    assert_eq!(
        (sent.header("x-tenant"), sent.json().get("X-Tenant")),
        (Some("north"), None)
    );

    let api =
        api.configured(Settings::default().network(Network::default().header("X-Tenant", "south")));
    assert_eq!(
        api.send(&api.post_with(headers, json!([])))
            .header("x-tenant"),
        Some("south")
    );
}

#[test]
fn a_search_fills_its_template_and_continues_from_the_page() {
    let api = api();
    let mapping = ["q", "tag[]", "page"].map(|name| json!({"variable": name}));
    let search =
        json!({"@type": "IriTemplate", "template": "/things{?q,tag[],page}", "mapping": mapping});
    api.server.resource(
        "/things?*",
        json!({"@id": "/things", "@type": "Collection", "search": search}),
    );
    let page = api.open("/things?q=old&page=3");
    let mut form = api
        .runtime
        .block_on(api.client.form(&page, &page.templates()[0].operation()))
        .unwrap();
    assert!(refusal(form.clone(), &["q.x=1"]).contains("has no fields"));
    form.continue_search(&page);
    let target = api.send(&filled(form, &["tag=a", "tag=b"])).target;
    assert_eq!(
        target.replace("%5B%5D", "[]"),
        "/things?q=old&tag[]=a&tag[]=b"
    );
}

#[test]
fn a_write_is_sent_once_even_if_no_answer_comes() {
    let api = api();
    api.server.on("POST /things", Reply::hang_up());
    let outcome = api
        .runtime
        .block_on(api.client.send(&api.post().request().unwrap()));
    assert!(matches!(outcome, Err(Error::OutcomeUnknown { .. })));
    assert_eq!(api.server.requests_to("POST /things").len(), 1);
}

#[test]
fn a_choice_is_sent_as_the_very_term_that_is_listed() {
    let listing = |name, term| with(property(name, ""), json!({"sh:in": {"@list": [term]}}));
    let (red, one) = (
        json!({"@value": "rot", "@language": "de"}),
        json!({"@value": "1", "@type": "http://www.w3.org/2001/XMLSchema#integer"}),
    );
    let api = Api::of(json!([listing("colour", &red), listing("size", &one)]));
    for form in [api.post(), api.put(json!({}))] {
        let meaning = api.meaning(&filled(form, &["colour=rot", "size=1"]));
        assert_eq!(
            [&meaning[ex("colour")][0], &meaning[ex("size")][0]],
            [&red, &one]
        );
    }
}

#[test]
fn digits_after_an_at_sign_are_text_and_a_pattern_sees_the_whole_iri() {
    let api = Api::of(json!([
        property("note", "rdf:langString"),
        with(link("owner"), json!({"sh:pattern": "^http://.*/people/"}))
    ]));
    let form = filled(api.post(), &["note=Lunch@12", "owner=/people/1"]);
    assert_eq!(
        api.data(&form),
        json!({"note": "Lunch@12", "owner": "/people/1"})
    );
    assert!(refusal(api.post(), &["owner=/places/1"]).contains("must match"));
}
