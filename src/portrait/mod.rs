//! A preset in, everything computed out, in stages.
//!
//! The first stage has small budgets and always finishes, so a drag never starves the picture. Later stages finish
//! what it left and can be cancelled. Whatever an edit did not touch is shared with the portrait before it.

pub mod csv;
mod orbits;

use std::sync::Arc;

use crate::analysis::{Coverage, Equilibria, Plane, Polyline, nullcline};
use crate::cancel::Cancel;
use crate::integrate::Orbit;
use crate::preset::Preset;
use crate::range::Range;
use crate::system::{Fault, Reading, System};
pub use orbits::preview;

/// The plane shows this fraction more than its window on each side, so that what lies on an edge is seen whole.
pub const MARGIN: f64 = 0.02;
/// Cells along each side for curves on the screen: two or three pixels each.
const CONTOUR_CELLS: u32 = 256;
/// Boxes for the search for equilibria in the first stage, and when there is time.
const QUICK_SEARCH: usize = 3000;
pub const FULL_SEARCH: usize = 200_000;

#[derive(Clone)]
pub struct Portrait {
    pub preset: Arc<Preset>,
    pub reading: Arc<Reading>,
    pub system: System,
    pub plane: Plane,
    /// One for each start; none for a hidden one.
    pub orbits: Vec<Option<Arc<Orbit>>>,
    /// The variables on the axes, each with its nullcline.
    pub nullclines: Arc<Vec<(usize, Vec<Polyline>)>>,
    /// None when the rates depend on time.
    pub equilibria: Option<Arc<Equilibria>>,
    /// The quick budgets were enough, or the full ones have been spent.
    orbits_done: bool,
    search_done: bool,
}

/// The preset's plane at time `t`, grown by `margin`.
pub fn plane(preset: &Preset, t: f64, margin: f64) -> Plane {
    let base = preset.variables.iter().map(|variable| variable.slice).chain([t]).collect();
    Plane { axes: preset.axes(), base, view: preset.view().map(|range| range.padded(margin)) }
}

/// The nullclines of the variables on the plane's axes.
pub fn nullclines(system: &System, plane: &Plane, cells: u32) -> Vec<(usize, Vec<Polyline>)> {
    let variables = plane.axes.into_iter().filter(|&axis| axis < system.dimension());
    variables.map(|variable| (variable, nullcline(system, variable, plane, cells))).collect()
}

/// Whether two presets have the same flow.
pub fn same_flow(a: &Preset, b: &Preset) -> bool {
    let formulas = |p: &'_ Preset| {
        let rates = p.variables.iter().map(|v| (v.name.clone(), v.rate.clone()));
        rates.chain(p.quantities.iter().map(|q| (q.name.clone(), q.formula.clone()))).collect::<Vec<_>>()
    };
    let values = |p: &'_ Preset| p.parameters.iter().map(|p| (p.name.clone(), p.value)).collect::<Vec<_>>();
    a.variables.len() == b.variables.len() && values(a) == values(b) && formulas(a) == formulas(b)
}

impl Portrait {
    /// The first stage. `cursor` is the time at which the field of a forced system is shown.
    pub fn new(preset: Arc<Preset>, cursor: f64, previous: Option<&Self>) -> Result<Self, Fault> {
        let previous = previous.filter(|previous| same_flow(&previous.preset, &preset));
        let (reading, system) = match previous {
            Some(previous) => (previous.reading.clone(), previous.system.clone()),
            None => preset.reading().map(|reading| (reading.clone().into(), preset.compile(&reading)))?,
        };
        let plane = plane(&preset, if system.is_autonomous() { 0.0 } else { cursor }, MARGIN);
        let structure = || {
            let nullclines = match previous.filter(|p| p.plane == plane && p.preset.display.nullclines) {
                _ if !preset.display.nullclines => Arc::default(),
                Some(previous) => previous.nullclines.clone(),
                None => nullclines(&system, &plane, CONTOUR_CELLS).into(),
            };
            let search = match previous.filter(|previous| previous.preset.window() == preset.window()) {
                Some(previous) => (previous.equilibria.clone(), previous.search_done),
                None => {
                    // A box costs about as much as the Jacobian does, so large systems get fewer.
                    let budget = QUICK_SEARCH / (system.rates_tape().cost() * system.dimension() / 60).max(1);
                    let found = search(&preset, &system, budget, &Cancel::default());
                    let done = found.as_ref().is_none_or(|found| found.coverage != Coverage::Incomplete);
                    (found, done)
                }
            };
            (nullclines, search)
        };
        let ((nullclines, (equilibria, search_done)), (orbits, orbits_done)) =
            rayon::join(structure, || orbits::quick(&preset, &system, previous));
        Ok(Self { preset, reading, system, plane, orbits, nullclines, equilibria, orbits_done, search_done })
    }

    /// The next stage, or none when all is done or the work was cancelled.
    pub fn refined(&self, cancel: &Cancel) -> Option<Self> {
        let mut next = self.clone();
        if !self.orbits_done {
            (next.orbits, next.orbits_done) = (orbits::finished(self, cancel), true);
        } else if !self.search_done {
            (next.equilibria, next.search_done) = (search(&self.preset, &self.system, FULL_SEARCH, cancel), true);
        } else {
            return None;
        }
        (!cancel.is_raised()).then_some(next)
    }

    pub fn is_complete(&self) -> bool {
        self.orbits_done && self.search_done
    }

    /// Whether an orbit that ran out of steps will be taken further by a later stage.
    pub fn orbits_pending(&self) -> bool {
        !self.orbits_done
    }

    pub fn search_pending(&self) -> bool {
        !self.search_done
    }

    pub fn visible_orbits(&self) -> impl Iterator<Item = (usize, &Orbit)> + Clone {
        self.orbits.iter().enumerate().filter_map(|(index, orbit)| Some((index, orbit.as_deref()?)))
    }

    /// Where an equilibrium is marked. On a slope field, that is at the right end of its line.
    pub fn place(&self, state: &[f64]) -> [f64; 2] {
        self.project(self.plane.view[0].at(0.985), state)
    }

    /// Where a state at time `t` lies on the plane.
    pub fn project(&self, t: f64, state: &[f64]) -> [f64; 2] {
        self.plane.axes.map(|axis| state.get(axis).copied().unwrap_or(t))
    }
}

fn shown_window(preset: &Preset) -> Vec<Range> {
    preset.window().into_iter().map(|range| range.padded(MARGIN)).collect()
}

fn search(preset: &Preset, system: &System, budget: usize, cancel: &Cancel) -> Option<Arc<Equilibria>> {
    system.is_autonomous().then(|| Equilibria::find(system, &shown_window(preset), budget, cancel).into())
}
