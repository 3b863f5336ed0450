use super::{Problem, Regions, Vary};
impl Problem<'_> {
    pub fn regions(&self, _vary: [Vary; 2], _side: usize) -> Regions {
        todo!()
    }
}
