//! Asks for credentials, offering first what the settings and the API name, and signs in with them.
//!
//! Its tasks run in [`Slot::SignIn`], which is cancelled when the pane goes, so nobody is signed in unseen.

mod choices;
mod draw;

use crossterm::event::KeyCode;
use futures_util::{StreamExt, stream};
use hydra_ld_client::{
    Approval, Client, Error, Page, SignInMethod, SignInOffer, Url, is_safe_method,
};
use tokio::sync::mpsc;

use self::choices::{Choice, Proof};
use crate::{
    message::{AfterInput, Intent, Outbox, SignIn},
    session::{ConfiguredSignIn, open_in_web_browser},
    task::Slot,
    ui::{
        editor::Editor,
        input::Input,
        key::Key,
        prose::{Para, Tone},
    },
    wording,
};

pub enum SignInMessage {
    Described(Vec<SignInOffer>),
    ApprovalNeeded(Approval),
    Finished(Result<(), Error>),
}

enum Stage {
    Asking,
    Working,
    Approving(Approval),
}

enum SignInAction<'a> {
    Finish,
    OtherField,
    NextChoice,
    PreviousChoice,
    Edit(Key),
    Paste(&'a str),
}

pub struct SignInPane<M> {
    client: Client,
    /// What was refused, or else the entry point.
    url: Url,
    reason: Vec<Para>,
    /// What was refused is a write, which signing in does not repeat.
    follows_write: bool,
    configured: Option<SignInMethod>,
    challenges: Vec<SignInOffer>,
    choices: Vec<Choice>,
    position: usize,
    /// Once the user has pressed a key, offers that arrive late do not move the selection.
    is_touched: bool,
    name: Editor,
    secret: Editor,
    is_in_name: bool,
    fault: Option<String>,
    stage: Stage,
    then: Option<M>,
}

impl<M> SignInPane<M> {
    pub fn client(&self) -> &Client {
        &self.client
    }

    fn choice(&self) -> &Choice {
        self.choices.get(self.position).unwrap_or(&Choice::Token)
    }
}

impl<M: From<SignInMessage> + Send + 'static> SignInPane<M> {
    pub fn new(
        SignIn {
            client,
            refusal,
            then,
        }: SignIn<M>,
    ) -> Self {
        let (mut reason, mut challenges) = (Vec::new(), Vec::new());
        if let Some(page) = &refusal {
            let said = [wording::status(page.response())]
                .into_iter()
                .chain(wording::problem(page));
            reason.extend(said.take(3).map(|line| Para::new(Tone::Warning, line)));
            challenges = SignInOffer::in_challenges(page.response());
        }
        let origin = client.home().origin().ascii_serialization();
        reason.push(Para::new(
            Tone::Muted,
            format!("For {origin}. What you type is not stored."),
        ));
        let mut pane = SignInPane {
            url: refusal
                .as_ref()
                .map_or(client.home(), |page| page.url())
                .clone(),
            follows_write: refusal
                .as_ref()
                .is_some_and(|page| answers_write(&client, page)),
            client,
            reason,
            configured: None,
            challenges,
            choices: Vec::new(),
            position: 0,
            is_touched: false,
            name: Editor::default(),
            secret: Editor::default(),
            is_in_name: false,
            fault: None,
            stage: Stage::Asking,
            then: Some(then),
        };
        pane.list(&[]);
        pane
    }

    /// Does the session's own sign-in if that is due, and otherwise looks for what the API offers.
    pub fn start(&mut self, configured: Option<ConfiguredSignIn>, out: &mut Outbox<M>) {
        self.configured = configured
            .as_ref()
            .map(|configured| configured.method.clone());
        self.list(&[]);
        if let Some(ConfiguredSignIn {
            method,
            is_due: true,
        }) = configured
        {
            return self.sign_in(method, out);
        }
        let (client, url) = (self.client.clone(), self.url.clone());
        out.spawn(Slot::SignIn, async move {
            SignInMessage::Described(client.sign_in_offers(&url).await).into()
        });
    }

    pub fn update(&mut self, message: SignInMessage, out: &mut Outbox<M>) -> AfterInput {
        match message {
            SignInMessage::Described(offers) => self.list(&offers),
            SignInMessage::ApprovalNeeded(approval) => {
                if matches!(self.stage, Stage::Working) {
                    self.stage = Stage::Approving(approval);
                }
            }
            SignInMessage::Finished(Ok(())) => return self.succeed("You are signed in.", out),
            SignInMessage::Finished(Err(error)) => {
                self.stage = Stage::Asking;
                self.fault = Some(wording::with_advice(error));
                self.secret = Editor::default();
            }
        }
        AfterInput::Stay
    }

    pub fn input(&mut self, input: &Input, out: &mut Outbox<M>) -> AfterInput {
        match (&self.stage, input) {
            (Stage::Asking, _) => return self.answer(input, out),
            (Stage::Approving(approval), Input::Key(key)) => match key.code {
                KeyCode::Enter if !open_in_web_browser(approval.url()) => out.tell(
                    Tone::Warning,
                    "No web browser was found. Copy the URL instead.",
                ),
                KeyCode::Char('y') => out.ask(Intent::Copy {
                    text: approval.url().to_string(),
                    what: "the URL",
                }),
                _ => {}
            },
            (Stage::Working | Stage::Approving(_), _) => {}
        }
        AfterInput::Stay
    }

    fn answer(&mut self, input: &Input, out: &mut Outbox<M>) -> AfterInput {
        let action = match input {
            Input::Key(key) => match key.code {
                KeyCode::Enter if !self.is_in_name => SignInAction::Finish,
                // Going on unnoticed would have the name typed as the password, and the password in the open.
                KeyCode::Enter if self.name.text().trim().is_empty() => return AfterInput::Stay,
                KeyCode::Enter | KeyCode::Tab | KeyCode::BackTab => SignInAction::OtherField,
                KeyCode::Down => SignInAction::NextChoice,
                KeyCode::Up => SignInAction::PreviousChoice,
                _ => SignInAction::Edit(*key),
            },
            Input::Paste(text) => SignInAction::Paste(text),
            Input::Click(_) | Input::Wheel(..) => return AfterInput::Stay,
        };
        self.is_touched = true;
        let editor = if self.is_in_name {
            &mut self.name
        } else {
            &mut self.secret
        };
        match action {
            SignInAction::Finish => return self.finish(out),
            SignInAction::OtherField => self.is_in_name = self.has_name() && !self.is_in_name,
            SignInAction::NextChoice => self.advance(1),
            SignInAction::PreviousChoice => self.advance(self.choices.len() - 1),
            SignInAction::Edit(key) => {
                editor.press(key);
            }
            SignInAction::Paste(text) => editor.insert_line(text),
        }
        AfterInput::Stay
    }

    fn has_name(&self) -> bool {
        self.choice().labels().0.is_some()
    }

    fn list(&mut self, described: &[SignInOffer]) {
        let chosen = self.choice().clone();
        self.choices = choices::list(self.configured.as_ref(), &self.challenges, described);
        if self.is_touched {
            self.position = self
                .choices
                .iter()
                .position(|choice| choice.is_same(&chosen))
                .unwrap_or(0);
        } else {
            self.is_in_name = self.has_name();
        }
    }

    fn advance(&mut self, steps: usize) {
        let had_own_url = self.choice().method().is_some();
        self.position = (self.position + steps) % self.choices.len();
        self.is_in_name = self.has_name();
        self.fault = None;
        // A secret that was typed for one place is not carried to another.
        if had_own_url || self.choice().method().is_some() {
            self.secret = Editor::default();
        }
    }

    fn finish(&mut self, out: &mut Outbox<M>) -> AfterInput {
        match self
            .choice()
            .proof(self.name.text().trim(), &self.secret.text())
        {
            Ok(Some(Proof::Credentials(credentials))) => {
                self.client.set_credentials(credentials);
                return self.succeed("These credentials are used until you quit.", out);
            }
            Ok(Some(Proof::SignIn(method))) => self.sign_in(method, out),
            Ok(None) => self.is_in_name = self.has_name(),
            Err(error) => self.fault = Some(error.to_string()),
        }
        AfterInput::Stay
    }

    fn sign_in(&mut self, method: SignInMethod, out: &mut Outbox<M>) {
        (self.stage, self.fault) = (Stage::Working, None);
        let (sender, mut receiver) = mpsc::unbounded_channel();
        let approvals =
            stream::poll_fn(move |cx| receiver.poll_recv(cx)).map(SignInMessage::ApprovalNeeded);
        let client = self.client.clone();
        let outcome = stream::once(async move {
            let ask = move |approval| drop(sender.send(approval));
            SignInMessage::Finished(client.sign_in(method, ask).await)
        });
        out.stream(
            Slot::SignIn,
            stream::select(approvals, outcome).map(M::from),
        );
    }

    fn succeed(&mut self, news: &str, out: &mut Outbox<M>) -> AfterInput {
        out.cancel(Slot::SignIn);
        // Another user may be shown other things.
        out.ask(Intent::OutdatePages);
        out.ask(Intent::ForgetTitles);
        if self.follows_write {
            out.tell(
                Tone::Warning,
                "You are signed in. The write was not repeated: send it again.",
            );
        } else {
            out.tell(Tone::Success, news);
        }
        if let Some(then) = self.then.take() {
            out.send(then);
        }
        AfterInput::Close
    }
}

/// Whether the request that `refusal` answers was a write. Only the log still has its method.
fn answers_write(client: &Client, refusal: &Page) -> bool {
    let log = client.log();
    let exchange = log
        .iter()
        .rfind(|each| each.status() == Some(401) && each.url() == refusal.url().as_str());
    exchange.is_some_and(|exchange| !is_safe_method(exchange.method()))
}

#[cfg(test)]
mod tests {
    use hydra_ld_client::Login;

    use super::*;
    use crate::{
        message::Outputs,
        ui::testing::{SCREEN, context, demo_page, drawn, key},
    };

    /// `then` is the message `None`.
    type Pane = SignInPane<Option<SignInMessage>>;

    async fn pane() -> Pane {
        let (_demo, client, _) = demo_page("").await;
        SignInPane::new(SignIn {
            client,
            refusal: None,
            then: None,
        })
    }

    fn screen(pane: &Pane) -> String {
        drawn(|buffer, theme| pane.draw(buffer, SCREEN, &context(), theme))
    }

    #[tokio::test]
    async fn a_token_is_required_and_never_shown() {
        let mut pane = pane().await;
        let mut outputs = Outputs::<Option<SignInMessage>>::default();
        assert_eq!(
            pane.input(&key("enter"), &mut outputs.outbox()),
            AfterInput::Stay
        );
        pane.input(&Input::Paste("s3cret".to_owned()), &mut outputs.outbox());
        let screen = screen(&pane);
        assert!(
            screen.contains("••••••") && !screen.contains("s3cret"),
            "{screen}"
        );
        assert_eq!(
            pane.input(&key("enter"), &mut outputs.outbox()),
            AfterInput::Close
        );
        assert!(matches!(outputs.messages().await[..], [None]));
    }

    #[tokio::test]
    async fn an_offer_that_comes_late_does_not_get_what_is_being_typed() {
        let mut pane = pane().await;
        let mut outputs = Outputs::<Option<SignInMessage>>::default();
        pane.input(&Input::Paste("s3cret".to_owned()), &mut outputs.outbox());
        let login = Login::new(&"http://shop.example/auth".parse().unwrap());
        let offers = vec![SignInOffer::Method(login.into())];
        pane.update(SignInMessage::Described(offers), &mut outputs.outbox());
        assert!(screen(&pane).contains("◉ Bearer token"));

        pane.input(&key("up"), &mut outputs.outbox());
        let screen = screen(&pane);
        assert!(
            screen.contains("posted to http://shop.example/auth") && screen.contains("unencrypted")
        );
        assert!(!screen.contains('•'), "{screen}");
    }
}
