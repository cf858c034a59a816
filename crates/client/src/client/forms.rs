//! Opening forms: reading the target of an operation, and what describes its fields.

use std::{sync::Arc, time::Duration};

use url::Url;

use super::{Client, read::off_thread};
use crate::{
    base::{error::Error, iri, notice::Notices, sync::lock},
    description::hydra::HydraApi,
    form::{Field, Form},
    graph::Node,
    http::{CacheState, Response},
    model::{Effect, Kind, LinkProvenance, Operation},
    page::{Page, Target, Visit},
    syntax::rdf::RdfFormat,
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
        let of_member = operation
            .subject
            .iter()
            .flat_map(|member| page.member_operations(member));
        let fuller = page
            .operations()
            .iter()
            .cloned()
            .chain(of_member)
            .find(|other| other.is_same(operation));
        self.form_of_complete_page(&page, fuller.as_ref().unwrap_or(operation))
            .await
    }

    async fn form_of_complete_page(
        &self,
        page: &Page,
        operation: &Operation,
    ) -> Result<Form, Error> {
        // An update needs the present values. For any other operation, what the user is looking at will do.
        let is_read = page.is_target_of(operation)
            && (!operation.is_update() || self.is_current(page, operation.target()));
        let target = if is_read
            && iri::same_resource(
                page.url().as_str(),
                iri::without_fragment(operation.target()),
            ) {
            Target::Read(page.clone())
        } else if (is_read && !operation.input.needs_etag)
            || operation.is_safe()
            || operation.template.is_some()
            || operation.effect == Effect::Action
        {
            Target::Unread
        } else {
            self.fetch_target(operation).await?
        };
        self.form_on(page, target, operation).await
    }

    /// Whether `page` is the server's own recent answer to a GET of `target`, with no write since.
    fn is_current(&self, page: &Page, target: &str) -> bool {
        let (parsed, response) = (page.parsed(), page.response());
        let last_write = *lock(&self.0.last_write);
        parsed.statuses.is_none()
            && matches!(response.status(), 200 | 203)
            && matches!(
                response.cache_state(),
                CacheState::Network | CacheState::Revalidated
            )
            && iri::same_resource(page.url().as_str(), iri::without_fragment(target))
            && parsed.asked_at.elapsed() < RECENT
            && last_write.is_none_or(|written| written < parsed.asked_at)
    }

    /// An operation that nothing announces, and a page on which to open its [form](Client::form).
    ///
    /// The form takes any fields. That of a PUT or PATCH starts from the resource, like any other update.
    pub async fn unannounced(&self, method: &str, url: &Url) -> Result<(Page, Operation), Error> {
        let method = method.trim().to_uppercase();
        if http::Method::try_from(method.as_str()).is_err() {
            return Err(Error::Settings {
                reason: format!("{method:?} is not an HTTP method"),
            });
        }
        let visit = Visit::link(url.as_str())?.revalidated();
        let mut operation = Operation::bare(&method, visit.url().as_str());
        operation.input.is_needed = true;
        // A GET of the URL of an action may fail, or do something, so only an update looks first.
        if operation.is_update() {
            match self.open(visit.clone()).await {
                Err(Error::NotCached { .. }) => {}
                opened => return Ok((opened?, operation)),
            }
        }
        let nothing = Response::new(visit.url, 204, Vec::new(), Vec::new());
        let parsed = self
            .read(nothing, LinkProvenance::default(), Some(Vec::new()))
            .await?;
        Ok((
            Page::new(
                Arc::new(parsed),
                HydraApi::default(),
                &Notices::default(),
                true,
            ),
            operation,
        ))
    }

    /// The same form again, starting from what the server has now. See [`Form::reapply`].
    pub async fn fresh_form(&self, page: &Page, operation: &Operation) -> Result<Form, Error> {
        self.form_on(page, self.fetch_target(operation).await?, operation)
            .await
    }

    async fn fetch_target(&self, operation: &Operation) -> Result<Target, Error> {
        let target = operation.target();
        // Another origin is asked only when the form cannot do without it.
        if !operation.is_update() && !self.is_trusted(&iri::to_url(target)?) {
            return Ok(Target::Unread);
        }
        let page = match self.open(Visit::link(target)?.revalidated()).await {
            Ok(page) => page,
            Err(error) if operation.is_update() && !self.network().is_offline() => {
                return Err(error);
            }
            Err(_) => return Ok(Target::Unread),
        };
        let response = page.response();
        let is_elsewhere = !iri::same_resource(page.url().as_str(), iri::without_fragment(target))
            && !page.is_target_of(operation);
        let instead = match response.status() {
            404 | 410 => return Ok(Target::Absent),
            ..300 if !operation.is_update() && page.is_target_of(operation) => {
                return Ok(Target::Read(page));
            }
            _ if !operation.is_update() => return Ok(Target::Unread),
            405 | 406 => return Ok(Target::Unread),
            // The body of a 202 tells how far the server has got, and that of a 206 is only a part.
            status @ (202 | 206 | 300..) => format!("answered {status} {}", response.reason()),
            _ if page.root().is_none()
                && response
                    .media_type()
                    .is_some_and(|media_type| media_type.contains("html")) =>
            {
                "answered with a web page".to_owned()
            }
            _ if page.root().is_none() => return Ok(Target::Read(page)),
            _ if is_elsewhere => format!("redirects to {}", page.url()),
            _ if page.node_of(target).is_none() => format!(
                "answered with another resource, {}",
                page.root()
                    .and_then(Node::name)
                    .unwrap_or("which has no name")
            ),
            _ => return Ok(Target::Read(page)),
        };
        Err(Error::Unreadable {
            url: target.to_owned(),
            cause: format!("it {instead}, and an update must start from its present values"),
        })
    }

    async fn form_on(
        &self,
        page: &Page,
        target: Target,
        operation: &Operation,
    ) -> Result<Form, Error> {
        let (mut api, mut operation) = (page.api().clone(), operation.clone());
        if let Target::Read(target) = &target
            && let Some(twin) = target
                .operations()
                .iter()
                .find(|other| other.is_same(&operation) && other.retraction.is_some())
        {
            operation.retraction.clone_from(&twin.retraction);
        }
        // The form as the target gives it now has the hidden values that go with its present state.
        if let Target::Read(target) = &target
            && operation.input.announced.is_some()
            && let Some(twin) = target
                .operations()
                .iter()
                .find(|other| other.is_same(&operation))
        {
            operation.input.clone_from(&twin.input);
        }
        self.load_options(&mut operation).await;
        self.dereference(&mut api, page, |api| {
            api.undescribed_input(std::slice::from_ref(&operation))
        })
        .await;
        api.update_schemas(&mut operation);
        let links_on = |field: &Field| matches!(field.kind(), Kind::Link | Kind::Object);
        if page.fields(&operation).iter().any(links_on) {
            self.add_entry_point(&mut api, page.parsed()).await;
            api.update_schemas(&mut operation);
        }
        let (owner, style) = (page.clone(), self.0.settings.body_style);
        let url = iri::to_url(operation.target()).unwrap_or_else(|_| page.url().clone());
        let max_file_size = self.network().size_limit();
        let standing = self.0.transport.headers_for(&url, false);
        // The user's own word for the syntax: a Content-Type or, where no answer shows it, what they accept.
        let forced = standing.iter().find(|(name, _)| name == "Content-Type");
        let forced = forced.map(|(_, value)| value.clone());
        if forced.as_deref().is_some_and(is_multipart)
            && operation.has_form()
            && !operation.is_safe()
        {
            return Err(Error::Settings {
                reason: "a Content-Type of multipart/form-data cannot be given as a header, since it must name \
                         the body's boundary: leave it out, and a file in a field makes the body multipart"
                    .to_owned(),
            });
        }
        let accepted = self
            .network()
            .accept
            .as_ref()
            .filter(|_| page.root().is_none());
        let accepts_plain_json = accepted.is_some_and(|accept| {
            accept.contains("json") && !accept.contains("application/ld+json")
        });
        let wanted = forced.as_ref().or(accepted).cloned();
        off_thread(page.url(), move || {
            let mut inputs = owner.form_inputs(Arc::new(api), &target, &operation)?;
            inputs.is_plain_json |= accepts_plain_json;
            if let Some(media_type) = wanted {
                inputs.rdf.format = RdfFormat::of_content_type(&media_type);
            }
            if let Some(media_type) = &forced {
                inputs.follow_content_type(&mut operation, media_type);
            }
            inputs.standing_headers = standing.into_iter().map(|(name, _)| name).collect();
            inputs.max_file_size = max_file_size;
            if inputs
                .standing_headers
                .iter()
                .any(|name| name.eq_ignore_ascii_case("if-match"))
            {
                inputs.etag = None;
            }
            Ok(Form::new(inputs, operation, style))
        })
        .await?
    }
}

fn is_multipart(content_type: &str) -> bool {
    let essence = content_type.split(';').next().unwrap_or_default();
    essence.trim().eq_ignore_ascii_case("multipart/form-data")
}
