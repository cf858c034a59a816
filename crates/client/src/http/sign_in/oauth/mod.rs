//! OAuth 2 and OpenID Connect. The `oauth2` crate writes and reads the messages.
//!
//! `settings` is what the user gives, `provider` finds the endpoints, `flows` talks to them,
//! `dialects` puts their answers right, and `kept` carries tokens from one run to the next. This module
//! decides which of them is needed.

mod dialects;
mod flows;
mod kept;
mod provider;
mod redirect;
mod settings;

use oauth2::CsrfToken;

pub use self::kept::TokenStore;
use self::kept::{Keeper, Kept};
use self::provider::Provider;
pub use self::settings::{Approval, OAuth, OAuthFlow};
use super::account::{Account, Renewal, is_final};
use super::grant::Grant;
use super::{AskApproval, digest};
use crate::Error;
use crate::http::transport::TransportState;

/// A client at its authorization server: all that is needed to get a token and to renew it.
pub(super) struct Authorization {
    settings: OAuth,
    provider: Provider,
    keeper: Keeper,
}

impl OAuth {
    pub(super) async fn sign_in(
        self,
        transport: &TransportState,
        ask: AskApproval<'_>,
    ) -> Result<Account, Error> {
        if self.client_id.is_empty() {
            return Err(Error::Settings {
                reason: "signing in with OAuth needs the ID of a client".to_owned(),
            });
        }
        let name = self.name(transport.identity.home());
        if transport.network.is_offline() {
            // The settings do not say who signed in, so it is whoever did so last.
            let user = transport
                .cache
                .last_user(self.url(), &name)
                .await
                .unwrap_or(name);
            return Ok(Account::new(user, Grant::default(), Renewal::Offline));
        }
        // A client can get another token whenever it likes, so its own are not kept.
        let store = if self.flow == OAuthFlow::ClientCredentials {
            None
        } else {
            self.store.clone()
        };
        let authorization = Authorization {
            provider: Provider::find(&self, transport).await?,
            keeper: Keeper::new(store, &name),
            settings: self,
        };
        let Kept { user, grant } = match authorization.resume(transport).await? {
            Some(kept) => kept,
            None => authorization.start(transport, &name, ask).await?,
        };
        if user != name {
            transport
                .cache
                .note_user(authorization.settings.url(), &name, &user)
                .await;
        }
        Ok(Account::new(
            user,
            grant,
            Renewal::OAuth(Box::new(authorization)),
        ))
    }
}

impl Authorization {
    /// The sign-in of an earlier run, if it is still good or can be renewed.
    async fn resume(&self, transport: &TransportState) -> Result<Option<Kept>, Error> {
        if self.settings.is_afresh {
            return Ok(None);
        }
        let Some(kept) = self.keeper.load().await else {
            return Ok(None);
        };
        if !kept.grant.has_expired() {
            return Ok(Some(kept));
        }
        match self.renew(transport, &kept.user, &kept.grant).await {
            Ok(grant) => Ok(Some(Kept { grant, ..kept })),
            Err(error) if is_final(&error) => Ok(None),
            Err(error) => Err(error),
        }
    }

    async fn start(
        &self,
        transport: &TransportState,
        name: &str,
        ask: AskApproval<'_>,
    ) -> Result<Kept, Error> {
        let issued = match self.settings.flow {
            OAuthFlow::AuthorizationCode => self.by_code(transport, ask).await?,
            OAuthFlow::Device => self.by_device(transport, ask).await?,
            OAuthFlow::ClientCredentials => {
                return Ok(Kept {
                    user: name.to_owned(),
                    grant: self.as_client(transport).await?.grant,
                });
            }
        };
        // A user whom no token names could be anybody, and so shares no cached copy with an earlier one.
        let subject = issued
            .subject
            .unwrap_or_else(|| CsrfToken::new_random().into_secret());
        let kept = Kept {
            user: digest([name, &subject]),
            grant: issued.grant,
        };
        self.keeper.save(&kept).await;
        Ok(kept)
    }

    /// A grant in place of `old`, without asking the user.
    pub async fn renew(
        &self,
        transport: &TransportState,
        user: &str,
        old: &Grant,
    ) -> Result<Grant, Error> {
        if self.settings.flow == OAuthFlow::ClientCredentials {
            return Ok(self.as_client(transport).await?.grant);
        }
        // Another run may have renewed it, and spent the refresh token that this one has.
        let kept = self.keeper.load().await.filter(|kept| kept.user == user);
        let latest = kept.as_ref().map_or(old, |kept| &kept.grant);
        if latest.token != old.token && !latest.has_expired() {
            return Ok(latest.clone());
        }
        let renewed = self.refresh(transport, latest).await;
        // If somebody else has signed in since, what is kept is theirs.
        if kept.is_some() {
            match &renewed {
                Ok(grant) => {
                    self.keeper
                        .save(&Kept {
                            user: user.to_owned(),
                            grant: grant.clone(),
                        })
                        .await
                }
                Err(error) if is_final(error) => self.keeper.forget().await,
                Err(_) => {}
            }
        }
        renewed
    }
}
