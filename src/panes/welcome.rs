//! What stands in place of the panes while no page is open.

use hydra_ld_client::Url;
use ratatui::{buffer::Buffer, layout::Rect};

use crate::{
    config::Theme,
    ui::{
        Context,
        actions::{Action, GlobalAction, NavigationAction},
        frame,
        hint::Hint,
        prose::{Para, Tone},
    },
};

pub fn hints(cx: &Context) -> Vec<Hint> {
    let hints = [
        cx.hint(NavigationAction::GoTo),
        cx.hint(NavigationAction::Places),
        cx.hint(GlobalAction::Quit),
    ];
    hints.into_iter().flatten().collect()
}

fn offer(action: impl Action, cx: &Context) -> Para {
    Para::labelled(cx.key(action), action.definition().description)
}

/// Under an overlay it offers no keys, since the overlay has them.
pub fn draw(
    buffer: &mut Buffer,
    pane: Rect,
    loading: Option<&Url>,
    is_covered: bool,
    cx: &Context,
    theme: &Theme,
) {
    let paras = match loading {
        Some(url) => vec![Para::new(Tone::Muted, format!("Loading {url}"))],
        None if is_covered => Vec::new(),
        None => vec![
            Para::new(Tone::Muted, "No page is open."),
            Para::gap(),
            offer(NavigationAction::GoTo, cx),
            offer(NavigationAction::Places, cx),
            offer(GlobalAction::Quit, cx),
        ],
    };
    frame::text_pane(buffer, pane, theme, false, "", &paras, 0);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ui::testing::{SCREEN, context, drawn};

    #[test]
    fn keys_are_offered_unless_an_overlay_has_them() {
        for is_covered in [false, true] {
            let screen =
                drawn(|buffer, theme| draw(buffer, SCREEN, None, is_covered, &context(), theme));
            assert_eq!(screen.contains("g  Go to a URL"), !is_covered, "{screen}");
        }
    }
}
