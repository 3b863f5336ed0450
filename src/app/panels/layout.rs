//! Where the panels go.

use egui::{CentralPanel, Frame, Margin, Panel, ScrollArea, Ui, UiBuilder};

use super::Tab;
use crate::app::{App, focus, style};
use crate::figure::Ink;

/// Contents that cannot stretch their panel. At a fractional scale rounding alone would, a little in every frame.
fn confined<R>(ui: &mut Ui, contents: impl FnOnce(&mut Ui) -> R) {
    contents(&mut ui.new_child(UiBuilder::new().max_rect(ui.max_rect())));
    ui.take_available_space();
}

impl App {
    pub(in crate::app) fn layout(&mut self, ui: &mut Ui) {
        let side = Frame::new().fill(ui.visuals().panel_fill);
        let bar = side.inner_margin(Margin::symmetric(10, 5));
        let paper = side.fill(style::colour(ui, Ink::Paper));
        let (width, height) = (ui.available_width(), ui.available_height());
        let side_width =
            (if self.presenting { 0.28 } else { 0.21 } * width).clamp((0.26 * width).clamp(200.0, 236.0), 310.0);
        let column = |ui: &mut Ui, contents: &mut dyn FnMut(&mut Ui)| {
            let padded = |ui: &mut Ui| {
                Frame::new().inner_margin(Margin::symmetric(14, 8)).show(ui, contents);
                focus::reveal(ui);
            };
            confined(ui, |ui| ScrollArea::vertical().auto_shrink(false).show(ui, padded));
        };
        if self.presenting {
            Panel::top("title").frame(bar).show(ui, |ui| self.title_bar(ui));
        } else {
            Panel::top("menu").frame(bar).show(ui, |ui| self.menu_bar(ui));
            Panel::bottom("status").frame(bar).show(ui, |ui| self.status_bar(ui));
        }
        // The panels' names hold their default size, so that they follow a resized window until they are dragged.
        let sized =
            |panel: Panel| panel.frame(side).default_size(side_width).size_range(200.0..=(0.45 * width).max(200.0));
        sized(Panel::left(("controls", side_width as u32))).show(ui, |ui| column(ui, &mut |ui| self.controls(ui)));
        if !self.presenting {
            sized(Panel::right(("inspector", side_width as u32)))
                .show(ui, |ui| column(ui, &mut |ui| self.inspector(ui)));
        }
        let series_height = if self.enlarged {
            0.62 * height
        } else {
            (if self.tab == Tab::Series { 0.28 } else { 0.34 } * height).clamp(180.0, 420.0)
        };
        let lower =
            Panel::bottom(("lower", series_height as u32)).frame(paper).resizable(true).default_size(series_height);
        lower.size_range(140.0..=(0.7 * height).max(140.0)).show(ui, |ui| confined(ui, |ui| self.lower_panel(ui)));
        self.focus.centre = ui.available_rect_before_wrap();
        CentralPanel::no_frame()
            .frame(paper.inner_margin(Margin { top: 6, ..Margin::ZERO }))
            .show(ui, |ui| self.plane_panel(ui));
    }
}
