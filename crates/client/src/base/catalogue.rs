//! The name of every repair, and the words in which a notice tells of it.

pub(crate) struct Wording {
    pub code: &'static str,
    pub sent: &'static str,
    pub why: &'static str,
    pub did: &'static str,
}

macro_rules! catalogue {
    ($($name:ident $code:literal $sent:literal $why:literal $did:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Repair { $($name),* }

        impl Repair {
            #[cfg(test)]
            pub(crate) const ALL: &[Repair] = &[$(Repair::$name),*];

            pub(crate) fn wording(self) -> Wording {
                match self {
                    $(Repair::$name => Wording { code: $code, sent: $sent, why: $why, did: $did }),*
                }
            }
        }
    };
}

catalogue! {
    MediaType "media-type"
        "JSON under another media type"
        "Clients choose a parser by Content-Type."
        "It was read as JSON."
    Encoding "encoding"
        "A body that is not UTF-8"
        "JSON must be UTF-8."
        "It was decoded all the same."
    NoContext "no-context"
        "Plain JSON without a context"
        "Its keys have no meaning in JSON-LD."
        "They are shown as written; a context of your own gives them one."
    WrappedContext "wrapped-context"
        "A whole document where a context belongs"
        "A context cannot hold @context, @id or data."
        "The context inside it was used."
    ContextUnavailable "context-unavailable"
        "A context that could not be loaded"
        "Without it the keys have no meaning."
        "They are shown as written."
    SchemaOrgUnreachable "schema-org-unreachable"
        "The schema.org context, which could not be loaded"
        "Without it the keys have no meaning."
        "schema.org was used as @vocab."
    InvalidContext "invalid-context"
        "An invalid context"
        "A JSON-LD processor refuses the whole document."
        "The valid part was used."
    ContextLoop "context-loop"
        "A context that includes itself"
        "It can never be resolved."
        "The repeat was skipped."
    UnmappedKey "unmapped-key"
        "Keys that no context maps"
        "JSON-LD expansion drops them."
        "They are shown, marked as unmapped."
    InvalidKeyword "invalid-keyword"
        "A keyword with a value it cannot have"
        "A JSON-LD processor refuses the whole document."
        "It is shown as data."
    UndeclaredPrefix "undeclared-prefix"
        "A prefix that the context does not declare"
        "Such a name expands to itself."
        "The usual namespace was assumed."
    WrongNamespace "wrong-namespace"
        "A standard vocabulary under another address"
        "IRIs are compared letter by letter."
        "The standard namespace was used."
    OldPaging "old-paging"
        "Paging terms from the 2014 draft of Hydra"
        "They were replaced by first, previous, next and last."
        "They were read as those."
    InvalidIri "invalid-iri"
        "IRIs with brackets, spaces or the like"
        "An IRI must percent-encode them."
        "They were kept, and are encoded when requested."
    BareControl "bare-control"
        "Hydra terms that the context does not map to Hydra"
        "Strict clients lose them."
        "They were recognised by name and position."
    StringAsIri "string-as-iri"
        "Strings where IRIs belong"
        "Without \"@type\": \"@id\" they are text."
        "They were resolved as IRIs."
    StringAsValue "string-as-value"
        "Strings where booleans or numbers belong"
        "Without a datatype they are text."
        "They were read by their spelling."
    NullAsString "null-as-string"
        "The string \"null\" as a class"
        "It expands to an IRI that names nothing."
        "It was read as no class."
    TemplateSyntax "template-syntax"
        "An IRI template outside RFC 6570"
        "Names cannot hold brackets, hyphens or spaces."
        "The names were trimmed and encoded, and name[] repeats its key."
    DuplicateClass "duplicate-class"
        "A class described twice with different properties"
        "The descriptions contradict each other."
        "The one with the write operations was used."
    ClassByTitle "class-by-title"
        "A reference to a class that is not described"
        "A form cannot be built from it."
        "The class with that title was used."
    TypedBySuperclass "typed-by-superclass"
        "A resource typed only by the superclass of its documented class"
        "Operations are not inherited upwards."
        "The subclass was assumed."
    WrongMemberAssertion "wrong-member-assertion"
        "A member assertion on a property that is not rdf:type"
        "It gives the members no type."
        "It was read as rdf:type."
    Hydrus "hydrus"
        "The vocabulary style of hydrus"
        "That server refuses @context and @id in bodies, and creates only at class URLs."
        "Bodies are sent as plain JSON, and collections offer the class's operation to create."
    DocumentationUnavailable "documentation-unavailable"
        "A link to documentation that could not be loaded"
        "Operations and forms are described there."
        "Only what the resource itself says is shown."
    EmptyRetraction "empty-retraction"
        "A retraction that names no operation"
        "It needs a method, a class or an IRI to match."
        "Nothing was retracted."
    UnmatchedRetraction "unmatched-retraction"
        "A retraction that matches no operation"
        "The resource does not offer what it retracts."
        "Nothing was retracted."
}
