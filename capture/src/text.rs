//! Lines of text, whatever the encoding and the line ending.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};

use crate::error::{Fault, Result};
use crate::limits;

type ByteOrder = fn([u8; 2]) -> u16;

/// Text for people: UTF-8 or else Latin-1, with no control characters.
pub(crate) fn string(bytes: &[u8]) -> String {
    let printable = |c: char| if c.is_control() { ' ' } else { c };
    match std::str::from_utf8(bytes) {
        Ok(text) => text.chars().map(printable).collect(),
        Err(_) => bytes.iter().map(|&b| printable(char::from(b))).collect(),
    }
}

/// Drops a byte-order mark, and turns UTF-16 into UTF-8.
pub(crate) fn decode(file: File) -> io::Result<Box<dyn Read>> {
    let mut input = BufReader::new(file);
    let (mark, unit): (_, Option<ByteOrder>) = match input.fill_buf()? {
        [0xEF, 0xBB, 0xBF, ..] => (3, None),
        [0xFF, 0xFE, ..] => (2, Some(u16::from_le_bytes)),
        [0xFE, 0xFF, ..] => (2, Some(u16::from_be_bytes)),
        [1..=127, 0, 1..=127, 0, ..] => (0, Some(u16::from_le_bytes)),
        [0, 1..=127, 0, 1..=127, ..] => (0, Some(u16::from_be_bytes)),
        _ => (0, None),
    };
    input.consume(mark);
    Ok(match unit {
        Some(unit) => Box::new(Utf16 {
            input,
            unit,
            decoded: io::Cursor::default(),
        }),
        None => Box::new(input),
    })
}

struct Utf16 {
    input: BufReader<File>,
    unit: ByteOrder,
    decoded: io::Cursor<String>,
}

impl Read for Utf16 {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.decoded.fill_buf()?.is_empty() {
            let mut bytes = Vec::new();
            (&mut self.input).take(1 << 16).read_to_end(&mut bytes)?;
            let units = bytes.as_chunks().0.iter().map(|&pair| (self.unit)(pair));
            self.decoded = io::Cursor::new(String::from_utf16_lossy(&units.collect::<Vec<_>>()));
        }
        self.decoded.read(out)
    }
}

/// Splits at LF, CRLF or CR, in bounded memory.
pub(crate) struct Lines {
    input: Box<dyn Read>,
    buffer: Vec<u8>,
    start: usize,
    after_cr: bool,
    /// Of the line last returned, from 1.
    pub number: u64,
}

impl Lines {
    pub(crate) fn new(file: File) -> Result<Self> {
        Ok(Lines {
            input: decode(file)?,
            buffer: Vec::new(),
            start: 0,
            after_cr: false,
            number: 0,
        })
    }

    pub(crate) fn next(&mut self) -> Result<Option<&[u8]>> {
        let (length, ending) = loop {
            if self.after_cr && self.start < self.buffer.len() {
                self.after_cr = false;
                self.start += usize::from(self.buffer[self.start] == b'\n');
            }
            let rest = &self.buffer[self.start..];
            if let Some(length) = memchr::memchr2(b'\n', b'\r', rest) {
                self.after_cr = rest[length] == b'\r';
                break (length, 1);
            }
            let length = rest.len();
            if length > limits::LINE_BYTES || !self.refill()? {
                break (length, 0);
            }
        };
        if length + ending == 0 {
            return Ok(None);
        }
        self.number += 1;
        if length > limits::LINE_BYTES {
            let cause = format!(
                "the line is longer than {} bytes, so this is no capture; export it again",
                limits::LINE_BYTES
            );
            return Err(Fault::new(cause).at(self.number));
        }
        let line = self.start..self.start + length;
        self.start += length + ending;
        Ok(Some(&self.buffer[line]))
    }

    fn refill(&mut self) -> Result<bool> {
        self.buffer.drain(..self.start);
        self.start = 0;
        let mut chunk = (&mut self.input).take(1 << 16);
        Ok(chunk.read_to_end(&mut self.buffer)? > 0)
    }

    /// Runs `read`, and blames the line that it had reached for any fault.
    pub(crate) fn scan<T>(file: File, read: impl FnOnce(&mut Lines) -> Result<T>) -> Result<T> {
        let mut lines = Lines::new(file)?;
        read(&mut lines).map_err(|fault| fault.at(lines.number.max(1)))
    }
}
