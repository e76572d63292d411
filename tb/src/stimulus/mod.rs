//! Random traffic. It comes in rounds; each is planned to visit every command and mode, and then
//! played with random data, timing and mishaps.

mod character;
mod coverage;
mod serial;
mod wake;

use ht162x_chips::{MICROSECOND, MILLISECOND, NANOSECOND, Pin, SECOND};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use self::coverage::Coverage;
use crate::{Error, Host};

/// One step of a round. The first two are transactions.
enum Step {
    Serial(serial::Frame),
    Character(character::Access),
    Wait(u64),
    Ds(bool),
    /// OSCI, if there is one, gives its last edge next to a tick and then stays still.
    Stall(Side),
}

/// The cycle of `clk` that ends with a tick, or the one after it.
#[derive(Clone, Copy)]
enum Side {
    Before,
    After,
}

impl Side {
    /// A picosecond from `tick`.
    fn of(self, tick: u64) -> u64 {
        match self {
            Side::Before => tick - 1,
            Side::After => tick + 1,
        }
    }
}

pub(crate) struct Stimulus {
    pub host: Host,
    pub coverage: Coverage,
    pub sent: u64,
    rng: ChaCha8Rng,
}

impl Stimulus {
    pub(crate) fn new(mut host: Host, seed: u64) -> Self {
        let filtered = host.bench.design().filter_limits().is_some();
        host.noise = filtered.then(|| ChaCha8Rng::seed_from_u64(!seed));
        Self {
            coverage: Coverage::new(host.bench.design()),
            host,
            sent: 0,
            rng: ChaCha8Rng::seed_from_u64(seed),
        }
    }

    pub(crate) fn run(
        &mut self,
        limit: Option<u64>,
        progress: &mut dyn FnMut(u64, u64),
    ) -> Result<(), Error> {
        let chip = self.host.bench.design().chip;
        let is_transaction = |step: &Step| matches!(step, Step::Serial(_) | Step::Character(_));
        loop {
            let round = match chip.serial {
                Some(facts) => serial::plan(chip, facts, &mut self.rng),
                None => character::plan(&mut self.rng),
            };
            let total =
                limit.unwrap_or(round.iter().filter(|step| is_transaction(step)).count() as u64);
            for step in round {
                if is_transaction(&step) {
                    if self.sent == total {
                        break;
                    }
                    self.sent += 1;
                    progress(self.sent, total);
                }
                self.play(step)?;
                self.coverage.observe(&mut self.host);
            }
            if self.sent == total {
                // Long enough for the last write to reach the glass.
                return self.idle(SECOND / 45);
            }
        }
    }

    fn play(&mut self, step: Step) -> Result<(), Error> {
        match step {
            Step::Serial(frame) => self.play_frame(frame),
            Step::Character(access) => self.play_access(access),
            Step::Wait(time) => self.idle(time),
            Step::Stall(side) => self.stall(side),
            Step::Ds(level) => {
                self.idle(5 * MICROSECOND)?;
                self.host.set(Pin::Ds, level)?;
                self.idle(5 * MICROSECOND)
            }
        }
    }

    /// Waits, with OSCI running at about its rate if there is one. It stays clear of both ends,
    /// so that a change of clock source does not put two ticks within three cycles. Now and
    /// then it stops, for about as long as the chip waits before it rests the glass.
    fn idle(&mut self, time: u64) -> Result<(), Error> {
        let design = self.host.bench.design();
        let (end, clear) = (self.host.bench.time() + time, 4 * MICROSECOND);
        if design.variant.osci {
            let edges = 2
                * u64::from(design.chip.oscillator_hz)
                * if design.chip.has_bias_command() { 8 } else { 1 };
            let half_period = SECOND / edges * self.rng.gen_range(80..120) / 100;
            let (mut edge, mut stopped) = (self.host.bench.time() + clear, false);
            while edge + clear < end {
                self.host.bench.run_until(edge)?;
                self.host.set(Pin::Osci, !self.host.bench.pin(Pin::Osci))?;
                // Two stops in a row leave a lone edge between them.
                let edges_between_stops = if stopped { 2 } else { edges / 50 };
                stopped = self.rng.gen_ratio(1, edges_between_stops as u32);
                edge += match stopped {
                    true => self.rng.gen_range(3 * MILLISECOND..5 * MILLISECOND),
                    false => half_period,
                };
            }
        }
        self.host.wait(end - self.host.bench.time())
    }

    fn stall(&mut self, side: Side) -> Result<(), Error> {
        if !self.host.bench.design().variant.osci {
            return Ok(());
        }
        self.idle(100 * MICROSECOND)?;
        self.await_tick()?;
        let tick = self.host.bench.next_tick_time();
        self.host.bench.run_until(side.of(tick))?;
        self.host.set(Pin::Osci, !self.host.bench.pin(Pin::Osci))?;
        self.host.wait(5 * MILLISECOND)
    }

    fn await_tick(&mut self) -> Result<(), Error> {
        self.host.bench.run_until(self.host.bench.next_tick_time())
    }

    /// How many cycles later than without a filter an edge of WR or E acts.
    fn filter_cycles(&self) -> u64 {
        let limits = self.host.bench.design().filter_limits();
        limits.map_or(0, |limits| u64::from(limits.samples) + 2)
    }

    /// The same in picoseconds.
    fn filter_delay(&self) -> u64 {
        self.filter_cycles() * SECOND / u64::from(self.host.bench.design().clock_hz)
    }

    /// Moves `pins` at random, in times around the filter's. Without a filter it does nothing.
    fn chatter(&mut self, pins: &[Pin]) -> Result<(), Error> {
        let Some(limits) = self.host.bench.design().filter_limits() else {
            return Ok(());
        };
        for _ in 0..200 {
            let pin = pins[self.rng.gen_range(0..pins.len())];
            self.host.set(pin, !self.host.bench.pin(pin))?;
            let longest = limits.level >> self.rng.gen_range(0..3);
            self.host.wait(self.rng.gen_range(0..longest))?;
        }
        self.host.wait(self.host.pulse())
    }

    /// Waits so that a strobe begun now acts within two cycles of the next tick, on either side.
    fn approach_tick(&mut self) -> Result<(), Error> {
        let cycle = SECOND / u64::from(self.host.bench.design().clock_hz);
        let lands = self.host.bench.next_tick_time() + self.rng.gen_range(0..4 * cycle);
        self.host
            .bench
            .run_until(lands.saturating_sub(2 * cycle + self.host.pulse()))
    }

    /// Picks the next transaction's pulse width from weighted nanoseconds. The first is exact.
    fn choose_pace(&mut self, pulses: &[(u64, u32)]) {
        let &(nanoseconds, _) = pulses
            .choose_weighted(&mut self.rng, |pulse| pulse.1)
            .expect("weights are positive");
        let stretch = if nanoseconds == pulses[0].0 {
            NANOSECOND
        } else {
            self.rng.gen_range(NANOSECOND..2 * NANOSECOND)
        };
        self.host.pace.pulse = nanoseconds * stretch;
        self.host.pace.tight = self.rng.r#gen();
        self.coverage.hit(match nanoseconds {
            _ if nanoseconds == pulses[0].0 => coverage::FASTEST,
            10_000.. => coverage::SLOW,
            _ => coverage::MEDIUM,
        });
    }
}
