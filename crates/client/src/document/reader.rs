//! Walks JSON as JSON-LD expansion does, but keeps key names, order and unmapped keys,
//! and never gives up on a document.
//!
//! Contexts and IRI expansion are the `json-ld` crate's. Tests compare the result with the
//! crate's own expansion. Graphs are not kept apart: a key that holds an unnamed one points at its nodes.

use std::{collections::HashMap, ops::Range, sync::Arc};

use json_ld::syntax::Keyword;
use serde_json::{Map, Value as Json};

use super::{Draft, Literal, PropertyData, Reference, Shape, ValueData};
use crate::{
    jsonld::{self, Coercion, Container, Contexts, Key, Meaning, Scope},
    repair::{self, Repair},
};

type Entries = Vec<(Arc<Key>, Json)>;

/// An entry of a node, with the scope of the `@nest` object that it was in, if any.
type Unnested = (Arc<Key>, Json, Option<Arc<Scope>>);

/// A member list that was left as text.
pub(super) struct Deferred {
    pub owner: usize,
    pub scope: Arc<Scope>,
    pub key: Arc<Key>,
    pub items: Vec<Range<usize>>,
}

pub(super) struct Reader<'a> {
    pub draft: Draft,
    /// The nodes at the top of the document or of a graph in it.
    pub tops: Vec<usize>,
    pub members: Option<Deferred>,
    pub saw_context: bool,
    pub deferred: HashMap<String, Vec<Range<usize>>>,
    text: &'a str,
    contexts: &'a Contexts,
    objects: usize,
}

impl<'a> Reader<'a> {
    pub(super) fn new(text: &'a str, base: Arc<str>, contexts: &'a Contexts) -> Self {
        let (draft, deferred) = (Draft::new(base), HashMap::new());
        Reader { draft, tops: Vec::new(), members: None, saw_context: false, deferred, text, contexts, objects: 0 }
    }

    pub(super) fn enter(&mut self, scope: &Scope, mut context: Json) -> Arc<Scope> {
        self.saw_context = true;
        repair::context::prepare(&mut context, &self.draft.base, &mut self.draft.notices);
        let scope = scope.with_context(&context, &self.draft.base, self.contexts);
        self.draft.notices.absorb(&scope.notices);
        scope
    }

    /// Reads the top of a document or of a graph, and returns what is not a node.
    pub(super) fn top(&mut self, scope: &Arc<Scope>, json: Json, from_map: bool) -> Vec<ValueData> {
        let mut values = Vec::new();
        self.element(scope, &graph_key(), json, from_map, &mut values);
        self.tops.extend(values.iter().filter_map(ValueData::node));
        values
    }

    pub(super) fn element(
        &mut self,
        scope: &Arc<Scope>,
        key: &Key,
        json: Json,
        from_map: bool,
        out: &mut Vec<ValueData>,
    ) -> Shape {
        match json {
            Json::Null => Shape::Bare,
            Json::Array(items) => {
                for item in items {
                    if item.is_array() && key.meaning == Meaning::Unmapped {
                        out.push(ValueData::Literal(Literal::new(item)));
                    } else {
                        self.element(scope, key, item, from_map, out);
                    }
                }
                Shape::Array
            }
            Json::Object(object) => self.object(scope, key, object, from_map, out),
            scalar if key.scoped => {
                let scope = scope.within(key, false, self.contexts);
                out.push(self.scalar(&scope, &scope.key(&key.name), scalar));
                Shape::Bare
            }
            scalar => {
                out.push(self.scalar(scope, key, scalar));
                Shape::Bare
            }
        }
    }

    fn scalar(&mut self, scope: &Arc<Scope>, key: &Key, json: Json) -> ValueData {
        match (&key.coercion, json) {
            (Coercion::Id, Json::String(text)) => {
                ValueData::Node(self.draft.reference(scope, &text, Reference::Document))
            }
            (Coercion::Vocab, Json::String(text)) => {
                ValueData::Node(self.draft.reference(scope, &text, Reference::Vocabulary))
            }
            (Coercion::Datatype(datatype), json) => {
                ValueData::Literal(Literal { datatype: Some(datatype.clone()), ..Literal::new(json) })
            }
            (_, json @ Json::String(_)) => {
                ValueData::Literal(Literal { language: key.language.clone(), ..Literal::new(json) })
            }
            (_, json) => ValueData::Literal(Literal::new(json)),
        }
    }

    fn object(
        &mut self,
        outer: &Arc<Scope>,
        key: &Key,
        mut object: Map<String, Json>,
        from_map: bool,
        out: &mut Vec<ValueData>,
    ) -> Shape {
        let has = |keyword| object.keys().any(|name| outer.key(name).meaning == Meaning::Keyword(keyword));
        let is_value_or_reference = || has(Keyword::Value) || (object.len() == 1 && has(Keyword::Id));
        let revert = !from_map && outer.previous().is_some() && !is_value_or_reference();
        let mut type_scope = outer.within(key, revert, self.contexts);
        if let Some(context) = object.shift_remove("@context") {
            type_scope = self.enter(&type_scope, context);
        }
        let mut entries = keyed(&type_scope, object);
        let types = entries.iter().filter(|(key, _)| key.meaning == Meaning::Keyword(Keyword::Type));
        let scoped_types =
            types.flat_map(|(_, json)| strings(json)).map(|class| type_scope.key(class)).filter(|class| class.scoped);
        let scoped_types: Vec<Arc<str>> = scoped_types.map(|class| class.name.clone()).collect();
        let mut scope = type_scope.clone();
        if !scoped_types.is_empty() {
            scope = type_scope.with_types(scoped_types, self.contexts);
            entries.iter_mut().for_each(|(key, _)| *key = scope.key(&key.name));
        }

        // An object that mixes these keywords with properties is invalid, and is shown as a node.
        if entries.iter().all(|(key, _)| matches!(key.meaning, Meaning::Keyword(_))) {
            if let Some(items) = take(&mut entries, Keyword::List) {
                self.element(&scope, key, items, false, out);
                return Shape::List;
            } else if let Some(items) = take(&mut entries, Keyword::Set) {
                return self.element(&scope, key, items, false, out);
            } else if let Some(value) = take(&mut entries, Keyword::Value) {
                out.extend(self.value_object(&type_scope, value, entries).map(ValueData::Literal));
                return Shape::Bare;
            }
        }
        out.push(ValueData::Node(self.node(&scope, &type_scope, entries)));
        Shape::Bare
    }

    fn value_object(&mut self, scope: &Scope, value: Json, mut entries: Entries) -> Option<Literal> {
        let mut text = |keyword| take(&mut entries, keyword).and_then(|json| json.as_str().map(Arc::<str>::from));
        let (datatype, language, direction) = (text(Keyword::Type), text(Keyword::Language), text(Keyword::Direction));
        let datatype = datatype.map(|datatype| match scope.key(&datatype).meaning {
            Meaning::Keyword(Keyword::Json) => Literal::JSON.into(),
            _ => self.draft.expand(scope, &datatype, Reference::Vocabulary),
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
        for (key, json) in entries {
            match json {
                Json::Array(items) if key.meaning == Meaning::Keyword(Keyword::Nest) => {
                    self.unnest(scope, items.into_iter().map(|item| (key.clone(), item)).collect(), is_nested, out);
                }
                Json::Object(object) if key.meaning == Meaning::Keyword(Keyword::Nest) => {
                    let scope = scope.within(&key, false, self.contexts);
                    self.unnest(&scope, keyed(&scope, object), true, out);
                }
                json => out.push((key, json, is_nested.then(|| scope.clone()))),
            }
        }
    }

    fn node(&mut self, scope: &Arc<Scope>, type_scope: &Scope, written: Entries) -> usize {
        let mut entries = Vec::with_capacity(written.len());
        self.unnest(scope, written, false, &mut entries);
        let has_nests = entries.iter().any(|(.., nest)| nest.is_some());
        let id =
            entries.iter().position(|(key, json, _)| key.meaning == Meaning::Keyword(Keyword::Id) && json.is_string());
        let index = match id.map(|at| entries.remove(at)) {
            Some((_, Json::String(id), nest)) => {
                self.draft.reference(nest.as_ref().unwrap_or(scope), &id, Reference::Document)
            }
            _ => self.draft.blank(scope),
        };
        let merging = self.draft.nodes[index].is_described();
        if !merging {
            self.draft.nodes[index].scope = scope.clone();
        }
        self.objects += 1;
        let outer_block = std::mem::replace(&mut self.draft.block, self.objects);
        let is_root = self.objects == 1;
        entries.retain(|(key, json, _)| {
            let is_type = key.meaning == Meaning::Keyword(Keyword::Type)
                && strings(json).count() == json.as_array().map_or(1, Vec::len);
            for class in strings(json).filter(|_| is_type) {
                let class = self.draft.expand(type_scope, class, Reference::Vocabulary);
                self.draft.add_type(index, class);
            }
            !is_type
        });
        if !merging {
            self.draft.nodes[index].properties.reserve_exact(entries.len());
        }
        for (key, mut json, nest) in entries {
            if is_root
                && nest.is_none()
                && let Some(items) = self.deferred.remove(&*key.name)
            {
                if key.meaning == Meaning::Keyword(Keyword::Graph) {
                    self.deferred_graph(scope, items);
                    continue;
                }
                json = self.undefer(index, scope, &key, items);
            }
            self.entry(index, nest.as_ref().unwrap_or(scope), key, json, merging || has_nests);
        }
        self.draft.block = outer_block;
        index
    }

    /// Reads a long graph as [`Self::top`] does, parsing one item at a time.
    fn deferred_graph(&mut self, scope: &Arc<Scope>, items: Vec<Range<usize>>) {
        let (key, mut values) = (graph_key(), Vec::new());
        for item in items {
            self.element(scope, &key, self.item(item), false, &mut values);
        }
        self.tops.extend(values.iter().filter_map(ValueData::node));
    }

    /// Parses a long list after all, unless it is the collection's members.
    fn undefer(&mut self, owner: usize, scope: &Arc<Scope>, key: &Arc<Key>, items: Vec<Range<usize>>) -> Json {
        let iri = PropertyData::new(key.clone(), Vec::new(), Shape::Bare).iri;
        if self.members.is_none()
            && !key.reverse
            && repair::holds_members(&self.draft.nodes[owner].types, &key.name, iri.as_deref())
        {
            self.members = Some(Deferred { owner, scope: scope.clone(), key: key.clone(), items });
            return Json::Array(Vec::new());
        }
        items.into_iter().map(|item| self.item(item)).collect()
    }

    /// An item of a deferred list. One that only the quick parse accepted is shown as its text.
    pub(super) fn item(&self, place: Range<usize>) -> Json {
        let text = self.text.get(place).unwrap_or_default();
        jsonld::parse(text).unwrap_or_else(|_| serde_json::json!({"@unreadable": text}))
    }

    fn entry(&mut self, index: usize, scope: &Arc<Scope>, key: Arc<Key>, json: Json, merging: bool) {
        let Meaning::Keyword(keyword) = key.meaning else {
            return self.property(index, scope, key, json, merging);
        };
        match (keyword, json) {
            (Keyword::Graph | Keyword::Included, json) => drop(self.top(scope, json, false)),
            (Keyword::Index | Keyword::Context, _) => {}
            (Keyword::Reverse, Json::Object(object)) => {
                for (key, json) in keyed(scope, object) {
                    let reversed = Key { reverse: !key.reverse, ..Key::clone(&key) };
                    self.property(index, scope, Arc::new(reversed), json, merging);
                }
            }
            (_, json) => {
                self.draft.notices.add(Repair::InvalidKeyword, &key.name);
                let key = Key { synthetic: true, ..Key::plain(&key.name, Meaning::Unmapped) };
                self.property(index, scope, Arc::new(key), json, merging);
            }
        }
    }

    fn property(&mut self, index: usize, scope: &Arc<Scope>, key: Arc<Key>, json: Json, merging: bool) {
        if let Some(repair) = key.repair {
            self.draft.notices.add(repair, &key.name);
        }
        let is_map = json.is_object() && !matches!(key.container, Container::None | Container::Set | Container::List);
        let is_irregular =
            json.as_array().is_some_and(|items| items.iter().any(|item| item.is_array() || item.is_null()));
        // Most properties have one value, and a list that grows by itself would make room for four.
        let values = Vec::with_capacity(json.as_array().map_or(1, Vec::len));
        let mut property = PropertyData::new(key.clone(), values, Shape::Bare);
        property.source = (is_map || is_irregular).then(|| Box::new(json.clone()));
        match json {
            json if key.coercion == Coercion::Json => {
                property
                    .values
                    .push(ValueData::Literal(Literal { datatype: Some(Literal::JSON.into()), ..Literal::new(json) }));
            }
            Json::Object(map) if is_map => self.map(scope, &key, map, &mut property.values),
            json => property.shape = self.element(scope, &key, json, false, &mut property.values),
        }
        let targets = || property.values.iter().filter_map(ValueData::node);
        if property.is(rdf!("type")) && targets().count() == property.values.len() {
            let classes: Vec<_> = targets().filter_map(|class| self.draft.nodes[class].id.clone()).collect();
            return classes.into_iter().for_each(|class| self.draft.add_type(index, class));
        }
        if let (true, Some(iri)) = (key.reverse, &property.iri) {
            let forward = Arc::new(Key::plain(iri, key.meaning.clone()));
            for subject in targets() {
                self.draft
                    .merge(subject, PropertyData::new(forward.clone(), vec![ValueData::Node(index)], Shape::Bare));
            }
        }
        if merging {
            self.draft.merge(index, property);
        } else {
            self.draft.nodes[index].properties.push(property);
        }
    }

    /// A language, index, id or type map: each key says something about the values under it.
    fn map(&mut self, scope: &Arc<Scope>, key: &Key, map: Map<String, Json>, out: &mut Vec<ValueData>) {
        let by_node = matches!(key.container, Container::Id | Container::Type);
        for (label, mut json) in map {
            let label_key = scope.key(&label);
            let labelled = label_key.meaning != Meaning::Keyword(Keyword::None);
            let mut inner = scope.previous().filter(|_| by_node).unwrap_or(scope).clone();
            if key.container == Container::Type {
                inner = inner.within(&inner.key(&label), false, self.contexts);
            }
            if key.container == Container::Id && labelled && key.holds_graphs {
                out.push(ValueData::Node(self.draft.reference(&inner, &label, Reference::Document)));
                let mut contents = Vec::new();
                self.element(&inner, key, json, true, &mut contents);
                self.tops.extend(contents.iter().filter_map(ValueData::node));
                continue;
            } else if key.container == Container::Id && labelled {
                name_nodes(&inner, &mut json, &label);
            }
            let start = out.len();
            self.element(&inner, key, json, true, out);
            for value in &mut out[start..] {
                match (value, key.container, &key.index_property) {
                    (ValueData::Literal(literal), Container::Language, _) => {
                        literal.language = labelled.then(|| label.as_str().into())
                    }
                    (ValueData::Node(node), Container::Type, _) if labelled => {
                        let class = self.draft.expand(scope, &label, Reference::Vocabulary);
                        self.draft.add_type(*node, class);
                    }
                    (ValueData::Node(node), Container::Index, Some(property)) if labelled => {
                        self.property(*node, scope, scope.key(property), Json::String(label.clone()), true);
                    }
                    _ => {}
                }
            }
        }
    }
}

fn graph_key() -> Key {
    Key::plain("@graph", Meaning::Keyword(Keyword::Graph))
}

fn name_nodes(scope: &Scope, json: &mut Json, id: &str) {
    match json {
        Json::Array(items) => items.iter_mut().for_each(|item| name_nodes(scope, item, id)),
        Json::Object(node) if !node.keys().any(|name| scope.key(name).meaning == Meaning::Keyword(Keyword::Id)) => {
            node.insert("@id".to_owned(), id.into());
        }
        _ => {}
    }
}

fn keyed(scope: &Scope, object: Map<String, Json>) -> Entries {
    object.into_iter().map(|(name, json)| (scope.key(&name), json)).collect()
}

fn take(entries: &mut Entries, keyword: Keyword) -> Option<Json> {
    let at = entries.iter().position(|(key, _)| key.meaning == Meaning::Keyword(keyword))?;
    Some(entries.remove(at).1)
}

fn strings(json: &Json) -> impl Iterator<Item = &str> {
    json.as_array().map_or(std::slice::from_ref(json), Vec::as_slice).iter().filter_map(Json::as_str)
}
