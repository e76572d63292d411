//! `wiring.md`: what a person needs at the bench.

use ht162x_rtl::Drive;

use crate::error::megahertz;
use crate::signal::{self, CHAIN, Role};
use crate::{Margin, Pad, Parts, Plan, parts, refusal};

pub(crate) fn page(plan: &Plan, parts: &Parts, margins: &[Margin], warnings: &[String]) -> String {
    let sections = [
        summary(plan, warnings),
        voltages(plan),
        pins(plan),
        parts::section(plan.design(), parts),
        shift_registers(plan),
        bus_parts(plan),
        programming(plan),
        start_up(plan),
        timing(plan, margins),
    ];
    let sections: Vec<_> = sections.into_iter().filter(|s| !s.is_empty()).collect();
    sections.join("\n")
}

pub(crate) fn table(head: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut text = format!("| {} |\n|{}\n", head.join(" | "), "---|".repeat(head.len()));
    for row in rows {
        text += &format!("| {} |\n", row.join(" | "));
    }
    text
}

fn summary(plan: &Plan, warnings: &[String]) -> String {
    let (design, board) = (plan.design(), plan.board());
    let mut text = format!(
        "# {} on the {}\n\n\
         {} in {}, clocked at {}, with the `{}` drive. Made by ht162x {}.\n\
         The project tests its bitstreams in simulation only, so check the first power-on with care.\n",
        design.chip.title(),
        board.title(),
        board.device.title(),
        board.package(),
        megahertz(design.clock_hz),
        design.drive,
        env!("CARGO_PKG_VERSION"),
    );
    for warning in warnings {
        text += &format!("\n**Warning:** {warning}.\n");
    }
    text
}

fn voltages(plan: &Plan) -> String {
    let data = match plan.is_read() {
        true => {
            "Data goes both ways, so use a CBT bus switch made for 5 V to 3.3 V, such as the \
             74CBTD3861."
        }
        false => "Nothing is read back, so a 74LVC245 powered from 3.3 V will do.",
    };
    format!(
        "## 5 V destroys the FPGA\n\n\
         **iCE40 pins take 3.6 V at most.** Measure the host's signals before you connect them.\n\
         If they are above 3.3 V, every line between host and FPGA needs a level shifter.\n\
         {data}\n\n\
         Remove the old chip, and join the grounds of host and board.\n"
    )
}

/// What is at the pin's other end, and what kind of pad it is.
fn purpose(plan: &Plan, pad: &Pad) -> &'static str {
    let signal = &pad.signal;
    match (signal.role, pad.name()) {
        (Role::Clock, _) if plan.board().facts.clock_pin.as_ref() == Some(&pad.pin) => {
            "the board's oscillator"
        }
        (Role::Clock, _) => "your oscillator",
        (Role::Data, _) if signal.output.is_some() => {
            "the host, through 1 kΩ; both ways, pulled up"
        }
        (Role::Electrode, _) => "the glass, through the drive's parts",
        (_, "IRQ") => "the host; open drain",
        (_, "BZ" | "BZ_N") => "the piezo",
        (_, "DS") => "3.3 V for static drive, GND for 1/2 duty; never open",
        (_, "OSCI") => "the external clock, or GND",
        (_, "SR_CLOCK") => "SRCLK (pin 11) of every 74HC595",
        (_, "SR_LATCH") => "RCLK (pin 12) of every 74HC595",
        (_, "SR_OE_N") => "/OE (pin 13) of every 74HC595",
        (Role::Shift, _) => "SER (pin 14) of its chain's first 74HC595",
        (Role::Other, _) => "the segment drivers",
        _ if signal.pull_up => "the host; pulled up",
        _ => "the host",
    }
}

fn pins(plan: &Plan) -> String {
    let board = plan.board();
    let row = |pad: &Pad| {
        let mut remark = board.remark(&pad.pin);
        if !pad.global {
            remark = remark
                .replace("global input; ", "")
                .replace("global input", "");
        }
        let header = pad.header.clone().unwrap_or("-".into());
        let purpose = purpose(plan, pad).into();
        vec![pad.name().into(), header, pad.pin.clone(), purpose, remark]
    };
    let head = ["Chip pin", "Header pin", "FPGA pin", "Goes to", "Note"];
    let mut text = format!("## Pins\n\n{}", table(&head, plan.pads.iter().map(row)));
    let mut notes = board.facts.notes.clone();
    let mut left_out = plan.left_out();
    left_out.retain(|signal| signal.omit.is_some());
    if !left_out.is_empty() {
        notes.push(format!("Left out: {}.", refusal::ranges(&left_out)));
    }
    if let Some(ds) = plan.request.ds {
        notes.push(format!("DS is tied to {} in the FPGA.", u8::from(ds)));
    }
    notes.push("The old chip's VLCD and crystal pins have no counterpart.".into());
    text += "\n";
    text.extend(notes.iter().map(|note| format!("- {note}\n")));
    text
}

fn shift_registers(plan: &Plan) -> String {
    if plan.design().drive != Drive::Shift {
        return String::new();
    }
    let electrodes = signal::electrodes(plan.design());
    let rows = electrodes
        .chunks(CHAIN / 2)
        .enumerate()
        .map(|(n, outputs)| {
            let source = match n % 2 {
                0 => format!("SR_DATA{}", n / 2),
                _ => format!("QH' (9) of U{n}"),
            };
            let mut row = vec![format!("U{}", n + 1), source];
            row.extend(outputs.iter().map(|signal| signal.name.clone()));
            row.resize(2 + CHAIN / 2, "-".into());
            row
        });
    let head = "74HC595,SER (14) from,QA (15),QB (1),QC (2),QD (3),QE (4),QF (5),QG (6),QH (7)";
    format!(
        "## Shift registers\n\n\
         Each output reaches its electrode through the drive's parts. Tie /SRCLR (pin 10) to VCC.\n\n{}",
        table(&head.split(',').collect::<Vec<_>>(), rows)
    )
}

fn bus_parts(plan: &Plan) -> String {
    let names = |role| {
        let signals: Vec<_> = plan.pads_with(role).map(|pad| pad.signal.clone()).collect();
        refusal::ranges(&signals)
    };
    let series = plan.is_read().then(|| {
        let why = "A host may drive before the chip has let go, which only a weak driver forgives.";
        [
            "1 kΩ",
            &format!("in series with {}", names(Role::Data)),
            why,
        ]
        .map(str::to_owned)
    });
    let irq = plan.pads.iter().any(|pad| pad.signal.open_drain).then(|| {
        let why = "It is open drain. Remove any pull-up to 5 V on the FPGA's side.";
        ["10 kΩ", "IRQ to 3.3 V, unless the host pulls it up", why].map(str::to_owned)
    });
    let schmitt = [
        "74LVC1G17",
        &format!("in {}, on a long cable only", names(Role::Strobe)),
        "A strobe is a clock here: a slow or ringing edge can count twice.",
    ];
    let parts = [series, irq, Some(schmitt.map(str::to_owned))];
    let rows = parts.into_iter().flatten().map(Vec::from);
    format!(
        "## Parts on the bus\n\n{}",
        table(&["Part", "Where", "Why"], rows)
    )
}

fn programming(plan: &Plan) -> String {
    let file = format!("{}.bin", plan.design().chip.name);
    let lead = match plan.board().is_custom() {
        true => "With an FTDI programmer on the flash:\n\n",
        false => "",
    };
    let command = plan.board().program_command(&file);
    format!("## Programming\n\n{lead}```sh\n{command}\n```\n")
}

fn start_up(plan: &Plan) -> String {
    let (design, fast) = (plan.design(), plan.request.fast_configuration);
    let time = match plan.board().device.configuration_ms {
        Some(times) => format!("{} ms", times[usize::from(fast)]),
        None => format!(
            "about {} ms (the figure of the largest HX device; we have none for the LP)",
            crate::device::LONGEST_CONFIGURATION_MS[usize::from(fast)]
        ),
    };
    let clock = match fast {
        true => {
            "the fast clock, up to 50 MHz. If the board does not start, build with `--slow-config`"
        }
        false => "the slow clock, as `--slow-config` asks",
    };
    let advice = match design.variant.start_on {
        Some(_) => "This build wakes with the display on, so the host's next refresh shows.",
        None => {
            "If the host sends its set-up commands in that time, the glass stays blank: build with \
             `--start-on`,\nor hold the host in reset for longer."
        }
    };
    let wait = 1e6 * f64::from(plan.wait_cycles()) / f64::from(design.clock_hz);
    format!(
        "## Start-up time\n\n\
         The FPGA is deaf for {time} after power-on, while it loads, and for {wait:.0} µs more, \
         while its block RAM wakes.\nIt reads its flash with {clock}.\n\n{advice}\n"
    )
}

fn timing(plan: &Plan, margins: &[Margin]) -> String {
    let (columns, words) = match plan.design().chip.serial {
        Some(_) => (
            6,
            "Select is CS, and the strobes are WR and RD. The fast host toggles its pins with no delay.",
        ),
        None => (4, "Select is RS and R/W, and the strobe is E."),
    };
    let rows = Margin::table(margins);
    let head: Vec<_> = rows[0][..columns].iter().map(String::as_str).collect();
    format!(
        "## Bus timing\n\n\
         At the FPGA's pins, from the placed design's delays; cables, resistors and level shifters \
         add their own.\n{words}\n\n{}",
        table(&head, rows[1..].iter().map(|row| row[..columns].to_vec()))
    )
}
