//! The fields of a form. HAL-FORMS and Siren both take theirs from the inputs of HTML, so one reader serves both.

use indexmap::IndexMap;
use serde_json::Value as Json;

use super::{
    forms::Owner,
    options,
    parts::{WrittenForm, parse, path_segment, text_at},
};
use crate::{
    base::{
        iri,
        json::{json_text, one_or_many},
    },
    model::{Bound, Cardinality, Format, Kind, Limits, Pattern, PropertySchema, ValueType},
};

const SMALL_VALUE: usize = 1024;

#[derive(Default)]
pub(super) struct Fields {
    /// Those that the user cannot set are read-only.
    pub properties: Vec<PropertySchema>,
    /// See [`AnnouncedForm`](crate::model::AnnouncedForm) for these two.
    pub fixed: Vec<(String, Json)>,
    pub presets: Vec<String>,
}

/// `is_own` says that the form goes to the URL of `owner`, whose state its fields then stand for.
pub(super) fn read(form: &WrittenForm, owner: &Owner<'_>, method: &str, is_own: bool) -> Fields {
    // As in HTML, radio buttons and checkboxes with one name are one field.
    let mut by_name: IndexMap<String, Vec<&Json>> = IndexMap::new();
    for input in form
        .fields
        .iter()
        .filter(|input| !is_set(input, "disabled"))
    {
        if let Some(name) = text_at(input, "name") {
            by_name.entry(name).or_default().push(input);
        }
    }
    let mut fields = Fields::default();
    let mut leaves_stored_value_blank = false;
    for (name, inputs) in by_name {
        let written = owner.state.get(&name);
        // Any number of forms may name one large value, so each reads no more than its own size warrants.
        let own_size: usize = inputs.iter().map(|input| input.to_string().len()).sum();
        let stored = written
            .filter(|text| text.len() <= SMALL_VALUE + 4 * own_size)
            .map(|text| parse(text));
        let (fixed, editable): (Vec<&Json>, Vec<&Json>) = inputs
            .into_iter()
            .partition(|input| is_fixed(input, written.is_some()));
        if let Some(value) = fixed_value(&fixed, stored.as_ref(), is_own && method == "PUT") {
            fields.fixed.push((name.clone(), value));
        }
        let mut property = match editable.first() {
            // It goes back as a key that no field has.
            None if written.is_some() && stored.is_none() => continue,
            Some(first) => property(first, &editable, owner.page_url),
            None => PropertySchema {
                is_read_only: true,
                ..PropertySchema::default()
            },
        };
        let repeats_state = stored
            .as_ref()
            .is_some_and(|stored| are_alike(&property.defaults, one_or_many(stored)));
        if !property.defaults.is_empty() && !repeats_state {
            fields.presets.push(name.clone());
        }
        leaves_stored_value_blank |= !property.is_read_only
            && property.defaults.is_empty()
            && written.is_some_and(|text| !matches!(*text, "null" | "\"\"" | "[]"));
        property.name = Some(name);
        property.is_exact = true;
        fields.properties.push(property);
    }
    // Such a form is the same for every resource, so its values are for those that have none.
    if is_own && leaves_stored_value_blank && is_for_any_edit(form) {
        let is_unstored = |name: &String| !owner.state.contains_key(name);
        fields.presets.retain(is_unstored);
    }
    fields
}

/// Whether a form is the usual way to edit its resource, and not one step such as closing it.
fn is_for_any_edit(form: &WrittenForm) -> bool {
    let name = iri::in_words(&form.name).to_lowercase();
    let mut words = name.split(|c: char| !c.is_alphabetic());
    form.is_default
        || words.any(|word| ["edit", "update", "modify", "replace", "put", "patch"].contains(&word))
}

/// `target` with the value of each hidden input in the place of its `{name}`.
pub(super) fn with_hidden_values(target: &str, inputs: &[Json]) -> String {
    let hidden = |name: &str| {
        let input = inputs.iter().find(|input| input["name"] == name)?;
        let is_small = |value: &&Json| value.as_str().is_none_or(|text| text.len() <= SMALL_VALUE);
        path_segment(value_of(input).filter(is_small)?).filter(|_| is_fixed(input, false))
    };
    let mut pieces = target.split('{');
    let mut whole = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let variable = piece.split_once('}');
        match variable.and_then(|(name, after)| Some((hidden(name)?, after))) {
            Some((value, after)) => whole.extend([&value, after]),
            None => whole.extend(["{", piece]),
        }
    }
    whole
}

fn input_type(input: &Json) -> Option<String> {
    text_at(input, "type").map(|written| written.trim().to_lowercase())
}

pub(super) fn is_set(input: &Json, flag: &str) -> bool {
    input[flag] == true || input[flag] == "true"
}

/// HAL-FORMS writes `""` for no value.
fn value_of(input: &Json) -> Option<&Json> {
    Some(&input["value"]).filter(|value| !value.is_null() && *value != "")
}

/// Whether the value is the server's alone to give.
fn is_fixed(input: &Json, is_stored: bool) -> bool {
    let is_read_only = is_set(input, "readOnly") || is_set(input, "readonly");
    // Spring marks all that has no setter as read-only, also what it requires and has no value for.
    let is_left_to_user = is_set(input, "required") && value_of(input).is_none() && !is_stored;
    input_type(input).as_deref() == Some("hidden") || (is_read_only && !is_left_to_user)
}

/// A value that only spells the `stored` one as text is sent as that. A replacement sends it also unasked.
fn fixed_value(inputs: &[&Json], stored: Option<&Json>, replaces_state: bool) -> Option<Json> {
    let mut values: Vec<Json> = inputs
        .iter()
        .copied()
        .filter_map(value_of)
        .cloned()
        .collect();
    if inputs.is_empty() {
        return None;
    } else if let Some(stored) = stored
        && ((values.is_empty() && replaces_state)
            || are_alike(&values, std::slice::from_ref(stored)))
    {
        return Some(stored.clone());
    }
    if values.len() > 1 {
        Some(values.into())
    } else {
        values.pop()
    }
}

fn are_alike(values: &[Json], others: &[Json]) -> bool {
    values
        .iter()
        .map(json_text)
        .eq(others.iter().map(json_text))
}

/// The field that `inputs` are, of which `first` has the type and the constraints.
fn property(first: &Json, inputs: &[&Json], page_url: &str) -> PropertySchema {
    let input_type = input_type(first);
    let mut property = PropertySchema {
        description: description(first),
        is_required: inputs.iter().any(|input| is_set(input, "required")),
        limits: limits(first),
        ..PropertySchema::default()
    };
    // Without a type, which Spring omits for lists and objects, the stored values tell.
    if let Some(input_type) = &input_type {
        apply_type(&mut property, input_type);
    }
    if is_set(first, "multiple") || inputs.len() > 1 {
        property.cardinality = Cardinality::Many;
    }
    if options::apply(
        &mut property,
        first,
        inputs,
        input_type.as_deref(),
        page_url,
    ) {
        return property;
    }
    if input_type.as_deref() == Some("checkbox") {
        let is_checked = first.get("checked").or(value_of(first));
        property.defaults = Vec::from_iter(is_checked.cloned());
    } else if !is_set(first, "templated") {
        let values = inputs.iter().copied().filter_map(value_of);
        property.defaults = values.flat_map(one_or_many).cloned().collect();
    }
    if property.defaults.len() > 1 {
        property.cardinality = Cardinality::Many;
    } else if property.defaults.iter().any(Json::is_object) {
        property.value_type = ValueType::Declared(Kind::Json);
    }
    property
}

fn description(input: &Json) -> Option<String> {
    let label = text_at(input, "prompt").or_else(|| text_at(input, "title"));
    let template = is_set(input, "templated").then(|| text_at(input, "value"));
    match (
        label,
        template.flatten().or_else(|| text_at(input, "placeholder")),
    ) {
        (Some(label), Some(example)) => Some(format!("{label} ({example})")),
        (label, example) => label.or(example),
    }
}

fn apply_type(property: &mut PropertySchema, input_type: &str) {
    let kind = match input_type {
        "number" | "range" => Kind::Decimal,
        "checkbox" => Kind::Boolean,
        "date" => Kind::Date,
        "time" => Kind::Time,
        "datetime" | "datetime-local" => Kind::DateTime,
        "file" => Kind::File,
        _ => Kind::Text,
    };
    property.value_type = ValueType::Declared(kind);
    property.cardinality = Cardinality::One;
    let limits = &mut property.limits;
    if kind != Kind::Decimal {
        limits.step = None;
    }
    let mut expect = |written: &str, regex: &str| {
        limits.patterns.push(Pattern {
            written: written.to_owned(),
            regex: regex.to_owned(),
        });
    };
    match input_type {
        "month" => expect("YYYY-MM", "^[0-9]{4,}-(0[1-9]|1[0-2])$"),
        "week" => expect("YYYY-Www", "^[0-9]{4,}-W(0[1-9]|[1-4][0-9]|5[0-3])$"),
        "color" => expect("#rrggbb", "^#[0-9a-fA-F]{6}$"),
        "email" => limits.format = Format::named("email"),
        "url" => limits.format = Format::named("uri"),
        "password" => property.is_secret = true,
        "textarea" => property.is_multiline = true,
        _ => {}
    }
}

/// A number, also where it is written as text.
pub(super) fn number<T: std::str::FromStr>(object: &Json, key: &str) -> Option<T> {
    json_text(object.get(key)?).trim().parse().ok()
}

fn limits(input: &Json) -> Limits {
    let bound = |key: &str| {
        let value = match &input[key] {
            Json::Number(number) => number.to_string(),
            _ => text_at(input, key)?,
        };
        Some(Bound {
            value,
            inclusive: true,
        })
    };
    // As in HTML, a pattern is about the whole value.
    let pattern = text_at(input, "regex").or_else(|| text_at(input, "pattern"));
    let pattern = pattern.map(|written| Pattern {
        regex: format!("^(?:{written})$"),
        written,
    });
    Limits {
        min: bound("min"),
        max: bound("max"),
        step: number(input, "step").filter(|step: &f64| step.is_normal() && *step > 0.0),
        min_length: number(input, "minLength").or_else(|| number(input, "minlength")),
        max_length: number(input, "maxLength").or_else(|| number(input, "maxlength")),
        patterns: Vec::from_iter(pattern),
        ..Limits::default()
    }
}
