//! `ht162x build`.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use ht162x_ice40::{Board, Build, Margin, Omit, Plan, Request};
use ht162x_rtl::Drive;
use ht162x_tb::Report;
use serde_json::{Value, json};

use crate::cosim::mismatch_json;
use crate::design::DesignArgs;
use crate::output::{Pending, keep_apart, print, print_json, shell_word, table};
use crate::{Outcome, progress};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// One of `ht162x boards`
    #[arg(long, value_name = "NAME", conflicts_with_all = ["device", "package"])]
    board: Option<String>,
    /// A board of your own: its FPGA, as in up5k
    #[arg(long, value_name = "NAME")]
    device: Option<String>,
    /// A board of your own: its FPGA's package, as in sg48
    #[arg(long, value_name = "NAME")]
    package: Option<String>,
    /// `set_io SIGNAL PIN` lines: all the pins of your own board, or the ones to move on --board
    #[arg(long, value_name = "FILE")]
    pcf: Option<PathBuf>,
    /// Move signals to header pins or FPGA pins, as in cs=PMOD1A.1,wr=44
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = pin_move)]
    pins: Vec<(String, String)>,
    /// Leave pins out: rd, irq, buzzer; on the HT163A rw, db0-3, extension
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    omit: Vec<Omit>,
    /// HT1628: tie DS, with 0 for 1/2 duty or 1 for static drive [default: it gets a pin]
    #[arg(long, value_name = "0|1", value_parser = clap::value_parser!(u8).range(0..=1))]
    ds: Option<u8>,
    /// Read the flash with the slow clock, for a board that does not start with the fast one
    #[arg(long)]
    slow_config: bool,
    /// The placer's first seed
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u16,
    /// Unpack the bitstream, and compare it with the model on random traffic
    #[arg(long)]
    verify: bool,
    /// The folder for CHIP.bin, CHIP.v, CHIP.pcf, schematic.svg and wiring.md
    #[arg(short, long, value_name = "DIR", default_value = "build")]
    output: PathBuf,
    #[command(flatten)]
    design: DesignArgs,
}

fn pin_move(text: &str) -> Result<(String, String), String> {
    let (signal, pin) = text
        .split_once('=')
        .ok_or("write SIGNAL=PIN, as in cs=PMOD1A.1,wr=44")?;
    Ok((signal.trim().to_owned(), pin.trim().to_owned()))
}

pub(crate) fn run(args: &Args, json: bool) -> Result<Outcome> {
    let plan = request(args)?.plan()?;
    let paths = paths(args)?;
    if args.verify {
        plan.check_verifiable()?;
    }
    let spinner = progress::spinner("building");
    let build = plan.build(|step| spinner.set_message(step.to_owned()))?;
    spinner.set_message("running the bitstream against the model");
    let verify = || plan.verify(&build.bitstream, None);
    let report = args.verify.then(verify).transpose()?;
    drop(spinner);

    let agree = report.as_ref().is_none_or(|r| r.mismatch.is_none());
    // A bitstream that is known to be wrong must not replace one that may be right.
    let written = if agree { &paths[..] } else { &[] };
    if agree {
        write_all(&args.output, &paths, &build)?;
    }
    for warning in &build.warnings {
        let _ = writeln!(io::stderr(), "warning: {warning}");
    }
    match json {
        true => print_json(&to_json(&plan, &build, report.as_ref(), written)),
        false => print(&to_text(&plan, &build, report.as_ref(), written)),
    }?;
    Ok(match agree {
        true => Outcome::Success,
        false => Outcome::Disagreement,
    })
}

fn request(args: &Args) -> Result<Request> {
    let board = match (&args.board, &args.device, &args.package, args.design.clock) {
        (Some(name), ..) => Board::find(name)?,
        (None, Some(device), Some(package), Some(hz)) if args.pcf.is_some() => {
            Board::custom(device, package, hz)?
        }
        _ => bail!(
            "give --board NAME (`ht162x boards` lists them), or for a board of your own all of \
             --device, --package, --pcf and --clock"
        ),
    };
    ensure!(
        args.design.drive() != Some(Drive::Levels),
        "--drive levels gives codes that light no glass; choose pwm, tristate or shift, or leave \
         the option out"
    );
    let mut design = args.design.design()?;
    design.clock_hz = args.design.clock.unwrap_or(board.clock_hz());
    let mut request = Request::new(design, board);
    request.omit.clone_from(&args.omit);
    request.ds = args.ds.map(|level| level == 1);
    request.fast_configuration = !args.slow_config;
    request.seed = args.seed.into();
    if let Some(path) = &args.pcf {
        request.place_from_pcf(path)?;
    }
    for (signal, pin) in &args.pins {
        request.place(signal, pin)?;
    }
    Ok(request)
}

/// The five files. What can be found wrong with them is found before the tools run.
fn paths(args: &Args) -> Result<[PathBuf; 5]> {
    let existing = args.output.ancestors().find(|path| path.exists());
    if let Some(file) = existing.filter(|path| !path.is_dir()) {
        bail!("{} is a file; give -o a folder", file.display());
    }
    let named = |extension| format!("{}.{extension}", args.design.chip.name);
    let names = [
        named("bin"),
        named("v"),
        named("pcf"),
        "schematic.svg".into(),
        "wiring.md".into(),
    ];
    let paths = names.map(|name| args.output.join(name));
    keep_apart(Some(&paths[2]), args.pcf.as_deref())?;
    Ok(paths)
}

/// No file takes its name until all five are on the disk.
fn write_all(folder: &Path, paths: &[PathBuf; 5], build: &Build) -> Result<()> {
    let advice = || {
        format!(
            "cannot write in {}; give -o another folder",
            folder.display()
        )
    };
    fs::create_dir_all(folder).with_context(advice)?;
    let texts = [&build.verilog, &build.pcf, &build.schematic, &build.wiring].map(String::as_bytes);
    let mut pending = Vec::new();
    for (path, bytes) in paths
        .iter()
        .zip([&build.bitstream[..]].into_iter().chain(texts))
    {
        let file = Pending::new(path)?;
        let mut writer = file.writer()?;
        let written = writer.write_all(bytes).and_then(|()| writer.flush());
        written.with_context(advice)?;
        pending.push(file);
    }
    pending.into_iter().try_for_each(Pending::commit)
}

fn to_json(plan: &Plan, build: &Build, report: Option<&Report>, files: &[PathBuf]) -> Value {
    let fmax = (build.clocks.iter()).map(|clock| (&clock.name, clock.fmax_mhz));
    let pins = plan.pads().iter().map(|pad| {
        json!({"signal": pad.name(), "header": pad.header, "pin": pad.pin, "global": pad.global})
    });
    let timing = build.margins.iter().map(|margin| {
        json!({
            "name": margin.name,
            "needed_ns": margin.needed_ns,
            "datasheet_ns": margin.datasheet_ns,
            "margin_ns": margin.datasheet_margin_ns(),
            "fast_host_ns": margin.fast_host_ns,
            "fast_host_margin_ns": margin.fast_host_margin_ns(),
        })
    });
    let verified = report.map(|report| {
        json!({
            "agree": report.mismatch.is_none(),
            "transactions": report.transactions,
            "frames": report.frames,
            "mismatch": report.mismatch.as_ref().map(mismatch_json),
        })
    });
    json!({
        "chip": plan.design().chip.name,
        "board": plan.board().name(),
        "device": plan.board().device(),
        "package": plan.board().package(),
        "clock_hz": plan.design().clock_hz,
        "drive": plan.design().drive.to_string(),
        "logic_cells": build.logic_cells,
        "brams": build.brams,
        "fmax_mhz": fmax.collect::<BTreeMap<_, _>>(),
        "timing": timing.collect::<Vec<_>>(),
        "seed": build.seed,
        "pins": pins.collect::<Vec<_>>(),
        "verify": verified,
        "warnings": build.warnings,
        "files": files.iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>(),
    })
}

fn to_text(plan: &Plan, build: &Build, report: Option<&Report>, files: &[PathBuf]) -> String {
    let (design, board) = (plan.design(), plan.board());
    let mut text = format!(
        "{} on the {}, with drive {} ({})\n{} logic cells, {} block RAMs\n",
        design.chip.title(),
        board.title(),
        design.drive,
        plan.drive_reason(),
        build.logic_cells,
        build.brams,
    );
    for clock in &build.clocks {
        let (name, fmax, needs) = (&clock.name, clock.fmax_mhz, clock.constraint_mhz);
        text += &format!("{name} reaches {fmax:.1} MHz and needs {needs:.1} MHz\n");
    }
    text += &format!("\n{}\n", table(&Margin::table(&build.margins)));
    match report.map(|report| (report, &report.mismatch)) {
        Some((_, Some(mismatch))) => {
            text += &format!("bitstream and model DISAGREE, so nothing was written\n{mismatch}\n");
        }
        Some((report, None)) => {
            let (transactions, frames) = (report.transactions, report.frames);
            text += &format!(
                "bitstream and model agree: {transactions} transactions, {frames} frames\n"
            );
        }
        None => {}
    }
    if let [bitstream, .., wiring] = files {
        let names: Vec<_> = files.iter().map(|path| shell_word(path)).collect();
        text += &format!(
            "wrote {}\nread {}, then program with: {}\n",
            names.join(" "),
            shell_word(wiring),
            board.program_command(&shell_word(bitstream))
        );
    }
    text
}
