//! Works out which places of the source an edit changes, and what goes there.

use std::collections::{HashMap, HashSet};

use json_ld::syntax::Keyword;
use serde_json::{Map, Value as Json};

use super::{JsonLdEditor, values::Setting};
use crate::{
    graph::{NewValue, Node, NodeEdit, Property, PropertyChange, PropertyEdit, ValueEdit},
    syntax::{
        Update, UpdateBody,
        jsonld::locations::{NodeObject, Statement, ancestors, inside},
    },
};

/// What goes under a key.
pub(super) enum Piece {
    /// The value at this place of the source, with the edits inside it.
    Source(String),
    Json(Json),
    Array(Vec<Piece>),
}

pub(super) struct Plan<'a> {
    pub editor: &'a JsonLdEditor,
    pub update: &'a Update,
    pub subject: &'a NodeObject,
    /// The server writes expanded JSON-LD, so new keys and values follow suit.
    pub is_expanded: bool,
    /// Keys and lists that are written anew or, with `None`, left out.
    pub rewritten: HashMap<String, Option<Piece>>,
    /// Single values that give way to another where they stand.
    pub replaced: HashMap<String, Json>,
    /// New keys, by the object that gets them.
    pub added: HashMap<String, Map<String, Json>>,
    pub edited_nodes: HashSet<usize>,
    /// The objects and arrays that have an edit somewhere inside.
    pub opened: HashSet<String>,
    /// The keys whose values change.
    pub edited_keys: HashSet<String>,
    pub free_form: HashSet<String>,
    /// Where the user wrote a part of the patch by hand.
    pub hand_written: HashSet<String>,
    /// Terms for keys that the server's context does not map. They go before it.
    pub first_terms: Map<String, Json>,
    /// Terms that must win over the server's context. They go after it.
    pub last_terms: Map<String, Json>,
    /// The node that is being planned stands in a graph, all of whose statements are the resource's own data.
    pub is_in_graph: bool,
}

impl<'a> Plan<'a> {
    pub(super) fn new(editor: &'a JsonLdEditor, update: &'a Update) -> Result<Plan<'a>, String> {
        let subject = editor
            .subject(update)
            .ok_or("has no source to start from")?;
        let statements = editor.locations.statements(subject.node);
        let is_full_iri = |statement: &Statement| {
            statement.term.key.iri.as_ref() == Some(&statement.term.key.name)
        };
        let mut plan = Plan {
            editor,
            update,
            subject,
            is_expanded: subject.contexts.is_empty()
                && statements.iter().all(is_full_iri)
                && (!statements.is_empty() || editor.source.is_array()),
            rewritten: HashMap::new(),
            replaced: HashMap::new(),
            added: HashMap::new(),
            edited_nodes: HashSet::new(),
            opened: HashSet::new(),
            edited_keys: HashSet::new(),
            free_form: HashSet::new(),
            hand_written: HashSet::new(),
            first_terms: Map::new(),
            last_terms: Map::new(),
            is_in_graph: false,
        };
        plan.edit_node(&update.edit)?;
        if let Some(types) = &update.types {
            plan.set_types(types);
        }
        Ok(plan)
    }

    /// Whether the user changed something under this key of the resource.
    pub(super) fn is_edited_key(&self, key: &str) -> bool {
        let is_named = |edit: &PropertyEdit| {
            edit.stored
                .and_then(|at| self.update.edit.node.property(at))
                .is_some_and(|property| property.name() == key)
        };
        self.update.edit.properties.iter().any(is_named)
            || self
                .added
                .get(&self.subject.pointer)
                .is_some_and(|added| added.contains_key(key))
    }

    pub(super) fn mark_edited(&mut self, pointer: &str) {
        self.edited_keys.insert(pointer.to_owned());
        self.opened.extend(ancestors(pointer).map(str::to_owned));
    }

    pub(super) fn rewrite(&mut self, statement: &Statement, pointer: &str, piece: Option<Piece>) {
        self.mark_edited(&statement.pointer);
        self.rewritten.insert(pointer.to_owned(), piece);
    }

    /// Writes the types of the resource under the key that has them, which may be an alias.
    fn set_types(&mut self, types: &Json) {
        let subject = self.subject;
        let mut keys = self
            .editor
            .at(&subject.pointer)
            .as_object()
            .into_iter()
            .flat_map(Map::keys);
        let stored = keys.find(|key| subject.scope.definition(key).is(Keyword::Type));
        let pointer = inside(&subject.pointer, stored.map_or("@type", String::as_str));
        self.mark_edited(&pointer);
        if stored.is_some() {
            self.rewritten.insert(
                pointer,
                (!types.is_null()).then(|| Piece::Json(types.clone())),
            );
        } else if !types.is_null() {
            self.added
                .entry(subject.pointer.clone())
                .or_default()
                .insert("@type".to_owned(), types.clone());
        }
    }

    pub(super) fn edit_node(&mut self, edit: &NodeEdit) -> Result<(), String> {
        let locations = &self.editor.locations;
        let object = locations
            .main_object(edit.node.index())
            .ok_or("holds an object that has no source")?;
        self.edited_nodes.insert(object.node);
        if edit.is_free_form {
            self.free_form.insert(object.pointer.clone());
        }
        for change in &edit.properties {
            match change.stored.and_then(|at| edit.node.property(at)) {
                Some(property) => self.edit_property(&edit.node, object, property, change)?,
                None => self.add_property(object, change, edit.follows_description),
            }
        }
        Ok(())
    }

    /// The keys that make up a property. Keys of one meaning in several objects were read as one.
    fn statements_of(&self, node: &Node, property: Property<'_>) -> Vec<&'a Statement> {
        let key = &property.data.key;
        let is_other_property = |name: &str| {
            node.properties()
                .any(|other| other.name() == name && other.data.key.iri == key.iri)
        };
        let belongs = |statement: &&Statement| {
            let written = &statement.term.key;
            written.reverse == key.reverse
                && written.iri == key.iri
                && (written.name == key.name
                    || (key.iri.is_some() && !is_other_property(&written.name)))
        };
        self.editor
            .locations
            .statements(node.index())
            .iter()
            .filter(belongs)
            .collect()
    }

    fn edit_property(
        &mut self,
        node: &Node,
        object: &NodeObject,
        property: Property<'_>,
        edit: &PropertyEdit,
    ) -> Result<(), String> {
        let statements = self.statements_of(node, property);
        if property.data.key.iri.is_none() {
            self.define_unmapped(property.name(), &edit.key, property.data.key.synthetic);
        }
        match &edit.change {
            PropertyChange::Values { values, is_list } => {
                return self.edit_values(object, property, &statements, values, *is_list);
            }
            PropertyChange::LeaveOut | PropertyChange::Json { .. } => {}
        }
        for statement in &statements {
            self.rewrite(statement, &statement.pointer, None);
        }
        if let PropertyChange::Json { json, replaces_all } = &edit.change {
            let first = statements
                .first()
                .ok_or_else(|| stated_elsewhere(property))?;
            if !replaces_all {
                self.hand_written.insert(first.pointer.clone());
            }
            self.rewrite(first, &first.pointer, Some(Piece::Json(json.clone())));
        }
        Ok(())
    }

    /// What says that a key has no value. `None` leaves the key out.
    pub(super) fn cleared(&self) -> Option<Json> {
        let takes_null =
            self.update.body != UpdateBody::JsonPatch && !self.update.quirks.refuses_null;
        takes_null.then_some(Json::Null)
    }

    fn add_property(
        &mut self,
        object: &NodeObject,
        edit: &PropertyEdit,
        follows_description: bool,
    ) {
        let key = self.key_for_new(object, &edit.key, follows_description);
        let json = match &edit.change {
            PropertyChange::LeaveOut => None,
            PropertyChange::Json { json, .. } => Some(json.clone()),
            PropertyChange::Values { values, is_list } => {
                let values: Vec<&NewValue> =
                    values.iter().filter_map(ValueEdit::new_value).collect();
                self.write_new_values(
                    &values,
                    *is_list,
                    &Setting {
                        object,
                        key: &key,
                        scope: &object.scope,
                        model: None,
                    },
                )
            }
        };
        if let Some(json) = json {
            let pointer = inside(&object.pointer, &key.name);
            self.mark_edited(&pointer);
            self.hand_written.insert(pointer);
            self.added
                .entry(object.pointer.clone())
                .or_default()
                .insert(key.name.to_string(), json);
        }
    }
}

pub(super) fn stated_elsewhere(property: Property<'_>) -> String {
    format!(
        "cannot change {}, since the server states it on another resource or as the key of a map",
        property.name()
    )
}
