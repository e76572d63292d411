//! "LCD Driver": one COM is shown while the next one's SEGs are read from RAM.

use ht162x_chips::{Chip, CommandSet, Duty, Serial};

use super::ram::Ram;
use crate::outputs::{Half, Slot};

#[derive(Clone, Debug)]
pub(crate) struct Scan {
    pub(crate) slot: Slot,
    next_com: usize,
    row_buffer: u128,
    /// Ticks that the present half has lasted.
    elapsed: u32,
    segs: usize,
    /// A half ends only on a multiple of so many ticks.
    grid: u64,
}

impl Scan {
    pub(crate) fn new(chip: &Chip, facts: Serial) -> Scan {
        Scan {
            slot: Slot {
                com: 0,
                half: Half::First,
                segs: 0,
            },
            next_com: 1,
            row_buffer: 0,
            elapsed: 0,
            segs: chip.segs,
            grid: match facts.commands {
                CommandSet::Ht1620 => 64,
                CommandSet::Ht1628 => 128,
                _ => 32,
            },
        }
    }

    /// The COM and SEG that are read on the tick that follows `count` others.
    pub(crate) fn fetch(&self, count: u64) -> Option<(usize, usize)> {
        let period = self.segs.next_power_of_two();
        let seg = period - 1 - (count % period as u64) as usize;
        (seg < self.segs).then_some((self.next_com, seg))
    }

    /// The tick that follows `count` others. Returns whether it ends a half.
    pub(crate) fn tick(&mut self, count: u64, duty: Duty, ram: &Ram) -> bool {
        if let Some((com, seg)) = self.fetch(count) {
            self.row_buffer &= !(1 << seg);
            self.row_buffer |= u128::from(ram.pixel(com, seg)) << seg;
        }
        self.elapsed += 1;
        // A clock is two ticks, so half a slot has as many ticks as the slot has clocks.
        if self.elapsed < duty.slot_clocks || !(count + 1).is_multiple_of(self.grid) {
            return false;
        }
        self.elapsed = 0;
        match self.slot.half {
            Half::First => self.slot.half = Half::Second,
            Half::Second => {
                self.slot = Slot {
                    com: self.next_com,
                    half: Half::First,
                    segs: self.row_buffer,
                };
                self.next_com += 1;
                if self.next_com >= duty.commons.into() {
                    self.next_com = 0;
                }
            }
        }
        true
    }
}
