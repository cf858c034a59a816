//! The write to one member: reading it afresh, the checks before, and what its answer means.
//!
//! Nobody is asked along the way, so whatever would be a question for one write holds this one back.

use hydra_ld_client::{
    Client, Declared, Difference, DifferenceKind, Error, ErrorKind, Form, Node, Operation, Page,
    Request,
};

use super::plan::{FOREIGN, Plan, Target, is_foreign};
use crate::{
    panes::batch_report::Verdict, task::compute, ui::shared_operation::SharedOperation, wording,
};

pub struct Outcome {
    pub verdict: Verdict,
    pub remark: String,
    /// Why the members after this one must not be tried.
    pub ends_run: Option<&'static str>,
    /// The member no longer exists.
    pub is_gone: bool,
}

impl Outcome {
    pub fn new(verdict: Verdict, remark: impl Into<String>) -> Outcome {
        Outcome {
            verdict,
            remark: remark.into(),
            ends_run: None,
            is_gone: false,
        }
    }

    fn skipped(reason: impl Into<String>) -> Outcome {
        Outcome::new(Verdict::Skipped, reason)
    }

    pub fn unknown(remark: impl Into<String>) -> Outcome {
        Outcome {
            ends_run: Some("Stopped at an unknown outcome. Check that member before you go on."),
            ..Outcome::new(Verdict::Unknown, remark)
        }
    }

    /// For an error before the write has left.
    fn not_sent(error: &Error) -> Outcome {
        let ends_run = match error.kind() {
            ErrorKind::Network | ErrorKind::Timeout => Some("Stopped: the server does not answer."),
            ErrorKind::SignIn => Some(WANTS_CREDENTIALS),
            _ => None,
        };
        Outcome {
            ends_run,
            ..Outcome::new(Verdict::Failed, wording::with_advice(error))
        }
    }

    fn refused(lead: &str, answer: &Page) -> Outcome {
        let mut parts = vec![format!("{lead}{}", wording::status(answer.response()))];
        parts.extend(wording::problem(answer));
        for violation in answer.problem().iter().flat_map(|each| each.violations()) {
            parts.push(format!("{}: {}", violation.path(), violation.message()));
        }
        let ends_run = match answer.response().status() {
            401 => Some(WANTS_CREDENTIALS),
            429 | 503 => Some("Stopped: the server is busy."),
            _ => None,
        };
        Outcome {
            ends_run,
            ..Outcome::new(Verdict::Failed, crate::text::clip(&parts.join(" · ")))
        }
    }
}

const WANTS_CREDENTIALS: &str = "Stopped: the server wants credentials.";

fn listed(differences: &[Difference]) -> String {
    let sentences: Vec<String> = differences.iter().map(Difference::to_string).collect();
    crate::text::clip(&sentences.join("; "))
}

fn document_of(iri: &str) -> &str {
    let document = iri.split('#').next().unwrap_or(iri);
    document.trim_end_matches('/')
}

/// The operation as the member's own page has it. `None` if that page is silent about it.
fn on_own_page(
    own: &Page,
    target: &Target,
    shared: &SharedOperation,
) -> Result<Option<Operation>, Outcome> {
    let wanted = &target.operation;
    let is_alike = |operation: &&Operation| shared.is_like(operation, &target.id);
    let mut there = own
        .operations()
        .iter()
        .filter(|each| each.method() == wanted.method() && each.target() == wanted.target());
    if let Some(twin) = there.clone().find(is_alike) {
        return Ok(Some(twin.clone()));
    }
    // It may be the same one under other words. One whose URL is not known is surely another.
    let retraction = there.find_map(|each| each.retraction().filter(|it| it.can_be_overridden()));
    if let Some(retraction) = retraction {
        return Err(Outcome::skipped(retraction.summary()));
    }
    let allowed = own.response().header("allow");
    let is_inline = |operation: &Operation| operation.declared() == [Declared::Inline];
    let has_same_request = |operation: &Operation| {
        let is_untitled = operation.title().is_none() || wanted.title().is_none();
        (operation.method(), operation.target()) == (wanted.method(), wanted.target())
            && is_untitled
    };
    let mut notices = own.notices().iter();
    if own.operations().iter().any(|each| is_alike(&each)) {
        Err(Outcome::skipped(
            "Its own page gives the operation another URL.",
        ))
    } else if notices.any(|notice| notice.code() == "unmatched-retraction") {
        Err(Outcome::skipped(
            "Its own page retracts an operation, which may be this one.",
        ))
    } else if wanted.target() == &*target.id
        && allowed.is_some_and(|methods| !methods.to_uppercase().contains(wanted.method()))
    {
        Err(Outcome::skipped(format!(
            "It does not allow {}.",
            wanted.method()
        )))
    } else if is_inline(wanted)
        && own
            .operations()
            .iter()
            .any(|each| is_inline(each) && each.via().is_none())
        && !own.operations().iter().any(has_same_request)
    {
        Err(Outcome::skipped(
            "Its own page does not offer this operation.",
        ))
    } else {
        Ok(None)
    }
}

/// The member's own form, from what the server says of it now. The collection may be long out of date.
pub async fn open_form(
    client: &Client,
    shared: &SharedOperation,
    target: &Target,
) -> Result<Form, Outcome> {
    let not_sent = |error: Error| Outcome::not_sent(&error);
    let visit = target.listing.follow_member(&target.id).map_err(not_sent)?;
    let own = client
        .open(visit.clone().revalidated())
        .await
        .map_err(not_sent)?;
    let is_member = document_of(own.url().as_str()) == document_of(visit.url().as_str())
        || own.root().and_then(Node::href) == Some(&*target.id);
    let twin = match own.response().status() {
        // A PUT would bring it back.
        404 | 410 => {
            let status = wording::status(own.response());
            return Err(Outcome {
                is_gone: true,
                ..Outcome::skipped(format!("It is gone: {status}"))
            });
        }
        405 | 406 => None,
        300.. => return Err(Outcome::refused("Not sent, as reading it gave ", &own)),
        _ if !is_member => {
            let elsewhere = wording::short(&target.listing, own.url().as_str());
            return Err(Outcome::skipped(format!("It redirects to {elsewhere}.")));
        }
        _ => on_own_page(&own, target, shared)?,
    };
    let form = match &twin {
        Some(twin) => client.form(&own, twin).await,
        None => client.form(&target.listing, &target.operation).await,
    };
    let form = form.map_err(not_sent)?;
    match form.operation().retraction() {
        Some(retraction) => Err(Outcome::skipped(retraction.summary())),
        None => Ok(form),
    }
}

/// The member's form with the user's edits, and its request, which has passed every check.
pub async fn prepare(plan: &Plan, target: &Target) -> Result<(Form, Request), Outcome> {
    let client = &plan.client;
    let mut form = open_form(client, &plan.operation, target).await?;
    let filled = plan.filled.clone();
    let (request, form) = compute(move |_| {
        let request = match &filled {
            Some(filled) => form.fill_from(filled).and_then(|()| form.request()),
            None => form.unchecked_request(),
        };
        (request, form)
    })
    .await;
    let request =
        request.map_err(|invalid| Outcome::new(Verdict::Failed, format!("Not sent: {invalid}")))?;
    let only_stores = matches!(request.method(), "PUT" | "PATCH") && form.is_update();
    if only_stores && plan.filled.is_some() && !form.is_changed() {
        return Err(Outcome::new(
            Verdict::Unchanged,
            "It has these values already.",
        ));
    }
    // A variable of the URL may have changed its origin.
    if is_foreign(client, request.url().as_str()) {
        return Err(Outcome::skipped(FOREIGN));
    }
    let side_effects = client.side_effects(&request).await;
    let side_effects = side_effects.map_err(|error| Outcome::not_sent(&error))?;
    if !side_effects.is_empty() {
        let reason = format!("It would do more than you asked: {}", listed(&side_effects));
        return Err(Outcome::skipped(reason));
    }
    let mut cautions = form.cautions().into_iter();
    match cautions.find(|caution| !plan.cautions.contains(caution)) {
        Some(caution) => Err(Outcome::skipped(caution)),
        None => Ok((form, request)),
    }
}

/// The answer, if it says that the write was made.
pub async fn send(client: &Client, request: &Request) -> Result<Page, Outcome> {
    let answer = client
        .send(request)
        .await
        .map_err(|error| match error.kind() {
            ErrorKind::HeldBack
            | ErrorKind::Network
            | ErrorKind::File
            | ErrorKind::InvalidUrl
            | ErrorKind::Settings
            | ErrorKind::SignIn => Outcome::not_sent(&error),
            _ => Outcome::unknown(error.to_string()),
        })?;
    match answer.response().status() {
        200..300 => Ok(answer),
        // A redirect that is left confirms nothing, and a gateway does not know what happened behind it.
        ..400 | 502 | 504 => Err(Outcome::unknown(format!(
            "{} does not say whether it took effect.",
            wording::status(answer.response())
        ))),
        _ => Err(Outcome::refused("", &answer)),
    }
}

pub async fn verify(client: &Client, form: &Form, answer: &Page) -> Outcome {
    let status = wording::status(answer.response());
    let differences = match client.verify(form, answer).await {
        Ok(differences) if differences.is_empty() => return Outcome::new(Verdict::Done, status),
        Ok(differences) => differences,
        Err(error) => return Outcome::new(Verdict::Doubtful, wording::unverified(&error)),
    };
    let is_lost = |difference: &Difference| difference.kind() == DifferenceKind::Lost;
    let mut outcome = Outcome::new(
        Verdict::Doubtful,
        format!("{status}, but {}", listed(&differences)),
    );
    if differences.iter().any(is_lost) {
        outcome.ends_run = Some("Stopped: the server lost a value, and might on the others too.");
    }
    outcome
}
