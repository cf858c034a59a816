//! Prints the answer of a command: the result on stdout, everything else on stderr.

use hydra_ld_client::{Client, Page};

use super::{
    exit::{Exit, Outcome, print, tell},
    json, listing,
};
use crate::{text, wording};

pub const HOW_TO_SIGN_IN: &str = "Give credentials with --bearer TOKEN, --auth USER, -H or --profile.";

pub fn print_json(json: &serde_json::Value) -> Result<(), super::exit::Failure> {
    print(text::json(&format!("{json:#}\n")).as_bytes())
}

/// Reports `page`, and the `later` pages of the same collection.
pub fn report(client: &Client, page: &Page, later: &[Page], as_json: bool) -> Outcome {
    if as_json {
        print_json(&json::describe(page, later))?;
    } else if page.problem().is_none() {
        print(listing::list(page, later))?;
    }
    remarks(client, page);
    Ok(Exit::for_status(page.response().status()))
}

/// Tells what is known of an answer besides its content.
pub fn remarks(client: &Client, page: &Page) {
    let response = page.response();
    page.notices().iter().for_each(|notice| tell("notice", &notice.to_string()));
    client.take_warnings().iter().for_each(|warning| tell("warning", warning));
    wording::staleness(response).iter().for_each(|age| tell("notice", &format!("This copy was {age}.")));
    let Some(problem) = page.problem() else {
        return wording::advisories(response).iter().for_each(|advisory| tell("warning", advisory));
    };
    let mut lines = vec![format!("{} answered {}", page.url(), wording::status(response))];
    lines.extend(wording::problem(page));
    lines.extend(
        problem.violations().iter().map(|violation| {
            format!("{}: {}", violation.path(), violation.message()).trim_start_matches(": ").to_owned()
        }),
    );
    lines.extend(
        problem.extensions().iter().filter(|(key, _)| *key != "trace").map(|(key, value)| format!("{key}: {value}")),
    );
    match response.status() {
        401 => lines.push(HOW_TO_SIGN_IN.to_owned()),
        412 => {
            lines.push("The resource has changed on the server since it was read, so nothing was written.".to_owned())
        }
        _ => {}
    }
    tell("error", &lines.join("\n"));
}
