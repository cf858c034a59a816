//! Signing in.

use super::Client;
use crate::{
    base::error::Error,
    http::{Approval, SignInMethod},
};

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
        self.0.transport.sign_in(method.into(), &ask).await?;
        self.forget_what_was_loaded();
        Ok(())
    }
}
