//! What each command does.

use egui::ViewportCommand;

use super::App;
use super::command::Command;
use super::dialog::Dialog;
use super::filing::Purpose;
use super::panels::{Tab, UNFINISHED};
use super::settings::{Settings, Theme};
use crate::preset::{MAX_STARTS, Opened, Origin, Start, catalogue};

impl App {
    pub(super) fn run(&mut self, command: Command) {
        if !self.is_enabled(command) {
            return;
        }
        self.document.commit();
        let saved = self.document.sheet().saved.clone();
        let selected = self.selection.orbit;
        let has_draft = self.document.sheet().draft.is_some();
        let preset = &mut self.document.preset;
        let scale = self.settings.text_scale;
        match command {
            Command::New => self.new_system(),
            Command::Presets => self.open_picker(),
            Command::Open => self.choose_file(Purpose::Open),
            Command::OpenPath => self.ask_for_path(Purpose::Open),
            // The file would hold the last equations that had no error, which may be half typed.
            Command::Save | Command::SaveAs | Command::SaveToLibrary if has_draft => {
                self.dialog = Some(Dialog::message("The scene was not saved", UNFINISHED.to_owned()));
            }
            Command::Save => self.save(),
            Command::SaveAs => self.choose_file(Purpose::SaveAs),
            Command::SaveToLibrary => self.dialog = Some(Dialog::Title { text: preset.title.clone(), renaming: None }),
            Command::NextPreset => self.step_preset(1),
            Command::PreviousPreset => self.step_preset(catalogue::all().len() - 1),
            Command::Quit => self.context.send_viewport_cmd(ViewportCommand::Close),
            Command::Undo | Command::Redo => {
                if self.document.travel(command == Command::Undo) {
                    self.on_new_sheet();
                }
            }
            Command::EditEquations => self.edit_equations(),
            Command::ResetSliders => {
                for parameter in &mut preset.parameters {
                    parameter.set(saved.value_of(&parameter.name).unwrap_or(parameter.value));
                }
            }
            Command::Pin => {
                let is_pinned = preset.parameters.iter().any(|parameter| parameter.pinned.is_some());
                for parameter in preset.parameters.iter_mut() {
                    parameter.pinned = (!is_pinned).then_some(parameter.value);
                }
            }
            Command::AddOrbit => {
                let start = preset
                    .start_at(preset.view().map(|range| crate::number::snapped(range.at(0.5), range.width() / 20.0)));
                self.add_start(start);
                // The arrow keys then go to the plane.
                self.context.memory_mut(|memory| memory.stop_text_input());
            }
            Command::FillGrid => {
                (preset.starts, self.selection.orbit) = (preset.grid(self.settings.grid_side.clamp(1, 100)), None)
            }
            Command::NextOrbit => {
                self.selection.orbit = Some(selected.map_or(0, |orbit| (orbit + 1) % preset.starts.len()))
            }
            Command::HideOrbit => {
                if let Some(orbit) = selected {
                    preset.starts[orbit].hidden ^= true;
                }
            }
            Command::DeleteOrbit => {
                if let Some(orbit) = selected {
                    self.delete_start(orbit);
                }
            }
            Command::ClearOrbits => preset.starts.clear(),
            Command::ZoomIn => preset.set_view(preset.view().map(|range| range.padded(-0.1))),
            Command::ZoomOut => preset.set_view(preset.view().map(|range| range.padded(0.125))),
            Command::FrameOrbits => self.frame_orbits(),
            Command::FrameEquilibria => self.frame_equilibria(),
            Command::ResetView => self.reset_view(),
            Command::Basins => preset.display.basins ^= true,
            Command::NextSpecial => self.go_to_special(1.0),
            Command::PreviousSpecial => self.go_to_special(-1.0),
            Command::Fit => {
                self.tab = Tab::Data;
                self.fitting.start(self.document.shared());
            }
            Command::Play => self.clock.playing ^= true,
            Command::ShowSeries => self.tab = Tab::Series,
            Command::ShowDiagram => self.tab = Tab::Bifurcation,
            Command::Enlarge => self.enlarged ^= true,
            Command::ShowData => self.tab = Tab::Data,
            Command::OpenData => self.choose_file(Purpose::Table),
            Command::Export => self.offer_export(),
            Command::CopyFigure => self.export(None),
            Command::ExportOrbits => self.choose_file(Purpose::OrbitTable),
            Command::ExportEquilibria => self.choose_file(Purpose::EquilibriumTable),
            Command::Sweep => {
                let index = preset.varied()[0];
                self.toggle_sweep(index);
            }
            Command::LargerText => self.change_settings(|settings| settings.text_scale = (scale + 0.1).min(3.0)),
            Command::SmallerText => self.change_settings(|settings| settings.text_scale = (scale - 0.1).max(0.7)),
            Command::NormalText => self.change_settings(|settings| settings.text_scale = 1.0),
            Command::DesktopTheme => self.change_settings(|settings| settings.theme = Theme::System),
            Command::LightTheme => self.change_settings(|settings| settings.theme = Theme::Light),
            Command::DarkTheme => self.change_settings(|settings| settings.theme = Theme::Dark),
            Command::Present => {
                self.presenting ^= true;
                self.close_editor();
                self.context.send_viewport_cmd(ViewportCommand::Fullscreen(self.presenting));
            }
            Command::Help => self.dialog = Some(Dialog::Help),
        }
        self.document.commit();
    }

    pub(super) fn change_settings(&mut self, change: impl Fn(&mut Settings)) {
        if let Err(error) = self.settings.change(&self.filing.home, change) {
            self.notice = Some(error);
        }
    }

    pub(super) fn add_start(&mut self, start: Start) {
        let starts = &mut self.document.preset.starts;
        if starts.len() >= MAX_STARTS {
            self.notice = Some(format!("The limit of {MAX_STARTS} starts has been reached."));
            return;
        }
        self.selection.orbit = Some(starts.len());
        starts.push(start);
    }

    pub(super) fn delete_start(&mut self, index: usize) {
        let starts = &mut self.document.preset.starts;
        starts.remove(index);
        let following = |selected: usize| {
            if selected > index || selected == starts.len() { selected.checked_sub(1) } else { Some(selected) }
        };
        self.selection.orbit = self.selection.orbit.and_then(following);
    }

    fn step_preset(&mut self, by: usize) {
        let all = catalogue::all();
        let present = all.iter().position(|(id, _)| self.document.sheet().origin == Origin::BuiltIn((*id).to_owned()));
        let (id, preset) = &all[present.map_or(0, |index| (index + by) % all.len())];
        self.open(Opened::new(preset.clone(), Origin::BuiltIn((*id).to_owned())));
    }
}
