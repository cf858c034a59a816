//! Prints the answer of a command: the result on stdout, everything else on stderr.

use std::collections::HashSet;

use hydra_ld_client::{Client, Notice, Page};

use super::{
    exit::{Exit, Outcome, print, tell},
    json, listing,
};
use crate::{text, wording};

pub const HOW_TO_SIGN_IN: &str =
    "Give credentials with --bearer TOKEN, --auth USER, -H or --profile.";

pub fn print_json(json: &serde_json::Value) -> Result<(), super::exit::Failure> {
    print(text::json(&format!("{json:#}\n")).as_bytes())
}

/// Reports `page`, and the `later` pages of the same collection.
pub fn report(client: &Client, page: &Page, later: &[Page], as_json: bool) -> Outcome {
    let warnings = client.take_warnings();
    warnings.iter().for_each(|warning| tell("warning", warning));
    if as_json {
        let mut described = json::describe(page, later);
        if let Some(notices) = described["notices"].as_array_mut() {
            notices.extend(warnings.into_iter().map(Into::into));
        }
        print_json(&described)?;
    } else if page.problem().is_none() {
        print(listing::list(page, later))?;
    }
    notices(page, later)
        .skip(page.notices().len())
        .for_each(|notice| tell("notice", &notice.to_string()));
    remarks(client, page);
    Ok(Exit::for_status(page.response().status()))
}

/// The notices of `page`, then those of the `later` pages that have another cause.
pub fn notices<'a>(page: &'a Page, later: &'a [Page]) -> impl Iterator<Item = &'a Notice> {
    let mut causes: HashSet<&str> = page.notices().iter().map(Notice::code).collect();
    page.notices().iter().chain(
        later
            .iter()
            .flat_map(Page::notices)
            .filter(move |notice| causes.insert(notice.code())),
    )
}

/// Tells what is known of an answer besides its content.
pub fn remarks(client: &Client, page: &Page) {
    let response = page.response();
    page.notices()
        .iter()
        .for_each(|notice| tell("notice", &notice.to_string()));
    client
        .take_warnings()
        .iter()
        .for_each(|warning| tell("warning", warning));
    wording::staleness(response)
        .iter()
        .for_each(|age| tell("notice", &format!("This copy was {age}.")));
    let Some(problem) = page.problem() else {
        return wording::advisories(response)
            .iter()
            .for_each(|advisory| tell("warning", advisory));
    };
    let mut lines = vec![format!(
        "{} answered {}",
        page.url(),
        wording::status(response)
    )];
    lines.extend(wording::problem(page));
    lines.extend(problem.violations().iter().map(|violation| {
        format!("{}: {}", violation.path(), violation.message())
            .trim_start_matches(": ")
            .to_owned()
    }));
    lines.extend(
        problem
            .extensions()
            .iter()
            .filter(|(key, _)| *key != "trace")
            .map(|(key, value)| format!("{key}: {value}")),
    );
    match response.status() {
        401 => lines.push(HOW_TO_SIGN_IN.to_owned()),
        412 => lines.push(
            "The resource has changed on the server since it was read, so nothing was written."
                .to_owned(),
        ),
        _ => {}
    }
    tell("error", &lines.join("\n"));
}
