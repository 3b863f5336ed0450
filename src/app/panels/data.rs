//! The data tab: which column is which, the parameters to free, the fit and its residuals.

use egui::{Button, Frame, Margin, ProgressBar, RichText, ScrollArea, Ui, vec2};

use super::diagram::choose;
use crate::app::App;
use crate::app::canvas::Shown;
use crate::app::command::Command;
use crate::app::widgets::{quiet_button, remark, warning};
use crate::expr::name::symbol;
use crate::fit::Fit;
use crate::number::{short, steady};

impl App {
    pub(super) fn data_choices(&mut self, ui: &mut Ui) {
        let (Some(data), shared) = (self.document.preset.data.clone(), self.document.shared()) else { return };
        if let Some(fraction) = self.fitting.progress {
            if ui.button("Cancel the fit").clicked() {
                self.fitting.cancel();
            }
            ui.add(ProgressBar::new(fraction).desired_width(60.0).desired_height(5.0));
        } else {
            let can_fit = data.mapping.len() >= 2 && data.mapping.contains_key("t");
            let button = ui.add_enabled(can_fit, Button::new("Fit").selected(true).min_size(vec2(44.0, 0.0)));
            let button =
                button.on_hover_text("Move the ticked parameters and the start of orbit 1 to their best values");
            if button.on_disabled_hover_text("Choose columns for t and for a variable first").clicked() {
                self.fitting.start(shared);
            }
        }
        if let Some(misfit) = self.picture.as_ref().and_then(|picture| picture.misfit.as_ref()) {
            let text = RichText::new(format!("sum of squares {}", steady(misfit.rss, 4))).size(12.0);
            ui.add(egui::Label::new(text).truncate()).on_hover_text("The misfit of orbit 1. It follows the sliders.");
        }
    }

    pub(super) fn data_body(&mut self, ui: &mut Ui) {
        ui.add_space(8.0);
        let margin = Frame::new().inner_margin(Margin { left: 12, right: 4, top: 2, bottom: 2 });
        if self.document.preset.data.is_none() {
            margin.show(ui, |ui| {
                ui.label("Hold the model against counts: open, drop or paste a table with a column of times and one for each observed variable.");
                self.command_button(ui, "Open a table…", Command::OpenData);
            });
            return;
        }
        let size = vec2((0.45 * ui.available_width()).clamp(230.0, 380.0), ui.available_height());
        ui.horizontal_top(|ui| {
            ui.allocate_ui_with_layout(size, egui::Layout::top_down(egui::Align::Min), |ui| {
                ScrollArea::vertical()
                    .id_salt("data")
                    .auto_shrink(false)
                    .show(ui, |ui| margin.show(ui, |ui| self.data_settings(ui)));
            });
            if let Some(misfit) = self.picture.as_ref().and_then(|picture| picture.misfit.as_ref()) {
                ui.vertical(|ui| Shown::new(ui, "Residuals", &misfit.figure, misfit.figure.view));
            }
        });
    }

    fn data_settings(&mut self, ui: &mut Ui) {
        let preset = &mut self.document.preset;
        let is_fitted = |(_, then): &&(Fit, crate::preset::Preset)| {
            then.has_flow_of(preset) && then.starts.first() == preset.starts.first() && then.data == preset.data
        };
        let fit = self.fitting.last.as_ref().filter(is_fitted).map(|(fit, _)| fit);
        let unit = preset.data.as_ref().and_then(|data| data.date_unit(preset));
        let Some(data) = &mut preset.data else { return };
        let before = data.mapping.clone();
        ui.horizontal_wrapped(|ui| {
            for key in ["t"].into_iter().chain(preset.variables.iter().map(|variable| variable.name.as_str())) {
                let shown = data.mapping.get(key).map_or("none", |&column| &data.columns[column].name);
                let options = data.columns.iter().map(|column| column.name.clone()).chain(["none".to_owned()]);
                let shown = format!("{}: {}", symbol(key), shown.chars().take(14).collect::<String>());
                if ui.available_size_before_wrap().x < 95.0 {
                    ui.end_row();
                }
                match choose(ui, &format!("Column of {}", symbol(key)), &shown, options) {
                    Some(column) if column < data.columns.len() => drop(data.mapping.insert(key.to_owned(), column)),
                    Some(_) => drop(data.mapping.remove(key)),
                    None => {}
                }
            }
        });
        ui.horizontal_wrapped(|ui| {
            remark(ui, "Free");
            for parameter in &preset.parameters {
                let (mut is_free, shown) = (data.free.contains(&parameter.name), symbol(&parameter.name));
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
                for (estimate, suffix) in
                    fit.parameters.iter().map(|p| (p, "")).chain(fit.start.iter().map(|x| (x, "(0)")))
                {
                    let error = estimate.error.map_or("?".to_owned(), |error| short(error, 2));
                    let text = RichText::new(format!(
                        "{}{suffix} = {} ± {error}",
                        symbol(&estimate.name),
                        short(estimate.value, 4)
                    ))
                    .size(12.0);
                    ui.add(egui::Label::new(text).extend()).on_hover_text("The best value and its standard error");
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
        if quiet_button(ui, "Remove the table", "Take the observations out of the scene").clicked() {
            preset.data = None;
        }
    }
}
