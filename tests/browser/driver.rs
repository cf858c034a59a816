//! Drives the event loop on a screen in memory.

use std::{collections::VecDeque, io, path::Path, sync::Arc, time::Duration};

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use hydra_tui::{
    app::App,
    config::{Config, Paths, Theme},
    session::{Options, Setup},
    terminal::{Host, Runner},
    ui::key::Key,
};
use hydra_tui_demo::Demo;
use ratatui::{Terminal, backend::TestBackend, buffer::Cell};
use tempfile::TempDir;
use unicode_width::UnicodeWidthStr;

/// Only a guard against hanging: nothing waits this long when it works.
pub const PATIENCE: Duration = Duration::from_secs(60);

#[derive(Default)]
pub struct Keyboard {
    events: VecDeque<Event>,
    pub clipboard: String,
    /// Whether to do work that needs the terminal. Suspending would stop the tests themselves.
    pub lends_terminal: bool,
}

impl Host for Keyboard {
    async fn next(&mut self) -> Option<Event> {
        match self.poll() {
            Some(event) => Some(event),
            None => std::future::pending().await,
        }
    }

    fn poll(&mut self) -> Option<Event> {
        self.events.pop_front()
    }

    fn lend_terminal<T>(&mut self, work: impl FnOnce() -> T) -> io::Result<Option<T>> {
        Ok(self.lends_terminal.then(work))
    }

    fn copy(&mut self, text: &str) -> io::Result<()> {
        text.clone_into(&mut self.clipboard);
        Ok(())
    }
}

/// A user's folders and options, which outlast one run of the browser.
#[derive(Clone)]
pub struct User {
    home: Arc<TempDir>,
    pub options: Options,
}

impl User {
    pub fn new() -> User {
        User {
            home: Arc::new(TempDir::new().unwrap()),
            options: Options::default(),
        }
    }

    pub fn home(&self) -> &Path {
        self.home.path()
    }

    pub fn configured(self, config: &str) -> User {
        let file = Paths::under(self.home()).config_file();
        std::fs::create_dir_all(file.parent().unwrap()).unwrap();
        std::fs::write(file, config).unwrap();
        self
    }

    pub fn setup(&self) -> Setup {
        let paths = Paths::under(self.home());
        Setup {
            options: self.options.clone(),
            config: Config::load(&paths).unwrap(),
            paths,
        }
    }

    /// Starts the browser at 80x24, and does not wait for it.
    pub fn launch(&self, address: Option<&str>) -> Browser {
        let setup = self.setup();
        let theme = Theme::load_in_colour(self.options.theme.as_deref(), &setup.paths).unwrap();
        let mut app = App::new(setup.clone()).unwrap();
        app.start(setup.connect(address).unwrap(), None);
        let terminal = Terminal::new(TestBackend::new(80, 24)).unwrap();
        Browser {
            runner: Runner::new(app, terminal, Keyboard::default(), theme).unwrap(),
            user: self.clone(),
            demo: None,
        }
    }

    pub async fn open(&self, address: &str) -> Browser {
        let mut browser = self.launch(Some(address));
        browser.settle().await;
        browser
    }

    /// All that the browser has stored, as text.
    pub fn stored(&self) -> String {
        fn read(path: &Path) -> String {
            match std::fs::read_dir(path) {
                Ok(entries) => entries.map(|entry| read(&entry.unwrap().path())).collect(),
                Err(_) => String::from_utf8_lossy(&std::fs::read(path).unwrap()).into_owned(),
            }
        }
        read(self.home())
    }
}

pub struct Browser {
    pub runner: Runner<TestBackend, Keyboard>,
    pub user: User,
    demo: Option<Demo>,
}

pub async fn open(address: &str) -> Browser {
    User::new().open(address).await
}

/// The browser on a page of a fresh demo.
pub async fn demo(path: &str) -> Browser {
    let demo = Demo::start(0).await.unwrap();
    let browser = open(&format!("{}{path}", demo.url())).await;
    Browser {
        demo: Some(demo),
        ..browser
    }
}

impl Browser {
    pub fn demo_url(&self, path: &str) -> String {
        format!("{}{path}", self.demo.as_ref().unwrap().url())
    }

    async fn turn(&mut self) {
        let turned = tokio::time::timeout(PATIENCE, self.runner.turn()).await;
        turned
            .unwrap_or_else(|_| panic!("nothing happens on:\n{}", self.screen()))
            .unwrap();
    }

    /// Runs the loop until `is_done`, without waiting for other work to finish.
    async fn run_until(&mut self, is_done: impl Fn(&Browser) -> bool) -> &mut Self {
        let start = std::time::Instant::now();
        while !self.runner.app.is_quitting()
            && (!self.runner.host.events.is_empty() || !is_done(self))
        {
            assert!(start.elapsed() < PATIENCE, "gave up on:\n{}", self.screen());
            self.turn().await;
        }
        self
    }

    pub async fn settle(&mut self) -> &mut Self {
        self.run_until(|browser| browser.runner.is_idle()).await
    }

    pub async fn until(&mut self, text: &str) -> &mut Self {
        self.run_until(|browser| browser.runner.is_idle() || browser.screen().contains(text))
            .await
            .sees(text)
    }

    /// Runs the loop until a line has `text`, also while it only waits for a live page's server.
    pub async fn awaits(&mut self, text: &str) -> &mut Self {
        self.run_until(|browser| browser.shows(text)).await
    }

    /// Runs the loop until something holds that the screen does not show.
    pub async fn until_true(&mut self, holds: impl Fn() -> bool) -> &mut Self {
        self.run_until(|_| holds()).await
    }

    /// Leaves an event for the next time that the loop runs.
    pub fn queue(&mut self, event: Event) {
        self.runner.host.events.push_back(event);
    }

    pub async fn event(&mut self, event: Event) -> &mut Self {
        self.queue(event);
        self.settle().await
    }

    /// Presses keys, named as in the config, all at once and without waiting for what they start.
    pub async fn hit(&mut self, keys: &str) -> &mut Self {
        self.runner
            .host
            .events
            .extend(keys.split(' ').map(key_event));
        self.run_until(|_| true).await
    }

    /// Presses keys, waiting after each for all that it starts.
    pub async fn press(&mut self, keys: &str) -> &mut Self {
        for key in keys.split(' ') {
            self.event(key_event(key)).await;
        }
        self
    }

    pub async fn write(&mut self, text: &str) -> &mut Self {
        self.runner.host.events.extend(
            text.chars()
                .map(|character| Event::Key(KeyCode::Char(character).into())),
        );
        self.settle().await
    }

    pub async fn paste(&mut self, text: &str) -> &mut Self {
        self.event(Event::Paste(text.to_owned())).await
    }

    pub async fn go_to(&mut self, address: &str) -> &mut Self {
        self.press("g")
            .await
            .write(address)
            .await
            .press("enter")
            .await
    }

    pub async fn resize(&mut self, width: u16, height: u16) -> &mut Self {
        self.runner.terminal.backend_mut().resize(width, height);
        self.event(Event::Resize(width, height)).await
    }

    pub async fn mouse(&mut self, kind: MouseEventKind, (column, row): (u16, u16)) -> &mut Self {
        self.event(Event::Mouse(MouseEvent {
            kind,
            column,
            row,
            modifiers: KeyModifiers::NONE,
        }))
        .await
    }

    pub async fn click(&mut self, text: &str) -> &mut Self {
        self.mouse(MouseEventKind::Down(MouseButton::Left), self.find(text))
            .await
    }

    pub fn lines(&self) -> Vec<String> {
        let buffer = self.runner.terminal.backend().buffer();
        let line = |y| {
            let (mut line, mut x) = (String::new(), 0);
            while x < buffer.area.width {
                line += buffer[(x, y)].symbol();
                x += buffer[(x, y)].symbol().width().max(1) as u16;
            }
            line.trim_end().to_owned()
        };
        (0..buffer.area.height).map(line).collect()
    }

    pub fn screen(&self) -> String {
        self.lines().join("\n")
    }

    /// The screen without the time that the answer took, which differs from run to run.
    pub fn snapshot(&self) -> String {
        regex::Regex::new(r" +(\d{3}) · [\d.]+ m?s")
            .unwrap()
            .replace(&self.screen(), "   $1")
            .into_owned()
    }

    /// Where `text` first is, below the top line.
    #[track_caller]
    pub fn find(&self, text: &str) -> (u16, u16) {
        let place =
            |(y, line): (usize, &String)| Some((line[..line.find(text)?].width() as u16, y as u16));
        self.lines()
            .iter()
            .enumerate()
            .skip(1)
            .find_map(place)
            .unwrap_or_else(|| panic!("no {text:?} on:\n{}", self.screen()))
    }

    #[track_caller]
    pub fn cell(&self, text: &str) -> &Cell {
        &self.runner.terminal.backend().buffer()[self.find(text)]
    }

    /// Asserts that one line has all the parts of `text`, in order, with only spaces between them.
    #[track_caller]
    pub fn sees(&mut self, text: &str) -> &mut Self {
        assert!(self.shows(text), "no {text:?} on:\n{}", self.screen());
        self
    }

    #[track_caller]
    pub fn lacks(&mut self, text: &str) -> &mut Self {
        assert!(!self.shows(text), "{text:?} is on:\n{}", self.screen());
        self
    }

    fn shows(&self, text: &str) -> bool {
        self.lines().iter().any(|line| {
            line.split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .contains(text)
        })
    }

    /// The text of the cursor's row: on each line, from the first cell in the theme's selection
    /// style to the last. A match in between has a style of its own, and belongs to the row.
    pub fn selection(&self) -> String {
        let paths = Paths::under(self.user.home());
        let theme = Theme::load_in_colour(self.user.options.theme.as_deref(), &paths).unwrap();
        let style = theme.selection;
        let is_selected = |cell: &Cell| {
            cell.modifier.contains(style.add_modifier) && cell.bg == style.bg.unwrap_or_default()
        };
        let buffer = self.runner.terminal.backend().buffer();
        let mut selected = String::new();
        for line in buffer.content.chunks(buffer.area.width.into()) {
            if let Some(first) = line.iter().position(is_selected)
                && let Some(last) = line.iter().rposition(is_selected)
            {
                selected.extend(line[first..=last].iter().map(Cell::symbol));
            }
        }
        selected
    }

    /// Asserts that the cursor's row has `text`.
    #[track_caller]
    pub fn selects(&mut self, text: &str) -> &mut Self {
        let selected = self.selection();
        assert!(
            selected.contains(text),
            "{selected:?} is selected, not {text:?}, on:\n{}",
            self.screen()
        );
        self
    }
}

pub fn key_event(name: &str) -> Event {
    let key = Key::parse(name).unwrap_or_else(|| panic!("{name:?} is not a key"));
    Event::Key(KeyEvent::new(key.code, key.modifiers))
}
