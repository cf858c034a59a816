//! What a walk hands out: the new members of one page, or the reason why there is no next page.

use std::fmt;

use crate::{
    base::error::Error,
    graph::Node,
    page::{MemberTexts, Page, Record},
};

/// The members of one page that no earlier page had. There may be none.
pub struct Batch {
    pub(super) page: Page,
    pub(super) texts: Option<MemberTexts>,
    /// The position of each on its page, and its identifier.
    pub(super) members: Vec<(usize, Option<String>)>,
}

impl fmt::Debug for Batch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batch")
            .field("page", &self.page)
            .field("len", &self.len())
            .finish()
    }
}

impl Batch {
    /// The page that they are on.
    pub fn page(&self) -> &Page {
        &self.page
    }

    /// How many members there are.
    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// Whether the page had no new member.
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// The members as nodes, in the server's order.
    pub fn nodes(&self) -> impl Iterator<Item = Node> {
        let members = self.members.iter();
        members.filter_map(|(index, _)| self.texts.as_ref()?.members().read(*index))
    }

    /// The members as the server wrote them. This is much quicker than [`Batch::nodes`].
    pub fn records(&self) -> impl Iterator<Item = Record> {
        let members = self.members.iter();
        members.filter_map(|(index, id)| self.texts.as_ref()?.record(*index, id.as_deref()))
    }
}

/// Why a walk broke off before the last page. Its message names the page.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum WalkError {
    /// The page could not be had, is no page of a collection, or is on another origin.
    Unread(Error),
    /// The server answered with a [problem](Page::problem).
    Refused(Page),
}

impl From<Error> for WalkError {
    fn from(error: Error) -> WalkError {
        WalkError::Unread(error)
    }
}

impl fmt::Display for WalkError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            WalkError::Unread(error) => error.fmt(f),
            WalkError::Refused(page) => {
                let response = page.response();
                let (status, reason) = (response.status(), response.reason());
                write!(f, "{} answered {status} {reason}", page.url())
            }
        }
    }
}

impl std::error::Error for WalkError {}
