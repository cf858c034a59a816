//! Uploads, and that only the user can name a file.

use hydra_ld_client::{Network, Settings};
use serde_json::json;
use tempfile::tempdir;

use crate::api::*;

#[test]
fn a_file_makes_the_body_multipart_even_when_nested() {
    let folder = tempdir().unwrap();
    let picture = file(folder.path(), "a\"b.png", b"PNG");
    let api = Api::of(json!([
        property("image", "schema:ImageObject"),
        property("part", "ex:Thing"),
        property("note", "")
    ]));
    let sent = api.send(&filled(
        api.post(),
        &[&format!("part.image@{picture}"), "note=x"],
    ));
    let boundary = sent
        .header("content-type")
        .unwrap()
        .strip_prefix("multipart/form-data; boundary=")
        .unwrap();
    let expected = "--B\nContent-Disposition: form-data; name=\"part[image]\"; filename=\"a%22b.png\"\n\
        Content-Type: image/png\n\nPNG\n--B\nContent-Disposition: form-data; name=\"note\"\n\nx\n--B--\n";
    assert_eq!(
        sent.text().replace(boundary, "B"),
        expected.replace('\n', "\r\n")
    );
}

#[test]
fn a_text_file_is_a_value_or_an_upload_as_the_field_suggests() {
    let folder = tempdir().unwrap();
    let text = file(folder.path(), "a.csv", b"1,2\n");
    let api = Api::of(json!([
        property("note", "xsd:string"),
        property("table", "")
    ]));
    let words = [&format!("note@{text}")[..], &format!("table@{text}")];
    assert_eq!(
        api.data(&filled(api.post(), &words)),
        json!({"note": "1,2\n", "table": "1,2\n"})
    );
    let body = api
        .send(&filled(
            api.post_with(taking("multipart/form-data"), json!([])),
            &words,
        ))
        .text();
    assert!(
        body.contains("name=\"note\"\r\n") && body.contains("name=\"table\"; filename=\"a.csv\""),
        "{body}"
    );
}

#[test]
fn a_bare_file_is_the_whole_body() {
    let folder = tempdir().unwrap();
    let picture = file(folder.path(), "a.png", b"\x89\0\xff");
    let api = Api::with_classes(json!([]));
    let form = || api.post_with(taking("image/*"), json!([]));
    for name in ["file@", "file=", "cover@", "@"] {
        let sent = api.send(&filled(form(), &[&format!("{name}{picture}")]));
        assert_eq!(
            (sent.header("content-type"), &sent.body[..]),
            (Some("image/png"), &b"\x89\0\xff"[..])
        );
    }
    assert_eq!(
        refusal(form(), &["file@/no/such"]),
        "file: there is no file /no/such"
    );
    assert!(refusal(form(), &["caption=lost"]).contains("is not a field"));
}

#[test]
fn base64_fields_embed_a_file_and_media_fields_take_a_url() {
    let folder = tempdir().unwrap();
    let bytes = file(folder.path(), "a.bin", b"\0\xff");
    let api = Api::of(json!([
        property("data", "xsd:base64Binary"),
        property("image", "schema:ImageObject")
    ]));
    let form = filled(
        api.post(),
        &[
            &format!("data@{bytes}"),
            "image=https://pictures.example/a.png",
        ],
    );
    assert_eq!(
        api.data(&form),
        json!({"data": "AP8=", "image": "https://pictures.example/a.png"})
    );
    assert_eq!(
        api.data(&filled(api.post(), &[r#"data:="AP8=""#])),
        json!({"data": "AP8="})
    );
    let json_only = api.post_with(taking("application/json"), json!([]));
    assert!(refusal(json_only, &[&format!("image@{bytes}")]).contains("takes no uploads"));
}

#[test]
fn a_path_from_the_server_is_never_read() {
    let folder = tempdir().unwrap();
    let private = file(folder.path(), "private.txt", b"confidential");
    let api = Api::of(json!([
        with(
            property("image", "schema:ImageObject"),
            json!({"schema:defaultValue": private})
        ),
        with(
            property("data", "xsd:base64Binary"),
            json!({"sh:defaultValue": private})
        ),
        property("file", ""),
    ]));
    assert_eq!(api.data(&api.post()), json!({}));
    let stored =
        json!({"image": {"@id": format!("file://{private}")}, "data": private, "file": private});
    let put = |media_type| {
        api.form_of(Api::thing(
            with(json!({"method": "PUT"}), taking(media_type)),
            stored.clone(),
        ))
    };
    for media_type in ["multipart/form-data", "application/ld+json"] {
        let body = api.send(&put(media_type)).text();
        assert!(
            body.contains(&private) && !body.contains("confidential") && !body.contains("filename"),
            "{body}"
        );
    }
    assert_eq!(refusal(put("text/plain"), &[]), "file: is required");
}

#[test]
fn a_draft_keeps_the_users_paths_and_makes_none_of_the_servers_text() {
    let folder = tempdir().unwrap();
    let (private, own) = (
        file(folder.path(), "private", b"confidential"),
        file(folder.path(), "own", b"\0\xff"),
    );
    let api = Api::of(json!([property("data", "xsd:base64Binary")]));
    let draft = filled(
        api.put(json!({"data": [private]})),
        &[&format!("data[1]@{own}")],
    )
    .draft()
    .unwrap();
    let mut form = api.put(json!({}));
    form.restore(&draft);
    assert_eq!(api.data(&form), json!({"data": [private, "AP8="]}));
}

#[test]
fn a_file_that_cannot_be_read_or_is_too_large_is_never_sent_as_its_path() {
    let folder = tempdir().unwrap();
    let large = file(folder.path(), "large", &[b'x'; 5000]);
    let api = Api::of(json!([
        property("data", "xsd:base64Binary"),
        property("note", "xsd:string"),
        property("image", "schema:ImageObject")
    ]));
    let api = api.configured(Settings::default().network(Network::default().max_size(4096)));
    for path in [folder.path().to_str().unwrap(), "/no/such", &large] {
        let refused = filled(api.post(), &[&format!("data@{path}")])
            .unchecked_request()
            .unwrap_err();
        assert!(
            refused.to_string().starts_with("data: cannot read"),
            "{refused}"
        );
    }
    assert!(
        refusal(api.post(), &[&format!("note@{large}")]).contains("over the limit of 4096 bytes")
    );
    let upload = filled(api.post(), &[&format!("image@{large}")])
        .request()
        .unwrap();
    assert!(
        api.runtime
            .block_on(api.client.send(&upload))
            .unwrap_err()
            .to_string()
            .contains("over the limit")
    );
}
