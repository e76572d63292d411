//! "Display Memory - RAM": the nibbles, their addresses and their places on the glass.

use ht162x_chips::{Chip, Serial};

#[derive(Clone, Debug)]
pub(crate) struct Ram {
    nibbles: Vec<u8>,
    map: Map,
    address_bits: u8,
    mirrored: bool,
}

/// The datasheets' "RAM Mapping" figures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Map {
    /// Each SEG has so many addresses in a row, with four COMs in each.
    BySeg(usize),
    /// HT1628, DS low: D3 D2 are COM1 COM0 of an even SEG, D1 D0 those of the next.
    HalfDuty,
    /// HT1628, DS high: D3 to D0 are four SEGs in rising order.
    Static,
}

impl Ram {
    pub(crate) fn new(chip: &Chip, facts: Serial, mirrored: bool) -> Ram {
        Ram {
            nibbles: vec![0; facts.nibbles],
            map: match chip.has_ds() {
                true => Map::HalfDuty,
                false => Map::BySeg(chip.coms / 4),
            },
            address_bits: facts.address_bits,
            mirrored,
        }
    }

    /// Follows the HT1628's DS pin.
    pub(crate) fn set_static(&mut self, ds: bool) {
        self.map = if ds { Map::Static } else { Map::HalfDuty };
    }

    pub(crate) fn address_bits(&self) -> u8 {
        self.address_bits
    }

    pub(crate) fn all(&self) -> &[u8] {
        &self.nibbles
    }

    pub(crate) fn used(&self) -> &[u8] {
        match self.map {
            Map::Static => &self.nibbles[..=0x1C],
            _ => &self.nibbles,
        }
    }

    /// The nibble that an address names, unless it is past the end.
    pub(crate) fn index(&self, address: u8) -> Option<usize> {
        const A5: u8 = 1 << 5;
        let index = usize::from(if self.mirrored {
            address & !A5
        } else {
            address
        });
        (index < self.used().len()).then_some(index)
    }

    pub(crate) fn read(&self, address: u8) -> u8 {
        self.index(address).map_or(0, |index| self.nibbles[index])
    }

    pub(crate) fn write(&mut self, address: u8, nibble: u8) {
        if let Some(index) = self.index(address) {
            self.nibbles[index] = nibble;
        }
    }

    /// The address counter's next value.
    pub(crate) fn after(&self, address: u8) -> u8 {
        let next = usize::from(address) + 1;
        match self.map {
            Map::HalfDuty | Map::Static if next == self.used().len() => 0,
            _ => (next % (1 << self.address_bits)) as u8,
        }
    }

    /// A pixel's address and data bit.
    pub(crate) fn locate(&self, com: usize, seg: usize) -> (usize, usize) {
        match self.map {
            Map::BySeg(addresses) => (addresses * seg + com / 4, com % 4),
            Map::HalfDuty => (seg / 2, if seg & 1 == 0 { com + 2 } else { com }),
            Map::Static => (seg / 4, 3 - seg % 4),
        }
    }

    pub(crate) fn pixel(&self, com: usize, seg: usize) -> bool {
        let (address, bit) = self.locate(com, seg);
        self.nibbles[address] >> bit & 1 == 1
    }
}
