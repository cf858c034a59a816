use ratatui::style::{Color, Modifier, Style};

use super::*;

fn built_in(name: &str) -> Theme {
    Theme::load_in_colour(Some(name), &home().1).unwrap()
}

fn styles(theme: &Theme) -> Vec<(&'static str, Style)> {
    let named = |name: &&'static str| (*name, *theme.clone().style_mut(name).unwrap());
    Theme::STYLES.iter().map(named).collect()
}

fn own(content: &str) -> Result<Theme> {
    let (_dir, paths) = home();
    save(&paths.themes_dir().join("own.toml"), content);
    Theme::load_in_colour(Some("own"), &paths)
}

/// The contrast ratio of WCAG 2.
fn contrast(one: Color, other: Color) -> f64 {
    let luminance = |colour| {
        let Color::Rgb(red, green, blue) = colour else {
            panic!("{colour} is not RGB")
        };
        let linear = |channel: u8| match f64::from(channel) / 255.0 {
            low @ ..=0.04045 => low / 12.92,
            high => ((high + 0.055) / 1.055).powf(2.4),
        };
        0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue) + 0.05
    };
    let ratio = luminance(one) / luminance(other);
    ratio.max(1.0 / ratio)
}

#[test]
fn retracted_operations_are_dim_in_every_theme() {
    let themes = Theme::BUILT_IN.iter().map(|name| built_in(name));
    for theme in themes.chain([Theme::monochrome()]) {
        assert!(theme.retracted.add_modifier.contains(Modifier::DIM));
    }
}

#[test]
fn text_stands_out_from_what_is_behind_it() {
    for (name, least) in [("dark", 4.5), ("light", 4.5), ("high-contrast", 7.0)] {
        let theme = built_in(name);
        let layers = [
            theme.background,
            theme.bar,
            theme.selection,
            theme.selection_blur,
        ];
        for (key, style) in styles(&theme)
            .into_iter()
            .filter(|(key, _)| *key != "border")
        {
            for layer in layers {
                let seen = theme.background.patch(layer).patch(style);
                let ratio = contrast(seen.fg.unwrap(), seen.bg.unwrap());
                assert!(ratio >= least, "{name}: {key} on {:?}: {ratio}", seen.bg);
            }
        }
    }
}

#[test]
fn the_default_uses_the_terminals_colours_and_monochrome_none() {
    for (key, style) in styles(&Theme::load_in_colour(None, &home().1).unwrap()) {
        assert!(
            !matches!(style.fg, Some(Color::Rgb(..) | Color::Indexed(_))),
            "{key}"
        );
        assert!(style.bg.is_none() || key == "found", "{key}");
    }
    for (key, style) in styles(&Theme::monochrome()) {
        assert_eq!((style.fg, style.bg), (None, None), "{key}");
    }
}

#[test]
fn a_users_theme_changes_only_what_it_names() {
    let theme = own(
        "\u{feff}extends = 'light'\r\n[styles]\r\nlink = 'bold sea on 17'\r\n\
                     [palette]\r\nsea = '#006688'",
    );
    let link = Style::new()
        .bold()
        .fg(Color::Rgb(0, 0x66, 0x88))
        .bg(Color::Indexed(17));
    assert_eq!(
        theme.unwrap(),
        Theme {
            link,
            ..built_in("light")
        }
    );
    assert_eq!(own("").unwrap(), built_in("terminal"));
}

#[test]
fn a_mistake_names_the_file_the_line_and_the_key() {
    for (content, expected) in [
        (
            "extends = 'own'",
            "line 1: extends: the built-in themes are",
        ),
        (
            "link = 'red'",
            "line 1: link: a style belongs under [styles]",
        ),
        ("[styles]\nlnk = 'red'", "line 2: styles.lnk: unknown key"),
        (
            "[styles]\nlink = '#é1234'",
            "line 2: styles.link: \"#é1234\" is not a colour",
        ),
        (
            "[styles]\nlink = 'red blue'",
            "line 2: styles.link: \"blue\" follows a colour",
        ),
    ] {
        let message = own(content).unwrap_err().to_string();
        assert!(
            message.contains(&format!("own.toml, {expected}")),
            "{message}"
        );
    }
}

#[test]
fn the_manual_lists_every_style() {
    let manual = include_str!("../../../docs/configuration.md");
    for name in Theme::STYLES {
        assert!(manual.contains(&format!("`{name}`")), "{name}");
    }
}
