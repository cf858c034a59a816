//! `cache fill`: stores what can be reached from a URL, for use offline.

use std::collections::HashMap;

use hydra_ld_client::{Client, Error, Page, Url, Visit};

use crate::cli::connect;
use crate::cli::exit::{Exit, Failure, Outcome};
use crate::cli::output::{print, tell, tell_remarks, tell_warnings};
use crate::cli::progress::{ProgressLine, wait_when_busy};
use crate::crawl::{Crawl, Reached, links};
use crate::session::{Options, Setup};
use crate::text;
use crate::wording::{self, with_advice};

/// How many URLs of one kind are named.
const NAMED: usize = 10;
/// Cursor paging may lead from one empty page to the next for ever.
const MAX_EMPTY_PAGES: usize = 3;

#[derive(clap::Args)]
pub struct Arguments {
    /// Where to start
    url: String,
    /// Stop after this many requests
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u64).range(1..))]
    max_requests: u64,
}

#[derive(Default)]
struct Findings {
    read: Vec<Url>,
    /// Why each link led to no page.
    failed: Vec<String>,
    /// A failure that a later run may not meet, unlike a link that is broken.
    trouble: Option<Exit>,
    is_turned_away: bool,
}

/// For each empty page of an uncounted collection, how many such pages in a row have led to it, with itself.
#[derive(Default)]
struct EmptyRuns(HashMap<Url, usize>);

impl EmptyRuns {
    /// Gives the length of the run that ends in `page`.
    fn add(&mut self, page: &Page, linked_from: Option<&Url>) -> usize {
        let is_empty = page.collection().is_some_and(|collection| {
            collection.members().is_empty()
                && collection.total().is_none()
                && collection.last().is_none()
        });
        if !is_empty || !page.others().is_empty() {
            return 0;
        }
        let length = 1 + linked_from.and_then(|url| self.0.get(url)).unwrap_or(&0);
        self.0.insert(page.url().clone(), length);
        length
    }
}

pub async fn run(arguments: Arguments, options: Options) -> Outcome {
    let session = connect(&Setup::load(options)?, Some(&arguments.url)).await?;
    let client = &session.client;
    if client.network().is_offline() || session.start.scheme() == "file" {
        let message = "filling the cache takes the URL of a server, and the network";
        return Err(Failure::new(Exit::Usage, message));
    }
    wait_when_busy(client, Client::LONGEST_WAIT);
    let earlier_reads = client.reads();
    let mut crawl = Crawl::new(client, session.start.clone(), arguments.max_requests);
    let (mut findings, mut line) = (Findings::default(), ProgressLine::new());
    let mut empty_runs = EmptyRuns::default();
    while !findings.is_turned_away
        && let Some(reached) = crawl.next().await
    {
        match &reached.outcome {
            Err(error) if reached.linked_from.is_none() => return Err(error.clone().into()),
            Ok(page) if reached.linked_from.is_none() && page.problem().is_some() => {
                tell_remarks(client, page);
                return Ok(Exit::for_status(page.response().status()));
            }
            Ok(page) if empty_runs.add(page, reached.linked_from.as_ref()) >= MAX_EMPTY_PAGES => {}
            Ok(page) if page.response().status() < 300 => {
                for visit in links(page) {
                    crawl.follow(page, visit);
                }
            }
            _ => {}
        }
        findings.add(reached);
        line.show(|| {
            let (read, waiting) = (findings.read.len(), crawl.unreached().count());
            format!("Read {}, {waiting} to go", text::count(read, "page"))
        });
    }
    drop(line);

    let unstored = not_in_cache(client, &findings.read).await;
    let stored = text::count(findings.read.len() - unstored.len(), "page");
    let requests = text::count((client.reads() - earlier_reads) as usize, "request");
    print(format!("Stored {stored} for --offline, in {requests}\n"))?;
    tell_warnings(client);
    tell_gaps(&crawl, &findings, &unstored, arguments.max_requests);
    Ok(findings.trouble.unwrap_or(Exit::Done))
}

impl Findings {
    fn add(&mut self, reached: Reached) {
        let page = match reached.outcome {
            Ok(page) => page,
            Err(error) => {
                if matches!(error, Error::Network { .. } | Error::Timeout { .. }) {
                    self.trouble = Some(Exit::Unreachable);
                }
                return self.failed.push(with_advice(error));
            }
        };
        let status = page.response().status();
        if status < 300 {
            return self.read.push(reached.url);
        }
        // To go on would only prolong the ban.
        self.is_turned_away = status == 429;
        if self.is_turned_away || status >= 500 {
            self.trouble = Some(Exit::for_status(status));
        }
        let answer = wording::status(page.response());
        self.failed
            .push(format!("{} answered {answer}", reached.url));
    }
}

async fn not_in_cache(client: &Client, urls: &[Url]) -> Vec<String> {
    let mut missing = Vec::new();
    for url in urls {
        if client
            .download(Visit::new(url.clone()).cached())
            .await
            .is_err()
        {
            missing.push(url.to_string());
        }
    }
    missing
}

fn tell_gaps(crawl: &Crawl, findings: &Findings, unstored: &[String], max_requests: u64) {
    tell_list("warning", "Could not be read", &findings.failed);
    let why = "Read but not kept, since the server forbids it or the cache is too small";
    tell_list("warning", why, unstored);
    let origins: Vec<String> = crawl.other_origins().map(str::to_owned).collect();
    tell_list(
        "notice",
        "Links to other origins were not followed",
        &origins,
    );
    let unreached: Vec<String> = crawl.unreached().map(Url::to_string).collect();
    if findings.is_turned_away {
        tell(
            "warning",
            "Stopped, since the server refuses further requests.",
        );
    } else if crawl.is_spent() {
        let limit = text::count(max_requests as usize, "request");
        tell(
            "warning",
            &format!("Stopped at the limit of {limit} (--max-requests)."),
        );
    }
    tell_list("warning", "Not reached, nor what they link to", &unreached);
}

fn tell_list(kind: &str, heading: &str, items: &[String]) {
    if items.is_empty() {
        return;
    }
    let mut message = format!("{heading} ({}):", items.len());
    for item in items.iter().take(NAMED) {
        message.extend(["\n", &text::line(item)]);
    }
    if items.len() > NAMED {
        message += &format!("\nand {} more", items.len() - NAMED);
    }
    tell(kind, &message);
}
