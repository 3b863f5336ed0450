//! What can be said about a system in a window, without being told where to look.

mod attractors;
mod basin;
mod contour;
mod cycle;
mod equilibrium;
mod fate;
pub mod field;
mod level;
mod newton;
mod nonlinear;
mod nullcline;
mod plane;
mod scan;
mod search;
mod section;
mod separatrix;
#[cfg(test)]
mod tests;
mod tracker;

pub use attractors::{Attractor, Attractors, Memory, scattered};
pub use basin::Basins;
pub use cycle::{Cycle, QUADRATURE};
pub use equilibrium::{Equilibria, Equilibrium, Kind, Stability};
pub use fate::Fate;
pub use level::level_curves;
pub use newton::{Newton, distance, scales};
pub use nonlinear::first_lyapunov;
pub use nullcline::nullcline;
pub use plane::{Plane, Point, Polyline};
pub use scan::{divergence_bounds, scan};
pub use search::Coverage;

pub use separatrix::separatrices;
