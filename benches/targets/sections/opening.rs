//! From the last byte of a large page to the first screen that shows its members.

use std::time::Duration;

use crate::{
    api::{self, Api},
    bare::Parses,
    browser::Browser,
    report::{Report, Target},
    server::Server,
    timing::{median, medians},
};

/// The browser is new, so this includes fetching and processing the context.
pub fn opening(server: &Server, path: &str) -> Duration {
    let mut browser = Browser::start(&server.url(path));
    let drawn = browser.run_until(|app| app.page().is_some());
    browser.expect(&api::name(1));
    browser.settle();
    drawn
        - server
            .take_log()
            .iter()
            .find(|exchange| exchange.path == path)
            .unwrap()
            .answered
}

pub fn first_screen(report: &mut Report) {
    let server = Server::start(Api::SMALL);
    let what = "Last byte to first screen, 10,000 members";
    let parses = Parses::of(&server.body("/list/10000"), 21);
    let [large, huge] = medians(
        15,
        [&mut || opening(&server, "/list/10000"), &mut || {
            opening(&server, "/list/100000")
        }],
    );
    report.compare(what, large, parses.faster(), Target::AtMost(4.0));
    report.compare(
        what,
        large,
        ("parse into `Value`", parses.value),
        Target::None,
    );
    report.compare(
        what,
        large,
        ("parse into plain values", parses.plain),
        Target::None,
    );
    report.compare(
        "Last byte to first screen, 100,000 members",
        huge,
        ("10,000 members", large),
        Target::AtMost(12.0),
    );
}

/// In these shapes any object may describe any member, so all of them are read before the first screen.
pub fn other_shapes(report: &mut Report) {
    let server = Server::start(Api::SMALL);
    for (shape, path) in [
        ("flattened", "/flattened/10000"),
        ("an object a triple", "/triples/10000"),
    ] {
        let (parses, ours) = (
            Parses::of(&server.body(path), 11),
            median(9, || opening(&server, path)),
        );
        report.compare(
            &format!("Last byte to first screen, 10,000, {shape}"),
            ours,
            parses.faster(),
            Target::AtMost(4.0),
        );
    }
}
