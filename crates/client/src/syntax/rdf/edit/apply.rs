//! Makes an edit in a copy of the dataset.

use indexmap::IndexMap;
use serde_json::{Map, Value as Json, json};

use super::{RdfEditor, extent};
use crate::{
    base::{hash::HashMap, iri, json::one_or_many},
    graph::{Container, Key, NewValue, NodeEdit, PropertyChange, PropertyEdit, ValueEdit},
    syntax::{
        Update, UpdateBody,
        jsonld::term_definition,
        rdf::{
            dataset::{Dataset, Id, Lexical, Object, Statement, TYPE},
            from_json_ld::{self, Importer, without_iri},
            index::{Group, Index},
            literals::new_lexical,
        },
    },
};

/// What a request is to say. Resources have the numbers that they have in the source.
pub(super) struct Edited {
    pub dataset: Dataset,
    pub subject: Id,
}

/// What an edit has touched.
#[derive(Default)]
pub(super) struct Touched {
    /// The nodes that were in the form.
    pub nodes: Vec<Id>,
    /// The properties of the resource that the edit mentions.
    pub predicates: Vec<Id>,
    /// What the properties that were rewritten used to lead to, if it has no reason to stay without them.
    pub released: Vec<Id>,
}

/// A value, and the graph in which it is stated.
type Placed = (Object, Option<Id>);

struct Editing<'a> {
    editor: &'a RdfEditor,
    update: &'a Update,
    source: &'a Index<'a>,
    subject: Id,
    /// It has the source's resources, and at first only the statements that new objects and lists bring.
    dataset: Dataset,
    /// All the values that a subject is to have for a predicate.
    rewritten: IndexMap<(Id, Id), Vec<Placed>>,
    touched: Touched,
}

/// One property that is being rewritten.
struct Slot<'a> {
    key: &'a Key,
    /// The statement of each stored value.
    stored: Vec<&'a Statement>,
    is_list: bool,
    /// Where new values are stated.
    graph: Option<Id>,
}

pub(super) fn edited(editor: &RdfEditor, update: &Update) -> Result<Edited, String> {
    let source = Index::new(&editor.source.dataset);
    let mut dataset = Dataset::clone(source.dataset);
    let statements = std::mem::take(&mut dataset.statements);
    let known = editor.resource_of(&update.edit.node);
    let subject = known.unwrap_or_else(|| dataset.named(&update.target));
    let mut editing = Editing {
        editor,
        update,
        source: &source,
        subject,
        dataset,
        rewritten: IndexMap::new(),
        touched: Touched::default(),
    };
    editing.node(subject, &update.edit)?;
    if let Some(types) = &update.types {
        editing.set_types(types)?;
    }
    let Editing {
        mut dataset,
        rewritten,
        touched,
        ..
    } = editing;
    rewrite(&mut dataset, statements, rewritten);
    extent::trim(&mut dataset, subject, update, &touched, &source);
    dataset.label_anonymous();
    Ok(Edited { dataset, subject })
}

/// Puts `statements` before those of `dataset`. A property's new values take the place of its first old one.
fn rewrite(
    dataset: &mut Dataset,
    statements: Vec<Statement>,
    mut rewritten: IndexMap<(Id, Id), Vec<Placed>>,
) {
    let brought = std::mem::take(&mut dataset.statements);
    for statement in statements {
        let (subject, predicate) = (statement.subject, statement.predicate);
        match rewritten.get_mut(&(subject, predicate)) {
            Some(values) => {
                for (object, graph) in values.drain(..) {
                    dataset.add(subject, predicate, object, graph);
                }
            }
            None => dataset.statements.push(statement),
        }
    }
    for ((subject, predicate), values) in rewritten {
        for (object, graph) in values {
            dataset.add(subject, predicate, object, graph);
        }
    }
    dataset.statements.extend(brought);
}

impl Editing<'_> {
    fn node(&mut self, subject: Id, edit: &NodeEdit) -> Result<(), String> {
        self.touched.nodes.push(subject);
        let source = self.source;
        let groups: Vec<Group<'_, '_>> = source.properties(subject).collect();
        for change in &edit.properties {
            let group = change.stored.and_then(|at| groups.get(at)).copied();
            let is_left_out = matches!(change.change, PropertyChange::LeaveOut);
            let predicate = match (group, &change.key.iri) {
                (Some(group), _) => group.predicate(),
                (None, _) if is_left_out => continue,
                (None, Some(iri)) if change.stored.is_none() => self.dataset.named(iri),
                (None, Some(_)) => return Err(misplaced(&change.key)),
                (None, None) => return Err(without_iri(&change.key.name)),
            };
            if subject == self.subject {
                self.touched.predicates.push(predicate);
            }
            let Some(values) = self.property(subject, edit, change, group)? else {
                continue;
            };
            let is_patch = self.update.body == UpdateBody::EditedProperties;
            if values.is_empty()
                && is_patch
                && subject == self.subject
                && self.update.rdf_format.is_some()
            {
                let name = &change.key.name;
                return Err(format!(
                    "cannot clear {name}, since a patch in RDF can only give values"
                ));
            }
            let is_control = change.stored.and_then(|at| edit.node.property(at));
            let is_control = is_left_out && is_control.is_some_and(|it| it.is_server_made());
            let old = group.into_iter().flat_map(|group| group.0);
            let released = old.filter_map(|statement| statement.object.resource());
            self.touched
                .released
                .extend(released.filter(|id| is_control || source.dataset.is_blank(*id)));
            let known = self
                .rewritten
                .entry((subject, predicate))
                .or_insert_with(|| values.clone());
            if *known != values {
                return Err(format!("has two different edits of {}", change.key.name));
            }
        }
        Ok(())
    }

    /// The graph that most of a subject's data is in. Its controls may be in another.
    fn home_graph(&self, subject: Id) -> Option<Id> {
        let about = self.source.about(subject);
        let is_data = |statement: &&&Statement| {
            !self
                .dataset
                .name(statement.predicate)
                .starts_with(hydra!(""))
        };
        about.iter().find(is_data)?.graph
    }

    /// The values that a property is to have. `None` if they are those that it has.
    fn property(
        &mut self,
        subject: Id,
        edit: &NodeEdit,
        change: &PropertyEdit,
        group: Option<Group<'_, '_>>,
    ) -> Result<Option<Vec<Placed>>, String> {
        let items = group.and_then(|group| self.source.list_of(group));
        let slot = Slot {
            key: &change.key,
            is_list: items.is_some()
                || (group.is_none() && change.key.container == Container::List),
            stored: items
                .or(group.map(|group| group.distinct().into_owned()))
                .unwrap_or_default(),
            graph: group.map_or_else(|| self.home_graph(subject), |group| group.0[0].graph),
        };
        let statements = group.map_or(&[][..], |group| group.0);
        let objects = match &change.change {
            PropertyChange::LeaveOut => {
                let types = statements
                    .iter()
                    .filter(|it| self.source.class_in(it).is_some());
                return Ok(Some(
                    types.map(|it| (it.object.clone(), it.graph)).collect(),
                ));
            }
            PropertyChange::Json { json, .. } if slot.is_list && json.is_array() => {
                self.import(&json!({"@list": json}), &Map::new(), &slot)?
            }
            PropertyChange::Json { json, .. } => self.import(json, &Map::new(), &slot)?,
            PropertyChange::Values { values, .. } => {
                let shown = change.stored.and_then(|at| edit.node.property(at));
                let count = shown.map_or(0, |property| property.values().len());
                let is_as_stored = values.len() == count
                    && (0..).zip(values).all(|(at, value)| {
                        value.stored() == Some(at) && value.new_value().is_none()
                    });
                let has_objects = values
                    .iter()
                    .any(|value| matches!(value, ValueEdit::Edited(..)));
                // A repair has added or dropped values, so their positions are not those in the source.
                if count != slot.stored.len() && (!is_as_stored || has_objects) {
                    return Err(misplaced(slot.key));
                } else if is_as_stored && !has_objects {
                    return Ok(None);
                }
                let objects = self.values(values, &slot)?;
                if is_as_stored {
                    return Ok(None);
                } else if slot.is_list {
                    vec![self.dataset.add_list(objects, slot.graph)]
                } else {
                    objects
                }
            }
        };
        // A value that stays is stated in all the graphs that had it.
        let mut graphs: HashMap<&Object, Vec<Option<Id>>> = HashMap::default();
        for statement in statements {
            graphs
                .entry(&statement.object)
                .or_default()
                .push(statement.graph);
        }
        let mut placed = Vec::new();
        for object in objects {
            let graphs = graphs
                .get(&object)
                .map_or(std::slice::from_ref(&slot.graph), Vec::as_slice);
            placed.extend(graphs.iter().map(|graph| (object.clone(), *graph)));
        }
        Ok(Some(placed))
    }

    fn values(&mut self, values: &[ValueEdit], slot: &Slot<'_>) -> Result<Vec<Object>, String> {
        let stored = |at: &usize| match slot.stored.get(*at) {
            Some(statement) => Ok(&statement.object),
            None => Err(misplaced(slot.key)),
        };
        let neighbour = common_literal(&slot.stored);
        let mut objects = Vec::new();
        for value in values {
            match value {
                ValueEdit::Kept(at) | ValueEdit::Linked(at, _) => objects.push(stored(at)?.clone()),
                ValueEdit::Edited(at, inner) => {
                    let id = self.editor.resource_of(&inner.node);
                    self.node(id.ok_or_else(|| misplaced(slot.key))?, inner)?;
                    objects.push(stored(at)?.clone());
                }
                ValueEdit::Replaced(at, new) => {
                    objects.extend(self.new_value(new, stored(at)?.literal(), slot)?);
                }
                ValueEdit::Added(new) => objects.extend(self.new_value(new, neighbour, slot)?),
            }
        }
        Ok(objects)
    }

    /// JSON that the user wrote may stand for several values, or none.
    fn new_value(
        &mut self,
        value: &NewValue,
        model: Option<&Lexical>,
        slot: &Slot<'_>,
    ) -> Result<Vec<Object>, String> {
        Ok(match value {
            NewValue::Literal(literal) => vec![Object::Literal(new_lexical(literal, model))],
            NewValue::Link(link) => vec![Object::Resource(self.link(link))],
            NewValue::Json(json) => self.import(json, &Map::new(), slot)?,
            NewValue::Object { object, terms } => {
                self.import(&object.clone().into(), terms, slot)?
            }
        })
    }

    /// A link as the user typed it, which may be with one of the document's prefixes.
    fn link(&mut self, typed: &str) -> Id {
        let naming = self.update.edit.node.naming();
        let expanded = naming.and_then(|naming| naming.expand_id(typed));
        let absolute = expanded.unwrap_or_else(|| iri::resolve(&self.update.target, typed));
        self.dataset.named(&iri::encode(&absolute))
    }

    /// The values that `json` stands for under the slot's key, where `terms` and the document's prefixes hold.
    fn import(
        &mut self,
        json: &Json,
        terms: &Map<String, Json>,
        slot: &Slot<'_>,
    ) -> Result<Vec<Object>, String> {
        const HOLDER: &str = "urn:x-holder";
        if json.is_null() {
            return Ok(Vec::new());
        }
        let key = Key {
            coercion: slot.key.coercion.clone(),
            ..Key::plain(HOLDER, Some(HOLDER.into()))
        };
        let mut own = terms.clone();
        own.extend(
            term_definition(&key)
                .filter(Json::is_object)
                .map(|term| (HOLDER.to_owned(), term)),
        );
        let holder = Map::from_iter([
            ("@context".to_owned(), own.into()),
            (HOLDER.to_owned(), json.clone()),
        ]);
        let (prefixes, target) = (self.dataset.prefixes.to_context(), &self.update.target);
        let expanded = from_json_ld::expand(holder, &prefixes.into(), target)?;
        Importer::new(&mut self.dataset, target)
            .values(one_or_many(&expanded[0][HOLDER]), slot.graph)
    }

    fn set_types(&mut self, types: &Json) -> Result<(), String> {
        let (source, subject) = (self.source, self.subject);
        let old: Vec<&Statement> = source
            .about(subject)
            .iter()
            .copied()
            .filter(|it| it.predicate == TYPE)
            .collect();
        let graph = old
            .first()
            .map_or_else(|| self.home_graph(subject), |first| first.graph);
        let mut values = Vec::new();
        for name in one_or_many(types).iter().filter(|name| !name.is_null()) {
            let name = name.as_str().ok_or("has an @type that is not text")?;
            let naming = self.update.edit.node.naming();
            let class = naming.and_then(|naming| naming.key(name).iri.clone());
            let class = self.dataset.named(&class.ok_or_else(|| without_iri(name))?);
            values.push((Object::Resource(class), graph));
        }
        let nameless = old.iter().filter(|it| source.class_in(it).is_none());
        values.extend(nameless.map(|it| (it.object.clone(), it.graph)));
        self.rewritten.insert((subject, TYPE), values);
        Ok(())
    }
}

/// One of the stored values, if all are literals of one datatype.
fn common_literal<'a>(stored: &[&'a Statement]) -> Option<&'a Lexical> {
    let last = stored.last()?.object.literal()?;
    let is_alike = |other: &Lexical| other.annotation == last.annotation;
    let all_alike = stored
        .iter()
        .all(|other| other.object.literal().is_some_and(is_alike));
    all_alike.then_some(last)
}

fn misplaced(key: &Key) -> String {
    format!(
        "cannot change {}, which had to be repaired when it was read",
        key.name
    )
}
