//! Works out which places of the source an edit changes, and what goes there.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;
use json_ld::syntax::Keyword;
use serde_json::{Map, Value as Json};

use super::{JsonLdEditor, values::Setting};
use crate::{
    base::json::one_or_many,
    graph::{
        Container, NewValue, Node, NodeEdit, Property, PropertyChange, PropertyEdit, Value,
        ValueData, ValueEdit,
    },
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
}

/// Where one stored value stands: the statement, by its position, and the pointer. A repeated value has several.
type ValuePlaces<'a> = Vec<(usize, &'a str)>;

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

    fn mark_edited(&mut self, pointer: &str) {
        self.edited_keys.insert(pointer.to_owned());
        self.opened.extend(ancestors(pointer).map(str::to_owned));
    }

    fn rewrite(&mut self, statement: &Statement, pointer: &str, piece: Option<Piece>) {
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

    fn edit_node(&mut self, edit: &NodeEdit) -> Result<(), String> {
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
                None => self.add_property(object, change),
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

    /// Replaces values where they stand, and writes their list anew only if some come, go or move.
    fn edit_values(
        &mut self,
        object: &NodeObject,
        property: Property<'_>,
        statements: &[&'a Statement],
        values: &[ValueEdit],
        is_list: bool,
    ) -> Result<(), String> {
        let places = value_places(property, statements);
        let places_of = |value: &ValueEdit| {
            value
                .stored()
                .and_then(|at| places.get(at))
                .map_or(&[][..], Vec::as_slice)
        };
        for value in values {
            if let ValueEdit::Edited(_, inner) = value {
                self.edit_node(inner)?;
            }
        }
        let keeps_order = values
            .iter()
            .map(ValueEdit::stored)
            .eq((0..places.len()).map(Some));
        let is_wrapped = is_list
            && !property.is_list()
            && !self.is_expanded
            && values.iter().any(|value| value.new_value().is_some());
        if let [statement] = statements
            && statement.term.key.container == Container::Language
            && self.editor.at(&statement.pointer).is_object()
        {
            if !keeps_order || values.iter().any(|value| value.new_value().is_some()) {
                self.edit_language_map(statement, property, values);
            }
            return Ok(());
        }

        for value in values {
            if value.new_value().is_some()
                && value.stored().is_some()
                && places_of(value).is_empty()
            {
                return Err(stated_elsewhere(property));
            }
            for &(at, pointer) in places_of(value) {
                self.replace_value(object, statements[at], pointer, value);
            }
        }
        if keeps_order && !is_wrapped {
            return Ok(());
        }

        self.rearrange(object, property, statements, values, is_list)
    }

    /// Writes each key of a property anew: kept values stay under their key, and new ones go under the last.
    fn rearrange(
        &mut self,
        object: &NodeObject,
        property: Property<'_>,
        statements: &[&'a Statement],
        values: &[ValueEdit],
        is_list: bool,
    ) -> Result<(), String> {
        let places = value_places(property, statements);
        let places_of = |value: &ValueEdit| {
            value
                .stored()
                .and_then(|at| places.get(at))
                .map_or(&[][..], Vec::as_slice)
        };
        let kept: HashSet<usize> = values.iter().filter_map(ValueEdit::stored).collect();
        let is_stuck =
            |(at, places): (usize, &ValuePlaces<'_>)| places.is_empty() && !kept.contains(&at);
        if statements.is_empty() || places.iter().enumerate().any(is_stuck) {
            return Err(stated_elsewhere(property));
        }
        let last = statements.len() - 1;
        let mut pieces: Vec<Vec<Piece>> = statements.iter().map(|_| Vec::new()).collect();
        let model = self.common_shape(statements[last]);
        for value in values {
            if let ValueEdit::Added(new) = value {
                let Statement { term, scope, .. } = statements[last];
                pieces[last].push(Piece::Json(self.write_value(
                    new,
                    &Setting {
                        object,
                        key: &term.key,
                        scope,
                        model: model.as_ref(),
                    },
                )));
            }
            for &(at, pointer) in places_of(value) {
                pieces[at].push(Piece::Source(pointer.to_owned()));
            }
        }
        for (at, pieces) in pieces.into_iter().enumerate() {
            if pieces.is_empty() && !(at == last && values.is_empty()) {
                self.rewrite(statements[at], &statements[at].pointer, None);
            } else {
                self.rewrite_values(statements[at], pieces, is_list)?;
            }
        }
        Ok(())
    }

    fn replace_value(
        &mut self,
        object: &NodeObject,
        statement: &Statement,
        pointer: &str,
        value: &ValueEdit,
    ) {
        let stored = self.editor.at(pointer);
        let setting = Setting {
            object,
            key: &statement.term.key,
            scope: &statement.scope,
            model: Some(stored),
        };
        let json = match value {
            // Without a meaning for its key, there is no telling a resource from data that happens to have an `@id`.
            ValueEdit::Linked(..)
                if statement.term.key.iri.is_none() && !self.update.quirks.ignores_context =>
            {
                return;
            }
            // What a graph says is the resource's own data, whoever it speaks of.
            ValueEdit::Linked(..) if statement.term.holds_graphs => return,
            ValueEdit::Linked(_, iri) if !setting.is_reference(stored) => {
                self.write_link(iri, &setting)
            }
            ValueEdit::Replaced(_, new) => self.write_value(new, &setting),
            _ => return,
        };
        self.mark_edited(&statement.pointer);
        self.replaced.insert(pointer.to_owned(), json);
    }

    /// Puts `pieces` in place of a statement's values, inside whatever list or set they stood in.
    fn rewrite_values(
        &mut self,
        statement: &Statement,
        mut pieces: Vec<Piece>,
        is_list: bool,
    ) -> Result<(), String> {
        let holder = self.innermost_list(statement);
        let stored = self.editor.at(&holder);
        let stands_in_holder = |(pointer, _): &(String, ValueData)| {
            *pointer == holder || (stored.is_array() && ancestors(pointer).next() == Some(&holder))
        };
        if !statement.values.iter().all(stands_in_holder) {
            let name = &statement.term.key.name;
            return Err(format!(
                "cannot take more or fewer values in {name}, since they are nested: give all of it as JSON"
            ));
        }
        // Some servers write an empty object as `[]`, so only an array with items shows a list.
        let stays_array = is_list
            || self.is_expanded
            || holder != statement.pointer
            || (stored.is_array() && !statement.values.is_empty());
        let piece = if stays_array || pieces.len() > 1 {
            Some(Piece::Array(pieces))
        } else {
            pieces.pop().or_else(|| self.cleared().map(Piece::Json))
        };
        self.rewrite(statement, &holder, piece);
        Ok(())
    }

    /// What says that a key has no value. `None` leaves the key out.
    pub(super) fn cleared(&self) -> Option<Json> {
        let takes_null =
            self.update.body != UpdateBody::JsonPatch && !self.update.quirks.refuses_null;
        takes_null.then_some(Json::Null)
    }

    /// Steps into `{"@list": …}` and `{"@set": …}`, also where one is the only item of an array.
    fn innermost_list(&self, statement: &Statement) -> String {
        let holds_items = |key: &&String| {
            let definition = statement.scope.definition(key);
            definition.is(Keyword::List) || definition.is(Keyword::Set)
        };
        let stored = self.editor.at(&statement.pointer);
        match (stored, one_or_many(stored)) {
            (Json::Object(wrapper), _) if let Some(key) = wrapper.keys().find(holds_items) => {
                inside(&statement.pointer, key)
            }
            (_, [Json::Object(wrapper)]) if let Some(key) = wrapper.keys().find(holds_items) => {
                inside(&inside(&statement.pointer, 0), key)
            }
            _ => statement.pointer.clone(),
        }
    }

    /// Writes a language map anew. Its languages keep their order, and one that had an array keeps that.
    fn edit_language_map(
        &mut self,
        statement: &Statement,
        property: Property<'_>,
        values: &[ValueEdit],
    ) {
        let stored = self
            .editor
            .at(&statement.pointer)
            .as_object()
            .cloned()
            .unwrap_or_default();
        let untagged = stored
            .keys()
            .find(|key| statement.scope.definition(key).is(Keyword::None))
            .map_or("@none", String::as_str);
        let mut texts: IndexMap<&str, Vec<Json>> = stored
            .keys()
            .map(|language| (language.as_str(), Vec::new()))
            .collect();
        for value in values {
            let (language, text) = match (
                value.new_value(),
                value.stored().and_then(|at| property.value(at)),
            ) {
                (Some(NewValue::Literal(literal)), _) | (None, Some(Value::Literal(literal))) => {
                    (literal.language(), literal.json().clone())
                }
                (Some(NewValue::Json(json)), _) => (None, json.clone()),
                (Some(NewValue::Link(text)), _) => (None, text.as_str().into()),
                (Some(NewValue::Object { object, .. }), _) => (None, object.clone().into()),
                (None, _) => continue,
            };
            texts
                .entry(language.unwrap_or(untagged))
                .or_default()
                .push(text);
        }
        let mut map = Map::new();
        for (language, mut texts) in texts {
            let before = stored.get(language).unwrap_or(&Json::Null);
            let json = match texts.len() {
                0 if one_or_many(before).iter().all(Json::is_null) => before.clone(),
                0 => continue,
                1 if !before.is_array() => texts.remove(0),
                _ => Json::Array(texts),
            };
            map.insert(language.to_owned(), json);
        }
        let json = if map.is_empty() {
            self.cleared()
        } else {
            Some(Json::Object(map))
        };
        self.rewrite(statement, &statement.pointer, json.map(Piece::Json));
    }

    fn add_property(&mut self, object: &NodeObject, edit: &PropertyEdit) {
        let key = self.key_for_new(object, &edit.key);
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

fn stated_elsewhere(property: Property<'_>) -> String {
    format!(
        "cannot change {}, since the server states it on another resource or as the key of a map",
        property.name()
    )
}

/// For each value of `property`, where it stands among `statements`.
fn value_places<'a>(property: Property<'_>, statements: &[&'a Statement]) -> Vec<ValuePlaces<'a>> {
    if let [only] = statements
        && only.values.len() == property.values().len()
    {
        return only
            .values
            .iter()
            .map(|(pointer, _)| vec![(0, pointer.as_str())])
            .collect();
    }
    // Merging dropped repeats, so values are found by what they are.
    let mut written: HashMap<String, ValuePlaces<'a>> = HashMap::new();
    for (at, statement) in statements.iter().enumerate() {
        for (pointer, value) in &statement.values {
            written
                .entry(format!("{value:?}"))
                .or_default()
                .push((at, pointer));
        }
    }
    let find = |value: &ValueData| {
        let mut places = written.remove(&format!("{value:?}")).unwrap_or_default();
        // Within one key, a repeat is a value of its own, as in a list.
        let repeats = places.iter().skip(1).position(|(at, _)| *at == places[0].0);
        if let Some(repeat) = repeats {
            written.insert(format!("{value:?}"), places.split_off(repeat + 1));
        }
        places
    };
    property.data.values.iter().map(find).collect()
}
