//! The table of contrast and DC in `docs/drives.md`. Run it with `scripts/bench-analogue`.

mod harness;
mod plot;

use std::process::ExitCode;

use ht162x_chips::{CHIPS, Chip};
use ht162x_ice40::Parts;
use ht162x_rtl::{Design, Drive};
use ht162x_tb::Simulator;

use harness::pins::Mode;
use harness::{Result, worst};

const USAGE: &str = "usage: bench-analogue [CHIP pwm|tristate|shift HZ|lowest]... | plot";
const USUAL_HZ: u32 = 12_000_000;
const SEGMENT_FARADS: f64 = 100e-12;
const DRIVES: [Drive; 3] = [Drive::Pwm, Drive::Tristate, Drive::Shift];

/// `None` is the lowest clock that the design takes.
fn design(chip: &'static Chip, drive: Drive, clock_hz: Option<u32>) -> Design {
    let mut design = Design::new(chip);
    design.drive = drive;
    design.clock_hz = clock_hz.unwrap_or(design.lowest_clock_hz());
    design
}

/// Every chip at 12 MHz. Then, at the other clocks, the chip with the most glass on eight COMs and
/// the one with the shortest slot.
fn table() -> Result<Vec<Design>> {
    let mut designs = Vec::new();
    for drive in DRIVES {
        designs.extend(CHIPS.map(|chip| design(chip, drive, Some(USUAL_HZ))));
    }
    designs.retain(|design| design.check().is_ok());
    for drive in [Drive::Pwm, Drive::Shift] {
        for chip in [Chip::find("ht1625")?, Chip::find("ht163a")?] {
            let clocks = [None, Some(16_000_000), Some(100_000_000)];
            let others = clocks.map(|clock| design(chip, drive, clock)).into_iter();
            designs.extend(others.filter(|design| design.clock_hz != USUAL_HZ));
        }
    }
    Ok(designs)
}

fn chosen(words: &[String]) -> Result<Design> {
    let [chip, drive, clock] = words else {
        return Err(USAGE.into());
    };
    let drive = DRIVES
        .into_iter()
        .find(|known| known.to_string() == *drive)
        .ok_or(USAGE)?;
    let clock = (clock != "lowest")
        .then(|| clock.parse())
        .transpose()
        .map_err(|_| USAGE)?;
    let design = design(Chip::find(chip)?, drive, clock);
    design.check()?;
    Ok(design)
}

/// Prints the design's worst figures, and says whether they meet the bars. Where the parts allow
/// less than a segment's capacitance, a second row shows what whole segments get.
fn rows(design: &Design) -> Result<bool> {
    let mut parts = Parts::new(design).ok_or(USAGE)?;
    let simulator = Simulator::generated(design)?;
    let passes = row(&simulator, &parts)?;
    if design.chip.coms < 16 && parts.pixel_farads < SEGMENT_FARADS && design.clock_hz == USUAL_HZ {
        parts.pixel_farads = SEGMENT_FARADS;
        row(&simulator, &parts)?;
    }
    Ok(passes)
}

fn row(simulator: &Simulator, parts: &Parts) -> Result<bool> {
    let design = simulator.design();
    let figures = worst(simulator, parts, &Mode::all(design))?;
    let passes = figures.keeps_contrast(design.drive) && figures.spares_the_glass();
    println!(
        "| {} | `{}` | {} | {} | {} | {:.0} | {:.1}% | {:.1} | {:.1} | {} |",
        design.chip.title(),
        design.drive,
        f64::from(design.clock_hz) / 1e6,
        parts.com.values(),
        parts.seg.values(),
        1e12 * parts.pixel_farads,
        100.0 * figures.contrast,
        1e3 * figures.dc(),
        1e3 * figures.carrier_dc,
        if passes { "met" } else { "**missed**" },
    );
    Ok(passes)
}

fn run(words: &[String]) -> Result<bool> {
    if words == ["plot"] {
        let chip = Chip::find("ht1621")?;
        print!(
            "{}",
            plot::svg(&DRIVES.map(|drive| design(chip, drive, Some(USUAL_HZ))))?
        );
        return Ok(true);
    }
    let designs = match words {
        [] => table()?,
        _ => words.chunks(3).map(chosen).collect::<Result<_>>()?,
    };
    println!(
        "| Chip | Drive | MHz | On a COM | On a SEG | Pixel, pF | Contrast | DC, mV | Carrier's part | Bars |"
    );
    println!("|---|---|---|---|---|---|---|---|---|---|");
    designs
        .iter()
        .try_fold(true, |passes, design| Ok(rows(design)? && passes))
}

fn main() -> ExitCode {
    match run(&std::env::args().skip(1).collect::<Vec<_>>()) {
        Ok(passes) => ExitCode::from(u8::from(!passes)),
        Err(error) => {
            eprintln!("{error}");
            ExitCode::from(2)
        }
    }
}
