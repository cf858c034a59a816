//! Updates as edits of the JSON that the server sent.
//!
//! An edit is first turned into a plan of places and what goes there. The source is then
//! rendered with that plan, either around the resource alone or whole, to be compared
//! with what it was for a patch. Last, the guard checks the result by its meaning.

mod allowance;
mod companions;
mod compare;
mod context;
mod guard;
mod keys;
mod lists;
mod meaning;
mod patch;
mod plan;
mod render;
mod values;

use std::sync::Arc;

pub(crate) use companions::is_control;
use json_ld::syntax::Keyword;
use plan::Plan;
use serde_json::{Map, Value as Json};
pub(crate) use values::{expand_body, language_map};

use super::{
    Contexts,
    locations::{Locations, NodeObject},
};
use crate::{
    model::Difference,
    syntax::{Editor, Notation, Update, UpdateBody},
};

pub(super) struct JsonLdEditor {
    pub source: Json,
    pub base: Arc<str>,
    pub contexts: Contexts,
    pub locations: Locations,
}

impl Editor for JsonLdEditor {
    fn write(&self, update: &Update) -> Result<Json, String> {
        let plan = Plan::new(self, update)?;
        let root = self.patch_root(update);
        let (before, after) = match update.body {
            UpdateBody::Whole | UpdateBody::EditedProperties => return self.standalone(&plan),
            UpdateBody::MergePatch | UpdateBody::JsonPatch => {
                (self.at(root), render::in_place(&plan, root))
            }
        };
        if update.body == UpdateBody::MergePatch {
            Ok(patch::merge_patch(&plan, root, before, after))
        } else {
            Ok(patch::json_patch(&plan, root, before, &after))
        }
    }

    fn expand(&self, body: Json, target: &str) -> Result<Json, String> {
        // A body carries its own context, so the one from a `Link` header no longer applies.
        expand_body(
            body,
            target,
            &Contexts {
                external: None,
                ..self.contexts.clone()
            },
        )
    }

    fn side_effects(&self, update: &Update, body: &Json) -> Vec<Difference> {
        guard::side_effects(self, update, body)
    }
}

impl JsonLdEditor {
    fn at(&self, pointer: &str) -> &Json {
        self.source.pointer(pointer).unwrap_or(&Json::Null)
    }

    fn subject(&self, update: &Update) -> Option<&NodeObject> {
        self.locations.main_object(update.edit.node.index())
    }

    /// What a patch applies to: the document that the server has, or the best guess at it on another page.
    fn patch_root(&self, update: &Update) -> &str {
        match self.subject(update) {
            Some(subject) if update.own_root.is_none() => &subject.pointer,
            _ => "",
        }
    }

    /// The edited resource as a document of its own.
    fn standalone(&self, plan: &Plan<'_>) -> Result<Json, String> {
        let (update, subject) = (plan.update, plan.subject);
        let mut body = render::standalone(plan);
        let key_for = |body: &Map<String, Json>, keyword| {
            body.keys()
                .find(|key| subject.scope.definition(key).is(keyword))
                .cloned()
        };
        let id_key = key_for(&body, Keyword::Id);
        if update.body == UpdateBody::EditedProperties {
            body.retain(|key, _| {
                subject.scope.definition(key).keyword.is_some() || plan.is_edited_key(key)
            });
        }
        if update.notation == Notation::Plain {
            if !update.is_plain_json || update.body != UpdateBody::Whole {
                body.retain(|key, _| key != "@id" && key != "@included");
            } else if let Some(context) = self.at(&subject.pointer).get("@context") {
                body.shift_insert(0, "@context".to_owned(), context.clone());
            }
            return Ok(Json::Object(body));
        }

        let context = context::for_body(plan, &body);
        let has_name = update.edit.node.name().is_some();
        match id_key {
            // Under an alias it may be a key of the server's own data, such as a short `id`.
            Some(key) if key != "@id" => {}
            // Other nodes may refer to it by its blank node identifier.
            Some(_) if !has_name => {}
            None if context.is_none() && !plan.is_expanded => {}
            // A request has no base that every server agrees on.
            _ => {
                body.shift_insert(
                    0,
                    "@id".to_owned(),
                    update.edit.node.name().unwrap_or(&update.target).into(),
                );
            }
        }
        if let Some(context) = context {
            body.shift_insert(0, "@context".to_owned(), context);
        }
        match update.notation {
            Notation::Expanded => self.expand(Json::Object(body), &update.target),
            Notation::Linked | Notation::Plain => Ok(Json::Object(body)),
        }
    }
}
