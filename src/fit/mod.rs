//! Least squares over some parameters and the state at the first observed time.
//!
//! An oscillating model has a false minimum for each way of skipping a peak. So the search begins from the guess, from
//! gradient matching and from scattered guesses, and each is fitted to a short stretch of the data before longer ones.
//! The best is then refined. That finds the global minimum often, but nothing proves that it has.

mod marquardt;
#[cfg(test)]
mod tests;
mod uncertainty;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::cancel::Cancel;
use crate::integrate::Solver;
use crate::preset::{Observation, Preset};
use crate::system::System;
use marquardt::{Vector, minimise};

const GUESSES: usize = 32;
/// Scattered guesses lie within this many e-folds of the person's.
const SCATTER: f64 = 1.5;
/// The search looks at no more rows than this; the refinement uses them all.
const SEARCH_ROWS: usize = 150;
/// On a short stretch, a change of one e-fold costs as much as a residual of this fraction of the data's size.
const RESTRAINT: f64 = 0.03;
const SEARCH_TOLERANCE: f64 = 1e-7;
const FINAL_TOLERANCE: f64 = 1e-12;

#[derive(Clone, Debug)]
pub struct Estimate {
    pub name: String,
    pub value: f64,
    /// None when the data cannot determine it.
    pub error: Option<f64>,
}

#[derive(Clone, Debug)]
pub struct Fit {
    pub parameters: Vec<Estimate>,
    pub start: Vec<Estimate>,
    pub rss: f64,
    pub observations: usize,
    pub warnings: Vec<String>,
}

impl Fit {
    pub fn apply(&self, preset: &mut Preset) {
        for estimate in &self.parameters {
            preset
                .parameters
                .iter_mut()
                .filter(|parameter| parameter.name == estimate.name)
                .for_each(|parameter| parameter.set(estimate.value));
        }
        preset.set_first_start(self.start.iter().map(|estimate| estimate.value).collect());
    }
}

/// Model less observation, or the difference of their logarithms.
pub fn residual(model: f64, observed: f64, log: bool) -> f64 {
    if log { model.ln() - observed.ln() } else { model - observed }
}

/// How an unknown of order one stands for a value.
#[derive(Clone, Copy)]
enum Scale {
    /// The value is this times eᵘ, so it keeps its sign.
    Ratio(f64),
    /// The value is this times u.
    Linear(f64),
}

impl Scale {
    fn value(self, unknown: f64) -> f64 {
        match self {
            Self::Ratio(unit) => unit * unknown.exp(),
            Self::Linear(unit) => unit * unknown,
        }
    }

    fn unknown(self, value: f64) -> f64 {
        match self {
            Self::Ratio(unit) => (value / unit).ln(),
            Self::Linear(unit) => value / unit,
        }
    }
}

#[derive(Clone)]
struct Model<'a> {
    system: &'a System,
    free: &'a [usize],
    /// For the free parameters, then the start.
    scales: Vec<Scale>,
    log: bool,
    tolerance: f64,
    budget: usize,
    cancel: &'a Cancel,
}

impl Model<'_> {
    fn values(&self, unknowns: &Vector) -> Vec<f64> {
        self.scales.iter().zip(unknowns).map(|(scale, &unknown)| scale.value(unknown)).collect()
    }

    fn unknowns(&self, values: &[f64]) -> Vector {
        Vector::from_iterator(values.len(), self.scales.iter().zip(values).map(|(scale, &value)| scale.unknown(value)))
    }

    fn system(&self, values: &[f64]) -> System {
        let mut parameters = self.system.parameters().to_vec();
        self.free.iter().zip(values).for_each(|(&index, &value)| parameters[index] = value);
        self.system.with_parameters(parameters)
    }

    fn residuals(&self, unknowns: &Vector, rows: &[Observation]) -> Option<Vector> {
        let (values, times): (_, Vec<f64>) = (self.values(unknowns), rows.iter().map(|row| row.t).collect());
        let (system, start) = (self.system(&values), values[self.free.len()..].to_vec());
        let solver = Solver {
            system: &system,
            from: 0.0,
            to: *times.last()?,
            tolerance: self.tolerance,
            budget: self.budget,
            cancel: self.cancel,
        };
        let states = Some(solver.sample(&[start], &times).pop()?.states)
            .filter(|states| states.len() == rows.len() * system.dimension())?;
        let pairs = states.into_iter().zip(rows.iter().flat_map(|row| &row.values));
        let residuals = Vector::from_vec(
            pairs.filter_map(|(model, observed)| Some(residual(model, (*observed)?, self.log))).collect(),
        );
        (residuals.norm_squared().is_finite() && values.iter().all(|value| value.abs() < 1e90)).then_some(residuals)
    }

    /// Gradient matching: each change between two full rows against the trapezoid rule, with no orbit to go astray.
    fn mismatches(&self, unknowns: &Vector, rows: &[Observation]) -> Option<Vector> {
        let (system, mut mismatches) = (self.system(&self.values(unknowns)), Vec::new());
        let full: Vec<(f64, Vec<f64>)> =
            rows.iter().filter_map(|row| Some((row.t, row.values.iter().copied().collect::<Option<_>>()?))).collect();
        for pair in full.windows(2) {
            let [(t0, a), (t1, b)] = pair else { continue };
            let (fa, fb, half) = (system.rates_at(*t0, a), system.rates_at(*t1, b), 0.5 * (t1 - t0));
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
                let (residuals, pull) =
                    (self.residuals(unknowns, &rows[..length])?, (unknowns - &guess) * (RESTRAINT * size));
                Some(Vector::from_iterator(residuals.len() + pull.len(), residuals.iter().chain(&pull).copied()))
            };
            unknowns = minimise(&restrained, unknowns, 12, false)?.at;
            length += 1 + 2 * length / 3;
        }
        minimise(&|unknowns: &Vector| self.residuals(unknowns, rows), unknowns, 30, false)
            .map(|found| (found.residuals.norm_squared(), found.at))
    }

    fn search(&self, guess: &Vector, rows: &[Observation], progress: &(dyn Fn(f64) + Sync)) -> Option<Vector> {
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

/// Fits the `free` parameters of a preset, by index, to observations. The error is a sentence for the person.
pub fn fit(
    preset: &Preset,
    rows: &[Observation],
    free: &[usize],
    log: bool,
    cancel: &Cancel,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Fit, String> {
    let system = preset.system().map_err(|fault| fault.to_string())?;
    let observed = || {
        rows.iter().flat_map(|row| {
            row.values.iter().zip(&preset.variables).filter_map(|(value, v)| Some((row.t, (*value)?, &v.name)))
        })
    };
    let (observations, count) = (observed().count(), free.len() + system.dimension());
    if observations <= count || rows[rows.len() - 1].t == 0.0 {
        return Err(format!(
            "{observations} observations are too few for {count} unknowns, the free parameters and the start; they must also span some time"
        ));
    } else if let Some((t, value, name)) = observed().find(|(_, value, _)| log && *value <= 0.0) {
        return Err(format!(
            "logarithms cannot be compared, because {name} = {value} at {t} after the first observation"
        ));
    }
    let parameters = free.iter().map(|&index| &preset.parameters[index]);
    let of_parameter = |p: &crate::preset::Parameter| {
        (
            p.value,
            if p.value > 0.0 && p.range.lo >= 0.0 {
                Scale::Ratio(p.value)
            } else {
                Scale::Linear(0.5 * p.range.width())
            },
        )
    };
    let of_start = |(index, value): (usize, f64)| {
        let size =
            rows.iter().filter_map(|row| row.values[index]).fold(value.abs(), |size, value| size.max(value.abs()));
        let size = if size > 0.0 { size } else { 0.5 * preset.variables[index].window.width() };
        // A population first counted as zero must have been there, if it is counted later.
        let is_population = system.keeps_sign(index) && (value > 0.0 || preset.populations);
        let value = if is_population && value <= 0.0 { 0.01 * size } else { value };
        (value, if is_population { Scale::Ratio(value) } else { Scale::Linear(size) })
    };
    let (guess, scales): (Vec<f64>, _) = parameters
        .clone()
        .map(of_parameter)
        .chain(preset.first_observed(rows).into_iter().enumerate().map(of_start))
        .unzip();
    let rough = Model {
        system: &system,
        free,
        scales,
        log,
        tolerance: SEARCH_TOLERANCE,
        budget: 2500 + 20 * rows.len().min(SEARCH_ROWS),
        cancel,
    };
    let failure = || "no orbit that was tried lasts until the last observation; start from other values".to_owned();
    let values = rough.values(&rough.search(&rough.unknowns(&guess), rows, progress).ok_or_else(failure)?);

    // The refinement lets a parameter pass through zero, so that the result is a true minimum.
    let mut fine = Model { tolerance: FINAL_TOLERANCE, budget: 100_000, ..rough };
    for (k, scale) in fine.scales.iter_mut().enumerate().take(free.len()) {
        *scale = Scale::Linear(values[k].abs().max(0.01 * scale.value(1.0).abs()));
    }
    let residuals = |unknowns: &Vector| fine.residuals(unknowns, rows);
    let best = minimise(&residuals, fine.unknowns(&values), 100, true).ok_or_else(failure)?;
    let (values, rss) = (fine.values(&best.at), best.residuals.norm_squared());
    let slopes = marquardt::jacobian(&residuals, &best.at, &best.residuals, true).ok_or_else(failure)?;
    let errors = uncertainty::standard_errors(&slopes, rss / (observations - count) as f64);
    let names =
        parameters.map(|parameter| &parameter.name).chain(preset.variables.iter().map(|variable| &variable.name));
    let estimate = |(k, name): (usize, &String)| {
        let stretch = match fine.scales[k] {
            Scale::Ratio(_) => values[k].abs(),
            Scale::Linear(unit) => unit,
        };
        Estimate { name: name.clone(), value: values[k], error: errors[k].map(|error| error * stretch) }
    };
    let mut parameters: Vec<Estimate> = names.enumerate().map(estimate).collect();
    let mut warnings = uncertainty::warnings(&parameters, free.len());
    warnings.extend((!best.converged).then(|| "The fit had not settled when it was stopped.".to_owned()));
    Ok(Fit { start: parameters.split_off(free.len()), parameters, rss, observations, warnings })
}
