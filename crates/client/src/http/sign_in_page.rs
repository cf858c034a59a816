//! Telling by its URL that a write was turned away to a sign-in page.

use url::Url;

use super::{Response, read::redirect_target};

const PAGES: [&str; 5] = ["login", "logon", "signin", "authorize", "sso"];

/// After these, the sign-in page is the next step.
const ACCOUNT_STEPS: [&str; 8] = [
    "login", "logout", "signin", "signout", "signup", "session", "regist", "password",
];

/// Whether `reached` is called a sign-in page, and the write to `asked` is not about an account.
pub(super) fn is_turned_away(asked: &Url, reached: &Url) -> bool {
    let plain_path = |url: &Url| url.path().to_lowercase().replace(['-', '_'], "");
    let (asked, reached) = (plain_path(asked), plain_path(reached));
    let file = reached.trim_end_matches('/').rsplit('/').next();
    let name = file.and_then(|file| file.split('.').next());
    name.is_some_and(|name| PAGES.contains(&name))
        && asked != reached
        && !ACCOUNT_STEPS.iter().any(|step| asked.contains(step))
}

impl Response {
    /// Whether this answer to a write redirects to a path such as `/login`, so that the write may not have been done.
    pub fn points_to_sign_in(&self) -> bool {
        let target = self.redirect().map(|to| redirect_target(self.url(), to));
        matches!(target, Some(Ok(target)) if is_turned_away(self.url(), &target))
    }
}
