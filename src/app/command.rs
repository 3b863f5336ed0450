//! Every action, with its label, tooltip and shortcut. The menus, the keys and the help sheet come from this table.

use egui::{Button, Key, KeyboardShortcut, Modifiers, Ui, ViewportCommand};

use super::App;
use super::dialog::Dialog;
use super::filing::Purpose;
use super::panels::Tab;
use super::settings::{Settings, Theme};
use crate::preset::{MAX_STARTS, Opened, Origin, Start, catalogue};
use crate::range::Range;

macro_rules! commands {
    ($($name:ident: $label:literal, $tip:literal $(, $modifiers:ident + $key:ident)?;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub enum Command { $($name),* }

        impl Command {
            pub const ALL: &[Self] = &[$(Self::$name),*];

            pub fn label(self) -> &'static str {
                match self { $(Self::$name => $label),* }
            }

            pub fn tip(self) -> &'static str {
                match self { $(Self::$name => $tip),* }
            }

            pub fn shortcut(self) -> Option<KeyboardShortcut> {
                match self { $(Self::$name => None$(.or(Some(KeyboardShortcut::new($modifiers, Key::$key))))?),* }
            }
        }
    };
}

const PLAIN: Modifiers = Modifiers::NONE;
const SHIFT: Modifiers = Modifiers::SHIFT;
const CTRL: Modifiers = Modifiers::COMMAND;
const CTRL_SHIFT: Modifiers = CTRL.plus(SHIFT);

commands! {
    New: "New system", "Type equations of your own", CTRL + N;
    Open: "Open…", "Open a preset or an XPPAUT file", CTRL + O;
    OpenPath: "Open by path…", "Type the path of a file to open", CTRL_SHIFT + O;
    Save: "Save", "Save the scene to its file", CTRL + S;
    SaveAs: "Save as…", "Save the scene to a file of your choice", CTRL_SHIFT + S;
    SaveToLibrary: "Save to library…", "Keep the scene in the picker, under a name", CTRL + L;
    OpenData: "Open a table…", "Load observations, to draw them and fit to them", CTRL + D;
    Export: "Export a figure…", "Save a figure as SVG, PDF or PNG, or copy it", CTRL_SHIFT + E;
    CopyFigure: "Copy the figure", "Put the figure on the clipboard, as last set up for export";
    ExportOrbits: "Export orbits as CSV…", "Save each orbit at 501 times";
    ExportEquilibria: "Export equilibria as CSV…", "Save the equilibria with their types and eigenvalues";
    NextPreset: "Next preset", "Open the next built-in preset", PLAIN + PageDown;
    PreviousPreset: "Previous preset", "Open the previous built-in preset", PLAIN + PageUp;
    Quit: "Quit", "Close the window", CTRL + Q;
    Undo: "Undo", "Take back the last edit", CTRL + Z;
    Redo: "Redo", "Make the edit again", CTRL_SHIFT + Z;
    EditEquations: "Edit equations", "Change the equations, and what their names mean", CTRL + E;
    ResetSliders: "Reset sliders", "Put every parameter back to the preset's value", PLAIN + R;
    Pin: "Pin or unpin the portrait", "Keep the present portrait as a faint ghost, to compare as you move a slider", PLAIN + P;
    AddStart: "Add a start", "Start an orbit in the middle of the view", PLAIN + A;
    FillGrid: "Fill with a grid", "Replace the starts with a grid over the view", PLAIN + G;
    NextOrbit: "Select next orbit", "Step through the orbits", PLAIN + N;
    HideOrbit: "Hide or show orbit", "Hide the selected orbit, or show it again", PLAIN + H;
    DeleteOrbit: "Delete orbit", "Remove the selected orbit", PLAIN + Delete;
    ClearOrbits: "Clear orbits", "Remove every orbit", SHIFT + Delete;
    ZoomIn: "Zoom in", "Show less of the plane", PLAIN + Plus;
    ZoomOut: "Zoom out", "Show more of the plane", PLAIN + Minus;
    FitView: "Fit to orbits", "Frame all the visible orbits", PLAIN + F;
    HomeView: "Preset's view", "Go back to the view that the preset was saved with", PLAIN + Home;
    Play: "Play or pause", "Move a dot along each orbit", PLAIN + Space;
    ShowSeries: "Time series", "Show the variables against time", PLAIN + T;
    ShowDiagram: "Bifurcation diagram", "Show where the behaviour changes as a parameter does", PLAIN + B;
    ShowData: "Data", "Hold the model against observations", PLAIN + D;
    Enlarge: "Enlarge the lower plot", "Give the plot under the plane most of the height, or take it back", PLAIN + L;
    Sweep: "Sweep the parameter", "Move the diagram's parameter back and forth by itself", PLAIN + S;
    Present: "Presentation", "Fill the screen with large sliders and plots, or come back", PLAIN + F5;
    LargerText: "Larger text", "Enlarge everything, as for a projector", CTRL + Plus;
    SmallerText: "Smaller text", "Shrink everything", CTRL + Minus;
    NormalText: "Normal text", "Go back to the usual size", CTRL + Num0;
    SystemTheme: "Follow the system", "Be light or dark as the desktop is";
    LightTheme: "Light", "Dark lines on white";
    DarkTheme: "Dark", "Light lines on dark";
    Help: "Gestures and shortcuts", "List what the mouse and the keys do", PLAIN + F1;
}

/// Other keys that people expect.
const ALIASES: [(Command, Modifiers, Key); 4] = [
    (Command::Redo, CTRL, Key::Y),
    (Command::DeleteOrbit, PLAIN, Key::Backspace),
    (Command::ZoomIn, PLAIN, Key::Equals),
    (Command::LargerText, CTRL, Key::Equals),
];

/// A shortcut also matches with Shift held, so those that ask for Shift come first.
fn bindings() -> Vec<(Command, KeyboardShortcut)> {
    let own = Command::ALL.iter().filter_map(|&command| Some((command, command.shortcut()?)));
    let mut all: Vec<_> =
        own.chain(ALIASES.map(|(command, modifiers, key)| (command, KeyboardShortcut::new(modifiers, key)))).collect();
    all.sort_by_key(|(_, shortcut)| !shortcut.modifiers.shift);
    all
}

impl App {
    pub(super) fn read_shortcuts(&mut self) {
        let typing = self.context.text_edit_focused();
        let is_quiet =
            !typing && self.dialog.is_none() && self.sweep.is_none() && !egui::Popup::is_any_open(&self.context);
        if self.presenting && is_quiet && self.context.input(|input| input.key_pressed(Key::Escape)) {
            self.commands.push(Command::Present);
        }
        let focused = self.context.memory(|memory| memory.focused()).and_then(|id| self.context.read_response(id));
        let on_button = focused.is_some_and(|widget| !widget.sense.senses_drag());
        for (command, shortcut) in bindings().into_iter().filter(|_| self.dialog.is_none()) {
            let is_for_widget = typing
                && (!shortcut.modifiers.command || matches!(command, Command::Undo | Command::Redo))
                || on_button && command == Command::Play;
            if !is_for_widget
                && self.context.input_mut(|input| input.consume_shortcut(&shortcut))
                && self.is_enabled(command)
            {
                // A number that is still being typed takes effect before the scene is saved.
                self.context.memory_mut(|memory| typing.then(|| memory.stop_text_input()));
                self.commands.push(command);
            }
        }
    }

    pub(super) fn is_enabled(&self, command: Command) -> bool {
        let starts = &self.document.preset.starts;
        match command {
            Command::Undo => self.document.can_undo(),
            Command::Redo => self.document.can_redo(),
            Command::Sweep | Command::Pin | Command::ResetSliders => !self.document.preset.parameters.is_empty(),
            Command::HideOrbit | Command::DeleteOrbit => self.selection.orbit.is_some_and(|orbit| orbit < starts.len()),
            Command::ExportOrbits | Command::NextOrbit | Command::ClearOrbits | Command::FitView => !starts.is_empty(),
            _ => true,
        }
    }

    /// Whether a command that is a switch is on.
    fn is_on(&self, command: Command) -> bool {
        match command {
            Command::SystemTheme => self.settings.theme == Theme::System,
            Command::LightTheme => self.settings.theme == Theme::Light,
            Command::DarkTheme => self.settings.theme == Theme::Dark,
            Command::EditEquations => self.editor.is_some(),
            Command::Enlarge => self.enlarged,
            Command::Sweep => self.sweep.is_some(),
            _ => false,
        }
    }

    pub(super) fn menu_items(&mut self, ui: &mut Ui, commands: &[Command]) {
        for &command in commands {
            let keys = command.shortcut().map(|shortcut| ui.ctx().format_shortcut(&shortcut)).unwrap_or_default();
            let button = Button::new(command.label()).shortcut_text(keys).selected(self.is_on(command));
            if ui
                .add_enabled(self.is_enabled(command), button)
                .accessible_name(command.label())
                .on_hover_text(command.tip())
                .clicked()
            {
                self.commands.push(command);
            }
        }
    }

    /// A small button for a command, under a shorter name.
    pub(super) fn command_button(&mut self, ui: &mut Ui, text: &str, command: Command) {
        let keys = command
            .shortcut()
            .map(|shortcut| format!(" ({})", ui.ctx().format_shortcut(&shortcut)))
            .unwrap_or_default();
        let button = |ui: &mut Ui| super::widgets::quiet_button(ui, text, &format!("{}{keys}", command.tip()));
        if ui.add_enabled(self.is_enabled(command), button).clicked() {
            self.commands.push(command);
        }
    }

    pub(super) fn run(&mut self, command: Command) {
        if !self.is_enabled(command) {
            return;
        }
        self.document.commit();
        let (saved, selected) = (self.document.sheet().saved.clone(), self.selection.orbit);
        let preset = &mut self.document.preset;
        let scale = self.settings.text_scale;
        match command {
            Command::New => self.new_system(),
            Command::Open => self.choose_file(Purpose::Open),
            Command::OpenPath => self.ask_for_path(Purpose::Open),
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
            Command::EditEquations => self.toggle_editor(),
            Command::ResetSliders => {
                for parameter in &mut preset.parameters {
                    parameter.set(saved.value_of(&parameter.name).unwrap_or(parameter.value));
                }
            }
            Command::Pin => {
                let is_pinned = preset.parameters.iter().any(|parameter| parameter.pinned.is_some());
                preset
                    .parameters
                    .iter_mut()
                    .for_each(|parameter| parameter.pinned = (!is_pinned).then_some(parameter.value));
            }
            Command::AddStart => {
                let start = preset
                    .start_at(preset.view().map(|range| crate::number::snapped(range.at(0.5), range.width() / 20.0)));
                self.add_start(start);
            }
            Command::FillGrid => {
                (preset.starts, self.selection.orbit) = (preset.grid(self.settings.grid_side.clamp(1, 100)), None)
            }
            Command::NextOrbit => {
                self.selection.orbit = Some(selected.map_or(0, |orbit| (orbit + 1) % preset.starts.len()))
            }
            Command::HideOrbit => selected.into_iter().for_each(|orbit| preset.starts[orbit].hidden ^= true),
            Command::DeleteOrbit => selected.into_iter().for_each(|orbit| self.delete_start(orbit)),
            Command::ClearOrbits => preset.starts.clear(),
            Command::ZoomIn => preset.set_view(preset.view().map(|range| range.padded(-0.1))),
            Command::ZoomOut => preset.set_view(preset.view().map(|range| range.padded(0.125))),
            Command::FitView => self.fit_view(),
            Command::HomeView => {
                for (variable, old) in preset.variables.iter_mut().zip(&saved.variables) {
                    variable.window =
                        saved.variables.iter().find(|same| same.name == variable.name).unwrap_or(old).window;
                }
                if preset.variables.len() == 1 {
                    preset.time.span = saved.time.span;
                }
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
            Command::SystemTheme => self.change_settings(|settings| settings.theme = Theme::System),
            Command::LightTheme => self.change_settings(|settings| settings.theme = Theme::Light),
            Command::DarkTheme => self.change_settings(|settings| settings.theme = Theme::Dark),
            Command::Present => {
                self.presenting ^= true;
                self.settings.apply(&self.context, self.presenting);
                self.context.send_viewport_cmd(ViewportCommand::Fullscreen(self.presenting));
            }
            Command::Help => self.dialog = Some(Dialog::Help),
        }
        self.document.commit();
    }

    pub(super) fn change_settings(&mut self, change: impl Fn(&mut Settings)) {
        if let Err(error) = self.settings.change(&self.filing.home, change) {
            self.notice = Some(format!("The settings were not kept: {error}"));
        }
        self.settings.apply(&self.context, self.presenting);
    }

    pub(super) fn add_start(&mut self, start: Start) {
        let starts = &mut self.document.preset.starts;
        if starts.len() >= MAX_STARTS {
            return self.notice = Some(format!("The limit of {MAX_STARTS} starts has been reached."));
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

    /// An orbit that blows up counts only by its start, or it would squeeze the rest to a point.
    fn fit_view(&mut self) {
        let preset = &mut self.document.preset;
        let Some(scene) =
            self.scene.as_ref().filter(|scene| scene.portrait.system.dimension() == preset.variables.len())
        else {
            return;
        };
        for (index, variable) in preset.variables.iter_mut().enumerate() {
            let extents = scene.portrait.visible_orbits().map(|(_, orbit)| match orbit.extent(index) {
                extent
                    if extent.magnitude()
                        < 1e6 * variable.window.magnitude().max(orbit.start[index].abs()).max(1.0) =>
                {
                    extent
                }
                _ => Range::new(orbit.start[index], orbit.start[index]),
            });
            let Some(extent) = extents.reduce(Range::joined).map(|extent| extent.made_usable()) else { return };
            let rounded = |value: f64| crate::number::snapped(value, extent.width() / 30.0);
            let framed = Range::new(rounded(extent.at(-0.05)), rounded(extent.at(1.05)));
            let stays_positive = preset.populations && extent.lo >= 0.0;
            variable.window =
                Range::new(if stays_positive { framed.lo.max(0.0) } else { framed.lo }, framed.hi).made_usable();
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_two_commands_share_a_shortcut() {
        let bindings = super::bindings();
        for (index, (command, shortcut)) in bindings.iter().enumerate() {
            assert!(bindings[..index].iter().all(|(_, other)| other != shortcut), "{command:?}");
        }
    }
}
