//! Which channel is on which pin.

use std::str::FromStr;

use ht162x_chips::{Chip, Pin};

use crate::error::{Fault, Result, fail};
use crate::source::Channel;
use crate::{Capture, infer, names};

const SERIAL: [Pin; 6] = [Pin::Cs, Pin::Wr, Pin::Data, Pin::Rd, Pin::Ds, Pin::Osci];
const CONTROL: [Pin; 3] = [Pin::Rs, Pin::Rw, Pin::E];

/// The user's own choice of channels, parsed from text such as `cs=D0,wr=D1,data=D2`. Pins that it
/// leaves out are found as usual; `rd=none` leaves one unconnected.
#[derive(Clone, Debug, Default)]
pub struct PinChoice(Vec<(Pin, String)>);

/// The text of a [`PinChoice`] is malformed.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct PinChoiceError(String);

impl FromStr for PinChoice {
    type Err = PinChoiceError;

    fn from_str(text: &str) -> Result<Self, PinChoiceError> {
        let mut choice = PinChoice::default();
        for item in text.split(',').filter(|item| !item.trim().is_empty()) {
            let refuse = |cause: &str| PinChoiceError(format!("{item:?} {cause}"));
            let (name, channel) = (item.split_once('='))
                .filter(|(_, channel)| !channel.trim().is_empty())
                .ok_or_else(|| refuse("is not PIN=CHANNEL, as in cs=D0,wr=D1,data=D2"))?;
            // The HT163A's pins come first, so that `en` is E.
            let pin = (CONTROL.into_iter().chain(Pin::DB).chain(SERIAL))
                .find(|&pin| names::fit(pin, name).is_some())
                .ok_or_else(|| {
                    refuse(
                        "names no pin; they are cs, wr, rd, data, ds, osci, rs, rw, e, db0 to db7",
                    )
                })?;
            if choice.0.iter().any(|(earlier, _)| *earlier == pin) {
                return Err(refuse("names a pin for the second time"));
            }
            choice.0.push((pin, channel.trim().to_owned()));
        }
        Ok(choice)
    }
}

/// How a channel came to be on a pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Found {
    /// The [`PinChoice`] says so.
    Given,
    /// It has one of the pin's usual names.
    ByName,
    /// Its traffic is that of the pin.
    FromTraffic,
}

/// A channel on a pin.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Connection {
    /// The chip's pin.
    pub pin: Pin,
    /// The channel's name, as a [`PinChoice`] takes it.
    pub channel: String,
    /// Why this channel.
    pub found: Found,
    pub(crate) index: usize,
}

/// The channels of a capture that are on a chip's pins. Other pins stay at [`Pin::idle`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wiring(Vec<Connection>);

impl Wiring {
    /// In the order of [`Pin`].
    pub fn connections(&self) -> &[Connection] {
        &self.0
    }

    /// Whether a channel is on `pin`.
    pub fn has(&self, pin: Pin) -> bool {
        self.channel(pin).is_some()
    }

    /// Whether only DB4 to DB7 of the HT163A's data lines are connected.
    pub fn is_four_bit(&self) -> bool {
        self.has(Pin::Db4) && !Pin::DB[..4].iter().any(|&pin| self.has(pin))
    }

    /// Leaves `pin` at its idle level.
    pub fn disconnect(&mut self, pin: Pin) {
        self.0.retain(|connection| connection.pin != pin);
    }

    pub(crate) fn channel(&self, pin: Pin) -> Option<usize> {
        let connection = self.0.iter().find(|connection| connection.pin == pin);
        connection.map(|connection| connection.index)
    }

    pub(crate) fn uses(&self, channel: usize) -> bool {
        self.0.iter().any(|connection| connection.index == channel)
    }
}

struct Search<'a> {
    channels: &'a [Channel],
    wiring: Wiring,
}

pub(crate) fn find(capture: &Capture, chip: &Chip, choice: &PinChoice) -> Result<Wiring> {
    let (pins, needed): (Vec<_>, Vec<_>) = match chip.serial {
        Some(_) => (
            (SERIAL
                .into_iter()
                .filter(|&pin| pin != Pin::Ds || chip.has_ds()))
            .collect(),
            SERIAL[..3].into(),
        ),
        None => (
            [&CONTROL[..], &Pin::DB].concat(),
            [&[Pin::Rs, Pin::E], &Pin::DB[4..]].concat(),
        ),
    };
    let mut search = Search {
        channels: capture.source().channels(),
        wiring: Wiring(Vec::new()),
    };
    if search.channels.len() < needed.len() {
        fail!(
            "too few channels: the {} needs {}, and the capture has {}; probe them all and \
             capture again",
            chip.title(),
            pin_names(&needed),
            search.list()
        );
    }
    for (pin, name) in &choice.0 {
        if !pins.contains(pin) {
            let (chip, pins) = (chip.title(), pin_names(&pins));
            fail!(
                "--pins names {}, but the {chip}'s pins are {pins}",
                pin.name()
            );
        }
        if !name.eq_ignore_ascii_case("none") || needed.contains(pin) {
            search.give(*pin, name)?;
        }
    }
    let is_open = |pin: &Pin| choice.0.iter().all(|(given, _)| given != pin);
    for pin in pins.into_iter().filter(is_open) {
        search.by_name(pin)?;
    }
    // Beside a 4-bit bus, an analyser's spare channels may well be called D2 and D3.
    let low = &Pin::DB[..4];
    if !low.iter().all(|&pin| search.wiring.has(pin)) || !Pin::DB[4..].iter().all(is_open) {
        (low.iter().copied().filter(is_open)).for_each(|pin| search.wiring.disconnect(pin));
    }

    let missing: Vec<_> = (needed
        .iter()
        .copied()
        .filter(|&pin| !search.wiring.has(pin)))
    .collect();
    if !missing.is_empty() {
        let fits = match chip.serial {
            Some(_) => infer::serial_bus(capture, &search.wiring)?,
            None => Vec::new(),
        };
        let [bus] = fits[..] else {
            return Err(search.ask(&needed, &missing, &fits));
        };
        for (pin, channel) in SERIAL.into_iter().zip(bus) {
            if missing.contains(&pin) {
                search.connect(pin, channel, Found::FromTraffic);
            }
        }
        if is_open(&Pin::Rd)
            && !search.wiring.has(Pin::Rd)
            && let Some(channel) = infer::read_clock(capture, &search.wiring, bus)?
        {
            search.connect(Pin::Rd, channel, Found::FromTraffic);
        }
    }
    search.wiring.0.sort_by_key(|connection| connection.pin);
    Ok(search.wiring)
}

fn pin_names(pins: &[Pin]) -> String {
    let names: Vec<_> = pins.iter().map(|pin| pin.name()).collect();
    names.join(", ")
}

impl Search<'_> {
    fn connect(&mut self, pin: Pin, index: usize, found: Found) {
        let channel = self.label(index);
        self.wiring.0.push(Connection {
            pin,
            channel,
            found,
            index,
        });
    }

    /// The shortest name that means this channel alone.
    fn label(&self, index: usize) -> String {
        let Channel { name, scope } = &self.channels[index];
        let namesakes = || self.channels.iter().filter(|other| other.name == *name);
        if namesakes().count() == 1 && !name.contains(',') {
            name.clone()
        } else if namesakes().filter(|other| other.scope == *scope).count() == 1
            && !name.contains(',')
        {
            format!("{scope}{name}")
        } else {
            format!("@{index}")
        }
    }

    fn describe(&self, channels: impl ExactSizeIterator<Item = usize>) -> String {
        const SHOWN: usize = 40;
        let more = channels.len().saturating_sub(SHOWN);
        let mut labels: Vec<_> = (channels.take(SHOWN))
            .map(|index| match self.label(index) {
                label if label.starts_with('@') => {
                    format!("{label} ({})", self.channels[index].name)
                }
                label => label,
            })
            .collect();
        labels.extend((more > 0).then(|| format!("and {more} more")));
        if labels.is_empty() {
            "none".to_owned()
        } else {
            labels.join(", ")
        }
    }

    fn list(&self) -> String {
        self.describe(0..self.channels.len())
    }

    /// The channel of the lowest rank, and of those the one in the outermost scope.
    fn best(
        &self,
        pin: Pin,
        rank: impl Fn(usize, &Channel) -> Option<usize>,
    ) -> Result<Option<usize>> {
        let ranked: Vec<_> = (self.channels.iter().enumerate())
            .filter_map(|(n, c)| Some(((rank(n, c)?, c.scope.matches('.').count()), n)))
            .collect();
        let least = ranked.iter().map(|(rank, _)| *rank).min();
        let best: Vec<_> = ranked
            .iter()
            .filter(|(rank, _)| Some(*rank) == least)
            .collect();
        if best.len() > 1 {
            fail!(
                "{} could be any of {}; choose with --pins {}={}",
                pin.name(),
                self.describe(best.iter().map(|(_, index)| *index)),
                pin.name().to_lowercase(),
                self.label(best[0].1)
            );
        }
        Ok(best.first().map(|(_, index)| *index))
    }

    fn give(&mut self, pin: Pin, wanted: &str) -> Result<()> {
        let loose = names::words(wanted).concat();
        let channel = self.best(pin, |index, Channel { name, scope }| {
            let words = names::words(name);
            [
                name == wanted || format!("@{index}") == wanted,
                format!(".{scope}{name}").ends_with(&format!(".{wanted}")),
                words.concat() == loose,
                // `CH1` for `CH1 MOSI`, and `3` for `Channel 3` or `D3`.
                words.contains(&loose) || words.concat() == format!("d{loose}"),
            ]
            .iter()
            .position(|&matches| matches)
        })?;
        match channel {
            None => fail!(
                "--pins names {wanted:?}, but the channels are {}",
                self.list()
            ),
            Some(channel) if self.wiring.uses(channel) => {
                fail!("--pins puts {wanted:?} on two pins; give each pin its own channel")
            }
            Some(channel) => self.connect(pin, channel, Found::Given),
        }
        Ok(())
    }

    fn by_name(&mut self, pin: Pin) -> Result<()> {
        let fit = |index, channel: &Channel| {
            names::fit(pin, &channel.name).filter(|_| !self.wiring.uses(index))
        };
        if let Some(channel) = self.best(pin, fit)? {
            self.connect(pin, channel, Found::ByName);
        }
        Ok(())
    }

    fn ask(&self, needed: &[Pin], missing: &[Pin], fits: &[[usize; 3]]) -> Fault {
        let option = |channels: &mut dyn Iterator<Item = usize>| {
            let pair =
                |(pin, n): (&Pin, _)| format!("{}={}", pin.name().to_lowercase(), self.label(n));
            let pairs: Vec<_> = needed.iter().zip(channels).map(pair).collect();
            format!("--pins {}", pairs.join(","))
        };
        let options: Vec<_> = fits
            .iter()
            .take(4)
            .map(|bus| option(&mut bus.iter().copied()))
            .collect();
        let advice = match options.is_empty() {
            true => format!("name them, as in {}", option(&mut (0..))),
            false => format!(
                "the traffic fits more than one of them, so choose {}",
                options.join(" or ")
            ),
        };
        Fault::new(format!(
            "cannot tell which channel is {}. The channels are {}; {advice}",
            pin_names(missing),
            self.list()
        ))
    }
}
