//! Where the members of a plain list are, which do not say so themselves.

use super::{Placement, paths::segments};

impl Placement<'_> {
    /// The keys of a member, the likeliest first, whose value follows the path of the list at `url` in its own.
    ///
    /// `/pets/{name}` gives `name`. `/pets/{petId}` gives `petId` and `id`, but `/orders/{customerId}` does not give `id`.
    pub(crate) fn member_keys(&self, url: &str) -> Vec<String> {
        let Some(list) = self.path_of(url) else {
            return Vec::new();
        };
        let depth = segments(&list.path.template).count();
        let variable = self
            .api
            .paths
            .owned_by(Some(list.position))
            .find_map(|path| {
                let [last] = segments(&path.template).skip(depth).collect::<Vec<_>>()[..] else {
                    return None;
                };
                last.strip_prefix('{')?.strip_suffix('}')
            });
        let Some(variable) = variable else {
            return Vec::new();
        };
        let (lower, list_word) = (
            variable.to_lowercase(),
            list.path.word().unwrap_or_default(),
        );
        let noun = lower.strip_suffix("id").unwrap_or_default();
        let noun = noun.trim_end_matches(['_', '-']).trim_end_matches('y');
        let is_own_id = !noun.is_empty() && list_word.to_lowercase().starts_with(noun);
        let keys = [variable].into_iter().chain(is_own_id.then_some("id"));
        keys.map(str::to_owned).collect()
    }
}
