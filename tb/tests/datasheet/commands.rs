//! All 256 command codes, against each datasheet's command summary.

use std::collections::BTreeMap;

use ht162x_chips::MICROSECOND;
use ht162x_tb::Host;

use crate::measure::{rise, until};
use crate::serial::*;
use crate::{Outcome, hurry};

/// Rows are a code and a name. Any letter in a code matches either bit.
const COMMON: &str = "0000-0000 SYS DIS; 0000-0001 SYS EN; 0000-0010 LCD OFF; 0000-0011 LCD ON";
const TIMERS: &str = "0000-0100 TIMER DIS; 0000-0101 WDT DIS; 0000-0110 TIMER EN; \
    0000-0111 WDT EN; 0000-1000 TONE OFF; 100X-0XXX IRQ DIS; 100X-1XXX IRQ EN; 010X-XXXX TONE 4K";
const NOT_HT1621: &str = "0000-1101 CLR TIMER; 0110-XXXX TONE 2K; 101X-0nnn F";

fn summary(chip: &str) -> Vec<&'static str> {
    let own = match chip {
        "ht1620" => "0000-111X CLR WDT; 0010-abXc BIAS",
        "ht1621" => {
            "0000-1001 TONE ON; 0000-11XX CLR TIMER; 0000-111X CLR WDT; 0001-01XX XTAL; \
             0001-10XX RC; 0001-11XX EXT; 0010-abXc BIAS; 011X-XXXX TONE 2K; 101X-Xnnn F"
        }
        "ht1622" => "0000-1111 CLR WDT; 0001-10XX RC; 0001-11XX EXT",
        "ht16220" => "0000-1111 CLR WDT",
        "ht1623" | "ht1625" | "ht1626" => "0000-111X CLR WDT; 0001-10XX RC; 0001-11XX XTAL",
        _ => return vec![COMMON],
    };
    match chip {
        "ht1621" => vec![COMMON, TIMERS, own],
        _ => vec![COMMON, TIMERS, NOT_HT1621, own],
    }
}

/// The names of all the rows that `code` matches.
fn names(chip: &str, code: u8) -> Vec<&'static str> {
    let bits = format!("{:04b}-{:04b}", code >> 4, code & 0xF);
    let rows = summary(chip).into_iter().flat_map(|rows| rows.split("; "));
    rows.filter(|row| {
        row.chars()
            .zip(bits.chars())
            .all(|(r, b)| r == b || r.is_alphabetic())
    })
    .map(|row| &row[10..])
    .collect()
}

type State = BTreeMap<&'static str, u8>;

fn power_on() -> State {
    let off = [
        "sys_en", "lcd_on", "timer_en", "wdt_en", "irq_en", "tone_on", "tone_2k", "ext",
    ];
    let rest = [("rate", 7), ("bias", 3), ("commons", 4)];
    off.map(|name| (name, 0)).into_iter().chain(rest).collect()
}

fn obey(state: &mut State, chip: &str, code: u8) {
    for name in names(chip, code) {
        let changes: &[_] = match (name, chip == "ht1621") {
            ("SYS DIS", _) if state["ext"] == 1 => &[],
            ("SYS DIS", _) => &[("sys_en", 0)],
            ("SYS EN", _) => &[("sys_en", 1)],
            ("LCD OFF", _) => &[("lcd_on", 0)],
            ("LCD ON", _) => &[("lcd_on", 1)],
            ("TIMER DIS", _) => &[("timer_en", 0)],
            ("TIMER EN", true) => &[("timer_en", 1), ("wdt_en", 0)],
            ("TIMER EN", false) => &[("timer_en", 1)],
            ("WDT DIS", true) => &[("timer_en", 0), ("wdt_en", 0)],
            ("WDT DIS", false) => &[("wdt_en", 0)],
            ("WDT EN", true) => &[("timer_en", 0), ("wdt_en", 1)],
            ("WDT EN", false) => &[("wdt_en", 1)],
            ("TONE OFF", _) => &[("tone_on", 0)],
            ("TONE ON", _) => &[("tone_on", 1)],
            ("TONE 4K", true) => &[("tone_2k", 0)],
            ("TONE 2K", true) => &[("tone_2k", 1)],
            ("TONE 4K", false) => &[("tone_2k", 0), ("tone_on", 1)],
            ("TONE 2K", false) => &[("tone_2k", 1), ("tone_on", 1)],
            ("IRQ DIS", _) => &[("irq_en", 0)],
            ("IRQ EN", _) => &[("irq_en", 1)],
            ("RC" | "XTAL", _) => &[("ext", 0)],
            ("EXT", _) => &[("ext", 1)],
            ("F", _) => &[("rate", code & 7)],
            ("BIAS", _) => &[
                ("bias", 2 + (code & 1)),
                ("commons", [2, 3, 4, 4][usize::from(code >> 2 & 3)]),
            ],
            ("CLR TIMER" | "CLR WDT", _) => &[],
            _ => panic!("{name} is not a command"),
        };
        state.extend(changes.iter().copied());
    }
}

/// The bench compares the gateware's registers with the model's whenever CS rises.
#[test]
fn every_code_sets_what_the_summary_says_and_nothing_else() -> Outcome {
    // Between them, these put each register at both of its ends.
    let backgrounds: [&[u8]; 4] = [
        &[],
        &[
            SYS_EN,
            LCD_ON,
            WDT_EN,
            TIMER_EN,
            IRQ_EN,
            TONE_2K,
            TONE_ON,
            F1,
            bias_command(2, 2),
        ],
        &[SYS_EN, EXT, WDT_EN, TONE_2K, TONE_OFF],
        &[EXT, TIMER_EN, TONE_4K, TONE_ON],
    ];
    for sheet in FAMILY {
        for background in backgrounds {
            for code in 0..=255 {
                let codes = [background, &[code]].concat();
                let mut expected = power_on();
                for &code in &codes {
                    obey(&mut expected, sheet.name, code);
                }
                let mut host = hurry(sheet.power()?, 25);
                send(&mut host, &codes)?;
                let mut found = power_on();
                found.extend(host.bench.model().registers());
                assert_eq!(found, expected, "{} after {codes:02X?}", sheet.name);
            }
        }
    }
    Ok(())
}

/// Connects only the time base or only the watchdog, and says whether it pulls IRQ low.
fn pulls_irq(host: &mut Host, enable: u8) -> Outcome<bool> {
    send(host, &[SYS_EN, F128, IRQ_EN, TIMER_DIS, WDT_DIS, enable])?;
    host.wait(4 * MICROSECOND)?;
    Ok(irq_low(&host.bench))
}

#[test]
fn only_the_clr_codes_clear_the_time_base_and_the_watchdog() -> Outcome {
    for sheet in WITH_TIMER {
        let mut host = hurry(sheet.power()?, 25);
        for code in 0..=255 {
            pulls_irq(&mut host, WDT_EN)?;
            until(&mut host, irq_low)?;
            pulls_irq(&mut host, TIMER_EN)?;
            rise(&mut host, irq_low)?;

            send(&mut host, &[code])?;
            let kept = [
                pulls_irq(&mut host, TIMER_EN)?,
                pulls_irq(&mut host, WDT_EN)?,
            ];
            let names = names(sheet.name, code);
            let expected = ["CLR TIMER", "CLR WDT"].map(|name| !names.contains(&name));
            assert_eq!(kept, expected, "{} after {code:08b}", sheet.name);
        }
    }
    Ok(())
}
