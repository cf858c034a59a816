//! `invoke` and `search`: fill an operation's form from words, and send it.

use hydra_ld_client::{Client, Error, Form, Operation, Page, Visit};
use serde_json::json;

use super::{
    Invoke, Search,
    exit::{Exit, Failure, Outcome, print, tell},
    listing::operation_line,
    report::{HOW_TO_SIGN_IN, print_json, report},
};
use crate::{session::Session, text, wording};

pub async fn search(session: &Session, search: &Search) -> Outcome {
    let client = &session.client;
    let page = client.open(session.start.clone()).await?;
    if page.problem().is_some() {
        return report(client, &page, &[], search.json);
    }
    let mut templates: Vec<_> = page.templates().iter().collect();
    templates.sort_by_key(|template| !template.is_search());
    // Of several templates, the first that takes these names is meant.
    let mut refusal = None;
    for template in templates {
        let mut form = client.form(&page, &template.operation()).await?;
        match form
            .assign(&search.values, false)
            .and_then(|()| form.request())
        {
            Ok(request) => return report(client, &client.send(&request).await?, &[], search.json),
            Err(invalid) => refusal = refusal.or(Some(invalid.into())),
        }
    }
    Err(refusal
        .unwrap_or_else(|| Failure::new(Exit::Usage, format!("{} offers no search", page.url()))))
}

pub async fn invoke(session: &Session, invoke: &Invoke) -> Outcome {
    let client = &session.client;
    let page = match client
        .open(Visit::new(session.start.clone()).revalidated())
        .await
    {
        // A copy in the cache would not have let it be sent either.
        Err(Error::NotCached { .. })
            if let Some(reason) = wording::writes_are_off(client)
                && !invoke.dry_run
                && !invoke.operation.eq_ignore_ascii_case("GET") =>
        {
            Err(Error::HeldBack {
                reason: reason.to_owned(),
            })
        }
        opened => opened,
    }?;
    if page.problem().is_some() {
        return report(client, &page, &[], invoke.json);
    }
    let operation = choose(&page, invoke)?;
    hold_back(client, &operation, invoke)?;
    let mut form = client.form(&page, &operation).await?;
    hold_back(client, form.operation(), invoke)?;
    form.assign(&invoke.fields, invoke.force)?;
    let request = if invoke.force {
        form.unchecked_request()?.despite_retraction()
    } else {
        form.request()?
    };
    wording::uncarried(&form)
        .iter()
        .for_each(|warning| tell("warning", warning));
    if let Some(key) = operation
        .via()
        .filter(|_| invoke.on.is_none() && !operation.is_safe())
    {
        tell(
            "notice",
            &format!(
                "This {} is on {}, which \"{key}\" leads to.",
                request.method(),
                request.url()
            ),
        );
    }
    if !operation.is_safe() && !client.is_trusted(request.url()) {
        tell(
            "warning",
            &format!(
                "This {} goes to another origin, {}, without your credentials.",
                request.method(),
                request.url().origin().ascii_serialization()
            ),
        );
    }
    if invoke.dry_run {
        return dry_run(client, &form, invoke.json);
    }
    report(client, &client.send(&request).await?, &[], invoke.json)
}

fn dry_run(client: &Client, form: &Form, as_json: bool) -> Outcome {
    let request = form.masked_request()?;
    let preview = client.preview(&request);
    if as_json {
        print_json(
            &json!({"method": request.method(), "url": request.url().as_str(), "request": preview}),
        )?;
    } else {
        print(text::block(&preview))?;
    }
    Ok(Exit::Done)
}

/// Refuses early, so that a held-back operation is not first blamed for its fields.
fn hold_back(client: &Client, operation: &Operation, invoke: &Invoke) -> Result<(), Error> {
    let reason = match (operation.retraction(), wording::writes_are_off(client)) {
        (Some(retraction), _) if !invoke.force => {
            let advice = if retraction.needs_credentials() {
                HOW_TO_SIGN_IN
            } else {
                "--force sends it anyway."
            };
            format!(
                "{} {} is retracted.\n{}\n{advice}",
                operation.method(),
                operation.target(),
                retraction.summary()
            )
        }
        (_, Some(reason)) if !operation.is_safe() && !invoke.dry_run => reason.to_owned(),
        _ => return Ok(()),
    };
    Err(Error::HeldBack { reason })
}

fn choose(page: &Page, invoke: &Invoke) -> Result<Operation, Failure> {
    let offered = match &invoke.on {
        Some(target) => operations_on(page, target),
        None => page.operations().to_vec(),
    };
    let plain = |text: &str| text.trim().trim_end_matches('.').to_lowercase();
    let (wanted, as_iri) = (
        plain(&invoke.operation),
        page.url().join(&invoke.operation).ok(),
    );
    let is_named = |operation: &&Operation| {
        let by_iri = operation.id().is_some_and(|id| {
            id == invoke.operation || as_iri.as_ref().is_some_and(|iri| iri.as_str() == id)
        });
        let names = [operation.method(), &wording::operation_name(operation)].map(plain);
        // An empty word, as from an unset shell variable, must not pick an operation without a title.
        !wanted.is_empty() && (by_iri || names.contains(&wanted))
    };
    let (own, linked): (Vec<&Operation>, Vec<&Operation>) = offered
        .iter()
        .filter(is_named)
        .partition(|operation| operation.via().is_none());
    let list = |operations: &[&Operation]| -> String {
        let id = |operation: &Operation| {
            operation
                .id()
                .map(|id| format!("  <{id}>"))
                .unwrap_or_default()
        };
        operations
            .iter()
            .map(|operation| {
                format!(
                    "\n{}{}",
                    text::line(&operation_line(page, operation)),
                    id(operation)
                )
            })
            .collect()
    };
    let place = invoke.on.as_deref().unwrap_or(page.url().as_str());
    let message = match if own.is_empty() {
        &linked[..]
    } else {
        &own[..]
    } {
        [only] => return Ok((*only).clone()),
        [] if offered.is_empty() => format!("{place} offers no operations"),
        [] => format!(
            "{place} has no operation \"{}\". It has:{}",
            invoke.operation,
            list(&offered.iter().collect::<Vec<_>>())
        ),
        several => format!(
            "\"{}\" could be any of these; give a title or an IRI, or the target with --on:{}",
            invoke.operation,
            list(several)
        ),
    };
    Err(Failure::new(Exit::Usage, message))
}

/// The operations on `target`, which the page is, links to, or has as a member or behind one.
fn operations_on(page: &Page, target: &str) -> Vec<Operation> {
    let url = page.url().join(target).ok();
    let is_target = |href: &str| {
        href == target
            || url
                .as_ref()
                .is_some_and(|url| Visit::link(href).is_ok_and(|visit| visit.url() == url))
    };
    let on_target = |operations: Vec<Operation>| {
        Some(
            operations
                .into_iter()
                .filter(|operation| is_target(operation.target()))
                .collect::<Vec<_>>(),
        )
        .filter(|found| !found.is_empty())
    };
    let members = || {
        page.collection()
            .into_iter()
            .flat_map(|collection| collection.members().iter())
    };
    let of_member = || {
        on_target(
            page.member_operations(&members().find(|member| member.href().is_some_and(is_target))?),
        )
    };
    let behind_member = || members().find_map(|member| on_target(page.member_operations(&member)));
    of_member()
        .or_else(|| on_target(page.operations().to_vec()))
        .or_else(behind_member)
        .unwrap_or_default()
}
