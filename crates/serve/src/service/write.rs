//! Create, replace, patch and delete. The answer leaves only after the transaction has committed.

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use hydra_tui_http::{JSON_LD, MERGE_PATCH, Problem, media_type};

use super::{Exchange, accept_patch};
use crate::model::{Class, Write};
use crate::store::Resource;
use crate::submission::{self, Mode, Reader};

/// A web page cannot send any of these to another origin without asking first.
const WHOLE: &[&str] = &[JSON_LD, "application/json"];
const PARTIAL: &[&str] = &[MERGE_PATCH, JSON_LD, "application/json"];

impl Exchange<'_> {
    /// The answer to a write that cannot be done as its URL and its headers ask.
    pub(super) fn refusal(&self, write: Write) -> Option<Response> {
        let headers = &self.request.headers;
        // A `?dryRun=true` that was passed over would have the write done.
        let query = self.request.uri.query().unwrap_or_default();
        if write != Write::Create && !query.is_empty() {
            return Some(Problem::bad_request("A write takes no query.").into_response());
        }
        let accepted = match write {
            Write::Delete => return None,
            Write::Patch => PARTIAL,
            Write::Create | Write::Replace => WHOLE,
        };
        let coding = headers.get(header::CONTENT_ENCODING);
        if headers.contains_key(header::CONTENT_RANGE) {
            let why = "A body cannot be sent in parts. PATCH changes some of the fields.";
            Some(Problem::bad_request(why).into_response())
        } else if coding.is_some_and(|coding| !coding.as_bytes().eq_ignore_ascii_case(b"identity"))
        {
            let problem = Problem::new(
                StatusCode::UNSUPPORTED_MEDIA_TYPE,
                "Send this uncompressed.",
            );
            Some(([(header::ACCEPT_ENCODING, "identity")], problem).into_response())
        } else if !accepted.contains(&media_type(headers).as_str()) {
            let problem = Problem::unsupported_media_type(accepted);
            Some((accept_patch(write == Write::Patch), problem).into_response())
        } else {
            None
        }
    }

    pub(super) fn create(&self, class: &Class, body: &[u8]) -> Result<Response, Problem> {
        // A client may post to the page that it shows, but any other variable would be passed over.
        self.query(class)?;
        let body = submission::parse(body)?;
        let reader = Reader::new(self.renderer(), self.origin, self.path);
        let (class, record) = reader.create(class, &body, self.data)?;
        let path = class.collection.as_ref().map_or(self.path, |own| &own.path);
        let resource = self.data.insert(path, &class.iri, record)?;
        let location = [(header::LOCATION, resource.address.as_str())];
        Ok((
            StatusCode::CREATED,
            location,
            self.stored(class, &resource)?,
        )
            .into_response())
    }

    pub(super) fn update(
        &self,
        class: &Class,
        mut resource: Resource,
        write: Write,
        body: &[u8],
    ) -> Result<Response, Problem> {
        let mode = match write {
            Write::Patch => Mode::Patch,
            _ => Mode::Replace,
        };
        let body = submission::parse(body)?;
        let reader = Reader::new(self.renderer(), self.origin, self.path);
        let record = reader.update(class, &resource, &body, mode, self.data)?;
        if record != resource.record {
            resource.record = record;
            self.data.update(&resource)?;
        }
        self.stored(class, &resource)
    }

    pub(super) fn delete(&self, class: &Class, resource: &Resource) -> Result<Response, Problem> {
        if let Some(why) = self.why_kept(class, resource)? {
            return Err(Problem::conflict(why));
        }
        self.data.delete(resource)?;
        Ok(StatusCode::NO_CONTENT.into_response())
    }

    fn stored(&self, class: &Class, resource: &Resource) -> Result<Response, Problem> {
        let location = [(header::CONTENT_LOCATION, resource.address.as_str())];
        Ok((location, self.representation(class, resource)?).into_response())
    }
}
