//! One slider for each parameter.

use egui::{Id, Key, Label, Popup, PopupCloseBehavior, Rect, RichText, Ui};

use crate::app::command::Command;
use crate::app::widgets::{
    Icon, field_id, heading, icon_button, number_field, range_fields, remark, row, slider, slider_x, text_field,
    tucked_icon_button,
};
use crate::app::{App, style, typeset};
use crate::bifurcation::Special;
use crate::expr::name::symbol;
use crate::figure::special_ink;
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
        let diagram = self.study.results.diagram(&self.document.preset, index).map(|studied| studied.result.clone());
        let is_sweeping =
            self.sweep.as_ref().is_some_and(|sweep| sweep.parameter == self.document.preset.parameters[index].name);
        let parameter = &mut self.document.preset.parameters[index];
        let (shown, old) = (symbol(&parameter.name), parameter.clone());
        ui.spacing_mut().item_spacing = egui::vec2(4.0, 0.0);
        let lines =
            Rect::from_min_size(ui.cursor().min, egui::vec2(ui.available_width(), 2.0 * ui.spacing().interact_size.y));
        let is_tucked = !ui.rect_contains_pointer(lines);
        let (mut more, mut field, mut typed) = (None, None, None);
        let value = |ui: &mut Ui| {
            let name = format!("Value of {shown}");
            field = Some(field_id(ui, &name));
            typed = number_field(ui, &name, old.value, 52.0, |_| Ok(()));
            ui.spacing_mut().item_spacing.x = 0.0;
            if let Some(home) = home.filter(|_| !self.presenting)
                && icon_button(ui, Icon::Reset, &format!("Reset {shown}")).clicked()
            {
                parameter.set(home);
            }
        };
        row(ui, value, |ui| {
            typeset::symbol(ui, &old.name, &[], 16.0);
            ui.add(Label::new(RichText::new(&old.meaning).size(12.0).weak()).truncate());
        });
        if let Some(value) = typed {
            parameter.set_with_room(value);
            self.framing.is_due = true;
        }
        let (mut forked, mut sweep, mut is_held) = (false, false, false);
        let tools = |ui: &mut Ui| {
            if !self.presenting {
                ui.spacing_mut().item_spacing.x = 0.0;
                more = Some(tucked_icon_button(ui, Icon::More, &format!("Range and meaning of {shown}"), is_tucked));
                forked =
                    tucked_icon_button(ui, Icon::Fork, &format!("Bifurcation diagram of {shown}"), is_tucked).clicked();
                ui.add_space(4.0);
            }
        };
        row(ui, tools, |ui| {
            let rail = slider(ui, &old.label(), &mut parameter.value, parameter.range);
            is_held = rail.has_focus();
            if let Some(field) = field {
                trade_focus(ui, rail.id, field);
            }
            ticks(ui, rail, &old, diagram.as_ref().map_or(&[], |diagram| &diagram.points));
        });
        if is_held {
            self.held = Some(index);
        }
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
                sweep = ui.button(if is_sweeping { "Stop the sweep" } else { "Sweep back and forth" }).clicked();
                if sweep {
                    ui.close();
                }
            },
        );
        if sweep {
            self.toggle_sweep(index);
        }
        if forked {
            (self.document.preset.display.vary, self.tab) = (vec![old.name], super::Tab::Bifurcation);
        }
    }
}

/// Enter goes from a slider to its typed value, and from there back.
fn trade_focus(ui: &Ui, rail: Id, field: Id) {
    if ui.input(|input| input.key_pressed(Key::Enter)) {
        ui.memory_mut(|memory| {
            if memory.has_focus(rail) {
                memory.request_focus(field);
            } else if memory.had_focus_last_frame(field) {
                memory.request_focus(rail);
            }
        });
    }
}

/// Marks on a slider where the behaviour will change.
fn ticks(ui: &Ui, rail: egui::Response, parameter: &Parameter, points: &[Special]) {
    let y = rail.rect.center().y;
    let x = |special: &Special| slider_x(&rail, parameter.range, special.parameter);
    for special in points {
        let corners = [(0.0, 2.0), (3.8, 8.5), (-3.8, 8.5)].map(|(dx, dy)| egui::pos2(x(special) + dx, y + dy));
        ui.painter().add(egui::Shape::convex_polygon(
            corners.into(),
            style::colour(ui, special_ink(special.kind)),
            egui::Stroke::NONE,
        ));
    }
    let near = rail.hover_pos().and_then(|pointer| points.iter().find(|special| (x(special) - pointer.x).abs() < 6.0));
    let usual = || format!("{}: drag, or click and use the arrow keys", parameter.label());
    if !rail.is_pointer_button_down_on() {
        rail.clone()
            .on_hover_text(near.map_or_else(usual, |special| super::diagram::headline(special, &parameter.name)));
    }
}
