//! The browser's real event loop inside this process, with scripted keys.

use std::{
    io,
    time::{Duration, Instant},
};

use crossterm::event::{Event, KeyCode};
use hydra_tui::{
    app::App,
    config::{Config, Paths, Theme},
    session::{Options, Setup},
    terminal::{Host, Runner},
};
use ratatui::Terminal;
use tempfile::TempDir;
use tokio::runtime::{Builder, Runtime};

use crate::{
    program,
    screen::{PATIENCE, Screen},
};

/// The key that the loop will read next.
struct Keyboard(Option<Event>);

impl Host for Keyboard {
    async fn next(&mut self) -> Option<Event> {
        match self.0.take() {
            Some(event) => Some(event),
            None => std::future::pending().await,
        }
    }

    fn poll(&mut self) -> Option<Event> {
        self.0.take()
    }

    fn lend_terminal<T>(&mut self, work: impl FnOnce() -> T) -> io::Result<Option<T>> {
        Ok(Some(work()))
    }

    fn copy(&mut self, _: &str) -> io::Result<()> {
        Ok(())
    }
}

pub struct Browser {
    runner: Runner<Screen, Keyboard>,
    runtime: Runtime,
    _home: TempDir,
}

impl Browser {
    /// Starts loading `url`, with nothing cached and on a runtime like the program's.
    pub fn start(url: &str) -> Browser {
        let (home, runtime) = (
            program::home(),
            Builder::new_multi_thread()
                .worker_threads(2)
                .enable_all()
                .build(),
        );
        let (paths, runtime) = (Paths::under(home.path()), runtime.unwrap());
        let theme = Theme::load_in_colour(None, &paths).unwrap();
        let setup = Setup {
            options: Options::default(),
            config: Config::load(&paths).unwrap(),
            paths,
        };
        let runner = runtime.block_on(async {
            let mut app = App::new(setup.clone()).unwrap();
            app.start(setup.connect(Some(url)).unwrap(), None);
            Runner::new(
                app,
                Terminal::new(Screen::new()).unwrap(),
                Keyboard(None),
                theme,
            )
            .unwrap()
        });
        Browser {
            runner,
            runtime,
            _home: home,
        }
    }

    /// A browser that has loaded `url` and has nothing left to do.
    pub fn open(url: &str) -> Browser {
        let mut browser = Browser::start(url);
        browser.settle();
        browser
    }

    fn turn(&mut self) {
        let turn = async { tokio::time::timeout(PATIENCE, self.runner.turn()).await };
        self.runtime
            .block_on(turn)
            .expect("the browser waits for nothing")
            .unwrap();
    }

    /// The time from a key to the end of the frame that follows it.
    pub fn press(&mut self, key: KeyCode) -> Duration {
        self.runner.host.0 = Some(Event::Key(key.into()));
        let start = Instant::now();
        self.turn();
        start.elapsed()
    }

    pub fn type_text(&mut self, text: &str) -> Vec<Duration> {
        text.chars()
            .map(|character| self.press(KeyCode::Char(character)))
            .collect()
    }

    /// Runs until a frame has been drawn of a state that `is_reached`, and says when that was.
    pub fn run_until(&mut self, is_reached: impl Fn(&App) -> bool) -> Instant {
        let deadline = Instant::now() + PATIENCE;
        while !is_reached(&self.runner.app) {
            assert!(Instant::now() < deadline, "the browser does not finish");
            self.turn();
        }
        Instant::now()
    }

    /// The time from a key to the frame after which the user waits for nothing. Titles may still be coming.
    pub fn finish(&mut self, key: KeyCode) -> Duration {
        let start = Instant::now();
        self.press(key);
        self.run_until(|app| !app.slots().is_busy()) - start
    }

    pub fn settle(&mut self) {
        let deadline = Instant::now() + PATIENCE;
        while !self.runner.is_idle() {
            assert!(
                Instant::now() < deadline,
                "the browser does not come to rest"
            );
            self.turn();
        }
    }

    /// Makes sure that what was timed did happen.
    pub fn expect(&mut self, text: &str) {
        let screen = self.runner.terminal.backend_mut().text();
        assert!(screen.contains(text), "{text} is not on:\n{screen}");
    }
}
