//! Exports of figures and tables. They are made in the background, from the finished portrait.

use std::path::PathBuf;

use egui::Ui;

use super::App;
use super::dialog::{Dialog, buttons};
use super::filing::Purpose;
use super::panels::Tab;
use super::widgets::{number_field, remark, text_field};
use super::worker::{Task, Worker};
use crate::figure::Figure;
use crate::figure::page::{FORMATS, Page, SIDES, Subject};
use crate::files::write_atomically;
use crate::integrate::DEFAULT_TOLERANCE;
use crate::portrait::Portrait;
use crate::portrait::csv::{OrbitTable, equilibria};

const SUBJECTS: [(Subject, &str, [u32; 2]); 4] = [
    (Subject::Plane, "Plane", [1600, 1240]),
    (Subject::Series, "Time series", [1600, 800]),
    (Subject::Both, "Both", [1500, 1700]),
    (Subject::Bifurcation, "Bifurcation", [1600, 1100]),
];

struct Order {
    portrait: Portrait,
    page: Page,
    orbit: Option<usize>,
    diagram: Option<Figure>,
    /// None for the clipboard.
    file: Option<(Purpose, PathBuf)>,
    context: egui::Context,
}

pub struct Exports {
    pub page: Page,
    worker: Worker<Order, String>,
}

impl Exports {
    pub fn new(context: &egui::Context) -> Self {
        let page = Page { subject: Subject::Plane, pixels: SUBJECTS[0].2, title: String::new(), caption: true };
        Self { page, worker: Worker::spawn("export", context, work) }
    }

    pub fn wait_until_idle(&self) -> bool {
        self.worker.wait_until_idle()
    }
}

fn work(
    (): &mut (),
    Order { portrait, page, orbit, diagram, file, context }: Order,
    task: Task<String>,
) -> Result<(), String> {
    let portrait = portrait.completed(&Default::default());
    let drawing = || page.draw(&portrait, orbit, diagram.as_ref());
    let Some((purpose, path)) = file else {
        let image = drawing().pixels()?;
        context.copy_image(egui::ColorImage::from_rgba_premultiplied(
            [image.width() as usize, image.height() as usize],
            image.data(),
        ));
        (task.publish)("The figure is on the clipboard.".to_owned());
        return Ok(());
    };
    let mut remarks = Vec::new();
    let written = match purpose {
        Purpose::OrbitTable => {
            let (table, mut text) = (
                OrbitTable {
                    preset: &portrait.preset,
                    system: &portrait.system,
                    samples: 501,
                    tolerance: DEFAULT_TOLERANCE,
                },
                Vec::new(),
            );
            table.write(&mut text, |remark| remarks.push(remark)).map_err(|error| error.to_string())?;
            write_atomically(&path, &text)
        }
        Purpose::EquilibriumTable => write_atomically(&path, equilibria(&portrait).as_bytes()),
        _ => drawing().save(&path),
    };
    written.map_err(|error| error.to_string())?;
    (task.publish)(format!(
        "Exported to {}{}.",
        path.display(),
        remarks.first().map(|remark| format!("; {remark}")).unwrap_or_default()
    ));
    Ok(())
}

impl App {
    pub(super) fn export(&mut self, file: Option<(Purpose, PathBuf)>) {
        let Some(portrait) = self.picture.as_ref().map(|picture| picture.portrait.clone()) else { return };
        let (page, varied) = (self.exports.page.clone(), self.document.preset.varied());
        let is_ready = !varied.is_empty() && self.study.results.is_finished(&self.document.preset, &varied);
        let diagram = is_ready.then(|| self.diagram_figure(&varied)).flatten().map(|(figure, _)| figure);
        if page.subject == Subject::Bifurcation
            && diagram.is_none()
            && matches!(file, None | Some((Purpose::Figure(_), _)))
        {
            self.tab = Tab::Bifurcation;
            return self.dialog = Some(Dialog::message(
                "There is no diagram yet",
                "Export it once it has been worked out under the plane.".to_owned(),
            ));
        }
        self.notice = Some("Exporting…".to_owned());
        self.exports.worker.submit(Order {
            portrait,
            page,
            orbit: self.selection.orbit,
            diagram,
            file,
            context: self.context.clone(),
        });
    }

    /// The dialog starts on the diagram if that is what fills the window.
    pub(super) fn offer_export(&mut self) {
        if self.enlarged && self.tab == Tab::Bifurcation && self.exports.page.subject != Subject::Bifurcation {
            (self.exports.page.subject, _, self.exports.page.pixels) = SUBJECTS[3];
        }
        self.dialog = Some(Dialog::Export);
    }

    pub(super) fn receive_exports(&mut self) {
        match self.exports.worker.take() {
            Some(Ok(notice)) => self.notice = Some(notice),
            Some(Err(cause)) => (self.notice, self.dialog) = (None, Some(Dialog::message("The export failed", cause))),
            None => {}
        }
    }

    /// The dialog's contents. It answers with an index into the formats, then the clipboard, then Cancel.
    pub(super) fn export_choices(&mut self, ui: &mut Ui) -> Option<usize> {
        let page = &mut self.exports.page;
        ui.horizontal(|ui| {
            for (subject, name, pixels) in SUBJECTS {
                if ui.selectable_value(&mut page.subject, subject, name).changed() {
                    page.pixels = pixels;
                }
            }
        });
        ui.horizontal(|ui| {
            let allowed = |side: f64| {
                if SIDES.contains(&(side as u32)) {
                    Ok(())
                } else {
                    Err(format!("From {} to {}.", SIDES.start(), SIDES.end()))
                }
            };
            for (side, name) in page.pixels.iter_mut().zip(["Width", "Height"]) {
                remark(ui, name);
                *side = number_field(ui, &format!("{name} in pixels"), f64::from(*side), 50.0, allowed)
                    .map_or(*side, |typed| typed as u32);
            }
            remark(ui, "pixels");
        });
        let title = text_field(ui, "Title of the figure", &mut page.title, "title (optional)");
        ui.checkbox(&mut page.caption, "Parameter values as a caption");
        // Enter finishes a field here; only a click chooses a format.
        let was_enter = ui.input(|input| input.key_pressed(egui::Key::Enter))
            && (title.lost_focus() || ui.memory(|memory| memory.focused().is_none()));
        buttons(ui, &["Save SVG…", "Save PDF…", "Save PNG…", "Copy", "Cancel"]).filter(|_| !was_enter)
    }

    pub(super) fn export_as(&mut self, choice: usize) {
        match choice {
            _ if choice < FORMATS.len() => self.choose_file(Purpose::Figure(choice)),
            _ if choice == FORMATS.len() => self.export(None),
            _ => {}
        }
    }
}
