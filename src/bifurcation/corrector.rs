//! Newton's method onto a curve that is given by one equation fewer than it has unknowns.
//!
//! A hyperplane supplies the missing equation (Keller's pseudo-arclength condition), so a fold is a regular point.
//! Where two curves cross the system is singular, and a point at distance d from there is good to rounding / d.

use nalgebra::{DMatrix, DVector};

use super::path::Equations;

/// A Newton step this short, in window units, leaves an error of rounding.
const CONVERGED: f64 = 1e-11;
/// Steps below this that no longer shrink are the noise of an ill-conditioned point.
const NOISE: f64 = 1e-8;
/// From a good prediction, quadratic convergence needs about three.
const MAX_ITERATIONS: usize = 12;
/// From afar, each iteration only halves the distance to a small isola.
const MAX_PROJECTIONS: usize = 40;
/// A coordinate below this is rounding, and is made zero so that an invariant axis is kept to.
const ZERO: f64 = 1e-17;
/// With a singular value below this, the equilibria nearby are not a single curve.
const RANK: f64 = 1e-9;

#[derive(Clone, Debug)]
pub struct Node {
    pub point: DVector<f64>,
    /// Of unit length.
    pub tangent: DVector<f64>,
    /// The determinant of the derivatives bordered by the tangent. It changes sign where another curve crosses.
    pub orientation: f64,
}

impl Node {
    pub fn reversed(self) -> Self {
        Self { point: self.point, tangent: -self.tangent, orientation: -self.orientation }
    }

    pub fn distance(&self, other: &Self) -> f64 {
        self.point.metric_distance(&other.point)
    }
}

/// The residual and derivatives with each row divided by its largest derivative, and the product of the divisors.
fn balanced(equations: &mut impl Equations, point: &DVector<f64>) -> Option<(DVector<f64>, DMatrix<f64>, f64)> {
    let (mut residual, mut slopes) = equations.linearised(point)?;
    let mut product = 1.0;
    for (mut row, value) in slopes.row_iter_mut().zip(&mut residual) {
        let size = row.amax().max(f64::MIN_POSITIVE);
        row /= size;
        *value /= size;
        product *= size;
    }
    Some((residual, slopes, product))
}

fn bordered(slopes: DMatrix<f64>, row: &DVector<f64>) -> DMatrix<f64> {
    let last = slopes.nrows();
    let mut square = slopes.insert_row(last, 0.0);
    square.row_mut(last).tr_copy_from(row);
    square
}

/// The node at a point of the curve, with its tangent on the side of `heading`.
pub fn node(equations: &mut impl Equations, point: DVector<f64>, heading: &DVector<f64>) -> Option<Node> {
    let (residual, slopes, product) = balanced(equations, &point)?;
    let lu = bordered(slopes, heading).lu();
    let along = lu.solve(&(residual * 0.0).push(1.0))?;
    let length = Some(along.norm()).filter(|length| length.is_normal())?;
    Some(Node { point, tangent: along / length, orientation: lu.determinant() * length * product })
}

/// The point of the curve on the hyperplane through `point` with the given normal.
pub fn correct(equations: &mut impl Equations, mut point: DVector<f64>, normal: &DVector<f64>) -> Option<DVector<f64>> {
    let mut previous = f64::INFINITY;
    for _ in 0..MAX_ITERATIONS {
        point.apply(|x| *x = if x.abs() < ZERO { 0.0 } else { *x });
        let (residual, slopes, _) = balanced(equations, &point)?;
        if previous < CONVERGED || residual.amax() == 0.0 {
            return Some(point);
        }
        let step = bordered(slopes, normal).lu().solve(&residual.push(0.0))?;
        let length = Some(step.norm()).filter(|length| length.is_finite())?;
        if length < NOISE && length >= previous {
            return Some(point);
        }
        point -= step;
        previous = length;
    }
    None
}

/// A point of any curve near `point`, by Gauss–Newton steps of least length.
pub fn project(equations: &mut impl Equations, mut point: DVector<f64>) -> Option<DVector<f64>> {
    for _ in 0..MAX_PROJECTIONS {
        let (residual, slopes, _) = balanced(equations, &point)?;
        let step = slopes.tr_mul(&(&slopes * slopes.transpose()).lu().solve(&residual)?);
        let length = Some(step.norm()).filter(|length| length.is_finite())?;
        point -= step * (0.25 / length).min(1.0);
        if length < CONVERGED {
            return Some(point);
        }
    }
    None
}

/// The unit vector that a square matrix shrinks most, and the next singular value up.
pub fn weakest(matrix: DMatrix<f64>) -> Option<(DVector<f64>, f64)> {
    matrix.iter().all(|entry| entry.is_finite()).then_some(())?;
    let last = matrix.nrows() - 1;
    let svd = matrix.try_svd(false, true, f64::EPSILON, 500)?;
    Some((svd.v_t?.row(last).transpose(), svd.singular_values[last.saturating_sub(1)]))
}

/// The node from which to follow the curve near `point`; none unless there is just one curve there.
pub fn start(equations: &mut impl Equations, point: DVector<f64>) -> Option<Node> {
    let (_, slopes, _) = balanced(equations, &point)?;
    let (heading, _) = weakest(bordered(slopes, &(&point * 0.0))).filter(|(_, next)| *next > RANK)?;
    let point = correct(equations, point, &heading)?;
    node(equations, point, &heading)
}

/// At a branch point, the direction square to `tangent` in the plane of the two branches.
pub fn across(equations: &mut impl Equations, point: &DVector<f64>, tangent: &DVector<f64>) -> Option<DVector<f64>> {
    // Balancing would blow up the row that vanishes here.
    let (_, slopes) = equations.linearised(point)?;
    let size = slopes.amax().max(1.0);
    Some(weakest(bordered(slopes, &(tangent * size)))?.0)
}
