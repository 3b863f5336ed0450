use super::{Diagram, Problem, Vary};
impl Problem<'_> {
    /// The branches of equilibria and their special points.
    pub fn diagram(&self, _vary: Vary) -> Diagram {
        todo!()
    }
}
