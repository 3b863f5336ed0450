//! Shortcuts: which keys run commands, and which are left to the control that has the focus.

use egui::{Key, KeyboardShortcut, Modifiers};

use super::App;
use super::command::{CTRL, Command, PLAIN};

/// Other keys that people expect.
const ALIASES: [(Command, Modifiers, Key); 4] = [
    (Command::Redo, CTRL, Key::Y),
    (Command::DeleteOrbit, PLAIN, Key::Backspace),
    (Command::ZoomIn, PLAIN, Key::Equals),
    (Command::LargerText, CTRL, Key::Equals),
];

/// A shortcut also matches with Shift held, so those that ask for Shift come first.
fn bindings() -> Vec<(Command, KeyboardShortcut)> {
    let own = Command::ALL.iter().filter_map(|&command| Some((command, command.shortcut()?)));
    let mut all: Vec<_> =
        own.chain(ALIASES.map(|(command, modifiers, key)| (command, KeyboardShortcut::new(modifiers, key)))).collect();
    all.sort_by_key(|(_, shortcut)| !shortcut.modifiers.shift);
    all
}

impl App {
    pub(super) fn read_shortcuts(&mut self) {
        let typing = self.context.text_edit_focused();
        let is_quiet =
            !typing && self.dialog.is_none() && self.sweep.is_none() && !egui::Popup::is_any_open(&self.context);
        if self.presenting && is_quiet && self.context.input(|input| input.key_pressed(Key::Escape)) {
            self.commands.push(Command::Present);
        }
        let focused = self.context.memory(|memory| memory.focused()).and_then(|id| self.context.read_response(id));
        let on_button = focused.is_some_and(|widget| !widget.sense.senses_drag());
        for (command, shortcut) in bindings().into_iter().filter(|_| self.dialog.is_none()) {
            let is_for_widget = typing
                && (!shortcut.modifiers.command || matches!(command, Command::Undo | Command::Redo))
                || on_button && command == Command::Play;
            if !is_for_widget
                && self.context.input_mut(|input| input.consume_shortcut(&shortcut))
                && self.is_enabled(command)
            {
                // A number that is still being typed takes effect before the scene is saved.
                self.context.memory_mut(|memory| typing.then(|| memory.stop_text_input()));
                self.commands.push(command);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_two_commands_share_a_shortcut() {
        let bindings = super::bindings();
        for (index, (command, shortcut)) in bindings.iter().enumerate() {
            assert!(bindings[..index].iter().all(|(_, other)| other != shortcut), "{command:?}");
        }
    }
}
