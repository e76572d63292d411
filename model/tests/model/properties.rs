//! What holds for any traffic.

use ht162x_model::chips::{CHIPS, Chip, Event, Pin, Variant, Vdd};
use ht162x_model::{Conditions, Kind, Model, Monitor};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use crate::host::{Host, INIT};

fn serial_chip() -> impl Strategy<Value = &'static Chip> {
    select(Vec::from_iter(
        CHIPS.into_iter().filter(|chip| chip.serial.is_some()),
    ))
}

/// Pins at random, weighted so that frames get long enough to do something.
fn noise() -> impl Strategy<Value = Vec<(Pin, bool)>> {
    let pin = prop_oneof![
        40 => select(vec![Pin::Wr, Pin::Wr, Pin::Data, Pin::E]),
        12 => select(Pin::DB.to_vec()),
        8 => select(vec![Pin::Rd, Pin::Rs, Pin::Rw, Pin::Ds, Pin::Osci]),
    ];
    let burst = (vec((pin, any::<bool>()), 0..300), any::<bool>()).prop_map(|(mut burst, cs)| {
        burst.extend([(Pin::Cs, cs), (Pin::Cs, false)]);
        burst
    });
    vec(burst, 1..10).prop_map(|bursts| bursts.concat())
}

/// Each pixel's sum of voltages, and of their squares, over so many ticks.
fn integrate(model: &mut Model, ticks: u32) -> Vec<(i32, i32)> {
    let mut sums = vec![(0, 0); model.chip().coms * model.chip().segs];
    // No half slot is shorter than 32 ticks, or ends between two multiples of that.
    for _ in 0..ticks / 32 {
        let electrodes = model.electrodes();
        let volts = electrodes.com.iter().flat_map(|&com| {
            electrodes
                .seg
                .iter()
                .map(move |&seg| i32::from(com) - i32::from(seg))
        });
        for (sum, volts) in sums.iter_mut().zip(volts) {
            *sum = (sum.0 + volts, sum.1 + volts * volts);
        }
        (0..32).for_each(|_| model.tick());
    }
    sums
}

proptest! {
    #![proptest_config(Config {
        cases: 128,
        rng_seed: RngSeed::Fixed(162),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn noise_breaks_no_invariant(chip in select(CHIPS.to_vec()), noise in noise(), times in vec(any::<u64>(), 1..9)) {
        let variant = Variant::default();
        let mut model = Model::new(chip, &variant).unwrap();
        let mut monitor = Monitor::new(chip, &variant, Conditions::new(Vdd::Three, None)).unwrap();
        for ((pin, level), &time) in noise.into_iter().zip(times.iter().cycle()) {
            let before = model.clone();
            let event = Event { time, pin, level };
            monitor.apply(event);
            let kind = model.apply(event).map(|transaction| transaction.kind);
            prop_assert_eq!(model.apply(event), None);
            let writes = matches!(kind, Some(Kind::Write { .. } | Kind::WriteData { .. } | Kind::Instruction { code: 1, .. }));
            prop_assert!(writes || model.ram() == before.ram());
            model.tick();
            let electrodes = model.electrodes();
            prop_assert!(electrodes.com.iter().chain(&electrodes.seg).all(|&level| level <= electrodes.bias));
            prop_assert!(electrodes == before.electrodes() || model.electrode_changes() > before.electrode_changes());
        }
        prop_assert!(monitor.findings().iter().all(|finding| finding.count > 0));
    }

    #[test]
    fn the_glass_has_no_dc_and_the_lit_pixels_get_more(chip in serial_chip(), ram in vec(0..16u8, 192), mode in 0x20..0x30u8, ds: bool) {
        let mut host = Host::new(chip.name);
        host.set(Pin::Ds, ds);
        let size = host.model.used_ram().len();
        host.write(0, &ram[..size]).frame(INIT).commands(&[mode]);
        prop_assert_eq!(host.model.used_ram(), &ram[..size]);
        let commons = match (chip.has_bias_command(), chip.has_ds() && ds) {
            (true, _) => host.register("commons"),
            (_, true) => 1,
            _ => chip.coms as u8,
        };
        let duty = chip.duties.iter().find(|duty| duty.commons == commons).unwrap();
        let frame = 2 * duty.slot_clocks * u32::from(commons);
        let sums = integrate(&mut host.ticks(frame).model, frame);
        let bias = i32::from(host.model.electrodes().bias);
        let (others, samples) = (i32::from(commons) - 1, duty.slot_clocks as i32 / 16);
        for (index, (dc, squares)) in sums.into_iter().enumerate() {
            let lit = host.model.pixel(index / chip.segs, index % chip.segs);
            prop_assert_eq!(dc, 0);
            prop_assert_eq!(squares == samples * (bias * bias + others), lit);
        }
    }

    #[test]
    fn a_cs_pulse_ends_any_noise(chip in serial_chip(), noise in noise(), address in 0..29u8, nibble in 0..16u8) {
        let mut host = Host::new(chip.name);
        for (pin, level) in noise {
            host.set(pin, level);
        }
        prop_assert_eq!(host.set(Pin::Cs, true).model.bus().driven, 0);
        prop_assert_eq!(host.write(address, &[nibble]).model.ram()[usize::from(address)], nibble);
    }

    #[test]
    fn the_nibbles_3_3_3_2_end_any_noise(noise in noise()) {
        let mut host = Host::new("ht163a");
        for (pin, level) in noise {
            host.set(pin, level);
        }
        host.set(Pin::E, false).instructions(&[0x3F, 0x3F, 0x3F, 0x2F]);
        prop_assert_eq!((host.register("eight_bit"), host.register("second_nibble")), (0, 0));
    }

    #[test]
    fn segs_and_a_segment_driver_show_the_pixels(
        (function, commons, dots) in select(vec![(0x30, 8, 400), (0x34, 11, 400), (0x38, 16, 200)]),
        cgram in vec(any::<u8>(), 64),
        text in vec(prop_oneof![0..16u8, any::<u8>()], 80),
        shifts in 0..90usize,
        cursor in 0x80..=0xFFu8,
    ) {
        let mut host = Host::new("ht163a");
        host.instructions(&[function, 0x0E, 0x40]).text(&cgram).instructions(&[0x80]).text(&text);
        host.instructions(&vec![0x18; shifts]).instructions(&[cursor]).ticks(3 * 800);
        let (mut chain, mut rows) = (Vec::new(), std::collections::BTreeSet::new());
        while rows.len() < commons {
            let before = host.model.signals();
            let now = host.ticks(1).model.signals();
            if before.cl2 && !now.cl2 {
                chain.push(now.d);
            }
            if before.cl1 && !now.cl1 && chain.len() >= dots {
                let electrodes = host.model.electrodes();
                let com = electrodes.com.iter().position(|&level| level == 0).unwrap();
                let own = electrodes.seg.iter().map(|&level| level == electrodes.bias);
                let shown: Vec<_> = own.chain(chain.iter().rev().copied()).take(dots).collect();
                prop_assert_eq!(shown, Vec::from_iter((0..dots).map(|seg| host.model.pixel(com, seg))));
                prop_assert!(now.m && rows.insert(com));
            }
        }
    }
}
