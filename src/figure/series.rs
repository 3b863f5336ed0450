//! The variables against time.

use rayon::prelude::*;

use super::ticks::round_step;
use super::{Figure, Ink, Mark, Pen, Pixel, Swatch, Viewport};
use crate::integrate::Orbit;
use crate::number::short;
use crate::portrait::Portrait;
use crate::range::Range;

/// More curves than this are a smear, so an even sample of the orbits stands for them.
const MAX_ORBITS: usize = 50;

#[derive(Clone, Debug)]
pub struct Series {
    pub figure: Figure,
    /// The orbits that it shows.
    pub orbits: Vec<usize>,
    /// What each variable is multiplied by, so that one a hundred times smaller than another can still be read.
    pub factors: Vec<f64>,
}

/// Shows every orbit if the preset says so, and otherwise the selected one or the first.
pub fn series(portrait: &Portrait, size: Pixel, selected: Option<usize>) -> Series {
    let (preset, visible) = (&portrait.preset, portrait.visible_orbits());
    let count = visible.clone().count();
    let main = visible.clone().find(|(index, _)| Some(*index) == selected).or(visible.clone().next());
    let is_other = |(index, _): &(usize, _)| preset.display.all_series && main.is_some_and(|(main, _)| main != *index);
    let shown: Vec<(usize, &Orbit)> =
        visible.step_by(count.div_ceil(MAX_ORBITS).max(1)).filter(is_other).chain(main).collect();

    let largest = preset.variables.iter().map(|variable| variable.window.magnitude()).fold(0.0, f64::max);
    let factor = |window: Range| {
        if largest > 20.0 * window.magnitude() {
            10f64.powf((largest / window.magnitude()).log10().floor())
        } else {
            1.0
        }
    };
    let factors: Vec<f64> = preset.window().into_iter().map(factor).collect();
    let view = [preset.time.span, value_range(portrait, &shown, &factors)];
    let viewport = Viewport { view, size };

    let draw = |&(index, orbit): &(usize, &Orbit)| {
        let is_main = shown.len() == 1 || Some(index) == selected;
        let curves = factors.iter().enumerate().flat_map(|(variable, &factor)| {
            let pen = if is_main {
                Pen::new(Ink::Variable(variable), 2.0)
            } else {
                Pen::new(Ink::Variable(variable), 1.2).faded(0.5)
            };
            viewport
                .fit(&viewport.history(orbit, view[0], variable, factor))
                .into_iter()
                .map(move |part| pen.line(part))
        });
        curves.collect::<Vec<Mark>>()
    };
    let marks = shown.par_iter().with_min_len(4).flat_map_iter(draw).collect();
    let key = |(index, (variable, &factor)): (usize, (&crate::preset::Variable, &f64))| {
        let name = if factors.len() > 4 { crate::expr::name::symbol(&variable.name) } else { variable.label() };
        (
            Swatch::Line(Pen::new(Ink::Variable(index), 2.0)),
            if factor == 1.0 { name } else { format!("{name} × {}", short(factor, 3)) },
        )
    };
    let mut legend: Vec<_> = preset.variables.iter().zip(&factors).enumerate().map(key).collect();
    let remark = match shown[..] {
        [] => "no orbit yet".to_owned(),
        [(index, _)] => format!("orbit {}", index + 1),
        _ if shown.len() < count => format!("{} of {count} orbits", shown.len()),
        _ => format!("all {count} orbits"),
    };
    legend.push((Swatch::None, remark));
    let labels = [preset.time.label(), if preset.populations { "population" } else { "value" }.to_owned()];
    Series {
        figure: Figure { view, labels, marks, legend },
        orbits: shown.iter().map(|(index, _)| *index).collect(),
        factors,
    }
}

/// Holds the data, but follows an escaping orbit only a little past the window. Its ends are round numbers, so it keeps
/// still through most of a drag.
fn value_range(portrait: &Portrait, shown: &[(usize, &Orbit)], factors: &[f64]) -> Range {
    let extents = portrait.preset.variables.iter().zip(factors).enumerate().flat_map(|(index, (variable, factor))| {
        let limits = variable.window.including(0.0).padded(2.0);
        let extent =
            shown.iter().map(|(_, orbit)| orbit.extent(index)).reduce(Range::joined).unwrap_or(variable.window);
        [extent.lo, extent.hi].map(|value| factor * limits.clamp(value))
    });
    let range = Range::spanning(extents.chain(portrait.preset.populations.then_some(0.0)))
        .unwrap_or(Range::new(0.0, 1.0))
        .made_usable();
    let step = round_step(range.width() / 8.0);
    Range::new((range.lo / step + 1e-6).floor() * step, (range.hi / step - 1e-6).ceil() * step).padded(0.04)
}
