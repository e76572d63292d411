//! Seeded random traffic through a [`Bench`].

use std::collections::BTreeMap;
use std::io::Write;

use crate::stimulus::Stimulus;
use crate::{Bench, Error, Host, Mismatch, Simulator};

/// One run. The same design, seed and length always give the same traffic.
#[derive(Default)]
#[non_exhaustive]
pub struct Cosim {
    /// Chooses the traffic.
    pub seed: u64,
    /// Frames on the serial bus, or accesses to the HT163A. `None` is one round of the stimulus,
    /// which covers everything once.
    pub transactions: Option<u64>,
    /// Picoseconds from power-on for which the bus stays idle.
    pub start: u64,
    /// Where to write the gateware's ports as VCD.
    pub trace: Option<Box<dyn Write>>,
}

/// What a run did, up to its end or its mismatch.
#[derive(Debug)]
#[non_exhaustive]
pub struct Report {
    /// Transactions sent.
    pub transactions: u64,
    /// Frames scanned with the glass driven.
    pub frames: u64,
    /// Cycles of `clk` simulated.
    pub clocks: u64,
    /// See [`Bench::close_writes`].
    pub close_writes: u64,
    /// How often each thing that the stimulus aims at happened.
    pub coverage: BTreeMap<String, u64>,
    /// `None` if gateware and model agreed.
    pub mismatch: Option<Mismatch>,
}

impl Cosim {
    /// Runs it, telling `progress` the transactions sent and the number to send.
    pub fn run(
        self,
        simulator: &Simulator,
        mut progress: impl FnMut(u64, u64),
    ) -> Result<Report, Error> {
        let mut bench = Bench::new(simulator)?;
        if let Some(sink) = self.trace {
            bench.trace(sink)?;
        }
        let mut stimulus = Stimulus::new(Host::new(bench), self.seed);
        let waited = stimulus.host.bench.run_until(self.start);
        let mismatch = match waited.and_then(|()| stimulus.run(self.transactions, &mut progress)) {
            Ok(()) => None,
            Err(Error::Mismatch(mismatch)) => Some(*mismatch),
            Err(error) => return Err(error),
        };
        let bench = &mut stimulus.host.bench;
        bench.end_trace()?;
        Ok(Report {
            transactions: stimulus.sent,
            frames: bench.frames(),
            clocks: bench.clocks(),
            close_writes: bench.close_writes(),
            coverage: stimulus.coverage.counts,
            mismatch,
        })
    }
}
