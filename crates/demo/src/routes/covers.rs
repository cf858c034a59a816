//! A book's cover: a bare file, in and out.

use axum::body::Bytes;
use axum::extract::Request;
use axum::response::Response;

use super::{Shared, books};
use crate::http::{Id, Problem, Submission};
use crate::library::Image;
use crate::vocabulary::collections::BOOKS;
use crate::vocabulary::operations::UPLOAD_COVER;

pub fn path(book: u32) -> String {
    format!("{}/cover", BOOKS.iri(book))
}

pub async fn show(library: Shared, Id(id): Id) -> Result<Image, Problem> {
    let cover = library.read().await.books.get(id)?.cover.clone();
    Ok(cover.unwrap_or_else(|| Image {
        media_type: "image/png".to_owned(),
        bytes: Bytes::from(plain_cover(id).unwrap_or_default()),
    }))
}

pub async fn upload(library: Shared, Id(id): Id, request: Request) -> Result<Response, Problem> {
    let image = Submission::read(request, &UPLOAD_COVER)
        .await?
        .into_image()?;
    let mut library = library.write().await;
    library.books.get_mut(id)?.cover = Some(image);
    Ok(books::node(&library, id)?.located())
}

/// Stands in until a cover is uploaded: a sun behind hills, in colours and places that follow from the book's number.
fn plain_cover(book: u32) -> Result<Vec<u8>, png::EncodingError> {
    const WIDTH: u32 = 120;
    const HEIGHT: u32 = 180;
    /// The sky, the sun, the far hills and the near ones.
    const PALETTES: [[u32; 4]; 5] = [
        [0xf2_d5_a0, 0xe0_56_38, 0x5b_8c_85, 0x2b_4a_5c],
        [0x1d_2b_53, 0xff_f1_c9, 0x5f_57_9f, 0x2f_2a_5e],
        [0xbf_e3_ef, 0xff_c8_3d, 0x7f_b0_69, 0x3a_6b_45],
        [0xf4_a2_8c, 0xff_f3_d6, 0xa3_4a_63, 0x54_28_4b],
        [0xe9_e4_d4, 0xc1_27_2d, 0x8a_8d_91, 0x33_36_3b],
    ];
    let palette = PALETTES[book as usize % PALETTES.len()];
    let shift = f64::from(book % 7);
    let colour_at = |x: f64, y: f64| {
        if y > 140.0 + 12.0 * (x / 26.0 + 2.0 * shift).cos() {
            3
        } else if y > 105.0 + 16.0 * (x / 21.0 + shift).sin() {
            2
        } else {
            u8::from((x - 36.0 - 8.0 * shift).hypot(y - 62.0) < 26.0)
        }
    };
    let pixels: Vec<u8> = (0..WIDTH * HEIGHT)
        .map(|at| colour_at((at % WIDTH).into(), (at / WIDTH).into()))
        .collect();

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, WIDTH, HEIGHT);
    encoder.set_color(png::ColorType::Indexed);
    let channels = palette.map(|colour| [16, 8, 0].map(|shift| (colour >> shift) as u8));
    encoder.set_palette(channels.concat());
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    writer.finish()?;
    Ok(bytes)
}
