//! From a key to its frame in each view, and to the result of work that reads every member.

use std::time::Duration;

use crossterm::event::KeyCode::{
    self, Backspace, Char, Down, End, Enter, Esc, Home, Left, PageDown, PageUp, Right, Up,
};

use crate::{
    api::{self, Api},
    bare::Parses,
    browser::Browser,
    report::{Report, Target},
    server::Server,
    timing::{median, percentile},
};

const SAMPLES: usize = 3000;
/// "Well inside" a frame of a 60 Hz display is taken to mean within a quarter of it.
const FRAME: Duration = Duration::from_micros(16_667);
const SHARE_OF_FRAME: f64 = 0.25;

/// Steps, folds, and jumps that reach members which have not been read yet.
const MOVES: [KeyCode; 14] = [
    Down, Down, Right, Down, Left, PageDown, PageDown, Up, PageDown, PageUp, PageDown, Down,
    PageDown, PageDown,
];

/// One round of keys in a view, with the time of each.
type Round = fn(&mut Browser, usize) -> Vec<Duration>;

fn move_around(browser: &mut Browser, round: usize) -> Vec<Duration> {
    // Mostly onwards, so that a long page keeps showing new members.
    let ends: &[KeyCode] = if round % 20 == 19 {
        &[End, PageUp, PageUp, Home]
    } else {
        &[PageUp, PageUp]
    };
    let press = |key: &KeyCode| {
        let time = browser.press(*key);
        browser.settle();
        time
    };
    MOVES.iter().chain(ends).map(press).collect()
}

/// No key waits for the search before it, and some start one that reads the whole page in vain.
fn find(browser: &mut Browser, round: usize) -> Vec<Duration> {
    let mut times = browser.type_text(&format!("/{}zzz", api::name(1 + round % 30)));
    times.extend(
        [
            Backspace,
            Backspace,
            Backspace,
            Enter,
            Char('n'),
            Char('N'),
            Esc,
        ]
        .map(|key| browser.press(key)),
    );
    // Leaving the prompt stops the search that may still be running.
    times.extend([Char('/'), Esc].map(|key| browser.press(key)));
    times
}

pub fn key_to_frame(report: &mut Report) {
    let server = Server::start(Api::SMALL);
    let views: [(&str, &str, Round); 4] = [
        ("table", "", move_around),
        ("tree", "t", move_around),
        ("raw view", "r", move_around),
        ("find", "", find),
    ];
    for (view, way_in, play) in views {
        let mut sides = ["/list/30", "/list/100000"].map(|path| {
            let mut browser = Browser::open(&server.url(path));
            browser.type_text(way_in);
            browser.settle();
            (browser, Vec::new())
        });
        for round in 0.. {
            for (browser, times) in &mut sides {
                times.extend(play(browser, round));
                browser.settle();
            }
            if sides[0].1.len() >= SAMPLES {
                break;
            }
        }
        let [small, huge] = sides.map(|(_, times)| percentile(times, 99));
        let what = format!("Key to frame, p99, {view}, 100,000 members");
        report.compare(&what, huge, ("30 members", small), Target::AtMost(2.0));
        report.compare(
            &what,
            huge,
            ("a 60 Hz frame", FRAME),
            Target::AtMost(SHARE_OF_FRAME),
        );
    }
}

pub fn scans(report: &mut Report) {
    scans_of("/list/100000", "", report);
    scans_of("/embedding/100000", ", with embedded objects", report);
}

fn scans_of(path: &str, shape: &str, report: &mut Report) {
    let server = Server::start(Api::SMALL);
    let (url, last) = (server.url(path), api::name(100_000));
    let parse = Parses::of(&server.body(path), 3).faster();
    let (start_of_last, end_of_last) = last.split_at(last.len() - 1);
    let end_of_last = Char(end_of_last.parse().unwrap());
    // What it is, the keys that prepare it, the keys that lead up to it, the key that is timed, and its result.
    let scans = [
        (
            "Find the last of 100,000, table",
            "",
            format!("/{start_of_last}"),
            end_of_last,
            last.clone(),
        ),
        (
            "Find the last of 100,000, tree",
            "t",
            format!("/{start_of_last}"),
            end_of_last,
            last.clone(),
        ),
        (
            "Find the last of 100,000, raw view",
            "r",
            format!("/{start_of_last}"),
            end_of_last,
            last.clone(),
        ),
        (
            "Filter 100,000",
            "",
            format!("f{start_of_last}"),
            end_of_last,
            last.clone(),
        ),
        ("Sort 100,000", "", "o".to_owned(), Char('o'), last.clone()),
        (
            "Open the raw view of 100,000",
            "",
            String::new(),
            Char('r'),
            "\"@context\"".to_owned(),
        ),
    ];
    for (what, way_in, lead, key, result) in scans {
        let time = median(3, || {
            let mut browser = Browser::open(&url);
            browser.type_text(way_in);
            browser.settle();
            browser.type_text(&lead);
            let time = browser.finish(key);
            // A prompt shows the text too.
            if lead.starts_with('/') {
                browser.press(Enter);
            }
            browser.expect(&result);
            time
        });
        let is_scan = !what.starts_with("Open");
        let target = if is_scan {
            Target::AtMost(2.0)
        } else {
            Target::None
        };
        report.compare(&format!("{what}{shape}"), time, parse, target);
    }
}
