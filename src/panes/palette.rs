//! Every operation and action that would do something now, to be found by its description.

use hydra_ld_client::Operation;

use crate::{
    message::{Pick, Picker},
    ui::{
        actions::{Action, CursorAction, Definition, GlobalAction, Group, definitions},
        keymap::{KeyMode, Keymap},
        prose::Tone,
    },
    wording,
};

pub enum PaletteChoice<A> {
    Operation(Box<Operation>),
    Action(A),
}

/// Nobody would open the palette for these, and the numbered ones are listed one by one.
fn is_unlisted(definition: &Definition) -> bool {
    use CursorAction::{Activate, Down, Left, Right, Up};
    let mut unlisted = definitions(&[GlobalAction::Palette, GlobalAction::Cancel])
        .chain(definitions(&[Activate, Up, Down, Left, Right]));
    definition.is_numbered() || unlisted.any(|each| each.name == definition.name)
}

pub fn picker<A: Action + 'static>(
    operations: &[Operation],
    mut actions: Vec<A>,
    keymap: &Keymap,
    mode: KeyMode,
) -> Picker<PaletteChoice<A>> {
    let mut picks = Vec::new();
    for operation in operations {
        let (note, tone) = match operation.retraction() {
            Some(retraction) if retraction.can_be_overridden() => ("⊘ retracted", Tone::Muted),
            Some(_) => ("⊘ URL not known", Tone::Muted),
            None => ("operation", Tone::Text),
        };
        let mut label = wording::operation_heading(operation);
        if let Some(via) = operation.via() {
            label += &format!(" → {}", wording::key_name(via));
        }
        let pick = Pick::new(label, note).toned(tone);
        picks.push(pick.sending(PaletteChoice::Operation(Box::new(operation.clone()))));
    }
    actions
        .retain(|action| mode.has(action.definition().group) && !is_unlisted(action.definition()));
    // What is particular to this page comes before what works on any.
    actions.sort_by_key(|action| {
        let group = action.definition().group;
        (
            matches!(group, Group::General | Group::Moving),
            group as usize,
        )
    });
    for action in actions {
        let pick = Pick::new(
            action.definition().description,
            keymap.label(action, mode, 1),
        );
        picks.push(pick.sending(PaletteChoice::Action(action)));
    }
    Picker::new("Commands", "Type to search", "run", picks)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ui::testing::context;

    #[test]
    fn actions_are_listed_by_group_as_in_help() {
        let actions = vec![GlobalAction::Zoom, GlobalAction::Help];
        let picks = picker(&[], actions, &context().keymap, KeyMode::Browsing).picks;
        let keys: Vec<&str> = picks.iter().map(|pick| pick.note.as_str()).collect();
        assert_eq!(keys, ["?", "z"]);
    }

    #[test]
    fn it_lists_neither_itself_nor_what_does_not_work_in_the_mode() {
        let actions = vec![
            GlobalAction::Palette,
            GlobalAction::Zoom,
            GlobalAction::Help,
        ];
        let picks = picker(&[], actions, &context().keymap, KeyMode::Form).picks;
        let listed: Vec<_> = picks
            .iter()
            .map(|pick| (&*pick.label, &*pick.note))
            .collect();
        assert_eq!(listed, [("Show the keys", "F1")]);
    }
}
