//! What a document holds beside the fields of its resource: fragments, other resources, and bytes that are no text.

use hydra_ld_client::{BodyStyle, Form, Settings};
use serde_json::{Value, json};

use crate::{
    api::*,
    support::{EX, Reply},
    undescribed::{api, open, patch, put, thing},
};

fn api_with_read_only_author() -> Api {
    let author = with(property("author", ""), json!({"writable": false}));
    Api::of(json!([property("a", ""), author]))
}

/// The PUT of a resource with `data`, in a `@graph` that has `others` too.
fn put_in_graph(api: &Api, data: Value, others: &[Value]) -> Form {
    let head = json!({"@id": THING, "@type": "Thing", "operation": {"method": "PUT", "expects": "ex:Thing"}});
    let nodes = [&[with(head, data)], others].concat();
    let document = json!({"@context": {"@vocab": EX}, "@graph": nodes});
    filled(api.form_of(Reply::hydra(document).documented()), &["a=new"])
}

#[test]
fn a_fragment_behind_a_read_only_link_goes_along_unless_it_is_written_under_that_link() {
    let api = api_with_read_only_author();
    let (link, me) = (
        json!({"author": {"@id": "#me"}}),
        json!({"@id": "#me", "nick": "Ada"}),
    );
    let form = put_in_graph(&api, link.clone(), std::slice::from_ref(&me));
    assert_eq!(api.send(&form).json()["@included"], json!([me]));
    let form = put_in_graph(&api, json!({"author": me}), &[]);
    assert_eq!(api.send(&form).json().get("@included"), None);

    let api = api.configured(Settings::default().body_style(Some(BodyStyle::Plain)));
    assert_eq!(
        api.side_effects(&put_in_graph(&api, link, &[me])),
        ["/things/1#me.nick would lose \"Ada\""]
    );
}

#[test]
fn what_a_replacement_leaves_behind_is_named() {
    let api = api_with_read_only_author();
    let rule = json!({"@id": "#rule", "mapping": "a to b"});
    let others = [
        rule.clone(),
        json!({"@id": "#find", "@type": "IriTemplate", "template": "/find{?q}"}),
        json!({"@id": "/people/1", "nick": "Ada"}),
    ];
    let form = put_in_graph(&api, json!({}), &others);
    assert_eq!(api.send(&form).json()["@included"], json!([rule]));
    assert_eq!(
        form.cautions(),
        [
            "The document also describes /things/1#find, /people/1. That is not sent, so the server may not keep it."
        ]
    );
}

#[test]
fn a_fragment_that_the_server_dropped_is_reported_but_not_one_that_its_answer_leaves_out() {
    let api = api();
    let key = json!({"@included": [{"@id": "#key", "size": 2048}]});
    let form = filled(put(&api, &thing(json!({}), key.clone())), &["name=new"]);
    let bare = thing(json!({}), json!({"name": "new"}));
    api.server
        .on("PUT /things/1", Reply::json_ld(bare.clone()))
        .on("GET /things/1", Reply::json_ld(with(bare.clone(), key)));
    assert_eq!(api.differences(&form), [""; 0]);
    api.server.on("GET /things/1", Reply::json_ld(bare));
    assert_eq!(
        api.differences(&form),
        ["/things/1#key was not edited, and has lost size"]
    );
}

#[test]
fn embedded_data_that_is_now_nowhere_is_reported_and_can_be_put_back() {
    let api = api();
    let lines = json!([{"@id": "/things/1/lines/1", "count": 2}]);
    let form = filled(
        put(&api, &thing(json!({}), json!({"lines": lines}))),
        &["name=new"],
    );
    let page = api.open(THING);
    let answer = api
        .runtime
        .block_on(api.client.send(&form.request().unwrap()))
        .unwrap();
    let stored = api.server.last("PUT /things/1").json();
    api.server.on("GET /things/1", Reply::json_ld(stored));
    let lost = api
        .runtime
        .block_on(api.client.verify(&form, &answer))
        .unwrap();
    assert_eq!(
        lost.iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["lines was not edited, and has lost what it said of /things/1/lines/1 (count)"]
    );

    let mut repair = api
        .runtime
        .block_on(api.client.fresh_form(&page, form.operation()))
        .unwrap();
    repair.put_back(&form, &lost);
    assert_eq!(api.data(&repair), json!({"name": "new", "lines": lines}));

    // Its own page may lack what was said of it here.
    api.server
        .on("GET /things/1/lines/1", Reply::json(json!({"other": 2})));
    assert_eq!(api.differences(&form).len(), 1);

    // A resource with a page of its own has lost nothing.
    api.server
        .on("GET /things/1/lines/1", Reply::json(json!({"count": 2})));
    assert_eq!(api.differences(&form), [""; 0]);
}

#[test]
fn what_a_document_says_of_a_resource_on_another_origin_goes_back_with_it() {
    let api = api();
    let maker = json!({"@id": "https://acme.example/#org", "nick": "Acme"});
    let data = json!({"maker": maker, "sellers": [maker], "box": {"maker": maker}});
    let form = filled(put(&api, &thing(json!({}), data.clone())), &["name=new"]);
    let sent = api.data(&form);
    for key in ["maker", "sellers", "box"] {
        assert_eq!(sent[key], data[key], "{key}");
    }
}

#[test]
fn its_loss_is_reported_without_asking_that_origin() {
    let (api, other) = (api(), test_support::Server::start());
    let maker = other.url("/org");
    other.on("GET /org", Reply::json(json!({"nick": "Acme"})));
    let stored = thing(json!({}), json!({"maker": {"@id": maker, "nick": "Acme"}}));
    let form = filled(put(&api, &stored), &["name=new"]);
    let after = thing(json!({}), json!({"name": "new", "maker": {"@id": maker}}));
    api.server.on("GET /things/1", Reply::json_ld(after));
    assert_eq!(
        api.differences(&form),
        [format!(
            "maker was not edited, and has lost what it said of {maker} (nick)"
        )]
    );
    assert!(other.requests().is_empty());
}

#[test]
fn an_object_that_lost_its_last_key_may_come_back_as_an_empty_list() {
    let api = api();
    let stored = thing(json!({}), json!({"box": {"nick": "x"}}));
    let form = filled(put(&api, &stored), &["box.nick="]);
    let after = thing(json!({}), json!({"box": []}));
    api.server.on("GET /things/1", Reply::json_ld(after));
    assert_eq!(api.differences(&form), [""; 0]);
}

#[test]
fn an_edit_inside_a_graph_keeps_all_that_the_graph_says() {
    let api = api();
    let claim = |rank| json!({"@id": "/a", "rank": rank, "knows": {"@id": "/b", "nick": "Bo"}});
    let stored = thing(
        json!({"claim": {"@container": "@graph"}}),
        json!({"claim": claim(1)}),
    );
    assert_eq!(
        api.data(&filled(put(&api, &stored), &["claim.rank=2"]))["claim"],
        claim(2)
    );
    let form = patch(&api, "application/merge-patch+json", &stored);
    assert_eq!(api.side_effects(&filled(form, &["claim.rank=2"])), [""; 0]);
}

#[test]
fn bytes_that_are_no_text_do_not_go_back_as_replacement_characters() {
    let api = api();
    let damaged = || {
        Reply::bytes(
            "application/json; charset=utf-8",
            &b"{\"a\": 1, \"b\": \"caf\xe9\"}"[..],
        )
    };
    assert_eq!(
        api.side_effects(&filled(open(&api, "PUT", THING, damaged()), &["a=2"])),
        ["the resource would lose the bytes that could not be read as text"]
    );
    for (method, word) in [("PATCH", "a=2"), ("PUT", "b=café")] {
        let form = filled(open(&api, method, THING, damaged()), &[word]);
        assert_eq!(api.side_effects(&form), [""; 0]);
    }
}

#[test]
fn a_replacement_of_a_listed_resource_that_answers_404_warns_but_not_that_of_a_new_one() {
    let api = api_with_read_only_author();
    let link = json!({"@id": THING, "operation": {"method": "PUT", "expects": "ex:Thing"}});
    for (data, count) in [(json!({"ex:a": "listed"}), 1), (json!({}), 0)] {
        api.server.resource(
            "/",
            json!({"@id": "/", "ex:featured": with(link.clone(), data)}),
        );
        let cautions = api.form("/").cautions();
        assert_eq!(cautions.len(), count, "{cautions:?}");
        assert!(
            cautions
                .iter()
                .all(|caution| caution.contains("could not be read"))
        );
    }
}

#[test]
fn a_replacement_warns_of_a_value_that_the_server_never_shows() {
    let hidden = with(property("answer", ""), json!({"readable": false}));
    let api = Api::of(json!([property("a", ""), hidden]));
    assert_eq!(
        api.put(json!({})).cautions(),
        ["The server does not show answer. That is not sent, so the server may not keep it."]
    );
    assert_eq!(
        filled(api.put(json!({})), &["answer=42"]).cautions(),
        [""; 0]
    );
    assert_eq!(api.patch(json!({})).cautions(), [""; 0]);
}

#[test]
fn a_post_that_replaces_sends_back_what_no_field_has_and_another_action_says_that_it_does_not() {
    let api = api_with_read_only_author();
    let own_fields = json!({"supportedProperty": property("a", "")});
    for (expects, sent, fate) in [
        (
            json!("ex:Thing"),
            json!({"a": "new", "shelf": "A7"}),
            "goes back",
        ),
        (own_fields, json!({"a": "new"}), "is not sent"),
    ] {
        let operation =
            json!({"method": "POST", "@type": "schema:ReplaceAction", "expects": expects});
        let stored = Api::thing(operation, json!({"a": "old", "shelf": "A7"}));
        let form = filled(api.form_of(stored), &["a=new"]);
        assert_eq!(api.data(&form), sent);
        assert!(form.cautions()[0].contains(fate), "{:?}", form.cautions());
    }
}

#[test]
fn hydrus_is_known_to_copy_an_embedded_object_and_gets_no_empty_one() {
    let class = "$ORIGIN/docs?resource=Thing";
    let fields = json!([property("a", ""), {"property": {"@id": "ex:part", "range": class}}]);
    let api =
        Api::with_classes(json!([{"@id": class, "title": "Thing", "supportedProperty": fields}]));
    let stub = json!({"@id": "/parts/1", "@type": "Thing"});
    for (part, sent, cautions) in [
        (
            with(stub.clone(), json!({"a": "x"})),
            json!({"@type": "Thing", "a": "x"}),
            1,
        ),
        (stub.clone(), stub, 0),
    ] {
        let operation = json!({"method": "PUT", "expects": class});
        let form = api.form_of(Api::thing(operation, json!({"part": part})));
        assert_eq!(api.data(&form)["part"], sent);
        assert_eq!(form.cautions().len(), cautions, "{:?}", form.cautions());
    }
}

#[test]
fn any_sign_of_other_pages_holds_a_replacement_back() {
    let api = api();
    let page = |data| {
        Reply::hydra(with(
            json!({"@id": THING, "@type": "Collection", "title": "old"}),
            data,
        ))
    };
    let ends =
        |last| json!({"member": ["/1"], "view": {"first": "/things/1?page=1", "last": last}});
    for (stored, is_paged) in [
        (page(ends("/things/1?page=3")), true),
        (page(ends("/things/1?page=1")), false),
        (
            page(json!({"member": ["/1"], "totalItems": 1, "view": {"next": "/things/1?page=2"}})),
            true,
        ),
        (
            page(json!({"member": ["/1"]})).header("link", "</things/1?page=2>; rel=\"next\""),
            true,
        ),
        (page(json!({"totalItems": 40})), true),
        (page(json!({"totalItems": 0})), false),
    ] {
        let form = filled(open(&api, "PUT", THING, stored.clone()), &["title=new"]);
        let lost =
            Vec::from_iter(is_paged.then_some("member would lose the members of its other pages"));
        assert_eq!(api.side_effects(&form), lost, "{stored:?}");
    }
}
