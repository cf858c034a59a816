//! Patches, as the difference between the server's document and the edited one.
//!
//! They go no deeper than the plan has opened. Below that a value is sent whole, which is right both
//! for a server that merges into it and for one that replaces it.

use json_ld::syntax::Keyword;
use serde_json::{Map, Value as Json, json};

use super::plan::Plan;
use crate::{base::json::one_or_many, syntax::jsonld::locations::inside};

fn is_opened(plan: &Plan<'_>, pointer: &str) -> bool {
    plan.opened.contains(pointer)
        && !plan.rewritten.contains_key(pointer)
        && !plan.replaced.contains_key(pointer)
}

/// RFC 7396. Only an object can be merged into, so any other document is replaced.
pub(super) fn merge_patch(plan: &Plan<'_>, root: &str, before: &Json, after: Json) -> Json {
    match (before, after) {
        (Json::Object(before), Json::Object(after)) => {
            let mut patch = changes(plan, root, before, after);
            if let Some(context) = before.get("@context")
                && !plan.last_terms.is_empty()
            {
                let mut contexts = one_or_many(context).to_vec();
                contexts.push(Json::Object(plan.last_terms.clone()));
                patch.shift_insert(0, "@context".to_owned(), contexts.into());
            }
            Json::Object(patch)
        }
        (_, after) => after,
    }
}

fn changes(
    plan: &Plan<'_>,
    pointer: &str,
    before: &Map<String, Json>,
    after: Map<String, Json>,
) -> Map<String, Json> {
    let gone: Vec<String> = before
        .keys()
        .filter(|key| !after.contains_key(*key))
        .cloned()
        .collect();
    let mut patch = Map::new();
    for (key, value) in after {
        let place = inside(pointer, &key);

        let change = match (before.get(&key), value) {
            // Outside the edits, the copy differs only in what is never sent back.
            (Some(stored), value)
                if *stored == value
                    || !(plan.opened.contains(&place) || plan.edited_keys.contains(&place)) =>
            {
                continue;
            }
            (_, value) if plan.hand_written.contains(&place) => value,
            (Some(Json::Object(stored)), Json::Object(edited))
                if is_opened(plan, &place) && !plan.free_form.contains(&place) =>
            {
                let mut inner = changes(plan, &place, stored, edited);
                name_resource(plan, &place, stored, &mut inner);
                Json::Object(inner)
            }
            (Some(stored), mut value) => {
                let is_merged = !plan.update.quirks.replaces_maps
                    || !(plan.free_form.contains(&place) || plan.rewritten.contains_key(&place));
                if is_merged {
                    replace_by_merging(plan, &place, stored, &mut value);
                }
                value
            }
            (None, value) => value,
        };
        patch.insert(key, change);
    }
    patch.extend(
        gone.into_iter()
            .filter(|key| plan.rewritten.contains_key(&inside(pointer, key)))
            .map(|key| (key, Json::Null)),
    );
    patch
}

/// Without its IRI, some servers would take the changes to an embedded resource for a new one.
fn name_resource(
    plan: &Plan<'_>,
    pointer: &str,
    stored: &Map<String, Json>,
    patch: &mut Map<String, Json>,
) {
    let Some(object) = plan.editor.locations.object_at(pointer) else {
        return;
    };
    let id = stored
        .iter()
        .find(|(key, _)| object.scope.definition(key).is(Keyword::Id));
    if let Some((key, id)) = id
        && plan.update.edit.node.sibling(object.node).name().is_some()
    {
        patch.shift_insert(0, key.clone(), id.clone());
    }
}

/// Makes `value` a patch that leaves exactly itself when it is merged into `stored`.
fn replace_by_merging(plan: &Plan<'_>, pointer: &str, stored: &Json, value: &mut Json) {
    let (Json::Object(stored), Json::Object(object)) = (stored, value) else {
        return;
    };
    for (key, before) in stored {
        let place = inside(pointer, key);
        match object.get_mut(key) {
            // In a patch, a null would remove the key that holds it.
            Some(Json::Null) if before.is_null() => {
                object.shift_remove(key);
            }
            Some(_) if plan.hand_written.contains(&place) => {}
            Some(inner) => replace_by_merging(plan, &place, before, inner),
            None if key == "@id" && plan.update.quirks.makes_up_ids => {}
            None => {
                object.insert(key.clone(), Json::Null);
            }
        }
    }
}

/// RFC 6902.
pub(super) fn json_patch(plan: &Plan<'_>, root: &str, before: &Json, after: &Json) -> Json {
    let mut steps = Vec::new();
    add_steps(plan, root, root, before, after, &mut steps);
    Json::Array(steps)
}

fn add_steps(
    plan: &Plan<'_>,
    root: &str,
    pointer: &str,
    before: &Json,
    after: &Json,
    steps: &mut Vec<Json>,
) {
    let path = |pointer: &str| pointer[root.len()..].to_owned();
    match (before, after) {
        _ if before == after => {}
        (Json::Object(before), Json::Object(after)) if is_opened(plan, pointer) => {
            for (key, stored) in before {
                let place = inside(pointer, key);
                match after.get(key) {
                    Some(edited) => add_steps(plan, root, &place, stored, edited, steps),
                    None => steps.push(json!({"op": "remove", "path": path(&place)})),
                }
            }
            for (key, value) in after.iter().filter(|(key, _)| !before.contains_key(*key)) {
                steps.push(
                    json!({"op": "add", "path": path(&inside(pointer, key)), "value": value}),
                );
            }
        }
        (Json::Array(before), Json::Array(after))
            if is_opened(plan, pointer) && before.len() == after.len() =>
        {
            for (position, (stored, edited)) in before.iter().zip(after).enumerate() {
                add_steps(
                    plan,
                    root,
                    &inside(pointer, position),
                    stored,
                    edited,
                    steps,
                );
            }
        }
        _ => steps.push(json!({"op": "replace", "path": path(pointer), "value": after})),
    }
}
