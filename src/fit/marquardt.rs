//! Levenberg and Marquardt's method, with a Jacobian by differences.
//!
//! It is written here because residuals can be undefined, where an orbit blows up, and such a step must be retried
//! shorter; the `levenberg-marquardt` crate stops there.

use nalgebra::{DMatrix, DVector};

pub(super) type Vector = DVector<f64>;

/// Residuals of unknowns that are all of order one. None where they are undefined.
pub(super) trait Residuals: Fn(&Vector) -> Option<Vector> {}
impl<F: Fn(&Vector) -> Option<Vector>> Residuals for F {}

/// Central differences, or one-sided ones where `precise` is off or one side is undefined.
pub(super) fn jacobian(residuals: &impl Residuals, at: &Vector, here: &Vector, precise: bool) -> Option<DMatrix<f64>> {
    const STEP: f64 = 2e-5;
    let column = |k: usize| {
        let step = STEP * at[k].abs().max(1.0);
        let aside = |step: f64| residuals(&Vector::from_fn(at.len(), |i, _| at[i] + f64::from(i == k) * step));
        let ahead = aside(step);
        match ((precise || ahead.is_none()).then(|| aside(-step)).flatten(), ahead) {
            (Some(behind), Some(ahead)) => Some((ahead - behind) / (2.0 * step)),
            (None, Some(ahead)) => Some((ahead - here) / step),
            (behind, None) => Some((here - behind?) / step),
        }
    };
    Some(DMatrix::from_columns(&(0..at.len()).map(column).collect::<Option<Vec<_>>>()?))
}

pub(super) struct Minimum {
    pub at: Vector,
    pub residuals: Vector,
    pub converged: bool,
}

pub(super) fn minimise(
    residuals: &impl Residuals,
    mut at: Vector,
    iterations: usize,
    precise: bool,
) -> Option<Minimum> {
    let mut here = residuals(&at)?;
    let mut damping = 1e-3;
    let mut converged = false;
    for _ in 0..iterations {
        let Some(slopes) = jacobian(residuals, &at, &here, precise) else { break };
        let normal = slopes.tr_mul(&slopes);
        let gradient = slopes.tr_mul(&here);
        let before = here.norm_squared();
        let better = (0..12).find_map(|_| {
            damping *= 4.0;
            let damped =
                &normal + DMatrix::identity(at.len(), at.len()) * (damping * normal.amax() + f64::MIN_POSITIVE);
            let step = damped.cholesky()?.solve(&gradient);
            // No unknown changes by more than its own size at once.
            let next = &at - &step / step.amax().max(1.0);
            residuals(&next).filter(|there| there.norm_squared() < before).map(|there| (next, there))
        });
        damping = (damping / 24.0).max(1e-14);
        let gain = better.map_or(0.0, |(next, there)| {
            (at, here) = (next, there);
            before - here.norm_squared()
        });
        converged = gain <= if precise { 1e-13 } else { 1e-4 } * before;
        if converged {
            break;
        }
    }
    Some(Minimum { at, residuals: here, converged })
}
