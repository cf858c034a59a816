//! Reads a response as HAL, Siren or a plain list, if it is one.

use std::{sync::Arc, time::Instant};

use super::{
    Client,
    contexts::CONTEXT_REL,
    read::{is_json_type, link_target, off_thread},
};
use crate::{
    base::{Repair, error::Error, notice::Notices},
    http::Response,
    hypermedia::json::{JsonBody, may_be_served_as},
    model::{LinkProvenance, Status},
    page::{Body, ParsedResponse},
    syntax::json::PlainJson,
};

impl Client {
    /// `None` leaves the response to the other readers. So it is with a problem, and with JSON that is given a context.
    pub(super) async fn read_json_format(
        &self,
        response: &Response,
        provenance: &LinkProvenance,
        statuses: Option<&[Status]>,
        asked_at: Instant,
    ) -> Result<Option<ParsedResponse>, Error> {
        let url = response.url();
        let has_context = || {
            link_target(response, CONTEXT_REL).is_some()
                || (self.0.settings.context.is_some() && self.is_own_api(url))
        };
        if response.status() >= 400 || !may_be_served_as(response) || has_context() {
            return Ok(None);
        }
        let (response, provenance) = (response.clone(), provenance.clone());
        let statuses = statuses.map(<[Status]>::to_vec);
        let (languages, max_values) = (self.0.languages.clone(), self.max_values());
        off_thread(url, move || {
            let decoded = response.decode()?;
            let text = Arc::new(decoded.text);
            let answers_write = statuses.is_some();
            let body = JsonBody::read(&text, &response, answers_write, languages, max_values)?;
            let mut notices = Notices::default();
            if let Some(remark) = &decoded.remark {
                notices.add(Repair::Encoding, remark);
            }
            if !is_json_type(&response) && response.url().scheme() != "file" {
                notices.add(Repair::MediaType, response.media_type().unwrap_or("none"));
            }
            let body = Body::Data {
                syntax: Arc::new(PlainJson::new(text.clone(), response.url().as_str())),
                hypermedia: Box::new(body),
            };
            Some(ParsedResponse {
                response,
                text,
                body,
                notices,
                provenance,
                asked_at,
                is_provisional: false,
                statuses,
            })
        })
        .await
    }
}
