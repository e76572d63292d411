//! Shows test patterns on the gateware in Verilator, and records what drives each electrode.

use ht162x_chips::{Duty, MICROSECOND, NANOSECOND, Pin, SECOND};
use ht162x_rtl::{Design, Drive};
use ht162x_tb::{Bench, Host, Simulator};

use super::Result;

/// A duty, and the B of a bias of 1/B.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mode {
    pub duty: Duty,
    pub bias: u8,
}

impl Mode {
    /// Every mode that a host can choose, the most COMs and the highest B last.
    pub(crate) fn all(design: &Design) -> Vec<Mode> {
        let chip = design.chip;
        let exists = |mode: &Mode| match (chip.has_bias_command(), chip.biases) {
            (true, _) => design.drive != Drive::Tristate || mode.bias == 2,
            (false, [_]) => true,
            (false, biases) => (mode.bias == biases[1]) == (mode.coms() == chip.coms),
        };
        let modes = |&duty| chip.biases.iter().map(move |&bias| Mode { duty, bias });
        chip.duties.iter().flat_map(modes).filter(exists).collect()
    }

    pub(crate) fn coms(self) -> usize {
        self.duty.commons.into()
    }
}

/// The SEGs that carry the patterns. The first two share a place in their chains of 74HC595s, so
/// their slots begin together.
pub(crate) const SEGS: [usize; 6] = [0, 16, 1, 2, 3, 4];
pub(crate) const ALL_ON: usize = 0;
pub(crate) const ALL_OFF: usize = 1;
pub(crate) const ALONE: usize = 2;

/// Whether a pattern lights its pixel on a COM. The pixels that are measured are on COM0.
pub(crate) fn lit(pattern: usize, com: usize) -> bool {
    let even = com.is_multiple_of(2);
    [true, false, com == 0, com != 0, even, !even][pattern]
}

/// Bit n is COM n, and the patterns' SEGs follow the mode's last COM.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sample {
    pub high: u32,
    pub floating: u32,
}

pub(crate) struct Recording {
    pub mode: Mode,
    /// Seconds between samples: one step of the carrier.
    pub step: f64,
    pub samples: Vec<Sample>,
    /// The sample at which each slot starts, with the last one's end. Half a slot or more precedes
    /// the first. They are whole frames, after which the carrier is back in the same phase.
    pub slots: Vec<usize>,
}

impl Recording {
    pub(crate) fn new(simulator: &Simulator, mode: Mode) -> Result<Recording> {
        let design = simulator.design();
        let mut host = Host::new(Bench::new(simulator)?);
        host.pace.pulse = 500 * NANOSECOND;
        show_patterns(&mut host, mode)?;

        let rate = design.tick_rate();
        let slot = 2 * u64::from(mode.duty.slot_clocks) * rate.modulus / rate.step;
        let frame = slot * mode.coms() as u64;
        let pace = u64::from(design.drive_pace());
        let step = pace * if design.drive == Drive::Shift { 32 } else { 1 };
        let period = step * u64::from(mode.bias);
        let frames = (1..period)
            .find(|n| (n * frame).is_multiple_of(period))
            .unwrap_or(period);

        let mut bench = host.bench;
        let run_to = |bench: &mut Bench, cycle: u64| {
            let time = (u128::from(cycle) * u128::from(SECOND)).div_ceil(design.clock_hz.into());
            bench.run_until(time as u64)
        };
        // A row is fetched a slot ahead, and the one being fetched may be of the old mode.
        let start = bench.clocks() + 4 * slot;
        let coms = design.chip.coms;
        let electrodes: Vec<_> = (0..mode.coms()).chain(SEGS.map(|seg| coms + seg)).collect();
        let mut registers = Registers::new((coms + design.chip.segs).div_ceil(16));
        let mut samples = Vec::new();
        for cycle in (start..start + frames * frame + 2 * slot).step_by(pace as usize) {
            run_to(&mut bench, cycle)?;
            let bits = |bit: &dyn Fn(usize) -> bool| {
                electrodes
                    .iter()
                    .rev()
                    .fold(0, |bits, &k| bits << 1 | u32::from(bit(k)))
            };
            if design.drive != Drive::Shift {
                let tristate = design.drive == Drive::Tristate;
                samples.push(Sample {
                    high: bits(&|k| match k.checked_sub(coms) {
                        Some(seg) => bench.output("seg", seg),
                        None => bench.output("com", k),
                    }),
                    floating: bits(&|k| tristate && k < coms && !bench.output("com_oe", k)),
                });
            } else if registers.follow(&bench) {
                let disabled = bench.output("sr_oe_n", 0);
                samples.push(Sample {
                    high: bits(&|k| registers.latched[k / 16] >> (k % 16) & 1 == 1),
                    floating: bits(&|_| disabled),
                });
            }
        }
        let end = bench.clocks() + frame * 2_u64.saturating_sub(frames);
        run_to(&mut bench, end)?;
        let shown =
            |com: usize| (0..SEGS.len()).all(|p| bench.glass()[com][SEGS[p]] == lit(p, com));
        if !(0..mode.coms()).all(shown) {
            return Err("the gateware does not show the test patterns".into());
        }

        // A SEG that is always on rises as each slot starts.
        let marker = |at: usize| samples[at].high >> (mode.coms() + ALL_ON) & 1;
        let slots: Vec<_> = ((slot / step / 2) as usize..samples.len())
            .filter(|&at| marker(at) > marker(at - 1))
            .take(frames as usize * mode.coms() + 1)
            .collect();
        let step = step as f64 / f64::from(design.clock_hz);
        Ok(Recording {
            mode,
            step,
            samples,
            slots,
        })
    }

    /// An electrode's level summed over some samples, with a floating pin at 1/2.
    pub(crate) fn area(&self, electrode: usize, from: usize, to: usize) -> f64 {
        let level = |sample: &Sample| match sample.floating >> electrode & 1 {
            1 => 0.5,
            _ => f64::from(sample.high >> electrode & 1),
        };
        self.samples[from..to].iter().map(level).sum()
    }

    /// The DC in the pins themselves, over VLCD: a half slot is not a whole number of carrier
    /// periods. It is the worst over every COM and every pattern, since each row of a pattern adds
    /// its own share, that of the SEG that is all on or of the one that is all off.
    pub(crate) fn carrier_dc(&self) -> f64 {
        let coms = self.mode.coms();
        let (first, last) = (self.slots[0], self.slots[self.slots.len() - 1]);
        let (mut least, mut most) = (0.0, 0.0);
        for row in 0..coms {
            let [on, off] = [ALL_ON, ALL_OFF].map(|pattern| {
                let slots = self.slots.windows(2).skip(row).step_by(coms);
                slots
                    .map(|slot| self.area(coms + pattern, slot[0], slot[1]))
                    .sum::<f64>()
            });
            least += on.min(off);
            most += on.max(off);
        }
        let areas = (0..coms).map(|com| self.area(com, first, last));
        let worst = areas
            .map(|com| (com - least).max(most - com))
            .fold(0.0, f64::max);
        worst / (last - first) as f64
    }
}

/// Chains of two 74HC595s. Bit 0 is QA of the first.
struct Registers {
    shifted: Vec<u16>,
    latched: Vec<u16>,
    clock: bool,
    latch: bool,
}

impl Registers {
    fn new(chains: usize) -> Self {
        Self {
            shifted: vec![0; chains],
            latched: vec![0; chains],
            clock: true,
            latch: true,
        }
    }

    /// Whether the outputs were latched.
    fn follow(&mut self, bench: &Bench) -> bool {
        let rose = |was: &mut bool, port| {
            let is = bench.output(port, 0);
            !std::mem::replace(was, is) && is
        };
        let latches = rose(&mut self.latch, "sr_latch");
        if latches {
            self.latched.clone_from(&self.shifted);
        }
        if rose(&mut self.clock, "sr_clock") {
            for (chain, bits) in self.shifted.iter_mut().enumerate() {
                *bits = *bits << 1 | u16::from(bench.output("sr_data", chain));
            }
        }
        latches
    }
}

fn show_patterns(host: &mut Host, mode: Mode) -> Result<()> {
    let chip = host.bench.design().chip;
    let pixel = |seg, com| {
        SEGS.iter()
            .position(|&s| s == seg)
            .is_some_and(|p| lit(p, com))
    };
    let Some(serial) = chip.serial else {
        // The first character of each line comes from CGRAM.
        let function = match mode.coms() {
            8 => 0x30,
            11 => 0x34,
            _ => 0x38,
        };
        let rows =
            (0..16).map(|com| (0..5).fold(0, |row, seg| row << 1 | u8::from(pixel(seg, com))));
        let mut bytes = vec![
            (false, function),
            (false, 0x0C),
            (true, 0),
            (false, 0xC0),
            (true, 1),
            (false, 0x40),
        ];
        bytes.extend(rows.map(|row| (true, row)));
        for (rs, byte) in bytes {
            host.strobe(rs, Some(byte))?;
            host.wait(50 * MICROSECOND)?;
        }
        return Ok(());
    };
    if chip.has_ds() {
        host.set(Pin::Ds, mode.coms() == 1)?;
    }
    if chip.has_bias_command() {
        host.frame(&format!(
            "100 0010 {:02b}0{} 0",
            mode.coms() - 2,
            mode.bias - 2
        ))?;
    }
    let mut write = format!("101 {}", "0".repeat(serial.address_bits.into()));
    for place in 0..8 * chip.coms {
        let on = match (chip.has_ds(), mode.coms()) {
            (true, 1) => pixel(place ^ 3, 0),
            (true, _) => pixel((place / 2) ^ 1, place % 2),
            (false, _) => pixel(place / chip.coms, place % chip.coms),
        };
        write.push(if on { '1' } else { '0' });
    }
    host.frame(&write)?;
    Ok(host.frame("100 000000010 000000110")?)
}
