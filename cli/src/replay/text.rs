//! The report for people. The long lists come first, so that the result stays on the screen.

use std::io::{Read, Write};

use anyhow::Result;
use ht162x_capture::Found;
use ht162x_chips::{MILLISECOND, Pin};
use ht162x_glass::Reading;
use ht162x_model::Transaction;

use super::listing::{Listing, characters, stamp};
use super::spool::Spool;
use super::{Note, Report, Summary};
use crate::output::{print_from, seconds};

const WIDTH: usize = 100;

pub(super) struct Text {
    listing: Listing,
    readings: Spool,
}

impl Text {
    pub(super) fn new() -> Result<Self> {
        Ok(Text {
            listing: Listing::new()?,
            readings: Spool::new()?,
        })
    }
}

impl Report for Text {
    fn transaction(&mut self, transaction: Transaction) {
        self.listing.add(transaction);
    }

    fn frame_end(&mut self) {
        self.listing.end_line();
    }

    fn reading(&mut self, time: u64, reading: &Reading) {
        let stamp = stamp(time);
        let text = drawn(reading).join(&format!("\n{:1$}  ", "", stamp.len()));
        self.readings.add(|out| writeln!(out, "{stamp}  {text}"));
    }

    fn print(self: Box<Self>, summary: &Summary) -> Result<()> {
        let readings = if self.readings.items > 0 {
            "\nThe display read\n"
        } else {
            ""
        };
        let glass = match summary.is_grid {
            true => summary.glass.lines.clone(),
            false => drawn(&summary.glass),
        };
        let sections = [
            section("Capture", capture(summary)),
            memory(summary),
            section(&format!("Glass ({})", summary.glass_name), glass),
            section(
                "Findings",
                summary.notes().iter().flat_map(finding).collect(),
            ),
            verdict(summary),
        ];
        print_from(
            (b"Transactions\n".chain(self.listing.finish().finish()?))
                .chain(readings.as_bytes())
                .chain(self.readings.finish()?)
                .chain(sections.concat().as_bytes()),
        )
    }
}

/// Several rows go between bars, which show where the spaces are.
fn drawn(reading: &Reading) -> Vec<String> {
    if reading.lines.len() < 2 {
        let text = reading.to_string();
        return vec![if text.is_empty() {
            "(blank)".to_owned()
        } else {
            text
        }];
    }
    let rows = reading.lines.iter().map(|line| format!("|{line}|"));
    let icons: Vec<_> = reading
        .icons
        .iter()
        .map(|icon| format!("[{icon}]"))
        .collect();
    rows.chain((!icons.is_empty()).then(|| icons.join(" ")))
        .collect()
}

fn section(title: &str, lines: Vec<String>) -> String {
    let body = if lines.is_empty() {
        "none".to_owned()
    } else {
        lines.join("\n  ")
    };
    format!("\n{title}\n  {body}\n")
}

fn capture(summary: &Summary) -> Vec<String> {
    let (extent, wiring) = (summary.replay.extent(), summary.replay.wiring());
    let period = extent.sample_period as f64 / 1e3;
    let sampling = match extent.period_is_stated {
        true => format!(", a sample every {period} ns"),
        false if period > 0.0 => format!(", with its edges on a grid of {period} ns"),
        false => String::new(),
    };
    let seconds = seconds(extent.end);
    let mut lines = vec![format!(
        "{}, {seconds:.6} s{sampling}",
        summary.capture.format()
    )];
    for (found, how) in [
        (Found::Given, "as given"),
        (Found::ByName, "by name"),
        (Found::FromTraffic, "worked out from the traffic"),
    ] {
        let pins: Vec<_> = (wiring.connections().iter())
            .filter(|connection| connection.found == found)
            .map(|c| format!("{}={}", c.pin.name().to_lowercase(), c.channel))
            .collect();
        if !pins.is_empty() {
            lines.push(format!("pins {how}: {}", pins.join(",")));
        }
    }
    let is_serial = summary.replay.design().chip.serial.is_some();
    let absent = [
        (
            is_serial && !wiring.has(Pin::Rd),
            "no RD channel, so RD is taken as high",
        ),
        (
            !is_serial && !wiring.has(Pin::Rw),
            "no R/W channel, so every access is taken as a write",
        ),
        (wiring.is_four_bit(), "4-bit wiring: DB0 to DB3 read as 1"),
    ];
    lines.extend(
        absent
            .iter()
            .filter(|line| line.0)
            .map(|line| line.1.to_owned()),
    );
    lines
}

fn memory(summary: &Summary) -> String {
    let model = summary.bench.model();
    if model.chip().serial.is_some() {
        let ram = summary.ram().to_uppercase();
        let rows = (0..ram.len())
            .step_by(32)
            .map(|at| format!("{at:02X}h  {}", &ram[at..ram.len().min(at + 32)]));
        return section(
            "RAM (a digit for each address; D0 is bit 0)",
            rows.collect(),
        );
    }
    let lines = (model.lines().into_iter().zip([0x00, 0x40]))
        .map(|(codes, at)| format!("{at:02X}h  |{}|", characters(codes.iter().copied())));
    let glyphs = (model.cgram().chunks(8).enumerate())
        .filter(|(_, rows)| rows.iter().any(|&row| row != 0))
        .map(|(code, rows)| {
            let rows: Vec<_> = rows.iter().map(|row| format!("{row:02X}")).collect();
            format!("{:02X}h  {}", 8 * code, rows.join(" "))
        });
    section("DDRAM", lines.collect()) + &section("CGRAM", glyphs.collect())
}

fn finding(note: &Note) -> Vec<String> {
    let at = note.time as f64 / MILLISECOND as f64;
    let kind = if note.is_problem { "problem" } else { "note" };
    let mut lines = vec![match note.count {
        1 => format!("{} ({kind}): once, at {at:.3} ms", note.rule),
        count => format!("{} ({kind}): {count} times, first at {at:.3} ms", note.rule),
    }];
    let mut line = " ".to_owned();
    for word in note.message.split(' ') {
        if line.len() + word.len() > WIDTH - 3 {
            lines.push(std::mem::replace(&mut line, " ".to_owned()));
        }
        line = line + " " + word;
    }
    lines.push(line);
    lines
}

fn verdict(summary: &Summary) -> String {
    let (design, bench) = (summary.replay.design(), summary.bench);
    let chip = design.chip.title();
    match &summary.replayed.mismatch {
        Some(mismatch) => format!(
            "\n{chip}: gateware and model DISAGREE, and the replay stopped there\n{mismatch}\n"
        ),
        None => format!(
            "\n{chip}: gateware and model agree ({} frames, {} cycles of clk at {} Hz)\n",
            bench.frames(),
            bench.clocks(),
            design.clock_hz
        ),
    }
}
