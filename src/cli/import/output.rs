//! What `import` prints: the mistakes of a file, or each row's outcome and their sum.

use std::io;

use serde_json::{Value as Json, json};

use super::Arguments;
use crate::cli::exit::{Exit, Failure, Outcome};
use crate::cli::output::{print, tell};
use crate::cli::progress;
use crate::import::send::{Fate, Report};
use crate::import::{Cause, Mistake};
use crate::text;

/// How many lines are named for one mistake that many have.
const NAMED_LINES: usize = 8;

pub fn exit_for(cause: Cause) -> Exit {
    match cause {
        Cause::Invalid => Exit::Usage,
        Cause::HeldBack => Exit::HeldBack,
        Cause::Status(status @ 400..) => Exit::for_status(status),
        Cause::Status(_) | Cause::Unreachable => Exit::Unreachable,
    }
}

/// The words for each fate. With dashes for their spaces, they are a contract of `--json`.
const FATES: [(Fate, &str); 9] = [
    (Fate::Created, "created"),
    (Fate::Updated, "updated"),
    (Fate::WouldCreate, "would create"),
    (Fate::WouldUpdate, "would update"),
    (Fate::Unchanged, "unchanged"),
    (Fate::DoneEarlier, "done earlier"),
    (Fate::Refused, "refused"),
    (Fate::Unknown, "unknown"),
    (Fate::NotSent, "not sent"),
];

fn print_line(json: &Json) -> io::Result<()> {
    print(format!("{}\n", text::json(&json.to_string())))
}

pub fn refuse(arguments: &Arguments, mut mistakes: Vec<Mistake>) -> Outcome {
    mistakes.sort_by_key(|mistake| mistake.line);
    // A column that is wrong is wrong in every row, and is told once.
    let mut groups: Vec<(&Mistake, Vec<usize>)> = Vec::new();
    let mut positions = std::collections::HashMap::new();
    for mistake in &mistakes {
        let position = *positions
            .entry((&mistake.column, &mistake.message))
            .or_insert(groups.len());
        match groups.get_mut(position) {
            Some((_, lines)) => lines.extend(mistake.line),
            None => groups.push((mistake, mistake.line.into_iter().collect())),
        }
        if arguments.json {
            print_line(&json!({
                "line": mistake.line,
                "outcome": "invalid",
                "column": mistake.column,
                "messages": [mistake.message],
            }))?;
        }
    }
    for (mistake, lines) in groups {
        let file = arguments.file.display().to_string();
        let file = if file == "-" {
            "standard input".to_owned()
        } else {
            file
        };
        let column = mistake
            .column
            .as_ref()
            .map(|column| format!("column {column}"));
        let place: Vec<String> = [Some(file), line_list(&lines), column]
            .into_iter()
            .flatten()
            .collect();
        tell(
            "error",
            &format!("{}: {}", place.join(", "), mistake.message),
        );
    }
    let causes = mistakes.iter().map(|mistake| mistake.cause);
    let cause = causes
        .min_by_key(|cause| *cause != Cause::Invalid)
        .unwrap_or(Cause::Invalid);
    let mut message = "Nothing was sent.".to_owned();
    if mistakes
        .iter()
        .any(|mistake| mistake.message.starts_with("is not a field"))
    {
        message += " --skip-columns leaves a column out.";
    }
    Err(Failure::new(exit_for(cause), message))
}

fn line_list(lines: &[usize]) -> Option<String> {
    let named: Vec<String> = lines
        .iter()
        .take(NAMED_LINES)
        .map(usize::to_string)
        .collect();
    let named = named.join(", ");
    match lines.len() {
        0 => None,
        1 => Some(format!("line {named}")),
        count if count <= NAMED_LINES => Some(format!("lines {named}")),
        count => Some(format!("lines {named} and {} more", count - NAMED_LINES)),
    }
}

pub fn print_report(report: &Report, as_json: bool) -> io::Result<()> {
    let word = FATES
        .iter()
        .find(|(fate, _)| *fate == report.fate)
        .map_or("", |(_, word)| word);
    progress::clear();
    if as_json {
        print_line(&json!({
            "line": report.line,
            "outcome": word.replace(' ', "-"),
            "id": report.id,
            "status": report.status,
            "columns": report.columns,
            "messages": report.messages,
            "request": report.request,
        }))?;
    } else {
        let detail = match &report.request {
            Some(request) => Some(gist(request)),
            None if report.fate == Fate::Updated => {
                Some(format!("({})", report.columns.join(", ")))
            }
            None => None,
        };
        let parts: Vec<&str> = [Some(word), report.id.as_deref(), detail.as_deref()]
            .into_iter()
            .flatten()
            .collect();
        print(format!(
            "line {}: {}\n",
            report.line,
            text::line(&parts.join(" "))
        ))?;
    }
    if !report.messages.is_empty() {
        let kind = if report.cause.is_some() {
            "error"
        } else {
            "warning"
        };
        tell(
            kind,
            &format!("line {}: {}", report.line, report.messages.join("\n")),
        );
    }
    Ok(())
}

/// The body of a request on one line, without its context.
fn gist(request: &str) -> String {
    let body = request.split_once("\n\n").map_or("", |(_, body)| body);
    match serde_json::from_str(body) {
        Ok(Json::Object(mut object)) => {
            object.shift_remove("@context");
            Json::Object(object).to_string()
        }
        Ok(other) => other.to_string(),
        Err(_) => body.trim_end().to_owned(),
    }
}

pub fn tell_summary(fates: &[Fate], is_dry_run: bool) {
    let count = |wanted: Fate| fates.iter().filter(|fate| **fate == wanted).count();
    let counts = FATES.iter().filter(|(fate, _)| count(*fate) > 0);
    let counts: Vec<String> = counts
        .map(|(fate, word)| format!("{word} {}", count(*fate)))
        .collect();
    let mut summary = match fates.len() {
        0 => "The file has no rows.".to_owned(),
        rows => format!("{}: {}.", text::count(rows, "row"), counts.join(", ")),
    };
    if is_dry_run {
        summary += " Nothing was sent.";
    }
    if count(Fate::Unknown) > 0 {
        summary += "\nLook whether the server has each unknown row. If it does, take the row out of the file; \
                    if not, add --retry-unknown.";
    }
    if count(Fate::Refused) + count(Fate::NotSent) > 0 {
        summary += "\nRun the import again to go on. No row that was sent is sent twice.";
    } else if count(Fate::DoneEarlier) > 0
        && count(Fate::DoneEarlier) + count(Fate::Unchanged) == fates.len()
    {
        summary += "\nTo send them a second time, add --again.";
    }
    tell("notice", &summary);
}
