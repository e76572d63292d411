//! Random traffic through gateware and model, and faults that the comparison must catch.

mod agreement;
mod faults;

use ht162x_chips::Chip;
use ht162x_rtl::{Design, Drive};
use ht162x_tb::{Cosim, Report, Simulator};

fn design(chip: &str, drive: Drive, clock_hz: u32) -> Design {
    let mut design = Design::new(Chip::find(chip).unwrap());
    design.drive = drive;
    design.clock_hz = clock_hz;
    design
}

fn run(simulator: &Simulator, seed: u64, transactions: Option<u64>) -> Report {
    let mut cosim = Cosim::default();
    (cosim.seed, cosim.transactions) = (seed, transactions);
    cosim.run(simulator, |_, _| ()).unwrap()
}
