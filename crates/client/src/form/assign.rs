//! Fills a form from `name=value` words, as on a command line.

use super::{
    Form, InvalidForm, Kind,
    describe::Describer,
    field::{Nesting, Place},
    request::expand_home,
    values::{Entry, Group, Item, Slot},
};
use crate::{
    hydra::{About, Violation},
    iri,
};

enum Given<'a> {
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
}

impl Form {
    /// Sets fields from words: `a=text`, `a.b=text` nested, `a[]=text` or a repeated name for a
    /// list, `a[1].b=text` for one item of it, `a=` to clear, `a:=JSON` and `a@FILE`.
    ///
    /// A name that the form does not have is refused, unless nothing describes the form or `force` is set.
    pub fn assign<S: AsRef<str>>(&mut self, words: &[S], force: bool) -> Result<(), InvalidForm> {
        let words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
        let (types, words): (Vec<&str>, Vec<&str>) = words.into_iter().partition(|word| word.starts_with("@type="));
        self.choose_for(types.last().and_then(|word| word.strip_prefix("@type=")), &words)?;
        let mut assigner = Assigner { force, ..Assigner::default() };
        let mut violations = Vec::new();
        for word in words {
            let Some((name, given)) = split(word) else {
                violations.push(Violation::new(word, "has no value: write name=value, name:=JSON or name@FILE"));
                continue;
            };
            violations.extend(
                assigner.set(&mut self.root, "", name, &given).err().map(|message| Violation::new(name, message)),
            );
        }
        if violations.is_empty() { Ok(()) } else { Err(InvalidForm(violations)) }
    }

    /// Picks among several expected classes: the one named, or else the first that has all the fields.
    fn choose_for(&mut self, named: Option<&str>, words: &[&str]) -> Result<(), InvalidForm> {
        let classes = self.classes();
        let position = match named {
            Some(name) => {
                let is_it = |(class, title): (&About, &String)| {
                    title.eq_ignore_ascii_case(name)
                        || class.iri().is_some_and(|iri| iri == name || iri::local_name(iri) == name)
                };
                let found = self.operation.expects.iter().zip(&classes).position(is_it);
                Some(found.ok_or_else(|| {
                    InvalidForm(vec![Violation::new("@type", format!("must be one of {}", classes.join(", ")))])
                })?)
            }
            None if classes.len() > 1 => (0..classes.len()).find(|position| {
                let group = self.group_for(*position);
                words.iter().filter_map(|word| split(word)).all(|(name, _)| group.position(head(name).0).is_some())
            }),
            None => None,
        };
        position.into_iter().for_each(|position| self.choose_class(position));
        Ok(())
    }
}

/// The first name of a path, its index (`Some("")` for `[]`), and the rest.
fn head(path: &str) -> (&str, Option<&str>, Option<&str>) {
    let (first, rest) = path.split_once('.').map_or((path, None), |(first, rest)| (first, Some(rest)));
    match first.strip_suffix(']').and_then(|open| open.rsplit_once('[')) {
        Some((name, index)) if index.bytes().all(|digit| digit.is_ascii_digit()) => (name, Some(index), rest),
        _ => (first, None, rest),
    }
}

impl Assigner {
    fn find(&self, group: &mut Group, name: &str) -> Result<usize, String> {
        let by_iri = || {
            group
                .slots
                .iter()
                .position(|slot| slot.field.iri() == Some(name) || slot.field.name.strip_suffix("[]") == Some(name))
        };
        if let Some(position) = group.position(name).or_else(by_iri) {
            return Ok(position);
        }
        if (group.open || self.force) && !name.is_empty() {
            return Ok(group.add_free(name));
        }
        let supported = group.describer.supported(&group.class);
        if crate::hydra::Supported::find(&supported, name, None).is_some_and(|known| !known.is_writable()) {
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
        // Template variables and IRIs have dots and brackets in their names.
        let is_whole = group.slots.iter().any(|slot| slot.field.name == path || slot.field.iri() == Some(path))
            || iri::is_http(path);
        let (name, index, rest) = if is_whole { (path, None, None) } else { head(path) };
        let position = self.find(group, name)?;
        let describer = group.describer.clone();
        let slot = &mut group.slots[position];
        let key = format!("{outer}/{position}");
        let is_first = !self.seen.contains(&key);
        self.seen.push(key.clone());
        slot.listed |= index.is_some();
        if let Some(rest) = rest {
            let at = enter(slot, index, describer)?;
            return match &mut slot.items[at] {
                Item::Object(inner) => self.set(inner, &format!("{key}/{at}"), rest, given),
                Item::Value(_) => Err(format!("{name} has no fields")),
            };
        }
        let item = Item::Value(entry(slot, given)?);
        match index.and_then(|index| index.parse::<usize>().ok()) {
            Some(index) if index < slot.items.len() => slot.items[index] = item,
            Some(index) if index > slot.items.len() => return Err(format!("{name} has no item before [{index}]")),
            None if is_first => {
                slot.cleared = item.is_empty() && slot.field.place == Place::Body;
                slot.items = vec![item];
            }
            _ => slot.items.push(item),
        }
        Ok(())
    }
}

/// Makes sure that the object at `index` of a slot is open, and returns its position.
fn enter(slot: &mut Slot, index: Option<&str>, describer: std::sync::Arc<Describer>) -> Result<usize, String> {
    if slot.field.nesting.is_none() {
        if !slot.field.guessed {
            return Err(format!("{} is {}, and has no fields", slot.field.name, slot.field.kind));
        }
        slot.field.kind = Kind::Object;
        slot.field.nesting = Some(Nesting { describer, class: About::default(), samples: Vec::new() });
    }
    if !slot.items.iter().any(|item| matches!(item, Item::Object(_))) {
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

fn entry(slot: &mut Slot, given: &Given<'_>) -> Result<Entry, String> {
    let field = &mut slot.field;
    match given {
        Given::Json(text) => Ok(Entry { exact: true, ..Entry::typed(text) }),
        Given::Text(text)
            if field.tagged
                && let Some((words, tag)) = tagged(text) =>
        {
            Ok(Entry { language: Some(tag.to_owned()), ..Entry::typed(words) })
        }
        Given::Text(text) => {
            // A new text for a value in one language is in that language.
            let language = match &slot.initial[..] {
                [Item::Value(only)] => only.language.clone(),
                _ => None,
            };
            Ok(Entry { exact: field.kind == Kind::Json, language, ..Entry::typed(text) })
        }
        Given::File(path) if field.kind == Kind::File => Ok(Entry::typed(path)),
        Given::File(path) => {
            let bytes = std::fs::read(expand_home(path)).map_err(|error| format!("cannot read {path}: {error}"))?;
            let is_upload = field.guessed && field.name.to_lowercase().ends_with("file");
            match String::from_utf8(bytes) {
                Ok(text) if !is_upload && !text.contains('\0') => Ok(Entry {
                    exact: matches!(field.kind, Kind::Json | Kind::Object),
                    ..Entry::typed(text.trim_start_matches('\u{feff}'))
                }),
                _ if field.guessed => {
                    field.kind = Kind::File;
                    Ok(Entry::typed(path))
                }
                _ => Err(format!("takes {}, and {path} is not UTF-8 text", field.kind)),
            }
        }
    }
}

/// `Hund@de` or `"Hund"@de`.
fn tagged(text: &str) -> Option<(&str, &str)> {
    let (words, tag) = text.rsplit_once('@')?;
    let is_tag =
        (2..=3).contains(&tag.split('-').next()?.len()) && tag.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
    is_tag.then(|| (words.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')).unwrap_or(words), tag))
}
