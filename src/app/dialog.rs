//! The few questions and messages that hold up the window.

use std::path::PathBuf;

use egui::{Align, Id, Key, Layout, Modal, RichText, ScrollArea, TextEdit, Ui};

use super::command::Command;
use super::filing::Purpose;
use super::widgets::{remark, select_all, warning};
use super::{App, help};

pub enum Dialog {
    Message {
        title: String,
        text: String,
    },
    Path {
        purpose: Purpose,
        text: String,
    },
    /// A title for the open scene in the library, or a new one for a file there.
    Title {
        text: String,
        renaming: Option<PathBuf>,
    },
    Confirm {
        question: String,
        verb: &'static str,
        deed: Deed,
    },
    Export,
    Quit,
    Help,
}

pub enum Deed {
    Write(Purpose, PathBuf),
    Delete(PathBuf),
    /// The edits to a sheet that was set aside.
    Discard(usize),
}

impl Dialog {
    pub fn message(title: &str, text: String) -> Self {
        Self::Message { title: title.to_owned(), text }
    }
}

/// A row of buttons, from the right. The first answers to Enter, unless some control has the focus.
pub(super) fn buttons(ui: &mut Ui, labels: &[&str]) -> Option<usize> {
    ui.add_space(8.0);
    let size = egui::vec2(ui.available_width(), 24.0);
    let row = ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
        let clicks = labels
            .iter()
            .enumerate()
            .map(|(index, label)| ui.add(egui::Button::new(*label).selected(index == 0)).clicked());
        clicks.collect::<Vec<_>>().iter().position(|&clicked| clicked)
    });
    let is_default = ui.input(|input| input.key_pressed(Key::Enter)) && ui.memory(|memory| memory.focused().is_none());
    row.inner.or(is_default.then_some(0))
}

/// A field that has the focus from the start, with its text selected.
fn entry(ui: &mut Ui, name: &str, text: &mut String) {
    let output = TextEdit::singleline(text).id(Id::unique(("entry", name))).desired_width(f32::INFINITY).show(ui);
    let response = output.response.response.clone().accessible_name(name);
    if ui.memory(|memory| memory.focused().is_none()) && !response.lost_focus() {
        response.request_focus();
        select_all(ui, output.state, response.id, text);
    }
}

/// A path as it comes from a shell or a file manager: perhaps quoted, perhaps starting with `~`.
fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    text.strip_prefix("~/").zip(std::env::home_dir()).map_or_else(|| text.into(), |(rest, home)| home.join(rest))
}

impl App {
    pub(super) fn show_dialog(&mut self) {
        let Some(mut dialog) = self.dialog.take() else { return };
        let context = self.context.clone();
        let frame = egui::Frame::popup(&context.global_style()).inner_margin(18);
        let modal = Modal::new(Id::unique("dialog")).frame(frame).show(&context, |ui| {
            ui.set_width(
                match dialog {
                    Dialog::Help => help::WIDTH,
                    Dialog::Export => 700.0,
                    _ => 440.0,
                }
                .min(context.content_rect().width() - 60.0),
            );
            self.dialog_contents(ui, &mut dialog)
        });
        match (modal.inner, dialog) {
            (Some(0), Dialog::Path { purpose, text }) => self.accept_path(purpose, typed_path(&text), false),
            (Some(0), Dialog::Title { text, renaming: Some(path) }) => self.rename_in_library(&path, text.trim()),
            (Some(0), Dialog::Title { text, renaming: None }) => self.save_to_library(text.trim()),
            (Some(0), Dialog::Confirm { deed: Deed::Write(purpose, path), .. }) => self.use_path(purpose, &path),
            (Some(0), Dialog::Confirm { deed: Deed::Delete(path), .. }) => self.delete_from_library(&path),
            (Some(0), Dialog::Confirm { deed: Deed::Discard(sheet), .. }) => self.document.discard(sheet),
            (Some(choice @ (0 | 1)), Dialog::Quit) => self.quit(choice == 1),
            (Some(choice), Dialog::Export) => self.export_as(choice),
            (Some(3), Dialog::Quit) => self.commands.push(Command::Save),
            (None, dialog) if !modal.should_close() => {
                self.dialog = Some(dialog);
                return;
            }
            _ => {}
        }
        context.request_repaint();
    }

    /// Returns the button that was pressed.
    fn dialog_contents(&mut self, ui: &mut Ui, dialog: &mut Dialog) -> Option<usize> {
        let tall = ScrollArea::vertical().max_height(ui.ctx().content_rect().height() - 140.0);
        match dialog {
            Dialog::Message { title, text } => {
                ui.heading(title.as_str());
                // Carets under a formula line up only in a fixed-width face.
                let text = if text.ends_with('^') {
                    RichText::new(text.as_str()).monospace()
                } else {
                    RichText::new(text.as_str())
                };
                tall.show(ui, |ui| ui.add(egui::Label::new(text).selectable(true)));
                buttons(ui, &["OK"])
            }
            Dialog::Path { purpose, text } => {
                ui.heading(purpose.title());
                let has_folder =
                    typed_path(text).parent().is_none_or(|folder| folder.as_os_str().is_empty() || folder.is_dir());
                if has_folder {
                    remark(ui, "Type the path of the file.");
                } else {
                    warning(ui, "There is no such folder.");
                }
                entry(ui, "Path", text);
                buttons(ui, &[purpose.title(), "Cancel"]).filter(|&choice| choice != 0 || has_folder)
            }
            Dialog::Title { text, renaming } => {
                ui.heading(if renaming.is_some() { "Rename" } else { "Add to my library" });
                entry(ui, "Title", text);
                let choice = buttons(ui, &[if renaming.is_some() { "Rename" } else { "Add" }, "Cancel"]);
                choice.filter(|&choice| choice != 0 || !text.trim().is_empty())
            }
            Dialog::Confirm { question, verb, deed } => {
                ui.heading(format!("{verb} the {}?", if matches!(deed, Deed::Discard(_)) { "edits" } else { "file" }));
                ui.label(question.as_str());
                buttons(ui, &[verb, "Cancel"])
            }
            Dialog::Export => {
                ui.heading("Export a figure");
                self.export_choices(ui)
            }
            Dialog::Quit => self.quit_question(ui),
            Dialog::Help => {
                ui.heading(Command::Help.label());
                tall.min_scrolled_height(2000.0f32.min(ui.ctx().content_rect().height() - 140.0))
                    .auto_shrink([false, true])
                    .show(ui, help::sheet);
                buttons(ui, &["Close"])
            }
        }
    }
}
