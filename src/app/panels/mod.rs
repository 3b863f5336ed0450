//! The parts of the window, one file each.

mod bars;
mod controls;
mod data;
mod diagram;
mod editor;
mod equilibria;
mod findings;
mod inspector;
mod layout;
mod lower;
mod orbits;
mod picker;
mod plane;
mod series;
mod sliders;

pub use editor::{Editor, UNFINISHED};
pub use lower::Tab;
pub use plane::Gesture;
