//! The HT163A's instructions, with the worked examples of the HD44780U datasheet.

use crate::Outcome;
use crate::character::{Lcd, ONE_LINE, TWO_LINES};

/// Instructions, then data, and what eight columns show after them.
type Step = (&'static [u8], &'static str, &'static str);

fn follow(lcd: &mut Lcd, steps: &[Step]) -> Outcome {
    for &(instructions, data, shown) in steps {
        lcd.send(instructions)?;
        lcd.write(data)?;
        assert_eq!(lcd.text(8)?, shown, "after {instructions:02X?} {data:?}");
    }
    Ok(())
}

fn follow_in_both_widths(format: u8, steps: &[Step]) -> Outcome {
    let mut lcds = Lcd::both_widths(format)?.into_iter();
    lcds.try_for_each(|mut lcd| follow(&mut lcd, steps))
}

/// Table 11, from step 3.
const ONE_LINE_EXAMPLE: [Step; 16] = [
    (&[0x0E], "", "_"),
    (&[0x06], "", "_"),
    (&[], "H", "H_"),
    (&[], "I", "HI_"),
    (&[], "TACHI", "HITACHI_"),
    (&[0x07], "", "HITACHI_"),
    (&[], " ", "ITACHI _"),
    (&[], "M", "TACHI M_"),
    (&[], "ICROKO", "MICROKO_"),
    (&[0x10], "", "MICROKo"),
    (&[0x10], "", "MICROkO"),
    (&[], "C", "ICROCo"),
    (&[0x1C], "", "MICROCo"),
    (&[0x14], "", "MICROCO_"),
    (&[], "M", "ICROCOM_"),
    (&[0x02], "", "hITACHI"),
];

#[test]
fn the_8_bit_one_line_example() -> Outcome {
    let mut lcd = Lcd::power()?;
    follow(&mut lcd, &[(&[], "", ""), (&[0x30], "", "")])?;
    follow(&mut lcd, &ONE_LINE_EXAMPLE)
}

/// Table 12.
#[test]
fn the_4_bit_one_line_example() -> Outcome {
    let mut lcd = Lcd::power()?;
    lcd.send(&[0x20])?;
    lcd.four_bit = true;
    lcd.send(&[0x20])?;
    follow(&mut lcd, &ONE_LINE_EXAMPLE)
}

/// Table 13.
#[test]
fn the_two_line_example() -> Outcome {
    follow_in_both_widths(
        TWO_LINES,
        &[
            (&[0x0E, 0x06], "", "_|"),
            (&[], "HITACHI", "HITACHI_|"),
            (&[0xC0], "", "HITACHI|_"),
            (&[], "MICROCO", "HITACHI|MICROCO_"),
            (&[0x07], "M", "ITACHI|ICROCOM_"),
            (&[0x02], "", "hITACHI|MICROCOM"),
        ],
    )
}

#[test]
fn it_powers_on_ready_blank_and_incrementing_on_one_line() -> Outcome {
    let mut lcd = Lcd::power()?;
    assert_eq!(lcd.status()?, 0);
    assert_eq!(lcd.read(80)?, [b' '; 80]);
    follow(&mut lcd, &[(&[], "OK", ""), (&[0x0C], "", "OK")])?;
    assert_eq!(lcd.host.bench.glass().len(), 8);
    Ok(())
}

#[test]
fn clear_restores_increment_and_home_keeps_the_entry_mode() -> Outcome {
    follow_in_both_widths(
        TWO_LINES,
        &[
            (&[0x0E, 0x04, 0xC3], "TAC", "|_CAT"),
            (&[0x18, 0x03], "", "_| CAT"),
            (&[0x83], "KO", " _OK| CAT"),
            (&[0x18, 0x01], "", "_|"),
            (&[], "OK", "OK_|"),
            (&[0x08], "", "|"),
            (&[0x0C], "", "OK|"),
        ],
    )
}

#[test]
fn entry_shift_follows_ddram_writes_only() -> Outcome {
    for mut lcd in Lcd::both_widths(ONE_LINE)? {
        follow(&mut lcd, &[(&[0x05, 0x82], "TAC", "   CAT")])?;
        lcd.send(&[0x07, 0x80])?;
        assert_eq!(lcd.read(3)?, b"CAT");
        follow(
            &mut lcd,
            &[(&[0x40], "OK", "   CAT"), (&[0x83], "O", "  CATO")],
        )?;
    }
    Ok(())
}

#[test]
fn each_line_shifts_round_its_own_length() -> Outcome {
    follow_in_both_widths(
        TWO_LINES,
        &[
            (&[0xA7], "HI", "|I"),
            (&[0xE7], "OK", "K|I"),
            (&[0x1C], "", "HK|OI"),
            (&[0x18; 41], "", "K|I"),
        ],
    )?;
    follow_in_both_widths(
        ONE_LINE,
        &[
            (&[0xCF], "OK", "K"),
            (&[0x1C], "", "OK"),
            (&[0x18; 40], "", ""),
            (&[0x18; 40], "", "OK"),
        ],
    )
}

#[test]
fn the_address_counter_wraps_both_ways() -> Outcome {
    for (format, select, last, first) in [
        (ONE_LINE, 0x80, 0x4F, 0x00),
        (TWO_LINES, 0x80, 0x27, 0x40),
        (TWO_LINES, 0x80, 0x67, 0x00),
        (TWO_LINES, 0x40, 0x3F, 0x00),
    ] {
        for mut lcd in Lcd::both_widths(format)? {
            for (entry, cursor, from, to) in [(0x06, 0x14, last, first), (0x04, 0x10, first, last)]
            {
                lcd.send(&[entry, select | from])?;
                lcd.write([from])?;
                assert_eq!(lcd.status()?, to);
                lcd.send(&[select | from])?;
                assert_eq!((lcd.read(1)?[0], lcd.status()?), (from, to));
                lcd.send(&[select | from, cursor])?;
                assert_eq!(lcd.status()?, to);
            }
        }
    }
    Ok(())
}

#[test]
fn address_28_is_the_start_of_line_2() -> Outcome {
    follow_in_both_widths(
        TWO_LINES,
        &[(&[0xA8], "OK", "|OK"), (&[0xAB], "HI", "|OK HI")],
    )
}

#[test]
fn ddram_and_cgram_keep_every_byte_apart() -> Outcome {
    for mut lcd in Lcd::both_widths(TWO_LINES)? {
        let bytes: Vec<u8> = (0..144_u8).map(|k| k.wrapping_mul(37)).collect();
        let memories = [(0x80, &bytes[..80]), (0x40, &bytes[80..])];
        for (select, bytes) in memories {
            lcd.send(&[select])?;
            lcd.write(bytes)?;
        }
        for (select, bytes) in memories {
            lcd.send(&[select])?;
            assert_eq!(lcd.read(bytes.len())?, bytes);
        }
        lcd.send(&[0x01])?;
        assert_eq!(lcd.read(80)?, [b' '; 80]);
        lcd.send(&[0x40])?;
        assert_eq!(lcd.read(64)?, bytes[80..]);
    }
    Ok(())
}

#[test]
fn reads_come_from_a_prefetch_that_writes_do_not_load() -> Outcome {
    for mut lcd in Lcd::both_widths(ONE_LINE)? {
        lcd.write("abcdef")?;
        lcd.send(&[0x80])?;
        lcd.write("X")?;
        // The stale byte of address 0 comes first, and the read steps past address 1.
        assert_eq!(lcd.read(2)?, b"ac");
        lcd.write("Y")?;
        lcd.send(&[0x10])?;
        assert_eq!(lcd.read(2)?, b"Ye");
    }
    Ok(())
}
