//! CSV from logic analysers and oscilloscopes, also after a trip through a spreadsheet.

mod fields;
mod header;

use std::fs::File;

use self::fields::{Fields, level, volts};
use self::header::{Clock, Header, is_comment};
use crate::error::{Fault, Result, fail, quote};
use crate::number;
use crate::source::{Channel, Source, Timeline, sample_time};
use crate::text::Lines;

/// Rows that are searched for voltages when the header names no unit.
const PREVIEW_ROWS: u64 = 4096;

pub(crate) struct Csv {
    header: Header,
    channels: Vec<Channel>,
    /// For each channel in volts, the values below which it falls and above which it rises.
    thresholds: Vec<Option<(f64, f64)>>,
}

impl Csv {
    pub(crate) fn open(reopen: impl Fn() -> Result<File>) -> Result<Self> {
        let header = Lines::scan(reopen()?, Header::read)?;
        let mut csv = Csv {
            channels: (header.columns.iter().map(|c| Channel::new(&c.name))).collect(),
            thresholds: vec![None; header.columns.len()],
            header,
        };
        let analogue = csv.analogue_channels(reopen()?)?;
        if !analogue.is_empty() {
            csv.find_thresholds(reopen()?, &analogue)?;
        }
        Ok(csv)
    }

    /// Calls `row` with the cells of each row, and whether they are those of the row before.
    fn rows(&self, file: File, mut row: impl FnMut(&Fields, bool) -> Result<bool>) -> Result<()> {
        let mut fields = Fields::new(self.header.delimiter);
        let mut previous = Vec::new();
        Lines::scan(file, |lines| {
            for _ in 1..self.header.first_line {
                lines.next()?;
            }
            while let Some(line) = lines.next()? {
                let repeats = line == previous;
                if !repeats {
                    if is_comment(line) {
                        continue;
                    }
                    fields.split(line);
                    line.clone_into(&mut previous);
                }
                if fields.len() != 0 && fields.len() != self.header.width {
                    fail!(
                        "this row has {} cells and the first has {}; the file is damaged or cut \
                         off, so export it again or delete the row",
                        fields.len(),
                        self.header.width
                    );
                }
                if fields.len() != 0 && !row(&fields, repeats)? {
                    break;
                }
            }
            Ok(())
        })
    }

    fn analogue_channels(&self, file: File) -> Result<Vec<usize>> {
        let columns = &self.header.columns;
        let (mut rows, mut voltages) = (0, vec![0; columns.len()]);
        self.rows(file, |fields, _| {
            for (count, column) in voltages.iter_mut().zip(columns) {
                let cell = fields.get(column.index);
                *count += u64::from(level(cell).is_none() && volts(cell).is_some());
            }
            rows += 1;
            Ok(rows < PREVIEW_ROWS)
        })?;
        // A stray number among logic levels is damage, and must not become the high level.
        let is_analogue = |&n: &usize| columns[n].volts || voltages[n] > 2;
        let is_scope = (0..columns.len()).any(|n| is_analogue(&n));
        Ok((0..columns.len())
            .filter(|n| is_analogue(n) || is_scope && voltages[*n] > 0)
            .collect())
    }

    fn find_thresholds(&mut self, file: File, analogue: &[usize]) -> Result<()> {
        let mut ranges = vec![(f64::MAX, f64::MIN); analogue.len()];
        self.rows(file, |fields, _| {
            for ((low, high), &channel) in ranges.iter_mut().zip(analogue) {
                if let Some(value) = volts(fields.get(self.header.columns[channel].index)) {
                    (*low, *high) = (low.min(value), high.max(value));
                }
            }
            Ok(true)
        })?;
        let supply = ranges.iter().fold(0.0, |top, range| range.1.max(top));
        for ((low, high), &channel) in ranges.into_iter().zip(analogue) {
            // A channel that never switches has only noise for a range.
            let switches = high - low > 0.3 * supply;
            let (low, swing) = if switches {
                (low, high - low)
            } else {
                (0.0, supply)
            };
            self.thresholds[channel] = Some((low + 0.4 * swing, low + 0.6 * swing));
        }
        Ok(())
    }

    fn time(&self, fields: &Fields, row: u64) -> Result<i128> {
        let (column, time) = match self.header.clock {
            Clock::Rows { rate } => return Ok(sample_time(row, rate)),
            Clock::Time { column, unit } => (column, number::time(fields.get(column), unit)),
            Clock::Count { column, step, rate } => {
                let time = number::time(fields.get(column), 0).and_then(|count| {
                    let index = u64::try_from(count.abs() / step).ok()?;
                    Some(count.signum() * sample_time(index, rate))
                });
                (column, time)
            }
        };
        time.ok_or_else(|| unreadable(fields.get(column), "a time"))
    }

    fn level(&self, fields: &Fields, channel: usize, was: bool) -> Result<bool> {
        let column = &self.header.columns[channel];
        let cell = fields.get(column.index);
        let (level, wanted) = match self.thresholds[channel] {
            None => (level(cell), "a level, 0 or 1,"),
            Some((fall, rise)) => (
                volts(cell).map(|value| value > if was { fall } else { rise }),
                "a voltage",
            ),
        };
        level.ok_or_else(|| unreadable(cell, &format!("{wanted} for {}", column.name)))
    }
}

fn unreadable(cell: &[u8], wanted: &str) -> Fault {
    Fault::new(format!(
        "expected {wanted} but found {}; mend the row, or export the raw channels again",
        quote(cell)
    ))
}

impl Source for Csv {
    fn format(&self) -> &'static str {
        match self.thresholds.iter().any(Option::is_some) {
            true => "CSV in volts",
            false => "CSV",
        }
    }

    fn channels(&self) -> &[Channel] {
        &self.channels
    }

    fn rate(&self) -> Option<f64> {
        self.header.rate
    }

    fn read(&self, file: File, chosen: &[usize], timeline: &mut Timeline) -> Result<()> {
        let (mut rows, mut levels) = (0, 0_u64);
        self.rows(file, |fields, repeats| {
            if !repeats {
                let before = std::mem::take(&mut levels);
                for (place, &channel) in chosen.iter().enumerate() {
                    let was = before >> place & 1 == 1;
                    levels |= u64::from(self.level(fields, channel, was)?) << place;
                }
                timeline.push(self.time(fields, rows)?, levels)?;
            }
            rows += 1;
            Ok(!timeline.done)
        })?;
        match self.header.clock {
            Clock::Rows { rate } => timeline.advance(sample_time(rows, rate)),
            _ => Ok(()),
        }
    }
}
