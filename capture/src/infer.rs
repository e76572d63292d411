//! Finds the serial bus among unnamed channels: only the right three make frames with valid IDs.

use ht162x_chips::Pin;

use crate::error::Result;
use crate::{Capture, Wiring};

/// Changes that are looked at, from the start of the capture.
const CHANGES: usize = 100_000;
/// Every order of three of them is tried, so their number is bounded.
const MOST_ACTIVE: usize = 16;

/// The start of a capture: its first 64 channels, those already on pins first.
struct Traffic {
    channels: Vec<usize>,
    samples: Vec<u64>,
}

impl Traffic {
    fn read(capture: &Capture, wiring: &Wiring) -> Result<Self> {
        let mut channels: Vec<_> = (0..capture.source().channels().len()).collect();
        channels.sort_by_key(|&channel| !wiring.uses(channel));
        channels.truncate(64);
        let mut samples = Vec::new();
        capture.samples(&channels, &mut |_, levels| {
            samples.push(levels);
            samples.len() < CHANGES
        })?;
        Ok(Traffic { channels, samples })
    }

    fn place(&self, channel: usize) -> Option<usize> {
        self.channels.iter().position(|&other| other == channel)
    }

    /// The places of the channels that change and are on no pin.
    fn spare(&self, wiring: &Wiring) -> Vec<usize> {
        let changed = (self.samples.windows(2)).fold(0, |all, pair| all | (pair[0] ^ pair[1]));
        (0..self.channels.len())
            .filter(|&place| changed >> place & 1 == 1 && !wiring.uses(self.channels[place]))
            .collect()
    }

    /// Whether `data` changes mostly at one level of `wr`, as a host's data does.
    fn keeps_step(&self, wr: usize, data: usize) -> bool {
        let changes = (self.samples.windows(2)).filter(|pair| (pair[0] ^ pair[1]) >> data & 1 == 1);
        let high = changes
            .clone()
            .filter(|pair| pair[1] >> wr & 1 == 1)
            .count();
        let all = changes.count();
        4 * high.min(all - high) <= all
    }

    /// Calls `step` for each sample with the frame so far, the edges, and whether the frame ends.
    fn walk(&self, cs: usize, wr: usize, mut step: impl FnMut(&Frame, u64, bool)) {
        let mut frame = Frame::default();
        for pair in self.samples.windows(2) {
            let (before, now) = (pair[0], pair[1]);
            let rose = |place: usize| (!before & now) >> place & 1 == 1;
            if rose(wr) && (before & now) >> cs & 1 == 0 {
                if let Some(levels) = frame.id.get_mut(frame.clocks) {
                    *levels = now;
                }
                frame.clocks += 1;
            }
            step(&frame, before & !now, rose(cs));
            if rose(cs) {
                frame = Frame::default();
            }
        }
    }
}

/// One period of CS low.
#[derive(Default)]
struct Frame {
    /// All channels at the first three clocks.
    id: [u64; 3],
    clocks: usize,
}

impl Frame {
    /// The channels that, as DATA, give ID 100, 101 or 110 and then an address or a command.
    fn valid(&self) -> u64 {
        let [first, second, third] = self.id;
        if self.clocks < 9 {
            0
        } else {
            first & !(second & third)
        }
    }

    /// Those that give 101 or 110.
    fn addresses_ram(&self) -> u64 {
        self.valid() & (self.id[1] | self.id[2])
    }
}

/// The channels for CS, WR and DATA that fit the traffic: the best, and any that come close.
pub(crate) fn serial_bus(capture: &Capture, wiring: &Wiring) -> Result<Vec<[usize; 3]>> {
    let traffic = Traffic::read(capture, wiring)?;
    let spare = traffic.spare(wiring);
    if spare.len() > MOST_ACTIVE {
        return Ok(Vec::new());
    }
    let [selects, clocks, lines] = [Pin::Cs, Pin::Wr, Pin::Data].map(|pin| {
        let known = wiring
            .channel(pin)
            .and_then(|channel| traffic.place(channel));
        known.map_or(spare.clone(), |place| vec![place])
    });
    let mut fits = Vec::new();
    for (&cs, &wr) in selects
        .iter()
        .flat_map(|cs| clocks.iter().map(move |wr| (cs, wr)))
    {
        let (mut frames, mut valid) = (0, vec![0_usize; lines.len()]);
        traffic.walk(cs, wr, |frame, _, ends| {
            // A clock or two are what a host's start-up leaves, and say nothing.
            if ends && frame.clocks > 2 {
                frames += 1;
                for (count, data) in valid.iter_mut().zip(&lines) {
                    *count += (frame.valid() >> data & 1) as usize;
                }
            }
        });
        let most = valid.iter().copied().max().unwrap_or(0);
        let mut found = Vec::new();
        for (&count, &data) in valid.iter().zip(&lines) {
            // Noise passes three times in eight. The first frame may have been cut.
            let is_sound = count > 0 && 4 * count >= 3 * (frames - usize::from(frames > 2));
            if is_sound && count == most && cs != wr && data != cs && data != wr {
                found.push(data);
            }
        }
        // With few frames, noise may pass them all.
        if found.len() > 1 && found.iter().any(|&data| traffic.keeps_step(wr, data)) {
            found.retain(|&data| traffic.keeps_step(wr, data));
        }
        let bus = |data| [cs, wr, data].map(|place| traffic.channels[place]);
        fits.extend(found.into_iter().map(|data| (most, bus(data))));
    }
    fits.sort_by_key(|(count, _)| std::cmp::Reverse(*count));
    let best = fits.first().map_or(0, |(count, _)| *count);
    let close = fits.into_iter().filter(|(count, _)| 3 * count > best);
    Ok(close.map(|(_, bus)| bus).collect())
}

/// The one spare channel that pulses after the address of a RAM frame, and nowhere else.
pub(crate) fn read_clock(
    capture: &Capture,
    wiring: &Wiring,
    bus: [usize; 3],
) -> Result<Option<usize>> {
    let traffic = Traffic::read(capture, wiring)?;
    let [Some(cs), Some(wr), Some(data)] = bus.map(|channel| traffic.place(channel)) else {
        return Ok(None);
    };
    let reads = |&place: &usize| {
        let (mut inside, mut outside) = (0, 0);
        traffic.walk(cs, wr, |frame, fell, _| {
            match frame.addresses_ram() >> data & 1 {
                1 => inside += fell >> place & 1,
                _ => outside += fell >> place & 1,
            }
        });
        inside >= 4 && outside <= 1
    };
    let fits: Vec<_> = traffic.spare(wiring).into_iter().filter(reads).collect();
    Ok((fits.len() == 1).then(|| traffic.channels[fits[0]]))
}
