//! A terminal without a device: frames are diffed and encoded as usual, into memory.

use std::{
    cell::RefCell,
    io::{self, Write},
    rc::Rc,
    time::Duration,
};

use ratatui::{
    backend::{Backend, ClearType, CrosstermBackend, WindowSize},
    buffer::Cell,
    layout::{Position, Size},
};

pub const COLUMNS: u16 = 120;
/// Few enough that 30 members fill the screen and scroll, as 100,000 do.
pub const ROWS: u16 = 24;
/// How long a screen is waited for before the benchmark gives up.
pub const PATIENCE: Duration = Duration::from_secs(60);

pub fn emulator() -> vt100::Parser {
    vt100::Parser::new(ROWS.try_into().unwrap(), COLUMNS.try_into().unwrap(), 0)
}

#[derive(Clone, Default)]
struct Written(Rc<RefCell<Vec<u8>>>);

impl Write for Written {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub struct Screen {
    encoder: CrosstermBackend<Written>,
    written: Written,
    emulator: vt100::Parser,
}

impl Screen {
    pub fn new() -> Screen {
        let (written, emulator) = (Written::default(), emulator());
        Screen {
            encoder: CrosstermBackend::new(written.clone()),
            written,
            emulator,
        }
    }

    /// What a terminal would show by now. The emulation is done here, outside any measurement.
    pub fn text(&mut self) -> String {
        self.emulator.process(&self.written.0.take());
        self.emulator.screen().contents()
    }
}

impl Backend for Screen {
    type Error = io::Error;

    fn draw<'a, I: Iterator<Item = (u16, u16, &'a Cell)>>(&mut self, content: I) -> io::Result<()> {
        self.encoder.draw(content)
    }

    fn hide_cursor(&mut self) -> io::Result<()> {
        self.encoder.hide_cursor()
    }

    fn show_cursor(&mut self) -> io::Result<()> {
        self.encoder.show_cursor()
    }

    fn get_cursor_position(&mut self) -> io::Result<Position> {
        Ok(Position::ORIGIN)
    }

    fn set_cursor_position<P: Into<Position>>(&mut self, position: P) -> io::Result<()> {
        self.encoder.set_cursor_position(position)
    }

    fn clear(&mut self) -> io::Result<()> {
        self.encoder.clear()
    }

    fn clear_region(&mut self, region: ClearType) -> io::Result<()> {
        self.encoder.clear_region(region)
    }

    fn size(&self) -> io::Result<Size> {
        Ok(Size::new(COLUMNS, ROWS))
    }

    fn window_size(&mut self) -> io::Result<WindowSize> {
        Ok(WindowSize {
            columns_rows: self.size()?,
            pixels: Size::ZERO,
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Backend::flush(&mut self.encoder)
    }
}
