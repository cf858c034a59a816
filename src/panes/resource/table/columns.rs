//! Which columns a table has: a sample of each page offers them, and the user hides and orders them.

use hydra_ld_client::{Node, Page, Property, Value};
use unicode_width::UnicodeWidthStr;

use super::{Table, window::LoadedPage};
use crate::{
    store::ColumnChoice,
    text,
    ui::{
        prose::{Namer, Piece, Tone, joined},
        titles::Titles,
    },
    wording,
};

/// How many members of a page decide the columns and their widths.
const SAMPLE: usize = 40;

const MAX_COLUMNS: usize = 100;

/// Room for a title that has yet to be fetched.
const TITLE_WIDTH: usize = 17;

#[derive(Clone, Debug, PartialEq)]
pub struct Column {
    pub name: String,
    /// The width that would show all of the sampled cells.
    pub width: usize,
    pub is_numeric: bool,
    /// It shows the member's title, whichever key has that.
    pub names_member: bool,
}

impl Column {
    pub fn heading(&self) -> String {
        wording::key_name(&self.name)
    }

    pub fn property<'a>(&self, member: &'a Node) -> Option<Property<'a>> {
        named(member, &self.name)
    }

    pub fn cell(&self, namer: Namer<'_>, member: &Node) -> Vec<Piece> {
        if self.names_member {
            return vec![(namer.node(member).0, Tone::Text)];
        }
        self.property(member)
            .map(|property| namer.values(property.values()))
            .unwrap_or_default()
    }

    fn measure(&mut self, namer: Namer<'_>, sample: &[Node]) {
        // One more for the mark of the sort order.
        let mut width = self.width.max(text::line(&self.heading()).width() + 1);
        let mut tones = Vec::new();
        for member in sample {
            let cell = self.cell(namer, member);
            let Some(&(_, tone)) = cell.first() else {
                continue;
            };
            width = width.max(text::line(&joined(&cell)).width());
            if tone == Tone::Link {
                width = width.max(TITLE_WIDTH);
            }
            tones.push(tone);
        }
        self.width = width;
        if !tones.is_empty() {
            self.is_numeric = tones.iter().all(|tone| *tone == Tone::Number);
        }
    }
}

fn named<'a>(member: &'a Node, name: &str) -> Option<Property<'a>> {
    member.properties().find(|property| property.name() == name)
}

/// The keys of the sample in the server's order, those that are documented first. The key that
/// holds every member's title leads, or else a made-up "member".
fn column_names<'a>(page: &Page, sample: &'a [Node]) -> Vec<&'a str> {
    let mut keys: Vec<(&str, Option<&str>)> = Vec::new();
    for property in sample
        .iter()
        .flat_map(|member| member.properties().take(200))
    {
        if !property.is_control() && !keys.iter().any(|(name, _)| *name == property.name()) {
            keys.push((property.name(), property.iri()));
        }
    }
    let documented = page.member_properties();
    keys.sort_by_key(|(name, iri)| {
        !documented
            .iter()
            .any(|known| known.name() == *name || (iri.is_some() && known.iri() == *iri))
    });
    let mut names: Vec<&str> = keys.into_iter().map(|(name, _)| name).collect();
    let title_key = names
        .iter()
        .position(|name| sample.iter().all(|member| holds_title(member, name)));
    let first = title_key.map_or("member", |at| names.remove(at));
    names.insert(0, first);
    names
}

fn holds_title(member: &Node, key: &str) -> bool {
    let title = member.title();
    let Some(property) = named(member, key) else {
        return title.is_none();
    };
    property.values().any(|value| match value {
        Value::Literal(literal) => title.as_deref() == Some(&literal.text()),
        Value::Node(_) => false,
    })
}

/// What a choice of columns is stored under. The reviews of one book have those of another's.
pub fn choice_key(collection: &str) -> String {
    let is_number = |step: &str| !step.is_empty() && step.bytes().all(|byte| byte.is_ascii_digit());
    let steps = collection
        .split('/')
        .map(|step| if is_number(step) { "*" } else { step });
    steps.collect::<Vec<_>>().join("/")
}

impl Table {
    /// Adds the columns that only this page has, and makes room for its values.
    pub(super) fn sample(&mut self, loaded: &LoadedPage) {
        let sample: Vec<Node> = (0..SAMPLE)
            .filter_map(|index| loaded.members.get(index))
            .collect();
        let names = column_names(&loaded.page, &sample);
        // Without members, the first column was only made up.
        if self.window.is_empty() {
            self.offered.clear();
        }
        for (position, name) in names.into_iter().enumerate() {
            let names_member = self.offered.is_empty();
            let is_known = (position == 0 && !names_member)
                || self.offered.iter().any(|column| column.name == name);
            if !is_known && self.offered.len() < MAX_COLUMNS {
                self.offered.push(Column {
                    name: name.to_owned(),
                    width: 0,
                    is_numeric: false,
                    names_member,
                });
            }
        }
        let namer = Namer {
            page: &loaded.page,
            titles: &Titles::default(),
        };
        for column in &mut self.offered {
            column.measure(namer, &sample);
        }
        self.apply_choice();
    }

    /// The columns after the first in the user's order, hidden or not.
    pub fn choosable(&self) -> Vec<&Column> {
        let order = &self.choice.order;
        let mut columns: Vec<&Column> = self.offered.iter().skip(1).collect();
        columns.sort_by_key(|column| {
            let position = order.iter().position(|name| *name == column.name);
            position.unwrap_or(order.len())
        });
        columns
    }

    /// The cursor stays in its column, if that is still shown.
    fn apply_choice(&mut self) {
        let current = self.columns.get(self.column).map(|own| own.name.clone());
        let mut chosen = self.choosable();
        chosen.retain(|column| !self.choice.hidden.contains(&column.name));
        let first = self.offered.first();
        self.columns = first.into_iter().chain(chosen).cloned().collect();
        let last = self.columns.len().saturating_sub(1);
        let same = current.and_then(|name| self.column_named(&name));
        self.column = same.unwrap_or(self.column.min(last));
    }

    pub(super) fn column_named(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column.name == name)
    }

    pub fn choice(&self) -> &ColumnChoice {
        &self.choice
    }

    pub fn choose(&mut self, choice: &ColumnChoice) {
        if self.choice == *choice {
            return;
        }
        self.choice = choice.clone();
        self.apply_choice();
        // The filter looks only at what is shown.
        if !self.filter.is_empty() {
            self.outdate_order();
        }
    }

    /// The present choice, with one column shown or hidden.
    pub fn choice_with(&self, name: &str, is_shown: bool) -> ColumnChoice {
        let mut choice = self.choice.clone();
        choice.hidden.retain(|hidden| hidden != name);
        if !is_shown {
            choice.hidden.push(name.to_owned());
        }
        choice
    }

    /// The present choice, with the cursor's column and its neighbour swapped. The first one stays first.
    pub fn choice_after_shift(&self, right: bool) -> Option<ColumnChoice> {
        let beside = self.column.checked_add_signed(if right { 1 } else { -1 })?;
        let columns = self.choosable();
        let place = |shown: usize| {
            let shown = self.columns.get(shown)?;
            columns.iter().position(|column| *column == shown)
        };
        let mut order: Vec<String> = columns.iter().map(|column| column.name.clone()).collect();
        order.swap(place(self.column)?, place(beside)?);
        Some(ColumnChoice {
            order,
            ..self.choice.clone()
        })
    }
}
