//! Parameters of a block. They are folded away when the Verilog is written.

use rust_hdl_core::prelude::*;

/// rust-hdl's `Constant`, with a default, so that a constructor need list only its facts.
pub(crate) struct Fact<T: Synth>(Constant<T>);

pub(crate) fn flag(value: bool) -> Fact<Bit> {
    Fact(Constant::new(value))
}

pub(crate) fn number<const N: usize>(value: usize) -> Fact<Bits<N>> {
    Fact(Constant::new(value.to_bits()))
}

/// As many default signals or blocks as a design turns out to need.
pub(crate) fn several<T: Default>(count: usize) -> Vec<T> {
    (0..count).map(|_| T::default()).collect()
}

impl<T: Synth> Fact<T> {
    pub(crate) fn val(&self) -> T {
        self.0.val()
    }
}

impl<T: Synth> Default for Fact<T> {
    fn default() -> Self {
        Self(Constant::new(T::default()))
    }
}

impl<T: Synth> Logic for Fact<T> {
    fn update(&mut self) {}
}

impl<T: Synth> Block for Fact<T> {
    fn connect_all(&mut self) {}
    fn update_all(&mut self) {}
    fn has_changed(&self) -> bool {
        false
    }
    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.0.accept(name, probe);
    }
}
