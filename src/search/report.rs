//! What a search has asked and found so far.

use std::{cmp::Reverse, collections::BTreeSet};

use hydra_ld_client::{Url, local_name};

use super::{hit::Hit, words::Reading};

const MAX_HITS: usize = 500;

/// A way of taking the words. A later one is tried only if the earlier ones found nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Round {
    /// In the collections that the words name, or in all if they name none.
    First,
    Elsewhere,
    /// The last words name a resource that the results link to.
    Linked,
    Literal,
}

/// Why a request was made, from the most telling to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Purpose {
    Search,
    Page,
    Detail,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    Waiting,
    Answered(String),
    /// The answer gave results.
    Found(String),
    Failed(String),
}

#[derive(Clone, Debug)]
pub struct Request {
    pub url: Url,
    pub purpose: Purpose,
    pub outcome: Outcome,
}

/// A step of a search.
pub enum News {
    /// How the collection of this name takes the words.
    Read(Round, String, Reading),
    /// If its URL has been told of before, only its outcome is new.
    Request(Request),
    Hits(Vec<Hit>),
    /// A sentence on what was not searched.
    Gap(String),
}

#[derive(Default)]
pub struct Report {
    /// The best first.
    pub hits: Vec<Hit>,
    /// Those that failed, then those with results, then the rest.
    pub requests: Vec<Request>,
    pub gaps: Vec<String>,
    readings: Vec<(Round, String, Reading)>,
}

impl Report {
    pub fn add(&mut self, news: News) {
        match news {
            News::Read(round, collection, reading) => {
                self.readings.push((round, collection, reading))
            }
            News::Request(request) => {
                match self.requests.iter_mut().find(|own| own.url == request.url) {
                    Some(own) => own.outcome = request.outcome,
                    None => self.requests.push(request),
                }
                self.requests.sort_by_key(|each| {
                    let has_found = matches!(each.outcome, Outcome::Found(_));
                    (!each.has_failed(), !has_found, each.purpose)
                });
            }
            News::Hits(hits) => {
                for hit in hits {
                    match self.hits.iter_mut().find(|own| own.id == hit.id) {
                        Some(own) if own.rank <= hit.rank => *own = hit,
                        Some(_) => {}
                        None => self.hits.push(hit),
                    }
                }
                // By name among equals, so that the order is not that in which the answers came.
                (self.hits).sort_by_cached_key(|hit| (Reverse(hit.rank), hit.collection.clone()));
                self.hits.truncate(MAX_HITS);
            }
            News::Gap(gap) if self.gaps.contains(&gap) => {}
            News::Gap(gap) => self.gaps.push(gap),
        }
    }

    pub fn failures(&self) -> usize {
        self.requests.iter().filter(|own| own.has_failed()).count()
    }

    /// How the words were read: a few sentences for each round.
    pub fn readings(&self) -> Vec<String> {
        let is_told = |round| self.readings.iter().any(|own| own.0 == round);
        // The readings that failed before this one would only confuse.
        let is_by_links = is_told(Round::Linked) && !is_told(Round::Literal);
        let rounds = [
            (Round::First, ""),
            (
                Round::Elsewhere,
                "Nothing there, so in the other collections: ",
            ),
            (Round::Linked, "By their links: "),
            (Round::Literal, "Nothing that way, so word for word: "),
        ];
        let rounds = rounds
            .into_iter()
            .filter(|(round, _)| !is_by_links || *round == Round::Linked);
        let told = rounds.filter_map(|(round, opening)| {
            let own = self.readings.iter().filter(|own| own.0 == round);
            let own: Vec<_> = own.map(|(_, name, reading)| (&**name, reading)).collect();
            (!own.is_empty()).then(|| format!("{opening}{}", in_words(&own)))
        });
        told.collect()
    }
}

impl Request {
    fn has_failed(&self) -> bool {
        matches!(self.outcome, Outcome::Failed(_))
    }
}

/// What the collections of these names made of the words, with each thing said once.
fn in_words(readings: &[(&str, &Reading)]) -> String {
    let (mut namings, mut picks) = (BTreeSet::new(), BTreeSet::new());
    let (mut phrases, mut links) = (BTreeSet::new(), BTreeSet::new());
    for (collection, reading) in readings {
        let naming = reading.naming.iter();
        namings.extend(naming.map(|words| format!("“{words}” means {collection}")));
        for pick in &reading.picks {
            let keys = pick.properties.iter().map(|term| local_name(&term.key));
            let keys = Vec::from_iter(BTreeSet::from_iter(keys));
            picks.insert(format!("“{}” picks {}", pick.words, keys.join(", ")));
        }
        let linked = reading.linked_to.iter();
        links.extend(linked.map(|linked| format!("linking to {}", linked.title)));
        if !reading.phrase.is_empty() {
            phrases.insert((reading.phrase.len(), format!("“{}”", reading.phrase)));
        }
    }
    let mut clauses: Vec<String> = namings.into_iter().chain(picks).collect();
    let phrases: Vec<String> = phrases.into_iter().map(|(_, phrase)| phrase).collect();
    match phrases.split_first() {
        Some((only, [])) => clauses.push(format!("looking for {only}")),
        Some((shortest, others)) => {
            let others = others.join(", ");
            clauses.push(format!("looking for {shortest}, elsewhere for {others}"));
        }
        None => {}
    }
    clauses.extend(links);
    let left_out = readings.iter().map(|(_, reading)| &reading.left_out);
    if let Some(words) = left_out
        .filter(|words| !words.is_empty())
        .max_by_key(|words| (words.len(), *words))
    {
        let mut said = BTreeSet::new();
        let mut words = words.clone();
        words.retain(|word| said.insert(word.clone()));
        clauses.push(format!("skipping “{}”", words.join(" ")));
    }
    clauses.join(" · ")
}
