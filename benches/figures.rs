//! Prints the figures of docs/speed.md. Percentiles matter more here than means, so it keeps its own timings.

use std::process::{Child, Command, Stdio};
use std::time::Instant;

use phaseplane::bench::{Rig, presets};

const RACE: &str = "solve holling-tanner-cycle --time 0:300 --samples 2 --tolerance 1e-6";

fn milliseconds<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let began = Instant::now();
    let result = work();
    (began.elapsed().as_secs_f64() * 1e3, result)
}

fn percentile(mut times: Vec<f64>, share: usize) -> f64 {
    times.sort_by(f64::total_cmp);
    times.get((times.len() * share / 100).min(times.len().saturating_sub(1))).copied().unwrap_or(0.0)
}

fn spread(times: Vec<f64>) -> String {
    format!("{:6.2} {:6.2}", percentile(times.clone(), 50), percentile(times, 95))
}

/// The time to the first picture, of a frame and of the later stages, over 100 moves of a slider.
fn latency(name: &str, rig: &mut Rig) {
    let frames = (0..100).map(|_| milliseconds(|| rig.frame()).0).collect();
    let (mut first, mut later) = (Vec::new(), Vec::new());
    for round in 0..100 {
        rig.nudge();
        let (time, rest) = milliseconds(|| rig.first_stage());
        first.push(time);
        later.extend((round % 10 == 0).then(|| milliseconds(rest).0));
    }
    print!("{name:34} {}   {}   {}", spread(first), spread(frames), spread(later));
}

fn window() {
    println!("Milliseconds in a 1440 × 900 window: median and 95th percentile, or the worst");
    println!(
        "{:34} {:>13}   {:>13}   {:>13}  {:>7} {:>8} {:>7}",
        "", "first stage", "frame", "later stages", "basins", "diagram", "cancel"
    );
    for id in presets() {
        let mut rig = Rig::new(id);
        latency(id, &mut rig);
        let diagram =
            percentile((0..rig.sliders()).map(|slider| milliseconds(|| rig.diagram(slider)).0).collect(), 100);
        let basins = milliseconds(rig.basins()).0;
        println!(
            "  {basins:7.0} {diagram:8.0} {:7.1}",
            percentile((1..6).map(|k| rig.cancel_after(3 * k).as_secs_f64() * 1e3).collect(), 100)
        );
    }
    for (name, id, side, from, to) in [
        ("400 orbits on a cycle", "holling-tanner-cycle", Some(20), "", ""),
        ("400 orbits", "holling-tanner-grid", Some(20), "", ""),
        ("3,969 orbits", "holling-tanner-grid", Some(63), "", ""),
        ("a span of 3,000", "holling-tanner-cycle", None, "(0.0, 300.0)", "(0.0, 3000.0)"),
        ("two stiff orbits", "van-der-pol", None, "μ(1 - x^2)y - x", "1e4(μ(1 - x^2)y - x)"),
        ("3,000 particles", "holling-tanner-cycle", None, "particles: false", "particles: true"),
    ] {
        let mut rig = Rig::new(id);
        rig.change(side, from, to);
        latency(name, &mut rig);
        println!();
    }
}

/// Resident megabytes, where the system tells.
fn memory() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(status.split("VmRSS:").nth(1)?.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
}

fn long_drag() {
    let mut rig = Rig::new("holling-tanner-cycle");
    let [early, late] = [1000, 9000].map(|moves| {
        (0..moves).for_each(|_| rig.drag_frame());
        memory().unwrap_or(f64::NAN)
    });
    println!("Memory without a display: {early:.0} MB after 1,000 slider moves, {late:.0} MB after 10,000");
}

/// The median time of `copies` whole processes running at once.
fn processes(line: &str, copies: usize) -> f64 {
    let spawn = |_| {
        Command::new(env!("CARGO_BIN_EXE_phaseplane"))
            .args(line.split(' '))
            .stdout(Stdio::null())
            .spawn()
            .expect("the binary runs")
    };
    let run = || {
        (0..copies)
            .map(spawn)
            .collect::<Vec<Child>>()
            .into_iter()
            .all(|mut child| child.wait().is_ok_and(|status| status.success()))
    };
    percentile((0..7).map(|_| milliseconds(|| assert!(run(), "{line}")).0).collect(), 50)
}

fn commands() {
    println!("\nMilliseconds for whole processes, median of 7");
    for (name, line, copies) in [
        ("10,000 orbits, one thread", format!("{RACE} --grid 100 --threads 1"), 1),
        ("99,856 orbits, one thread", format!("{RACE} --grid 316 --threads 1"), 1),
        ("99,856 orbits, two threads", format!("{RACE} --grid 316 --threads 2"), 1),
        ("99,856 orbits, twice at once", format!("{RACE} --grid 316 --threads 1"), 2),
        ("100,000 rows", "solve hare-lynx --samples 100000".to_owned(), 1),
        ("1,000,000 rows", "solve hare-lynx --samples 1000000".to_owned(), 1),
        ("fit of the pelts", "fit hudson-bay --set a=0.4,b=0.01,c=0.3,d=0.005 --free a,b,c,d".to_owned(), 1),
    ] {
        println!("{name:34} {:7.1}", processes(&line, copies));
    }
}

fn main() {
    long_drag();
    window();
    commands();
}
