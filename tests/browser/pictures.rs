//! Images in the resource pane.

use std::io::Cursor;

use image::{ImageFormat, Rgb, RgbImage};
use ratatui::style::Color;

use crate::{
    driver::{Browser, demo, open},
    support::{Reply, Server},
};

const RED: Color = Color::Rgb(255, 0, 0);

fn red(width: u32, height: u32, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let image = RgbImage::from_pixel(width, height, Rgb([255, 0, 0]));
    image.write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

async fn showing(media_type: &str, bytes: Vec<u8>) -> Browser {
    let server = Server::start();
    server.on("GET /picture", Reply::bytes(media_type, bytes));
    open(&server.url("/picture")).await
}

fn red_cells(browser: &Browser) -> usize {
    let cells = &browser.runner.terminal.backend().buffer().content;
    cells.iter().filter(|cell| cell.bg == RED).count()
}

#[tokio::test]
async fn a_picture_fills_the_pane_in_its_proportions_and_follows_a_resize() {
    let mut browser = showing("application/octet-stream", red(600, 600, ImageFormat::Png)).await;
    browser.resize(80, 24).await.sees("600 × 600 pixels");
    let is_square = |cells: usize| (1..60).any(|rows| 2 * rows * rows == cells);
    let small = red_cells(&browser);
    browser.resize(140, 40).await;
    let large = red_cells(&browser);
    assert!(small >= 2 * 15 * 15 && large > small, "{small}, {large}");
    assert!(is_square(small) && is_square(large), "{small}, {large}");
    browser.resize(6, 4).await;
}

#[tokio::test]
async fn the_limit_on_pixels_is_checked_against_the_header_alone() {
    let mut bytes = red(1, 1, ImageFormat::Gif);
    // The size of the canvas follows the signature.
    bytes[6..10].copy_from_slice(&[0x60, 0xea, 0x60, 0xea]);
    let mut browser = showing("image/gif", bytes).await;
    browser.sees("60000 × 60000").sees("limit of 50 million");
}

#[tokio::test]
async fn a_picture_that_cannot_be_drawn_says_why() {
    let mut cut = red(64, 64, ImageFormat::Png);
    cut.truncate(60);
    showing("image/png", cut).await.sees("it is damaged");
    let tiff = b"II*\0\x08\0\0\0\xff".to_vec();
    showing("image/tiff", tiff).await.sees("only PNG, JPEG");
}

#[tokio::test]
async fn the_demo_has_covers() {
    let mut browser = demo("books/1/cover").await;
    browser.sees("120 × 180 pixels").sees("▀");
}
