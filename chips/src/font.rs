//! The HT163A's character ROM.

/// The contents of the character ROM: 256 glyphs of 5 × 10 dots.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Font {
    glyphs: Vec<[u8; Font::ROWS]>,
}

impl Font {
    /// Rows in a glyph. A 5 × 8 glyph leaves the last two empty.
    pub const ROWS: usize = 10;

    /// One row of a glyph, from the top. Bit 4 is the left dot; rows past the glyph are empty.
    pub fn row(&self, code: u8, row: usize) -> u8 {
        self.glyphs[usize::from(code)]
            .get(row)
            .copied()
            .unwrap_or(0)
    }
}
