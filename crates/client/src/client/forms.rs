//! Opening forms, sending them, and finding values for their links.

use std::time::{Duration, Instant};

use super::{Client, Visit, discover::undescribed, read::compute};
use crate::{
    CacheState, Choice, Error, Form, Operation, Page, Picker, Request, Template, base::iri, base::sync::lock,
    hydra::Arrival,
};

/// How many suggestions are given at most, and how many pages are read to find them without a search.
const SUGGESTIONS: usize = 50;
const PAGES_SCANNED: usize = 10;
/// A page that is older than this is read again before it is edited.
const RECENT: Duration = Duration::from_secs(60);

impl Client {
    /// The form for an operation of `page`, or of one of its members.
    ///
    /// The target is fetched first, unless `page` has just been read from it: an update must start
    /// from all of its present values, and it may retract the operation.
    pub async fn form(&self, page: &Page, operation: &Operation) -> Result<Form, Error> {
        let described = if page.is_complete() { None } else { Some(self.describe(page).await?) };
        let page = described.as_ref().unwrap_or(page);
        let of_member =
            operation.subject.iter().filter(|_| described.is_some()).flat_map(|member| page.member_operations(member));
        let fuller = described
            .iter()
            .flat_map(Page::operations)
            .cloned()
            .chain(of_member)
            .find(|other| other.is_same(operation));
        let operation = fuller.as_ref().unwrap_or(operation);
        let own = Some(page).filter(|page| page.is_target_of(operation));
        let suffices = own.is_some_and(|page| !operation.is_update() || self.is_current(page, operation.target()));
        let needs_target = !suffices && !operation.is_safe() && operation.template.is_none();
        let fetched = if needs_target { self.fetch_target(operation).await? } else { None };
        self.form_on(page, fetched.or_else(|| own.cloned()), operation).await
    }

    /// Whether `page` is the server's own recent answer to a GET of `target`, with no write since.
    fn is_current(&self, page: &Page, target: &str) -> bool {
        let (reading, response) = (page.reading(), page.response());
        let last_write = *lock(&self.0.last_write);
        reading.statuses.is_none()
            && matches!(response.cache_state(), CacheState::Network | CacheState::Revalidated)
            && iri::same_resource(page.url().as_str(), iri::without_fragment(target))
            && reading.asked_at.elapsed() < RECENT
            && last_write.is_none_or(|written| written < reading.asked_at)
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
        self.dereference(&mut api, page, |api| undescribed(api, operation.expects.iter().cloned(), true)).await;
        for class in &mut operation.expects {
            class.iri().map(|iri| api.lookup(iri)).into_iter().for_each(|found| class.extend(&found));
        }
        let links_on = |field: &crate::Field| matches!(field.kind(), crate::Kind::Link | crate::Kind::Object);
        if page.fields(&operation).iter().any(links_on) {
            self.add_entry(&mut api, page.reading()).await;
        }
        let (owner, style) = (page.clone(), self.0.settings.body_style);
        let url = iri::to_url(operation.target()).unwrap_or_else(|_| page.url().clone());
        let standing = self.0.transport.headers_for(&url, false);
        compute(page.url(), move || Form::new(&api, &owner, target.as_ref(), operation, style, &standing)).await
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
        let body = compute(request.url(), move || to_read.bytes()).await??;
        // Noted before too, since the caller may stop waiting.
        let note_write = || *lock(&self.0.last_write) = Some(Instant::now());
        note_write();
        let response = self.0.transport.send(request.method(), request.url(), &request.headers, body).await;
        note_write();
        let reading = self.read(response?, Arrival::default(), Some(request.statuses.clone())).await?;
        self.finish(reading.into()).await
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

    /// The resources that a link field could point to and that match `text`, with their titles.
    pub async fn suggest(&self, picker: &Picker, text: &str) -> Result<Vec<Choice>, Error> {
        let text = text.trim();
        let search = |template: &Template| {
            let fits = |term: &&str| {
                template.variables().iter().find(|variable| variable.maps_to(term) || variable.name() == *term)
            };
            let variable = ["freetextQuery", "q", "name", "title", "search", "query"].iter().find_map(fits)?;
            template.expand(&[(variable.name().to_owned(), text.to_owned())]).ok().filter(|_| !text.is_empty())
        };
        // A property's own search is made for finding its values, so its one variable will do by any name.
        let own_search = |template: &Template| {
            let mut filters = template.variables().iter().filter(|variable| !variable.is_paging());
            let (Some(only), None) = (filters.next(), filters.next()) else { return search(template) };
            template.expand(&[(only.name().to_owned(), text.to_owned())]).ok().filter(|_| !text.is_empty())
        };
        let start = match (picker.search.as_ref().and_then(own_search), &picker.collection, &picker.search) {
            (Some(url), ..) => return self.choices(url.as_str(), "", 1).await,
            (None, Some(collection), _) => collection.clone(),
            (None, None, Some(template)) if let Ok(url) = template.expand(&[]) => url.into(),
            (None, None, _) => return Ok(Vec::new()),
        };
        if text.is_empty() {
            return self.choices(&start, "", 1).await;
        }
        match self
            .open(Visit::link(&start)?)
            .await?
            .templates()
            .iter()
            .filter(|template| template.is_search())
            .find_map(search)
        {
            Some(url) => self.choices(url.as_str(), "", 1).await,
            None => self.choices(&start, &text.to_lowercase(), PAGES_SCANNED).await,
        }
    }

    async fn choices(&self, start: &str, filter: &str, pages: usize) -> Result<Vec<Choice>, Error> {
        let (mut choices, mut next) = (Vec::new(), Some(start.to_owned()));
        for _ in 0..pages {
            let Some(url) = next.take().filter(|_| choices.len() < SUGGESTIONS) else { break };
            let page = self.open(Visit::link(&url)?).await?;
            if let Some(problem) = page.problem() {
                return Err(Error::Unreadable { url, cause: format!("{} {}", problem.status(), problem.title()) });
            }
            let Some(collection) = page.collection() else { break };
            let (members, filter, room) =
                (collection.members().clone(), filter.to_owned(), SUGGESTIONS - choices.len());
            let matching = move || {
                let all = members.iter().filter_map(|member| {
                    let href = member.href()?;
                    Some(Choice {
                        label: member.title().unwrap_or_else(|| iri::shorten(href, &url).into_owned()),
                        value: href.into(),
                        is_iri: true,
                    })
                });
                all.filter(|choice| choice.label.to_lowercase().contains(&filter)).take(room).collect::<Vec<_>>()
            };
            // Pages may overlap or loop.
            for choice in compute(page.url(), matching).await? {
                if !choices.contains(&choice) {
                    choices.push(choice);
                }
            }
            next = collection.next().filter(|next| *next != start).map(str::to_owned);
        }
        Ok(choices)
    }
}
