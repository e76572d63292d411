//! Where `clk` and the chip's ticks stand, in cycles and in picoseconds.

use ht162x_chips::SECOND;
use ht162x_rtl::{Design, TickRate};

#[derive(Clone)]
pub(crate) struct Clock {
    hz: u32,
    rate: TickRate,
    /// Rising edges so far.
    pub edge: u64,
    /// The next tick follows this edge, with `tick_rest` / step of a cycle to carry over.
    pub tick_edge: u64,
    tick_rest: u64,
    /// The whole cycles between two ticks, and the rest.
    tick_period: (u64, u64),
}

impl Clock {
    pub(crate) fn new(design: &Design) -> Self {
        let rate = design.tick_rate();
        Self {
            hz: design.clock_hz,
            rate,
            edge: 0,
            tick_edge: 0,
            tick_rest: 0,
            tick_period: (rate.modulus / rate.step, rate.modulus % rate.step),
        }
    }

    pub(crate) fn plan_next_tick(&mut self) {
        self.tick_edge += self.tick_period.0;
        self.tick_rest += self.tick_period.1;
        if self.tick_rest >= self.rate.step {
            self.tick_rest -= self.rate.step;
            self.tick_edge += 1;
        }
    }

    /// The times of the ticks to come.
    pub(crate) fn ticks(mut self) -> impl Iterator<Item = u64> {
        std::iter::repeat_with(move || {
            let time = self.time_of(self.tick_edge);
            self.plan_next_tick();
            time
        })
    }

    /// Rising and falling edges up to `time`. Rising edge n is number 2n.
    pub(crate) fn half_cycles_at(&self, time: u64) -> u64 {
        (u128::from(time) * 2 * u128::from(self.hz) / u128::from(SECOND)) as u64
    }

    pub(crate) fn time_of_half_cycle(&self, half_cycle: u64) -> u64 {
        (u128::from(half_cycle) * u128::from(SECOND)).div_ceil(2 * u128::from(self.hz)) as u64
    }

    pub(crate) fn time_of(&self, edge: u64) -> u64 {
        self.time_of_half_cycle(2 * edge)
    }
}
