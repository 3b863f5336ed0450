//! The legend: one row above the plot, where it hides nothing.

use super::{Anchor, Canvas, Frame, Ink, Palette, Rect, Swatch, draw_symbol};

const TEXT: f32 = 12.0;
const LEAST_TEXT: f32 = 9.5;
const GAP: f32 = 14.0;

impl Swatch {
    /// Its width, with the space before its label.
    fn room(self) -> f32 {
        match self {
            Self::Line(_) => 25.0,
            Self::Marker(..) | Self::Patch(_) => 15.0,
            Self::SpeedScale => 46.0,
            Self::None => 0.0,
        }
    }
}

/// Entries come in order of importance. Where `width` is short they shrink, and then the last give way to an ellipsis.
pub fn draw_legend(canvas: &mut impl Canvas, frame: &Frame, legend: &[(Swatch, String)], width: f32, palette: Palette) {
    let (mut x, y) = (frame.area.min[0], frame.area.min[1] - 12.0);
    let swatches: f32 = legend.iter().map(|(swatch, _)| swatch.room()).sum();
    let words = legend.iter().map(|(_, label)| canvas.text_width(label, TEXT) + GAP).sum::<f32>();
    // Half-point sizes keep the window's font atlas small.
    let size = ((2.0 * TEXT * (width - swatches) / words).floor() / 2.0).clamp(LEAST_TEXT, TEXT);
    for (swatch, label) in legend {
        let room = swatch.room();
        let end = x + room + canvas.text_width(label, size);
        if end > frame.area.min[0] + width {
            return canvas.text("…", [x - 4.0, y], Anchor::Start, size, palette.solid(Ink::Faint));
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
        canvas.text(label, [x + room, y], Anchor::Start, size, palette.solid(Ink::Faint));
        x = end + GAP * size / TEXT;
    }
}
