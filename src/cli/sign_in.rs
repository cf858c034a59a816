//! Signing in before a command runs or the browser takes the screen.

use std::io::{IsTerminal, stderr};

use hydra_ld_client::{Approval, Error};

use super::output::tell;
use crate::session::{Session, open_in_web_browser};
use crate::wording;

/// Does the sign-in that the session still needs, if any.
pub async fn complete(session: &mut Session) -> Result<(), Error> {
    match session.claim_sign_in() {
        Some(sign_in) if sign_in.is_due => session.client.sign_in(sign_in.method, ask).await,
        _ => Ok(()),
    }
}

fn ask(approval: Approval) {
    tell(
        "sign in",
        &format!("{}\n{}", wording::approval(&approval), approval.url()),
    );
    // Nobody may be watching a script.
    if stderr().is_terminal() {
        open_in_web_browser(approval.url());
    }
}
