//! Hydra's API documentation, with the RDFS, OWL, SHACL and schema.org that servers mix into it.
//!
//! A response may declare operations and templates in the same words as the documentation, so the
//! hypermedia layer reads them with this module too.

mod api;
mod documentation;
mod gaps;
mod info;
mod limits;
mod merged;
mod namesakes;
mod operation;
mod placement;
mod schema;
mod servers;
mod shapes;
mod supported;
mod target;
mod template;

use std::sync::Arc;

pub(crate) use api::HydraApi;
pub(crate) use documentation::{DocumentationIndex, Survey};
pub(crate) use merged::MergedDescription;
pub(crate) use namesakes::{namesake_key, namesake_meant};
pub(crate) use operation::{Appearance, DeclaredOperation, is_operation, read_statuses};
pub(crate) use placement::hold_back_unplaced;
pub(crate) use servers::{creation, is_stock_wording};
pub(crate) use supported::SupportedProperty;
pub(crate) use template::read_template;

use super::Description;
use crate::model::{Documentation, PropertyInfo, PropertySchema, Schema, ServerQuirks, Status};

impl Description for HydraApi {
    fn documentation(&self) -> Option<&Documentation> {
        Some(&self.documentation.as_ref()?.summary)
    }

    fn quirks(&self) -> ServerQuirks {
        self.documentation
            .as_ref()
            .map(|documentation| documentation.quirks)
            .unwrap_or_default()
    }

    fn statuses(&self) -> Vec<Status> {
        let head = self
            .documentation
            .iter()
            .map(|documentation| documentation.head.clone());
        read_statuses(self, &MergedDescription(head.collect()))
    }

    fn class(&self, iri: &str) -> Schema {
        self.schema(self.lookup(iri))
    }

    fn class_titled(&self, title: &str) -> Option<Schema> {
        let class = self
            .documentation
            .as_ref()?
            .classes
            .iter()
            .find(|class| class.title().as_deref() == Some(title))?;
        Some(self.schema(self.about(class)))
    }

    fn is_stock_wording(&self, text: &str, method: &str, class: &str) -> bool {
        self.quirks().omits_operation_urls && servers::is_stock_wording(text, method, class)
    }

    fn property(&self, iri: &str) -> PropertySchema {
        self.property_schema(&self.facts(&[], "", Some(iri)))
    }

    fn is_subclass(&self, types: &[&str], class: &str) -> bool {
        types.contains(&class)
            || self
                .classes_of(types)
                .iter()
                .any(|known| known.iri() == Some(class))
    }

    fn explain(&self, types: &[Arc<str>], name: &str, iri: Option<&str>) -> PropertyInfo {
        let supported = self.supported(&self.classes_of(types));
        let mut info = self.property_info(&self.facts(&supported, name, iri));
        name.clone_into(&mut info.name);
        if SupportedProperty::find(&supported, name, iri).is_none() {
            info.is_writable = None;
        }
        info
    }

    fn explain_all(&self, types: &[Arc<str>]) -> Vec<PropertyInfo> {
        self.supported(&self.classes_of(types))
            .iter()
            .map(|property| self.property_info(property))
            .collect()
    }
}
