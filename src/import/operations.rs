//! Which operation a row is sent with. In doubt there is none, since a guess would be sent.

use hydra_ld_client::{Operation, Page};

use super::columns::{field_of, outer_field};
use super::prefixes::Prefixes;
use super::{Mistake, file::Row};
use crate::wording;

/// The one operation among `candidates` that is meant. `named` is the user's choice, and `none` says that there is none.
pub fn choose<'a>(
    named: Option<&str>,
    page: &Page,
    mut candidates: Vec<&'a Operation>,
    row: &Row,
    none: &str,
) -> Result<&'a Operation, Mistake> {
    if let Some(name) = named {
        candidates.retain(|operation| operation.answers_to(name));
        if candidates.is_empty() {
            let message = format!("needs another operation than \"{name}\" (--operation)");
            return Err(Mistake::on_line(row.line, message));
        }
    }
    prefer(&mut candidates, |operation| {
        operation
            .retraction()
            .is_none_or(|retraction| retraction.can_be_overridden())
    });
    prefer(&mut candidates, |operation| {
        operation.retraction().is_none()
    });
    prefer(&mut candidates, |operation| operation.method() == "PATCH");
    if candidates.len() > 1 {
        let prefixes = Prefixes::of(page);
        let columns_taken = |operation: &Operation| {
            let fields = page.fields(operation);
            let is_taken = |column: &str| {
                field_of(&fields, column, &prefixes).is_some()
                    || outer_field(&fields, column).is_some()
            };
            row.cells
                .iter()
                .filter(|(column, _)| is_taken(column))
                .count()
        };
        let most = candidates
            .iter()
            .map(|operation| columns_taken(operation))
            .max();
        candidates.retain(|operation| Some(columns_taken(operation)) == most);
    }
    match candidates[..] {
        [only] => Ok(only),
        [] => Err(Mistake::on_line(row.line, none)),
        _ => {
            let names: Vec<String> = candidates
                .iter()
                .map(|operation| wording::operation_name(operation))
                .collect();
            let message = format!(
                "could be sent as \"{}\": choose with --operation",
                names.join("\" or \"")
            );
            Err(Mistake::on_line(row.line, message))
        }
    }
}

fn prefer(operations: &mut Vec<&Operation>, is_better: impl Fn(&Operation) -> bool) {
    if operations.iter().any(|operation| is_better(operation)) {
        operations.retain(|operation| is_better(operation));
    }
}

pub fn creations(page: &Page) -> Vec<&Operation> {
    let operations = page.operations().iter();
    operations
        .filter(|operation| operation.via().is_none() && operation.is_creation())
        .collect()
}

pub fn updates(page: &Page) -> Vec<&Operation> {
    let operations = page.operations().iter();
    operations
        .filter(|operation| operation.via().is_none() && operation.is_update())
        .collect()
}
