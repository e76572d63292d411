//! `ht162x replay`.

mod json;
mod listing;
mod spool;
mod text;

use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use ht162x_capture::{Capture, PinChoice};
use ht162x_chips::{MILLISECOND, Vdd};
use ht162x_glass::{Glass, Picture, Reading};
use ht162x_model::Transaction;
use ht162x_rtl::Design;
use ht162x_tb::{Bench, Replay, Replayed, Simulator, Step};

use crate::design::DesignArgs;
use crate::output::{Pending, keep_apart};
use crate::{Outcome, progress};

/// A power of two, from which the serial chips' 32,768 Hz comes with no jitter.
const LOW_CLOCK_HZ: u32 = 1 << 20;
const DEFAULT_PANEL: &str = "16x2";

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    design: DesignArgs,
    /// A VCD, a sigrok .sr, a DSView .dsl, or an analyser's or oscilloscope's CSV
    #[arg(help_heading = None)]
    capture: PathBuf,
    /// Which channel is on which pin, as in cs=D0,wr=D1,data=D2 [default: by name, or from the
    /// traffic]
    #[arg(long, value_name = "LIST", help_heading = None)]
    pins: Option<PinChoice>,
    /// 6digit, a character panel such as 20x4, or a layout file [default: a COM x SEG grid; for
    /// the HT163A, 16x2]
    #[arg(long, value_name = "NAME|FILE", help_heading = None)]
    glass: Option<PathBuf>,
    /// Draw the final glass, as .svg or .png
    #[arg(long, value_name = "FILE", help_heading = None)]
    picture: Option<PathBuf>,
    /// Write the gateware's ports, for GTKWave
    #[arg(long, value_name = "FILE", help_heading = None)]
    vcd: Option<PathBuf>,
    /// The supply whose timing limits apply
    #[arg(long, value_name = "VOLTS", default_value = "5", value_parser = supply, help_heading = None)]
    vdd: Vdd,
    /// HT1628: the level of its DS pin [default: the capture's DS channel, or 0]
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u8).range(0..=1), help_heading = None)]
    ds: Option<u8>,
}

fn supply(text: &str) -> Result<Vdd, &'static str> {
    match text.trim_end_matches(['v', 'V']) {
        "3" | "3.0" | "3.3" => Ok(Vdd::Three),
        "5" | "5.0" => Ok(Vdd::Five),
        _ => Err("the datasheets give limits for 3 or 5 V only"),
    }
}

/// One way to present a replay. Nothing is printed before [`Report::print`].
trait Report {
    fn transaction(&mut self, transaction: Transaction);

    fn frame_end(&mut self) {}

    fn reading(&mut self, time: u64, reading: &Reading);

    fn print(self: Box<Self>, summary: &Summary) -> Result<()>;
}

/// All that is known at the end.
struct Summary<'a> {
    capture: &'a Capture,
    replay: &'a Replay<'a>,
    bench: &'a Bench,
    replayed: Replayed,
    glass: Reading,
    /// What the reading is of.
    glass_name: String,
    is_grid: bool,
}

pub(crate) fn run(args: &Args, json: bool) -> Result<Outcome> {
    let design = design(args)?;
    let chip = design.chip;
    let panel = chip.serial.is_none().then_some(Path::new(DEFAULT_PANEL));
    let glass_name = args.glass.as_deref().or(panel);
    let mut glass = glass_name.map_or(Ok(Glass::grid(chip)), |name| Glass::open(name, chip))?;
    if let Some(font) = &design.variant.font {
        glass = glass.with_font(font);
    }
    let encode = args.picture.as_deref().map(encoder).transpose()?;
    let [picture, vcd] = outputs(args)?;

    let spinner = progress::spinner("reading the capture");
    let capture = Capture::open(&args.capture)?;
    let wiring = capture.wiring(chip, &args.pins.clone().unwrap_or_default())?;
    let replay = Replay::new(&capture, wiring, design, args.ds.map(|level| level == 1))?;
    spinner.set_message("compiling the simulator");
    let mut bench = Bench::new(&Simulator::generated(replay.design())?)?;
    drop(spinner);
    if let Some(file) = &vcd {
        bench.trace(file.writer()?)?;
    }

    let mut report: Box<dyn Report> = match json {
        true => Box::new(json::Json::new()?),
        false => Box::new(text::Text::new()?),
    };
    let bar = progress::bar("replaying", replay.extent().end / MILLISECOND);
    // The dark glass of power-on is no reading.
    let mut shown = glass.reading(&[]);
    let replayed = replay.run(&mut bench, args.vdd, |step| match step {
        Step::Transaction(transaction) => report.transaction(transaction),
        Step::FrameEnd => report.frame_end(),
        Step::Progress(time) => bar.set_position(time / MILLISECOND),
        Step::Settled { time, pixels } if glass_name.is_some() => {
            let reading = glass.reading(pixels);
            if reading != shown {
                report.reading(time, &reading);
                shown = reading;
            }
        }
        _ => {}
    })?;
    drop(bar);

    if let Some((file, encode)) = picture.zip(encode) {
        file.write(&encode(&glass.picture(bench.glass())))?;
    }
    vcd.map(Pending::commit).transpose()?;
    let outcome = match replayed.mismatch {
        Some(_) => Outcome::Disagreement,
        None => Outcome::Success,
    };
    report.print(&Summary {
        capture: &capture,
        replay: &replay,
        bench: &bench,
        replayed,
        glass: glass.reading(bench.glass()),
        is_grid: glass_name.is_none(),
        glass_name: glass_name.map_or("COM × SEG".to_owned(), |name| name.display().to_string()),
    })?;
    Ok(outcome)
}

fn design(args: &Args) -> Result<Design> {
    let mut design = args.design.design()?;
    design.clock_hz = (args.design.clock).unwrap_or(design.lowest_clock_hz().max(LOW_CLOCK_HZ));
    design.check()?;
    ensure!(
        args.ds.is_none() || design.chip.has_ds(),
        "--ds does not apply to the {}: only the HT1628 has that pin; leave it out",
        design.chip.title()
    );
    Ok(design)
}

fn encoder(path: &Path) -> Result<fn(&Picture) -> Vec<u8>> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    Ok(match extension.to_str() {
        Some("svg") => |picture| picture.svg().into_bytes(),
        Some("png") => Picture::png,
        _ => bail!(
            "cannot tell the format of {}; end its name in .svg or .png",
            path.display()
        ),
    })
}

/// The picture and the VCD.
fn outputs(args: &Args) -> Result<[Option<Pending>; 2]> {
    ensure!(
        args.vcd.is_none() || args.vcd != args.picture,
        "--picture and --vcd name one file; give each its own"
    );
    let [picture, vcd] = [&args.picture, &args.vcd].map(|path| {
        for input in [
            Some(&*args.capture),
            args.glass.as_deref(),
            args.design.font.as_deref(),
        ] {
            keep_apart(path.as_deref(), input)?;
        }
        path.as_deref().map(Pending::new).transpose()
    });
    Ok([picture?, vcd?])
}

/// A finding of the monitor's, or about how the capture begins.
struct Note {
    rule: &'static str,
    is_problem: bool,
    count: u64,
    time: u64,
    message: String,
}

impl Summary<'_> {
    fn notes(&self) -> Vec<Note> {
        let start = self.replay.start();
        let about_start = |rule, message| Note {
            rule,
            is_problem: false,
            count: 1,
            time: 0,
            message,
        };
        let mut notes = Vec::new();
        if start.is_late {
            notes.push(about_start("late_start", self.assumed_setup()));
        }
        if start.skipped_clocks > 0 {
            let message = match self.replay.design().chip.serial {
                Some(_) => format!(
                    "the capture begins within a frame, which was skipped (WR pulses left: {})",
                    start.skipped_clocks
                ),
                None => "the capture begins within a byte, so its first nibble was skipped".into(),
            };
            notes.push(about_start("mid_frame", message));
        }
        notes.extend(self.replayed.findings.iter().map(|finding| Note {
            rule: finding.rule.name(),
            is_problem: finding.rule.is_problem(),
            count: finding.count,
            time: finding.time,
            message: finding.message.clone(),
        }));
        notes
    }

    fn assumed_setup(&self) -> String {
        let design = self.replay.design();
        let (chip, variant) = (design.chip, design.effective_variant());
        let mode = variant.start_on.unwrap_or_default();
        let commons = mode.commons.map_or(chip.coms, usize::from);
        let setup = if chip.serial.is_none() {
            let bus = if mode.four_bit { "a 4-bit" } else { "an 8-bit" };
            let lines = if commons == 16 {
                "two lines"
            } else {
                "one line"
            };
            format!("{bus} bus, {lines}, the display on and empty, and the address at 00h")
        } else if chip.has_bias_command() {
            let bias = mode.bias.unwrap_or(if variant.half_bias { 2 } else { 3 });
            format!("SYS EN, LCD ON, 1/{bias} bias, {commons} COMs and an empty RAM")
        } else {
            "SYS EN, LCD ON and an empty RAM".to_owned()
        };
        format!(
            "the capture holds no set-up commands, so it must begin after them; replay assumed \
             {setup}. Capture from power-on to be sure"
        )
    }

    fn ram(&self) -> String {
        let nibbles = self.bench.model().used_ram().iter();
        nibbles.map(|nibble| format!("{nibble:x}")).collect()
    }
}
