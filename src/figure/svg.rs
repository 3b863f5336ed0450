//! A canvas that writes SVG, with real text in the bundled font.

use std::fmt::{Arguments, Write};

use base64::Engine;

use super::{Anchor, Canvas, Colour, FONT, Pixel, Rect};

pub(super) struct Svg {
    text: String,
    face: ttf_parser::Face<'static>,
    clips: usize,
}

fn paint(role: &str, [red, green, blue, alpha]: Colour) -> String {
    let opacity =
        if alpha == 255 { String::new() } else { format!(r#" {role}-opacity="{:.2}""#, f32::from(alpha) / 255.0) };
    format!(r##"{role}="#{red:02x}{green:02x}{blue:02x}"{opacity}"##)
}

fn coordinates(points: &[Pixel]) -> String {
    points.iter().map(|[x, y]| format!("{x:.2},{y:.2}")).collect::<Vec<_>>().join(" ")
}

/// XML cannot hold control characters at all, so they become spaces.
fn escaped(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}'), " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

impl Svg {
    /// A white page of `size` points, shown at `pixels`.
    pub fn new([width, height]: Pixel, pixels: [u32; 2]) -> Self {
        let font = base64::engine::general_purpose::STANDARD.encode(FONT);
        let text = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}" viewBox="0 0 {width} {height}" font-family="Inter, sans-serif" fill="none" stroke="none" stroke-linejoin="round">
<style>@font-face {{ font-family: Inter; src: url("data:font/otf;base64,{font}"); }}</style>
<rect width="{width}" height="{height}" fill="white"/>
"#,
            pixels[0], pixels[1]
        );
        Self { text, face: ttf_parser::Face::parse(FONT, 0).expect("the bundled font is valid"), clips: 0 }
    }

    fn element(&mut self, element: Arguments) {
        writeln!(self.text, "{element}").expect("a string takes any text");
    }

    pub fn clipped(&mut self, area: Rect, draw: impl FnOnce(&mut Self)) {
        self.clips += 1;
        let (id, corners) = (self.clips, coordinates(&area.corners()));
        self.element(format_args!(
            r#"<clipPath id="clip{id}"><polygon points="{corners}" fill="black"/></clipPath><g clip-path="url(#clip{id})">"#
        ));
        draw(self);
        self.element(format_args!("</g>"));
    }

    pub fn finish(self) -> String {
        self.text + "</svg>\n"
    }
}

impl Canvas for Svg {
    fn line(&mut self, points: Vec<Pixel>, width: f32, colour: Colour, dashed: bool) {
        let dashes = if dashed {
            format!(r#" stroke-dasharray="{:.1} {:.1}""#, 4.0 + width, 3.0 + width)
        } else {
            String::new()
        };
        self.element(format_args!(
            r#"<polyline points="{}" {} stroke-width="{width:.1}"{dashes}/>"#,
            coordinates(&points),
            paint("stroke", colour)
        ));
    }

    fn fill(&mut self, corners: &[Pixel], colour: Colour) {
        self.element(format_args!(r#"<polygon points="{}" {}/>"#, coordinates(corners), paint("fill", colour)));
    }

    fn boxes(&mut self, boxes: &[Rect], colour: Colour) {
        let outline: String = boxes.iter().map(|area| format!("M{}Z", coordinates(&area.corners()))).collect();
        self.element(format_args!(r#"<path d="{outline}" {} shape-rendering="crispEdges"/>"#, paint("fill", colour)));
    }

    fn disc(&mut self, [x, y]: Pixel, radius: f32, colour: Colour) {
        self.element(format_args!(r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius:.2}" {}/>"#, paint("fill", colour)));
    }

    fn ring(&mut self, [x, y]: Pixel, radius: f32, width: f32, colour: Colour) {
        self.element(format_args!(
            r#"<circle cx="{x:.2}" cy="{y:.2}" r="{radius:.2}" {} stroke-width="{width:.1}"/>"#,
            paint("stroke", colour)
        ));
    }

    fn text(&mut self, text: &str, [x, y]: Pixel, anchor: Anchor, size: f32, colour: Colour) {
        let placement = match anchor {
            Anchor::Start => String::new(),
            Anchor::Middle => r#" text-anchor="middle""#.to_owned(),
            Anchor::End => r#" text-anchor="end""#.to_owned(),
            Anchor::Upright => format!(r#" text-anchor="middle" transform="rotate(-90 {x:.1} {y:.1})""#),
        };
        let (baseline, fill) = (y + 0.36 * size, paint("fill", colour));
        self.element(format_args!(
            r#"<text x="{x:.1}" y="{baseline:.1}" font-size="{size}" {fill}{placement}>{}</text>"#,
            escaped(text)
        ));
    }

    fn text_width(&mut self, text: &str, size: f32) -> f32 {
        let em = self.face.units_per_em();
        let advance =
            |c: char| self.face.glyph_index(c).and_then(|glyph| self.face.glyph_hor_advance(glyph)).unwrap_or(em);
        text.chars().map(|c| f32::from(advance(c))).sum::<f32>() * size / f32::from(em)
    }
}
