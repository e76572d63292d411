//! What a chip puts on its pins.

use ht162x_chips::Chip;

/// The levels of the COM and SEG pins. A pin's voltage is VLCD × level / `bias`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Electrodes {
    /// One level for each COM pin, from COM0 (HT163A: COM1).
    pub com: Vec<u8>,
    /// One level for each SEG pin, from SEG0 (HT163A: SEG1).
    pub seg: Vec<u8>,
    /// The B of 1/B bias, which is also the highest level.
    pub bias: u8,
}

/// The outputs beside the glass and the bus. Those that a chip lacks stay inactive.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Signals {
    /// `false` while IRQ is pulled low.
    pub irq_n: bool,
    /// The buzzer output.
    pub bz: bool,
    /// Its inverse while the tone sounds, and otherwise low like `bz`.
    pub bz_n: bool,
    /// Whether the buzzer pads are driven. The HT1620's float while it is silent.
    pub bz_oe: bool,
    /// HT163A: the extension's latch clock.
    pub cl1: bool,
    /// HT163A: the extension's shift clock.
    pub cl2: bool,
    /// HT163A: the polarity, 1 in the first half of a slot.
    pub m: bool,
    /// HT163A: the extension's dot data.
    pub d: bool,
    /// HT163A: the busy flag.
    pub busy: bool,
}

impl Signals {
    pub(crate) const INACTIVE: Signals = Signals {
        irq_n: true,
        bz: false,
        bz_n: false,
        bz_oe: false,
        cl1: false,
        cl2: false,
        m: false,
        d: false,
        busy: false,
    };
}

/// What the chip drives on DATA (bit 0) or on DB0 to DB7.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BusOutput {
    /// The levels; 0 on a line that is not driven.
    pub data: u8,
    /// A 1 for each line that is driven.
    pub driven: u8,
    /// Whether DB7 is showing the busy flag, and so may fall while E is high.
    pub busy_flag: bool,
}

/// The half of a COM's slot. The polarity flips between the two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Half {
    First,
    Second,
}

/// One COM's turn on the glass.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Slot {
    pub(crate) com: usize,
    pub(crate) half: Half,
    /// A 1 for each SEG that is on.
    pub(crate) segs: u128,
}

impl Electrodes {
    pub(crate) fn new(chip: &Chip) -> Self {
        Electrodes {
            com: vec![0; chip.coms],
            seg: vec![0; chip.segs],
            bias: 1,
        }
    }

    /// The bias generator is off: no pixel sees a voltage.
    pub(crate) fn rest(&mut self, bias: u8) {
        self.bias = bias;
        self.com.fill(bias);
        self.seg.fill(bias);
    }

    /// The type A waveform.
    pub(crate) fn drive(&mut self, bias: u8, slot: Slot) {
        // Selected COM, other COMs, SEG on, SEG off.
        let [selected, other, on, off] = match (bias, slot.half) {
            (1, Half::First) => [0, 0, 1, 0],
            (1, Half::Second) => [1, 1, 0, 1],
            (b, Half::First) => [0, b - 1, b, b - 2],
            (b, Half::Second) => [b, 1, 0, 2],
        };
        self.bias = bias;
        self.com.fill(other);
        self.com[slot.com] = selected;
        for (seg, level) in self.seg.iter_mut().enumerate() {
            *level = if slot.segs >> seg & 1 == 1 { on } else { off };
        }
    }
}
