//! Updates of documents that nothing describes, in shapes where data is easily lost or misplaced.

use hydra_ld_client::{BodyStyle, Form, Settings, Url};
use serde_json::{Value, json};

use crate::{
    api::*,
    support::{EX, Reply},
};

const MERGE: &str = "application/merge-patch+json";
const STEPS: &str = "application/json-patch+json";

pub fn api() -> Api {
    Api::with_classes(json!([]))
}

/// [`THING`] with these terms and this data.
pub fn thing(terms: Value, data: Value) -> Value {
    with(
        json!({"@context": with(json!({"@vocab": EX}), terms), "@id": THING, "name": "old"}),
        data,
    )
}

fn graph(nodes: Value) -> Value {
    json!({"@context": {"@vocab": EX}, "@graph": nodes})
}

pub fn open(api: &Api, method: &str, target: &str, stored: Reply) -> Form {
    api.server.on("GET /things/1", stored);
    let url = Url::parse(&api.server.url(target)).unwrap();
    let (page, operation) = api
        .runtime
        .block_on(api.client.unannounced(method, &url))
        .unwrap();
    api.runtime
        .block_on(api.client.form(&page, &operation))
        .unwrap()
}

pub fn put(api: &Api, stored: &Value) -> Form {
    open(api, "PUT", THING, Reply::json_ld(stored.clone()))
}

pub fn patch(api: &Api, format: &str, stored: &Value) -> Form {
    open(
        api,
        "PATCH",
        THING,
        Reply::json_ld(stored.clone()).header("accept-patch", format),
    )
}

#[test]
fn a_replacement_brings_what_else_lives_only_in_the_document() {
    let api = api();
    let fragment = json!({"@id": "/things/1#key", "owner": {"@id": THING}, "size": 2048});
    let note = json!({"@id": "_:note", "about": {"@id": THING}, "text": "mind"});
    let neighbour = json!({"@id": "/people/1", "address": {"@id": "_:home"}});
    let home = json!({"@id": "_:home", "town": "Ulm"});
    let stored = graph(json!([{"@id": THING, "name": "old"}, fragment, note, neighbour, home]));
    let body = api.send(&filled(put(&api, &stored), &["name=new"])).json();
    assert_eq!(body["@included"], json!([fragment, note]));

    // Plain JSON has no place for them.
    let api = api.configured(Settings::default().body_style(Some(BodyStyle::Plain)));
    let lost = api
        .side_effects(&filled(put(&api, &stored), &["name=new"]))
        .join("\n");
    assert!(
        lost.contains("#key.size would lose 2048") && lost.contains("an object with about, text"),
        "{lost}"
    );
    assert!(!lost.contains("town"), "{lost}");
}

#[test]
fn a_part_that_was_removed_does_not_come_back_as_a_companion() {
    let api = api();
    let stored =
        graph(json!([{"@id": THING, "part": {"@id": "_:part"}}, {"@id": "_:part", "size": 1}]));
    assert_eq!(
        api.send(&filled(put(&api, &stored), &["part="]))
            .json()
            .get("@included"),
        None
    );
}

#[test]
fn data_under_the_words_of_paging_goes_back() {
    let api = api();
    let data = json!({"name": "new", "first": "1901", "last": "1950", "view": "sea"});
    for more in [
        json!({"@type": "ArtCollection"}),
        json!({"@type": "Club", "member": [{"@id": "/people/1"}]}),
    ] {
        let stored = thing(
            json!({}),
            with(with(data.clone(), more), json!({"name": "old"})),
        );
        let mut sent = api.data(&filled(put(&api, &stored), &["name=new"]));
        sent.as_object_mut().unwrap().shift_remove("member");
        assert_eq!(sent, data);
    }
    let page = json!({"name": "old", "member": ["x"], "totalItems": 9, "next": "/things/1?page=2"});
    assert_eq!(
        api.side_effects(&filled(put(&api, &page), &["name=new"])),
        ["member would lose the members of its other pages"]
    );
}

#[test]
fn a_word_that_would_destroy_or_misplace_a_value_is_refused() {
    let api = api();
    let terms = json!({"children": {"@reverse": "parent", "@type": "@id"}, "details": "@nest"});
    let stored = thing(
        terms,
        json!({"children": ["/a"], "details": {"size": 1}, "owner": {"@id": "/people/1"}, "tags": ["x", "y"]}),
    );
    for (word, cause) in [
        ("owner.name=Ada", "would replace the value of owner"),
        ("name.first=Ada", "would replace the value of name"),
        ("children=/b", "resources that link to this one"),
        ("details.size=2", "only groups keys"),
        ("tags[0][0]=z", "no list of lists"),
    ] {
        let refusal = refusal(patch(&api, MERGE, &stored), &[word]);
        assert!(refusal.contains(cause), "{word}: {refusal}");
    }
    assert_eq!(
        api.data(&filled(
            patch(&api, MERGE, &stored),
            &["name=", "name.first=Ada"]
        )),
        json!({"name": {"first": "Ada"}})
    );
}

#[test]
fn a_word_reaches_its_value_in_every_shape() {
    let api = api();
    let languages = json!({"label": {"@container": "@language"}});
    let by_iri = format!("{EX}tags[1]=z");
    for (terms, data, word, sent) in [
        (
            json!({}),
            json!({"grid": [[1, 2], [3, 4]]}),
            "grid[1][0]=9",
            json!({"grid": [[1, 2], [9, 4]]}),
        ),
        (
            json!({}),
            json!({"row": [1, null, 3]}),
            "row[1]=2",
            json!({"row": [1, 2, 3]}),
        ),
        (
            json!({}),
            json!({"tags": ["x", "y"]}),
            &by_iri,
            json!({"tags": ["x", "z"]}),
        ),
        (
            languages,
            json!({"label": {"en": "dog"}}),
            "label.de=Hund",
            json!({"label": {"en": "dog", "de": "Hund"}}),
        ),
        (
            json!({"type": "@type"}),
            json!({"type": "Draft"}),
            "type=Final",
            json!({"type": "Final"}),
        ),
    ] {
        assert_eq!(
            api.send(&filled(patch(&api, MERGE, &thing(terms, data)), &[word]))
                .json(),
            sent,
            "{word}"
        );
    }
}

#[test]
fn a_json_patch_sets_the_type_and_refuses_the_keywords_that_it_cannot_carry() {
    let api = api();
    let form = patch(&api, STEPS, &thing(json!({}), json!({"@type": "Draft"})));
    assert_eq!(
        api.send(&filled(form.clone(), &["@type=Final"])).json(),
        json!([{"op": "replace", "path": "/@type", "value": "Final"}])
    );
    assert!(refusal(form, &["@id=/other"]).contains("cannot set @id"));
}

#[test]
fn expansion_drops_no_key_unseen() {
    let api = api().configured(Settings::default().body_style(Some(BodyStyle::Expanded)));
    assert!(
        refusal(put(&api, &json!({"name": "old"})), &["name=new"]).contains("without losing name")
    );
    let form = filled(
        put(
            &api,
            &thing(json!({"notes": null}), json!({"notes": {"a": 1}})),
        ),
        &["name=new"],
    );
    assert_eq!(
        api.side_effects(&form),
        ["notes would lose its value, which has no expanded form"]
    );
}

#[test]
fn an_object_with_an_id_stays_whole_where_it_may_be_no_resource() {
    let api = api();
    let inner = json!({"@id": "/a", "size": 1});
    let in_graph = thing(
        json!({"inner": {"@container": "@graph"}}),
        json!({"inner": inner}),
    );
    for stored in [
        json!({"@id": THING, "name": "old", "inner": inner}),
        in_graph,
    ] {
        assert_eq!(
            api.data(&filled(put(&api, &stored), &["name=new"]))["inner"],
            inner
        );
    }
}

#[test]
fn the_terms_of_a_type_do_not_reach_into_a_new_object() {
    let api = api();
    let scoped = json!({"Film": {"@id": ex("Film"), "@context": {"title": ex("filmTitle")}}});
    let form = filled(
        put(&api, &thing(scoped, json!({"@type": "Film"}))),
        &["poster.title=Blue"],
    );
    assert_eq!(
        api.meaning(&form)[ex("poster")][0][ex("title")],
        json!([{"@value": "Blue"}])
    );
}

#[test]
fn a_tangle_of_objects_opens_a_form_of_bounded_size() {
    let api = api();
    let all: Vec<Value> = (0..12)
        .map(|at| json!({"@id": format!("_:{at}")}))
        .collect();
    let tangle = all
        .iter()
        .map(|node| with(node.clone(), json!({"knows": all})));
    let nodes: Value = [json!({"@id": THING, "name": "old", "knows": all[0]})]
        .into_iter()
        .chain(tangle)
        .collect();
    let form = filled(put(&api, &graph(nodes)), &["name=new"]);
    assert!(form.rows().len() < 2000, "{}", form.rows().len());
    assert_eq!(api.side_effects(&form), [""; 0]);
}

#[test]
fn later_words_on_a_field_build_on_the_earlier_ones() {
    let api = api();
    let stored = thing(
        json!({}),
        json!({"tags": ["x", "y", "z"], "size": {"a": 1, "b": 2}}),
    );
    for (words, sent) in [
        (["size.a=5", "size="], json!({"size": null})),
        (["size.a=5", r#"size:={"c": 1}"#], json!({"size": {"c": 1}})),
        (
            [r#"tags:=["a", "b"]"#, "tags[0]=c"],
            json!({"tags": ["c", "b"]}),
        ),
        (["@type=A", "@type=B"], json!({"@type": ["A", "B"]})),
    ] {
        assert_eq!(
            api.send(&filled(patch(&api, MERGE, &stored), &words))
                .json(),
            sent,
            "{words:?}"
        );
    }
}

#[test]
fn what_names_and_texts_cannot_carry_holds_the_write_back() {
    const PAIRS: &str = "application/x-www-form-urlencoded";
    let (api, folder) = (api(), tempfile::tempdir().unwrap());
    let upload = format!("photo@{}", file(folder.path(), "a.png", b"\0"));
    let beside =
        graph(json!([{"@id": THING, "name": "old"}, {"@id": "/things/1#you", "name": "you"}]));
    let data = |data| thing(json!({"label": {"@container": "@language"}}), data);
    let of_fragment = open(
        &api,
        "PATCH",
        "/things/1#you",
        Reply::json_ld(beside.clone()).header("accept-patch", PAIRS),
    );
    for (form, word, lost) in [
        (put(&api, &beside), &*upload, "#you.name would lose"),
        (
            put(&api, &data(json!({"part": {"@id": "#a", "size": 1}}))),
            &upload,
            "part would lose its identifier",
        ),
        (
            put(
                &api,
                &data(json!({"weight": {"@value": "5", "@type": "kg"}})),
            ),
            &upload,
            "weight would lose its datatype",
        ),
        (
            patch(&api, PAIRS, &data(json!({"label": {"de": "Hund"}}))),
            "label.de=Katze",
            "label would lose its language",
        ),
        (
            of_fragment,
            "name=new",
            "the values that are meant for #you",
        ),
    ] {
        let found = api.side_effects(&filled(form, &[word])).join("\n");
        assert!(found.contains(lost), "{lost}: {found}");
    }
    assert!(
        refusal(patch(&api, PAIRS, &data(json!({}))), &["@type=A"]).contains("no place for @type")
    );
}

#[test]
fn an_upload_takes_the_place_of_one_item_only() {
    let (api, folder) = (api(), tempfile::tempdir().unwrap());
    let upload = format!("photos[0]@{}", file(folder.path(), "a.png", b"\0"));
    let form = filled(
        put(&api, &thing(json!({}), json!({"photos": ["/one", "/two"]}))),
        &[&upload],
    );
    let preview = api.preview(&form);
    assert!(
        preview.contains("a.png") && preview.contains("/two") && !preview.contains("/one"),
        "{preview}"
    );
}

#[test]
fn one_page_of_an_inner_collection_is_not_sent_for_all_of_it() {
    let api = api();
    let page = json!({"@id": "#crew", "@type": "Collection", "member": ["/a"], "totalItems": 9});
    let stored = Reply::hydra(thing(json!({}), json!({"crew": page})));
    let form = filled(open(&api, "PUT", THING, stored), &["name=new"]);
    assert_eq!(
        api.side_effects(&form),
        ["crew.member would lose the members of its other pages"]
    );
}

#[test]
fn a_fragment_with_a_method_need_not_be_an_operation() {
    let api = api();
    let stored = Reply::hydra(graph(
        json!([{"@id": THING, "name": "old"}, {"@id": "#pay", "method": "POST"}]),
    ));
    assert_eq!(
        api.send(&filled(open(&api, "PUT", THING, stored), &["name=new"]))
            .json()["@included"][0]["method"],
        "POST"
    );
}

#[test]
fn a_word_inside_json_is_refused_where_it_could_hit_the_wrong_value() {
    let api = api();
    let stored = thing(
        json!({"meta": {"@type": "@json"}}),
        json!({"meta": {"tags": ["a", "b", "c"], "a.b": 1}}),
    );
    for (words, cause) in [
        (&["meta.tags[0]=", "meta.tags[1]="][..], "has shortened"),
        (&["meta.note=x", "meta.note=y"], "given twice"),
        (&["meta.a.b=2"], "has a dot"),
    ] {
        assert!(
            refusal(patch(&api, MERGE, &stored), words).contains(cause),
            "{words:?}"
        );
    }
    let described = Api::of(json!([property("meta", "rdf:JSON")]));
    let several = described.put(json!({"meta": [{"a": 1}, {"a": 2}]}));
    assert!(refusal(several, &["meta[0].a=9"]).contains("not one piece"));
    let labels = thing(
        json!({"label": {"@container": "@language"}}),
        json!({"label": {"de": ["a", "b"], "en": "c"}}),
    );
    assert_eq!(
        api.data(&filled(put(&api, &labels), &["label.de=x", "label.de=y"]))["label"],
        json!({"de": ["x", "y"], "en": "c"})
    );
}
