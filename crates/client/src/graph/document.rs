//! A whole body: its graph, and the node that it is about.

use std::sync::Arc;

use super::{Graph, Members, Node};
use crate::base::notice::Notices;

pub(crate) struct Document {
    pub graph: Arc<Graph>,
    pub root: Node,
    /// Nodes that the root does not reach.
    pub others: Vec<Node>,
    pub notices: Notices,
    /// A list so long that its items are read on demand, and the node that has it.
    /// In the graph, that list is empty.
    pub unread_members: Option<(Node, Members)>,
}
