//! The cycles and the basins, and the chart that places an equilibrium by trace and determinant.

use egui::{Align2, FontId, Sense, Stroke, Ui, WidgetInfo, vec2};

use crate::analysis::{Equilibrium, Stability};
use crate::app::canvas::Screen;
use crate::app::style;
use crate::app::widgets::{heading, marker, remark, row};
use crate::figure::{Ink, Symbol, basin_ink, draw_symbol};
use crate::number::{short, steady};
use crate::portrait::{Portrait, describe_attractor, describe_ranges};

pub(super) fn cycles(ui: &mut Ui, portrait: &Portrait) {
    let Some(long_run) = portrait.long_run.as_ref().filter(|long_run| !long_run.cycles.is_empty()) else { return };
    heading(ui, "Limit cycles", |_| {});
    for (cycle, _) in &long_run.cycles {
        ui.horizontal(|ui| {
            marker(ui, if cycle.stability == Stability::Stable { Symbol::Filled } else { Symbol::Open }, Ink::Cycle);
            ui.label(format!("{}, period {}", cycle.stability.word(), steady(cycle.period, 4)));
        });
        ui.add_space(-5.0);
        ui.indent("cycle", |ui| {
            let text = format!(
                "multiplier {}\n{}",
                steady(cycle.multiplier, 3),
                describe_ranges(&portrait.preset, &cycle.extent, 3).replace(", ", "\n")
            );
            remark(ui, text)
                .on_hover_text("Each lap multiplies a small departure from the cycle by its Floquet multiplier");
        });
    }
}

pub(super) fn basins(ui: &mut Ui, portrait: &Portrait) {
    let Some(basins) = portrait.basins.as_ref().filter(|_| portrait.preset.display.basins) else { return };
    heading(ui, "Basins", |_| {});
    let shares: Vec<f64> = (0..basins.attractors.len()).map(|index| basins.share(index)).collect();
    let named = basins
        .attractors
        .iter()
        .enumerate()
        .map(|(index, attractor)| (shares[index], basin_ink(index), describe_attractor(attractor, 3)));
    let rest = (1.0 - shares.iter().sum::<f64>(), Ink::Grid, "no attractor found".to_owned());
    for (share, ink, name) in named.take(16).chain([rest]).filter(|(share, ..)| *share >= 5e-4) {
        row(
            ui,
            |ui| ui.label(format!("{:.1}%", 100.0 * share)),
            |ui| {
                let (swatch, _) = ui.allocate_exact_size(vec2(14.0, 14.0), Sense::hover());
                ui.painter().rect_filled(swatch, 3.0, style::colour(ui, ink).gamma_multiply(0.45));
                ui.add(egui::Label::new(name).truncate());
            },
        );
    }
}

/// The chart is scaled to the point in steps, and the parabola between nodes and foci looks the same at every scale.
pub(super) fn trace_determinant(ui: &mut Ui, equilibrium: &Equilibrium) {
    let matrix = &equilibrium.jacobian;
    let trace = matrix.trace();
    let determinant = matrix[(0, 0)] * matrix[(1, 1)] - matrix[(0, 1)] * matrix[(1, 0)];
    let size = (0.5 * trace.abs()).max(determinant.abs().sqrt() * if determinant < 0.0 { 1.4 } else { 1.0 });
    let unit = 2f64.powf((1.1 * size.max(1e-100)).log2().ceil());
    let words = format!(
        "trace {}, determinant {}",
        short(if trace.abs() < 1e-12 * size { 0.0 } else { trace }, 3),
        short(determinant, 3)
    );
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width().min(240.0), 128.0), Sense::hover());
    response.widget_info(|| WidgetInfo::labeled(egui::Role::Image, true, "Trace–determinant chart"));
    let painter = ui.painter_at(rect);
    let ink = |ink| style::colour(ui, ink);
    let at = |x: f64, y: f64| rect.lerp_inside(vec2(0.5 + 0.5 * x as f32, 0.68 - 0.62 * y as f32));
    let line = Stroke::new(1.0, ink(Ink::Field));
    painter.rect(rect, 4.0, ink(Ink::Paper), line, egui::StrokeKind::Inside);
    painter.line(vec![at(-1.0, 0.0), at(1.0, 0.0)], line);
    painter.line(vec![at(0.0, 0.0), at(0.0, 1.2)], line);
    painter.line((-20..=20).map(|k| f64::from(k) / 20.0).map(|x| at(x, x * x)).collect(), line);
    for (x, y, name) in [
        (-0.38, 0.82, "stable\nfoci"),
        (0.38, 0.82, "unstable\nfoci"),
        (-0.78, 0.17, "nodes"),
        (0.78, 0.17, "nodes"),
        (-0.78, -0.4, "saddles"),
        (0.72, -0.13, "trace →"),
    ] {
        painter.text(at(x, y), Align2::CENTER_CENTER, name, FontId::proportional(10.5), ink(Ink::Faint));
    }
    let place = at(0.5 * trace / unit, determinant / (unit * unit));
    draw_symbol(&mut Screen(painter), place.into(), Symbol::of(equilibrium), 5.5, Ink::Accent, style::palette(ui));
    remark(ui, words);
}
