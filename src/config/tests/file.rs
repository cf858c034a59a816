use super::*;

const SAMPLE: &str = r#"version = 1
theme = "dark"
mouse = false
cache_size = "1.5 MiB"

[keys]
quit = ["q", "ctrl-q"]
help = "f1"

[profiles.shop]
entrypoint = "shop.example/api"
headers = { X-Tenant = "Zoë" }
trusted_origins = ["https://files.example:8443"]
body_style = "plain"
lang = "de_CH, en"
cacert = "ca.pem"
token_env = "SHOP_TOKEN"
"#;

fn load(content: impl AsRef<[u8]>) -> Result<Config> {
    let (_dir, paths) = home();
    save(&paths.config_file(), content);
    Config::load(&paths)
}

#[test]
fn no_file_means_defaults() {
    let config = Config::load(&home().1).unwrap();
    assert!(config.mouse() && config.theme().is_none() && config.profiles().is_empty());
    assert!(
        config
            .profile("shop")
            .unwrap_err()
            .to_string()
            .contains("[profiles.shop]")
    );
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let windows = format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n"));
    let forms: [Vec<u8>; 7] = [
        SAMPLE.into(),
        SAMPLE.replace('\n', "\r").into(),
        [SAMPLE.as_bytes(), b"# Zo\xeb"].concat(),
        utf16(SAMPLE, u16::to_le_bytes),
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
        windows.into(),
    ];
    for form in forms {
        let config = load(form).unwrap();
        assert_eq!((config.theme(), config.mouse()), (Some("dark"), false));
        assert_eq!(config.cache_size(), Some(1_572_864));
        let [quit, help] = config.keys() else {
            panic!("{config:?}")
        };
        assert_eq!(
            (&*quit.action, quit.keys.join(" "), quit.line),
            ("quit", "q ctrl-q".into(), 7)
        );
        assert_eq!(help.keys, ["f1"]);

        let shop = config.profile("shop").unwrap();
        assert_eq!(
            shop.entrypoint.as_ref().unwrap().as_str(),
            "https://shop.example/api"
        );
        assert_eq!(shop.headers, [("X-Tenant".into(), "Zoë".into())]);
        assert_eq!(shop.body_style, Some(BodyStyleName::Plain));
        assert_eq!(shop.lang, ["de-CH", "en"]);
        assert!(shop.cacert.as_ref().unwrap().ends_with("hydra-tui/ca.pem"));
        assert!(matches!(
            shop.credentials,
            Some(StoredCredentials::Bearer(_))
        ));
    }
}

#[test]
fn a_mistake_names_the_file_the_line_and_the_key() {
    let cases: [(&[u8], &str); 15] = [
        (b"\nthem = 'dark'", "line 2: them: unknown key"),
        (b"theme = 'drak'", "line 1: theme: there is no theme"),
        (b"\r\nmouse = 'no'", "line 2: mouse: expected true or false"),
        (b"mouse = true\nmouse = false", "line 2: mouse: duplicate"),
        (
            b"future = 1\nversion = 2",
            "line 2: version: format 2 needs a newer",
        ),
        (
            b"cache_size = '1,5 GB'",
            "line 1: cache_size: \"1,5 GB\" is not a size",
        ),
        (b"[keys]\nquit = [1]", "line 2: keys.quit: expected text"),
        (b"[profiles.a]\nuser = s3cret", "line 2: user: "),
        (
            b"[profiles.a]\nuser = 'Zo\xeb'",
            "line 2: user: this is not UTF-8",
        ),
        (
            b"[profiles.a]\ntoken = 's3cret'",
            "line 2: profiles.a.token: keep it off",
        ),
        (
            b"[profiles.a]\npassword_env = 'P'",
            "line 2: profiles.a.password_env: a password needs",
        ),
        (
            b"[profiles.a]\ntoken_env = 'T'\ntoken_command = 'c'",
            "line 3: profiles.a.token_command",
        ),
        (
            b"[profiles.a]\ntrusted_origins = 'https://a.example/b'",
            "line 2: profiles.a.trusted_origins",
        ),
        (
            b"[profiles.a.headers]\nX = \"s3cret\\nY\"",
            "line 2: profiles.a.headers.X: the value",
        ),
        (
            b"[profiles]\nentrypoint = 'a'",
            "line 2: profiles.entrypoint: expected a table",
        ),
    ];
    for (content, expected) in cases {
        let message = load(content).unwrap_err().to_string();
        assert!(
            message.contains(&format!("config.toml, {expected}")),
            "{message}"
        );
        assert!(!message.contains("s3cret"), "{message}");
    }
}

#[test]
fn sizes_take_binary_and_decimal_units() {
    for (text, bytes) in [
        ("500", 500),
        ("2k", 2048),
        ("2 kB", 2000),
        (".5GiB", 1 << 29),
    ] {
        assert_eq!(parse_size(text).unwrap(), bytes);
    }
    assert!(
        ["", "-1", "MB", "1e3", "inf"]
            .iter()
            .all(|text| parse_size(text).is_err())
    );
}

#[test]
fn the_example_in_the_manual_is_valid() {
    let manual = include_str!("../../../docs/configuration.md");
    let example = manual
        .split("```")
        .nth(1)
        .unwrap()
        .strip_prefix("toml")
        .unwrap();
    assert!(!load(example).unwrap().profiles().is_empty());
}
