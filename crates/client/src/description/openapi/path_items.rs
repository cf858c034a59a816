//! Paths that are a `$ref`, to another path or to `components/pathItems`.

use std::collections::HashMap;

use serde_json::value::RawValue;

use super::{
    escape,
    outline::{Members, Outline},
    paths::METHODS,
    references::MAX_CHAIN,
};
use crate::base::iri;

/// The entries of a path item that are read.
type Entries<'a> = Vec<(&'static str, &'a RawValue)>;

/// Gives each path the entries that its `$ref` leads to. One that cannot be followed stays.
pub(super) fn resolve(outline: &mut Outline<'_>) {
    let mut items = outline.paths.0.values();
    if !items.any(|Members(item)| item.contains_key("$ref")) {
        return;
    }
    let referents = referents(outline);
    for Members(item) in outline.paths.0.values_mut() {
        for _ in 0..MAX_CHAIN {
            let reference = item.get("$ref");
            let reference =
                reference.and_then(|raw| serde_json::from_str::<String>(raw.get()).ok());
            let Some(entries) = reference.and_then(|text| referents.get(&iri::decode(&text)))
            else {
                break;
            };
            item.shift_remove("$ref");
            for (key, value) in entries {
                item.entry((*key).to_owned()).or_insert(value);
            }
        }
    }
}

/// Every path item, by the reference that leads to it.
fn referents<'a>(outline: &Outline<'a>) -> HashMap<String, Entries<'a>> {
    let entries = |Members(item): &Members<&'a RawValue>| -> Entries<'a> {
        let keys = METHODS.into_iter().chain(["parameters", "servers", "$ref"]);
        keys.filter_map(|key| Some((key, *item.get(key)?)))
            .collect()
    };
    let mut referents = HashMap::new();
    for (path, item) in &outline.paths.0 {
        referents.insert(format!("#/paths/{}", escape(path)), entries(item));
    }
    if let Some(Members(shared)) = outline.components.0.get("pathItems") {
        for (name, &item) in shared {
            let item = serde_json::from_str(item.get()).unwrap_or_default();
            let reference = format!("#/components/pathItems/{}", escape(name));
            referents.insert(reference, entries(&item));
        }
    }
    referents
}
