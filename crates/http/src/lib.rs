//! The HTTP that the demo and `hydra-serve` have in common. It knows no storage and no vocabulary.

mod body;
mod conditional;
mod paging;
mod problem;
mod representation;

pub use body::{media_type, merge_patch, read_body};
pub use conditional::{check_preconditions, has_preconditions, unless_known};
pub use paging::{Paging, Query};
pub use problem::{Problem, Violation};
pub use representation::{JSON_LD, MERGE_PATCH, REVALIDATE, documentation_link, json_ld, tagged};
