//! Cutting up the screen. Nothing here overflows, however small the terminal is.

use ratatui::layout::{Margin, Rect};

pub fn inner(pane: Rect) -> Rect {
    pane.inner(Margin::new(1, 1))
}

/// The inside of a pane, less a margin for text.
pub fn text_area(pane: Rect) -> Rect {
    pane.inner(Margin::new(2, 1))
}

/// The first `height` lines of an area, and the rest.
pub fn split_top(area: Rect, height: usize) -> (Rect, Rect) {
    let height = u16::try_from(height).unwrap_or(u16::MAX).min(area.height);
    (
        Rect { height, ..area },
        Rect {
            y: area.y + height,
            height: area.height - height,
            ..area
        },
    )
}

/// All but the last `height` lines of an area, and those.
pub fn split_bottom(area: Rect, height: usize) -> (Rect, Rect) {
    split_top(area, usize::from(area.height).saturating_sub(height))
}

/// A box in the middle, clear of the top and bottom lines.
pub fn centred(screen: Rect, width: u16, height: usize) -> Rect {
    // A sliver of the panes at the sides would only be clutter.
    let width = if width + 8 > screen.width {
        screen.width
    } else {
        width
    };
    let height = u16::try_from(height)
        .unwrap_or(u16::MAX)
        .min(screen.height.saturating_sub(2).max(screen.height.min(6)));
    Rect::new(
        (screen.width - width) / 2,
        (screen.height - height)
            .div_ceil(3)
            .min(screen.height - height),
        width,
        height,
    )
}
