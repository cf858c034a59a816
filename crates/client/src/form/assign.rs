//! Fills a form from `name=value` words, as on a command line.

use std::sync::Arc;

use serde_json::Value as Json;

use super::{
    Form, InvalidForm, KEYWORDS, check,
    describe::FieldBuilder,
    field::{Destination, Nesting},
    files::read_typed,
    json_path,
    media::Format,
    stored::MAX_DEPTH,
    values::{Group, Item, Slot, TextValue},
};
use crate::{
    base::iri,
    graph::{Container, Node},
    model::{Cardinality, Kind, Schema, Violation},
};

pub(super) enum Given<'a> {
    Text(&'a str),
    Json(&'a str),
    File(&'a str),
}

fn split(word: &str) -> Option<(&str, Given<'_>)> {
    // A name may start with `@`, as `@type` does, so that is no file marker.
    let at = word.char_indices().skip(1).find(|(_, c)| matches!(c, '=' | '@'))?.0;
    let (name, value) = (&word[..at], &word[at + 1..]);
    Some(match name.strip_suffix(':') {
        _ if word[at..].starts_with('@') => (name, Given::File(value)),
        Some(name) => (name, Given::Json(value)),
        None => (name, Given::Text(value)),
    })
}

/// Remembers which slots earlier words have set, since the first word replaces and later ones add.
#[derive(Default)]
struct Assigner {
    seen: Vec<String>,
    force: bool,
    is_multipart: bool,
    max_file_size: u64,
}

impl Form {
    /// Sets fields from words: `a=text`, `a.b=text` nested, `a[]=text` or a repeated name for a
    /// list, `a[1].b=text` for one item of it, `a=` to clear, `a:=JSON` and `a@FILE`.
    /// `@type=` chooses among the expected classes, and `@id` and `@context` replace the client's own.
    ///
    /// A name that the form does not have is refused, unless nothing describes the form or `force` is set.
    pub fn assign<S: AsRef<str>>(&mut self, words: &[S], force: bool) -> Result<(), InvalidForm> {
        let words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
        let names_class = |word: &&str| word.starts_with("@type=") && !self.operation.input.classes.is_empty();
        let (types, words): (Vec<&str>, Vec<&str>) = words.into_iter().partition(names_class);
        self.choose_for(types.last().and_then(|word| word.strip_prefix("@type=")), &words)?;
        let is_multipart = self.inputs.media(&self.operation).is_some_and(|media| media.format == Format::Multipart);
        let mut assigner =
            Assigner { force, is_multipart, max_file_size: self.inputs.max_file_size, ..Assigner::default() };
        let mut violations = Vec::new();
        for word in words {
            // A body that is one file has no name for it.
            let (name, given) = match split(word) {
                Some((_, Given::File(path))) if self.is_bare_file() => ("file", Given::File(path)),
                Some(pair) => pair,
                None if self.is_bare_file()
                    && let Some(path) = word.strip_prefix('@') =>
                {
                    ("file", Given::File(path))
                }
                None => {
                    violations.push(Violation::new(word, "has no value: write name=value, name:=JSON or name@FILE"));
                    continue;
                }
            };
            let outcome = match name {
                _ if name.starts_with('@') => self.set_keyword(name, &given),
                _ if self.is_alias_of_type(name) => self.set_keyword("@type", &given),
                _ if name.split('.').count() > MAX_DEPTH => Err(format!("is nested more than {MAX_DEPTH} levels deep")),
                _ => assigner.set(&mut self.root, "", name, &given),
            };
            violations.extend(outcome.err().map(|message| Violation::new(name, message)));
        }
        if violations.is_empty() { Ok(()) } else { Err(InvalidForm(violations)) }
    }

    fn set_keyword(&mut self, keyword: &str, given: &Given<'_>) -> Result<(), String> {
        let value = match given {
            _ if !KEYWORDS.contains(&keyword) => {
                return Err("is not @id, @type or @context".to_owned());
            }
            Given::Text("") => Json::Null,
            Given::Text(text) => (*text).into(),
            Given::Json(text) => check::parse_json(text)?,
            Given::File(path) => {
                check::parse_json(&String::from_utf8_lossy(&read_typed(path, self.inputs.max_file_size)?))?
            }
        };
        self.keywords.insert(keyword.to_owned(), value);
        Ok(())
    }

    fn is_alias_of_type(&self, name: &str) -> bool {
        let naming = self.root.node.as_ref().and_then(Node::naming);
        self.root.open
            && named_slot(&self.root, name).is_none()
            && naming.is_some_and(|naming| naming.keyword(name) == Some("@type"))
    }

    /// Picks among several expected classes: the one named, or else the present or first one that has all the fields.
    fn choose_for(&mut self, named: Option<&str>, words: &[&str]) -> Result<(), InvalidForm> {
        let classes = self.classes();
        let position = match named {
            Some(name) => {
                let is_it = |(class, title): (&Schema, &String)| {
                    title.eq_ignore_ascii_case(name)
                        || class.iri().is_some_and(|iri| iri == name || iri::local_name(iri) == name)
                };
                let found = self.operation.input.classes.iter().zip(&classes).position(is_it);
                Some(found.ok_or_else(|| {
                    InvalidForm(vec![Violation::new("@type", format!("must be one of {}", classes.join(", ")))])
                })?)
            }
            None if classes.len() > 1 => [self.chosen].into_iter().chain(0..classes.len()).find(|position| {
                let group = self.group_for(*position);
                words.iter().filter_map(|word| split(word)).all(|(name, _)| {
                    name.starts_with('@')
                        || named_slot(&group, name).or_else(|| named_slot(&group, head(name).0)).is_some()
                })
            }),
            None => None,
        };
        if let Some(position) = position {
            self.choose_class(position);
        }
        Ok(())
    }
}

/// The first name of a path, its index (`Some("")` for `[]`), and the rest.
fn head(path: &str) -> (&str, Option<&str>, Option<&str>) {
    let first = path.split('.').next().unwrap_or(path);
    after_name(path, without_indexes(first).len())
}

/// `a[0][]` as `a`.
fn without_indexes(mut step: &str) -> &str {
    while let Some((name, index)) = step.strip_suffix(']').and_then(|open| open.rsplit_once('['))
        && index.bytes().all(|digit| digit.is_ascii_digit())
    {
        step = name;
    }
    step
}

/// As [`head`], where the name is `length` bytes long.
fn after_name(path: &str, length: usize) -> (&str, Option<&str>, Option<&str>) {
    let (name, rest) = path.split_at(length);
    let (index, rest) = match rest.strip_prefix('[').and_then(|open| open.split_once(']')) {
        Some((index, rest)) => (Some(index), rest),
        None => (None, rest),
    };
    (name, index, (!rest.is_empty()).then(|| rest.strip_prefix('.').unwrap_or(rest)))
}

/// As [`head`], for the fields of `group`. Template variables and IRIs have dots and brackets in their names.
fn head_in<'a>(group: &Group, path: &'a str) -> (&'a str, Option<&'a str>, Option<&'a str>) {
    let is_field =
        |name: &str| group.slots.iter().any(|slot| slot.field.name == name || slot.field.iri() == Some(name));
    let unindexed = without_indexes(path);
    if is_field(path) {
        (path, None, None)
    } else if is_field(unindexed) || iri::is_http(path) {
        after_name(path, unindexed.len())
    } else {
        head(path)
    }
}

fn named_slot(group: &Group, name: &str) -> Option<usize> {
    let is_alias = |Slot { field, .. }: &Slot| {
        field.iri() == Some(name)
            || field.name.strip_suffix("[]") == Some(name)
            || (field.destination == Destination::Header && field.name.eq_ignore_ascii_case(name))
    };
    group.position(name).or_else(|| group.position_of_key(name)).or_else(|| group.slots.iter().position(is_alias))
}

/// Refuses a name that the stored object's context gives another job than to name a value of its own.
fn check_is_property(group: &Group, name: &str) -> Result<(), String> {
    let Some(naming) = group.node.as_ref().and_then(Node::naming) else { return Ok(()) };
    match naming.keyword(name) {
        Some("@nest") => Err(format!("goes through {name}, which only groups keys: name the key itself")),
        Some(keyword) => Err(format!("cannot be set: {name} stands for {keyword}")),
        None if naming.key(name).reverse => {
            Err(format!("cannot be set here: {name} lists the resources that link to this one, so edit those"))
        }
        None => Ok(()),
    }
}

impl Assigner {
    fn find(&self, group: &mut Group, name: &str) -> Result<usize, String> {
        if let Some(position) = named_slot(group, name) {
            return Ok(position);
        }
        if (group.open || self.force) && !name.is_empty() {
            check_is_property(group, name)?;
            return Ok(group.add_free(name));
        }
        if group.class.property(name, None).is_some_and(|known| known.is_read_only) {
            return Err("is read-only".to_owned());
        }
        let mut names: Vec<&str> = group.slots.iter().map(|slot| slot.field.name()).collect();
        let distance = |known: &&str| strsim::damerau_levenshtein(&known.to_lowercase(), &name.to_lowercase());
        match names.iter().copied().min_by_key(distance) {
            Some(nearest) if distance(&nearest) <= 2 => Err(format!("is not a field; did you mean {nearest}?")),
            Some(_) => {
                names.truncate(40);
                Err(format!("is not a field; there are {}", names.join(", ")))
            }
            None => Err("is not a field: this operation takes none".to_owned()),
        }
    }

    fn set(&mut self, group: &mut Group, outer: &str, path: &str, given: &Given<'_>) -> Result<(), String> {
        let (name, index, rest) = head_in(group, path);
        let position = self.find(group, name)?;
        let builder = group.builder.clone();
        let slot = &mut group.slots[position];
        let key = format!("{outer}/{position}");
        let is_first = !self.seen.contains(&key);
        self.seen.push(key.clone());
        if let (Container::Language, None, Some(language), Given::Text(text)) =
            (slot.field.container, index, rest, given)
        {
            set_in_language(slot, language, text);
            return Ok(());
        }
        if slot.field.kind == Kind::Json && (rest.is_some() || index.is_some()) {
            return json_path::set(slot, &path[name.len()..], given);
        }
        if rest.is_some_and(|rest| rest.starts_with('[')) {
            return Err(format!("names an item of an item, and {name} is no list of lists"));
        }
        let index = index.filter(|index| *index != "0" || slot.field.can_repeat());
        if index.is_some() && !slot.field.can_repeat() && !self.force {
            return Err("takes only one value".to_owned());
        }
        slot.listed |= index.is_some();
        if let Some(rest) = rest {
            let at = enter(slot, index, &builder)?;
            return match &mut slot.items[at] {
                Item::Object(inner) => self.set(inner, &format!("{key}/{at}"), rest, given),
                Item::Value(_) => Err(format!("{name} has no fields")),
            };
        }
        // A number too large to read is past the end of any list.
        let index = index.filter(|digits| !digits.is_empty()).map(|digits| digits.parse().unwrap_or(usize::MAX));
        let item = Item::Value(self.entry(slot, index, given)?);
        match index {
            Some(index) if index < slot.items.len() => slot.items[index] = item,
            Some(index) if index > slot.items.len() => return Err(format!("{name} has no item before [{index}]")),
            None if is_first => {
                slot.cleared = item.is_empty() && slot.field.destination == Destination::Body;
                slot.items = vec![item];
            }
            _ => slot.items.push(item),
        }
        Ok(())
    }

    fn entry(&self, slot: &mut Slot, index: Option<usize>, given: &Given<'_>) -> Result<TextValue, String> {
        // A new text for a value in one language is in that language.
        let replaced = slot.initial.get(index.unwrap_or(0)).filter(|_| index.is_some() || slot.initial.len() == 1);
        let language = match replaced {
            Some(Item::Value(entry)) => entry.language.clone(),
            _ => None,
        };
        let field = &slot.field;
        let path = match given {
            Given::Json(text) => return Ok(TextValue { exact: true, ..TextValue::typed(text) }),
            Given::Text(text) if let Some((words, tag)) = tagged(text).filter(|_| field.tagged) => {
                return Ok(TextValue { language: Some(tag.to_owned()), ..TextValue::typed(words) });
            }
            Given::Text(text) => {
                return Ok(TextValue { exact: field.kind == Kind::Json, language, ..TextValue::typed(text) });
            }
            Given::File(path) if field.kind == Kind::File => return Ok(TextValue::typed(path)),
            Given::File(path) => path,
        };
        let can_upload = field.destination == Destination::Body && (field.guessed || self.is_multipart);
        let is_for_files =
            field.name.to_lowercase().ends_with("file") && !field.name.to_lowercase().ends_with("profile");
        let is_meant = is_for_files || (self.is_multipart && (field.guessed || field.kind == Kind::Link));
        match String::from_utf8(read_typed(path, self.max_file_size)?) {
            Ok(text) if !(text.contains('\0') || (can_upload && is_meant)) => {
                let exact = matches!(field.kind, Kind::Json | Kind::Object);
                Ok(TextValue { exact, language, ..TextValue::typed(text.trim_start_matches('\u{feff}')) })
            }
            _ if can_upload => {
                // What it held was text, perhaps the server's, and must not be taken for paths.
                slot.items.clear();
                (slot.field.kind, slot.field.nesting) = (Kind::File, None);
                Ok(TextValue::typed(path))
            }
            _ => Err(format!("takes {}, and {path} is not UTF-8 text", field.kind)),
        }
    }
}

/// Makes sure that the object at `index` of a slot is open, and returns its position.
fn enter(slot: &mut Slot, index: Option<&str>, builder: &Arc<FieldBuilder>) -> Result<usize, String> {
    // A resource that came embedded under a link can be edited in place.
    if let Ok(at) = index.map_or(Ok(0), str::parse::<usize>)
        && let Some(group) = slot.items.get(at).and_then(|item| item.opened(builder, &slot.field))
    {
        slot.items[at] = Item::Object(group);
    }
    if index.is_none() && slot.filled().count() > 1 {
        return Err(format!(
            "{} is a list: name one item, as {0}[0].name=value, or add one with {0}[].name=value",
            slot.field.name
        ));
    }
    let has_object = slot.items.iter().any(|item| matches!(item, Item::Object(_)));
    let (name, kind) = (&slot.field.name, slot.field.kind);
    let is_opaque = |item: &Item| matches!(item, Item::Value(entry) if entry.exact && !entry.is_empty());
    if slot.items.iter().any(is_opaque) || kind == Kind::Json {
        return Err(format!("{name} is JSON: give all of it, as {name}:=JSON"));
    } else if slot.field.nesting.is_none() && !has_object {
        if !slot.field.guessed || slot.field.destination != Destination::Body {
            return Err(format!("{name} is {kind}, and has no fields"));
        }
        slot.field.kind = Kind::Object;
        // Some servers write an object without values as `[]`, which was taken for a list.
        if !slot.is_filled()
            && slot.stored.as_ref().is_some_and(|stored| stored.is_empty)
            && slot.field.container == Container::None
        {
            slot.field.cardinality = Cardinality::Unknown;
        }
    }
    slot.field.nesting.get_or_insert_with(|| Nesting::free(builder));
    // A default gives way to the object, but what the server holds does not.
    if !has_object && index.is_none() && slot.is_filled() && slot.stored.is_some() {
        let name = &slot.field.name;
        return Err(format!(
            "would replace the value of {name}, which has no fields here; to mean that, clear it first with {name}="
        ));
    }
    if !has_object && (index.is_none() || !slot.is_filled()) {
        slot.items.clear();
    }
    let at = match index {
        Some("") => slot.items.len(),
        Some(digits) => digits
            .parse()
            .ok()
            .filter(|at| *at <= slot.items.len())
            .ok_or_else(|| format!("{} has no item before [{digits}]", slot.field.name))?,
        None => 0,
    };
    if at == slot.items.len() {
        slot.items.push(slot.blank_item());
    }
    Ok(at)
}

/// Sets the text for one key of a language map. The other languages stay.
fn set_in_language(slot: &mut Slot, language: &str, text: &str) {
    let is_in_language = |item: &Item| matches!(item, Item::Value(entry) if entry.language.as_deref().is_some_and(|own| own.eq_ignore_ascii_case(language)));
    let item = Item::Value(TextValue { language: Some(language.to_owned()), ..TextValue::typed(text) });
    match slot.items.iter_mut().find(|item| is_in_language(item)) {
        Some(stored) => *stored = item,
        None => slot.items.push(item),
    }
}

/// `Hund@de` or `"Hund"@de`.
fn tagged(text: &str) -> Option<(&str, &str)> {
    let (words, tag) = text.rsplit_once('@')?;
    let language = tag.split('-').next()?;
    let is_tag = (2..=3).contains(&language.len())
        && language.chars().all(|c| c.is_ascii_alphabetic())
        && tag.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
    is_tag.then(|| (words.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')).unwrap_or(words), tag))
}
