//! The instruction decoder, the address counter and the display shift. E's fall writes them.

use rust_hdl_core::prelude::*;

use super::PowerOn;
use crate::crossing::Setting;
use crate::primitive::{Edge, Reg};

#[derive(LogicBlock, Default)]
pub(super) struct Instructions {
    /// E.
    pub clock: Signal<In, Clock>,
    pub byte: Signal<In, Bits<8>>,
    pub execute: Signal<In, Bit>,
    pub write: Signal<In, Bit>,
    pub read: Signal<In, Bit>,
    /// E's coming fall completes Clear display; Clear or Return home; a load of the prefetch.
    pub clear: Signal<Out, Bit>,
    pub home: Signal<Out, Bit>,
    pub prefetch: Signal<Out, Bit>,
    pub wide_bus: Signal<Out, Bit>,
    pub in_cgram: Signal<Out, Bit>,
    pub cell: Signal<Out, Bits<7>>,
    /// The address counter as the host sees it.
    pub address: Signal<Out, Bits<7>>,
    /// The `shows_` outputs are in the `clk` domain.
    pub clk: Signal<In, Clock>,
    pub shows_display: Signal<Out, Bit>,
    pub shows_cursor: Signal<Out, Bit>,
    pub shows_blink: Signal<Out, Bit>,
    pub shows_two_lines: Signal<Out, Bit>,
    pub shows_tall: Signal<Out, Bit>,
    pub shows_cursor_at: Signal<Out, Bits<7>>,
    pub shows_from: Signal<Out, Bits<7>>,

    /// A cell number: line 2 follows line 1 without the gap that its addresses have.
    ac: Setting<Bits<7>>,
    /// 0 to 39 in the low six bits, and another 40 in the top one, so that modulo 40 is free.
    shift: Setting<Bits<7>>,
    display: Setting<Bit>,
    cursor: Setting<Bit>,
    blink: Setting<Bit>,
    two_lines: Setting<Bit>,
    tall: Setting<Bit>,
    cgram: Reg<Bit>,
    increment: Reg<Bit>,
    entry_shift: Reg<Bit>,
    eight_bit: Reg<Bit>,
    move_cursor: Signal<Local, Bit>,
    move_display: Signal<Local, Bit>,
    /// The address or the shift counts up: the cursor goes right, or the display left.
    upwards: Signal<Local, Bit>,
    /// 1 or −1.
    stride: Signal<Local, Bits<7>>,
}

impl Instructions {
    pub(super) fn new(power_on: PowerOn) -> Self {
        Self {
            ac: Setting::new(Edge::Falling, 0.into()),
            shift: Setting::new(Edge::Falling, 0.into()),
            display: Setting::new(Edge::Falling, power_on.display),
            cursor: Setting::new(Edge::Falling, false),
            blink: Setting::new(Edge::Falling, false),
            two_lines: Setting::new(Edge::Falling, power_on.two_lines),
            tall: Setting::new(Edge::Falling, power_on.tall),
            cgram: Reg::falling(),
            increment: Reg::new(Edge::Falling, true),
            entry_shift: Reg::falling(),
            eight_bit: Reg::new(Edge::Falling, power_on.eight_bit),
            ..Self::default()
        }
    }
}

impl Logic for Instructions {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, ac, shift, display, cursor, blink, two_lines, tall
        );
        dff_setup!(self, clock, cgram, increment, entry_shift, eight_bit);
        self.clear.next = self.execute.val() & (self.byte.val() == 0x01);
        self.home.next =
            self.clear.val() | (self.execute.val() & ((self.byte.val() & 0xFE) == 0x02));
        self.move_cursor.next = self.write.val() | self.read.val();
        self.move_display.next = self.write.val() & self.entry_shift.q.val() & !self.cgram.q.val();
        self.upwards.next = self.increment.q.val();
        self.prefetch.next = self.read.val() | self.home.val();
        // Cursor or display shift, 0001 S/C R/L X X.
        if self.execute.val() & ((self.byte.val() & 0xF0) == 0x10) {
            self.move_cursor.next = !self.byte.val().get_bit(3);
            self.move_display.next = self.byte.val().get_bit(3);
            self.upwards.next = self.byte.val().get_bit(2) ^ self.byte.val().get_bit(3);
            self.prefetch.next = !self.byte.val().get_bit(3);
        }

        self.stride.next = 0x7F.into();
        if self.upwards.val() {
            self.stride.next = 1.into();
        }
        if self.move_cursor.val() {
            self.ac.d.next = self.ac.q.val() + self.stride.val();
            if self.cgram.q.val() {
                self.ac.d.next = (self.ac.q.val() + self.stride.val()) & 0x3F;
            } else if self.upwards.val() & (self.ac.q.val() == 79) {
                self.ac.d.next = 0.into();
            } else if !self.upwards.val() & (self.ac.q.val() == 0) {
                self.ac.d.next = 79.into();
            }
        }
        if self.move_display.val() {
            self.shift.d.next = self.shift.q.val() + self.stride.val();
            if self.upwards.val() & (self.shift.q.val().get_bits::<6>(0) == 39) {
                self.shift.d.next = !self.shift.q.val() & 0x40;
            } else if !self.upwards.val() & (self.shift.q.val().get_bits::<6>(0) == 0) {
                self.shift.d.next = (!self.shift.q.val() & 0x40) | 39;
            }
        }

        if self.home.val() {
            self.ac.d.next = 0.into();
            self.shift.d.next = 0.into();
            self.cgram.d.next = false;
        }
        if self.clear.val() {
            self.increment.d.next = true;
        }
        if self.execute.val() {
            // Entry mode set, 0000 01 I/D S.
            if (self.byte.val() & 0xFC) == 0x04 {
                self.increment.d.next = self.byte.val().get_bit(1);
                self.entry_shift.d.next = self.byte.val().get_bit(0);
            }
            // Display on/off control, 0000 1 D C B.
            if (self.byte.val() & 0xF8) == 0x08 {
                self.display.d.next = self.byte.val().get_bit(2);
                self.cursor.d.next = self.byte.val().get_bit(1);
                self.blink.d.next = self.byte.val().get_bit(0);
            }
            // Function set, 001 DL N F X X.
            if (self.byte.val() & 0xE0) == 0x20 {
                self.eight_bit.d.next = self.byte.val().get_bit(4);
                self.two_lines.d.next = self.byte.val().get_bit(3);
                self.tall.d.next = self.byte.val().get_bit(2);
            }
            // Set CGRAM address, 01 AAAAAA, and Set DDRAM address, 1 AAAAAAA.
            if (self.byte.val() & 0xC0) != 0x00 {
                self.prefetch.next = true;
                self.cgram.d.next = !self.byte.val().get_bit(7);
                self.ac.d.next = self.byte.val().get_bits::<7>(0);
                if !self.byte.val().get_bit(7) {
                    self.ac.d.next = self.byte.val().get_bits::<7>(0) & 0x3F;
                } else if self.two_lines.q.val() & self.byte.val().get_bit(6) {
                    self.ac.d.next = self.byte.val().get_bits::<7>(0) - 24;
                }
            }
        }

        self.wide_bus.next = self.eight_bit.q.val();
        self.in_cgram.next = self.cgram.q.val();
        self.cell.next = self.ac.q.val();
        self.address.next = self.ac.q.val();
        if self.two_lines.q.val() & !self.cgram.q.val() & (self.ac.q.val().get_bits::<4>(3) >= 5) {
            self.address.next = self.ac.q.val() + 24;
        }

        self.ac.clk.next = self.clk.val();
        self.shift.clk.next = self.clk.val();
        self.display.clk.next = self.clk.val();
        self.cursor.clk.next = self.clk.val();
        self.blink.clk.next = self.clk.val();
        self.two_lines.clk.next = self.clk.val();
        self.tall.clk.next = self.clk.val();
        self.shows_cursor_at.next = self.ac.synced.val();
        self.shows_from.next = self.shift.synced.val();
        self.shows_display.next = self.display.synced.val();
        self.shows_cursor.next = self.cursor.synced.val();
        self.shows_blink.next = self.blink.synced.val();
        self.shows_two_lines.next = self.two_lines.synced.val();
        self.shows_tall.next = self.tall.synced.val() & !self.two_lines.synced.val();
    }
}
