//! Judging the members of a page: which have the words, how well, and what they hold of the picked properties.

use hydra_ld_client::{Node, Page, Property, Value, Visit, local_name};

use super::{names::parts, words::Reading};
use crate::{
    task::Stop,
    text::{clip, folded},
    wording,
};

/// Of one page, so many members are looked at, and so many kept.
const MAX_MEMBERS: usize = 10_000;
const MAX_KEPT: usize = 100;
const SHOWN_VALUES: usize = 6;
/// So many characters are shown before a word that was found in a long text.
const LEAD: usize = 16;

/// A value that is shown with a hit.
#[derive(Clone, Debug, PartialEq)]
pub struct Shown {
    pub name: String,
    pub text: String,
    /// The member's own key under which it is.
    pub key: String,
    /// The value, if it is one link of which the page gives no title.
    pub untitled: Option<String>,
}

/// How well a member fits. Greater is better, and an earlier field counts for more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rank {
    is_named: bool,
    has_picked: bool,
    fit: Fit,
}

impl Rank {
    pub fn has_words_in_title(self) -> bool {
        self.fit >= Fit::InTitle
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    /// Only the server knows why it was found.
    Unseen,
    InValues,
    PartlyInTitle,
    InTitle,
    WordsOfTitle,
    Title,
}

/// A resource that was found.
#[derive(Clone, Debug)]
pub struct Hit {
    /// Its IRI, or else its place on its page.
    pub id: String,
    pub visit: Visit,
    pub collection: String,
    pub title: String,
    pub picked: Vec<Shown>,
    /// Where a word is that the title lacks.
    pub found_in: Option<Shown>,
    pub rank: Rank,
    /// Its own page may say more than the collection did.
    pub is_sketchy: bool,
}

/// What came of looking through a page.
pub struct Sifted {
    /// The best first.
    pub hits: Vec<Hit>,
    pub found: usize,
    pub seen: usize,
    /// The first members of which the page gives only the IRI, so that they could not be judged.
    pub bare: Vec<Visit>,
}

/// A collection's members, or else the resource itself.
pub fn members(page: &Page) -> impl Iterator<Item = Node> {
    let collection = page.collection();
    let alone = page.root().filter(|_| collection.is_none()).cloned();
    let listed = collection.into_iter().flat_map(|own| own.members().iter());
    listed.chain(alone)
}

/// The data of a member and of the objects directly in it that have no page: the member's key, the owner and the position.
pub fn own_properties(page: &Page, member: &Node) -> Vec<(String, Node, usize)> {
    let data = |owner: &Node| -> Vec<usize> {
        let all = owner.properties().enumerate();
        let kept = all.filter(|(_, each)| !each.is_control() && page.is_data(owner, *each));
        kept.map(|(at, _)| at).collect()
    };
    let (mut own, mut nested) = (Vec::new(), Vec::new());
    for at in data(member) {
        let Some(property) = member.property(at) else {
            continue;
        };
        let key = property.name();
        own.push((key.to_owned(), member.clone(), at));
        for value in property.values().take(SHOWN_VALUES) {
            if let Value::Node(inner) = value
                && inner.href().is_none()
            {
                let inside = data(&inner).into_iter();
                nested.extend(inside.map(|at| (key.to_owned(), inner.clone(), at)));
            }
        }
    }
    own.append(&mut nested);
    own
}

/// Judges the members of one collection by its reading of the words.
#[derive(Clone)]
pub struct Judge {
    collection: String,
    reading: Reading,
    sought: Vec<String>,
}

impl Judge {
    pub fn new(collection: &str, reading: &Reading) -> Judge {
        Judge {
            collection: collection.to_owned(),
            sought: reading.sought.iter().map(|word| folded(word)).collect(),
            reading: reading.clone(),
        }
    }

    /// With `is_found`, the server has chosen these members, and may know more of them than it shows.
    pub fn sift(&self, page: &Page, is_found: bool, stop: &Stop) -> Sifted {
        let (mut hits, mut bare, mut seen) = (Vec::new(), Vec::new(), 0);
        for member in members(page).take(MAX_MEMBERS) {
            if stop.is_set() {
                break;
            }
            let hit = self.hit(page, &member, seen);
            seen += 1;
            if is_found || hit.rank.fit != Fit::Unseen {
                hits.push(hit);
            } else if member.properties().len() == 0 && member.href().is_some() {
                bare.extend((bare.len() < MAX_KEPT).then_some(hit.visit));
            }
        }
        let found = hits.len();
        hits.sort_by_key(|hit| std::cmp::Reverse(hit.rank));
        hits.truncate(MAX_KEPT);
        Sifted {
            hits,
            found,
            seen,
            bare,
        }
    }

    /// `hit` by what its own page says.
    pub fn completed(&self, hit: &Hit, page: &Page) -> Option<Hit> {
        let fuller = self.hit(page, page.root()?, 0);
        Some(Hit {
            id: hit.id.clone(),
            visit: hit.visit.clone(),
            rank: fuller.rank.max(hit.rank),
            is_sketchy: false,
            ..fuller
        })
    }

    fn hit(&self, page: &Page, member: &Node, position: usize) -> Hit {
        let properties = own_properties(page, member);
        let properties = || {
            let all = properties.iter();
            all.filter_map(|(key, owner, at)| Some((key, owner, owner.property(*at)?)))
        };
        let mut picked: Vec<Shown> = Vec::new();
        let mut lacks_one = false;
        for pick in &self.reading.picks {
            let is_picked = |property: Property<'_>| {
                pick.properties.iter().any(|term| {
                    term.key == property.name()
                        || (term.iri.is_some() && term.iri.as_deref() == property.iri())
                })
            };
            let held =
                properties().filter(|(.., each)| is_picked(*each) && each.value(0).is_some());
            let before = picked.len();
            picked.extend(held.map(|(key, owner, property)| shown(page, key, owner, property)));
            lacks_one |= picked.len() == before;
        }

        let title = clip(&title_of(page, member));
        let folded_title = folded(&title);
        let mut missing: Vec<&String> = self.sought.iter().collect();
        missing.retain(|word| !folded_title.contains(*word));
        let is_partly_in_title = missing.len() < self.sought.len();
        let mut found_in = None;
        let mut fit = if missing.is_empty() {
            self.fit_of_title(&folded_title)
        } else {
            for (key, _, property) in properties() {
                for text in property.values().filter_map(|value| words_of(&value)) {
                    let folded_text = folded(&text);
                    if let Some(at) = missing.iter().find_map(|word| find(&folded_text, word)) {
                        found_in.get_or_insert_with(|| Shown {
                            name: local_name(property.name()).to_owned(),
                            text: excerpt(&text, folded_text[..at].chars().count()),
                            key: key.clone(),
                            untitled: None,
                        });
                        missing.retain(|word| find(&folded_text, word).is_none());
                    }
                }
            }
            match (missing.is_empty(), is_partly_in_title) {
                (false, _) => Fit::Unseen,
                (true, false) => Fit::InValues,
                (true, true) => Fit::PartlyInTitle,
            }
        };
        if let Some(linked) = &self.reading.linked_to {
            let link = properties().find(|(_, owner, property)| {
                let mut hrefs = property
                    .values()
                    .map(|value| page.href(owner, *property, &value));
                hrefs.any(|href| href.as_ref() == Some(&linked.href))
            });
            match link {
                Some((key, _, property)) => {
                    found_in.get_or_insert_with(|| Shown {
                        name: local_name(property.name()).to_owned(),
                        text: linked.title.clone(),
                        key: key.clone(),
                        untitled: None,
                    });
                }
                None => fit = Fit::Unseen,
            }
        }

        let is_listed = page.root() != Some(member);
        let own_visit = member.href().and_then(|href| page.follow_member(href).ok());
        Hit {
            id: (member.href()).map_or_else(|| format!("{} {position}", page.url()), str::to_owned),
            is_sketchy: is_listed
                && own_visit.is_some()
                && (lacks_one || member.properties().len() == 0),
            visit: own_visit.unwrap_or_else(|| Visit::new(page.url().clone())),
            collection: self.collection.clone(),
            title,
            rank: Rank {
                is_named: self.reading.naming.is_some(),
                has_picked: !picked.is_empty(),
                fit,
            },
            picked,
            found_in,
        }
    }

    /// Of a folded title that has all the words.
    fn fit_of_title(&self, title: &str) -> Fit {
        let own: Vec<&str> = parts(title).collect();
        let is_whole = |word: &String| parts(word).all(|part| own.contains(&part));
        if self.sought.is_empty() {
            Fit::InTitle
        } else if parts(&folded(&self.reading.phrase)).eq(own.iter().copied()) {
            Fit::Title
        } else if self.sought.iter().all(is_whole) {
            Fit::WordsOfTitle
        } else {
            Fit::InTitle
        }
    }
}

fn title_of(page: &Page, node: &Node) -> String {
    let by_iri = || Some(wording::short(page, node.href()?));
    node.title().or_else(by_iri).unwrap_or_else(|| {
        let literals = node.properties().take(SHOWN_VALUES).filter_map(|property| {
            let text = words_of(&property.value(0)?)?;
            Some(format!("{} {text}", local_name(property.name())))
        });
        literals.collect::<Vec<_>>().join(", ")
    })
}

/// The text in which words are looked for. That of a link is its title, since its IRI would match every host and path.
fn words_of(value: &Value<'_>) -> Option<String> {
    match value {
        Value::Literal(literal) => Some(literal.text().into_owned()),
        Value::Node(node) => node.title(),
    }
}

fn shown(page: &Page, key: &str, owner: &Node, property: Property<'_>) -> Shown {
    let text = |value: Value<'_>| match value {
        Value::Literal(literal) => clip(&literal.text()),
        Value::Node(node) => clip(&title_of(page, &node)),
    };
    let mut texts: Vec<String> = property.values().take(SHOWN_VALUES).map(text).collect();
    let count = property.values().len();
    texts.extend((count > SHOWN_VALUES).then(|| format!("and {} more", count - SHOWN_VALUES)));
    let untitled = property.value(0).filter(|value| match value {
        Value::Node(node) => count == 1 && node.properties().len() == 0,
        Value::Literal(_) => count == 1 && value.href().is_none(),
    });
    Shown {
        name: local_name(property.name()).to_owned(),
        text: texts.join(", "),
        key: key.to_owned(),
        untitled: untitled.and_then(|value| page.href(owner, property, &value)),
    }
}

/// Where a value has `word`. A number must stand alone, since most values hold some digit.
fn find(text: &str, word: &str) -> Option<usize> {
    let is_number = word.bytes().all(|byte| byte.is_ascii_digit());
    let mut places = text.match_indices(word).map(|(at, _)| at);
    places.find(|at| {
        let (before, after) = (&text[..*at], &text[at + word.len()..]);
        !is_number || !(before.ends_with(char::is_numeric) || after.starts_with(char::is_numeric))
    })
}

/// `text` from a little before its character `at`.
fn excerpt(text: &str, at: usize) -> String {
    match text.char_indices().nth(at.saturating_sub(LEAD)) {
        Some((start, _)) if at > 2 * LEAD => format!("…{}", clip(&text[start..])),
        _ => clip(text),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_not_found_inside_another() {
        assert_eq!(find("210 or 12, not 2", "2"), Some(15));
        assert_eq!(find("160", "1"), None);
        assert_eq!(find("isothermal", "thermal"), Some(3));
    }

    #[test]
    fn a_long_text_is_shown_from_near_the_word() {
        let text = format!("{} word", "é".repeat(99));
        assert_eq!(excerpt(&text, 100), format!("…{} word", "é".repeat(15)));
        assert_eq!(excerpt(&text, 3), text);
    }
}
