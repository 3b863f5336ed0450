use super::{Diagram, Problem};
impl Problem<'_> {
    /// Adds a planar system's branches of cycles, with their folds and homoclinic loops.
    pub fn add_cycles(&self, _diagram: &mut Diagram) {}
}
