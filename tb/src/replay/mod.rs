//! A logic-analyser capture, through gateware and model.

mod character;
mod serial;
mod settle;

use std::sync::mpsc::{self, SyncSender};
use std::{mem, thread};

use ht162x_capture::{Capture, Extent, Wiring};
use ht162x_chips::{Event, Pin, StartOn, Vdd};
use ht162x_model::{Conditions, Finding, Model, Monitor, Transaction};
use ht162x_rtl::{Design, DesignError};

use crate::{Bench, Error, Mismatch};
use settle::Settle;

/// Events handed to the simulation at a time.
const BATCH: usize = 8192;

/// What the beginning of a capture lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Start {
    /// Pulses of WR or E that end a frame or a byte begun before the capture. They are not replayed.
    pub skipped_clocks: u64,
    /// The host writes to the display but never sets it up, so it must have done that earlier.
    pub is_late: bool,
    /// The host moves only DB4 to DB7 of the HT163A's data lines.
    pub four_bit: bool,
}

/// Something that happened during a [`Replay`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Step<'a> {
    /// The host completed this.
    Transaction(Transaction),
    /// CS rose.
    FrameEnd,
    /// The gateware has lit new pixels for more than one frame.
    Settled {
        /// When the first such frame ended.
        time: u64,
        /// As [`Bench::glass`] gives them.
        pixels: &'a [Vec<bool>],
    },
    /// The simulation has reached this time.
    Progress(u64),
}

/// How a [`Replay`] ended. Memory and glass are those of its [`Bench`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Replayed {
    /// The disagreement that stopped it, if any.
    pub mismatch: Option<Mismatch>,
    /// About the whole capture.
    pub findings: Vec<Finding>,
}

/// A capture that has been read through once, and is ready for the bench.
pub struct Replay<'a> {
    capture: &'a Capture,
    wiring: Wiring,
    design: Design,
    ds: Option<bool>,
    extent: Extent,
    start: Start,
}

impl<'a> Replay<'a> {
    /// Checks the whole capture, and works out how it begins. `ds` ties the HT1628's pin.
    pub fn new(
        capture: &'a Capture,
        mut wiring: Wiring,
        mut design: Design,
        ds: Option<bool>,
    ) -> Result<Self, Error> {
        if ds.is_some() {
            wiring.disconnect(Pin::Ds);
        }
        if !design.variant.osci {
            wiring.disconnect(Pin::Osci);
        }
        let read = |apply: &mut dyn FnMut(Event)| {
            capture.play(&wiring, |event| {
                apply(event);
                Ok::<_, Error>(())
            })
        };
        let (extent, start) = match design.chip.serial {
            Some(facts) => {
                let model = Model::new(design.chip, &design.variant).map_err(DesignError::from)?;
                let mut survey = serial::Survey::new(model, facts);
                (read(&mut |event| survey.apply(event))?, survey.finish())
            }
            None => {
                let mut survey = character::Survey::new();
                (read(&mut |event| survey.apply(event))?, survey.finish())
            }
        };
        if start.is_late {
            let mode = design.variant.start_on.get_or_insert(StartOn::default());
            mode.four_bit |= start.four_bit;
        }
        Ok(Replay {
            capture,
            wiring,
            design,
            ds,
            extent,
            start,
        })
    }

    /// The design to put on the bench: that given, but starting on if the capture begins late.
    pub fn design(&self) -> &Design {
        &self.design
    }

    /// The channels that are replayed.
    pub fn wiring(&self) -> &Wiring {
        &self.wiring
    }

    /// The capture's length and sample period.
    pub fn extent(&self) -> Extent {
        self.extent
    }

    /// What its beginning lacks.
    pub fn start(&self) -> Start {
        self.start
    }

    /// Plays the capture on a fresh bench of [`Replay::design`], and on until the glass has settled.
    /// Findings are judged by the limits at `vdd`.
    pub fn run(
        &self,
        bench: &mut Bench,
        vdd: Vdd,
        mut observe: impl FnMut(Step),
    ) -> Result<Replayed, Error> {
        let (chip, variant) = (self.design.chip, self.design.effective_variant());
        let conditions = Conditions::new(vdd, Some(self.extent.sample_period));
        let mut monitor = Monitor::new(chip, &variant, conditions).map_err(DesignError::from)?;
        let mut settle = Settle::new(chip);
        // Reading and judging the capture run beside the simulation, which takes longer than both.
        let (sender, batches) = mpsc::sync_channel(4);
        let outcome = thread::scope(|scope| {
            let reader = scope.spawn(|| self.read(&mut monitor, sender));
            let simulated = batches.into_iter().flatten().try_for_each(|event| {
                settle.run_until(bench, event.time, &mut observe)?;
                if let Some(transaction) = bench.apply(event)? {
                    observe(Step::Transaction(transaction));
                } else if (event.pin, event.level) == (Pin::Cs, true) {
                    observe(Step::FrameEnd);
                }
                Ok(())
            });
            reader
                .join()
                .expect("the reader does not panic")
                .and(simulated)
        })
        .and_then(|()| settle.finish(bench, self.extent.end, &mut observe));
        bench.end_trace()?;
        let mismatch = match outcome {
            Ok(()) => None,
            Err(Error::Mismatch(mismatch)) => Some(*mismatch),
            Err(error) => return Err(error),
        };
        Ok(Replayed {
            mismatch,
            findings: monitor.findings(),
        })
    }

    /// Gives the whole capture to the monitor, and to the simulation for as long as that listens.
    fn read(&self, monitor: &mut Monitor, simulation: SyncSender<Vec<Event>>) -> Result<(), Error> {
        let mut batch = Vec::with_capacity(BATCH);
        self.play(|event| {
            monitor.apply(event);
            batch.push(event);
            if batch.len() == BATCH {
                let _ = simulation.send(mem::replace(&mut batch, Vec::with_capacity(BATCH)));
            }
            Ok(())
        })?;
        let _ = simulation.send(batch);
        Ok(())
    }

    fn play(&self, mut apply: impl FnMut(Event) -> Result<(), Error>) -> Result<(), Error> {
        if let Some(level) = self.ds {
            apply(Event {
                time: 0,
                pin: Pin::Ds,
                level,
            })?;
        }
        // Without its first pulse of CS or E, the chip hears nothing of a cut frame or byte.
        let mut hidden_edges = if self.start.skipped_clocks > 0 { 2 } else { 0 };
        let played = self.capture.play(&self.wiring, |event| {
            if hidden_edges > 0 && matches!(event.pin, Pin::Cs | Pin::E) {
                hidden_edges -= 1;
                return Ok(());
            }
            apply(event)
        });
        played.map(drop)
    }
}
