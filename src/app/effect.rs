//! What `update` asks the event loop to do, and how the results come back.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

use futures_util::{FutureExt, future::BoxFuture};

use super::App;
use crate::store::Store;

/// A change of state that follows from a finished task or a choice.
pub type Reaction = Box<dyn FnOnce(&mut App) + Send>;

/// A kind of task of which one runs at a time: a new one supersedes the old.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Slot {
    Navigation,
    Description,
    Form,
    Write,
    Suggestions,
    Find,
    Arrangement,
    Raw,
    Overlay,
    Title(u8),
}

pub enum Effect {
    Spawn {
        slot: Slot,
        ticket: u64,
        task: BoxFuture<'static, Reaction>,
    },
    Cancel(Slot),
    /// Work on files. It runs in order, and is finished even when the program quits.
    Store(Box<dyn FnOnce(&Store) -> Reaction + Send>),
    /// Work that needs the terminal: an editor, a password prompt, the shell.
    Outside(Box<dyn FnOnce() -> Reaction + Send>),
    Copy(String),
    Theme(Box<crate::config::Theme>),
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

impl App {
    pub(super) fn spawn<T: Send + 'static>(
        &mut self,
        slot: Slot,
        task: impl Future<Output = T> + Send + 'static,
        then: impl FnOnce(&mut App, T) + Send + 'static,
    ) {
        self.tickets += 1;
        self.running.insert(slot, self.tickets);
        let task = task
            .map(|result| -> Reaction { Box::new(|app| then(app, result)) })
            .boxed();
        self.effects.push(Effect::Spawn {
            slot,
            ticket: self.tickets,
            task,
        });
    }

    pub(super) fn cancel(&mut self, slot: Slot) {
        if self.running.remove(&slot).is_some() {
            self.effects.push(Effect::Cancel(slot));
        }
    }

    pub fn is_running(&self, slot: Slot) -> bool {
        self.running.contains_key(&slot)
    }

    /// Whether work that starts by itself may do so. After a failure it waits for the next key.
    pub(super) fn may_start(&self, slot: Slot) -> bool {
        !self.is_running(slot) && !self.failed.contains(&slot)
    }

    pub(super) fn give_up(&mut self, slot: Slot, cause: &str) {
        self.failed.push(slot);
        match slot {
            Slot::Navigation => self.loading = None,
            Slot::Form => self.typed_ahead.clear(),
            _ => {}
        }
        self.tell(super::prose::Tone::Error, cause);
    }

    /// Whether the user is waiting for something.
    pub fn is_busy(&self) -> bool {
        self.running
            .keys()
            .any(|slot| !matches!(slot, Slot::Title(_)))
    }

    /// Works on the stored files. A failure is a warning, and gives `then` the default.
    pub(super) fn with_store<T: Default + Send + 'static>(
        &mut self,
        work: impl FnOnce(&Store) -> anyhow::Result<T> + Send + 'static,
        then: impl FnOnce(&mut App, T) + Send + 'static,
    ) {
        self.effects.push(Effect::Store(Box::new(|store| {
            let result = work(store);
            Box::new(|app| {
                let value = result.map_err(|error| app.warn(format!("{error:#}")));
                then(app, value.unwrap_or_default());
            })
        })));
    }

    pub(super) fn outside<T: Send + 'static>(
        &mut self,
        work: impl FnOnce() -> T + Send + 'static,
        then: impl FnOnce(&mut App, T) + Send + 'static,
    ) {
        self.effects.push(Effect::Outside(Box::new(|| {
            let result = work();
            Box::new(|app| then(app, result))
        })));
    }
}
