use futures_util::StreamExt;

use super::*;
use crate::{
    config::Config,
    message::{Output, Outputs},
    task::TaskStep,
    ui::testing::context,
};

/// What follows from `message`, in order, with `settings` in the profile `api`.
async fn steps(settings: &str, message: SessionMessage) -> Vec<&'static str> {
    let home = tempfile::TempDir::new().unwrap();
    let paths = Paths::under(home.path());
    std::fs::create_dir_all(paths.config_file().parent().unwrap()).unwrap();
    let config = format!("[profiles.api]\nentrypoint = 'http://localhost/'\n{settings}");
    std::fs::write(paths.config_file(), config).unwrap();
    let mut sessions = Sessions::new(Setup {
        options: Default::default(),
        config: Config::load(&paths).unwrap(),
        paths,
    });
    let (mut steps, mut next) = (Vec::new(), Some(message));
    while let Some(message) = next.take() {
        let mut outputs = Outputs::<SessionMessage>::default();
        sessions.update(
            message,
            &History::default(),
            &context(),
            &mut outputs.outbox(),
        );
        for output in outputs.take() {
            match output {
                Output::Spawn(Slot::Navigation, mut task) => {
                    steps.push("task");
                    if let Some(TaskStep::Ended(message)) = task.next().await {
                        next = message;
                    }
                }
                Output::LendTerminal(job) => {
                    steps.push("terminal");
                    // Nobody is there to type a password.
                    if settings.contains("_command") {
                        next = Some(job());
                    }
                }
                Output::Intent(Intent::Open(..)) => steps.push("open"),
                Output::Intent(Intent::Tell(Tone::Error, _)) => steps.push("error"),
                _ => {}
            }
        }
    }
    steps
}

#[tokio::test]
async fn the_terminal_is_lent_only_for_a_prompt_or_a_command() {
    for (settings, expected) in [
        ("", &["task", "open"][..]),
        ("token_env = 'CARGO_PKG_NAME'", &["task", "open"]),
        ("cacert = 'missing.pem'", &["task", "error"]),
        ("user = 'ida'", &["task", "terminal"]),
        (
            "token_command = 'echo t'",
            &["task", "terminal", "task", "open"],
        ),
        ("token_command = 'exit 1'", &["task", "terminal", "error"]),
        (
            "user = 'ida'\npassword_command = 'echo p'\ncacert = 'missing.pem'",
            &["task", "terminal", "task", "error"],
        ),
    ] {
        let open = SessionMessage::OpenProfile("api".to_owned());
        assert_eq!(steps(settings, open).await, expected, "{settings}");
    }
}

#[tokio::test]
async fn an_address_is_read_and_connected_to_in_tasks() {
    for (address, expected) in [
        ("http://ida@localhost/", &["task", "task", "open"][..]),
        ("./missing.jsonld", &["task", "error"]),
    ] {
        let open = SessionMessage::OpenAddress(address.to_owned());
        assert_eq!(steps("", open).await, expected, "{address}");
    }
}
