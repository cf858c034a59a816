//! Work that runs beside the event loop.
//!
//! Each kind of task has a slot, and a new task takes the slot from the old one. What the old one
//! has already sent is then dropped, so no handler needs to ask whether its answer is still wanted.

use std::{
    collections::HashMap,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
};

use futures_util::stream::BoxStream;

/// A kind of task of which one runs at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slot {
    /// Loading a page, or connecting to the API that it is on.
    Navigation,
    /// Reading the documentation of the page on screen.
    Description,
    /// Opening a form, or work that the open one must wait for.
    Form,
    Preview,
    Write,
    /// Checking what a write stored. Each has its own number, so that the next does not abort it.
    Verification(u64),
    Suggestions,
    Find,
    /// Sorting and filtering a table.
    Arrangement,
    /// Fetching a further page for a table.
    Paging,
    /// Writing members to a file. It goes on while the user browses.
    Export,
    Raw,
    /// Decoding an image, and scaling it to its pane.
    Picture,
    /// Filling a picker, or what was chosen in one.
    Overlay,
    /// Finding out what an API offers for signing in, or signing in.
    SignIn,
    /// Checking a whole API.
    Check,
    /// Searching a whole API.
    Search,
    /// Watching the page on screen. It lasts as long as that is live.
    Live,
    /// Waiting to end the marks on what has changed.
    Fade,
    /// One of the few lanes in which the titles of links are fetched.
    Title(u8),
}

/// One run of a task in a slot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ticket {
    pub slot: Slot,
    number: u64,
}

/// What a task has to say.
#[derive(Debug, PartialEq)]
pub enum TaskStep<M> {
    /// A message, after which the task goes on.
    Sent(M),
    /// The end. The slot is free by the time that the last message, if there is one, is handled.
    Ended(Option<M>),
    /// The task panicked, with this report.
    Crashed(String),
}

impl<M> TaskStep<M> {
    pub fn map<N>(self, wrap: fn(M) -> N) -> TaskStep<N> {
        match self {
            TaskStep::Sent(message) => TaskStep::Sent(wrap(message)),
            TaskStep::Ended(message) => TaskStep::Ended(message.map(wrap)),
            TaskStep::Crashed(report) => TaskStep::Crashed(report),
        }
    }
}

pub type Task<M> = BoxStream<'static, TaskStep<M>>;

/// Which task holds each slot.
#[derive(Default)]
pub struct Slots {
    running: HashMap<Slot, u64>,
    failed: Vec<Slot>,
    tickets_issued: u64,
}

impl Slots {
    pub fn claim(&mut self, slot: Slot) -> Ticket {
        self.tickets_issued += 1;
        self.running.insert(slot, self.tickets_issued);
        Ticket {
            slot,
            number: self.tickets_issued,
        }
    }

    /// Says whether a task was in the slot.
    pub fn release(&mut self, slot: Slot) -> bool {
        self.running.remove(&slot).is_some()
    }

    /// The step, unless its task has lost the slot. A last step frees the slot.
    pub fn admit<M>(&mut self, ticket: Ticket, step: TaskStep<M>) -> Option<TaskStep<M>> {
        if self.running.get(&ticket.slot) != Some(&ticket.number) {
            return None;
        }
        if !matches!(step, TaskStep::Sent(_)) {
            self.release(ticket.slot);
        }
        Some(step)
    }

    pub fn is_running(&self, slot: Slot) -> bool {
        self.running.contains_key(&slot)
    }

    pub fn is_verifying(&self) -> bool {
        let mut slots = self.running.keys();
        slots.any(|slot| matches!(slot, Slot::Verification(_)))
    }

    pub fn is_empty(&self) -> bool {
        self.running.is_empty()
    }

    /// Whether no task is at work, though some may wait for the server's news or for the clock.
    pub fn is_at_rest(&self) -> bool {
        let mut slots = self.running.keys();
        slots.all(|slot| matches!(slot, Slot::Live | Slot::Fade))
    }

    /// Whether the user is waiting for something.
    pub fn is_busy(&self) -> bool {
        self.running
            .keys()
            .any(|slot| !matches!(slot, Slot::Title(_) | Slot::Live | Slot::Fade))
    }

    /// Whether work that starts by itself may do so. After a failure it waits for the next key,
    /// or it would fail again in a tight loop.
    pub fn may_start(&self, slot: Slot) -> bool {
        !self.is_running(slot) && !self.failed.contains(&slot)
    }

    pub fn note_failure(&mut self, slot: Slot) {
        self.failed.push(slot);
    }

    pub fn forget_failures(&mut self) {
        self.failed.clear();
    }
}

/// Tells long work that its result is no longer wanted.
#[derive(Clone, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    pub fn is_set(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

struct StopOnDrop(Stop);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.0.store(true, Ordering::Relaxed);
    }
}

/// Runs `work` on a thread of its own. Cancelling the task that awaits it sets its [`Stop`].
pub async fn compute<T: Send + 'static>(work: impl FnOnce(&Stop) -> T + Send + 'static) -> T {
    let guard = StopOnDrop(Stop::default());
    let stop = guard.0.clone();
    match tokio::task::spawn_blocking(move || work(&stop))
        .await
        .map_err(tokio::task::JoinError::try_into_panic)
    {
        Ok(result) => result,
        // The event loop reports a task that panicked.
        Err(Ok(panic)) => std::panic::resume_unwind(panic),
        // The runtime is shutting down.
        Err(Err(_)) => std::future::pending().await,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_task_is_heard_until_it_ends() {
        let mut slots = Slots::default();
        let ticket = slots.claim(Slot::Find);
        for number in 0..3 {
            assert_eq!(
                slots.admit(ticket, TaskStep::Sent(number)),
                Some(TaskStep::Sent(number))
            );
            assert!(slots.is_running(Slot::Find));
        }
        assert!(slots.admit(ticket, TaskStep::Ended(Some(3))).is_some());
        assert!(slots.is_empty());
    }

    #[test]
    fn a_task_that_lost_its_slot_is_not_heard_and_does_not_free_it() {
        let mut slots = Slots::default();
        let old = slots.claim(Slot::Find);
        let new = slots.claim(Slot::Find);
        assert_eq!(slots.admit(old, TaskStep::Ended(Some(1))), None);
        assert!(slots.release(Slot::Find));
        assert_eq!(slots.admit(new, TaskStep::Sent(2)), None);
    }
}
