//! The report for scripts.

use std::io::{Read, Write};

use anyhow::Result;
use ht162x_capture::Found;
use ht162x_glass::Reading;
use ht162x_model::{Kind, Transaction};
use serde::Serialize;
use serde_json::{Map, json};

use super::spool::Spool;
use super::{Report, Summary};
use crate::cosim::mismatch_json;
use crate::output::{print_from, seconds};

pub(super) struct Json {
    transactions: Spool,
    readings: Spool,
}

#[derive(Default, Serialize)]
struct Entry {
    time: f64,
    kind: &'static str,
    text: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    address: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    data: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cgram: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    busy: Option<bool>,
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn append(list: &mut Spool, item: &impl Serialize) {
    let separator = if list.items == 0 { "\n    " } else { ",\n    " };
    list.add(|out| {
        out.write_all(separator.as_bytes())?;
        Ok(serde_json::to_writer(out, item)?)
    });
}

impl Json {
    pub(super) fn new() -> Result<Self> {
        Ok(Json {
            transactions: Spool::new()?,
            readings: Spool::new()?,
        })
    }
}

impl Report for Json {
    fn transaction(&mut self, Transaction { time, kind }: Transaction) {
        let mut entry = Entry {
            time: seconds(time),
            kind: kind.name(),
            text: kind.to_string(),
            ..Entry::default()
        };
        match kind {
            Kind::Command { code, .. } | Kind::Instruction { code, .. } => entry.code = Some(code),
            Kind::Write { address, nibble } | Kind::Read { address, nibble } => {
                (entry.address, entry.data) = (Some(address), Some(nibble));
            }
            Kind::WriteData {
                cgram,
                address,
                byte,
            }
            | Kind::ReadData {
                cgram,
                address,
                byte,
            } => {
                (entry.address, entry.data, entry.cgram) = (Some(address), Some(byte), Some(cgram));
            }
            Kind::Status { busy, address } => {
                (entry.address, entry.busy) = (Some(address), Some(busy))
            }
            _ => {}
        }
        append(&mut self.transactions, &entry);
    }

    fn reading(&mut self, time: u64, reading: &Reading) {
        let entry = json!({
            "time": seconds(time),
            "text": reading.to_string(),
            "lines": reading.lines,
            "icons": reading.icons,
        });
        append(&mut self.readings, &entry);
    }

    fn print(self: Box<Self>, summary: &Summary) -> Result<()> {
        let Summary {
            replay,
            bench,
            replayed,
            ..
        } = summary;
        let pins = replay.wiring().connections().iter().map(|connection| {
            let found = match connection.found {
                Found::Given => "given",
                Found::FromTraffic => "traffic",
                _ => "name",
            };
            let pin = connection.pin.name().to_lowercase();
            (pin, json!({"channel": connection.channel, "found": found}))
        });
        let findings = summary.notes().into_iter().map(|note| {
            json!({
                "rule": note.rule,
                "problem": note.is_problem,
                "count": note.count,
                "time": seconds(note.time),
                "message": note.message,
            })
        });
        let mut object = json!({
            "chip": replay.design().chip.name,
            "agree": replayed.mismatch.is_none(),
            "mismatch": replayed.mismatch.as_ref().map(mismatch_json),
            "format": summary.capture.format(),
            "duration": seconds(replay.extent().end),
            "sample_period": seconds(replay.extent().sample_period),
            "pins": pins.collect::<Map<_, _>>(),
            "clock": replay.design().clock_hz,
            "clocks": bench.clocks(),
            "frames": bench.frames(),
            "close_writes": bench.close_writes(),
            "findings": findings.collect::<Vec<_>>(),
            "glass": summary.glass.to_string(),
        });
        if replay.design().chip.serial.is_some() {
            object["ram"] = summary.ram().into();
        } else {
            object["lines"] = bench.model().lines().into_iter().map(hex).collect();
            object["cgram"] = hex(bench.model().cgram()).into();
        }
        // The two long lists go in before the object's closing brace.
        let object = serde_json::to_string_pretty(&object)?;
        let head = format!(
            "{},\n  \"readings\": [",
            object[..object.len() - 1].trim_end()
        );
        print_from(
            (head.as_bytes().chain(self.readings.finish()?))
                .chain(&b"\n  ],\n  \"transactions\": ["[..])
                .chain(self.transactions.finish()?)
                .chain(&b"\n  ]\n}\n"[..]),
        )
    }
}
