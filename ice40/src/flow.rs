//! yosys → nextpnr-ice40 → icepack.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::error::Error;
use crate::pcf::{self, BUS_MHZ};
use crate::sdf::Delays;
use crate::tool::Scratch;
use crate::{Margin, Plan, timing, wiring, wrapper};

/// How many seeds the placer gets before missed timing fails the build.
const SEEDS: u32 = 8;

/// A finished build, not yet on disk.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Build {
    /// What goes into the flash.
    pub bitstream: Vec<u8>,
    /// The core and its wrapper.
    pub verilog: String,
    /// The pins and the clock constraints.
    pub pcf: String,
    /// The wiring page, in Markdown.
    pub wiring: String,
    /// Logic cells, as placed.
    pub logic_cells: u32,
    /// Block RAMs, as placed.
    pub brams: u32,
    /// The clocks that have a path between two of their own registers.
    pub clocks: Vec<Clock>,
    /// The bus timing at the pads.
    pub margins: Vec<Margin>,
    /// Those of the plan, and any time in which the fast host is too fast.
    pub warnings: Vec<String>,
    /// The placer's seed that met timing.
    pub seed: u32,
}

/// A clock's speed, as nextpnr finds it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Clock {
    /// The core's port.
    pub name: String,
    /// What it can reach.
    pub fmax_mhz: f64,
    /// What it must reach.
    pub constraint_mhz: f64,
}

/// nextpnr's `--report`.
#[derive(Deserialize)]
struct Report {
    fmax: BTreeMap<String, Fmax>,
    utilization: BTreeMap<String, Usage>,
}

#[derive(Deserialize)]
struct Fmax {
    achieved: f64,
    constraint: f64,
}

#[derive(Deserialize)]
struct Usage {
    used: u32,
}

impl Plan {
    /// Runs the tools, telling `progress` of each step. The same plan and tools give the same bytes.
    pub fn build(&self, mut progress: impl FnMut(&str)) -> Result<Build, Error> {
        let scratch = Scratch::new()?;
        let verilog = self.design().verilog()? + &wrapper::verilog(self);
        let pcf = pcf::write(self);
        scratch.write("top.v", &verilog)?;
        scratch.write("top.pcf", &pcf)?;
        progress("synthesising");
        let script = format!("synth_ice40 -top {} -json top.json", self.top_module());
        scratch.run("yosys", &["-q", "-p", &script, "top.v"])?;

        let mut first_miss = None;
        for seed in (0..SEEDS).map(|n| self.request.seed.wrapping_add(n)) {
            progress(&format!("placing and routing, seed {seed}"));
            let report = self.place(&scratch, seed)?;
            let clocks = self.clocks(&report)?;
            let margins = timing::margins(self, &Delays::parse(&scratch.read_text("top.sdf")?)?)?;
            if let Some(miss) = missed(&clocks, &margins) {
                first_miss.get_or_insert(miss);
                continue;
            }
            progress("packing");
            scratch.run("icepack", &["top.asc", "top.bin"])?;
            let mut bitstream = scratch.read("top.bin")?;
            if self.request.fast_configuration {
                use_fast_clock(&mut bitstream)?;
            }
            let used = |cell| report.utilization.get(cell).map_or(0, |usage| usage.used);
            let mut warnings = self.warnings();
            warnings.extend(margins.iter().filter_map(too_fast));
            return Ok(Build {
                bitstream,
                verilog,
                pcf,
                wiring: wiring::page(self, &margins, &warnings),
                logic_cells: used("ICESTORM_LC"),
                brams: used("ICESTORM_RAM"),
                clocks,
                margins,
                warnings,
                seed,
            });
        }
        Err(Error::Timing(format!(
            "timing is missed with each of {SEEDS} seeds. With the first, {}",
            first_miss.unwrap_or_default()
        )))
    }

    fn place(&self, scratch: &Scratch, seed: u32) -> Result<Report, Error> {
        // --freq reaches the clocks that the core derives from the strobes. Timing is judged here
        // and not by nextpnr, so that a miss can be told from a failure.
        let arguments = format!(
            "--{} --package {} --json top.json --pcf top.pcf --freq {BUS_MHZ} --seed {seed} \
             --timing-allow-fail --asc top.asc --sdf top.sdf --report report.json --log log --quiet",
            self.board().device(),
            self.board().package()
        );
        let arguments: Vec<_> = arguments.split(' ').collect();
        if let Err(error) = scratch.run("nextpnr-ice40", &arguments) {
            let log = scratch.read_text("log").unwrap_or_default();
            return Err(overflow(&log).unwrap_or(error));
        }
        serde_json::from_slice(&scratch.read("report.json")?)
            .map_err(|error| Error::Tool(format!("cannot read nextpnr's report: {error}")))
    }

    fn clocks(&self, report: &Report) -> Result<Vec<Clock>, Error> {
        let clock = |(net, fmax): (&String, &Fmax)| Clock {
            // nextpnr appends `_$glb_clk` to a net that it has promoted.
            name: net.split("_$").next().unwrap_or(net).to_owned(),
            fmax_mhz: fmax.achieved,
            constraint_mhz: fmax.constraint,
        };
        let clocks: Vec<_> = report.fmax.iter().map(clock).collect();
        // nextpnr passes over a constraint whose net it cannot find.
        let wanted = f64::from(self.design().clock_hz) / 1e6;
        let constrained =
            |clock: &Clock| clock.name == "clk" && clock.constraint_mhz > 0.999 * wanted;
        match clocks.iter().any(constrained) {
            true => Ok(clocks),
            false => Err(Error::Tool(
                "nextpnr did not apply the constraint on clk; use nextpnr 0.4 or later".into(),
            )),
        }
    }
}

/// The first timing that is missed, and what would help.
fn missed(clocks: &[Clock], margins: &[Margin]) -> Option<String> {
    let slow = clocks.iter().find(|c| c.fmax_mhz < c.constraint_mhz);
    let slow = slow.map(|clock| {
        format!(
            "{} reaches {:.1} MHz and needs {:.1} MHz; use a slower --clock, a faster FPGA or \
             another --seed",
            clock.name, clock.fmax_mhz, clock.constraint_mhz
        )
    });
    let late = margins.iter().find(|m| m.needed_ns > m.datasheet_ns);
    slow.or(late.map(|margin| {
        format!(
            "\"{}\" needs {:.1} ns where the datasheet gives {} ns; put the strobe on a global \
             input with --pins, or try another --seed",
            margin.name, margin.needed_ns, margin.datasheet_ns
        )
    }))
}

fn too_fast(margin: &Margin) -> Option<String> {
    let given = margin
        .fast_host_ns
        .filter(|&given| given < margin.needed_ns)?;
    Some(format!(
        "this placement needs {:.1} ns of {}, which is within the datasheet but more than the \
         {given} ns of a host with no delays; for such a host try another --seed",
        margin.needed_ns, margin.name
    ))
}

/// Finds a line such as `ICESTORM_LC:  1400/ 1280   109%` in nextpnr's log.
fn overflow(log: &str) -> Option<Error> {
    let kinds = [
        ("ICESTORM_LC:", "logic cells"),
        ("ICESTORM_RAM:", "block RAMs"),
    ];
    kinds.into_iter().find_map(|(cell, kind)| {
        let counts = log.lines().filter_map(|line| line.split_once(cell));
        let (needed, there) = counts.filter_map(|(_, rest)| rest.split_once('/')).next()?;
        let needed: u32 = needed.trim().parse().ok()?;
        let there: u32 = there.split_whitespace().next()?.parse().ok()?;
        (needed > there).then(|| {
            Error::DoesNotFit(format!(
                "the design needs {needed} {kind}, and the FPGA has {there}; keep fewer SEGs with \
                 --segs, or use a larger FPGA"
            ))
        })
    })
}

/// icepack always asks for the slow clock. The setting comes before the CRC is reset.
fn use_fast_clock(bitstream: &mut [u8]) -> Result<(), Error> {
    const SYNC_THEN_SET_CLOCK: [u8; 5] = [0x7E, 0xAA, 0x99, 0x7E, 0x51];
    const FAST: u8 = 2;
    let mut windows = bitstream.windows(SYNC_THEN_SET_CLOCK.len() + 1);
    let at = windows.position(|bytes| bytes.starts_with(&SYNC_THEN_SET_CLOCK));
    let at = at.ok_or_else(|| {
        Error::Tool("icepack's output has no clock setting; build with --slow-config".into())
    })?;
    bitstream[at + SYNC_THEN_SET_CLOCK.len()] = FAST;
    Ok(())
}
