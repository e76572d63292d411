//! Logic-analyser files in, timed HT162x pin changes out.
//!
//! A [`Capture`] is a VCD, sigrok `.sr`, DSView `.dsl` or CSV file, recognised by its content.
//! Every pass over it streams, so memory does not grow with its length.
//!
//! ```no_run
//! use ht162x_capture::{Capture, Error, PinChoice};
//! use ht162x_chips::Chip;
//!
//! let capture = Capture::open("boot.sr")?;
//! let wiring = capture.wiring(Chip::find("ht1621")?, &PinChoice::default())?;
//! let extent = capture.play(&wiring, |event| {
//!     println!("{event:?}");
//!     Ok::<_, Error>(())
//! })?;
//! println!("{} ps long", extent.end);
//! # Ok::<_, Box<dyn std::error::Error>>(())
//! ```

mod archive;
mod capture;
mod csv;
mod edges;
mod error;
mod infer;
pub mod limits;
mod names;
mod number;
mod period;
mod source;
mod text;
mod vcd;
mod wiring;

pub use capture::{Capture, Extent};
pub use error::Error;
pub use wiring::{Connection, Found, PinChoice, PinChoiceError, Wiring};
