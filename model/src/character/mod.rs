//! The HT163A: its bus and busy flag, around the controller and the scan.

mod controller;
pub(crate) mod instruction;
mod scan;

use ht162x_chips::{Pin, Variant};

use crate::model::Pins;
use crate::outputs::Half;
use crate::{BusOutput, Electrodes, Instruction, Kind, Signals};
use controller::Controller;
pub(crate) use controller::Format;
use scan::Scan;

#[derive(Clone, Debug)]
pub(crate) struct CharacterChip {
    pub(crate) controller: Controller,
    scan: Scan,
    /// While E is high, what RS and R/W were when it rose.
    pub(crate) access: Option<Access>,
    pub(crate) second_nibble: bool,
    high_nibble: u8,
    /// The busy flag as DB7 last showed it.
    flag_read: bool,
    /// Ticks until the busy flag clears.
    busy: u16,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Instruction,
    Status,
    WriteData,
    ReadData,
}

impl Access {
    pub(crate) fn writes(self) -> bool {
        matches!(self, Access::Instruction | Access::WriteData)
    }
}

/// How long an operation keeps the chip busy.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Execution {
    /// The instruction table's time, at 270 kHz.
    pub(crate) microseconds: u16,
    /// The tick on which the busy flag clears.
    ticks: u16,
}

impl Execution {
    pub(crate) fn of(kind: Kind) -> Option<Execution> {
        let (microseconds, ticks) = match kind {
            Kind::Instruction { instruction, .. } => match instruction {
                Instruction::NoOperation => return None,
                Instruction::ClearDisplay | Instruction::ReturnHome => (1520, 822),
                _ => (37, 21),
            },
            Kind::WriteData { .. } | Kind::ReadData { .. } => (43, 24),
            _ => return None,
        };
        Some(Execution {
            microseconds,
            ticks,
        })
    }
}

impl CharacterChip {
    pub(crate) fn new(variant: &Variant) -> CharacterChip {
        let controller = Controller::new(variant);
        CharacterChip {
            scan: Scan::new(controller.format()),
            controller,
            access: None,
            second_nibble: false,
            high_nibble: 0,
            flag_read: false,
            busy: 0,
        }
    }

    /// An edge of a pin. Also returns whether the electrodes may have changed.
    pub(crate) fn edge(&mut self, pin: Pin, pins: Pins) -> (Option<Kind>, bool) {
        if pin != Pin::E {
            return (None, false);
        }
        let Some(access) = self.access else {
            self.access = Some(match (pins.get(Pin::Rs), pins.get(Pin::Rw)) {
                (false, false) => Access::Instruction,
                (false, true) => Access::Status,
                (true, false) => Access::WriteData,
                (true, true) => Access::ReadData,
            });
            return (None, false);
        };
        if self.bus().busy_flag {
            self.flag_read = self.busy > 0;
        }
        self.access = None;
        let bias = self.controller.bias();
        let kind = self
            .assemble(access, pins.db())
            .map(|byte| self.complete(access, byte));
        (kind, bias != self.controller.bias())
    }

    /// The byte on the bus, once this pulse completes it.
    fn assemble(&mut self, access: Access, db: u8) -> Option<u8> {
        if self.controller.eight_bit {
            return Some(db);
        }
        self.second_nibble = !self.second_nibble;
        if !self.second_nibble {
            return Some(self.high_nibble << 4 | db >> 4);
        }
        if access.writes() {
            self.high_nibble = db >> 4;
        }
        None
    }

    fn complete(&mut self, access: Access, byte: u8) -> Kind {
        let controller = &mut self.controller;
        let (cgram, address) = (controller.cgram_selected, controller.address());
        let kind = match access {
            Access::Instruction => {
                let instruction = Instruction::decode(byte);
                controller.execute(instruction);
                Kind::Instruction {
                    code: byte,
                    instruction,
                }
            }
            Access::Status => Kind::Status {
                busy: self.flag_read,
                address,
            },
            Access::WriteData => {
                controller.write(byte);
                Kind::WriteData {
                    cgram,
                    address,
                    byte,
                }
            }
            Access::ReadData => Kind::ReadData {
                cgram,
                address,
                byte: controller.read(),
            },
        };
        if let Some(execution) = Execution::of(kind) {
            self.busy = execution.ticks;
        }
        kind
    }

    /// Returns whether the electrodes may have changed.
    #[inline]
    pub(crate) fn tick(&mut self) -> bool {
        self.busy = self.busy.saturating_sub(1);
        self.scan.tick(&self.controller)
    }

    pub(crate) fn drive(&self, electrodes: &mut Electrodes) {
        electrodes.drive(self.controller.bias(), self.scan.slot);
    }

    #[inline]
    pub(crate) fn signals(&self) -> Signals {
        Signals {
            cl1: self.scan.cl1,
            cl2: self.scan.cl2,
            m: self.scan.slot.half == Half::First,
            d: self.scan.d(),
            busy: self.busy > 0,
            ..Signals::INACTIVE
        }
    }

    #[inline]
    pub(crate) fn bus(&self) -> BusOutput {
        let byte = match self.access {
            Some(Access::Status) => u8::from(self.busy > 0) << 7 | self.controller.address(),
            Some(Access::ReadData) => self.controller.prefetch,
            _ => return BusOutput::default(),
        };
        let driven = if self.controller.eight_bit {
            0xFF
        } else {
            0xF0
        };
        BusOutput {
            data: driven & if self.second_nibble { byte << 4 } else { byte },
            driven,
            busy_flag: self.access == Some(Access::Status) && !self.second_nibble,
        }
    }

    pub(crate) fn pixel(&self, com: usize, seg: usize) -> bool {
        let controller = &self.controller;
        controller.scanned_cell(com, seg / 5).is_some_and(|cell| {
            let (format, code) = (controller.format(), controller.ddram[usize::from(cell)]);
            let dots = controller.dots(format, com as u8, cell, code, self.scan.block());
            dots >> (4 - seg % 5) & 1 == 1
        })
    }

    pub(crate) fn next_fetch(&self) -> Option<u8> {
        self.scan.next_fetch()
    }

    pub(crate) fn registers(&self) -> Vec<(&'static str, u8)> {
        let c = &self.controller;
        vec![
            ("ac", c.ac),
            ("cgram", c.cgram_selected.into()),
            ("shift", c.shift),
            ("increment", c.increment.into()),
            ("entry_shift", c.entry_shift.into()),
            ("display", c.display.into()),
            ("cursor", c.cursor.into()),
            ("blink", c.blink.into()),
            ("eight_bit", c.eight_bit.into()),
            ("two_lines", c.two_lines.into()),
            ("tall", c.tall.into()),
            ("second_nibble", self.second_nibble.into()),
        ]
    }
}
