//! Fills a form from `name=value` words, as on a command line.

mod json_path;
mod keywords;
mod nested;
mod word;

use nested::enter;

use word::{Given, head_in, split, tagged};

use super::{
    Form, InvalidForm,
    field::Destination,
    files::read_typed,
    media::Format,
    stored::MAX_DEPTH,
    values::{Group, Item, Slot, TextValue},
};
use crate::{
    graph::{Container, Node},
    model::{Kind, Violation},
};

/// Remembers which slots earlier words have set, since the first word replaces and later ones add.
#[derive(Default)]
struct Assigner {
    seen: Vec<String>,
    /// The slots whose last word named no item and no field inside.
    listing: Vec<String>,
    /// The paths that words have set inside JSON, each after its slot.
    in_json: Vec<String>,
    /// The lists inside JSON that have lost an item, so that their positions have moved.
    shortened: Vec<String>,
    /// A patch is made without knowing the present values.
    is_blind: bool,
    /// The relations that the resource has and the form does not start from.
    left_behind: Vec<String>,
    replaces: bool,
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
        let names_class =
            |word: &&str| word.starts_with("@type=") && !self.operation.input.classes.is_empty();
        let (types, words): (Vec<&str>, Vec<&str>) = words.into_iter().partition(names_class);
        self.choose_for(
            types.last().and_then(|word| word.strip_prefix("@type=")),
            &words,
            force,
        )?;
        let is_multipart = self
            .inputs
            .media(&self.operation)
            .is_some_and(|media| media.format == Format::Multipart);
        let mut assigner = Assigner {
            force,
            is_blind: self.is_patch() && self.inputs.is_unread,
            left_behind: self.inputs.left_behind.clone(),
            replaces: self.replaces(),
            is_multipart,
            max_file_size: self.inputs.max_file_size,
            ..Assigner::default()
        };
        let (mut violations, mut has_type) = (Vec::new(), false);
        for word in words {
            // A body that is one file has no name for it.
            let (name, given) = match split(word) {
                Some((_, Given::File(path))) if self.is_bare_file() => ("file", Given::File(path)),
                Some((name, _))
                    if self.is_bare_file()
                        && !force
                        && named_slot(&self.root, head_in(&self.root, name).0).is_none() =>
                {
                    let message =
                        "is not a field: the body is no object, so give all of it as file@PATH";
                    violations.push(Violation::new(name, message));
                    continue;
                }
                Some(pair) => pair,
                None if self.is_bare_file()
                    && let Some(path) = word.strip_prefix('@') =>
                {
                    ("file", Given::File(path))
                }
                None => {
                    violations.push(Violation::new(
                        word,
                        "has no value: write name=value, name:=JSON or name@FILE",
                    ));
                    continue;
                }
            };
            let outcome = match name {
                "@type" => self.add_type(&given, std::mem::replace(&mut has_type, true)),
                _ if name.starts_with('@') => self.set_keyword(name, &given),
                _ if self.is_alias_of_type(name) => {
                    self.add_type(&given, std::mem::replace(&mut has_type, true))
                }
                _ if name.split('.').count() > MAX_DEPTH => {
                    Err(format!("is nested more than {MAX_DEPTH} levels deep"))
                }
                _ => assigner.set(&mut self.root, "", name, &given),
            };
            violations.extend(outcome.err().map(|message| Violation::new(name, message)));
        }
        if violations.is_empty() {
            Ok(())
        } else {
            Err(InvalidForm(violations))
        }
    }
}

fn named_slot(group: &Group, name: &str) -> Option<usize> {
    let in_full = name
        .contains(':')
        .then(|| group.builder.meaning(name))
        .flatten();
    let is_alias = |Slot { field, .. }: &Slot| {
        field
            .iri()
            .is_some_and(|iri| iri == name || in_full.as_deref() == Some(iri))
            || field.name.strip_suffix("[]") == Some(name)
            || (field.destination == Destination::Header && field.name.eq_ignore_ascii_case(name))
    };
    group
        .position(name)
        .or_else(|| group.position_of_key(name))
        .or_else(|| group.slots.iter().position(is_alias))
}

/// Refuses a name that the stored object's context gives another job than to name a value of its own.
fn check_is_property(group: &Group, name: &str) -> Result<(), String> {
    let Some(naming) = group.node.as_ref().and_then(Node::naming) else {
        return Ok(());
    };
    match naming.keyword(name) {
        Some("@nest") => Err(format!(
            "goes through {name}, which only groups keys: name the key itself"
        )),
        Some(keyword) => Err(format!("cannot be set: {name} stands for {keyword}")),
        None if naming.key(name).reverse => Err(format!(
            "cannot be set here: {name} lists the resources that link to this one, so edit those"
        )),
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
        if group
            .class
            .property(name, None)
            .is_some_and(|known| known.is_read_only)
        {
            return Err("is read-only".to_owned());
        }
        let mut names: Vec<&str> = group.slots.iter().map(|slot| slot.field.name()).collect();
        let distance =
            |known: &&str| strsim::damerau_levenshtein(&known.to_lowercase(), &name.to_lowercase());
        match names.iter().copied().min_by_key(distance) {
            Some(nearest) if distance(&nearest) <= 2 => {
                Err(format!("is not a field; did you mean {nearest}?"))
            }
            Some(_) => {
                names.truncate(40);
                Err(format!("is not a field; there are {}", names.join(", ")))
            }
            None => Err("is not a field: this operation takes none".to_owned()),
        }
    }

    /// Refuses a word that would undo an earlier one, or count positions that an earlier one has moved.
    fn check_json_word(&mut self, place: String, given: &Given<'_>) -> Result<(), String> {
        if self.in_json.contains(&place) && !place.ends_with("[]") {
            return Err("is given twice: inside JSON, write a list with [] or :=".to_owned());
        } else if self
            .shortened
            .iter()
            .any(|list| place.starts_with(list.as_str()))
        {
            return Err(
                "counts items of a list that an earlier word has shortened: give that list with :="
                    .to_owned(),
            );
        }
        if let (Given::Text(""), true, Some(bracket)) =
            (given, place.ends_with(']'), place.rfind('['))
        {
            self.shortened.push(place[..=bracket].to_owned());
        }
        self.in_json.push(place);
        Ok(())
    }

    fn set(
        &mut self,
        group: &mut Group,
        outer: &str,
        path: &str,
        given: &Given<'_>,
    ) -> Result<(), String> {
        let (name, index, rest) = head_in(group, path);
        let position = self.find(group, name)?;
        let builder = group.builder.clone();
        let slot = &mut group.slots[position];
        let key = format!("{outer}/{position}");
        let is_part = rest.is_some() || index.is_some_and(|digits| !digits.is_empty());
        let earlier = if index.is_some() {
            &self.seen
        } else {
            &self.listing
        };
        let replaces_all = !earlier.contains(&key);
        self.seen.push(key.clone());
        self.listing.retain(|listed| *listed != key);
        self.listing.extend((!is_part).then(|| key.clone()));
        let is_left_behind = outer.is_empty() && self.left_behind.iter().any(|own| own == name);
        if (self.is_blind || is_left_behind) && !self.force && slot.stored.is_none() {
            if index.is_some_and(|digits| !digits.is_empty()) {
                return Err(format!(
                    "would replace all of {name}, whose items could not be read: give the whole list"
                ));
            } else if rest.is_some() && (self.replaces || index.is_some()) && is_left_behind {
                return Err(format!(
                    "would replace all of {name}, which is a relation: give all of it, as {name}:=JSON"
                ));
            }
        }
        if let Some(digits) = index.filter(|digits| !digits.is_empty())
            && holds_numbered_map(slot)
        {
            return Err(format!(
                "counts items, and {name} is an object with numbers as keys: write {name}.{digits}"
            ));
        }
        if let (Container::Language, None, Some(language), Given::Text(text)) =
            (slot.field.container, index, rest, given)
        {
            let place = format!("{key}@{language}");
            set_in_language(slot, language, text, !self.seen.contains(&place));
            self.seen.push(place);
            return Ok(());
        }
        let holds_json = slot.field.kind == Kind::Json
            || (slot.is_whole_json()
                && matches!(&slot.items[..], [Item::Value(entry)] if entry.text.trim_start().starts_with(['[', '{'])));
        if holds_json && (rest.is_some() || index.is_some()) {
            self.check_json_word(format!("{key} {}", &path[name.len()..]), given)?;
            return json_path::set(slot, &path[name.len()..], given);
        }
        if rest.is_some_and(|rest| rest.starts_with('[')) {
            return Err(format!(
                "names an item of an item, and {name} is no list of lists"
            ));
        }
        // The server may hold several values where its description allows one.
        let is_single = !slot.field.can_repeat() && slot.initial.len() <= 1;
        let index = index.filter(|index| *index != "0" || !is_single);
        if index.is_some() && is_single && !self.force {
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
        let index = index
            .filter(|digits| !digits.is_empty())
            .map(|digits| digits.parse().unwrap_or(usize::MAX));
        let item = Item::Value(self.entry(slot, index, given)?);
        match index {
            Some(index) if index < slot.items.len() => slot.items[index] = item,
            Some(index) if index > slot.items.len() => {
                return Err(format!("{name} has no item before [{index}]"));
            }
            None if replaces_all => {
                slot.cleared = item.is_empty() && slot.field.destination == Destination::Body;
                slot.items = vec![item];
            }
            _ => slot.items.push(item),
        }
        Ok(())
    }

    fn entry(
        &self,
        slot: &mut Slot,
        index: Option<usize>,
        given: &Given<'_>,
    ) -> Result<TextValue, String> {
        // A new text for a value in one language is in that language.
        let replaced = match (index, &slot.initial[..]) {
            (Some(index), items) => items.get(index),
            (None, [only]) => Some(only),
            (None, _) => None,
        };
        let language = match replaced {
            Some(Item::Value(entry)) => entry.language.clone(),
            _ => None,
        };
        let field = &slot.field;
        let path = match given {
            Given::Json(text) => {
                return Ok(TextValue {
                    exact: true,
                    ..TextValue::typed(text)
                });
            }
            Given::Text(text)
                if field.tagged
                    && let Some((words, tag)) = tagged(text) =>
            {
                return Ok(TextValue {
                    language: Some(tag.to_owned()),
                    ..TextValue::typed(words)
                });
            }
            Given::Text(text) => {
                return Ok(TextValue {
                    exact: field.kind == Kind::Json,
                    language,
                    ..TextValue::typed(text)
                });
            }
            Given::File(path) if field.kind == Kind::File => return Ok(TextValue::typed(path)),
            Given::File(path) => path,
        };
        let can_upload =
            field.destination == Destination::Body && (field.guessed || self.is_multipart);
        let is_for_files = field.name.to_lowercase().ends_with("file")
            && !field.name.to_lowercase().ends_with("profile");
        let is_meant =
            is_for_files || (self.is_multipart && (field.guessed || field.kind == Kind::Link));
        match String::from_utf8(read_typed(path, self.max_file_size)?) {
            Ok(text) if !(text.contains('\0') || (can_upload && is_meant)) => {
                let exact = matches!(field.kind, Kind::Json | Kind::Object);
                Ok(TextValue {
                    exact,
                    language,
                    ..TextValue::typed(text.trim_start_matches('\u{feff}'))
                })
            }
            _ if can_upload => {
                slot.keep_texts_from_being_paths();
                (slot.field.kind, slot.field.nesting) = (Kind::File, None);
                Ok(TextValue::typed(path))
            }
            _ => Err(format!(
                "takes {}, and {path} is not UTF-8 text",
                field.kind
            )),
        }
    }
}

/// Whether a slot has one stored object such as `{"1": …, "7": …}`, as PHP writes a list with gaps.
fn holds_numbered_map(slot: &Slot) -> bool {
    let is_bare = slot.stored.as_ref().is_some_and(|stored| !stored.is_list);
    let is_numbered = |slot: &Slot| slot.field.name.parse::<u64>().is_ok();
    is_bare && matches!(&slot.items[..], [Item::Object(map)] if map.slots.iter().any(is_numbered))
}

/// Sets a text for one key of a language map. The other languages stay.
fn set_in_language(slot: &mut Slot, language: &str, text: &str, replaces_all: bool) {
    let is_in_language = |item: &Item| matches!(item, Item::Value(entry) if entry.language.as_deref().is_some_and(|own| own.eq_ignore_ascii_case(language)));
    if replaces_all {
        slot.items.retain(|item| !is_in_language(item));
    }
    slot.items.push(Item::Value(TextValue {
        language: Some(language.to_owned()),
        ..TextValue::typed(text)
    }));
}
