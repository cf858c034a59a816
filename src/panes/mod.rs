//! A module for each pane or overlay, with its state, actions, hints, drawing and tests.
//!
//! A pane is given a read-only [`crate::ui::Context`] and answers through a
//! [`crate::message::Outbox`]. It imports no other pane. Those without state of their own, such as
//! help, say what a dialog or a picker is to show.

pub mod batch_report;
pub mod check;
pub mod details;
pub mod dialog;
pub mod documentation;
pub mod exporting;
pub mod form;
pub mod help;
pub mod hint_bar;
pub mod notices;
pub mod operations;
pub mod palette;
pub mod picker;
pub mod prompt;
pub mod request_log;
pub mod resource;
pub mod save;
pub mod search;
pub mod sign_in;
pub mod status_bar;
pub mod themes;
pub mod welcome;
pub mod write_report;
