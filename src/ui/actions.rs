//! What a key can be bound to, and the actions that belong to no one pane.
//!
//! An action is declared once, with `actions!`. That line feeds the keymap, help, the hint line,
//! the palette and docs/keys.md, and the owner's `match` does not compile until it is handled.

use super::scroll::Movement;

/// Where an action's keys apply, and the heading it is listed under.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Group {
    General,
    Moving,
    Going,
    Collections,
    Looking,
    Form,
}

impl Group {
    pub const ALL: [Group; 6] = [
        Group::General,
        Group::Moving,
        Group::Going,
        Group::Collections,
        Group::Looking,
        Group::Form,
    ];

    pub fn title(self) -> &'static str {
        match self {
            Group::General => "Everywhere",
            Group::Moving => "Moving",
            Group::Going => "Going and doing",
            Group::Collections => "Collections",
            Group::Looking => "Looking and copying",
            Group::Form => "In a form",
        }
    }
}

pub struct Definition {
    pub group: Group,
    /// Its name under `[keys]` in the config.
    pub name: &'static str,
    pub keys: &'static [&'static str],
    /// A word or two for the hint line.
    pub hint: &'static str,
    pub description: &'static str,
}

impl Definition {
    /// Whether each of its keys picks an entry of a list, as the digits do by default.
    pub fn is_numbered(&self) -> bool {
        self.keys.first() == Some(&"1")
    }
}

pub trait Action: Copy {
    fn definition(self) -> &'static Definition;
}

/// Declares an enum of actions. A row is: variant, config name, keys, hint, description.
macro_rules! actions {
    ($(#[$doc:meta])* $enum:ident {
        $($group:ident {
            $($action:ident $name:literal [$($key:literal)*] $hint:literal $description:literal)*
        })*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $enum {
            $($($action,)*)*
        }

        impl $enum {
            pub const ALL: &[$enum] = &[$($($enum::$action,)*)*];
        }

        impl $crate::ui::actions::Action for $enum {
            fn definition(self) -> &'static $crate::ui::actions::Definition {
                match self {
                    $($($enum::$action => &$crate::ui::actions::Definition {
                        group: $crate::ui::actions::Group::$group,
                        name: $name,
                        keys: &[$($key),*],
                        hint: $hint,
                        description: $description,
                    },)*)*
                }
            }
        }
    };
}
pub(crate) use actions;

actions! {
    /// Actions on the browser as a whole.
    GlobalAction {
        General {
            Help "help" ["?" "f1"] "help" "Show the keys"
            Palette "palette" [":" "f2"] "commands" "Search all commands"
            Cancel "cancel" ["esc"] "close" "Close or cancel; a form keeps its draft"
            Quit "quit" ["q"] "quit" "Quit"
            ForceQuit "force_quit" ["ctrl-c"] "quit" "Quit, also while typing"
            Suspend "suspend" ["ctrl-z"] "suspend" "Suspend to the shell"
        }
        Moving {
            NextPane "next_pane" ["tab"] "pane" "Go to the next pane"
            PreviousPane "previous_pane" ["shift-tab"] "pane" "Go to the previous pane"
            Zoom "zoom" ["z"] "zoom" "Give the pane the whole screen, or take it back"
        }
    }
}

actions! {
    /// Actions for whichever pane has the focus.
    CursorAction {
        Moving {
            Up "up" ["up" "k"] "up" "Move up"
            Down "down" ["down" "j"] "down" "Move down"
            Left "left" ["left" "h"] "fold" "Fold, or go to the column on the left"
            Right "right" ["right" "l"] "unfold" "Unfold, or go to the column on the right"
            PageUp "page_up" ["pgup" "ctrl-u"] "up" "Move up a screen"
            PageDown "page_down" ["pgdn" "ctrl-d"] "down" "Move down a screen"
            Top "top" ["home"] "top" "Go to the top"
            Bottom "bottom" ["end" "G"] "bottom" "Go to the bottom"
        }
        Going {
            Activate "activate" ["enter"] "open" "Follow the link, run the operation or show the whole value"
        }
    }
}

actions! {
    /// Actions that lead to another page, or keep this one.
    NavigationAction {
        Going {
            Back "back" ["backspace" "alt-left"] "back" "Go back"
            Forward "forward" ["alt-right"] "forward" "Go forward"
            Reload "reload" ["R" "f5"] "reload" "Reload the page and its documentation"
            GoTo "go_to" ["g"] "go to" "Go to a URL, or to one from the history"
            EntryPoint "entry_point" ["e"] "entry point" "Go to the API's entry point"
            Bookmark "bookmark" ["m"] "bookmark" "Bookmark this page, or remove its bookmark"
            Places "places" ["b"] "places" "Open a profile, a bookmark, a recent API or the demo"
            SignIn "sign_in" ["a"] "sign in" "Give credentials"
        }
    }
}

actions! {
    /// Actions that concern the page as a whole.
    PageAction {
        Going {
            SearchApi "search_api" ["S"] "search API" "Search the whole API"
            Request "request" ["X"] "request" "Send a request that nothing announces, to a URL that you name"
            WriteReport "write_report" ["W"] "review" "Review the write that did not go as asked"
        }
        Looking {
            Documentation "documentation" ["d"] "docs" "Explore the API's classes, properties and operations"
            Live "live" ["F"] "live" "Follow the page's changes, by its hub or by polling; or stop"
            Notices "notices" ["!"] "notices" "List what was wrong with the server's answer"
            Check "check" ["C"] "check" "Check the whole API for what would break a client"
            Log "log" ["L"] "log" "List this run's requests"
            CopyValue "copy_value" ["y"] "copy" "Copy the value, or the subtree as JSON"
            CopyIri "copy_iri" ["Y"] "copy IRI" "Copy the IRI of the link, property or page"
            Theme "theme" [] "theme" "Try another colour theme"
            Save "save" ["w"] "save" "Save the body to a file"
        }
    }
}

/// A [`CursorAction`] once the height of the pane is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gesture {
    Move(Movement),
    Left,
    Right,
    Activate,
}

impl CursorAction {
    pub fn gesture(self, rows: usize) -> Gesture {
        let screen = rows.saturating_sub(1).max(1);
        match self {
            CursorAction::Up => Gesture::Move(Movement::Up(1)),
            CursorAction::Down => Gesture::Move(Movement::Down(1)),
            CursorAction::PageUp => Gesture::Move(Movement::Up(screen)),
            CursorAction::PageDown => Gesture::Move(Movement::Down(screen)),
            CursorAction::Top => Gesture::Move(Movement::Top),
            CursorAction::Bottom => Gesture::Move(Movement::Bottom),
            CursorAction::Left => Gesture::Left,
            CursorAction::Right => Gesture::Right,
            CursorAction::Activate => Gesture::Activate,
        }
    }
}

/// The definitions of some actions, for a keymap or a list.
pub fn definitions<A: Action>(actions: &[A]) -> impl Iterator<Item = &'static Definition> {
    actions.iter().map(|action| action.definition())
}
