//! Every code of a finding: how grave it is, why it matters and how to mend it.
//!
//! A code is an error if a client that keeps to the specifications fails or loses something by it.

use anyhow::{Context, Result, bail};

use super::Severity::{self, Error, Warning};
use crate::config::Config;

pub struct Rule {
    pub code: &'static str,
    /// A finding that is in doubt, or a known habit of its server, is a warning whatever this says.
    pub severity: Severity,
    /// `None` for the code of a notice, which says why itself.
    pub why: Option<&'static str>,
    pub fix: &'static str,
}

const fn own(code: &'static str, severity: Severity, why: &'static str, fix: &'static str) -> Rule {
    let why = Some(why);
    Rule {
        code,
        severity,
        why,
        fix,
    }
}

const fn notice(code: &'static str, severity: Severity, fix: &'static str) -> Rule {
    let why = None;
    Rule {
        code,
        severity,
        why,
        fix,
    }
}

#[rustfmt::skip]
const RULES: &[Rule] = &[
    own("broken-link", Error, "A client that follows the link gets an error.",
        "Serve the resource, or take the link out."),
    own("unreadable", Error, "A client gets nothing out of it.",
        "Send a body that is valid for its Content-Type."),
    own("wrong-range", Error, "Clients parse, show and send back values as they are documented.",
        "Correct the value, or the range and constraints of the property."),
    own("loose-type", Warning, "A strict client sees another type than the documented one.",
        "Send it in the documented type, or give its term a @type in the context."),
    own("missing-required", Error, "Clients rely on a required property, and cannot send the resource back without it.",
        "Send the property, or document it as not required or not readable."),
    own("undescribed-class", Error, "Clients get no fields and no operations from it, so no request body can be built.",
        "Check its spelling, or add it to supportedClass with its properties."),
    own("missing-method", Error, "The operation cannot be sent.",
        "Give it a hydra:method."),
    own("invalid-template", Error, "No URL can be made from it.",
        "Close each expression, as in /books{?title}."),
    own("no-documentation", Warning, "Clients learn classes, fields and most operations there.",
        "Add a Link header with rel=\"http://www.w3.org/ns/hydra/core#apiDocumentation\"."),
    own("paging-loop", Error, "A client that reads every page never ends.",
        "Have next lead on, and leave it out on the last page."),
    own("wrong-total", Error, "Clients show the total, and judge by it whether they have all members.",
        "Count what the pages list, or link to the pages that are missing."),
    own("repeated-member", Warning, "A client lists it twice, and may miss another in its place.",
        "Page in a stable order, which ends in a unique key."),
    own("allow-mismatch", Error, "Clients believe one or the other, so some offer what fails or hide what works.",
        "Make them agree. To withdraw an operation from one resource, retract it with a reason."),
    own("openapi-mismatch", Warning, "Clients that read only one of the descriptions send different requests.",
        "Describe each operation in both, with the same URL and fields."),

    notice("media-type", Error, "Send it as application/ld+json."),
    notice("rdf-media-type", Error, "Send it under its own media type, such as text/turtle."),
    notice("encoding", Error, "Encode the body as UTF-8."),
    notice("no-context", Warning, "Add a @context, or a Link header that names one."),
    notice("wrapped-context", Error, "Put only the value of that document's @context there, or its URL."),
    notice("context-unavailable", Error, "Serve the context at that URL, or correct the URL."),
    notice("schema-org-unreachable", Warning, "Use \"@vocab\": \"http://schema.org/\", which needs no request."),
    notice("invalid-context", Error, "Correct or remove the faulty entries."),
    notice("context-loop", Error, "Remove the reference that leads back."),
    notice("unmapped-key", Warning, "Define the keys in the context, or set a @vocab."),
    notice("invalid-keyword", Error, "Give the keyword a value that JSON-LD allows."),
    notice("undeclared-prefix", Error, "Declare the prefix in the context."),
    notice("wrong-namespace", Error, "Use the vocabulary's own namespace, letter by letter."),
    notice("old-paging", Warning, "Use a hydra:view with first, previous, next and last."),
    notice("old-term", Warning, "Use the terms of today's Hydra vocabulary."),
    notice("invalid-iri", Error, "Percent-encode those characters."),
    notice("bare-control", Error, "Include the Hydra context, or write the terms with the hydra: prefix."),
    notice("string-as-iri", Error, "Give those terms \"@type\": \"@id\" in the context, or write {\"@id\": …}."),
    notice("string-as-value", Warning, "Write them as JSON booleans and numbers."),
    notice("null-as-string", Error, "Leave the key out, or use owl:Nothing."),
    notice("template-syntax", Error, "Take spaces out of the template, and percent-encode other signs in its names and mappings."),
    notice("duplicate-class", Warning, "Describe the class once, or give each description an IRI of its own."),
    notice("shared-class-iri", Warning, "Give each class an IRI of its own."),
    notice("moved-documentation", Error, "Write the documentation's public address into @vocab."),
    notice("reference-as-term", Error, "Write the term or the whole IRI, or type the key as @id."),
    notice("unlinked-view", Error, "Link the collection to it with hydra:view."),
    notice("class-by-title", Error, "Refer to the class by its IRI."),
    notice("typed-by-superclass", Warning, "Add the documented class to the resource's @type."),
    notice("wrong-member-assertion", Error, "Use rdf:type as the assertion's property."),
    notice("hydrus", Warning, "Only hydrus can change this. Tell the API's users to send plain JSON."),
    notice("documentation-unavailable", Error, "Serve the documentation at that URL, or correct the link."),
    notice("too-many-operations", Warning, "Embed fewer links, or page them."),
    notice("openapi-unavailable", Warning, "Serve a valid OpenAPI 3 document at that URL, or take the link out."),
    notice("broken-reference", Warning, "Point the $ref at a definition within the document."),
    notice("invalid-control", Error, "Give each link and form its target."),
    notice("deprecated-link", Warning, "Take the link out once its users have moved on."),
    notice("empty-retraction", Error, "Name the operation by its method, the class that it expects, or its IRI."),
    notice("unmatched-retraction", Error, "Name an operation that the resource offers, or take the retraction out."),
];

/// For a notice that the client has learnt and this table has not.
const UNLISTED: Rule = notice("", Warning, "Send what the specification asks for.");

pub fn rule(code: &str) -> &'static Rule {
    RULES
        .iter()
        .find(|rule| rule.code == code)
        .unwrap_or(&UNLISTED)
}

/// A code as the user wrote it. A misspelt one is refused, since it would allow nothing.
pub fn parse_code(text: &str) -> Result<&'static str> {
    let wanted = text.trim().to_lowercase().replace('_', "-");
    if let Some(rule) = RULES.iter().find(|rule| rule.code == wanted) {
        return Ok(rule.code);
    }
    let mut codes: Vec<&str> = RULES.iter().map(|rule| rule.code).collect();
    codes.sort_unstable();
    bail!(
        "\"{text}\" is not the code of a finding. These are: {}",
        codes.join(", ")
    )
}

pub fn allowed_by_profile(config: &Config, profile: Option<&str>) -> Result<Vec<&'static str>> {
    let Some(name) = profile else {
        return Ok(Vec::new());
    };
    let codes = config.profile(name)?.check_allow.iter();
    let codes: Result<_> = codes.map(|code| parse_code(code)).collect();
    codes.with_context(|| format!("check_allow of the profile {name}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_lists_each_code_with_its_severity() {
        let manual = include_str!("../../docs/check.md");
        for Rule { code, severity, .. } in RULES {
            let is_its_row = |line: &str| {
                line.starts_with('|')
                    && line.contains(&format!("`{code}`"))
                    && line.contains(&format!("| {severity} |"))
            };
            assert!(manual.lines().any(is_its_row), "docs/check.md lacks {code}");
        }
    }

    /// A test of the client keeps that table complete.
    #[test]
    fn each_repair_has_a_rule() {
        let manual = include_str!("../../docs/compatibility.md");
        let (_, section) = manual.split_once("\n## Repairs\n").unwrap();
        let table = section.split("\n## ").next().unwrap().lines();
        let codes: Vec<&str> = table
            .filter_map(|line| line.strip_prefix("| `")?.split('`').next())
            .collect();
        assert!(codes.contains(&"unmapped-key"));
        for code in codes {
            assert_eq!(rule(code).code, code, "add it to RULES");
        }
    }
}
