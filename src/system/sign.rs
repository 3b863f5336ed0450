//! Finds the variables that keep their sign: those whose rate is zero whenever they are, as a population's is.

use crate::expr::{Binary, Evaluator, Tape, Unary, Value};
use std::sync::Arc;

/// A number that is either known or could be anything.
#[derive(Clone, Copy, PartialEq)]
struct Partial(Option<f64>);

const ZERO: Partial = Partial(Some(0.0));
const UNKNOWN: Partial = Partial(None);

impl Value for Partial {
    fn constant(value: f64) -> Self {
        Self(Some(value))
    }

    fn unary(operator: Unary, a: Self) -> Self {
        match a.0 {
            // x ln x tends to zero, while sign(x) does not.
            Some(0.0) if operator == Unary::Ln || operator.is_switch() => UNKNOWN,
            known => Self(known.map(|a| f64::unary(operator, a))),
        }
    }

    fn binary(operator: Binary, a: Self, b: Self) -> Self {
        match (operator, a.0, b.0) {
            (_, Some(a), Some(b)) => Self(Some(f64::binary(operator, a, b))),
            (Binary::Multiply | Binary::Divide, Some(0.0), None) | (Binary::Multiply, None, Some(0.0)) => ZERO,
            _ => UNKNOWN,
        }
    }

    fn select(weight: Self, a: Self, b: Self) -> Self {
        match weight.0 {
            Some(1.0) => a,
            Some(0.0) => b,
            _ if a == b => a,
            _ => UNKNOWN,
        }
    }
}

pub(super) fn keeps_sign(rates: &Arc<Tape>, variables: usize, parameters: &[f64]) -> Vec<bool> {
    let mut rates = Evaluator::new(rates, parameters);
    let at_zero = |variable: usize| {
        let state: Vec<Partial> = (0..variables).map(|i| if i == variable { ZERO } else { UNKNOWN }).collect();
        rates.output(variable, UNKNOWN, &state) == ZERO
    };
    (0..variables).map(at_zero).collect()
}
