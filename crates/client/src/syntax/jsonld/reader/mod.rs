//! Walks JSON as JSON-LD expansion does, but keeps key names, order and unmapped keys,
//! and never gives up on a document.
//!
//! Contexts and IRI expansion are the `json-ld` crate's. Tests compare the result with the
//! crate's own expansion. Graphs are not kept apart: a key that holds an unnamed one points at its nodes.

mod nodes;

use std::{collections::HashMap, fmt::Display, ops::Range, sync::Arc};

use json_ld::syntax::Keyword;
use serde_json::{Map, Value as Json};

use super::{
    Contexts, Source, context,
    locations::{Locations, inside},
    scope::{Definition, Scope},
};
use crate::{
    base::json,
    graph::{Coercion, GraphBuilder, Key, Literal, PropertyData, RelativeTo, Shape, ValueData},
    syntax::ListFilter,
};

type Entries = Vec<(Arc<Definition>, Json)>;

/// A long list that was left as text.
pub(super) struct DeferredList {
    pub owner: usize,
    pub scope: Arc<Scope>,
    pub term: Arc<Definition>,
    pub items: Vec<Range<usize>>,
}

pub(super) struct Reader<'a> {
    pub graph: GraphBuilder,
    /// The nodes at the top of the document or of a graph in it.
    pub tops: Vec<usize>,
    pub deferred_list: Option<DeferredList>,
    pub saw_context: bool,
    /// Kept only when the body is read for editing.
    pub locations: Option<Locations>,
    /// Where the items of the top-level lists that are still text are, by key.
    long_lists: HashMap<String, Vec<Range<usize>>>,
    may_stay_unread: ListFilter,
    text: &'a str,
    contexts: &'a Contexts,
    /// How many node objects have been met.
    objects: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn new(text: &'a str, base: Arc<str>, contexts: &'a Contexts) -> Self {
        Reader {
            graph: GraphBuilder::new(base),
            tops: Vec::new(),
            deferred_list: None,
            saw_context: false,
            locations: None,
            long_lists: HashMap::new(),
            may_stay_unread: |_, _| false,
            text,
            contexts,
            objects: 0,
        }
    }

    pub(super) fn read_document(&mut self, source: Source, may_stay_unread: ListFilter) {
        self.long_lists = source.deferred;
        self.may_stay_unread = may_stay_unread;
        self.graph.notices = self.contexts.notices();
        let mut scope = self.contexts.root.clone();
        if let Some(url) = &self.contexts.external {
            scope = self.enter(&scope, Json::String(url.clone()));
        }
        let is_object = source.json.is_object();
        let values = self.read_top(&scope, source.json, false);
        // Plain JSON may be a list or a bare value, which has no node to be the root.
        let has_named_top = self
            .tops
            .iter()
            .any(|top| self.graph.nodes[*top].id.is_some());
        if self.tops.is_empty() || !(is_object || has_named_top || values.len() == 1) {
            let holder = self.graph.holder("items", values);
            self.graph.nodes[holder].naming = Some(scope);
            self.tops = vec![holder];
        }
    }

    /// A graph whose first node holds the item at `index` of a list that was left as text.
    pub(super) fn read_item(mut self, list: &DeferredList, index: usize) -> Option<GraphBuilder> {
        let holder = self.graph.blank();
        let item = self.parse_item(list.items.get(index)?.clone());
        let mut property = PropertyData::new(list.term.key.clone(), Vec::new(), Shape::Array);
        self.element(&list.scope, &list.term, item, false, &mut property.values);
        self.graph.nodes[holder].naming = Some(list.scope.clone());
        self.graph.nodes[holder].properties.push(property);
        Some(self.graph)
    }

    fn locate(&mut self, note: impl FnOnce(&mut Locations)) {
        if let Some(locations) = &mut self.locations {
            note(locations);
        }
    }

    /// Runs `read` one step further into the JSON.
    fn at<T>(&mut self, step: impl Display, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.locations.as_mut().map(|locations| {
            let inner = inside(&locations.here, step);
            std::mem::replace(&mut locations.here, inner)
        });
        let result = read(self);
        self.locate(|locations| locations.here = outer.unwrap_or_default());
        result
    }

    fn push(&mut self, out: &mut Vec<ValueData>, value: ValueData) {
        self.locate(|locations| locations.add_value(&value));
        out.push(value);
    }

    fn enter(&mut self, scope: &Arc<Scope>, mut context: Json) -> Arc<Scope> {
        self.saw_context = true;
        context::prepare(&mut context, &self.graph.base, &mut self.graph.notices);
        let scope = scope.with_context(&context, &self.graph.base, self.contexts);
        self.graph.notices.absorb(&scope.notices);
        self.locate(|locations| locations.contexts.push(Arc::new(context)));
        scope
    }

    /// Reads the top of a document or of a graph, and returns what is not a node.
    fn read_top(&mut self, scope: &Arc<Scope>, json: Json, from_map: bool) -> Vec<ValueData> {
        let mut values = Vec::new();
        self.locate(Locations::open_key);
        self.element(scope, &graph_key(), json, from_map, &mut values);
        self.locate(|locations| drop(locations.close_key()));
        self.tops.extend(values.iter().filter_map(ValueData::node));
        values
    }

    /// Reads the value of `term` into `out`. Under a map (`from_map`), a type's scope stays in force.
    fn element(
        &mut self,
        scope: &Arc<Scope>,
        term: &Definition,
        json: Json,
        from_map: bool,
        out: &mut Vec<ValueData>,
    ) -> Shape {
        match json {
            Json::Null => Shape::Bare,
            Json::Array(items) => {
                let is_unmapped = term.keyword.is_none() && term.key.iri.is_none();
                for (position, item) in items.into_iter().enumerate() {
                    self.at(position, |reader| {
                        if item.is_array() && is_unmapped {
                            reader.push(out, ValueData::Literal(Literal::new(item)));
                        } else {
                            reader.element(scope, term, item, from_map, out);
                        }
                    });
                }
                Shape::Array
            }
            Json::Object(object) => {
                let outer_contexts = self
                    .locations
                    .as_ref()
                    .map_or(0, |locations| locations.contexts.len());
                let (shape, value) = self.object(scope, term, object, from_map, out);
                self.locate(|locations| locations.contexts.truncate(outer_contexts));
                if let Some(value) = value {
                    self.push(out, value);
                }
                shape
            }
            scalar if term.scoped => {
                let scope = scope.within(term, false, self.contexts);
                let value = self.scalar(&scope, &scope.definition(&term.key.name), scalar);
                self.push(out, value);
                Shape::Bare
            }
            scalar => {
                let value = self.scalar(scope, term, scalar);
                self.push(out, value);
                Shape::Bare
            }
        }
    }

    fn scalar(&mut self, scope: &Arc<Scope>, term: &Definition, json: Json) -> ValueData {
        match (&term.key.coercion, json) {
            (Coercion::Id, Json::String(text)) => ValueData::Node(self.graph.reference(
                Some(scope.as_ref()),
                &text,
                RelativeTo::Document,
            )),
            (Coercion::Vocab, Json::String(text)) => ValueData::Node(self.graph.reference(
                Some(scope.as_ref()),
                &text,
                RelativeTo::Vocabulary,
            )),
            (Coercion::Datatype(datatype), json) => ValueData::Literal(Literal {
                datatype: Some(datatype.clone()),
                ..Literal::new(json)
            }),
            (_, json @ Json::String(_)) => ValueData::Literal(Literal {
                language: term.key.language.clone(),
                ..Literal::new(json)
            }),
            (_, json) => ValueData::Literal(Literal::new(json)),
        }
    }

    /// Reads an object as a list, a set, a value or a node. Its scope is built in the order that the
    /// expansion algorithm gives: the context of its key, then its own, then those of its types.
    /// The items of a list or set go to `out`; a single value is returned.
    fn object(
        &mut self,
        outer: &Arc<Scope>,
        term: &Definition,
        mut object: Map<String, Json>,
        from_map: bool,
        out: &mut Vec<ValueData>,
    ) -> (Shape, Option<ValueData>) {
        let has = |keyword| object.keys().any(|name| outer.definition(name).is(keyword));
        let is_value_or_reference =
            || has(Keyword::Value) || (object.len() == 1 && has(Keyword::Id));
        let revert = !from_map && outer.previous().is_some() && !is_value_or_reference();
        let mut type_scope = outer.within(term, revert, self.contexts);
        if term.scoped {
            self.locate(|locations| {
                locations
                    .contexts
                    .extend(outer.scoped_context(&term.key.name).map(Arc::new))
            });
        }
        if let Some(context) = object.shift_remove("@context") {
            type_scope = self.enter(&type_scope, context);
        }
        let mut entries = keyed(&type_scope, object);
        let types = entries.iter().filter(|(term, _)| term.is(Keyword::Type));
        let scoped_types = types
            .flat_map(|(_, json)| strings(json))
            .map(|class| type_scope.definition(class))
            .filter(|class| class.scoped);
        let scoped_types: Vec<Arc<str>> =
            scoped_types.map(|class| class.key.name.clone()).collect();
        let mut scope = type_scope.clone();
        if !scoped_types.is_empty() {
            scope = type_scope.with_types(scoped_types, self.contexts);
            for (term, _) in &mut entries {
                *term = scope.definition(&term.key.name);
            }
        }

        // An object that mixes these keywords with properties is invalid, and is shown as a node.
        if entries.iter().all(|(term, _)| term.keyword.is_some()) {
            if let Some((list, items)) = take(&mut entries, Keyword::List) {
                self.at(&list.key.name, |reader| {
                    reader.element(&scope, term, items, false, out)
                });
                return (Shape::List, None);
            } else if let Some((set, items)) = take(&mut entries, Keyword::Set) {
                return (
                    self.at(&set.key.name, |reader| {
                        reader.element(&scope, term, items, false, out)
                    }),
                    None,
                );
            } else if let Some((_, value)) = take(&mut entries, Keyword::Value) {
                return (
                    Shape::Bare,
                    self.value_object(&type_scope, value, entries)
                        .map(ValueData::Literal),
                );
            }
        }
        (
            Shape::Bare,
            Some(ValueData::Node(self.node(&scope, &type_scope, entries))),
        )
    }

    fn value_object(
        &mut self,
        scope: &Arc<Scope>,
        value: Json,
        mut entries: Entries,
    ) -> Option<Literal> {
        let mut text = |keyword| {
            take(&mut entries, keyword).and_then(|(_, json)| json.as_str().map(Arc::<str>::from))
        };
        let (datatype, language, direction) = (
            text(Keyword::Type),
            text(Keyword::Language),
            text(Keyword::Direction),
        );
        let datatype = datatype.map(|datatype| match scope.definition(&datatype).keyword {
            Some(Keyword::Json) => Literal::JSON.into(),
            _ => self
                .graph
                .expand(Some(scope.as_ref()), &datatype, RelativeTo::Vocabulary),
        });
        (!value.is_null() || datatype.as_deref() == Some(Literal::JSON)).then_some(Literal {
            value,
            datatype,
            language,
            direction,
            explicit: true,
        })
    }

    /// An item of a deferred list. One that only the quick parse accepted is shown as its text.
    fn parse_item(&self, range: Range<usize>) -> Json {
        let text = self.text.get(range).unwrap_or_default();
        json::parse(text).unwrap_or_else(|_| serde_json::json!({"@unreadable": text}))
    }
}

fn graph_key() -> Definition {
    Definition::plain(Key::plain("@graph", None), Some(Keyword::Graph))
}

fn keyed(scope: &Scope, object: Map<String, Json>) -> Entries {
    object
        .into_iter()
        .map(|(name, json)| (scope.definition(&name), json))
        .collect()
}

fn take(entries: &mut Entries, keyword: Keyword) -> Option<(Arc<Definition>, Json)> {
    let at = entries.iter().position(|(term, _)| term.is(keyword))?;
    Some(entries.remove(at))
}

fn strings(json: &Json) -> impl Iterator<Item = &str> {
    json::one_or_many(json).iter().filter_map(Json::as_str)
}
