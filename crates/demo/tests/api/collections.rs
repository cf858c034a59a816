use std::collections::HashSet;

use crate::support::{Api, column};

#[tokio::test]
async fn next_leads_through_three_hundred_distinct_titles() {
    let api = Api::start().await;
    let mut titles = HashSet::new();
    let mut next = Some("/books".to_owned());
    while let Some(path) = next {
        let page = api.get(&path).await.json;
        let on_page = column(&page["member"], "title");
        assert_eq!(on_page.len(), 20);
        assert_eq!(page["view"]["previous"].is_null(), titles.is_empty());
        assert_eq!(page["view"]["last"], "/books?page=15");
        titles.extend(on_page.into_iter().map(str::to_owned));
        next = page["view"]["next"].as_str().map(str::to_owned);
    }
    assert_eq!(titles.len(), 300);
}

#[tokio::test]
async fn search_variables_narrow_the_result() {
    let api = Api::start().await;
    let by_absolute_link = format!("/books?author={}", api.url("/authors/2"));
    for (path, total) in [
        ("/books?q=heron+AMBER", 1),
        ("/books?q=fernwhistle", 10),
        ("/books?q=灯台", 1),
        ("/books?q=&genre=", 300),
        ("/books?q=zzz", 0),
        ("/books?genre=poetry", 43),
        ("/books?availability=on%20loan", 34),
        ("/books?author=/authors/1&genre=adventure", 2),
        (&by_absolute_link, 10),
        ("/authors?q=zoé", 1),
        ("/members?q=ada", 1),
    ] {
        assert_eq!(api.get(path).await.json["totalItems"], total, "{path}");
    }
}

#[tokio::test]
async fn paging_keeps_the_search() {
    let page = Api::start()
        .await
        .get("/books?availability=on+loan")
        .await
        .json;
    assert_eq!(page["view"]["next"], "/books?availability=on%20loan&page=2");
    assert_eq!(
        page["search"]["template"],
        "/books{?q,genre,author,availability,page}"
    );
}
