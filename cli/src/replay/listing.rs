//! Transactions as lines for people: a frame's nibbles, or a run of characters, make one line.

use std::io::Write;

use anyhow::Result;
use ht162x_chips::{Font, MILLISECOND};
use ht162x_model::{Kind, Transaction};

use super::spool::Spool;

/// A longer pause between two bytes starts a new line.
const PAUSE: u64 = 20 * MILLISECOND;
const MOST_NIBBLES: usize = 64;
const MOST_CHARACTERS: usize = 40;

pub(super) struct Listing {
    lines: Spool,
    /// The line being gathered.
    run: Vec<Transaction>,
    polls: u64,
}

/// The column of times.
pub(super) fn stamp(time: u64) -> String {
    format!("{:12.3} ms", time as f64 / MILLISECOND as f64)
}

/// Character codes as the panel would show them, with a dot for those that it has no text for.
pub(super) fn characters(codes: impl IntoIterator<Item = u8>) -> String {
    let character = |code| Font::a00_char(code).unwrap_or('·');
    codes.into_iter().map(character).collect()
}

fn data(transaction: &Transaction) -> u8 {
    match transaction.kind {
        Kind::Write { nibble, .. } | Kind::Read { nibble, .. } => nibble,
        Kind::WriteData { byte, .. } => byte,
        _ => 0,
    }
}

impl Listing {
    pub(super) fn new() -> Result<Self> {
        Ok(Listing {
            lines: Spool::new()?,
            run: Vec::new(),
            polls: 0,
        })
    }

    pub(super) fn add(&mut self, next: Transaction) {
        if let Kind::Status { .. } = next.kind {
            self.polls += 1;
            return;
        }
        let continues = self
            .run
            .last()
            .is_some_and(|last| match (last.kind, next.kind) {
                (Kind::Write { address: a, .. }, Kind::Write { address: b, .. })
                | (Kind::Read { address: a, .. }, Kind::Read { address: b, .. }) => {
                    a.checked_add(1) == Some(b) && self.run.len() < MOST_NIBBLES
                }
                (Kind::WriteData { cgram, .. }, Kind::WriteData { .. }) => {
                    let most = if cgram { 8 } else { MOST_CHARACTERS };
                    next.time - last.time < PAUSE && self.run.len() < most
                }
                _ => false,
            });
        if !continues {
            self.end_line();
        }
        self.run.push(next);
    }

    pub(super) fn end_line(&mut self) {
        let Some(first) = self.run.first() else {
            return;
        };
        let values = self.run.iter().map(data);
        let bytes = || {
            values
                .clone()
                .map(|byte| format!(" {byte:02X}"))
                .collect::<String>()
        };
        let text = match first.kind {
            Kind::Write { .. } | Kind::Read { .. } => {
                let digit = |nibble| char::from(b"0123456789ABCDEF"[usize::from(nibble)]);
                first.to_string() + &values.skip(1).map(digit).collect::<String>()
            }
            Kind::WriteData {
                cgram: true,
                address,
                ..
            } => format!("Write CGRAM {address:02X}h ={}", bytes()),
            Kind::WriteData { address, .. } => {
                let text = characters(values.clone());
                let codes = if text.is_ascii() {
                    String::new()
                } else {
                    format!(" ={}", bytes())
                };
                format!("Write DDRAM {address:02X}h \"{text}\"{codes}")
            }
            _ => first.to_string(),
        };
        (self.lines).add(|out| writeln!(out, "{}  {text}", stamp(first.time)));
        self.run.clear();
    }

    pub(super) fn finish(mut self) -> Spool {
        self.end_line();
        if self.polls > 0 {
            let polls = self.polls;
            (self.lines).add(|out| {
                writeln!(
                    out,
                    "  and reads of the busy flag ({polls}), which --json lists"
                )
            });
        }
        if self.lines.items == 0 {
            self.lines.add(|out| writeln!(out, "  none"));
        }
        self.lines
    }
}
