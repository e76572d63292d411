//! The host's pins, and the one event type that every source of traffic yields.

/// A nanosecond, in the picoseconds that [`Event::time`] counts.
pub const NANOSECOND: u64 = 1_000;
/// A microsecond, in picoseconds.
pub const MICROSECOND: u64 = 1_000 * NANOSECOND;
/// A millisecond, in picoseconds.
pub const MILLISECOND: u64 = 1_000 * MICROSECOND;
/// A second, in picoseconds.
pub const SECOND: u64 = 1_000 * MILLISECOND;

/// An input of a chip. Levels are electrical: `false` on [`Pin::Cs`] selects the chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs)]
pub enum Pin {
    Cs,
    Wr,
    Rd,
    Data,
    /// The HT1628's duty select.
    Ds,
    /// The external clock input.
    Osci,
    Rs,
    Rw,
    E,
    Db0,
    Db1,
    Db2,
    Db3,
    Db4,
    Db5,
    Db6,
    Db7,
}

impl Pin {
    /// The HT163A's data lines, DB0 first.
    pub const DB: [Pin; 8] = {
        use Pin::*;
        [Db0, Db1, Db2, Db3, Db4, Db5, Db6, Db7]
    };

    /// The datasheet's name, without bar or slash.
    pub fn name(self) -> &'static str {
        [
            "CS", "WR", "RD", "DATA", "DS", "OSCI", "RS", "RW", "E", "DB0", "DB1", "DB2", "DB3",
            "DB4", "DB5", "DB6", "DB7",
        ][self as usize]
    }

    /// The level that the pin has until its first [`Event`].
    pub fn idle(self) -> bool {
        !matches!(self, Pin::Ds | Pin::Osci | Pin::Rs | Pin::Rw | Pin::E)
    }
}

/// One pin takes a level. Events that share a time happen in the order of their stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    /// Picoseconds since power-on.
    pub time: u64,
    /// The pin.
    pub pin: Pin,
    /// Its level from now on, which may be the level that it had.
    pub level: bool,
}
