//! The gateware's pins through the recommended parts in ngspice: one case for each drive, and wrong
//! parts that must fail. `scripts/bench-analogue` runs the rest.

#[path = "../examples/analogue/harness/mod.rs"]
mod harness;

use ht162x_chips::Chip;
use ht162x_ice40::{Network, Parts};
use ht162x_rtl::{Design, Drive};
use ht162x_tb::Simulator;

use harness::circuit::Driver;
use harness::pins::{Mode, Recording};
use harness::{Figures, resolution, simulate, worst};

fn simulator(chip: &str, drive: Drive) -> Simulator {
    let mut design = Design::new(Chip::find(chip).unwrap());
    design.drive = drive;
    Simulator::generated(&design).unwrap()
}

/// In the mode with the most COMs, with the recommended parts as `change` leaves them.
fn figures(simulator: &Simulator, change: impl FnOnce(&mut Parts)) -> Figures {
    let mut parts = Parts::new(simulator.design()).unwrap();
    change(&mut parts);
    let mode = Mode::all(simulator.design()).pop().unwrap();
    worst(simulator, &parts, &[mode]).unwrap()
}

fn assert_meets_the_bars(simulator: &Simulator) {
    let found = figures(simulator, |_| {});
    assert!(
        found.keeps_contrast(simulator.design().drive) && found.contrast < 1.0,
        "{found:?}"
    );
    assert!(found.spares_the_glass(), "{found:?}");
}

fn filters(ohms: f64, farads: f64) -> impl FnOnce(&mut Parts) {
    let filter = Network::Filter { ohms, farads };
    move |parts| (parts.com, parts.seg) = (filter, filter)
}

#[test]
fn pwm_meets_the_bars_and_small_resistors_make_dc() {
    let simulator = simulator("ht1621", Drive::Pwm);
    assert_meets_the_bars(&simulator);
    let found = figures(&simulator, filters(220.0, 47e-9));
    assert!(
        found.keeps_contrast(Drive::Pwm) && !found.spares_the_glass(),
        "{found:?}"
    );
}

#[test]
fn tristate_meets_the_bars_and_large_dividers_make_dc() {
    let simulator = simulator("ht1621", Drive::Tristate);
    assert_meets_the_bars(&simulator);
    let found = figures(&simulator, |parts| {
        parts.com = Network::Divider { ohms: 10e3 }
    });
    assert!(!found.spares_the_glass(), "{found:?}");
}

/// The HT163A has the shortest slot, and so the least to spare.
#[test]
fn shift_meets_the_bars_and_a_slow_filter_loses_contrast() {
    let simulator = simulator("ht163a", Drive::Shift);
    assert_meets_the_bars(&simulator);
    let found = figures(&simulator, filters(4.7e3, 10e-9));
    assert!(
        !found.keeps_contrast(Drive::Shift) && found.spares_the_glass(),
        "{found:?}"
    );
}

#[test]
fn half_the_time_step_gives_the_same_figures() {
    let simulator = simulator("ht163a", Drive::Shift);
    let design = simulator.design();
    let parts = Parts::new(design).unwrap();
    let recording = Recording::new(&simulator, Mode::all(design).pop().unwrap()).unwrap();
    let driver = Driver::all(Drive::Shift)[0];
    let [usual, fine] = [1.0, 2.0].map(|times| {
        simulate(
            design,
            &parts,
            driver,
            &recording,
            times * resolution(Drive::Shift),
        )
        .unwrap()
        .0
    });
    assert!(
        (usual.contrast - fine.contrast).abs() < 0.002,
        "{usual:?} {fine:?}"
    );
    assert!(
        (usual.dc() - fine.dc()).abs() < 0.0005,
        "{usual:?} {fine:?}"
    );
}
