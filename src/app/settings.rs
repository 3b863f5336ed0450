//! Preferences that belong to the person rather than to a scene.

use std::fs;
use std::path::{Path, PathBuf};

use egui::{Context, ThemePreference};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::files::{self, FileError, Flaw, MEGABYTE};
use crate::preset::library::unused_path;

const MAX_RECENT: usize = 8;
/// A presentation is enlarged until the screen is this many points high, within these factors.
const PRESENTATION_HEIGHT: f32 = 620.0;
const PRESENTATION_SCALES: [f32; 2] = [1.1, 1.8];

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Theme {
    System,
    Light,
    Dark,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub theme: Theme,
    pub text_scale: f32,
    /// The starts along each side of a grid.
    pub grid_side: usize,
    pub recent: Vec<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        Self { theme: Theme::System, text_scale: 1.0, grid_side: 6, recent: Vec::new() }
    }
}

pub fn read_ron<T: DeserializeOwned>(path: &Path) -> Result<T, FileError> {
    let text = files::decode(&files::read(path, 200 * MEGABYTE)?).map_err(|flaw| flaw.in_file(path))?;
    ron::from_str(&text).map_err(|error| Flaw::at_line(error.span.end.line, error.code).in_file(path))
}

pub fn write_ron(path: &Path, value: &impl Serialize) -> Result<(), FileError> {
    let text = ron::ser::to_string_pretty(value, ron::ser::PrettyConfig::new().depth_limit(4));
    path.parent().map_or(Ok(()), fs::create_dir_all).map_err(|error| Flaw::from(error).in_file(path))?;
    files::write_atomically(path, text.map_err(|error| Flaw::new(error).in_file(path))?.as_bytes())
}

/// Renames a file that cannot be read, so that it is neither overwritten nor reported again, and words the report.
pub fn set_aside(error: &FileError) -> String {
    let name = error.path.file_name().unwrap_or_default().to_string_lossy();
    let aside = unused_path(error.path.parent().unwrap_or(Path::new(".")), &name, "damaged");
    match fs::rename(&error.path, &aside) {
        Ok(()) => format!("{error}\nIt has been kept as {}.", aside.display()),
        Err(_) => error.to_string(),
    }
}

impl Settings {
    fn path(home: &Path) -> PathBuf {
        home.join("settings.ron")
    }

    pub fn load(home: &Path, troubles: &mut Vec<String>) -> Self {
        let stored = Some(Self::path(home)).filter(|path| path.exists()).map(|path| read_ron(&path));
        stored.and_then(|stored| stored.inspect_err(|error| troubles.push(set_aside(error))).ok()).unwrap_or_default()
    }

    /// Makes the change here and in the file, which another window may have changed too.
    pub fn change(&mut self, home: &Path, change: impl Fn(&mut Self)) -> Result<(), String> {
        let (path, mut damage) = (Self::path(home), None);
        let mut stored = read_ron(&path).unwrap_or_else(|error| {
            damage = path.exists().then(|| set_aside(&error).replace('\n', ". "));
            self.clone()
        });
        change(self);
        change(&mut stored);
        write_ron(&path, &stored).map_err(|error| format!("The settings were not kept: {error}"))?;
        damage.map_or(Ok(()), Err)
    }

    pub fn remember(&mut self, path: &Path) {
        self.recent.retain(|other| other != path);
        // RON holds only Unicode paths.
        self.recent.splice(0..0, path.to_str().map(PathBuf::from));
        self.recent.truncate(MAX_RECENT);
    }

    pub fn apply(&self, context: &Context, presenting: bool) {
        context.set_theme(match self.theme {
            Theme::System => ThemePreference::System,
            Theme::Light => ThemePreference::Light,
            Theme::Dark => ThemePreference::Dark,
        });
        let scale = if self.text_scale.is_nan() { 1.0 } else { self.text_scale.clamp(0.7, 3.0) };
        let [least, most] = PRESENTATION_SCALES;
        let height = context.content_rect().height() * context.zoom_factor();
        // In steps, so that rounding in the height cannot make the two chase each other.
        let enlargement = ((10.0 * height / PRESENTATION_HEIGHT + 0.37).floor() / 10.0).clamp(least, most);
        context.set_zoom_factor(if presenting { enlargement * scale } else { scale });
    }
}
