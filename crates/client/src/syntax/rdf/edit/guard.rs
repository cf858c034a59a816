//! Before an update is sent: does its body say what the source says, apart from what was edited?
//!
//! There are two comparisons. The body is parsed again, by Oxigraph or the `json-ld` crate, and must have the very
//! statements that the edit made. And those must be the source's, but for as many values of each property as the
//! user took out and put in. Neither rests on how the edit was made or written.

use indexmap::IndexMap;
use serde_json::Value as Json;

use super::{
    RdfEditor,
    apply::{self, Edited},
    compact, isomorphism,
};
use crate::{
    base::{
        hash::{HashMap, HashSet, distinct},
        iri, terms,
    },
    graph::{NewValue, NodeEdit, PropertyChange, Value, ValueEdit},
    model::{Difference, DifferenceKind},
    syntax::{
        Notation, Update, UpdateBody,
        rdf::{
            Subject,
            dataset::{Annotation, Dataset, Id, Object, Statement},
            from_json_ld,
            index::{Group, Index},
        },
    },
};

pub(super) fn side_effects(editor: &RdfEditor, update: &Update, body: &Json) -> Vec<Difference> {
    let read = apply::edited(editor, update)
        .and_then(|edited| Ok((parse_again(body, &edited, update)?, edited)));
    let (sent, edited) = match read {
        Ok(both) => both,
        Err(cause) => {
            let unknown = [format!("what could not be checked ({cause})")];
            let keys = vec!["the resource".to_owned()];
            return vec![Difference::new(
                DifferenceKind::SideEffect,
                keys,
                &unknown,
                &[],
            )];
        }
    };
    let mut findings = Findings {
        update,
        edited: &edited,
        by_keys: IndexMap::new(),
    };
    compare_with_source(editor, &mut findings);
    let [lost, gained] = isomorphism::unmatched(&edited.dataset, &sent);
    for statement in lost {
        findings.note(&edited.dataset, statement, statement, Side::Lost);
    }
    for statement in gained {
        findings.note(&sent, statement, statement, Side::Gained);
    }
    let difference = |(keys, [lost, gained]): (Vec<String>, [Vec<String>; 2])| {
        Difference::new(DifferenceKind::SideEffect, keys, &lost, &gained)
    };
    findings.by_keys.into_iter().map(difference).collect()
}

fn parse_again(body: &Json, edited: &Edited, update: &Update) -> Result<Dataset, String> {
    let target = update.target.as_str();
    match (update.rdf_format, body) {
        (Some(format), Json::String(text)) => Dataset::of_body(text, format, target),
        (None, Json::Object(object)) => {
            let mut object = object.clone();
            // A server that reads plain JSON knows its own keys, and which resource it is from the URL.
            if update.notation == Notation::Plain {
                object.insert(
                    "@context".to_owned(),
                    compact::context(edited, update).into(),
                );
                if !edited.dataset.is_blank(edited.subject) {
                    object.insert(
                        "@id".to_owned(),
                        (**edited.dataset.name(edited.subject)).into(),
                    );
                }
            }
            let expanded = from_json_ld::expand(object, &serde_json::json!({}), target)?;
            Dataset::of_expanded(&expanded, Subject::Nameless, &Json::Null, target)
        }
        (_, expanded) => Dataset::of_expanded(expanded, Subject::Nameless, &Json::Null, target),
    }
}

#[derive(Clone, Copy)]
enum Side {
    Lost,
    Gained,
}

/// The values that would be lost and gained, in words, by the keys that lead to them.
struct Findings<'a> {
    update: &'a Update,
    edited: &'a Edited,
    by_keys: IndexMap<Vec<String>, [Vec<String>; 2]>,
}

impl Findings<'_> {
    /// `link` gives the property, and `value` the value. They differ for an item of a list.
    fn note(&mut self, dataset: &Dataset, link: &Statement, value: &Statement, side: Side) {
        let name = |id: Id| match dataset.is_blank(id) {
            true => "an object".to_owned(),
            false => iri::shorten(dataset.name(id), &self.update.target).into_owned(),
        };
        let own = &self.edited.dataset;
        let mut keys = vec![own.prefixes.key_name(dataset.name(link.predicate))];
        if dataset.name(link.subject) != own.name(self.edited.subject) {
            keys.insert(0, name(link.subject));
        }
        let mut words = match &value.object {
            Object::Resource(id) => name(*id),
            Object::Literal(lexical) => match &lexical.annotation {
                Annotation::None => format!("{:?}", lexical.text),
                Annotation::Language(tag) => format!("{:?}@{tag}", lexical.text),
                Annotation::Datatype(_) => lexical.text.clone(),
            },
        };
        if let Some(graph) = value.graph {
            words += &format!(" in the graph {}", name(graph));
        }
        self.by_keys.entry(keys).or_default()[side as usize].push(words);
    }
}

/// What may happen to one property of one resource.
#[derive(Clone, Copy, Default)]
struct Allowance {
    removed: usize,
    added: usize,
    is_reordered: bool,
}

impl Allowance {
    /// For a property that is the server's to write, or that the user wrote as JSON.
    const ANYTHING: Allowance = Allowance {
        removed: usize::MAX,
        added: usize::MAX,
        is_reordered: true,
    };
}

/// All that the guard is told of an edit.
#[derive(Default)]
struct Allowances {
    by_property: HashMap<(Id, String), Allowance>,
    /// The operations, templates and views that the server adds to each answer.
    controls: HashSet<Id>,
}

impl Allowances {
    fn collect(&mut self, editor: &RdfEditor, subject: Id, edit: &NodeEdit) {
        for change in &edit.properties {
            let stored = change.stored.and_then(|at| edit.node.property(at));
            let key = stored.map_or(&change.key, |property| &property.data.key);
            let iri = key.iri.as_deref().unwrap_or_default();
            let allowance = self.by_property.entry((subject, mended(iri))).or_default();
            let PropertyChange::Values { values, .. } = &change.change else {
                *allowance = Allowance::ANYTHING;
                let controls = stored.filter(|property| property.is_server_made());
                let nodes = controls
                    .iter()
                    .flat_map(|it| it.values())
                    .filter_map(Value::into_node);
                self.controls
                    .extend(nodes.filter_map(|node| editor.resource_of(&node)));
                continue;
            };
            let kept = values.iter().filter(|value| value.new_value().is_none());
            let kept: Vec<usize> = kept.filter_map(ValueEdit::stored).collect();
            let count = stored.map_or(0, |property| property.values().len());
            let added = values
                .iter()
                .filter_map(ValueEdit::new_value)
                .map(value_count)
                .sum();
            allowance.removed = allowance.removed.max(count.saturating_sub(kept.len()));
            allowance.added = allowance.added.max(added);
            allowance.is_reordered |= !kept.is_sorted();
            for value in values {
                if let ValueEdit::Edited(_, inner) = value
                    && let Some(id) = editor.resource_of(&inner.node)
                {
                    self.collect(editor, id, inner);
                }
            }
        }
    }

    fn of(&self, subject: Id, predicate: &str) -> Allowance {
        let found = self.by_property.get(&(subject, mended(predicate)));
        found.copied().unwrap_or_default()
    }
}

fn value_count(value: &NewValue) -> usize {
    match value {
        NewValue::Json(Json::Array(items)) => items.len(),
        _ => 1,
    }
}

fn mended(iri: &str) -> String {
    terms::mend(iri).map_or_else(|| iri.to_owned(), |(mended, _)| mended)
}

fn compare_with_source(editor: &RdfEditor, findings: &mut Findings<'_>) {
    let (update, Edited { dataset, subject }) = (findings.update, findings.edited);
    let (before, after) = (Index::new(&editor.source.dataset), Index::new(dataset));
    let mut allowances = Allowances::default();
    allowances.collect(editor, *subject, &update.edit);
    if update.types.is_some() {
        allowances
            .by_property
            .insert((*subject, rdf!("type").to_owned()), Allowance::ANYTHING);
    }
    // What nothing leads to any more was removed on purpose. What nothing led to is the document's own.
    let may_vanish = |id: Id| match (dataset.is_blank(id), after.mentions(id) > 0) {
        (true, is_mentioned) => {
            !is_mentioned && (before.mentions(id) > 0 || !update.replaces_source)
        }
        (false, _) if update.replaces_source => allowances.controls.contains(&id),
        (false, is_mentioned) => {
            !is_mentioned || !iri::is_part_of(dataset.name(id), &update.target)
        }
    };
    let is_cell = before.cells();
    for &id in before.subjects.iter().filter(|id| !is_cell[**id]) {
        if id != *subject && after.about(id).is_empty() && may_vanish(id) {
            continue;
        }
        let mut pairs: IndexMap<Id, [Option<Group<'_, '_>>; 2]> = IndexMap::new();
        for (side, index) in [&before, &after].into_iter().enumerate() {
            for group in index.groups(id) {
                pairs.entry(group.predicate()).or_default()[side] = Some(group);
            }
        }
        for (predicate, [old, new]) in pairs {
            let is_left_alone =
                update.body == UpdateBody::EditedProperties && id == *subject && new.is_none();
            let Some(link) = old
                .or(new)
                .map(|group| group.0[0])
                .filter(|_| !is_left_alone)
            else {
                continue;
            };
            let old_items = old.and_then(|group| before.list_of(group));
            let is_list = old_items.is_some();
            let new_items = new
                .filter(|_| is_list)
                .and_then(|group| after.list_of(group));
            let was = old_items.unwrap_or_else(|| statements_of(old));
            let is = new_items.unwrap_or_else(|| statements_of(new));
            let allowance = allowances.of(id, dataset.name(predicate));
            let [lost, gained] = excess(&was, &is, is_list, allowance);
            for value in lost {
                findings.note(dataset, link, value, Side::Lost);
            }
            for value in gained {
                findings.note(dataset, link, value, Side::Gained);
            }
        }
    }
}

fn statements_of<'a>(group: Option<Group<'_, 'a>>) -> Vec<&'a Statement> {
    distinct(group.into_iter().flat_map(|group| group.0).copied())
}

/// The values that are lost and gained, if that is more than is allowed.
fn excess<'a>(
    was: &[&'a Statement],
    is: &[&'a Statement],
    is_list: bool,
    allowance: Allowance,
) -> [Vec<&'a Statement>; 2] {
    let (lost, gained) = (without(was, is), without(is, was));
    // Outside a list, a value that is stated in two graphs is still one.
    let count = |values: &[&Statement]| match is_list {
        true => values.len(),
        false => distinct(values.iter().map(|value| &value.object)).len(),
    };
    if count(&lost) > allowance.removed || count(&gained) > allowance.added {
        return [lost, gained];
    }
    let may_move = allowance.is_reordered || allowance.removed > 0 || allowance.added > 0;
    if is_list && !may_move {
        let moved = was
            .iter()
            .zip(is)
            .filter(|(was, is)| was.object != is.object);
        let (lost, gained) = moved.map(|(was, is)| (*was, *is)).unzip();
        return [lost, gained];
    }
    Default::default()
}

/// `these` less one for each of `those` that has the same value in the same graph.
fn without<'a>(these: &[&'a Statement], those: &[&Statement]) -> Vec<&'a Statement> {
    let mut counts: HashMap<(&Object, Option<Id>), usize> = HashMap::default();
    for statement in those {
        *counts
            .entry((&statement.object, statement.graph))
            .or_default() += 1;
    }
    let mut rest = Vec::new();
    for statement in these {
        match counts.get_mut(&(&statement.object, statement.graph)) {
            Some(count @ 1..) => *count -= 1,
            _ => rest.push(*statement),
        }
    }
    rest
}
