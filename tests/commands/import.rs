//! `import`: what it sends for a row, and what it refuses.

use serde_json::{Value as Json, json};

use crate::support::{EX, Reply, Server};
use crate::user::{Run, User};

pub fn context() -> Json {
    json!({"@vocab": EX, "maker": {"@type": "@id"}, "names": {"@container": "@language"}})
}

fn bolt() -> Json {
    let text = r#"{
        "@id": "/parts/1", "@type": "Part", "name": " =Bolt, \"long\"\r\n", "stock": 12345678901234567890, "price": 1.50,
        "code": "007", "note": "", "gone": null, "tags": ["a", "b"], "names": {"de": "Bolzen", "fr": "Boulon"},
        "size": {"@id": "/.well-known/genid/1", "width": 3, "depth": 4}, "maker": {"@id": "/makers/1", "name": "Ida"},
        "version": 7
    }"#;
    serde_json::from_str(text).unwrap()
}

pub fn serve_part(server: &Server, mut part: Json) {
    part["@context"] = context();
    let path = part["@id"].as_str().unwrap().to_owned();
    server.on(
        &format!("GET {path}"),
        Reply::hydra(part).documented().header("etag", "\"1\""),
    );
}

pub fn list(server: &Server, members: Json) {
    let create = json!({"method": "POST", "expects": "ex:Part"});
    server.resource(
        "/parts",
        json!({"@context": context(), "@id": "/parts", "member": members, "operation": create}),
    );
}

pub fn parts() -> Server {
    let field = |name: &str, range: &str| json!({"property": {"@id": format!("ex:{name}"), "rdfs:range": {"@id": range}}, "required": name == "name"});
    let plain = |name: &str| json!({"property": {"@id": format!("ex:{name}")}});
    let server = Server::start();
    server.document_api(json!([
        {
            "@id": "ex:Part",
            "supportedOperation": [{"method": "PUT", "expects": "ex:Part"}, {"method": "PATCH", "expects": "ex:Part"}],
            "supportedProperty": [
                field("name", "xsd:string"), field("stock", "xsd:integer"), field("price", "xsd:decimal"),
                field("code", "xsd:string"), field("note", "xsd:string"), field("size", "ex:Size"),
                field("made", "xsd:dateTime"), field("photo", "xsd:base64Binary"), plain("tags"), plain("names"), plain("extra"),
                {"property": {"@id": "ex:maker", "@type": "Link"}},
                {"property": {"@id": "ex:version"}, "writable": false},
            ],
        },
        {"@id": "ex:Size", "supportedProperty": [field("width", "xsd:integer"), field("depth", "xsd:integer")]},
    ]));
    list(&server, json!([bolt()]));
    serve_part(&server, bolt());
    server
        .on(
            "POST /parts",
            Reply::empty(201).header("location", "/parts/9"),
        )
        .on("PATCH /parts/1", Reply::empty(204));
    server
}

pub fn import_as(user: &User, server: &Server, content: impl AsRef<[u8]>, options: &[&str]) -> Run {
    user.write("rows", content);
    server.forget_requests();
    user.run(&[&["import", &server.url("/parts"), "rows"], options].concat())
}

pub fn import(server: &Server, content: impl AsRef<[u8]>, options: &[&str]) -> Run {
    import_as(&User::new(), server, content, options)
}

/// The bodies that were written, without their contexts and types.
pub fn sent(server: &Server) -> Json {
    fn strip(json: &mut Json) {
        if let Some(object) = json.as_object_mut() {
            object.retain(|key, _| key != "@context" && key != "@type");
            object.values_mut().for_each(strip);
        }
    }
    let writes = server
        .requests()
        .into_iter()
        .filter(|request| request.method != "GET");
    let mut bodies: Vec<Json> = writes.map(|request| request.json()).collect();
    bodies.iter_mut().for_each(strip);
    bodies.into()
}

pub fn export(server: &Server, format: &str) -> String {
    User::new()
        .run(&["export", &server.url("/parts"), "--format", format])
        .exits(0)
        .out
}

#[test]
fn an_export_changes_nothing_whether_it_is_compared_with_the_list_or_the_resource() {
    for format in ["jsonl", "csv"] {
        let server = parts();
        let file = export(&server, format);
        import(&server, &file, &[]).exits(0).prints("unchanged");
        assert!(server.requests_to("GET /parts/1").is_empty());
        list(&server, json!([]));
        import(&server, &file, &[]).exits(0).prints("unchanged");
        assert_eq!(sent(&server), json!([]));
    }
}

#[test]
fn an_export_of_members_without_identifiers_changes_nothing() {
    let server = parts();
    list(&server, json!([{"name": "Nut", "size": {"width": 1}}]));
    for format in ["jsonl", "csv"] {
        import(&server, export(&server, format), &[])
            .exits(0)
            .prints("unchanged");
        assert_eq!(sent(&server), json!([]));
    }
}

#[test]
fn an_export_can_be_created_anew() {
    let server = parts();
    for format in ["jsonl", "csv"] {
        import(&server, export(&server, format), &["--skip-columns", "@id"])
            .exits(0)
            .tells("version");
        let body = &sent(&server)[0];
        for key in ["stock", "price", "code", "tags", "names"] {
            assert_eq!(body[key], bolt()[key], "{format}: {body}");
        }
        assert_eq!(
            (&body["size"], &body["maker"]),
            (&json!({"width": 3, "depth": 4}), &json!("/makers/1"))
        );
        assert!(
            body["name"].as_str().unwrap().starts_with(" =Bolt") && body.get("version").is_none()
        );
    }
}

#[test]
fn an_empty_object_that_php_has_written_is_no_link() {
    let server = parts();
    import(&server, "name,size,size.width\nNut,[],\n", &[]).exits(0);
    assert_eq!(sent(&server), json!([{"name": "Nut", "size": []}]));
}

#[test]
fn a_spreadsheet_creates_members() {
    let server = parts();
    let file = "Order\r\n\r\nName;STOCK;Price;Code;Size.Width;tags\r\nÖse;1 200;5,50;007;3;rund\r\n;;;;;\r\nNut;;;;;\r\n";
    import(&server, encoding_rs::WINDOWS_1252.encode(file).0, &[])
        .exits(0)
        .prints(&format!("line 4: created {}", server.url("/parts/9")))
        .tells("windows-1252");
    let expected = r#"[{"name":"Öse","stock":1200,"price":5.50,"code":"007","size":{"width":3},"tags":["rund"]},{"name":"Nut"}]"#;
    assert_eq!(
        sent(&server),
        serde_json::from_str::<Json>(expected).unwrap()
    );
}

#[test]
fn json_keeps_its_types_where_nothing_declares_one() {
    let server = parts();
    import(
        &server,
        r#"{"name": "A", "extra": 5} {"name": "B", "extra": "5", "note": ""}"#,
        &[],
    )
    .exits(0);
    assert_eq!(
        sent(&server),
        json!([{"name": "A", "extra": 5}, {"name": "B", "extra": "5", "note": ""}])
    );
}

#[test]
fn an_update_sends_only_what_differs() {
    let server = parts();
    for (file, patch) in [
        (
            "@id,stock,price,version\n/parts/1,9,\"1,5\",7\n",
            json!({"stock": 9}),
        ),
        ("@id,code,note\n/parts/1,,\n", json!({"code": null})),
        (
            "@id,size.width,size.depth\n/parts/1,5,4\n",
            json!({"size": {"width": 5}}),
        ),
        (
            "@id,tags\n/parts/1,\"[\"\"c\"\"]\"\n",
            json!({"tags": ["c"]}),
        ),
        (
            "@id,maker,maker.name\n/parts/1,/makers/2,Ida\n",
            json!({"maker": "/makers/2"}),
        ),
        (
            r#"{"@id": "/parts/1", "code": "", "price": null}"#,
            json!({"code": "", "price": null}),
        ),
        (
            r#"{"@id": "/parts/1", "size": {"width": 5}, "tags": []}"#,
            json!({"size": {"width": 5}, "tags": []}),
        ),
    ] {
        import(&server, file, &[]).exits(0).prints("updated");
        assert_eq!(sent(&server), json!([patch]), "{file}");
        assert_eq!(
            server.last("PATCH /parts/1").header("if-match"),
            Some("\"1\"")
        );
    }
    for file in [
        "@id,names.de\n/parts/1,Stift\n",
        r#"{"@id": "/parts/1", "names": {"de": "Stift"}}"#,
    ] {
        import(&server, file, &[]).exits(0);
        let names = &sent(&server)[0]["names"];
        assert!(
            names["de"] == "Stift" && names.get("fr").is_none_or(|kept| kept == "Boulon"),
            "{names}"
        );
    }
}

#[test]
fn a_text_that_the_list_shortens_is_not_written_back() {
    let server = parts();
    list(
        &server,
        json!([{"@id": "/parts/1", "name": "Bo…", "stock": 1}]),
    );
    import(&server, "@id,name,stock,code\n/parts/1,Bo…,2,\n", &[]).exits(0);
    assert_eq!(sent(&server), json!([{"stock": 2}]));
}

#[test]
fn a_mistake_is_named_and_nothing_is_sent() {
    let (server, other) = (parts(), Server::start());
    let foreign = format!("@id,name\n,Nut\n{},X\n", other.url("/parts/1"));
    for (file, told) in [
        (
            "name,stock\nNut,1\nPin,many\n",
            "line 3, column stock: \"many\"",
        ),
        (
            "name,stock\nNut,1\n,2\n",
            "line 3, column name: is required",
        ),
        (
            "name,stok\nNut,1\nPin,2\n",
            "lines 2, 3, column stok: is not a field; did you mean stock?",
        ),
        (r#"{"name": ""}"#, "column name: is required"),
        (
            r#"{"name": "Nut", "stock": ""}"#,
            "column stock: takes integer, not empty text",
        ),
        ("name,code\nNut,#NAME?\n", "column code: is \"#NAME?\""),
        (
            "name\tprice\nNut\t1.250\nPin\t1.250,50\n",
            "line 2, column price: \"1.250\" is ambiguous",
        ),
        ("name;stock\nNut;1.200\n", "is ambiguous: write 1200\n"),
        ("name,Name\nNut,Pin\n", "column Name"),
        (
            "name;price\nNut;1.250\n",
            "column price: \"1.250\" is ambiguous",
        ),
        (
            "name,price\nNut,\"1,250\"\n",
            "column price: \"1,250\" is ambiguous",
        ),
        (
            "name,tags\nNut,\"a, b\"\n",
            "column tags: \"a, b\" could be one item or several",
        ),
        ("name,photo\nNut,rows\n", "column photo: takes a file"),
        (
            "name,note@rows\nNut,x\n",
            "column note@rows: cannot be written",
        ),
        ("id,name\n/parts/1,Nut\n", "name the column @id"),
        (
            "@id,code\n/parts/1,7\n",
            "column code: is \"7\", and the server has \"007\"",
        ),
        ("@id,stock\n/parts/1,1\n/parts/1,2\n", "is on line 2 too"),
        ("@id,stock\n1,1\n", "is not a link"),
        ("@id,stock\n/parts/5,1\n", "404"),
        (
            "@id,stock,version\n/parts/1,1,6\n",
            "column version: cannot be written, and the server has 7",
        ),
        (
            "@id,stock,maker.name\n/parts/1,1,Eva\n",
            "column maker.name: cannot be written",
        ),
        (&foreign, "line 3, column @id"),
        (
            r#"{"name": "Nut", "name": "Pin"}"#,
            "column name: is given twice",
        ),
        (
            r#"{"name": "Nut", "size": {"width": "wide"}}"#,
            "column size.width",
        ),
    ] {
        import(&server, file, &[]).exits(2).tells(told);
        assert_eq!(sent(&server), json!([]), "{file}");
    }
    assert!(other.requests().is_empty());
}

#[test]
fn the_guards_of_a_write_hold_the_whole_file_back() {
    let server = parts();
    let file = "@id,name\n,Nut\n/parts/1,Pin\n";
    import(&server, file, &["--read-only"]).exits(3);
    let mut sold = bolt();
    sold["retractedOperation"] = json!([{"method": "PATCH"}, {"method": "PUT"}]);
    serve_part(&server, sold);
    import(&server, file, &[]).exits(3).tells("line 3");
    assert_eq!(sent(&server), json!([]));
}

#[test]
fn a_resource_that_changes_after_the_check_is_left_alone() {
    let server = parts();
    let with_stock = |stock: u32| {
        Reply::hydra(
            json!({"@context": context(), "@id": "/parts/1", "@type": "Part", "stock": stock}),
        )
        .documented()
    };
    server.on_each("GET /parts/1", [with_stock(1), with_stock(2)]);
    import(&server, "@id,stock\n/parts/1,5\n", &[])
        .exits(3)
        .tells("changed on the server");
    assert_eq!(sent(&server), json!([]));
}

#[test]
fn a_dry_run_shows_the_bodies_and_leaves_no_trace() {
    let (server, user) = (parts(), User::new());
    let file = "name,stock\nNut,1 200\n";
    import_as(&user, &server, file, &["--dry-run", "--read-only"])
        .exits(0)
        .prints("\"stock\":1200");
    let row = import_as(&user, &server, file, &["--dry-run", "--json"])
        .exits(0)
        .json();
    assert_eq!(
        (&row["line"], &row["outcome"]),
        (&json!(2), &json!("would-create"))
    );
    assert!(sent(&server) == json!([]) && !user.path(".local/state/hydra-tui/imports").exists());
}

#[test]
fn a_type_that_the_collection_does_not_create_is_warned_of() {
    let server = parts();
    let run = import(&server, "@type,name\nPart,Nut\nScrew,M4\n", &["--dry-run"]);
    let run = run.exits(0).tells("The @type Screw is left out");
    assert!(!run.err.contains("@type Part"), "{}", run.err);
}
