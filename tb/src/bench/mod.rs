//! The comparator: gateware and model, fed the same events and compared on every cycle.

mod compare;

use std::collections::VecDeque;
use std::io::Write;

use ht162x_chips::{Event, Pin};
use ht162x_model::{Model, Signals, Transaction};
use ht162x_rtl::{Design, DesignError, LATENCY};

use crate::clock::Clock;
use crate::expected::Expected;
use crate::history::History;
use crate::panel::Panel;
use crate::readback::Readback;
use crate::sampler::Sampler;
use crate::trace::Trace;
use crate::verilator::{Instance, idle_pins};
use crate::{Error, Levels, Simulator};

/// The model's outputs, on their way to the cycle after which the gateware must show them.
struct Delayed {
    due: u64,
    signals: Signals,
    /// With whether they are a slot's second half.
    levels: Option<(Levels, bool)>,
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
    clock: Clock,
    /// `clk` is high at `time`, and next moves at `next_edge_time`.
    high: bool,
    next_edge_time: u64,
    /// The gateware's `clk` is high. It falls only when something needs that, to save a call.
    left_high: bool,
    sampler: Option<Sampler>,
    /// Transactions that came out of the filter, and that no caller has taken yet.
    late: VecDeque<Transaction>,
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
    history: History,
}

impl Bench {
    /// Powers both up, with every pin at its idle level.
    pub fn new(simulator: &Simulator) -> Result<Self, Error> {
        Self::waking(simulator, &[])
    }

    /// Powers both up with some pins already at other levels, as when the host began first.
    pub fn waking(simulator: &Simulator, levels: &[(Pin, bool)]) -> Result<Self, Error> {
        let design = simulator.design().clone();
        let sampler = Sampler::new(&design);
        // What `clk` samples reaches the model only from its first edge on.
        let is_sampled = |pin| pin == Pin::Osci || sampler.is_some() && Sampler::takes(pin);
        let mut direct = levels.to_vec();
        direct.retain(|&(pin, _)| !is_sampled(pin));
        if sampler.is_some() {
            direct.extend(Sampler::power_on(&design));
        }
        let model = Model::waking(design.chip, &design.effective_variant(), &direct)
            .map_err(DesignError::from)?;
        let pins = levels
            .iter()
            .fold(idle_pins(&design), |pins, &(pin, level)| {
                pins & !(1 << pin as u32) | u32::from(level) << pin as u32
            });
        let gateware = simulator.instance();
        let mut bench = Self {
            internals: simulator.has_internals(),
            pins,
            time: 0,
            clock: Clock::new(&design),
            high: false,
            next_edge_time: 0,
            left_high: false,
            sampler,
            late: VecDeque::new(),
            model_moved: false,
            osci_moved: levels.contains(&(Pin::Osci, true)),
            seen: (model.signals(), model.electrode_changes()),
            delayed: VecDeque::new(),
            expected: Expected::new(&design, &model),
            kept_segs: design.kept_segs(),
            readback: Readback::new(&design, gateware.outputs()),
            levels: Levels::default(),
            panel: Panel::new(&design, gateware.outputs()),
            trace: None,
            history: History::default(),
            design,
            gateware,
            model,
        };
        for port in simulator.unconnected() {
            bench.expected.leave_unconnected(port);
        }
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
    ///
    /// A filter takes time, so there the transaction is one that an earlier event completed.
    pub fn apply(&mut self, event: Event) -> Result<Option<Transaction>, Error> {
        self.run_until(event.time)?;
        if self.pin(event.pin) == event.level {
            return Ok(self.take_late());
        }
        if !self.high {
            self.fall()?;
        }
        self.pins ^= 1 << event.pin as u32;
        self.gateware.set(self.pins)?;
        self.record()?;
        self.osci_moved |= event.pin == Pin::Osci;
        let sampled = event.pin == Pin::Osci || self.sampler.is_some() && Sampler::takes(event.pin);
        let transaction = (!sampled).then(|| self.tell_model(event)).flatten();
        self.check_bus(!sampled && ends_frame(event))?;
        Ok(transaction.or_else(|| self.take_late()))
    }

    pub(crate) fn take_late(&mut self) -> Option<Transaction> {
        self.late.pop_front()
    }

    fn tell_model(&mut self, event: Event) -> Option<Transaction> {
        let transaction = self.model.apply(event);
        self.model_moved = true;
        if let Some(transaction) = transaction {
            self.history.note(transaction, &self.model, &self.clock);
        }
        // The busy flag rises with no latency.
        if self.model.signals().busy {
            self.expected.set_busy(true);
            self.delayed
                .iter_mut()
                .for_each(|outputs| outputs.signals.busy = true);
        }
        self.expected.set_bus(self.model.bus());
        transaction
    }

    /// Gives the model what leaves the filter on this half cycle. Returns whether a frame ended.
    fn leave_filter(&mut self, half_cycle: u64) -> bool {
        let mut ended = false;
        while let Some(event) = self.sampler.as_mut().and_then(|bus| bus.pop(half_cycle)) {
            let time = self.clock.time_of_half_cycle(half_cycle);
            let transaction = self.tell_model(Event { time, ..event });
            self.late.extend(transaction);
            ended |= ends_frame(event);
        }
        ended
    }

    /// Lowers the gateware's `clk`, if it is still high.
    fn fall(&mut self) -> Result<(), Error> {
        if std::mem::take(&mut self.left_high) {
            self.gateware.fall()?;
            let ended = self.leave_filter(2 * self.clock.edge + 1);
            self.check_bus(ended)?;
        }
        Ok(())
    }

    /// Runs every edge of `clk` up to `time`, in picoseconds since power-on.
    pub fn run_until(&mut self, time: u64) -> Result<(), Error> {
        if time >= self.next_edge_time {
            let half_cycles = self.clock.half_cycles_at(time);
            while self.clock.edge < half_cycles / 2 {
                self.step(half_cycles / 2)?;
            }
            self.high = half_cycles.is_multiple_of(2);
            self.next_edge_time = self.clock.time_of_half_cycle(half_cycles + 1);
            if !self.high && self.sampler.is_some() {
                self.fall()?;
            }
        }
        self.time = self.time.max(time);
        Ok(())
    }

    /// Runs one cycle, or as many up to `last` as the model is still for.
    fn step(&mut self, mut last: u64) -> Result<(), Error> {
        let next = self.clock.edge + 1;
        if let Some(sampler) = &self.sampler {
            last = last.min(sampler.next_edge(self.clock.edge, self.pins));
            self.fall()?;
        }
        if std::mem::take(&mut self.model_moved) {
            self.sample_model(next + LATENCY);
        }
        let mut moves = self.expect_outputs(next);

        let before_due = self.delayed.front().map_or(last, |outputs| outputs.due - 1);
        let stop = if moves || self.osci_moved {
            next
        } else {
            last.min(self.clock.tick_edge).min(before_due)
        };
        self.clock.edge += (self.gateware).run(stop - self.clock.edge, &self.expected.pins)?;
        self.left_high = true;

        if std::mem::take(&mut self.osci_moved) {
            self.model.apply(Event {
                time: self.time,
                pin: Pin::Osci,
                level: self.pin(Pin::Osci),
            });
            self.model_moved = true;
        }
        if self.clock.edge == self.clock.tick_edge {
            self.tick();
        }
        let mut ended = false;
        if let Some(sampler) = &mut self.sampler {
            sampler.sample(self.clock.edge, self.pins);
            ended = self.leave_filter(2 * self.clock.edge);
        }

        let checked = self.check_pins(moves);
        moves |= self.sampler.is_some();
        if checked.is_err() || moves && self.trace.is_some() {
            self.time = self.clock.time_of(self.clock.edge);
            self.record()?;
        }
        checked.map_err(|difference| self.mismatch(difference))?;
        match ended {
            true => self.check_bus(true),
            false => Ok(()),
        }
    }

    /// Works out the pins after rising edge `edge`. Returns whether they may move on it.
    fn expect_outputs(&mut self, edge: u64) -> bool {
        let due = self.delayed.pop_front_if(|outputs| outputs.due == edge);
        let moves = due.is_some() || self.expected.has_carrier();
        if let Some(outputs) = due {
            self.expected.set_signals(outputs.signals);
            if let Some((levels, second_half)) = outputs.levels {
                self.expected.set_half(second_half, edge);
                if levels != self.expected.levels {
                    self.readback.restart(levels.bias);
                    self.expected.set_levels(levels);
                }
            }
        }
        if self.expected.has_carrier() {
            self.expected.clock(edge);
        }
        moves
    }

    fn tick(&mut self) {
        self.history.before_tick(&self.model, &self.clock);
        self.model.tick();
        self.model_moved = true;
        self.clock.plan_next_tick();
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

    fn model_levels(&self) -> (Levels, bool) {
        let all = self.model.electrodes();
        let levels = Levels {
            com: all.com.clone(),
            seg: self.kept_segs.iter().map(|&s| all.seg[s]).collect(),
            bias: all.bias,
        };
        (levels, self.model.second_half())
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
        self.clock.edge
    }

    /// Picoseconds since power-on.
    pub fn time(&self) -> u64 {
        self.time
    }

    /// Writes that came within the crossing latency of their fetch. They too were compared exactly.
    pub fn close_writes(&self) -> u64 {
        self.history.close_writes
    }

    pub(crate) fn next_tick_time(&self) -> u64 {
        self.clock.time_of(self.clock.tick_edge)
    }

    pub(crate) fn tick_times(&self) -> impl Iterator<Item = u64> + use<> {
        self.clock.clone().ticks()
    }
}

fn ends_frame(event: Event) -> bool {
    matches!((event.pin, event.level), (Pin::Cs, true) | (Pin::E, false))
}
