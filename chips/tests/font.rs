//! The built-in font, and fonts in both file formats.

use std::io::{Read, repeat};

use ht162x_chips::Font;

const BDF: &str = "STARTFONT 2.1
FONTBOUNDINGBOX 5 10 0 -3
CHARS 2
STARTCHAR j
ENCODING 106
BBX 3 3 1 -2
BITMAP
20
A0
40
ENDCHAR
STARTCHAR wide, and beyond the ROM
ENCODING 8212
BBX 9 1 0 3
BITMAP
FF80
ENDCHAR
ENDFONT
";

const BLOCKS: &str = "ht162x-font 1
6A ; the hook of a j
.....
.....
.....
.....
.....
.....
...#.
.#.#.
..#..
";

fn read(text: &str) -> Font {
    Font::read(text.as_bytes()).unwrap()
}

fn rows(font: &Font, code: u8) -> [u8; 11] {
    std::array::from_fn(|row| font.row(code, row))
}

#[test]
fn a00_has_the_datasheets_glyphs() {
    let font = Font::a00();
    assert_eq!(rows(&font, b'F'), [31, 16, 16, 30, 16, 16, 16, 0, 0, 0, 0]);
    assert_eq!(rows(&font, 0xE7), [0, 0, 15, 17, 17, 17, 15, 1, 1, 14, 0]);
    let dots = |code| rows(&font, code).map(u8::count_ones).iter().sum::<u32>();
    // The number of squares that the datasheet's table is drawn with.
    assert_eq!((0..=255).map(dots).sum::<u32>(), 2298);
    for code in 0x10..=0xFF {
        let blank = Font::a00_char(code).unwrap() == ' ';
        assert_eq!(dots(code) == 0, blank, "{code:02X}");
    }
}

#[test]
fn codes_have_their_characters() {
    let codes = b"A\\}~\x7F\xB1\xDD\xDF\xE0\xE4\xF4\xFD\xFF";
    let text: Option<String> = codes.iter().map(|&code| Font::a00_char(code)).collect();
    assert_eq!(text.unwrap(), "A¥}→←ｱﾝ°αμΩ÷█");
    assert_eq!(Font::a00_char(7), None);
}

#[test]
fn both_formats_place_a_glyph_alike() {
    assert_eq!(rows(&read(BDF), b'j'), [0, 0, 0, 0, 0, 0, 2, 10, 4, 0, 0]);
    assert_eq!(read(BDF), read(BLOCKS));
    let lower = read(&BDF.replace("CHARS 2", "FONT_ASCENT 8"));
    assert_eq!(rows(&lower, b'j')[7..], [2, 10, 4, 0]);
}

#[test]
fn fonts_saved_on_windows_read_the_same() {
    for text in [BDF, BLOCKS] {
        let saved = format!("\u{FEFF}{}", text.replace('\n', " \r\n"));
        let utf16: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(read(&saved), read(text));
        assert_eq!(Font::read(&utf16[..]).unwrap(), read(text));
    }
}

#[test]
fn a_bad_font_names_its_line() {
    for (text, from, to, expected) in [
        ("", "", "", "line 1: this is not a font"),
        (BLOCKS, "font 1", "font 2", "line 1: this release reads"),
        (BLOCKS, "6A", "6G", "line 2: \"6G\" is neither"),
        (BLOCKS, "6A", "", "line 3: dots come before"),
        (BLOCKS, "6A", "6A 6B", "line 3: the line has dots for 1"),
        (BLOCKS, "...#.", "..#.", "line 9: \"..#.\" is not a row"),
        (BLOCKS, "...#.", "6a", "line 9: code 6A already"),
        (BLOCKS, "6A", "6A\n#####\n#####", "line 13: a glyph has at"),
        (BDF, "3 3 1", "3 3 3", "line 8: glyph 6A has a dot in col"),
        (BDF, "1 -2", "1 -4", "line 10: glyph 6A has a dot in col"),
        (BDF, "3 3 1 -2", "3 3", "line 6: \"BBX 3 3\" lacks"),
        (BDF, "A0", "Z0", "line 9: \"Z0\" is not a row"),
        (BDF, "A0\n", "", "line 10: BBX gives the glyph 3 rows"),
        (BDF, "ENCODING 106", "", "line 7: the glyph lacks"),
        (BDF, "106", "300", "line 18: the font has no glyph"),
        (BDF, "ENDFONT\n", "", "line 17: the font ends before"),
    ] {
        let error = Font::read(text.replace(from, to).as_bytes()).unwrap_err();
        assert!(error.to_string().starts_with(expected), "{error}");
    }
}

#[test]
fn endless_input_is_refused() {
    let error = Font::read(repeat(b'x')).unwrap_err();
    assert!(error.to_string().contains("longer than 4096"), "{error}");
    let comments = format!("{}\n", ";".repeat(4000)).repeat(17_000);
    let error = Font::read(BLOCKS.as_bytes().chain(comments.as_bytes())).unwrap_err();
    assert!(error.to_string().contains("larger than 64 MiB"), "{error}");
}

#[test]
fn no_damaged_byte_gets_an_error_without_a_line() {
    for text in [BDF, BLOCKS] {
        for at in 0..text.len() {
            for byte in *b"\0\n -9F#;\xC3" {
                let mut damaged = text.as_bytes().to_vec();
                damaged[at] = byte;
                if let Err(error) = Font::read(&damaged[..]) {
                    assert!(error.to_string().starts_with("line "), "{error}");
                }
            }
        }
    }
}
