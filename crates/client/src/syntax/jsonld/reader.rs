//! Walks JSON as JSON-LD expansion does, but keeps key names, order and unmapped keys,
//! and never gives up on a document.
//!
//! Contexts and IRI expansion are the `json-ld` crate's. Tests compare the result with the
//! crate's own expansion. Graphs are not kept apart: a key that holds an unnamed one points at its nodes.

use std::{collections::HashMap, ops::Range, sync::Arc};

use json_ld::syntax::Keyword;
use serde_json::{Map, Value as Json};

use super::{
    Contexts, Source, context,
    scope::{Definition, Scope},
};
use crate::{
    base::{Repair, json},
    graph::{Coercion, Container, GraphBuilder, Key, Literal, PropertyData, RelativeTo, Shape, ValueData},
    syntax::ListFilter,
};

type Entries = Vec<(Arc<Definition>, Json)>;
/// An entry of a node, with the scope of the `@nest` object that it was in, if any.
type Unnested = (Arc<Definition>, Json, Option<Arc<Scope>>);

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
        let has_named_top = self.tops.iter().any(|top| self.graph.nodes[*top].id.is_some());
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

    fn enter(&mut self, scope: &Arc<Scope>, mut context: Json) -> Arc<Scope> {
        self.saw_context = true;
        context::prepare(&mut context, &self.graph.base, &mut self.graph.notices);
        let scope = scope.with_context(&context, &self.graph.base, self.contexts);
        self.graph.notices.absorb(&scope.notices);
        scope
    }

    /// Reads the top of a document or of a graph, and returns what is not a node.
    fn read_top(&mut self, scope: &Arc<Scope>, json: Json, from_map: bool) -> Vec<ValueData> {
        let mut values = Vec::new();
        self.element(scope, &graph_key(), json, from_map, &mut values);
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
                for item in items {
                    if item.is_array() && term.keyword.is_none() && term.key.iri.is_none() {
                        out.push(ValueData::Literal(Literal::new(item)));
                    } else {
                        self.element(scope, term, item, from_map, out);
                    }
                }
                Shape::Array
            }
            Json::Object(object) => self.object(scope, term, object, from_map, out),
            scalar if term.scoped => {
                let scope = scope.within(term, false, self.contexts);
                out.push(self.scalar(&scope, &scope.definition(&term.key.name), scalar));
                Shape::Bare
            }
            scalar => {
                out.push(self.scalar(scope, term, scalar));
                Shape::Bare
            }
        }
    }

    fn scalar(&mut self, scope: &Arc<Scope>, term: &Definition, json: Json) -> ValueData {
        match (&term.key.coercion, json) {
            (Coercion::Id, Json::String(text)) => {
                ValueData::Node(self.graph.reference(Some(scope.as_ref()), &text, RelativeTo::Document))
            }
            (Coercion::Vocab, Json::String(text)) => {
                ValueData::Node(self.graph.reference(Some(scope.as_ref()), &text, RelativeTo::Vocabulary))
            }
            (Coercion::Datatype(datatype), json) => {
                ValueData::Literal(Literal { datatype: Some(datatype.clone()), ..Literal::new(json) })
            }
            (_, json @ Json::String(_)) => {
                ValueData::Literal(Literal { language: term.key.language.clone(), ..Literal::new(json) })
            }
            (_, json) => ValueData::Literal(Literal::new(json)),
        }
    }

    /// Reads an object as a list, a set, a value or a node. Its scope is built in the order that the
    /// expansion algorithm gives: the context of its key, then its own, then those of its types.
    fn object(
        &mut self,
        outer: &Arc<Scope>,
        term: &Definition,
        mut object: Map<String, Json>,
        from_map: bool,
        out: &mut Vec<ValueData>,
    ) -> Shape {
        let has = |keyword| object.keys().any(|name| outer.definition(name).is(keyword));
        let is_value_or_reference = || has(Keyword::Value) || (object.len() == 1 && has(Keyword::Id));
        let revert = !from_map && outer.previous().is_some() && !is_value_or_reference();
        let mut type_scope = outer.within(term, revert, self.contexts);
        if let Some(context) = object.shift_remove("@context") {
            type_scope = self.enter(&type_scope, context);
        }
        let mut entries = keyed(&type_scope, object);
        let types = entries.iter().filter(|(term, _)| term.is(Keyword::Type));
        let scoped_types = types
            .flat_map(|(_, json)| strings(json))
            .map(|class| type_scope.definition(class))
            .filter(|class| class.scoped);
        let scoped_types: Vec<Arc<str>> = scoped_types.map(|class| class.key.name.clone()).collect();
        let mut scope = type_scope.clone();
        if !scoped_types.is_empty() {
            scope = type_scope.with_types(scoped_types, self.contexts);
            for (term, _) in &mut entries {
                *term = scope.definition(&term.key.name);
            }
        }

        // An object that mixes these keywords with properties is invalid, and is shown as a node.
        if entries.iter().all(|(term, _)| term.keyword.is_some()) {
            if let Some(items) = take(&mut entries, Keyword::List) {
                self.element(&scope, term, items, false, out);
                return Shape::List;
            } else if let Some(items) = take(&mut entries, Keyword::Set) {
                return self.element(&scope, term, items, false, out);
            } else if let Some(value) = take(&mut entries, Keyword::Value) {
                out.extend(self.value_object(&type_scope, value, entries).map(ValueData::Literal));
                return Shape::Bare;
            }
        }
        out.push(ValueData::Node(self.node(&scope, &type_scope, entries)));
        Shape::Bare
    }

    fn value_object(&mut self, scope: &Arc<Scope>, value: Json, mut entries: Entries) -> Option<Literal> {
        let mut text = |keyword| take(&mut entries, keyword).and_then(|json| json.as_str().map(Arc::<str>::from));
        let (datatype, language, direction) = (text(Keyword::Type), text(Keyword::Language), text(Keyword::Direction));
        let datatype = datatype.map(|datatype| match scope.definition(&datatype).keyword {
            Some(Keyword::Json) => Literal::JSON.into(),
            _ => self.graph.expand(Some(scope.as_ref()), &datatype, RelativeTo::Vocabulary),
        });
        (!value.is_null() || datatype.as_deref() == Some(Literal::JSON)).then_some(Literal {
            value,
            datatype,
            language,
            direction,
            explicit: true,
        })
    }

    /// Lifts the entries of `@nest` objects into their node, which they may also name and type.
    fn unnest(&self, scope: &Arc<Scope>, entries: Entries, is_nested: bool, out: &mut Vec<Unnested>) {
        for (term, json) in entries {
            match json {
                Json::Array(items) if term.is(Keyword::Nest) => {
                    self.unnest(scope, items.into_iter().map(|item| (term.clone(), item)).collect(), is_nested, out);
                }
                Json::Object(object) if term.is(Keyword::Nest) => {
                    let scope = scope.within(&term, false, self.contexts);
                    self.unnest(&scope, keyed(&scope, object), true, out);
                }
                json => out.push((term, json, is_nested.then(|| scope.clone()))),
            }
        }
    }

    /// Adds what one object says to its node, which other objects may have described already.
    fn node(&mut self, scope: &Arc<Scope>, type_scope: &Arc<Scope>, written: Entries) -> usize {
        let mut entries = Vec::with_capacity(written.len());
        self.unnest(scope, written, false, &mut entries);
        let has_nests = entries.iter().any(|(.., nest)| nest.is_some());
        let id = entries.iter().position(|(term, json, _)| term.is(Keyword::Id) && json.is_string());
        let index = match id.map(|at| entries.remove(at)) {
            Some((_, Json::String(id), nest)) => {
                self.graph.reference(Some(nest.as_ref().unwrap_or(scope).as_ref()), &id, RelativeTo::Document)
            }
            _ => self.graph.blank(),
        };
        let merging = self.graph.nodes[index].is_described();
        if !merging {
            self.graph.nodes[index].naming = Some(scope.clone());
        }
        self.objects += 1;
        let outer_block = std::mem::replace(&mut self.graph.block, self.objects);
        let is_root = self.objects == 1;
        entries.retain(|(term, json, _)| {
            let is_type = term.is(Keyword::Type) && strings(json).count() == json.as_array().map_or(1, Vec::len);
            if is_type {
                for class in strings(json) {
                    let class = self.graph.expand(Some(type_scope.as_ref()), class, RelativeTo::Vocabulary);
                    self.graph.add_type(index, class);
                }
            }
            !is_type
        });
        if !merging {
            self.graph.nodes[index].properties.reserve_exact(entries.len());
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
            self.entry(index, nest.as_ref().unwrap_or(scope), term, json, merging || has_nests);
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
    fn undefer(&mut self, owner: usize, scope: &Arc<Scope>, term: &Arc<Definition>, items: Vec<Range<usize>>) -> Json {
        if self.deferred_list.is_none()
            && !term.key.reverse
            && (self.may_stay_unread)(&self.graph.nodes[owner].types, &term.key)
        {
            self.deferred_list = Some(DeferredList { owner, scope: scope.clone(), term: term.clone(), items });
            return Json::Array(Vec::new());
        }
        items.into_iter().map(|item| self.parse_item(item)).collect()
    }

    /// An item of a deferred list. One that only the quick parse accepted is shown as its text.
    fn parse_item(&self, range: Range<usize>) -> Json {
        let text = self.text.get(range).unwrap_or_default();
        json::parse(text).unwrap_or_else(|_| serde_json::json!({"@unreadable": text}))
    }

    fn entry(&mut self, index: usize, scope: &Arc<Scope>, term: Arc<Definition>, json: Json, merging: bool) {
        let Some(keyword) = term.keyword else {
            return self.property(index, scope, term, json, merging);
        };
        match (keyword, json) {
            (Keyword::Graph | Keyword::Included, json) => drop(self.read_top(scope, json, false)),
            (Keyword::Index | Keyword::Context, _) => {}
            (Keyword::Reverse, Json::Object(object)) => {
                for (term, json) in keyed(scope, object) {
                    let key = Arc::new(Key { reverse: !term.key.reverse, ..Key::clone(&term.key) });
                    let reversed = Definition { key, ..Definition::clone(&term) };
                    self.property(index, scope, Arc::new(reversed), json, merging);
                }
            }
            (_, json) => {
                self.graph.notices.add(Repair::InvalidKeyword, &term.key.name);
                let term = Definition::plain(Key::synthetic(&term.key.name), None);
                self.property(index, scope, Arc::new(term), json, merging);
            }
        }
    }

    fn property(&mut self, index: usize, scope: &Arc<Scope>, term: Arc<Definition>, json: Json, merging: bool) {
        if let Some(repair) = term.key.repair {
            self.graph.notices.add(repair, &term.key.name);
        }
        let is_map =
            json.is_object() && !matches!(term.key.container, Container::None | Container::Set | Container::List);
        let is_irregular =
            json.as_array().is_some_and(|items| items.iter().any(|item| item.is_array() || item.is_null()));
        // Most properties have one value, and a list that grows by itself would make room for four.
        let values = Vec::with_capacity(json.as_array().map_or(1, Vec::len));
        let mut property = PropertyData::new(term.key.clone(), values, Shape::Bare);
        property.source = (is_map || is_irregular).then(|| Box::new(json.clone()));
        match json {
            json if term.key.coercion == Coercion::Json => {
                property
                    .values
                    .push(ValueData::Literal(Literal { datatype: Some(Literal::JSON.into()), ..Literal::new(json) }));
            }
            Json::Object(map) if is_map => self.map(scope, &term, map, &mut property.values),
            json => property.shape = self.element(scope, &term, json, false, &mut property.values),
        }
        let targets = || property.values.iter().filter_map(ValueData::node);
        if property.is(rdf!("type")) && targets().count() == property.values.len() {
            let classes: Vec<_> = targets().filter_map(|class| self.graph.nodes[class].id.clone()).collect();
            for class in classes {
                self.graph.add_type(index, class);
            }
            return;
        }
        if let (true, Some(iri)) = (term.key.reverse, &property.iri) {
            let forward = Arc::new(Key::plain(iri, Some(iri.clone())));
            for subject in targets() {
                self.graph
                    .merge(subject, PropertyData::new(forward.clone(), vec![ValueData::Node(index)], Shape::Bare));
            }
        }
        if merging {
            self.graph.merge(index, property);
        } else {
            self.graph.nodes[index].properties.push(property);
        }
    }

    /// A language, index, id or type map: each key says something about the values under it.
    fn map(&mut self, scope: &Arc<Scope>, term: &Definition, map: Map<String, Json>, out: &mut Vec<ValueData>) {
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
                out.push(ValueData::Node(self.graph.reference(Some(inner.as_ref()), &label, RelativeTo::Document)));
                let mut contents = Vec::new();
                self.element(&inner, term, json, true, &mut contents);
                self.tops.extend(contents.iter().filter_map(ValueData::node));
                continue;
            } else if term.key.container == Container::Id && labelled {
                name_nodes(&inner, &mut json, &label);
            }
            let start = out.len();
            self.element(&inner, term, json, true, out);
            for value in &mut out[start..] {
                match (value, term.key.container, &term.index_property) {
                    (ValueData::Literal(literal), Container::Language, _) => {
                        literal.language = labelled.then(|| label.as_str().into())
                    }
                    (ValueData::Node(node), Container::Type, _) if labelled => {
                        let class = self.graph.expand(Some(scope.as_ref()), &label, RelativeTo::Vocabulary);
                        self.graph.add_type(*node, class);
                    }
                    (ValueData::Node(node), Container::Index, Some(property)) if labelled => {
                        self.property(*node, scope, scope.definition(property), Json::String(label.clone()), true);
                    }
                    _ => {}
                }
            }
        }
    }
}

fn graph_key() -> Definition {
    Definition::plain(Key::plain("@graph", None), Some(Keyword::Graph))
}

fn name_nodes(scope: &Scope, json: &mut Json, id: &str) {
    match json {
        Json::Array(items) => items.iter_mut().for_each(|item| name_nodes(scope, item, id)),
        Json::Object(node) if !node.keys().any(|name| scope.definition(name).is(Keyword::Id)) => {
            node.insert("@id".to_owned(), id.into());
        }
        _ => {}
    }
}

fn keyed(scope: &Scope, object: Map<String, Json>) -> Entries {
    object.into_iter().map(|(name, json)| (scope.definition(&name), json)).collect()
}

fn take(entries: &mut Entries, keyword: Keyword) -> Option<Json> {
    let at = entries.iter().position(|(term, _)| term.is(keyword))?;
    Some(entries.remove(at).1)
}

fn strings(json: &Json) -> impl Iterator<Item = &str> {
    json::one_or_many(json).iter().filter_map(Json::as_str)
}
