//! Asks for credentials. They are kept in memory for this run only.

use crossterm::event::KeyCode;
use hydra_ld_client::{Client, Credentials};
use ratatui::{
    buffer::Buffer,
    layout::{Position, Rect},
    text::Line,
};

use crate::{
    config::Theme,
    message::{AfterInput, Intent, Outbox, SignIn},
    ui::{
        Context,
        actions::GlobalAction,
        area::{self, centred},
        editor::{self, Editor},
        frame::{self, NARROW_BOX},
        hint::Hint,
        input::Input,
        key::Key,
        keymap::KeyMode,
        lines,
        prose::{Para, Tone},
    },
    wording,
};

const LABEL_WIDTH: u16 = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scheme {
    Token,
    Password,
    Header,
}

impl Scheme {
    const ALL: [Scheme; 3] = [Scheme::Token, Scheme::Password, Scheme::Header];

    fn name(self) -> &'static str {
        match self {
            Scheme::Token => "Bearer token",
            Scheme::Password => "Basic",
            Scheme::Header => "Header",
        }
    }

    /// The labels of the name, if it has one, and of the secret.
    fn labels(self) -> (Option<&'static str>, &'static str) {
        match self {
            Scheme::Token => (None, "token"),
            Scheme::Password => (Some("user"), "password"),
            Scheme::Header => (Some("name"), "value"),
        }
    }
}

enum SignInAction<'a> {
    Finish,
    OtherField,
    NextScheme,
    PreviousScheme,
    Edit(Key),
    Paste(&'a str),
}

pub struct SignInPane<M> {
    client: Client,
    reason: Vec<Para>,
    scheme: Scheme,
    name: Editor,
    secret: Editor,
    is_in_name: bool,
    fault: Option<String>,
    then: Option<M>,
}

impl<M: Send + 'static> SignInPane<M> {
    pub fn new(
        SignIn {
            client,
            refusal,
            then,
        }: SignIn<M>,
    ) -> Self {
        let mut reason = Vec::new();
        let mut scheme = Scheme::Token;
        if let Some(page) = &refusal {
            let said = [wording::status(page.response())]
                .into_iter()
                .chain(wording::problem(page));
            reason.extend(said.take(3).map(|line| Para::new(Tone::Warning, line)));
            let challenge = page
                .response()
                .header("www-authenticate")
                .unwrap_or_default();
            if challenge.to_lowercase().starts_with("basic") {
                scheme = Scheme::Password;
            }
        }
        let origin = client.home().origin().ascii_serialization();
        reason.push(Para::new(
            Tone::Muted,
            format!("Credentials for {origin}; they are not stored."),
        ));
        SignInPane {
            client,
            reason,
            scheme,
            name: Editor::default(),
            secret: Editor::default(),
            is_in_name: scheme.labels().0.is_some(),
            fault: None,
            then: Some(then),
        }
    }

    pub fn input(&mut self, input: &Input, out: &mut Outbox<M>) -> AfterInput {
        let action = match input {
            Input::Key(key) => match key.code {
                KeyCode::Enter if !self.is_in_name => SignInAction::Finish,
                KeyCode::Enter | KeyCode::Tab | KeyCode::BackTab => SignInAction::OtherField,
                KeyCode::Down => SignInAction::NextScheme,
                KeyCode::Up => SignInAction::PreviousScheme,
                _ => SignInAction::Edit(*key),
            },
            Input::Paste(text) => SignInAction::Paste(text),
            Input::Click(_) | Input::Wheel(..) => return AfterInput::Stay,
        };
        let editor = if self.is_in_name {
            &mut self.name
        } else {
            &mut self.secret
        };
        match action {
            SignInAction::Finish => return self.finish(out),
            SignInAction::OtherField => self.is_in_name = self.has_name() && !self.is_in_name,
            SignInAction::NextScheme => self.advance_scheme(1),
            SignInAction::PreviousScheme => self.advance_scheme(Scheme::ALL.len() - 1),
            SignInAction::Edit(key) => {
                editor.press(key);
            }
            SignInAction::Paste(text) => editor.insert_line(text),
        }
        AfterInput::Stay
    }

    fn has_name(&self) -> bool {
        self.scheme.labels().0.is_some()
    }

    fn advance_scheme(&mut self, steps: usize) {
        self.scheme = Scheme::ALL[(self.scheme as usize + steps) % Scheme::ALL.len()];
        self.is_in_name = self.has_name();
    }

    fn finish(&mut self, out: &mut Outbox<M>) -> AfterInput {
        let (name, secret) = (self.name.text(), self.secret.text());
        let credentials = match self.scheme {
            Scheme::Token if secret.trim().is_empty() => return AfterInput::Stay,
            Scheme::Token => Ok(Credentials::bearer(
                secret.trim().trim_start_matches("Bearer "),
            )),
            Scheme::Password => Ok(Credentials::basic(name.trim(), secret)),
            Scheme::Header => Credentials::header(name.trim(), secret.trim()),
        };
        match credentials {
            Ok(credentials) => self.client.set_credentials(credentials),
            Err(error) => {
                self.fault = Some(error.to_string());
                return AfterInput::Stay;
            }
        }
        // Another user may be shown other things.
        out.ask(Intent::OutdatePages);
        out.ask(Intent::ForgetTitles);
        out.tell(Tone::Success, "These credentials are used until you quit.");
        if let Some(then) = self.then.take() {
            out.send(then);
        }
        AfterInput::Close
    }

    /// The reason, any fault, and the schemes to choose from.
    fn heading(&self, screen: Rect, theme: &Theme) -> Vec<Line<'static>> {
        let mut paras = self.reason.clone();
        if let Some(fault) = &self.fault {
            paras.push(Para::new(Tone::Error, fault));
        }
        let room = centred(screen, NARROW_BOX, 3).width.saturating_sub(4);
        let mut shown = lines::paragraphs(&paras, theme, room.into());
        shown.truncate(8);
        let tab = |scheme: Scheme| {
            if scheme == self.scheme {
                lines::span(&format!("◉ {}  ", scheme.name()), theme.accent)
            } else {
                lines::span(&format!("○ {}  ", scheme.name()), theme.muted)
            }
        };
        shown.extend([
            Line::default(),
            Line::from(Scheme::ALL.map(tab).to_vec()),
            Line::default(),
        ]);
        shown
    }

    /// Returns the cursor's place.
    pub fn draw(
        &self,
        buffer: &mut Buffer,
        screen: Rect,
        cx: &Context,
        theme: &Theme,
    ) -> Option<Position> {
        let heading = self.heading(screen, theme);
        let close = cx.hint_in(KeyMode::Typing, GlobalAction::Cancel, "close");
        let hints = [
            Hint::new("Enter", "sign in"),
            Hint::new("↑↓", "kind"),
            close,
        ];
        let hints: Vec<Hint> = hints.into_iter().flatten().collect();
        let outer = centred(screen, NARROW_BOX, heading.len() + 6);
        let content = frame::open_box(buffer, outer, theme, ("Sign in", Tone::Title), "", &hints);
        lines::put(buffer, content, &heading);

        let (name_label, secret_label) = self.scheme.labels();
        let mut rest = area::split_top(content, heading.len()).1;
        let mut cursor = None;
        for (label, text, is_name) in [
            (name_label, &self.name, true),
            (Some(secret_label), &self.secret, false),
        ] {
            let Some(label) = label else { continue };
            let (line, below) = area::split_top(rest, 1);
            rest = below;
            let is_focused = is_name == self.is_in_name;
            let style = if is_focused {
                theme.input_focus
            } else {
                theme.input
            };
            let field = Rect {
                x: line.x + LABEL_WIDTH,
                width: line.width.saturating_sub(LABEL_WIDTH),
                ..line
            };
            buffer.set_style(field, style);
            let label = lines::span(&format!("{label:0$}", usize::from(LABEL_WIDTH)), theme.key);
            let at = editor::draw_line(buffer, line, vec![label], text, style, !is_name);
            if is_focused {
                cursor = at;
            }
        }
        cursor
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        message::Outputs,
        ui::testing::{SCREEN, context, demo_page, drawn, key},
    };

    #[tokio::test]
    async fn a_token_is_required_and_never_shown() {
        let (_demo, client, _) = demo_page("").await;
        let mut pane = SignInPane::new(SignIn {
            client,
            refusal: None,
            then: 1,
        });
        let mut outputs = Outputs::<u8>::default();
        assert_eq!(
            pane.input(&key("enter"), &mut outputs.outbox()),
            AfterInput::Stay
        );
        pane.input(&Input::Paste("s3cret".to_owned()), &mut outputs.outbox());
        let screen = drawn(|buffer, theme| pane.draw(buffer, SCREEN, &context(), theme));
        assert!(
            screen.contains("••••••") && !screen.contains("s3cret"),
            "{screen}"
        );
        assert_eq!(
            pane.input(&key("enter"), &mut outputs.outbox()),
            AfterInput::Close
        );
        assert_eq!(outputs.messages().await, [1]);
    }
}
