//! The menu bar and the status bar.

use egui::{Label, MenuBar, RichText, Ui};

use crate::app::App;
use crate::app::command::Command::*;
use crate::app::filing::Purpose;
use crate::app::widgets::row;

use crate::number::steady;

const HINT: &str = "Click to start an orbit  ·  drag to pan  ·  scroll to zoom  ·  F1 for more";

impl App {
    pub(in crate::app) fn menu_bar(&mut self, ui: &mut Ui) {
        MenuBar::new().ui(ui, |ui| {
            ui.spacing_mut().button_padding.x = 8.0;
            ui.menu_button("File", |ui| {
                self.menu_items(ui, &[New, Open, OpenPath, OpenData]);
                ui.add_enabled_ui(!self.settings.recent.is_empty(), |ui| {
                    ui.menu_button("Open recent", |ui| self.recent_files(ui))
                });
                self.menu_groups(
                    ui,
                    &[
                        &[],
                        &[Save, SaveAs, SaveToLibrary],
                        &[Export, CopyFigure, ExportOrbits, ExportEquilibria],
                        &[NextPreset, PreviousPreset],
                        &[Quit],
                    ],
                );
            });
            ui.menu_button("Edit", |ui| {
                let orbits = [AddStart, FillGrid, NextOrbit, HideOrbit, DeleteOrbit, ClearOrbits];
                self.menu_groups(ui, &[&[Undo, Redo], &[EditEquations, ResetSliders, Pin], &orbits]);
            });
            ui.menu_button("View", |ui| {
                let (text, themes) =
                    ([Present, LargerText, SmallerText, NormalText], [SystemTheme, LightTheme, DarkTheme]);
                self.menu_groups(
                    ui,
                    &[
                        &[ZoomIn, ZoomOut, FitView, HomeView],
                        &[ShowSeries, ShowDiagram, ShowData, Enlarge],
                        &[Play, Sweep],
                        &text,
                        &themes,
                    ],
                );
            });
            ui.menu_button("Help", |ui| {
                self.menu_items(ui, &[Help]);
                ui.weak(concat!("Phaseplane ", env!("CARGO_PKG_VERSION")));
            });
            self.picker(ui);
        });
    }

    /// What stands in for the menus in a presentation.
    pub(in crate::app) fn title_bar(&mut self, ui: &mut Ui) {
        let title = RichText::new(self.document.preset.full_title()).heading();
        row(
            ui,
            |ui| self.command_button(ui, "Leave the presentation", Present),
            |ui| drop(ui.add(Label::new(title).truncate())),
        );
    }

    pub(super) fn menu_groups(&mut self, ui: &mut Ui, groups: &[&[crate::app::command::Command]]) {
        ui.set_min_width(220.0);
        for (index, group) in groups.iter().enumerate() {
            if index > 0 {
                ui.separator();
            }
            self.menu_items(ui, group);
        }
    }

    fn recent_files(&mut self, ui: &mut Ui) {
        for path in self.settings.recent.clone() {
            if ui
                .button(path.file_name().unwrap_or_default().to_string_lossy())
                .on_hover_text(path.display().to_string())
                .clicked()
            {
                self.use_path(Purpose::Open, &path);
            }
        }
    }

    pub(in crate::app) fn status_bar(&mut self, ui: &mut Ui) {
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
        let message = match (&self.failure, &self.notice) {
            (Some(failure), _) => {
                RichText::new(format!("The picture is out of date: {failure}")).color(ui.visuals().error_fg_color)
            }
            (None, Some(notice)) => RichText::new(notice).color(ui.visuals().selection.stroke.color),
            (None, None) => RichText::new(HINT).weak(),
        };
        row(
            ui,
            |ui| drop(ui.label(RichText::new(position.unwrap_or_default()).size(12.0))),
            |ui| drop(ui.add(Label::new(message.size(12.0)).truncate())),
        );
    }
}
