//! Frame, tone and time base rates, counted at the pins.

use ht162x_chips::Pin;
use ht162x_tb::Host;

use crate::measure::{assert_rate, frame_hertz, hertz};
use crate::serial::*;
use crate::{Outcome, SLOWEST, power_with};

fn assert_frame_rates(host: &mut Host, rates: [f64; 3]) -> Outcome {
    for (commons, hz) in (2..).zip(rates) {
        send(host, &[SYS_EN, LCD_ON, bias_command(3, commons)])?;
        let measured = frame_hertz(host)?;
        assert_rate(host, measured, hz);
    }
    Ok(())
}

#[test]
fn each_chip_has_its_frame_rate() -> Outcome {
    for sheet in FAMILY {
        let mut host = sheet.run(&[LCD_ON])?;
        let measured = frame_hertz(&mut host)?;
        assert_rate(&host, measured, sheet.frame_hz);
    }
    assert_frame_rates(&mut HT1620.power()?, [64.0, 56.9, 64.0])
}

#[test]
fn the_ht1621s_rates_hold_from_1_to_100_mhz() -> Outcome {
    for clock_hz in [SLOWEST, 1_843_200, 14_318_180, 100_000_000] {
        let mut host = power_with("ht1621", clock_hz, |_| ())?;
        assert_frame_rates(&mut host, [128.0, 85.3, 64.0])?;
        for (pitch, tone_hz, rate, irq_hz) in [
            (TONE_4K, 4096.0, F128, 128.0),
            (TONE_2K, 2048.0, F1 + 6, 64.0),
        ] {
            send(&mut host, &[pitch, TONE_ON, rate, TIMER_EN, IRQ_EN])?;
            let (tone, time_base) = (hertz(&mut host, bz)?, hertz(&mut host, irq_low)?);
            assert_rate(&host, tone, tone_hz);
            assert_rate(&host, time_base, irq_hz);
        }
    }
    Ok(())
}

#[test]
fn the_ht1628s_own_oscillator_holds_at_100_mhz() -> Outcome {
    for ds in [false, true] {
        let mut host = power_with("ht1628", 100_000_000, |_| ())?;
        host.set(Pin::Ds, ds)?;
        send(&mut host, &[SYS_EN, LCD_ON])?;
        let measured = frame_hertz(&mut host)?;
        assert_rate(&host, measured, 90.0);
    }
    Ok(())
}
