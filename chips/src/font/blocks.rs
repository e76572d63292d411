//! The `ht162x-font 1` format: blocks of glyphs side by side, each under its code.

use super::{Font, FontError, Glyphs, Lines};

pub(super) fn read(lines: &mut Lines, glyphs: &mut Glyphs) -> Result<(), FontError> {
    let mut codes = Vec::new();
    let mut row = 0;
    while let Some(line) = lines.next_content()? {
        let words: Vec<&str> = line.split_whitespace().collect();
        if !line.contains(['#', '.']) {
            codes.clear();
            row = 0;
            for word in words {
                let Some(code) = code(word) else {
                    return lines.fail(format!(
                        "{word:?} is neither a code nor a row of dots; \
                         write two hex digits such as 4A, or five of # and ."
                    ));
                };
                glyphs.define(code, lines)?;
                codes.push(code);
            }
            continue;
        }
        if codes.is_empty() {
            return lines.fail(
                "dots come before any code; put the code above them, such as 4A \
                 (a comment starts with a semicolon)",
            );
        }
        if let Some(word) = words.iter().find(|word| !is_row(word)) {
            return lines.fail(format!(
                "{word:?} is not a row of dots; write five of # (lit) and . (dark)"
            ));
        }
        if words.len() != codes.len() {
            return lines.fail(format!(
                "the line has dots for {} glyphs and its block has {} codes; \
                 give five dots under each code",
                words.len(),
                codes.len()
            ));
        }
        if row == Font::ROWS {
            return lines.fail("a glyph has at most 10 rows; remove this one, or put codes above");
        }
        for (&code, word) in codes.iter().zip(words) {
            for (column, _) in word.match_indices('#') {
                glyphs.light(code, row, column);
            }
        }
        row += 1;
    }
    Ok(())
}

fn code(word: &str) -> Option<u8> {
    let digits = word.strip_prefix("0x").unwrap_or(word);
    let two_digits = digits.len() == 2 && !digits.starts_with('+');
    u8::from_str_radix(digits, 16).ok().filter(|_| two_digits)
}

fn is_row(word: &str) -> bool {
    word.len() == Font::COLUMNS && word.chars().all(|dot| matches!(dot, '#' | '.'))
}
