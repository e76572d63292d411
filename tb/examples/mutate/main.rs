//! Measures the default cosimulation against mutants of the gate netlist. Arguments, if any, choose
//! chips and mutants' numbers.

mod netlist;

use std::process::ExitCode;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::{env, iter, thread};

use ht162x_chips::Chip;
use ht162x_rtl::Design;
use ht162x_tb::{Cosim, Report, Simulator};

use self::netlist::Netlist;

type Error = Box<dyn std::error::Error + Send + Sync>;
type Result<T> = std::result::Result<T, Error>;

const CHIPS: [&str; 3] = ["ht1621", "ht1626", "ht163a"];
const MUTANTS: usize = 300;
const BAR_PERCENT: usize = 98;
const CLOCK_HZ: u32 = 1_000_000;
/// That of `ht162x cosim`.
const DEFAULT_SEED: u64 = 1;
/// These tell a survivor that is known to change behaviour from one that is unresolved.
const OTHER_SEEDS: [u64; 3] = [2, 3, 4];

fn main() -> ExitCode {
    ExitCode::from(run().unwrap_or_else(complain))
}

fn complain(error: Error) -> u8 {
    eprintln!("{error}");
    2
}

/// Gives the exit status.
fn run() -> Result<u8> {
    let (mut chips, mut mutants) = (Vec::new(), Vec::new());
    for word in env::args().skip(1) {
        match word.parse() {
            Ok(mutant @ 1..=MUTANTS) => mutants.push(mutant),
            Ok(_) => return Err(format!("there is no mutant {word}; give 1 to {MUTANTS}").into()),
            Err(_) => chips.push(Chip::find(&word)?),
        }
    }
    if chips.is_empty() {
        for name in CHIPS {
            chips.push(Chip::find(name)?);
        }
    }
    chips.sort_by_key(|chip| chip.name);
    chips.dedup_by_key(|chip| chip.name);
    if mutants.is_empty() {
        mutants.extend(1..=MUTANTS);
    }

    // The Verilog names its selector's file by a relative path, so that its build stays cached.
    let scratch = tempfile::tempdir()?;
    env::set_current_dir(&scratch)?;
    let status = |chip| measure(chip, &mutants).map_or_else(complain, |held| u8::from(!held));
    Ok(in_parallel(chips, status).into_iter().fold(0, u8::max))
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Caught,
    Equivalent,
    /// Or unresolved.
    Missed,
}

/// One chip's mutants, in one build.
struct Trial {
    name: &'static str,
    netlist: Netlist,
    simulator: Simulator,
    /// Held from writing the selector's file until the Verilog has read it.
    selector: Mutex<()>,
    prover_checked: AtomicBool,
}

impl Trial {
    fn cosim(&self, mutant: usize, seed: u64) -> Result<Report> {
        let mut selecting = Some(self.selector.lock().expect("no job panics"));
        self.netlist.select(mutant)?;
        let mut cosim = Cosim::default();
        cosim.seed = seed;
        Ok(cosim.run(&self.simulator, |_, _| drop(selecting.take()))?)
    }

    /// Without this a mismatch would say nothing about a mutant.
    fn control(&self, seed: u64) -> Result<Report> {
        let report = self.cosim(0, seed)?;
        match &report.mismatch {
            Some(mismatch) => {
                Err(format!("{}, no mutation, seed {seed}: {mismatch}", self.name).into())
            }
            None => Ok(report),
        }
    }

    /// Prints the mutant if it survives.
    fn judge(&self, mutant: usize) -> Result<Fate> {
        let (name, netlist) = (self.name, &self.netlist);
        if let Some(mismatch) = self.cosim(mutant, DEFAULT_SEED)?.mismatch {
            // The prover must refuse a mutant that is known to reach the glass.
            if mismatch.signal.starts_with("SEG")
                && !self.prover_checked.swap(true, Relaxed)
                && netlist.proves_equivalent(mutant)?
            {
                return Err(format!("{name} {mutant}: caught, yet proved equivalent").into());
            }
            return Ok(Fate::Caught);
        }
        let (fate, verdict) = if netlist.proves_equivalent(mutant)? {
            (Fate::Equivalent, "equivalent".to_owned())
        } else {
            (Fate::Missed, self.other_seeds(mutant)?)
        };
        println!("{name} {mutant}: {verdict} ({})", netlist.describe(mutant)?);
        Ok(fate)
    }

    fn other_seeds(&self, mutant: usize) -> Result<String> {
        for seed in OTHER_SEEDS {
            if let Some(mismatch) = self.cosim(mutant, seed)?.mismatch {
                self.control(seed)?;
                return Ok(format!(
                    "missed; seed {seed} catches it at {}",
                    mismatch.signal
                ));
            }
        }
        Ok("unresolved".to_owned())
    }
}

/// Prints the survivors and the score of one chip. Gives whether the score reaches the bar.
fn measure(chip: &'static Chip, mutants: &[usize]) -> Result<bool> {
    let (name, mut design) = (chip.name, Design::new(chip));
    design.clock_hz = CLOCK_HZ;
    let netlist = Netlist::synthesise(&design)?;
    let trial = Trial {
        name,
        simulator: Simulator::with_internals(&design, &netlist.with_selector()?)?,
        netlist,
        selector: Mutex::default(),
        prover_checked: AtomicBool::default(),
    };
    let clocks = trial.control(DEFAULT_SEED)?.clocks;
    println!("{name}: agrees for {clocks} cycles with no mutation");

    let next = AtomicUsize::default();
    let work = || -> Result<Vec<Fate>> {
        iter::from_fn(|| mutants.get(next.fetch_add(1, Relaxed)))
            .map(|&mutant| trial.judge(mutant))
            .collect()
    };
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let fates = in_parallel(0..cores, |_| work())
        .into_iter()
        .collect::<Result<Vec<_>>>()?
        .concat();
    let [caught, equivalent, missed] = [Fate::Caught, Fate::Equivalent, Fate::Missed]
        .map(|wanted| fates.iter().filter(|&&fate| fate == wanted).count());

    let changing = caught + missed;
    let held = 100 * caught >= BAR_PERCENT * changing;
    println!(
        "{name}: {caught} caught, {equivalent} proved equivalent, {missed} missed or unresolved: \
         {caught} of {changing} is {} the bar of {BAR_PERCENT}%",
        if held { "at or above" } else { "BELOW" }
    );
    Ok(held)
}

fn in_parallel<I: Send, T: Send>(
    items: impl IntoIterator<Item = I>,
    job: impl Fn(I) -> T + Sync,
) -> Vec<T> {
    thread::scope(|scope| {
        let jobs: Vec<_> = items
            .into_iter()
            .map(|item| scope.spawn(|| job(item)))
            .collect();
        jobs.into_iter()
            .map(|job| job.join().expect("no job panics"))
            .collect()
    })
}
