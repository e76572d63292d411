//! The gateware's pins, through the parts and the glass in ngspice, to contrast and DC.

pub(crate) mod circuit;
pub(crate) mod pins;

use std::process::{Command, Stdio};

use ht162x_ice40::{Network, Parts};
use ht162x_rtl::{Design, Drive};
use ht162x_tb::Simulator;

use circuit::{Circuit, Driver, Pixel};
use pins::{ALONE, Mode, Recording, lit};

pub(crate) type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Time steps in a filter's RC. Only `shift` has enough ripple to need many.
pub(crate) fn resolution(drive: Drive) -> f64 {
    if drive == Drive::Shift { 18.0 } else { 6.0 }
}

/// The figures of the worst pixel, pattern and corner.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Figures {
    /// The share of the ideal contrast that is kept.
    pub contrast: f64,
    /// Volts, from the parts and drivers.
    pub parts_dc: f64,
    /// Volts, from the carrier.
    pub carrier_dc: f64,
}

impl Figures {
    pub(crate) fn dc(&self) -> f64 {
        self.parts_dc + self.carrier_dc
    }

    pub(crate) fn keeps_contrast(&self, drive: Drive) -> bool {
        self.contrast >= if drive == Drive::Pwm { 0.97 } else { 0.90 }
    }

    pub(crate) fn spares_the_glass(&self) -> bool {
        self.dc() < 0.020
    }
}

/// The lowest contrast and the highest DC in any of `modes`, with any driver.
pub(crate) fn worst(simulator: &Simulator, parts: &Parts, modes: &[Mode]) -> Result<Figures> {
    let design = simulator.design();
    let mut all = Vec::new();
    for &mode in modes {
        let recording = Recording::new(simulator, mode)?;
        for &driver in Driver::all(design.drive) {
            all.push(simulate(design, parts, driver, &recording, resolution(design.drive))?.0);
        }
    }
    let most_dc = all.iter().max_by(|a, b| a.dc().total_cmp(&b.dc()));
    Ok(Figures {
        contrast: all.iter().map(|one| one.contrast).fold(f64::MAX, f64::min),
        ..*most_dc.ok_or("no mode to simulate")?
    })
}

/// One frame in ngspice. The waveform is seconds, COM0 and the SEG that is on for COM0 alone.
pub(crate) fn simulate(
    design: &Design,
    parts: &Parts,
    driver: Driver,
    recording: &Recording,
    resolution: f64,
) -> Result<(Figures, Vec<[f64; 3]>)> {
    let coms = recording.mode.coms();
    let (first, last) = (recording.slots[0], recording.slots[coms]);
    let lead = (recording.slots[1] - first) / 3;
    let seconds = |network| match network {
        Network::Wire => f64::INFINITY,
        Network::Filter { ohms, farads } => ohms * farads,
        Network::Divider { ohms } => ohms / 2.0 * parts.pixel_farads * design.chip.segs as f64,
    };
    let ratio = seconds(parts.com).min(seconds(parts.seg)) / resolution / recording.step;
    let ratio = if ratio >= 1.0 {
        ratio.floor()
    } else {
        1.0 / (1.0 / ratio).ceil()
    };
    let (step, from, to) = (
        ratio * recording.step,
        lead as f64 * recording.step,
        (lead + last - first) as f64 * recording.step,
    );

    let circuit = Circuit::new(design, parts, driver, coms);
    let waveforms = circuit.waveforms(recording, first - lead, last, ratio);
    let rows = ngspice(&circuit.netlist(step, to), &waveforms)?;
    let frame: Vec<_> = rows.iter().filter(|row| row[0] > from).collect();
    if (frame.len() as f64 - (to - from) / step).abs() > 2.0 {
        return Err("ngspice did not keep to its time step, so its sums are wrong".into());
    }

    let volts = driver.volts;
    let mean = |pixel: &Pixel, power: i32| {
        let across = |row: &&Vec<f64>| (row[1 + pixel.com] - row[1 + pixel.seg]) / volts;
        frame.iter().map(|row| across(row).powi(power)).sum::<f64>() / frame.len() as f64
    };
    // One board has one glass, but its parts may be anywhere in their tolerance.
    let contrast = [true, false].map(|on_glass| {
        let rms = |on| {
            let pixels = circuit.pixels.iter();
            let chosen = pixels.filter(move |p| p.on_glass == on_glass && lit(p.pattern, 0) == on);
            chosen.map(|pixel| mean(pixel, 2).sqrt())
        };
        contrast_kept(
            recording.mode,
            rms(true).fold(1.0, f64::min),
            rms(false).fold(0.0, f64::max),
        )
    });
    // This frame's share of the carrier's DC is taken out, and the worst there is put in its place.
    let pins = |electrode| recording.area(electrode, first, last) / (last - first) as f64;
    let in_pins: Vec<_> = (0..pins::SEGS.len())
        .map(|pattern| pins(0) - pins(coms + pattern))
        .collect();
    let dc = circuit
        .pixels
        .iter()
        .map(|pixel| (mean(pixel, 1) - in_pins[pixel.pattern]).abs());
    let figures = Figures {
        contrast: contrast[0].min(contrast[1]),
        parts_dc: volts * dc.fold(0.0, f64::max),
        carrier_dc: volts * recording.carrier_dc(),
    };
    let Pixel { com, seg, .. } = circuit.pixels[ALONE];
    let waveform = frame
        .iter()
        .map(|row| [row[0] - from, row[1 + com], row[1 + seg]]);
    Ok((figures, waveform.collect()))
}

/// On over off, less 1, against the ideal's. Static drive has no such ratio, since its off is zero,
/// so there it is the difference of the mean squares.
fn contrast_kept(mode: Mode, on: f64, off: f64) -> f64 {
    let (bias, others) = (f64::from(mode.bias), mode.coms() as f64 - 1.0);
    let ideal = ((bias.powi(2) + others) / ((bias - 2.0).powi(2) + others)).sqrt();
    match mode.bias {
        1 => on * on - off * off,
        _ => (on / off - 1.0) / (ideal - 1.0),
    }
}

/// Gives a row for each time step: the time, then each saved node.
fn ngspice(netlist: &str, waveforms: &str) -> Result<Vec<Vec<f64>>> {
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("glass.cir"), netlist)?;
    std::fs::write(folder.path().join("pins.txt"), waveforms)?;
    let output = Command::new("ngspice")
        .args([
            "--no-spiceinit",
            "--batch",
            "--rawfile=glass.raw",
            "glass.cir",
        ])
        .env("SPICE_ASCIIRAWFILE", "0")
        .current_dir(&folder)
        .stdin(Stdio::null())
        .output()
        .map_err(|error| {
            format!("cannot start ngspice ({error}); run: sudo apt-get install ngspice")
        })?;
    let failed = || {
        format!(
            "ngspice failed:\n{}",
            String::from_utf8_lossy(&output.stderr)
        )
    };
    let raw = std::fs::read(folder.path().join("glass.raw")).map_err(|_| failed())?;
    let marker = b"Binary:\n";
    let body = raw.windows(marker.len()).position(|bytes| bytes == marker);
    let body = body
        .filter(|_| output.status.success())
        .ok_or_else(failed)?;

    // The header numbers the columns in an order of ngspice's own.
    let header = String::from_utf8_lossy(&raw[..body]);
    let names: Vec<_> = header
        .lines()
        .filter_map(|line| line.strip_prefix('\t')?.split('\t').nth(1))
        .collect();
    let mut columns = vec![0];
    columns.extend((0..).map_while(|n| names.iter().position(|name| *name == format!("v(n{n})"))));
    let (numbers, _) = raw[body + marker.len()..].as_chunks();
    let row = |row: &[[u8; 8]]| {
        columns
            .iter()
            .map(|&at| f64::from_ne_bytes(row[at]))
            .collect()
    };
    Ok(numbers.chunks_exact(names.len()).map(row).collect())
}
