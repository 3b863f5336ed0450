//! The fallback for stiff orbits: diffsol's backward differentiation formulas, with the exact Jacobian.
//!
//! A variable that keeps its sign is integrated as its logarithm, so it stays positive and keeps its relative accuracy.
//! A jump in the rates is smoothed over a ten-millionth of the orbit's size. An orbit that both sides push toward the
//! jump then slides along it, which tends to Filippov's solution.

use std::cell::{Cell, RefCell};

use diffsol::{NalgebraLU, NalgebraMat, OdeBuilder, OdeSolverMethod, OdeSolverStopReason};

use super::breaks::Breaks;
use super::diagnose::decay_rate;
use super::explicit::FLOOR;
use super::step::{NODES, Piece, Step};
use super::{End, Job, OVERFLOW, Solver, UNDERFLOW};

/// Wide enough for Newton's method to find the layer, and too thin to see.
const SMOOTHING: f64 = 1e-7;
/// The layer must be resolved, so the tolerance is well below its width.
const SMOOTHED_TOLERANCE: f64 = 1e-9;
/// Newton's iteration cannot converge much closer to rounding than this.
const TIGHTEST_TOLERANCE: f64 = 1e-12;
/// The orbit goes back to the explicit method after this many steps that are each far shorter than any decay.
const CALM_STEPS: usize = 200;
const CALM_STEP: f64 = 0.02;
/// An attempt that gets nowhere is charged this many steps, so that the two methods cannot trade an orbit for ever.
const FAILURE_CHARGE: usize = 1000;

/// Runs an unfinished job to the end of its smooth stretch, or until the explicit method should take it back.
pub(super) fn advance(solver: &Solver, breaks: &Breaks, job: &mut Job) {
    let (before, steps) = (job.outcome.t, job.outcome.steps);
    let failed = run(solver, breaks, job).is_err();
    if failed && job.outcome.t == before {
        job.outcome.steps += FAILURE_CHARGE;
    }
    job.implicit_steps += job.outcome.steps - steps;
    let is_spent = job.outcome.steps >= solver.budget || job.implicit_steps >= job.observer.implicit_budget();
    if job.outcome.end == End::Cancelled && is_spent {
        job.outcome.end = End::OutOfBudget;
    }
}

fn run(
    solver: &Solver,
    breaks: &Breaks,
    Job { outcome, observer, implicit_steps }: &mut Job,
) -> Result<(), diffsol::DiffsolError> {
    let n = outcome.state.len();
    let direction = solver.direction();
    let scales = outcome.scales();
    let [origin, stop] = breaks.stretch(outcome.t);
    let (system, tolerance) = if solver.system.has_state_switches() {
        let reach: Vec<f64> = scales.iter().map(|scale| SMOOTHING * scale).collect();
        (solver.system.smoothed(origin, &outcome.state, &reach), solver.tolerance.min(SMOOTHED_TOLERANCE))
    } else {
        (solver.system.clone(), solver.tolerance)
    };
    let tolerance = tolerance.max(TIGHTEST_TOLERANCE);
    let log_sign =
        |i: usize| if system.keeps_sign(i) && outcome.state[i] != 0.0 { outcome.state[i].signum() } else { 0.0 };
    let signs: Vec<f64> = (0..n).map(log_sign).collect();
    let start: Vec<f64> =
        outcome.state.iter().zip(&signs).map(|(&x, &s)| if s == 0.0 { x } else { x.abs().ln() }).collect();

    // The method's own time s runs forward from zero. Below the floor a population's growth per head no longer changes.
    let time = |s: f64| origin + direction * s;
    let state_of = |u: &[f64]| -> Vec<f64> {
        u.iter().zip(&signs).map(|(&u, &sign)| if sign == 0.0 { u } else { sign * u.exp().max(1e-140) }).collect()
    };
    let (rates, evaluations) = (RefCell::new(system.rates()), Cell::new(0));
    let slope = |u: &[f64], _: &[f64], s: f64, slope: &mut [f64]| {
        evaluations.set(evaluations.get() + 1);
        let state = state_of(u);
        for (i, rate) in rates.borrow_mut().eval(time(s), &state).enumerate() {
            slope[i] = direction * if signs[i] == 0.0 { rate } else { rate / state[i] };
        }
    };
    let jacobian_times = |u: &[f64], _: &[f64], s: f64, v: &[f64], product: &mut [f64]| {
        let state = state_of(u);
        let rates = system.rates_at(time(s), &state);
        let jacobian = system.jacobian_at(time(s), &state);
        let stretch = |i: usize| if signs[i] == 0.0 { 1.0 } else { state[i] };
        for i in 0..n {
            let change: f64 = (0..n).filter(|&j| v[j] != 0.0).map(|j| jacobian[(i, j)] * stretch(j) * v[j]).sum();
            product[i] = direction * (change - if signs[i] == 0.0 { 0.0 } else { rates[i] * v[i] }) / stretch(i);
        }
    };
    let mut problem = OdeBuilder::<NalgebraMat<f64>>::new()
        .rtol(tolerance)
        .atol((0..n).map(|i| tolerance * if signs[i] == 0.0 { FLOOR * scales[i] } else { 1.0 }))
        .rhs_implicit(slope, jacobian_times)
        .init(|_, _, u| u.copy_from_slice(&start), n)
        .build()?;
    problem.ode_options.max_number_timesteps = usize::MAX;
    problem.ode_options.min_timestep = UNDERFLOW;
    problem.ode_options.max_nonlinear_solver_failures = 100;
    problem.ode_options.max_error_test_failures = 100;
    let mut bdf = problem.bdf::<NalgebraLU<f64>>()?;

    let length = (stop - origin).abs();
    let mut s0 = 0.0;
    let mut calm = 0;
    let mut pieces = Vec::with_capacity(n);
    let mut goal = 0.0;
    let budget =
        solver.budget.min(outcome.steps.saturating_add(observer.implicit_budget().saturating_sub(*implicit_steps)));
    while outcome.steps < budget && calm < CALM_STEPS && !solver.cancel.is_raised() {
        if s0 >= goal {
            goal = if s0 + 1.01 * solver.longest_step() >= length { length } else { s0 + solver.longest_step() };
            bdf.set_stop_time(goal)?;
        }
        let at_goal = bdf.step()? == OdeSolverStopReason::TstopReached;
        let s1 = bdf.state().t;
        let mut samples = Vec::with_capacity(NODES.len());
        for node in NODES {
            samples.push(bdf.interpolate((s0 + node * (s1 - s0)).min(s1))?);
        }
        pieces.clear();
        pieces.extend((0..n).map(|i| Piece::through(std::array::from_fn(|node| samples[node][i]), signs[i])));
        if s1 <= s0 || !pieces.iter().all(|piece| piece.last().abs() <= OVERFLOW) {
            break;
        }
        let step = Step { t0: time(s0), t1: if at_goal && goal == length { stop } else { time(s1) }, pieces: &pieces };
        outcome.t = step.t1;
        outcome.steps += 1;
        outcome.evaluations += evaluations.take();
        for (i, piece) in pieces.iter().enumerate() {
            outcome.state[i] = piece.last();
            outcome.peaks[i] = outcome.peaks[i].max(piece.last().abs());
            if signs[i] != 0.0 && piece.last() == 0.0 {
                outcome.underflow = Some(i);
            }
        }
        if observer.step(step).is_break() {
            outcome.end = End::Stopped;
        }
        if outcome.end == End::Stopped || outcome.t == stop {
            break;
        }
        if outcome.steps % 20 == 0 {
            let is_calm = (s1 - s0) * decay_rate(&system, direction, outcome.t, &outcome.state) < CALM_STEP;
            calm = if is_calm { calm + 20 } else { 0 };
        }
        if at_goal {
            goal = s1;
        }
        s0 = s1;
    }
    outcome.steps += 1;
    Ok(())
}
