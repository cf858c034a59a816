//! Answers requests: finds what a path names, and reads or writes it in one transaction.

mod read;
mod write;

use std::num::NonZeroUsize;
use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::{Request, State};
use axum::http::request::Parts;
use axum::http::{Method, StatusCode, header};
use axum::response::{IntoResponse, Response};
use hydra_tui_http::{
    MERGE_PATCH, Problem, Query, check_preconditions, documentation_link, has_preconditions,
    read_body, unless_known,
};

use crate::address::{Hosts, Origin, canonical};
use crate::documents::{Contexts, Renderer};
use crate::model::{Api, Class, Collection, Write};
use crate::store::{Data, Resource, Store};
use crate::vocabulary::DOCUMENTATION_PATH;

pub struct Service {
    pub api: Api,
    pub contexts: Contexts,
    pub documentation: Bytes,
    pub store: Store,
    /// Requests queue here for the store, so that none holds a thread while it waits.
    pub turn: Arc<tokio::sync::Mutex<()>>,
    pub hosts: Hosts,
    pub page_size: NonZeroUsize,
    pub max_body_mib: usize,
}

/// What a path names.
enum Target<'a> {
    EntryPoint,
    Documentation,
    Context,
    Collection(&'a Class, &'a Collection),
    Member(&'a Class, Resource),
}

impl Target<'_> {
    fn writes(&self) -> Vec<Write> {
        let (class, mut writes) = match self {
            Target::Collection(class, _) => (class, vec![Write::Create]),
            Target::Member(class, _) => (class, Write::ON_MEMBERS.to_vec()),
            _ => return Vec::new(),
        };
        writes.retain(|write| class.allows(*write));
        writes
    }

    fn allow_header(&self) -> [(header::HeaderName, String); 1] {
        let mut methods = vec!["GET", "HEAD", "OPTIONS"];
        methods.extend(self.writes().into_iter().map(Write::method));
        [(header::ALLOW, methods.join(", "))]
    }
}

fn accept_patch(is_allowed: bool) -> Option<[(&'static str, &'static str); 1]> {
    is_allowed.then_some([("accept-patch", MERGE_PATCH)])
}

/// One request, within its transaction.
struct Exchange<'a> {
    service: &'a Service,
    request: &'a Parts,
    path: &'a str,
    origin: &'a Origin,
    data: &'a Data<'a>,
}

pub async fn handle(State(service): State<Arc<Service>>, request: Request) -> Response {
    let link = [(header::LINK, documentation_link(DOCUMENTATION_PATH))];
    (link, respond(service, request).await).into_response()
}

async fn respond(service: Arc<Service>, request: Request) -> Result<Response, Problem> {
    let (request, body) = request.into_parts();
    let origin = service.hosts.origin_of(&request.headers)?;
    // Read before the transaction, so that a slow upload holds up nobody else.
    let body = read_body(body, service.max_body_mib).await?;
    let is_quick = is_plain_read(&request);
    let turn = service.turn.clone().lock_owned().await;
    let work = move || {
        let _turn = turn;
        let path = canonical(request.uri.path());
        service
            .store
            .transaction(!request.method.is_safe(), |data| {
                let exchange = Exchange {
                    service: &service,
                    request: &request,
                    path: &path,
                    origin: &origin,
                    data,
                };
                exchange.answer(&body)
            })
    };
    // Handing such a read to another thread and back would take longer than the read itself.
    if is_quick {
        return work();
    }
    let answer = tokio::task::spawn_blocking(work).await;
    answer.map_err(|error| Problem::new(StatusCode::INTERNAL_SERVER_ERROR, error.to_string()))?
}

/// Whether a request takes the same short time at any size of the data: no write and no search.
fn is_plain_read(request: &Parts) -> bool {
    let query = Query::of(&request.uri);
    request.method.is_safe() && query.iter().all(|(name, _)| name == "page")
}

impl<'a> Exchange<'a> {
    fn renderer(&self) -> Renderer<'a> {
        Renderer {
            api: &self.service.api,
            contexts: &self.service.contexts,
        }
    }

    fn answer(&self, body: &[u8]) -> Result<Response, Problem> {
        let Parts {
            method, headers, ..
        } = self.request;
        let target = self.target()?;
        if method == Method::GET || method == Method::HEAD {
            return Ok(unless_known(headers, self.read(&target)?));
        } else if method == Method::OPTIONS {
            let patch = accept_patch(target.writes().contains(&Write::Patch));
            return Ok((StatusCode::NO_CONTENT, target.allow_header(), patch, ()).into_response());
        }
        let Some(write) = target
            .writes()
            .into_iter()
            .find(|write| method == write.method())
        else {
            return Ok((target.allow_header(), Problem::method_not_allowed(method)).into_response());
        };
        if let Some(refusal) = self.refusal(write) {
            return Ok(refusal);
        }
        if has_preconditions(headers) {
            check_preconditions(headers, &self.read(&target)?)?;
        }
        match target {
            Target::Collection(class, _) => self.create(class, body),
            Target::Member(class, resource) if write == Write::Delete => {
                self.delete(class, &resource)
            }
            Target::Member(class, resource) => self.update(class, resource, write, body),
            _ => Err(Problem::method_not_allowed(method)),
        }
    }

    fn target(&self) -> Result<Target<'a>, Problem> {
        let Service { api, contexts, .. } = self.service;
        match self.path {
            "/" => return Ok(Target::EntryPoint),
            DOCUMENTATION_PATH => return Ok(Target::Documentation),
            path if contexts.has(path) => return Ok(Target::Context),
            _ => {}
        }
        if let Some((class, collection)) = api.collection_at(self.path) {
            return Ok(Target::Collection(class, collection));
        }
        let why = match self.data.get(self.path)? {
            Some(resource) => match api.served_class(&resource.class) {
                Some(class) => return Ok(Target::Member(class, resource)),
                None => "This is kept, but the description no longer has its class.",
            },
            None => "There is nothing at this address.",
        };
        Err(Problem::new(StatusCode::NOT_FOUND, why))
    }
}
