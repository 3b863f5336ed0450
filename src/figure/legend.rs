//! The legend: one row above the plot, where it hides nothing.

use super::{Anchor, Canvas, Frame, Ink, Palette, Rect, Swatch, draw_symbol};

const TEXT: f32 = 12.0;
const GAP: f32 = 14.0;

/// Entries come in order of importance, and those past `width` are left out.
pub fn draw_legend(canvas: &mut impl Canvas, frame: &Frame, legend: &[(Swatch, String)], width: f32, palette: Palette) {
    let (mut x, y) = (frame.area.min[0], frame.area.min[1] - 12.0);
    for (swatch, label) in legend {
        let room = match swatch {
            Swatch::Line(_) => 25.0,
            Swatch::Marker(..) | Swatch::Patch(_) => 15.0,
            Swatch::SpeedScale => 46.0,
            Swatch::None => 0.0,
        };
        let end = x + room + canvas.text_width(label, TEXT);
        if end > frame.area.min[0] + width {
            return;
        }
        match *swatch {
            Swatch::Line(pen) => {
                canvas.line(vec![[x, y], [x + 19.0, y]], pen.width, palette.colour(pen.ink, pen.opacity), pen.dashed)
            }
            Swatch::Marker(symbol, ink) => draw_symbol(canvas, [x + 5.0, y], symbol, 4.5, ink, palette),
            Swatch::SpeedScale => (0..10).map(|k| k as f32).for_each(|k| {
                canvas.line(
                    vec![[x + 4.0 * k, y], [x + 4.0 * k + 4.5, y]],
                    6.0,
                    palette.solid(Ink::Speed(k / 9.0)),
                    false,
                );
            }),
            Swatch::Patch(ink) => {
                canvas.fill(&Rect { min: [x, y - 5.5], max: [x + 11.0, y + 5.5] }.corners(), palette.colour(ink, 0.4))
            }
            Swatch::None => {}
        }
        canvas.text(label, [x + room, y], Anchor::Start, TEXT, palette.solid(Ink::Faint));
        x = end + GAP;
    }
}
