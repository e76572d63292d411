//! Turns samples into events, one pin at a time.

use ht162x_chips::{Event, Pin};

/// The order of edges that share a sample: the one in which a working host must have made them.
fn turn(pin: Pin, level: bool) -> u8 {
    match (pin, level) {
        // A frame opens before its first clock, and the HT163A takes the data that it had.
        (Pin::Cs | Pin::E, false) => 0,
        // One strobe ends before the other begins.
        (Pin::Wr | Pin::Rd, true) => 2,
        (Pin::Wr | Pin::Rd, false) => 3,
        (Pin::Cs | Pin::E, true) => 4,
        // So the serial bus takes the new DATA, and the HT163A the new RS and R/W.
        _ => 1,
    }
}

pub(crate) struct Edges {
    /// Every possible edge in its turn, with its pin's bit in a sample.
    order: Vec<(u64, Pin, bool)>,
    /// Clocks that were high at the start, and count as low until they have been seen low.
    held: u64,
    levels: u64,
    all: u64,
    started: bool,
}

impl Edges {
    /// Bit i of a sample is `pins[i]`.
    pub(crate) fn new(pins: &[Pin]) -> Self {
        let bits = || (0..).map(|place| 1_u64 << place).zip(pins.iter().copied());
        let mask = |has: fn(Pin) -> bool| bits().filter(|b| has(b.1)).map(|b| b.0).sum();
        let mut order: Vec<_> = bits()
            .flat_map(|(bit, pin)| [(bit, pin, false), (bit, pin, true)])
            .collect();
        order.sort_by_key(|&(_, pin, level)| turn(pin, level));
        Edges {
            order,
            held: mask(|pin| matches!(pin, Pin::E | Pin::Osci)),
            levels: mask(Pin::idle),
            all: mask(|_| true),
            started: false,
        }
    }

    pub(crate) fn sample<E>(
        &mut self,
        time: u64,
        levels: u64,
        sink: &mut impl FnMut(Event) -> Result<(), E>,
    ) -> Result<(), E> {
        self.held &= levels;
        let levels = levels & self.all & !self.held;
        let mut changed = levels ^ std::mem::replace(&mut self.levels, levels);
        // The first levels are no edges, so they all go out while the chip is not yet selected.
        let first = !std::mem::replace(&mut self.started, true);
        for skip_cs in [first, false] {
            for &(bit, pin, level) in &self.order {
                if changed == 0 {
                    return Ok(());
                }
                if changed & bit != 0
                    && (levels & bit != 0) == level
                    && !(skip_cs && pin == Pin::Cs)
                {
                    changed &= !bit;
                    sink(Event { time, pin, level })?;
                }
            }
        }
        Ok(())
    }
}
