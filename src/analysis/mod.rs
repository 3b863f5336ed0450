//! What can be said about a system in a window, without being told where to look.

mod contour;
mod equilibrium;
pub mod field;
mod newton;
mod nonlinear;
mod nullcline;
mod plane;
mod search;
mod section;
#[cfg(test)]
mod tests;

pub use equilibrium::{Equilibria, Equilibrium, Kind, Stability};
pub use newton::{distance, scales};
pub use nullcline::nullcline;
pub use plane::{Plane, Point, Polyline};
pub use search::Coverage;
