//! The values that a field allows: listed in the form, or at a URL that the form links to.

use serde_json::Value as Json;

use super::{
    fields::{is_set, number},
    parts::{text_at, without_optional_query},
    templates,
};
use crate::{
    base::{
        iri,
        json::{self, json_text, one_or_many},
    },
    http::Response,
    hypermedia::link_header::Paging,
    model::{Cardinality, Choice, Kind, OptionsFormat, Picker, PropertySchema, ValueType},
};

/// Gives `property` the choices that its `inputs` have, with those that are selected. Says whether they have any.
pub(super) fn apply(
    property: &mut PropertySchema,
    first: &Json,
    inputs: &[&Json],
    input_type: Option<&str>,
    page_url: &str,
) -> bool {
    if first["options"].is_object() {
        return apply_hal_forms(property, first, page_url);
    }
    // Siren lists them as the value. Its common extensions say `options` or `group`.
    let listed = ["value", "options", "group"].iter().find_map(|key| {
        let items = first[key].as_array()?;
        let are_options = *key != "value"
            || matches!(input_type, Some("radio" | "checkbox" | "select"))
            || items.iter().any(|item| item.get("value").is_some());
        are_options.then_some(items)
    });
    let is_yes_or_no =
        |input: &&Json| matches!(&*json_text(&input["value"]), "null" | "" | "true" | "false");
    let options: Vec<&Json> = match (listed, input_type) {
        (Some(items), _) => items.iter().collect(),
        (None, Some("radio")) if inputs.len() > 1 => inputs.to_vec(),
        (None, Some("checkbox")) if !inputs.iter().all(is_yes_or_no) => inputs.to_vec(),
        _ => return false,
    };
    let format = OptionsFormat {
        prompt_field: "title".to_owned(),
        ..OptionsFormat::default()
    };
    for option in &options {
        let Some(choice) = choice(option, &format) else {
            continue;
        };
        if is_set(option, "selected") || is_set(option, "checked") {
            property.defaults.push(choice.value.clone());
        }
        property.choices.push(choice);
    }
    if property.choices.is_empty() {
        // An empty list is no value either.
        return listed.is_some();
    }
    if listed.is_some() && matches!(first["value"], Json::String(_) | Json::Number(_)) {
        property.defaults = vec![first["value"].clone()];
    }
    let takes_several = is_set(first, "multiple")
        || (input_type == Some("checkbox") && (listed.is_some() || options.len() > 1));
    property.value_type = ValueType::Declared(Kind::Choice);
    property.cardinality = if takes_several {
        Cardinality::Many
    } else {
        Cardinality::One
    };
    true
}

fn apply_hal_forms(property: &mut PropertySchema, input: &Json, page_url: &str) -> bool {
    let (options, usual) = (&input["options"], OptionsFormat::default());
    let link = &options["link"];
    let format = OptionsFormat {
        prompt_field: text_at(options, "promptField").unwrap_or(usual.prompt_field),
        value_field: text_at(options, "valueField").unwrap_or(usual.value_field),
        media_type: text_at(link, "type").unwrap_or(usual.media_type),
    };
    let inline = options["inline"].as_array().into_iter().flatten();
    property.choices = inline.filter_map(|item| choice(item, &format)).collect();
    if !property.choices.is_empty() {
        property.value_type = ValueType::Declared(Kind::Choice);
    } else if let Some(href) = text_at(link, "href") {
        let search = href
            .contains('{')
            .then(|| templates::with_fields(&href, page_url, &[]));
        property.picker = Some(Picker {
            collection: without_optional_query(&href).map(|href| iri::resolve(page_url, &href)),
            search,
            options: Some(format),
        });
    } else {
        return false;
    }

    let selected = [&options["selectedValues"], &input["value"]]
        .into_iter()
        .map(one_or_many)
        .find(|values| values.iter().any(|value| !value.is_null() && *value != ""));
    property.defaults = selected.unwrap_or_default().to_vec();
    let least: Option<usize> = number(options, "minItems");
    let most: Option<usize> = number(options, "maxItems").filter(|most| *most > 0);
    property.is_required |= least.is_some_and(|least| least > 0);
    (property.limits.min_count, property.limits.max_count) = (least, most);
    let is_list = least.max(most).is_some_and(|count| count > 1)
        || property.defaults.len() > 1
        || is_set(options, "multiple");
    // Without `maxItems` any number may be chosen, but most such fields hold one value and not a list.
    property.cardinality = match most {
        Some(1) => Cardinality::One,
        _ if is_list => Cardinality::Many,
        _ => Cardinality::Unknown,
    };
    true
}

/// An option is a bare value, or an object with a value and a prompt. A HAL resource without a value is its URL.
fn choice(option: &Json, format: &OptionsFormat) -> Option<Choice> {
    let is_scalar = |json: &&Json| !matches!(json, Json::Null | Json::Array(_) | Json::Object(_));
    let field = |name: &str| {
        let nested = || {
            let steps = name.trim_start_matches(['$', '.', '/']).split(['.', '/']);
            steps
                .into_iter()
                .try_fold(option, |json, step| json.get(step))
        };
        option.get(name).or_else(nested).filter(is_scalar)
    };
    let value = Some(option)
        .filter(is_scalar)
        .or_else(|| field(&format.value_field))
        .or_else(|| field("_links.self.href"))?;
    let prompt = [format.prompt_field.as_str(), "name", "title"]
        .into_iter()
        // The `name` of a radio button is that of its whole group.
        .filter(|name| *name != "name" || option.get("type").is_none())
        .find_map(field);
    let label = json_text(prompt.unwrap_or(value)).into_owned();
    Some(Choice::new(value.clone(), label, false))
}

/// The options in the answer to an options link, and the URL of its next page.
pub(crate) fn read_options_page(
    response: &Response,
    format: &OptionsFormat,
) -> Result<(Vec<Choice>, Option<String>), String> {
    let text = response.decode().ok_or("it is not text")?.text;
    let next = Paging::of(response).next;
    if response.media_type() == Some("text/csv") {
        return Ok((read_csv(&text)?, next));
    }
    json::check_depth(&text, "it").map_err(|error| error.to_string())?;
    json::check_values(&text, "it", json::MAX_VALUES).map_err(|error| error.to_string())?;
    let body = json::parse(&text).map_err(|error| format!("it is not valid JSON: {error}"))?;
    let envelope = body.get("_embedded").unwrap_or(&body).as_object();
    let mut inner = envelope.into_iter().flatten();
    let items = body
        .as_array()
        .or_else(|| inner.find_map(|(_, value)| value.as_array()));
    let choices = items.into_iter().flatten();
    let in_body = text_at(&body["_links"]["next"], "href")
        .and_then(|href| without_optional_query(&href))
        .map(|href| iri::resolve(response.url().as_str(), &href));
    Ok((
        choices.filter_map(|item| choice(item, format)).collect(),
        in_body.or(next),
    ))
}

/// Each line is a value, or a prompt and a value.
fn read_csv(text: &str) -> Result<Vec<Choice>, String> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(text.as_bytes());
    let mut choices = Vec::new();
    for record in reader.records().take(json::MAX_VALUES) {
        let record = record.map_err(|error| error.to_string())?;
        if let Some(prompt) = record.get(0) {
            let value = record.get(1).unwrap_or(prompt);
            choices.push(Choice::new(value.into(), prompt.to_owned(), false));
        }
    }
    Ok(choices)
}
