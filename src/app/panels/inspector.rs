//! The right panel: what the preset is about, and what has been found.

use egui::{Label, RichText, Ui};

use crate::app::picture::Picture;
use crate::app::style;
use crate::app::widgets::{Icon, folded, heading, icon_button, remark, row};
use crate::app::{App, typeset};
use crate::figure::Ink;
use crate::number::{short, steady};
use crate::preset::{Data, Quantity};

impl App {
    pub(super) fn inspector(&mut self, ui: &mut Ui) {
        // The notes come first because they never change length, so nothing moves them in a drag.
        if !self.document.preset.notes.is_empty() {
            heading(ui, "About this preset", |_| {});
            ui.label(RichText::new(&self.document.preset.notes).size(12.5).line_height(Some(17.5)));
        }
        self.document.preset.exhibit.iter().for_each(|table| exhibit(ui, table));
        let Some(picture) = self.picture.clone() else { return };
        self.equilibria(ui, &picture.portrait);
        let findings = self.findings.clone().unwrap_or_else(|| picture.portrait.clone());
        // Findings for earlier values are dimmed until the new ones arrive.
        let opacity = if picture.portrait.long_run.is_none() && findings.long_run.is_some() { 0.55 } else { 1.0 };
        ui.scope(|ui| {
            ui.multiply_opacity(opacity);
            super::findings::cycles(ui, &findings);
            super::findings::basins(ui, &findings);
        });
        self.orbits(ui, &picture.portrait);
        ui.scope(|ui| {
            ui.multiply_opacity(opacity);
            self.fate(ui, &findings);
        });
        if !picture.portrait.preset.quantities.is_empty() {
            ui.add_space(6.0);
            folded(ui, "Quantities", "The values of the named formulas, and how to draw them", |ui| {
                self.quantities(ui, &picture)
            });
        }
    }

    /// A quantity that depends on the state is read on the orbit of the time series, at the time cursor.
    fn quantities(&mut self, ui: &mut Ui, picture: &Picture) {
        let portrait = &picture.portrait;
        let orbit = picture.series.orbits.last().copied();

        let on_orbit = orbit.and_then(|index| portrait.orbits[index].as_deref()).and_then(|orbit| {
            let t = self.clock.hovered.or(self.clock.cursor).unwrap_or(orbit.origin);
            Some((t, orbit.at(t)?))
        });
        let (t, state) = on_orbit.unwrap_or((f64::NAN, vec![f64::NAN; portrait.system.dimension()]));
        let mut evaluator = portrait.system.quantities::<f64>();
        for (index, (quantity, value)) in portrait.preset.quantities.iter().zip(evaluator.eval(t, &state)).enumerate() {
            let meaning = match orbit.filter(|_| portrait.system.quantity_varies(index)) {
                Some(orbit) if quantity.meaning.is_empty() => format!("on orbit {}", orbit + 1),
                Some(orbit) => format!("{}, orbit {}", quantity.meaning, orbit + 1),
                None => quantity.meaning.clone(),
            };
            let varies = portrait.system.quantity_varies(index);
            let right = |ui: &mut Ui| {
                if let Some(live) = self.document.preset.quantities.get_mut(index).filter(|_| varies) {
                    drawing_choices(ui, live);
                }
                ui.label(steady(value, 4));
            };
            row(ui, right, |ui| {
                typeset::symbol(ui, &quantity.name, &[], 16.0).on_hover_text(&quantity.formula);
                ui.add(Label::new(RichText::new(meaning).size(12.0).weak()).truncate());
            });
            // A first integral must not change, so its drift is a check on the solver.
            if let Some(range) = picture.quantity_ranges[index]
                .filter(|range| varies && range.width() > 0.0 && range.width() < 1e-5 * range.magnitude().max(1e-2))
            {
                ui.add_space(-6.0);
                ui.indent("drift", |ui| remark(ui, format!("conserved: it drifts by {}", short(range.width(), 1))));
            }
        }
    }
}

fn drawing_choices(ui: &mut Ui, quantity: &mut Quantity) {
    let button = icon_button(ui, Icon::More, &format!("Draw {}", crate::expr::name::symbol(&quantity.name)));
    egui::Popup::menu(&button).show(|ui| {
        ui.checkbox(&mut quantity.levels, "Level curves on the plane");
        ui.checkbox(&mut quantity.series, "Against time");
    });
}

/// A small bar chart of a table's second column against its first.
fn exhibit(ui: &mut Ui, table: &Data) {
    let [labels, heights, ..] = &table.columns[..] else { return };
    let bars: Vec<(f64, f64)> =
        labels.values.iter().zip(&heights.values).filter_map(|(label, height)| label.zip(*height)).take(24).collect();
    let tallest = bars.iter().map(|(_, height)| *height).fold(f64::MIN_POSITIVE, f64::max);
    let (rect, _) = ui.allocate_exact_size(egui::vec2(ui.available_width(), 76.0), egui::Sense::hover());
    let pitch = rect.width() / bars.len() as f32;
    let floor = rect.bottom() - 14.0;
    let font = egui::FontId::proportional(10.5);
    let text = |x, y, text: String| {
        ui.painter().text(
            egui::pos2(x, y),
            egui::Align2::CENTER_CENTER,
            text,
            font.clone(),
            style::colour(ui, Ink::Faint),
        )
    };
    for (k, &(label, height)) in bars.iter().enumerate() {
        let x = rect.left() + pitch * (k as f32 + 0.5);
        let top = floor - 48.0 * (height / tallest).max(0.0) as f32;
        let bar = egui::Rect::from_x_y_ranges(x - 0.38 * pitch..=x + 0.38 * pitch, top..=floor);
        ui.painter().rect_filled(bar, 2.0, style::colour(ui, Ink::Variable(1)).gamma_multiply(0.75));
        text(x, top - 7.0, short(height, 2));
        if k % 2 == 0 {
            text(x + if k == 0 { 3.0 } else { 0.0 }, floor + 8.0, short(label, 4));
        }
    }
    remark(ui, &table.source);
}
