//! The `lcd` crate, which polls the busy flag instead of waiting.

use ht162x_chips::{MICROSECOND, MILLISECOND, Pin};
use lcd::{
    Delay, Display, DisplayBlink, DisplayCursor, DisplayMode, FunctionDots, FunctionLine,
    FunctionMode, Hardware,
};

use crate::rig::Rig;

struct Port {
    rig: Rig,
    mode: FunctionMode,
}

impl Port {
    /// The lowest data line that is wired.
    fn first(&self) -> usize {
        match self.mode {
            FunctionMode::Bit4 => 4,
            FunctionMode::Bit8 => 0,
        }
    }
}

impl Hardware for Port {
    fn rs(&mut self, level: bool) {
        self.rig.set(Pin::Rs, level);
    }

    fn enable(&mut self, level: bool) {
        self.rig.set(Pin::E, level);
    }

    fn data(&mut self, data: u8) {
        for (bit, &pin) in Pin::DB[self.first()..].iter().enumerate() {
            self.rig.set(pin, data >> bit & 1 == 1);
        }
    }

    fn mode(&self) -> FunctionMode {
        self.mode
    }

    fn can_read(&self) -> bool {
        true
    }

    fn rw(&mut self, read: bool) {
        if read {
            self.data(0xFF);
        }
        self.rig.set(Pin::Rw, read);
    }

    fn read_data(&mut self) -> u8 {
        // The driver has no time-out of its own.
        assert!(self.rig.now() < 1000 * MILLISECOND, "still busy");
        self.rig.data_lines() >> self.first()
    }
}

impl Delay for Port {
    fn delay_us(&mut self, us: u32) {
        self.rig.wait(u64::from(us) * MICROSECOND);
    }
}

fn start(rig: &Rig, mode: FunctionMode, lines: FunctionLine, dots: FunctionDots) -> Display<Port> {
    let rig = rig.clone();
    let mut lcd = Display::new(Port { rig, mode });
    lcd.init(lines, dots);
    lcd.display(
        DisplayMode::DisplayOn,
        DisplayCursor::CursorOff,
        DisplayBlink::BlinkOff,
    );
    lcd
}

#[test]
fn fills_four_rows_in_both_bus_widths() {
    const ROWS: [&str; 4] = [
        "The quick brown fox,",
        "JUMPING OVER 13 LAZY",
        "dogs (#2 & #7), went",
        "<home> at 09:45 p.m.",
    ];
    for mode in [FunctionMode::Bit4, FunctionMode::Bit8] {
        let rig = Rig::new("ht163a", "20x4");
        let mut lcd = start(&rig, mode, FunctionLine::Line2, FunctionDots::Dots5x8);
        for (row, text) in (0..).zip(ROWS) {
            lcd.position(0, row);
            lcd.print(text);
        }
        assert_eq!(rig.shows(), ROWS.join("\n"), "{mode:?}");

        // Only the busy flag holds the driver: for 1.52 ms, and a few bus cycles.
        let before = rig.now();
        lcd.clear();
        let took = (rig.now() - before) / MICROSECOND;
        assert!((1520..1560).contains(&took), "{mode:?}: {took} µs");
        assert_eq!(rig.shows(), "\n\n\n");
    }
}

#[test]
fn shows_an_uploaded_character() {
    const BELL: [u8; 8] = [0x04, 0x0E, 0x0E, 0x0E, 0x1F, 0x00, 0x04, 0x10];
    let rig = Rig::new("ht163a", "16x1");
    let mut lcd = start(
        &rig,
        FunctionMode::Bit4,
        FunctionLine::Line1,
        FunctionDots::Dots5x8,
    );
    lcd.upload_character(5, BELL);
    lcd.position(0, 0);
    lcd.print("Alarm 06:30 \x05");
    assert_eq!(rig.shows(), "Alarm 06:30 ▒");
    assert_eq!(rig.character(12), BELL);
}

#[test]
fn shows_descenders_in_5x10() {
    let rig = Rig::new("ht163a", "8x1");
    let mut lcd = start(
        &rig,
        FunctionMode::Bit8,
        FunctionLine::Line1,
        FunctionDots::Dots5x10,
    );
    lcd.print("47");
    lcd.write(0xE4);
    lcd.print("F");
    assert_eq!(rig.shows(), "47μF");
    assert_eq!(rig.character(2), [0, 0, 17, 17, 17, 19, 29, 16, 16, 16, 0]);
}
