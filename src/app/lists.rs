//! The overlays that list things: help, the palette, notices, the log and the documentation.

use std::sync::Arc;

use hydra_ld_client::{ClassInfo, Exchange, Operation, Page, Visit};

use super::{
    App,
    action::{ACTIONS, Action, Group},
    effect::{Effect, Slot, compute},
    explain,
    keys::Context,
    navigate::Arrival,
    overlay::{Dialog, Overlay, Pick, Picker},
    prose::{Para, Tone},
};
use crate::{config::Theme, text, wording};

const DOCUMENTATION: &str = "Documentation";

const FORM_CONTROLS: [(&str, &str); 4] = [
    ("↑ ↓", "Go to another field, line or suggestion"),
    (
        "Enter",
        "Take the suggestion, open the list or the object, or go on; sends a search",
    ),
    ("← → Space", "Change a choice or a yes/no field"),
    ("PgUp PgDn", "Step a number or a date"),
];

impl App {
    pub(super) fn show_help(&mut self) {
        let context = self.context();
        let mut body = Vec::new();
        let mut groups: Vec<Group> = Group::ALL
            .into_iter()
            .filter(|group| context.has(*group))
            .collect();
        groups.sort_by_key(|group| *group != Group::Form);
        for group in groups {
            body.push(Para::new(Tone::Title, group.title()));
            for definition in ACTIONS
                .iter()
                .filter(|definition| definition.group == group)
            {
                let keys = self.keymap.label(definition.action, context, 2);
                body.extend(
                    (!keys.is_empty()).then(|| Para::labelled(keys, definition.description)),
                );
            }
            body.extend(
                FORM_CONTROLS
                    .iter()
                    .filter(|_| group == Group::Form)
                    .map(|(keys, description)| Para::labelled(*keys, *description)),
            );
            body.push(Para::gap());
        }
        body.pop();
        self.open(Dialog::reading("Keys", body));
    }

    pub(super) fn show_palette(&mut self) {
        let context = self.context();
        let operations = self
            .view()
            .filter(|_| self.form.is_none())
            .into_iter()
            .flat_map(|view| &view.operations.list);
        let run = |operation: &Operation| {
            let (label, operation) = (
                format!(
                    "{} {}",
                    operation.method(),
                    wording::operation_name(operation)
                ),
                operation.clone(),
            );
            let (note, tone) = if operation.retraction().is_some() {
                ("⊘ retracted", Tone::Muted)
            } else {
                ("operation", Tone::Text)
            };
            Pick::new(label, note)
                .toned(tone)
                .does(move |app| app.run_operation(operation, false))
        };
        let unlisted = [
            Action::Palette,
            Action::Run,
            Action::Cancel,
            Action::Activate,
            Action::Up,
            Action::Down,
            Action::Left,
            Action::Right,
        ];
        let mut actions: Vec<_> = ACTIONS
            .iter()
            .filter(|each| {
                context.has(each.group) && self.can(each.action) && !unlisted.contains(&each.action)
            })
            .collect();
        actions.sort_by_key(|each| matches!(each.group, Group::General | Group::Moving));
        let commands = actions.into_iter().map(|each| {
            Pick::new(each.description, self.keymap.label(each.action, context, 1))
                .does(|app| app.act(each.action, 0))
        });
        let picks = operations.map(run).chain(commands).collect();
        self.open(Picker::new("Commands", "Type to search", "run", picks));
    }

    pub(super) fn show_themes(&mut self) {
        let pick = |name: &&'static str| {
            let name = *name;
            Pick::new(name, "").does(move |app| match Theme::load(Some(name), &app.setup.paths) {
                Ok(theme) => {
                    app.effects.push(Effect::Theme(Box::new(theme)));
                    app.tell(
                        Tone::Muted,
                        format!(
                            "To keep it, put theme = \"{name}\" in {}",
                            app.setup.paths.config_file().display()
                        ),
                    );
                }
                Err(error) => app.tell(Tone::Error, format!("{error:#}")),
            })
        };
        self.open(Picker::new(
            "Themes",
            "Type to search",
            "try",
            Theme::BUILT_IN.iter().map(pick).collect(),
        ));
    }

    pub(super) fn show_notices(&mut self) {
        let mut body = Vec::new();
        for notice in self.view().into_iter().flat_map(|view| view.page.notices()) {
            body.extend([
                Para::new(Tone::Warning, crate::wording::with_advice(notice.sent())),
                Para::text(format!(
                    "{} {}",
                    notice.why(),
                    crate::wording::with_advice(notice.did())
                )),
                Para::gap(),
            ]);
        }
        body.extend(
            self.warnings
                .iter()
                .flat_map(|warning| [Para::new(Tone::Warning, warning), Para::gap()]),
        );
        match body.pop() {
            Some(_) => self.open(Dialog::reading("Notices", body)),
            None => self.tell(Tone::Muted, "Nothing was wrong with this answer."),
        }
    }

    pub(super) fn show_log(&mut self) {
        let Some(client) = self.client() else { return };
        let pick = |exchange: Exchange| {
            let status = exchange
                .status()
                .map_or("failed".to_owned(), |status| status.to_string());
            let label = format!(
                "{status} {:<6} {}",
                exchange.method(),
                hydra_ld_client::shorten(exchange.url(), client.home().as_str())
            );
            let tone = if exchange.status().is_some_and(|status| status < 400) {
                Tone::Text
            } else {
                Tone::Error
            };
            let note = format!(
                "{} · {}",
                exchange.cache_state(),
                text::duration(exchange.elapsed())
            );
            let whole = exchange.clone();
            Pick::new(label, note)
                .toned(tone)
                .explained(move || describe(&exchange))
                .does(move |app| app.open(Dialog::reading("Request", describe(&whole))))
        };
        let picks = client.log().into_iter().rev().map(pick).collect();
        self.open(Picker::new("Requests", "Type to search", "read", picks));
    }

    pub(super) fn show_documentation(&mut self) {
        let Some((client, page)) = self
            .client()
            .cloned()
            .zip(self.view().map(|view| view.page.clone()))
        else {
            return;
        };
        self.open(Picker::new(
            DOCUMENTATION,
            "Type to search classes, properties and operations",
            "go to the collection",
            Vec::new(),
        ));
        let task = async move {
            let page = client.describe(&page).await?;
            let classes = client.classes(&page).await?;
            Ok::<_, hydra_ld_client::Error>(
                compute(move |_| {
                    classes
                        .into_iter()
                        .flat_map(|class| documentation_picks(&page, class))
                        .collect::<Vec<_>>()
                })
                .await,
            )
        };
        self.spawn(Slot::Overlay, task, |app, picks| {
            let Some(Overlay::Picker(picker)) = app
                .overlay
                .as_mut()
                .filter(|overlay| matches!(overlay, Overlay::Picker(picker) if picker.title == DOCUMENTATION))
            else {
                return;
            };
            match picks {
                Ok(picks) if !picks.is_empty() => picker.extend(picks),
                other => {
                    app.overlay = None;
                    app.tell(
                        Tone::Warning,
                        other.err().map_or(
                            "This API documents no classes. --api-doc names documentation for it.".to_owned(),
                            crate::wording::with_advice,
                        ),
                    );
                }
            }
        });
    }

    pub fn context(&self) -> Context {
        if self.form.is_some() {
            Context::Form
        } else {
            Context::Browsing
        }
    }
}

fn describe(exchange: &Exchange) -> Vec<Para> {
    let headers = |headers: &[(String, String)]| {
        headers
            .iter()
            .map(|(name, value)| Para::labelled(name, value))
            .collect::<Vec<_>>()
    };
    let outcome = match (
        exchange.status(),
        exchange.error().map(crate::wording::with_advice),
    ) {
        (Some(status), _) => Para::new(
            Tone::Title,
            format!(
                "{status} · {} · {} · {}",
                exchange.cache_state(),
                text::bytes(exchange.size()),
                text::duration(exchange.elapsed())
            ),
        ),
        (None, error) => Para::new(Tone::Error, error.unwrap_or_default()),
    };
    let request = Para::new(
        Tone::Title,
        format!("{} {}", exchange.method(), exchange.url()),
    );
    [
        vec![request],
        headers(exchange.request_headers()),
        vec![Para::gap(), outcome],
        headers(exchange.response_headers()),
    ]
    .concat()
}

type Explanation = Box<dyn Fn(&Page, &ClassInfo) -> Option<Vec<Para>> + Send>;

fn documentation_picks(page: &Page, class: ClassInfo) -> Vec<Pick> {
    let (name, class) = (class.name(), Arc::new(class));
    let pick = |label: String, note: &str, details: Explanation| {
        let (page, owner) = (page.clone(), class.clone());
        let pick =
            Pick::new(label, note).explained(move || details(&page, &owner).unwrap_or_default());
        match class.collection().map(str::to_owned) {
            Some(href) => pick.does(move |app| app.follow(Visit::link(&href), Arrival::New)),
            None => pick,
        }
    };
    let called = |operation: &Operation| {
        format!(
            "{} {}",
            operation.method(),
            wording::operation_name(operation)
        )
    };
    let mut picks = vec![
        pick(
            name.clone(),
            "class",
            Box::new(|page, class| Some(explain::class(page, class))),
        )
        .toned(Tone::Title),
    ];
    for (at, operation) in class.operations().iter().enumerate() {
        let details = move |page: &Page, class: &ClassInfo| {
            Some(explain::operation(page, class.operations().get(at)?))
        };
        picks.push(pick(
            format!("{name}: {}", called(operation)),
            "operation",
            Box::new(details),
        ));
    }
    for (at, property) in class.properties().iter().enumerate() {
        let label = format!("{name}.{}", property.name());
        picks.push(pick(
            label.clone(),
            "property",
            Box::new(move |page, class| Some(explain::property(page, class.properties().get(at)?))),
        ));
        for (inner, operation) in property.operations().iter().enumerate() {
            let details = move |page: &Page, class: &ClassInfo| {
                Some(explain::operation(
                    page,
                    class.properties().get(at)?.operations().get(inner)?,
                ))
            };
            picks.push(pick(
                format!("{label}: {}", called(operation)),
                "operation",
                Box::new(details),
            ));
        }
    }
    picks
}
