//! The search for the basin of the global minimum.
//!
//! An oscillating model has a false minimum for each way of skipping a peak. So the search begins from the guess, from
//! gradient matching and from scattered guesses, and each is fitted to a short stretch of the data before longer ones.
//! That finds the global minimum often, but nothing proves that it has.

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::Observation;
use super::marquardt::{Vector, minimise};
use super::model::{Model, Scale};

const GUESSES: usize = 32;
/// Scattered guesses lie within this many e-folds of the person's.
const SCATTER: f64 = 1.5;
/// The search looks at no more rows than this; the refinement uses them all.
pub(super) const SEARCH_ROWS: usize = 150;
/// On a short stretch, a change of one e-fold costs as much as a residual of this fraction of the data's size.
const RESTRAINT: f64 = 0.03;

impl Model<'_> {
    /// Gradient matching: each change between two full rows against the trapezoid rule, with no orbit to go astray.
    fn mismatches(&self, unknowns: &Vector, rows: &[Observation]) -> Option<Vector> {
        let system = self.system(&self.values(unknowns));
        let mut mismatches = Vec::new();
        let full: Vec<(f64, Vec<f64>)> =
            rows.iter().filter_map(|row| Some((row.t, row.values.iter().copied().collect::<Option<_>>()?))).collect();
        for pair in full.windows(2) {
            let [(t0, a), (t1, b)] = pair else { continue };
            let fa = system.rates_at(*t0, a);
            let fb = system.rates_at(*t1, b);
            let half = 0.5 * (t1 - t0);
            mismatches.extend((0..a.len()).map(|i| match self.scales[self.free.len() + i] {
                Scale::Ratio(_) if a[i] * b[i] > 0.0 => (b[i] / a[i]).ln() - half * (fa[i] / a[i] + fb[i] / b[i]),
                Scale::Ratio(_) => 0.0,
                Scale::Linear(unit) => (b[i] - a[i] - half * (fa[i] + fb[i])) / unit,
            }));
        }
        Some(Vector::from_vec(mismatches))
            .filter(|all| all.len() >= self.free.len().max(1) && all.norm_squared().is_finite())
    }

    /// Fits the first `length` rows, then more and more of them. Returns the sum of squares and the unknowns.
    fn creep(&self, guess: Vector, rows: &[Observation], mut length: usize, size: f64) -> Option<(f64, Vector)> {
        let mut unknowns = guess.clone();
        while length < rows.len() {
            let restrained = |unknowns: &Vector| {
                let residuals = self.residuals(unknowns, &rows[..length])?;
                let pull = (unknowns - &guess) * (RESTRAINT * size);
                Some(Vector::from_iterator(residuals.len() + pull.len(), residuals.iter().chain(&pull).copied()))
            };
            unknowns = minimise(&restrained, unknowns, 12, false)?.at;
            length += 1 + 2 * length / 3;
        }
        minimise(&|unknowns: &Vector| self.residuals(unknowns, rows), unknowns, 30, false)
            .map(|found| (found.residuals.norm_squared(), found.at))
    }

    pub fn search(&self, guess: &Vector, rows: &[Observation], progress: &(dyn Fn(f64) + Sync)) -> Option<Vector> {
        let rows: Vec<Observation> = rows.iter().step_by(rows.len().div_ceil(SEARCH_ROWS)).cloned().collect();
        let observed: Vec<f64> = rows.iter().flat_map(|row| &row.values).flatten().copied().collect();
        let size =
            if self.log { 1.0 } else { Vector::from_column_slice(&observed).norm() / (observed.len() as f64).sqrt() };
        let matched = minimise(&|unknowns: &Vector| self.mismatches(unknowns, &rows), guess.clone(), 60, false)
            .map_or(guess.clone(), |found| found.at);
        let done = AtomicUsize::new(0);
        let attempt = |k: usize| {
            // An additive recurrence spreads the guesses evenly, and the same way every time.
            let is_hidden = |i: usize| i < self.free.len() || rows[0].values[i - self.free.len()].is_none();
            let offset = |i: usize| {
                if k >= 4 && is_hidden(i) {
                    SCATTER * (2.0 * (k as f64 * (2.2 + i as f64).sqrt()).fract() - 1.0)
                } else {
                    0.0
                }
            };
            let guess =
                if k == 1 || k % 4 == 3 { &matched } else { guess } + Vector::from_fn(guess.len(), |i, _| offset(i));
            let length = if k < 2 { rows.len() } else { (rows.len() / [8, 4, 12][k % 3]).max(4) };
            let found = self.creep(guess, &rows, length, size);
            progress(done.fetch_add(1, Ordering::Relaxed) as f64 / GUESSES as f64);
            found
        };
        let found: Vec<(f64, Vector)> = (0..GUESSES).into_par_iter().filter_map(attempt).collect();
        // Among fits that are as good, the earliest is nearest to what the person had in mind.
        let least = found.iter().map(|(rss, _)| *rss).fold(f64::INFINITY, f64::min);
        found.into_iter().find(|(rss, _)| *rss <= least * 1.002 + 1e-12 * size * size).map(|(_, unknowns)| unknowns)
    }
}
