//! The open scene, its undo history, and the edited scenes that it has replaced.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::expr::name::symbol;
use crate::number::short;
use crate::preset::{Opened, Origin, Preset, catalogue};

const MAX_UNDO_STEPS: usize = 500;
/// The history of a scene with thousands of starts is kept shorter, to about 50 MB.
const MAX_UNDO_STARTS: usize = 600_000;

/// One opened preset.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sheet {
    pub origin: Origin,
    /// As it was opened or last saved.
    pub saved: Arc<Preset>,
    pub latest: Arc<Preset>,
    /// Its file has been deleted, so even an unchanged scene is unsaved.
    #[serde(default)]
    pub orphaned: bool,
    /// Equation text that has an error, and so is not in the scene.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub draft: Option<String>,
}

impl Sheet {
    fn new(Opened { preset, origin, .. }: Opened) -> Self {
        let preset = Arc::new(preset);
        Self { origin, saved: preset.clone(), latest: preset, orphaned: false, draft: None }
    }

    pub fn is_edited(&self) -> bool {
        self.orphaned || self.draft.is_some() || self.latest != self.saved
    }

    /// A few words that tell these edits from others to the same preset.
    pub fn summary(&self) -> String {
        let (new, old) = (&self.latest, &self.saved);
        let moved = new.parameters.iter().find(|parameter| old.value_of(&parameter.name) != Some(parameter.value));
        match moved {
            _ if !new.has_equations_of(old) => new.equation_text().lines().next().unwrap_or_default().to_owned(),
            Some(parameter) => format!("{} = {}", symbol(&parameter.name), short(parameter.value, 3)),
            None if new.starts != old.starts => "orbits".to_owned(),
            None => "edited".to_owned(),
        }
    }
}

#[derive(Clone, PartialEq)]
struct Snapshot {
    sheet: usize,
    preset: Arc<Preset>,
}

pub struct Document {
    /// What the widgets edit.
    pub preset: Preset,
    sheets: Vec<Sheet>,
    committed: Snapshot,
    undo: VecDeque<Snapshot>,
    redo: Vec<Snapshot>,
}

impl Document {
    /// Opens the last of `sheets`, or the first built-in preset if there is none.
    pub fn new(mut sheets: Vec<Sheet>) -> Self {
        if sheets.is_empty() {
            let first = catalogue::find(catalogue::FIRST).expect("the first preset is built in");
            sheets.push(Sheet::new(Opened::new(first, Origin::BuiltIn(catalogue::FIRST.to_owned()))));
        }
        let committed = Snapshot { sheet: sheets.len() - 1, preset: sheets[sheets.len() - 1].latest.clone() };
        Self { preset: (*committed.preset).clone(), sheets, committed, undo: VecDeque::new(), redo: Vec::new() }
    }

    pub fn sheet(&self) -> &Sheet {
        &self.sheets[self.committed.sheet]
    }

    pub fn is_edited(&self) -> bool {
        self.sheet().orphaned || self.sheet().draft.is_some() || self.preset != *self.sheet().saved
    }

    /// The scene as it stands, to share with another thread. It is copied only when it has changed.
    pub fn shared(&mut self) -> Arc<Preset> {
        let latest = &mut self.sheets[self.committed.sheet].latest;
        if **latest != self.preset {
            *latest = self.preset.clone().into();
        }
        latest.clone()
    }

    /// Ends an undo step, if anything has changed since the last.
    pub fn commit(&mut self) {
        let now = Snapshot { sheet: self.committed.sheet, preset: self.shared() };
        if !Arc::ptr_eq(&now.preset, &self.committed.preset) && now != self.committed {
            self.push(now);
        }
    }

    fn push(&mut self, now: Snapshot) {
        self.undo.push_back(std::mem::replace(&mut self.committed, now));
        self.redo.clear();
        let starts = |undo: &VecDeque<Snapshot>| undo.iter().map(|step| step.preset.starts.len()).sum::<usize>();
        while self.undo.len() > MAX_UNDO_STEPS || starts(&self.undo) > MAX_UNDO_STARTS {
            self.undo.pop_front();
        }
    }

    pub fn forget_history(&mut self) {
        self.commit();
        self.undo.clear();
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty() || self.preset != *self.committed.preset
    }

    pub fn can_redo(&self) -> bool {
        !self.redo.is_empty()
    }

    /// Steps back or forward, and says whether that led to another sheet.
    pub fn travel(&mut self, back: bool) -> bool {
        self.commit();
        let Some(target) = (if back { self.undo.pop_back() } else { self.redo.pop() }) else { return false };
        self.preset = (*target.preset).clone();
        self.sheets[target.sheet].latest = target.preset.clone();
        let left = std::mem::replace(&mut self.committed, target);
        let changed_sheet = left.sheet != self.committed.sheet;
        if back {
            self.redo.push(left)
        } else {
            self.undo.push_back(left)
        }
        changed_sheet
    }

    /// Replaces the scene, as one undo step. An edited scene stays among [`Self::set_aside`].
    pub fn open(&mut self, opened: Opened) {
        self.sheets.push(Sheet::new(opened));
        self.return_to(self.sheets.len() - 1);
    }

    pub fn return_to(&mut self, sheet: usize) {
        self.commit();
        let preset = self.sheets[sheet].latest.clone();
        self.preset = (*preset).clone();
        self.push(Snapshot { sheet, preset });
    }

    /// The other sheets that have unsaved edits, oldest first.
    pub fn set_aside(&self) -> impl DoubleEndedIterator<Item = (usize, &Sheet)> {
        self.sheets.iter().enumerate().filter(|(index, sheet)| *index != self.committed.sheet && sheet.is_edited())
    }

    pub fn discard(&mut self, sheet: usize) {
        let discarded = &mut self.sheets[sheet];
        discarded.latest = discarded.saved.clone();
        (discarded.orphaned, discarded.draft) = (false, None);
        if sheet == self.committed.sheet {
            self.preset = (*discarded.saved).clone();
        }
    }

    pub fn discard_open(&mut self) {
        self.discard(self.committed.sheet);
    }

    pub fn set_draft(&mut self, draft: Option<String>) {
        self.sheets[self.committed.sheet].draft = draft;
    }

    pub fn mark_saved(&mut self, origin: Origin) {
        let saved = self.shared();
        let draft = self.sheet().draft.clone();
        self.sheets[self.committed.sheet] = Sheet { origin, latest: saved.clone(), saved, orphaned: false, draft };
    }

    /// Follows a file that was renamed, with its new path and title, or deleted.
    pub fn file_moved(&mut self, old: &Path, new: Option<(&Path, &str)>) {
        self.commit();
        for (index, sheet) in
            self.sheets.iter_mut().enumerate().filter(|(_, sheet)| sheet.origin == Origin::File(old.to_owned()))
        {
            let is_open = index == self.committed.sheet;
            let Some((path, title)) = new else {
                (sheet.origin, sheet.orphaned) = (Origin::Unsaved, is_open);
                continue;
            };
            sheet.origin = Origin::File(path.to_owned());
            let history = self
                .undo
                .iter_mut()
                .chain(&mut self.redo)
                .chain([&mut self.committed])
                .filter(|step| step.sheet == index);
            for preset in history.map(|step| &mut step.preset).chain([&mut sheet.saved, &mut sheet.latest]) {
                title.clone_into(&mut Arc::make_mut(preset).title);
            }
            if is_open {
                title.clone_into(&mut self.preset.title);
            }
        }
    }

    /// What must outlast the process: the edited sheets, and last the open one.
    pub fn lasting_sheets(&mut self) -> Vec<Sheet> {
        self.shared();
        self.set_aside().map(|(_, sheet)| sheet).chain([self.sheet()]).cloned().collect()
    }
}
