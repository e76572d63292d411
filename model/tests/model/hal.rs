//! The `embedded-hal` test double.

use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{InputPin, OutputPin, StatefulOutputPin};
use ht162x_model::chips::{Chip, MICROSECOND, MILLISECOND, Pin, Variant, Vdd};
use ht162x_model::hal::Bench;
use ht162x_model::{Model, Rule};

use crate::host::{Host, INIT};

/// A bench that has had a host's edges, each taking `pin_time`.
fn bench(host: &Host, pin_time: u64) -> Bench {
    let bench = Bench::new(host.model.chip(), Vdd::Five);
    bench.set_pin_time(pin_time);
    for event in &host.events {
        bench.pin(event.pin).set_state(event.level.into()).unwrap();
    }
    bench
}

#[test]
fn a_driver_with_no_delays_lights_the_glass_and_has_problems() {
    let mut host = Host::new("ht1621");
    host.frame(INIT).write(0, &[15]);
    let hasty = bench(&host, 25_000);
    assert!(hasty.model().pixel(3, 0));
    assert_eq!(hasty.problems()[0].rule, Rule::Timing);
    assert_eq!(bench(&host, 5 * MICROSECOND).problems(), []);
}

#[test]
fn data_reads_back_and_the_record_replays() {
    let mut host = Host::new("ht1621");
    host.write(2, &[0b0110])
        .set(Pin::Cs, false)
        .bits("110 000010");
    let bench = bench(&host, MICROSECOND);
    let (mut rd, mut data) = (bench.pin(Pin::Rd), bench.pin(Pin::Data));
    assert!(data.is_low().unwrap());
    data.release();
    let bits = [0; 4].map(|_| {
        rd.toggle().and(rd.toggle()).unwrap();
        data.is_high().unwrap()
    });
    assert_eq!(bits, [false, true, true, false]);
    assert_eq!(
        Vec::from_iter(bench.reads()[1..].iter().map(|read| read.level)),
        bits
    );

    let mut model = Model::new(Chip::find("ht1621").unwrap(), &Variant::default()).unwrap();
    let replayed = bench
        .events()
        .into_iter()
        .filter_map(|event| model.apply(event));
    assert_eq!(Vec::from_iter(replayed), bench.transactions());
}

#[test]
fn polling_alone_outlasts_the_busy_flag() {
    let mut host = Host::new("ht163a");
    host.instructions(&[0x01])
        .set(Pin::Rw, true)
        .set(Pin::E, true);
    let bench = bench(&host, MICROSECOND);
    let (start, mut db7) = (bench.time(), bench.pin(Pin::Db7));
    while db7.is_high().unwrap() {}
    assert!((1515..=1525).contains(&((bench.time() - start) / MICROSECOND)));
}

#[test]
fn a_delay_runs_the_watchdog_out() {
    // SYS EN, WDT EN, IRQ EN: F128 times out after 31.25 ms.
    let bench = bench(Host::new("ht1621").commands(&[0x01, 0x07, 0x88]), 0);
    bench.delay().delay_ms(31);
    assert!(bench.irq().is_high().unwrap());
    bench.delay().delay_ms(1);
    assert!(bench.irq().is_low().unwrap());
    assert_eq!(bench.time(), 32 * MILLISECOND);
}
