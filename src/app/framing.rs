//! Choosing the view for the person: about the orbits, the equilibria, or whatever is being typed.

use super::App;
use crate::number::snapped;
use crate::portrait::NaturalView;
use crate::preset::{Origin, Preset};
use crate::range::Range;

/// The view of a new system follows its typed equations and values, until the person sets one of their own.
#[derive(Default)]
pub struct Framing {
    /// The view last chosen here.
    chosen: Option<NaturalView>,
    /// Something has been typed since.
    pub is_due: bool,
}

impl Framing {
    /// Follows from the scene's present view.
    pub fn due(preset: &Preset) -> Self {
        Self { chosen: Some(NaturalView { window: preset.window(), span: preset.time.span }), is_due: true }
    }

    pub fn follows(&self, preset: &Preset) -> bool {
        self.chosen.as_ref().is_some_and(|chosen| chosen.window == preset.window() && chosen.span == preset.time.span)
    }
}

impl App {
    pub(super) fn start_framing(&mut self) {
        self.framing = Framing::due(&self.document.preset);
    }

    /// Called each frame. It waits for the picture of the scene as it now stands.
    pub(super) fn follow_framing(&mut self) {
        let preset = &mut self.document.preset;
        self.framing.is_due = self.framing.is_due && self.framing.follows(preset);
        let current =
            self.picture.as_ref().filter(|picture| self.framing.is_due && *picture.portrait.preset == *preset);
        if let Some(view) = current.and_then(|picture| picture.natural_view.clone()) {
            preset.set_window(&view.window);
            // A span that the person has turned backward is theirs.
            if preset.time.span.lo == 0.0 {
                preset.time.span = view.span;
            }
            self.framing = Framing { is_due: false, ..Framing::due(preset) };
        }
    }

    /// The view that the scene was saved with, or for one that was typed afresh, the natural one.
    pub(super) fn reset_view(&mut self) {
        let sheet = self.document.sheet().clone();
        let preset = &mut self.document.preset;
        if sheet.origin == Origin::Unsaved && !sheet.saved.has_equations_of(preset) {
            return self.start_framing();
        }
        for (variable, old) in preset.variables.iter_mut().zip(&sheet.saved.variables) {
            variable.window =
                sheet.saved.variables.iter().find(|same| same.name == variable.name).unwrap_or(old).window;
        }
        if preset.variables.len() == 1 {
            preset.time.span = sheet.saved.time.span;
        }
    }

    pub(super) fn frame_equilibria(&mut self) {
        if let Some(findings) = self.findings.as_ref().filter(|old| old.preset.has_equations_of(&self.document.preset))
        {
            self.document.preset.set_window(&findings.window_with_unseen());
        }
    }

    /// An orbit that blows up counts only by its start, or it would squeeze the rest to a point.
    pub(super) fn frame_orbits(&mut self) {
        let preset = &mut self.document.preset;
        let Some(picture) = self.picture.as_ref().filter(|old| old.portrait.preset.has_equations_of(preset)) else {
            return;
        };
        for (index, variable) in preset.variables.iter_mut().enumerate() {
            let extents = picture.portrait.visible_orbits().map(|(_, orbit)| {
                let (start, extent) = (orbit.start[index], orbit.extent(index));
                let blows_up = extent.magnitude() >= 1e6 * variable.window.magnitude().max(start.abs()).max(1.0);
                if blows_up { Range::new(start, start) } else { extent }
            });
            let Some(extent) = extents.reduce(Range::joined).map(Range::made_usable) else { return };
            let [lo, hi] = [-0.05, 1.05].map(|fraction| snapped(extent.at(fraction), extent.width() / 30.0));
            let stays_positive = preset.populations && extent.lo >= 0.0;
            variable.window = Range::new(if stays_positive { lo.max(0.0) } else { lo }, hi).made_usable();
        }
    }
}
