//! An emulator's screen as a picture.

use vt100::{Cell, Color, Screen};

const WIDTH: f32 = 9.0;
const HEIGHT: f32 = 19.0;
const MARGIN: f32 = 12.0;

fn paint(colour: Color, default: &str) -> String {
    match colour {
        Color::Rgb(red, green, blue) => format!("#{red:02x}{green:02x}{blue:02x}"),
        // The themes in the pictures give every colour in full.
        _ => default.to_owned(),
    }
}

/// Borders are drawn as lines, since a font's leave gaps between the rows.
fn border(symbol: &str, x: f32, y: f32) -> Option<String> {
    let (middle, centre, right, bottom) =
        (x + WIDTH / 2.0, y + HEIGHT / 2.0, x + WIDTH, y + HEIGHT);
    let corner =
        |from_y: f32, to_x: f32| format!("M{middle} {from_y}Q{middle} {centre} {to_x} {centre}");
    Some(match symbol {
        "─" => format!("M{x} {centre}H{right}"),
        "│" => format!("M{middle} {y}V{bottom}"),
        "╭" => corner(bottom, right),
        "╮" => corner(bottom, x),
        "╰" => corner(y, right),
        "╯" => corner(y, x),
        _ => return None,
    })
}

/// A cell's background and its ink.
fn cell(cell: &Cell, x: f32, y: f32, paper: &str) -> (String, String) {
    let (mut ink, mut ground) = (paint(cell.fgcolor(), "#ccc"), paint(cell.bgcolor(), paper));
    if cell.inverse() {
        std::mem::swap(&mut ink, &mut ground);
    }
    let opacity = if cell.dim() { 0.66 } else { 1.0 };
    let line = |path: String| {
        format!(r#"<path d="{path}" fill="none" stroke="{ink}" opacity="{opacity}"/>"#)
    };
    let mut drawn = border(cell.contents(), x, y).map(line).unwrap_or_else(|| {
        let text = cell.contents().replace('&', "&amp;").replace('<', "&lt;");
        let (weight, slant) = (if cell.bold() { "bold" } else { "normal" }, if cell.italic() { "italic" } else { "normal" });
        format!(r#"<text x="{x}" y="{}" fill="{ink}" opacity="{opacity}" font-weight="{weight}" font-style="{slant}">{text}</text>"#, y + 14.5)
    });
    drawn.extend(
        cell.underline()
            .then(|| line(format!("M{x} {}h{WIDTH}", y + HEIGHT - 1.5))),
    );
    (
        format!(
            r#"<rect x="{x}" y="{y}" width="{WIDTH}" height="{HEIGHT}" fill="{ground}" shape-rendering="crispEdges"/>"#
        ),
        drawn,
    )
}

pub fn render(screen: &Screen) -> String {
    let (rows, columns): (u16, u16) = (screen.size().0.into(), screen.size().1.into());
    let paper = paint(screen.cell(1, 0).unwrap().bgcolor(), "#111");
    let places = (0..rows).flat_map(|row| (0..columns).map(move |column| (row, column)));
    let draw = |(row, column)| {
        cell(
            screen.cell(row, column).unwrap(),
            MARGIN + f32::from(column) * WIDTH,
            MARGIN + f32::from(row) * HEIGHT,
            &paper,
        )
    };
    let (grounds, inks): (String, String) = places.map(draw).unzip();
    let (width, height) = (
        2.0 * MARGIN + f32::from(columns) * WIDTH,
        2.0 * MARGIN + f32::from(rows) * HEIGHT,
    );
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" font-family="DejaVu Sans Mono, monospace" font-size="15">
<rect width="100%" height="100%" rx="10" fill="{paper}"/>{grounds}{inks}</svg>"#
    )
}
