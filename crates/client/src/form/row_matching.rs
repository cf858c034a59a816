//! Finds the stored value that each saved row is an edit of, in a list that the server may have changed since.
//!
//! A row that finds none becomes a new one, and loses what no field shows. A row that finds the wrong one
//! writes over another. So the surest evidence is used first, and no stored value is used twice.

use std::{
    cmp::Reverse,
    collections::{HashMap, VecDeque},
};

use serde_json::Value as Json;

use super::{
    change::{look, snapshot},
    origin::{origin_of, unshown_of},
    values::{Group, Item, Slot},
};

/// Stands for all that no field shows, as if it were one more field.
const UNSHOWN: &str = "@unshown";

struct Matching<'a> {
    slot: &'a Slot,
    rows: &'a [Json],
    originals: Vec<Option<usize>>,
    is_taken: Vec<bool>,
}

/// For each of the saved `rows`, its position among the initial items of `slot`.
pub(super) fn find_originals(slot: &Slot, rows: &[Json]) -> Vec<Option<usize>> {
    let mut matching = Matching {
        slot,
        rows,
        originals: vec![None; rows.len()],
        is_taken: vec![false; slot.initial.len()],
    };
    // Values that differ only in a secret or in JSON have one origin, and their places tell them apart.
    matching.pair_equal(
        &|item| Some(format!("{} {}", origin_of(item)?, item.stored_at()?)),
        &|row| Some(format!("{} {}", row["from"].as_str()?, row["at"].as_u64()?)),
    );
    matching.pair_equal(&origin_of, &|row| row["from"].as_str().map(str::to_owned));
    matching.pair_equal(&|item| Some(look(slot, item, None).to_string()), &|row| {
        Some(row.to_string())
    });
    matching.pair_likest();
    matching.originals
}

impl Matching<'_> {
    fn pair(&mut self, row: usize, item: usize) {
        if self.originals[row].is_none() && !self.is_taken[item] {
            self.originals[row] = Some(item);
            self.is_taken[item] = true;
        }
    }

    fn free_items(&self) -> impl Iterator<Item = (usize, &Item)> {
        self.slot
            .initial
            .iter()
            .enumerate()
            .filter(|(at, _)| !self.is_taken[*at])
    }

    fn lone_rows(&self) -> Vec<usize> {
        (0..self.rows.len())
            .filter(|row| self.originals[*row].is_none())
            .collect()
    }

    fn pair_equal(
        &mut self,
        of_item: &dyn Fn(&Item) -> Option<String>,
        of_row: &dyn Fn(&Json) -> Option<String>,
    ) {
        let mut waiting: HashMap<String, VecDeque<usize>> = HashMap::new();
        for (at, item) in self.free_items() {
            if let Some(key) = of_item(item) {
                waiting.entry(key).or_default().push_back(at);
            }
        }
        for row in self.lone_rows() {
            if let Some(item) =
                of_row(&self.rows[row]).and_then(|key| waiting.get_mut(&key)?.pop_front())
            {
                self.pair(row, item);
            }
        }
    }

    /// Pairs the objects whose origin does not tell, those with the most in common first.
    fn pair_likest(&mut self) {
        let mut uses: HashMap<(&str, String), usize> = HashMap::new();
        for row in self.rows {
            *uses
                .entry((UNSHOWN, row["unshown"].to_string()))
                .or_default() += 1;
            for (name, values) in row["fields"].as_object().into_iter().flatten() {
                *uses.entry((name, values.to_string())).or_default() += 1;
            }
        }
        // A value that several rows have, such as a currency, says nothing of which row this is.
        let tells_apart =
            |name: &str, values: &Json| uses.get(&(name, values.to_string())) == Some(&1);
        let mut candidates = Vec::new();
        for row in self.lone_rows() {
            for (at, item) in self.free_items() {
                if let Some(likeness) = self.likeness(&self.rows[row], item, &tells_apart) {
                    candidates.push((Reverse(likeness), row, at));
                }
            }
        }
        candidates.sort_unstable();
        for (_, row, item) in candidates {
            self.pair(row, item);
        }
    }

    /// `None` if nothing speaks for `row` being an edit of `item`.
    fn likeness(
        &self,
        row: &Json,
        item: &Item,
        tells_apart: &dyn Fn(&str, &Json) -> bool,
    ) -> Option<Likeness> {
        let name = row["stored"].as_str()?;
        let group = match item {
            Item::Object(group) if group.is_stored() && group.id().unwrap_or_default() == name => {
                group
            }
            Item::Value(link) if link.text == name && item.embedded_resource().is_some() => {
                return Some(Likeness::default());
            }
            Item::Object(_) | Item::Value(_) => return None,
        };
        let likeness = Likeness {
            telling_values: values_in_common(row, group)
                .filter(|(name, values)| tells_apart(name, values))
                .count(),
            values: values_in_common(row, group).count(),
            is_in_place: row["at"].as_u64().map(|at| at as usize) == item.stored_at(),
        };
        // With rows added or removed, a place says nothing.
        let has_its_place = likeness.is_in_place && row["of"] == self.slot.initial.len();
        let is_of_first_release = row.get("from").is_none();
        // Had its key still been there, the row would have been found by its origin.
        let is_likely = row["keyed"] != true && (likeness.telling_values > 0 || has_its_place);
        (!name.is_empty() || is_of_first_release || is_likely).then_some(likeness)
    }
}

/// The earlier fields weigh more.
#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
struct Likeness {
    telling_values: usize,
    values: usize,
    is_in_place: bool,
}

/// The fields that have the same values in both. One that the user edited can agree only by chance.
fn values_in_common<'a>(
    row: &'a Json,
    group: &'a Group,
) -> impl Iterator<Item = (&'a str, &'a Json)> {
    let unshown = &row["unshown"];
    let has_same_rest = unshown.is_string() && unshown_of(group).as_deref() == unshown.as_str();
    let fields = group.slots.iter().filter_map(move |slot| {
        let name = slot.field.name.as_str();
        let values = &row["fields"][name];
        let is_edited = row["edits"].get(name).is_some();
        (!is_edited && *values == snapshot(&slot.field, &slot.items, None))
            .then_some((name, values))
    });
    fields.chain(has_same_rest.then_some((UNSHOWN, unshown)))
}
