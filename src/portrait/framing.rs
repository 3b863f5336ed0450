//! Equilibria that lie out of view, and windows that would show them.
//!
//! A search of a far wider window gives a hint, not a census: it has a small budget, and can miss some.

use super::{Portrait, quick_budget, shown_window};
use crate::analysis::{Coverage, Equilibria, Equilibrium, Kind};
use crate::cancel::Cancel;
use crate::number::snapped;
use crate::preset::NEW_WINDOW;
use crate::range::Range;

/// The search reaches this many times as far as the window, or ten times as far as the largest parameter.
const REACH: f64 = 1e3;
/// More than this suggests a row without end, as a pendulum has.
const MAX_POINTS: usize = 12;
/// The room left beyond the outermost point, as a fraction of the range.
const ROOM: f64 = 0.25;

/// The equilibria far and wide, or none if they are too many to frame.
pub(super) fn survey(Portrait { preset, system, .. }: &Portrait, cancel: &Cancel) -> Vec<Equilibrium> {
    if !system.is_autonomous() {
        return Vec::new();
    }
    let largest = system.parameters().iter().fold(0f64, |largest, value| largest.max(value.abs()));
    let widened = |range: Range| {
        let reach = (REACH * range.magnitude()).max(10.0 * largest);
        Range::new(if preset.populations { 0.0 } else { -reach }, reach).made_usable()
    };
    let window: Vec<Range> = preset.window().into_iter().map(widened).collect();
    let Equilibria { mut points, coverage, .. } = Equilibria::find(system, &window, quick_budget(system), cancel);
    let are_few = points.len() <= MAX_POINTS && coverage != Coverage::Continuum;
    // Far out, rates can round to zero without being so.
    points.retain(|point| are_few && (point.kind != Kind::Degenerate || coverage == Coverage::Complete));
    points
}

fn with_round_ends(range: Range) -> Range {
    let [lo, hi] = [range.lo, range.hi].map(|end| snapped(end, range.width() / 10.0));
    Range::new(lo, hi).made_usable()
}

/// `range`, grown if need be to hold `value` with some room.
fn holding(range: Range, value: f64) -> Range {
    if range.contains(value) {
        return range;
    }
    let room = ROOM * range.including(value).width();
    let grown = with_round_ends(range.including(value + if value > range.hi { room } else { -room }));
    if value > range.hi { Range::new(range.lo, grown.hi) } else { Range::new(grown.lo, range.hi) }.made_usable()
}

impl Portrait {
    /// The equilibria found outside the window.
    pub fn unseen(&self) -> impl Iterator<Item = &[f64]> {
        let window = shown_window(&self.preset);
        let points = self.survey.iter().flat_map(|survey| survey.iter()).map(|equilibrium| &equilibrium.point[..]);
        points.filter(move |point| !window.iter().zip(*point).all(|(range, &x)| range.contains(x)))
    }

    /// The window, grown to hold them.
    pub fn window_with_unseen(&self) -> Vec<Range> {
        let grown = |(index, range)| self.unseen().map(|point| point[index]).fold(range, holding);
        self.preset.window().into_iter().enumerate().map(grown).collect()
    }

    /// A window for newly typed equations, once the survey is done. Where the axes are walls and everything of interest
    /// lies on their positive side, as with populations, it is that quadrant.
    pub fn natural_window(&self) -> Option<Vec<Range>> {
        let n = self.system.dimension();
        let has_walls = (0..n).all(|index| self.system.keeps_sign(index));
        let has = |found: &Equilibrium, sign: f64| found.point.iter().any(|x| x * sign > 0.0);
        // Where one species excludes another, their nullclines cross in a quadrant that means nothing.
        let is_meant = |found: &&Equilibrium| !(has_walls && has(found, 1.0) && has(found, -1.0));
        let points: Vec<&Equilibrium> = self.survey.as_ref()?.iter().filter(is_meant).collect();
        let any = |sign: f64| points.iter().any(|found| has(found, sign));
        let is_positive = self.preset.populations || has_walls && any(1.0) && !any(-1.0);
        let range = |index: usize| {
            if !is_positive {
                return points.iter().map(|found| found.point[index]).fold(NEW_WINDOW, holding);
            }
            // Orbits swing well past a point that they turn about.
            let reach = |found: &&Equilibrium| {
                found.point[index] * if matches!(found.kind, Kind::Focus | Kind::Center) { 2.0 } else { 1.0 }
            };
            let starts = self.preset.starts.iter().map(|start| start.at[index]);
            let farthest = points.iter().map(reach).chain(starts).fold(0.0, f64::max);
            let top = if farthest > 0.0 { (1.0 + ROOM) * farthest } else { NEW_WINDOW.hi };
            with_round_ends(Range::new(0.0, top))
        };
        Some((0..n).map(range).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::preset::Preset;

    fn portrait(equations: &str) -> Portrait {
        Portrait::new(Preset::typed(equations).unwrap().into(), 0.0, None).unwrap().completed(&Cancel::default())
    }

    #[test]
    fn a_natural_window_holds_what_matters() {
        for (equations, window) in [
            ("x' = x(1 - (x + 1.5y)/480); y' = y(1 - (y + 1.2x)/320)", [(0.0, 600.0), (0.0, 400.0)]),
            ("x' = x(4 - x - 0.5y); y' = y(2 - y - 1.5x)", [(0.0, 5.0), (0.0, 2.5)]),
            ("x' = x - x^3; y' = -y", [(-5.0, 5.0), (-5.0, 5.0)]),
            ("x' = y; y' = -sin(x)", [(-5.0, 5.0), (-5.0, 5.0)]),
            ("x' = 79 - x; y' = -y", [(-5.0, 100.0), (-5.0, 5.0)]),
        ] {
            assert_eq!(portrait(equations).natural_window().unwrap(), window.map(Range::from), "{equations}");
        }
    }

    #[test]
    fn equilibria_out_of_view_are_counted_and_brought_in() {
        let portrait = portrait("x' = (x - 1)(x + 40)(x - 300); y' = -y");
        assert_eq!(portrait.unseen().count(), 2);
        let [x, y] = portrait.window_with_unseen()[..] else { panic!("there are two variables") };
        assert!(x.contains(-40.0) && x.contains(300.0) && x.width() < 500.0 && y == NEW_WINDOW);
    }
}
