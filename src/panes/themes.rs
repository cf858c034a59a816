//! Trying a colour theme for this run. The config is the user's to change.

use crate::{
    config::{Paths, Theme},
    message::{Intent, Outbox, Pick, Picker},
    task::{Slot, compute},
    ui::prose::Tone,
};

pub enum ThemeMessage {
    Chosen(&'static str),
    Loaded(&'static str, anyhow::Result<Box<Theme>>),
}

pub fn open(out: &mut Outbox<ThemeMessage>) {
    let picks = Theme::BUILT_IN
        .iter()
        .map(|name| Pick::new(*name, "").sending(ThemeMessage::Chosen(name)));
    out.open(Picker::new(
        "Themes",
        "Type to search",
        "try",
        picks.collect(),
    ));
}

pub fn update(message: ThemeMessage, paths: &Paths, out: &mut Outbox<ThemeMessage>) {
    match message {
        ThemeMessage::Chosen(name) => {
            let paths = paths.clone();
            let load = move || Theme::load(Some(name), &paths).map(Box::new);
            out.spawn(
                Slot::Overlay,
                compute(move |_| ThemeMessage::Loaded(name, load())),
            );
        }
        ThemeMessage::Loaded(name, Ok(theme)) => {
            out.ask(Intent::SetTheme(theme));
            let config = paths.config_file();
            out.tell(
                Tone::Muted,
                format!("To keep it, put theme = \"{name}\" in {}", config.display()),
            );
        }
        ThemeMessage::Loaded(_, Err(error)) => out.tell(Tone::Error, format!("{error:#}")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::message::Outputs;

    #[tokio::test]
    async fn a_chosen_theme_is_used_and_the_config_is_only_named() {
        let home = tempfile::TempDir::new().unwrap();
        let (paths, mut outputs) = (
            Paths::under(home.path()),
            Outputs::<ThemeMessage>::default(),
        );
        update(ThemeMessage::Chosen("light"), &paths, &mut outputs.outbox());
        for message in outputs.messages().await {
            update(message, &paths, &mut outputs.outbox());
        }
        let [Intent::SetTheme(theme), Intent::Tell(_, advice)] = &outputs.intents()[..] else {
            panic!("the theme is set, and the user told")
        };
        assert_eq!(**theme, Theme::load(Some("light"), &paths).unwrap());
        assert!(advice.contains("theme = \"light\""), "{advice}");
        assert!(!paths.config_file().exists());
    }
}
