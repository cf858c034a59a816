//! Round trips, read from the log of a server that adds 100 ms to each response.

use std::time::Duration;

use crossterm::event::KeyCode;

use crate::{
    api::{self, Api, CONTEXT, DOCUMENTATION, PAGE_SIZE},
    browser::Browser,
    report::{Amount, Report},
    server::{Exchange, Server},
};

const DELAY: Duration = Duration::from_millis(100);

fn exchange<'a>(log: &'a [Exchange], path: &str) -> &'a Exchange {
    log.iter()
        .find(|exchange| exchange.path == path)
        .unwrap_or_else(|| panic!("{path} was not requested"))
}

pub fn measure(report: &mut Report) {
    drawn_before_documentation(report);

    let server = Server::delayed(Api::SMALL, |_| DELAY);
    let mut browser = Browser::open(&server.url("/pages/0"));
    let log = server.take_log();
    let [page, context, documentation] =
        ["/pages/0", CONTEXT, DOCUMENTATION].map(|path| exchange(&log, path));
    let overlap = context
        .answered
        .min(documentation.answered)
        .saturating_duration_since(context.asked.max(documentation.asked));
    let found = format!("for {}", Amount::Time(overlap));
    report.check(
        "Slow server: context and documentation overlap",
        found,
        "most of 100 ms",
        overlap > DELAY / 2,
    );
    // HTTP/1.1 needs a connection for each of two requests at once.
    let opened = 1 + [context, documentation]
        .iter()
        .filter(|other| other.connection != page.connection)
        .count();
    report.check(
        "Slow server: connections for the first 3 requests",
        opened,
        "2",
        opened <= 2,
    );

    let known = log
        .iter()
        .map(|exchange| exchange.connection)
        .max()
        .unwrap();
    let time = browser.finish(KeyCode::Char(']'));
    browser.expect(&api::name(PAGE_SIZE + 1));
    browser.expect("Add a book");
    // Titles of bare links are asked for only now, and are not in the log yet.
    let log = server.take_log();
    let is_met = log.len() == 1 && log[0].connection <= known && time < 2 * DELAY;
    let found = format!("{} request, {}", log.len(), Amount::Time(time));
    report.check(
        "Slow server: next page",
        found,
        "1, kept connection",
        is_met,
    );

    browser.settle();
    server.take_log();
    let time = browser.finish(KeyCode::Backspace);
    browser.expect(&api::name(1));
    browser.settle();
    let requests = server.take_log().len();
    report.check(
        "Slow server: back",
        format!("{requests} requests, {}", Amount::Time(time)),
        "0",
        requests == 0,
    );
}

/// A remote context is asked for beside the documentation, so the page must wait for neither.
fn drawn_before_documentation(report: &mut Report) {
    let even: fn(&str) -> Duration = |_| DELAY;
    let slower: fn(&str) -> Duration = |path| {
        if path == DOCUMENTATION {
            2 * DELAY
        } else {
            DELAY
        }
    };
    for (case, path, delay) in [
        ("inline context", "/inline/30", even),
        ("remote context", "/list/30", even),
        ("remote context, 200 ms documentation", "/list/30", slower),
    ] {
        let server = Server::delayed(Api::SMALL, delay);
        let mut browser = Browser::start(&server.url(path));
        let drawn = browser.run_until(|app| app.page().is_some());
        browser.expect(&api::name(1));
        browser.settle();
        browser.expect("Add a book");
        let arrived = exchange(&server.take_log(), DOCUMENTATION).answered;
        let (gap, side) = if drawn < arrived {
            (arrived - drawn, "before")
        } else {
            (drawn - arrived, "after")
        };
        let found = format!("{} {side}", Amount::Time(gap));
        report.check(
            &format!("Slow server: page drawn, {case}"),
            found,
            "before documentation",
            drawn < arrived,
        );
    }
}
