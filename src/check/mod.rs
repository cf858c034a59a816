//! Crawls a sample of an API, and lists what would break a client. The command and the browser share it.
//!
//! The client judges each page by itself. What only several pages show is judged here: links and paging.
//! A false error in someone's CI is worse than a missed one, so whatever has an innocent reading is a
//! warning, or is listed as not reached.

mod findings;
mod gaps;
mod links;
mod paging;
mod report;
mod rules;

use std::collections::{HashMap, HashSet};

use hydra_ld_client::{
    ClassInfo, Client, Content, Declared, Error, Node, Page, Url, Visit, WalkError, local_name,
    shorten,
};

pub use self::{
    findings::{Finding, Severity},
    gaps::{Gap, GapReason},
    report::Report,
    rules::{allowed_by_profile, parse_code},
};
use self::{
    findings::{Findings, is_failed_load},
    gaps::Gaps,
    links::{Link, Referral, Role, Sample},
    paging::Paging,
};
use crate::{
    crawl::{Crawl, without_fragment},
    text,
    wording::{self, with_advice},
};

pub const DEFAULT_MAX_REQUESTS: u64 = 1000;
/// After so many URLs in a row without an answer, the server is taken to be gone.
const MAX_SILENT: usize = 5;

pub struct Check {
    client: Client,
    crawl: Crawl,
    earlier_reads: u64,
    /// By the URL that answered, to which several may have redirected.
    pages: HashSet<Url>,
    silent_in_a_row: usize,
    /// Why each URL was asked for.
    referrals: HashMap<Url, Referral>,
    /// They are judged at the end, since a later page may have a weightier link to the same URL.
    dead_ends: Vec<DeadEnd>,
    /// The collections that the documentation names, each with a page that it describes. They wait for the
    /// API's own links, which say more of them.
    documented_collections: Vec<(Page, String)>,
    sample: Sample,
    paging: Paging,
    findings: Findings,
    gaps: Gaps,
    /// The documents that describe the API, which are judged once and are not crawled.
    documentation: HashSet<Url>,
    classes: Vec<ClassInfo>,
    /// By their last words, since some servers misname their classes.
    seen_types: HashSet<String>,
}

/// A URL that did not give what a link promised.
struct DeadEnd {
    url: Url,
    /// "answers 404 Not Found".
    outcome: String,
    is_certain: bool,
}

impl Check {
    pub fn new(client: &Client, start: Url, max_requests: u64) -> Check {
        // An author who has just mended something must not be told of a stored copy.
        client.refresh();
        Check {
            client: client.clone(),
            earlier_reads: client.reads(),
            crawl: Crawl::new(client, Visit::new(start).revalidated(), max_requests),
            pages: HashSet::new(),
            silent_in_a_row: 0,
            referrals: HashMap::new(),
            dead_ends: Vec::new(),
            documented_collections: Vec::new(),
            sample: Sample::default(),
            paging: Paging::default(),
            findings: Findings::default(),
            gaps: Gaps::default(),
            documentation: HashSet::new(),
            classes: Vec::new(),
            seen_types: HashSet::new(),
        }
    }

    /// "Checked 12 pages, 30 to go".
    pub fn progress(&self) -> String {
        let waiting = self.crawl.unreached().count();
        format!(
            "Checked {}, {waiting} to go",
            text::count(self.pages.len(), "page")
        )
    }

    /// Checks one more URL, and says whether there was one. It fails only if the start cannot be read.
    pub async fn advance(&mut self) -> Result<bool, WalkError> {
        if self.silent_in_a_row >= MAX_SILENT {
            return Ok(false);
        }
        let Some(reached) = self.crawl.next().await else {
            let collections = std::mem::take(&mut self.documented_collections);
            for (page, href) in &collections {
                self.follow_documented(page, "A collection of the documentation", href);
            }
            return Ok(!collections.is_empty());
        };
        if reached.linked_from.is_none() {
            let page = reached.outcome?;
            self.check_start(&page)?;
            self.check_page(&reached.url, &page, true).await;
            return Ok(true);
        }
        let silent_before = self.silent_in_a_row;
        match reached.outcome {
            Ok(page) if page.response().status() < 300 => {
                self.check_page(&reached.url, &page, false).await
            }
            Ok(page) => self.judge_refusal(&reached.url, &page),
            Err(error) => self.judge_failure(&reached.url, &error),
        }
        if self.silent_in_a_row == silent_before {
            self.silent_in_a_row = 0;
        }
        Ok(true)
    }

    fn check_start(&mut self, page: &Page) -> Result<(), WalkError> {
        if page.problem().is_some() {
            return Err(WalkError::Refused(page.clone()));
        }
        let is_announced = page.documentation().is_some()
            || page
                .notices()
                .iter()
                .any(|notice| notice.code() == "documentation-unavailable");
        if !is_announced && !matches!(page.content(), Content::Data(_)) {
            return Err(WalkError::Unread(Error::Unreadable {
                url: page.url().to_string(),
                cause: "it is no data, and links to no API documentation".to_owned(),
            }));
        }
        let lack = match page.url().scheme() {
            _ if is_announced => return Ok(()),
            "file" if describes_classes(page) => return Ok(()),
            "file" => "It is no API documentation: it describes no class.",
            _ => "It links to no API documentation.",
        };
        let finding = Finding::new("no-documentation", true, page.url(), lack);
        self.findings.add(finding, "", "");
        Ok(())
    }

    async fn check_page(&mut self, asked: &Url, page: &Page, is_start: bool) {
        // The limit may have cut off its context or its documentation.
        if self.crawl.is_spent() && page.notices().iter().any(is_failed_load) {
            return self.gaps.add(GapReason::RequestLimit, asked.as_str());
        }
        if self.pages.insert(page.url().clone()) {
            self.findings.add_notices(page);
        }
        let is_file = page.url().scheme() == "file";
        let documentation = documentation_url(page).or(is_file.then(|| page.url().clone()));
        let is_documentation = documentation.as_ref() == Some(page.url());
        if let Some(url) = documentation
            && self.documentation.insert(url.clone())
        {
            self.check_documentation(page, &url).await;
        }
        if !lacks_context(page) {
            let faults = self.client.inspect(page).await.unwrap_or_default();
            self.findings.add_faults(faults, page.url());
        }
        if is_file || is_documentation {
            return;
        }
        let is_linked_as_page = self.referrals.get(asked).is_some_and(|by| by.is_page);
        if is_linked_as_page
            && page.collection().is_none()
            && !matches!(page.content(), Content::Empty)
        {
            self.add_broken_link(asked, "is no page of a collection", false);
        }
        self.note_types(page);
        for link in self.paging.note(asked, page, is_linked_as_page) {
            self.follow(page, &link);
        }
        let entry_point = page.documentation().and_then(|found| found.entrypoint());
        let is_entry_point = entry_point
            .is_some_and(|href| href.trim_end_matches('/') == asked.as_str().trim_end_matches('/'));
        self.follow_sample(page, is_start || is_entry_point);
    }

    async fn check_documentation(&mut self, page: &Page, url: &Url) {
        if !lacks_context(page) {
            let faults = self.client.inspect_documentation(page).await;
            self.findings.add_faults(faults.unwrap_or_default(), url);
        }
        if page.url().scheme() == "file" {
            return;
        }
        let classes = self.client.classes(page).await.unwrap_or_default();
        let collections = classes.iter().filter_map(ClassInfo::collection);
        self.documented_collections
            .extend(collections.map(|href| (page.clone(), href.to_owned())));
        self.classes.extend(classes);
        if let Some(href) = page.documentation().and_then(|found| found.entrypoint()) {
            self.follow_documented(page, "The documentation's entrypoint", &href);
        }
    }

    /// Follows a link that the documentation of `page` has.
    fn follow_documented(&mut self, page: &Page, source: &str, href: &str) {
        let Ok(visit) = Visit::link(href) else { return };
        let url = without_fragment(visit.url());
        if self.referrals.contains_key(&url) || self.pages.contains(&url) {
            return;
        }
        let (source, role) = (source.to_owned(), Role::Described);
        self.follow(
            page,
            &Link {
                visit,
                source,
                role,
            },
        );
        if let Some(referral) = self.referrals.get_mut(&url)
            && let Some(documentation) = documentation_url(page)
        {
            referral.page = documentation;
        }
    }

    fn note_types(&mut self, page: &Page) {
        let members = page
            .collection()
            .into_iter()
            .flat_map(|all| all.members().get(0));
        for node in page.root().cloned().into_iter().chain(members) {
            self.seen_types
                .extend(node.types().map(|class| local_name(class).to_owned()));
        }
        for operation in page.operations().iter().filter(|each| each.via().is_none()) {
            for declared in operation.declared() {
                if let Declared::Class(class) = declared {
                    self.seen_types.insert(local_name(class).to_owned());
                }
            }
        }
    }

    /// The links of an entry point each lead to another part of the API, so all of them are followed.
    fn follow_sample(&mut self, page: &Page, is_entry_point: bool) {
        self.sample.turn_page();
        for link in links::links(page) {
            let url = without_fragment(link.visit.url());
            if url == *page.url() || self.is_documentation(&url) {
                continue;
            } else if self.referrals.contains_key(&url) {
                self.reconsider(page, &link, url);
                continue;
            }
            let is_own_link = match &link.role {
                Role::Value { owner, .. } | Role::Text { owner } => page.root() == Some(owner),
                Role::Described => true,
                Role::Member { .. } | Role::Identity | Role::Page => false,
            };
            let is_foreign = url.origin() != page.url().origin();
            if is_foreign || (is_entry_point && is_own_link) || self.sample.takes(&link) {
                self.follow(page, &link);
            } else {
                self.gaps.add(GapReason::NotSampled, url.as_str());
            }
        }
    }

    /// A link without an excuse takes the place of one to the same URL that has one.
    fn reconsider(&mut self, page: &Page, link: &Link, url: Url) {
        let is_excused = self
            .referrals
            .get(&url)
            .is_some_and(|by| by.excuse.is_some());
        if is_excused && !self.pages.contains(&url) {
            let referral = self.referral(page, link);
            if referral.excuse.is_none() {
                self.referrals.insert(url, referral);
            }
        }
    }

    fn referral(&self, page: &Page, link: &Link) -> Referral {
        link.referral(page, self.classes.iter().any(has_get))
    }

    /// hydrus serves the parts of its documentation under queries.
    fn is_documentation(&self, url: &Url) -> bool {
        let is_it = |known: &Url| {
            known.origin() == url.origin()
                && known.path() == url.path()
                && (known.query().is_none() || known == url)
        };
        self.documentation.iter().any(is_it)
    }

    fn follow(&mut self, page: &Page, link: &Link) {
        let url = without_fragment(link.visit.url());
        if url.origin() != page.url().origin() {
            return self.gaps.add(GapReason::OtherOrigin, url.as_str());
        }
        if !self.referrals.contains_key(&url) {
            self.referrals.insert(url, self.referral(page, link));
            self.crawl.follow(page, link.visit.clone().revalidated());
        }
    }

    fn judge_refusal(&mut self, url: &Url, page: &Page) {
        let status = page.response().status();
        let answer = format!("answers {}", wording::status(page.response()));
        let reason = match status {
            300..=399 if page.location().is_some() => GapReason::OtherOrigin,
            401 | 403 | 407 => GapReason::NeedsCredentials,
            405 => {
                self.judge_unreadable(url);
                GapReason::NotReadable
            }
            406 => GapReason::NotReadable,
            408 | 429 | 502..=504 => {
                self.silent_in_a_row += 1;
                GapReason::NoAnswer
            }
            404 | 410 | 500.. => return self.add_broken_link(url, &answer, true),
            // It may want a parameter or a header that only its own documentation names.
            _ => return self.add_broken_link(url, &answer, false),
        };
        self.gaps.add(reason, url.as_str());
    }

    fn judge_unreadable(&mut self, url: &Url) {
        if self.referrals.get(url).is_some_and(|by| by.offers_get) {
            let shape = links::shape(url);
            let message = format!("Hydra offers GET on {shape}, but it answers 405.");
            let finding = Finding::new("allow-mismatch", false, url, &message);
            self.findings.add(finding, &message, url.as_str());
        }
    }

    fn judge_failure(&mut self, url: &Url, error: &Error) {
        let reason = match error {
            Error::Limit { limit, .. } if limit.ends_with("redirects") => {
                return self.add_broken_link(url, "redirects without end", true);
            }
            Error::InvalidUrl { reason, .. } => {
                return self.add_broken_link(url, &format!("cannot be opened: {reason}"), false);
            }
            Error::Unreadable { cause, .. } => {
                let message = format!("The body cannot be read: {}.", with_advice(cause));
                let finding = Finding::new("unreadable", true, url, &message);
                return self.findings.add(finding, &links::shape(url), url.as_str());
            }
            Error::Limit { .. } => GapReason::TooLarge,
            Error::NotCached { .. } => GapReason::NotCached,
            _ => {
                self.silent_in_a_row += 1;
                GapReason::NoAnswer
            }
        };
        self.gaps.add(reason, url.as_str());
    }

    fn add_broken_link(&mut self, url: &Url, outcome: &str, is_certain: bool) {
        self.dead_ends.push(DeadEnd {
            url: url.clone(),
            outcome: outcome.to_owned(),
            is_certain,
        });
    }

    fn judge_dead_end(&mut self, dead_end: DeadEnd) {
        let DeadEnd {
            url,
            outcome,
            is_certain,
        } = dead_end;
        let Some(referral) = self.referrals.get(&url) else {
            return;
        };
        let (source, target) = (
            &referral.source,
            shorten(url.as_str(), referral.page.as_str()),
        );
        let mut message = format!("{source} leads to {target}, which {outcome}.");
        message.extend(referral.excuse.iter().flat_map(|excuse| [" ", excuse]));
        let is_certain = is_certain && referral.excuse.is_none();
        let finding = Finding::new("broken-link", is_certain, &referral.page, &message);
        self.findings
            .add(finding, &format!("{source} {outcome}"), url.as_str());
    }

    /// What has been found so far. Findings with the `allowed` codes are set apart.
    pub fn finish(mut self, allowed: &[&str]) -> Report {
        for dead_end in std::mem::take(&mut self.dead_ends) {
            self.judge_dead_end(dead_end);
        }
        let mut gaps = std::mem::take(&mut self.gaps);
        let why_unasked = if self.crawl.is_spent() {
            GapReason::RequestLimit
        } else {
            GapReason::Stopped
        };
        for url in self.crawl.unreached() {
            gaps.add(why_unasked, url.as_str());
        }
        self.paging.judge(&mut self.findings, &mut gaps);
        for class in self
            .classes
            .iter()
            .filter(|class| !class.operations().is_empty())
        {
            if class
                .iri()
                .is_some_and(|iri| !self.seen_types.contains(local_name(iri)))
            {
                gaps.add(GapReason::UnseenClass, &class.name());
            }
        }
        let all = self.findings.sorted().into_iter();
        let (allowed, findings) = all.partition(|finding| allowed.contains(&finding.code));
        Report {
            findings,
            allowed,
            gaps: gaps.list(|url| self.referrals.contains_key(url)),
            pages: self.pages.len(),
            requests: self.client.reads() - self.earlier_reads,
        }
    }
}

/// The browser goes on with the same client.
impl Drop for Check {
    fn drop(&mut self) {
        self.client.limit_reads(u64::MAX);
    }
}

fn describes_classes(page: &Page) -> bool {
    let is_class = |node: &Node| {
        let mut types = node.types().map(local_name);
        let mut keys = node
            .properties()
            .filter_map(|key| key.iri())
            .map(local_name);
        types.any(|class| matches!(class, "Class" | "NodeShape"))
            || keys.any(|key| key.starts_with("supported"))
    };
    page.root().into_iter().chain(page.others()).any(is_class)
}

fn has_get(class: &ClassInfo) -> bool {
    class.operations().iter().any(|each| each.method() == "GET")
}

fn documentation_url(page: &Page) -> Option<Url> {
    Url::parse(page.documentation()?.url()).ok()
}

/// Then its keys have no meaning, and nothing can be said of its values.
fn lacks_context(page: &Page) -> bool {
    let mut codes = page.notices().iter().map(|notice| notice.code());
    codes.any(|code| code == "context-unavailable")
}
