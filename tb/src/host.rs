//! A host that wiggles the bus of a [`Bench`], for stimulus and for tests.

use ht162x_chips::{Event, MICROSECOND, NANOSECOND, Pin};
use ht162x_model::Transaction;

use crate::{Bench, Error};

/// How a [`Host`] times its strobes, in picoseconds.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Pace {
    /// Each level of WR, RD or E.
    pub pulse: u64,
    /// Data is valid only for 10 ns on each side of the edge that takes it, and inverted after.
    pub tight: bool,
    /// WR rests low between bits, as with SPI mode 0.
    pub wr_idles_low: bool,
}

const TIGHT: u64 = 10 * NANOSECOND;

/// Drives a [`Bench`]. What it reads is the gateware's answer, which the bench has compared.
#[non_exhaustive]
pub struct Host {
    /// The chip.
    pub bench: Bench,
    /// The timing of what is sent next; 4 µs pulses at first.
    pub pace: Pace,
    /// What the model made of the traffic. It grows until the caller drains it.
    pub log: Vec<Transaction>,
}

impl Host {
    /// A host that keeps within every datasheet's limits for writes.
    pub fn new(bench: Bench) -> Self {
        Self {
            bench,
            pace: Pace {
                pulse: 4 * MICROSECOND,
                tight: false,
                wr_idles_low: false,
            },
            log: Vec::new(),
        }
    }

    /// Sets one pin now.
    pub fn set(&mut self, pin: Pin, level: bool) -> Result<(), Error> {
        self.log.extend(self.bench.apply(Event {
            time: self.bench.time(),
            pin,
            level,
        })?);
        Ok(())
    }

    /// Lets picoseconds pass.
    pub fn wait(&mut self, time: u64) -> Result<(), Error> {
        self.bench.run_until(self.bench.time() + time)
    }

    fn hold(&mut self, pin: Pin, level: bool, time: u64) -> Result<(), Error> {
        self.set(pin, level)?;
        self.wait(time)
    }

    /// Puts WR at its idle level and lowers CS.
    pub fn select(&mut self) -> Result<(), Error> {
        self.hold(Pin::Wr, !self.pace.wr_idles_low, TIGHT)?;
        self.hold(Pin::Cs, false, self.pace.pulse)
    }

    /// Raises CS.
    pub fn deselect(&mut self) -> Result<(), Error> {
        self.hold(Pin::Cs, true, self.pace.pulse)
    }

    /// Clocks one bit in with WR.
    pub fn write_bit(&mut self, bit: bool) -> Result<(), Error> {
        let Pace {
            pulse,
            tight,
            wr_idles_low,
        } = self.pace;
        let setup = if tight { TIGHT } else { pulse };
        self.hold(Pin::Wr, false, pulse - setup)?;
        self.hold(Pin::Data, bit, setup)?;
        self.hold(Pin::Wr, true, TIGHT)?;
        self.hold(Pin::Data, bit ^ tight, pulse - TIGHT)?;
        self.set(Pin::Wr, !wr_idles_low)
    }

    /// Clocks in the ones and zeros of `bits`; other characters are for the reader.
    pub fn write_bits(&mut self, bits: &str) -> Result<(), Error> {
        bits.matches(['0', '1'])
            .try_for_each(|bit| self.write_bit(bit == "1"))
    }

    /// One CS-low period that holds `bits`, as in `"100 000000010"`.
    pub fn frame(&mut self, bits: &str) -> Result<(), Error> {
        self.select()?;
        self.write_bits(bits)?;
        self.deselect()
    }

    /// Pulses RD. Gives DATA as it was just before RD rose, or `None` if the chip did not drive it.
    pub fn read_bit(&mut self) -> Result<Option<bool>, Error> {
        self.hold(Pin::Rd, false, self.pace.pulse)?;
        let bit = self
            .bench
            .output("data_oe", 0)
            .then(|| self.bench.output("data_o", 0));
        self.hold(Pin::Rd, true, self.pace.pulse)?;
        Ok(bit)
    }

    /// One pulse of E, writing `db` or with `None` reading. Gives DB7 to DB0 as they were just
    /// before E fell; lines that the chip did not drive read 1.
    pub fn strobe(&mut self, rs: bool, db: Option<u8>) -> Result<u8, Error> {
        let Pace { pulse, tight, .. } = self.pace;
        let (byte, setup) = (db.unwrap_or(0xFF), if tight { TIGHT } else { pulse });
        self.set(Pin::Rs, rs)?;
        self.hold(Pin::Rw, db.is_none(), TIGHT)?;
        self.hold(Pin::E, true, pulse - setup)?;
        self.put(byte)?;
        self.wait(setup)?;
        let (driven, data) = (self.port("db_oe"), self.port("db_o"));
        self.hold(Pin::E, false, TIGHT)?;
        if tight {
            self.put(!byte)?;
            self.set(Pin::Rs, !rs)?;
            self.set(Pin::Rw, db.is_some())?;
        }
        self.wait(pulse - 2 * TIGHT)?;
        Ok(data | !driven)
    }

    /// A whole byte to or from the HT163A, in one pulse or, with `four_bit`, in two.
    pub fn transfer(&mut self, four_bit: bool, rs: bool, db: Option<u8>) -> Result<u8, Error> {
        if !four_bit {
            return self.strobe(rs, db);
        }
        let high = self.strobe(rs, db.map(|byte| byte | 0x0F))?;
        let low = self.strobe(rs, db.map(|byte| byte << 4 | 0x0F))?;
        Ok(high & 0xF0 | low >> 4)
    }

    fn put(&mut self, byte: u8) -> Result<(), Error> {
        (0..8).try_for_each(|bit| self.set(Pin::DB[bit], byte >> bit & 1 == 1))
    }

    fn port(&self, name: &str) -> u8 {
        (0..8)
            .map(|bit| u8::from(self.bench.output(name, bit)) << bit)
            .sum()
    }
}
