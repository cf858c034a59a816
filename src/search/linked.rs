//! Finding members by what they link to. In "parts of the thermal subsystem" no part has the word
//! "thermal": the subsystem is found first, and then the parts that link to it.

use super::{
    Search,
    inquiry::Inquiry,
    place::{Place, Source},
    report::{News, Round},
    words::{Linked, Reading, Words},
};

const MAX_RELATIONS: usize = 3;
/// Of resources that fit the words equally well, so many are taken.
const MAX_LINKED: usize = 3;

impl Search {
    /// Says whether anything was found.
    pub(super) async fn by_links(&self, opened: &[(Place, Source)]) -> bool {
        for (asked, linked) in self.words.relations().into_iter().take(MAX_RELATIONS) {
            let mut collections = readings(&asked, opened);
            collections.retain(|(.., reading)| reading.naming.is_some());
            if collections.is_empty() {
                continue;
            }
            let mut is_found = false;
            for target in self.meant_by(&linked, opened).await {
                for (place, source, reading) in &collections {
                    let reading = Reading {
                        linked_to: Some(target.clone()),
                        ..reading.clone()
                    };
                    let read = News::Read(Round::Linked, source.label.clone(), reading.clone());
                    self.requests.tell(read);
                    let inquiry = Inquiry::new(&self.requests, source, place.url(), &reading);
                    is_found |= inquiry.run().await;
                }
            }
            if is_found {
                return true;
            }
        }
        false
    }

    /// The resources whose titles fit `words` best.
    async fn meant_by(&self, words: &Words, opened: &[(Place, Source)]) -> Vec<Linked> {
        let mut collections = readings(words, opened);
        let is_narrowed = collections.iter().any(|(.., own)| own.naming.is_some());
        collections.retain(|(.., own)| own.naming.is_some() == is_narrowed);
        let mut hits = Vec::new();
        for (place, source, reading) in &collections {
            if !reading.sought.is_empty() {
                let inquiry = Inquiry::new(&self.requests, source, place.url(), reading);
                hits.extend(inquiry.candidates().await);
            }
        }
        hits.retain(|hit| hit.rank.has_words_in_title());
        let best = hits.iter().map(|hit| hit.rank).max();
        hits.retain(|hit| Some(hit.rank) == best);
        hits.truncate(MAX_LINKED);
        let linked = hits.into_iter().map(|hit| Linked {
            href: hit.id,
            title: hit.title,
        });
        linked.collect()
    }
}

/// What each of the collections makes of `words`.
fn readings<'a>(
    words: &Words,
    opened: &'a [(Place, Source)],
) -> Vec<(&'a Place, &'a Source, Reading)> {
    let collections = opened
        .iter()
        .filter(|(_, source)| source.page.collection().is_some());
    collections
        .map(|(place, source)| (place, source, words.read(&source.vocabulary)))
        .collect()
}
