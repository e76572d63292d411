//! The buzzer outputs.

use rust_hdl_core::prelude::*;

use crate::primitive::Reg;

#[derive(LogicBlock, Default)]
pub(super) struct Tone {
    pub clock: Signal<In, Clock>,
    pub count: Signal<In, Bits<8>>,
    pub sound: Signal<In, Bit>,
    /// 2 kHz rather than 4 kHz.
    pub low: Signal<In, Bit>,
    wave: Signal<Local, Bit>,
    bz: Reg<Bit>,
    bz_n: Reg<Bit>,
    bz_oe: Reg<Bit>,
}

impl Logic for Tone {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, bz, bz_n, bz_oe);
        self.wave.next = self.count.val().get_bit(3);
        if self.low.val() {
            self.wave.next = self.count.val().get_bit(4);
        }
        self.bz.d.next = self.sound.val() & self.wave.val();
        self.bz_n.d.next = self.sound.val() & !self.wave.val();
        self.bz_oe.d.next = self.sound.val();
    }
}
