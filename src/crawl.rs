//! Follows links from one page, nearest first: with GET only, on one origin, and within a number of requests.
//!
//! The caller says which links of each page to follow, so one that takes samples shares this with one that wants all.

use std::collections::{BTreeSet, HashSet, VecDeque};

use futures_util::{StreamExt, future::BoxFuture, stream::FuturesOrdered};
use hydra_ld_client::{Client, Error, Node, Page, Url, Value, Visit};

const AT_ONCE: usize = 4;

/// One URL and what came of asking for it.
pub struct Reached {
    pub url: Url,
    /// The page that first linked to it. `None` for the start.
    pub linked_from: Option<Url>,
    pub outcome: Result<Page, Error>,
}

pub struct Crawl {
    client: Client,
    start: Url,
    max_reads: u64,
    waiting: VecDeque<(Visit, Option<Url>)>,
    under_way: FuturesOrdered<BoxFuture<'static, Reached>>,
    known: HashSet<Url>,
    /// URLs that were begun when the last request had been spent.
    cut_off: Vec<Url>,
    other_origins: BTreeSet<String>,
}

impl Crawl {
    /// From now on `client` sends at most `max_requests` reads, those for contexts and documentation included.
    pub fn new(client: &Client, start: impl Into<Visit>, max_requests: u64) -> Crawl {
        let max_reads = client.reads().saturating_add(max_requests);
        client.limit_reads(max_reads);
        let visit = start.into();
        Crawl {
            client: client.clone(),
            start: visit.url().clone(),
            max_reads,
            known: HashSet::from([without_fragment(visit.url())]),
            waiting: VecDeque::from([(visit, None)]),
            under_way: FuturesOrdered::new(),
            cut_off: Vec::new(),
            other_origins: BTreeSet::new(),
        }
    }

    /// Adds a link of `page`, unless it is known or leaves the origin.
    pub fn follow(&mut self, page: &Page, visit: Visit) {
        let url = without_fragment(visit.url());
        if url.origin() != self.start.origin() {
            self.other_origins
                .insert(url.origin().ascii_serialization());
        } else if self.known.insert(url) {
            let step = (visit.staying_on_origin(), Some(page.url().clone()));
            self.waiting.push_back(step);
        }
    }

    /// The next page, or `None` when no link or no request is left.
    pub async fn next(&mut self) -> Option<Reached> {
        loop {
            while self.under_way.len() < AT_ONCE
                && !self.is_spent()
                && let Some((visit, linked_from)) = self.waiting.pop_front()
            {
                let (client, url) = (self.client.clone(), without_fragment(visit.url()));
                self.under_way.push_back(Box::pin(async move {
                    let outcome = client.open(visit).await;
                    Reached {
                        url,
                        linked_from,
                        outcome,
                    }
                }));
            }
            let reached = self.under_way.next().await?;
            match &reached.outcome {
                Err(Error::Limit { limit, .. })
                    if self.is_spent() && limit.ends_with(" requests") =>
                {
                    self.cut_off.push(reached.url);
                    continue;
                }
                // The address that the user gave may lead to the API's real origin, as from http to https.
                Ok(page) if reached.linked_from.is_none() => {
                    self.start = page.url().clone();
                    self.known.insert(page.url().clone());
                }
                _ => {}
            }
            return Some(reached);
        }
    }

    /// Whether the last request has been sent.
    pub fn is_spent(&self) -> bool {
        self.client.reads() >= self.max_reads
    }

    /// The URLs that have been found but not asked for, nearest first.
    pub fn unreached(&self) -> impl Iterator<Item = &Url> {
        let waiting = self.waiting.iter().map(|(visit, _)| visit.url());
        self.cut_off.iter().chain(waiting)
    }

    /// The origins to which links were not followed.
    pub fn other_origins(&self) -> impl Iterator<Item = &str> {
        self.other_origins.iter().map(String::as_str)
    }
}

pub fn without_fragment(url: &Url) -> Url {
    let mut url = url.clone();
    url.set_fragment(None);
    url
}

/// Everywhere that the browser could go from `page` without a form: pages, members, and the links of all its nodes.
/// The targets of operations are not among them.
pub fn links(page: &Page) -> Vec<Visit> {
    let mut visits = Vec::new();
    let mut nodes: VecDeque<Node> = page
        .root()
        .into_iter()
        .chain(page.others())
        .cloned()
        .collect();
    visits.extend(nodes.iter().filter_map(Node::href).map(Visit::link));
    if let Some(collection) = page.collection() {
        let pages = [
            collection.next(),
            collection.previous(),
            collection.first(),
            collection.last(),
        ];
        visits.extend(
            pages
                .into_iter()
                .flatten()
                .map(|href| page.follow_page(href)),
        );
        for member in collection.members().iter() {
            visits.extend(member.href().map(|href| page.follow_member(href)));
            nodes.push_back(member);
        }
    }
    let mut seen: HashSet<Node> = nodes.iter().cloned().collect();
    while let Some(node) = nodes.pop_front() {
        for property in node
            .properties()
            .filter(|property| page.is_data(&node, *property))
        {
            for value in property.values() {
                let href = page.href(&node, property, &value);
                visits.extend(href.map(|href| page.follow(&node, property, &href)));
                if let Value::Node(inner) = value
                    && seen.insert(inner.clone())
                {
                    nodes.push_back(inner);
                }
            }
        }
    }
    visits.extend(page.related().iter().map(|link| Visit::link(link.href())));
    // A web page leads to the API that it announces.
    if page.root().is_none() {
        let entry_point = page
            .documentation()
            .and_then(|documentation| documentation.entrypoint());
        visits.extend(entry_point.map(|href| Visit::link(&href)));
    }
    visits.into_iter().flatten().collect()
}
