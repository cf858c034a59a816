//! Sending a request, with a check before it and one after it that it does only what was asked.

use std::{sync::Arc, time::Instant};

use super::{Client, read::off_thread};
use crate::{
    base::{error::Error, iri, sync::lock},
    form::{Form, Remainder, Request, Unembedded},
    graph::Node,
    model::{Difference, LinkProvenance},
    page::{Page, Visit},
};

impl Client {
    /// What `request` would change or lose although the user did not edit it and it is not read-only.
    ///
    /// If there is anything, [`Client::send`] holds it back until [`Request::despite_side_effects`].
    pub async fn side_effects(&self, request: &Request) -> Result<Vec<Difference>, Error> {
        let Some(audit) = request.audit.clone() else {
            return Ok(Vec::new());
        };
        off_thread(request.url(), move || audit.side_effects().to_vec()).await
    }

    /// The edits of `form` that the server ignored or altered, and the untouched values that it lost.
    ///
    /// `answer` is what [`Client::send`] gave. If that does not show the updated or new resource, it is read.
    /// After a failure, or a 202 that only promises the write, there is nothing to compare.
    pub async fn verify(&self, form: &Form, answer: &Page) -> Result<Vec<Difference>, Error> {
        let (operation, status) = (form.operation(), answer.response().status());
        if operation.is_safe() || !(200..300).contains(&status) || status == 202 {
            return Ok(Vec::new());
        }
        let shown = if form.is_update() {
            self.updated_resource(form, answer).await?
        } else {
            self.created_resource(form, answer).await
        };
        let Some((page, after)) = shown else {
            return Ok(Vec::new());
        };
        let is_reread = !Arc::ptr_eq(page.parsed(), answer.parsed());
        let compared = form.clone();
        let (mut differences, mut remainder) = off_thread(answer.url(), move || {
            let after = page.with_all_values(after, compared.operation())?;
            Ok::<_, Error>((
                compared.compare_with(&after),
                Remainder::of(&compared, &after),
            ))
        })
        .await??;
        // An answer may show less of the document than a GET does, so only that can tell what is gone from it.
        if !is_reread && !remainder.is_empty() {
            remainder = self.remainder_now(form).await.unwrap_or_default();
        }
        differences.append(&mut remainder.lost);
        for unembedded in remainder.unembedded {
            // Another origin never had what this document said.
            let is_foreign = !iri::same_origin(&unembedded.iri, operation.target());
            if is_foreign || !self.is_at_own_url(&unembedded).await {
                differences.push(unembedded.loss);
            }
        }
        Ok(differences)
    }

    async fn remainder_now(&self, form: &Form) -> Option<Remainder> {
        let (page, node) = self.read_again(form).await.ok()??;
        let (url, form) = (page.url().clone(), form.clone());
        let compare = move || {
            let after = page.with_all_values(node, form.operation()).ok()?;
            Some(Remainder::of(&form, &after))
        };
        off_thread(&url, compare).await.ok()?
    }

    async fn is_at_own_url(&self, unembedded: &Unembedded) -> bool {
        let Ok(visit) = Visit::link(&unembedded.iri) else {
            return false;
        };
        match self.open(visit.revalidated()).await {
            Ok(page) if page.problem().is_none() => page
                .node_of(&unembedded.iri)
                .is_some_and(|own| unembedded.is_in(&own)),
            _ => false,
        }
    }

    /// The new resource as the answer shows it or, if that has no data, as its `Location` does.
    ///
    /// Whoever may create one need not be allowed to read it, so a failure to read it is no fault.
    async fn created_resource(&self, form: &Form, answer: &Page) -> Option<(Page, Node)> {
        let status = answer.response().status();
        let shown_by = |page: &Page| {
            let root = page
                .root()
                .filter(|root| form.is_created_as(root, status))?;
            Some((page.clone(), root.clone()))
        };
        if status != 201
            || answer
                .root()
                .is_some_and(|root| root.properties().len() > 0)
        {
            return shown_by(answer);
        }
        let location = answer.location()?;
        if !form.has_values() || !iri::same_origin(&location, answer.url().as_str()) {
            return None;
        }
        let page = self
            .open(Visit::link(&location).ok()?.revalidated())
            .await
            .ok()?;
        // Some servers point to the collection that they have added to.
        if page.response().status() != 200 || page.collection().is_some() {
            return None;
        }
        shown_by(&page)
    }

    async fn updated_resource(
        &self,
        form: &Form,
        answer: &Page,
    ) -> Result<Option<(Page, Node)>, Error> {
        let target = form.operation().target();
        // An answer that does not name the resource may be a mere receipt.
        let is_it = |node: &Node| {
            node.properties().len() > 0
                && node
                    .name()
                    .is_some_and(|name| iri::is_part_of(name, target))
        };
        if let Some(node) = answer.node_of(target).filter(is_it) {
            return Ok(Some((answer.clone(), node)));
        }
        self.read_again(form).await
    }

    async fn read_again(&self, form: &Form) -> Result<Option<(Page, Node)>, Error> {
        if form.was_unread() {
            return Ok(None);
        }
        let target = form.operation().target();
        let page = self.open(Visit::link(target)?.revalidated()).await?;
        if page.response().status() != 200 {
            let cause = format!(
                "it answered {} {}",
                page.response().status(),
                page.response().reason()
            );
            return Err(Error::Unreadable {
                url: target.to_owned(),
                cause,
            });
        }
        Ok(page.node_of(target).map(|node| (page.clone(), node)))
    }

    /// Sends a request, once. Any answer of the server is a page; see [`Page::problem`].
    ///
    /// A retracted operation, one with [side effects](Client::side_effects), and a write in read-only or offline mode
    ///  give [`Error::HeldBack`].
    pub async fn send(&self, request: &Request) -> Result<Page, Error> {
        if let Some(retraction) = &request.retraction {
            return Err(Error::HeldBack {
                reason: format!("the operation is retracted ({})", retraction.summary()),
            });
        }
        let side_effects: Vec<String> = self
            .side_effects(request)
            .await?
            .iter()
            .map(Difference::to_string)
            .collect();
        if !side_effects.is_empty() {
            return Err(Error::HeldBack {
                reason: format!(
                    "it would do more than was asked: {}",
                    side_effects.join("; ")
                ),
            });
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
        let response = self
            .0
            .transport
            .send(request.method(), request.url(), &request.headers, body)
            .await;
        note_write();
        let parsed = self
            .read(
                response?,
                LinkProvenance::default(),
                Some(request.statuses.clone()),
            )
            .await?;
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
