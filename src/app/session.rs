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
use crate::files::{FileError, Flaw};
use crate::preset::Origin;

const SLOTS: usize = 32;
/// Seconds from an edit to its autosave.
const DELAY: f64 = 0.7;

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    sheets: Vec<Sheet>,
}

pub struct Session {
    /// This copy's file, and the lock on it. None when the folder cannot be written.
    slot: Option<(PathBuf, File)>,
    pub writer: Worker<(PathBuf, Vec<Sheet>), ()>,
    written: Vec<Sheet>,
    due: Option<f64>,
}

fn read(path: &Path) -> Result<Vec<Sheet>, FileError> {
    let Stored { sheets, .. } = read_ron(path)?;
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
    write_ron(path, &Stored { version: 1, sheets })
}

impl Session {
    pub fn resume(context: &Context, home: &Path, troubles: &mut Vec<String>) -> (Self, Document) {
        let folder = home.join("sessions");
        let mut free: Vec<(PathBuf, File)> = Vec::new();
        for path in
            (1..=SLOTS).filter(|_| fs::create_dir_all(&folder).is_ok()).map(|slot| folder.join(format!("{slot}.ron")))
        {
            if free.is_empty() || path.exists() {
                let lock = File::create(path.with_extension("lock")).ok();
                // A file system without locks still gets its autosave.
                free.extend(
                    lock.filter(|lock| !matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock)))
                        .map(|lock| (path, lock)),
                );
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
            others.iter().for_each(|(path, _)| drop(fs::remove_file(path)));
        }
        let writer = Worker::spawn("autosave", context, |(): &mut (), (path, sheets): (PathBuf, _), _| {
            write(&path, sheets).map_err(|error| error.to_string())
        });
        (Self { slot: free.into_iter().next(), writer, written, due: None }, document)
    }

    /// Called each frame. It returns the failure of an earlier write.
    pub fn tend(&mut self, context: &Context, document: &mut Document) -> Result<(), String> {
        let (now, sheets) = (context.input(|input| input.time), document.lasting_sheets());
        if let Some((path, _)) = self.slot.as_ref().filter(|_| sheets != self.written) {
            let due = *self.due.get_or_insert(now + DELAY);
            if now < due {
                context.request_repaint_after_secs((due - now) as f32);
            } else {
                self.writer.submit((path.clone(), sheets.clone()));
                (self.written, self.due) = (sheets, None);
            }
        }
        self.writer.take().unwrap_or(Ok(()))
    }

    /// Writes now and waits, for the way out.
    pub fn finish(&mut self, document: &mut Document) -> Result<(), String> {
        self.writer.wait_until_idle();
        let (path, _) = self.slot.as_ref().ok_or("the folder for settings cannot be written")?;
        write(path, document.lasting_sheets()).map_err(|error| error.to_string())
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
