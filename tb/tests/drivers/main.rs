//! Published drivers, unmodified, on model and gateware at once. Each test asserts on what the
//! glass shows.

mod hd44780_driver_crate;
mod ht1621b_crate;
mod lcd_crate;
mod luma;
mod rig;
