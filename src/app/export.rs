//! Exports of figures and tables. They are made in the background, from the finished portrait.

use std::path::PathBuf;

use egui::{Color32, ColorImage, Rect, Sense, TextureHandle, TextureOptions, Ui, Vec2};

use super::App;
use super::dialog::{Dialog, buttons};
use super::filing::Purpose;
use super::panels::Tab;
use super::widgets::{number_field, remark, text_field};
use super::worker::{Task, Worker};
use crate::figure::Figure;
use crate::figure::page::{Drawing, FORMATS, Page, SIDES, Subject};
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

const PREVIEW_SIZE: Vec2 = Vec2::new(360.0, 300.0);

struct Order {
    portrait: Portrait,
    page: Page,
    orbit: Option<usize>,
    diagram: Option<Figure>,
    /// None for the clipboard.
    file: Option<(Purpose, PathBuf)>,
    context: egui::Context,
}

impl Order {
    fn lacks_diagram(&self) -> bool {
        self.page.subject == Subject::Bifurcation && self.diagram.is_none()
    }
}

pub struct Exports {
    pub page: Page,
    worker: Worker<Order, String>,
    previewer: Worker<Order, ColorImage>,
    /// The newest picture for the dialog, and the page that was last asked for.
    preview: Option<TextureHandle>,
    previewed: Option<(Subject, [u32; 2], String, bool)>,
}

impl Exports {
    pub fn new(context: &egui::Context) -> Self {
        let page =
            Page { subject: Subject::Plane, pixels: SUBJECTS[0].2, title: String::new(), caption: true, fit: None };
        Self {
            page,
            worker: Worker::spawn("export", context, work),
            previewer: Worker::spawn("preview", context, preview),
            preview: None,
            previewed: None,
        }
    }

    pub fn wait_until_idle(&self) -> bool {
        self.worker.wait_until_idle() | self.previewer.wait_until_idle()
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
        context.copy_image(image(&drawing())?);
        (task.publish)("The figure is on the clipboard.".to_owned());
        return Ok(());
    };
    let mut remarks = Vec::new();
    let written = match purpose {
        Purpose::OrbitTable => {
            let table = OrbitTable {
                preset: &portrait.preset,
                system: &portrait.system,
                samples: 501,
                tolerance: DEFAULT_TOLERANCE,
            };
            let mut text = Vec::new();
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

fn image(drawing: &Drawing) -> Result<ColorImage, String> {
    let image = drawing.pixels()?;
    Ok(ColorImage::from_rgba_premultiplied([image.width() as usize, image.height() as usize], image.data()))
}

/// A page is laid out alike at any size, so a small one stands for the real one.
fn preview(
    (): &mut (),
    Order { portrait, mut page, orbit, diagram, .. }: Order,
    task: Task<ColorImage>,
) -> Result<(), String> {
    let scale = (2.0 * PREVIEW_SIZE / Vec2::from(page.pixels.map(|side| side as f32))).min_elem();
    page.pixels = page.pixels.map(|side| (side as f32 * scale).ceil() as u32);
    (task.publish)(image(&page.draw(&portrait.completed(&task.cancel), orbit, diagram.as_ref()))?);
    Ok(())
}

impl App {
    fn order(&self, file: Option<(Purpose, PathBuf)>) -> Option<Order> {
        let preset = &self.document.preset;
        let portrait = self.picture.as_ref()?.portrait.clone();
        let varied = preset.varied();
        let is_ready = !varied.is_empty() && self.study.results.is_finished(preset, &varied);
        let diagram = is_ready.then(|| self.diagram_figure(&varied)).flatten().map(|(figure, _)| figure);
        let page = Page { fit: self.fitting.result(preset).cloned(), ..self.exports.page.clone() };
        Some(Order { portrait, page, orbit: self.selection.orbit, diagram, file, context: self.context.clone() })
    }

    pub(super) fn export(&mut self, file: Option<(Purpose, PathBuf)>) {
        let Some(order) = self.order(file) else { return };
        if order.lacks_diagram() && matches!(order.file, None | Some((Purpose::Figure(_), _))) {
            self.tab = Tab::Bifurcation;
            let advice = "Export it once it has been worked out under the plane.".to_owned();
            self.dialog = Some(Dialog::message("There is no diagram yet", advice));
            return;
        }
        self.notice = Some("Exporting…".to_owned());
        self.exports.worker.submit(order);
    }

    fn export_preview(&mut self, ui: &mut Ui) {
        let Page { subject, pixels, title, caption, .. } = self.exports.page.clone();
        let wanted = Some((subject, pixels, title, caption));
        let (room, _) = ui.allocate_exact_size(PREVIEW_SIZE, Sense::hover());
        if self.exports.previewed != wanted {
            let Some(order) = self.order(None).filter(|order| !order.lacks_diagram()) else {
                // Opening the tab has the diagram worked out.
                self.tab = Tab::Bifurcation;
                ui.place(room, egui::Label::new(egui::RichText::new("There is no diagram yet.").weak()));
                return;
            };
            self.exports.previewer.submit(order);
            self.exports.previewed = wanted;
        }
        if let Some(texture) = &self.exports.preview {
            let size = texture.size_vec2() * (PREVIEW_SIZE / texture.size_vec2()).min_elem();
            let page = Rect::from_center_size(room.center(), size);
            let whole = Rect::from_x_y_ranges(0.0..=1.0, 0.0..=1.0);
            ui.painter().image(texture.id(), page, whole, Color32::WHITE);
            ui.painter().rect_stroke(page, 0.0, ui.visuals().window_stroke, egui::StrokeKind::Outside);
        }
    }

    /// The dialog starts on the diagram if that is what fills the window.
    pub(super) fn offer_export(&mut self) {
        if self.enlarged && self.tab == Tab::Bifurcation && self.exports.page.subject != Subject::Bifurcation {
            (self.exports.page.subject, _, self.exports.page.pixels) = SUBJECTS[3];
        }
        (self.exports.preview, self.exports.previewed) = (None, None);
        self.dialog = Some(Dialog::Export);
    }

    pub(super) fn receive_exports(&mut self) {
        if let Some(image) = self.exports.previewer.take() {
            self.exports.preview =
                image.ok().map(|image| self.context.load_texture("preview", image, TextureOptions::LINEAR));
        }
        match self.exports.worker.take() {
            Some(Ok(notice)) => self.notice = Some(notice),
            Some(Err(cause)) => (self.notice, self.dialog) = (None, Some(Dialog::message("The export failed", cause))),
            None => {}
        }
    }

    /// The dialog's contents. It answers with an index into the formats, then the clipboard, then Cancel.
    pub(super) fn export_choices(&mut self, ui: &mut Ui) -> Option<usize> {
        let was_typing = ui.ctx().text_edit_focused();
        ui.horizontal_top(|ui| {
            self.export_preview(ui);
            ui.add_space(10.0);
            ui.vertical(|ui| self.page_choices(ui));
        });
        // Enter finishes a field here, without choosing a format.
        let was_enter = was_typing && ui.input(|input| input.key_pressed(egui::Key::Enter));
        buttons(ui, &["Export SVG…", "Export PDF…", "Export PNG…", "Copy", "Cancel"]).filter(|_| !was_enter)
    }

    fn page_choices(&mut self, ui: &mut Ui) {
        ui.spacing_mut().item_spacing.y = 12.0;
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
        text_field(ui, "Title of the figure", &mut page.title, "title (optional)");
        ui.checkbox(&mut page.caption, "Parameter values as a caption");
    }

    pub(super) fn export_as(&mut self, choice: usize) {
        match choice {
            _ if choice < FORMATS.len() => self.choose_file(Purpose::Figure(choice)),
            _ if choice == FORMATS.len() => self.export(None),
            _ => {}
        }
    }
}
