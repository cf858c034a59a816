//! An OpenAPI document beside the Hydra documentation: when it is fetched, and what a large one costs.

use std::time::Duration;

use crate::{
    api::{self, Api, DOCUMENTATION, OPENAPI},
    browser::Browser,
    program::{home, show_at_home},
    report::{Amount, Report, Target},
    server::Server,
    timing::medians,
};

const DELAY: Duration = Duration::from_millis(100);

pub fn measure(report: &mut Report) {
    fetched_beside(report);

    let apis = [
        Api::SMALL,
        Api::MANY_CLASSES,
        Api::MANY_CLASSES.with_openapi(),
    ];
    let servers = apis.map(|api| Server::start(api.with_validators()));
    let [mut small, mut classes, mut both] = servers.each_ref().map(|server| {
        let (url, home) = (server.url("/list/30"), home());
        // The first run fills the cache.
        show_at_home(&url, 30, home.path());
        move || show_at_home(&url, 30, home.path())
    });
    let [small, classes, both] = medians(11, [&mut small, &mut classes, &mut both]);
    let megabytes = servers[2].body(OPENAPI).len() as f64 / 1e6;
    report.compare(
        "`show --json`, cached, 500 classes",
        classes,
        ("small API", small),
        Target::None,
    );
    report.compare(
        &format!("`show --json`, cached, 500 classes and {megabytes:.1} MB of OpenAPI"),
        both,
        ("small API", small),
        Target::AtMost(3.0),
    );
}

fn fetched_beside(report: &mut Report) {
    let server = Server::delayed(Api::SMALL.with_openapi(), |path| {
        if path == OPENAPI { 3 * DELAY } else { DELAY }
    });
    let mut browser = Browser::start(&server.url("/list/30"));
    let drawn = browser.run_until(|app| app.page().is_some());
    browser.expect(&api::name(1));
    browser.settle();
    browser.expect("Add a book");
    let log = server.take_log();
    let [openapi, documentation] = [OPENAPI, DOCUMENTATION]
        .map(|path| log.iter().find(|exchange| exchange.path == path).unwrap());

    let overlap = documentation
        .answered
        .saturating_duration_since(openapi.asked.max(documentation.asked));
    report.check(
        "Slow server: OpenAPI and documentation overlap",
        format!("for {}", Amount::Time(overlap)),
        "most of 100 ms",
        overlap > DELAY / 2,
    );
    report.check(
        "Slow server: page drawn, 300 ms OpenAPI",
        format!(
            "{} before",
            Amount::Time(openapi.answered.saturating_duration_since(drawn))
        ),
        "before OpenAPI",
        drawn < openapi.answered,
    );
}
