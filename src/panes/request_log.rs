//! This run's requests, newest first. The client has already masked their credentials.

use hydra_ld_client::{Client, Exchange, shorten};

use crate::{
    message::{Dialog, Outbox, Pick, Picker},
    text,
    ui::prose::{Para, Tone},
    wording::with_advice,
};

pub enum RequestLogMessage {
    Read(Box<Exchange>),
}

pub fn open(client: &Client, out: &mut Outbox<RequestLogMessage>) {
    let picks = client
        .log()
        .into_iter()
        .rev()
        .map(|exchange| pick(client, exchange));
    out.open(Picker::new(
        "Requests",
        "Type to search",
        "read",
        picks.collect(),
    ));
}

pub fn update(message: RequestLogMessage, out: &mut Outbox<RequestLogMessage>) {
    match message {
        RequestLogMessage::Read(exchange) => {
            out.open(Dialog::reading("Request", describe(&exchange)))
        }
    }
}

fn pick(client: &Client, exchange: Exchange) -> Pick<RequestLogMessage> {
    let (status, tone) = match exchange.status() {
        Some(status) if status < 400 => (status.to_string(), Tone::Text),
        Some(status) => (status.to_string(), Tone::Error),
        None => ("failed".to_owned(), Tone::Error),
    };
    let url = shorten(exchange.url(), client.home().as_str());
    let label = format!("{status} {:<6} {url}", exchange.method());
    let note = format!(
        "{} · {}",
        exchange.cache_state(),
        text::duration(exchange.elapsed())
    );
    Pick::new(label, note)
        .toned(tone)
        .sending(RequestLogMessage::Read(Box::new(exchange.clone())))
        .explained(move || describe(&exchange))
}

fn describe(exchange: &Exchange) -> Vec<Para> {
    let headers = |headers: &[(String, String)]| {
        headers
            .iter()
            .map(|(name, value)| Para::labelled(name, value))
            .collect::<Vec<_>>()
    };
    let outcome = match (exchange.status(), exchange.error()) {
        (Some(status), _) => Para::new(
            Tone::Title,
            format!(
                "{status} · {} · {} · {}",
                exchange.cache_state(),
                text::bytes(exchange.size()),
                text::duration(exchange.elapsed())
            ),
        ),
        (None, error) => Para::new(Tone::Error, with_advice(error.unwrap_or_default())),
    };
    let request = Para::new(
        Tone::Title,
        format!("{} {}", exchange.method(), exchange.url()),
    );
    [
        vec![request],
        headers(exchange.request_headers()),
        vec![Para::gap(), outcome],
        headers(exchange.response_headers()),
    ]
    .concat()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ui::testing::demo_page;

    #[tokio::test]
    async fn a_request_is_listed_by_its_status_and_path() {
        let (_demo, client, _) = demo_page("books/9999").await;
        let first = pick(&client, client.log().remove(0));
        assert_eq!(
            (&*first.label, first.tone),
            ("404 GET    /books/9999", Tone::Error)
        );
    }
}
