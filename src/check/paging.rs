//! Whether the pages of a collection end, and add up to its total.
//!
//! A crawl reads each URL once and in its own order. So the pages are only noted as they come, and
//! their `next` links are gone along afterwards.

use std::{
    collections::{HashMap, HashSet},
    hash::{BuildHasher, RandomState},
};

use hydra_ld_client::{Collection, Page, Url, Visit, shorten};

use super::{
    findings::{Finding, Findings},
    gaps::{GapReason, Gaps},
    links::{Link, Role, shape},
};
use crate::{crawl::without_fragment, text};

/// How many pages of one collection are read in a row.
const MAX_PAGES: usize = 10;

struct NotedPage {
    url: Url,
    next: Option<Url>,
    total: Option<u64>,
    is_first: bool,
    /// A hash of each member's URL, or `None` for one without.
    members: Vec<Option<u64>>,
}

#[derive(Default)]
pub(super) struct Paging {
    pages: Vec<NotedPage>,
    /// Each page under the URL that was asked for, and the one that answered.
    positions: HashMap<Url, usize>,
    /// How many `next` links in a row have led to a URL.
    depths: HashMap<Url, usize>,
    hasher: RandomState,
}

fn url_of(href: &str) -> Option<Url> {
    Some(without_fragment(Visit::link(href).ok()?.url()))
}

impl Paging {
    /// Notes a page that was asked for as `asked`, and gives the other pages to read.
    pub fn note(&mut self, asked: &Url, page: &Page) -> Vec<Link> {
        let Some(collection) = page.collection() else {
            return Vec::new();
        };
        let members = collection.members().iter();
        let noted = NotedPage {
            url: page.url().clone(),
            next: collection.next().and_then(url_of),
            total: collection.total(),
            is_first: is_first(page, collection),
            members: members
                .map(|each| Some(self.hasher.hash_one(each.href()?)))
                .collect(),
        };
        for url in [asked, page.url()] {
            self.positions.insert(url.clone(), self.pages.len());
        }
        let depth = self.depths.get(asked).copied().unwrap_or(0) + 1;
        // Cursors may lead on for ever through empty pages.
        let is_past_the_end = noted.members.is_empty() && noted.total.is_none() && depth > 1;
        let mut wanted = vec![("first", collection.first()), ("last", collection.last())];
        if let Some(next) = noted.next.clone()
            && depth < MAX_PAGES
            && !is_past_the_end
        {
            self.depths.entry(next).or_insert(depth);
            wanted.insert(0, ("next", collection.next()));
        }
        self.pages.push(noted);
        let link = |(name, href): (&str, Option<&str>)| {
            Some(Link {
                visit: page.follow_page(href?).ok()?,
                source: format!("The {name} link of {}", shape(page.url())),
                role: Role::Page,
            })
        };
        wanted.into_iter().filter_map(link).collect()
    }

    pub fn judge(&self, findings: &mut Findings, gaps: &mut Gaps) {
        let mut walked = HashSet::new();
        let (firsts, others): (Vec<_>, Vec<_>) = self.pages.iter().partition(|page| page.is_first);
        for start in firsts.into_iter().chain(others) {
            // A first page often has two URLs.
            let is_twin = start.is_first
                && start
                    .next
                    .as_ref()
                    .is_some_and(|next| walked.contains(next));
            if is_twin || walked.contains(&start.url) {
                continue;
            }
            let chain = self.chain_from(start);
            walked.extend(chain.pages.iter().map(|page| &page.url));
            let mut report = |code, page: &NotedPage, message: String| {
                let finding = Finding::new(code, true, &page.url, &message);
                findings.add(finding, &shape(&start.url), start.url.path());
            };
            match chain.end {
                End::Loop(from) => {
                    let next = from.next.as_ref().map(Url::as_str).unwrap_or_default();
                    let (here, next) = (short(from, from.url.as_str()), short(from, next));
                    report(
                        "paging-loop",
                        from,
                        format!("The next link of {here} leads back to {next}."),
                    );
                    continue;
                }
                End::Echo(from) => {
                    let here = short(from, from.url.as_str());
                    report(
                        "paging-loop",
                        from,
                        format!(
                            "The next link of {here} leads to the members of an earlier page again."
                        ),
                    );
                    continue;
                }
                End::Unread if start.is_first => {
                    gaps.add(GapReason::LaterPages, start.url.as_str())
                }
                End::Unread | End::Last => {}
            }
            let name = short(start, start.url.as_str());
            let (listed, distinct) = chain.count_members();
            if distinct < listed {
                let repeats = text::count((listed - distinct) as usize, "member");
                report(
                    "repeated-member",
                    start,
                    format!("The pages of {name} list {repeats} again."),
                );
            }
            let is_whole = start.is_first && matches!(chain.end, End::Last);
            // A collection that lists nothing may be there only to be searched, or to give a count.
            if let Some(total) = chain.steady_total()
                && (distinct > total || (is_whole && listed > 0 && listed < total))
            {
                let pages = match chain.pages.len() {
                    1 if is_whole => "its only page lists".to_owned(),
                    1 => "one page lists".to_owned(),
                    pages => format!("{pages} pages list"),
                };
                report(
                    "wrong-total",
                    start,
                    format!("The totalItems of {name} is {total}, but {pages} {distinct}."),
                );
            }
        }
    }

    fn chain_from<'a>(&'a self, start: &'a NotedPage) -> Chain<'a> {
        let (mut pages, mut here) = (vec![start], start);
        let end = loop {
            let Some(next) = &here.next else {
                break End::Last;
            };
            let is_end_of_feed = here.members.is_empty() && here.total.is_none();
            let Some(next) = self.positions.get(next).and_then(|at| self.pages.get(*at)) else {
                break if is_end_of_feed {
                    End::Last
                } else {
                    End::Unread
                };
            };
            if pages.iter().any(|known| known.url == next.url) {
                // The empty end of a feed may name itself as the place where more will come.
                break if is_end_of_feed && next.url == here.url {
                    End::Last
                } else {
                    End::Loop(here)
                };
            }
            let is_named = !next.members.is_empty() && next.members.iter().all(Option::is_some);
            if is_named && pages.iter().any(|known| known.members == next.members) {
                break End::Echo(here);
            }
            pages.push(next);
            here = next;
        };
        Chain { pages, end }
    }
}

fn short(page: &NotedPage, href: &str) -> String {
    shorten(href, page.url.as_str()).into_owned()
}

/// Whether no members come before this page. In doubt there may be some.
fn is_first(page: &Page, collection: &Collection) -> bool {
    let url = page.url();
    let last_segment = url.path_segments().and_then(|mut all| all.next_back());
    let may_be_a_position = url.query().is_some()
        || last_segment.is_some_and(|segment| segment.contains(|each: char| each.is_ascii_digit()));
    let has_no_paging = [collection.first(), collection.previous(), collection.next()] == [None; 3];
    if has_no_paging {
        return !may_be_a_position;
    }
    collection.previous().is_none() && collection.offset() == Some(0)
}

struct Chain<'a> {
    pages: Vec<&'a NotedPage>,
    end: End<'a>,
}

enum End<'a> {
    Last,
    /// The next page was not read.
    Unread,
    /// The next link of this page leads to an earlier one.
    Loop(&'a NotedPage),
    /// It leads to a new URL with an earlier page's members.
    Echo(&'a NotedPage),
}

impl Chain<'_> {
    /// With their repeats, and without.
    fn count_members(&self) -> (u64, u64) {
        let all = || self.pages.iter().flat_map(|page| &page.members);
        let named: HashSet<&u64> = all().flatten().collect();
        let nameless = all().filter(|member| member.is_none()).count();
        (all().count() as u64, (named.len() + nameless) as u64)
    }

    /// A total that differs between pages shows that the collection changed meanwhile.
    fn steady_total(&self) -> Option<u64> {
        let mut totals = self.pages.iter().filter_map(|page| page.total);
        let first = totals.next()?;
        totals.all(|total| total == first).then_some(first)
    }
}
