//! The comparator: gateware and model, fed the same events and compared on every cycle.

use std::collections::VecDeque;
use std::io::Write;

use ht162x_chips::{Event, Pin, SECOND};
use ht162x_model::{Kind, Model, Signals, Transaction};
use ht162x_rtl::{Design, DesignError, LATENCY, TickRate};

use crate::error::Difference;
use crate::expected::Expected;
use crate::outputs::electrode_name;
use crate::panel::Panel;
use crate::readback::Readback;
use crate::trace::Trace;
use crate::verilator::{Instance, idle_pins};
use crate::{Error, Levels, Mismatch, Simulator, state};

/// The model's outputs, on their way to the cycle after which the gateware must show them.
struct Delayed {
    due: u64,
    signals: Signals,
    levels: Option<Levels>,
}

/// A powered chip, twice over. Any call that moves time fails at the first disagreement.
pub struct Bench {
    design: Design,
    gateware: Instance,
    internals: bool,
    model: Model,
    /// Bit n is the level of the pin whose discriminant is n.
    pins: u32,
    time: u64,
    /// Rising edges of `clk` so far, and the time of the next.
    edge: u64,
    next_edge_time: u64,
    rate: TickRate,
    /// The next tick follows edge `tick_edge`, with `tick_rest` / step of a cycle to carry over.
    tick_edge: u64,
    tick_rest: u64,
    /// The next edge must look at the model's outputs, or pass OSCI on to it.
    model_moved: bool,
    osci_moved: bool,
    /// The model's outputs when last looked at.
    seen: (Signals, u64),
    delayed: VecDeque<Delayed>,
    expected: Expected,
    kept_segs: Vec<usize>,
    readback: Readback,
    levels: Levels,
    panel: Panel,
    trace: Option<Trace>,
    recent: VecDeque<Transaction>,
    last_fetch: Option<(u8, u64)>,
    close_writes: u64,
}

impl Bench {
    /// Powers both up, with every pin at its idle level.
    pub fn new(simulator: &Simulator) -> Result<Self, Error> {
        let design = simulator.design().clone();
        let model =
            Model::new(design.chip, &design.effective_variant()).map_err(DesignError::from)?;
        let gateware = simulator.instance();
        let mut bench = Self {
            internals: simulator.has_internals(),
            pins: idle_pins(&design),
            time: 0,
            edge: 0,
            next_edge_time: 0,
            rate: design.tick_rate(),
            tick_edge: 0,
            tick_rest: 0,
            model_moved: false,
            osci_moved: false,
            seen: (model.signals(), model.electrode_changes()),
            delayed: VecDeque::new(),
            expected: Expected::new(&design, Levels::default(), model.bus()),
            kept_segs: design.kept_segs(),
            readback: Readback::new(&design, gateware.outputs()),
            levels: Levels::default(),
            panel: Panel::new(&design, gateware.outputs()),
            trace: None,
            recent: VecDeque::new(),
            last_fetch: None,
            close_writes: 0,
            design,
            gateware,
            model,
        };
        bench.gateware.set(bench.pins)?;
        bench.delayed.push_back(Delayed {
            due: 1,
            signals: bench.seen.0,
            levels: Some(bench.model_levels()),
        });
        bench.tick();
        Ok(bench)
    }

    /// Runs up to the event's time and applies it. An event from the past is applied now.
    pub fn apply(&mut self, event: Event) -> Result<Option<Transaction>, Error> {
        self.run_until(event.time)?;
        if self.pin(event.pin) == event.level {
            return Ok(None);
        }
        self.pins ^= 1 << event.pin as u32;
        self.gateware.set(self.pins)?;
        self.record()?;
        if event.pin == Pin::Osci {
            self.osci_moved = true;
            return Ok(None);
        }

        let transaction = self.model.apply(event);
        self.model_moved = true;
        if let Some(transaction) = &transaction {
            self.note(transaction);
        }
        // The busy flag rises with no latency.
        if self.model.signals().busy {
            self.expected.set_busy(true);
            self.delayed
                .iter_mut()
                .for_each(|outputs| outputs.signals.busy = true);
        }
        self.expected.set_bus(self.model.bus());
        let frame_ends = matches!((event.pin, event.level), (Pin::Cs, true) | (Pin::E, false));
        self.check_bus(frame_ends)
            .map_err(|difference| self.mismatch(difference))?;
        Ok(transaction)
    }

    /// Runs every edge of `clk` up to `time`, in picoseconds since power-on.
    pub fn run_until(&mut self, time: u64) -> Result<(), Error> {
        if time >= self.next_edge_time {
            let last =
                (u128::from(time) * u128::from(self.design.clock_hz) / u128::from(SECOND)) as u64;
            while self.edge < last {
                self.step(last)?;
            }
            self.next_edge_time = self.time_of(last + 1);
        }
        self.time = self.time.max(time);
        Ok(())
    }

    /// Runs one cycle, or as many up to `last` as the model is still for.
    fn step(&mut self, last: u64) -> Result<(), Error> {
        let next = self.edge + 1;
        if std::mem::take(&mut self.model_moved) {
            self.sample_model(next + LATENCY);
        }
        let mut moves = self.expected.has_carrier();
        if self
            .delayed
            .front()
            .is_some_and(|outputs| outputs.due == next)
            && let Some(Delayed {
                signals, levels, ..
            }) = self.delayed.pop_front()
        {
            moves = true;
            self.expected.set_signals(signals);
            if let Some(levels) = levels.filter(|levels| *levels != self.expected.levels) {
                self.readback.restart(levels.bias);
                self.expected.set_levels(levels);
            }
        }
        if self.expected.has_carrier() {
            self.expected.clock(next);
        }

        let before_due = self.delayed.front().map_or(last, |outputs| outputs.due - 1);
        let stop = if moves || self.osci_moved {
            next
        } else {
            last.min(self.tick_edge).min(before_due)
        };
        self.edge += self.gateware.run(stop - self.edge, &self.expected.pins)?;
        if let Err(difference) = self.check_pins(moves) {
            self.time = self.time_of(self.edge);
            self.record()?;
            return Err(self.mismatch(difference));
        }
        if moves && self.trace.is_some() {
            self.time = self.time_of(self.edge);
            self.record()?;
        }

        if std::mem::take(&mut self.osci_moved) {
            self.model.apply(Event {
                time: self.time,
                pin: Pin::Osci,
                level: self.pin(Pin::Osci),
            });
            self.model_moved = true;
        }
        if self.edge == self.tick_edge {
            self.tick();
        }
        Ok(())
    }

    fn tick(&mut self) {
        if let Some(address) = self.model.next_fetch() {
            self.last_fetch = Some((address, self.edge));
        }
        self.model.tick();
        self.model_moved = true;
        // The step is a power of two.
        self.tick_rest += self.rate.modulus;
        self.tick_edge += self.tick_rest >> self.rate.step.ilog2();
        self.tick_rest &= self.rate.step - 1;
    }

    fn sample_model(&mut self, due: u64) {
        let now = (self.model.signals(), self.model.electrode_changes());
        if now != self.seen {
            let levels = (now.1 != self.seen.1).then(|| self.model_levels());
            self.delayed.push_back(Delayed {
                due,
                signals: now.0,
                levels,
            });
            self.seen = now;
        }
    }

    fn model_levels(&self) -> Levels {
        let all = self.model.electrodes();
        Levels {
            com: all.com.clone(),
            seg: self.kept_segs.iter().map(|&s| all.seg[s]).collect(),
            bias: all.bias,
        }
    }

    fn check_pins(&mut self, moved: bool) -> Result<(), Difference> {
        let pins = self.gateware.outputs();
        pins.check(&self.expected.pins, &self.design)?;
        if !moved {
            return Ok(());
        }
        self.panel.observe(pins);
        if let Some(levels) = self.readback.observe(pins, self.edge) {
            let [read, expected] =
                [levels, &self.expected.levels].map(|side| side.com.iter().chain(&side.seg));
            for (k, (&read, &expected)) in read.zip(expected).enumerate() {
                Difference::check(
                    || format!("the level of {}", electrode_name(&self.design, k)),
                    read.into(),
                    expected.into(),
                )?;
            }
            self.panel.light(levels);
            self.levels.clone_from(levels);
        }
        Ok(())
    }

    fn check_bus(&self, frame_ends: bool) -> Result<(), Difference> {
        let pins = self.gateware.outputs();
        if self.edge > 0 {
            pins.check(&self.expected.pins, &self.design)?;
        } else {
            // The other outputs are registers that `clk` has not loaded yet.
            for at in self.expected.data_ports() {
                let [gateware, model] =
                    [pins, &self.expected.pins].map(|side| side.field(at, 0, 8).into());
                Difference::check(|| "the data bus".to_owned(), gateware, model)?;
            }
        }
        if frame_ends && self.internals {
            state::check(&self.design, &self.gateware, &self.model)
        } else {
            Ok(())
        }
    }

    fn note(&mut self, transaction: &Transaction) {
        if self.recent.len() == 8 {
            self.recent.pop_front();
        }
        self.recent.push_back(*transaction);
        let written = match transaction.kind {
            Kind::Write { address, .. } => address,
            Kind::WriteData {
                cgram: false,
                address: address @ 0x40..,
                ..
            } if self.model.lines().len() == 2 => address - 24,
            Kind::WriteData {
                cgram: false,
                address,
                ..
            } => address,
            _ => return,
        };
        let fetches = [
            self.last_fetch,
            self.model
                .next_fetch()
                .map(|address| (address, self.tick_edge)),
        ];
        let close = fetches
            .into_iter()
            .flatten()
            .any(|(address, edge)| address == written && edge.abs_diff(self.edge) <= LATENCY);
        self.close_writes += u64::from(close);
    }

    fn mismatch(
        &self,
        Difference {
            signal,
            gateware,
            model,
        }: Difference,
    ) -> Error {
        let recent = self.recent.iter().copied().collect();
        Error::Mismatch(Box::new(Mismatch {
            time: self.time,
            cycle: self.edge,
            signal,
            gateware,
            model,
            recent,
        }))
    }

    fn time_of(&self, edge: u64) -> u64 {
        (u128::from(edge) * u128::from(SECOND)).div_ceil(self.design.clock_hz.into()) as u64
    }

    fn record(&mut self) -> Result<(), Error> {
        let Some(trace) = &mut self.trace else {
            return Ok(());
        };
        trace
            .sample(self.time, self.pins, self.gateware.outputs())
            .map_err(Error::Trace)
    }

    /// Writes the gateware's ports to `sink` as VCD, from now until [`Bench::end_trace`].
    pub fn trace(&mut self, sink: impl Write + 'static) -> Result<(), Error> {
        self.trace = Some(Trace::new(&self.design, Box::new(sink)).map_err(Error::Trace)?);
        self.record()
    }

    /// Completes the VCD, if one is being written. It may be called after a mismatch.
    pub fn end_trace(&mut self) -> Result<(), Error> {
        self.trace.take().map_or(Ok(()), |trace| {
            trace.finish(self.time).map_err(Error::Trace)
        })
    }

    /// The design on the bench.
    pub fn design(&self) -> &Design {
        &self.design
    }

    /// The model, for its RAM and state.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The level that the host gives a pin.
    pub fn pin(&self, pin: Pin) -> bool {
        self.pins >> pin as u32 & 1 == 1
    }

    /// One bit of an output port of the gateware, which must have that port.
    pub fn output(&self, port: &str, bit: usize) -> bool {
        self.gateware
            .outputs()
            .bit(self.gateware.outputs().at(port), bit)
    }

    /// The electrodes' levels as last read from the gateware's pins: at once, or with `pwm` and
    /// `shift` after a period of the carrier.
    pub fn levels(&self) -> &Levels {
        &self.levels
    }

    /// The pixels, as `[com][seg]`, that the gateware's pins lit in the last whole frame; none at
    /// rest. An HT163A's rows run on through segment drivers: 8 or 11 of 400 dots, or 16 of 200.
    pub fn glass(&self) -> &[Vec<bool>] {
        &self.panel.shown
    }

    /// Frames that the gateware has scanned with the glass driven.
    pub fn frames(&self) -> u64 {
        self.panel.frames
    }

    /// Cycles of `clk` simulated.
    pub fn clocks(&self) -> u64 {
        self.edge
    }

    /// Picoseconds since power-on.
    pub fn time(&self) -> u64 {
        self.time
    }

    /// Writes that came within the crossing latency of their fetch. They too were compared exactly.
    pub fn close_writes(&self) -> u64 {
        self.close_writes
    }

    pub(crate) fn next_tick_time(&self) -> u64 {
        self.time_of(self.tick_edge)
    }
}
