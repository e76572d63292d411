//! The readers, through the public interface.

mod damage;
mod formats;
mod forms;
mod wiring;

use ht162x_capture::{Capture, Error, Extent, Wiring};
use ht162x_chips::{Chip, Event};

#[derive(Debug)]
struct Played {
    wiring: Wiring,
    events: Vec<Event>,
    extent: Extent,
}

fn play(chip: &str, content: impl AsRef<[u8]>, pins: &str) -> Result<Played, Error> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    let capture = Capture::open(&file)?;
    let wiring = capture.wiring(Chip::find(chip).unwrap(), &pins.parse().unwrap())?;
    let mut events = Vec::new();
    let extent = capture.play(&wiring, |event| {
        events.push(event);
        Ok::<_, Error>(())
    })?;
    Ok(Played {
        wiring,
        events,
        extent,
    })
}

impl Played {
    /// As `--pins` would have it.
    fn pins(&self) -> String {
        let pairs = self.wiring.connections().iter();
        let pairs: Vec<_> = pairs
            .map(|c| format!("{}={}", c.pin.name(), c.channel))
            .collect();
        pairs.join(",")
    }

    /// Each event as microseconds, pin and direction: `3CS-`.
    fn edges(&self) -> String {
        let edge = |e: &Event| {
            format!(
                "{}{}{}",
                e.time / 1_000_000,
                e.pin.name(),
                if e.level { '+' } else { '-' }
            )
        };
        self.events.iter().map(edge).collect::<Vec<_>>().join(" ")
    }
}

#[track_caller]
fn assert_refused(outcome: Result<Played, Error>, cause: &str) {
    let message = outcome.unwrap_err().to_string();
    assert!(message.contains(cause), "{message:?} lacks {cause:?}");
}
