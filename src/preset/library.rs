//! A person's own presets: one RON file each, in one folder.

use std::fs;
use std::path::{Path, PathBuf};

use super::Preset;
use crate::files::{self, FileError, Flaw};

/// Leaves room for a suffix within the 255 bytes that file systems allow, at four bytes a character.
const MAX_ID_CHARS: usize = 56;

/// Where the library, the settings and the last scene are kept. `PHASEPLANE_HOME` overrides the system's choice.
pub fn home() -> PathBuf {
    let chosen = std::env::var_os("PHASEPLANE_HOME").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    let usual = || directories::ProjectDirs::from("", "", "phaseplane").map(|folders| folders.data_dir().to_owned());
    chosen.or_else(usual).unwrap_or_else(|| PathBuf::from(".phaseplane"))
}

pub struct Library {
    folder: PathBuf,
}

#[derive(Clone, Debug)]
pub struct Entry {
    /// The file's name without its extension.
    pub id: String,
    pub path: PathBuf,
    pub title: String,
}

impl Library {
    pub fn new(home: &Path) -> Self {
        Self { folder: home.join("library") }
    }

    /// The presets in order of title, and the files that could not be read.
    pub fn entries(&self) -> (Vec<Entry>, Vec<FileError>) {
        let (mut entries, mut damaged) = (Vec::new(), Vec::new());
        let paths = fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|entry| entry.path());
        for path in paths.filter(|path| files::has_extension(path, "ron")) {
            let id = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            match Preset::load(&path) {
                Ok(preset) => entries.push(Entry { id, path, title: preset.title }),
                Err(error) => damaged.push(error),
            }
        }
        entries.sort_by_key(|entry| (entry.title.to_lowercase(), entry.id.clone()));
        damaged.sort_by(|a, b| a.path.cmp(&b.path));
        (entries, damaged)
    }

    /// Saves a preset under a new file name, so that no other is ever replaced.
    pub fn add(&self, preset: &Preset) -> Result<PathBuf, FileError> {
        fs::create_dir_all(&self.folder).map_err(|error| Flaw::from(error).in_file(&self.folder))?;
        // Two running copies must not both choose the same unused name. A file system without locks does without.
        let _turn = files::lock_file(&self.folder.join(".lock")).and_then(|file| file.lock().map(|()| file));
        let path = unused_path(&self.folder, &id_for(&preset.title), "ron");
        preset.save(&path).map(|()| path)
    }

    /// Retitles a preset and returns its new path.
    pub fn rename(&self, path: &Path, title: &str) -> Result<PathBuf, FileError> {
        let preset = Preset::load(path)?.titled(title);
        if path.file_stem().is_some_and(|stem| *stem == *id_for(title)) {
            return preset.save(path).map(|()| path.to_owned());
        }
        let renamed = self.add(&preset)?;
        Self::delete(path).map(|()| renamed)
    }

    pub fn delete(path: &Path) -> Result<(), FileError> {
        fs::remove_file(path).map_err(|error| Flaw::from(error).in_file(path))
    }
}

/// A file name from a title. It has only letters, digits and hyphens, so it cannot lead out of its folder.
pub fn id_for(title: &str) -> String {
    let lowered = title.to_lowercase().replace(['\'', '’'], "");
    let words: Vec<&str> = lowered.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let id: String = words.join("-").chars().take(MAX_ID_CHARS).collect();
    let stem = id.trim_end_matches(|c: char| c.is_ascii_digit());
    // Windows reserves these names, and a built-in id would hide the file from the command line.
    let reserved = ["con", "prn", "aux", "nul", "com", "lpt"].contains(&stem) || super::catalogue::find(&id).is_some();
    match id {
        _ if id.is_empty() => "preset".to_owned(),
        _ if reserved => format!("my-{id}"),
        _ => id,
    }
}

pub fn unused_path(folder: &Path, stem: &str, extension: &str) -> PathBuf {
    let numbered =
        |n: usize| folder.join(if n == 1 { format!("{stem}.{extension}") } else { format!("{stem}-{n}.{extension}") });
    (1..).map(numbered).find(|path| path.symlink_metadata().is_err()).expect("a folder is finite")
}
