//! `invoke`: picks an operation by name, fills its form from words, and sends it once.

use hydra_ld_client::{Client, Error, Operation, Page, Retraction, Url, Visit};

use super::connect;
use super::exit::{Exit, Failure, Outcome};
use super::output::{operation_line, report, sign_in_advice, tell};
use super::sending::{Sending, check_writes_are_on, fill_and_send};
use crate::session::{Options, Session, Setup};
use crate::{text, wording};

#[derive(clap::Args)]
pub struct Arguments {
    /// The resource that offers the operation
    url: String,
    /// A method, a title or an IRI
    operation: String,
    #[command(flatten)]
    sending: Sending,
    /// The target, when it is a link or a member of the resource
    #[arg(long, value_name = "IRI")]
    on: Option<String>,
}

pub async fn run(arguments: Arguments, options: Options) -> Outcome {
    let session = connect(&Setup::load(options)?, Some(&arguments.url)).await?;
    let client = &session.client;
    let page = open_resource(&session, &arguments).await?;
    // A URL that refuses GET may still have operations.
    if page.problem().is_some() && page.operations().is_empty() {
        return report(client, &page, &[], arguments.sending.json);
    }
    let operation = choose_operation(&page, &arguments)?;
    check_not_held_back(client, &operation, &arguments)?;
    let form = client.form(&page, &operation).await?;
    // Opening the form reads its target, which may retract what the page did not.
    check_not_held_back(client, form.operation(), &arguments)?;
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

/// The resource as the server has it now, since a write must not start from a stale copy.
async fn open_resource(session: &Session, arguments: &Arguments) -> Result<Page, Error> {
    let visit = Visit::new(session.start.clone()).revalidated();
    let opened = session.client.open(visit).await;
    // A copy in the cache would not have let it be sent either.
    if matches!(opened, Err(Error::NotCached { .. })) {
        check_writes_are_on(&session.client, &arguments.operation, &arguments.sending)?;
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

/// The one operation that the arguments name. The resource's own come before those of its links.
fn choose_operation(page: &Page, arguments: &Arguments) -> Result<Operation, Failure> {
    let name = &arguments.operation;
    let offered = match &arguments.on {
        Some(target) => operations_on(page, target),
        None => page.operations().to_vec(),
    };
    let mut named = offered.clone();
    named.retain(|operation| is_named(page, operation, name));
    if named.iter().any(|operation| operation.via().is_none()) {
        named.retain(|operation| operation.via().is_none());
    }
    // An operation whose URL is not known is no rival to one that can be sent. If only such
    // operations are named, each would be refused alike.
    let has_url = |operation: &Operation| {
        operation
            .retraction()
            .is_none_or(Retraction::can_be_overridden)
    };
    if named.iter().any(has_url) {
        named.retain(has_url);
    } else {
        named.truncate(1);
    }
    let resource = arguments.on.as_deref().unwrap_or(page.url().as_str());
    let message = match named.as_slice() {
        [only] => return Ok(only.clone()),
        [] if offered.is_empty() => format!("{resource} offers no operations"),
        [] => format!(
            "{resource} has no operation \"{name}\". It has:{}",
            list_operations(page, &offered)
        ),
        several => format!(
            "\"{name}\" could be any of these; give a title or an IRI, or the target with --on:{}",
            list_operations(page, several)
        ),
    };
    Err(Failure::new(Exit::Usage, message))
}

/// Whether `name` is the operation's method or title, in any case, or its IRI.
fn is_named(page: &Page, operation: &Operation, name: &str) -> bool {
    let normalise = |text: &str| text.trim().trim_end_matches('.').to_lowercase();
    let wanted = normalise(name);
    // An empty word, as from an unset shell variable, must not pick an operation without a title.
    if wanted.is_empty() {
        return false;
    }
    let is_iri = |id: &str| id == name || page.url().join(name).is_ok_and(|iri| iri.as_str() == id);
    operation.id().is_some_and(is_iri)
        || normalise(operation.method()) == wanted
        || normalise(&wording::operation_name(operation)) == wanted
}

/// Each on a new line, with its IRI.
fn list_operations(page: &Page, operations: &[Operation]) -> String {
    let mut list = String::new();
    for operation in operations {
        let mut line = operation_line(page, operation);
        if let Some(id) = operation.id() {
            line += &format!("  <{id}>");
        }
        list.extend(["\n", &text::line(&line)]);
    }
    list
}

/// The operations on `target`, which the page has as a member, is, links to, or has behind a member.
fn operations_on(page: &Page, target: &str) -> Vec<Operation> {
    let url = page.url().join(target).ok();
    let is_target = |href: &str| {
        href == target || Visit::link(href).is_ok_and(|visit| Some(visit.url()) == url.as_ref())
    };
    let members = || {
        page.collection()
            .into_iter()
            .flat_map(|collection| collection.members().iter())
    };
    let named_member = members().find(|member| member.href().is_some_and(is_target));
    // Lazily, since working out the operations of every member of a large page is slow.
    let candidates = named_member
        .map(|member| page.member_operations(&member))
        .into_iter()
        .chain([page.operations().to_vec()])
        .chain(members().map(|member| page.member_operations(&member)));
    for mut operations in candidates {
        operations.retain(|operation| is_target(operation.target()));
        if !operations.is_empty() {
            return operations;
        }
    }
    Vec::new()
}
