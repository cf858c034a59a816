//! hydra-serve beside hydrus on hydrus's own documentation, and beside itself with a million rows.
//!
//! Both keep their data in an SQLite file, and get their requests from the same client.

use std::{
    io::{BufRead, BufReader, Read, Write},
    net::{TcpListener, TcpStream},
    num::NonZeroUsize,
    path::Path,
    process::{Child, Command, Stdio},
    thread,
    time::Duration,
};

use hydra_serve::{DEFAULT_PAGE_SIZE, Description, Options, Server};
use serde_json::{Value, json};
use tokio::runtime::Runtime;

use crate::{
    program,
    report::{Report, Target},
    timing::{medians, timed},
};

const LAUNCHER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/peers/start");
const GARDEN: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/crates/serve/examples/garden.ttl"
);

/// As tests/peers/hydrus has them.
const BOOKS: usize = 12;
const PAGE_SIZE: NonZeroUsize = NonZeroUsize::new(5).unwrap();

const RUNS: usize = 15;
const REQUESTS_IN_A_RUN: u32 = 20;

/// With one, a quick server is idle most of the time, and what is measured is the waking of threads.
const CONNECTIONS: u32 = 4;

/// Keeps its connection for as long as the server does.
struct Caller {
    host: String,
    connection: Option<BufReader<TcpStream>>,
}

impl Caller {
    fn to(url: &str) -> Caller {
        Caller {
            host: url
                .trim_start_matches("http://")
                .trim_end_matches('/')
                .to_owned(),
            connection: None,
        }
    }

    /// `line` is a method and a path. Gives the body of the answer, which must be a success.
    fn send(&mut self, line: &str, body: &str) -> Vec<u8> {
        let mut connection = self.connection.take().unwrap_or_else(|| {
            let address = self.host.replace("localhost", "127.0.0.1");
            BufReader::new(TcpStream::connect(address).unwrap())
        });
        let request = format!(
            "{line} HTTP/1.1\r\nhost: {}\r\ncontent-type: application/ld+json\r\ncontent-length: {}\r\n\r\n{body}",
            self.host,
            body.len()
        );
        connection.get_mut().write_all(request.as_bytes()).unwrap();
        let mut head = String::new();
        while connection.read_line(&mut head).unwrap() > 2 {}
        let head = head.to_ascii_lowercase();
        assert_eq!(head.get(9..10), Some("2"), "{line}: {head}");
        let length = head
            .lines()
            .find_map(|line| line.strip_prefix("content-length: "));
        let mut answer = vec![0; length.unwrap().parse().unwrap()];
        connection.read_exact(&mut answer).unwrap();
        if head.starts_with("http/1.1") && !head.contains("connection: close") {
            self.connection = Some(connection);
        }
        answer
    }

    /// The mean time of a request in one run.
    fn time(&mut self, line: &str, body: &str) -> Duration {
        let run = || {
            for _ in 0..REQUESTS_IN_A_RUN {
                self.send(line, body);
            }
        };
        timed(run) / REQUESTS_IN_A_RUN
    }
}

/// The time for each request while several callers keep the server busy: one over its requests a second.
fn time_under_load(url: &str, line: &str) -> Duration {
    let run = || {
        thread::scope(|scope| {
            for _ in 0..CONNECTIONS {
                scope.spawn(|| Caller::to(url).time(line, ""));
            }
        });
    };
    timed(run) / (CONNECTIONS * REQUESTS_IN_A_RUN)
}

struct Hydrus {
    process: Child,
    url: String,
}

impl Hydrus {
    fn start() -> Option<Hydrus> {
        let address = TcpListener::bind("127.0.0.1:0").ok()?.local_addr().ok()?;
        let mut launcher = Command::new("bash");
        launcher.args([LAUNCHER, "hydrus", &address.port().to_string()]);
        let mut hydrus = Hydrus {
            process: launcher
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()
                .ok()?,
            url: format!("http://localhost:{}/", address.port()),
        };
        while TcpStream::connect(address).is_err() {
            if hydrus.process.try_wait().ok()?.is_some() {
                return None;
            }
            thread::sleep(Duration::from_millis(50));
        }
        Some(hydrus)
    }
}

impl Drop for Hydrus {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

fn serve(runtime: &Runtime, description: &str, database: &Path, page_size: NonZeroUsize) -> Server {
    let options = Options {
        database: Some(database.to_owned()),
        page_size,
        ..Options::default()
    };
    let description = runtime.block_on(Description::load(description)).unwrap();
    runtime
        .block_on(Server::start(description, options))
        .unwrap()
}

pub fn measure(report: &mut Report) {
    let runtime = Runtime::new().unwrap();
    beside_hydrus(report, &runtime);
    many_rows(report, &runtime);
}

fn beside_hydrus(report: &mut Report, runtime: &Runtime) {
    let Some(hydrus) = Hydrus::start() else {
        return report.not_measured(
            "hydra-serve beside hydrus",
            "tests/peers/start hydrus failed",
        );
    };
    let folder = program::home();
    let documentation = format!("{}api/vocab", hydrus.url);
    let server = serve(
        runtime,
        &documentation,
        &folder.path().join("books.db"),
        PAGE_SIZE,
    );
    let (mut ours, mut theirs) = (Caller::to(server.url()), Caller::to(&hydrus.url));
    let book =
        json!({"@type": "Book", "name": "Book 1", "genre": "poetry", "pages": 101, "price": 1.5})
            .to_string();
    for _ in 0..BOOKS {
        ours.send("POST /books", &book);
    }
    let their_book = "GET /api/Book/00000000-0000-4000-8000-000000000001";
    for (what, our_line, their_line, body) in [
        ("a resource", "GET /books/1", their_book, ""),
        ("a page", "GET /books", "GET /api/BookCollection", ""),
        ("a create", "POST /books", "PUT /api/Book", &book),
    ] {
        // A create waits for the disk in both.
        if body.is_empty() {
            let [own, other] = medians(
                RUNS,
                [&mut || time_under_load(server.url(), our_line), &mut || {
                    time_under_load(&hydrus.url, their_line)
                }],
            );
            let what = format!("hydra-serve, {what}, {CONNECTIONS} connections");
            report.compare(&what, own, ("hydrus", other), Target::Faster(20.0));
        }
        let [own, other] = medians(
            RUNS,
            [&mut || ours.time(our_line, body), &mut || {
                theirs.time(their_line, body)
            }],
        );
        let what = format!("hydra-serve, {what}, one at a time");
        report.compare(&what, own, ("hydrus", other), Target::None);
    }
}

/// A server with `rows` plants, among which every tenth id is missing as if it had been deleted.
fn with_plants(runtime: &Runtime, database: &Path, rows: usize) -> Server {
    let server = serve(runtime, GARDEN, database, DEFAULT_PAGE_SIZE);
    let plant =
        json!({"name": "Kale", "sown": "2031-04-09", "edible": true, "tags": ["green", "hardy"]});
    Caller::to(server.url()).send("POST /plants", &plant.to_string());
    // A million requests would each wait for the disk. The copies are not indexed for search, which no page reads.
    let copies = "WITH RECURSIVE counter (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM counter WHERE n + 1 < ?)
        INSERT INTO resource SELECT 1 + n + n / 9, '/plants/' || (1 + n + n / 9), class, record FROM counter, resource";
    let connection = rusqlite::Connection::open(database).unwrap();
    connection
        .execute(copies, [i64::try_from(rows).unwrap()])
        .unwrap();
    server
}

fn many_rows(report: &mut Report, runtime: &Runtime) {
    let folder = program::home();
    let sizes = [1_000_000, 1_000];
    let servers =
        sizes.map(|rows| with_plants(runtime, &folder.path().join(format!("{rows}.db")), rows));
    let [mut large, mut small] = servers.each_ref().map(|server| Caller::to(server.url()));
    for (which, halves) in [("first", 0), ("middle", 1), ("last", 2)] {
        let line_for = |caller: &mut Caller, rows: usize| {
            let number = (rows / DEFAULT_PAGE_SIZE * halves / 2).max(1);
            let line = format!("GET /plants?page={number}");
            let page: Value = serde_json::from_slice(&caller.send(&line, "")).unwrap();
            assert_eq!(page["hydra:totalItems"], rows);
            assert_eq!(
                page["hydra:member"].as_array().unwrap().len(),
                DEFAULT_PAGE_SIZE.get()
            );
            line
        };
        let lines = [
            line_for(&mut large, sizes[0]),
            line_for(&mut small, sizes[1]),
        ];
        let [many, few] = medians(
            RUNS * 4,
            [&mut || large.time(&lines[0], ""), &mut || {
                small.time(&lines[1], "")
            }],
        );
        let what = format!("hydra-serve, the {which} page of a million rows");
        report.compare(&what, many, ("of a thousand", few), Target::AtMost(2.0));
    }
}
