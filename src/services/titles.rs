//! Fetching titles for the bare IRIs on screen, a few at a time and only from the page's origin.

use hydra_ld_client::{Client, Page, Url};

use crate::{
    message::{Intent, Outbox},
    task::{Slot, Slots},
    ui::titles::Titles,
};

const AT_ONCE: u8 = 4;

pub fn fetch(
    links: Vec<String>,
    client: &Client,
    page: &Page,
    titles: &mut Titles,
    slots: &Slots,
    out: &mut Outbox<Intent>,
) {
    let mut free_lanes = (0..AT_ONCE)
        .map(Slot::Title)
        .filter(|lane| !slots.is_running(*lane));
    for href in links {
        if titles.was_asked_for(&href) || !is_worth_fetching(&href, page.url()) {
            continue;
        }
        let Some(lane) = free_lanes.next() else {
            return;
        };
        titles.set(href.clone(), None);
        let client = client.clone();
        out.spawn(lane, async move {
            let title = client.title(&href).await.ok().flatten();
            Intent::RememberTitle { href, title }
        });
    }
}

fn is_worth_fetching(href: &str, here: &Url) -> bool {
    let Ok(url) = Url::parse(href) else {
        return false;
    };
    // An IRI with a fragment names a part of a document, such as a term of a vocabulary.
    url.origin() == here.origin() && url.fragment().is_none() && url != *here
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        message::{Output, Outputs},
        ui::testing::demo_page,
    };

    #[tokio::test]
    async fn only_the_free_lanes_are_taken() {
        let (demo, client, page) = demo_page("").await;
        let links = (1..20)
            .map(|number| format!("{}books/{number}", demo.url()))
            .collect();
        let (mut slots, mut outputs) = (Slots::default(), Outputs::<Intent>::default());
        slots.claim(Slot::Title(1));
        fetch(
            links,
            &client,
            &page,
            &mut Titles::default(),
            &slots,
            &mut outputs.outbox(),
        );
        let mut lanes = Vec::new();
        for output in outputs.take() {
            if let Output::Spawn(Slot::Title(lane), _) = output {
                lanes.push(lane);
            }
        }
        assert_eq!(lanes, [0, 2, 3]);
    }
}
