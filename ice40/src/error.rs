//! Why there is no bitstream.

/// Why there is no bitstream. Each message names the cause and the fix.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option, a pin or a PCF file is wrong.
    #[error("{0}")]
    Input(String),
    /// The gateware cannot be made with these options.
    #[error(transparent)]
    Design(#[from] ht162x_rtl::DesignError),
    /// The board has too few pins, or the FPGA too few cells.
    #[error("{0}")]
    DoesNotFit(String),
    /// The placed design is too slow.
    #[error("{0}")]
    Timing(String),
    /// A tool is missing, failed, or wrote something unexpected.
    #[error("{0}")]
    Tool(String),
    /// The unpacked bitstream cannot be simulated.
    #[error(transparent)]
    Simulation(#[from] ht162x_tb::Error),
    /// The scratch folder cannot be used.
    #[error("cannot work in the temporary folder: {0}; set TMPDIR to a folder with room")]
    Scratch(#[from] std::io::Error),
}

/// Joins names for a message.
pub(crate) fn list<T: ToString>(names: impl IntoIterator<Item = T>) -> String {
    let names: Vec<_> = names.into_iter().map(|name| name.to_string()).collect();
    names.join(", ")
}

/// A frequency for people: `12 MHz`.
pub(crate) fn megahertz(hz: u32) -> String {
    format!("{} MHz", f64::from(hz) / 1e6)
}
