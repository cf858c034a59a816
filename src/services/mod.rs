//! The browser's state that is no pane's, each part with a small owner of its own.
//!
//! A service is built like a pane, with private fields, its own messages and an outbox, but has
//! nothing to draw.

pub mod batch;
pub mod drafts;
pub mod form_opener;
pub mod history;
pub mod live;
pub mod navigation;
pub mod page_panes;
pub mod sessions;
pub mod titles;
pub mod unannounced;
pub mod writes;
