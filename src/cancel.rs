//! Lets one thread tell long work on another to stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Work that sees the flag returns early, and whoever raised it discards the result.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
