use std::time::Duration;

use clap::Parser;
use hydra_ld_client::{Credentials, Network};

use super::connection::Connection;
use super::*;

const CONFIG: &str = r#"
[profiles.shop]
entrypoint = "https://shop.example/api"
headers = { X-Tenant = "a", X-Region = "north" }
trusted_origins = ["https://files.example"]
body_style = "plain"
read_only = true
api_doc = "docs.jsonld"
lang = "fr"
token_command = "echo t0ken&& echo more"

[profiles.failing]
lang = "en"
token_command = "exit 3"

[profiles.unset]
user = "ida"
password_env = "HYDRA_TUI_UNSET"

[profiles.variable]
lang = "en"
user = "ida"
password_env = "CARGO_PKG_NAME"
"#;

#[derive(Parser)]
struct Line {
    #[command(flatten)]
    options: Options,
    address: Option<String>,
}

struct Home {
    _dir: tempfile::TempDir,
    paths: Paths,
}

impl Home {
    fn new() -> Self {
        let dir = tempfile::tempdir().unwrap();
        let paths = Paths::under(dir.path());
        std::fs::create_dir_all(paths.themes_dir()).unwrap();
        std::fs::write(paths.config_file(), CONFIG).unwrap();
        Self { _dir: dir, paths }
    }

    fn resolve(&self, arguments: &str) -> Result<Connection> {
        let line = Line::try_parse_from(shell_words::split(&format!("hydra-tui {arguments}"))?)?;
        let config = Config::load(&self.paths)?;
        line.options
            .resolve(&config, &self.paths, line.address.as_deref())
    }

    fn network(&self, language: &str) -> Network {
        let network = Network::default().cache_dir(self.paths.cache_dir());
        network.netrc(self.paths.netrc_file()).language(language)
    }

    fn shop(&self, language: &str) -> Network {
        let files = "https://files.example".parse().unwrap();
        self.network(language)
            .trust(&files)
            .read_only(true)
            .header("X-Region", "north")
    }
}

#[test]
fn a_profile_fills_in_what_is_not_given() {
    let home = Home::new();
    let connection = home
        .resolve("--profile shop books/1 -H X-Tenant:a")
        .unwrap();
    assert_eq!(
        connection.address.unwrap().as_str(),
        "https://shop.example/api/books/1"
    );
    assert_eq!(
        connection.api_doc.unwrap().as_str(),
        "https://shop.example/api/docs.jsonld"
    );
    assert_eq!(connection.body_style, Some(BodyStyleName::Plain));
    let expected = home.shop("fr").header("X-Tenant", "a");
    assert_eq!(
        connection.network,
        expected.credentials(Credentials::bearer("t0ken"))
    );
    assert_eq!(connection.warnings, [""; 0]);
}

#[test]
fn flags_beat_the_profile() {
    let home = Home::new();
    let flags = "--profile shop -H 'x-tenant: b' --auth ida:p:w --lang de-CH,en \
                 --body-style expanded --timeout 0.5 --max-size 2k";
    let connection = home.resolve(flags).unwrap();
    assert_eq!(connection.address, connection.home);
    assert_eq!(connection.body_style, Some(BodyStyleName::Expanded));
    let expected = home
        .shop("de-CH, de;q=0.9, en;q=0.8")
        .header("x-tenant", "b")
        .credentials(Credentials::basic("ida", "p:w"))
        .timeout(Duration::from_millis(500))
        .max_size(2048);
    assert_eq!(connection.network, expected);
}

#[test]
fn a_profiles_credentials_stay_with_its_entry_point() {
    let home = Home::new();
    let connection = home.resolve("--profile shop other.example/a").unwrap();
    assert_eq!(
        connection.home.unwrap().as_str(),
        "https://shop.example/api"
    );
    assert!(connection.warnings[0].starts_with("https://other.example gets no credentials"));
    assert_eq!(
        home.resolve("--profile shop files.example")
            .unwrap()
            .warnings,
        [""; 0]
    );
}

#[test]
fn userinfo_becomes_credentials_and_risks_are_warned_of() {
    let home = Home::new();
    let connection = home
        .resolve("http://ida:p%77@shop.example --lang en --insecure")
        .unwrap();
    assert_eq!(connection.home.unwrap().as_str(), "http://shop.example/");
    let expected = home.network("en").insecure(true);
    assert_eq!(
        connection.network,
        expected.credentials(Credentials::basic("ida", "pw"))
    );
    let [insecure, plain] = &connection.warnings[..] else {
        panic!()
    };
    assert!(insecure.contains("--insecure") && plain.contains("unencrypted"));
}

#[test]
fn a_secret_is_fetched_only_when_it_is_needed() {
    let home = Home::new();
    let overridden = home
        .resolve("--profile failing -H 'Authorization: own'")
        .unwrap();
    assert_eq!(
        overridden.network,
        home.network("en").header("Authorization", "own")
    );
    let from_variable = home.resolve("--profile variable --auth ida").unwrap();
    let credentials = Credentials::basic("ida", env!("CARGO_PKG_NAME"));
    assert_eq!(
        from_variable.network,
        home.network("en").credentials(credentials)
    );
}

#[test]
fn mistakes_say_what_to_change() {
    for (arguments, expected) in [
        ("--profile shp", "only shop, failing"),
        (
            "--profile failing",
            "line 14: profiles.failing.token_command: the command failed",
        ),
        ("--profile unset", "HYDRA_TUI_UNSET is not set"),
        (
            "--context missing.jsonld",
            "--context: cannot open missing.jsonld",
        ),
        ("--bearer ''", "empty"),
        ("-H Name", "'Name: value'"),
        ("--timeout 0", "above 0"),
        ("--timeout 1e99", "number of seconds"),
        ("--max-size big", "not a size"),
        ("--lang english", "not a language tag"),
    ] {
        let message = format!("{:#}", Home::new().resolve(arguments).unwrap_err());
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn the_locale_gives_the_language_last() {
    let with_all = |all: &str| {
        language::preferred(&[], &[], |name| match name {
            "LC_ALL" => Some(all.to_owned()),
            "LANG" => Some("de_CH.UTF-8@euro".to_owned()),
            _ => None,
        })
    };
    assert_eq!(with_all(""), ["de-CH"]);
    assert_eq!(with_all("pt_BR"), ["pt-BR"]);
    assert!(with_all("C.UTF-8").is_empty() && with_all("POSIX").is_empty());
}
