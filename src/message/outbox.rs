//! The one way out of a pane. Nothing happens until the pane has returned; then its outputs are
//! carried out in order, each with all that follows from it.

use futures_util::{Stream, StreamExt, stream};

use super::{
    intent::Intent,
    overlay::{OverlayRequest, Pick},
};
use crate::{
    store::Store,
    task::{Slot, Task, TaskStep},
    ui::prose::Tone,
};

pub struct StoreOutcome<M> {
    pub warning: Option<String>,
    pub message: Option<M>,
}

/// Work on files. It runs in order, and is finished even when the program quits.
pub type StoreJob<M> = Box<dyn FnOnce(&Store) -> StoreOutcome<M> + Send>;

/// Work that needs the terminal to itself: an editor, or a password prompt.
pub type TerminalJob<M> = Box<dyn FnOnce() -> M + Send>;

pub enum Output<M> {
    Message(M),
    Intent(Intent),
    Spawn(Slot, Task<M>),
    Cancel(Slot),
    Store(StoreJob<M>),
    LendTerminal(TerminalJob<M>),
    Open(OverlayRequest<M>),
    FillPicker {
        title: &'static str,
        picks: Vec<Pick<M>>,
    },
}

impl<M: 'static> Output<M> {
    fn map<N: 'static>(self, wrap: fn(M) -> N) -> Output<N> {
        match self {
            Output::Message(message) => Output::Message(wrap(message)),
            Output::Intent(intent) => Output::Intent(intent),
            Output::Spawn(slot, task) => {
                Output::Spawn(slot, task.map(move |step| step.map(wrap)).boxed())
            }
            Output::Cancel(slot) => Output::Cancel(slot),
            Output::Store(job) => Output::Store(Box::new(move |store| {
                let StoreOutcome { warning, message } = job(store);
                StoreOutcome {
                    warning,
                    message: message.map(wrap),
                }
            })),
            Output::LendTerminal(job) => Output::LendTerminal(Box::new(move || wrap(job()))),
            Output::Open(overlay) => Output::Open(overlay.map(wrap)),
            Output::FillPicker { title, picks } => Output::FillPicker {
                title,
                picks: picks.into_iter().map(|pick| pick.map(wrap)).collect(),
            },
        }
    }
}

/// The outputs that wait to be carried out, with messages of type `N`.
pub struct Outputs<N>(Vec<Output<N>>);

impl<N> Default for Outputs<N> {
    fn default() -> Self {
        Outputs(Vec::new())
    }
}

impl<N: 'static> Outputs<N> {
    /// An outbox that wraps each `M` in an `N`, which says whom it is for.
    pub fn outbox<M: 'static>(&mut self) -> Outbox<'_, M>
    where
        N: From<M>,
    {
        Outbox(Box::new(|output| self.0.push(output.map(N::from))))
    }

    pub fn take(&mut self) -> Vec<Output<N>> {
        std::mem::take(&mut self.0)
    }
}

pub struct Outbox<'a, M>(Box<dyn FnMut(Output<M>) + 'a>);

impl<M: Send + 'static> Outbox<'_, M> {
    /// Sends a message, to be handled next.
    pub fn send(&mut self, message: M) {
        self.0(Output::Message(message));
    }

    pub fn ask(&mut self, intent: Intent) {
        self.0(Output::Intent(intent));
    }

    pub fn tell(&mut self, tone: Tone, text: impl Into<String>) {
        self.ask(Intent::Tell(tone, text.into()));
    }

    pub fn warn(&mut self, warnings: impl IntoIterator<Item = String>) {
        for warning in warnings {
            self.ask(Intent::Warn(warning));
        }
    }

    /// Opens an overlay, in place of any that is open.
    pub fn open(&mut self, overlay: impl Into<OverlayRequest<M>>) {
        self.0(Output::Open(overlay.into()));
    }

    /// Gives its entries to a picker that was opened empty, if it is still open.
    pub fn fill_picker(&mut self, title: &'static str, picks: Vec<Pick<M>>) {
        self.0(Output::FillPicker { title, picks });
    }

    /// Starts a task that answers once.
    pub fn spawn(&mut self, slot: Slot, task: impl Future<Output = M> + Send + 'static) {
        let steps = stream::once(task).map(|message| TaskStep::Ended(Some(message)));
        self.0(Output::Spawn(slot, steps.boxed()));
    }

    /// Starts a task that sends many messages, and holds its slot until the stream ends.
    /// The stream is not polled while the loop is far behind it.
    pub fn stream(&mut self, slot: Slot, messages: impl Stream<Item = M> + Send + 'static) {
        let steps = messages
            .map(TaskStep::Sent)
            .chain(stream::iter([TaskStep::Ended(None)]));
        self.0(Output::Spawn(slot, steps.boxed()));
    }

    pub fn cancel(&mut self, slot: Slot) {
        self.0(Output::Cancel(slot));
    }

    /// Changes the stored files. A failure is a warning.
    pub fn store(&mut self, work: impl FnOnce(&Store) -> anyhow::Result<()> + Send + 'static) {
        self.0(Output::Store(Box::new(|store| StoreOutcome {
            warning: work(store).err().map(|error| format!("{error:#}")),
            message: None,
        })));
    }

    /// Works on the stored files, and answers with the result. A failure is a warning, and gives
    /// `answer` the default.
    pub fn store_then<T: Default>(
        &mut self,
        work: impl FnOnce(&Store) -> anyhow::Result<T> + Send + 'static,
        answer: impl FnOnce(T) -> M + Send + 'static,
    ) {
        self.0(Output::Store(Box::new(|store| {
            let (value, warning) = match work(store) {
                Ok(value) => (value, None),
                Err(error) => (T::default(), Some(format!("{error:#}"))),
            };
            StoreOutcome {
                warning,
                message: Some(answer(value)),
            }
        })));
    }

    /// Gives the terminal back to the user for as long as `work` takes.
    pub fn lend_terminal(&mut self, work: impl FnOnce() -> M + Send + 'static) {
        self.0(Output::LendTerminal(Box::new(work)));
    }
}

#[cfg(test)]
impl<N: 'static> Outputs<N> {
    /// Takes the outputs, and keeps the intents among them.
    pub fn intents(&mut self) -> Vec<Intent> {
        let mut intents = Vec::new();
        for output in self.take() {
            if let Output::Intent(intent) = output {
                intents.push(intent);
            }
        }
        intents
    }

    /// Takes the outputs, and gives the messages among them and those that their tasks send.
    pub async fn messages(&mut self) -> Vec<N> {
        let mut messages = Vec::new();
        for output in self.take() {
            if let Output::Message(message) = output {
                messages.push(message);
            } else if let Output::Spawn(_, mut task) = output {
                while let Some(TaskStep::Sent(message) | TaskStep::Ended(Some(message))) =
                    task.next().await
                {
                    messages.push(message);
                }
            }
        }
        messages
    }
}
