//! One slider for each parameter.

use egui::{Label, Popup, PopupCloseBehavior, RichText, Ui};

use crate::app::command::Command;
use crate::app::widgets::{Icon, heading, icon_button, number_field, range_fields, remark, row, slider, text_field};
use crate::app::{App, typeset};
use crate::expr::name::symbol;
use crate::preset::Parameter;

impl App {
    pub(super) fn sliders(&mut self, ui: &mut Ui) {
        let saved = self.document.sheet().saved.clone();
        let home = |parameter: &Parameter| saved.value_of(&parameter.name).filter(|&value| value != parameter.value);
        let any_moved = self.document.preset.parameters.iter().any(|parameter| home(parameter).is_some());
        heading(ui, "Parameters", |ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            let is_pinned = self.document.preset.parameters.iter().any(|parameter| parameter.pinned.is_some());
            self.command_button(ui, if is_pinned { "Unpin" } else { "Pin" }, Command::Pin);
            if any_moved {
                self.command_button(ui, "Reset", Command::ResetSliders);
            }
        });
        if self.document.preset.parameters.is_empty() {
            remark(ui, "There are none. Any new name in the equations becomes a slider.");
        }
        for index in 0..self.document.preset.parameters.len() {
            let parameter = &self.document.preset.parameters[index];
            let home = home(parameter);
            ui.push_id(parameter.name.clone(), |ui| self.parameter(ui, index, home));
        }
    }

    /// `home` is the preset's value, if the slider has left it.
    fn parameter(&mut self, ui: &mut Ui, index: usize, home: Option<f64>) {
        let parameter = &mut self.document.preset.parameters[index];
        let (shown, old) = (symbol(&parameter.name), parameter.clone());
        ui.spacing_mut().item_spacing = egui::vec2(4.0, 0.0);
        let value = |ui: &mut Ui| {
            let typed = number_field(ui, &format!("Value of {shown}"), old.value, 52.0, |_| Ok(()));
            let reset = home.filter(|_| icon_button(ui, Icon::Reset, &format!("Reset {shown}")).clicked());
            typed.or(reset).into_iter().for_each(|value| parameter.set(value));
        };
        row(ui, value, |ui| {
            typeset::symbol(ui, &old.name, &[], 16.0);
            ui.add(Label::new(RichText::new(&old.meaning).size(12.0).weak()).truncate());
        });
        let mut more = None;
        row(
            ui,
            |ui| more = Some(icon_button(ui, Icon::More, &format!("Range and meaning of {shown}"))),
            |ui| drop(slider(ui, &old.label(), &mut parameter.value, parameter.range)),
        );
        let Some(more) = more else { return };
        Popup::menu(&more).id(ui.scope_id().with("more")).close_behavior(PopupCloseBehavior::CloseOnClickOutside).show(
            |ui| {
                ui.set_width(210.0);
                ui.horizontal(|ui| {
                    ui.label("Range");
                    range_fields(ui, &format!("Range of {shown}"), &mut parameter.range);
                });
                parameter.value = parameter.range.clamp(parameter.value);
                text_field(ui, &format!("Meaning of {shown}"), &mut parameter.meaning, "what it means");
            },
        );
    }
}
