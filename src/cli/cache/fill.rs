//! `cache fill`: stores what can be reached from a URL, for use offline.

use hydra_ld_client::{Client, Error, Url, Visit};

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
    while !findings.is_turned_away
        && let Some(reached) = crawl.next().await
    {
        match &reached.outcome {
            Err(error) if reached.linked_from.is_none() => return Err(error.clone().into()),
            Ok(page) if reached.linked_from.is_none() && page.problem().is_some() => {
                tell_remarks(client, page);
                return Ok(Exit::for_status(page.response().status()));
            }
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
        tell(
            "warning",
            &format!("Stopped at the limit of {max_requests} requests (--max-requests)."),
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
