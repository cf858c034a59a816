//! An HTML answer as readable text, with the links in its head.

use html5gum::{DefaultEmitter, Token, Tokenizer};

#[derive(Default)]
pub(crate) struct Html {
    pub title: Option<String>,
    pub text: String,
    /// The `rel` and `href` of each `<link>`.
    pub links: Vec<(String, String)>,
}

const BLOCKS: &str = "p div br h1 h2 h3 h4 h5 h6 li tr pre hr section article header footer table ul ol dt dd blockquote";

pub(crate) fn read(source: &str) -> Html {
    let mut html = Html::default();
    let mut emitter = DefaultEmitter::default();
    emitter.naively_switch_states(true);
    let mut inside = String::new();
    let mut is_preformatted = false;
    let lossy = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    for token in Tokenizer::new_with_emitter(source, emitter).flatten() {
        let name = match token {
            Token::StartTag(tag) => {
                inside = lossy(&tag.name);
                is_preformatted |= inside == "pre";
                let attribute = |name: &[u8]| tag.attributes.get(name).map(|value| lossy(value));
                if inside == "link" {
                    html.links.extend(attribute(b"rel").zip(attribute(b"href")));
                }
                inside.clone()
            }
            Token::EndTag(tag) => {
                inside.clear();
                is_preformatted &= lossy(&tag.name) != "pre";
                lossy(&tag.name)
            }
            Token::String(text) => {
                let text = lossy(&text);
                let words = text.split_whitespace().collect::<Vec<_>>().join(" ");
                match inside.as_str() {
                    "script" | "style" => {}
                    // Later titles belong to inline SVG.
                    "title" => {
                        html.title = html.title.or(Some(words).filter(|title| !title.is_empty()))
                    }
                    _ if is_preformatted => html.text += &text,
                    _ => html.push_words(&words, &text),
                }
                continue;
            }
            _ => continue,
        };
        if BLOCKS.split(' ').any(|block| block == name)
            && !html.text.is_empty()
            && !html.text.ends_with('\n')
        {
            html.text.push('\n');
        } else if name == "td" || name == "th" {
            html.push_words("", " ");
        }
    }
    html.text = html
        .text
        .lines()
        .map(str::trim_end)
        .collect::<Vec<_>>()
        .join("\n");
    html
}

impl Html {
    /// Appends `words`, keeping one space where `written` had any at its ends.
    fn push_words(&mut self, words: &str, written: &str) {
        let space = |text: &mut String, wanted: bool| {
            if wanted && !text.is_empty() && !text.ends_with(char::is_whitespace) {
                text.push(' ');
            }
        };
        space(&mut self.text, written.starts_with(char::is_whitespace));
        self.text += words;
        space(&mut self.text, written.ends_with(char::is_whitespace));
    }
}
