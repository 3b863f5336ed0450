//! Bifurcation work in the background: the diagram that is open, and at idle the ticks for every slider.
//!
//! Any change that outdates the work cancels it, and it starts again only after a rest, so it never competes with a drag.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use super::worker::{Task, Worker};
use crate::bifurcation::{Curve, Diagram, Problem, Regions, Vary};
use crate::preset::Preset;

/// Seconds without a change before the open diagram is worked out, and before the ticks are.
const DIAGRAM_REST: f64 = 0.12;
const TICKS_REST: f64 = 0.4;
/// Sliders past this many get their ticks only when their diagram is opened.
const MAX_TICKED: usize = 24;
const REGION_SIDES: [usize; 2] = [16, 64];

/// A result, and the scene that it was worked out for.
#[derive(Clone)]
pub struct Studied<T> {
    pub preset: Arc<Preset>,
    pub result: Arc<T>,
    /// How many of its stages are done.
    stages: usize,
}

#[derive(Clone)]
pub struct Map {
    pub vary: [Vary; 2],
    pub curves: Vec<Curve>,
    pub regions: Option<Regions>,
}

#[derive(Clone, Default)]
pub struct Results {
    /// By the index of the parameter.
    pub diagrams: BTreeMap<usize, Studied<Diagram>>,
    pub map: Option<Studied<Map>>,
    /// The fraction done of the present stage of the open diagram.
    pub progress: f32,
}

#[derive(Clone)]
struct Goal {
    preset: Arc<Preset>,
    /// The parameters of the open diagram: none, one or two.
    open: Vec<usize>,
    ticks: bool,
}

pub struct Study {
    worker: Worker<Goal, Results>,
    pub results: Results,
    /// The newest goal, when its diagram last changed, and when anything last changed.
    seen: Option<(Goal, f64, f64)>,
    /// Whether the work submitted for it includes the ticks.
    submitted: Option<bool>,
    /// The person has cancelled the open diagram.
    pub halted: bool,
}

/// Whether a study of the `varied` parameters in one scene is also one of another.
pub fn holds_for(a: &Preset, b: &Preset, varied: &[usize]) -> bool {
    let mut pairs = a.parameters.iter().zip(&b.parameters).enumerate();
    let agree = pairs.all(|(index, (a, b))| {
        a.name == b.name && if varied.contains(&index) { a.range == b.range } else { a.value == b.value }
    });
    agree && a.parameters.len() == b.parameters.len() && a.window() == b.window() && a.has_equations_of(b)
}

impl Results {
    /// The diagram of a parameter, if it is up to date.
    pub fn diagram(&self, preset: &Preset, parameter: usize) -> Option<&Studied<Diagram>> {
        self.diagrams.get(&parameter).filter(|studied| holds_for(&studied.preset, preset, &[parameter]))
    }

    fn map(&self, preset: &Preset, pair: [usize; 2]) -> Option<&Studied<Map>> {
        self.map
            .as_ref()
            .filter(|map| map.result.vary.map(|vary| vary.parameter) == pair && holds_for(&map.preset, preset, &pair))
    }

    pub fn is_finished(&self, preset: &Preset, open: &[usize]) -> bool {
        match *open {
            [one] => self.diagram(preset, one).is_some_and(|studied| studied.stages == 2),
            [first, second] => {
                self.map(preset, [first, second]).is_some_and(|studied| studied.stages > REGION_SIDES.len())
            }
            _ => true,
        }
    }
}

impl Study {
    pub fn new(context: &egui::Context) -> Self {
        Self {
            worker: Worker::spawn("bifurcation", context, work),
            results: Results::default(),
            seen: None,
            submitted: None,
            halted: false,
        }
    }

    #[cfg(test)]
    pub fn wait_until_idle(&self) -> bool {
        self.worker.wait_until_idle()
    }

    pub fn halt(&mut self, halted: bool) {
        self.worker.cancel();
        (self.halted, self.submitted) = (halted, None);
    }

    /// Called each frame.
    pub fn tend(&mut self, context: &egui::Context, preset: Arc<Preset>, open: Vec<usize>) -> Result<(), String> {
        let now = context.input(|input| input.time);
        let goal = Goal { preset, open, ticks: false };
        let is_unchanged = |old: &Preset| old.parameters == goal.preset.parameters && holds_for(old, &goal.preset, &[]);
        let (diagram_since, all_since) = match self.seen.take() {
            Some((old, diagram, all)) if old.open == goal.open && is_unchanged(&old.preset) => (diagram, all),
            Some((old, diagram, _)) if old.open == goal.open && holds_for(&old.preset, &goal.preset, &goal.open) => {
                if self.submitted == Some(true) {
                    self.halt(self.halted);
                }
                (diagram, now)
            }
            _ => {
                self.halt(false);
                (now, now)
            }
        };
        let wanted = [(true, all_since + TICKS_REST), (false, diagram_since + DIAGRAM_REST)];
        let halted = self.halted;
        for (ticks, due) in wanted.into_iter().filter(|(ticks, _)| !halted && (*ticks || !goal.open.is_empty())) {
            if self.submitted >= Some(ticks) {
                break;
            } else if now < due {
                context.request_repaint_after_secs((due - now) as f32);
            } else if !ticks || self.results.is_finished(&goal.preset, &goal.open) {
                self.worker.submit(Goal { ticks, ..goal.clone() });
                self.submitted = Some(ticks);
            }
        }
        self.seen = Some((goal, diagram_since, all_since));
        if let Some(answer) = self.worker.take() {
            self.results = answer?;
            context.request_repaint();
        }
        Ok(())
    }
}

fn work(results: &mut Results, Goal { preset, open, ticks }: Goal, task: Task<Results>) -> Result<(), String> {
    let system = preset.system().map_err(|fault| fault.to_string())?;
    let window = preset.window();
    let vary = |parameter| preset.vary(parameter);
    let ticked = (0..preset.parameters.len().min(MAX_TICKED)).filter(|_| ticks).map(|parameter| vec![parameter]);
    // Every slider gets the points of its equilibria before any gets those of its cycles.
    let jobs = std::iter::repeat_n(open.clone(), 1 + REGION_SIDES.len()).chain(ticked.clone()).chain(ticked);
    for varied in jobs.filter(|_| system.is_autonomous()) {
        if results.is_finished(&preset, &varied) {
            continue;
        }
        let (before, shown) = (results.clone(), AtomicU32::new(0));
        let progress = |fraction: f64| {
            let twentieths = (20.0 * fraction) as u32;
            if varied == open && shown.fetch_max(twentieths, Ordering::Relaxed) < twentieths {
                (task.publish)(Results { progress: fraction as f32, ..before.clone() });
            }
        };
        let problem = Problem { system: &system, window: &window, cancel: &task.cancel, progress: &progress };
        let mut next = before.clone();
        if let [first, second] = varied[..] {
            let vary = [first, second].map(vary);
            let old = before.map(&preset, [first, second]);
            let curves = old.map_or_else(|| problem.curves(vary), |old| old.result.curves.clone());
            let regions = old.map(|old| problem.regions(vary, REGION_SIDES[old.stages - 1]));
            next.map = Some(Studied {
                preset: preset.clone(),
                result: Map { vary, curves, regions }.into(),
                stages: old.map_or(1, |old| old.stages + 1),
            });
        } else {
            let old = before.diagram(&preset, varied[0]);
            let mut diagram = old.map_or_else(|| problem.diagram(vary(varied[0])), |old| Diagram::clone(&old.result));
            if old.is_some() {
                problem.add_cycles(&mut diagram);
            }
            next.diagrams.insert(
                varied[0],
                Studied { preset: preset.clone(), result: diagram.into(), stages: 1 + usize::from(old.is_some()) },
            );
        }
        if task.cancel.is_raised() {
            return Ok(());
        }
        *results = next;
        (task.publish)(results.clone());
    }
    Ok(())
}
