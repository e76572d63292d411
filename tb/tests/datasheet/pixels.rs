//! From the serial chips' RAM to the voltage across each pixel.

use ht162x_tb::Host;

use crate::measure::{assert_voltages, frames, lit, lit_now, rests, until};
use crate::serial::*;
use crate::{Outcome, hurry};

#[test]
fn every_ram_bit_alone_lights_exactly_its_pixel() -> Outcome {
    for sheet in FAMILY {
        let mut host = hurry(sheet.run(&[LCD_ON])?, 25);
        frames(&mut host, 1)?;
        for (com, seg) in (0..sheet.commons).flat_map(|c| (0..sheet.segs).map(move |s| (c, s))) {
            let (address, bit) = sheet.place(com, seg);
            sheet.write(&mut host, address, &[1 << bit])?;
            // A frame has just begun, so the next shows nothing from before the write.
            frames(&mut host, 2)?;
            let expected = match sheet.commons {
                1 => vec![(0, seg), (1, seg)],
                _ => vec![(com, seg)],
            };
            assert_eq!(lit_now(&host.bench), expected, "{sheet:?}");
            sheet.write(&mut host, address, &[0])?;
        }
    }
    Ok(())
}

/// Shows a pattern and its inverse, so that each pixel is measured on and off.
fn assert_both_patterns(sheet: Sheet, host: &mut Host, commons: usize, bias: u8) -> Outcome {
    for flip in [0, 0xF] {
        let ram: Vec<_> = pattern(sheet.nibbles()).iter().map(|n| n ^ flip).collect();
        sheet.write(host, 0, &ram)?;
        assert_voltages(host, commons, bias, |com, seg| {
            let (address, bit) = sheet.place(com, seg);
            ram[address] >> bit & 1 == 1
        })?;
    }
    Ok(())
}

#[test]
fn every_pixel_has_the_ideal_rms_and_no_dc() -> Outcome {
    FAMILY.into_iter().try_for_each(|sheet| {
        assert_both_patterns(sheet, &mut sheet.run(&[LCD_ON])?, sheet.commons, sheet.bias)
    })
}

#[test]
fn rms_and_dc_hold_in_all_six_bias_and_duty_modes() -> Outcome {
    for sheet in [HT1620, HT1621] {
        for (bias, commons) in [(2, 2), (2, 3), (2, 4), (3, 2), (3, 3), (3, 4)] {
            let mut host = sheet.run(&[bias_command(bias, commons), LCD_ON])?;
            assert_both_patterns(sheet, &mut host, commons, bias)?;
        }
    }
    Ok(())
}

#[test]
#[should_panic(expected = "pixel (1, 2): RMS")]
fn the_voltmeter_finds_one_wrong_pixel() {
    let mut host = HT1621.run(&[LCD_ON]).unwrap();
    assert_voltages(&mut host, 4, 3, |com, seg| (com, seg) == (1, 2)).unwrap();
}

#[test]
fn a_frame_is_the_type_a_waveform_and_unused_coms_stay_unselected() -> Outcome {
    let mut host = HT1621.run(&[bias_command(3, 3), LCD_ON])?;
    HT1621.write(&mut host, 0, &[0b1101])?;
    frames(&mut host, 3)?;
    for (com, seg) in [
        ([0, 2, 2, 2], [3, 1]),
        ([3, 1, 1, 1], [0, 2]),
        ([2, 0, 2, 2], [1, 1]),
        ([1, 3, 1, 1], [2, 2]),
        ([2, 2, 0, 2], [3, 1]),
        ([1, 1, 3, 1], [0, 2]),
        ([0, 2, 2, 2], [3, 1]),
    ] {
        let levels = host.bench.levels().clone();
        assert_eq!((&levels.com[..], &levels.seg[..2]), (&com[..], &seg[..]));
        until(&mut host, |bench| *bench.levels() != levels)?;
    }
    Ok(())
}

#[test]
fn lcd_off_and_sys_dis_rest_the_glass_and_lose_nothing() -> Outcome {
    for sheet in FAMILY {
        let mut host = sheet.power()?;
        assert!(rests(&mut host)?);
        sheet.write(&mut host, 0, &pattern(8))?;
        send(&mut host, &[SYS_EN, LCD_ON])?;
        let picture = lit(&mut host)?;
        assert!(!picture.is_empty());
        for (off, on) in [(LCD_OFF, LCD_ON), (SYS_DIS, SYS_EN)] {
            send(&mut host, &[off])?;
            assert!(rests(&mut host)?, "{sheet:?}");
            send(&mut host, &[on])?;
            assert_eq!(lit(&mut host)?, picture, "{sheet:?}");
        }
    }
    Ok(())
}
