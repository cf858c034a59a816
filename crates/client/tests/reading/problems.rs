//! Whatever comes with a 4xx or 5xx answer becomes one problem.

use hydra_ld_client::Problem;
use serde_json::{Value as Json, json};

use crate::{
    pages::*,
    support::{Reply, Server, documentation},
};

async fn problem(reply: Reply) -> Problem {
    read(reply).await.problem().unwrap().clone()
}

#[tokio::test]
async fn problem_json_keeps_its_extensions() {
    let body = json!({"type": "urn:credit", "title": "No credit", "detail": "It costs 50.", "status": 403, "balance": 30});
    let problem = problem(Reply::problem(403, body)).await;
    assert_eq!(
        (problem.kind(), problem.status()),
        (Some("urn:credit"), 403)
    );
    assert_eq!(
        (problem.title(), problem.detail()),
        ("No credit", Some("It costs 50."))
    );
    assert_eq!(
        Json::from(problem.extensions().clone()),
        json!({"balance": 30})
    );
}

#[tokio::test]
async fn a_title_and_detail_are_found_in_any_body() {
    let expanded = json!([{format!("{HYDRA}title"): [{"@value": "Slow"}], format!("{HYDRA}description"): [{"@value": "Wait."}]}]);
    for (reply, title, detail) in [
        (
            Reply::hydra(json!({"@type": "Error", "title": "Slow", "description": "Wait."})),
            "Slow",
            Some("Wait."),
        ),
        (
            Reply::json(json!({"hydra:title": "Slow", "hydra:description": "Wait."})),
            "Slow",
            Some("Wait."),
        ),
        (Reply::json_ld(expanded), "Slow", Some("Wait.")),
        (
            Reply::json(json!({"error": "Slow", "message": "Wait."})),
            "Slow",
            Some("Wait."),
        ),
        (
            Reply::bytes("text/html", "<title>Slow</title><p>Wait."),
            "Slow",
            Some("Wait."),
        ),
        (
            Reply::json(json!("Wait.")),
            "Too Many Requests",
            Some("Wait."),
        ),
        (
            Reply::bytes("application/json", "{Wait."),
            "Too Many Requests",
            Some("{Wait."),
        ),
        (Reply::empty(200), "Too Many Requests", None),
    ] {
        let problem = problem(reply.clone().status(429)).await;
        assert_eq!(
            (problem.title(), problem.detail()),
            (title, detail),
            "{reply:?}"
        );
    }
}

#[tokio::test]
async fn violations_come_in_several_shapes() {
    for body in [
        json!({"violations": [{"propertyPath": "tags[1]", "message": "Too long."}]}),
        json!({"errors": [{"pointer": "#/tags/1", "detail": "Too long."}]}),
        json!({"errors": {"tags[1]": ["Too long."]}}),
        json!([{"field": "tags[1]", "message": "Too long."}]),
    ] {
        let problem = problem(Reply::problem(422, body.clone())).await;
        let found: Vec<_> = problem
            .violations()
            .iter()
            .map(|each| (each.path(), each.message()))
            .collect();
        assert_eq!(found, [("tags[1]", "Too long.")], "{body}");
        assert!(problem.extensions().is_empty());
    }
}

#[tokio::test]
async fn errors_that_are_not_understood_stay_as_an_extension() {
    let errors = json!([{"message": "Too long."}, {"code": 17}]);
    let problem = problem(Reply::problem(422, json!({"errors": errors}))).await;
    assert_eq!(
        (problem.violations().len(), &problem.extensions()["errors"]),
        (1, &errors)
    );
}

#[tokio::test]
async fn the_documentation_explains_the_status() {
    let mut docs = documentation(json!([]));
    docs["possibleStatus"] = json!([{"statusCode": 404, "title": "Gone"}, {"statusCode": 429, "description": "500 an hour."}]);
    let server = Server::start();
    server
        .on("GET /docs", Reply::json_ld(docs))
        .on("GET /a", Reply::empty(429).documented());
    assert_eq!(
        open(&server, "/a").await.problem().unwrap().explanation(),
        Some("500 an hour.")
    );
}

#[tokio::test]
async fn a_pointer_is_percent_decoded_only_as_a_fragment() {
    for (error, path) in [
        (json!({"pointer": "#/gr%C3%B6%C3%9Fe/0"}), "größe[0]"),
        (json!({"pointer": "/50%25"}), "50%25"),
        (json!({"pointer": "#/a%7E1b/~01/007"}), "a/b.~1.007"),
        (json!({"pointer": "#"}), ""),
        (json!({"source": {"pointer": "/size/width"}}), "size.width"),
    ] {
        let mut error = error;
        error["detail"] = json!("Wrong");
        assert_eq!(
            problem(Reply::problem(422, json!({"errors": [error]})))
                .await
                .violations()[0]
                .path(),
            path
        );
    }
}
