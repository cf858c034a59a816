//! A user who has signed in, and keeping their token good.
//!
//! A token is renewed before a request if it is known to have expired, and after a 401. Only a read
//! is then repeated. Renewals are rationed, since many servers lock an account that keeps trying:
//! requests that fail together share one, a refused one is not tried again, and a renewed token that
//! the API has never accepted is not replaced.

use std::sync::{Arc, Mutex};

use http::HeaderMap;
use http::header::AUTHORIZATION;

use super::Login;
use super::grant::Grant;
use super::oauth::Authorization;
use crate::Error;
use crate::base::sync::lock;
use crate::http::cookies::CookieJar;
use crate::http::transport::TransportState;
use crate::http::wire::Request;
use crate::http::{Credentials, Progress, Response};

const NOT_REPEATED: &str =
    "The write was refused and not repeated. If you send it again, the sign-in is renewed first";

/// Where the next grant comes from.
pub(super) enum Renewal {
    Login(Box<Login>, Arc<CookieJar>),
    OAuth(Box<Authorization>),
    /// Nobody has really signed in: the account only says whose cached copies are shown.
    Offline,
}

pub(in crate::http) struct Account {
    /// A digest of who signed in where. It is the same for each of their tokens.
    user: String,
    renewal: Renewal,
    state: Mutex<State>,
    renewing: tokio::sync::Mutex<()>,
}

#[derive(Default)]
struct State {
    grant: Grant,
    /// Counts renewals, failed ones too, so that a request can tell that one has happened meanwhile.
    attempts: u64,
    /// The grant is a renewed one that the API has not accepted yet.
    is_unproven: bool,
    /// The API has answered it with a 401. That may also be about one resource only.
    is_doubted: bool,
    /// Why the latest renewal failed.
    failure: Option<Error>,
}

impl Account {
    pub(super) fn new(user: String, grant: Grant, renewal: Renewal) -> Self {
        Self {
            user,
            renewal,
            state: Mutex::new(State {
                grant,
                ..State::default()
            }),
            renewing: Default::default(),
        }
    }

    pub fn user(&self) -> &str {
        &self.user
    }

    /// Adds the token as it is now. Returns the number of renewals so far.
    pub fn sign(&self, headers: &mut HeaderMap) -> u64 {
        let state = lock(&self.state);
        if let Some(token) = &state.grant.token
            && let Ok((name, value)) = Credentials::bearer(token.expose()).to_header()
        {
            headers.insert(name, value);
        }
        state.attempts
    }

    /// The number of renewals so far, if another is due.
    fn due_renewal(&self) -> Option<u64> {
        let (attempts, is_doubted) = {
            let state = lock(&self.state);
            (state.attempts, state.is_doubted)
        };
        (is_doubted || self.has_expired()).then_some(attempts)
    }

    fn has_expired(&self) -> bool {
        let state = lock(&self.state);
        let has_lost_cookie = match &self.renewal {
            Renewal::Login(_, cookies) => state.grant.token.is_none() && cookies.is_empty(),
            _ => false,
        };
        state.grant.has_expired() || has_lost_cookie
    }

    /// Notes what the API made of the grant after `attempts` renewals. Returns whether another may help.
    fn note_answer(&self, attempts: u64, response: &Response) -> bool {
        let mut state = lock(&self.state);
        let is_refused = response.status() == 401;
        if state.attempts != attempts {
            return is_refused;
        }
        state.is_unproven &= is_refused;
        state.is_doubted = is_refused && !state.is_unproven;
        state.is_doubted
    }

    /// Replaces the grant, unless that was tried since there had been `attempts` renewals.
    async fn renew(&self, transport: &TransportState, attempts: u64) -> Result<(), Error> {
        let _alone = self.renewing.lock().await;
        let old = {
            let state = lock(&self.state);
            if state.attempts != attempts || state.failure.as_ref().is_some_and(is_final) {
                return state.failure.clone().map_or(Ok(()), Err);
            }
            state.grant.clone()
        };
        let renewed = match &self.renewal {
            Renewal::Login(login, cookies) => login.post(transport, cookies).await,
            Renewal::OAuth(authorization) => authorization.renew(transport, &self.user, &old).await,
            Renewal::Offline => return Ok(()),
        };
        let mut state = lock(&self.state);
        state.attempts += 1;
        state.failure = renewed.as_ref().err().cloned();
        state.grant = renewed?;
        state.is_unproven = true;
        state.is_doubted = false;
        if state.grant.has_expired() {
            // Its stated end is of no use, and would cost a renewal for every request.
            state.grant.expires = None;
        }
        Ok(())
    }
}

/// Whether trying again would only be refused again. The network or the server may recover.
pub(super) fn is_final(error: &Error) -> bool {
    matches!(error, Error::SignIn { status, .. } if !matches!(status, Some(408 | 429 | 500..)))
}

/// A failed renewal as the outcome of the write that needed it.
fn before_write(mut error: Error) -> Error {
    if let Error::SignIn { reason, .. } = &mut error {
        let said = reason.trim_end_matches('.');
        *reason = format!("{said}. The token has expired, so the write was not sent");
    }
    error
}

impl TransportState {
    /// Sends a read, and once more if a renewed token may get it past a 401.
    pub(in crate::http) async fn read_signed(
        &self,
        mut request: Request,
        progress: Option<&Progress>,
    ) -> Result<Response, Error> {
        let Some(account) = account_for(&request) else {
            return self.read_with_nonce(request, progress).await;
        };
        let due = account.due_renewal();
        if let Some(attempts) = due {
            self.renew_or_warn(&account, attempts).await;
        }
        let attempts = account.sign(&mut request.headers);
        let response = self.read_with_nonce(request.clone(), progress).await?;
        let may_help = account.note_answer(attempts, &response);
        if due.is_some() || !may_help || !self.renew_or_warn(&account, attempts).await {
            return Ok(response);
        }
        let attempts = account.sign(&mut request.headers);
        let response = self.read_with_nonce(request, progress).await?;
        account.note_answer(attempts, &response);
        Ok(response)
    }

    /// Sends a write once. With an expired token that cannot be renewed, it is not sent.
    pub(in crate::http) async fn write_signed(
        &self,
        mut request: Request,
    ) -> Result<Response, Error> {
        let Some(account) = account_for(&request) else {
            return self.write_with_nonce(request).await;
        };
        match account.due_renewal() {
            Some(attempts) if account.has_expired() => {
                self.renew(&account, attempts).await.map_err(before_write)?
            }
            Some(attempts) => _ = self.renew_or_warn(&account, attempts).await,
            None => {}
        }
        let attempts = account.sign(&mut request.headers);
        let response = self.write_with_nonce(request).await?;
        if account.note_answer(attempts, &response) {
            self.warnings.add(NOT_REPEATED.to_owned());
        }
        Ok(response)
    }

    async fn renew_or_warn(&self, account: &Arc<Account>, attempts: u64) -> bool {
        let renewed = self.renew(account, attempts).await;
        if let Err(error) = &renewed {
            self.warnings
                .once(format!("The sign-in was not renewed: {error}"));
        }
        renewed.is_ok()
    }

    /// Runs as a task of its own. A refresh token may be good only once, so the answer must be kept
    /// even if the request that needed it is cancelled.
    async fn renew(&self, account: &Arc<Account>, attempts: u64) -> Result<(), Error> {
        let stopped = || Error::HeldBack {
            reason: "renewing the sign-in was stopped".to_owned(),
        };
        let (transport, account) = (
            self.this.upgrade().ok_or_else(stopped)?,
            Arc::clone(account),
        );
        let task = tokio::spawn(async move { account.renew(&transport, attempts).await });
        task.await.map_err(|_| stopped())?
    }
}

/// A request that brings its own `Authorization` is not the account's.
fn account_for(request: &Request) -> Option<Arc<Account>> {
    if request.headers.contains_key(AUTHORIZATION) {
        None
    } else {
        request.caller.account.clone()
    }
}
