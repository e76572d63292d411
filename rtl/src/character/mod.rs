//! The HT163A. Every instruction is carried out whole on the E edge that completes it, so a host
//! can be as hasty as it likes. `clk` only scans the glass and times the busy flag.

mod busy;
mod fetch;
mod instructions;
mod memory;
mod port;
mod scan;

use rust_hdl_core::prelude::*;

use self::{
    busy::Busy, fetch::Fetch, instructions::Instructions, memory::Memory, port::BusPort, scan::Scan,
};
use crate::Design;
use crate::divider::Divider;
use crate::drive::Glass;

/// What Function set has chosen at power-on.
#[derive(Clone, Copy)]
struct PowerOn {
    display: bool,
    eight_bit: bool,
    two_lines: bool,
    tall: bool,
}

pub(crate) fn build(design: &Design) -> Box<dyn Block> {
    let start = design.variant.start_on;
    let commons = start.map_or(8, |start| start.commons.unwrap_or(16));
    let power_on = PowerOn {
        display: start.is_some(),
        eight_bit: !start.is_some_and(|start| start.four_bit),
        two_lines: commons == 16,
        tall: commons == 11,
    };
    Box::new(CharacterChip {
        port: BusPort::new(),
        instructions: Instructions::new(power_on),
        memory: Memory::new(design),
        divider: Divider::new(design.tick_rate()),
        busy: Busy::new(design.chip),
        scan: Scan::new(power_on),
        glass: Glass::new(design),
        ..CharacterChip::default()
    })
}

#[derive(LogicBlock, Default)]
struct CharacterChip {
    clk: Signal<In, Clock>,
    rs: Signal<In, Bit>,
    rw: Signal<In, Bit>,
    e: Signal<In, Clock>,
    db_i: Signal<In, Bits<8>>,
    port: BusPort,
    instructions: Instructions,
    memory: Memory,
    divider: Divider,
    busy: Busy,
    scan: Scan,
    fetch: Fetch,
    glass: Glass,
}

impl Logic for CharacterChip {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, e, port, instructions, memory, busy);
        clock!(self, clk, divider, scan, fetch, glass);

        self.port.rs.next = self.rs.val();
        self.port.rw.next = self.rw.val();
        self.port.db_i.next = self.db_i.val();
        self.port.eight_bit.next = self.instructions.wide_bus.val();
        self.port.busy.next = self.busy.flag.val();
        self.port.address.next = self.instructions.address.val();
        self.port.data.next = self.memory.prefetched.val();

        self.instructions.clk.next = self.clk.val();
        self.instructions.byte.next = self.port.byte.val();
        self.instructions.execute.next = self.port.execute.val();
        self.instructions.write.next = self.port.write.val();
        self.instructions.read.next = self.port.read.val();

        self.memory.clk.next = self.clk.val();
        self.memory.byte.next = self.port.byte.val();
        self.memory.write.next = self.port.write.val();
        self.memory.clear.next = self.instructions.clear.val();
        self.memory.prefetch.next = self.instructions.prefetch.val();
        self.memory.in_cgram.next = self.instructions.in_cgram.val();
        self.memory.cell.next = self.instructions.cell.val();
        self.memory.scan_cell.next = self.fetch.cell.val();
        self.memory.glyph.next = self.fetch.glyph.val();
        self.memory.glyph_row.next = self.fetch.glyph_row.val();
        self.memory.tall.next = self.scan.tall_row.val();

        self.busy.clk.next = self.clk.val();
        self.busy.tick.next = self.divider.tick.val();
        self.busy.instruction.next = self.port.execute.val() & self.port.byte.val().any();
        self.busy.slow.next = self.instructions.home.val();
        self.busy.access.next = self.port.write.val() | self.port.read.val();

        self.scan.tick.next = self.divider.tick.val();
        self.scan.two_lines.next = self.instructions.shows_two_lines.val();
        self.scan.tall.next = self.instructions.shows_tall.val();
        self.scan.dot.next = self.fetch.dot.val();

        self.fetch.beat.next = self.scan.beat.val();
        self.fetch.step.next = self.scan.step.val();
        self.fetch.position.next = self.scan.position.val();
        self.fetch.row.next = self.scan.row.val();
        self.fetch.two_lines.next = self.scan.two_line_row.val();
        self.fetch.tall.next = self.scan.tall_row.val();
        self.fetch.shift.next = self.instructions.shows_from.val();
        self.fetch.cursor_cell.next = self.instructions.shows_cursor_at.val();
        self.fetch.display.next = self.instructions.shows_display.val();
        self.fetch.cursor.next = self.instructions.shows_cursor.val();
        self.fetch.block.next = self.instructions.shows_blink.val() & self.scan.blink_phase.val();
        self.fetch.code.next = self.memory.code.val();
        self.fetch.pattern.next = self.memory.pattern.val();

        self.glass.rest.next = false;
        self.glass.bias.next = 4.into();
        if self.instructions.shows_two_lines.val() {
            self.glass.bias.next = 5.into();
        }
        self.glass.com.next = self.scan.com.val();
        self.glass.second_half.next = self.scan.second_half.val();
        self.glass.dots.next = bit_cast::<128, 40>(self.scan.dots.val());
    }
}
