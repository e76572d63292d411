//! Runs Verilator and the C++ compiler. There is no makefile: the design is one translation unit,
//! and Verilator's runtime is another, compiled once for all designs.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io, thread};

use super::binding::Library;
use super::cache::Cache;
use super::sources::{Files, TOP};
use crate::{Error, run_tool};

const VERILATOR_FLAGS: &str = "--cc --prefix Vbench --Mdir . -O3 --inline-mult 0 --x-initial 0 --x-assign 0 \
    --no-timing --output-split 0 -Wno-fatal -Wwarn-PINMISSING probes.vlt design.v bench.v";

/// Standard output belongs to our results, so `$display` goes to standard error.
const CXX_FLAGS: &str = "-std=c++17 -fPIC -w -fvisibility=hidden -fno-gnu-unique -DVL_TIME_CONTEXT -DVL_USER_FATAL \
    -DVL_USER_FINISH -DVL_USER_STOP -DVL_PRINTF(...)=fprintf(stderr,__VA_ARGS__) \
    -DVL_VPRINTF(...)=vfprintf(stderr,__VA_ARGS__)";

/// Nearly half of a cycle's time is Verilator's loops over its triggers, unless they are unrolled and
/// inlined. Merging their byte stores makes the loads that follow stall.
const DESIGN_FLAGS: &str =
    "-O2 -fpeel-loops -finline-limit=300 -fno-tree-vectorize -fno-store-merging";

/// A large netlist of gates takes twice as long to compile with those, and runs no faster.
const NETLIST_FLAGS: &str = "-O1 --param=sccvn-max-alias-queries-per-access=20 \
    --param=dse-max-alias-queries-per-store=8";
/// Bytes of C++. The largest generated design has a quarter of this.
const NETLIST_BYTES: u64 = 1_000_000;

const RUNTIME: &str = "#include \"verilated.cpp\"\n#include \"verilated_threads.cpp\"\n#include \"verilated_dpi.cpp\"\n";

/// Reading these takes nearly half of a design's compilation, so they are precompiled.
const HEADERS: &str =
    "#include <stdexcept>\n#include \"verilated.h\"\n#include \"verilated_dpi.h\"\n";

pub(super) fn library(files: &Files, module: &str) -> Result<Library, Error> {
    let cache = Cache::open()?;
    let installed = installed("verilator")?;
    let mut inputs = vec![
        env::consts::ARCH,
        &installed,
        VERILATOR_FLAGS,
        CXX_FLAGS,
        DESIGN_FLAGS,
        NETLIST_FLAGS,
        RUNTIME,
    ];
    inputs.extend(files.iter().map(|(_, text)| text.as_str()));

    let path = cache.get("so", &inputs, |folder| {
        let write = |folder: &Path, name: &str, text: &str| {
            fs::write(folder.join(name), text).map_err(|e| cache.error(e))
        };
        files
            .iter()
            .try_for_each(|(name, text)| write(folder, name, text))?;
        let (version, include) = describe(&cache, &installed)?;
        let runtime_inputs = [env::consts::ARCH, &version, CXX_FLAGS, RUNTIME];
        verilate(folder, module)?;
        let (unit, flags) = unit(folder).map_err(|e| cache.error(e))?;
        write(folder, "unit.cpp", &unit)?;
        write(folder, "headers.h", HEADERS)?;

        let runtime = thread::scope(|scope| {
            let runtime = scope.spawn(|| {
                cache.get("o", &runtime_inputs, |folder| {
                    write(folder, "runtime.cpp", RUNTIME)?;
                    compile(folder, &include, "-O1 -c runtime.cpp -o out", None)
                })
            });
            if flags == DESIGN_FLAGS {
                // Where this fails, g++ reads `headers.h` itself.
                let _ = precompiled_headers(&cache, &version, &include)
                    .map(|path| fs::hard_link(path, folder.join("headers.h.gch")));
            }
            compile(folder, &include, &format!("{flags} -c unit.cpp"), None)?;
            runtime
                .join()
                .expect("the compiler's thread does not panic")
        })?;
        compile(
            folder,
            &include,
            "-shared -pthread -Wl,--no-undefined -o out unit.o",
            Some(&runtime),
        )
    })?;
    Library::load(&path).map_err(|error| cache.error(io::Error::other(error)))
}

/// `HEADERS`, compiled with `DESIGN_FLAGS`. Only the g++ that made the file can use it.
fn precompiled_headers(cache: &Cache, version: &str, include: &Path) -> Result<PathBuf, Error> {
    let compiler = installed("g++")?;
    let inputs = [&compiler, version, CXX_FLAGS, DESIGN_FLAGS, HEADERS];
    cache.get("gch", &inputs, |folder| {
        fs::write(folder.join("headers.h"), HEADERS).map_err(|e| cache.error(e))?;
        let arguments = format!("{DESIGN_FLAGS} -x c++-header headers.h -o out");
        compile(folder, include, &arguments, None)
    })
}

/// Tells one installation of a tool from another, far sooner than it can print its version.
fn installed(tool: &'static str) -> Result<String, Error> {
    let describe = |folder: PathBuf| {
        let program = folder.join(tool).canonicalize().ok()?;
        let facts = program.metadata().ok().filter(|facts| facts.is_file())?;
        Some(format!(
            "{program:?} {} {:?}",
            facts.len(),
            facts.modified().ok()
        ))
    };
    let found = env::split_paths(&env::var_os("PATH").unwrap_or_default()).find_map(describe);
    found.ok_or(Error::MissingTool {
        tool,
        package: tool,
    })
}

/// Verilator's version and the folder of its headers. Asking takes as long as verilating a design.
fn describe(cache: &Cache, installed: &str) -> Result<(String, PathBuf), Error> {
    let chosen_root = format!("{:?}", env::var_os("VERILATOR_ROOT"));
    let path = cache.get("txt", &[installed, &chosen_root], |folder| {
        let version = version()?;
        let root = run("verilator", "", |c| c.args(["--getenv", "VERILATOR_ROOT"]))?;
        let text = format!("{version}\0{}", root.trim());
        fs::write(folder.join("out"), text).map_err(|e| cache.error(e))
    })?;
    let text = fs::read_to_string(path).map_err(|e| cache.error(e))?;
    let (version, root) = text.split_once('\0').unwrap_or_default();
    Ok((version.to_owned(), Path::new(root).join("include")))
}

fn version() -> Result<String, Error> {
    let version = run("verilator", "", |command| command.arg("--version"))?;
    if ["Verilator 3.", "Verilator 4."]
        .iter()
        .any(|old| version.starts_with(old))
    {
        return Err(Error::OldVerilator(version.trim().to_owned()));
    }
    Ok(version)
}

fn verilate(folder: &Path, module: &str) -> Result<(), Error> {
    let advice = format!(
        "The file (design.v below) must be self-contained Verilog with a module named {module} that has the \
         ports of these options; give `Design::module` and the options that it was generated with."
    );
    let log = run("verilator", &advice, |command| {
        command
            .current_dir(folder)
            .args(VERILATOR_FLAGS.split_whitespace())
            .args(["--top-module", TOP])
    })?;
    // Warnings about the user's own text are their affair. One about our wrapper is a wrong port.
    let wrong_port = |line: &&str| {
        line.contains(" bench.v:")
            && ["%Warning-WIDTH", "%Warning-PINMISSING"]
                .iter()
                .any(|kind| line.starts_with(kind))
    };
    match log
        .lines()
        .filter(wrong_port)
        .collect::<Vec<_>>()
        .join("\n")
    {
        log if log.is_empty() => Ok(()),
        log => Err(Error::Build {
            tool: "verilator",
            advice,
            log,
        }),
    }
}

/// Includes the shim and all that Verilator wrote, and gives the flags that suit its size. Start-up
/// code is long and runs once, so it is not worth optimising.
fn unit(folder: &Path) -> io::Result<(String, &'static str)> {
    let (mut hot, mut cold, mut bytes) = (Vec::new(), Vec::new(), 0);
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let line = format!("#include \"{name}\"\n");
        if name.ends_with(".cpp") && name.contains("Slow") {
            cold.push(line);
        } else if name.ends_with(".cpp") {
            hot.push(line);
            bytes += entry.metadata()?.len();
        }
    }
    hot.sort();
    cold.sort();
    let text = format!(
        "#include \"headers.h\"\n{}{}#pragma GCC optimize(\"O0\")\n{}",
        inner_functions(&fs::read_to_string(folder.join("Vbench.cpp"))?),
        hot.concat(),
        cold.concat()
    );
    Ok(match bytes < NETLIST_BYTES {
        true => (text, DESIGN_FLAGS),
        false => (text, NETLIST_FLAGS),
    })
}

/// Tells the shim which of Verilator's inner functions it may call. They differ between versions.
fn inner_functions(model: &str) -> &'static str {
    let has = |names: &[&str]| {
        let declared = |name| model.contains(&format!("Vbench___024root___{name}("));
        ["eval_static", "eval_initial"]
            .iter()
            .chain(names)
            .all(declared)
    };
    if has(&["eval_settle", "eval"]) {
        "#define HAS_EVAL_SETTLE\n"
    } else if has(&["eval_stl"]) {
        "#define HAS_EVAL_STL\n"
    } else {
        ""
    }
}

fn compile(
    folder: &Path,
    include: &Path,
    arguments: &str,
    object: Option<&Path>,
) -> Result<(), Error> {
    let advice = "Check that the disk has room, and that g++ can compile C++17.";
    let compiled = run("g++", advice, |command| {
        command.current_dir(folder);
        command.args(CXX_FLAGS.split_whitespace());
        command.arg("-I").arg(include);
        command.arg("-I").arg(include.join("vltstd"));
        command.args(arguments.split(' ')).args(object)
    });
    compiled.map(drop)
}

/// All that the tool printed.
fn run(
    tool: &'static str,
    advice: &str,
    configure: impl FnOnce(&mut Command) -> &mut Command,
) -> Result<String, Error> {
    let output = run_tool(tool, tool, configure)?;
    let log = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    if output.status.success() {
        return Ok(log);
    }
    let from_first_error = log.find("%Error").map_or(log.as_str(), |at| &log[at..]);
    let lines: Vec<_> = from_first_error.lines().take(12).collect();
    Err(Error::Build {
        tool,
        advice: advice.to_owned(),
        log: lines.join("\n"),
    })
}
