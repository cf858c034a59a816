//! Gives a resource's search the parameters that its GET takes, with their types.

use super::{
    Placement,
    operation::{PathOperation, template_of},
};
use crate::{
    base::iri,
    model::{Cardinality, Kind, PropertySchema, Template, ValueType},
};

impl Placement<'_> {
    /// The search of the resource at `url`: `own`, the one that it announces, with what OpenAPI adds to it.
    pub(crate) fn search(&self, url: &str, own: Option<&Template>) -> Option<Template> {
        let get = PathOperation::read(self.api, self.path_of(url)?.path, "get")?;
        let parameters = get.parameters("query");
        let here = iri::without_query(url);
        // Only a query at the end of this very path can take more names.
        let start = match own {
            Some(own) => {
                let absolute = own.absolute();
                let (path, query) = absolute.split_once("{?")?;
                let is_simple = query.find('}') == Some(query.len() - 1)
                    && own.variables.iter().all(|variable| !variable.explicit);
                (is_simple && iri::same_resource(path, here))
                    .then(|| own.text.trim_end_matches('}').to_owned())?
            }
            None => format!("{here}{{?"),
        };
        let known = |name: &str| {
            let own = own?;
            own.schema.properties().get(
                own.variables
                    .iter()
                    .position(|variable| variable.name == name)?,
            )
        };
        let mut text = start;
        for parameter in &parameters {
            let name = parameter.name.as_deref().unwrap_or_default();
            if known(name).is_none() && can_be_variable(name) {
                let explode = if parameter.cardinality == Cardinality::Many
                    && parameter.separator.is_none()
                    && !name.ends_with("[]")
                {
                    "*"
                } else {
                    ""
                };
                text += &format!(
                    "{}{name}{explode}",
                    if text.ends_with('?') { "" } else { "," }
                );
            }
        }
        if parameters.is_empty() || text.ends_with('?') {
            return None;
        }

        let parameter = |name: &str| {
            parameters
                .iter()
                .find(|parameter| parameter.name.as_deref() == Some(name))
        };
        let describe = |name: &str| {
            let mut property = joined(known(name), parameter(name), name);
            if parameter(&format!("{name}[]")).is_some() {
                property.cardinality = Cardinality::Unknown;
            }
            property
        };
        let made = template_of(&(text + "}"), own.map_or(url, |own| &own.base), describe);
        Some(Template {
            name: own.map_or("search", |own| &own.name).to_owned(),
            property: Some(hydra!("search").to_owned()),
            ..made
        })
    }
}

/// Whether a template would read `name` as it is. Digits after a colon are a length there, but `dc:title` is a name.
fn can_be_variable(name: &str) -> bool {
    let ends_in_length = name
        .rsplit_once(':')
        .is_some_and(|(_, end)| end.parse::<u16>().is_ok());
    !name.is_empty() && !name.contains([',', '{', '}', '*']) && !ends_in_length
}

/// A variable by both descriptions. That it is text says less than whatever the other one knows.
fn joined(
    known: Option<&PropertySchema>,
    parameter: Option<&PropertySchema>,
    name: &str,
) -> PropertySchema {
    let Some(parameter) = parameter else {
        return known.cloned().unwrap_or_default();
    };
    let mut joined = match known {
        Some(known) if matches!(parameter.value_type, ValueType::Declared(Kind::Text)) => {
            known.clone()
        }
        _ => parameter.clone(),
    };
    joined.description = parameter.description.clone().or(joined.description);
    joined.separator = parameter.separator;
    joined.is_required = parameter.is_required || known.is_some_and(|known| known.is_required);
    let is_number = matches!(parameter.value_type, ValueType::Declared(Kind::Integer));
    let role = match name {
        "page" if is_number => Some(hydra!("pageIndex")),
        "offset" if is_number => Some(hydra!("offset")),
        "itemsPerPage" | "limit" if is_number => Some(hydra!("limit")),
        _ => None,
    };
    joined.iri = known
        .and_then(|known| known.iri.clone())
        .or(role.map(str::to_owned));
    joined
}
