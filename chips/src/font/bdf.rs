//! Adobe's Glyph Bitmap Distribution Format. A glyph's ENCODING is its character code.

use super::{Font, FontError, Glyphs, Lines};

/// Where a bitmap lies, as BBX gives it: from the origin on the baseline, with y upwards.
#[derive(Clone, Copy)]
struct Bounds {
    width: i64,
    height: i64,
    left: i64,
    bottom: i64,
}

pub(super) fn read(lines: &mut Lines, glyphs: &mut Glyphs) -> Result<(), FontError> {
    let (mut font_bounds, mut ascent) = (None, None);
    loop {
        let line = next(lines)?;
        match keyword(&line) {
            "FONTBOUNDINGBOX" => font_bounds = Some(bounds(&line, lines)?),
            "FONT_ASCENT" => ascent = Some(numbers::<1>(&line, lines)?[0]),
            "STARTCHAR" => {
                let Some(cell) = font_bounds else {
                    return lines.fail("a glyph comes before FONTBOUNDINGBOX; add that line");
                };
                let top = ascent.unwrap_or(cell.height + cell.bottom);
                glyph(lines, glyphs, top, cell.left.min(0))?;
            }
            "ENCODING" | "BBX" | "BITMAP" | "ENDCHAR" => {
                return lines.fail("this line is outside a glyph; add the missing STARTCHAR");
            }
            "ENDFONT" => return Ok(()),
            _ => {}
        }
    }
}

/// Reads from after STARTCHAR to ENDCHAR, into a cell with the given top and left edges.
fn glyph(lines: &mut Lines, glyphs: &mut Glyphs, top: i64, left: i64) -> Result<(), FontError> {
    let (mut encoding, mut bbx) = (None, None);
    loop {
        let line = next(lines)?;
        match keyword(&line) {
            "ENCODING" => {
                let code = u8::try_from(numbers::<1>(&line, lines)?[0]).ok();
                code.map_or(Ok(()), |code| glyphs.define(code, lines))?;
                encoding = Some(code);
            }
            "BBX" => bbx = Some(bounds(&line, lines)?),
            "BITMAP" => break,
            "ENDCHAR" | "STARTCHAR" | "ENDFONT" => {
                return lines.fail("the glyph has no BITMAP; add it after BBX");
            }
            _ => {}
        }
    }
    let (Some(code), Some(bbx)) = (encoding, bbx) else {
        return lines.fail("the glyph lacks ENCODING or BBX; put both before BITMAP");
    };
    // The rows of a bitmap without width are empty lines, which are never seen here.
    let mut rows = 0..bbx.height;
    loop {
        let line = next(lines)?;
        let (ended, y) = (line == "ENDCHAR", rows.next());
        let y = match y {
            Some(y) if !ended => y,
            _ if ended && (y.is_none() || bbx.width == 0) => return Ok(()),
            _ => {
                return lines.fail(format!(
                    "BBX gives the glyph {} rows; write that many, then ENDCHAR",
                    bbx.height
                ));
            }
        };
        let digits: Option<Vec<u32>> = line.chars().map(|digit| digit.to_digit(16)).collect();
        let Some(digits) = digits.filter(|digits| 4 * digits.len() as i64 >= bbx.width) else {
            return lines.fail(format!(
                "{line:?} is not a row of {} dots; write it as whole bytes in hex",
                bbx.width
            ));
        };
        let Some(code) = code else { continue };
        let row = top - (bbx.bottom + bbx.height) + y;
        for x in (0..bbx.width).filter(|x| digits[*x as usize / 4] & (8 >> (x % 4)) != 0) {
            let column = bbx.left - left + x;
            if !(0..Font::ROWS as i64).contains(&row)
                || !(0..Font::COLUMNS as i64).contains(&column)
            {
                return lines.fail(format!(
                    "glyph {code:02X} has a dot in column {}, row {}; use a font that fits \
                     5 columns, and 10 rows down from its ascent",
                    column + 1,
                    row + 1
                ));
            }
            glyphs.light(code, row as usize, column as usize);
        }
    }
}

fn next(lines: &mut Lines) -> Result<String, FontError> {
    loop {
        match lines.next_content()? {
            Some(line) if keyword(&line) == "COMMENT" => {}
            Some(line) => return Ok(line),
            None => return lines.fail("the font ends before ENDFONT; export it again, whole"),
        }
    }
}

fn keyword(line: &str) -> &str {
    line.split_whitespace().next().unwrap_or_default()
}

/// The first `N` values after the keyword. They fit 32 bits, so that their sums cannot overflow.
fn numbers<const N: usize>(line: &str, lines: &Lines) -> Result<[i64; N], FontError> {
    let words = line.split_whitespace().skip(1).take(N);
    let values = words.map_while(|word| word.parse::<i32>().ok().map(i64::from));
    values.collect::<Vec<_>>().try_into().or_else(|_| {
        let wanted = if N == 1 { "one" } else { "four" };
        lines.fail(format!(
            "{line:?} lacks a whole number; write {wanted} after {}",
            keyword(line)
        ))
    })
}

fn bounds(line: &str, lines: &Lines) -> Result<Bounds, FontError> {
    let [width, height, left, bottom] = numbers(line, lines)?;
    if width < 0 || height < 0 {
        return lines.fail("the size is negative; write width, height, x and y offset");
    }
    Ok(Bounds {
        width,
        height,
        left,
        bottom,
    })
}
