//! The bifurcation tab. Its cursor is the sliders' value, and dragging it moves them.

use egui::{CursorIcon, Pos2, ProgressBar, Ui};

use super::Tab;
use crate::app::App;
use crate::app::canvas::Shown;
use crate::app::command::Command;
use crate::app::keys::AXIS_KEYS;
use crate::app::study::holds_for;
use crate::app::widgets::{capitalised, choose, quiet_button, remark, stepped};
use crate::bifurcation::{Diagram, Special};
use crate::expr::name::symbol;
use crate::figure::{self, Figure, Ink, Ordinate, Pen, Symbol};
use crate::number::{short, snapped};
use crate::preset::{Parameter, Preset};

const GRIP_PX: f32 = 10.0;

pub(super) fn headline(special: &Special, name: &str) -> String {
    format!("{} at {} = {}", capitalised(special.kind.name()), symbol(name), short(special.parameter, 6))
}

impl App {
    /// The parameters of the diagram that is in sight.
    pub(in crate::app) fn open_diagram(&self) -> Vec<usize> {
        if self.tab == Tab::Bifurcation { self.document.preset.varied() } else { Vec::new() }
    }

    /// Moves a parameter to its next special point, upward if `sense` is 1: the open diagram's, or the one last in hand.
    pub(in crate::app) fn go_to_special(&mut self, sense: f64) {
        let preset = &self.document.preset;
        let held = self.held.filter(|&held| self.tab != Tab::Bifurcation && held < preset.parameters.len());
        let index = held.unwrap_or(preset.varied()[0]);
        let Parameter { name, value, .. } = preset.parameters[index].clone();
        let Some(diagram) = self.study.results.diagram(preset, index).map(|studied| studied.result.clone()) else {
            self.notice = Some(format!("The special points of {} are not known yet.", symbol(&name)));
            return;
        };
        let ahead = |special: &&Special| sense * (special.parameter - value);
        let next =
            diagram.points.iter().filter(|special| ahead(special) > 0.0).min_by(|a, b| ahead(a).total_cmp(&ahead(b)));
        self.notice = Some(match next {
            Some(special) => {
                self.document.preset.parameters[index].value = special.parameter;
                format!("{}: {}", headline(special, &name), special.explanation())
            }
            None => format!(
                "No special point of {} was found {} this value.",
                symbol(&name),
                if sense > 0.0 { "above" } else { "below" }
            ),
        });
    }

    pub(super) fn diagram_choices(&mut self, ui: &mut Ui) {
        let (varied, preset) = (self.open_diagram(), &mut self.document.preset);
        let Some(&first) = varied.first() else { return };
        let names: Vec<String> = preset.parameters.iter().map(|parameter| parameter.name.clone()).collect();
        let n = preset.variables.len();
        let others = || (0..names.len()).filter(|&index| index != first);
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
        let map = varied.get(1).and_then(|&second| others().position(|other| other == second));
        let present = map.map_or(preset.display.diagram_axis, |map| ordinates.len() + map);
        let maps = others().map(|index| format!("map with {}", preset.parameters[index].label()));
        if let Some(choice) =
            choose(ui, "What the diagram shows upward", &upward, present, ordinates.iter().cloned().chain(maps))
        {
            let second = choice.checked_sub(ordinates.len()).and_then(|k| others().nth(k));
            preset.display.vary = [first].into_iter().chain(second).map(|index| names[index].clone()).collect();
            preset.display.diagram_axis = if second.is_none() { choice } else { preset.display.diagram_axis };
        }
        remark(ui, "against");
        if let Some(choice) =
            choose(ui, "Parameter to vary", &symbol(&names[first]), first, preset.parameters.iter().map(|p| p.label()))
        {
            preset.display.vary = [choice]
                .iter()
                .chain(varied.get(1).filter(|&&second| second != choice))
                .map(|&index| names[index].clone())
                .collect();
        }
        self.command_button(ui, if self.sweep.is_some() { "Stop the sweep" } else { "Sweep" }, Command::Sweep);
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
            ui.centered_and_justified(|ui| ui.weak(text));
            return;
        };
        let is_current = holds_for(studied, &self.document.preset, &varied);
        ui.multiply_opacity(if is_current { 1.0 } else { 0.45 });
        let mut shown = Shown::steerable(ui, "Bifurcation diagram", &figure, figure.view);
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
        if shown.response.is_pointer_button_down_on() {
            shown.response.request_focus();
        }

        for (&index, keys) in varied.iter().zip(AXIS_KEYS).filter(|_| shown.response.has_focus()) {
            let parameter = &mut preset.parameters[index];
            parameter.value = stepped(ui, keys, parameter.value, parameter.range).unwrap_or(parameter.value);
        }
        if shown.response.hovered() {
            ui.ctx().set_cursor_icon(if hovered.is_some() { CursorIcon::PointingHand } else { CursorIcon::Crosshair });
        }

        let values = varied.iter().map(|&index| preset.parameters[index].value).collect::<Vec<_>>();
        let view = figure.view;
        let pen = Pen::new(Ink::Accent, 1.6);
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
