//! A drawing, and its SVG and PNG forms.

use std::sync::LazyLock;

use ht162x_chips::Font;
use resvg::{tiny_skia, usvg};

/// Colours of a reflective LCD.
pub(crate) const GLASS: &str = "#c3cfb4";
pub(crate) const LIT: &str = "#18211c";
pub(crate) const DARK: &str = "#b6c2a8";
/// Colours of a chart.
pub(crate) const PAPER: &str = "#ffffff";
pub(crate) const INK: &str = "#47524b";
const BEZEL: &str = "#23282c";

/// The pitch of a label's characters, in dots of the A00 font.
pub(crate) const ADVANCE: i32 = 6;
const MAX_PNG_SIDE: f32 = 4096.0;

/// A picture of a glass. The same pixels always give the same bytes.
#[derive(Clone, Debug)]
pub struct Picture {
    width: i32,
    height: i32,
    shapes: String,
    labels: Vec<Label>,
}

#[derive(Clone, Debug)]
struct Label {
    /// The middle of the text.
    at: (i32, i32),
    /// The size of a dot of the A00 font.
    dot: i32,
    colour: &'static str,
    text: String,
}

impl Picture {
    pub(crate) fn chart(width: i32, height: i32) -> Picture {
        let mut picture = Picture::empty(width, height);
        picture.rectangle((0, 0), (width, height), 8, PAPER);
        picture
    }

    /// A glass in its bezel, which is 12 wide.
    pub(crate) fn module(width: i32, height: i32) -> Picture {
        let mut picture = Picture::empty(width, height);
        picture.rectangle((0, 0), (width, height), 14, BEZEL);
        picture.rectangle((12, 12), (width - 24, height - 24), 6, GLASS);
        picture
    }

    fn empty(width: i32, height: i32) -> Picture {
        Picture {
            width,
            height,
            shapes: String::new(),
            labels: Vec::new(),
        }
    }

    pub(crate) fn rectangle(&mut self, at: (i32, i32), size: (i32, i32), radius: i32, fill: &str) {
        let ((x, y), (width, height)) = (at, size);
        self.shapes += &format!(
            "<rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" rx=\"{radius}\" \
             fill=\"{fill}\"/>\n"
        );
    }

    /// Draws the outlines of the dark pixels, then those of the lit ones.
    pub(crate) fn pixels(&mut self, pixels: impl IntoIterator<Item = (String, bool)>) {
        let mut paths = [String::new(), String::new()];
        for (outline, lit) in pixels {
            paths[usize::from(lit)] += &outline;
        }
        for (path, fill) in paths.iter().zip([DARK, LIT]) {
            if !path.is_empty() {
                self.shapes += &format!("<path fill=\"{fill}\" d=\"{path}\"/>\n");
            }
        }
    }

    pub(crate) fn label(&mut self, at: (i32, i32), dot: i32, colour: &'static str, text: String) {
        self.labels.push(Label {
            at,
            dot,
            colour,
            text,
        });
    }

    /// The picture as an SVG file, whose labels are text.
    pub fn svg(&self) -> String {
        self.document(Label::as_text)
    }

    /// The picture as a PNG file, at most 4096 pixels a side. Labels are drawn in the A00 font, so
    /// that the machine needs no font of its own.
    pub fn png(&self) -> Vec<u8> {
        let tree = usvg::Tree::from_str(&self.document(Label::as_dots), &usvg::Options::default())
            .expect("the drawing holds only numbers and our own markup");
        let scale = (MAX_PNG_SIDE / self.width.max(self.height) as f32).min(2.0);
        let side = |length: i32| (length as f32 * scale).round().max(1.0) as u32;
        let mut pixmap = tiny_skia::Pixmap::new(side(self.width), side(self.height))
            .expect("both sides are from 1 to 4096");
        let transform = tiny_skia::Transform::from_scale(scale, scale);
        resvg::render(&tree, transform, &mut pixmap.as_mut());
        encode(&pixmap).expect("writing to memory cannot fail")
    }

    fn document(&self, label: fn(&Label) -> String) -> String {
        let (width, height, shapes) = (self.width, self.height, &self.shapes);
        let labels: String = self.labels.iter().map(label).collect();
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"monospace\" text-anchor=\"middle\">\n\
             {shapes}{labels}</svg>\n"
        )
    }
}

/// The pixmap's own encoder is made for speed, and its files are many times larger.
fn encode(pixmap: &tiny_skia::Pixmap) -> Result<Vec<u8>, png::EncodingError> {
    let colours = pixmap.pixels().iter().map(|pixel| pixel.demultiply());
    let bytes = colours.flat_map(|c| [c.red(), c.green(), c.blue(), c.alpha()]);
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, pixmap.width(), pixmap.height());
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::Default);
    encoder.set_filter(png::FilterType::Up);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&bytes.collect::<Vec<u8>>())?;
    writer.finish()?;
    Ok(file)
}

impl Label {
    fn as_text(&self) -> String {
        let text = self.text.replace('&', "&amp;");
        let text = text.replace('<', "&lt;").replace('>', "&gt;");
        // Monospaced faces advance by about 0.6 of their size.
        let (x, y, size) = (self.at.0, self.at.1 + 7 * self.dot / 2, 10 * self.dot);
        let fill = self.colour;
        format!("<text x=\"{x}\" y=\"{y}\" font-size=\"{size}\" fill=\"{fill}\">{text}</text>\n")
    }

    fn as_dots(&self) -> String {
        static A00: LazyLock<Font> = LazyLock::new(Font::a00);
        let width = self.text.chars().count() as i32 * ADVANCE - 1;
        let left = self.at.0 - width * self.dot / 2;
        let top = self.at.1 - 7 * self.dot / 2;
        let mut path = String::new();
        for (place, character) in (0..).zip(self.text.chars()) {
            // The micro and ohm signs have the shapes of Greek letters.
            let character = match character {
                '\u{B5}' => 'μ',
                '\u{2126}' => 'Ω',
                other => other,
            };
            let code = (0x20..=0xFF).find(|&code| Font::a00_char(code) == Some(character));
            for (row, column) in dots(Font::ROWS) {
                if A00.row(code.unwrap_or(b'?'), row) & (0x10 >> column) != 0 {
                    let x = left + (place * ADVANCE + column as i32) * self.dot;
                    path += &square(x, top + row as i32 * self.dot, self.dot);
                }
            }
        }
        format!("<path fill=\"{}\" d=\"{path}\"/>\n", self.colour)
    }
}

/// The outline of a square, as SVG path data.
pub(crate) fn square(x: i32, y: i32, side: i32) -> String {
    format!("M{x} {y}h{side}v{side}h-{side}z")
}

/// The row and column of each dot of a character.
pub(crate) fn dots(rows: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..rows).flat_map(|row| (0..Font::COLUMNS).map(move |column| (row, column)))
}
