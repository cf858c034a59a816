//! Memory and idle CPU of the real binary. The figures come from Linux's `/proc`.

use std::{thread, time::Duration};

use crate::{
    api::{self, Api, PAGE_SIZE},
    program::{Interactive, show_peak_memory},
    report::{
        Amount::{self, Bytes},
        Report, Target,
    },
    server::Server,
};

const IDLE: Duration = Duration::from_secs(3);

pub fn measure(report: &mut Report) {
    let server = Server::start(Api::SMALL);
    if large_page(report, &server)
        .and_then(|()| long_run(report, &server))
        .is_none()
    {
        report.not_measured("Memory and idle CPU", "/proc does not have the figures");
    }
}

fn large_page(report: &mut Report, server: &Server) -> Option<()> {
    let (url, body) = (
        server.url("/list/100000"),
        ("the body", Bytes(server.body("/list/100000").len())),
    );
    report.compare(
        "Peak memory, `show --json`, 100,000 members",
        Bytes(show_peak_memory(&url)?),
        body,
        Target::AtMost(10.0),
    );

    let mut browser = Interactive::start(&url);
    browser.wait_for(&api::name(1));
    // The end of the table, a sort, the tree, and the raw view.
    for keys in ["G", "o", "t", "r", "r", "t"] {
        browser.press(keys);
        browser.wait_until_still();
    }
    report.compare(
        "Peak memory, browser, 100,000 members",
        Bytes(browser.peak_memory()?),
        body,
        Target::AtMost(10.0),
    );

    // A kernel that does not count gives zero throughout.
    let before = browser.cpu_time().filter(|time| !time.is_zero())?;
    thread::sleep(IDLE);
    let used = browser.cpu_time()?.saturating_sub(before);
    report.check(
        &format!("CPU time in {} idle seconds", IDLE.as_secs()),
        Amount::Time(used),
        "none",
        used.is_zero(),
    );
    Some(())
}

fn long_run(report: &mut Report, server: &Server) -> Option<()> {
    let mut browser = Interactive::start(&server.url("/pages/0"));
    let mut resident = Vec::new();
    for page in 0..=1000 {
        browser.wait_for(&api::name(page * PAGE_SIZE + 1));
        resident.push(Bytes(browser.resident_memory()?));
        browser.press("]");
    }
    report.compare(
        "Memory after 1,000 navigations",
        resident[1000],
        ("after 500", resident[500]),
        Target::AtMost(1.1),
    );
    Some(())
}
