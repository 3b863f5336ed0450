//! The bifurcation tab. Its cursor is the sliders' value, and dragging it moves them.

use egui::{ComboBox, CursorIcon, Pos2, ProgressBar, Ui};

use super::Tab;
use crate::app::App;
use crate::app::canvas::Shown;
use crate::app::study::holds_for;
use crate::app::widgets::{Icon, icon_button, quiet_button, remark};
use crate::bifurcation::{Diagram, Special};
use crate::expr::name::symbol;
use crate::figure::{self, Figure, Ink, Ordinate, Pen, Symbol};
use crate::number::{short, snapped};
use crate::preset::Preset;

const GRIP_PX: f32 = 10.0;

/// A drop-down list, which answers with the index chosen.
pub(super) fn choose(ui: &mut Ui, name: &str, shown: &str, options: impl Iterator<Item = String>) -> Option<usize> {
    let list = ComboBox::from_id_salt(name).selected_text(shown).width(20.0).height(420.0).show_ui(ui, |ui| {
        options.map(|option| ui.button(option).clicked()).collect::<Vec<_>>().iter().position(|&clicked| clicked)
    });
    list.response.accessible_name(name).on_hover_text(name);
    list.inner.flatten()
}

pub(super) fn headline(special: &Special, name: &str) -> String {
    let kind = special.kind.name();
    format!("{}{} at {} = {}", kind[..1].to_uppercase(), &kind[1..], symbol(name), short(special.parameter, 6))
}

impl App {
    /// The parameters of the diagram that is in sight.
    pub(in crate::app) fn open_diagram(&self) -> Vec<usize> {
        if self.tab == Tab::Bifurcation { self.document.preset.varied() } else { Vec::new() }
    }

    pub(super) fn diagram_choices(&mut self, ui: &mut Ui) {
        let (varied, preset) = (self.open_diagram(), &mut self.document.preset);
        let Some(&first) = varied.first() else { return };
        let names: Vec<String> = preset.parameters.iter().map(|parameter| parameter.name.clone()).collect();
        let (n, others) = (preset.variables.len(), || (0..names.len()).filter(|&index| index != first));
        let ordinates = preset
            .variables
            .iter()
            .map(|variable| variable.label())
            .chain((n == 2).then(|| "period of the cycles".to_owned()));
        let ordinates: Vec<String> = ordinates.collect();
        let upward = match (varied.get(1), Ordinate::of(preset)) {
            (Some(&second), _) => symbol(&names[second]),
            (None, Ordinate::Variable(index)) => symbol(&preset.variables[index].name),
            (None, Ordinate::Period) => "period".to_owned(),
        };
        let maps = others().map(|index| format!("map with {}", preset.parameters[index].label()));
        if let Some(choice) =
            choose(ui, "What the diagram shows upward", &upward, ordinates.iter().cloned().chain(maps))
        {
            let second = choice.checked_sub(ordinates.len()).and_then(|k| others().nth(k));
            preset.display.vary = [first].into_iter().chain(second).map(|index| names[index].clone()).collect();
            preset.display.diagram_axis = if second.is_none() { choice } else { preset.display.diagram_axis };
        }
        remark(ui, "against");
        if let Some(choice) =
            choose(ui, "Parameter to vary", &symbol(&names[first]), preset.parameters.iter().map(|p| p.label()))
        {
            preset.display.vary = [choice]
                .iter()
                .chain(varied.get(1).filter(|&&second| second != choice))
                .map(|&index| names[index].clone())
                .collect();
        }
        let (icon, name) = if self.sweep.is_some() {
            (Icon::Pause, "Stop the sweep")
        } else {
            (Icon::Play, "Sweep the parameter back and forth")
        };
        if icon_button(ui, icon, name).clicked() {
            self.toggle_sweep(first);
        }
        let is_autonomous = self.picture.as_ref().is_some_and(|picture| picture.portrait.system.is_autonomous());
        if is_autonomous && !self.study.results.is_finished(&self.document.preset, &varied) {
            let halted = self.study.halted;
            if quiet_button(ui, if halted { "Resume" } else { "Cancel" }, "Stop or go on with the unfinished diagram")
                .clicked()
            {
                self.study.halt(!halted);
            }
            if !halted {
                ui.add(
                    ProgressBar::new(self.study.results.progress)
                        .desired_width(ui.available_width().min(70.0))
                        .desired_height(5.0),
                );
            }
        }
    }

    /// The newest diagram of the open parameters, and the scene that it is for, which may be an earlier one.
    pub(in crate::app) fn diagram_figure(&self, varied: &[usize]) -> Option<(Figure, &Preset)> {
        let (results, preset) = (&self.study.results, &self.document.preset);
        let is_same_model =
            |old: &Preset| old.parameter_names() == preset.parameter_names() && old.has_equations_of(preset);
        if let [one] = *varied {
            let studied = results.diagrams.get(&one).filter(|studied| is_same_model(&studied.preset))?;
            return Some((figure::diagram(preset, &studied.result), &studied.preset));
        }
        let studied = results
            .map
            .as_ref()
            .filter(|map| map.result.vary.map(|vary| vary.parameter) == varied && is_same_model(&map.preset))?;
        Some((
            figure::map(preset, studied.result.vary, &studied.result.curves, studied.result.regions.as_ref()),
            &studied.preset,
        ))
    }

    pub(super) fn diagram_plot(&mut self, ui: &mut Ui) {
        let varied = self.open_diagram();
        let Some((figure, studied)) = self.diagram_figure(&varied) else {
            let text = match &self.picture {
                _ if varied.is_empty() => "This system has no parameter to vary.",
                Some(picture) if !picture.portrait.system.is_autonomous() => {
                    "The rates depend on t, and a bifurcation diagram needs them not to."
                }
                _ if self.study.halted => "Cancelled.",
                _ => "Following the branches…",
            };
            return drop(ui.centered_and_justified(|ui| ui.weak(text)));
        };
        let is_current = holds_for(studied, &self.document.preset, &varied);
        ui.multiply_opacity(if is_current { 1.0 } else { 0.45 });
        let mut shown = Shown::new(ui, "Bifurcation diagram", &figure, figure.view);
        let diagram = self
            .study
            .results
            .diagrams
            .get(&varied[0])
            .filter(|_| varied.len() == 1 && is_current)
            .map(|studied| studied.result.clone());
        let preset = &mut self.document.preset;
        let ordinate = Ordinate::of(preset);
        let place = |diagram: &Diagram, special: &Special| {
            Pos2::from(shown.frame.pixel(ordinate.place(diagram, special, figure.view[1])))
        };
        let specials: Vec<(&Special, Pos2)> =
            diagram.iter().flat_map(|d| d.points.iter().map(|special| (special, place(d, special)))).collect();
        let pointer = shown.response.interact_pointer_pos().or(shown.response.hover_pos());
        let is_dragging = ui.input(|input| input.pointer.is_decidedly_dragging());
        let gap = |at: Pos2| pointer.map_or(f32::INFINITY, |pointer| pointer.distance(at));
        let hovered = specials
            .iter()
            .filter(|(_, at)| gap(*at) <= GRIP_PX && !is_dragging)
            .min_by(|a, b| gap(a.1).total_cmp(&gap(b.1)));

        if let Some(point) =
            shown.pointer().filter(|_| shown.response.is_pointer_button_down_on() || shown.response.clicked())
        {
            for (&index, value) in varied.iter().zip(point) {
                let parameter = &mut preset.parameters[index];
                let free = snapped(value, parameter.range.width() / f64::from(shown.frame.area.size()[0]));
                parameter.value = parameter.range.clamp(hovered.map_or(free, |(special, _)| special.parameter));
            }
            self.sweep = None;
        }
        if shown.response.hovered() {
            ui.ctx().set_cursor_icon(if hovered.is_some() { CursorIcon::PointingHand } else { CursorIcon::Crosshair });
        }

        let (values, view, pen) = (
            varied.iter().map(|&index| preset.parameters[index].value).collect::<Vec<_>>(),
            figure.view,
            Pen::new(Ink::Accent, 1.6),
        );
        shown.draw(&match values[..] {
            [x, y] => vec![Symbol::Dotted.at([x, y], 8.0, Ink::Accent)],
            _ => vec![
                pen.line(vec![[values[0], view[1].lo], [values[0], view[1].hi]]),
                Symbol::Filled.at([values[0], view[1].at(0.94)], 5.5, Ink::Accent),
            ],
        });
        let name = &preset.parameters[varied[0]].name;
        if let Some((special, at)) = specials.iter().find(|(special, _)| special.parameter == values[0]) {
            shown.caption(
                format!("{}: {}", headline(special, name), special.explanation()),
                [at.x + 4.0, shown.frame.area.min[1]],
            );
        } else if let Some((special, at)) = hovered {
            shown.caption(headline(special, name), (*at).into());
        }
    }
}
