//! A slider that moves by itself, back and forth, for a lecture.

use super::App;

/// Seconds from one end of the slider to the other.
const CROSSING_SECONDS: f64 = 9.0;

pub struct Sweep {
    pub parameter: String,
    /// From 0 to 1 on the way up, and on to 2 on the way down.
    phase: f64,
    /// The value last set. Any other means that the person has taken over.
    value: f64,
}

impl App {
    pub(super) fn toggle_sweep(&mut self, index: usize) {
        let parameter = &self.document.preset.parameters[index];
        if self.sweep.take().is_none_or(|old| old.parameter != parameter.name) {
            let phase = parameter.range.fraction(parameter.value);
            self.sweep = Some(Sweep { parameter: parameter.name.clone(), phase, value: parameter.value });
        }
    }

    pub(super) fn advance_sweep(&mut self) {
        let Some(sweep) = &mut self.sweep else { return };
        let (elapsed, escaped) =
            self.context.input(|input| (input.stable_dt.min(0.1), input.key_pressed(egui::Key::Escape)));
        let mut parameters = self.document.preset.parameters.iter_mut();
        let Some(parameter) = parameters.find(|p| p.name == sweep.parameter && p.value == sweep.value && !escaped)
        else {
            self.sweep = None;
            return;
        };
        sweep.phase = (sweep.phase + f64::from(elapsed) / CROSSING_SECONDS).rem_euclid(2.0);
        let value = parameter.range.at(1.0 - (1.0 - sweep.phase).abs());
        sweep.value = parameter.range.clamp(crate::number::snapped(value, parameter.range.width() / 2000.0));
        parameter.value = sweep.value;
        self.context.request_repaint();
    }
}
