//! Seeded property tests, against a RAM as plain as an array.

use ht162x_chips::MICROSECOND;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{RngAlgorithm, TestCaseResult, TestRng, TestRunner};

use crate::character::Lcd;
use crate::hurry;
use crate::measure::lit;
use crate::serial::*;

fn check<S: Strategy>(strategy: S, property: impl Fn(S::Value) -> TestCaseResult) {
    let config = ProptestConfig {
        cases: 64,
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
        .run(&strategy, property)
        .unwrap();
}

#[test]
fn whole_nibbles_reach_ram_and_glass_at_any_speed() {
    let write = (
        any::<Index>(),
        vec(0..16_u8, 0..24),
        "[01]{0,3}",
        25..5000_u64,
        any::<bool>(),
    );
    check(
        (select(&FAMILY[..8]), vec(write, 1..8)),
        |(sheet, writes)| {
            let mut host = sheet.run(&[LCD_ON])?;
            let mut ram = vec![0; sheet.nibbles()];
            for (start, mut nibbles, stray_bits, nanoseconds, wr_idles_low) in writes {
                let start = start.index(ram.len());
                nibbles.truncate(ram.len() - start);
                host = hurry(host, nanoseconds);
                host.pace.wr_idles_low = wr_idles_low;
                sheet.open(&mut host, "101", start)?;
                for (cell, nibble) in ram[start..].iter_mut().zip(nibbles) {
                    write_nibble(&mut host, nibble)?;
                    *cell = nibble;
                }
                host.write_bits(&stray_bits)?;
                host.deselect()?;
            }
            prop_assert_eq!(&sheet.read_all(&mut host)?, &ram);
            let shown = lit(&mut host)?;
            prop_assert_eq!(
                shown.len() as u32,
                ram.iter().map(|n| n.count_ones()).sum::<u32>()
            );
            for (address, bit) in shown.into_iter().map(|(com, seg)| sheet.place(com, seg)) {
                prop_assert_eq!(ram[address] >> bit & 1, 1);
            }
            Ok(())
        },
    );
}

#[test]
fn no_command_changes_ram() {
    check(
        (select(&FAMILY[..]), vec(any::<u8>(), 1..40)),
        |(sheet, codes)| {
            let (mut host, ram) = (sheet.power()?, pattern(sheet.nibbles()));
            sheet.write(&mut host, 0, &ram)?;
            send(&mut host, &codes)?;
            prop_assert_eq!(sheet.read_all(&mut host)?, ram);
            Ok(())
        },
    );
}

#[test]
fn a_cs_pulse_recovers_from_any_strobes() {
    let strobes = vec(any::<Option<bool>>(), 0..60);
    check(
        (select(&FAMILY[..]), strobes, 0..16_u8),
        |(sheet, strobes, nibble)| {
            let mut host = sheet.power()?;
            host.select()?;
            for strobe in strobes {
                match strobe {
                    Some(bit) => host.write_bit(bit)?,
                    None => host.read_bit().map(drop)?,
                }
            }
            host.deselect()?;
            prop_assert!(!drives_data(&host.bench));
            sheet.write(&mut host, 7, &[nibble])?;
            prop_assert_eq!(sheet.read(&mut host, 7, 1)?, [nibble]);
            Ok(())
        },
    );
}

#[test]
fn nibbles_3_3_3_2_recover_the_ht163a_from_any_strobes() {
    check(
        (vec(any::<(bool, Option<u8>)>(), 0..20), any::<u8>()),
        |(strobes, code)| {
            let mut lcd = Lcd::power()?;
            for (rs, db) in strobes {
                lcd.host.strobe(rs, db)?;
                lcd.host.wait(400 * MICROSECOND)?;
            }
            lcd.enter_four_bit()?;
            lcd.send(&[0x28, 0x06, 0xC5])?;
            lcd.write([code])?;
            prop_assert_eq!(lcd.status()?, 0x46);
            prop_assert_eq!(lcd.host.bench.model().lines()[1][5], code);
            Ok(())
        },
    );
}
