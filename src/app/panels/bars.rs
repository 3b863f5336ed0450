//! The menu bar and the status bar.

use egui::{Id, Key, Label, MenuBar, Modifiers, Popup, RichText, ScrollArea, Ui};

use crate::app::command::{Command, MENUS};
use crate::app::filing::Purpose;
use crate::app::widgets::row;
use crate::app::{App, focus, keys};
use crate::number::steady;

const HINT: &str = "Click to add an orbit  ·  drag to pan  ·  scroll to zoom  ·  F1 for more";

impl App {
    pub(super) fn menu_bar(&mut self, ui: &mut Ui) {
        MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding.x = 8.0;
            let menus = MENUS.map(|(title, _, groups)| {
                let tallest = ui.ctx().content_rect().height() - 50.0;
                let list = |ui: &mut Ui| {
                    self.menu_groups(ui, groups);
                    focus::reveal(ui);
                };
                ui.menu_button(title, |ui| {
                    ScrollArea::vertical().max_height(tallest).min_scrolled_height(tallest).show(ui, list)
                })
                .response
            });
            if self.dialog.is_none() {
                open_by_keys(ui, menus.map(|button| Popup::default_response_id(&button)));
            }
            self.picker(ui);
        });
    }

    /// What stands in for the menus and the status bar in a presentation.
    pub(super) fn title_bar(&mut self, ui: &mut Ui) {
        let title = self.message(ui).unwrap_or_else(|| RichText::new(self.document.preset.full_title()).heading());
        row(ui, |ui| self.command_button(ui, "Leave", Command::Present), |ui| ui.add(Label::new(title).truncate()));
    }

    pub(super) fn menu_groups(&mut self, ui: &mut Ui, groups: &[&[Command]]) {
        ui.set_min_width(220.0);
        ui.spacing_mut().item_spacing.y = 2.0;
        for (index, group) in groups.iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            self.menu_items(ui, group);
            if group.contains(&Command::Open) {
                let has_recent = !self.settings.recent.is_empty();
                ui.add_enabled_ui(has_recent, |ui| ui.menu_button("Open recent", |ui| self.recent_files(ui)));
            } else if group.contains(&Command::Help) {
                ui.weak(concat!("Phaseplane ", env!("CARGO_PKG_VERSION")));
            }
        }
    }

    /// The most pressing thing that there is to say.
    fn message(&self, ui: &Ui) -> Option<RichText> {
        let unsafe_edits = self.session.failure.as_ref().filter(|_| self.document.is_edited());
        let (text, colour) = match (&self.failure, &self.notice, unsafe_edits) {
            (Some(cause), ..) => (format!("The picture is out of date: {cause}"), ui.visuals().error_fg_color),
            (_, Some(notice), _) => (notice.clone(), ui.visuals().selection.stroke.color),
            (.., Some(cause)) => {
                (format!("Autosave is failing, so save your edits: {cause}"), ui.visuals().error_fg_color)
            }
            (None, None, None) => return None,
        };
        Some(RichText::new(text).color(colour))
    }

    fn recent_files(&mut self, ui: &mut Ui) {
        for path in self.settings.recent.clone() {
            if ui
                .button(path.file_name().unwrap_or_default().to_string_lossy())
                .on_hover_text(path.display().to_string())
                .clicked()
            {
                self.use_path(Purpose::Open, &path);
                ui.close();
            }
        }
    }

    pub(super) fn status_bar(&mut self, ui: &mut Ui) {
        ui.spacing_mut().interact_size.y = 16.0;
        let preset = &self.document.preset;
        let coordinate = |pointer: [f64; 2], k: usize| {
            let name = preset.axis_symbol(preset.axes()[k]);
            let range = preset.view()[k];
            format!(
                "{name} = {}",
                steady(pointer[k], 3 + (range.magnitude() / range.width()).log10().max(0.0).round() as usize)
            )
        };
        let position = self.pointer.map(|pointer| format!("{}     {}", coordinate(pointer, 0), coordinate(pointer, 1)));
        let message = self.message(ui).unwrap_or_else(|| RichText::new(HINT).weak());
        row(
            ui,
            |ui| ui.label(RichText::new(position.unwrap_or_default()).size(12.0)),
            |ui| ui.add(Label::new(message.size(12.0)).truncate()),
        );
    }
}

/// F10 or Alt with a letter opens a menu, and the side arrows go from one to the next.
fn open_by_keys(ui: &Ui, menus: [Id; MENUS.len()]) {
    let pressed = |modifiers, key| keys::pressed(ui.ctx(), modifiers, key);
    // On a Mac, Alt with a letter types a character.
    let is_typing = cfg!(target_os = "macos") && ui.ctx().text_edit_focused();
    let wanted = match menus.iter().position(|&menu| Popup::is_id_open(ui.ctx(), menu)) {
        Some(open) if pressed(Modifiers::NONE, Key::ArrowRight) => Some((open + 1) % menus.len()),
        Some(open) if pressed(Modifiers::NONE, Key::ArrowLeft) => Some((open + menus.len() - 1) % menus.len()),
        _ if pressed(Modifiers::NONE, Key::F10) => Some(0),
        _ => MENUS.iter().position(|&(_, key, _)| !is_typing && pressed(Modifiers::ALT, key)),
    };
    if let Some(index) = wanted {
        Popup::open_id(ui.ctx(), menus[index]);
        ui.ctx().request_repaint();
    }
}
