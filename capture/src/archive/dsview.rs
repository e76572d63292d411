//! DSView sessions: `L-probe/block` holds one channel, eight samples a byte, lowest bit first.

use std::fs::File;

use super::{Part, Settings, Zip, damaged, parts, unpack, unpacked_bytes, unzip};
use crate::error::{Result, fail};
use crate::limits;
use crate::source::{Channel, Source, Timeline, check_span, sample_time};

/// DSLogic analysers have 32 at most.
const MOST_PROBES: usize = 64;

pub(super) struct Session {
    channels: Vec<Channel>,
    /// For each channel.
    blocks: Vec<Vec<Part>>,
    rate: f64,
    samples: u64,
}

impl Session {
    pub(super) fn open(zip: &mut Zip) -> Result<Self> {
        let settings = Settings::read(zip, "header")?;
        let (probes, channels) = settings.probes()?;
        if probes.len() > MOST_PROBES {
            return Err(damaged(format!("it names more than {MOST_PROBES} probes")));
        }
        let (rate, samples) = (settings.rate()?, settings.integer("total samples")?);
        let blocks = (probes.iter())
            .map(|probe| parts(zip, &format!("L-{probe}/"), 0))
            .collect::<Result<Vec<_>>>()?;
        if blocks.iter().all(Vec::is_empty) {
            fail!("the DSView session has no logic samples; export it from DSView as CSV");
        }
        unpacked_bytes(blocks.iter().flatten())?;
        let sizes = |blocks: &[Part]| blocks.iter().map(|part| part.bytes).collect::<Vec<_>>();
        if unpacked_bytes(&blocks[0])? < samples / 8
            || blocks.iter().any(|other| sizes(other) != sizes(&blocks[0]))
        {
            return Err(damaged("a channel has too few samples"));
        }
        if blocks[0]
            .iter()
            .any(|part| part.bytes > limits::BLOCK_BYTES)
        {
            fail!(
                "a block unpacks to more than {} MiB; export it from DSView as CSV or VCD",
                limits::BLOCK_BYTES >> 20
            );
        }
        check_span(sample_time(samples, rate))?;
        Ok(Session {
            channels,
            blocks,
            rate,
            samples,
        })
    }
}

impl Source for Session {
    fn format(&self) -> &'static str {
        "DSView session"
    }

    fn channels(&self) -> &[Channel] {
        &self.channels
    }

    fn rate(&self) -> Option<f64> {
        Some(self.rate)
    }

    fn read(&self, file: File, chosen: &[usize], timeline: &mut Timeline) -> Result<()> {
        let mut zip = unzip(file)?;
        let mut planes = vec![Vec::new(); chosen.len()];
        let (mut start, mut levels) = (0, 0_u64);
        for (block, part) in self.blocks[0].iter().enumerate() {
            let length = part.bytes as usize;
            for (plane, &channel) in planes.iter_mut().zip(chosen) {
                plane.clear();
                unpack(&mut zip, &self.blocks[channel][block], |bytes| {
                    plane.extend_from_slice(bytes);
                    Ok(true)
                })?;
                plane.resize(length.next_multiple_of(8), 0);
            }
            let end = self.samples.min(start + 8 * part.bytes);
            // 64 samples at a time; most words hold no change.
            for (at, first) in (start..end).step_by(64).enumerate() {
                let word = |plane: &Vec<u8>| u64::from_le_bytes(plane.as_chunks().0[at]);
                let mut changes = u64::from(first == 0);
                for (place, word) in planes.iter().map(word).enumerate() {
                    changes |= word ^ (word << 1 | levels >> place & 1);
                }
                changes &= !0 >> (64 - (end - first).min(64));
                while changes != 0 {
                    let bit = changes.trailing_zeros();
                    changes &= changes - 1;
                    let words = planes.iter().rev().map(word);
                    levels = words.fold(0, |levels, word| levels << 1 | word >> bit & 1);
                    timeline.push(sample_time(first + u64::from(bit), self.rate), levels)?;
                }
            }
            if timeline.done {
                return Ok(());
            }
            start = end;
        }
        timeline.advance(sample_time(start, self.rate))
    }
}
