//! A small Mercure hub for subscribers, in both protocols, and the publishing of every write.
//!
//! The demo answers to any name for this computer, so topics are compared by their paths.

use std::collections::VecDeque;
use std::convert::Infallible;

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::extract::{Query, Request, State};
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use futures_util::{StreamExt, stream};
use regex::Regex;
use serde_json::{Value, json};
use tokio::sync::watch;

const PATH: &str = "/.well-known/mercure";
const LINK: &str = "</.well-known/mercure>; rel=\"mercure\"";
const ID_PREFIX: &str = "urn:library:update:";

/// How many updates are kept for subscribers who come back.
const HISTORY: usize = 256;

struct Update {
    number: u64,
    /// `None` concerns every subscriber.
    topic: Option<String>,
    data: Value,
}

#[derive(Default)]
struct History {
    updates: VecDeque<Update>,
    last_number: u64,
    is_closed: bool,
}

impl History {
    /// The updates after `number` that match, as the text of events.
    fn events_after(&self, number: u64, selectors: &[Regex]) -> String {
        let is_wanted = |update: &&Update| {
            let matches = |topic: &String| selectors.iter().any(|each| each.is_match(topic));
            update.number > number && update.topic.as_ref().is_none_or(matches)
        };
        let mut events = String::new();
        for Update { number, data, .. } in self.updates.iter().filter(is_wanted) {
            events += &format!("id: {ID_PREFIX}{number}\ndata: {data}\n\n");
        }
        events
    }
}

#[derive(Clone)]
pub struct Hub(watch::Sender<History>);

impl Hub {
    pub fn new() -> Self {
        Self(watch::Sender::default())
    }

    /// Adds the hub to an API, links to it, and publishes what the API's writes change.
    pub fn serve_beside(&self, api: Router) -> Router {
        Router::new()
            .route(PATH, get(subscribe))
            .with_state(self.clone())
            .fallback_service(api.layer(middleware::from_fn_with_state(self.clone(), announce)))
    }

    /// Publishes a resource, or with `None` its deletion.
    pub fn publish(&self, path: &str, resource: Option<Value>) {
        let data = resource.unwrap_or_else(|| json!({ "@id": path }));
        // The only write to the entry point restocks the whole library.
        let topic = (path != "/").then(|| path.to_owned());
        self.0.send_modify(|history| {
            history.last_number += 1;
            if history.updates.len() == HISTORY {
                history.updates.pop_front();
            }
            history.updates.push_back(Update {
                number: history.last_number,
                topic,
                data,
            });
        });
    }

    /// Ends the subscriptions, which would otherwise keep the server from stopping.
    pub fn close(&self) {
        self.0.send_modify(|history| history.is_closed = true);
    }

    pub fn is_closed(&self) -> bool {
        self.0.borrow().is_closed
    }
}

/// A subscriber's parameter as an expression for paths. It knows one variable for a segment, and one for the rest.
fn selector(name: &str, value: &str) -> Option<Regex> {
    let (segment, rest) = match name {
        "topic" => (r"^\{\w+\}$", r"^(\{\+\w+\}|\*)$"),
        "match_urlpattern" => (r"^:\w+$", r"^\*$"),
        // No part of a path is a slash, so these never match.
        "match" => ("/", "/"),
        _ => return None,
    };
    let (segment, rest) = (Regex::new(segment).ok()?, Regex::new(rest).ok()?);
    if value == "*" {
        return Regex::new("").ok();
    }
    let mut expression = "^".to_owned();
    for part in value.split('/').skip(3) {
        expression.push('/');
        if segment.is_match(part) {
            expression += "[^/]+";
        } else if rest.is_match(part) {
            expression += ".*";
        } else {
            expression += &regex::escape(part);
        }
    }
    Regex::new(&(expression + "$")).ok()
}

async fn subscribe(
    State(hub): State<Hub>,
    Query(parameters): Query<Vec<(String, String)>>,
    headers: HeaderMap,
) -> Response {
    let selectors: Vec<Regex> = parameters
        .iter()
        .filter_map(|(name, value)| selector(name, value))
        .collect();
    if selectors.is_empty() {
        let advice = "Give a topic, match or match_urlpattern parameter.";
        return (StatusCode::BAD_REQUEST, advice).into_response();
    }
    let mut history = hub.0.subscribe();
    history.mark_changed();
    let last_seen = headers
        .get("last-event-id")
        .and_then(|id| id.to_str().ok()?.strip_prefix(ID_PREFIX)?.parse().ok())
        .unwrap_or(history.borrow().last_number);
    let events = stream::unfold(
        (history, selectors, last_seen),
        |(mut history, selectors, last_seen)| async move {
            history.changed().await.ok()?;
            let (events, last_seen) = match &*history.borrow_and_update() {
                now if now.is_closed => return None,
                now => (now.events_after(last_seen, &selectors), now.last_number),
            };
            Some((events, (history, selectors, last_seen)))
        },
    );
    let body = stream::iter([":\n".to_owned()])
        .chain(events)
        .map(Ok::<_, Infallible>);
    let headers = [
        (header::CONTENT_TYPE, "text/event-stream"),
        (header::CACHE_CONTROL, "no-store"),
    ];
    (headers, Body::from_stream(body)).into_response()
}

async fn announce(State(hub): State<Hub>, request: Request, next: Next) -> Response {
    let is_write = !request.method().is_safe();
    let target = request.uri().path().to_owned();
    let mut response = next.clone().run(request).await;
    if is_write && response.status().is_success() {
        let location = response.headers().get(header::LOCATION);
        let location = location.and_then(|location| location.to_str().ok());
        let changed = location.unwrap_or(&target).to_owned();
        hub.publish(&changed, read(&changed, next).await);
    }
    response
        .headers_mut()
        .append(header::LINK, HeaderValue::from_static(LINK));
    response
}

/// The resource as anybody would get it now, or `None` if it is gone.
async fn read(path: &str, api: Next) -> Option<Value> {
    let response = api.run(Request::get(path).body(Body::empty()).ok()?).await;
    if !response.status().is_success() {
        return None;
    }
    let body = to_bytes(response.into_body(), usize::MAX).await.ok()?;
    let picture = || json!({ "@id": path, "contentSize": body.len() });
    Some(serde_json::from_slice(&body).unwrap_or_else(|_| picture()))
}
