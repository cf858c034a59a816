//! `check`: what would break a client of an API, for its author and for CI.

use hydra_ld_client::{Client, WalkError, mask_secrets};
use serde_json::{Value as Json, json};

use super::connect;
use super::exit::{Exit, Failure, Outcome};
use super::output::{print, print_json, tell_remarks, tell_warnings};
use super::progress::{ProgressLine, interruption, wait_when_busy};
use crate::check::{
    Check, DEFAULT_MAX_REQUESTS, Finding, Gap, Report, Severity, allowed_by_profile, parse_code,
};
use crate::session::{Options, Setup};
use crate::text;

#[derive(clap::Args)]
pub struct Arguments {
    /// The API's entry point, or a documentation file [default: the profile's entry point]
    #[arg(value_name = "URL|FILE")]
    url: Option<String>,
    /// Print the findings as JSON
    #[arg(long)]
    json: bool,
    /// Stop after this many requests
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_REQUESTS)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    max_requests: u64,
    /// Set findings with these codes aside, so that they do not fail the check
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = parse_code)]
    allow: Vec<&'static str>,
}

pub async fn run(arguments: Arguments, options: Options) -> Outcome {
    let setup = Setup::load(options)?;
    let mut allowed = allowed_by_profile(&setup.config, setup.options.profile.as_deref())?;
    allowed.extend(&arguments.allow);
    let session = connect(&setup, arguments.url.as_deref()).await?;
    let client = &session.client;
    wait_when_busy(client, Client::LONGEST_WAIT);

    let mut check = Check::new(client, session.start.clone(), arguments.max_requests);
    let outcome = tokio::select! {
        outcome = crawl(&mut check) => outcome,
        () = interruption() => Ok(()),
    };
    match outcome {
        Ok(()) => {}
        Err(WalkError::Refused(page)) => {
            tell_remarks(client, &page);
            return Ok(Exit::for_status(page.response().status()));
        }
        Err(WalkError::Unread(error)) => return Err(error.into()),
        Err(other) => return Err(Failure::new(Exit::Unreachable, other.to_string())),
    }
    let report = check.finish(&allowed);
    tell_warnings(client);
    if arguments.json {
        print_json(&describe(&report))?;
    } else {
        print(list(&report))?;
    }
    if report.count(Severity::Error) > 0 {
        Ok(Exit::Findings)
    } else if report.is_broken_off() {
        Err(Failure::new(Exit::Unreachable, "The check is incomplete."))
    } else {
        Ok(Exit::Done)
    }
}

async fn crawl(check: &mut Check) -> Result<(), WalkError> {
    let mut line = ProgressLine::new();
    while check.advance().await? {
        line.show(|| check.progress());
    }
    Ok(())
}

fn describe(report: &Report) -> Json {
    let finding = |finding: &Finding| {
        json!({
            "code": finding.code,
            "severity": finding.severity.to_string(),
            "url": mask_secrets(finding.url.as_str()),
            "message": finding.message,
            "why": finding.why,
            "fix": finding.fix,
            "count": finding.count,
            "habit": finding.is_known_habit,
        })
    };
    let gap = |gap: &Gap| json!({"reason": gap.reason.code(), "count": gap.count, "examples": gap.examples});
    json!({
        "findings": report.findings.iter().map(finding).collect::<Json>(),
        "allowed": report.allowed.iter().map(finding).collect::<Json>(),
        "unreached": report.gaps.iter().map(gap).collect::<Json>(),
        "pages": report.pages,
        "requests": report.requests,
    })
}

fn list(report: &Report) -> String {
    let mut lines = Vec::new();
    for finding in &report.findings {
        lines.extend([
            format!("{}: {}", finding.severity, finding.heading()),
            format!("  {}", finding.message),
            format!("  at:  {}", mask_secrets(finding.url.as_str())),
            format!("  why: {}", finding.why),
            format!("  fix: {}", finding.fix),
            String::new(),
        ]);
    }
    if !report.gaps.is_empty() {
        lines.push("Not reached:".to_owned());
        lines.extend(
            report
                .gaps
                .iter()
                .map(|gap| format!("  {}", gap.with_example())),
        );
        lines.push(String::new());
    }
    let requests = match report.requests {
        0 => String::new(),
        count => format!(" ({})", text::count(count as usize, "request")),
    };
    lines.push(format!("{}{requests}", report.summary()));
    lines
        .iter()
        .map(|line| format!("{}\n", text::line(line)))
        .collect()
}
