//! How a pane or a service answers.
//!
//! It is handed an [`Outbox`] for its own message type `M`. Through it, it asks the rest of the
//! browser for something with an [`Intent`], starts tasks, and opens overlays. What comes of a task
//! or a choice returns to it as an `M`. Being generic in `M` is what keeps this module below the
//! panes, and each pane's messages its own.

mod intent;
mod outbox;
mod overlay;

pub use intent::{
    AcceptedWrite, ExportSource, FailedWrite, ForMarked, FormSubmission, Intent, MarkedForm,
    Placement, WriteAnswer,
};
pub use outbox::{Outbox, Output, Outputs, StoreJob, StoreOutcome, TerminalJob};
pub use overlay::{
    ANYWAY, AfterInput, Choice, Dialog, OverlayRequest, Pick, Picker, Prompt, SignIn, TypedPick,
};
