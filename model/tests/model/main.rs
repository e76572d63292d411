//! The model through its public interface. The datasheets' vectors, which hold for the gateware
//! too, are in the `tb` crate.

mod captures;
mod character;
mod findings;
mod hal;
mod host;
mod properties;
mod serial;
