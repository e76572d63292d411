//! The HT163A's character ROM.

mod bdf;
mod blocks;
mod lines;

use std::io::Read;

use lines::Lines;

/// The contents of the character ROM: 256 glyphs of 5 × 10 dots.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Font {
    glyphs: Vec<[u8; Font::ROWS]>,
}

/// Why [`Font::read`] refused a file. It prints as `line N: cause; fix`.
#[derive(Debug, thiserror::Error)]
#[error("line {line}: {message}")]
pub struct FontError {
    line: usize,
    message: String,
}

impl Font {
    /// Rows in a glyph. A 5 × 8 glyph leaves the last two empty.
    pub const ROWS: usize = 10;

    /// Dots in a row.
    pub const COLUMNS: usize = 5;

    /// Character table A00: ASCII, katakana and some symbols.
    pub fn a00() -> Font {
        Font::read(include_str!("font/a00.txt").as_bytes()).expect("the built-in font is valid")
    }

    /// Reads a font in the `ht162x-font 1` format or in BDF, whichever the content is. Codes that
    /// the file leaves out are dark. A file may have 64 MiB, and a line 4096 bytes.
    ///
    /// ```
    /// let font = ht162x_chips::Font::read("ht162x-font 1\n41\n..#..\n.#.#.\n".as_bytes())?;
    /// assert_eq!(font.row(b'A', 1), 0b01010);
    /// # Ok::<(), ht162x_chips::FontError>(())
    /// ```
    pub fn read(source: impl Read) -> Result<Font, FontError> {
        let mut lines = Lines::new(source);
        let first = lines.next_content()?.unwrap_or_default();
        let first = first.to_ascii_lowercase();
        let mut glyphs = Glyphs::default();
        match first.split_whitespace().collect::<Vec<_>>()[..] {
            ["ht162x-font", "1"] => blocks::read(&mut lines, &mut glyphs)?,
            ["ht162x-font", ..] => {
                return lines.fail(
                    "this release reads version 1 of the font format; \
                     write `ht162x-font 1`, or update ht162x",
                );
            }
            ["startfont", ..] => bdf::read(&mut lines, &mut glyphs)?,
            _ => {
                return lines.fail(
                    "this is not a font; a font starts with `ht162x-font 1`, \
                     or with `STARTFONT` if it is BDF",
                );
            }
        }
        if glyphs.defined_on.iter().all(Option::is_none) {
            return lines.fail("the font has no glyph with a code from 00 to FF; add one");
        }
        Ok(Font {
            glyphs: glyphs.rows.to_vec(),
        })
    }

    /// One row of a glyph, from the top. Bit 4 is the left dot; rows past the glyph are empty.
    pub fn row(&self, code: u8, row: usize) -> u8 {
        self.glyphs[usize::from(code)]
            .get(row)
            .copied()
            .unwrap_or(0)
    }

    /// The character that table A00 shows for a code, or its nearest likeness.
    /// `None` for 00h to 0Fh, which come from CGRAM.
    pub fn a00_char(code: u8) -> Option<char> {
        const SYMBOLS: &str = "αäβεμσρg√⁻jˣ¢£ñöpqθ∞ΩüΣπẍy千万円÷ █";
        match code {
            0x00..=0x0F => None,
            0x10..=0x1F | 0x80..=0xA0 => Some(' '),
            0x5C => Some('¥'),
            0x7E => Some('→'),
            0x7F => Some('←'),
            0x20..=0x7D => Some(char::from(code)),
            // A handakuten by JIS X 0201, but nearly every host uses it as a degree sign.
            0xDF => Some('°'),
            0xA1..=0xDE => char::from_u32(0xFF61 + u32::from(code - 0xA1)),
            0xE0..=0xFF => SYMBOLS.chars().nth(usize::from(code - 0xE0)),
        }
    }
}

/// A font while it is being read.
struct Glyphs {
    rows: [[u8; Font::ROWS]; 256],
    defined_on: [Option<usize>; 256],
}

impl Default for Glyphs {
    fn default() -> Self {
        Glyphs {
            rows: [[0; Font::ROWS]; 256],
            defined_on: [None; 256],
        }
    }
}

impl Glyphs {
    /// Notes that the current line starts the glyph for `code`.
    fn define(&mut self, code: u8, lines: &Lines) -> Result<(), FontError> {
        match self.defined_on[usize::from(code)].replace(lines.number()) {
            Some(earlier) => lines.fail(format!(
                "code {code:02X} already has a glyph on line {earlier}; remove one of them"
            )),
            None => Ok(()),
        }
    }

    fn light(&mut self, code: u8, row: usize, column: usize) {
        self.rows[usize::from(code)][row] |= 0x10 >> column;
    }
}
