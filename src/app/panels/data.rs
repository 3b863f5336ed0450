//! The data tab: which column is which, the parameters to free, the fit and its residuals.

use egui::{Button, Frame, Margin, ProgressBar, RichText, ScrollArea, Ui, vec2};

use crate::app::canvas::Shown;
use crate::app::command::Command;
use crate::app::widgets::{choose, quiet_button, remark, warning};
use crate::app::{App, focus};
use crate::expr::name::symbol;
use crate::number::steady;

impl App {
    pub(super) fn data_choices(&mut self, ui: &mut Ui) {
        if self.document.preset.data.is_none() {
            return;
        }
        if let Some(fraction) = self.fitting.progress {
            if ui.button("Cancel the fit").clicked() {
                self.fitting.cancel();
            }
            ui.add(ProgressBar::new(fraction).desired_width(60.0).desired_height(5.0));
        } else {
            let button = Button::new("Fit").selected(true).min_size(vec2(44.0, 0.0));
            let button = ui.add_enabled(self.is_enabled(Command::Fit), button).on_hover_text(Command::Fit.tip());
            if button.on_disabled_hover_text("Choose columns for t and for a variable first").clicked() {
                self.commands.push(Command::Fit);
            }
        }
        if let Some(misfit) = self.picture.as_ref().and_then(|picture| picture.misfit.as_ref()) {
            let text = RichText::new(format!("sum of squares {}", steady(misfit.rss, 4))).size(12.0);
            ui.add(egui::Label::new(text).truncate())
                .on_hover_text("How far orbit 1 is from the data. It follows the sliders.");
        }
    }

    pub(super) fn data_body(&mut self, ui: &mut Ui) {
        ui.add_space(8.0);
        let margin = Frame::new().inner_margin(Margin { left: 12, right: 4, top: 2, bottom: 2 });
        if self.document.preset.data.is_none() {
            margin.show(ui, |ui| {
                ui.label("Hold the model against data: open, drop or paste a table with a column of times and one for each observed variable.");
                self.command_button(ui, Command::OpenData.label(), Command::OpenData);
            });
            return;
        }
        // In a narrow panel the residuals would be too small to read.
        let has_residuals = ui.available_width() > 440.0;
        let width =
            if has_residuals { (0.45 * ui.available_width()).clamp(230.0, 380.0) } else { ui.available_width() };
        let size = vec2(width, ui.available_height());
        ui.horizontal_top(|ui| {
            ui.allocate_ui_with_layout(size, egui::Layout::top_down(egui::Align::Min), |ui| {
                ScrollArea::vertical().id_salt("data").auto_shrink(false).show(ui, |ui| {
                    margin.show(ui, |ui| self.data_settings(ui));
                    focus::reveal(ui);
                });
            });
            if let Some(misfit) =
                self.picture.as_ref().and_then(|picture| picture.misfit.as_ref()).filter(|_| has_residuals)
            {
                ui.vertical(|ui| Shown::new(ui, "Residuals", &misfit.figure));
            }
        });
    }

    fn data_settings(&mut self, ui: &mut Ui) {
        let preset = &mut self.document.preset;
        let fit = self.fitting.result(preset);
        let unit = preset.data.as_ref().and_then(|data| data.date_unit(preset));
        let Some(data) = &mut preset.data else { return };
        let before = data.mapping.clone();
        ui.horizontal_wrapped(|ui| {
            for key in ["t"].into_iter().chain(preset.variables.iter().map(|variable| variable.name.as_str())) {
                let shown = data.mapping.get(key).map_or("none", |&column| &data.columns[column].name);
                let present = data.mapping.get(key).copied().unwrap_or(data.columns.len());
                let options = data.columns.iter().map(|column| column.name.clone()).chain(["none".to_owned()]);
                let shown = format!("{}: {}", symbol(key), shown.chars().take(14).collect::<String>());
                if ui.available_size_before_wrap().x < 95.0 {
                    ui.end_row();
                }
                let Some(column) = choose(ui, &format!("Column of {}", symbol(key)), &shown, present, options) else {
                    continue;
                };
                data.mapping.remove(key);
                if column < data.columns.len() {
                    data.mapping.insert(key.to_owned(), column);
                }
            }
        });
        ui.horizontal_wrapped(|ui| {
            remark(ui, "Free");
            for parameter in &preset.parameters {
                let mut is_free = data.free.contains(&parameter.name);
                let shown = symbol(&parameter.name);
                if ui
                    .checkbox(&mut is_free, &shown)
                    .accessible_name(format!("Free {shown}"))
                    .on_hover_text(parameter.label())
                    .changed()
                {
                    data.free.retain(|name| *name != parameter.name);
                    data.free.extend(is_free.then(|| parameter.name.clone()));
                }
            }
        });
        ui.checkbox(&mut data.log, "Compare logarithms")
            .on_hover_text("Weigh errors in proportion, so that troughs count as much as peaks");
        if let Some(fit) = fit {
            fit.warnings.iter().for_each(|text| warning(ui, text));
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing = vec2(14.0, 0.0);
                for statement in fit.statements() {
                    let text = RichText::new(statement).size(12.0);
                    ui.add(egui::Label::new(text).extend()).on_hover_text("The best value and its standard error");
                }
                if quiet_button(ui, "Copy", "Put these values on the clipboard").clicked() {
                    ui.ctx().copy_text(fit.statements().collect::<Vec<_>>().join("\n"));
                }
            });
        }
        remark(
            ui,
            format!(
                "{}{}",
                data.source,
                unit.map(|unit| format!(". Dates are counted in {unit}.")).unwrap_or_default()
            ),
        );
        if data.mapping != before {
            preset.frame_observations();
        }
        if quiet_button(ui, "Remove the data", "Take the observations out of the scene").clicked() {
            preset.data = None;
        }
    }
}
