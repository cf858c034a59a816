//! Which operations the operations pane lists: the page's, then those of the selection.

use hydra_ld_client::{Node, Operation, Page};

use crate::app::scroll::Scroll;

/// With more operations on its links than this, a page lists only those of the selected link.
const LINKED_SHOWN: usize = 6;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Subject {
    /// The member that is selected, or that the selection is inside.
    pub member: Option<Node>,
    pub href: Option<String>,
}

#[derive(Clone, Default)]
pub struct Operations {
    pub list: Vec<Operation>,
    /// Where the selected member's operations start.
    pub of_member: usize,
    /// How many operations of links are not listed until their link is selected.
    pub hidden: usize,
    pub scroll: Scroll,
    pub subject: Subject,
}

/// A GET without input does no more than Enter or a reload.
fn is_plain_get(operation: &Operation) -> bool {
    operation.is_safe() && !operation.has_form()
}

impl Operations {
    pub fn new(page: &Page, subject: Subject, scroll: Scroll) -> Operations {
        let (own, linked) = page.operations().split_at(
            page.operations()
                .iter()
                .take_while(|operation| operation.via().is_none())
                .count(),
        );
        let mut list: Vec<Operation> = own.to_vec();
        list.sort_by_key(is_plain_get);
        let linked = || {
            linked
                .iter()
                .filter(|operation| !is_plain_get(operation) || operation.retraction().is_some())
        };
        let count = linked().count();
        list.extend(
            linked()
                .filter(|operation| {
                    count <= LINKED_SHOWN || Some(operation.target()) == subject.href.as_deref()
                })
                .cloned(),
        );
        let hidden = own.len() + count - list.len();
        let templates: Vec<Operation> = page
            .templates()
            .iter()
            .take(20)
            .map(|template| template.operation())
            .collect();
        for template in templates {
            if !list
                .iter()
                .any(|known| known.is_safe() && known.target() == template.target())
            {
                list.push(template);
            }
        }
        let of_member = list.len();
        list.extend(
            subject
                .member
                .iter()
                .flat_map(|member| page.member_operations(member))
                .filter(|operation| !is_plain_get(operation)),
        );
        let scroll = Scroll {
            cursor: scroll.cursor.min(list.len().saturating_sub(1)),
            top: scroll.top.min(list.len().saturating_sub(1)),
        };
        Operations {
            list,
            of_member,
            hidden,
            scroll,
            subject,
        }
    }

    pub fn selected(&self) -> Option<&Operation> {
        self.list.get(self.scroll.cursor)
    }
}
