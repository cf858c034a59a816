//! What the cursor is on in the resource pane, in terms that other panes can read.

use hydra_ld_client::Node;

use super::marks::Marks;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    /// The member that is selected, or that the selection is inside.
    pub member: Option<Node>,
    /// The node that the row stands for.
    pub node: Option<Node>,
    /// The property that the row belongs to: its owner, and its position there.
    pub property: Option<(Node, usize)>,
    /// Where Enter leads.
    pub href: Option<String>,
    pub datatype: Option<String>,
    /// The links that the row is or is inside, innermost first. They end below the member.
    pub links: Vec<SelectedLink>,
    /// The key of the page's resource, or of the member, that the row is under.
    pub key: Option<String>,
    /// The marks of the table, while that is shown. Operations are then for these, and not for `member`.
    pub marks: Marks,
}

#[derive(Clone, Debug, PartialEq)]
pub struct SelectedLink {
    pub href: String,
    /// `None` for text that is a path or a URL.
    pub node: Option<Node>,
    /// The key that has it as a value.
    pub key: String,
}
