//! The left panel: equations and sliders, with the choices of display, time and view folded below them.

use egui::Ui;

use crate::app::command::Command;
use crate::app::widgets::{any_number, choose, folded, heading, quiet_button, range_fields, remark};
use crate::app::{App, typeset};
use crate::expr::name::symbol;
use crate::preset::FieldStyle;
use crate::range::Range;

const FIELD_STYLES: [(FieldStyle, &str); 4] = [
    (FieldStyle::Arrows, "Equal arrows"),
    (FieldStyle::ArrowsBySpeed, "Arrows by speed"),
    (FieldStyle::Streamlines, "Streamlines"),
    (FieldStyle::Hidden, "No field"),
];

impl App {
    pub(super) fn controls(&mut self, ui: &mut Ui) {
        if self.presenting && self.editor.is_none() {
            ui.add_space(4.0);
        } else {
            heading(ui, "Equations", |ui| {
                if self.editor.is_none() {
                    self.command_button(ui, "Edit", Command::EditEquations);
                } else if quiet_button(ui, "Done", "Put the text away").clicked() {
                    self.close_editor();
                }
            });
        }
        self.equations(ui);
        self.sliders(ui);
        if self.presenting {
            return;
        }
        ui.add_space(6.0);
        ui.separator();
        if self.document.preset.variables.len() > 2 {
            self.axis_choice(ui);
        }
        folded(ui, "Show", "Choose what is drawn on the plane", |ui| self.display_choices(ui));
        folded(ui, "Time", "Choose how far the orbits run, and which way", |ui| self.time_choices(ui));
        folded(ui, "View", "Type the bounds of the plane", |ui| self.view_choices(ui));
    }

    fn display_choices(&mut self, ui: &mut Ui) {
        let display = &mut self.document.preset.display;
        let present = FIELD_STYLES.iter().position(|(style, _)| *style == display.field).unwrap_or_default();
        let styles = FIELD_STYLES.iter().map(|(_, name)| (*name).to_owned());
        if let Some(chosen) = choose(ui, "Direction field", FIELD_STYLES[present].1, present, styles) {
            display.field = FIELD_STYLES[chosen].0;
        }
        for (shown, name, tip) in [
            (&mut display.colour_by_speed, "Colour by speed", "Tint the field from slow to fast"),
            (&mut display.nullclines, "Nullclines", "The curves on which one variable stands still"),
            (&mut display.equilibria, "Equilibria", "The points at which nothing changes"),
            (&mut display.cycles, "Limit cycles", "Isolated periodic orbits: solid if stable, dashed if not"),
            (&mut display.separatrices, "Separatrices", "The orbits that run into and out of each saddle"),
            (&mut display.basins, "Basins", "Shade each start by the attractor that it reaches"),
            (&mut display.particles, "Particles", "Let a few thousand specks drift with the flow"),
        ] {
            ui.checkbox(shown, name).on_hover_text(tip);
        }
    }

    fn time_choices(&mut self, ui: &mut Ui) {
        let span = &mut self.document.preset.time.span;
        let (length, now) = (span.magnitude(), (span.lo < 0.0, span.hi > 0.0));
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for (name, ways, tip) in [
                ("Forward", (false, true), "Follow each orbit into its future"),
                ("Backward", (true, false), "Follow each orbit into its past"),
                ("Both", (true, true), "Follow each orbit both ways"),
            ] {
                if ui.selectable_label(now == ways, name).on_hover_text(tip).clicked() {
                    *span =
                        Range::new(if ways.0 { -length } else { 0.0 }, if ways.1 { length } else { 0.0 }).made_usable();
                }
            }
        });
        ui.horizontal(|ui| {
            typeset::symbol(ui, "t", &[], 22.0);
            range_fields(ui, "Time", span);
        });
    }

    fn view_choices(&mut self, ui: &mut Ui) {
        let names: Vec<String> = self.document.preset.variables.iter().map(|variable| variable.name.clone()).collect();
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        for variable in &mut self.document.preset.variables {
            ui.horizontal(|ui| {
                typeset::symbol(ui, &variable.name, &names, 22.0);
                range_fields(ui, &symbol(&variable.name), &mut variable.window);
            });
        }
        ui.horizontal_wrapped(|ui| {
            [Command::FrameOrbits, Command::ResetView].map(|command| self.command_button(ui, command.label(), command))
        });
    }

    /// Which two variables are the axes, and where the slice holds the others.
    fn axis_choice(&mut self, ui: &mut Ui) {
        let preset = &mut self.document.preset;
        let symbols = preset.variables.iter().map(|v| symbol(&v.name)).collect::<Vec<_>>();
        let axes = &mut preset.display.axes;
        heading(ui, "Axes", |ui| {
            for (k, name) in [(1, "Vertical axis"), (0, "Horizontal axis")] {
                let Some(chosen) = choose(ui, name, &symbols[axes[k]], axes[k], symbols.iter().cloned()) else {
                    continue;
                };
                if chosen == axes[1 - k] {
                    axes.swap(0, 1);
                }
                axes[k] = chosen;
            }
        });
        for (index, variable) in preset.variables.iter_mut().enumerate().filter(|(index, _)| !axes.contains(index)) {
            ui.horizontal(|ui| {
                remark(ui, format!("Slice and new starts at {} =", symbols[index]));
                any_number(ui, &format!("Slice at {}", symbols[index]), &mut variable.slice, 44.0);
            });
        }
    }
}
