//! Dense output: the solution at any time inside one step.

use std::sync::LazyLock;

use nalgebra::{Matrix6, Vector6};

/// One variable over one step, as a polynomial in the fraction θ of the step:
/// c₀ + θ(c₁ + (1 − θ)(c₂ + θ(c₃ + (1 − θ)(c₄ + …)))).
#[derive(Clone, Copy, Debug, Default)]
pub struct Piece {
    pub(super) coefficients: [f64; 8],
    /// Zero for the variable itself. Otherwise the polynomial is the logarithm of its size, and this is its sign.
    pub(super) log_sign: f64,
}

/// Chebyshev–Lobatto points on [0, 1], enough for the implicit method's polynomials of degree five.
pub(super) const NODES: [f64; 6] =
    [0.0, 0.0954915028125263, 0.3454915028125263, 0.6545084971874737, 0.9045084971874737, 1.0];

impl Piece {
    /// The piece that takes `values` at the [`NODES`].
    pub(super) fn through(values: [f64; 6], log_sign: f64) -> Self {
        static FIT: LazyLock<Matrix6<f64>> = LazyLock::new(|| {
            let basis = |node: usize, k: usize| {
                Piece { coefficients: std::array::from_fn(|i| f64::from(i == k)), log_sign: 0.0 }.at(NODES[node])
            };
            Matrix6::from_fn(basis).try_inverse().expect("the nodes are distinct")
        });
        let fitted = *FIT * Vector6::from(values.map(|value| value - values[0]));
        let mut coefficients = [0.0; 8];
        coefficients[..6].copy_from_slice(fitted.as_slice());
        coefficients[0] = values[0];
        Self { coefficients, log_sign }
    }

    #[inline]
    pub fn at(&self, theta: f64) -> f64 {
        let [c0, c1, c2, c3, c4, c5, c6, c7] = self.coefficients;
        let rest = 1.0 - theta;
        let value =
            c0 + theta * (c1 + rest * (c2 + theta * (c3 + rest * (c4 + theta * (c5 + rest * (c6 + theta * c7))))));
        self.unwrapped(value)
    }

    #[inline]
    pub fn first(&self) -> f64 {
        self.unwrapped(self.coefficients[0])
    }

    #[inline]
    pub fn last(&self) -> f64 {
        self.unwrapped(self.coefficients[0] + self.coefficients[1])
    }

    #[inline]
    fn unwrapped(&self, value: f64) -> f64 {
        if self.log_sign == 0.0 { value } else { self.log_sign * value.exp() }
    }
}

/// An accepted step. Backward in time, `t1` is less than `t0`.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub t0: f64,
    pub t1: f64,
    pub pieces: &'a [Piece],
}

impl Step<'_> {
    pub fn time(&self, theta: f64) -> f64 {
        self.t0 + theta * (self.t1 - self.t0)
    }

    /// The fraction of the step at time `t`, or the nearer end if `t` is outside it.
    pub fn fraction(&self, t: f64) -> f64 {
        if self.t0 == self.t1 { 1.0 } else { ((t - self.t0) / (self.t1 - self.t0)).clamp(0.0, 1.0) }
    }

    pub fn state(&self, theta: f64) -> impl Iterator<Item = f64> {
        self.pieces.iter().map(move |piece| piece.at(theta))
    }
}
