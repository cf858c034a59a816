//! `export` and `show --all-pages` over many pages, beside curl fetching the same.

use std::time::Duration;

use crate::{
    api::{Api, LARGE_PAGE},
    peers,
    program::{command, home, peak_memory, time_of_lines},
    report::{Amount::Bytes, Report, Target},
    server::Server,
    timing::medians,
};

const MEMORY_LIMIT: usize = 100_000_000;

pub fn measure(report: &mut Report) {
    let server = Server::start(Api::SMALL);
    let what = "`export`, 100,000 members in 1,000 pages";
    beside_curl(report, what, &server, ("linked", 1000), 7, 2.0);
    memory(report, &server);

    let slow = Server::delayed(Api::SMALL, |path| {
        Duration::from_millis(if path.starts_with("/numbered") {
            100
        } else {
            0
        })
    });
    let what = "`export`, 60 numbered pages at 100 ms each";
    beside_curl(report, what, &slow, ("numbered", 60), 1, 0.33);
}

fn beside_curl(
    report: &mut Report,
    what: &str,
    server: &Server,
    (kind, pages): (&str, usize),
    runs: usize,
    limit: f64,
) {
    let urls = urls(server, kind, pages);
    let mut curl = match peers::curl(&urls) {
        Ok(curl) => curl,
        Err(why) => return report.not_measured(what, &why),
    };
    let export = |format, lines| {
        let home = home();
        time_of_lines(
            &mut command(&["export", &urls[0], "--format", format], home.path()),
            lines,
        )
    };
    let members = pages * LARGE_PAGE;
    let [lines, table, theirs] = medians(
        runs,
        [
            &mut || export("jsonl", members),
            &mut || export("csv", members + 1),
            &mut || time_of_lines(&mut curl, 0),
        ],
    );
    report.compare(what, lines, ("curl", theirs), Target::AtMost(limit));
    report.compare(
        &format!("{what}, as CSV"),
        table,
        ("curl", theirs),
        Target::None,
    );
}

fn memory(report: &mut Report, server: &Server) {
    let url = &urls(server, "linked", 1_000_000 / LARGE_PAGE)[0];
    for words in [
        "export",
        "export --format csv",
        "show --all-pages",
        "show --all-pages --json",
    ] {
        let what = format!("Peak memory, `{words}`, a million members");
        let arguments: Vec<&str> = words.split(' ').chain([url.as_str()]).collect();
        match peak_memory(&arguments) {
            Some(peak) => report.check(&what, Bytes(peak), "at most 100 MB", peak <= MEMORY_LIMIT),
            None => report.not_measured(&what, "/proc does not have the figure"),
        }
    }
}

fn urls(server: &Server, kind: &str, pages: usize) -> Vec<String> {
    (1..=pages)
        .map(|page| server.url(&format!("/{kind}/{pages}?page={page}")))
        .collect()
}
