//! A body that is an image, drawn below the rows of the tree.
//!
//! It is drawn in half blocks, which are ordinary coloured cells. So the terminal is never asked
//! what it can do, which would take time and typed keys, and the picture can be dimmed and
//! covered like any text. Decoding and scaling are a task.

use std::{io::Cursor, sync::Arc};

use hydra_ld_client::{Content, Page};
use image::{DynamicImage, ImageDecoder, ImageError, ImageReader, Rgb, RgbImage};
use ratatui::{
    buffer::Buffer,
    layout::{Rect, Size},
    widgets::Widget,
};
use ratatui_image::{
    Image,
    protocol::{Protocol, halfblocks::Halfblocks},
};

use crate::{
    config::Theme,
    ui::{
        frame,
        prose::{Para, Tone},
    },
};

/// A small file can claim any size, and each pixel takes up to eight bytes once it is decoded.
const MAX_PIXELS: u64 = 50_000_000;

/// More than any pane has cells, and little enough to keep in the history.
const KEPT_SIDE: u32 = 512;

/// An icon is enlarged at most so many times.
const MAX_ZOOM: f64 = 4.0;

/// What shows through a transparent picture. Both black and white stand out from it.
const BACKDROP: u32 = 0xb0;

/// A decoded image, made small.
struct Thumbnail {
    pixels: RgbImage,
    /// Those of the whole image.
    width: u32,
    height: u32,
}

/// An image as it fits one room.
pub struct Fitted {
    room: Size,
    /// Or why it cannot be drawn.
    drawing: Result<(Arc<Thumbnail>, Protocol), String>,
}

#[derive(Clone, Default)]
pub struct Picture {
    room: Size,
    fitted: Option<Arc<Fitted>>,
}

impl Picture {
    /// `None` unless the page is an image. Its first bytes tell, since servers often call it mere data.
    pub fn of(page: &Page) -> Option<Picture> {
        let response = page.response();
        let is_image = image::guess_format(response.body()).is_ok()
            || response
                .media_type()
                .is_some_and(|media_type| media_type.starts_with("image/"));
        let is_binary = matches!(page.content(), Content::Binary) && page.problem().is_none();
        (is_binary && is_image).then(Picture::default)
    }

    /// The part of `inner` that is left below `rows` of text.
    pub fn area(inner: Rect, rows: usize) -> Rect {
        let above = u16::try_from(rows + 1).unwrap_or(u16::MAX);
        Rect {
            x: inner.x.saturating_add(2),
            y: inner.y.saturating_add(above),
            width: inner.width.saturating_sub(4),
            height: inner.height.saturating_sub(above),
        }
    }

    pub fn fit(&mut self, area: Rect) {
        self.room = area.as_size();
    }

    pub fn show(&mut self, fitted: Arc<Fitted>) {
        self.fitted = Some(fitted);
    }

    /// The work that makes it fit its room, if any is left. It blocks.
    pub fn work(&self, page: &Page) -> Option<impl FnOnce() -> Arc<Fitted> + use<>> {
        let room = self.room;
        let known = match self.fitted.as_deref() {
            _ if room.width == 0 || room.height == 0 => return None,
            Some(fitted) if fitted.room == room => return None,
            Some(fitted) => Some(fitted.drawing.as_ref().ok()?.0.clone()),
            None => None,
        };
        let page = page.clone();
        Some(move || {
            let thumbnail = match known {
                Some(known) => Ok(known),
                None => decode(page.response().body()).map(Arc::new),
            };
            let drawing = thumbnail.and_then(|thumbnail| {
                let blocks = in_blocks(&thumbnail, room)?;
                Ok((thumbnail, blocks))
            });
            Arc::new(Fitted { room, drawing })
        })
    }

    /// Returns the note for the foot of the pane.
    pub fn draw(&self, buffer: &mut Buffer, area: Rect, theme: &Theme) -> String {
        match self.fitted.as_ref().map(|fitted| &fitted.drawing) {
            Some(Ok((thumbnail, blocks))) => {
                Image::new(blocks).allow_clipping(true).render(area, buffer);
                return format!("{} × {} pixels", thumbnail.width, thumbnail.height);
            }
            Some(Err(why)) => {
                let why = Para::new(Tone::Muted, format!("It is not drawn: {why}."));
                frame::prose(buffer, area, theme, &[why], 0);
            }
            None => {}
        }
        String::new()
    }
}

fn decode(bytes: &[u8]) -> Result<Thumbnail, String> {
    let explain = |error: ImageError| match error {
        ImageError::Unsupported(_) => "only PNG, JPEG, GIF and WebP can be".to_owned(),
        ImageError::Limits(_) => "it would take too much memory".to_owned(),
        other => format!("it is damaged ({other})"),
    };
    let reader = ImageReader::new(Cursor::new(bytes)).with_guessed_format();
    // This reads only the header.
    let mut decoder = reader
        .map_err(ImageError::from)
        .and_then(ImageReader::into_decoder)
        .map_err(explain)?;
    let (width, height) = decoder.dimensions();
    if u64::from(width) * u64::from(height) > MAX_PIXELS {
        return Err(format!(
            "its {width} × {height} pixels are over the limit of {} million",
            MAX_PIXELS / 1_000_000
        ));
    } else if width == 0 || height == 0 {
        return Err("it has no pixels".to_owned());
    }
    let orientation = decoder.orientation().ok();
    let mut image = DynamicImage::from_decoder(decoder).map_err(explain)?;
    if width.max(height) > KEPT_SIDE {
        image = image.thumbnail(KEPT_SIDE, KEPT_SIDE);
    }
    if let Some(orientation) = orientation {
        image.apply_orientation(orientation);
    }
    let is_turned = width != height && (width > height) != (image.width() > image.height());
    let (width, height) = if is_turned {
        (height, width)
    } else {
        (width, height)
    };
    Ok(Thumbnail {
        pixels: on_backdrop(image),
        width,
        height,
    })
}

fn on_backdrop(image: DynamicImage) -> RgbImage {
    let image = image.into_rgba8();
    let mut opaque = RgbImage::new(image.width(), image.height());
    for (pixel, shown) in image.pixels().zip(opaque.pixels_mut()) {
        let [red, green, blue, alpha] = pixel.0.map(u32::from);
        let blend = |colour: u32| ((colour * alpha + BACKDROP * (255 - alpha)) / 255) as u8;
        *shown = Rgb([red, green, blue].map(blend));
    }
    opaque
}

/// As large as `room` allows. A cell shows two pixels, one above the other, which makes them about square.
fn in_blocks(thumbnail: &Thumbnail, room: Size) -> Result<Protocol, String> {
    let (width, height) = (
        f64::from(thumbnail.width),
        f64::from(thumbnail.height) / 2.0,
    );
    let scale = (f64::from(room.width) / width)
        .min(f64::from(room.height) / height)
        .min(MAX_ZOOM);
    let cells = |length: f64| (length * scale).round().max(1.0) as u16;
    let size = Size::new(cells(width), cells(height));
    Halfblocks::new(thumbnail.pixels.clone().into(), size)
        .map(Protocol::Halfblocks)
        .map_err(|error| error.to_string())
}
