//! Applies the keys of an object to a record.
//!
//! A write starts from the stored record and changes only the fields that the client can see and
//! write. So it keeps what the description has dropped, and a value that is sent back as it was
//! served stays as it is, even if today's rules would refuse it.

use std::collections::{HashMap, HashSet};

use hydra_tui_http::merge_patch;
use serde_json::{Map, Value as Json};

use super::{Mode, REQUIRED, Reader, Terms, one_or_many};
use crate::model::{Class, Field};
use crate::record::{Item, Record};
use crate::vocabulary::well_known;

/// One key of an object, and what it is read against.
#[derive(Clone, Copy)]
struct Entry<'a> {
    owner: &'a Class,
    field: &'a Field,
    key: &'a str,
    terms: &'a Terms<'a>,
    path: &'a str,
}

impl Reader<'_> {
    /// `prefix` is the path to the object, with its dot. `old` is `None` if the object is new.
    pub(super) fn object(
        &mut self,
        class: &Class,
        (object, terms): (&Map<String, Json>, &Terms<'_>),
        old: Option<&Record>,
        mode: Mode,
        prefix: &str,
    ) -> Record {
        let sent = self.keys(class, object, terms, prefix);
        let mut record = old.cloned().unwrap_or_default();
        for field in &class.fields {
            let path = format!("{prefix}{}", field.key);
            let current = match old {
                Some(old) => old.items(field),
                None => field.defaults.iter().collect(),
            };
            let faults_before = self.faults;
            let (items, is_list) = match sent.get(field.key.as_str()) {
                // Several values of a field that has become JSON are served as an array, but are not one.
                Some((_, value)) if self.is_served_list(class, field, &current, value) => continue,
                Some(&(key, value)) => {
                    let entry = Entry {
                        owner: class,
                        field,
                        key,
                        terms,
                        path: &path,
                    };
                    // The expanded form puts every value in an array, which says nothing.
                    let is_list = value.is_array() && !key.contains(':') && !field.range.is_json();
                    // RFC 7396 merges an object only into an object, and never into a list of them.
                    let was_list = old.is_some_and(|old| old.is_served_as_list(field));
                    let merges = mode == Mode::Patch && !was_list;
                    (self.items(entry, value, &current, merges), is_list)
                }
                None if old.is_none() => (field.defaults.clone(), false),
                None if mode == Mode::Patch || !field.is_writable || !field.is_readable => continue,
                None => (Vec::new(), false),
            };
            let is_same = items.iter().eq(current);
            if self.faults > faults_before || (is_same && old.is_some() && !items.is_empty()) {
                continue;
            }
            if field.is_writable {
                self.check_count(field, &items, &path);
            } else if !is_same {
                self.refuse(&path, "This is read-only.");
            }
            record.set(field, items, is_list);
        }
        record
    }

    fn is_served_list(&self, owner: &Class, field: &Field, current: &[&Item], sent: &Json) -> bool {
        let served = current
            .iter()
            .map(|item| self.renderer.item(owner, field, item));
        field.range.is_json() && current.len() > 1 && *sent == served.collect::<Json>()
    }

    /// The key and the value that were sent for each field, by the field's own key.
    fn keys<'a>(
        &mut self,
        class: &'a Class,
        object: &'a Map<String, Json>,
        terms: &Terms<'_>,
        prefix: &str,
    ) -> HashMap<&'a str, (&'a str, &'a Json)> {
        let mut sent = HashMap::new();
        for (key, value) in object {
            let meaning = terms.expand(key);
            let is_control = matches!(
                well_known(&meaning).as_deref(),
                Some("hydra:operation" | "hydra:retractedOperation")
            );
            if is_control || ["@context", "@id", "@type"].contains(&meaning.as_str()) {
                continue;
            }
            let by_iri = |iri: &str| class.field(iri).or_else(|| class.field(&self.own(iri)?));
            let field = by_iri(&meaning)
                .or_else(|| class.fields.iter().find(|field| field.key == meaning))
                .or_else(|| by_iri(&terms.in_vocabulary(&meaning)?));
            let path = format!("{prefix}{key}");
            match field.filter(|_| !terms.is_unreadable(key)) {
                Some(field)
                    if sent
                        .insert(field.key.as_str(), (key.as_str(), value))
                        .is_some() =>
                {
                    self.refuse(&path, format!("This is {} a second time.", field.key));
                }
                Some(_) => {}
                None => self.refuse(&path, format!("{} has no such property.", class.name)),
            }
        }
        sent
    }

    fn check_count(&mut self, field: &Field, items: &[Item], path: &str) {
        let count = items.len();
        let message = match (field.rules.min_count, field.rules.max_count) {
            (1.., _) if count == 0 => REQUIRED.to_owned(),
            (least, _) if count < least => format!("This needs at least {least} values."),
            (least, _) if count_distinct(items) < least => {
                format!("This needs at least {least} different values.")
            }
            (_, Some(1)) if count > 1 => "This takes only one value.".to_owned(),
            (_, Some(most)) if count > most => format!("This takes at most {most} values."),
            _ => return,
        };
        self.refuse(path, message);
    }

    fn items(
        &mut self,
        entry: Entry<'_>,
        sent: &Json,
        current: &[&Item],
        merges: bool,
    ) -> Vec<Item> {
        let Entry { owner, field, .. } = entry;
        let renderer = self.renderer;
        let merged;
        let sent = match (sent, current) {
            (Json::Object(patch), [Item::Object(old)]) if merges => {
                return Vec::from_iter(self.embedded(
                    entry,
                    patch,
                    Some(old),
                    Mode::Patch,
                    entry.path,
                ));
            }
            (Json::Object(patch), _) if merges && field.range.embedded.is_none() => {
                let served = current.first().filter(|_| current.len() == 1);
                let served = served.map(|item| renderer.item(owner, field, item));
                let target = served.and_then(|served| served.as_object().cloned());
                merged = Json::Object(merge_patch(target.unwrap_or_default(), patch.clone()));
                &merged
            }
            _ => sent,
        };
        let values = listed(sent, field, entry.key);

        // A stored value is known by how it was served. Equal ones are taken in their order.
        let mut unclaimed: HashMap<Json, Vec<&Item>> = HashMap::new();
        for item in current.iter().rev() {
            unclaimed
                .entry(renderer.item(owner, field, item))
                .or_default()
                .push(item);
        }
        let kept: Vec<Option<&Item>> = values
            .iter()
            .map(|value| unclaimed.get_mut(value)?.pop())
            .collect();
        let gone: Vec<&Item> = unclaimed.into_values().flatten().collect();
        let edited = self.edited_object(
            entry,
            &gone,
            kept.iter().filter(|kept| kept.is_none()).count(),
        );

        let stored: HashSet<&Item> = current.iter().copied().collect();
        let mut items = Vec::new();
        for (index, (value, kept)) in values.iter().zip(kept).enumerate() {
            let path = if sent.is_array() {
                format!("{}[{index}]", entry.path)
            } else {
                entry.path.to_owned()
            };
            items.extend(match (kept, value) {
                (Some(item), _) => Some(item.clone()),
                (_, Json::Null) => None,
                (_, Json::Object(object)) if field.range.embedded.is_some() => {
                    self.embedded(entry, object, edited, Mode::Replace, &path)
                }
                _ if field.range.embedded.is_some() => {
                    self.refuse(&path, "This must be an object.");
                    None
                }
                _ => self.checked_scalar(entry, value, &stored, &path),
            });
        }
        items
    }

    fn checked_scalar(
        &mut self,
        entry: Entry<'_>,
        value: &Json,
        stored: &HashSet<&Item>,
        path: &str,
    ) -> Option<Item> {
        let checked = self
            .scalar(entry.field, entry.key, value, entry.terms)
            .and_then(|item| {
                if !stored.contains(&item) {
                    self.check(entry.field, &item, path)?;
                }
                Ok(item)
            });
        checked.map_err(|message| self.refuse(path, message)).ok()
    }

    /// The stored object that was edited, given those that are `gone` and how many are `new`.
    ///
    /// Embedded objects have no names, so with several changed it cannot be told which became which.
    fn edited_object<'a>(
        &mut self,
        entry: Entry<'_>,
        gone: &[&'a Item],
        new: usize,
    ) -> Option<&'a Record> {
        if let ([Item::Object(old)], 1) = (gone, new) {
            return Some(old);
        }
        if new > 0 && gone.iter().any(|item| self.holds_unsent(entry.field, item)) {
            let why =
                "These objects hold values that cannot be sent, so change them one at a time.";
            self.refuse(entry.path, why);
        }
        None
    }

    /// Whether an object has values that a client cannot read, or cannot write.
    fn holds_unsent(&self, field: &Field, item: &Item) -> bool {
        let Item::Object(record) = item else {
            return false;
        };
        let Some(class) = field
            .range
            .embedded
            .as_ref()
            .and_then(|iri| self.api.class(iri))
        else {
            return true;
        };
        record
            .properties
            .iter()
            .any(|property| match class.field(&property.iri) {
                Some(inner) if inner.is_readable && inner.is_writable => property
                    .items
                    .iter()
                    .any(|item| self.holds_unsent(inner, item)),
                Some(inner) => property.items != inner.defaults,
                None => true,
            })
    }

    fn embedded(
        &mut self,
        entry: Entry<'_>,
        object: &Map<String, Json>,
        old: Option<&Record>,
        mode: Mode,
        path: &str,
    ) -> Option<Item> {
        let class = self.api.class(entry.field.range.embedded.as_ref()?)?;
        let prefix = format!("{path}.");
        let terms = self.terms_within(entry.terms, object, &prefix)?;
        self.check_identity(class, (object, &terms), None, &prefix);
        Some(Item::Object(self.object(
            class,
            (object, &terms),
            old,
            mode,
            &prefix,
        )))
    }
}

/// A value that is given twice is one statement. Two objects are two, however alike.
fn count_distinct(items: &[Item]) -> usize {
    let (objects, values): (Vec<&Item>, Vec<&Item>) = items
        .iter()
        .partition(|item| matches!(item, Item::Object(_)));
    objects.len() + values.into_iter().collect::<HashSet<_>>().len()
}

/// The values under a key.
fn listed<'a>(sent: &'a Json, field: &Field, key: &str) -> &'a [Json] {
    if field.range.is_json() && !key.contains(':') {
        return std::slice::from_ref(sent);
    }
    match one_or_many(sent) {
        [Json::Object(wrapper)] if wrapper.len() == 1 => {
            let inner = wrapper.get("@list").or_else(|| wrapper.get("@set"));
            one_or_many(inner.unwrap_or(sent))
        }
        values => values,
    }
}
