//! Opening forms, and sending them.

use std::{
    sync::Arc,
    time::{Duration, Instant},
};

use super::{Client, read::off_thread};
use crate::{
    base::{error::Error, iri, sync::lock},
    form::{Field, Form, Request},
    http::CacheState,
    model::{Kind, LinkProvenance, Operation},
    page::{Page, Visit},
};

/// A page that is older than this is read again before it is edited.
const RECENT: Duration = Duration::from_secs(60);

impl Client {
    /// The form for an operation of `page`, or of one of its members.
    ///
    /// The target is fetched first, unless `page` has just been read from it: an update must start
    /// from all of its present values, and it may retract the operation.
    pub async fn form(&self, page: &Page, operation: &Operation) -> Result<Form, Error> {
        if page.is_complete() {
            return self.form_of_complete_page(page, operation).await;
        }
        // The documentation may say more of the same operation.
        let page = self.describe(page).await?;
        let of_member = operation.subject.iter().flat_map(|member| page.member_operations(member));
        let fuller = page.operations().iter().cloned().chain(of_member).find(|other| other.is_same(operation));
        self.form_of_complete_page(&page, fuller.as_ref().unwrap_or(operation)).await
    }

    async fn form_of_complete_page(&self, page: &Page, operation: &Operation) -> Result<Form, Error> {
        let own = Some(page).filter(|page| page.is_target_of(operation));
        let suffices = own.is_some_and(|page| !operation.is_update() || self.is_current(page, operation.target()));
        let needs_target = !suffices && !operation.is_safe() && operation.template.is_none();
        let fetched = if needs_target { self.fetch_target(operation).await? } else { None };
        self.form_on(page, fetched.or_else(|| own.cloned()), operation).await
    }

    /// Whether `page` is the server's own recent answer to a GET of `target`, with no write since.
    fn is_current(&self, page: &Page, target: &str) -> bool {
        let (parsed, response) = (page.parsed(), page.response());
        let last_write = *lock(&self.0.last_write);
        parsed.statuses.is_none()
            && matches!(response.cache_state(), CacheState::Network | CacheState::Revalidated)
            && iri::same_resource(page.url().as_str(), iri::without_fragment(target))
            && parsed.asked_at.elapsed() < RECENT
            && last_write.is_none_or(|written| written < parsed.asked_at)
    }

    /// The same form again, starting from what the server has now. See [`Form::reapply`].
    pub async fn fresh_form(&self, page: &Page, operation: &Operation) -> Result<Form, Error> {
        self.form_on(page, self.fetch_target(operation).await?, operation).await
    }

    async fn fetch_target(&self, operation: &Operation) -> Result<Option<Page>, Error> {
        let target = operation.target();
        // Another origin is asked only when the form cannot do without it.
        if !operation.is_update() && !self.is_trusted(&iri::to_url(target)?) {
            return Ok(None);
        }
        let page = match self.open(Visit::link(target)?.revalidated()).await {
            Ok(page) => page,
            Err(error) if operation.is_update() && !self.network().is_offline() => return Err(error),
            Err(_) => return Ok(None),
        };
        let response = page.response();
        let is_elsewhere =
            !iri::same_resource(page.url().as_str(), iri::without_fragment(target)) && !page.is_target_of(operation);
        let instead = match response.status() {
            _ if !operation.is_update() => {
                return Ok(Some(page).filter(|page| page.problem().is_none() && page.is_target_of(operation)));
            }
            // There is nothing to start from: the update creates it, or it cannot be read.
            404 | 405 | 406 | 410 => return Ok(None),
            status @ 300.. => format!("answered {status} {}", response.reason()),
            _ if response.media_type().is_some_and(|media_type| media_type.contains("html"))
                && page.root().is_none() =>
            {
                "answered with a web page".to_owned()
            }
            _ if is_elsewhere && page.root().is_some() => format!("redirects to {}", page.url()),
            _ => return Ok(Some(page)),
        };
        Err(Error::Unreadable {
            url: target.to_owned(),
            cause: format!("it {instead}, and an update must start from its present values"),
        })
    }

    async fn form_on(&self, page: &Page, target: Option<Page>, operation: &Operation) -> Result<Form, Error> {
        let (mut api, mut operation) = (page.api().clone(), operation.clone());
        if let Some(twin) = target
            .iter()
            .flat_map(Page::operations)
            .find(|other| other.is_same(&operation) && other.retraction.is_some())
        {
            operation.retraction.clone_from(&twin.retraction);
        }
        self.dereference(&mut api, page, |api| api.undescribed_input(std::slice::from_ref(&operation))).await;
        api.update_schemas(&mut operation);
        let links_on = |field: &Field| matches!(field.kind(), Kind::Link | Kind::Object);
        if page.fields(&operation).iter().any(links_on) {
            self.add_entry_point(&mut api, page.parsed()).await;
            api.update_schemas(&mut operation);
        }
        let (owner, style) = (page.clone(), self.0.settings.body_style);
        let url = iri::to_url(operation.target()).unwrap_or_else(|_| page.url().clone());
        let standing = self.0.transport.headers_for(&url, false);
        off_thread(page.url(), move || {
            let mut inputs = owner.form_inputs(Arc::new(api), target.as_ref(), &operation);
            inputs.standing_headers = standing.into_iter().map(|(name, _)| name).collect();
            Form::new(inputs, operation, style)
        })
        .await
    }

    /// Sends a request, once. Any answer of the server is a page; see [`Page::problem`].
    ///
    /// A retracted operation, and a write in read-only or offline mode, give [`Error::HeldBack`].
    pub async fn send(&self, request: &Request) -> Result<Page, Error> {
        if let Some(retraction) = &request.retraction {
            return Err(Error::HeldBack { reason: format!("the operation is retracted ({})", retraction.summary()) });
        }
        if request.method() == "GET" {
            let mut visit = Visit::link(request.url().as_str())?.revalidated();
            visit.fetch.headers.clone_from(&request.headers);
            return self.open(visit).await;
        }
        let to_read = request.clone();
        let body = off_thread(request.url(), move || to_read.bytes()).await??;
        // Noted before too, since the caller may stop waiting.
        let note_write = || *lock(&self.0.last_write) = Some(Instant::now());
        note_write();
        let response = self.0.transport.send(request.method(), request.url(), &request.headers, body).await;
        note_write();
        let parsed = self.read(response?, LinkProvenance::default(), Some(request.statuses.clone())).await?;
        self.finish(parsed.into()).await
    }

    /// The request as it would go on the wire, with credentials masked.
    pub fn preview(&self, request: &Request) -> String {
        request.to_text(&self.0.transport.headers_for(request.url(), false))
    }

    /// The request as a curl command for a POSIX shell, without credentials unless asked.
    ///
    /// The request's own passwords are as it has them: see [`Form::masked_request`].
    pub fn curl(&self, request: &Request, with_credentials: bool) -> String {
        let transport = &self.0.transport;
        let masked = transport.headers_for(request.url(), false);
        let mut headers = transport.headers_for(request.url(), true);
        headers.retain(|header| with_credentials || masked.contains(header));
        request.to_curl(&headers)
    }
}
