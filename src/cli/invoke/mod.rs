//! `invoke`: picks an operation by name, fills its form from words, and sends it once.

mod choice;

use hydra_ld_client::{Client, Error, Form, Operation, Page, Url, Visit};

use self::choice::Offer;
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
    let form = open_form(client, &session.start, &page, &operation, &arguments).await?;
    if let Some(key) = operation.via()
        && arguments.on.is_none()
        && !operation.is_safe()
    {
        let (method, target) = (operation.method(), operation.target());
        tell(
            "notice",
            &format!("This {method} is on {target}, which \"{key}\" leads to."),
        );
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
    let form = client.form(page, operation).await?;
    // Opening the form reads its target, which may retract what the page did not.
    check_not_held_back(client, form.operation(), arguments)?;
    Ok(form)
}

/// Refuses a write on a whole resource when the address names only a part or a selection of it.
fn check_is_what_was_named(
    address: &Url,
    page: &Page,
    operation: &Operation,
    arguments: &Arguments,
) -> Result<(), Error> {
    let Ok(target) = Url::parse(operation.target()) else {
        return Ok(());
    };
    let lacks_part =
        address.fragment().is_some_and(|part| !part.is_empty()) && target.fragment().is_none();
    let lacks_query =
        address.query().is_some() && target.query().is_none() && operation.method() == "DELETE";
    let is_own =
        operation.via().is_none() && target.path() == page.url().path() && !operation.is_safe();
    if !is_own || !(lacks_part || lacks_query) || arguments.on.is_some() {
        return Ok(());
    }
    let method = operation.method();
    let reason = format!(
        "this {method} is on all of {target}, not only on {address}. To mean that, give that address."
    );
    Err(Error::HeldBack { reason })
}

/// Refuses a write on the first of several like resources, when none of them is the one at the address.
fn check_is_not_a_guess(
    page: &Page,
    operation: &Operation,
    arguments: &Arguments,
) -> Result<(), Error> {
    let Some((root, href)) = page.root().and_then(|root| Some((root, root.href()?))) else {
        return Ok(());
    };
    let is_at_address = Url::parse(href).is_ok_and(|own| own.path() == page.url().path());
    let has_its_like = page
        .others()
        .iter()
        .any(|other| other.href().is_some() && other.types().eq(root.types()));
    if is_at_address || !has_its_like || operation.is_safe() || arguments.on.is_some() {
        return Ok(());
    }
    let (method, target) = (operation.method(), operation.target());
    let reason = format!(
        "{} describes several resources, and this {method} is on {target}. To mean that, give that address.",
        page.url()
    );
    Err(Error::HeldBack { reason })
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
