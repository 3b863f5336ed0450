//! Prints the figures of docs/speed.md. Percentiles matter more here than means, so it keeps its own timings.

use std::time::Instant;

use phaseplane::bench::{Rig, presets};

fn milliseconds<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let began = Instant::now();
    let result = work();
    (began.elapsed().as_secs_f64() * 1e3, result)
}

/// The median and the 95th percentile.
fn spread(mut times: Vec<f64>) -> String {
    times.sort_by(f64::total_cmp);
    format!("{:6.2} {:6.2}", times[times.len() / 2], times[times.len() * 95 / 100])
}

fn main() {
    println!("Milliseconds, median and 95th percentile, in a 1440 × 900 window");
    println!("{:28} {:>13}   {:>13}   {:>13}", "preset", "first stage", "frame", "later stages");
    for id in presets() {
        let mut rig = Rig::new(id);
        let frames = (0..100).map(|_| milliseconds(|| rig.frame()).0).collect();
        let (mut first, mut later) = (Vec::new(), Vec::new());
        for round in 0..100 {
            rig.nudge();
            let (time, rest) = milliseconds(|| rig.first_stage());
            first.push(time);
            later.extend((round % 5 == 0).then(|| milliseconds(rest).0));
        }
        println!("{id:28} {}   {}   {}", spread(first), spread(frames), spread(later));
    }
}
