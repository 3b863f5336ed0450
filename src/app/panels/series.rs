//! The time series under the plane, with the controls of the time cursor.

use egui::{RichText, Ui};

use crate::app::App;
use crate::app::canvas::Shown;
use crate::app::picture::Picture;
use crate::app::widgets::{Icon, icon_button, row, slider};
use crate::expr::name::symbol;
use crate::figure::{Ink, Mark, Pen, Symbol};
use crate::number::steady;

impl App {
    pub(super) fn series_plot(&mut self, ui: &mut Ui) {
        let Some(picture) = self.picture.clone() else { return };
        let figure = &picture.series.figure;
        let mut shown = Shown::new(ui, "Time series plot", figure);
        self.series_size = shown.frame.area.size();
        self.clock.hovered = shown.pointer().map(|[t, _]| picture.portrait.preset.time.span.clamp(t));
        if let Some(t) = self.clock.hovered.filter(|_| shown.response.is_pointer_button_down_on()) {
            self.clock.scrub(t);
        }
        if let Some(t) = self.clock.cursor {
            shown.draw(&moment(&picture, t, Pen::new(Ink::Accent, 1.5), Symbol::Filled));
        }
        if let Some(t) = self.hovered_moment(&picture) {
            shown.draw(&moment(&picture, t, Pen::new(Ink::Faint, 1.0), Symbol::Open));
            let state = state_at(&picture, t);
            let values = picture
                .portrait
                .preset
                .variables
                .iter()
                .zip(state)
                .take(6)
                .map(|(v, x)| format!("   {} = {}", symbol(&v.name), steady(x, 3)));
            shown.caption(
                format!("t = {}{}", steady(t, 3), values.collect::<String>()),
                shown.frame.pixel([t, figure.view[1].hi]),
            );
        }
    }

    pub(super) fn transport(&mut self, ui: &mut Ui) {
        let preset = &mut self.document.preset;
        let (span, clock) = (preset.time.span, &mut self.clock);
        let choice = |ui: &mut Ui| {
            ui.checkbox(&mut preset.display.all_series, "All orbits")
                .on_hover_text("Show every orbit, not only the selected one");
        };
        row(ui, choice, |ui| {
            let (icon, name) = if clock.playing { (Icon::Pause, "Pause") } else { (Icon::Play, "Play") };
            clock.playing ^= icon_button(ui, icon, name).clicked();
            let mut t = clock.cursor.unwrap_or(span.lo);
            let scrubber = ui.allocate_ui(egui::vec2((ui.available_width() - 80.0).clamp(30.0, 200.0), 20.0), |ui| {
                slider(ui, "Time cursor", &mut t, span)
            });
            if scrubber.inner.on_hover_text("Drag to move a dot along each orbit").changed() {
                clock.scrub(t);
            }
            ui.label(RichText::new(format!("t = {}", steady(t, 3))).size(12.0).weak());
        });
    }
}

/// The main orbit's state at time `t`; empty if there is none.
fn state_at(picture: &Picture, t: f64) -> Vec<f64> {
    picture.series.orbits.last().and_then(|&index| picture.portrait.orbits[index].as_ref()?.at(t)).unwrap_or_default()
}

/// A line at time `t`, with a marker on each variable of the main orbit.
fn moment(picture: &Picture, t: f64, pen: Pen, shape: Symbol) -> Vec<Mark> {
    let range = picture.series.figure.view[1];
    let state = state_at(picture, t);
    let dots = state
        .iter()
        .zip(&picture.series.factors)
        .enumerate()
        .map(|(i, (value, factor))| shape.at([t, value * factor], 4.5, Ink::Variable(i)));
    [pen.line(vec![[t, range.lo], [t, range.hi]])].into_iter().chain(dots).collect()
}
