//! The autosave, the window's title and the way out.

use egui::ViewportCommand;

use super::App;
use super::dialog::Dialog;

impl App {
    /// The autosave, the window's title, and the question before closing on unsaved work.
    pub(super) fn keep_house(&mut self) {
        if let Err(error) = self.session.tend(&self.context, &mut self.document) {
            self.notice = Some(format!("Autosave failed: {error}"));
        }
        let title = format!(
            "{}{} – Phaseplane",
            self.document.preset.title,
            if self.document.is_edited() { " (edited)" } else { "" }
        );
        if title != self.window_title {
            self.context.send_viewport_cmd(ViewportCommand::Title(title.clone()));
            self.window_title = title;
        }
        let closing = self.context.input(|input| input.viewport().close_requested()) && !self.filing.may_close;
        if closing
            && (self.has_unfinished_text() || self.document.is_edited() || self.document.set_aside().next().is_some())
        {
            self.context.send_viewport_cmd(ViewportCommand::CancelClose);
            self.dialog = Some(Dialog::Quit);
        }
    }

    /// Closes the window once the session is on disk, unless the work is being discarded anyway.
    pub(super) fn quit(&mut self, discard: bool) {
        if discard {
            self.document.discard_all();
        }
        match self.session.finish(&mut self.document) {
            Err(error) if !discard => self.dialog = Some(Dialog::message("The edits could not be kept", error)),
            _ => {
                self.filing.may_close = true;
                self.context.send_viewport_cmd(ViewportCommand::Close);
            }
        }
    }
}
