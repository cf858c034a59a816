//! The commands against hydra-serve, which must give them nothing to remark on.

use hydra_serve::{Description, Options, Server};
use serde_json::{Value, json};
use tokio::runtime::Runtime;

use crate::user::{Run, User, values};

struct Garden {
    user: User,
    server: Server,
    _runtime: Runtime,
}

impl Garden {
    /// Has a gardener, a bed, a plant and a tree, each the first of its collection.
    fn planted() -> Garden {
        let runtime = Runtime::new().unwrap();
        let example = concat!(
            env!("CARGO_MANIFEST_DIR"),
            "/crates/serve/examples/garden.ttl"
        );
        let description = runtime.block_on(Description::load(example)).unwrap();
        let garden = Garden {
            user: User::new(),
            server: runtime
                .block_on(Server::start(description, Options::default()))
                .unwrap(),
            _runtime: runtime,
        };
        garden.quietly("invoke", "gardeners", &["Add gardener", "name=Ines"]);
        let size = ["size.width=3", "size.length=2"];
        garden.quietly(
            "invoke",
            "beds",
            &[
                &["POST", "name=North", "keeper=/gardeners/1", "light=Sun"],
                &size[..],
            ]
            .concat(),
        );
        garden.quietly(
            "invoke",
            "plants",
            &["POST", "name=Kale", "bed=/beds/1", "tags=a", "tags=b"],
        );
        garden.quietly(
            "invoke",
            "trees",
            &["POST", "name=Quince", "sown=2031/4/9", "height=2.50"],
        );
        garden
    }

    fn url(&self, path: &str) -> String {
        [self.server.url(), path].concat()
    }

    fn run(&self, command: &str, path: &str, words: &[&str]) -> Run {
        self.user
            .run(&[&[command, &self.url(path)], words].concat())
    }

    #[track_caller]
    fn quietly(&self, command: &str, path: &str, words: &[&str]) -> Value {
        let run = self
            .run(command, path, &[words, &["--json"]].concat())
            .exits(0);
        let answer = run.json();
        assert_eq!((&*run.err, &answer["notices"]), ("", &json!([])));
        answer
    }
}

#[test]
fn every_page_reads_without_a_notice_and_offers_each_operation_once() {
    let garden = Garden::planted();
    for path in ["", "docs", "beds", "beds/1", "plants", "gardeners?q=nobody"] {
        garden.quietly("show", path, &[]);
    }
    for (path, class) in [("plants/1", "plant"), ("trees/1", "tree")] {
        let page = garden.quietly("show", path, &[]);
        let own = page["operations"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|each| each["target"] == garden.url(path));
        let titles: Vec<&str> = own.map(|each| each["title"].as_str().unwrap()).collect();
        assert_eq!(
            titles,
            ["Edit", "Replace", "Delete"].map(|verb| format!("{verb} {class}"))
        );
    }
    let found = garden.quietly("search", "plants", &["q=quin", "stage=seed"]);
    assert_eq!(
        found["collection"]["members"],
        json!([garden.url("trees/1")])
    );
}

#[test]
fn an_update_in_any_style_changes_only_what_was_asked() {
    let garden = Garden::planted();
    let before = garden.quietly("show", "beds/1", &[]);
    for style in ["jsonld", "plain", "expanded"] {
        for method in ["PUT", "PATCH"] {
            let name = format!("{method} {style}");
            let after = garden.quietly(
                "invoke",
                "beds/1",
                &[method, &format!("name={name}"), "--body-style", style],
            );
            assert!(values(&after, "name").to_string().contains(&name));
            for key in ["keeper", "light", "size"] {
                assert_eq!(values(&after, key), values(&before, key), "{name}");
            }
        }
    }
}

#[test]
fn a_delete_is_held_back_with_the_link_that_stands_in_its_way() {
    let garden = Garden::planted();
    let why = "Still linked from /beds/1 (keeper)";
    garden
        .run("invoke", "gardeners/1", &["DELETE"])
        .tells("not sent")
        .tells(why);
    garden
        .run("invoke", "gardeners/1", &["DELETE", "--force"])
        .exits(4)
        .tells("409");
    garden.quietly("invoke", "beds/1", &["PATCH", "keeper="]);
    garden.run("invoke", "gardeners/1", &["DELETE"]).exits(0);
}

#[test]
fn check_finds_nothing_in_the_api_or_in_its_printed_documentation() {
    let garden = Garden::planted();
    let documentation = garden.run("show", "docs", &["--raw"]).exits(0);
    garden.user.write("kept.jsonld", documentation.out);
    for target in [garden.server.url(), "kept.jsonld"] {
        let report = garden.user.json(&["check", target]);
        assert_eq!(report["findings"], json!([]), "{target}");
    }
}
