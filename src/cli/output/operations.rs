//! Operations as text: in brief for a page's listing, and with all their fields for `invoke`.

use std::io;

use hydra_ld_client::{Field, Operation, Page};
use serde_json::{Value as Json, json};
use unicode_width::UnicodeWidthStr;

use super::{json, print, print_json};
use crate::{text, wording};

/// Puts a line under the name of its operation.
const INDENT: &str = "        ";
/// Classes that refer to each other have no end of nested fields.
const MAX_DEPTH: usize = 2;
const MAX_FIELDS: usize = 200;
const MAX_CHOICES: usize = 12;

pub fn operation_line(page: &Page, operation: &Operation) -> String {
    format!(
        "{:<7} {}  {}{}",
        operation.method(),
        wording::operation_name(operation),
        wording::short(page, operation.target()),
        if operation.is_deprecated() {
            "  (deprecated)"
        } else {
            ""
        }
    )
}

/// An operation with the names of its fields.
pub fn summary(page: &Page, operation: &Operation) -> Vec<String> {
    let mut lines = vec![operation_line(page, operation)];
    let names: Vec<String> = page
        .fields(operation)
        .iter()
        .map(|field| marked(field.name(), field))
        .collect();
    if !names.is_empty() {
        lines.push(format!("{INDENT}{}", names.join(", ")));
    }
    lines.extend(retraction_line(operation));
    lines
}

/// Prints operations with what each of their fields takes.
pub fn print_operations(page: &Page, operations: &[&Operation], as_json: bool) -> io::Result<()> {
    if as_json {
        let described: Json = operations
            .iter()
            .map(|operation| json::operation(page, operation))
            .collect();
        return print_json(&json!({"url": page.url().as_str(), "operations": described}));
    }
    let mut lines = Vec::new();
    for operation in operations {
        lines.push(operation_line(page, operation));
        lines.extend(retraction_line(operation));
        let rows = field_rows(page, operation);
        let width = rows.iter().map(|(name, _)| name.width()).max().unwrap_or(0);
        for (name, takes) in rows {
            let padding = " ".repeat(width - name.width());
            lines.push(format!("{INDENT}{name}{padding}  {takes}"));
        }
    }
    if lines.is_empty() {
        lines.push("No operations.".to_owned());
    }
    print(
        lines
            .iter()
            .map(|line| format!("{}\n", text::line(line)))
            .collect::<String>(),
    )
}

/// Each field by the name that it is typed with, and what it takes. Where the operation takes one
/// of several classes, each has a row above its fields.
pub fn field_rows(page: &Page, operation: &Operation) -> Vec<(String, String)> {
    let mut rows = Vec::new();
    let alternatives = page.alternatives(operation);
    if alternatives.is_empty() {
        add_rows(&page.fields(operation), "", 0, &mut rows);
    }
    for (at, (class, fields)) in alternatives.iter().enumerate() {
        let word = if at == 0 { "either" } else { "or" };
        rows.push((word.to_owned(), class.clone()));
        add_rows(fields, "  ", 0, &mut rows);
    }
    rows
}

fn add_rows(fields: &[Field], prefix: &str, depth: usize, rows: &mut Vec<(String, String)>) {
    for field in fields {
        let nested = if depth < MAX_DEPTH && rows.len() < MAX_FIELDS {
            field.fields()
        } else {
            Vec::new()
        };
        let index = match (field.is_multiple(), nested.is_empty()) {
            (false, _) => "",
            _ if field.name().ends_with("[]") => "",
            (true, true) => "[]",
            (true, false) => "[0]",
        };
        let name = format!("{prefix}{}{index}", field.name());
        rows.push((marked(&name, field), takes(field)));
        add_rows(&nested, &format!("{name}."), depth + 1, rows);
    }
}

/// "integer, 1 to 5, default 3".
fn takes(field: &Field) -> String {
    let choices: Vec<String> = field
        .choices()
        .iter()
        .take(MAX_CHOICES)
        .map(|choice| choice.text())
        .collect();
    let mut parts = vec![match field.choices().len() {
        0 => field.kind().to_string(),
        1..=MAX_CHOICES => choices.join(" | "),
        _ => choices.join(" | ") + " | …",
    }];
    parts.extend(field.constraints());
    parts.extend(field.default().map(|default| format!("default {default}")));
    parts.join(", ")
}

fn marked(name: &str, field: &Field) -> String {
    format!("{name}{}", if field.is_required() { "*" } else { "" })
}

fn retraction_line(operation: &Operation) -> Option<String> {
    let retraction = operation.retraction()?;
    let state = if retraction.can_be_overridden() {
        "retracted"
    } else {
        "held back"
    };
    Some(format!("{INDENT}⊘ {state}. {}", retraction.summary()))
}
