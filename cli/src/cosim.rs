//! `ht162x cosim`.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::thread;

use anyhow::{Context, Result, bail, ensure};
use ht162x_rtl::Design;
use ht162x_tb::{Cosim, Mismatch, Report, Simulator};
use serde_json::{Value, json};

use crate::design::DesignArgs;
use crate::output::{Pending, keep_apart, print, print_json, seconds, shell_word};
use crate::{Outcome, progress};

const VERILOG_LIMIT: u64 = 64 << 20;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Chooses the traffic
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Bus frames, or HT163A accesses, shared among the jobs [default: one round of the stimulus
    /// for each job, which covers everything]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1_000_000_000))]
    transactions: Option<u64>,
    /// Run this many seeds at once, counting up from --seed
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..=256))]
    jobs: u64,
    /// Check this file at its pins instead of the generated one. It runs as a program: use only
    /// Verilog that you trust
    #[arg(long, value_name = "FILE")]
    verilog: Option<PathBuf>,
    /// Write the gateware's ports, for GTKWave
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    #[command(flatten)]
    design: DesignArgs,
}

/// One job's seed and length.
#[derive(Clone, Copy)]
struct Job {
    seed: u64,
    transactions: Option<u64>,
}

pub(crate) fn run(args: &Args, json: bool) -> Result<Outcome> {
    let design = args.design.design()?;
    design.check()?;
    ensure!(
        args.vcd.is_none() || args.jobs == 1,
        "--vcd records one run; leave out --jobs"
    );
    keep_apart(args.vcd.as_deref(), args.verilog.as_deref())?;
    let vcd = args.vcd.as_deref().map(Pending::new).transpose()?;
    let simulator = compile(&design, args.verilog.as_deref())?;
    let jobs: Vec<_> = (0..args.jobs)
        .map(|n| Job {
            seed: args.seed.wrapping_add(n),
            transactions: args
                .transactions
                .map(|all| (all + args.jobs - 1 - n) / args.jobs),
        })
        .collect();
    let reports = simulate(&simulator, &jobs, vcd.as_ref())?;
    vcd.map(Pending::commit).transpose()?;

    let failure = jobs
        .iter()
        .zip(&reports)
        .find_map(|(job, report)| Some((report.mismatch.as_ref()?, command(args, &design, *job))));
    let sum = |count: fn(&Report) -> u64| reports.iter().map(count).sum::<u64>();
    let (transactions, frames, clocks) = (
        sum(|r| r.transactions),
        sum(|r| r.frames),
        sum(|r| r.clocks),
    );
    let close_writes = sum(|r| r.close_writes);
    let mut coverage = BTreeMap::new();
    for (goal, count) in reports.iter().flat_map(|report| &report.coverage) {
        *coverage.entry(goal.as_str()).or_insert(0) += count;
    }

    if json {
        print_json(&json!({
            "chip": design.chip.name,
            "seed": args.seed,
            "jobs": args.jobs,
            "agree": failure.is_none(),
            "transactions": transactions,
            "frames": frames,
            "clocks": clocks,
            "close_writes": close_writes,
            "coverage": coverage,
            "mismatch": failure.as_ref().map(|(mismatch, _)| mismatch_json(mismatch)),
            "reproduce": failure.as_ref().map(|(_, command)| command),
        }))?;
    } else if let Some((mismatch, command)) = &failure {
        print(&format!(
            "{}: gateware and model DISAGREE\n{mismatch}\nreproduce with: {command}\n",
            design.chip.title()
        ))?;
    } else {
        print(&format!(
            "{}: gateware and model agree (seed {})\n\
             {transactions} transactions, {frames} frames, {clocks} cycles of clk at {} Hz\n\
             {close_writes} writes came within the crossing latency of their fetch; nothing was masked\n{}",
            design.chip.title(),
            args.seed,
            design.clock_hz,
            coverage_text(&coverage),
        ))?;
    }
    Ok(if failure.is_some() {
        Outcome::Disagreement
    } else {
        Outcome::Success
    })
}

fn compile(design: &Design, file: Option<&Path>) -> Result<Simulator> {
    let _spinner = progress::spinner("compiling the simulator");
    let Some(path) = file else {
        return Ok(Simulator::generated(design)?);
    };
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(VERILOG_LIMIT + 1).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {}", path.display()))?;
    if bytes.len() as u64 > VERILOG_LIMIT {
        bail!(
            "{} is over the limit of {} MiB; give a file that holds just the core",
            path.display(),
            VERILOG_LIMIT >> 20
        );
    }
    ensure!(
        !bytes.contains(&0),
        "{} is UTF-16 or not text; save the Verilog as UTF-8",
        path.display()
    );
    let text = String::from_utf8_lossy(&bytes);
    Simulator::from_verilog(design, text.trim_start_matches('\u{feff}'))
        .with_context(|| path.display().to_string())
}

fn simulate(simulator: &Simulator, jobs: &[Job], vcd: Option<&Pending>) -> Result<Vec<Report>> {
    let bar = progress::bar("simulating", 0);
    let run = |job: Job| -> Result<Report> {
        let mut cosim = Cosim::default();
        (cosim.seed, cosim.transactions) = (job.seed, job.transactions);
        if let Some(file) = vcd {
            cosim.trace = Some(Box::new(file.writer()?));
        }
        Ok(cosim.run(simulator, |sent, total| {
            if sent == 1 {
                bar.inc_length(total);
            }
            bar.inc(1);
        })?)
    };
    thread::scope(|scope| {
        let threads: Vec<_> = jobs
            .iter()
            .map(|&job| scope.spawn(move || run(job)))
            .collect();
        threads
            .into_iter()
            .map(|thread| thread.join().expect("a job does not panic"))
            .collect()
    })
}

/// The command that runs one job alone.
fn command(args: &Args, design: &Design, job: Job) -> String {
    let mut text = format!(
        "ht162x cosim {} --seed {}",
        args.design.words(design),
        job.seed
    );
    if let Some(transactions) = job.transactions {
        let _ = write!(text, " --transactions {transactions}");
    }
    if let Some(path) = &args.verilog {
        let _ = write!(text, " --verilog {}", shell_word(path));
    }
    text
}

pub(crate) fn mismatch_json(mismatch: &Mismatch) -> Value {
    let recent = mismatch.recent.iter().map(|last| json!({"time": seconds(last.time), "kind": last.kind.name(), "text": last.to_string()}));
    json!({
        "time": seconds(mismatch.time),
        "cycle": mismatch.cycle,
        "signal": mismatch.signal,
        "gateware": mismatch.gateware,
        "model": mismatch.model,
        "last_transactions": recent.collect::<Vec<_>>(),
    })
}

fn coverage_text(coverage: &BTreeMap<&str, u64>) -> String {
    let met = coverage.values().filter(|&&count| count > 0).count();
    let width = coverage.keys().map(|goal| goal.len()).max().unwrap_or(0);
    let cells: Vec<_> = coverage
        .iter()
        .map(|(goal, count)| format!("{count:>9} {goal:width$}"))
        .collect();
    let (left, right) = cells.split_at(cells.len().div_ceil(2));
    let mut text = format!("coverage: {met} of {} goals\n", coverage.len());
    for (n, cell) in left.iter().enumerate() {
        let _ = writeln!(
            text,
            "{}",
            format!("{cell}{}", right.get(n).map_or("", String::as_str)).trim_end()
        );
    }
    text
}
