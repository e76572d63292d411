//! The numbered lines of a font file, in bounded memory.

use std::io::{BufRead, BufReader, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;

use super::FontError;

const MAX_LINE: usize = 4096;
/// Several times a BDF font of all Unicode.
const MAX_FILE: usize = 64 << 20;

pub(super) struct Lines<'a> {
    source: Box<dyn BufRead + 'a>,
    number: usize,
    bytes: usize,
}

impl<'a> Lines<'a> {
    pub(super) fn new(source: impl Read + 'a) -> Self {
        let decoded = DecodeReaderBytesBuilder::new()
            .strip_bom(true)
            .build(source);
        Lines {
            source: Box::new(BufReader::new(decoded)),
            number: 0,
            bytes: 0,
        }
    }

    pub(super) fn number(&self) -> usize {
        self.number
    }

    /// An error on the line last read.
    pub(super) fn fail<T>(&self, message: impl Into<String>) -> Result<T, FontError> {
        Err(FontError {
            line: self.number.max(1),
            message: message.into(),
        })
    }

    /// The next line that has more than spaces and a `;` comment, without those.
    pub(super) fn next_content(&mut self) -> Result<Option<String>, FontError> {
        loop {
            let mut line = Vec::new();
            let mut bounded = self.source.by_ref().take(MAX_LINE as u64 + 1);
            let read = bounded.read_until(b'\n', &mut line);
            if matches!(read, Ok(0)) {
                return Ok(None);
            }
            self.number += 1;
            self.bytes += line.len();
            if let Err(error) = read {
                return self.fail(format!("cannot read the font: {error}"));
            }
            if self.bytes > MAX_FILE {
                return self.fail("the font is larger than 64 MiB; keep only codes 00 to FF");
            }
            if line.len() > MAX_LINE {
                return self.fail(format!(
                    "the line is longer than {MAX_LINE} bytes; a font is a text file, \
                     in the ht162x-font format or BDF, with LF or CRLF line ends"
                ));
            }
            // Only comments hold more than ASCII, so their code page does not matter.
            let line = String::from_utf8_lossy(&line);
            let content = line.split(';').next().unwrap_or_default().trim();
            if content.contains('\r') {
                return self.fail("the lines end in CR; save the file with LF or CRLF line ends");
            }
            if !content.is_empty() {
                return Ok(Some(content.to_owned()));
            }
        }
    }
}
