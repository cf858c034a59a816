use serde_json::json;

use crate::support::Api;

#[tokio::test]
async fn what_was_read_can_be_put_back_unchanged() {
    let api = Api::start().await;
    for collection in ["books", "authors", "members"] {
        for id in 1..=8 {
            let path = format!("/{collection}/{id}");
            let before = api.get(&path).await;
            let after = api.send("PUT", &path, &before.json).await;
            assert_eq!(after.json, before.json);
            assert_eq!(after.header("etag"), before.header("etag"));
        }
    }
}

#[tokio::test]
async fn a_post_answers_with_the_new_item_and_its_defaults() {
    let api = Api::start().await;
    let book = json!({ "title": "New", "author": api.url("/authors/3"), "keywords": "single" });
    let added = api.send("POST", "/books", &book).await;
    assert_eq!(
        (added.status, added.header("location")),
        (201, "/books/301")
    );
    assert_eq!(added.json["author"], "/authors/3");
    assert_eq!(added.json["keywords"], json!(["single"]));

    let review = api
        .send(
            "POST",
            "/books/301/reviews",
            &json!({ "body": "Long enough to count." }),
        )
        .await;
    assert_eq!(review.json["rating"], 4);
    assert_eq!(api.get(review.header("location")).await.json, review.json);
}

#[tokio::test]
async fn violations_name_nested_and_indexed_paths() {
    let api = Api::start().await;
    let book = json!({
        "author": "/authors/999", "published": "2023-02-30", "genre": "cookery", "isbn": "12",
        "keywords": ["fine", "x"], "size": { "width": 1, "height": 200 },
    });
    assert_eq!(
        api.send("POST", "/books", &book).await.violations(),
        [
            "title",
            "author",
            "published",
            "genre",
            "isbn",
            "keywords[1]",
            "size.width"
        ]
    );
    let review = json!({ "rating": 9, "body": "Meh", "reviewer": { "town": "Pellam" } });
    assert_eq!(
        api.send("POST", "/books/1/reviews", &review)
            .await
            .violations(),
        ["rating", "body", "reviewer.name"]
    );
    let author = json!({ "name": "A", "series": { "name": "B", "partOf": { "name": 3 } } });
    assert_eq!(
        api.send("POST", "/authors", &author).await.violations(),
        ["series.partOf.name"]
    );
}

#[tokio::test]
async fn an_isbn_belongs_to_one_book() {
    let api = Api::start().await;
    let taken = json!({ "isbn": api.get("/books/2").await.json["isbn"] });
    assert_eq!(
        api.send("PATCH", "/books/1", &taken).await.violations(),
        ["isbn"]
    );
}

#[tokio::test]
async fn a_patch_merges_and_null_clears() {
    let api = Api::start().await;
    let mut expected = api.get("/books/1").await.json;
    expected["size"]["width"] = json!(99);
    expected.as_object_mut().unwrap().remove("summary");
    let patch = json!({ "size": { "width": 99 }, "summary": null });
    assert_eq!(api.send("PATCH", "/books/1", &patch).await.json, expected);
}

#[tokio::test]
async fn a_password_is_checked_but_never_returned() {
    let api = Api::start().await;
    let mut member = json!({
        "name": "Ivo", "email": "ivo@example.org", "password": "short",
        "plan": "urn:example:library#Student", "reminder": "08:15",
    });
    assert_eq!(
        api.send("POST", "/members", &member).await.violations(),
        ["password"]
    );
    member["password"] = json!("long enough");
    let added = api.send("POST", "/members", &member).await.json;
    assert_eq!(added["plan"], "lib:Student");
    assert_eq!(added["reminder"], "08:15:00");
    assert!(added.get("password").is_none());
}

#[tokio::test]
async fn a_reservation_is_url_encoded() {
    let form = [("content-type", "application/x-www-form-urlencoded")];
    let body = "starts=2035-06-01T14%3A30%3A00Z&seats=2";
    let member = Api::start()
        .await
        .call("POST", "/members/1", &form, body)
        .await
        .json;
    assert_eq!(
        member["reservation"],
        json!({ "starts": "2035-06-01T14:30:00Z", "seats": 2 })
    );
}

#[tokio::test]
async fn a_cover_is_a_bare_file() {
    let api = Api::start().await;
    let uploaded = api
        .call(
            "POST",
            "/books/1/cover",
            &[("content-type", "image/png")],
            "pixels",
        )
        .await;
    assert_eq!(uploaded.header("location"), "/books/1");
    let cover = api.get("/books/1/cover").await;
    assert_eq!(cover.header("content-type"), "image/png");
    assert_eq!(cover.bytes, b"pixels");
}

#[tokio::test]
async fn a_portrait_is_multipart() {
    let api = Api::start().await;
    let form = [("content-type", "multipart/form-data; boundary=b")];
    let body = "--b\r\nContent-Disposition: form-data; name=\"image\"; filename=\"me.png\"\r\n\
        Content-Type: image/png\r\n\r\npixels\r\n\
        --b\r\nContent-Disposition: form-data; name=\"caption\"\r\n\r\nAt home\r\n--b--\r\n";
    let not_an_image = body.replace("image/png", "text/plain");
    assert_eq!(
        api.call("POST", "/authors/1", &form, &not_an_image)
            .await
            .violations(),
        ["image"]
    );
    let author = api.call("POST", "/authors/1", &form, body).await.json;
    assert_eq!(author["caption"], "At home");
    assert_eq!(
        api.get(author["portrait"].as_str().unwrap()).await.bytes,
        b"pixels"
    );
}
