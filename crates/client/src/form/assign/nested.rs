//! Opens the object that a word such as `a[1].b=x` goes into.

use std::sync::Arc;

use crate::{
    form::{
        describe::FieldBuilder,
        field::{Destination, Nesting},
        values::{Item, Slot},
    },
    graph::Container,
    model::{Cardinality, Kind},
};

/// Makes sure that the object at `index` of a slot is open, and returns its position.
pub(super) fn enter(
    slot: &mut Slot,
    index: Option<&str>,
    builder: &Arc<FieldBuilder>,
) -> Result<usize, String> {
    // A resource that came embedded under a link can be edited in place.
    if let Ok(at) = index.map_or(Ok(0), str::parse::<usize>)
        && let Some(group) = slot
            .items
            .get(at)
            .and_then(|item| item.opened(builder, &slot.field))
    {
        slot.items[at] = Item::Object(group);
    }
    let has_object = slot
        .items
        .iter()
        .any(|item| matches!(item, Item::Object(_)));
    check_can_enter(slot, index, has_object)?;
    if slot.field.nesting.is_none() && !has_object {
        turn_into_object(slot);
    }
    slot.field
        .nesting
        .get_or_insert_with(|| Nesting::free(builder));

    let has_only_defaults = slot.stored.is_none() && !slot.is_changed();
    let gives_way = !has_object && (index.is_none() || !slot.is_filled());
    // An object that only holds its defaults is the first new item, not one before it.
    if gives_way || (index == Some("") && has_only_defaults) {
        slot.items.clear();
    }
    let at = match index {
        Some("") => slot.items.len(),
        Some(digits) => digits
            .parse()
            .ok()
            .filter(|at| *at <= slot.items.len())
            .ok_or_else(|| format!("{} has no item before [{digits}]", slot.field.name))?,
        None => 0,
    };
    if at == slot.items.len() {
        slot.items.push(slot.blank_item());
    }
    Ok(at)
}

fn check_can_enter(slot: &Slot, index: Option<&str>, has_object: bool) -> Result<(), String> {
    let field = &slot.field;
    let (name, kind) = (&field.name, field.kind);
    let is_opaque =
        |item: &Item| matches!(item, Item::Value(entry) if entry.exact && !entry.is_empty());
    let may_be_object = has_object
        || field.nesting.is_some()
        || (field.guessed && field.destination == Destination::Body);
    if index.is_none() && slot.filled().count() > 1 {
        Err(format!(
            "{name} is a list: name one item, as {name}[0].name=value, or add one with {name}[].name=value"
        ))
    } else if slot.items.iter().any(is_opaque) || kind == Kind::Json {
        Err(format!("{name} is JSON: give all of it, as {name}:=JSON"))
    } else if !may_be_object {
        Err(format!("{name} is {kind}, and has no fields"))
    } else if !has_object && index.is_none() && slot.is_filled() && slot.stored.is_some() {
        // A default gives way to the object, but what the server holds does not.
        Err(format!(
            "would replace the value of {name}, which has no fields here; to mean that, clear it first with {name}="
        ))
    } else {
        Ok(())
    }
}

/// Changes the kind of a field for which it was only a guess.
fn turn_into_object(slot: &mut Slot) {
    slot.field.kind = Kind::Object;
    // Some servers write an object without values as `[]`, which was taken for a list.
    if !slot.is_filled()
        && slot.stored.as_ref().is_some_and(|stored| stored.is_empty)
        && slot.field.container == Container::None
    {
        slot.field.cardinality = Cardinality::Unknown;
    }
}
