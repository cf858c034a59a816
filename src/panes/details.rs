//! The details pane, which explains what is selected in one of the others.

use hydra_ld_client::{Node, Operation, Page, Property, local_name};
use ratatui::{buffer::Buffer, layout::Rect};

use crate::{
    config::Theme,
    ui::{
        Context,
        actions::GlobalAction,
        area, explain, frame,
        hint::Hint,
        lines,
        prose::{Namer, Para, Tone, type_names},
        scroll::Movement,
        selection::Selection,
    },
    wording,
};

/// What there is to explain.
#[derive(Clone, Copy)]
pub enum Topic<'a> {
    Operation(&'a Page, &'a Operation),
    Selection(&'a Page, &'a Selection),
}

#[derive(Default)]
pub struct DetailsPane {
    /// The first line shown. [`DetailsPane::fit`] keeps it within the text.
    top: usize,
}

impl DetailsPane {
    pub fn scroll(&mut self, movement: Movement) {
        self.top = movement.apply(self.top, usize::MAX);
    }

    /// Goes back to the top, for another topic.
    pub fn rewind(&mut self) {
        self.top = 0;
    }

    pub fn hints(&self, cx: &Context) -> Vec<Hint> {
        [Hint::new("↑↓", "scroll"), cx.hint(GlobalAction::NextPane)]
            .into_iter()
            .flatten()
            .collect()
    }

    pub fn fit(&mut self, pane: Rect, topic: Topic<'_>, cx: &Context, theme: &Theme) {
        if self.top > 0 {
            let inside = area::text_area(pane);
            let length = lines::paragraphs(&topic.explain(cx).1, theme, inside.width.into()).len();
            self.top = self.top.min(length.saturating_sub(inside.height.into()));
        }
    }

    pub fn draw(
        &self,
        buffer: &mut Buffer,
        pane: Rect,
        topic: Topic<'_>,
        is_focused: bool,
        cx: &Context,
        theme: &Theme,
    ) {
        if !pane.is_empty() {
            let (title, paras) = topic.explain(cx);
            frame::text_pane(buffer, pane, theme, is_focused, &title, &paras, self.top);
        }
    }
}

impl Topic<'_> {
    /// The title and the text of the pane.
    fn explain(self, cx: &Context) -> (String, Vec<Para>) {
        let (page, selection) = match self {
            Topic::Operation(page, operation) => {
                return (
                    wording::operation_heading(operation),
                    explain::operation(page, operation),
                );
            }
            Topic::Selection(page, selection) => (page, selection),
        };
        if let Some((owner, at)) = &selection.property
            && let Some(property) = owner.property(*at)
        {
            let title = local_name(property.name()).to_owned();
            (title, about_property(page, owner, property, selection))
        } else if let Some(node) = &selection.node {
            let namer = cx.namer(page);
            (namer.node(node).0, about_node(namer, node))
        } else {
            ("This page".to_owned(), about_page(page))
        }
    }
}

fn about_property(
    page: &Page,
    owner: &Node,
    property: Property<'_>,
    selection: &Selection,
) -> Vec<Para> {
    let mut paras = explain::property(page, &page.explain(owner, property));
    if let Some(href) = &selection.href {
        paras.push(Para::new(Tone::Link, wording::short(page, href)));
    }
    if let Some(datatype) = &selection.datatype {
        paras.push(Para::new(
            Tone::Muted,
            format!("typed {}", wording::short(page, datatype)),
        ));
    }
    paras
}

/// A node's data, less its title, which heads the pane.
fn about_node(namer: Namer<'_>, node: &Node) -> Vec<Para> {
    const SHOWN: usize = 100;
    let title = node.title();
    let data = node
        .properties()
        .filter(|property| namer.page.is_data(node, *property))
        .take(SHOWN);
    let rows = data.map(|property| Para {
        label: local_name(property.name()).to_owned(),
        pieces: namer.values(property.values()),
    });
    let identity = [
        type_names(node),
        node.href()
            .map(|href| wording::short(namer.page, href))
            .unwrap_or_default(),
    ]
    .join(" ");
    let rows =
        rows.filter(|para| para.pieces.len() != 1 || Some(&para.pieces[0].0) != title.as_ref());
    rows.chain([Para::new(Tone::Muted, identity.trim())])
        .collect()
}

fn about_page(page: &Page) -> Vec<Para> {
    let mut paras = Vec::new();
    paras.extend(page.root().and_then(Node::description).map(Para::text));
    paras.push(Para::new(Tone::Link, page.url().as_str()));
    if page.response().media_type().is_some() {
        paras.push(Para::new(Tone::Muted, wording::binary(page.response())));
    }
    if let Some(documentation) = page.documentation() {
        paras.extend(
            documentation
                .title()
                .map(|title| Para::new(Tone::Title, title)),
        );
        paras.extend(documentation.description().map(Para::text));
    }
    paras
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ui::testing::{context, demo_page};

    #[tokio::test]
    async fn the_narrowest_thing_selected_is_explained() {
        let (_demo, _, page) = demo_page("books/1").await;
        let book = page.root().unwrap().clone();
        let at = book
            .properties()
            .position(|property| property.name() == "author")
            .unwrap();
        let title =
            |selection: &Selection| Topic::Selection(&page, selection).explain(&context()).0;
        let mut selection = Selection::default();
        assert_eq!(title(&selection), "This page");
        selection.node = Some(book.clone());
        assert_eq!(title(&selection), "The Amber Heron");
        selection.property = Some((book, at));
        assert_eq!(title(&selection), "author");
    }
}
