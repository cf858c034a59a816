//! The HTTP that all routes have in common.

mod protocol;
mod representation;
mod submission;

use axum::extract::{FromRequestParts, Path};
use axum::http::StatusCode;
use axum::http::request::Parts;
use serde::de::DeserializeOwned;

pub use hydra_tui_http::Problem;
pub use protocol::with_protocol;
pub use representation::{Node, long_lived};
pub use submission::Submission;

use crate::library::NotFound;

impl From<NotFound> for Problem {
    fn from(_: NotFound) -> Self {
        Self::new(
            StatusCode::NOT_FOUND,
            "The library has nothing at this address.",
        )
    }
}

/// The id, or ids, in a path. Unlike with [`Path`], `/books/abc` is a 404 rather than a 400.
pub struct Id<T = u32>(pub T);

impl<S: Send + Sync, T: DeserializeOwned + Send> FromRequestParts<S> for Id<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self, Problem> {
        let Path(id) = Path::from_request_parts(parts, state)
            .await
            .map_err(|_| NotFound)?;
        Ok(Self(id))
    }
}
