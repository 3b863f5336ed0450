//! The attractors of an autonomous system, and the fate of any start.
//!
//! Each known attractor has a trap: a small ball round a sink, or a stretch of a ray or section on which the return map
//! leads to it. An orbit that meets no trap is followed until it rests, closes or escapes, and what it finds is added.
//! One that does none of these within its budget, as a chaotic one, is undetermined.

use std::sync::Arc;

use super::cycle::Cycle;
use super::newton::{Newton, distance, scales};
use super::scan::{Catch, scan};
use super::section::Ray;
use super::tracker::{Sighting, Tracker};
use super::{Equilibria, Equilibrium, Kind, Stability};
use crate::cancel::Cancel;
use crate::integrate::{End, Outcome, Recurrence, Solver, Step};
use crate::range::Range;
use crate::system::System;

/// The radius of a trap, as a fraction of the window, where nothing else is near.
const TRAP: f64 = 1e-3;
/// The most equilibria that cycles are looked for around.
const MAX_SCANS: usize = 32;
const LAP_BUDGET: usize = 20_000;
/// Steps for all the orbits whose fates are asked for together, and the least and most for one.
const FATE_BUDGET: [usize; 3] = [4_000_000, 5000, 200_000];
/// "For ever", in units of the time to cross the window. Long enough for x' = −x³ to come to rest.
const HORIZON: f64 = 1e18;
/// With jumps in the rates it is shorter, because an orbit stuck on a smoothed jump creeps along it.
const HORIZON_WITH_JUMPS: f64 = 1e4;
/// Below this, the implicit method no longer follows a population exactly.
const LOST: f64 = 1e-130;

#[derive(Clone, Debug)]
pub enum Attractor {
    Point(Vec<f64>),
    Cycle(Arc<Cycle>),
}

impl Attractor {
    pub fn point(&self) -> &[f64] {
        match self {
            Self::Point(point) => point,
            Self::Cycle(cycle) => &cycle.point,
        }
    }
}

/// An orbit's long-run behaviour, forward in time.
#[derive(Clone, Debug)]
pub enum Fate {
    Equilibrium(Vec<f64>),
    Cycle(Arc<Cycle>),
    Closed(Arc<Cycle>),
    Unbounded,
    Undefined,
    Undetermined,
}

impl Fate {
    pub fn lap(&self) -> Option<&Cycle> {
        if let Self::Cycle(cycle) | Self::Closed(cycle) = self { Some(cycle) } else { None }
    }
}

#[derive(Clone)]
enum Trap {
    Ball(Vec<f64>, f64),
    Stretch(Ray, Range),
    /// A patch of the section on which one variable has the value that it has at this point.
    Section(Vec<f64>, usize),
}

#[derive(Clone)]
pub struct Attractors<'a> {
    pub(super) system: &'a System,
    pub(super) window: &'a [Range],
    pub(super) scales: Vec<f64>,
    /// A typical speed, in windows for each unit of time.
    pub(super) pace: f64,
    pub(super) cancel: &'a Cancel,
    equilibria: &'a Equilibria,
    pub found: Vec<Attractor>,
    /// The isolated periodic orbits, unstable ones too.
    pub cycles: Vec<Arc<Cycle>>,
    traps: Vec<(Trap, Sighting)>,
}

/// What has been learnt of a system, to go on from later.
#[derive(Clone)]
pub struct Memory(Vec<Attractor>, Vec<Arc<Cycle>>, Vec<(Trap, Sighting)>);

impl<'a> Attractors<'a> {
    /// Knows nothing yet.
    pub(crate) fn empty(
        system: &'a System,
        window: &'a [Range],
        equilibria: &'a Equilibria,
        cancel: &'a Cancel,
    ) -> Self {
        let (scales, mut rates) = (scales(window), system.rates::<f64>());
        let speed = |k: u32| {
            let spread = |(i, range): (usize, &Range)| range.at((f64::from(k) * (2.5 + i as f64).sqrt()).fract());
            let state: Vec<f64> = window.iter().enumerate().map(spread).collect();
            rates.eval(0.0, &state).zip(&scales).map(|(rate, scale)| rate.abs() / scale).fold(0.0, f64::max)
        };
        let mut speeds: Vec<f64> = (1..=25).map(speed).filter(|speed| speed.is_normal()).collect();
        speeds.sort_by(f64::total_cmp);
        let pace = speeds.get(speeds.len() / 2).map_or(1.0, |pace| pace.clamp(1e-100, 1e100));
        Self { system, window, scales, pace, cancel, equilibria, found: vec![], cycles: vec![], traps: vec![] }
    }

    /// Finds the cycles around the window's equilibria, and sets the traps.
    pub fn new(system: &'a System, window: &'a [Range], equilibria: &'a Equilibria, cancel: &'a Cancel) -> Self {
        let mut known = Self::empty(system, window, equilibria, cancel);
        let mut stretches = Vec::new();
        let centres = equilibria.points.iter().filter(|point| window.len() == 2 && point.kind != Kind::Saddle);
        for centre in centres.take(MAX_SCANS).take_while(|_| !cancel.is_raised()) {
            let scan = scan(&known.solver(1e-11, LAP_BUDGET), centre, window, &known.scales);
            let cycles: Vec<Arc<Cycle>> = scan.cycles.into_iter().map(|cycle| known.learn_cycle(cycle)).collect();
            for (radii, catch) in scan.traps {
                let target = match catch {
                    Catch::Origin => Some(centre.point.clone()),
                    Catch::Cycle(index) => Some(cycles[index].point.clone()),
                    Catch::Family => None,
                };
                stretches.push((Trap::Stretch(scan.ray, radii), target));
            }
        }
        equilibria.points.iter().for_each(|equilibrium| known.learn_point(equilibrium));
        for (trap, target) in stretches {
            let index = known.found.iter().position(|attractor| Some(attractor.point()) == target.as_deref());
            let sighting = if target.is_none() { Some(Sighting::Family) } else { index.map(Sighting::Caught) };
            known.traps.extend(sighting.map(|sighting| (trap, sighting)));
        }
        known
    }

    pub fn recall(
        system: &'a System,
        window: &'a [Range],
        equilibria: &'a Equilibria,
        cancel: &'a Cancel,
        memory: &Memory,
    ) -> Self {
        let Memory(found, cycles, traps) = memory.clone();
        Self { found, cycles, traps, ..Self::empty(system, window, equilibria, cancel) }
    }

    pub fn memory(&self) -> Memory {
        Memory(self.found.clone(), self.cycles.clone(), self.traps.clone())
    }

    /// A solver that runs forward for ever.
    pub(crate) fn solver(&self, tolerance: f64, budget: usize) -> Solver<'a> {
        let horizon = if self.system.has_state_switches() { HORIZON_WITH_JUMPS } else { HORIZON };
        Solver { system: self.system, from: 0.0, to: horizon / self.pace, tolerance, budget, cancel: self.cancel }
    }

    fn learn_point(&mut self, equilibrium: &Equilibrium) {
        let apart = |other: &[f64]| distance(other, &equilibrium.point, &self.scales);
        if equilibrium.stability == Stability::Stable && self.found.iter().all(|known| apart(known.point()) > 1e-10) {
            let others = self
                .equilibria
                .points
                .iter()
                .map(|other| &other.point)
                .chain(self.cycles.iter().map(|cycle| &cycle.point));
            let radius = others.map(|other| 0.02 * apart(other)).filter(|&radius| radius > 0.0).fold(TRAP, f64::min);
            self.traps.push((Trap::Ball(equilibrium.point.clone(), radius), Sighting::Caught(self.found.len())));
            self.found.push(Attractor::Point(equilibrium.point.clone()));
        }
    }

    fn learn_cycle(&mut self, cycle: Cycle) -> Arc<Cycle> {
        if let Some(known) = self.cycles.iter().find(|known| known.is_same_as(&cycle)) {
            return known.clone();
        }
        let cycle = Arc::new(cycle);
        self.cycles.push(cycle.clone());
        if cycle.stability == Stability::Stable {
            // In the plane a ray's trap is both larger and safer, where there is one.
            let rates = self.system.rates_at(0.0, &cycle.point);
            let fastest = (0..rates.len())
                .max_by(|&a, &b| (rates[a] / self.scales[a]).abs().total_cmp(&(rates[b] / self.scales[b]).abs()));
            self.traps
                .push((Trap::Section(cycle.point.clone(), fastest.unwrap_or(0)), Sighting::Caught(self.found.len())));
            self.found.push(Attractor::Cycle(cycle.clone()));
        }
        cycle
    }

    pub(super) fn catch(&self, step: Step, state: &[f64]) -> Option<Sighting> {
        let springs = |trap: &Trap| match trap {
            Trap::Ball(centre, radius) => distance(centre, state, &self.scales) < *radius,
            Trap::Stretch(ray, radii) => ray.passages(step, 1e-5).any(|passage| radii.contains(passage.radius)),
            Trap::Section(point, held) => {
                let side = |theta: f64| step.pieces[*held].at(theta) - point[*held];
                let (before, after) = (step.pieces[*held].first() - point[*held], state[*held] - point[*held]);
                let theta = (before * after < 0.0)
                    .then(|| crate::root::bracketed(side, (0.0, before), (1.0, after), 1e-6))
                    .flatten();
                theta.is_some_and(|theta| {
                    step.state(theta).zip(point).zip(&self.scales).all(|((x, p), s)| (x - p).abs() < 0.1 * TRAP * s)
                })
            }
        };
        self.traps.iter().find(|(trap, _)| springs(trap)).map(|(_, sighting)| *sighting)
    }

    pub(crate) fn track(
        &self,
        solver: &Solver,
        starts: &[Vec<f64>],
        closure: f64,
        brief: bool,
    ) -> Vec<(Option<Sighting>, Outcome)> {
        let recurrence = Recurrence::new(self.system);
        let tracker = |start| Tracker {
            known: self,
            start,
            closure,
            brief,
            recurrence: recurrence.clone(),
            sighting: None,
            still_steps: 0,
        };
        let mut trackers: Vec<Tracker> = starts.iter().map(|start| tracker(start.as_slice())).collect();
        let outcomes = solver.run(starts, &mut trackers);
        trackers.into_iter().map(|tracker| tracker.sighting).zip(outcomes).collect()
    }

    /// The fate of each start. New attractors that they reach become known.
    pub fn fates(&mut self, starts: &[Vec<f64>]) -> Vec<Fate> {
        let [shared, least, most] = FATE_BUDGET;
        let solver = self.solver(1e-11, (shared / starts.len().max(1)).clamp(least, most));
        let mut fates = Vec::with_capacity(starts.len());
        // The first few teach the traps that make the rest quick.
        let (first, rest) = starts.split_at(starts.len().min(8));
        for group in [first, rest] {
            let tracks = self
                .track(&solver, group, 1e-8, false)
                .into_iter()
                .zip(group)
                .take_while(|_| !solver.cancel.is_raised());
            fates.extend(
                tracks
                    .map(|((sighting, outcome), start)| self.judge(&solver, start, sighting, &outcome))
                    .collect::<Vec<_>>(),
            );
        }
        fates
    }

    pub(crate) fn judge(
        &mut self,
        solver: &Solver,
        start: &[f64],
        sighting: Option<Sighting>,
        outcome: &Outcome,
    ) -> Fate {
        // Rounding would carry an orbit off an unstable equilibrium that it starts on.
        if let Some(own) =
            self.equilibria.points.iter().find(|known| distance(&known.point, start, &self.scales) < 1e-15)
        {
            return Fate::Equilibrium(own.point.clone());
        }
        match (sighting, outcome.end) {
            (Some(Sighting::Caught(index)), _) => match &self.found[index] {
                Attractor::Point(point) => Fate::Equilibrium(point.clone()),
                Attractor::Cycle(cycle) => Fate::Cycle(cycle.clone()),
            },
            (Some(Sighting::Rest), _) => self.rest(&outcome.state),
            (Some(Sighting::Recurrent(period)), _) => {
                self.lap(solver, start, &outcome.state, period).unwrap_or(Fate::Undetermined)
            }
            (Some(Sighting::Escaped), _) | (_, End::Unbounded) => Fate::Unbounded,
            (_, End::Undefined) => Fate::Undefined,
            // A population lost to underflow may have been about to recover.
            (_, End::Reached) if outcome.underflow.is_none() => self.rest(&outcome.state),
            _ => Fate::Undetermined,
        }
    }

    fn rest(&mut self, state: &[f64]) -> Fate {
        let is_near = |point: &[f64], scales: &[f64]| {
            (0..state.len()).all(|i| (point[i] - state[i]).abs() < 1e-4 * (scales[i] + state[i].abs()))
        };
        let nearest =
            self.equilibria.points.iter().map(|known| &known.point).filter(|point| is_near(point, &self.scales));
        if let Some(point) =
            nearest.min_by(|a, b| distance(a, state, &self.scales).total_cmp(&distance(b, state, &self.scales)))
        {
            return Fate::Equilibrium(point.clone());
        }
        let mut newton = Newton::new(self.system, self.window);
        let polished = newton.project(state).filter(|point| is_near(point, &self.scales));
        let Some(point) = polished.or_else(|| newton.solve(state).filter(|point| is_near(point, &self.scales))) else {
            return Fate::Undetermined;
        };
        if self.equilibria.continuum.is_empty() && newton.is_simple(&point) {
            self.learn_point(&Equilibrium::classify(self.system, point.clone(), &mut newton));
        }
        Fate::Equilibrium(point)
    }

    fn lap(&mut self, solver: &Solver, start: &[f64], state: &[f64], period: f64) -> Option<Fate> {
        // An orbit that approaches from alternate sides first closes after two laps, or more.
        let shortest = (state.len() > 2).then(|| self.period_from(solver, state, 1e-5)).flatten().unwrap_or(period);
        let mut cycle = Cycle::measure(solver, state, shortest)?;
        // Troughs too deep to represent make a loop through saddles look periodic.
        let is_lost = |(i, extent): (usize, &Range)| {
            self.system.keeps_sign(i)
                && extent.lo.abs().min(extent.hi.abs()) < LOST
                && extent.magnitude() > 1e-6 * self.scales[i]
        };
        (!cycle.extent.iter().enumerate().any(is_lost)).then_some(())?;
        if cycle.stability == Stability::Neutral {
            // On a separatrix the period is made by rounding, and changes with the tolerance.
            let again = self.period_from(&Solver { tolerance: 30.0 * solver.tolerance, ..*solver }, start, 1e-6)?;
            ((again / cycle.period - 1.0).abs() < 1e-3).then_some(())?;
            let neighbour: Vec<f64> = state.iter().zip(&cycle.mean).map(|(x, mean)| x + 1e-3 * (mean - x)).collect();
            if state.len() > 2
                || self
                    .period_from(&Solver { budget: solver.budget.min(LAP_BUDGET), ..*solver }, &neighbour, 1e-8)
                    .is_some()
            {
                return Some(Fate::Closed(cycle.into()));
            }
        }
        // One orbit sees one side of a cycle. With a multiplier this near 1, the other side may repel.
        if state.len() == 2 && cycle.multiplier.ln().abs() < 1e-2 {
            cycle.stability = Stability::Undetermined;
        }
        Some(Fate::Cycle(self.learn_cycle(cycle)))
    }

    /// The time that the orbit from `start` takes to close, once it does.
    fn period_from(&self, solver: &Solver, start: &[f64], closure: f64) -> Option<f64> {
        let untrapped = Self { traps: Vec::new(), ..self.clone() };
        if let (Some(Sighting::Recurrent(period)), _) = untrapped.track(solver, &[start.to_vec()], closure, false)[0] {
            Some(period)
        } else {
            None
        }
    }
}
