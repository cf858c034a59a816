//! Which pane has the keys.

use crate::ui::input::PaneId;

#[derive(Default)]
pub struct Focus {
    pane: PaneId,
    /// The pane whose selection the details pane explains: the last other one to have the focus.
    explained: PaneId,
    is_zoomed: bool,
}

impl Focus {
    pub fn pane(&self) -> PaneId {
        self.pane
    }

    pub fn explained(&self) -> PaneId {
        self.explained
    }

    pub fn is_zoomed(&self) -> bool {
        self.is_zoomed
    }

    pub fn set(&mut self, pane: PaneId) {
        self.pane = pane;
        if pane != PaneId::Details {
            self.explained = pane;
        }
    }

    pub fn cycle(&mut self, forward: bool) {
        let (previous, next) = match self.pane {
            PaneId::Resource => (PaneId::Details, PaneId::Operations),
            PaneId::Operations => (PaneId::Resource, PaneId::Details),
            PaneId::Details => (PaneId::Operations, PaneId::Resource),
        };
        self.set(if forward { next } else { previous });
    }

    pub fn toggle_zoom(&mut self) {
        self.is_zoomed = !self.is_zoomed;
    }
}
