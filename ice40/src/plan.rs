//! A pin for every signal.

use ht162x_rtl::Design;

use crate::error::{Error, megahertz};
use crate::signal::{self, Role, Signal};
use crate::{Board, Request, refusal};

/// A design with its drive chosen and its pins assigned.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(crate) request: Request,
    pub(crate) pads: Vec<Pad>,
    reason: String,
}

/// A signal on its pin.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pad {
    /// The FPGA's package pin.
    pub pin: String,
    /// The board's header pin, if it has one there.
    pub header: Option<String>,
    /// Whether it is a clock that enters on a global input.
    pub global: bool,
    pub(crate) signal: Signal,
}

impl Pad {
    /// The signal, as the datasheet names it.
    pub fn name(&self) -> &str {
        &self.signal.name
    }
}

impl Plan {
    /// The request must have no shortfall.
    pub(crate) fn new(request: Request, reason: String) -> Result<Plan, Error> {
        let (board, signals) = (&request.board, request.signals());
        let mut pins = fixed_pins(&request, &signals)?;
        let mut free = board.pool();
        free.retain(|header| !pins.contains(&Some(header.pin.clone())));
        // A spare pin costs the user some work, which a global input alone is not worth.
        let plain = free.iter().filter(|header| header.spare.is_none()).count();
        let spares_needed = request.unplaced().len() > plain;
        for (signal, pin) in signals.iter().zip(&mut pins) {
            let global = free.iter().position(|header| {
                board.pins.is_global(&header.pin) && (spares_needed || header.spare.is_none())
            });
            if let Some(index) = global.filter(|_| signal.is_clock() && pin.is_none()) {
                *pin = Some(free.remove(index).pin.clone());
            }
        }
        let pad = |(signal, pin): (Signal, Option<String>)| {
            let pin = pin.unwrap_or_else(|| free.remove(0).pin.clone());
            Pad {
                header: board.header_of(&pin).map(|header| header.header.clone()),
                global: signal.is_clock() && board.pins.is_global(&pin),
                pin,
                signal,
            }
        };
        Ok(Plan {
            pads: signals.into_iter().zip(pins).map(pad).collect(),
            request,
            reason,
        })
    }

    /// The gateware, with its drive.
    pub fn design(&self) -> &Design {
        &self.request.design
    }

    /// The board.
    pub fn board(&self) -> &Board {
        &self.request.board
    }

    /// Why it has that drive.
    pub fn drive_reason(&self) -> &str {
        &self.reason
    }

    /// The pins, the clock first.
    pub fn pads(&self) -> &[Pad] {
        &self.pads
    }

    /// What the user may not expect.
    pub fn warnings(&self) -> Vec<String> {
        let (board, hz) = (self.board(), self.design().clock_hz);
        let mut warnings = Vec::new();
        if hz != board.clock_hz() && board.facts.clock_pin.as_ref() == Some(&self.pads[0].pin) {
            warnings.push(format!(
                "the design is made for {}, but the board's oscillator gives {}: change the \
                 oscillator, or feed that clock to another pin with --pins clk=PIN",
                megahertz(hz),
                megahertz(board.clock_hz())
            ));
        }
        let mut unasked = self.left_out();
        unasked.retain(|s| {
            s.omit
                .is_some_and(|omit| !self.request.omit.contains(&omit))
        });
        if !unasked.is_empty() {
            let names = refusal::ranges(&unasked);
            warnings.push(format!("left out, having no pin in the PCF: {names}"));
        }
        warnings
    }

    /// The design's signals that have no pin.
    pub(crate) fn left_out(&self) -> Vec<Signal> {
        let mut all = signal::signals(self.design());
        all.retain(|signal| self.pads.iter().all(|pad| pad.name() != signal.name));
        all
    }

    /// Whether the host can read.
    pub(crate) fn is_read(&self) -> bool {
        self.pads_with(Role::Data)
            .any(|pad| pad.signal.output.is_some())
    }

    pub(crate) fn pads_with(&self, role: Role) -> impl Iterator<Item = &Pad> {
        self.pads.iter().filter(move |pad| pad.signal.role == role)
    }
}

/// For each signal, the pin that the user or the board has fixed.
fn fixed_pins(request: &Request, signals: &[Signal]) -> Result<Vec<Option<String>>, Error> {
    let board = &request.board;
    let mut pins: Vec<Option<String>> = vec![None; signals.len()];
    // The flag outranks the file.
    let (file, flag): (Vec<_>, Vec<_>) = request.moves.iter().partition(|to| to.from_file);
    for to in file.iter().chain(&flag) {
        let refuse = |cause: String| Err(Error::Input(format!("{}: {cause}", to.origin)));
        let Some(index) = signals.iter().position(|s| s.answers_to(&to.signal)) else {
            if to.from_file {
                continue;
            }
            return refuse(format!(
                "this build has no {}; its signals are {}",
                to.signal,
                refusal::ranges(signals)
            ));
        };
        let (signal, pin) = (&signals[index], Some(&to.pin));
        let (name, number) = (&signal.name, &to.pin);
        if to.from_file && flag.iter().any(|other| signal.answers_to(&other.signal)) {
            continue;
        } else if pins[index].is_some() {
            return refuse(format!("{name} is given twice; keep one"));
        } else if let Some(other) = pins.iter().position(|other| other.as_ref() == pin) {
            let other = &signals[other].name;
            return refuse(format!(
                "{other} and {name} are both on pin {number}; move one"
            ));
        } else if signal.role != Role::Clock && board.facts.clock_pin.as_ref() == pin {
            return refuse(format!(
                "pin {number} carries the board's clock; put {name} on another"
            ));
        } else if board.facts.hold_low.as_ref() == pin {
            return refuse(format!(
                "the board needs pin {number} held low; put {name} on another"
            ));
        } else if signal.output.is_some() && !signal.open_drain && board.pins.is_open_drain(number)
        {
            return refuse(format!(
                "pin {number} cannot drive high; put {name} on another"
            ));
        }
        pins[index] = pin.cloned();
    }
    pins[0] = pins[0].take().or(board.facts.clock_pin.clone());
    Ok(pins)
}
