//! Plans the change to the values of one stored property, in whatever list, set or map they stand.

use std::collections::{HashMap, HashSet};

use indexmap::IndexMap;
use json_ld::syntax::Keyword;
use serde_json::{Map, Value as Json};

use super::{
    allowance::Allowance,
    plan::{Piece, Plan, stated_elsewhere},
    values::Setting,
};
use crate::{
    base::json::one_or_many,
    graph::{Container, NewValue, NodeEdit, Property, Value, ValueData, ValueEdit},
    syntax::jsonld::locations::{NodeObject, Statement, ancestors, inside},
};

impl<'a> Plan<'a> {
    /// Replaces values where they stand, and writes their list anew only if some come, go or move.
    pub(super) fn edit_values(
        &mut self,
        object: &NodeObject,
        property: Property<'_>,
        statements: &[&'a Statement],
        values: &[ValueEdit],
        is_list: bool,
    ) -> Result<(), String> {
        let places = value_places(property, statements);
        let was_in_graph = self.is_in_graph;
        self.is_in_graph |= statements
            .iter()
            .any(|statement| statement.term.holds_graphs);
        for value in values {
            if let ValueEdit::Edited(_, inner) = value {
                self.check_is_one_object(property, inner)?;
                self.edit_node(inner)?;
            }
        }
        self.is_in_graph = was_in_graph;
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
                && places_of(value, &places).is_empty()
            {
                return Err(stated_elsewhere(property));
            }
            for &(at, pointer) in places_of(value, &places) {
                self.replace_value(object, statements[at], pointer, value);
            }
        }
        if keeps_order && !is_wrapped {
            return Ok(());
        }

        self.rearrange(object, property, statements, &places, values, is_list)
    }

    /// Objects that share an `@id` are read as one node. In plain JSON they are not one, and an edit would reach them all.
    fn check_is_one_object(&self, property: Property<'_>, edit: &NodeEdit) -> Result<(), String> {
        let objects = self.editor.locations.objects(edit.node.index());
        let mut with_data = objects.iter().filter(|object| !object.is_reference);
        if !self.update.is_plain_json || with_data.nth(1).is_none() {
            return Ok(());
        }
        let mut allowances = Vec::new();
        Allowance::collect(edit, &mut allowances);
        if !allowances.iter().any(Allowance::changes_something) {
            return Ok(());
        }
        let name = property.name();
        Err(format!(
            "cannot change one of several objects with the same @id in {name}: give all of it as JSON"
        ))
    }

    /// Writes each key of a property anew: kept values stay under their key, and new ones go under the last.
    fn rearrange(
        &mut self,
        object: &NodeObject,
        property: Property<'_>,
        statements: &[&'a Statement],
        places: &[ValuePlaces<'a>],
        values: &[ValueEdit],
        is_list: bool,
    ) -> Result<(), String> {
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
            for &(at, pointer) in places_of(value, places) {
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
            ValueEdit::Linked(..) if statement.term.holds_graphs || self.is_in_graph => return,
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
}

/// Where one stored value stands: the statement, by its position, and the pointer. A repeated value has several.
type ValuePlaces<'a> = Vec<(usize, &'a str)>;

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

/// Where the stored value that `value` is made from stands. An added one stands nowhere.
fn places_of<'p, 'a>(value: &ValueEdit, places: &'p [ValuePlaces<'a>]) -> &'p [(usize, &'a str)] {
    value
        .stored()
        .and_then(|at| places.get(at))
        .map_or(&[], Vec::as_slice)
}
