//! A request that nothing announces: asking for its method, then for its URL.
//!
//! From there on it is an operation like any other, with the same form, warnings and checks.

use hydra_ld_client::{Client, Error, Operation, Page, Url, Visit, is_safe_method};

use crate::{
    message::{Dialog, Intent, Outbox, Pick, Picker, Prompt},
    task::Slot,
    ui::prose::Tone,
    wording,
};

const METHODS: [(&str, &str); 5] = [
    ("POST", "create, or run an action"),
    ("PUT", "replace, starting from the present values"),
    ("PATCH", "change some of the present values"),
    ("DELETE", "remove"),
    ("GET", "read, with fields as the query"),
];

pub enum UnannouncedMessage {
    MethodChosen(String),
    UrlGiven { method: String, url: String },
    Prepared(Client, Box<Result<(Page, Operation), Error>>),
}

pub fn ask_method(out: &mut Outbox<UnannouncedMessage>) {
    let pick = |method: &str, note: &str| {
        Pick::new(method, note).sending(UnannouncedMessage::MethodChosen(method.to_owned()))
    };
    let picks = METHODS.map(|(method, note)| pick(method, note)).into();
    let picker = Picker::new("Send a request", "Choose or type a method", "go on", picks);
    out.open(picker.accepting_text(|text| {
        let method = text.to_uppercase();
        let is_other = !METHODS.iter().any(|(known, _)| known.starts_with(&method));
        let message = UnannouncedMessage::MethodChosen(method.clone());
        (Pick::new(method, "as typed").sending(message), is_other)
    }));
}

/// Offers `url` to start from, unless the method could not be sent anywhere.
pub fn ask_url(
    method: String,
    url: &str,
    (client, page): (&Client, &Page),
    out: &mut Outbox<UnannouncedMessage>,
) {
    if !is_safe_method(&method)
        && let Some(reason) = wording::writes_are_off(client)
    {
        return out.tell(Tone::Warning, format!("{reason}."));
    }
    let label = format!("{method} to");
    out.open(Prompt::new(label, as_path(url, page.url()), move |url| {
        UnannouncedMessage::UrlGiven {
            method: method.clone(),
            url,
        }
    }));
}

/// `url` without the origin that it shares with the `page`, if that still leads to it.
fn as_path<'a>(url: &'a str, page: &Url) -> &'a str {
    url.strip_prefix(&page.origin().ascii_serialization())
        .filter(|path| path.starts_with('/') && !path.starts_with("//"))
        .unwrap_or(url)
}

fn resolve(typed: &str, page: &Url) -> Result<Url, String> {
    // Joined, no text would stand for the page itself.
    if typed.is_empty() {
        return Err("Give a URL or a path.".to_owned());
    }
    let url = page
        .join(typed)
        .map_err(|cause| format!("That is not a URL: {cause}."))?;
    Visit::link(url.as_str()).map_err(|error| error.to_string())?;
    Ok(url)
}

/// `selected_url` is the link under the cursor, or else the page's own.
pub fn update(
    message: UnannouncedMessage,
    selected_url: &str,
    (client, page): (&Client, &Page),
    out: &mut Outbox<UnannouncedMessage>,
) {
    match message {
        UnannouncedMessage::MethodChosen(method) => {
            ask_url(method, selected_url, (client, page), out)
        }
        UnannouncedMessage::UrlGiven { method, url } => match resolve(&url, page.url()) {
            Ok(url) => {
                let client = client.clone();
                out.ask(Intent::StopLoading);
                out.spawn(Slot::Form, async move {
                    let prepared = client.unannounced(&method, &url).await;
                    UnannouncedMessage::Prepared(client, Box::new(prepared))
                });
            }
            Err(reason) => {
                out.tell(Tone::Error, reason);
                ask_url(method, &url, (client, page), out);
            }
        },
        UnannouncedMessage::Prepared(client, prepared) => match *prepared {
            Ok((page, operation)) => {
                let operation = Box::new(operation);
                out.ask(if operation.method() == "DELETE" {
                    Intent::ConfirmWrite {
                        client,
                        page,
                        operation,
                    }
                } else {
                    Intent::OpenForm {
                        client,
                        page,
                        operation,
                        forced: false,
                    }
                });
            }
            Err(error) => out.open(Dialog::error("Cannot make the request", &error)),
        },
    }
}
