//! Loads a document that describes an API: by reading it or, if it is large and unchanged, from its stored index.

use std::sync::Arc;

use futures_util::future::{BoxFuture, join_all};
use serde::{Deserialize, Serialize};

use super::{Client, read::off_thread, shared_loads::Loaded};
use crate::{
    base::{
        error::Error,
        iri,
        notice::{NoticeRecord, Notices},
    },
    description::hydra::{DocumentationIndex, Survey},
    graph::{Document, Graph, Node, Snapshot},
    http::{IndexSlot, Response},
    hypermedia::hydra::graph_settings,
    model::LinkProvenance,
    page::Body,
    syntax::jsonld::RemoteContext,
};

/// The first line of a stored index. The snapshot of the graph follows it.
#[derive(Serialize, Deserialize)]
struct Preface {
    /// The contexts that the document was read with, each with its fingerprint.
    contexts: Vec<(String, u64)>,
    root: usize,
    others: Vec<usize>,
    notices: Vec<NoticeRecord>,
    survey: Survey,
}

impl Client {
    /// The document at `url`, loaded once. The caller has decided that a `file:` URL is allowed.
    pub(super) fn description(
        &self,
        url: &str,
    ) -> BoxFuture<'static, Result<Arc<DocumentationIndex>, String>> {
        let (client, url) = (self.clone(), iri::without_fragment(url));
        let address = url.to_owned();
        self.0.descriptions.get(
            url,
            || async move { client.load_description(&address).await },
        )
    }

    async fn load_description(&self, url: &str) -> Loaded<Arc<DocumentationIndex>> {
        let response = self.fetch_auxiliary_document(url, None).await?;
        let lifetime = response.fresh_for();
        let purpose = format!("documentation {:?}", self.0.settings.context);
        let slot = IndexSlot::of(&response, &purpose);
        let stored = match &slot {
            Some(slot) => self.stored_description(slot, response.url().as_str()).await,
            None => None,
        };
        let index = match stored {
            Some(index) => index,
            None => self.read_description(response, slot).await?,
        };
        Ok((Arc::new(index.asked_for_as(url.to_owned())), lifetime))
    }

    async fn read_description(
        &self,
        response: Response,
        slot: Option<IndexSlot>,
    ) -> Result<DocumentationIndex, String> {
        let url = response.url().clone();
        let describe = |error: Error| error.to_string();
        let parsed = self
            .read(response, LinkProvenance::default(), None)
            .await
            .map_err(describe)?;
        let Body::Data { syntax, hypermedia } = parsed.body else {
            return Err("it is not JSON or RDF".to_owned());
        };
        let (found_at, document, is_stored) =
            (url.clone(), hypermedia.document().clone(), slot.is_some());
        let work = move || {
            let survey = Survey::of(found_at.as_str(), &document);
            let index = DocumentationIndex::surveyed(found_at.as_str(), document, survey.clone());
            let bytes = if is_stored && index.is_whole() {
                index_bytes(&index.document, survey, syntax.dependencies())
            } else {
                None
            };
            (index, bytes)
        };
        let (index, bytes) = off_thread(&url, work).await.map_err(describe)?;
        if let Some((slot, bytes)) = slot.zip(bytes) {
            self.0.transport.store_index(slot, bytes).await;
        }
        Ok(index)
    }

    async fn stored_description(&self, slot: &IndexSlot, url: &str) -> Option<DocumentationIndex> {
        let mut bytes = self.0.transport.find_index(slot).await?;
        let preface = bytes.split_to(memchr::memchr(b'\n', &bytes)? + 1);
        let preface: Preface = serde_json::from_slice(&preface).ok()?;
        if !self.are_unchanged(&preface.contexts).await {
            return None;
        }
        let settings = graph_settings(self.0.languages.clone());
        let graph = Graph::from_snapshot(Snapshot::open(bytes)?, settings);
        let document = Document {
            root: graph.at(preface.root),
            others: preface
                .others
                .iter()
                .map(|other| graph.at(*other))
                .collect(),
            notices: Notices::from_records(preface.notices),
            unread_members: None,
            graph,
        };
        tracing::debug!("documentation is read from its stored index");
        Some(DocumentationIndex::surveyed(
            url,
            Arc::new(document),
            preface.survey,
        ))
    }

    async fn are_unchanged(&self, contexts: &[(String, u64)]) -> bool {
        let own = self.0.settings.context.as_ref().map(|own| own.as_str());
        let loads = contexts
            .iter()
            .map(|(url, _)| self.context(url, own == Some(url)));
        let mut loaded = contexts.iter().zip(join_all(loads).await);
        loaded.all(|((url, fingerprint), context)| {
            let context =
                context.unwrap_or_else(|cause| Arc::new(RemoteContext::failed(url, &cause)));
            context.fingerprint() == *fingerprint
        })
    }
}

fn index_bytes(
    document: &Document,
    survey: Survey,
    contexts: Vec<(String, u64)>,
) -> Option<Vec<u8>> {
    // A snapshot holds neither members that are read on demand, nor the base that a target is checked against.
    let needs_base = |node: Node| {
        node.has(schema!("target")) && node.naming().is_some_and(|naming| naming.base().is_some())
    };
    if document.unread_members.is_some() || document.graph.all().any(needs_base) {
        return None;
    }
    let preface = Preface {
        contexts,
        root: document.root.index(),
        others: document.others.iter().map(Node::index).collect(),
        notices: document.notices.to_records(),
        survey,
    };
    let mut bytes = serde_json::to_vec(&preface).ok()?;
    bytes.push(b'\n');
    bytes.append(&mut document.graph.to_snapshot()?);
    Some(bytes)
}
