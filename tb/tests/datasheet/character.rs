//! A driver for the HT163A, and a reader of its glass.

use ht162x_chips::{MICROSECOND, MILLISECOND};
use ht162x_tb::{Bench, Host};

use crate::measure::frames;
use crate::{Outcome, power};

pub(crate) const ONE_LINE: u8 = 0b0000;
pub(crate) const TALL: u8 = 0b0100;
pub(crate) const TWO_LINES: u8 = 0b1000;

/// Rows 1 to 7 of some glyphs, from table 4 of the HD44780U datasheet. Bit 4 is the left dot.
const GLYPHS: [(char, [u8; 7]); 11] = [
    (' ', [0; 7]),
    ('#', [0x1F; 7]),
    ('A', [0x0E, 0x11, 0x11, 0x11, 0x1F, 0x11, 0x11]),
    ('C', [0x0E, 0x11, 0x10, 0x10, 0x10, 0x11, 0x0E]),
    ('H', [0x11, 0x11, 0x11, 0x1F, 0x11, 0x11, 0x11]),
    ('I', [0x0E, 0x04, 0x04, 0x04, 0x04, 0x04, 0x0E]),
    ('K', [0x11, 0x12, 0x14, 0x18, 0x14, 0x12, 0x11]),
    ('M', [0x11, 0x1B, 0x15, 0x15, 0x11, 0x11, 0x11]),
    ('O', [0x0E, 0x11, 0x11, 0x11, 0x11, 0x11, 0x0E]),
    ('R', [0x1E, 0x11, 0x11, 0x1E, 0x14, 0x12, 0x11]),
    ('T', [0x1F, 0x04, 0x04, 0x04, 0x04, 0x04, 0x04]),
];

/// The dots of one character position, on every COM that is scanned.
pub(crate) fn dots(bench: &Bench, column: usize) -> Vec<u8> {
    let row = |row: &Vec<bool>| {
        let dots = row[5 * column..][..5].iter();
        dots.fold(0, |bits, &dot| bits << 1 | u8::from(dot))
    };
    bench.glass().iter().map(row).collect()
}

/// Reads a 5 × 8 cell. The cursor makes a letter lower case and a space `_`; all dots are `#`.
pub(crate) fn letter(bench: &Bench, line: usize, column: usize) -> char {
    let rows = &dots(bench, column)[8 * line..][..8];
    let glyph = GLYPHS.iter().find(|glyph| glyph.1 == rows[..7]);
    match (glyph, rows[7]) {
        (Some(&(' ', _)), 0x1F) => '_',
        (Some(&(letter, _)), 0x1F) => letter.to_ascii_lowercase(),
        (Some(&(letter, _)), 0) if letter != '#' => letter,
        _ => '?',
    }
}

/// A host that waits out each instruction.
pub(crate) struct Lcd {
    pub host: Host,
    pub four_bit: bool,
}

impl Lcd {
    pub(crate) fn new(host: Host) -> Self {
        Self {
            host,
            four_bit: false,
        }
    }

    pub(crate) fn power() -> Outcome<Self> {
        power("ht163a").map(Self::new)
    }

    /// One chip on each bus width, in the given N and F, with the display on.
    pub(crate) fn both_widths(format: u8) -> Outcome<[Self; 2]> {
        let (mut wide, mut narrow) = (Self::power()?, Self::power()?);
        wide.send(&[0x30 | format, 0x0C])?;
        narrow.enter_four_bit()?;
        narrow.send(&[0x20 | format, 0x0C])?;
        Ok([wide, narrow])
    }

    pub(crate) fn enter_four_bit(&mut self) -> Outcome {
        for nibble in [3, 3, 3, 2] {
            self.host.strobe(false, Some(nibble << 4 | 0xF))?;
            self.host.wait(2 * MILLISECOND)?;
        }
        self.four_bit = true;
        Ok(())
    }

    /// One access, with no wait after it.
    pub(crate) fn access(&mut self, rs: bool, db: Option<u8>) -> Outcome<u8> {
        self.host.transfer(self.four_bit, rs, db)
    }

    fn patiently(&mut self, rs: bool, db: Option<u8>) -> Outcome<u8> {
        let byte = self.access(rs, db)?;
        let slow = !rs && matches!(db, Some(1..=3));
        self.host.wait(if slow { 1600 } else { 50 } * MICROSECOND)?;
        Ok(byte)
    }

    pub(crate) fn send(&mut self, instructions: &[u8]) -> Outcome {
        let mut codes = instructions.iter();
        codes.try_for_each(|&code| self.patiently(false, Some(code)).map(drop))
    }

    pub(crate) fn write(&mut self, data: impl AsRef<[u8]>) -> Outcome {
        let mut bytes = data.as_ref().iter();
        bytes.try_for_each(|&byte| self.patiently(true, Some(byte)).map(drop))
    }

    pub(crate) fn read(&mut self, count: usize) -> Outcome<Vec<u8>> {
        (0..count).map(|_| self.patiently(true, None)).collect()
    }

    /// The busy flag and the address counter.
    pub(crate) fn status(&mut self) -> Outcome<u8> {
        self.access(false, None)
    }

    /// Waits for a whole frame that shows all that was sent.
    pub(crate) fn settle(&mut self) -> Outcome<&Bench> {
        frames(&mut self.host, 3)?;
        Ok(&self.host.bench)
    }

    /// The glass's first `columns` characters, with `|` between lines and no trailing spaces.
    pub(crate) fn text(&mut self, columns: usize) -> Outcome<String> {
        let bench = self.settle()?;
        let lines = (0..bench.glass().len() / 8).map(|line| {
            let text: String = (0..columns).map(|x| letter(bench, line, x)).collect();
            text.trim_end().to_owned()
        });
        Ok(lines.collect::<Vec<_>>().join("|"))
    }
}
