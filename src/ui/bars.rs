//! The top line, which says where you are and how the answer came, and the bottom one, with hints or a message.

use hydra_ld_client::{CacheState, Kind};
use ratatui::{
    buffer::Buffer,
    layout::Rect,
    text::Line,
    widgets::{Clear, Widget},
};

use super::{
    layout,
    lines::{self, Spans},
};
use crate::{
    app::{
        App, Pane,
        action::Action,
        form::FormState,
        overlay::Overlay,
        prose::{Piece, Tone},
        view::{Showing, View},
    },
    config::Theme,
    text, wording,
};

const SPINNER: [&str; 10] = ["⠋", "⠙", "⠹", "⠸", "⠼", "⠴", "⠦", "⠧", "⠇", "⠏"];
const CRUMB_WIDTH: usize = 32;
const MESSAGE_LINES: usize = 4;

fn status(app: &App, tick: usize) -> Vec<Piece> {
    let network = app.client().map(|client| client.network());
    let mode = |is_on: fn(&hydra_ld_client::Network) -> bool, name: &str, tone| {
        network.is_some_and(is_on).then(|| (name.to_owned(), tone))
    };
    let modes = [
        mode(
            hydra_ld_client::Network::is_insecure,
            "INSECURE",
            Tone::Error,
        ),
        mode(
            hydra_ld_client::Network::is_offline,
            "offline",
            Tone::Warning,
        ),
        mode(
            hydra_ld_client::Network::is_read_only,
            "read-only",
            Tone::Warning,
        ),
    ];
    let mut parts: Vec<Piece> = modes.into_iter().flatten().collect();
    let spinner = SPINNER[tick % SPINNER.len()];
    if let Some(loading) = &app.loading {
        let (received, waited) = (loading.progress.received(), loading.since.elapsed());
        let total = loading
            .progress
            .total()
            .map(|total| format!(" of {}", text::bytes(total)))
            .unwrap_or_default();
        parts.push((
            format!(
                "{spinner} {}",
                if received > 0 {
                    text::bytes(received) + &total
                } else {
                    "loading".to_owned()
                }
            ),
            Tone::Title,
        ));
        parts.extend(
            (waited.as_secs() > 0).then(|| (format!("{} s", waited.as_secs()), Tone::Muted)),
        );
    } else if let Some(page) = app.view().map(|view| &view.page) {
        let response = page.response();
        let spinning = if app.is_busy() {
            format!("{spinner} ")
        } else {
            String::new()
        };
        parts.push((
            format!("{spinning}{}", response.status()),
            if response.status() < 400 {
                Tone::Success
            } else {
                Tone::Error
            },
        ));
        parts.push(match wording::staleness(response) {
            Some(age) => (age, Tone::Warning),
            None if response.cache_state() == CacheState::Fresh => {
                ("cached".to_owned(), Tone::Muted)
            }
            None => (text::duration(response.elapsed()), Tone::Muted),
        });
        parts.extend(
            response
                .deprecation()
                .or_else(|| response.sunset())
                .map(|_| ("deprecated".to_owned(), Tone::Warning)),
        );
        let notices = page.notices().len() + app.warnings.len();
        parts.extend((notices > 0).then(|| {
            (
                format!(
                    "{} ({})",
                    text::count(notices, "notice"),
                    app.keymap
                        .label(Action::Notices, crate::app::keys::Context::Browsing, 1)
                ),
                Tone::Warning,
            )
        }));
    }
    parts
        .into_iter()
        .flat_map(|part| [(" · ".to_owned(), Tone::Muted), part])
        .skip(1)
        .collect()
}

/// As many of the latest pages as fit.
fn breadcrumbs(app: &App, theme: &Theme, room: usize) -> Spans {
    // Coming to a page again, or to another page of the same collection, cuts the trail back to it.
    let mut trail: Vec<(&str, &str)> = Vec::new();
    for entry in app.history.trail() {
        let crumb = (
            &entry.visit.url()[..url::Position::AfterPath],
            entry.name.as_str(),
        );
        trail.truncate(
            trail
                .iter()
                .position(|known| *known == crumb)
                .unwrap_or(trail.len()),
        );
        trail.push(crumb);
    }
    let mut names: Vec<&str> = trail.into_iter().map(|(_, name)| name).collect();
    let Some(last) = names.pop() else {
        return vec![lines::span("hydra-tui", theme.title)];
    };
    let mut spans = lines::truncate(
        vec![lines::span(&crate::app::prose::clip(last), theme.title)],
        room,
    );
    for name in names.into_iter().rev() {
        let crumb = [
            lines::truncate(
                vec![lines::span(&crate::app::prose::clip(name), theme.muted)],
                CRUMB_WIDTH,
            ),
            vec![lines::span(" › ", theme.muted)],
        ]
        .concat();
        if lines::width(&spans) + lines::width(&crumb) + 4 > room {
            return lines::truncate(
                [vec![lines::span("… › ", theme.muted)], spans].concat(),
                room,
            );
        }
        spans = [crumb, spans].concat();
    }
    spans
}

pub fn top(buffer: &mut Buffer, area: Rect, app: &App, theme: &Theme, tick: usize) {
    let status = lines::truncate(
        lines::flat(&status(app, tick), theme),
        usize::from(area.width).saturating_sub(2),
    );
    let room = usize::from(area.width).saturating_sub(lines::width(&status) + 3);
    buffer.set_style(area, theme.bar);
    let line = [
        vec![lines::blank(1)],
        lines::fit(breadcrumbs(app, theme, room), room),
        vec![lines::blank(1)],
        status,
    ]
    .concat();
    lines::put(buffer, area, [&Line::from(line)]);
}

/// A key and what it does.
pub type Hint = (String, String);

pub fn hint_spans(hints: &[Hint], theme: &Theme) -> Spans {
    hints
        .iter()
        .flat_map(|(key, what)| {
            [
                lines::span(key, theme.accent),
                lines::span(&format!(" {what}  "), theme.muted),
            ]
        })
        .collect()
}

fn fixed(key: &str, what: &str) -> Option<Hint> {
    Some((key.to_owned(), what.to_owned()))
}

fn called(app: &App, action: Action, what: &str) -> Option<Hint> {
    Some((app.key(action), what.to_owned())).filter(|(key, _)| !key.is_empty() && app.can(action))
}

fn hint(app: &App, action: Action) -> Option<Hint> {
    called(app, action, action.definition().hint)
}

fn form_hints(app: &App, state: &FormState) -> Vec<Option<Hint>> {
    let (send, leave) = (
        hint(app, Action::Send),
        called(app, Action::Cancel, "leave"),
    );
    if state.json.is_some() {
        return vec![
            send,
            called(app, Action::EditJson, "fields"),
            hint(app, Action::ExternalEditor),
            leave,
        ];
    } else if state.suggestions.is_some() {
        return vec![
            fixed("↑↓", "choose"),
            fixed("Enter", "take"),
            hint(app, Action::Cancel),
            send,
        ];
    }
    let (row, is_search) = (state.row(), state.form.operation().is_safe());
    let own = row.as_ref().and_then(|row| match row.field().kind() {
        Kind::Boolean => fixed("Space", "change"),
        Kind::Choice => fixed("←→", "change"),
        Kind::Link if row.field().picker().is_some() && !is_search => fixed("Enter", "list"),
        _ if row.field().is_language_tagged() => hint(app, Action::Language),
        _ if row.is_open() => hint(app, Action::RemoveValue),
        _ => None,
    });
    let in_list = |action| {
        hint(app, action).filter(|_| {
            row.as_ref().is_some_and(|row| {
                row.siblings() > 1 || (row.field().is_multiple() && action == Action::AddValue)
            })
        })
    };
    let send = if is_search {
        fixed("Enter", "search")
    } else {
        send
    };
    let add_field = hint(app, Action::AddField).filter(|_| state.form.is_open());
    let jump = hint(app, Action::GoToField).filter(|_| state.form.rows().len() > 12);
    vec![
        send,
        hint(app, Action::NextField),
        own,
        in_list(Action::AddValue),
        in_list(Action::RemoveValue),
        add_field,
        leave,
        jump,
        hint(app, Action::EditJson),
        in_list(Action::MoveDown),
        hint(app, Action::CopyCurl),
    ]
}

fn page_hints(app: &App, view: &View) -> Vec<Option<Hint>> {
    let hints = |actions: &[Action]| {
        actions
            .iter()
            .map(|action| hint(app, *action))
            .collect::<Vec<_>>()
    };
    let narrow = hint(app, Action::NextPane).filter(|_| !app.geometry.has_side_panes);
    let own = match (app.focus, view.showing()) {
        (Pane::Operations, _) => vec![
            called(app, Action::Activate, "run"),
            hint(app, Action::NextPane),
        ],
        (Pane::Details, _) => vec![fixed("↑↓", "scroll"), hint(app, Action::NextPane)],
        (_, Showing::Raw(raw)) => {
            let (close, next) = (
                called(app, Action::Raw, "close"),
                called(app, Action::RawForm, raw.form.next().name()),
            );
            return [
                vec![close, next, called(app, Action::Activate, "fold")],
                hints(&[
                    Action::FindNext,
                    Action::Find,
                    Action::CopyValue,
                    Action::FoldAll,
                    Action::Save,
                    Action::Back,
                ]),
            ]
            .concat();
        }
        (_, Showing::Table(_)) => {
            let turn = hint(app, Action::NextPage)
                .or_else(|| hint(app, Action::PreviousPage))
                .map(|_| {
                    (
                        format!(
                            "{} {}",
                            app.key(Action::PreviousPage),
                            app.key(Action::NextPage)
                        ),
                        "page".to_owned(),
                    )
                });
            [
                vec![
                    hint(app, Action::Activate),
                    narrow,
                    hint(app, Action::Run),
                    turn,
                ],
                hints(&[
                    Action::Search,
                    Action::Sort,
                    Action::Filter,
                    Action::Back,
                    Action::Table,
                ]),
            ]
            .concat()
        }
        (_, Showing::Tree(tree)) => {
            let row = tree.row();
            let enter = row.map(|row| {
                if row.item.href(&view.page).is_some() {
                    "follow"
                } else if row.is_open.is_some() {
                    "fold"
                } else {
                    "view"
                }
            });
            let save = hint(app, Action::Save).filter(|_| view.page.root().is_none());
            let table = called(app, Action::Table, "table");
            [
                vec![
                    enter.and_then(|what| called(app, Action::Activate, what)),
                    narrow,
                    save,
                    hint(app, Action::Run),
                    table,
                ],
                hints(&[Action::NextPage, Action::Search]),
            ]
            .concat()
        }
    };
    let mut all = [
        hints(&[Action::FindNext]),
        own,
        hints(&[
            Action::Raw,
            Action::Back,
            Action::Find,
            Action::GoTo,
            Action::Documentation,
            Action::Palette,
            Action::Quit,
        ]),
    ]
    .concat();
    let mut seen = Vec::new();
    all.retain(|hint| {
        !seen.contains(hint) && {
            seen.push(hint.clone());
            true
        }
    });
    all
}

pub fn bottom(buffer: &mut Buffer, screen: Rect, app: &App, theme: &Theme) {
    let is_prompting = matches!(app.overlay, Some(Overlay::Prompt(_)));
    let (above, bar) = layout::split_bottom(screen, 1);
    let room = usize::from(screen.width).saturating_sub(2);
    if let Some((message, tone)) = &app.message {
        let shown = lines::hanging(
            vec![lines::blank(1)],
            &lines::flat(&[(message.clone(), *tone)], theme),
            room,
            MESSAGE_LINES,
        );
        let area = layout::split_bottom(if is_prompting { above } else { screen }, shown.len()).1;
        Clear.render(area, buffer);
        buffer.set_style(area, theme.background.patch(theme.bar));
        return lines::put(buffer, area, &shown);
    } else if is_prompting {
        return;
    }
    buffer.set_style(bar, theme.bar);
    let mut hints: Vec<Hint> = match (&app.overlay, &app.form, app.view()) {
        (Some(_), ..) => return,
        _ if app.loading.is_some() || app.is_running(crate::app::effect::Slot::Write) => {
            vec![called(app, Action::Cancel, "cancel")]
        }
        (_, Some(state), _) => form_hints(app, state),
        (_, None, Some(view)) => page_hints(app, view),
        (_, None, None) => vec![
            hint(app, Action::GoTo),
            hint(app, Action::Places),
            hint(app, Action::Quit),
        ],
    }
    .into_iter()
    .flatten()
    .collect();
    // Help always stays; the others go from the end.
    let help: Vec<Hint> = hint(app, Action::Help).into_iter().collect();
    while lines::width(&hint_spans(&[&hints[..], &help].concat(), theme)) > room + 2
        && hints.pop().is_some()
    {}
    lines::put(
        buffer,
        bar,
        [&Line::from(
            [
                vec![lines::blank(1)],
                hint_spans(&[hints, help].concat(), theme),
            ]
            .concat(),
        )],
    );
}
