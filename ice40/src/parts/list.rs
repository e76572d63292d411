//! The wiring page's section on the drive's parts.

use ht162x_rtl::Design;

use super::{Network, Parts, value};
use crate::wiring::table;

pub(crate) fn section(design: &Design, parts: &Parts) -> String {
    let sides = [
        ("COM", design.chip.coms, parts.com),
        ("SEG", design.kept_segs().len(), parts.seg),
    ];
    let resistor = |ohms| {
        format!(
            "{}, {}%",
            value(ohms, "Ω"),
            100.0 * parts.resistor_tolerance
        )
    };
    let capacitor = |farads| {
        let percent = 100.0 * parts.capacitor_tolerance;
        let kind = if percent < 10.0 { "C0G" } else { "C0G or X7R" };
        format!("{}, {percent}%, {kind}", value(farads, "F"))
    };
    let mut rows = Vec::new();
    let mut row =
        |count: usize, part: String, place: String| rows.push(vec![count.to_string(), part, place]);
    for (side, count, network) in sides {
        match network {
            Network::Wire => {}
            Network::Filter { ohms, farads } => {
                row(count, resistor(ohms), format!("in series with each {side}"));
                row(
                    count,
                    capacitor(farads),
                    format!("from each {side} of the glass to GND"),
                );
            }
            Network::Divider { ohms } => {
                row(
                    2 * count,
                    resistor(ohms),
                    format!("from each {side} to 3.3 V, and to GND"),
                );
            }
        }
    }
    // The sum over the electrodes of amps per volt. A divider draws most while its COM is driven,
    // and a filter at half duty.
    let siemens: f64 = (sides.iter())
        .map(|&(_, count, network)| match network {
            Network::Wire => 0.0,
            Network::Filter { ohms, .. } => count as f64 / (4.0 * ohms),
            Network::Divider { ohms } => count as f64 / ohms,
        })
        .sum();
    let milliamps = |volts: f64| format!("{:.0} mA at {volts} V", (1e3 * volts * siemens).ceil());
    let supply = match parts.shift_registers {
        0 => format!(
            "VLCD is the FPGA's 3.3 V. These parts draw up to about {}.",
            milliamps(3.3)
        ),
        count => {
            let choice = "74HC595 for 3.3 V glass, or 74AHCT595 for 5 V glass";
            row(count, choice.into(), "see \"Shift registers\"".into());
            row(count, "100 nF".into(), "from each one's VCC to GND".into());
            format!(
                "VLCD is the shift registers' supply. A 74HC595 on 5 V cannot read the FPGA's 3.3 V.\n\
                 The filters draw up to about {}, or {}, beside the shift registers' own current.",
                milliamps(3.3),
                milliamps(5.0)
            )
        }
    };
    format!(
        "## Parts for the glass\n\n![One COM and one SEG, from the FPGA to the glass](schematic.svg)\n\n{}\n\
         {supply}\n\
         The values suit this clock, and a glass of up to {} a pixel; a larger one loses contrast.\n\
         Smaller resistors or looser tolerances put DC on the glass, which damages it, or cost contrast.\n",
        table(&["Count", "Part", "Where"], rows),
        value(parts.pixel_farads, "F"),
    )
}
