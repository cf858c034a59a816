//! What an API says it accepts as proof of who is asking.

use super::SignInMethod;
use crate::http::Response;

/// A way to sign in that an API advertises. It still lacks what only the user knows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum SignInOffer {
    /// A user and a password, for [`Credentials::basic`](crate::Credentials::basic).
    Basic,
    /// A token, for [`Credentials::bearer`](crate::Credentials::bearer).
    Bearer,
    /// A key in the header of this name, for [`Credentials::header`](crate::Credentials::header).
    Header(String),
    /// A login without its user, or OAuth without its client's ID. The API chose its
    /// [URL](SignInMethod::url), so have the user confirm that.
    Method(SignInMethod),
}

impl SignInOffer {
    /// What the `WWW-Authenticate` headers of a response ask for, in their order.
    pub fn in_challenges(response: &Response) -> Vec<Self> {
        // Commas part both the challenges and the parameters of one, and only a challenge starts with a bare word.
        let items = response.header_list("www-authenticate").into_iter();
        items
            .filter_map(|item| Self::for_scheme(item.split(' ').next()?))
            .collect()
    }

    pub(crate) fn for_scheme(name: &str) -> Option<Self> {
        match name.to_ascii_lowercase().as_str() {
            "basic" => Some(Self::Basic),
            "bearer" => Some(Self::Bearer),
            _ => None,
        }
    }
}
