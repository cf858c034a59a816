//! What the panes' unit tests share: a page of the demo, a context and a screen.

use hydra_ld_client::{Client, Page, Settings, Url, Visit};
use hydra_tui_demo::Demo;
use ratatui::{buffer::Buffer, layout::Rect};
use tempfile::TempDir;

use super::{
    Context,
    actions::{Action, CursorAction, GlobalAction, NavigationAction, PageAction, definitions},
    input::Input,
    key::Key,
    keymap::Keymap,
};
use crate::config::{Config, Paths, Theme};

/// A page with its documentation read. The demo serves for as long as it is kept.
pub async fn demo_page(path: &str) -> (Demo, Client, Page) {
    let demo = Demo::start(0).await.unwrap();
    let home = Url::parse(demo.url()).unwrap();
    let client = Client::new(&home, Settings::default()).unwrap();
    let page = client
        .open(Visit::new(home.join(path).unwrap()))
        .await
        .unwrap();
    (demo, client, page)
}

/// A context with the default keys of the shared actions.
pub fn context() -> Context {
    context_with::<GlobalAction>(&[])
}

/// As [`context`], with the keys of a pane's own actions too.
pub fn context_with<A: Action>(own: &[A]) -> Context {
    let all: Vec<_> = definitions(GlobalAction::ALL)
        .chain(definitions(CursorAction::ALL))
        .chain(definitions(NavigationAction::ALL))
        .chain(definitions(PageAction::ALL))
        .chain(definitions(own))
        .collect();
    let mut context = Context::new(Keymap::new(&all, &Config::default()).unwrap());
    context.geometry.rows = 20;
    context
}

pub fn key(name: &str) -> Input {
    Input::Key(Key::parse(name).unwrap())
}

pub fn theme() -> Theme {
    let home = TempDir::new().unwrap();
    Theme::load_in_colour(None, &Paths::under(home.path())).unwrap()
}

pub const SCREEN: Rect = Rect::new(0, 0, 80, 24);

/// The text that `draw` leaves on a blank [`SCREEN`].
pub fn drawn<T>(draw: impl FnOnce(&mut Buffer, &Theme) -> T) -> String {
    let mut buffer = Buffer::empty(SCREEN);
    draw(&mut buffer, &theme());
    let mut text = String::new();
    for line in buffer.content.chunks(SCREEN.width.into()) {
        text.extend(line.iter().map(|cell| cell.symbol()));
        text.push('\n');
    }
    text
}
