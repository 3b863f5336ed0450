//! Opens the native window, or says what is missing.

use eframe::NativeOptions;
use egui::ViewportBuilder;
use resvg::{tiny_skia, usvg};

use super::App;
use crate::preset::{Opened, Preset, library};

const WITHOUT_WINDOW: &str = "The commands listed by `phaseplane --help` need no window.";

fn icon() -> Option<egui::IconData> {
    let tree = usvg::Tree::from_str(include_str!("../../assets/phaseplane.svg"), &usvg::Options::default()).ok()?;
    let mut image = tiny_skia::Pixmap::new(128, 128)?;
    resvg::render(&tree, tiny_skia::Transform::identity(), &mut image.as_mut());
    Some(egui::IconData { rgba: image.take(), width: 128, height: 128 })
}

pub fn launch(opening: Option<(Opened, Preset)>) -> Result<(), String> {
    let has_display = ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"]
        .iter()
        .any(|name| std::env::var_os(name).is_some_and(|v| !v.is_empty()));
    if cfg!(all(unix, not(target_os = "macos"))) && !has_display {
        return Err(format!("there is no display: neither DISPLAY nor WAYLAND_DISPLAY is set. {WITHOUT_WINDOW}"));
    }
    let viewport = ViewportBuilder::default()
        .with_app_id("phaseplane")
        .with_inner_size([1360.0, 860.0])
        .with_min_inner_size([800.0, 520.0]);
    let viewport = viewport.with_icon(icon().unwrap_or_default());
    let create = |creation: &eframe::CreationContext| -> Result<Box<dyn eframe::App>, _> {
        Ok(Box::new(App::new(&creation.egui_ctx, library::home(), opening)))
    };
    eframe::run_native("Phaseplane", NativeOptions { viewport, ..Default::default() }, Box::new(create)).map_err(
        |error| {
            let missing = match error {
                eframe::Error::Winit(_) | eframe::Error::WinitEventLoop(_) => {
                    "the display or its libraries cannot be reached"
                }
                _ => "OpenGL is missing or too old; on Debian, install libgl1 and libgl1-mesa-dri",
            };
            // The toolkit's message starts with the place in its own source.
            let detail = error.to_string();
            format!(
                "the window cannot open: {missing} ({}). {WITHOUT_WINDOW}",
                detail.rsplit(": ").next().unwrap_or_default()
            )
        },
    )
}
