//! Colours and text attributes, by what they mean.

use std::collections::HashMap;
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use ratatui::style::{Color, Modifier, Style};

use super::Paths;
use super::source::{Setting, Source};

const KEYS: &[&str] = &["version", "extends", "palette", "styles"];

/// Keeps the fields and their names in theme files from drifting apart.
macro_rules! theme {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// A style for each kind of thing on the screen.
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub struct Theme {
            $($(#[$doc])* pub $name: Style,)*
        }

        impl Theme {
            pub(super) const STYLES: &[&str] = &[$(stringify!($name)),*];

            fn unstyled() -> Self {
                Self { $($name: Style::new(),)* }
            }

            pub(super) fn style_mut(&mut self, name: &str) -> Option<&mut Style> {
                match name {
                    $(stringify!($name) => Some(&mut self.$name),)*
                    _ => None,
                }
            }
        }
    };
}

theme! {
    /// Painted under everything.
    background,
    text,
    muted,
    accent,
    title,
    border,
    border_focus,
    selection,
    /// The selection in a pane that does not have the focus.
    selection_blur,
    key,
    link,
    string,
    number,
    boolean,
    /// JSON-LD's `@` keys.
    keyword,
    punctuation,
    /// A key that the context does not define.
    unmapped,
    retracted,
    success,
    warning,
    error,
    changed,
    /// A search match.
    found,
    input,
    input_focus,
    /// A table's header.
    header,
    /// The top and bottom lines.
    bar,
    method_get,
    method_write,
    method_delete,
}

impl Theme {
    /// The first is the default.
    pub const BUILT_IN: &[&str] = &["terminal", "dark", "light", "high-contrast"];

    /// Loads a built-in theme, one from the themes folder, or a file. Under `NO_COLOR` it is
    /// checked, and then [`Theme::monochrome`] is used.
    pub fn load(name_or_path: Option<&str>, paths: &Paths) -> Result<Self> {
        let theme = Self::load_in_colour(name_or_path, paths)?;
        let no_colour = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        Ok(if no_colour { Self::monochrome() } else { theme })
    }

    /// As [`Theme::load`], whatever the environment says.
    pub fn load_in_colour(name_or_path: Option<&str>, paths: &Paths) -> Result<Self> {
        let name = name_or_path.unwrap_or(Self::BUILT_IN[0]);
        let Some(file) = locate(name, paths)? else {
            return Self::built_in(name);
        };
        let source = Source::read(&file)?.with_context(|| format!("{name} is gone"))?;
        let settings = source.settings()?;
        let base = match settings.iter().find(|each| each.name() == "extends") {
            Some(setting) => setting.check(Self::built_in(&setting.text()?))?,
            None => Self::built_in(Self::BUILT_IN[0])?,
        };
        base.restyled(&settings)
    }

    /// Tells things apart by text attributes alone.
    pub fn monochrome() -> Self {
        let (bold, dim) = (Style::new().bold(), Style::new().dim());
        Self {
            muted: dim,
            accent: bold,
            title: bold,
            border: dim,
            border_focus: bold,
            selection: Style::new().reversed(),
            selection_blur: bold,
            link: Style::new().underlined(),
            keyword: bold,
            punctuation: dim,
            unmapped: Style::new().italic(),
            retracted: dim,
            warning: bold,
            error: bold,
            changed: bold.italic(),
            found: bold.reversed().underlined(),
            input: Style::new().underlined(),
            input_focus: bold.underlined(),
            header: bold,
            method_write: bold,
            method_delete: bold,
            ..Self::unstyled()
        }
    }

    fn built_in(name: &str) -> Result<Self> {
        let text = match name {
            "terminal" => include_str!("../../themes/terminal.toml"),
            "dark" => include_str!("../../themes/dark.toml"),
            "light" => include_str!("../../themes/light.toml"),
            "high-contrast" => include_str!("../../themes/high-contrast.toml"),
            _ => bail!("the built-in themes are {}", Self::BUILT_IN.join(", ")),
        };
        Self::unstyled().restyled(&Source::new(name, text).settings()?)
    }

    fn restyled(mut self, settings: &[Setting]) -> Result<Self> {
        let mut palette = Palette::new();
        let mut styles = Vec::new();
        for setting in settings {
            match setting.name() {
                "extends" => {}
                "palette" => palette.extend(setting.each(read_colour)?),
                "styles" => styles = setting.entries()?,
                name if Self::STYLES.contains(&name) => {
                    return Err(setting.mistake("a style belongs under [styles]"));
                }
                _ => return Err(setting.unknown(KEYS)),
            }
        }
        for setting in styles {
            let style = self.style_mut(setting.name());
            let style = style.ok_or_else(|| setting.unknown(Self::STYLES))?;
            *style = setting.check(parse_style(&setting.text()?, &palette))?;
        }
        Ok(self)
    }
}

pub(super) fn is_path(name: &str) -> bool {
    name.ends_with(".toml") || name.contains(std::path::is_separator)
}

/// The file of a theme, or `None` for a built-in one. The user's file wins, so that a theme added
/// in a later release cannot displace it.
pub(super) fn locate(name: &str, paths: &Paths) -> Result<Option<PathBuf>> {
    let file = if is_path(name) {
        PathBuf::from(name)
    } else {
        paths.themes_dir().join(format!("{name}.toml"))
    };
    if file.exists() {
        Ok(Some(file))
    } else if Theme::BUILT_IN.contains(&name) {
        Ok(None)
    } else {
        let (file, built_in) = (file.display(), Theme::BUILT_IN.join(", "));
        bail!("there is no theme file {file}; the built-in themes are {built_in}")
    }
}

type Palette = HashMap<String, Color>;

fn read_colour(setting: &Setting) -> Result<(String, Color)> {
    let colour = setting.check(parse_colour(setting.text()?.trim(), &Palette::new()))?;
    Ok((setting.name().to_owned(), colour))
}

/// Reads words such as `bold red on #202020`.
fn parse_style(text: &str, palette: &Palette) -> Result<Style> {
    let mut style = Style::new();
    let mut words = text.split_whitespace();
    while let Some(word) = words.next() {
        style = match (word, parse_attribute(word)) {
            (_, Some(attribute)) => style.add_modifier(attribute),
            ("on", _) => {
                let colour = words.next().context("\"on\" needs a colour after it")?;
                style.bg(parse_colour(colour, palette)?)
            }
            _ if style.fg.is_some() => {
                bail!("{word:?} follows a colour; a background is written \"on COLOUR\"")
            }
            _ => style.fg(parse_colour(word, palette)?),
        };
    }
    Ok(style)
}

fn parse_attribute(word: &str) -> Option<Modifier> {
    match word.to_ascii_lowercase().as_str() {
        "bold" => Some(Modifier::BOLD),
        "dim" => Some(Modifier::DIM),
        "italic" => Some(Modifier::ITALIC),
        "underlined" | "underline" => Some(Modifier::UNDERLINED),
        "reversed" | "reverse" => Some(Modifier::REVERSED),
        "crossed-out" => Some(Modifier::CROSSED_OUT),
        _ => None,
    }
}

fn parse_colour(word: &str, palette: &Palette) -> Result<Color> {
    let colour = match word {
        "default" => Some(Color::Reset),
        _ => palette.get(word).copied().or_else(|| word.parse().ok()),
    };
    colour.with_context(|| {
        format!("{word:?} is not a colour; use a name such as light-blue, 0 to 255, or #rrggbb")
    })
}
