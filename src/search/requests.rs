//! The one way in which a search reads: with GET, on one origin, each URL once, and within a number of requests.

use std::{
    collections::HashMap,
    sync::{Arc, Mutex, PoisonError},
};

use hydra_ld_client::{Client, Page, Url, Visit};
use tokio::sync::{OnceCell, mpsc::UnboundedSender};

use super::report::{News, Outcome, Purpose, Request};
use crate::{crawl::without_fragment, wording};

const MAX_REQUESTS: usize = 150;

pub struct Requests {
    pub client: Client,
    /// Its origin is the only one that is asked.
    pub home: Url,
    news: UnboundedSender<News>,
    answers: Mutex<HashMap<Url, Arc<OnceCell<Option<Page>>>>>,
}

impl Requests {
    pub fn new(client: Client, home: Url, news: UnboundedSender<News>) -> Requests {
        Requests {
            client,
            home,
            news,
            answers: Mutex::default(),
        }
    }

    pub fn tell(&self, news: News) {
        // Nobody listens to a search that was stopped.
        let _ = self.news.send(news);
    }

    /// Says what the answer from `url` came to.
    pub fn conclude(&self, url: &Url, hits: usize, text: String) {
        let outcome = match hits {
            0 => Outcome::Answered(text),
            _ => Outcome::Found(text),
        };
        self.tell_of(url, Purpose::Page, outcome);
    }

    /// Whether `url` may be asked. If not, that is told.
    pub fn allows(&self, url: &Url) -> bool {
        let is_at_home = *url == self.home || url.origin() == self.home.origin();
        if !is_at_home {
            let origin = url.origin().ascii_serialization();
            self.tell(News::Gap(format!("Not asked: {origin} is another origin.")));
        }
        is_at_home
    }

    /// The page, unless there is a reason against it, which is then told.
    pub async fn get(&self, visit: Visit, purpose: Purpose) -> Option<Page> {
        if !self.allows(visit.url()) {
            return None;
        }
        let url = without_fragment(visit.url());
        let answer = {
            let mut answers = self.answers.lock().unwrap_or_else(PoisonError::into_inner);
            if answers.len() >= MAX_REQUESTS && !answers.contains_key(&url) {
                self.tell(News::Gap(format!(
                    "The search ended at its limit of {MAX_REQUESTS} requests. Name a collection to narrow it."
                )));
                return None;
            }
            answers.entry(url.clone()).or_default().clone()
        };
        let ask = || async {
            self.tell_of(&url, purpose, Outcome::Waiting);
            let (outcome, page) = match self.client.open(visit.staying_on_origin()).await {
                Ok(page) if page.response().status() < 300 => {
                    (Outcome::Answered("read".to_owned()), Some(page))
                }
                Ok(page) => (Outcome::Failed(refusal(&page)), None),
                Err(error) => (Outcome::Failed(wording::with_advice(error)), None),
            };
            self.tell_of(&url, purpose, outcome);
            page
        };
        answer.get_or_init(ask).await.clone()
    }

    fn tell_of(&self, url: &Url, purpose: Purpose, outcome: Outcome) {
        self.tell(News::Request(Request {
            url: without_fragment(url),
            purpose,
            outcome,
        }));
    }
}

fn refusal(page: &Page) -> String {
    let status = wording::status(page.response());
    match page.problem().and_then(|problem| problem.detail()) {
        Some(detail) => format!("{status}: {}", crate::text::clip(detail)),
        None => status,
    }
}
