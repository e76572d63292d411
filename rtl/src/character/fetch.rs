//! Turns a position on the glass into five dots: cell, then code, then pattern, two beats apart.

use rust_hdl_core::prelude::*;

use crate::primitive::Reg;

#[derive(LogicBlock, Default)]
pub(super) struct Fetch {
    pub clock: Signal<In, Clock>,
    pub beat: Signal<In, Bit>,
    pub step: Signal<In, Bits<3>>,
    /// Both are 0 to 39 in the low six bits, and another 40 in the top one.
    pub position: Signal<In, Bits<7>>,
    pub shift: Signal<In, Bits<7>>,
    pub row: Signal<In, Bits<4>>,
    pub two_lines: Signal<In, Bit>,
    pub tall: Signal<In, Bit>,
    pub display: Signal<In, Bit>,
    pub cursor: Signal<In, Bit>,
    /// Blink is on and in its dark phase.
    pub block: Signal<In, Bit>,
    pub cursor_cell: Signal<In, Bits<7>>,
    pub cell: Signal<Out, Bits<7>>,
    pub code: Signal<In, Bits<8>>,
    pub glyph: Signal<Out, Bits<8>>,
    pub glyph_row: Signal<Out, Bits<4>>,
    pub pattern: Signal<In, Bits<5>>,
    /// The dot that this beat shifts out, rightmost first.
    pub dot: Signal<Out, Bit>,

    // cell = (position + shift) mod 80, or mod 40 plus 40 on line 2. Two beats are at least seven
    // cycles, so it is worked out over two.
    sum: Reg<Bits<7>>,
    forties: Reg<Bit>,
    wraps: Signal<Local, Bit>,
    upper: Signal<Local, Bit>,
    correction: Signal<Local, Bits<7>>,
    index: Reg<Bits<7>>,
    character: Reg<Bits<8>>,
    /// The cursor or the block would cover this row of a cell.
    covered: Signal<Local, Bit>,
    cursor_row: Signal<Local, Bits<4>>,
    dots: Reg<Bits<5>>,
}

impl Logic for Fetch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sum, forties, index, character, dots);
        self.wraps.next = self.sum.q.val().get_bits::<4>(3) >= 5;
        self.upper.next = self.forties.q.val() ^ self.wraps.val();
        self.glyph_row.next = self.row.val();
        if self.two_lines.val() {
            self.upper.next = self.row.val().get_bit(3);
            self.glyph_row.next = self.row.val() & 7;
        }
        self.correction.next = 0.into();
        if self.upper.val() & !self.wraps.val() {
            self.correction.next = 40.into();
        } else if self.wraps.val() & !self.upper.val() {
            self.correction.next = bits::<7>(0) - 40;
        }
        self.index.d.next = self.sum.q.val() + self.correction.val();

        self.cursor_row.next = 7.into();
        if self.tall.val() {
            self.cursor_row.next = 10.into();
        }
        self.covered.next = self.block.val()
            | (self.cursor.val() & (self.glyph_row.val() == self.cursor_row.val()));

        if self.beat.val() {
            self.dots.d.next = self.dots.q.val() >> 1;
            if self.step.val() == 0 {
                self.sum.d.next = (self.position.val() & 0x3F) + (self.shift.val() & 0x3F);
                self.forties.d.next = self.position.val().get_bit(6) ^ self.shift.val().get_bit(6);
            }
            if self.step.val() == 2 {
                self.character.d.next = self.code.val();
            }
            if self.step.val().get_bit(2) & self.display.val() {
                self.dots.d.next = self.pattern.val();
                if self.covered.val() & (self.index.q.val() == self.cursor_cell.val()) {
                    self.dots.d.next = 0x1F.into();
                }
            }
        }
        self.cell.next = self.index.q.val();
        self.glyph.next = self.character.q.val();
        self.dot.next = self.dots.q.val().get_bit(0);
    }
}
