//! Traffic for the serial chips.

use ht162x_chips::{Chip, MICROSECOND, MILLISECOND, NANOSECOND, Pin, SECOND, Serial};
use rand::Rng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::{Side, Step, Stimulus, coverage};
use crate::Error;

const SYS_DIS: u8 = 0x00;
const SYS_EN: u8 = 0x01;
const LCD_ON: u8 = 0x03;
const TIMER_DIS: u8 = 0x04;
const WDT_DIS: u8 = 0x05;
const TIMER_EN: u8 = 0x06;
const WDT_EN: u8 = 0x07;
const TONE_ON: u8 = 0x09;
const CLR_TIMER: u8 = 0x0D;
const CLR_WDT: u8 = 0x0F;
const RC: u8 = 0x18;
const EXT: u8 = 0x1C;
const TONE_4K: u8 = 0x40;
const TONE_2K: u8 = 0x60;
const IRQ_DIS: u8 = 0x80;
const IRQ_EN: u8 = 0x88;
const F1: u8 = 0xA0;
const F128: u8 = 0xA7;

/// Of the time base at F128.
const HALF_PERIOD_TICKS: u32 = 256;

/// Nanoseconds and weights. 25 ns is 20 MHz.
const PULSES: [(u64, u32); 4] = [(25, 80), (100, 60), (1_000, 20), (10_000, 1)];

/// One CS-low period.
#[derive(Clone)]
pub(super) enum Frame {
    Commands(Vec<u8>),
    /// An address and a number of nibbles.
    Write(u8, usize),
    Read(u8, usize),
    ReadModifyWrite(u8, usize),
    /// A write from a host that sends whole bytes.
    Padded,
    /// Stops anywhere.
    Cut,
    UnknownId,
    /// RD, WR and DATA move in any order.
    Wild,
    /// A write that lands as its nibble is being fetched for the glass.
    Race,
    /// A command that lands next to a tick.
    OnTick(u8, Side),
    /// A command that lands on the tick that comes so many after IRQ next falls.
    AfterIrq(u8, u32),
    /// A command, twice within one cycle of a slow `clk`.
    Twice(u8),
    /// Inverts the nibble that the next tick fetches.
    Flip(Side),
    /// A command whose eighth WR pulse falls and never rises.
    Unfinished(u8),
}

struct Plan<'a> {
    steps: Vec<Step>,
    facts: Serial,
    rng: &'a mut ChaCha8Rng,
}

pub(super) fn plan(chip: &Chip, facts: Serial, rng: &mut ChaCha8Rng) -> Vec<Step> {
    let mut plan = Plan {
        steps: Vec::new(),
        facts,
        rng,
    };
    let all = 1 << facts.address_bits;
    // OSCI's first edges come while the chip still remembers power-on.
    plan.commands(&[EXT, SYS_EN, LCD_ON]);
    plan.steps
        .extend([Side::Before, Side::After].map(Step::Stall));
    plan.commands(&[RC]);
    plan.send(Frame::Write(0, facts.nibbles));
    plan.steps.push(Step::Wait(SECOND / 50));
    plan.modes(chip);
    // All through four slots, since only a slot's last fetch of each SEG is shown, and only one bit.
    for side in [Side::Before, Side::After] {
        for _ in 0..300 {
            plan.send(Frame::Flip(side));
            plan.steps.push(Step::Wait(46 * MICROSECOND));
        }
    }
    plan.send(Frame::Read(0, all + 2));
    if chip.has_timer() {
        plan.timers();
    }
    plan.every_code();
    plan.commands(&[RC, SYS_EN, LCD_ON, F128, WDT_DIS, TIMER_EN, IRQ_EN]);
    // Each clear comes with IRQ low, and the next fall of IRQ shows whether its tick counted. At
    // F128 every other tick does.
    for ticks in 1..=4 {
        plan.send(Frame::AfterIrq(CLR_TIMER, ticks));
        plan.traffic(36, 3 * MILLISECOND);
        plan.send(Frame::OnTick(CLR_TIMER, Side::Before));
        plan.traffic(36, 4 * MILLISECOND);
    }
    plan.send(Frame::Twice(CLR_TIMER));
    plan.send(Frame::Read(0, all + 2));
    plan.steps
}

impl Plan<'_> {
    fn send(&mut self, frame: Frame) {
        self.steps.push(Step::Serial(frame));
    }

    fn commands(&mut self, codes: &[u8]) {
        self.send(Frame::Commands(codes.to_vec()));
    }

    /// Frames that leave the command state alone, spread over `time`.
    fn traffic(&mut self, frames: u64, time: u64) {
        for _ in 0..frames {
            let (last, top) = (self.facts.nibbles - 1, (1 << self.facts.address_bits) - 1);
            let address = match self.rng.gen_range(0..8) {
                0 => [last / 2, last, top][self.rng.gen_range(0..3)] - self.rng.gen_range(0..3),
                1 => self.rng.gen_range(0..=top),
                _ => self.rng.gen_range(0..=last),
            } as u8;
            let nibbles = self.rng.gen_range(1..7);
            let frame = match self.rng.gen_range(0..16) {
                0..4 => Frame::Write(address, nibbles),
                4..7 => Frame::Read(address, nibbles),
                7..9 => Frame::ReadModifyWrite(address, nibbles),
                9 => Frame::Padded,
                10 => Frame::Cut,
                11 => Frame::UnknownId,
                12..14 => Frame::Wild,
                _ => Frame::Race,
            };
            self.send(frame);
            self.steps.push(Step::Wait(time / frames));
        }
    }

    /// At least one whole frame in each bias and duty. Meanwhile the watchdog times out and is
    /// cleared, three times running.
    fn modes(&mut self, chip: &Chip) {
        self.commands(&[F128, TIMER_DIS, WDT_EN, IRQ_EN]);
        if chip.has_bias_command() {
            for modes in [[0x20, 0x21], [0x24, 0x25], [0x28, 0x29]] {
                for mode in modes {
                    self.commands(&[mode]);
                    self.traffic(50, SECOND / 50);
                }
                self.send(Frame::OnTick(CLR_WDT, Side::Before));
            }
        } else if chip.has_ds() {
            let first: bool = self.rng.r#gen();
            for ds in [first, !first, first] {
                self.commands(&[SYS_DIS]);
                self.steps.push(Step::Ds(ds));
                self.commands(&[SYS_EN]);
                self.traffic(200, SECOND / 18);
            }
        } else {
            for _ in 0..3 {
                self.traffic(100, 33 * MILLISECOND);
                self.send(Frame::OnTick(CLR_WDT, Side::Before));
            }
        }
    }

    fn timers(&mut self) {
        // A slow rate would take seconds to move IRQ. Back at F128, the phase shows how far it got.
        self.commands(&[WDT_DIS, TIMER_EN, IRQ_EN, CLR_TIMER]);
        for rate in 0..7 {
            let pitch = if rate % 2 == 0 { TONE_4K } else { TONE_2K };
            self.commands(&[F1 + rate, pitch, TONE_ON]);
            self.traffic(8, (8 * MILLISECOND) >> rate.min(3));
            self.commands(&[F128]);
            self.traffic(8, 4 * MILLISECOND);
        }
        // Each bit of the rate changes just too late for a tick.
        for bit in [1, 2, 4] {
            for _ in 0..12 {
                self.send(Frame::OnTick(F128 ^ bit, Side::After));
                self.commands(&[F128]);
                self.steps
                    .push(Step::Wait(self.rng.gen_range(0..60 * MICROSECOND)));
            }
        }
        self.traffic(8, 4 * MILLISECOND);
        // Fed once in time, then left to time out.
        self.commands(&[TIMER_DIS, CLR_TIMER, CLR_WDT, WDT_EN]);
        self.traffic(20, 17 * MILLISECOND);
        // The period that ends as it is fed still counts.
        self.commands(&[WDT_DIS, TIMER_EN]);
        self.send(Frame::AfterIrq(CLR_WDT, HALF_PERIOD_TICKS));
        self.commands(&[TIMER_DIS, WDT_EN]);
        self.traffic(40, 33 * MILLISECOND);
        for code in [WDT_DIS, WDT_EN, IRQ_DIS, IRQ_EN] {
            self.commands(&[code]);
            self.steps.push(Step::Wait(5 * MICROSECOND));
        }
        self.send(Frame::Twice(CLR_WDT));
        self.commands(&[CLR_TIMER, EXT, SYS_DIS]);
        self.steps.push(Step::Wait(18 * MILLISECOND));
    }

    /// All 256 codes, twice, and the few that do something again and again.
    fn every_code(&mut self) {
        let mut codes: Vec<u8> = (0..=255)
            .chain(0..=255)
            .chain((0..96).map(|n| n % 16))
            .collect();
        codes.shuffle(self.rng);
        while !codes.is_empty() {
            self.send(Frame::Unfinished(codes[codes.len() - 1]));
            let chained = [1, 1, 1, 2, 3][self.rng.gen_range(0..5)].min(codes.len());
            self.commands(&codes.split_off(codes.len() - chained));
            self.steps
                .push(Step::Wait(self.rng.gen_range(0..100 * MICROSECOND)));
            if self.rng.gen_ratio(1, 6) {
                let source = [TIMER_EN, WDT_EN][self.rng.gen_range(0..2)];
                self.commands(&[SYS_EN, LCD_ON, IRQ_EN, source, F128]);
            }
        }
    }
}

impl Stimulus {
    pub(super) fn play_frame(&mut self, frame: Frame) -> Result<(), Error> {
        self.choose_pace(
            if matches!(frame, Frame::Write(_, 8..) | Frame::Read(_, 8..)) {
                &PULSES[..3]
            } else {
                &PULSES
            },
        );
        self.host.pace.wr_idles_low = self.rng.r#gen();
        self.coverage
            .hit(coverage::WR_IDLE[usize::from(self.host.pace.wr_idles_low)]);
        // Another chip on the same wires.
        if self.rng.gen_ratio(1, 16) {
            self.wiggle(24)?;
        }
        let reads = matches!(frame, Frame::Read(..) | Frame::ReadModifyWrite(..));
        self.host.set(Pin::Rd, reads || self.rng.gen_ratio(7, 8))?;
        self.host.select()?;

        match frame {
            Frame::Commands(codes) => {
                self.word(0b100, 3)?;
                for (n, &code) in codes.iter().enumerate() {
                    self.word(code, 8)?;
                    let ninth = usize::from(n + 1 < codes.len() || self.rng.gen_ratio(7, 8));
                    self.noise(ninth)?;
                }
            }
            Frame::Write(address, nibbles) => {
                self.header(0b101, address)?;
                self.noise(4 * nibbles)?;
            }
            Frame::Read(address, nibbles) => {
                self.header(0b110, address)?;
                self.read(4 * nibbles)?;
            }
            Frame::ReadModifyWrite(address, nibbles) => {
                self.coverage.hit(coverage::READ_MODIFY_WRITE);
                self.header(0b101, address)?;
                for _ in 0..nibbles {
                    let bits = [0, 4, 4, 4, 8][self.rng.gen_range(0..5)];
                    self.read(bits)?;
                    self.noise(4)?;
                }
            }
            Frame::Padded => {
                self.coverage.hit(coverage::PADDED);
                self.word(0b101, 3)?;
                let bytes = self.rng.gen_range(2..6);
                self.noise(8 * bytes - 3)?;
            }
            Frame::Cut => {
                let (id, most) = [(0b100, 8), (0b101, 16), (0b110, 8)][self.rng.gen_range(0..3)];
                let bits = self.rng.gen_range(0..3 + most);
                self.word(id >> (3 - bits.min(3)), bits.min(3))?;
                self.noise(bits.saturating_sub(3))?;
            }
            Frame::UnknownId => {
                let id = [0, 1, 2, 3, 7][self.rng.gen_range(0..5)];
                self.word(id, 3)?;
                self.wiggle(150)?;
            }
            Frame::Wild => {
                let id = self.rng.gen_range(0b101..=0b110);
                self.word(id, 3)?;
                self.wiggle(160)?;
                self.chatter(&[Pin::Wr, Pin::Wr, Pin::Rd, Pin::Data, Pin::Data])?;
                // Too briefly selected for a command to get through.
                self.chatter(&[Pin::Cs, Pin::Wr, Pin::Rd])?;
            }
            Frame::Race => self.race()?,
            Frame::OnTick(code, side) => self.on_tick(code, side)?,
            Frame::AfterIrq(code, ticks) => self.after_irq(code, ticks)?,
            Frame::Twice(code) => {
                self.on_tick(code, Side::After)?;
                self.word(code, 8)?;
            }
            Frame::Flip(side) => self.flip(side)?,
            Frame::Unfinished(code) => {
                self.all_but_last_bit(code)?;
                self.host.set(Pin::Data, code & 1 == 1)?;
                self.host.set(Pin::Wr, false)?;
                self.host.wait(self.host.pulse())?;
            }
        }
        self.host.deselect()
    }

    fn race(&mut self) -> Result<(), Error> {
        self.host.pace.pulse = 25 * NANOSECOND;
        let address = self.host.bench.model().next_fetch().unwrap_or(0);
        self.header(0b101, address)?;
        self.noise(3)?;
        self.approach_tick()?;
        self.noise(1)
    }

    /// Opens a command, which acts on its eighth bit.
    fn all_but_last_bit(&mut self, code: u8) -> Result<(), Error> {
        self.word(0b100, 3)?;
        self.word(code >> 1, 7)
    }

    fn on_tick(&mut self, code: u8, side: Side) -> Result<(), Error> {
        self.host.pace.pulse = 25 * NANOSECOND;
        self.all_but_last_bit(code)?;
        self.bit_on_tick(code, side, 1)?;
        self.noise(1)
    }

    fn after_irq(&mut self, code: u8, ticks: u32) -> Result<(), Error> {
        self.host.pace.pulse = 25 * NANOSECOND;
        self.all_but_last_bit(code)?;
        let is_low = |this: &Self| !this.host.bench.model().signals().irq_n;
        // A chip without a timer is waited for as long as one with.
        for _ in 0..=2 * HALF_PERIOD_TICKS {
            let was_low = is_low(self);
            self.await_tick()?;
            if is_low(self) && !was_low {
                break;
            }
        }
        self.bit_on_tick(code, Side::Before, ticks)?;
        self.noise(1)
    }

    fn flip(&mut self, side: Side) -> Result<(), Error> {
        self.host.pace.pulse = 25 * NANOSECOND;
        let model = self.host.bench.model();
        let address = model.next_fetch().unwrap_or(0);
        let old = model.ram().get(usize::from(address)).unwrap_or(&0);
        // D0 comes first.
        let bits = !old.reverse_bits() >> 4;
        self.header(0b101, address)?;
        self.word(bits >> 1, 3)?;
        self.bit_on_tick(bits, side, 1)
    }

    /// Sends bit 0 of `value` so that it acts a picosecond from the `nth` tick to come. If that
    /// one is too soon, it takes the first that it can reach.
    fn bit_on_tick(&mut self, value: u8, side: Side, nth: u32) -> Result<(), Error> {
        let lead = self.host.pulse() + self.filter_delay();
        let earliest = self.host.bench.time() + lead;
        let ticks = self.host.bench.tick_times().skip(nth as usize - 1);
        let lands = ticks.map(|tick| side.of(tick)).find(|&at| at >= earliest);
        let start = lands.expect("ticks never end") - lead;
        self.host.bench.run_until(start)?;
        // A spike would put the edge off.
        let noise = self.host.noise.take();
        let sent = self.word(value, 1);
        self.host.noise = noise;
        sent
    }

    fn word(&mut self, value: u8, bits: usize) -> Result<(), Error> {
        (0..bits)
            .rev()
            .try_for_each(|bit| self.host.write_bit(value >> bit & 1 == 1))
    }

    fn header(&mut self, id: u8, address: u8) -> Result<(), Error> {
        let bits = self
            .host
            .bench
            .design()
            .chip
            .serial
            .map_or(0, |facts| facts.address_bits);
        self.word(id, 3)?;
        self.word(address, bits.into())
    }

    fn noise(&mut self, bits: usize) -> Result<(), Error> {
        (0..bits).try_for_each(|_| self.host.write_bit(self.rng.r#gen()))
    }

    fn read(&mut self, bits: usize) -> Result<(), Error> {
        (0..bits).try_for_each(|_| self.host.read_bit().map(drop))
    }

    pub(super) fn wiggle(&mut self, most: usize) -> Result<(), Error> {
        for _ in 0..self.rng.gen_range(0..most) {
            let pin = [Pin::Wr, Pin::Rd, Pin::Data][self.rng.gen_range(0..3)];
            self.host.set(pin, !self.host.bench.pin(pin))?;
            self.host.wait(self.host.pulse())?;
        }
        Ok(())
    }
}
