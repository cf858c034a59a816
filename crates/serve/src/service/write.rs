//! Create, replace, patch and delete. The answer leaves only after the transaction has committed.

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use hydra_tui_http::{JSON_LD, MERGE_PATCH, Problem, media_type};
use serde_json::{Map, Value as Json};

use super::Exchange;
use crate::model::{Class, Write};
use crate::store::Resource;
use crate::submission::{self, Mode, Reader};

/// A web page cannot send any of these to another origin without asking first.
const WHOLE: &[&str] = &[JSON_LD, "application/json"];
const PARTIAL: &[&str] = &[MERGE_PATCH, JSON_LD, "application/json"];

impl Exchange<'_> {
    pub(super) fn create(&self, class: &Class, body: &[u8]) -> Result<Response, Problem> {
        let body = self.object(body, WHOLE)?;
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
        let (mode, accepted) = match write {
            Write::Patch => (Mode::Patch, PARTIAL),
            _ => (Mode::Replace, WHOLE),
        };
        let body = self.object(body, accepted)?;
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

    fn object(&self, body: &[u8], accepted: &[&str]) -> Result<Map<String, Json>, Problem> {
        if !accepted.contains(&media_type(&self.request.headers).as_str()) {
            return Err(Problem::unsupported_media_type(accepted));
        }
        submission::parse(body)
    }

    fn stored(&self, class: &Class, resource: &Resource) -> Result<Response, Problem> {
        let location = [(header::CONTENT_LOCATION, resource.address.as_str())];
        Ok((location, self.representation(class, resource)?).into_response())
    }
}
