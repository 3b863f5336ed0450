use super::{Curve, Problem, Vary};
impl Problem<'_> {
    pub fn curves(&self, _vary: [Vary; 2]) -> Vec<Curve> {
        todo!()
    }
}
