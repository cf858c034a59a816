//! A scripted HTTP server on loopback.
//!
//! It runs on its own thread, so it serves sync and async tests alike.

use std::collections::{HashMap, VecDeque};
use std::io;
use std::net::TcpListener;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use axum::Router;
use axum::body::{Body, to_bytes};
use axum::extract::{Request, State};
use axum::response::Response;
use axum::serve::ListenerExt;
use serde_json::{Value, json};
use tokio::sync::{oneshot, watch};

use crate::Events;

/// Stands for the server's origin, such as `http://127.0.0.1:8080`, in headers and in bodies that are text.
pub const ORIGIN: &str = "$ORIGIN";
pub const HYDRA_CONTEXT: &str = "http://www.w3.org/ns/hydra/context.jsonld";
/// Where [`Server::document_api`] serves the documentation and [`Reply::documented`] points.
pub const DOCUMENTATION: &str = "/docs";
/// What the prefix `ex:` stands for in a [`document`].
pub const EX: &str = "https://vocab.example/";

/// `body` in the Hydra context, with the prefixes `ex`, `schema`, `sh`, `owl`, `rdf`, `rdfs` and `xsd`.
/// An `@context` of its own is added after those.
pub fn document(body: Value) -> Value {
    let Value::Object(mut entries) = body else {
        panic!("a document is an object")
    };
    let prefixes = json!({
        "ex": EX,
        "schema": "http://schema.org/",
        "sh": "http://www.w3.org/ns/shacl#",
        "owl": "http://www.w3.org/2002/07/owl#",
        "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
        "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
        "xsd": "http://www.w3.org/2001/XMLSchema#",
    });
    let mut contexts = vec![json!(HYDRA_CONTEXT), prefixes];
    contexts.extend(entries.shift_remove("@context"));
    entries.shift_insert(0, "@context".into(), contexts.into());
    entries.into()
}

/// API documentation with an array of supported classes, and `/` as the entry point.
pub fn documentation(classes: Value) -> Value {
    document(
        json!({"@id": DOCUMENTATION, "@type": "ApiDocumentation", "entrypoint": "/", "supportedClass": classes}),
    )
}

/// Holds replies back until the test opens it. Once open, it stays open.
#[derive(Clone, Debug, Default)]
pub struct Gate(watch::Sender<bool>);

impl Gate {
    pub fn open(&self) {
        self.0.send_replace(true);
    }
}

#[derive(Clone, Debug, Default)]
pub struct Reply {
    status: u16,
    headers: Vec<(String, String)>,
    body: Vec<u8>,
    delay: Duration,
    gate: Option<Gate>,
    hangs_up: bool,
    events: Option<Events>,
}

impl Reply {
    pub fn empty(status: u16) -> Self {
        Self {
            status,
            ..Self::default()
        }
    }

    pub fn bytes(media_type: &str, body: impl Into<Vec<u8>>) -> Self {
        Self {
            body: body.into(),
            ..Self::empty(200)
        }
        .header("content-type", media_type)
    }

    /// `body` as it is, served as `application/ld+json`.
    pub fn json_ld(body: Value) -> Self {
        Self::bytes("application/ld+json", body.to_string())
    }

    /// `body` as it is, served as `application/json`.
    pub fn json(body: Value) -> Self {
        Self::bytes("application/json", body.to_string())
    }

    /// `body` as a [`document`].
    pub fn hydra(body: Value) -> Self {
        Self::json_ld(document(body))
    }

    pub fn problem(status: u16, body: Value) -> Self {
        Self::bytes("application/problem+json", body.to_string()).status(status)
    }

    pub fn redirect(status: u16, location: &str) -> Self {
        Self::empty(status).header("location", location)
    }

    /// A stream that stays open, and carries what is sent through `events` from then on.
    pub fn events(events: &Events) -> Self {
        Self {
            events: Some(events.clone()),
            ..Self::bytes("text/event-stream", "")
        }
    }

    /// Adds a `Link` to a Mercure hub.
    pub fn with_hub(self, hub: &str) -> Self {
        self.header("link", &format!("<{hub}>; rel=\"mercure\""))
    }

    /// Closes the connection without an answer.
    pub fn hang_up() -> Self {
        Self {
            hangs_up: true,
            ..Self::empty(200)
        }
    }

    pub fn status(self, status: u16) -> Self {
        Self { status, ..self }
    }

    /// Adds a header. A `Content-Type` replaces the earlier one.
    pub fn header(mut self, name: &str, value: &str) -> Self {
        let name = name.to_ascii_lowercase();
        self.headers
            .retain(|(earlier, _)| *earlier != name || name != "content-type");
        self.headers.push((name, value.to_owned()));
        self
    }

    /// Adds a `Link` to the API documentation at [`DOCUMENTATION`].
    pub fn documented(self) -> Self {
        self.header(
            "link",
            &format!("<{DOCUMENTATION}>; rel=\"http://www.w3.org/ns/hydra/core#apiDocumentation\""),
        )
    }

    pub fn delayed(self, delay: Duration) -> Self {
        Self { delay, ..self }
    }

    pub fn held_by(self, gate: &Gate) -> Self {
        Self {
            gate: Some(gate.clone()),
            ..self
        }
    }

    async fn deliver(self, origin: &str) -> Response {
        if let Some(gate) = &self.gate {
            gate.0.subscribe().wait_for(|open| *open).await.unwrap();
        }
        tokio::time::sleep(self.delay).await;
        if self.hangs_up {
            // Unwinding ends the connection's task, which closes the socket. Unlike `panic!`, this prints nothing.
            std::panic::resume_unwind(Box::new(io::ErrorKind::ConnectionAborted));
        }
        let mut response = Response::builder().status(self.status);
        for (name, value) in self.headers {
            response = response.header(name, value.replace(ORIGIN, origin).into_bytes());
        }
        if let Some(events) = &self.events {
            return response.body(events.listen()).unwrap();
        }
        let body = match String::from_utf8(self.body) {
            Ok(text) => Body::from(text.replace(ORIGIN, origin)),
            Err(binary) => Body::from(binary.into_bytes()),
        };
        response.body(body).unwrap()
    }
}

/// A request as it arrived.
#[derive(Clone, Debug)]
pub struct Received {
    pub method: String,
    /// The path and query, or the whole URL if the server was asked as a proxy.
    pub target: String,
    /// With names in lower case.
    pub headers: Vec<(String, String)>,
    pub body: Vec<u8>,
}

impl Received {
    /// Such as `GET /books?page=2`.
    pub fn route(&self) -> String {
        format!("{} {}", self.method, self.target)
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers
            .iter()
            .find(|(sent, _)| sent.eq_ignore_ascii_case(name))
            .map(|(_, value)| value.as_str())
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body)
            .unwrap_or_else(|error| panic!("{error} in {:?}", self.text()))
    }
}

#[derive(Debug, Default)]
struct Script {
    origin: String,
    routes: Mutex<HashMap<String, VecDeque<Reply>>>,
    log: Mutex<Vec<Received>>,
}

impl Script {
    fn next_reply(&self, route: &str) -> Option<Reply> {
        let mut routes = self.routes.lock().unwrap();
        let any_query = format!("{}?*", route.split('?').next()?);
        let replies = if routes.contains_key(route) {
            routes.get_mut(route)
        } else {
            routes.get_mut(&any_query)
        }?;
        if replies.len() > 1 {
            replies.pop_front()
        } else {
            replies.front().cloned()
        }
    }
}

async fn answer(State(script): State<Arc<Script>>, request: Request) -> Response {
    let (head, body) = request.into_parts();
    let headers = head.headers.iter();
    let received = Received {
        method: head.method.to_string(),
        target: head.uri.to_string(),
        headers: headers
            .map(|(name, value)| {
                (
                    name.to_string(),
                    String::from_utf8_lossy(value.as_ref()).into(),
                )
            })
            .collect(),
        body: to_bytes(body, usize::MAX).await.unwrap_or_default().into(),
    };
    let reply = script
        .next_reply(&received.route())
        .unwrap_or(Reply::empty(404));
    script.log.lock().unwrap().push(received);
    reply.deliver(&script.origin).await
}

/// Answers what it was scripted to, and 404 to the rest. Dropping it closes the port and every connection.
#[derive(Debug)]
pub struct Server {
    script: Arc<Script>,
    running: Option<(oneshot::Sender<()>, thread::JoinHandle<()>)>,
}

impl Server {
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        let origin = format!("http://{}", listener.local_addr().unwrap());
        let script = Arc::new(Script {
            origin,
            ..Script::default()
        });
        let router = Router::new().fallback(answer).with_state(script.clone());
        let (stop, stopped) = oneshot::channel();
        let thread = thread::spawn(move || {
            tokio::runtime::Builder::new_current_thread()
                .enable_all()
                .build()
                .unwrap()
                .block_on(async {
                    let listener = tokio::net::TcpListener::from_std(listener).unwrap();
                    let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
                    tokio::spawn(axum::serve(listener, router).into_future());
                    let _ = stopped.await;
                });
        });
        Self {
            script,
            running: Some((stop, thread)),
        }
    }

    /// Such as `http://127.0.0.1:8080`.
    pub fn origin(&self) -> &str {
        &self.script.origin
    }

    pub fn url(&self, target: &str) -> String {
        format!("{}{target}", self.origin())
    }

    /// Sets or replaces the reply to a route: `GET /books`, `GET /books?page=2`, or `GET /books?*` for any query
    /// that has no route of its own.
    pub fn on(&self, route: &str, reply: Reply) -> &Self {
        self.on_each(route, [reply])
    }

    /// Gives the replies in turn, and the last one from then on.
    pub fn on_each(&self, route: &str, replies: impl IntoIterator<Item = Reply>) -> &Self {
        self.script
            .routes
            .lock()
            .unwrap()
            .insert(route.to_owned(), replies.into_iter().collect());
        self
    }

    /// Serves `body` as a [`document`] that links to the documentation.
    pub fn resource(&self, target: &str, body: Value) -> &Self {
        self.on(&format!("GET {target}"), Reply::hydra(body).documented())
    }

    /// Serves [`documentation`] of these classes.
    pub fn document_api(&self, classes: Value) -> &Self {
        self.on(
            &format!("GET {DOCUMENTATION}"),
            Reply::json_ld(documentation(classes)),
        )
    }

    /// Every request so far, oldest first. A request is listed before it is answered.
    pub fn requests(&self) -> Vec<Received> {
        self.script.log.lock().unwrap().clone()
    }

    pub fn requests_to(&self, route: &str) -> Vec<Received> {
        self.requests()
            .into_iter()
            .filter(|request| request.route() == route)
            .collect()
    }

    /// The latest request to a route, which must have had one.
    pub fn last(&self, route: &str) -> Received {
        let routes = || {
            self.requests()
                .iter()
                .map(Received::route)
                .collect::<Vec<_>>()
        };
        self.requests_to(route)
            .pop()
            .unwrap_or_else(|| panic!("no {route} among {:?}", routes()))
    }

    /// Blocks the thread until a route has had a request, and gives the latest.
    pub fn wait_for(&self, route: &str) -> Received {
        let give_up = Instant::now() + Duration::from_secs(30);
        while self.requests_to(route).is_empty() && Instant::now() < give_up {
            thread::sleep(Duration::from_millis(5));
        }
        self.last(route)
    }

    pub fn forget_requests(&self) {
        self.script.log.lock().unwrap().clear();
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.running.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}
