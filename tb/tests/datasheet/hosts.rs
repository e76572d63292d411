//! What serial hosts in the field do, beyond the datasheets' diagrams.

use ht162x_chips::{MILLISECOND, Pin, SECOND};
use ht162x_tb::Host;

use crate::measure::{assert_voltages, hertz, lit, rests, stays};
use crate::serial::*;
use crate::{Outcome, hurry};

/// 1/3 bias with 4 COMs, SYS EN and LCD ON.
const SET_UP: [&str; 3] = ["100 001010010", "100 000000010", "100 000000110"];

fn frames(host: &mut Host, frames: &[&str]) -> Outcome {
    frames.iter().try_for_each(|bits| host.frame(bits))
}

fn assert_a_write_shows(host: &mut Host) -> Outcome {
    host.frame("101 000000 1111")?;
    assert_eq!(lit(host)?, [(0, 0), (1, 0), (2, 0), (3, 0)]);
    Ok(())
}

#[test]
fn pins_may_toggle_with_no_delay() -> Outcome {
    let mut host = hurry(HT1621.power()?, 25);
    frames(&mut host, &SET_UP)?;
    assert_a_write_shows(&mut host)
}

#[test]
fn bias_may_come_before_sys_dis_even_with_cs_low_from_power_on() -> Outcome {
    for cs in [true, false] {
        let mut host = HT1621.power()?;
        host.set(Pin::Cs, cs)?;
        frames(
            &mut host,
            &["100 001001010", "100 000000000", SET_UP[1], SET_UP[2]],
        )?;
        assert_voltages(&mut host, 3, 3, |_, _| false)?;
    }
    Ok(())
}

#[test]
fn without_sys_en_ram_is_written_and_the_glass_rests() -> Outcome {
    let mut host = HT1621.power()?;
    frames(&mut host, &["100 000000110", "101 000000 1111"])?;
    assert!(rests(&mut host)?);
    assert_eq!(HT1621.read(&mut host, 0, 1)?, [0xF]);
    Ok(())
}

#[test]
fn rd_may_be_held_low_for_good() -> Outcome {
    let mut host = HT1621.power()?;
    host.select()?;
    host.set(Pin::Rd, false)?;
    for frame in SET_UP.iter().chain(&["101 000001 1000", "110 000001"]) {
        host.select()?;
        for bit in frame.matches(['0', '1']) {
            host.write_bits(bit)?;
            assert!(!drives_data(&host.bench));
        }
        host.deselect()?;
    }
    assert_eq!(lit(&mut host)?, [(0, 1)]);
    Ok(())
}

#[test]
fn spi_padding_is_dropped_in_modes_0_and_3() -> Outcome {
    for wr_idles_low in [true, false] {
        let mut host = HT1621.power()?;
        host.pace.wr_idles_low = wr_idles_low;
        HT1621.write(&mut host, 2, &[0x6; 4])?;
        frames(
            &mut host,
            &["100 000000010 0000", "101 000010 1111 1111 0000 000"],
        )?;
        assert_eq!(HT1621.read(&mut host, 2, 4)?, [0xF, 0xF, 0x0, 0x6]);
        assert!(rests(&mut host)?);
        send(&mut host, &[LCD_ON])?;
        assert!(!rests(&mut host)?);
    }
    Ok(())
}

#[test]
fn chained_commands_run_whatever_their_ninth_bit() -> Outcome {
    let mut host = HT1621.power()?;
    send(&mut host, &[bias_command(2, 2)])?;
    host.frame("100 000000011 000000111 001010010")?;
    assert_voltages(&mut host, 4, 3, |_, _| false)
}

#[test]
fn cs_may_rise_in_place_of_the_ninth_clock() -> Outcome {
    let mut host = HT1621.run(&[TONE_2K, TONE_ON])?;
    host.frame("100 010000000 00001000")?;
    assert!(stays(&mut host, MILLISECOND, |bench| !bz(bench))?);
    send(&mut host, &[TONE_ON])?;
    approx::assert_relative_eq!(hertz(&mut host, bz)?, 4096.0, max_relative = 0.005);
    Ok(())
}

#[test]
fn a_write_may_start_at_address_3f() -> Outcome {
    let mut host = HT1621.power()?;
    host.frame("101 111111 0000 1010")?;
    assert_eq!(HT1621.read(&mut host, 0, 2)?, [0x5, 0]);
    Ok(())
}

#[test]
fn the_last_nibble_needs_no_further_edge() -> Outcome {
    let mut host = HT1621.run(&[LCD_ON])?;
    HT1621.open(&mut host, "101", 0)?;
    host.write_bits(&"0000".repeat(31))?;
    host.write_bits("1001")?;
    assert_eq!(lit(&mut host)?, [(0, 31), (3, 31)]);
    Ok(())
}

#[test]
fn filling_past_the_ht1623s_ram_changes_nothing_else() -> Outcome {
    let mut host = HT1623.run(&[LCD_ON])?;
    let registers = host.bench.model().registers();
    HT1623.write(&mut host, 0, &[[0x1; 96].as_slice(), &[0xE; 32]].concat())?;
    assert_eq!(HT1623.read_all(&mut host)?, [0x1; 96]);
    assert_eq!(host.bench.model().registers(), registers);
    assert_voltages(&mut host, 8, 4, |com, _| com % 4 == 0)
}

#[test]
fn the_ht1625_ignores_an_ht1621s_bias_command() -> Outcome {
    let mut host = HT1625.run(&[LCD_ON])?;
    host.frame("100 001010010")?;
    assert_voltages(&mut host, 8, 4, |_, _| false)
}

#[test]
fn edges_may_come_a_second_apart() -> Outcome {
    let mut host = HT1621.power()?;
    let brisk = std::mem::replace(&mut host.pace.pulse, SECOND);
    frames(&mut host, &SET_UP)?;
    host.pace.pulse = brisk;
    assert_a_write_shows(&mut host)
}

#[test]
fn read_data_holds_after_rd_rises_and_through_a_pause() -> Outcome {
    let mut host = HT1621.power()?;
    host.frame("101 000101 1010 0111")?;
    host.select()?;
    host.write_bits("110 000101")?;
    for nibble in [[true, false, true, false], [false, true, true, true]] {
        for bit in nibble {
            assert_eq!(host.read_bit()?, Some(bit));
            assert!(drives_data(&host.bench));
            assert_eq!(host.bench.output("data_o", 0), bit);
        }
        host.wait(20 * MILLISECOND)?;
    }
    Ok(())
}
