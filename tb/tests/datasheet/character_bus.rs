//! The HT163A's bus timing and busy flag, and what hosts in the field do to them.

use ht162x_chips::{MICROSECOND, MILLISECOND, NANOSECOND, Pin};
use ht162x_tb::Bench;

use crate::character::{Lcd, ONE_LINE, TWO_LINES};
use crate::measure::until;
use crate::{Outcome, hurry};

fn port(bench: &Bench, name: &str) -> u8 {
    (0..8)
        .map(|bit| u8::from(bench.output(name, bit)) << bit)
        .sum()
}

fn raise_e(lcd: &mut Lcd, rs: bool, read: bool) -> Outcome {
    lcd.host.set(Pin::Rs, rs)?;
    lcd.host.set(Pin::Rw, read)?;
    lcd.host.wait(10 * NANOSECOND)?;
    lcd.host.set(Pin::E, true)
}

fn hurried(format: u8) -> Outcome<[Lcd; 2]> {
    Ok(Lcd::both_widths(format)?.map(|lcd| Lcd {
        host: hurry(lcd.host, 250),
        ..lcd
    }))
}

#[test]
fn the_busy_flag_lasts_the_datasheets_time() -> Outcome {
    let slow = [0x01, 0x02, 0x03].map(|code| (false, Some(code), 1520));
    let quick = [0x06, 0x0C, 0x14, 0x18, 0x40, 0x80].map(|code| (false, Some(code), 37));
    let data = [(true, Some(b'A'), 43), (true, None, 43)];
    for (rs, db, nominal) in [&slow[..], &quick, &data].concat() {
        for mut lcd in hurried(ONE_LINE)? {
            lcd.access(rs, db)?;
            raise_e(&mut lcd, false, true)?;
            let busy = until(&mut lcd.host, |bench| !bench.output("db_o", 7))? / MICROSECOND;
            // It may run over by half an oscillator period, and three cycles of clk.
            assert!(
                (nominal..=nominal + 5).contains(&busy),
                "{db:02X?}: {busy} µs"
            );
        }
    }
    Ok(())
}

#[test]
fn the_bus_takes_a_500_ns_cycle_with_10_ns_hold() -> Outcome {
    for mut lcd in hurried(TWO_LINES)? {
        lcd.send(&[0xC2])?;
        lcd.write("MICRO")?;
        assert_eq!(lcd.status()?, 0x47);
        lcd.send(&[0xC2])?;
        assert_eq!(lcd.read(5)?, b"MICRO");
        assert_eq!(lcd.text(8)?, "|  MICRO");
    }
    Ok(())
}

#[test]
fn read_data_is_valid_120_ns_after_e_rises_and_only_while_it_is_high() -> Outcome {
    for mut lcd in hurried(ONE_LINE)? {
        lcd.send(&[0x80 | 0x2B])?;
        lcd.write([0x96])?;
        lcd.send(&[0x80 | 0x2B])?;
        let (driven, pulses): (u8, &[_]) = match lcd.four_bit {
            false => (0xFF, &[(false, 0x2B), (true, 0x96)]),
            true => (
                0xF0,
                &[(false, 0x20), (false, 0xB0), (true, 0x90), (true, 0x60)],
            ),
        };
        for &(rs, byte) in pulses {
            raise_e(&mut lcd, rs, true)?;
            for nanoseconds in [120, 130] {
                lcd.host.wait(nanoseconds * NANOSECOND)?;
                assert_eq!(port(&lcd.host.bench, "db_oe"), driven);
                assert_eq!(port(&lcd.host.bench, "db_o") & driven, byte);
            }
            lcd.host.set(Pin::E, false)?;
            lcd.host.wait(240 * NANOSECOND)?;
            assert_eq!(port(&lcd.host.bench, "db_oe"), 0);
        }
    }
    Ok(())
}

#[test]
fn a_hasty_host_needs_10_us_and_400_us_after_clear_or_home() -> Outcome {
    for mut lcd in hurried(TWO_LINES)? {
        lcd.write("MICROCOM".repeat(10))?;
        for (code, microseconds, data) in [(0x01, 400, "AAT"), (0xE6, 10, "OK"), (0x02, 400, "C")] {
            lcd.access(false, Some(code))?;
            lcd.host.wait(microseconds * MICROSECOND)?;
            for byte in data.bytes() {
                assert_eq!(lcd.status()? & 0x80, 0x80);
                lcd.access(true, Some(byte))?;
                lcd.host.wait(10 * MICROSECOND)?;
            }
        }
        assert_eq!(lcd.text(40)?, format!("CAT|{:>40}", "OK"));
    }
    Ok(())
}

#[test]
fn nibbles_3_3_3_2_mend_a_slipped_nibble() -> Outcome {
    for stray in 0..16 {
        let [_, mut lcd] = Lcd::both_widths(TWO_LINES)?;
        lcd.host.strobe(false, Some(stray << 4))?;
        lcd.enter_four_bit()?;
        lcd.send(&[0x28, 0x0C, 0x01])?;
        lcd.write("OK")?;
        assert_eq!(lcd.text(8)?, "OK|", "after nibble {stray:X}");
    }
    Ok(())
}

#[test]
fn a_write_whose_e_rises_during_clear_lands() -> Outcome {
    let [mut lcd, _] = Lcd::both_widths(ONE_LINE)?;
    lcd.write("MICRO")?;
    lcd.access(false, Some(0x01))?;
    assert_eq!(lcd.status()?, 0x80);
    let brisk = std::mem::replace(&mut lcd.host.pace.pulse, 2 * MILLISECOND);
    lcd.write("O")?;
    lcd.host.pace.pulse = brisk;
    lcd.write("K")?;
    assert_eq!(lcd.text(8)?, "OK");
    Ok(())
}

#[test]
fn polling_in_8_bit_mode_leaves_the_nibble_phase_alone() -> Outcome {
    for pulses in 1..=2 {
        let mut lcd = Lcd::power()?;
        for code in [0x30, 0x30, 0x20] {
            for _ in 0..pulses {
                assert_eq!(lcd.status()?, 0);
            }
            lcd.send(&[code])?;
        }
        lcd.four_bit = true;
        lcd.send(&[0x28, 0x0C])?;
        lcd.write("OK")?;
        assert_eq!(lcd.text(8)?, "OK|");
    }
    Ok(())
}
