//! Time base, watchdog, IRQ and tone, at the pins.

use ht162x_chips::{MICROSECOND, MILLISECOND};
use ht162x_tb::{Bench, Host};

use crate::measure::{assert_rate, hertz, rise, seconds, stays, until};
use crate::serial::*;
use crate::{Outcome, hurry};

/// What IRQ does over more than a period of the 128 Hz time base.
#[derive(Debug, PartialEq)]
enum Irq {
    Released,
    Low,
    Toggles,
}

fn irq_after(host: &mut Host, codes: &[u8]) -> Outcome<Irq> {
    send(host, codes)?;
    host.wait(4 * MICROSECOND)?;
    let low = irq_low(&host.bench);
    let steady = stays(host, 9 * MILLISECOND, |bench| irq_low(bench) == low)?;
    Ok(match (steady, low) {
        (false, _) => Irq::Toggles,
        (true, false) => Irq::Released,
        (true, true) => Irq::Low,
    })
}

/// A chip whose watchdog has timed out, with nothing connected to IRQ yet.
fn timed_out(sheet: Sheet) -> Outcome<Host> {
    let mut host = sheet.run(&[IRQ_EN])?;
    assert!(stays(&mut host, 36 * MILLISECOND, |bench| !irq_low(bench))?);
    Ok(host)
}

#[test]
fn f1_to_f128_set_the_time_base_and_the_watchdog_time() -> Outcome {
    let rates = [1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0, 128.0];
    let time_outs = [4.0, 2.0, 1.0, 0.5, 0.25, 0.125, 0.0625, 0.03125];
    for sheet in WITH_TIMER {
        for (code, (hz, time_out)) in (F1..).zip(rates.into_iter().zip(time_outs)) {
            // A fast bus, so that the frame ends within a microsecond of SYS EN's eighth bit.
            let mut host = hurry(sheet.power()?, 25);
            send(&mut host, &[code, TIMER_EN, IRQ_EN, SYS_EN])?;
            let start = host.bench.time();
            // A square wave that starts released.
            for low in [true, false, true] {
                let half = until(&mut host, |bench| irq_low(bench) == low)?;
                assert_rate(&host, seconds(half), 0.5 / hz);
            }
            send(&mut host, &[TIMER_DIS, WDT_EN])?;
            rise(&mut host, irq_low)?;
            assert_rate(&host, seconds(host.bench.time() - start), time_out);
        }
    }
    Ok(())
}

#[test]
fn the_watchdog_flag_stays_until_clr_wdt() -> Outcome {
    for sheet in WITH_TIMER {
        let mut host = timed_out(sheet)?;
        assert_eq!(irq_after(&mut host, &[WDT_EN])?, Irq::Low);
        assert!(stays(&mut host, 70 * MILLISECOND, irq_low)?);
        assert_eq!(irq_after(&mut host, &[IRQ_DIS])?, Irq::Released);
        assert_eq!(irq_after(&mut host, &[IRQ_EN, CLR_TIMER])?, Irq::Low);
        for _ in 0..8 {
            assert_eq!(irq_after(&mut host, &[CLR_WDT])?, Irq::Released);
        }
    }
    Ok(())
}

#[test]
fn the_ht1621_connects_the_later_of_timer_and_watchdog() -> Outcome {
    let mut host = timed_out(HT1621)?;
    for (codes, irq) in [
        ([WDT_EN, TIMER_EN], Irq::Toggles),
        ([TIMER_EN, WDT_EN], Irq::Low),
        ([WDT_EN, TIMER_DIS], Irq::Low),
        ([TIMER_EN, TIMER_DIS], Irq::Released),
        ([TIMER_EN, WDT_DIS], Irq::Released),
    ] {
        assert_eq!(irq_after(&mut host, &codes)?, irq, "{codes:02X?}");
    }
    Ok(())
}

#[test]
fn the_others_let_either_of_timer_and_watchdog_pull_irq() -> Outcome {
    for sheet in WITH_TIMER
        .into_iter()
        .filter(|sheet| sheet.name != "ht1621")
    {
        let mut host = timed_out(sheet)?;
        assert_eq!(irq_after(&mut host, &[WDT_EN, TIMER_EN])?, Irq::Low);
        assert_eq!(irq_after(&mut host, &[WDT_DIS])?, Irq::Toggles);
        assert_eq!(irq_after(&mut host, &[WDT_EN, CLR_WDT])?, Irq::Toggles);
        assert_eq!(irq_after(&mut host, &[TIMER_DIS, CLR_WDT])?, Irq::Released);
    }
    Ok(())
}

/// Both commands fit in one cycle of `clk`, where two toggles of a synchroniser would cancel.
#[test]
fn two_clr_commands_in_a_row_at_20_mhz_both_act() -> Outcome {
    let pairs = [
        [CLR_TIMER; 2],
        [CLR_WDT; 2],
        [CLR_TIMER, CLR_WDT],
        [CLR_WDT, CLR_TIMER],
    ];
    for sheet in [HT1621, HT1622] {
        for pair in pairs {
            for tenth in 0..10 {
                let mut host = hurry(sheet.run(&[IRQ_EN, TIMER_EN])?, 25);
                host.wait(36 * MILLISECOND + tenth * MICROSECOND / 10)?;
                assert!(irq_low(&host.bench));
                send(&mut host, &pair)?;
                let timer_cleared = sheet.name == "ht1621" || pair.contains(&CLR_TIMER);
                let released = stays(&mut host, 3800 * MICROSECOND, |bench| !irq_low(bench))?;
                assert_eq!(released, timer_cleared, "{} {pair:02X?}", sheet.name);
                let flag = irq_after(&mut host, &[TIMER_DIS, WDT_EN])? == Irq::Low;
                assert_eq!(flag, !pair.contains(&CLR_WDT), "{} {pair:02X?}", sheet.name);
            }
        }
    }
    Ok(())
}

#[test]
fn sys_dis_stops_the_watchdogs_count() -> Outcome {
    for sheet in WITH_TIMER {
        let mut host = hurry(sheet.power()?, 25);
        send(&mut host, &[IRQ_EN, WDT_EN, SYS_EN])?;
        host.wait(10 * MILLISECOND)?;
        send(&mut host, &[SYS_DIS])?;
        assert!(stays(&mut host, 40 * MILLISECOND, |bench| !irq_low(bench))?);
        send(&mut host, &[SYS_EN])?;
        let rest = rise(&mut host, irq_low)?;
        assert_rate(&host, seconds(rest), 0.03125 - 0.010);
    }
    Ok(())
}

fn assert_tone(host: &mut Host, hz: Option<f64>) -> Outcome {
    let floats = host.bench.design().chip.name == "ht1620";
    let pins_are_right = |bench: &Bench| {
        let (bz, bz_n) = (bz(bench), bench.output("bz_n", 0));
        let levels = if hz.is_some() {
            bz != bz_n
        } else {
            !bz && !bz_n
        };
        levels && (!floats || bench.output("bz_oe", 0) == hz.is_some())
    };
    assert!(stays(host, MILLISECOND, pins_are_right)?);
    if let Some(hz) = hz {
        let measured = hertz(host, bz)?;
        assert_rate(host, measured, hz);
    }
    Ok(())
}

#[test]
fn a_pitch_starts_the_tone_on_all_but_the_ht1621() -> Outcome {
    for sheet in WITH_TIMER {
        let (mut host, ht1621) = (sheet.run(&[])?, sheet.name == "ht1621");
        assert_tone(&mut host, None)?;
        for (code, on_ht1621, on_others) in [
            (TONE_ON, Some(4096.0), None),
            (TONE_OFF, None, None),
            (TONE_2K, None, Some(2048.0)),
            (TONE_ON, Some(2048.0), Some(2048.0)),
            (TONE_4K, Some(4096.0), Some(4096.0)),
            (SYS_DIS, None, None),
            (SYS_EN, Some(4096.0), Some(4096.0)),
            (TONE_OFF, None, None),
        ] {
            send(&mut host, &[code])?;
            assert_tone(&mut host, if ht1621 { on_ht1621 } else { on_others })?;
        }
    }
    Ok(())
}
