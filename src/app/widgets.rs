//! Small controls that the panels share.

use std::f32::consts::TAU;

use egui::{
    Align, CollapsingHeader, Key, Layout, Modifiers, Response, RichText, Role, Sense, Shape, Stroke, TextEdit, Ui,
    WidgetInfo, vec2,
};

use super::canvas::Screen;
use super::style;
use crate::figure::ticks::round_step;
use crate::figure::{Ink, Symbol, draw_symbol};
use crate::number::{self, short, snapped, steady};
use crate::range::Range;

/// A section's title, with room on its right for controls.
pub fn heading(ui: &mut Ui, title: &str, controls: impl FnOnce(&mut Ui)) {
    ui.add_space(8.0);
    row(ui, controls, |ui| drop(ui.label(RichText::new(title).font(style::bold(13.0)))));
}

/// One line. `right` is laid out first, from the right, and `left` gets what remains.
pub fn row(ui: &mut Ui, right: impl FnOnce(&mut Ui), left: impl FnOnce(&mut Ui)) {
    let size = vec2(ui.available_width(), ui.spacing().interact_size.y);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
        right(ui);
        ui.with_layout(Layout::left_to_right(Align::Center), left);
    });
}

/// A section that starts folded.
pub fn folded(ui: &mut Ui, title: &str, tip: &str, contents: impl FnOnce(&mut Ui)) {
    let header = CollapsingHeader::new(RichText::new(title).font(style::bold(13.0)));
    header.show_unindented(ui, contents).header_response.on_hover_text(tip);
}

pub fn remark(ui: &mut Ui, text: impl Into<String>) -> Response {
    ui.add(egui::Label::new(RichText::new(text).size(12.0).weak()).wrap())
}

pub fn warning(ui: &mut Ui, text: impl Into<String>) {
    ui.add(egui::Label::new(RichText::new(text).size(12.0).color(ui.visuals().warn_fg_color)).wrap());
}

/// A button that shows its frame only under the pointer.
pub fn quiet_button(ui: &mut Ui, text: &str, tip: &str) -> Response {
    let text = RichText::new(text).size(12.0).color(style::colour(ui, Ink::Accent));
    ui.add(egui::Button::new(text).frame_when_inactive(false)).on_hover_text(tip)
}

/// The marker that the plane uses, beside a line of text.
pub fn marker(ui: &mut Ui, symbol: Symbol, ink: Ink) {
    let (rect, _) = ui.allocate_exact_size(vec2(14.0, 16.0), Sense::hover());
    draw_symbol(&mut Screen(ui.painter().clone()), rect.center().into(), symbol, 5.5, ink, style::palette(ui));
}

#[derive(Clone, Copy, PartialEq)]
pub enum Icon {
    Reset,
    More,
    Close,
    Play,
    Pause,
    Shown,
    Hidden,
    Fork,
    Enlarge,
    Shrink,
}

/// `name` is both the tooltip and the accessible name.
pub fn icon_button(ui: &mut Ui, icon: Icon, name: &str) -> Response {
    let (rect, response) = ui.allocate_exact_size(vec2(20.0, 20.0), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(Role::Button, ui.is_enabled(), name));
    let is_lit = response.hovered() || response.has_focus();
    let (painter, colour) = (ui.painter(), style::colour(ui, if is_lit { Ink::Text } else { Ink::Faint }));
    if is_lit {
        painter.rect_filled(rect, 5.0, ui.visuals().widgets.hovered.bg_fill);
    }
    let (at, stroke) = (|x: f32, y: f32| rect.center() + vec2(x, y), Stroke::new(1.3, colour));
    let curve = |point: &dyn Fn(f32) -> (f32, f32)| {
        Shape::line((0..=16).map(|k| point(k as f32 / 16.0)).map(|(x, y)| at(x, y)).collect(), stroke)
    };
    let segment = |[a, b, c, d]: [f32; 4]| Shape::line_segment([at(a, b), at(c, d)], stroke);
    let polygon = |corners: &[(f32, f32)]| {
        Shape::convex_polygon(corners.iter().map(|&(x, y)| at(x, y)).collect(), colour, Stroke::NONE)
    };
    let lid = |side: f32| curve(&|s| (12.0 * s - 6.0, side * 15.0 * s * (1.0 - s)));
    painter.extend(match icon {
        Icon::Reset => {
            let arc = curve(&|s| (4.6 * (TAU * (0.62 + 0.8 * s)).cos(), 4.6 * (TAU * (0.62 + 0.8 * s)).sin()));
            vec![arc, polygon(&[(-5.8, -5.6), (-1.2, -1.4), (-5.8, -1.0)])]
        }
        Icon::More => [-4.5, 0.0, 4.5].map(|x| Shape::circle_filled(at(x, 0.0), 1.3, colour)).into(),
        Icon::Fork => {
            vec![segment([-6.0, 0.0, -1.0, 0.0]), curve(&|s| (-1.0 + 28.0 * (s - 0.5) * (s - 0.5), 10.0 * (s - 0.5)))]
        }
        Icon::Enlarge => vec![segment([-4.5, 2.5, 0.0, -2.0]), segment([0.0, -2.0, 4.5, 2.5])],
        Icon::Shrink => vec![segment([-4.5, -2.0, 0.0, 2.5]), segment([0.0, 2.5, 4.5, -2.0])],
        Icon::Close => vec![segment([-3.5, -3.5, 3.5, 3.5]), segment([-3.5, 3.5, 3.5, -3.5])],
        Icon::Play => vec![polygon(&[(-4.0, -6.0), (6.0, 0.0), (-4.0, 6.0)])],
        Icon::Pause => [-4.5, 1.5].map(|x| polygon(&[(x, -5.5), (x + 3.0, -5.5), (x + 3.0, 5.5), (x, 5.5)])).into(),
        Icon::Shown => vec![lid(1.0), lid(-1.0), Shape::circle_filled(rect.center(), 1.8, colour)],
        Icon::Hidden => vec![lid(1.0), lid(-1.0), segment([-5.0, 5.0, 5.0, -5.0])],
    });
    response.on_hover_text(name)
}

/// Takes a decimal comma, and a fraction such as 1/3.
fn typed_number(text: &str) -> Result<f64, String> {
    let text = text.replace(',', ".");
    let Some((above, below)) = text.split_once('/') else { return number::parse(&text) };
    number::parse(&(number::parse(above)? / number::parse(below)?).to_string())
}

/// A typed number. It answers when Enter is pressed or the focus leaves, and only with a value that `allowed` passes.
pub fn number_field(
    ui: &mut Ui,
    name: &str,
    value: f64,
    width: f32,
    allowed: impl Fn(f64) -> Result<(), String>,
) -> Option<f64> {
    let id = ui.scope_id().with(name);
    let draft: Option<String> = ui.data(|data| data.get_temp(id));
    let digits = (3..=5).find(|&digits| number::rounded(value, digits) == value).unwrap_or(4);
    let mut text = draft
        .clone()
        .unwrap_or_else(|| if value.fract() == 0.0 && digits == 3 { short(value, 3) } else { steady(value, digits) });
    let read = |text: &str| typed_number(text).and_then(|value| allowed(value).map(|()| value));
    let error = draft.as_deref().and_then(|draft| read(draft).err());
    let edit = TextEdit::singleline(&mut text)
        .id(id)
        .desired_width(width)
        .align(egui::Align2::RIGHT_CENTER)
        .margin(vec2(4.0, 2.0));
    let mut output = edit.text_color_opt(error.as_ref().map(|_| ui.visuals().error_fg_color)).show(ui);
    let response = output.response.response.clone().accessible_name(name);
    if response.gained_focus() || draft.is_none() && response.has_focus() && !response.changed() {
        // Editing starts from every digit, all selected.
        text = short(value, 17);
        let ends = [0, text.chars().count()].map(egui::text::CCursor::new);
        output.state.cursor.set_char_range(Some(egui::text::CCursorRange::two(ends[0], ends[1])));
        output.state.store(ui.ctx(), id);
    }
    if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, text));
        error.iter().for_each(|error| response.show_tooltip_text(error));
        return None;
    }
    response.on_hover_text(name);
    draft?;
    ui.data_mut(|data| data.remove::<String>(id));
    read(&text).ok().filter(|&typed| typed != value && !ui.input(|input| input.key_pressed(Key::Escape)))
}

pub fn any_number(ui: &mut Ui, name: &str, value: &mut f64, width: f32) {
    *value = number_field(ui, name, *value, width, |_| Ok(())).unwrap_or(*value);
}

/// Two typed bounds. One typed past the other carries that one along, so the order of typing does not matter.
pub fn range_fields(ui: &mut Ui, name: &str, range: &mut Range) {
    let old = *range;
    let with_lo = |lo: f64| Range::new(lo, if lo < old.hi { old.hi } else { lo + old.width() });
    let with_hi = |hi: f64| Range::new(if hi > old.lo { old.lo } else { hi - old.width() }, hi);
    let check = |new: Range| {
        if new.is_usable() { Ok(()) } else { Err(format!("The range {}.", crate::preset::why_unusable(new))) }
    };
    let lo = number_field(ui, &format!("{name} from"), old.lo, 54.0, |lo| check(with_lo(lo))).map(with_lo);
    remark(ui, "to");
    let hi = number_field(ui, &format!("{name} to"), old.hi, 54.0, |hi| check(with_hi(hi))).map(with_hi);
    *range = lo.or(hi).unwrap_or(old);
}

/// A slider as wide as the room left. Arrow keys step by about a hundredth of the range, and by ten of those with Shift.
pub fn slider(ui: &mut Ui, name: &str, value: &mut f64, range: Range) -> Response {
    let mut dragged = *value;
    ui.spacing_mut().slider_width = ui.available_width().max(20.0);
    let mut response = ui
        .scope(|ui| {
            let (accent, visuals) = (style::colour(ui, Ink::Accent), ui.visuals_mut());
            visuals.selection.bg_fill = visuals.panel_fill.lerp_to_gamma(accent, 0.7);
            for state in [&mut visuals.widgets.inactive, &mut visuals.widgets.hovered, &mut visuals.widgets.active] {
                state.fg_stroke = Stroke::NONE;
            }
            ui.spacing_mut().interact_size.y = 17.0;
            let slider = egui::Slider::new(&mut dragged, range.lo..=range.hi)
                .show_value(false)
                .trailing_fill(true)
                .smart_aim(false);
            ui.add(slider.clamping(egui::SliderClamping::Edits).handle_shape(egui::style::HandleShape::Circle))
        })
        .inner
        .accessible_name(name);
    let presses = |modifiers, key| ui.input_mut(|input| input.count_and_consume_key(modifiers, key)) as f64;
    let steps = |modifiers| presses(modifiers, Key::ArrowRight) - presses(modifiers, Key::ArrowLeft);
    let steps = if response.has_focus() { 10.0 * steps(Modifiers::SHIFT) + steps(Modifiers::NONE) } else { 0.0 };
    if steps != 0.0 {
        *value = range.clamp(number::rounded(*value + steps * round_step(range.width() / 200.0), 14));
        response.mark_changed();
    } else if dragged != *value {
        let is_end = dragged <= range.lo || dragged >= range.hi;
        *value = range.clamp(if is_end { dragged } else { snapped(dragged, range.width() / 200.0) });
    }
    if response.is_pointer_button_down_on() {
        response.request_focus();
    }
    let (centre, accent) =
        (egui::pos2(slider_x(&response, range, *value), response.rect.center().y), style::colour(ui, Ink::Accent));
    if response.hovered() || response.has_focus() {
        ui.painter().circle_filled(centre, 10.0, accent.gamma_multiply(0.22));
    }
    ui.painter().circle(centre, 6.0, style::colour(ui, Ink::Paper), Stroke::new(1.8, accent));
    response
}

/// Where a value lies along a slider.
pub fn slider_x(slider: &Response, range: Range, value: f64) -> f32 {
    let rail = slider.rect.x_range().shrink(slider.rect.height() / 2.5);
    rail.min + rail.span() * range.fraction(value).clamp(0.0, 1.0) as f32
}

/// A line of text that is edited in place.
pub fn text_field(ui: &mut Ui, name: &str, text: &mut String, hint: &str) -> Response {
    ui.add(TextEdit::singleline(text).hint_text(hint).char_limit(200).desired_width(ui.available_width()))
        .accessible_name(name)
}
