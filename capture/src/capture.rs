//! A capture file: recognising it, and passes over it.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use ht162x_chips::{Chip, Event};
use tempfile::NamedTempFile;

use crate::edges::Edges;
use crate::error::{Error, Result, fail};
use crate::period::Grid;
use crate::source::{Source, Timeline, sample_time};
use crate::{PinChoice, Wiring, archive, csv, limits, text, vcd, wiring};

/// A capture whose header has been read. It can be played any number of times.
pub struct Capture {
    input: Input,
    source: Box<dyn Source>,
}

/// What a whole pass over a capture has shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Extent {
    /// The time at which the capture ends, in picoseconds.
    pub end: u64,
    /// Picoseconds between samples. Unless the file states it, this is the coarsest grid that the
    /// edges lie on, or 0 if there are too few to tell.
    pub sample_period: u64,
    /// Whether the file states its sample rate.
    pub period_is_stated: bool,
}

impl Capture {
    /// Recognises the format by the content, and reads the header.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let open = || {
            let input = Input::new(path)?;
            let source = recognise(&input)?;
            Ok(Capture { input, source })
        };
        open().map_err(|fault: crate::error::Fault| fault.in_file(path))
    }

    /// The format's name, for people.
    pub fn format(&self) -> &'static str {
        self.source.format()
    }

    /// The names of the channels, in the file's order.
    pub fn channels(&self) -> impl ExactSizeIterator<Item = &str> {
        self.source.channels().iter().map(|channel| &*channel.name)
    }

    /// Puts channels on the chip's pins: those of `choice`, then by their usual names, and then, on
    /// the serial bus, by their traffic.
    pub fn wiring(&self, chip: &Chip, choice: &PinChoice) -> Result<Wiring, Error> {
        wiring::find(self, chip, choice).map_err(|fault| fault.in_file(&self.input.path))
    }

    /// Streams every change of the wired pins to `sink`, until the end or the first error.
    ///
    /// The first sample is at time 0, and pins are at [`Pin::idle`] before it. Its levels make no
    /// clock edge: CS goes last, and E and OSCI stay low until they have been seen low.
    ///
    /// Edges that share a sample share a time. On the serial bus their order is CS falling, DATA,
    /// WR and RD rising, WR and RD falling, CS rising. On the HT163A's it is E falling, the other
    /// pins, E rising.
    ///
    /// # Panics
    /// May panic if `wiring` is that of another capture.
    ///
    /// [`Pin::idle`]: ht162x_chips::Pin::idle
    pub fn play<E: From<Error>>(
        &self,
        wiring: &Wiring,
        mut sink: impl FnMut(Event) -> Result<(), E>,
    ) -> Result<Extent, E> {
        let (pins, channels): (Vec<_>, Vec<_>) = (wiring.connections().iter())
            .map(|connection| (connection.pin, connection.index))
            .unzip();
        let stated = self.source.rate().map(|rate| sample_time(1, rate) as u64);
        let (mut edges, mut grid, mut outcome) = (Edges::new(&pins), Grid::default(), Ok(()));
        let end = self.samples(&channels, &mut |time, levels| {
            if stated.is_none() {
                grid.add(time);
            }
            outcome = edges.sample(time, levels, &mut sink);
            outcome.is_ok()
        });
        outcome?;
        Ok(Extent {
            end: end.map_err(|fault| fault.in_file(&self.input.path))?,
            sample_period: stated.unwrap_or(grid.period()),
            period_is_stated: stated.is_some(),
        })
    }

    pub(crate) fn source(&self) -> &dyn Source {
        &*self.source
    }

    /// One pass over `channels`, which returns the end time.
    pub(crate) fn samples(
        &self,
        channels: &[usize],
        sink: &mut dyn FnMut(u64, u64) -> bool,
    ) -> Result<u64> {
        let mut timeline = Timeline::new(sink);
        self.source
            .read(self.input.open()?, channels, &mut timeline)?;
        if timeline.is_empty() {
            fail!("the capture has no samples; record it again");
        }
        Ok(timeline.end)
    }
}

/// A file that can be opened again and again.
struct Input {
    path: PathBuf,
    /// What came through a pipe, which can be read only once.
    copy: Option<NamedTempFile>,
}

impl Input {
    fn new(path: &Path) -> Result<Self> {
        let file = File::open(path)?;
        let kind = file.metadata()?.file_type();
        let mut input = Input {
            path: path.to_owned(),
            copy: None,
        };
        if kind.is_dir() {
            fail!("this is a folder; name the capture in it");
        }
        if !kind.is_file() {
            let (mut copy, mut pipe) = (NamedTempFile::new()?, file.take(HEAD_BYTES));
            let mut bytes = io::copy(&mut pipe, &mut copy)?;
            // Refuse an endless stream of the wrong kind before it fills the disk.
            kind_of(copy.reopen()?)?;
            pipe.set_limit(limits::UNPACKED_BYTES + 1 - bytes);
            bytes += io::copy(&mut pipe, &mut copy)?;
            if bytes > limits::UNPACKED_BYTES {
                fail!(
                    "more than {} GiB came through the pipe; save it to a file",
                    limits::UNPACKED_BYTES >> 30
                );
            }
            input.copy = Some(copy);
        }
        Ok(input)
    }

    fn open(&self) -> Result<File> {
        Ok(File::open(
            self.copy.as_ref().map_or(&*self.path, NamedTempFile::path),
        )?)
    }
}

/// How much of a file tells its format.
const HEAD_BYTES: u64 = 8192;

enum Kind {
    Zip,
    Vcd,
    Csv,
}

fn kind_of(file: File) -> Result<Kind> {
    let mut head = Vec::new();
    text::decode(file)?
        .take(HEAD_BYTES)
        .read_to_end(&mut head)?;
    Ok(match &head[..] {
        [b'P', b'K', 3 | 5, 4 | 6, ..] => Kind::Zip,
        [0x1F, 0x8B, ..] => fail!("this file is compressed; unpack it with gunzip"),
        _ if head.trim_ascii().is_empty() && head.len() < HEAD_BYTES as usize => {
            fail!("the file is empty; export the capture again")
        }
        _ if vcd::recognise(&head) => Kind::Vcd,
        _ if head.contains(&0) => fail!(
            "this binary format is not known; export the capture as VCD or CSV, or save it as a \
             sigrok .sr or DSView .dsl"
        ),
        _ => Kind::Csv,
    })
}

fn recognise(input: &Input) -> Result<Box<dyn Source>> {
    Ok(match kind_of(input.open()?)? {
        Kind::Zip => archive::open(input.open()?)?,
        Kind::Vcd => Box::new(vcd::Vcd::open(input.open()?)?),
        Kind::Csv => Box::new(csv::Csv::open(|| input.open())?),
    })
}
