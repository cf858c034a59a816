//! Before an update is sent: does it mean what the resource means, apart from what was edited?
//!
//! A patch is applied by the `json-patch` crate and both sides are expanded by the `json-ld` crate, so
//! the answer does not rest on our reader or our writer.

use json_ld::syntax::Keyword;
use serde_json::{Map, Value as Json, json};

use super::{
    JsonLdEditor,
    allowance::Allowance,
    companions::{companions, envelopes},
    compare::Comparison,
    meaning::{Meaning, UNMAPPED},
    plan::Plan,
};
use crate::{
    base::{iri, json::one_or_many},
    graph::Naming,
    model::{Difference, DifferenceKind},
    syntax::{
        Notation, Update, UpdateBody,
        jsonld::{Contexts, RemoteContext, expand},
    },
};

/// In JSON-LD, a list of one node means that node. In JSON whose keys mean nothing, it is a list.
fn drops_outer_list(editor: &JsonLdEditor, update: &Update) -> bool {
    let mut properties = update.edit.node.properties();
    update.replaces_source
        && editor.source.is_array()
        && properties.len() > 0
        && properties.all(|property| property.iri().is_none())
}

pub(super) fn side_effects(editor: &JsonLdEditor, update: &Update, body: &Json) -> Vec<Difference> {
    if drops_outer_list(editor, update) {
        let (keys, lost) = (
            vec!["the document".to_owned()],
            ["the list around its object".to_owned()],
        );
        return vec![Difference::new(
            DifferenceKind::SideEffect,
            keys,
            &lost,
            &[],
        )];
    }
    let (before, after) = match meanings(editor, update, body) {
        Ok(meanings) => meanings,
        Err(cause) => {
            let unknown = [format!("what could not be checked ({cause})")];
            return vec![Difference::new(
                DifferenceKind::SideEffect,
                vec!["the resource".to_owned()],
                &unknown,
                &[],
            )];
        }
    };
    let mut allowances = Vec::new();
    Allowance::collect(&update.edit, &mut allowances);
    if update.types.is_some() {
        allowances.push(Allowance {
            name: "@type".to_owned(),
            is_free: true,
            ..Allowance::default()
        });
    }

    let subject = |meaning: &Meaning| {
        update
            .edit
            .node
            .id()
            .and_then(|id| meaning.find(id))
            .or(meaning.first)
    };
    let is_patch = matches!(update.body, UpdateBody::MergePatch | UpdateBody::JsonPatch);
    let sent = if is_patch {
        subject(&after)
    } else {
        after.first
    };
    let mut comparison =
        Comparison::new(&before, &after, update.body == UpdateBody::EditedProperties);
    if let Some(stored) = subject(&before) {
        comparison.compare(stored, sent, &allowances, Vec::new());
    }
    // A patch applies to the whole document, so it could also land on a neighbour.
    for (stored, neighbour) in before.subjects.iter().enumerate() {
        if is_patch
            && let Some(id) = neighbour.id.as_deref().filter(|id| !iri::is_anonymous(id))
            && let Some(sent) = after
                .find(id)
                .filter(|sent| !after.subjects[*sent].properties.is_empty())
        {
            comparison.compare(
                stored,
                Some(sent),
                &[],
                vec![iri::shorten(id, &update.target).into_owned()],
            );
        }
    }
    // An envelope is not sent back, and its meaning does not tell it from data.
    if update.replaces_source
        && let Some(stored) = subject(&before)
    {
        let has_envelope = !envelopes(editor, update).is_empty();
        // Meaning does not show where a node was written, so those behind a read-only link come from the plan.
        let planned = Plan::new(editor, update).map(|plan| companions(&plan));
        let named = planned
            .into_iter()
            .flatten()
            .filter_map(|index| before.find(update.edit.node.sibling(index).name()?));
        for companion in before.companions(stored).into_iter().chain(named) {
            match before.name(companion) {
                Some(name) => comparison.compare(
                    companion,
                    after.find(name),
                    &[],
                    vec![iri::shorten(name, &update.target).into_owned()],
                ),
                None if !has_envelope => comparison.look_for(companion),
                None => {}
            }
        }
    }
    let mut found = comparison.found;
    if update.replaces_source && update.notation == Notation::Expanded {
        found.extend(hidden_keys(editor, update));
    }
    found
}

/// The keys that the context maps to `null`. Expansion drops them from both sides, so comparing cannot show their loss.
fn hidden_keys(editor: &JsonLdEditor, update: &Update) -> Vec<Difference> {
    let statements = editor.locations.statements(update.edit.node.index());
    let hidden = statements
        .iter()
        .filter(|statement| statement.term.is_hidden && !statement.values.is_empty());
    let lost = ["its value, which has no expanded form".to_owned()];
    hidden
        .map(|statement| {
            Difference::new(
                DifferenceKind::SideEffect,
                vec![statement.term.key.name.to_string()],
                &lost,
                &[],
            )
        })
        .collect()
}

/// What the resource means now, and what it would mean to a server that follows the standards.
fn meanings(
    editor: &JsonLdEditor,
    update: &Update,
    body: &Json,
) -> Result<(Meaning, Meaning), String> {
    let plan = Plan::new(editor, update)?;
    let mut prelude = plan.first_terms.clone();
    let has_vocabulary = plan.subject.scope.key("x-unmapped").iri.is_some();
    if !has_vocabulary {
        prelude.insert("@vocab".to_owned(), UNMAPPED.into());
    }
    let of_source = with_prelude(
        &editor.contexts,
        &prelude,
        editor.contexts.external.iter().map(|url| json!(url)),
    );
    let (mut after, mut after_base, mut of_after) =
        (editor.source.clone(), &*editor.base, of_source.clone());
    match update.body {
        UpdateBody::MergePatch | UpdateBody::JsonPatch => {
            let patched = after
                .pointer_mut(editor.patch_root(update))
                .ok_or("its source is missing")?;
            if update.body == UpdateBody::MergePatch {
                json_patch::merge(patched, body);
            } else {
                let steps: json_patch::Patch =
                    serde_json::from_str(&body.to_string()).map_err(|error| error.to_string())?;
                json_patch::patch(patched, &steps).map_err(|error| error.to_string())?;
            }
        }
        UpdateBody::Whole | UpdateBody::EditedProperties => {
            after = body.clone();
            if update.notation == Notation::Plain {
                of_after = with_prelude(
                    &editor.contexts,
                    &prelude,
                    plan.subject
                        .contexts
                        .iter()
                        .flat_map(|context| one_or_many(context))
                        .cloned(),
                );
                // The server knows which resource it is from the URL.
                if let (Json::Object(object), Some(id)) = (&mut after, update.edit.node.name())
                    && !object
                        .keys()
                        .any(|key| plan.subject.scope.definition(key).is(Keyword::Id))
                {
                    object.insert("@id".to_owned(), id.into());
                }
            } else {
                of_after = with_prelude(&editor.contexts, &prelude, []);
                after_base = iri::without_fragment(&update.target);
            }
        }
    }

    let read = |expanded: Json, text_links| Meaning::new(&expanded, &update.target, text_links);
    let text_links = update.is_read_by_key();
    if let Ok(before) = expand(editor.source.clone(), &editor.base, &of_source) {
        return Ok((
            read(before, text_links),
            read(expand(after, after_base, &of_after)?, text_links),
        ));
    }
    // No processor can read what the server sent, so both sides are compared as plain JSON.
    let plain = with_prelude(
        &Contexts::default(),
        &Map::from_iter([("@vocab".to_owned(), UNMAPPED.into())]),
        [],
    );
    let before = expand(without_json_ld(&editor.source), &editor.base, &plain)?;
    Ok((
        read(before, true),
        read(expand(without_json_ld(&after), &editor.base, &plain)?, true),
    ))
}

/// Contexts under which a document starts from `prelude` and then `more`.
fn with_prelude(
    contexts: &Contexts,
    prelude: &Map<String, Json>,
    more: impl IntoIterator<Item = Json>,
) -> Contexts {
    let mut contexts = contexts.clone();
    let initial = [Json::Object(prelude.clone())]
        .into_iter()
        .chain(more)
        .collect();
    contexts
        .remote
        .insert(UNMAPPED.to_owned(), RemoteContext::complete(initial));
    contexts.external = Some(UNMAPPED.to_owned());
    contexts
}

/// JSON that any processor accepts: only identifiers and graphs keep their keywords.
fn without_json_ld(json: &Json) -> Json {
    let entry = |(key, value): (&String, &Json)| {
        let is_kept = match key.as_str() {
            "@context" => return None,
            "@id" => value.is_string(),
            "@graph" | "@included" => one_or_many(value).iter().all(Json::is_object),
            other => !other.starts_with('@'),
        };
        Some((
            if is_kept {
                key.clone()
            } else {
                key.replacen('@', "", 1)
            },
            without_json_ld(value),
        ))
    };
    match json {
        Json::Array(items) => items.iter().map(without_json_ld).collect(),
        Json::Object(object) => Json::Object(object.iter().filter_map(entry).collect()),
        scalar => scalar.clone(),
    }
}
