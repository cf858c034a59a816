//! Large documentation and large contexts, which are to be paid for once.

use std::time::Duration;

use crossterm::event::KeyCode;

use crate::{
    api::{self, Api, CONTEXT, DOCUMENTATION, PAGE_SIZE},
    bare::Parses,
    browser::Browser,
    program::show,
    report::{Report, Target},
    server::Server,
    timing::medians,
};

const NAVIGATIONS: usize = 101;

/// A browser on the endless collection.
struct Walk {
    server: Server,
    browser: Browser,
    page: usize,
}

impl Walk {
    fn start(api: Api) -> Walk {
        let server = Server::start(api);
        Walk {
            browser: Browser::open(&server.url("/pages/0")),
            server,
            page: 0,
        }
    }

    /// The time to open a member and, after going back, the next page: each with its operations.
    fn step(&mut self) -> Duration {
        self.server
            .body(&format!("/books/{}", self.page * PAGE_SIZE + 1));
        self.page += 1;
        self.server.body(&format!("/pages/{}", self.page));
        let member = self.go(KeyCode::Enter, "Replace the book");
        self.go(KeyCode::Backspace, "Add a book");
        (member + self.go(KeyCode::Char(']'), &api::name(self.page * PAGE_SIZE + 1))) / 2
    }

    fn go(&mut self, key: KeyCode, result: &str) -> Duration {
        let time = self.browser.finish(key);
        self.browser.expect(result);
        self.browser.settle();
        time
    }

    fn check_fetched_once(&self, report: &mut Report, what: &str, path: &str) {
        let count = self
            .server
            .take_log()
            .iter()
            .filter(|exchange| exchange.path == path)
            .count();
        report.check(
            &format!("Requests for {what} in {} navigations", 2 * self.page),
            count,
            "1",
            count == 1,
        );
    }
}

pub fn measure(report: &mut Report) {
    let [mut small, mut classes, mut terms] =
        [Api::SMALL, Api::MANY_CLASSES, Api::MANY_TERMS].map(Walk::start);
    let [usual, with_classes, with_terms] = medians(
        NAVIGATIONS,
        [&mut || small.step(), &mut || classes.step(), &mut || {
            terms.step()
        }],
    );
    classes.check_fetched_once(report, "500 classes", DOCUMENTATION);
    report.compare(
        "Later navigation, 500 classes",
        with_classes,
        ("small API", usual),
        Target::AtMost(1.5),
    );
    terms.check_fetched_once(report, "3,000 terms", CONTEXT);
    report.compare(
        "Later navigation, 3,000 terms",
        with_terms,
        ("small API", usual),
        Target::AtMost(1.5),
    );
    repeated_context(report, &terms.server);

    let listing = |walk: &Walk| show(&walk.server.url("/list/30"), 30);
    let [usual, with_classes, with_terms] = medians(
        11,
        [
            &mut || listing(&small),
            &mut || listing(&classes),
            &mut || listing(&terms),
        ],
    );
    report.compare(
        "`show --json`, 30 members, 500 classes",
        with_classes,
        ("small API", usual),
        Target::None,
    );
    report.compare(
        "`show --json`, 30 members, 3,000 terms",
        with_terms,
        ("small API", usual),
        Target::None,
    );
}

/// Processing the context for each member would take hundreds of times as long as doing it once.
fn repeated_context(report: &mut Report, server: &Server) {
    let pair = |once: &str, repeated: &str, members| {
        let (once, repeated) = (
            server.url(&format!("{once}/{members}")),
            server.url(&format!("{repeated}/{members}")),
        );
        medians(
            7,
            [&mut || show(&once, members), &mut || {
                show(&repeated, members)
            }],
        )
    };
    let [once, repeated] = pair("/list", "/repeating", 10_000);
    let what = "`show --json`, 10,000 members that each name 3,000 terms";
    report.compare(what, repeated, ("named once", once), Target::AtMost(2.0));

    // Written out in each member, the context also makes the body a hundred times as long.
    let [once, repeated] = pair("/inline", "/repeating-inline", 100);
    let (_, parse) = Parses::of(&server.body("/repeating-inline/100"), 3).faster();
    let what = "`show --json`, 100 members that each hold 3,000 terms";
    report.compare(
        what,
        repeated,
        ("held once, plus a parse", once + parse),
        Target::AtMost(2.0),
    );
}
