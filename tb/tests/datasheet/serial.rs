//! The serial chips as their datasheets describe them, and a driver for them.

use ht162x_chips::Pin;
use ht162x_tb::{Bench, Host};

use crate::{Outcome, power};

pub(crate) const SYS_DIS: u8 = 0b0000_0000;
pub(crate) const SYS_EN: u8 = 0b0000_0001;
pub(crate) const LCD_OFF: u8 = 0b0000_0010;
pub(crate) const LCD_ON: u8 = 0b0000_0011;
pub(crate) const TIMER_DIS: u8 = 0b0000_0100;
pub(crate) const WDT_DIS: u8 = 0b0000_0101;
pub(crate) const TIMER_EN: u8 = 0b0000_0110;
pub(crate) const WDT_EN: u8 = 0b0000_0111;
pub(crate) const TONE_OFF: u8 = 0b0000_1000;
pub(crate) const TONE_ON: u8 = 0b0000_1001;
pub(crate) const CLR_TIMER: u8 = 0b0000_1101;
pub(crate) const CLR_WDT: u8 = 0b0000_1111;
pub(crate) const RC: u8 = 0b0001_1000;
pub(crate) const EXT: u8 = 0b0001_1100;
pub(crate) const TONE_4K: u8 = 0b0100_0000;
pub(crate) const TONE_2K: u8 = 0b0110_0000;
pub(crate) const IRQ_DIS: u8 = 0b1000_0000;
pub(crate) const IRQ_EN: u8 = 0b1000_1000;
pub(crate) const F1: u8 = 0b1010_0000;
pub(crate) const F128: u8 = 0b1010_0111;

pub(crate) fn bias_command(bias: u8, commons: usize) -> u8 {
    0b0010_0000 | (commons as u8 - 2) << 2 | (bias - 2)
}

/// A chip as it powers on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sheet {
    pub name: &'static str,
    pub commons: usize,
    pub segs: usize,
    pub address_bits: usize,
    pub bias: u8,
    pub frame_hz: f64,
}

const fn sheet(
    name: &'static str,
    (commons, segs): (usize, usize),
    address_bits: usize,
    bias: u8,
    frame_hz: f64,
) -> Sheet {
    Sheet {
        name,
        commons,
        segs,
        address_bits,
        bias,
        frame_hz,
    }
}

pub(crate) const HT1620: Sheet = sheet("ht1620", (4, 32), 6, 3, 64.0);
pub(crate) const HT1621: Sheet = sheet("ht1621", (4, 32), 6, 3, 64.0);
pub(crate) const HT1622: Sheet = sheet("ht1622", (8, 32), 6, 4, 64.0);
pub(crate) const HT16220: Sheet = sheet("ht16220", (8, 32), 6, 4, 64.0);
pub(crate) const HT1623: Sheet = sheet("ht1623", (8, 48), 7, 4, 64.0);
pub(crate) const HT1625: Sheet = sheet("ht1625", (8, 64), 7, 4, 64.0);
pub(crate) const HT1626: Sheet = sheet("ht1626", (16, 48), 8, 5, 64.0);
pub(crate) const HT1628: Sheet = sheet("ht1628", (2, 116), 6, 2, 90.0);
pub(crate) const HT1628_STATIC: Sheet = sheet("ht1628", (1, 116), 6, 1, 90.0);

pub(crate) const FAMILY: [Sheet; 9] = [
    HT1620,
    HT1621,
    HT1622,
    HT16220,
    HT1623,
    HT1625,
    HT1626,
    HT1628,
    HT1628_STATIC,
];
pub(crate) const WITH_TIMER: [Sheet; 7] = [HT1620, HT1621, HT1622, HT16220, HT1623, HT1625, HT1626];

impl Sheet {
    pub(crate) fn nibbles(self) -> usize {
        self.commons * self.segs / 4
    }

    /// The address and bit of a pixel.
    pub(crate) fn place(self, com: usize, seg: usize) -> (usize, usize) {
        match self.commons {
            1 => (seg / 4, 3 - seg % 4),
            2 => (seg / 2, com + 2 - 2 * (seg % 2)),
            4 => (seg, com),
            8 => (2 * seg + com / 4, com % 4),
            _ => (4 * seg + com / 4, com % 4),
        }
    }

    pub(crate) fn power(self) -> Outcome<Host> {
        let mut host = power(self.name)?;
        if self.commons == 1 {
            host.set(Pin::Ds, true)?;
        }
        Ok(host)
    }

    /// Powers on, and sends SYS EN and then `codes`.
    pub(crate) fn run(self, codes: &[u8]) -> Outcome<Host> {
        let mut host = self.power()?;
        send(&mut host, &[&[SYS_EN], codes].concat())?;
        Ok(host)
    }

    /// Lowers CS, and sends an ID and an address.
    pub(crate) fn open(self, host: &mut Host, id: &str, address: usize) -> Outcome {
        host.select()?;
        host.write_bits(&format!("{id} {address:0bits$b}", bits = self.address_bits))
    }

    pub(crate) fn write(self, host: &mut Host, address: usize, nibbles: &[u8]) -> Outcome {
        self.open(host, "101", address)?;
        nibbles.iter().try_for_each(|&n| write_nibble(host, n))?;
        host.deselect()
    }

    pub(crate) fn read(self, host: &mut Host, address: usize, count: usize) -> Outcome<Vec<u8>> {
        self.open(host, "110", address)?;
        let nibbles = (0..count).map(|_| read_nibble(host)).collect();
        host.deselect()?;
        nibbles
    }

    pub(crate) fn read_all(self, host: &mut Host) -> Outcome<Vec<u8>> {
        self.read(host, 0, self.nibbles())
    }
}

/// Successive commands in one frame.
pub(crate) fn send(host: &mut Host, codes: &[u8]) -> Outcome {
    let bits: Vec<_> = codes.iter().map(|code| format!("{code:08b}0")).collect();
    host.frame(&format!("100 {}", bits.join(" ")))
}

pub(crate) fn write_nibble(host: &mut Host, nibble: u8) -> Outcome {
    (0..4).try_for_each(|bit| host.write_bit(nibble >> bit & 1 == 1))
}

pub(crate) fn read_nibble(host: &mut Host) -> Outcome<u8> {
    (0..4)
        .map(|bit| Ok(u8::from(host.read_bit()?.expect("DATA is driven")) << bit))
        .sum()
}

/// Nibbles of all 16 values, with no period that is a power of two.
pub(crate) fn pattern(count: usize) -> Vec<u8> {
    (0..count).map(|k| ((7 * k + 3) % 17 % 16) as u8).collect()
}

pub(crate) fn drives_data(bench: &Bench) -> bool {
    bench.output("data_oe", 0)
}

pub(crate) fn irq_low(bench: &Bench) -> bool {
    !bench.output("irq_n", 0)
}

pub(crate) fn bz(bench: &Bench) -> bool {
    bench.output("bz", 0)
}
