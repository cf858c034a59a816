//! Whether the pages of a collection end, and add up to its total.
//!
//! A crawl reads each URL once and in its own order. So the pages are only noted as they come, and
//! their `next` links are gone along afterwards.

use std::{
    collections::{HashMap, HashSet},
    hash::{BuildHasher, RandomState},
};

use hydra_ld_client::{Page, Url, Visit, shorten};

use super::{
    findings::{Finding, Findings},
    gaps::{GapReason, Gaps},
    links::{Link, Role, shape},
};
use crate::{crawl::without_fragment, text};

/// How many pages of one collection are read in a row.
const MAX_PAGES: usize = 10;
/// So many empty pages in a row after all members, each with a next link, will not end.
const ENDLESS: usize = 5;

struct NotedPage {
    url: Url,
    first: Option<Url>,
    next: Option<Url>,
    last: Option<Url>,
    total: Option<u64>,
    is_first: bool,
    /// It was read to try a `previous` link. No client walks forwards from there.
    is_a_step_back: bool,
    /// It has no paging, and yet may not be meant to list all members: it may be a selection, or only a count.
    may_be_an_excerpt: bool,
    /// A hash of each member's URL, or `None` for one without.
    members: Vec<Option<u64>>,
}

impl NotedPage {
    fn is_last(&self) -> bool {
        self.last.as_ref() == Some(&self.url)
    }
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
    pub fn note(&mut self, asked: &Url, page: &Page, is_linked_as_page: bool) -> Vec<Link> {
        let Some(collection) = page.collection() else {
            return Vec::new();
        };
        let members = collection.members().iter();
        let depth = self.depths.get(asked).copied().unwrap_or(0) + 1;
        let paging = [collection.first(), collection.previous(), collection.next()];
        let has_paging = paging.iter().any(Option::is_some);
        let is_empty = collection.members().is_empty();
        let noted = NotedPage {
            url: page.url().clone(),
            first: collection.first().and_then(url_of),
            next: collection.next().and_then(url_of),
            last: collection.last().and_then(url_of),
            total: collection.total(),
            is_first: if has_paging {
                collection.previous().is_none() && collection.offset() == Some(0)
            } else {
                // One that lists nothing may be there only to be searched.
                !is_linked_as_page && (!is_empty || page.templates().is_empty())
            },
            is_a_step_back: depth > MAX_PAGES,
            may_be_an_excerpt: !has_paging && (is_empty || may_be_a_position(page.url())),
            members: members
                .map(|each| Some(self.hasher.hash_one(each.href()?)))
                .collect(),
        };
        for url in [asked, page.url()] {
            self.positions.insert(url.clone(), self.pages.len());
        }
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
        // One step back from the start of a walk, and no walk from there.
        if let Some(previous) = collection.previous().and_then(url_of)
            && depth <= 2
            && Some(&previous) != noted.first.as_ref()
            && !self.positions.contains_key(&previous)
        {
            self.depths.entry(previous).or_insert(MAX_PAGES);
            wanted.push(("previous", collection.previous()));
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
            if is_twin || start.is_a_step_back || walked.contains(&start.url) {
                continue;
            }
            let chain = self.chain_from(start);
            walked.extend(chain.pages.iter().map(|page| &page.url));
            let (listed, distinct) = chain.count_members();
            let is_certain = !start.may_be_an_excerpt || start.total < Some(distinct);
            let mut report = |code, page: &NotedPage, message: String| {
                let finding = Finding::new(code, is_certain, &page.url, &message);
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
                End::Unread if let Some(from) = chain.start_of_endless_void() => {
                    let here = short(from, from.url.as_str());
                    report(
                        "paging-loop",
                        from,
                        format!("The next links after {here} lead from one empty page to another."),
                    );
                    continue;
                }
                End::Unread if start.is_first => {
                    gaps.add(GapReason::LaterPages, start.url.as_str())
                }
                End::Unread | End::Last => {}
            }
            let name = short(start, start.url.as_str());
            if distinct < listed {
                let repeats = text::count((listed - distinct) as usize, "member");
                report(
                    "repeated-member",
                    start,
                    format!("The pages of {name} list {repeats} again."),
                );
            }
            let is_whole = start.is_first && matches!(chain.end, End::Last);
            // A collection that lists nothing itself may link to its first page.
            let is_cover = listed == 0
                && start
                    .first
                    .as_ref()
                    .is_some_and(|first| *first != start.url);
            if chain.counts_each_page_alone() {
                report(
                    "wrong-total",
                    start,
                    format!(
                        "The totalItems of {name} counts the members of each page, and not all."
                    ),
                );
            } else if let Some(total) = chain.steady_total()
                && (distinct > total || (is_whole && !is_cover && listed < total))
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
            // The pages between need not have been read to see that the last leads to the first.
            if here.first.as_ref() == Some(next) && here.is_last() && !here.members.is_empty() {
                break End::Loop(here);
            }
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

/// Whether a URL may name a page or a selection, as `?limit=3` and `/page/2` do.
fn may_be_a_position(url: &Url) -> bool {
    let last_segment = url.path_segments().and_then(|mut all| all.next_back());
    let has_digit = |segment: &str| segment.contains(|each: char| each.is_ascii_digit());
    url.query().is_some() || last_segment.is_some_and(has_digit)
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

impl<'a> Chain<'a> {
    /// The page after which no member is left by the server's own word, if the pages go on all the same.
    fn start_of_endless_void(&self) -> Option<&'a NotedPage> {
        let position = self
            .pages
            .iter()
            .rposition(|page| !page.members.is_empty())
            .unwrap_or(0);
        let from = *self.pages.get(position)?;
        let (_, distinct) = self.count_members();
        let is_complete =
            from.is_last() || self.steady_total().is_some_and(|total| distinct >= total);
        (is_complete && self.pages.len() > position + ENDLESS).then_some(from)
    }

    fn counts_each_page_alone(&self) -> bool {
        let counts_itself = |page: &&NotedPage| page.total == Some(page.members.len() as u64);
        let filled = self.pages.iter().filter(|page| !page.members.is_empty());
        filled.count() > 1 && self.pages.iter().all(counts_itself)
    }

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
