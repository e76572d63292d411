//! The `ht1621b` crate: embedded-hal 1.0, with reads and read-modify-write.

use std::convert::Infallible;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use arbitrary_int::{u4, u6};
use embedded_flex_pin::FlexPin;
use embedded_hal::delay::DelayNs;
use embedded_hal::digital::{ErrorType, InputPin, OutputPin, StatefulOutputPin};
use ht162x_chips::{NANOSECOND, Pin};
use ht1621b::{Bias, Commons, Config, Ht1621b, Ht1621bRW};

use crate::rig::Rig;

/// 0 to 9 on the six-digit module, with the nibble of the even address in the low half.
const DIGITS: [u8; 10] = [0xBE, 0x06, 0x7C, 0x5E, 0xC6, 0xDA, 0xFA, 0x0E, 0xFE, 0xDE];

/// A microcontroller's pin. As an input it is pulled up by the chip.
struct Gpio {
    rig: Rig,
    pin: Pin,
    latch: bool,
    output: bool,
}

impl Gpio {
    fn new(rig: &Rig, pin: Pin) -> Gpio {
        Gpio {
            rig: rig.clone(),
            pin,
            latch: true,
            output: true,
        }
    }

    fn update(&mut self, output: bool, latch: bool) {
        (self.output, self.latch) = (output, latch);
        self.rig.set(self.pin, latch || !output);
    }
}

impl ErrorType for Gpio {
    type Error = Infallible;
}

impl OutputPin for Gpio {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.update(self.output, false);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.update(self.output, true);
        Ok(())
    }
}

impl StatefulOutputPin for Gpio {
    fn is_set_high(&mut self) -> Result<bool, Infallible> {
        Ok(self.latch)
    }

    fn is_set_low(&mut self) -> Result<bool, Infallible> {
        Ok(!self.latch)
    }
}

impl InputPin for Gpio {
    fn is_high(&mut self) -> Result<bool, Infallible> {
        Ok(self.rig.data_lines() & 1 == 1)
    }

    fn is_low(&mut self) -> Result<bool, Infallible> {
        self.is_high().map(|high| !high)
    }
}

impl FlexPin for Gpio {
    type Pull = ();
    type Speed = ();

    fn set_as_input(&mut self, _: ()) {
        self.update(false, self.latch);
    }

    fn set_as_input_pull_up(&mut self) {
        self.set_as_input(());
    }

    fn set_as_input_pull_down(&mut self) {
        self.set_as_input(());
    }

    fn set_as_input_no_pull(&mut self) {
        self.set_as_input(());
    }

    fn set_as_output(&mut self, _: ()) {
        self.update(true, self.latch);
    }

    fn set_as_output_default_speed(&mut self) {
        self.set_as_output(());
    }
}

impl DelayNs for Rig {
    fn delay_ns(&mut self, ns: u32) {
        self.wait(u64::from(ns) * NANOSECOND);
    }
}

impl embedded_hal_async::delay::DelayNs for Rig {
    async fn delay_ns(&mut self, ns: u32) {
        DelayNs::delay_ns(self, ns);
    }
}

/// Virtual time passes inside the delay, so one poll finishes the driver's set-up.
fn ready<T>(future: impl Future<Output = T>) -> T {
    match pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(value) => value,
        Poll::Pending => panic!("the driver waits for something other than its delay"),
    }
}

/// The RAM for a number, whose last digit is at address 0.
fn number(digits: &str) -> Vec<u8> {
    let pattern = |digit: u8| DIGITS[usize::from(digit - b'0')];
    digits.bytes().rev().map(pattern).collect()
}

fn three_wires(rig: &Rig, config: Config) -> Ht1621b<Gpio, Gpio, Gpio, Rig> {
    let [cs, wr, data] = [Pin::Cs, Pin::Wr, Pin::Data].map(|pin| Gpio::new(rig, pin));
    ready(Ht1621b::new(
        cs,
        wr,
        data,
        rig.clone(),
        &mut rig.clone(),
        config,
    ))
}

#[test]
fn writes_sleeps_and_wakes() {
    let rig = Rig::new("ht1621", "6digit");
    let mut lcd = three_wires(&rig, Config::default());
    assert_eq!(rig.shows(), "");
    lcd.write_bytes(u6::new(0), &number("123456"));
    assert_eq!(rig.shows(), "123456");
    lcd.sleep();
    lcd.write_bytes(u6::new(4), &number("7890"));
    assert_eq!(rig.shows(), "");
    lcd.wake();
    assert_eq!(rig.shows(), "789056");
    lcd.clear();
    assert_eq!(rig.shows(), "");
}

#[test]
fn each_mode_lights_only_its_commons() {
    let rig = Rig::new("ht1621", "6digit");
    let mut lcd = three_wires(&rig, Config::default());
    lcd.write_byte(u6::new(0), DIGITS[8]);
    for bias in [Bias::Half, Bias::Third] {
        // COM3 has segments a and f, and COM2 has b and g.
        for (commons, shows) in [
            (Commons::Two, "u"),
            (Commons::Three, "d"),
            (Commons::Four, "8"),
        ] {
            lcd.set_config(Config::default().bias(bias).commons(commons));
            assert_eq!(rig.shows(), shows);
        }
    }
}

#[test]
fn reads_and_modifies() {
    let rig = Rig::new("ht1621", "6digit");
    let [cs, wr, rd, data] = [Pin::Cs, Pin::Wr, Pin::Rd, Pin::Data].map(|pin| Gpio::new(&rig, pin));
    let (delay, config) = (rig.clone(), Config::default());
    let mut lcd = ready(Ht1621bRW::new(
        cs,
        wr,
        rd,
        data,
        delay,
        &mut rig.clone(),
        config,
    ));
    lcd.write_bytes(u6::new(0), &number("814625"));

    let mut read = [0; 6];
    lcd.read_bytes(u6::new(0), &mut read);
    assert_eq!(read[..], number("814625"));
    assert_eq!(lcd.read_word(u6::new(7)), u4::new(0xC));

    // Points and bars share their nibbles with the digits, which must survive.
    lcd.read_modify_write_word(u6::new(2), |nibble| nibble | u4::new(1));
    assert_eq!(rig.shows(), "8146.25");
    lcd.read_modify_write_words(u6::new(6), 3, |nibble, at| nibble | u4::new([1, 0, 1][at]));
    assert_eq!(rig.shows(), "8146.25 [battery 1] [battery 2]");
    assert_eq!(lcd.read_byte(u6::new(8)), DIGITS[1] | 1);
}
