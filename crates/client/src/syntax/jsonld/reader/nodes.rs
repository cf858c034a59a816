//! The half of the reader that takes a node object apart: its identifier, types, keywords and properties.

use std::{ops::Range, sync::Arc};

use json_ld::syntax::Keyword;
use serde_json::{Map, Value as Json};

use super::{DeferredList, Entries, Reader, graph_key, keyed, strings};
use crate::{
    base::Repair,
    graph::{Coercion, Container, Key, Literal, PropertyData, RelativeTo, Shape, ValueData},
    syntax::jsonld::{
        locations::{Locations, inside},
        scope::{Definition, Scope},
    },
};

/// The `@nest` object that an entry stood in.
#[derive(Clone)]
struct Nest {
    scope: Arc<Scope>,
    /// The pointer to it from the node's object.
    path: String,
}

type Unnested = (Arc<Definition>, Json, Option<Box<Nest>>);

impl Reader<'_> {
    /// Lifts the entries of `@nest` objects into their node, which they may also name and type.
    fn unnest(&self, scope: &Arc<Scope>, entries: Entries, path: &str, out: &mut Vec<Unnested>) {
        for (term, json) in entries {
            if term.is(Keyword::Nest) {
                self.unnest_value(scope, &term, json, &inside(path, &term.key.name), out);
            } else if path.is_empty() {
                out.push((term, json, None));
            } else {
                out.push((
                    term,
                    json,
                    Some(Box::new(Nest {
                        scope: scope.clone(),
                        path: path.to_owned(),
                    })),
                ));
            }
        }
    }

    fn unnest_value(
        &self,
        scope: &Arc<Scope>,
        term: &Arc<Definition>,
        json: Json,
        path: &str,
        out: &mut Vec<Unnested>,
    ) {
        match json {
            Json::Array(items) => {
                for (position, item) in items.into_iter().enumerate() {
                    self.unnest_value(scope, term, item, &inside(path, position), out);
                }
            }
            Json::Object(object) => {
                let scope = scope.within(term, false, self.contexts);
                self.unnest(&scope, keyed(&scope, object), path, out);
            }
            invalid => out.push((term.clone(), invalid, None)),
        }
    }

    /// Adds what one object says to its node, which other objects may have described already.
    pub(super) fn node(
        &mut self,
        scope: &Arc<Scope>,
        type_scope: &Arc<Scope>,
        written: Entries,
    ) -> usize {
        let mut entries = Vec::with_capacity(written.len());
        self.unnest(scope, written, "", &mut entries);
        let has_nests = entries.iter().any(|(.., nest)| nest.is_some());
        let id = entries
            .iter()
            .position(|(term, json, _)| term.is(Keyword::Id) && json.is_string());
        let index = match id.map(|at| entries.remove(at)) {
            Some((_, Json::String(id), nest)) => self.graph.reference(
                Some(nest.as_ref().map_or(scope, |nest| &nest.scope).as_ref()),
                &id,
                RelativeTo::Document,
            ),
            _ => self.graph.blank(),
        };
        self.locate(|locations| {
            locations.add_object(
                index,
                scope,
                !Arc::ptr_eq(scope, type_scope),
                id.is_some() && entries.is_empty(),
            )
        });
        let merging = self.graph.nodes[index].is_described();
        if !merging {
            self.graph.nodes[index].naming = Some(scope.clone());
        }
        self.objects += 1;
        let outer_block = std::mem::replace(&mut self.graph.block, self.objects);
        let is_root = self.objects == 1;
        entries.retain(|(term, json, _)| {
            let is_type = term.is(Keyword::Type)
                && strings(json).count() == json.as_array().map_or(1, Vec::len);
            if is_type {
                for class in strings(json) {
                    let class =
                        self.graph
                            .expand(Some(type_scope.as_ref()), class, RelativeTo::Vocabulary);
                    self.graph.add_type(index, class);
                }
            }
            !is_type
        });
        if !merging {
            self.graph.nodes[index]
                .properties
                .reserve_exact(entries.len());
        }
        for (term, mut json, nest) in entries {
            if is_root
                && nest.is_none()
                && let Some(items) = self.long_lists.remove(&*term.key.name)
            {
                if term.is(Keyword::Graph) {
                    self.deferred_graph(scope, items);
                    continue;
                }
                json = self.undefer(index, scope, &term, items);
            }
            let path = nest.as_ref().map_or("", |nest| &nest.path);
            self.locate(|locations| locations.here += path);
            self.entry(
                index,
                nest.as_ref().map_or(scope, |nest| &nest.scope),
                &term,
                json,
                merging || has_nests,
            );
            self.locate(|locations| locations.here.truncate(locations.here.len() - path.len()));
        }
        self.graph.block = outer_block;
        index
    }

    /// Reads a long graph as [`Self::read_top`] does, parsing one item at a time.
    fn deferred_graph(&mut self, scope: &Arc<Scope>, items: Vec<Range<usize>>) {
        let (term, mut values) = (graph_key(), Vec::new());
        for item in items {
            self.element(scope, &term, self.parse_item(item), false, &mut values);
        }
        self.tops.extend(values.iter().filter_map(ValueData::node));
    }

    /// Parses a long list after all, unless it is the collection's members.
    fn undefer(
        &mut self,
        owner: usize,
        scope: &Arc<Scope>,
        term: &Arc<Definition>,
        items: Vec<Range<usize>>,
    ) -> Json {
        if self.deferred_list.is_none()
            && !term.key.reverse
            && (self.may_stay_unread)(&self.graph.nodes[owner].types, &term.key)
        {
            self.deferred_list = Some(DeferredList {
                owner,
                scope: scope.clone(),
                term: term.clone(),
                items,
            });
            return Json::Array(Vec::new());
        }
        items
            .into_iter()
            .map(|item| self.parse_item(item))
            .collect()
    }

    fn entry(
        &mut self,
        index: usize,
        scope: &Arc<Scope>,
        term: &Arc<Definition>,
        json: Json,
        merging: bool,
    ) {
        self.at(&term.key.name, |reader| match term.keyword {
            Some(keyword) => reader.keyword(index, scope, (keyword, &term.key.name), json, merging),
            None => reader.property(index, scope, term, json, merging),
        });
    }

    fn keyword(
        &mut self,
        index: usize,
        scope: &Arc<Scope>,
        (keyword, name): (Keyword, &str),
        json: Json,
        merging: bool,
    ) {
        match (keyword, json) {
            (Keyword::Graph | Keyword::Included, json) => {
                self.read_top(scope, json, false);
            }
            (Keyword::Index | Keyword::Context, _) => {}
            (Keyword::Reverse, Json::Object(object)) => {
                for (term, json) in keyed(scope, object) {
                    let key = Arc::new(Key {
                        reverse: !term.key.reverse,
                        ..Key::clone(&term.key)
                    });
                    let reversed = Definition {
                        key,
                        ..Definition::clone(&term)
                    };
                    self.at(&term.key.name, |reader| {
                        reader.property(index, scope, &Arc::new(reversed), json, merging)
                    });
                }
            }
            (_, json) => {
                self.graph.notices.add(Repair::InvalidKeyword, name);
                let term = Definition::plain(Key::synthetic(name), None);
                self.property(index, scope, &Arc::new(term), json, merging);
            }
        }
    }

    fn property(
        &mut self,
        index: usize,
        scope: &Arc<Scope>,
        term: &Arc<Definition>,
        json: Json,
        merging: bool,
    ) {
        if let Some(repair) = term.key.repair {
            self.graph.notices.add(repair, &term.key.name);
        }
        let is_map = json.is_object()
            && !matches!(
                term.key.container,
                Container::None | Container::Set | Container::List
            );

        // Most properties have one value, and a list that grows by itself would make room for four.
        let values = Vec::with_capacity(json.as_array().map_or(1, Vec::len));
        let mut property = PropertyData::new(term.key.clone(), values, Shape::Bare);
        property.source = (is_map || is_irregular(scope, &json)).then(|| Box::new(json.clone()));
        self.locate(Locations::open_key);
        match json {
            json if term.key.coercion == Coercion::Json => {
                let literal = Literal {
                    datatype: Some(Literal::JSON.into()),
                    ..Literal::new(json)
                };
                self.push(&mut property.values, ValueData::Literal(literal));
            }
            Json::Object(map) if is_map => self.map(scope, term, map, &mut property.values),
            json => property.shape = self.element(scope, term, json, false, &mut property.values),
        }
        self.locate(|locations| locations.close_statement(index, scope, term, &property.values));
        let targets = || property.values.iter().filter_map(ValueData::node);
        if property.is(rdf!("type")) && targets().count() == property.values.len() {
            let classes: Vec<_> = targets()
                .filter_map(|class| self.graph.nodes[class].id.clone())
                .collect();
            for class in classes {
                self.graph.add_type(index, class);
            }
            return;
        }
        if let (true, Some(iri)) = (term.key.reverse, &property.iri) {
            let forward = Arc::new(Key::plain(iri, Some(iri.clone())));
            for subject in targets() {
                self.graph.merge(
                    subject,
                    PropertyData::new(forward.clone(), vec![ValueData::Node(index)], Shape::Bare),
                );
            }
        }
        if merging {
            self.graph.merge(index, property);
        } else {
            self.graph.nodes[index].properties.push(property);
        }
    }

    /// A language, index, id or type map: each key says something about the values under it.
    fn map(
        &mut self,
        scope: &Arc<Scope>,
        term: &Definition,
        map: Map<String, Json>,
        out: &mut Vec<ValueData>,
    ) {
        let by_node = matches!(term.key.container, Container::Id | Container::Type);
        for (label, mut json) in map {
            let label_key = scope.definition(&label);
            let labelled = !label_key.is(Keyword::None);
            let mut inner = match scope.previous() {
                Some(previous) if by_node => previous.clone(),
                _ => scope.clone(),
            };
            if term.key.container == Container::Type {
                inner = inner.within(&inner.definition(&label), false, self.contexts);
            }
            if term.key.container == Container::Id && labelled && term.holds_graphs {
                let name = ValueData::Node(self.graph.reference(
                    Some(inner.as_ref()),
                    &label,
                    RelativeTo::Document,
                ));
                let mut contents = Vec::new();
                self.at(&label, |reader| {
                    reader.push(out, name);
                    reader.locate(Locations::open_key);
                    reader.element(&inner, term, json, true, &mut contents);
                    reader.locate(|locations| drop(locations.close_key()));
                });
                self.tops
                    .extend(contents.iter().filter_map(ValueData::node));
                continue;
            } else if term.key.container == Container::Id && labelled {
                name_nodes(&inner, &mut json, &label);
            }
            let start = out.len();
            self.at(&label, |reader| {
                reader.element(&inner, term, json, true, out)
            });
            for value in &mut out[start..] {
                match (value, term.key.container, &term.index_property) {
                    (ValueData::Literal(literal), Container::Language, _) => {
                        literal.language = labelled.then(|| label.as_str().into())
                    }
                    (ValueData::Node(node), Container::Type, _) if labelled => {
                        let class =
                            self.graph
                                .expand(Some(scope.as_ref()), &label, RelativeTo::Vocabulary);
                        self.graph.add_type(*node, class);
                    }
                    (ValueData::Node(node), Container::Index, Some(property)) if labelled => {
                        // This value is a key of the map, and has no place of its own.
                        let locations = self.locations.take();
                        self.property(
                            *node,
                            scope,
                            &scope.definition(property),
                            Json::String(label.clone()),
                            true,
                        );
                        self.locations = locations;
                    }
                    _ => {}
                }
            }
        }
    }
}

fn name_nodes(scope: &Scope, json: &mut Json, id: &str) {
    match json {
        Json::Array(items) => items
            .iter_mut()
            .for_each(|item| name_nodes(scope, item, id)),
        Json::Object(node)
            if !node
                .keys()
                .any(|name| scope.definition(name).is(Keyword::Id)) =>
        {
            node.insert("@id".to_owned(), id.into());
        }
        _ => {}
    }
}

/// Whether an array holds what a flat list of values cannot give back: a null, an array, or a list among other items.
fn is_irregular(scope: &Scope, json: &Json) -> bool {
    let is_list = |item: &Json| {
        item.as_object().is_some_and(|object| {
            object.len() <= 2
                && object
                    .keys()
                    .any(|name| scope.definition(name).is(Keyword::List))
        })
    };
    let Json::Array(items) = json else {
        return false;
    };
    items.iter().any(|item| item.is_array() || item.is_null())
        || (items.len() > 1 && items.first().is_some_and(is_list))
}
