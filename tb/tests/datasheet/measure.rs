//! A frequency counter and a voltmeter on the gateware's pins.

use approx::{abs_diff_eq, relative_eq};
use ht162x_chips::{MICROSECOND, SECOND};
use ht162x_tb::{Bench, Host};

use crate::Outcome;

/// Picoseconds until `reached` holds, to the next microsecond.
pub(crate) fn until(host: &mut Host, mut reached: impl FnMut(&Bench) -> bool) -> Outcome<u64> {
    let start = host.bench.time();
    while !reached(&host.bench) {
        assert!(host.bench.time() - start < 5 * SECOND, "nothing in 5 s");
        host.wait(MICROSECOND)?;
    }
    Ok(host.bench.time() - start)
}

/// Picoseconds until `signal` next rises.
pub(crate) fn rise(host: &mut Host, signal: impl Fn(&Bench) -> bool) -> Outcome<u64> {
    Ok(until(host, |bench| !signal(bench))? + until(host, signal)?)
}

pub(crate) fn seconds(picoseconds: u64) -> f64 {
    picoseconds as f64 / SECOND as f64
}

/// The rate of `signal`, over whole periods that last 10 ms or more.
pub(crate) fn hertz(host: &mut Host, signal: impl Fn(&Bench) -> bool) -> Outcome<f64> {
    rise(host, &signal)?;
    let (mut periods, mut time) = (0.0, 0);
    while time < SECOND / 100 {
        time += rise(host, &signal)?;
        periods += 1.0;
    }
    Ok(periods / seconds(time))
}

/// How often the first COM is selected.
pub(crate) fn frame_hertz(host: &mut Host) -> Outcome<f64> {
    frames(host, 2)?;
    hertz(host, |bench| bench.levels().com[0] == 0)
}

/// Every rate must be within 0.5% of nominal.
#[track_caller]
pub(crate) fn assert_rate(host: &Host, measured: f64, nominal: f64) {
    let design = host.bench.design();
    assert!(
        relative_eq!(measured, nominal, max_relative = 0.005),
        "{} at {} Hz: {measured}, not {nominal}",
        design.chip.name,
        design.clock_hz,
    );
}

/// Waits until `count` more frames have ended.
pub(crate) fn frames(host: &mut Host, count: u64) -> Outcome {
    let last = host.bench.frames() + count;
    until(host, |bench| bench.frames() == last).map(drop)
}

/// The lit pixels of a whole frame that is read after now, as (COM, SEG).
pub(crate) fn lit(host: &mut Host) -> Outcome<Vec<(usize, usize)>> {
    frames(host, 3)?;
    Ok(lit_now(&host.bench))
}

pub(crate) fn lit_now(bench: &Bench) -> Vec<(usize, usize)> {
    let rows = bench.glass().iter().enumerate();
    rows.flat_map(|(c, row)| (0..row.len()).filter(|&s| row[s]).map(move |s| (c, s)))
        .collect()
}

/// Whether `holds` does at every microsecond of the next `time` picoseconds.
pub(crate) fn stays(host: &mut Host, time: u64, holds: impl Fn(&Bench) -> bool) -> Outcome<bool> {
    // Outputs take three cycles of `clk` to follow a command.
    host.wait(4 * MICROSECOND)?;
    let end = host.bench.time() + time;
    until(host, |bench| !holds(bench) || bench.time() >= end)?;
    Ok(holds(&host.bench))
}

/// Whether every electrode stays at VLCD for longer than any frame.
pub(crate) fn rests(host: &mut Host) -> Outcome<bool> {
    stays(host, SECOND / 50, |bench| {
        let levels = bench.levels();
        let mut electrodes = levels.com.iter().chain(&levels.seg);
        electrodes.all(|&level| level == levels.bias)
    })
}

/// Checks the RMS and DC of COM minus SEG for every pixel, at 1/`commons` duty and 1/`bias` bias.
pub(crate) fn assert_voltages(
    host: &mut Host,
    commons: usize,
    bias: u8,
    is_on: impl Fn(usize, usize) -> bool,
) -> Outcome {
    let (m, b) = (commons as f64, f64::from(bias));
    let on = ((b * b + m - 1.0) / m).sqrt() / b;
    let off = match bias {
        1 => 0.0,
        _ => (((b - 2.0).powi(2) + m - 1.0) / m).sqrt() / b,
    };

    frames(host, 3)?;
    let (last, mut spans) = (host.bench.frames() + 4, Vec::new());
    while host.bench.frames() < last {
        let levels = host.bench.levels().clone();
        let time = until(host, |bench| *bench.levels() != levels)?;
        assert_eq!(levels.bias, bias);
        spans.push((levels, seconds(time)));
    }

    let total: f64 = spans.iter().map(|span| span.1).sum();
    let name = host.bench.design().chip.name;
    for c in 0..commons {
        for s in 0..spans[0].0.seg.len() {
            let mean = |power| {
                let areas = spans.iter().map(|(levels, time)| {
                    ((f64::from(levels.com[c]) - f64::from(levels.seg[s])) / b).powi(power) * time
                });
                areas.sum::<f64>() / total
            };
            let (dc, rms, ideal) = (mean(1), mean(2).sqrt(), if is_on(c, s) { on } else { off });
            // Edges fall on whole cycles of clk, and the shortest half slot has 370 of them.
            assert!(
                relative_eq!(rms, ideal, max_relative = 2e-3)
                    && abs_diff_eq!(dc, 0.0, epsilon = 1e-3),
                "{name}, 1/{commons} duty, 1/{bias} bias, pixel ({c}, {s}): \
                 RMS {rms} for {ideal}, DC {dc}"
            );
        }
    }
    Ok(())
}
