//! The serial timing diagrams. Bits are in wire order.

use ht162x_chips::Pin;
use ht162x_tb::Host;

use crate::measure::{lit, rests};
use crate::serial::*;
use crate::{Outcome, hurry};

/// Pulses RD, and writes an undriven bit as `z`.
fn read_bits(host: &mut Host, count: usize) -> Outcome<String> {
    (0..count)
        .map(|_| {
            Ok(host
                .read_bit()?
                .map_or('z', |bit| if bit { '1' } else { '0' }))
        })
        .collect()
}

#[test]
fn write_takes_a5_first_and_d0_first() -> Outcome {
    let mut host = HT1621.run(&[LCD_ON])?;
    host.frame("101 000110 1000")?;
    host.frame("101 011000 0011")?;
    assert_eq!(lit(&mut host)?, [(0, 6), (2, 24), (3, 24)]);
    let ram = host.bench.model().ram();
    assert_eq!((ram[6], ram[24]), (0x1, 0xC));
    Ok(())
}

#[test]
fn successive_writes_and_reads_step_the_address() -> Outcome {
    let mut host = HT1621.power()?;
    host.frame("101 000011 1000 0100 1101")?;
    assert_eq!(host.bench.model().ram()[2..7], [0, 0x1, 0x2, 0xB, 0]);
    host.select()?;
    host.write_bits("110 000011")?;
    assert!(!drives_data(&host.bench));
    assert_eq!(read_bits(&mut host, 16)?, "1000010011010000");
    assert!(drives_data(&host.bench));
    host.set(Pin::Cs, true)?;
    assert!(!drives_data(&host.bench));
    Ok(())
}

#[test]
fn read_modify_write_reads_and_then_writes_each_address() -> Outcome {
    let mut host = HT1621.power()?;
    host.frame("101 001001 1100 0110 0001")?;
    host.select()?;
    host.write_bits("101 001001")?;
    for (old, new) in [("1100", "1010"), ("0110", "1111")] {
        assert_eq!(read_bits(&mut host, 4)?, old);
        assert!(drives_data(&host.bench));
        host.set(Pin::Wr, false)?;
        assert!(!drives_data(&host.bench));
        host.write_bits(new)?;
    }
    host.deselect()?;
    assert_eq!(HT1621.read(&mut host, 9, 3)?, [0x5, 0xF, 0x8]);
    Ok(())
}

#[test]
fn commands_and_data_alternate_across_cs_pulses() -> Outcome {
    let mut host = HT1621.power()?;
    for frame in [
        "100 000000010",
        "101 000001 0100",
        "100 000000110",
        "101 000010 0010",
    ] {
        host.frame(frame)?;
    }
    assert_eq!(lit(&mut host)?, [(1, 1), (2, 2)]);
    Ok(())
}

#[test]
fn a_command_acts_on_its_eighth_bit_and_a_cut_one_is_dropped() -> Outcome {
    let mut host = HT1621.run(&[])?;
    host.frame("100 0000001")?;
    assert!(rests(&mut host)?);
    host.select()?;
    host.write_bits("100 0000001")?;
    assert!(rests(&mut host)?);
    host.write_bits("1")?;
    assert!(!rests(&mut host)?);
    Ok(())
}

#[test]
fn unknown_ids_and_clocks_with_cs_high_do_nothing() -> Outcome {
    for sheet in FAMILY {
        let mut host = sheet.run(&[])?;
        host.write_bits("101 00000000 11111111")?;
        for id in ["000", "001", "010", "011", "111"] {
            host.select()?;
            host.write_bits(&format!("{id} 000000110 101 000000 1111"))?;
            assert_eq!(read_bits(&mut host, 4)?, "zzzz");
            host.deselect()?;
        }
        assert!(rests(&mut host)?);
        assert_eq!(sheet.read_all(&mut host)?, vec![0; sheet.nibbles()]);
    }
    Ok(())
}

#[test]
fn the_bus_takes_25_ns_pulses_with_10_ns_setup_and_hold() -> Outcome {
    for sheet in FAMILY {
        for wr_idles_low in [false, true] {
            let mut host = hurry(sheet.power()?, 25);
            host.pace.wr_idles_low = wr_idles_low;
            let nibbles = pattern(sheet.nibbles());
            sheet.write(&mut host, 0, &nibbles)?;
            sheet.open(&mut host, "101", 0)?;
            for &nibble in &nibbles {
                assert_eq!(read_nibble(&mut host)?, nibble, "{sheet:?}");
                write_nibble(&mut host, nibble ^ 0xF)?;
            }
            host.deselect()?;
            let inverse: Vec<_> = nibbles.iter().map(|nibble| nibble ^ 0xF).collect();
            assert_eq!(sheet.read_all(&mut host)?, inverse, "{sheet:?}");
        }
    }
    Ok(())
}

#[test]
fn addresses_past_the_ram_hold_nothing_and_the_counter_wraps() -> Outcome {
    for sheet in WITH_TIMER {
        let (mut host, span) = (sheet.power()?, 1 << sheet.address_bits);
        let mut nibbles = pattern(span);
        sheet.write(&mut host, 0, &nibbles)?;
        nibbles[sheet.nibbles()..].fill(0);
        assert_eq!(sheet.read(&mut host, 0, 2 * span)?, nibbles.repeat(2));
        sheet.write(&mut host, span - 1, &[0x6, 0x9])?;
        assert_eq!(sheet.read(&mut host, 0, 1)?, [0x9], "{sheet:?}");
    }
    Ok(())
}

#[test]
fn the_ht1628_wraps_after_its_last_address() -> Outcome {
    for (sheet, last) in [(HT1628, 0x39), (HT1628_STATIC, 0x1C)] {
        let mut host = sheet.power()?;
        sheet.write(&mut host, last, &[0x3, 0xA, 0x7])?;
        assert_eq!(sheet.read(&mut host, 0, 2)?, [0xA, 0x7]);
        assert_eq!(sheet.read(&mut host, last, 3)?, [0x3, 0xA, 0x7]);
    }
    Ok(())
}
