//! Signing in, and finding out how before any page can be read.

use std::{iter::successors, sync::Arc};

use url::Url;

use super::{Client, Settings, openapi::is_api_platform_documentation};
use crate::{
    base::{error::Error, iri, sync::lock},
    description::openapi::OpenApi,
    http::{Approval, Login, Response, SignInMethod, SignInOffer},
    model::Operation,
    page::Page,
};

/// How many URLs are asked for a link to the description: the refused one, and the paths above it.
const URLS_ASKED: usize = 5;

impl Client {
    /// Signs in, and makes all further requests as that user, in place of any other credentials.
    ///
    /// `ask` is called if the user must approve in a web browser, and the future then waits for that.
    /// An expired token is renewed and a read repeated, once; a write is never repeated. Cached copies
    /// belong to the user and not to the token. Offline, nothing is sent, and the user's copies are shown.
    /// Read-only mode allows it.
    ///
    /// # Errors
    /// [`Error::SignIn`] if the server refuses. The credentials then stay as they were.
    pub async fn sign_in(
        &self,
        method: impl Into<SignInMethod>,
        ask: impl Fn(Approval) + Send + Sync,
    ) -> Result<(), Error> {
        let method = match method.into() {
            SignInMethod::Login(login) if login.lacks_keys() && !self.network().is_offline() => {
                self.with_described_keys(*login).await?.into()
            }
            method => method,
        };
        self.0.transport.sign_in(method, &ask).await?;
        self.forget_what_was_loaded();
        Ok(())
    }

    /// The logins and security schemes in the OpenAPI description of the API that `url` belongs to.
    ///
    /// [`SignInOffer::in_challenges`] reads what a 401 itself asks for.
    pub async fn sign_in_offers(&self, url: &Url) -> Vec<SignInOffer> {
        self.openapi_around(url)
            .await
            .map(|api| api.sign_in_offers(url))
            .unwrap_or_default()
    }

    async fn with_described_keys(&self, login: Login) -> Result<Login, Error> {
        // A client of its own, so that nothing goes out as Basic or in the name of the user before.
        let settings = Settings {
            network: self.network().clone().anonymous(),
            ..self.0.settings.clone()
        };
        let api = Client::new(self.home(), settings)?
            .openapi_around(self.home())
            .await;
        let keys = api.and_then(|api| api.login_keys(login.url()));
        Ok(login.described(keys.unwrap_or_default()))
    }

    /// A 401 mostly comes from a firewall that links to nothing, while an entry point above it is public.
    async fn openapi_around(&self, url: &Url) -> Option<Arc<OpenApi>> {
        if !self.is_trusted(url) {
            return None;
        }
        // With no links of its own, it stands for what the settings and earlier pages have told.
        let mut answer = Response::new(url.clone(), 204, Vec::new(), Vec::new());
        if let Ok(Some(own)) = self.own_openapi(&answer).await {
            return Some(own);
        }
        let mut documentation = lock(&self.0.documented)
            .get(iri::origin(url.as_str()))
            .cloned();
        let mut candidates = successors(Some(url.clone()), parent).take(URLS_ASKED);
        loop {
            if let Some(linked) = self.linked_openapi(&answer) {
                return self.openapi_at(&linked).await.flatten().ok()?;
            }
            match documentation {
                Some(url) if is_api_platform_documentation(&url) => {
                    return self.openapi_beside(&url).await.flatten().ok()?;
                }
                Some(_) => return None,
                None => answer = self.0.transport.head(&candidates.next()?).await.ok()?,
            }
            documentation = self.announced_documentation(&answer);
        }
    }
}

impl Page {
    /// Whether `operation` is the login that OpenAPI describes for the client's own API, and needs no more
    /// than a user and a password. [`Client::sign_in_offers`] then has it.
    pub fn is_login(&self, operation: &Operation) -> bool {
        let openapi = self.api().openapi.as_ref();
        operation.retraction().is_none()
            && openapi.is_some_and(|api| api.is_login(operation.method(), operation.target()))
    }
}

fn parent(url: &Url) -> Option<Url> {
    let mut parent = url.clone();
    parent.set_query(None);
    parent.path_segments_mut().ok()?.pop_if_empty().pop();
    (url.path() != "/").then_some(parent)
}
