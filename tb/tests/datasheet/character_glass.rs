//! The HT163A's scan: COMs, SEGs and the extension outputs.

use ht162x_chips::{Font, MILLISECOND, StartOn};
use ht162x_tb::Bench;

use crate::character::{Lcd, ONE_LINE, TALL, TWO_LINES, dots, letter};
use crate::measure::{
    assert_rate, assert_voltages, frame_hertz, hertz, rise, seconds, stays, until,
};
use crate::{Outcome, SLOWEST, power_with};

/// N and F, COMs, bias, oscillator periods a row, and frame rate.
const DUTIES: [(u8, usize, u8, u32, f64); 4] = [
    (ONE_LINE, 8, 4, 400, 84.4),
    (TALL, 11, 4, 400, 61.4),
    (TWO_LINES, 16, 5, 200, 84.4),
    (TWO_LINES | TALL, 16, 5, 200, 84.4),
];

fn showing(format: u8) -> Outcome<Lcd> {
    let [lcd, _] = Lcd::both_widths(format)?;
    Ok(lcd)
}

fn pin(name: &str) -> impl Fn(&Bench) -> bool {
    move |bench| bench.output(name, 0)
}

#[test]
fn frame_row_and_shift_rates_hold_in_every_duty() -> Outcome {
    for clock_hz in [SLOWEST, 14_318_180] {
        for (format, _, _, row, frame) in DUTIES {
            let mut lcd = Lcd::new(power_with("ht163a", clock_hz, |_| ())?);
            lcd.send(&[0x30 | format])?;
            let (host, row_hz) = (&mut lcd.host, 270e3 / f64::from(row));
            let measured = frame_hertz(host)?;
            assert_rate(host, measured, frame);
            for (name, nominal) in [("cl2", 270e3), ("cl1", row_hz), ("m", row_hz)] {
                let measured = hertz(host, pin(name))?;
                assert_rate(host, measured, nominal);
            }
        }
    }
    Ok(())
}

#[test]
fn d_is_stable_as_cl2_falls_and_cl1_latches_as_the_com_changes() -> Outcome {
    let sample = |bench: &Bench| ["cl1", "cl2", "m", "d"].map(|name| bench.output(name, 0));
    for (format, commons, bias, row, _) in DUTIES {
        let mut lcd = showing(format)?;
        lcd.write("HITACHI MICROCOM".repeat(5))?;
        lcd.settle()?;
        let (mut com, mut shifts, mut d_changes) = (0, 0, 0);
        while com < commons {
            let before = sample(&lcd.host.bench);
            until(&mut lcd.host, |bench| sample(bench) != before)?;
            let [cl1, cl2, m, d] = sample(&lcd.host.bench);
            d_changes += u32::from(d != before[3]);
            if before[1] && !cl2 {
                assert_eq!([cl1, d], [before[0], before[3]]);
                shifts += 1;
            }
            if before[0] && !cl1 {
                assert_eq!(std::mem::take(&mut shifts), row);
                com += 1;
            }
            let selected = lcd.host.bench.levels().com[com % commons];
            assert_eq!(selected, if m { 0 } else { bias });
        }
        assert!(d_changes > 0);
    }
    Ok(())
}

#[test]
fn a_16x2_panel_is_rebuilt_from_the_pins() -> Outcome {
    for mut lcd in Lcd::both_widths(TWO_LINES)? {
        lcd.write("HITACHI MICROCOM")?;
        lcd.send(&[0xC0])?;
        lcd.write("A CHROMATIC TRIO")?;
        assert_eq!(lcd.text(16)?, "HITACHI MICROCOM|A CHROMATIC TRIO");
    }
    Ok(())
}

#[test]
fn a_20x4_panel_is_rebuilt_from_the_pins() -> Outcome {
    let rows = [
        "HITACHI MICROCOM KIT",
        "A CHROMATIC ROCK HIT",
        "TOMATO CARROT KIMCHI",
        "MOTOR TRACK ATOMIC A",
    ];
    for mut lcd in Lcd::both_widths(TWO_LINES)? {
        for (address, row) in [0x00, 0x40, 0x14, 0x54].into_iter().zip(rows) {
            lcd.send(&[0x80 | address])?;
            lcd.write(row)?;
        }
        assert_eq!(
            lcd.text(40)?,
            [rows[0], rows[2], "|", rows[1], rows[3]].concat()
        );
    }
    Ok(())
}

#[test]
fn one_line_runs_to_80_characters() -> Outcome {
    let (mut lcd, text) = (showing(ONE_LINE)?, "CHROMATIK".repeat(9));
    lcd.write(&text[..80])?;
    assert_eq!(lcd.text(80)?, text[..80]);
    Ok(())
}

/// Fills CGRAM, and shows its sixteen codes.
fn show_cgram(lcd: &mut Lcd) -> Outcome<Vec<u8>> {
    let bytes: Vec<u8> = (0..64_u8)
        .map(|k| k.wrapping_mul(43) % 251 + k / 32)
        .collect();
    lcd.send(&[0x40])?;
    lcd.write(&bytes)?;
    lcd.send(&[0x80])?;
    lcd.write(Vec::from_iter(0..16))?;
    lcd.settle()?;
    Ok(bytes.iter().map(|byte| byte & 0x1F).collect())
}

#[test]
fn codes_00_to_0f_show_cgram() -> Outcome {
    for (format, rows, stride) in [(ONE_LINE, 8, 8), (TALL, 11, 16)] {
        let mut lcd = showing(format)?;
        let cgram = show_cgram(&mut lcd)?;
        for code in 0..16 {
            let start = code % 8 * 8 / stride * stride;
            assert_eq!(dots(&lcd.host.bench, code), cgram[start..][..rows]);
        }
    }
    Ok(())
}

#[test]
fn the_5x10_font_has_descenders_and_its_cursor_in_row_11() -> Outcome {
    let mut lcd = showing(TALL)?;
    lcd.write([0xF0, b'T'])?;
    lcd.send(&[0x0E, 0x10])?;
    let bench = lcd.settle()?;
    let p = [0, 0, 0x16, 0x19, 0x11, 0x11, 0x1E, 0x10, 0x10, 0x10, 0];
    assert_eq!(dots(bench, 0), p);
    assert_eq!(dots(bench, 1), [0x1F, 4, 4, 4, 4, 4, 4, 0, 0, 0, 0x1F]);
    Ok(())
}

#[test]
fn blink_alternates_with_all_dots_every_102400_clocks() -> Outcome {
    for (format, line) in [(ONE_LINE, 0), (TWO_LINES, 1)] {
        let mut lcd = showing(format)?;
        lcd.send(&[0x80 | (0x40 * line as u8)])?;
        lcd.write("OK")?;
        lcd.send(&[0x0D, 0x10])?;
        lcd.settle()?;
        let host = &mut lcd.host;
        rise(host, |bench| letter(bench, line, 1) == '#')?;
        for next in ['K', '#'] {
            assert_eq!(letter(&host.bench, line, 0), 'O');
            let time = until(host, |bench| letter(bench, line, 1) == next)?;
            assert_rate(host, seconds(time), 102_400.0 / 270e3);
        }
        lcd.send(&[0x0C])?;
        lcd.settle()?;
        assert!(stays(&mut lcd.host, 50 * MILLISECOND, |bench| letter(
            bench, line, 1
        ) == 'K')?);
    }
    Ok(())
}

#[test]
fn every_dot_has_the_ideal_rms_and_no_dc_with_the_display_on_or_off() -> Outcome {
    for (format, commons, bias, ..) in DUTIES {
        let mut lcd = showing(format)?;
        let cgram = show_cgram(&mut lcd)?;
        lcd.send(&[0xC0])?;
        lcd.write([7, 6, 5, 4, 3, 2, 1, 0])?;
        assert_voltages(&mut lcd.host, commons, bias, |com, seg| {
            let address = match (commons, com) {
                (11, _) => seg / 10 * 16 + com,
                (_, ..8) => seg / 5 * 8 + com,
                _ => (7 - seg / 5) * 8 + com - 8,
            };
            cgram[address] >> (4 - seg % 5) & 1 == 1
        })?;
        lcd.send(&[0x08])?;
        assert_voltages(&mut lcd.host, commons, bias, |_, _| false)?;
    }
    Ok(())
}

#[test]
fn a_users_font_replaces_the_whole_rom() -> Outcome {
    let font = Font::read(&b"ht162x-font 1\n41 FE\n#.... ...##\n.##.. #...#\n"[..]).unwrap();
    let mut lcd = Lcd::new(power_with("ht163a", SLOWEST, |variant| {
        variant.font = Some(font)
    })?);
    lcd.send(&[0x0C])?;
    lcd.write(b"A\xFEH")?;
    let bench = lcd.settle()?;
    assert_eq!(dots(bench, 0), [0x10, 0x0C, 0, 0, 0, 0, 0, 0]);
    assert_eq!(dots(bench, 1), [0x03, 0x11, 0, 0, 0, 0, 0, 0]);
    assert_eq!(dots(bench, 2), [0; 8]);
    Ok(())
}

#[test]
fn start_on_shows_text_with_no_set_up() -> Outcome {
    let mut start = StartOn::default();
    start.four_bit = true;
    let host = power_with("ht163a", SLOWEST, |variant| variant.start_on = Some(start))?;
    let mut lcd = Lcd {
        host,
        four_bit: true,
    };
    lcd.write("HI")?;
    lcd.send(&[0xC0])?;
    lcd.write("OK")?;
    assert_eq!(lcd.text(8)?, "HI|OK");
    Ok(())
}
