//! No command: the browser.

use std::io::IsTerminal;

use hydra_tui_demo::Demo;

use super::exit::{Exit, Outcome};
use super::output::tell;
use super::{connect, show, sign_in};
use crate::app::App;
use crate::config::Theme;
use crate::session::Setup;
use crate::terminal;

/// Whether the browser would take over the terminal. Into a pipe it acts as `show`.
pub fn has_screen() -> bool {
    std::io::stdout().is_terminal()
}

pub async fn run(setup: Setup, address: Option<&str>, demo: Option<Demo>) -> Outcome {
    if !has_screen() {
        let session = connect(&setup, address).await?;
        return show::show_start(&session, &show::Arguments::default()).await;
    }
    let theme_name = setup.options.theme.as_deref().or(setup.config.theme());
    let theme = Theme::load(theme_name, &setup.paths)?;
    let mut app = App::new(setup.clone())?;
    let mut session = if address.is_some() || setup.options.profile.is_some() {
        setup.connect(address)?
    } else {
        None
    };
    if let Some(session) = &mut session
        && session.has_due_sign_in()
    {
        // They are about the sign-in too, so they cannot wait for the screen.
        for warning in &session.warnings {
            tell("warning", warning);
        }
        sign_in::complete(session).await?;
    }
    app.start(session, demo);
    terminal::browse(app, theme, setup.config.mouse()).await?;
    Ok(Exit::Done)
}
