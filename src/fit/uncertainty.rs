//! Standard errors, and what the data leave open.

use nalgebra::DMatrix;

use super::Estimate;
use crate::expr::name::symbol;

/// A direction that changes the residuals this much less than the strongest is lost in the differences' noise.
const BLIND: f64 = 1e-6;
/// An unknown is undetermined when it has at least this share in a blind direction.
const INVOLVED: f64 = 1e-3;

/// The roots of the diagonal of (JᵀJ)⁻¹ · variance; none for an unknown that can change without changing the fit.
pub(super) fn standard_errors(slopes: &DMatrix<f64>, variance: f64) -> Vec<Option<f64>> {
    let count = slopes.ncols();
    let svd = slopes.clone().try_svd(false, true, f64::EPSILON, 1000);
    let Some((sizes, directions)) = svd.and_then(|svd| Some((svd.singular_values, svd.v_t?))) else {
        return vec![None; count];
    };
    let error = |unknown: usize| {
        let share = |(k, &size): (usize, &f64)| match directions[(k, unknown)] {
            weight if size > BLIND * sizes.max() => Some((weight / size).powi(2)),
            weight => (weight.abs() < INVOLVED).then_some(0.0),
        };
        Some((sizes.iter().enumerate().map(share).sum::<Option<f64>>()? * variance).sqrt())
    };
    (0..count).map(error).collect()
}

/// `estimates` are `parameters` parameters, and then the start.
pub(super) fn warnings(estimates: &[Estimate], parameters: usize) -> Vec<String> {
    let name = |(k, estimate): (usize, &Estimate)| {
        format!("{}{}", if k < parameters { "" } else { "the start of " }, symbol(&estimate.name))
    };
    let list = |count: usize, test: fn(&Estimate) -> bool| {
        let names: Vec<String> =
            estimates.iter().enumerate().take(count).filter(|(_, estimate)| test(estimate)).map(name).collect();
        (!names.is_empty()).then(|| names.join(", "))
    };
    let open = list(estimates.len(), |estimate| estimate.error.is_none());
    let vague = list(parameters, |estimate| estimate.error.is_some_and(|error| error > estimate.value.abs()));
    let open = open.map(|names| format!("The data cannot determine {names}: other values fit just as well."));
    open.into_iter()
        .chain(vague.map(|names| format!("The standard error is larger than the value for {names}.")))
        .collect()
}
