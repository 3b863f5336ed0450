//! The parts of the window, one file each.

mod bars;
mod controls;
mod editor;
mod equilibria;
mod findings;
mod inspector;
mod orbits;
mod picker;
mod plane;
mod series;
mod sliders;

pub use editor::Editor;
pub use plane::Gesture;
