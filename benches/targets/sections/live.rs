//! A live page: its CPU time while nothing happens, and its keys while a hub floods it.

use std::{
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    thread,
    time::{Duration, Instant},
};

use crossterm::event::KeyCode::{Down, Up};
use serde_json::{Value, json};
use test_support::{EX, Events, Reply, Server};

use crate::{
    browser::Browser,
    program::Interactive,
    report::{Amount, Report, Target},
    timing::percentile,
};

const IDLE: Duration = Duration::from_secs(3);
const FRAME: Duration = Duration::from_micros(16_667);
const MEMBERS: u64 = 100;
const UPDATES_A_SECOND: u64 = 1000;

/// At this pace about one key in twenty meets a newer state of the page in its own frame.
const KEY_PAUSE: Duration = Duration::from_millis(10);
const KEYS: usize = 1000;

pub fn measure(report: &mut Report) {
    let (server, hub) = (Server::start(), Events::default());
    server.on("GET /hub?*", Reply::events(&hub));
    serve_stock(&server, 0);
    if idle(report, &server).is_none() {
        report.not_measured("CPU time of a live page", "/proc does not have the figure");
    }
    flooded(report, &server, &hub);
}

fn part(number: u64, stock: u64) -> Value {
    json!({
        "@id": format!("/parts/{number}"),
        "name": format!("Part {number}"),
        "stock": stock,
        "state": if stock == 0 { "untouched" } else { "updated" },
    })
}

fn serve_stock(server: &Server, stock: u64) {
    let members: Vec<Value> = (0..MEMBERS).map(|number| part(number, stock)).collect();
    let page = json!({"@context": {"@vocab": EX}, "@id": "/parts", "@type": "Collection", "member": members});
    server.on("GET /parts", Reply::hydra(page).with_hub("/hub"));
}

fn idle(report: &mut Report, server: &Server) -> Option<()> {
    let mut browser = Interactive::start(&server.url("/parts"));
    browser.wait_for("● live");
    browser.wait_until_still();
    // A kernel that does not count gives zero throughout.
    let before = browser.cpu_time().filter(|time| !time.is_zero())?;
    thread::sleep(IDLE);
    let used = browser.cpu_time()?.saturating_sub(before);
    report.check(
        &format!("CPU time in {} idle seconds, live page", IDLE.as_secs()),
        Amount::Time(used),
        "none",
        used.is_zero(),
    );
    Some(())
}

/// Publishes at a steady rate, with every member changing. Returns how many updates it sent.
fn publish(server: &Server, hub: &Events, is_over: &AtomicBool) -> u64 {
    let (start, mut sent) = (Instant::now(), 0);
    while !is_over.load(Relaxed) {
        let due = start.elapsed().as_millis() as u64 * UPDATES_A_SECOND / 1000;
        for number in sent..due {
            let stock = 1 + number / MEMBERS;
            if number % MEMBERS == 0 {
                serve_stock(server, stock);
            }
            hub.publish(&number.to_string(), part(number % MEMBERS, stock));
        }
        sent = due;
        thread::sleep(Duration::from_millis(1));
    }
    sent
}

fn flooded(report: &mut Report, server: &Server, hub: &Events) {
    let mut browser = Browser::open(&server.url("/parts"));
    server.forget_requests();
    let is_over = AtomicBool::new(false);
    let (times, updates) = thread::scope(|scope| {
        let publisher = scope.spawn(|| publish(server, hub, &is_over));
        let press = |number: usize| {
            thread::sleep(KEY_PAUSE);
            browser.press(if (number / 50).is_multiple_of(2) {
                Down
            } else {
                Up
            })
        };
        let times: Vec<Duration> = (0..KEYS).map(press).collect();
        is_over.store(true, Relaxed);
        (times, publisher.join().unwrap())
    });
    browser.expect("● live");
    browser.expect("updated");
    report.compare(
        "Key to frame, p99, live table with 1,000 updates a second",
        percentile(times, 99),
        ("a 60 Hz frame", FRAME),
        Target::AtMost(1.0),
    );
    let reads = server.requests_to("GET /parts").len() as u64;
    report.check(
        "Reads of the API for those updates",
        format!("{reads} for {updates}"),
        "at most 1 for 100",
        reads * 100 <= updates,
    );
}
