//! The answer of `describe`: where an API starts, and what its documentation says of each class.

use hydra_ld_client::{ClassInfo, Page, PropertyInfo, local_name};
use serde_json::{Value as Json, json};

use super::{
    outlet::{Room, first_of},
    page::{self, href, object},
};
use crate::{
    cli::exit::{Exit, Failure},
    wording::operation_heading,
};

/// All classes, or those with the `wanted` name or IRI.
pub fn select(
    mut classes: Vec<ClassInfo>,
    wanted: Option<&str>,
) -> Result<Vec<ClassInfo>, Failure> {
    let Some(wanted) = wanted.map(str::trim) else {
        return Ok(classes);
    };
    let names: Vec<String> = classes.iter().map(ClassInfo::name).collect();
    classes.retain(|class| {
        let iri = class.iri().unwrap_or_default();
        [&class.name(), iri, local_name(iri)]
            .iter()
            .any(|name| name.eq_ignore_ascii_case(wanted))
    });
    if classes.is_empty() {
        let message = format!(
            "There is no class {wanted}. The API documents: {}",
            names.join(", ")
        );
        return Err(Failure::new(Exit::Usage, message));
    }
    Ok(classes)
}

/// An `overview` has the entry point too, and leaves out what each property is for.
pub fn api(entry: &Page, classes: &[ClassInfo], is_overview: bool, room: Room) -> Json {
    let described = classes.iter().take(room.entries);
    let described: Json = described
        .map(|each| class(entry, each, is_overview, room))
        .collect();
    if !is_overview {
        return json!({"classes": described});
    }
    let mut start = page::describe(entry, 0, room);
    // The operations on its links are shown with their collections, and their fields would drown the classes.
    if let Some(Json::Array(operations)) = start.get_mut("operations") {
        for operation in operations.iter_mut().filter_map(Json::as_object_mut) {
            operation.retain(|key, _| key != "fields" && key != "description");
        }
    }
    let further = classes
        .iter()
        .skip(room.entries)
        .map(|each| each.name().into());
    let documentation = entry.documentation();
    object([
        (
            "title",
            json!(documentation.and_then(|found| found.title())),
        ),
        (
            "description",
            json!(documentation.and_then(|found| found.description())),
        ),
        ("entrypoint", start.into()),
        ("classes", described),
        ("furtherClasses", first_of(further, room.keys * 10)),
    ])
    .into()
}

fn class(entry: &Page, class: &ClassInfo, is_brief: bool, room: Room) -> Json {
    let properties = class
        .properties()
        .iter()
        .map(|each| property(each, is_brief));
    let operations = class.operations().iter().filter(|each| !each.is_safe());
    let operations: Vec<Json> = operations
        .map(|each| operation_heading(each).into())
        .collect();
    object([
        ("name", class.name().into()),
        ("description", json!(class.description())),
        (
            "collection",
            json!(class.collection().map(|url| href(entry, url))),
        ),
        ("properties", first_of(properties, room.keys)),
        ("operations", first_of(operations.into_iter(), room.values)),
    ])
    .into()
}

/// "author*: Person, read-only. Who wrote it."
fn property(property: &PropertyInfo, is_brief: bool) -> Json {
    let ranges = property.range();
    let ranges: Vec<&str> = ranges.iter().map(|range| local_name(range)).collect();
    let mut facts = vec![ranges.join(" or ")];
    facts.extend((property.is_writable() == Some(false)).then(|| "read-only".to_owned()));
    facts.extend(property.is_deprecated().then(|| "deprecated".to_owned()));
    facts.retain(|fact| !fact.is_empty());
    let mut line = property.name().to_owned();
    line.extend(property.is_required().then_some('*'));
    if !facts.is_empty() {
        line += &format!(": {}", facts.join(", "));
    }
    if let Some(description) = property.description().filter(|_| !is_brief) {
        line += &format!(". {description}");
    }
    line.into()
}
