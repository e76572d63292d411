//! Joins a property to a design, and runs yosys, z3 and ABC on the two.

use std::{collections::HashSet, fs, process::Command};

use ht162x_rtl::Design;
use tempfile::TempDir;

use crate::facts;

/// One name for every chip, so that equal logic gives equal text.
pub(crate) const MODULE: &str = "chip";

/// The base case and the induction, each three steps deep. The base case puts its steps into one
/// query, because z3 starts afresh for each.
const PARTS: [&str; 2] = ["--presat -t 0:3:3", "-i -t 3"];

/// Verilog that defines `f_claim`, `f_helper` and `f_cover`, and the means to check it.
pub(crate) struct Property {
    pub(crate) files: &'static [&'static str],
    /// Registers and RAMs whose names begin so have any value at power-on.
    pub(crate) unknown: &'static [&'static str],
    /// Yosys selections that have any value at any time: a register, or `t:$memrd` for RAM reads.
    pub(crate) cut: &'static [&'static str],
    /// The ABC command that looks for a trace from power-on.
    pub(crate) search: &'static str,
}

/// A name for a fault, text that occurs once in the Verilog, and what replaces it.
pub(crate) type Fault = (&'static str, &'static str, &'static str);

impl Property {
    /// Proves the claim and reaches the cover, once for each distinct cone of logic.
    pub(crate) fn holds(&self, designs: &[Design]) {
        let mut proved = HashSet::new();
        for design in designs {
            let name = format!("{} {}", design.chip.name, design.flags());
            let job = self.compile(design, &design.verilog().unwrap(), "!f_cover");
            if !proved.insert(job.logic()) {
                println!("{name}: same logic as an earlier design");
                continue;
            }
            if let Err(log) = job.prove() {
                panic!("{name}: not proved; see {:?}\n{log}", job.0.keep());
            }
            let step = job.reach(self.search);
            let step = step.unwrap_or_else(|log| panic!("{name}: cover not reached\n{log}"));
            println!("{name}: proved; cover reached at step {step}");
        }
    }

    /// Each fault must fail the proof, and break the claim itself on a trace from power-on.
    pub(crate) fn rejects(&self, design: &Design, faults: &[Fault]) {
        let verilog = design.verilog().unwrap();
        for (name, sound, broken) in faults {
            let places = verilog.matches(sound).count();
            assert_eq!(places, 1, "{name}: {sound:?} must occur once");
            let job = self.compile(design, &verilog.replace(sound, broken), "f_claim");
            assert!(job.prove().is_err(), "{name}: the proof passed");
            let step = job.reach(self.search);
            let step = step.unwrap_or_else(|log| panic!("{name}: no counterexample\n{log}"));
            println!("{name}: rejected at step {step}");
        }
    }

    /// Writes `proof.smt2`, and `search.aig`, which asserts only `searched`. The search holds DS
    /// low, because a random one would never leave the duty steady.
    fn compile(&self, design: &Design, verilog: &str, searched: &str) -> Job {
        let verilog = self.forget_power_on(verilog);
        let (body, _) = verilog.rsplit_once("endmodule").unwrap();
        let source = format!(
            "{body}{}{}always @* begin\nproof: assert (f_claim && f_helper);\n\
             search: assert ({searched});\nend\nendmodule\n",
            facts::verilog(design),
            self.files.concat(),
        );
        let cuts: String = (self.cut.iter())
            .map(|name| format!("select -assert-any {name}; cutpoint {name}\n"))
            .collect();
        // With the output ports gone, opt_clean leaves only the assertions' cone. `check` refuses
        // a name that the gateware no longer has, which would otherwise be a free input.
        let script = format!(
            "read_verilog -formal -sv -noautowire design.sv; proc -norom; delete -output\n\
             {cuts}opt_clean; check -assert; opt_expr -keepdc; wreduce -keepdc; memory_collect\n\
             opt_clean -purge; design -save both\n\
             delete c:search; opt_clean; clk2fflogic; opt_clean; write_smt2 proof.smt2\n\
             design -load both; delete c:proof; opt_clean; memory_map; opt_expr -keepdc; opt_clean\n\
             clk2fflogic; delete -input w:ds; setundef -undriven -zero\n\
             simplemap; aigmap; techmap; aigmap; opt_clean\n\
             write_aiger -zinit search.aig\n"
        );
        let job = Job(tempfile::tempdir().unwrap());
        fs::write(job.0.path().join("design.sv"), source).unwrap();
        fs::write(job.0.path().join("compile.ys"), script).unwrap();
        let (compiled, log) = job.run("yosys", &["-q", "compile.ys"]);
        assert!(compiled, "{}: {log}", design.chip.name);
        job
    }

    /// Drops the `initial` statements and blocks of everything in `unknown`.
    fn forget_power_on(&self, verilog: &str) -> String {
        let is_unknown = |name: &str| self.unknown.iter().any(|start| name.starts_with(start));
        let (mut kept, mut lines) = (String::new(), verilog.lines().peekable());
        while let Some(line) = lines.next() {
            match line.trim().strip_prefix("initial ") {
                Some("begin") if is_unknown(&lines.peek().unwrap().trim()["for (".len()..]) => {
                    lines.find(|line| line.trim() == "end");
                }
                Some(name) if is_unknown(name) => {}
                _ => kept.extend([line, "\n"]),
            }
        }
        kept
    }
}

struct Job(TempDir);

impl Job {
    /// The proof's model without its comments and wire names, which hold line and cell numbers.
    fn logic(&self) -> String {
        let model = fs::read_to_string(self.0.path().join("proof.smt2")).unwrap();
        let wire_name = format!("(define-fun |{MODULE}_n ");
        model
            .lines()
            .filter(|line| !line.starts_with(&wire_name))
            .flat_map(|line| line.split(';').next())
            .collect()
    }

    /// k-induction. The error is the log of the part that failed, whose trace is in `trace.vcd`.
    fn prove(&self) -> Result<(), String> {
        self.run("z3", &["--version"]);
        for part in PARTS {
            let solver = "-s z3 --unroll --noincr --noprogress --dump-vcd trace.vcd";
            let options = [solver, part, "proof.smt2"].join(" ");
            let options: Vec<_> = options.split(' ').collect();
            let (passed, log) = self.run("yosys-smtbmc", &options);
            if log.contains("Status: FAILED") {
                return Err(log);
            }
            assert!(passed && log.contains("Status: PASSED"), "{log}");
        }
        Ok(())
    }

    /// The step at which a trace from power-on breaks the searched assertion.
    fn reach(&self, search: &str) -> Result<u32, String> {
        let script = format!("read_aiger search.aig; strash; {search}");
        let (_, log) = self.run("yosys-abc", &["-c", &script]);
        let found = log.split_once("was asserted in frame");
        let digits = found.and_then(|(_, rest)| rest.trim_start().split([' ', '.']).next());
        digits.and_then(|step| step.parse().ok()).ok_or(log.clone())
    }

    fn run(&self, tool: &str, arguments: &[&str]) -> (bool, String) {
        let output = Command::new(tool)
            .args(arguments)
            .current_dir(self.0.path())
            .output()
            .unwrap_or_else(|error| {
                panic!(
                    "cannot run {tool} ({error}); install it with: sudo apt-get install yosys z3"
                )
            });
        let log = [output.stdout, output.stderr].concat();
        (
            output.status.success(),
            String::from_utf8_lossy(&log).into_owned(),
        )
    }
}
