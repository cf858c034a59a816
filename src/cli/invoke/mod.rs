//! `invoke`: picks an operation by name, fills its form from words, and sends it once.

mod choice;
mod target;

use hydra_ld_client::{Client, Error, Form, Operation, Page, Url, Visit};

use self::choice::Offer;
use self::target::{
    check_is_not_a_guess, check_is_not_above, check_is_what_was_named, check_method_is_own,
    tell_other_target,
};
use super::connect;
use super::exit::{Exit, Failure, Outcome};
use super::output::{print_operations, report, sign_in_advice, tell, tell_remarks};
use super::sending::{Sending, check_writes_are_on, fill_and_send};
use crate::session::{Options, Session, Setup};
use crate::wording;

#[derive(clap::Args, Default)]
pub struct Arguments {
    /// The resource that offers the operation
    url: String,
    /// A method, a name, an operationId or an IRI. Without it, the operations are listed
    operation: Option<String>,
    #[command(flatten)]
    sending: Sending,
    /// The target, when it is a link or a member of the resource
    #[arg(long, value_name = "IRI")]
    on: Option<String>,
    /// The caller has no command line, so a refusal names no way round it.
    #[arg(skip)]
    cannot_force: bool,
}

pub async fn run(arguments: Arguments, options: Options) -> Outcome {
    let session = connect(&Setup::load(options)?, Some(&arguments.url)).await?;
    let client = &session.client;
    let page = open_resource(&session, &arguments).await?;
    // A URL that refuses GET may still have operations.
    if page.problem().is_some() && page.operations().is_empty() {
        return report(client, &page, arguments.sending.json);
    }
    let offer = Offer::of(&page, arguments.on.as_deref());
    let Some(name) = &arguments.operation else {
        print_operations(&page, &offer.listed(), arguments.sending.json)?;
        if page.problem().is_none() {
            tell_remarks(client, &page);
        }
        return Ok(Exit::Done);
    };
    let operation = offer
        .choose(name, &arguments.sending.fields)
        .inspect_err(|_| tell_missing_descriptions(&page))?;
    check_method_is_own(&page, name, &operation, &arguments)?;
    let form = open_form(client, &session.start, &page, &operation, &arguments).await?;
    if arguments.on.is_none() && !operation.is_safe() {
        tell_other_target(&session.start, &page, &operation);
    }
    fill_and_send(client, form, &arguments.sending).await
}

/// The form of the operation called `name`, for a caller who can override nothing. `words` name its fields.
pub async fn open_unforced(
    client: &Client,
    address: &Url,
    page: &Page,
    name: &str,
    words: &[String],
) -> Result<Form, Failure> {
    let arguments = Arguments {
        cannot_force: true,
        ..Arguments::default()
    };
    let operation = Offer::of(page, None).choose(name, words)?;
    check_method_is_own(page, name, &operation, &arguments)?;
    Ok(open_form(client, address, page, &operation, &arguments).await?)
}

/// Opens the form of an operation of the resource at `address`, unless it is held back.
async fn open_form(
    client: &Client,
    address: &Url,
    page: &Page,
    operation: &Operation,
    arguments: &Arguments,
) -> Result<Form, Error> {
    check_not_held_back(client, operation, arguments)?;
    check_is_what_was_named(address, page, operation, arguments)?;
    check_is_not_a_guess(page, operation, arguments)?;
    check_is_not_above(address, page, operation, arguments)?;
    let form = client.form(page, operation).await?;
    // Opening the form reads its target, which may retract what the page did not.
    check_not_held_back(client, form.operation(), arguments)?;
    Ok(form)
}

/// A description that could not be read is the likely reason why an operation is not there.
fn tell_missing_descriptions(page: &Page) {
    for notice in page.notices() {
        if matches!(
            notice.code(),
            "documentation-unavailable" | "openapi-unavailable"
        ) {
            tell("notice", &wording::with_advice(notice));
        }
    }
}

/// The resource as the server has it now, since a write must not start from a stale copy.
async fn open_resource(session: &Session, arguments: &Arguments) -> Result<Page, Error> {
    let visit = Visit::new(session.start.clone()).revalidated();
    let opened = session.client.open(visit).await;
    // A copy in the cache would not have let it be sent either.
    if let (Err(Error::NotCached { .. }), Some(name)) = (&opened, &arguments.operation) {
        check_writes_are_on(&session.client, name, &arguments.sending)?;
    }
    opened
}

/// Refuses early, so that a held-back operation is not first blamed for its fields.
fn check_not_held_back(
    client: &Client,
    operation: &Operation,
    arguments: &Arguments,
) -> Result<(), Error> {
    if let Some(retraction) = operation.retraction()
        && arguments.cannot_force
    {
        let (heading, summary) = (wording::operation_heading(operation), retraction.summary());
        let reason = format!(
            "{heading} is not available on {}. {summary}",
            operation.target()
        );
        return Err(Error::HeldBack { reason });
    }
    if let Some(retraction) = operation.retraction()
        && !retraction.can_be_overridden()
    {
        let (method, name) = (operation.method(), wording::operation_name(operation));
        let summary = retraction.summary();
        let advice = format!("If you know its URL, send it with: hydra-tui request {method} URL");
        let reason = format!("{method} \"{name}\" is held back.\n{summary}\n{advice}");
        return Err(Error::HeldBack { reason });
    }
    if let Some(retraction) = operation.retraction()
        && !arguments.sending.force
    {
        let (method, target) = (operation.method(), operation.target());
        let advice = if retraction.needs_credentials() {
            let target = Url::parse(target).unwrap_or_else(|_| client.home().clone());
            sign_in_advice(client, &target)
        } else {
            "--force sends it anyway.".to_owned()
        };
        let summary = retraction.summary();
        let reason = format!("{method} {target} is retracted.\n{summary}\n{advice}");
        return Err(Error::HeldBack { reason });
    }
    check_writes_are_on(client, operation.method(), &arguments.sending)
}
