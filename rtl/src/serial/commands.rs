//! The command register. WR writes it; every output is in the `clk` domain.

use ht162x_chips::{ClockSelect, CommandSet, Serial};
use rust_hdl_core::prelude::*;

use crate::Design;
use crate::crossing::{Level, Setting, Toggles};
use crate::fact::{Fact, flag, number};
use crate::primitive::Edge;

#[derive(LogicBlock, Default)]
pub(super) struct Commands {
    /// WR.
    pub clock: Signal<In, Clock>,
    pub execute: Signal<In, Bit>,
    pub code: Signal<In, Bits<8>>,
    pub ds: Signal<In, Bit>,
    pub clk: Signal<In, Clock>,
    pub run: Signal<Out, Bit>,
    pub external: Signal<Out, Bit>,
    pub show: Signal<Out, Bit>,
    pub bias: Signal<Out, Bits<3>>,
    pub last_com: Signal<Out, Bits<4>>,
    pub timer_rate: Signal<Out, Bits<3>>,
    pub timer_to_irq: Signal<Out, Bit>,
    pub wdt_to_irq: Signal<Out, Bit>,
    pub clear_timer: Signal<Out, Bit>,
    pub clear_wdt: Signal<Out, Bit>,
    pub sound: Signal<Out, Bit>,
    pub low_tone: Signal<Out, Bit>,

    sys_en: Setting<Bit>,
    ext: Setting<Bit>,
    lcd_on: Setting<Bit>,
    third_bias: Setting<Bit>,
    /// COMs scanned, less one.
    duty: Setting<Bits<2>>,
    rate: Setting<Bits<3>>,
    timer_en: Setting<Bit>,
    wdt_en: Setting<Bit>,
    irq_en: Setting<Bit>,
    tone_on: Setting<Bit>,
    tone_2k: Setting<Bit>,
    // At 20 MHz three commands fit in one cycle of a 1 MHz `clk`.
    clr_timer: Toggles<2>,
    clr_wdt: Toggles<2>,
    static_drive: Level<Bit>,

    ht1621: Fact<Bit>,
    has_bias: Fact<Bit>,
    half_bias: Fact<Bit>,
    has_ds: Fact<Bit>,
    has_ext: Fact<Bit>,
    /// CLR WDT is 0000-1111, not 0000-111X.
    exact_clr_wdt: Fact<Bit>,
    full_bias: Fact<Bits<3>>,
    full_duty: Fact<Bits<4>>,
}

impl Commands {
    pub(super) fn new(design: &Design, serial: Serial) -> Self {
        let (chip, variant) = (design.chip, design.effective_variant());
        let (on, start) = (
            variant.start_on.is_some(),
            variant.start_on.unwrap_or_default(),
        );
        Self {
            sys_en: Setting::new(Edge::Rising, on),
            lcd_on: Setting::new(Edge::Rising, on),
            third_bias: Setting::new(Edge::Rising, start.bias != Some(2)),
            duty: Setting::new(Edge::Rising, (start.commons.unwrap_or(4) - 1).to_bits()),
            rate: Setting::new(Edge::Rising, 7.into()),
            clr_timer: Toggles::new(Edge::Rising),
            clr_wdt: Toggles::new(Edge::Rising),
            ht1621: flag(serial.commands == CommandSet::Ht1621),
            has_bias: flag(chip.has_bias_command()),
            half_bias: flag(variant.half_bias),
            has_ds: flag(chip.has_ds()),
            has_ext: flag(match serial.clock_select {
                ClockSelect::Fixed => false,
                ClockSelect::XtalRcExt | ClockSelect::RcExt => true,
                ClockSelect::RcExtOrXtal => variant.osci,
            }),
            exact_clr_wdt: flag(serial.commands == CommandSet::Ht1622),
            full_bias: number(chip.biases[chip.biases.len() - 1].into()),
            full_duty: number(chip.coms - 1),
            ..Self::default()
        }
    }
}

impl Logic for Commands {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sys_en, ext, lcd_on, third_bias, duty, rate);
        dff_setup!(self, clock, timer_en, wdt_en, irq_en, tone_on, tone_2k);
        clock!(self, clock, clr_timer, clr_wdt);
        self.clr_timer.event.next = false;
        self.clr_wdt.event.next = false;

        if self.execute.val() {
            // SYS DIS and SYS EN, 0000-000e. An external clock cannot be stopped.
            if (self.code.val() & 0xFE) == 0x00 {
                self.sys_en.d.next = self.code.val().get_bit(0)
                    | (self.has_ext.val() & self.ext.q.val() & self.sys_en.q.val());
            }
            // LCD OFF and LCD ON, 0000-001e.
            if (self.code.val() & 0xFE) == 0x02 {
                self.lcd_on.d.next = self.code.val().get_bit(0);
            }
            // TIMER and WDT, DIS and EN, 0000-01ew. The HT1621 connects one of them at most.
            if (self.code.val() & 0xFD) == 0x04 {
                self.timer_en.d.next = self.code.val().get_bit(1);
                if self.ht1621.val() & self.code.val().get_bit(1) {
                    self.wdt_en.d.next = false;
                }
            }
            if (self.code.val() & 0xFD) == 0x05 {
                self.wdt_en.d.next = self.code.val().get_bit(1);
                if self.ht1621.val() {
                    self.timer_en.d.next = false;
                }
            }
            // TONE OFF, 0000-1000, and the HT1621's TONE ON, 0000-1001.
            if self.code.val() == 0x08 {
                self.tone_on.d.next = false;
            }
            if self.ht1621.val() & (self.code.val() == 0x09) {
                self.tone_on.d.next = true;
            }
            // CLR TIMER, 0000-1101 or the HT1621's 0000-11XX; CLR WDT, 0000-111X.
            self.clr_timer.event.next = ((self.code.val() & 0xFC) == 0x0C)
                & (self.ht1621.val() | (self.code.val().get_bits::<2>(0) == 1));
            self.clr_wdt.event.next = ((self.code.val() & 0xFE) == 0x0E)
                & (!self.exact_clr_wdt.val() | self.code.val().get_bit(0));
            // RC and EXT, 0001-1eXX, and the HT1621's XTAL, 0001-01XX.
            if (self.code.val() & 0xF8) == 0x18 {
                self.ext.d.next = self.code.val().get_bit(2);
            }
            if self.ht1621.val() & ((self.code.val() & 0xFC) == 0x14) {
                self.ext.d.next = false;
            }
            // BIAS, 0010-abXc.
            if (self.code.val() & 0xF0) == 0x20 {
                self.third_bias.d.next = self.code.val().get_bit(0);
                if self.code.val().get_bit(3) {
                    self.duty.d.next = 3.into();
                } else if self.code.val().get_bit(2) {
                    self.duty.d.next = 2.into();
                } else {
                    self.duty.d.next = 1.into();
                }
            }
            // TONE 4K, 010X-XXXX; TONE 2K, 0110-XXXX or the HT1621's 011X-XXXX.
            if ((self.code.val() & 0xC0) == 0x40)
                & (self.ht1621.val() | (self.code.val().get_bits::<2>(4) != 3))
            {
                self.tone_2k.d.next = self.code.val().get_bit(5);
                if !self.ht1621.val() {
                    self.tone_on.d.next = true;
                }
            }
            // IRQ DIS and IRQ EN, 100X-eXXX.
            if (self.code.val() & 0xE0) == 0x80 {
                self.irq_en.d.next = self.code.val().get_bit(3);
            }
            // F1 to F128, 101X-0nnn or the HT1621's 101X-Xnnn.
            if ((self.code.val() & 0xE0) == 0xA0)
                & (self.ht1621.val() | !self.code.val().get_bit(3))
            {
                self.rate.d.next = self.code.val().get_bits::<3>(0);
            }
        }

        self.sys_en.clk.next = self.clk.val();
        self.ext.clk.next = self.clk.val();
        self.lcd_on.clk.next = self.clk.val();
        self.third_bias.clk.next = self.clk.val();
        self.duty.clk.next = self.clk.val();
        self.rate.clk.next = self.clk.val();
        self.timer_en.clk.next = self.clk.val();
        self.wdt_en.clk.next = self.clk.val();
        self.irq_en.clk.next = self.clk.val();
        self.tone_on.clk.next = self.clk.val();
        self.tone_2k.clk.next = self.clk.val();
        self.clr_timer.clk.next = self.clk.val();
        self.clr_wdt.clk.next = self.clk.val();
        self.static_drive.clock.next = self.clk.val();
        self.static_drive.d.next = self.ds.val();

        self.run.next = self.sys_en.synced.val();
        self.external.next = self.ext.synced.val();
        self.show.next = self.sys_en.synced.val() & self.lcd_on.synced.val();
        self.timer_rate.next = self.rate.synced.val();
        self.timer_to_irq.next = self.irq_en.synced.val() & self.timer_en.synced.val();
        self.wdt_to_irq.next = self.irq_en.synced.val() & self.wdt_en.synced.val();
        self.clear_timer.next = self.clr_timer.pulse.val();
        self.clear_wdt.next = self.clr_wdt.pulse.val();
        self.sound.next = self.sys_en.synced.val() & self.tone_on.synced.val();
        self.low_tone.next = self.tone_2k.synced.val();

        self.bias.next = self.full_bias.val();
        self.last_com.next = self.full_duty.val();
        if self.has_bias.val() {
            self.last_com.next = bit_cast::<4, 2>(self.duty.synced.val());
            if self.half_bias.val() | !self.third_bias.synced.val() {
                self.bias.next = 2.into();
            }
        }
        if self.has_ds.val() & self.static_drive.q.val() {
            self.bias.next = 1.into();
            self.last_com.next = 0.into();
        }
    }
}
