//! A preset together with where it came from.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Preset, ode};
use crate::files::{self, FileError};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Origin {
    BuiltIn(String),
    /// The file that Save writes to.
    File(PathBuf),
    /// Typed or imported, with no preset file yet.
    Unsaved,
}

#[derive(Clone, Debug)]
pub struct Opened {
    pub preset: Preset,
    pub origin: Origin,
    /// What an import left out.
    pub remarks: Vec<String>,
}

impl Opened {
    pub fn new(preset: Preset, origin: Origin) -> Self {
        Self { preset, origin, remarks: Vec::new() }
    }

    pub fn file(path: &Path) -> Result<Self, FileError> {
        if files::has_extension(path, "ode") {
            return ode::open(path);
        }
        let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
        Ok(Self::new(Preset::load(path)?, Origin::File(absolute)))
    }
}
