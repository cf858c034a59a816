//! A quick look at the members of a long list, for sorting or searching all of them.
//!
//! Making a node of a member costs several times as much as parsing it. Most values mean just what
//! they say, so those are taken from the text, and the caller reads the member for any other.

use std::{borrow::Cow, cell::RefCell, fmt, sync::Arc};

use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::{Body, Page};
use crate::{
    base::{
        hash::HashMap,
        iri,
        vocab::{TITLE_PROPERTIES, hydra_name},
    },
    graph::{Coercion, Container, Key, Naming, Node},
    syntax::WrittenList,
};

const REMEMBERED_KEYS: usize = 1024;
/// Room for the keys of most nested objects.
const USUAL_KEYS: usize = 8;

/// A value, as far as its text alone shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Glimpse<'a> {
    /// The [text](crate::Literal::text) of a literal, and its language.
    Text(Cow<'a, str>, Option<&'a str>),
    /// A URL of which the page says nothing more.
    Link(String),
    /// An object with this [title](Node::title).
    Titled(Cow<'a, str>),
    /// An object with neither a title nor an IRI, whose values are all plain: its keys with their texts.
    Nameless(Vec<(Arc<str>, Cow<'a, str>)>),
    /// Several values, or none.
    List(Vec<Glimpse<'a>>),
    /// Only reading the member tells. Under one key, the same JSON has the same meaning.
    Unread(&'a str),
}

/// What is worked out once for each key.
struct KnownKey {
    key: Arc<Key>,
    keyword: Option<&'static str>,
    /// Whether its values are read as they are written.
    is_plain: bool,
    /// How well it names its node, as [`Node::title`] sees it. The least is the best.
    title_rank: Option<usize>,
}

impl KnownKey {
    fn new(naming: &dyn Naming, name: &str) -> KnownKey {
        let key = naming.key(name);
        let meaning = key.iri.as_deref();
        let by_term = |term: &&str| meaning.is_some_and(|own| iri::same_term(own, term));
        let by_word = |word: &&str| name == *word || meaning.map(iri::local_name) == Some(word);
        let word_rank = ["name", "title"].iter().position(by_word);
        let title_rank = TITLE_PROPERTIES.iter().position(by_term);
        // The values of Hydra's other terms may be repaired.
        let is_data = meaning
            .and_then(hydra_name)
            .is_none_or(|term| matches!(term, "title" | "name" | "description"));
        KnownKey {
            keyword: naming.keyword(name),
            is_plain: is_data
                && !key.reverse
                && !naming.brings_names(name)
                && !matches!(key.coercion, Coercion::Json | Coercion::Vocab)
                && matches!(
                    key.container,
                    Container::None | Container::Set | Container::List
                ),
            title_rank: title_rank.or(word_rank.map(|rank| TITLE_PROPERTIES.len() + rank)),
            key,
        }
    }
}

/// The entries of an object, each with its value still as JSON.
type Entries<'a> = Vec<(Arc<KnownKey>, &'a str)>;

/// Fills in the entries of an object. Members mostly have the keys of the one before, which are kept.
struct Splitter<'a, 'b>(&'b Skimmer<'a>, &'b mut Entries<'a>);

impl<'a> Visitor<'a> for Splitter<'a, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut access: A) -> Result<(), A::Error> {
        let Splitter(skimmer, entries) = self;
        let mut count = 0;
        while let Some((name, value)) = access.next_entry::<&str, &RawValue>()? {
            let later = entries.get_mut(count..).unwrap_or_default();
            match later.iter().position(|(known, _)| *known.key.name == *name) {
                Some(0) => {}
                Some(found) => later.swap(0, found),
                None => entries.insert(count, (skimmer.known_key(name), "")),
            }
            if let Some((_, json)) = entries.get_mut(count) {
                *json = value.get();
            }
            count += 1;
        }
        entries.truncate(count);
        Ok(())
    }
}

/// The text of a string, a number or a boolean.
fn scalar(json: &str) -> Option<Cow<'_, str>> {
    match json
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
    {
        Some(text) if text.contains('\\') => serde_json::from_str(json).ok().map(Cow::Owned),
        Some(text) => Some(text.into()),
        None if json.starts_with(['{', '[', 'n']) => None,
        None => Some(json.into()),
    }
}

/// Looks at the members of one page, one at a time. See [`Page::skimmer`].
pub struct Skimmer<'a> {
    list: &'a WrittenList,
    naming: Arc<dyn Naming>,
    known_keys: RefCell<HashMap<&'a str, Arc<KnownKey>>>,
    members_key: KnownKey,
    root: &'a Node,
    url: &'a str,
    /// The present member.
    json: &'a str,
    entries: Entries<'a>,
    /// The last `@type` that was found to bring no context of its own.
    plain_types: &'a str,
}

impl fmt::Debug for Skimmer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Skimmer").field(&self.url).finish()
    }
}

impl Page {
    /// A quicker way through the members than reading each. `None` where they are read already.
    pub fn skimmer(&self) -> Option<Skimmer<'_>> {
        let (Body::Data { syntax, .. }, Some(collection)) =
            (&self.parsed().body, self.collection())
        else {
            return None;
        };
        let list = syntax.written_list().filter(|list| {
            collection.members_key.as_deref() == Some(&*list.key)
                && list.items.len() == collection.members().len()
                && !list.naming.brings_names(&list.key)
        })?;
        Some(Skimmer {
            naming: list
                .naming
                .for_nested()
                .unwrap_or_else(|| list.naming.clone()),
            members_key: KnownKey::new(list.naming.as_ref(), &list.key),
            known_keys: RefCell::default(),
            list,
            root: self.root()?,
            url: iri::without_fragment(self.url().as_str()),
            json: "",
            entries: Vec::new(),
            plain_types: "",
        })
    }
}

impl<'a> Skimmer<'a> {
    /// Goes to the member at `index`. If this is false, that member has to be read instead.
    pub fn go_to(&mut self, index: usize) -> bool {
        let range = self.list.items.get(index).cloned();
        self.json = range
            .and_then(|range| self.list.text.get(range))
            .unwrap_or_default();
        if self.json.starts_with('"') {
            self.entries.clear();
            return self.members_key.key.coercion == Coercion::Id && self.link(self.json).is_some();
        }
        let mut entries = std::mem::take(&mut self.entries);
        let types = self.split(self.json, &mut entries);
        self.entries = entries;
        self.plain_types = types.unwrap_or_default();
        // A mere reference may stand for what the page describes elsewhere.
        types.is_some()
            && self
                .entries
                .iter()
                .any(|(known, _)| known.keyword.is_none())
    }

    fn known_key(&self, name: &'a str) -> Arc<KnownKey> {
        let mut known = self.known_keys.borrow_mut();
        // Some objects have identifiers for keys.
        if known.len() >= REMEMBERED_KEYS {
            known.clear();
        }
        let new = || Arc::new(KnownKey::new(self.naming.as_ref(), name));
        known.entry(name).or_insert_with(new).clone()
    }

    /// Takes apart an object that is a plain node, and gives the JSON of its types.
    fn split(&self, json: &'a str, entries: &mut Entries<'a>) -> Option<&'a str> {
        let splitter = Splitter(self, entries);
        let mut parser = serde_json::Deserializer::from_str(json);
        parser.deserialize_map(splitter).ok()?;
        let mut types = "";
        for (known, json) in entries.iter() {
            match known.keyword {
                None | Some("@id") => {}
                Some("@type") if *json == self.plain_types || self.are_plain(json) => types = json,
                Some(_) => return None,
            }
        }
        Some(types)
    }

    fn are_plain(&self, types: &str) -> bool {
        let is_plain = |class: &str| !self.naming.brings_names(class);
        match scalar(types) {
            Some(class) => is_plain(&class),
            None => serde_json::from_str::<Vec<&str>>(types)
                .is_ok_and(|classes| classes.into_iter().all(is_plain)),
        }
    }

    fn resolve(&self, json: &str) -> Option<String> {
        let written = scalar(json).filter(|_| json.starts_with('"'))?;
        let expanded = self.naming.expand_id(&written);
        let base = self.naming.base().unwrap_or(self.url);
        Some(iri::resolve(base, expanded.as_deref().unwrap_or(&written)))
    }

    fn link(&self, json: &str) -> Option<Glimpse<'a>> {
        let href = self.resolve(json).filter(|href| iri::is_followable(href))?;
        (!self.is_described_elsewhere(&href)).then_some(Glimpse::Link(href))
    }

    fn is_described_elsewhere(&self, id: &str) -> bool {
        let node = self.root.graph.node(id);
        node.is_some_and(|node| node.is_described())
    }

    /// An object by its title, or else by its IRI.
    fn name_of(&self, entries: &Entries<'a>) -> Option<Glimpse<'a>> {
        let mut best: Option<(usize, Cow<'a, str>)> = None;
        for (known, json) in entries {
            let Some(rank) = known.title_rank.filter(|_| *json != "null") else {
                continue;
            };
            let is_literal = known.is_plain && known.key.coercion != Coercion::Id;
            let text = scalar(json).filter(|_| is_literal)?;
            match &best {
                _ if text.trim().is_empty() => {}
                // Their languages decide.
                Some((other, _)) if *other == rank => return None,
                Some((other, _)) if *other < rank => {}
                Some(_) | None => best = Some((rank, text)),
            }
        }
        match best {
            Some((_, title)) => Some(Glimpse::Titled(title)),
            None => self.link(id_among(entries)?),
        }
    }

    fn nameless(&self, entries: &Entries<'a>) -> Option<Glimpse<'a>> {
        if let Some(id) = id_among(entries)
            && !iri::is_anonymous(&self.resolve(id)?)
        {
            return None;
        }
        let mut values = Vec::new();
        for (known, json) in entries.iter().filter(|(known, _)| known.keyword.is_none()) {
            if !known.is_plain || known.title_rank.is_some() || known.key.coercion == Coercion::Id {
                return None;
            }
            values.push((known.key.name.clone(), scalar(json)?));
        }
        (!values.is_empty()).then_some(Glimpse::Nameless(values))
    }

    fn glimpse<'s>(&self, known: &'s KnownKey, json: &'a str) -> Option<Glimpse<'s>>
    where
        'a: 's,
    {
        let key = &known.key;
        match json.as_bytes().first().filter(|_| known.is_plain)? {
            b'n' => Some(Glimpse::List(Vec::new())),
            b'[' => {
                let items: Vec<&RawValue> = serde_json::from_str(json).ok()?;
                let item = |item: &&'a RawValue| {
                    let json = Some(item.get()).filter(|json| !json.starts_with(['[', 'n']))?;
                    self.glimpse(known, json)
                };
                items
                    .iter()
                    .map(item)
                    .collect::<Option<_>>()
                    .map(Glimpse::List)
            }
            b'{' => {
                let mut entries = Vec::with_capacity(USUAL_KEYS);
                self.split(json, &mut entries)?;
                match self.name_of(&entries) {
                    // It has more to it than a link does.
                    Some(Glimpse::Link(_)) if entries.len() > 1 => None,
                    Some(name) => Some(name),
                    None => self.nameless(&entries),
                }
            }
            b'"' if key.coercion == Coercion::Id => self.link(json),
            b'"' if key.coercion == Coercion::None => {
                Some(Glimpse::Text(scalar(json)?, key.language.as_deref()))
            }
            _ => Some(Glimpse::Text(scalar(json)?, None)),
        }
    }

    /// The member's absolute identifier.
    pub fn id(&self) -> Option<String> {
        self.resolve(id_among(&self.entries).unwrap_or(self.json))
    }

    /// The member itself: [`Glimpse::Titled`], or [`Glimpse::Link`] if it has no title.
    pub fn name(&self) -> Glimpse<'a> {
        let name = self.name_of(&self.entries).or_else(|| self.link(self.json));
        name.unwrap_or(Glimpse::Unread(self.json))
    }

    /// Gives `visit` every value in the member, at any depth, with its key as it is written.
    ///
    /// A list is given item by item. A nested object is given by its link, or else by the local names
    /// of its types, and then by its own values. If this is false, some were left out, and the member has to be read.
    pub fn visit_values(&self, visit: &mut dyn FnMut(&str, &Glimpse<'_>)) -> bool {
        self.visit_entries(&self.entries, visit).is_some()
    }

    fn visit_entries(
        &self,
        entries: &Entries<'a>,
        visit: &mut dyn FnMut(&str, &Glimpse<'_>),
    ) -> Option<()> {
        for (known, json) in entries.iter().filter(|(known, _)| known.keyword.is_none()) {
            self.visit_value(known, json, visit)?;
        }
        Some(())
    }

    fn visit_value(
        &self,
        known: &KnownKey,
        json: &'a str,
        visit: &mut dyn FnMut(&str, &Glimpse<'_>),
    ) -> Option<()> {
        let name = &*known.key.name;
        match json.as_bytes().first().filter(|_| known.is_plain)? {
            b'[' => {
                visit(name, &Glimpse::List(Vec::new()));
                for item in serde_json::from_str::<Vec<&RawValue>>(json).ok()? {
                    self.visit_value(known, item.get(), visit)?;
                }
            }
            b'{' => {
                let mut entries = Vec::with_capacity(USUAL_KEYS);
                let types = self.split(json, &mut entries)?;
                let id = match id_among(&entries) {
                    Some(written) => Some(self.resolve(written)?),
                    None => None,
                };
                match id {
                    Some(id) if self.is_described_elsewhere(&id) => return None,
                    Some(id) if iri::is_followable(&id) => visit(name, &Glimpse::Link(id)),
                    // Another object of the member may have the same identifier, and add its types.
                    Some(id) if id.starts_with("_:") => return None,
                    _ => visit(name, &Glimpse::Text(self.type_names(types)?.into(), None)),
                }
                self.visit_entries(&entries, visit)?;
            }
            _ => visit(name, &self.glimpse(known, json)?),
        }
        Some(())
    }

    fn type_names(&self, types: &'a str) -> Option<String> {
        let classes: Vec<&str> = match types.as_bytes().first() {
            None => Vec::new(),
            Some(b'[') => serde_json::from_str(types).ok()?,
            Some(_) => vec![serde_json::from_str(types).ok()?],
        };
        let mut names = String::new();
        for (position, class) in classes.into_iter().enumerate() {
            let known = self.known_key(class);
            names.push_str(if position > 0 { ", " } else { "" });
            names.push_str(iri::local_name(known.key.iri.as_deref().unwrap_or(class)));
        }
        Some(names)
    }

    /// What the member has under `key`.
    pub fn value(&self, key: &str) -> Glimpse<'_> {
        match self
            .entries
            .iter()
            .find(|(known, _)| *known.key.name == *key)
        {
            Some((known, json)) => self.glimpse(known, json).unwrap_or(Glimpse::Unread(json)),
            None => Glimpse::List(Vec::new()),
        }
    }
}

fn id_among<'a>(entries: &Entries<'a>) -> Option<&'a str> {
    let (_, json) = entries
        .iter()
        .find(|(known, _)| known.keyword == Some("@id"))?;
    Some(json)
}
