//! The answer that ends a command: the page on stdout, and what else is known of it on stderr.

use hydra_ld_client::{Client, Difference, Notice, Page, Problem, Response, Url};

use super::{LaterPages, json, listing, print_json, tell, unless_reader_left};
use crate::cli::exit::{Exit, Outcome};
use crate::text;
use crate::wording::{self, with_advice};

pub fn report(client: &Client, page: &Page, as_json: bool) -> Outcome {
    report_with(client, page, &LaterPages::none(), None, as_json)
}

/// Reports `page` with the `later` pages of the same collection.
pub fn report_all_pages(
    client: &Client,
    page: &Page,
    later: &LaterPages,
    as_json: bool,
) -> Outcome {
    report_with(client, page, later, None, as_json)
}

/// Reports the answer to a write. Its JSON also says how that differs from what was asked.
pub fn report_write(
    client: &Client,
    answer: &Page,
    differences: &[Difference],
    as_json: bool,
) -> Outcome {
    report_with(
        client,
        answer,
        &LaterPages::none(),
        Some(differences),
        as_json,
    )
}

fn report_with(
    client: &Client,
    page: &Page,
    later: &LaterPages,
    differences: Option<&[Difference]>,
    as_json: bool,
) -> Outcome {
    let warnings = tell_warnings(client);
    if as_json {
        let notices = page.notices().iter().chain(&later.notices);
        let mut notices: Vec<String> = notices.map(with_advice).collect();
        notices.extend(wording::advisories(page.response()));
        notices.extend(warnings);
        let mut description = json::describe(page, later, notices);
        if let Some(differences) = differences {
            description["differences"] = differences.iter().map(json::difference).collect();
        }
        print_json(&later.in_description(&description))?;
    } else if page.problem().is_none() {
        let (before, after) = listing::list(page, later);
        unless_reader_left(later.print_listing(&before, &after, &mut std::io::stdout().lock()))?;
    }
    for notice in &later.notices {
        if !notice.is_known_habit() {
            tell("notice", &with_advice(notice));
        }
    }
    tell_remarks(client, page);
    Ok(Exit::for_status(page.response().status()))
}

/// Tells the client's new warnings, and returns them as they were told.
pub fn tell_warnings(client: &Client) -> Vec<String> {
    let warnings: Vec<String> = client.take_warnings().iter().map(with_advice).collect();
    for warning in &warnings {
        tell("warning", warning);
    }
    warnings
}

pub fn tell_staleness(response: &Response) {
    if let Some(age) = wording::staleness(response) {
        tell("notice", &format!("This copy was {age}."));
    }
}

/// Tells what is known of an answer besides its content.
pub fn tell_remarks(client: &Client, page: &Page) {
    let (habits, news): (Vec<&Notice>, Vec<&Notice>) = page
        .notices()
        .iter()
        .partition(|notice| notice.is_known_habit());
    for notice in news {
        tell("notice", &with_advice(notice));
    }
    if !habits.is_empty() {
        let habits = text::count(habits.len(), "known habit");
        tell(
            "notice",
            &format!("Allowed for {habits} of this server. --json has the details."),
        );
    }
    tell_warnings(client);
    tell_staleness(page.response());
    if let Some(problem) = page.problem() {
        tell("error", &problem_lines(client, page, problem).join("\n"));
    } else {
        for advisory in wording::advisories(page.response()) {
            tell("warning", &advisory);
        }
    }
}

fn problem_lines(client: &Client, page: &Page, problem: &Problem) -> Vec<String> {
    let status = wording::status(page.response());
    let mut lines = vec![format!("{} answered {status}", page.url())];
    lines.extend(wording::problem(page));
    for violation in problem.violations() {
        lines.push(match violation.path() {
            "" => violation.message().to_owned(),
            path => format!("{path}: {}", violation.message()),
        });
    }
    for (key, value) in problem.extensions() {
        if key != "trace" {
            lines.push(format!("{key}: {value}"));
        }
    }
    match page.response().status() {
        401 if has_sent_credentials(client) => {
            lines.push("The server has refused the credentials that were sent.".to_owned())
        }
        401 => lines.push(sign_in_advice(client, page.url())),
        412 => lines.push(
            "The resource has changed on the server since it was read, so nothing was written."
                .to_owned(),
        ),
        _ => {}
    }
    lines
}

fn has_sent_credentials(client: &Client) -> bool {
    let log = client.log();
    let refused = log.iter().rfind(|exchange| exchange.status() == Some(401));
    refused.is_some_and(|exchange| {
        exchange
            .request_headers()
            .iter()
            .any(|(name, _)| name == "authorization")
    })
}

/// How to get credentials to `url`. On another origin, giving them again would not help.
pub fn sign_in_advice(client: &Client, url: &Url) -> String {
    if client.is_trusted(url) || url.scheme() == "file" {
        return "Give credentials with --bearer TOKEN, --auth USER, --login URL, --oauth ISSUER, -H or --profile.".to_owned();
    }
    format!(
        "{} is another origin than the entry point's, so no credentials are sent there. If it \
         should get them, add it to trusted_origins in a profile.",
        url.origin().ascii_serialization()
    )
}
