//! "Time Base and Watchdog Timer": system clock → ÷2ⁿ → ÷256 → ÷4 → flag.

#[derive(Clone, Debug, Default)]
pub(crate) struct Timer {
    time_base: u8,
    watchdog: u8,
    flag: bool,
}

impl Timer {
    /// The `ticks`th tick since power-on, with the time base at 2^`n` Hz.
    pub(crate) fn tick(&mut self, ticks: u64, n: u8) {
        if !ticks.is_multiple_of(256 >> n) {
            return;
        }
        self.time_base = self.time_base.wrapping_add(1);
        if self.time_base == 0 {
            self.watchdog = (self.watchdog + 1) % 4;
            self.flag |= self.watchdog == 0;
        }
    }

    pub(crate) fn clear_time_base(&mut self) {
        self.time_base = 0;
    }

    pub(crate) fn clear_watchdog(&mut self) {
        self.watchdog = 0;
        self.flag = false;
    }

    /// The time base's square wave.
    pub(crate) fn output(&self) -> bool {
        self.time_base >= 128
    }

    /// The WDT time-out flag.
    pub(crate) fn flag(&self) -> bool {
        self.flag
    }
}
