//! The `hd44780-driver` crate: embedded-hal 0.2, write only. It raises E 100 µs after Clear, while
//! the chip is still busy, and drops it 2 ms later.

use std::convert::Infallible;

use embedded_hal_02::blocking::delay::{DelayMs, DelayUs};
use embedded_hal_02::digital::v2::OutputPin;
use hd44780_driver::bus::DataBus;
use hd44780_driver::{Cursor, CursorBlink, Direction, Display, HD44780};
use ht162x_chips::{MICROSECOND, MILLISECOND, Pin};

use crate::rig::Rig;

struct Gpio(Rig, Pin);

impl OutputPin for Gpio {
    type Error = Infallible;

    fn set_low(&mut self) -> Result<(), Infallible> {
        self.0.set(self.1, false);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.0.set(self.1, true);
        Ok(())
    }
}

impl DelayUs<u16> for Rig {
    fn delay_us(&mut self, us: u16) {
        self.wait(u64::from(us) * MICROSECOND);
    }
}

impl DelayMs<u8> for Rig {
    fn delay_ms(&mut self, ms: u8) {
        self.wait(u64::from(ms) * MILLISECOND);
    }
}

#[test]
fn four_bits() {
    let rig = &mut Rig::new("ht163a", "16x2");
    let [rs, e] = [Pin::Rs, Pin::E].map(|pin| Gpio(rig.clone(), pin));
    let [.., d4, d5, d6, d7] = Pin::DB.map(|pin| Gpio(rig.clone(), pin));
    let lcd = HD44780::new_4bit(rs, e, d4, d5, d6, d7, rig);
    exercise(lcd.unwrap(), rig).unwrap();
}

#[test]
fn eight_bits() {
    let rig = &mut Rig::new("ht163a", "16x2");
    let [rs, e] = [Pin::Rs, Pin::E].map(|pin| Gpio(rig.clone(), pin));
    let [d0, d1, d2, d3, d4, d5, d6, d7] = Pin::DB.map(|pin| Gpio(rig.clone(), pin));
    let lcd = HD44780::new_8bit(rs, e, d0, d1, d2, d3, d4, d5, d6, d7, rig);
    exercise(lcd.unwrap(), rig).unwrap();
}

fn exercise(mut lcd: HD44780<impl DataBus>, rig: &mut Rig) -> hd44780_driver::error::Result<()> {
    lcd.set_cursor_blink(CursorBlink::Off, rig)?;
    lcd.write_str("stale", rig)?;
    lcd.clear(rig)?;
    lcd.write_str("Hello, world!", rig)?;
    lcd.set_cursor_pos(0x45, rig)?;
    lcd.write_bytes(b"21.5\xDFC", rig)?;
    assert_eq!(rig.shows(), "Hello, world!\n     21.5°C");

    // The cursor is the last row of the 12th character of line 2.
    assert_eq!(rig.lit()[15][55..60], [true; 5]);
    lcd.set_cursor_visibility(Cursor::Invisible, rig)?;
    assert!(!rig.lit()[15].contains(&true));

    lcd.shift_display(Direction::Left, rig)?;
    assert_eq!(rig.shows(), "ello, world!\n    21.5°C");
    lcd.set_display(Display::Off, rig)?;
    assert_eq!(rig.shows(), "\n");
    lcd.reset(rig)?;
    lcd.write_char('J', rig)?;
    lcd.set_display(Display::On, rig)?;
    assert_eq!(rig.shows(), "Jello, world!\n     21.5°C");
    Ok(())
}
