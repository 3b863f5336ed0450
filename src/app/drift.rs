//! The layer of drifting particles. A background thread moves them once for each frame.

use egui::{Color32, Mesh, Pos2};

use super::canvas::Shown;
use super::style::convert;
use super::worker::{Task, Worker};
use crate::analysis::Plane;
use crate::figure::Ink;
use crate::portrait::Portrait;
use crate::portrait::particles::{Particles, Streak};
use crate::system::System;

const HALF_WIDTH_PX: f32 = 1.1;

pub struct Drift {
    worker: Worker<(System, Plane, f64), Vec<Streak>>,
    streaks: Vec<Streak>,
}

fn work(
    particles: &mut Particles,
    (system, plane, seconds): (System, Plane, f64),
    task: Task<Vec<Streak>>,
) -> Result<(), String> {
    (task.publish)(particles.advance(&system, &plane, seconds));
    Ok(())
}

impl Drift {
    pub fn new(context: &egui::Context) -> Self {
        Self { worker: Worker::spawn("particles", context, work), streaks: Vec::new() }
    }

    /// Each answer asks for the next frame, so the particles move for as long as this is called.
    pub fn show(&mut self, shown: &Shown, portrait: &Portrait) -> Result<(), String> {
        if let Some(streaks) = self.worker.take() {
            self.streaks = streaks?;
        }
        let seconds = shown.response.ctx.input(|input| input.unstable_dt.min(0.05));
        self.worker.submit((portrait.system.clone(), portrait.plane.clone(), seconds.into()));
        // One mesh of fading triangles is many times cheaper than as many smoothed lines.
        let mut mesh = Mesh::default();
        let colour = convert(shown.palette.colour(Ink::Faint, 0.8));
        for streak in &self.streaks {
            let [head, tail] = [streak.head, streak.tail].map(|point| Pos2::from(shown.frame.pixel(point)));
            let along = (head - tail).normalized() * HALF_WIDTH_PX;
            let first = mesh.vertices.len() as u32;
            let colour = colour.gamma_multiply(streak.opacity);
            for corner in [head + along.rot90(), head - along.rot90(), head + 1.5 * along] {
                mesh.colored_vertex(corner, colour);
            }
            mesh.colored_vertex(tail - 2.0 * along, Color32::TRANSPARENT);
            mesh.add_triangle(first, first + 1, first + 2);
            mesh.add_triangle(first, first + 1, first + 3);
        }
        shown.screen.0.add(mesh);
        Ok(())
    }
}
