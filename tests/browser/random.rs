//! Seeded random keys, pastes, clicks, window sizes and documents: no panic and no hang.

use crossterm::event::{MouseButton, MouseEventKind};
use hydra_tui::{app::AnyAction, ui::actions::definitions};
use proptest::{prelude::*, sample::select, test_runner::RngSeed};
use serde_json::{Value, json};

use crate::{
    driver::{Browser, demo, open},
    support::{Reply, Server},
};

#[derive(Clone, Debug)]
enum Step {
    Key(&'static str),
    Paste(&'static str),
    Click(u16, u16),
    Wheel(u16, u16),
    Resize(u16, u16),
}

const TEXTS: [&str; 7] = [
    "",
    "犬 e\u{301}",
    "a\r\nb\tc",
    "\x1b[2J\u{202e}",
    "-1,5",
    "2024-02-30",
    "👩‍🔬 שלום",
];

fn steps() -> impl Strategy<Value = Vec<Step>> {
    // These would quit, write a file, or take random text for the address of another host.
    let left_out = [
        "quit",
        "force_quit",
        "save",
        "export",
        "go_to",
        "places",
        "palette",
        "request",
    ];
    let bound = definitions(AnyAction::all())
        .filter(|definition| !left_out.contains(&definition.name))
        .flat_map(|definition| definition.keys);
    let keys: Vec<&str> = bound
        .copied()
        .chain([
            "space", "x", "delete", "enter", "enter", "tab", "tab", "down", "down", "1", "1",
        ])
        .collect();
    let step = prop_oneof![
        16 => select(keys).prop_map(Step::Key),
        1 => select(&TEXTS[..]).prop_map(Step::Paste),
        1 => (0..90u16, 0..30u16).prop_map(|(x, y)| Step::Click(x, y)),
        1 => (0..90u16, 0..30u16).prop_map(|(x, y)| Step::Wheel(x, y)),
        1 => (0..12u16, 0..8u16).prop_map(|(width, height)| Step::Resize(width, height)),
        1 => (0..130u16, 0..40u16).prop_map(|(width, height)| Step::Resize(width, height)),
    ];
    prop::collection::vec(step, 60)
}

fn documents() -> impl Strategy<Value = Value> {
    let keys = select(
        &[
            "@type",
            "@list",
            "@graph",
            "title",
            "member",
            "operation",
            "method",
            "expects",
            "supportedProperty",
            "property",
            "search",
            "template",
            "ex:a",
            "犬\n",
        ][..],
    );
    let leaf = prop_oneof![
        select(&TEXTS[..]).prop_map(Value::from),
        select(vec![
            json!("PUT"),
            json!("POST"),
            json!("/a{?x}"),
            json!({"@id": "/a"}),
            json!(7),
            json!(null),
            json!(true)
        ])
    ];
    leaf.prop_recursive(4, 60, 6, move |inner| {
        prop_oneof![
            1 => prop::collection::vec(inner.clone(), 0..4).prop_map(Value::from),
            3 => prop::collection::vec((keys.clone(), inner), 0..6).prop_map(Value::from_iter),
        ]
    })
}

/// Takes the steps, and checks that the browser is still whole afterwards.
async fn survive(mut browser: Browser, steps: Vec<Step>) {
    for step in steps {
        match step {
            Step::Key(key) => browser.press(key).await,
            Step::Paste(text) => browser.paste(text).await,
            Step::Click(x, y) => {
                browser
                    .mouse(MouseEventKind::Down(MouseButton::Left), (x, y))
                    .await
            }
            Step::Wheel(x, y) => browser.mouse(MouseEventKind::ScrollDown, (x, y)).await,
            Step::Resize(width, height) => browser.resize(width, height).await,
        };
        browser.lacks("Internal error");
    }
    browser
        .resize(80, 24)
        .await
        .press("esc esc esc ?")
        .await
        .sees("Show the keys");
}

fn run(test: impl Future<Output = ()>) {
    tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .unwrap()
        .block_on(test);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(11), failure_persistence: None, max_shrink_iters: 200, ..ProptestConfig::with_cases(16) })]

    #[test]
    fn any_input_on_the_demo(path in select(&["", "books", "books/1", "authors/1", "members", "docs"][..]), steps in steps()) {
        run(async { survive(demo(path).await, steps).await });
    }

    #[test]
    fn any_input_on_any_document(data in documents(), more in documents(), steps in steps()) {
        let server = Server::start();
        server.on("GET /a", Reply::hydra(json!({"@id": "/a", "ex:data": data, "member": more, "operation": {"method": "PUT"}})));
        run(async { survive(open(&server.url("/a")).await, steps).await });
    }
}
