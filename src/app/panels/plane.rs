//! The phase plane, and what the pointer and the keys do on it.

use egui::{CursorIcon, Modifiers, PointerButton, Pos2, Rect, Stroke, StrokeKind, Ui};

use crate::app::canvas::Shown;
use crate::app::command::Command;
use crate::app::keys::{AXIS_KEYS, net_presses};
use crate::app::picture::Picture;
use crate::app::widgets::moved_by;
use crate::app::{App, style};
use crate::figure::{Frame, Ink, Mark, Symbol};
use crate::number::{short, snapped};
use crate::portrait::MARGIN;
use crate::range::{MAX_MAGNITUDE, Range};

/// How near the pointer must be to take hold of a marker, in points.
const GRIP_PX: f32 = 9.0;
const ZOOM_PER_POINT: f32 = 0.0025;
/// A smaller box is a slip of the hand.
const LEAST_BOX_PX: f32 = 8.0;

#[derive(Clone, Copy)]
pub enum Gesture {
    MoveStart(usize),
    /// The view when the drag began.
    Pan([Range; 2]),
    ZoomBox(Pos2),
}

/// The point under a pixel, with no more digits than a pixel resolves.
fn tidy(frame: &Frame, position: Pos2) -> [f64; 2] {
    let point = frame.point(position.into());
    [0, 1].map(|k| {
        snapped(point[k], frame.view[k].width() / f64::from(frame.area.size()[k])).clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE)
    })
}

fn nearest(frame: &Frame, position: Pos2, points: impl Iterator<Item = (usize, [f64; 2])>) -> Option<usize> {
    let gaps = points.map(|(index, point)| (index, position.distance(frame.pixel(point).into())));
    gaps.filter(|(_, gap)| *gap <= GRIP_PX).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
}

impl App {
    pub(super) fn plane_panel(&mut self, ui: &mut Ui) {
        let Some(picture) = self.picture.clone() else { return };
        // While the flow is the same, the old picture follows a pan or a zoom at once.
        let (preset, old) = (&self.document.preset, &picture.portrait.preset);
        let is_current = preset.axes() == old.axes() && preset.has_flow_of(old);
        let view = if is_current { preset.view().map(|range| range.padded(MARGIN)) } else { picture.plane.view };
        let mut shown = Shown::steerable(ui, "Phase plane", &picture.plane, view);
        self.plane_size = shown.frame.area.size();
        self.pointer = shown.pointer();

        if self.document.preset.display.particles
            && let Err(message) = self.drift.show(&shown, &picture.portrait)
        {
            self.failure = Some(message);
        }
        let hovered =
            shown.response.hover_pos().filter(|_| self.gesture.is_none() && !shown.response.context_menu_opened());
        let start = hovered.and_then(|position| self.start_near(&shown.frame, position));
        let equilibrium =
            hovered.filter(|_| start.is_none()).and_then(|position| equilibrium_near(&picture, &shown.frame, position));
        let free = hovered.filter(|_| start.is_none() && equilibrium.is_none());
        self.probe.aim(&picture, free.map(|position| tidy(&shown.frame, position)), self.plane_size);
        if let Some(hover) = self.probe.hover(&picture) {
            shown.draw(&hover.preview);
        }
        shown.draw(&self.moment_marks(&picture));
        if let Some(index) = start {
            let preset = &self.document.preset;
            shown.draw(&[Symbol::Halo.at(preset.position(&preset.starts[index]), 9.0, Ink::Accent)]);
        }
        let found = picture.portrait.equilibria.as_ref().zip(equilibrium).map(|(found, index)| &found.points[index]);
        if let Some((found, position)) = found.zip(hovered) {
            shown.caption(format!("{} at {}", found.label(), crate::number::point(&found.point, 4)), position.into());
        } else if let Some((t, position)) = self.probe.hover(&picture).and_then(|hover| hover.moment).zip(hovered) {
            shown.caption(format!("t = {}", short(t, 3)), [position.x + 4.0, position.y + 8.0]);
        }
        if self.gesture.is_some() || hovered.is_some() {
            ui.ctx().set_cursor_icon(match self.gesture {
                Some(Gesture::MoveStart(_) | Gesture::Pan(_)) => CursorIcon::Grabbing,
                None if start.is_some() => CursorIcon::Grab,
                None if equilibrium.is_some() => CursorIcon::PointingHand,
                _ => CursorIcon::Crosshair,
            });
        }

        self.click(&shown, &picture);
        self.drag(ui, &shown);
        self.scroll(ui, &shown);
        self.arrow_keys(ui, &shown);
        shown.response.context_menu(|ui| {
            use Command::{Basins, ClearOrbits, DeleteOrbit, FillGrid, FrameOrbits, HideOrbit, ResetView};
            self.menu_groups(
                ui,
                &[&[FrameOrbits, ResetView, Basins], &[HideOrbit, DeleteOrbit], &[FillGrid, ClearOrbits]],
            );
        });
    }

    /// A dot on every orbit at the time cursor, and a ring on those of the time series at the hovered moment.
    fn moment_marks(&self, picture: &Picture) -> Vec<Mark> {
        let (portrait, mut marks) = (&picture.portrait, Vec::new());
        let position = |index: usize, t: f64| Some(portrait.project(t, &portrait.orbits[index].as_ref()?.at(t)?));
        if let Some(t) = self.clock.cursor {
            let radius = if portrait.orbits.len() > 30 { 2.8 } else { 5.0 };
            marks.extend(
                (0..portrait.orbits.len())
                    .filter_map(|index| position(index, t))
                    .map(|at| Symbol::Filled.at(at, radius, Ink::Accent)),
            );
        }
        if let Some(t) = self.hovered_moment(picture) {
            marks.extend(
                picture
                    .series
                    .orbits
                    .iter()
                    .filter_map(|&index| position(index, t))
                    .map(|at| Symbol::Dotted.at(at, 7.0, Ink::Accent)),
            );
        }
        marks
    }

    /// The moment under the pointer, in whichever plot it is.
    pub(super) fn hovered_moment(&self, picture: &Picture) -> Option<f64> {
        self.clock.hovered.or_else(|| self.probe.hover(picture)?.moment)
    }

    fn start_near(&self, frame: &Frame, position: Pos2) -> Option<usize> {
        let preset = &self.document.preset;
        let visible = preset.starts.iter().enumerate().filter(|(_, start)| !start.hidden);
        nearest(frame, position, visible.map(|(index, start)| (index, preset.position(start))))
    }

    fn click(&mut self, shown: &Shown, picture: &Picture) {
        let Shown { response, frame, .. } = shown;
        let Some(position) =
            response.interact_pointer_pos().filter(|_| response.clicked() || response.secondary_clicked())
        else {
            return;
        };
        response.request_focus();
        if let Some(start) = self.start_near(frame, position) {
            self.selection.orbit = Some(start);
        } else if let Some((found, index)) =
            picture.portrait.equilibria.as_ref().zip(equilibrium_near(picture, frame, position))
        {
            let is_selected = self.selection.equilibrium(&picture.portrait) == Some(index);
            self.selection.point = (!is_selected).then(|| found.points[index].point.clone());
        } else if response.clicked() {
            self.add_start(self.document.preset.start_at(tidy(frame, position)));
        }
    }

    fn drag(&mut self, ui: &Ui, shown: &Shown) {
        let Shown { response, frame, .. } = shown;
        let (origin, shift) = ui.input(|input| (input.pointer.press_origin(), input.modifiers.shift));
        if let Some(origin) = origin.filter(|_| response.drag_started()) {
            self.gesture = Some(match self.start_near(frame, origin) {
                _ if shift || response.dragged_by(PointerButton::Secondary) => Gesture::ZoomBox(origin),
                Some(start) if response.dragged_by(PointerButton::Primary) => Gesture::MoveStart(start),
                _ => Gesture::Pan(self.document.preset.view()),
            });
        }
        let preset = &mut self.document.preset;
        match (self.gesture, response.interact_pointer_pos()) {
            (Some(Gesture::MoveStart(index)), Some(position)) if index < preset.starts.len() => {
                preset.starts[index] =
                    preset.moved(preset.starts[index].clone(), tidy(frame, response.rect.clamp(position)));
                self.selection.orbit = Some(index);
            }
            (Some(Gesture::Pan(view)), Some(position)) if origin.is_some() => {
                // Measured in the first view, so that a resting pointer gives exactly the same view in each frame.
                let first = Frame { view: view.map(|range| range.padded(MARGIN)), ..*frame };
                let from = first.point(origin.unwrap_or(position).into());
                let to = first.point(position.into());
                preset.set_view([0, 1].map(|k| Range::new(view[k].lo + from[k] - to[k], view[k].hi + from[k] - to[k])));
            }
            (Some(Gesture::ZoomBox(origin)), Some(position)) => {
                let area = Rect::from_two_pos(origin, response.rect.clamp(position));
                let accent = style::colour(ui, Ink::Accent);
                shown.screen.0.rect(
                    area,
                    0.0,
                    accent.gamma_multiply(0.1),
                    Stroke::new(1.0, accent),
                    StrokeKind::Inside,
                );
                if response.drag_stopped() && area.size().min_elem() >= LEAST_BOX_PX {
                    let low = tidy(frame, area.left_bottom());
                    let high = tidy(frame, area.right_top());
                    preset.set_view([0, 1].map(|k| Range::new(low[k], high[k])));
                }
            }
            _ => {}
        }
        if !response.dragged() {
            self.gesture = None;
        }
    }

    fn scroll(&mut self, ui: &Ui, shown: &Shown) {
        let Some(centre) = shown.pointer().filter(|_| shown.response.hovered() && self.gesture.is_none()) else {
            return;
        };
        let (delta, pinch, modifiers, now) =
            ui.input(|input| (input.smooth_scroll_delta, input.zoom_delta(), input.modifiers, input.time));
        let factor = f64::from((-ZOOM_PER_POINT * (delta.x + delta.y)).exp() / pinch);
        if factor != 1.0 {
            let view = self.document.preset.view();
            let is_held = [modifiers.alt, modifiers.shift];
            let zoomed = |k: usize| {
                Range::new(centre[k] + factor * (view[k].lo - centre[k]), centre[k] + factor * (view[k].hi - centre[k]))
            };
            self.document.preset.set_view([0, 1].map(|k| if is_held[k] { view[k] } else { zoomed(k) }));
            self.last_scroll = now;
            ui.ctx().request_repaint();
        }
    }

    /// They move the selected start, or the view when there is none or Shift is held.
    fn arrow_keys(&mut self, ui: &Ui, shown: &Shown) {
        if !shown.response.has_focus() {
            return;
        }

        let steps = |modifiers| AXIS_KEYS.map(|keys| net_presses(ui.ctx(), modifiers, keys));
        let mut pan = steps(Modifiers::SHIFT);
        let plain = steps(Modifiers::NONE);
        let preset = &mut self.document.preset;
        let view = preset.view();
        match self.selection.orbit.filter(|&index| index < preset.starts.len()) {
            _ if plain == [0.0; 2] => {}
            Some(index) => {
                let at = preset.position(&preset.starts[index]);
                let to = [0, 1].map(|k| moved_by(plain[k], at[k], view[k]).clamp(-MAX_MAGNITUDE, MAX_MAGNITUDE));
                preset.starts[index] = preset.moved(preset.starts[index].clone(), to);
            }
            None => pan = plain,
        }
        if pan != [0.0; 2] {
            preset.set_view([0, 1].map(|k| Range::new(view[k].at(0.05 * pan[k]), view[k].at(1.0 + 0.05 * pan[k]))));
        }
    }
}

fn equilibrium_near(picture: &Picture, frame: &Frame, position: Pos2) -> Option<usize> {
    let found = picture.portrait.equilibria.as_ref().filter(|_| picture.portrait.preset.display.equilibria)?;
    nearest(
        frame,
        position,
        found.points.iter().map(|equilibrium| picture.portrait.place(&equilibrium.point)).enumerate(),
    )
}
