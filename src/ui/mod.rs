//! What the panes are made of: keys and actions, text and lists that fit the screen, and the
//! read-only [`Context`]. Whatever two panes need lives here, so that neither imports the other.

pub mod actions;
pub mod area;
mod context;
pub mod editor;
pub mod explain;
pub mod frame;
pub mod hint;
pub mod input;
pub mod json;
pub mod key;
pub mod keymap;
pub mod lines;
pub mod list;
pub mod marks;
pub mod paging;
pub mod prose;
pub mod rdf;
pub mod recent_changes;
pub mod scroll;
pub mod selection;
pub mod shared_operation;
#[cfg(test)]
pub mod testing;
pub mod titles;

pub use context::{Context, Geometry};
