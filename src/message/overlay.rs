//! What can be asked of the user, as plain data. Each answer is a message for whoever asked.
//! The panes of the same names show these and take the keys.

use std::fmt::Display;

use crossterm::event::KeyCode;
use hydra_ld_client::{Client, Difference, Page};

use crate::{
    ui::{
        explain,
        key::Key,
        prose::{Para, Tone},
    },
    wording::with_advice,
};

/// The key for going ahead against advice. It is neither `y` nor Enter, so that habit does not
/// press it.
pub const ANYWAY: char = '!';

pub enum OverlayRequest<M> {
    Dialog(Dialog<M>),
    Picker(Picker<M>),
    Prompt(Prompt<M>),
    SignIn(SignIn<M>),
}

/// What becomes of an overlay after an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AfterInput {
    Stay,
    Close,
}

impl<M: 'static> OverlayRequest<M> {
    pub(super) fn map<N: 'static>(self, wrap: fn(M) -> N) -> OverlayRequest<N> {
        match self {
            OverlayRequest::Dialog(dialog) => dialog.map(wrap).into(),
            OverlayRequest::Picker(picker) => picker.map(wrap).into(),
            OverlayRequest::Prompt(prompt) => prompt.map(wrap).into(),
            OverlayRequest::SignIn(SignIn {
                client,
                refusal,
                then,
            }) => SignIn {
                client,
                refusal,
                then: wrap(then),
            }
            .into(),
        }
    }
}

/// Text to read, with choices that each have a key.
pub struct Dialog<M> {
    pub title: String,
    pub tone: Tone,
    pub body: Vec<Para>,
    pub choices: Vec<Choice<M>>,
    pub is_wide: bool,
}

pub struct Choice<M> {
    pub key: Key,
    pub label: String,
    /// `None` for "no", which only closes the dialog.
    pub message: Option<M>,
}

impl<M> Dialog<M> {
    pub fn new(title: impl Into<String>, tone: Tone, body: Vec<Para>) -> Self {
        Dialog {
            title: title.into(),
            tone,
            body,
            choices: Vec::new(),
            is_wide: false,
        }
    }

    /// A dialog for something long, which takes most of the screen.
    pub fn reading(title: impl Into<String>, body: Vec<Para>) -> Self {
        Dialog {
            is_wide: true,
            ..Dialog::new(title, Tone::Title, body)
        }
    }

    /// A dialog for one of the client's errors, with the options that would help.
    pub fn error(title: impl Into<String>, error: impl Display) -> Self {
        Dialog::new(title, Tone::Error, vec![Para::text(with_advice(error))])
    }

    /// Asks whether to send a write that does more than was asked. `body` says which write.
    pub fn side_effects(mut body: Vec<Para>, side_effects: &[Difference], anyway: M) -> Self {
        body.push(Para::gap());
        body.extend(explain::differences(side_effects));
        Dialog::new("This would do more than you asked", Tone::Warning, body)
            .choice(ANYWAY, "send anyway", anyway)
            .with(KeyCode::Char('n'), "don't send".to_owned(), None)
    }

    pub fn choice(self, key: char, label: impl Into<String>, message: M) -> Self {
        self.with(KeyCode::Char(key), label.into(), Some(message))
    }

    pub fn on_enter(self, label: impl Into<String>, message: M) -> Self {
        self.with(KeyCode::Enter, label.into(), Some(message))
    }

    /// Offers yes, which sends `message`, and no.
    pub fn confirming(self, message: M) -> Self {
        self.choice('y', "yes", message)
            .with(KeyCode::Char('n'), "no".to_owned(), None)
    }

    fn with(mut self, code: KeyCode, label: String, message: Option<M>) -> Self {
        self.choices.push(Choice {
            key: Key::plain(code),
            label,
            message,
        });
        self
    }

    fn map<N>(self, wrap: fn(M) -> N) -> Dialog<N> {
        let choice = |Choice {
                          key,
                          label,
                          message,
                      }: Choice<M>| Choice {
            key,
            label,
            message: message.map(wrap),
        };
        Dialog {
            title: self.title,
            tone: self.tone,
            body: self.body,
            choices: self.choices.into_iter().map(choice).collect(),
            is_wide: self.is_wide,
        }
    }
}

/// A list that is narrowed by typing.
pub struct Picker<M> {
    pub title: &'static str,
    pub placeholder: &'static str,
    /// What Enter does to an entry, for the hint.
    pub verb: &'static str,
    pub picks: Vec<Pick<M>>,
    pub typed_pick: Option<TypedPick<M>>,
    /// The entry under the cursor when it opens.
    pub selected: usize,
}

/// Makes an entry of the typed text itself, and says whether it should come first.
pub type TypedPick<M> = Box<dyn Fn(&str) -> (Pick<M>, bool) + Send>;

impl<M: 'static> Picker<M> {
    pub fn new(
        title: &'static str,
        placeholder: &'static str,
        verb: &'static str,
        picks: Vec<Pick<M>>,
    ) -> Self {
        Picker {
            title,
            placeholder,
            verb,
            picks,
            typed_pick: None,
            selected: 0,
        }
    }

    pub fn accepting_text(self, typed_pick: fn(&str) -> (Pick<M>, bool)) -> Self {
        Picker {
            typed_pick: Some(Box::new(typed_pick)),
            ..self
        }
    }

    fn map<N: 'static>(self, wrap: fn(M) -> N) -> Picker<N> {
        let picks = self.picks.into_iter().map(|pick| pick.map(wrap)).collect();
        let mut picker = Picker::new(self.title, self.placeholder, self.verb, picks);
        picker.selected = self.selected;
        if let Some(typed_pick) = self.typed_pick {
            picker.typed_pick = Some(Box::new(move |text| {
                let (pick, is_first) = typed_pick(text);
                (pick.map(wrap), is_first)
            }));
        }
        picker
    }
}

/// One entry of a picker.
pub struct Pick<M> {
    pub label: String,
    pub tone: Tone,
    /// Shown on the right, and searched too.
    pub note: String,
    /// What Tab puts in the input.
    pub completion: Option<String>,
    /// Worked out only for the entry under the cursor.
    pub details: Option<Box<dyn Fn() -> Vec<Para> + Send>>,
    /// `None` for an entry that is only there to be read.
    pub message: Option<M>,
    pub tick: Option<Tick<M>>,
}

/// Makes an entry one that is switched on and off, while its picker stays open.
pub struct Tick<M> {
    pub is_on: bool,
    pub message: Box<dyn Fn(bool) -> M + Send>,
}

impl<M: 'static> Pick<M> {
    pub fn new(label: impl Into<String>, note: impl Into<String>) -> Self {
        Pick {
            label: label.into(),
            tone: Tone::Text,
            note: note.into(),
            completion: None,
            details: None,
            message: None,
            tick: None,
        }
    }

    pub fn ticking(self, is_on: bool, message: impl Fn(bool) -> M + Send + 'static) -> Self {
        let message = Box::new(message);
        Pick {
            tick: Some(Tick { is_on, message }),
            ..self
        }
    }

    pub fn sending(self, message: M) -> Self {
        Pick {
            message: Some(message),
            ..self
        }
    }

    pub fn explained(self, details: impl Fn() -> Vec<Para> + Send + 'static) -> Self {
        Pick {
            details: Some(Box::new(details)),
            ..self
        }
    }

    pub fn toned(self, tone: Tone) -> Self {
        Pick { tone, ..self }
    }

    pub fn completing(self, text: impl Into<String>) -> Self {
        Pick {
            completion: Some(text.into()),
            ..self
        }
    }

    pub(super) fn map<N: 'static>(self, wrap: fn(M) -> N) -> Pick<N> {
        Pick {
            label: self.label,
            tone: self.tone,
            note: self.note,
            completion: self.completion,
            details: self.details,
            message: self.message.map(wrap),
            tick: self.tick.map(|Tick { is_on, message }| Tick {
                is_on,
                message: Box::new(move |is_on| wrap(message(is_on))),
            }),
        }
    }
}

/// One line of input at the bottom of the screen.
pub struct Prompt<M> {
    pub label: String,
    pub text: String,
    pub answer: Box<dyn Fn(String) -> M + Send>,
    /// Answer at every change, and with no text when cancelled, instead of on Enter.
    pub is_live: bool,
}

impl<M: 'static> Prompt<M> {
    pub fn new(
        label: impl Into<String>,
        text: &str,
        answer: impl Fn(String) -> M + Send + 'static,
    ) -> Self {
        Prompt {
            label: label.into(),
            text: text.to_owned(),
            answer: Box::new(answer),
            is_live: false,
        }
    }

    /// A prompt that takes effect as it is typed.
    pub fn live(label: &str, text: &str, answer: fn(String) -> M) -> Self {
        Prompt {
            is_live: true,
            ..Prompt::new(label, text, answer)
        }
    }

    fn map<N: 'static>(self, wrap: fn(M) -> N) -> Prompt<N> {
        let answer = self.answer;
        Prompt {
            label: self.label,
            text: self.text,
            answer: Box::new(move |text| wrap(answer(text))),
            is_live: self.is_live,
        }
    }
}

/// Asks for credentials for a client.
pub struct SignIn<M> {
    pub client: Client,
    /// The answer that called for them, unless the user signs in unasked.
    pub refusal: Option<Page>,
    /// Sent once the client has them.
    pub then: M,
}

impl<M> From<Dialog<M>> for OverlayRequest<M> {
    fn from(dialog: Dialog<M>) -> Self {
        OverlayRequest::Dialog(dialog)
    }
}

impl<M> From<Picker<M>> for OverlayRequest<M> {
    fn from(picker: Picker<M>) -> Self {
        OverlayRequest::Picker(picker)
    }
}

impl<M> From<Prompt<M>> for OverlayRequest<M> {
    fn from(prompt: Prompt<M>) -> Self {
        OverlayRequest::Prompt(prompt)
    }
}

impl<M> From<SignIn<M>> for OverlayRequest<M> {
    fn from(sign_in: SignIn<M>) -> Self {
        OverlayRequest::SignIn(sign_in)
    }
}
