//! What the background threads compute for the window: the figures, and what lies under the pointer.

use std::sync::Arc;

use super::worker::{Task, Worker};
use crate::analysis::Point;
use crate::figure::{self, Figure, Ink, Mark, Pen, Pixel, Selection, Series, Viewport};
use crate::integrate::{Branch, Orbit};
use crate::polyline::distance_squared;
use crate::portrait::{self, NaturalView, Portrait};
use crate::preset::Preset;
use crate::range::Range;

/// The pointer is on an orbit when it is within this many points of it.
const REACH_PX: f64 = 7.0;

#[derive(Clone, PartialEq)]
pub struct Request {
    pub preset: Arc<Preset>,
    pub plane_size: Pixel,
    pub series_size: Pixel,
    pub selection: Selection,
    pub cursor: f64,
    pub wants_view: bool,
}

pub struct Picture {
    pub portrait: Portrait,
    pub plane: Figure,
    pub series: Series,
    pub misfit: Option<figure::Misfit>,
    /// The range of each quantity along the main orbit of the time series.
    pub quantity_ranges: Vec<Option<Range>>,
    /// Only if it was wanted.
    pub natural_view: Option<NaturalView>,
}

impl Picture {
    pub fn new(portrait: &Portrait, request: &Request) -> Self {
        let (plane, series) = rayon::join(
            || figure::plane(portrait, request.plane_size, &request.selection),
            || figure::series(portrait, request.series_size, request.selection.orbit),
        );
        let mut quantities = portrait.system.quantities::<f64>();
        let mut quantity_ranges = vec![None; portrait.preset.quantities.len()];
        let orbit = series
            .orbits
            .last()
            .and_then(|&index| portrait.orbits[index].as_deref())
            .filter(|_| !quantity_ranges.is_empty());
        for step in orbit
            .into_iter()
            .flat_map(Orbit::branches)
            .flat_map(|branch| branch.steps().step_by(branch.steps().len() / 200 + 1))
        {
            let values = quantities.eval(step.t1, &step.state(1.0).collect::<Vec<_>>());
            for (range, value) in quantity_ranges.iter_mut().zip(values).filter(|(_, value)| value.is_finite()) {
                *range = Some(Option::unwrap_or(*range, Range::new(value, value)).including(value));
            }
        }
        let natural_view = request.wants_view.then(|| portrait.natural_view()).flatten();
        Self {
            portrait: portrait.clone(),
            natural_view,
            plane,
            series,
            misfit: figure::misfit(portrait),
            quantity_ranges,
        }
    }
}

/// Publishes each stage of the portrait, until a newer request cuts it short.
pub fn paint(previous: &mut Option<Portrait>, request: Request, task: Task<Picture>) -> Result<(), String> {
    let first = Portrait::new(request.preset.clone(), request.cursor, previous.as_ref());
    let mut stage = Some(first.map_err(|fault| fault.to_string())?);
    while let Some(portrait) = stage {
        (task.publish)(Picture::new(&portrait, &request));
        stage = previous.insert(portrait).refined(&task.cancel);
    }
    Ok(())
}

/// The orbit through the pointer.
pub struct Hover {
    picture: Arc<Picture>,
    pub preview: Vec<Mark>,
    /// When an orbit of the time series passes under the pointer.
    pub moment: Option<f64>,
}

/// Follows the pointer on a thread of its own, so that hovering never interrupts the portrait's later stages.
pub struct Probe {
    pub worker: Worker<(Arc<Picture>, Point, Pixel), Hover>,
    asked: Option<(Arc<Picture>, Point)>,
    hover: Option<Hover>,
}

impl Probe {
    pub fn new(context: &egui::Context) -> Self {
        Self { worker: Worker::spawn("pointer", context, probe), asked: None, hover: None }
    }

    pub fn receive(&mut self) -> Result<(), String> {
        if let Some(answer) = self.worker.take() {
            self.hover = Some(answer?).filter(|_| self.asked.is_some());
        }
        Ok(())
    }

    pub fn aim(&mut self, picture: &Arc<Picture>, pointer: Option<Point>, size: Pixel) {
        let Some(pointer) = pointer else {
            (self.asked, self.hover) = (None, None);
            return;
        };
        if !self.asked.as_ref().is_some_and(|(old, at)| Arc::ptr_eq(old, picture) && *at == pointer) {
            self.asked = Some((picture.clone(), pointer));
            self.worker.submit((picture.clone(), pointer, size));
        }
    }

    /// The newest answer, unless it belongs to other equations or values.
    pub fn hover(&self, picture: &Picture) -> Option<&Hover> {
        self.hover.as_ref().filter(|hover| hover.picture.portrait.preset.has_flow_of(&picture.portrait.preset))
    }
}

fn probe((): &mut (), (picture, pointer, size): (Arc<Picture>, Point, Pixel), task: Task<Hover>) -> Result<(), String> {
    let portrait = &picture.portrait;
    let viewport = Viewport { view: picture.plane.view, size };
    let orbit = portrait::preview(portrait, &portrait.preset.start_at(pointer));
    let pen = Pen::new(Ink::Accent, 1.3).faded(0.6).dashed(true);
    let preview = figure::orbit_on_plane(&orbit, portrait.preset.time.span, portrait.plane.axes, &viewport, pen, 2);
    let mut shown = picture.series.orbits.iter().rev().filter_map(|&index| portrait.orbits[index].as_deref());
    let moment = shown.find_map(|orbit| passage(portrait, orbit, pointer, viewport.scale()));
    (task.publish)(Hover { picture, preview, moment });
    Ok(())
}

/// The time at which an orbit comes nearest to the pointer, if that is within reach.
fn passage(portrait: &Portrait, orbit: &Orbit, pointer: Point, scale: Point) -> Option<f64> {
    let apart = |t: f64| {
        orbit.at(t).map(|state| portrait.project(t, &state)).map(|at| distance_squared(at, pointer, pointer, scale))
    };
    let steps = orbit.branches().into_iter().flat_map(Branch::steps).take(4000);
    let mut best: Option<(f64, f64)> = None;
    for step in steps.filter(|step| portrait.preset.time.span.contains(step.time(0.5))) {
        let end = |theta: f64| portrait.project(step.time(theta), &step.state(theta).collect::<Vec<_>>());
        let (from, to) = (end(0.0), end(1.0));
        let near = REACH_PX + 0.5 * distance_squared(from, to, to, scale).sqrt();
        if distance_squared(pointer, from, to, scale).sqrt() > near {
            continue;
        }
        for t in (0..=64).map(|k| step.time(f64::from(k) / 64.0)) {
            // A later lap must be clearly nearer to win.
            let margin = |earlier: f64| if (t - earlier).abs() > 2.0 * (step.t1 - step.t0).abs() { 2.0 } else { 0.0 };
            let nearer = apart(t)
                .filter(|&gap| gap <= REACH_PX * REACH_PX && best.is_none_or(|(at, least)| gap + margin(at) < least));
            best = nearer.map(|gap| (t, gap)).or(best);
        }
    }
    best.map(|(t, _)| t)
}
