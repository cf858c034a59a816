//! The one table of actions. It feeds dispatch, help, the hint line, the palette and docs/keys.md.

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
    pub action: Action,
    pub group: Group,
    /// Its name under `[keys]` in the config.
    pub name: &'static str,
    pub keys: &'static [&'static str],
    /// A word or two for the hint line.
    pub hint: &'static str,
    pub description: &'static str,
}

macro_rules! actions {
    ($($group:ident { $($action:ident $name:literal [$($key:literal)*] $hint:literal $description:literal)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Action { $($($action,)*)* }

        pub const ACTIONS: &[Definition] = &[$($(Definition {
            action: Action::$action,
            group: Group::$group,
            name: $name,
            keys: &[$($key),*],
            hint: $hint,
            description: $description,
        },)*)*];
    };
}

actions! {
    General {
        Help "help" ["?" "f1"] "help" "Show the keys"
        Palette "palette" [":" "f2"] "commands" "Search all commands"
        Cancel "cancel" ["esc"] "close" "Close or cancel; a form keeps its draft"
        Quit "quit" ["q"] "quit" "Quit"
        ForceQuit "force_quit" ["ctrl-c"] "quit" "Quit, also while typing"
        Suspend "suspend" ["ctrl-z"] "suspend" "Suspend to the shell"
    }
    Moving {
        Up "up" ["up" "k"] "up" "Move up"
        Down "down" ["down" "j"] "down" "Move down"
        Left "left" ["left" "h"] "fold" "Fold, or go to the column on the left"
        Right "right" ["right" "l"] "unfold" "Unfold, or go to the column on the right"
        PageUp "page_up" ["pgup" "ctrl-u"] "up" "Move up a screen"
        PageDown "page_down" ["pgdn" "ctrl-d"] "down" "Move down a screen"
        Top "top" ["home"] "top" "Go to the top"
        Bottom "bottom" ["end" "G"] "bottom" "Go to the bottom"
        FoldAll "fold_all" ["-"] "fold all" "Fold everything"
        UnfoldAll "unfold_all" ["+" "="] "unfold all" "Unfold everything"
        NextPane "next_pane" ["tab"] "pane" "Go to the next pane"
        PreviousPane "previous_pane" ["shift-tab"] "pane" "Go to the previous pane"
        Zoom "zoom" ["z"] "zoom" "Give the pane the whole screen, or take it back"
    }
    Going {
        Activate "activate" ["enter"] "open" "Follow the link, run the operation or show the whole value"
        Run "run" ["1" "2" "3" "4" "5" "6" "7" "8" "9"] "run" "Run the operation with that number"
        Back "back" ["backspace" "alt-left"] "back" "Go back"
        Forward "forward" ["alt-right"] "forward" "Go forward"
        Reload "reload" ["R" "f5"] "reload" "Reload the page and its documentation"
        GoTo "go_to" ["g"] "go to" "Go to a URL, or to one from the history"
        Entry "entry_point" ["e"] "entry point" "Go to the API's entry point"
        Bookmark "bookmark" ["m"] "bookmark" "Bookmark this page, or remove its bookmark"
        Places "places" ["b"] "places" "Open a profile, a bookmark, a recent API or the demo"
        SignIn "sign_in" ["a"] "sign in" "Give credentials"
    }
    Collections {
        NextPage "next_page" ["]"] "next" "Go to the next page"
        PreviousPage "previous_page" ["["] "previous" "Go to the previous page"
        FirstPage "first_page" ["{"] "first" "Go to the first page"
        LastPage "last_page" ["}"] "last" "Go to the last page"
        GoToPage "go_to_page" ["p"] "page" "Go to a page by its number"
        Search "search" ["s"] "search" "Open the server's search form"
        Filter "filter" ["f"] "filter" "Filter the loaded members"
        Sort "sort" ["o"] "sort" "Sort the loaded members by the column: up, down or as sent"
        Table "table" ["t"] "tree" "Switch between the table and the tree"
    }
    Looking {
        Raw "raw" ["r"] "raw" "Show or hide the raw JSON-LD"
        RawForm "raw_form" ["v"] "view" "Raw view: body, expanded form, context or headers"
        Find "find" ["/"] "find" "Find in the page"
        FindNext "find_next" ["n"] "next" "Go to the next match"
        FindPrevious "find_previous" ["N"] "previous" "Go to the previous match"
        Documentation "documentation" ["d"] "docs" "Explore the API's classes, properties and operations"
        Notices "notices" ["!"] "notices" "List what was wrong with the server's answer"
        Log "log" ["L"] "log" "List this run's requests"
        CopyValue "copy_value" ["y"] "copy" "Copy the value, or the subtree as JSON"
        CopyIri "copy_iri" ["Y"] "copy IRI" "Copy the IRI of the link, property or page"
        Theme "theme" [] "theme" "Try another colour theme"
        Save "save" ["w"] "save" "Save the body to a file"
    }
    Form {
        NextField "next_field" ["tab"] "next" "Go to the next field"
        PreviousField "previous_field" ["shift-tab"] "previous" "Go to the previous field"
        GoToField "go_to_field" ["ctrl-g"] "go to field" "Go to a field by its name"
        Send "send" ["ctrl-s"] "send" "Send"
        SendAnyway "send_anyway" ["alt-s"] "send anyway" "Send past the form's own checks"
        AddValue "add_value" ["ctrl-n"] "add" "Add a value to the list, or open the object"
        RemoveValue "remove_value" ["ctrl-d"] "remove" "Remove the value from its list, or the object"
        MoveUp "move_up" ["alt-up"] "move" "Move the value up its list"
        MoveDown "move_down" ["alt-down"] "move" "Move the value down its list"
        NewLine "new_line" ["alt-enter"] "new line" "Break the line, also in a one-line text"
        Language "language" ["ctrl-l"] "language" "Set the text's language"
        AddField "add_field" ["ctrl-f"] "add field" "Add a field that the form does not list"
        NextClass "next_class" ["alt-c"] "class" "Switch to the next of several expected classes"
        Revert "revert" ["ctrl-r"] "revert" "Put the field back as it was"
        Undo "undo" ["alt-z"] "undo" "Undo the removal or the revert"
        Discard "discard" ["ctrl-x"] "discard" "Discard the draft and start afresh"
        Preview "preview" ["ctrl-p"] "preview" "Show the whole request"
        EditJson "edit_json" ["ctrl-t"] "JSON" "Switch between the fields and the body as JSON"
        ExternalEditor "external_editor" ["ctrl-o"] "$EDITOR" "Edit the body in $EDITOR"
        CopyCurl "copy_curl" ["ctrl-y"] "curl" "Copy the request as a curl command"
        CopyCurlSigned "copy_curl_with_credentials" ["alt-y"] "curl" "Copy it with credentials and passwords"
    }
}

impl Action {
    pub fn definition(self) -> &'static Definition {
        // The enum and the table come from one list, in one order.
        &ACTIONS[self as usize]
    }
}
