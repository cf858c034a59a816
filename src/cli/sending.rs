//! What `invoke` and `request` share: from words to one request, with the checks before and after it.

use hydra_ld_client::{Client, Error, Form, Page, Request, is_safe_method};
use serde_json::json;

use super::exit::{Exit, Failure, Outcome};
use super::output::{print, print_json, report_write, tell};
use crate::{text, wording};

#[derive(clap::Args, Default)]
pub struct Sending {
    /// a=text, a.b=text nested, a[]=text for a list, a= to clear, a:=JSON, a@FILE
    #[allow(rustdoc::broken_intra_doc_links, reason = "this is help, not Markdown")]
    #[arg(value_name = "FIELD=VALUE")]
    pub fields: Vec<String>,
    /// Send it even if it is retracted, fails the form's checks or would change more than you edited
    #[arg(long)]
    pub force: bool,
    /// Print the request, credentials masked, and send nothing
    #[arg(long)]
    dry_run: bool,
    /// Print a description of the answer as JSON
    #[arg(long)]
    pub json: bool,
}

/// Refuses early, so that a write that cannot be sent is not first blamed for its fields.
pub fn check_writes_are_on(client: &Client, method: &str, sending: &Sending) -> Result<(), Error> {
    match wording::writes_are_off(client) {
        Some(reason) if !sending.dry_run && !is_safe_method(&method.to_uppercase()) => {
            Err(Error::HeldBack {
                reason: reason.to_owned(),
            })
        }
        _ => Ok(()),
    }
}

pub async fn fill_and_send(client: &Client, mut form: Form, sending: &Sending) -> Outcome {
    let mut request = if sending.force {
        forced_request(&mut form, &sending.fields)?
    } else {
        form.assign(&sending.fields, false)?;
        form.request()?
    };
    let foreign = wording::foreign_origin(client, request.method(), request.url().as_str());
    for warning in form.cautions().iter().chain(&foreign) {
        tell("warning", warning);
    }

    let side_effects = client.side_effects(&request).await?;
    if sending.force {
        for side_effect in &side_effects {
            tell_overridden(&format!("a side effect: {side_effect}"));
        }
        request = request.despite_side_effects();
    } else if !side_effects.is_empty() {
        let listed: String = side_effects
            .iter()
            .map(|each| format!("\n{each}"))
            .collect();
        let reason =
            format!("it would change more than you edited.{listed}\n--force sends it anyway.");
        if !sending.dry_run {
            return Err(Error::HeldBack { reason }.into());
        }
        tell(
            "warning",
            &format!("This would not be sent, since {reason}"),
        );
    }
    if sending.dry_run {
        return print_request(client, &form, sending.json);
    }

    let answer = client.send(&request).await?;
    let exit = report_outcome(client, &form, &answer, sending.json).await?;
    if exit == Exit::Done
        && !is_safe_method(request.method())
        && answer.response().points_to_sign_in()
    {
        return Err(Failure::new(
            Exit::Unreachable,
            "the server led to what looks like a sign-in page. \
             The write may not have been done: check before you send it again.",
        ));
    }
    Ok(exit)
}

/// The request past every check. Each one that would have stopped it is named.
fn forced_request(form: &mut Form, words: &[String]) -> Result<Request, Failure> {
    let unknown_fields = form.clone().assign(words, false).err();
    form.assign(words, true)?;
    let request = form.unchecked_request()?.despite_retraction();
    if let Some(retraction) = form.operation().retraction() {
        tell_overridden(&format!("a retraction: {}", retraction.summary()));
    }
    for invalid in unknown_fields.into_iter().chain(form.request().err()) {
        for line in invalid.to_string().lines() {
            tell_overridden(&format!("a check: {line}"));
        }
    }
    Ok(request)
}

fn tell_overridden(what: &str) {
    tell("warning", &format!("--force overrides {what}"));
}

/// The write has been done, so a failure to check it must not make it look failed.
async fn report_outcome(client: &Client, form: &Form, answer: &Page, as_json: bool) -> Outcome {
    let differences = client.verify(form, answer).await;
    let outcome = report_write(
        client,
        answer,
        differences.as_deref().unwrap_or_default(),
        as_json,
    );
    match differences {
        Ok(differences) => {
            for difference in differences {
                tell("warning", &difference.to_string());
            }
        }
        Err(error) => tell("warning", &wording::unverified(&error)),
    }
    outcome
}

fn print_request(client: &Client, form: &Form, as_json: bool) -> Outcome {
    let request = form.masked_request()?;
    let preview = client.preview(&request);
    if as_json {
        print_json(&json!({
            "method": request.method(),
            "url": request.url().as_str(),
            "request": preview,
        }))?;
    } else {
        print(text::block(&preview))?;
    }
    Ok(Exit::Done)
}
