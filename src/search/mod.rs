//! One search of a whole API. The words go to each collection that the entry point leads to; those that
//! name a collection narrow the search to it, and those that name a property pick its value.

mod hit;
mod inquiry;
mod linked;
mod names;
mod place;
mod report;
mod requests;
mod words;

use std::{
    collections::{HashSet, VecDeque},
    sync::Arc,
};

use futures_util::{Stream, StreamExt, future, stream, stream::FuturesUnordered};
use hydra_ld_client::{ClassInfo, Client, Page, Url, Visit};
use tokio::sync::mpsc;

pub use self::{
    hit::Hit,
    report::{News, Outcome, Report, Request},
    words::Words,
};
use self::{
    inquiry::Inquiry,
    place::{Place, Source},
    report::{Purpose, Round},
    requests::Requests,
};
use crate::{crawl::without_fragment, task::compute, text};

const AT_ONCE: usize = 4;
const MAX_PLACES: usize = 40;
/// Collections are looked for so many links from the entry point.
const MAX_DEPTH: usize = 2;

/// The entry point of the API that `page` belongs to.
pub fn entry_point(client: &Client, page: &Page) -> Url {
    let is_here = |url: &Url| url.origin() == page.url().origin();
    let documented = page.documentation().and_then(|own| own.entrypoint());
    let documented = documented.and_then(|href| Visit::link(&href).ok());
    let known = documented.iter().map(Visit::url).chain([client.home()]);
    let entry_point = known.into_iter().find(|url| is_here(url));
    without_fragment(Visit::new(entry_point.unwrap_or(page.url()).clone()).url())
}

/// Searches the API at `entry_point`. Dropping the stream stops its requests.
pub fn search(client: Client, entry_point: Url, words: Words) -> impl Stream<Item = News> + Send {
    let (sender, mut receiver) = mpsc::unbounded_channel();
    let work = run(Requests::new(client, entry_point, sender), words);
    let work = stream::once(work).filter_map(|()| future::ready(None));
    stream::select(stream::poll_fn(move |cx| receiver.poll_recv(cx)), work)
}

async fn run(requests: Requests, words: Words) {
    let start = Visit::new(requests.home.clone());
    let Some(entry) = requests.get(start.clone(), Purpose::Detail).await else {
        return;
    };
    requests.conclude(start.url(), 0, "the entry point".to_owned());
    // Without documentation, the collections still show their names and properties.
    let classes: Arc<[ClassInfo]> = (requests.client.classes(&entry).await)
        .unwrap_or_default()
        .into();
    let search = Search {
        requests,
        words,
        classes,
    };
    search.in_rounds(start, entry).await;
}

struct Search {
    requests: Requests,
    words: Words,
    classes: Arc<[ClassInfo]>,
}

/// The places that have been heard of, and those that were opened.
#[derive(Default)]
struct Survey {
    known: HashSet<Url>,
    begun: usize,
    opened: Vec<(Place, Source)>,
}

impl Search {
    async fn in_rounds(&self, start: Visit, entry: Page) {
        let (classes, words) = (self.classes.clone(), self.words.clone());
        let (named, others) = compute(move |_| {
            let mut places = Place::linked_from(&entry, 1, &classes);
            if entry.collection().is_some() || !entry.templates().is_empty() {
                places.insert(0, Place::new(start, "", 0, &classes));
            }
            by_relevance(places, &words)
        })
        .await;

        let mut survey = Survey::default();
        let is_narrowed = !named.is_empty();
        if self.round(Round::First, named, &mut survey).await {
            return;
        }
        let round = if is_narrowed {
            Round::Elsewhere
        } else {
            Round::First
        };
        if self.round(round, others, &mut survey).await {
            return;
        }
        if survey.begun == 0 {
            let gap = "The entry point leads to no collection.".to_owned();
            self.requests.tell(News::Gap(gap));
        }
        if !self.by_links(&survey.opened).await {
            self.literally(&survey.opened).await;
        }
    }

    /// Opens and searches `places`, and those that they lead to. Says whether anything was found.
    async fn round(&self, round: Round, places: Vec<Place>, survey: &mut Survey) -> bool {
        let (mut waiting, mut under_way) = (VecDeque::from(places), FuturesUnordered::new());
        let (mut is_found, mut left_out) = (false, 0);
        loop {
            while under_way.len() < AT_ONCE
                && let Some(place) = waiting.pop_front()
            {
                if !survey.known.insert(place.url()) || !self.requests.allows(&place.url()) {
                    continue;
                } else if survey.begun == MAX_PLACES {
                    left_out += 1;
                } else {
                    survey.begun += 1;
                    under_way.push(self.open_and_search(round, place));
                }
            }
            let Some(outcome) = under_way.next().await else {
                break;
            };
            if let Some((place, source, has_hits)) = outcome {
                is_found |= has_hits;
                if (1..MAX_DEPTH).contains(&place.depth) {
                    let (page, depth) = (source.page.clone(), place.depth + 1);
                    let classes = self.classes.clone();
                    waiting
                        .extend(compute(move |_| Place::linked_from(&page, depth, &classes)).await);
                }
                survey.opened.push((place, source));
            }
        }
        if left_out > 0 {
            let links = text::count(left_out, "more link");
            self.requests.tell(News::Gap(format!(
                "Not asked: {links} after the first {MAX_PLACES}. Name a collection to search it."
            )));
        }
        is_found
    }

    async fn open_and_search(&self, round: Round, place: Place) -> Option<(Place, Source, bool)> {
        let visit = place.visit.clone();
        let page = self.requests.get(visit, Purpose::Page).await?;
        let example = self.example(&page).await;
        let (classes, words) = (self.classes.clone(), self.words.clone());
        let (place, source, reading) = compute(move |_| {
            let source = Source::new(&place, page, example, &classes);
            let reading = words.read(&source.vocabulary);
            (place, source, reading)
        })
        .await;
        let read = News::Read(round, source.label.clone(), reading.clone());
        self.requests.tell(read);
        let inquiry = Inquiry::new(&self.requests, &source, place.url(), &reading);
        let has_hits = inquiry.run().await;
        Some((place, source, has_hits))
    }

    /// The first member's own page, if nothing else says which properties the members have.
    async fn example(&self, page: &Page) -> Option<Page> {
        let first = page.collection()?.members().get(0)?;
        if first.properties().len() > 0 || !page.member_properties().is_empty() {
            return None;
        }
        let visit = page.follow_member(first.href()?).ok()?;
        self.requests.get(visit, Purpose::Detail).await
    }

    /// Asks again wherever a word was taken for a name or left out.
    async fn literally(&self, opened: &[(Place, Source)]) {
        let literal = self.words.literally();
        let mut inquiries = Vec::new();
        for (place, source) in opened {
            if self.words.read(&source.vocabulary).phrase != literal.phrase {
                let read = News::Read(Round::Literal, source.label.clone(), literal.clone());
                self.requests.tell(read);
                inquiries.push(Inquiry::new(&self.requests, source, place.url(), &literal).run());
            }
        }
        let all = stream::iter(inquiries).buffer_unordered(AT_ONCE);
        all.count().await;
    }
}

/// The places that the words name, and the others, of which those with a picked property come first.
fn by_relevance(places: Vec<Place>, words: &Words) -> (Vec<Place>, Vec<Place>) {
    let properties = places.iter().flat_map(|place| &place.vocabulary.properties);
    let properties: Vec<_> = properties.cloned().collect();
    let (named, mut others): (Vec<_>, Vec<_>) = places
        .into_iter()
        .partition(|place| words.narrow_to(&place.vocabulary.names, &properties));
    others.sort_by_cached_key(|place| words.read(&place.vocabulary).picks.is_empty());
    (named, others)
}
