//! The HTTP that all routes have in common.

mod problem;
mod protocol;
mod representation;
mod submission;

use axum::extract::{FromRequestParts, Path};
use axum::http::request::Parts;
use serde::de::DeserializeOwned;

pub use problem::Problem;
pub use protocol::with_protocol;
pub use representation::{Node, long_lived};
pub use submission::Submission;

use crate::library::NotFound;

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
