//! `import` of cells that nobody has edited, which must never be written.

use serde_json::{Value as Json, json};

use crate::import::{context, export, import, list, parts, sent, serve_part};
use crate::support::{Reply, Server};

fn stocked_with(members: &[Json]) -> Server {
    let server = parts();
    list(&server, json!(members));
    for member in members {
        serve_part(&server, member.clone());
    }
    server
}

#[test]
fn members_of_any_shape_share_a_table() {
    let shapes = json!([
        null, "", " a ", "=1", 5, true, [], {}, [{"width": 1}], {"width": 2}, {"width": null},
        {"@id": "/.well-known/genid/1"}, {"@id": "_:b1", "width": 1}, {"@id": "/m/1", "name": "Ida"}, "/m/2",
        {"@value": "x", "@type": "xsd:string"}, {"@list": [1, 2]}, {"@type": "Size"},
        {"width": {"a": {"b": {"c": 1}}}}, {"a.b": 1, "a": {"b": 2}},
    ]);
    let member = |(number, shape): (usize, &Json)| json!({"@id": format!("/parts/{number}"), "@type": "Part", "name": "P", "size": shape, "extra": shape});
    let members: Vec<Json> = shapes
        .as_array()
        .unwrap()
        .iter()
        .enumerate()
        .map(member)
        .collect();
    let server = stocked_with(&members);
    let files = ["jsonl", "csv"].map(|format| export(&server, format));
    for listed in [json!(members), json!([])] {
        list(&server, listed);
        for file in &files {
            let run = import(&server, file, &[]).exits(0).tells("unchanged 20");
            assert!(!run.err.contains("warning"), "{run:?}");
            assert_eq!(sent(&server), json!([]));
        }
    }
}

#[test]
fn an_edit_beside_a_column_of_another_shape_changes_only_itself() {
    let part = json!({"@id": "/parts/1", "@type": "Part", "name": "A", "size": {"width": 1}, "maker": {"@id": "/m/1", "name": "Ida"}});
    let server = stocked_with(&[part]);
    for (file, patch) in [
        (
            "@id,name,size,size.width\n/parts/1,B,,1\n",
            json!({"name": "B"}),
        ),
        (
            "@id,size,size.width\n/parts/1,,2\n",
            json!({"size": {"width": 2}}),
        ),
        ("@id,size\n/parts/1,\n", json!({"size": null})),
        (
            "@id,maker,maker.name\n/parts/1,,Ida\n",
            json!({"maker": null}),
        ),
    ] {
        import(&server, file, &[]).exits(0);
        assert_eq!(sent(&server), json!([patch]), "{file}");
    }
}

#[test]
fn an_object_whose_keys_make_no_columns_keeps_those_that_the_row_lacks() {
    let extra = json!({"example.org": {"a": 1, "b": 2}, "me@example.org": 3, "plain": 4});
    let server =
        stocked_with(&[json!({"@id": "/parts/1", "@type": "Part", "name": "A", "extra": extra})]);
    server.on("PUT /parts/1", Reply::empty(202));
    let row = json!({"@id": "/parts/1", "extra": {"example.org": {"a": 5}}});
    import(&server, row.to_string(), &["--operation", "PUT"]).exits(0);
    assert_eq!(
        sent(&server)[0]["extra"],
        json!({"example.org": {"a": 5, "b": 2}, "me@example.org": 3, "plain": 4})
    );
}

#[test]
fn a_rare_key_is_not_another_spelling_of_a_field() {
    let part =
        |number: u32| json!({"@id": format!("/parts/{number}"), "@type": "Part", "name": "P"});
    let mut members: Vec<Json> = (1..=40).map(part).collect();
    members[39]["Code"] = "x".into();
    let server = stocked_with(&members);
    import(&server, export(&server, "jsonl"), &[]).exits(0);
    assert_eq!(sent(&server), json!([]));
}

#[test]
fn a_shortened_text_is_not_written_when_the_list_is_out_of_reach() {
    let server = parts();
    let file = "@id,name\n/parts/2,Long…\n";
    serve_part(
        &server,
        json!({"@id": "/parts/2", "@type": "Part", "name": "Long text"}),
    );
    import(&server, file, &[])
        .exits(2)
        .tells("column name: is the start");
    assert_eq!(sent(&server), json!([]));

    let view = json!({"next": "/parts?page=2"});
    server
        .resource(
            "/parts",
            json!({"@context": context(), "@id": "/parts", "member": ["/parts/1"], "view": view}),
        )
        .on("GET /parts?page=2", Reply::empty(500));
    import(&server, "@id,name\n/parts/2,Long\n", &[])
        .exits(5)
        .tells("page=2");
    assert_eq!(sent(&server), json!([]));
}

#[test]
fn a_time_that_a_spreadsheet_has_rewritten_is_no_edit() {
    let part = json!({"@id": "/parts/1", "@type": "Part", "name": "A", "made": "2023-04-19T08:30:15+00:00"});
    let server = stocked_with(&[part]);
    for (made, exit, writes) in [
        ("2023-04-19T08:30:15.000Z", 0, 0),
        ("19.04.2023 08:30:15", 0, 0),
        ("19.04.2023 08:30", 2, 0),
        ("19.04.2023 08:31", 0, 1),
        ("2023-04-19T08:30:15+02:00", 0, 1),
    ] {
        import(&server, format!("@id,made\n/parts/1,{made}\n"), &[]).exits(exit);
        assert_eq!(sent(&server).as_array().unwrap().len(), writes, "{made}");
    }
}
