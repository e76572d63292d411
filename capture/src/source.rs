//! What all formats have in common: channels, and their levels on one timeline.

use std::fs::File;

use ht162x_chips::SECOND;

use crate::error::{Result, fail};
use crate::limits;

/// A file whose header has been read.
pub(crate) trait Source: Send + Sync {
    /// The format's name, for people.
    fn format(&self) -> &'static str;

    fn channels(&self) -> &[Channel];

    /// Samples a second, if the file says.
    fn rate(&self) -> Option<f64>;

    /// Reads from the start. Bit i of each sample is channel `chosen[i]`; there are 64 at most.
    fn read(&self, file: File, chosen: &[usize], timeline: &mut Timeline) -> Result<()>;
}

/// One probe, or one bit of a simulator's signal.
#[derive(Clone, Debug)]
pub(crate) struct Channel {
    pub name: String,
    /// The VCD scopes around it, each followed by a dot.
    pub scope: String,
}

impl Channel {
    pub(crate) fn new(name: impl Into<String>) -> Self {
        Channel {
            name: name.into(),
            scope: String::new(),
        }
    }
}

pub(crate) fn check_channel_count(count: usize) -> Result<()> {
    if count > limits::CHANNELS {
        fail!(
            "more than {} channels; export only the display's bus",
            limits::CHANNELS
        );
    }
    Ok(())
}

/// The time of a sample in picoseconds.
pub(crate) fn sample_time(index: u64, rate: f64) -> i128 {
    // Exact for whole rates, so that every form of a capture has the same times.
    let millihertz = ((rate * 1e3).round() as i128).max(1);
    (i128::from(index) * i128::from(SECOND) * 1000 + millihertz / 2) / millihertz
}

pub(crate) fn check_span(span: i128) -> Result<u64> {
    match u64::try_from(span) {
        Ok(span) if span <= limits::SPAN => Ok(span),
        _ => fail!(
            "the capture spans more than {} hours; check its time unit, or export a part",
            limits::SPAN / SECOND / 3600
        ),
    }
}

/// Moves the first sample to time 0, checks the times, and passes on the samples that differ.
pub(crate) struct Timeline<'a> {
    /// Takes a time and the levels; returns whether it wants more.
    sink: &'a mut dyn FnMut(u64, u64) -> bool,
    origin: i128,
    levels: Option<u64>,
    pub end: u64,
    /// The sink has had enough, and the reader should return.
    pub done: bool,
}

impl<'a> Timeline<'a> {
    pub(crate) fn new(sink: &'a mut dyn FnMut(u64, u64) -> bool) -> Self {
        Timeline {
            sink,
            origin: 0,
            levels: None,
            end: 0,
            done: false,
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.levels.is_none()
    }

    /// Moves on to `time`, in picoseconds on the file's own axis.
    pub(crate) fn advance(&mut self, time: i128) -> Result<()> {
        if self.is_empty() {
            self.origin = time;
        }
        let elapsed = time - self.origin;
        if elapsed < i128::from(self.end) {
            let seconds = |time: i128| time as f64 / SECOND as f64;
            fail!(
                "time runs backwards, from {} s to {} s; the file is cut off, sorted or joined \
                 from two, so export it again",
                seconds(self.origin + i128::from(self.end)),
                seconds(time)
            );
        }
        self.end = check_span(elapsed)?;
        Ok(())
    }

    /// Gives the levels at the present time.
    pub(crate) fn set(&mut self, levels: u64) {
        if self.levels != Some(levels) && !self.done {
            self.levels = Some(levels);
            self.done = !(self.sink)(self.end, levels);
        }
    }

    pub(crate) fn push(&mut self, time: i128, levels: u64) -> Result<()> {
        self.advance(time)?;
        self.set(levels);
        Ok(())
    }
}
