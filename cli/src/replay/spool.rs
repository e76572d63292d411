//! A list of any length that waits on disk until the replay has ended.

use std::fs::File;
use std::io::{self, BufWriter, Seek};

use anyhow::{Context, Result};

const ADVICE: &str = "cannot write a temporary file; set TMPDIR to a folder with room";

pub(super) struct Spool {
    /// Or the first error, which [`Spool::finish`] tells.
    writer: io::Result<BufWriter<File>>,
    pub items: u64,
}

impl Spool {
    pub(super) fn new() -> Result<Self> {
        let file = tempfile::tempfile().context(ADVICE)?;
        Ok(Spool {
            writer: Ok(BufWriter::with_capacity(1 << 16, file)),
            items: 0,
        })
    }

    pub(super) fn add(&mut self, write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) {
        self.items += 1;
        if let Ok(Err(error)) = self.writer.as_mut().map(write) {
            self.writer = Err(error);
        }
    }

    /// All that was added, ready to be read.
    pub(super) fn finish(self) -> Result<File> {
        let rewind = |writer: BufWriter<File>| {
            let mut file = writer.into_inner()?;
            file.rewind().map(|()| file)
        };
        self.writer.and_then(rewind).context(ADVICE)
    }
}
