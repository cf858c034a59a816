//! How the typed words are read. Each collection reads them by its own names, so a word may pick a
//! value in one and be searched for in another.

use std::{collections::HashSet, ops::Range};

use super::names::{Name, parts};
use crate::text::folded;

const ARTICLES: [&str; 3] = ["a", "an", "the"];
const FILLERS: [&str; 37] = [
    "about", "all", "and", "any", "are", "at", "by", "called", "did", "do", "does", "every",
    "find", "for", "from", "has", "have", "how", "in", "is", "list", "many", "me", "much", "named",
    "of", "on", "show", "to", "was", "were", "what", "when", "where", "which", "who", "with",
];
/// These may tie what is asked for to something that it links to.
const RELATING: [&str; 7] = ["by", "for", "from", "in", "of", "on", "with"];
/// A name is looked for in at most so many words in a row.
const LONGEST_NAME: usize = 5;
const MAX_WORDS: usize = 32;

#[derive(Clone, Debug)]
struct Word {
    typed: String,
    /// Folded, and without signs.
    letters: String,
    is_filler: bool,
    is_quoted: bool,
}

/// A property that words can pick.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    pub key: String,
    pub iri: Option<String>,
}

impl Term {
    fn names(&self) -> impl Iterator<Item = Name> {
        let written = std::iter::once(&self.key).chain(&self.iri);
        let names = written.map(|name| Name::new(name));
        names.flat_map(|name| name.without_verb().into_iter().chain([name]))
    }
}

/// What one collection's words are known to be.
#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    /// Of the collection, and of its members' classes.
    pub names: Vec<Name>,
    pub properties: Vec<Term>,
    /// The folded words in the titles of some members.
    pub title_words: HashSet<String>,
}

/// Words that name properties.
#[derive(Clone, Debug, PartialEq)]
pub struct Pick {
    pub words: String,
    pub properties: Vec<Term>,
}

/// A resource that the results must link to.
#[derive(Clone, Debug, PartialEq)]
pub struct Linked {
    pub href: String,
    pub title: String,
}

/// What the words mean to one collection.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reading {
    /// The words that name the collection.
    pub naming: Option<String>,
    pub picks: Vec<Pick>,
    /// The words to search for, as typed.
    pub sought: Vec<String>,
    /// The same with the filler words between them, which a title may have too.
    pub phrase: String,
    pub left_out: Vec<String>,
    pub linked_to: Option<Linked>,
}

#[derive(Clone, Debug)]
pub struct Words(Vec<Word>);

impl Words {
    pub fn new(text: &str) -> Words {
        let has_lower_case = text.contains(char::is_lowercase);
        let mut words = Vec::new();
        for (position, stretch) in text.split(['"', '“', '”']).enumerate() {
            let is_quoted = position % 2 == 1;
            for word in stretch.split_whitespace() {
                let typed = if is_quoted { word } else { bare(word) };
                let letters: String = parts(&folded(typed)).collect();
                // The A of "Plan A" and the IT of "the IT budget" are meant.
                let is_stressed =
                    has_lower_case && !words.is_empty() && !typed.contains(char::is_lowercase);
                let is_common = ARTICLES.iter().chain(&FILLERS).any(|each| *each == letters);
                words.extend((!typed.is_empty()).then(|| Word {
                    typed: typed.to_owned(),
                    is_filler: is_common && !is_quoted && !is_stressed,
                    letters,
                    is_quoted,
                }));
            }
        }
        words.truncate(MAX_WORDS);
        if words.iter().all(|word| word.is_filler) {
            words.iter_mut().for_each(|word| word.is_filler = false);
        }
        Words(words)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether the words ask for this collection alone. In "author of Emma" they do not, if
    /// `author` is among the `properties` of any.
    pub fn narrow_to(&self, names: &[Name], properties: &[Term]) -> bool {
        self.runs().any(|(run, letters)| {
            let mut of_properties = properties.iter().flat_map(Term::names);
            names.iter().any(|name| name.is(&letters))
                && !(self.is_of(run.end) && of_properties.any(|name| name.is(&letters)))
        })
    }

    /// The ways to part the words into what is asked for and what that links to, as in "parts of the
    /// thermal subsystem". The shortest second part comes first.
    pub fn relations(&self) -> Vec<(Words, Words)> {
        let has_meaning = |words: &[Word]| words.iter().any(|word| !word.is_filler);
        let mut relations = Vec::new();
        for (at, word) in self.0.iter().enumerate().rev() {
            let (asked, linked) = (&self.0[..at], &self.0[at + 1..]);
            if word.is_filler
                && RELATING.contains(&word.letters.as_str())
                && has_meaning(asked)
                && has_meaning(linked)
            {
                relations.push((Words(asked.to_vec()), Words(linked.to_vec())));
            }
        }
        relations
    }

    /// No word names anything.
    pub fn literally(&self) -> Reading {
        Reading {
            phrase: self.typed(0..self.0.len()),
            left_out: Vec::new(),
            ..self.rest(&vec![false; self.0.len()])
        }
    }

    pub fn read(&self, vocabulary: &Vocabulary) -> Reading {
        let mut taken = vec![false; self.0.len()];
        let is_own_name = |letters: &str| vocabulary.names.iter().any(|name| name.is(letters));
        let naming = self.runs().find(|(_, letters)| is_own_name(letters));
        let naming = naming.map(|(run, _)| {
            taken[run.clone()].fill(true);
            self.typed(run)
        });
        let picks = self.take_picks(vocabulary, &mut taken);
        Reading {
            naming,
            picks,
            ..self.rest(&taken)
        }
    }

    fn take_picks(&self, vocabulary: &Vocabulary, taken: &mut [bool]) -> Vec<Pick> {
        let names: Vec<(&Term, Vec<Name>)> = (vocabulary.properties.iter())
            .map(|term| (term, term.names().collect()))
            .collect();
        let named = |fits: &dyn Fn(&Name) -> bool| -> Vec<Term> {
            let fitting = names.iter().filter(|(_, names)| names.iter().any(fits));
            fitting.map(|(term, _)| (*term).clone()).collect()
        };
        let is_in_a_title = |run: &Range<usize>| {
            let mut words = self.0[run.clone()].iter();
            !self.is_of(run.end) && words.all(|word| vocabulary.title_words.contains(&word.letters))
        };

        let mut picks: Vec<(Range<usize>, Vec<Term>)> = Vec::new();
        for (run, letters) in self.runs() {
            let properties = named(&|name| name.is(&letters));
            if !properties.is_empty() && !taken[run.clone()].contains(&true) {
                taken[run.clone()].fill(true);
                picks.push((run, properties));
            }
        }
        // In "power subsystem cost" a title has the whole name, so the part of one is what is asked for.
        let mut free = self
            .runs()
            .filter(|(run, _)| run.len() == 1 && !taken[run.start]);
        let only_free = free.next().filter(|_| free.next().is_none());
        drop(free);
        if let Some((run, letters)) = only_free
            && !is_in_a_title(&run)
            && !self.follows_of(run.start)
            && picks.iter().any(|(run, _)| is_in_a_title(run))
        {
            let properties = named(&|name| name.has(&letters));
            if !properties.is_empty() {
                taken[run.start] = true;
                picks.push((run, properties));
            }
        }
        picks.sort_by_key(|(run, _)| run.start);

        // In "cost of the power subsystem" and in "power subsystem", power says which one.
        let which = (picks.iter()).position(|(run, _)| self.follows_of(run.start));
        let which = which.filter(|at| *at > 0).or_else(|| {
            let titled = picks.iter().position(|(run, _)| is_in_a_title(run));
            titled.filter(|_| self.rest(taken).sought.is_empty())
        });
        if let Some(at) = which {
            taken[picks.remove(at).0].fill(false);
        }

        // A part of a name is weak evidence: it counts once, and only if something else says which one.
        if picks.is_empty() {
            let has_others = self.rest(taken).sought.len() > 1;
            let single = self.runs().filter(|(run, _)| {
                let may_pick = self.is_of(run.end) || (has_others && !is_in_a_title(run));
                run.len() == 1 && !taken[run.start] && !self.follows_of(run.start) && may_pick
            });
            let mut partly = single.map(|(run, letters)| (run, named(&|name| name.has(&letters))));
            picks.extend(partly.find(|(_, properties)| !properties.is_empty()));
            drop(partly);
            if let Some((run, _)) = picks.first() {
                taken[run.start] = true;
            }
        }
        let pick = |(run, properties)| Pick {
            words: self.typed(run),
            properties,
        };
        picks.into_iter().map(pick).collect()
    }

    /// The reading of the words that name nothing.
    fn rest(&self, taken: &[bool]) -> Reading {
        let (mut reading, mut phrase) = (Reading::default(), Vec::new());
        let mut between: Vec<String> = Vec::new();
        let mut follows_sought = false;
        for (word, is_taken) in self.0.iter().zip(taken) {
            if *is_taken {
                follows_sought = false;
            } else if word.is_filler {
                between.push(word.typed.clone());
                continue;
            } else {
                if follows_sought {
                    phrase.append(&mut between);
                }
                phrase.push(word.typed.clone());
                reading.sought.push(word.typed.clone());
                follows_sought = true;
            }
            reading.left_out.append(&mut between);
        }
        reading.left_out.append(&mut between);
        reading.phrase = phrase.join(" ");
        reading
    }

    /// Each run of words that could be a name, the longest first, with its letters.
    fn runs(&self) -> impl Iterator<Item = (Range<usize>, String)> {
        (1..=LONGEST_NAME).rev().flat_map(move |length| {
            let windows = self.0.windows(length).enumerate();
            windows.filter_map(move |(start, words)| {
                let is_free = words.iter().all(|word| !word.is_quoted)
                    && words.iter().any(|word| !word.is_filler);
                let letters = || words.iter().map(|word| word.letters.as_str()).collect();
                is_free.then(|| (start..start + length, letters()))
            })
        })
    }

    fn is_of(&self, position: usize) -> bool {
        (self.0.get(position)).is_some_and(|word| word.is_filler && word.letters == "of")
    }

    /// Whether nothing but an article stands between an "of" and this word.
    fn follows_of(&self, position: usize) -> bool {
        let is_article = |word: &Word| ARTICLES.contains(&word.letters.as_str());
        let before = self.0[..position]
            .iter()
            .rposition(|word| !is_article(word));
        before.is_some_and(|before| self.is_of(before))
    }

    fn typed(&self, run: Range<usize>) -> String {
        let words: Vec<&str> = self.0[run].iter().map(|word| &*word.typed).collect();
        words.join(" ")
    }
}

/// A word without the signs that a sentence gives it.
fn bare(word: &str) -> &str {
    let word = word.trim_matches(['?', '!', ',', ';', ':', '(', ')']);
    let word = word.trim_end_matches('.');
    let owner = ["'s", "’s"].iter().find_map(|end| word.strip_suffix(end));
    owner.unwrap_or(word)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn terms(keys: &[&str]) -> Vec<Term> {
        let term = |key: &&str| Term {
            key: (*key).to_owned(),
            iri: None,
        };
        keys.iter().map(term).collect()
    }

    /// The naming words, the picked keys and the phrase.
    fn read(text: &str) -> String {
        let vocabulary = Vocabulary {
            names: vec![Name::new("Subsystem")],
            properties: terms(&[
                "cost",
                "power",
                "massKg",
                "thermalLimit",
                "dateOfLaunch",
                "hasBudget",
            ]),
            title_words: ["power", "thermal"].map(str::to_owned).into(),
        };
        let reading = Words::new(text).read(&vocabulary);
        let picked = reading.picks.iter().flat_map(|pick| &pick.properties);
        let keys: Vec<&str> = picked.map(|term| term.key.as_str()).collect();
        let naming = reading.naming.unwrap_or_default();
        format!("{naming}|{}|{}", keys.join(","), reading.phrase)
    }

    #[test]
    fn words_narrow_pick_or_are_searched_for() {
        for (text, expected) in [
            ("cost of the thermal subsystem", "subsystem|cost|thermal"),
            (
                "What is the Thermal SUBSYSTEM's cost?",
                "SUBSYSTEM|cost|Thermal",
            ),
            (
                "costs and power of all subsystems",
                "subsystems|cost,power|",
            ),
            ("date of launch of the bus", "|dateOfLaunch|bus"),
            ("thermal limit of radiator", "|thermalLimit|radiator"),
            ("lord of the rings", "||lord of the rings"),
            ("cost of plan A", "|cost|plan A"),
            ("the who", "||the who"),
            ("\"cost\" subsystem", "subsystem||cost"),
        ] {
            assert_eq!(read(text), expected, "{text}");
        }
    }

    #[test]
    fn a_word_that_is_a_property_and_a_title_says_which_one() {
        assert_eq!(read("cost of the power subsystem"), "subsystem|cost|power");
        assert_eq!(read("power subsystem cost"), "subsystem|cost|power");
        assert_eq!(
            read("power of the power subsystem"),
            "subsystem|power|power"
        );
        assert_eq!(read("power of subsystems"), "subsystems|power|");
        assert_eq!(read("thermal power"), "|power|thermal");
        assert_eq!(read("power subsystem mass"), "subsystem|massKg|power");
        assert_eq!(read("power budget"), "|hasBudget|power");
        assert_eq!(
            read("budget and cost of thermal"),
            "|hasBudget,cost|thermal"
        );
    }

    #[test]
    fn a_part_of_a_name_picks_only_beside_something_to_search_for() {
        assert_eq!(read("thermal mass"), "|massKg|thermal");
        assert_eq!(read("mass of subsystems"), "subsystems|massKg|");
        assert_eq!(read("thermal subsystem"), "subsystem||thermal");
        assert_eq!(read("limit"), "||limit");
    }

    #[test]
    fn what_is_asked_of_something_does_not_narrow_if_it_is_a_property() {
        let (authors, properties) = ([Name::new("authors")], terms(&["author"]));
        assert!(!Words::new("author of Emma").narrow_to(&authors, &properties));
        assert!(Words::new("author of Emma").narrow_to(&authors, &[]));
        assert!(Words::new("author Emma").narrow_to(&authors, &properties));
    }

    #[test]
    fn the_literal_reading_keeps_every_word() {
        let reading = Words::new(" The Cost of Living? ").literally();
        assert_eq!(reading.phrase, "The Cost of Living");
        assert_eq!(reading.sought, ["Cost", "Living"]);
        assert!(Words::new(" ? \"\" ").is_empty());
    }
}
