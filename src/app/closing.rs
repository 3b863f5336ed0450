//! The autosave, the window's title and the way out.

use egui::{Ui, ViewportCommand};

use super::App;
use super::dialog::{Dialog, buttons};
use super::widgets::{remark, warning};

impl App {
    /// Called each frame.
    pub(super) fn keep_house(&mut self) {
        self.session.tend(&self.context, &mut self.document);
        let title =
            format!("{}{} – Phaseplane", self.heading(), if self.document.is_edited() { " (edited)" } else { "" });
        if title != self.window_title {
            self.context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.window_title = title;
        }
        if self.context.input(|input| input.viewport().close_requested()) && !self.filing.may_close {
            // Scenes that were set aside are asked about only if they cannot be kept.
            let has_others = self.document.set_aside().next().is_some();
            if has_others && !self.session.finish(&mut self.document) || self.document.is_edited() {
                self.context.send_viewport_cmd(ViewportCommand::CancelClose);
                self.dialog = Some(Dialog::Quit);
            }
        }
    }

    /// The dialog's contents. It returns the button that was pressed.
    pub(super) fn quit_question(&self, ui: &mut Ui) -> Option<usize> {
        let is_edited = self.document.is_edited();
        ui.heading("There are unsaved edits");
        if is_edited {
            ui.label(format!("“{}” has been edited.", self.heading()));
        }
        match &self.session.failure {
            Some(cause) => {
                warning(ui, format!("Autosave is failing, so quitting loses every unsaved scene: {cause}"));
            }
            None => {
                remark(ui, "If you keep the edits, they come back at the next start.");
            }
        }
        buttons(ui, &["Keep and quit", "Discard and quit", "Cancel", "Save…"][..3 + usize::from(is_edited)])
    }

    /// Closes the window once the session is on disk, unless the work is being discarded anyway.
    pub(super) fn quit(&mut self, discard: bool) {
        if discard {
            self.editor = None;
            self.document.discard_open();
        }
        if self.session.finish(&mut self.document) || discard {
            self.filing.may_close = true;
            self.context.send_viewport_cmd(ViewportCommand::Close);
        } else {
            self.dialog = Some(Dialog::Quit);
        }
    }
}
