//! A driver's test in ten lines: `cargo run --example driver_test --features embedded-hal`.

use embedded_hal::{delay::DelayNs, digital::OutputPin};
use ht162x_model::chips::{Chip, Pin, Vdd};
use ht162x_model::hal::Bench;

#[cfg_attr(test, test)]
fn main() {
    let bench = Bench::new(Chip::find("ht1621").unwrap(), Vdd::Three);
    let [cs, wr, data] = [Pin::Cs, Pin::Wr, Pin::Data].map(|pin| bench.pin(pin));
    let mut driver = Driver::new(cs, wr, data, bench.delay()).unwrap();
    driver.write(5, [true, false, false, true]).unwrap();

    let lit = [0, 1, 2, 3].map(|com| bench.model().pixel(com, 5));
    assert_eq!(lit, [true, false, false, true]);
    assert_eq!(bench.problems(), []);
}

/// The driver under test. It knows only `embedded-hal`.
struct Driver<P, D> {
    cs: P,
    wr: P,
    data: P,
    delay: D,
}

impl<P: OutputPin, D: DelayNs> Driver<P, D> {
    fn new(cs: P, wr: P, data: P, delay: D) -> Result<Self, P::Error> {
        let mut driver = Driver {
            cs,
            wr,
            data,
            delay,
        };
        // BIAS 1/3 with 4 COM, SYS EN, LCD ON.
        for command in [0x29, 0x01, 0x03] {
            driver.frame(0b100 << 9 | command << 1, 12)?;
        }
        Ok(driver)
    }

    fn write(&mut self, seg: u16, coms: [bool; 4]) -> Result<(), P::Error> {
        let bits = coms
            .iter()
            .fold(0b101 << 6 | seg, |bits, &on| bits << 1 | u16::from(on));
        self.frame(bits, 13)
    }

    fn frame(&mut self, bits: u16, count: u32) -> Result<(), P::Error> {
        self.cs.set_low()?;
        for bit in (0..count).rev() {
            self.data.set_state((bits >> bit & 1 == 1).into())?;
            self.delay.delay_us(1);
            self.wr.set_low()?;
            self.delay.delay_us(4);
            self.wr.set_high()?;
            self.delay.delay_us(3);
        }
        self.cs.set_high()?;
        self.delay.delay_us(1);
        Ok(())
    }
}
