//! A chip and its glass on a microcontroller's pins. Every call panics if gateware and model differ.

use std::cell::RefCell;
use std::rc::Rc;

use ht162x_chips::{Chip, MILLISECOND, NANOSECOND, Pin};
use ht162x_glass::Glass;
use ht162x_rtl::Design;
use ht162x_tb::{Bench, Error, Host, Simulator};

/// What one write to a GPIO register takes.
const PIN_TIME: u64 = 250 * NANOSECOND;
/// The frame in progress and two more, at the slowest rate here.
const SETTLE: u64 = 50 * MILLISECOND;

/// Clones share the chip, so that a driver can own one for each pin.
#[derive(Clone)]
pub(crate) struct Rig {
    host: Rc<RefCell<Host>>,
    glass: Rc<Glass>,
}

fn agreed<T>(result: Result<T, Error>) -> T {
    result.unwrap_or_else(|error| panic!("{error}"))
}

impl Rig {
    pub(crate) fn new(chip: &str, glass: &str) -> Rig {
        let mut design = Design::new(Chip::find(chip).unwrap());
        design.clock_hz = 1_000_000;
        let bench = agreed(Bench::new(&agreed(Simulator::generated(&design))));
        Rig {
            host: Rc::new(RefCell::new(Host::new(bench))),
            glass: Rc::new(Glass::open(glass, design.chip).unwrap()),
        }
    }

    pub(crate) fn set(&self, pin: Pin, level: bool) {
        agreed(self.host.borrow_mut().set(pin, level));
        self.wait(PIN_TIME);
    }

    pub(crate) fn wait(&self, picoseconds: u64) {
        agreed(self.host.borrow_mut().wait(picoseconds));
    }

    pub(crate) fn now(&self) -> u64 {
        self.host.borrow().bench.time()
    }

    /// DATA in bit 0, or DB7 to DB0, from the gateware. A line that it does not drive reads 1.
    pub(crate) fn data_lines(&self) -> u8 {
        let bench = &self.host.borrow().bench;
        let (data, enable, width) = match bench.design().chip.serial {
            Some(_) => ("data_o", "data_oe", 1),
            None => ("db_o", "db_oe", 8),
        };
        let high = |bit| bench.output(data, bit) || !bench.output(enable, bit);
        (0..width).map(|bit| u8::from(high(bit)) << bit).sum()
    }

    /// The pixels that the gateware's pins light once the scan has caught up. They are the model's.
    pub(crate) fn lit(&self) -> Vec<Vec<bool>> {
        self.wait(SETTLE);
        let bench = &self.host.borrow().bench;
        for (com, row) in bench.glass().iter().enumerate() {
            for (seg, &lit) in row.iter().enumerate() {
                assert_eq!(lit, bench.model().pixel(com, seg), "COM {com}, SEG {seg}");
            }
        }
        bench.glass().to_vec()
    }

    pub(crate) fn shows(&self) -> String {
        self.glass.reading(&self.lit()).to_string()
    }

    /// The dots of the characters in one column of a panel, row by row.
    pub(crate) fn character(&self, column: usize) -> Vec<u8> {
        let bits = |row: &Vec<bool>| {
            let dots = row[5 * column..][..5].iter();
            dots.fold(0, |bits, &dot| bits << 1 | u8::from(dot))
        };
        self.lit().iter().map(bits).collect()
    }
}
