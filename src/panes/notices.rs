//! What was wrong with the server's answer, and what has gone wrong on this machine.

use hydra_ld_client::Page;

use crate::{
    message::{Dialog, Intent, Outbox},
    ui::prose::{Para, Tone},
    wording::with_advice,
};

const KEPT_WARNINGS: usize = 20;

#[derive(Default)]
pub struct Notices {
    /// These belong to the run, and are listed on every page.
    warnings: Vec<String>,
}

impl Notices {
    pub fn add_warning(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
        if self.warnings.len() > KEPT_WARNINGS {
            self.warnings.remove(0);
        }
    }

    /// A server's known habits are listed, but call for no attention.
    pub fn count(&self, page: &Page) -> usize {
        let news = page
            .notices()
            .iter()
            .filter(|notice| !notice.is_known_habit());
        news.count() + self.warnings.len()
    }

    pub fn open(&self, page: Option<&Page>, out: &mut Outbox<Intent>) {
        let mut body = Vec::new();
        for notice in page.into_iter().flat_map(Page::notices) {
            body.push(Para::new(Tone::Warning, with_advice(notice.sent())));
            let did = with_advice(notice.did());
            body.push(Para::text(format!("{} {did}", notice.why())));
            body.push(Para::gap());
        }
        for warning in &self.warnings {
            body.extend([Para::new(Tone::Warning, with_advice(warning)), Para::gap()]);
        }
        match body.pop() {
            Some(_) => out.open(Dialog::reading("Notices", body)),
            None => out.tell(Tone::Muted, "Nothing was wrong with this answer."),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_latest_warnings_are_kept_once_each() {
        let mut notices = Notices::default();
        for number in (0..25).chain([24]) {
            notices.add_warning(number.to_string());
        }
        let expected: Vec<String> = (5..25).map(|number| number.to_string()).collect();
        assert_eq!(notices.warnings, expected);
    }
}
