//! Searching one collection, a request at a time: by its own search if it has one, else by looking through it.

use hydra_ld_client::{Page, Url, Visit};

use super::{
    hit::{Hit, Judge, Sifted, members},
    place::{Question, Source},
    report::{News, Purpose},
    requests::Requests,
    words::Reading,
};
use crate::task::compute;

const MAX_PAGES: usize = 5;
/// So many members are opened to look at them, where a collection gives only their IRIs.
const MAX_OPENED: usize = 20;
/// So many hits are opened for a value or a title that the collection does not give.
const MAX_COMPLETED: usize = 10;
/// An answer that begins with so many of the collection's members, and has its total, is the collection.
const COMPARED: usize = 50;

pub struct Inquiry<'a> {
    requests: &'a Requests,
    source: &'a Source,
    /// Where the source was asked for, which a redirect may have left.
    url: Url,
    reading: &'a Reading,
    judge: Judge,
    hits: Vec<Hit>,
    /// Its hits are the user's results, and not only a step towards them.
    tells_hits: bool,
}

impl<'a> Inquiry<'a> {
    pub fn new(requests: &'a Requests, source: &'a Source, url: Url, reading: &'a Reading) -> Self {
        Inquiry {
            requests,
            source,
            url,
            reading,
            judge: Judge::new(&source.label, reading),
            hits: Vec::new(),
            tells_hits: true,
        }
    }

    /// Says whether anything was found.
    pub async fn run(mut self) -> bool {
        self.gather().await;
        self.complete().await;
        !self.hits.is_empty()
    }

    /// What it finds, of which the user is not told.
    pub async fn candidates(mut self) -> Vec<Hit> {
        self.tells_hits = false;
        self.gather().await;
        self.hits
    }

    async fn gather(&mut self) {
        let (source, reading) = (self.source, self.reading);
        if let Some(linked) = &reading.linked_to {
            for (question, value) in source.link_filters(&linked.href) {
                self.ask(&question, &value, reading.sought.is_empty()).await;
            }
            if self.hits.is_empty() {
                self.look_through(false).await;
            }
        } else if reading.sought.is_empty() {
            let listed = self.sift(&source.page, true).await.found;
            let text = format!("listed {}", share(listed, &source.page));
            self.requests.conclude(&self.url, listed, text);
        } else {
            let is_answered = source.has_search() && self.ask_server().await;
            self.look_through(is_answered).await;
        }
    }

    /// Says whether the server took any of the questions.
    async fn ask_server(&mut self) -> bool {
        let (source, reading) = (self.source, self.reading);
        let filters = source.filters(reading);
        let mut is_answered = false;
        if let Some(question) = source.free_text() {
            is_answered = self.ask(question, &reading.phrase, true).await;
        }
        // Free text seldom covers the values that are chosen from a list.
        for (question, value) in source.choices(reading) {
            self.ask(question, value, true).await;
        }
        // Each alone, since a server wants all the variables of one request to match.
        if self.hits.is_empty() {
            for question in &filters {
                is_answered |= self.ask(question, &reading.phrase, true).await;
            }
        }
        // The server may want the words side by side. One of them finds more, which the others then narrow.
        let longest = reading.sought.iter().rev().max_by_key(|word| word.len());
        if let Some(word) = longest.filter(|word| **word != reading.phrase)
            && self.hits.is_empty()
            && is_answered
        {
            for question in source.free_text().map_or(filters, |only| vec![only]) {
                self.ask(question, word, false).await;
            }
        }
        is_answered
    }

    /// Says whether the server took the question. `is_whole` says that `words` stand for all that is sought.
    async fn ask(&mut self, question: &Question, words: &str, is_whole: bool) -> bool {
        let Some(url) = question.url(words) else {
            return false;
        };
        let Ok(visit) = self.source.page.follow_page(url.as_str()) else {
            return false;
        };
        let Some(page) = self.requests.get(visit, Purpose::Search).await else {
            return false;
        };
        // A server ignores a variable that it does not know or cannot read, and answers with everything.
        let is_ignored = is_same_list(&page, &self.source.page);
        let is_found = !is_ignored && is_whole && page.collection().is_some();
        let Sifted { found, seen, .. } = self.sift(&page, is_found).await;
        let text = match total(&page) {
            _ if found < seen && is_ignored => format!("not narrowed; {found} of {seen} fit"),
            _ if found < seen => format!("{found} of {seen} fit all the words"),
            Some(total) if total > seen => format!("{total} found, the first {seen} taken"),
            _ => format!("{found} found"),
        };
        self.requests.conclude(&url, found, text);
        !is_ignored || found == seen
    }

    /// Looks at the page that is at hand, and at the next few unless the server's search has settled the matter.
    async fn look_through(&mut self, is_answered: bool) {
        let source = self.source;
        let has_found = !self.hits.is_empty();
        let (mut page, mut url) = (source.page.clone(), self.url.clone());
        let (mut passed, mut bare, mut seen) = (Vec::new(), Vec::new(), 0);
        loop {
            let mut sifted = self.sift(&page, false).await;
            let how = match page.collection() {
                Some(_) if !source.has_search() => "no search; ",
                Some(_) | None => "",
            };
            let text = format!("{how}{} of {} fit", sifted.found, sifted.seen);
            // A filter may want the whole value in its own case, so only free text is believed to find nothing.
            let is_believed = source.free_text().is_some() && self.hits.is_empty();
            let is_settled = is_answered && (has_found || is_believed);
            let hits = if is_settled { 0 } else { sifted.found };
            self.requests.conclude(&url, hits, text);
            if is_settled {
                return;
            }
            seen += sifted.seen;
            bare.append(&mut sifted.bare);
            passed.push(url);
            let next = page.collection().and_then(|collection| collection.next());
            let next = next.and_then(|href| page.follow_page(href).ok());
            let Some(visit) = next.filter(|visit| !passed.contains(visit.url())) else {
                break;
            };
            url = visit.url().clone();
            if passed.len() == MAX_PAGES {
                break;
            }
            match self.requests.get(visit, Purpose::Page).await {
                Some(next) => page = next,
                None => break,
            }
        }
        let unopened = bare.len().saturating_sub(MAX_OPENED);
        for visit in bare.into_iter().take(MAX_OPENED) {
            self.look_at(visit).await;
        }
        let has_more = (page.collection()).is_some_and(|collection| {
            collection.next().is_some() || collection.members().len() > seen
        });
        let total = total(&source.page);
        if unopened > 0 || total.map_or(has_more, |total| total > seen) {
            let looked_at = share(seen.saturating_sub(unopened), &source.page);
            let why = if source.has_search() {
                "its search may miss some"
            } else {
                "it has no search"
            };
            let label = &source.label;
            let gap = format!("{label}: {why}, and only {looked_at} were looked through.");
            self.requests.tell(News::Gap(gap));
        }
    }

    async fn look_at(&mut self, member: Visit) {
        let url = member.url().clone();
        if let Some(page) = self.requests.get(member, Purpose::Detail).await
            && page.collection().is_none()
        {
            let found = self.sift(&page, false).await.found;
            self.requests
                .conclude(&url, found, format!("{found} of 1 fit"));
        }
    }

    async fn sift(&mut self, page: &Page, is_found: bool) -> Sifted {
        let (judge, page) = (self.judge.clone(), page.clone());
        let sifted = compute(move |stop| judge.sift(&page, is_found, stop)).await;
        for hit in &sifted.hits {
            if !self.hits.iter().any(|own| own.id == hit.id) {
                self.hits.push(hit.clone());
            }
        }
        if self.tells_hits {
            self.requests.tell(News::Hits(sifted.hits.clone()));
        }
        sifted
    }

    /// Gives the best hits the values and titles that only other pages have.
    async fn complete(&mut self) {
        self.hits.sort_by_key(|hit| std::cmp::Reverse(hit.rank));
        let requests = self.requests;
        for hit in self.hits.iter_mut().take(MAX_COMPLETED) {
            if hit.is_sketchy
                && let Some(page) = requests.get(hit.visit.clone(), Purpose::Detail).await
                && let Some(fuller) = self.judge.completed(hit, &page)
            {
                *hit = fuller;
            }
            for shown in &mut hit.picked {
                if let Some(Ok(visit)) = shown.untitled.take().as_deref().map(Visit::link)
                    && visit.url().fragment().is_none()
                    && visit.url().origin() == requests.home.origin()
                    && let Some(page) = requests.get(visit, Purpose::Detail).await
                    && let Some(title) = page.title()
                {
                    shown.text = crate::text::clip(&title);
                }
            }
            requests.tell(News::Hits(vec![hit.clone()]));
        }
    }
}

fn total(page: &Page) -> Option<usize> {
    page.collection()?.total()?.try_into().ok()
}

/// "20 of 45", "the first 20" or "20": so many members, beside all that the collection of `page` has.
fn share(count: usize, page: &Page) -> String {
    let has_more = (page.collection()).is_some_and(|collection| collection.next().is_some());
    match total(page) {
        Some(total) if total > count => format!("{count} of {total}"),
        None if has_more => format!("the first {count}"),
        _ => count.to_string(),
    }
}

fn is_same_list(one: &Page, other: &Page) -> bool {
    let outline = |page: &Page| {
        let collection = page.collection()?;
        let first = members(page).take(COMPARED);
        let first: Vec<_> = first.map(|each| each.href().map(str::to_owned)).collect();
        (!first.is_empty()).then(|| (collection.total(), collection.members().len(), first))
    };
    outline(one).is_some_and(|own| Some(own) == outline(other))
}
