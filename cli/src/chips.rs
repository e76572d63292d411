//! `ht162x chips`.

use anyhow::Result;
use ht162x_chips::{CHIPS, Chip, ClockSelect};
use serde_json::json;

use crate::Outcome;
use crate::output::{print, print_json, table};

pub(crate) fn run(json: bool) -> Result<Outcome> {
    if json {
        let chips = CHIPS.map(|chip| {
            json!({
                "name": chip.name,
                "aliases": chip.aliases,
                "coms": chip.coms,
                "segs": chip.segs,
                "nibbles": chip.serial.map(|serial| serial.nibbles),
                "address_bits": chip.serial.map(|serial| serial.address_bits),
                "biases": chip.biases,
                "duties": chip.duties.iter().map(|&duty| json!({"commons": duty.commons, "frame_hz": chip.frame_hz(duty)})).collect::<Vec<_>>(),
                "features": features(chip),
            })
        });
        print_json(&json!({ "chips": chips }))?;
    } else {
        let heading =
            ["chip", "COM x SEG", "duty", "bias", "features", "aliases"].map(str::to_owned);
        let rows = CHIPS.map(|chip| {
            [
                chip.name.to_owned(),
                format!("{} x {}", chip.coms, chip.segs),
                fractions(chip.duties.iter().map(|duty| duty.commons)),
                fractions(chip.biases.iter().copied()),
                features(chip).join(", "),
                chip.aliases.join(" "),
            ]
        });
        print(&table(&[&[heading], rows.as_slice()].concat()))?;
    }
    Ok(Outcome::Success)
}

fn fractions(denominators: impl Iterator<Item = u8>) -> String {
    denominators
        .map(|n| {
            if n == 1 {
                "static".to_owned()
            } else {
                format!("1/{n}")
            }
        })
        .collect::<Vec<_>>()
        .join(" ")
}

fn features(chip: &Chip) -> Vec<&'static str> {
    let all = [
        (chip.has_timer(), "timer"),
        (chip.has_timer(), "watchdog"),
        (chip.has_timer(), "tone"),
        (
            chip.serial
                .is_some_and(|serial| serial.clock_select != ClockSelect::Fixed),
            "OSCI",
        ),
        (chip.has_ds(), "DS pin"),
        (chip.serial.is_none(), "characters"),
        (chip.serial.is_none(), "4/8-bit bus"),
    ];
    all.into_iter()
        .filter_map(|(has, feature)| has.then_some(feature))
        .collect()
}
