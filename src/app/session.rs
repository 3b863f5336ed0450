//! Keeps the open scene and all unsaved ones on disk, shortly after each edit.
//!
//! Each running copy locks a numbered slot and writes only there. At the start it takes over every slot that no other
//! copy holds, so nothing is overwritten or stranded.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use egui::Context;
use serde::{Deserialize, Serialize};

use super::document::{Document, Sheet};
use super::settings::{read_ron, set_aside, write_ron};
use super::worker::Worker;
use crate::files::{self, FileError, Flaw};
use crate::preset::Origin;

const SLOTS: usize = 32;
/// Seconds from an edit to its autosave.
const DELAY: f64 = 0.7;
/// Seconds from a failure, as on a full disk, to the next try.
const RETRY: f64 = 5.0;
const VERSION: u32 = 1;

/// A file, and the lock on it.
type Slot = (PathBuf, Option<File>);

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    sheets: Vec<Sheet>,
}

pub struct Session {
    /// None when every slot is taken.
    slot: Option<Slot>,
    pub writer: Worker<(PathBuf, Vec<Sheet>), ()>,
    written: Vec<Sheet>,
    due: Option<f64>,
    /// Why the last autosave failed.
    pub failure: Option<String>,
}

fn read(path: &Path) -> Result<Vec<Sheet>, FileError> {
    let Stored { version, sheets } = read_ron(path)?;
    if version > VERSION {
        return Err(Flaw::new(format!("format version {version} comes from a newer Phaseplane")).in_file(path));
    }
    let checked = sheets.iter().try_for_each(|sheet| sheet.saved.validate().and(sheet.latest.validate()));
    checked.map_err(|invalid| Flaw::new(invalid).in_file(path))?;
    Ok(sheets)
}

fn write(path: &Path, mut sheets: Vec<Sheet>) -> Result<(), FileError> {
    // RON holds only Unicode paths. The scene matters more than the name of its file.
    for sheet in
        sheets.iter_mut().filter(|sheet| matches!(&sheet.origin, Origin::File(path) if path.to_str().is_none()))
    {
        sheet.origin = Origin::Unsaved;
    }
    write_ron(path, &Stored { version: VERSION, sheets })
}

impl Session {
    pub fn resume(context: &Context, home: &Path, troubles: &mut Vec<String>) -> (Self, Document) {
        let folder = home.join("sessions");
        let mut free: Vec<Slot> = Vec::new();
        // If the folder cannot be written, the first autosave says why, and what it holds still returns.
        fs::create_dir_all(&folder).ok();
        for path in (1..=SLOTS).map(|slot| folder.join(format!("{slot}.ron"))) {
            if free.is_empty() || path.exists() {
                let lock = files::lock_file(&path.with_extension("lock")).ok();
                // A file system without locks still gets its autosave.
                if !lock.as_ref().is_some_and(|lock| matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock))) {
                    free.push((path, lock));
                }
            }
        }
        let mut paths: Vec<&PathBuf> = free.iter().map(|(path, _)| path).filter(|path| path.exists()).collect();
        paths.sort_by_key(|path| path.metadata().and_then(|metadata| metadata.modified()).ok());
        let sheets =
            paths.iter().flat_map(|path| read(path).inspect_err(|error| troubles.push(set_aside(error)))).flatten();
        let mut document = Document::new(sheets.map(refreshed).collect());
        let written = document.lasting_sheets();
        if let [(own, _), others @ ..] = &free[..]
            && !others.is_empty()
            && write(own, written.clone()).is_ok()
        {
            // One that stays is only taken over again.
            for (path, _) in others {
                fs::remove_file(path).ok();
            }
        }
        let writer = Worker::spawn("autosave", context, |(): &mut (), (path, sheets): (PathBuf, _), task| {
            write(&path, sheets).map(task.publish).map_err(|error| error.to_string())
        });
        let slot = free.into_iter().next();
        let failure = slot.is_none().then(|| format!("{SLOTS} other copies are running"));
        (Self { slot, writer, written, due: None, failure }, document)
    }

    /// Called each frame.
    pub fn tend(&mut self, context: &Context, document: &mut Document) {
        let now = context.input(|input| input.time);
        let sheets = document.lasting_sheets();
        if let Some(outcome) = self.writer.take() {
            self.failure = outcome.err();
            if self.failure.is_some() {
                self.due.get_or_insert(now + RETRY);
            }
        }
        let Some((path, _)) = self.slot.as_ref().filter(|_| self.due.is_some() || sheets != self.written) else {
            return;
        };
        let due = *self.due.get_or_insert(now + DELAY);
        if now < due {
            context.request_repaint_after_secs((due - now) as f32);
        } else {
            self.writer.submit((path.clone(), sheets.clone()));
            (self.written, self.due) = (sheets, None);
        }
    }

    /// Writes now and waits, for the way out. It returns whether the scenes are safe.
    pub fn finish(&mut self, document: &mut Document) -> bool {
        self.writer.wait_until_idle();
        if let Some((path, _)) = &self.slot {
            self.failure = write(path, document.lasting_sheets()).err().map(|error| error.to_string());
        }
        self.failure.is_none()
    }
}

/// An unedited scene follows its source, which may have changed since.
fn refreshed(sheet: Sheet) -> Sheet {
    let current = match &sheet.origin {
        _ if sheet.is_edited() => None,
        Origin::BuiltIn(id) => crate::preset::catalogue::find(id),
        Origin::File(path) => crate::preset::Preset::load(path).ok(),
        Origin::Unsaved => None,
    };
    match current.map(std::sync::Arc::new) {
        Some(preset) => Sheet { saved: preset.clone(), latest: preset, ..sheet },
        None => sheet,
    }
}
