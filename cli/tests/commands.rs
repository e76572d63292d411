//! `chips`, `verilog` and `cosim`, run as a user would.

use std::fs;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::tempdir;

fn ht162x(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ht162x"));
    command.args(line.split(' ')).current_dir(folder);
    command
}

/// Standard output, or standard error for status 2.
fn ends_with(status: i32, command: &mut Command) -> String {
    let Output {
        status: ended,
        stdout,
        stderr,
    } = command
        .output()
        .unwrap_or_else(|error| panic!("{command:?}: {error}"));
    let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(ended.code(), Some(status), "{command:?}\n{stdout}{stderr}");
    if status == 2 {
        assert_eq!(stdout, "");
        return stderr;
    }
    stdout
}

fn json(status: i32, command: &mut Command) -> Value {
    serde_json::from_str(&ends_with(status, command.arg("--json"))).unwrap()
}

#[test]
fn chips_lists_geometry_and_aliases() {
    let here = Path::new(".");
    let text = ends_with(0, &mut ht162x(here, "chips"));
    assert!(
        text.contains("2 x 116") && text.contains("hd44780"),
        "{text}"
    );
    assert_eq!(
        json(0, &mut ht162x(here, "chips"))["chips"]
            .as_array()
            .unwrap()
            .len(),
        9
    );
}

#[test]
fn cosim_reports_and_writes_a_vcd_that_gtkwave_reads() {
    let folder = tempdir().unwrap();
    let line = "cosim TM1621 --clock 1MHz --seed 5 --transactions 40 --vcd run.vcd";
    let report = json(0, &mut ht162x(folder.path(), line));
    assert_eq!(
        (&report["chip"], &report["seed"]),
        (&"ht1621".into(), &5.into())
    );
    assert_eq!(
        (&report["agree"], &report["transactions"]),
        (&true.into(), &40.into())
    );
    assert!(report["frames"].as_u64() > Some(0) && report["clocks"].as_u64() > Some(20_000));

    let gtkwave = |tool, arguments: &[&str]| {
        ends_with(0, Command::new(tool).args(arguments).current_dir(&folder))
    };
    gtkwave("vcd2fst", &["run.vcd", "run.fst"]);
    let back = gtkwave("fst2vcd", &["run.fst"]);
    assert!(
        back.contains(" wr_n ") && back.contains("wire 96 ") && back.matches('#').count() > 1000
    );
}

#[test]
fn jobs_share_the_transactions_and_take_the_next_seeds() {
    let run = |rest| {
        json(
            0,
            &mut ht162x(Path::new("."), &format!("cosim ht1621 --clock 1MHz {rest}")),
        )
    };
    let both = run("--jobs 2 --transactions 301");
    let clocks = |report: Value| report["clocks"].as_u64().unwrap();
    assert_eq!(both["transactions"], 301);
    assert_eq!(
        clocks(both),
        clocks(run("--seed 1 --transactions 151")) + clocks(run("--seed 2 --transactions 150"))
    );
}

#[test]
fn a_users_file_passes_and_a_faulty_one_fails_reproducibly() {
    let folder = tempdir().unwrap();
    let text = ends_with(0, &mut ht162x(folder.path(), "verilog ht1621 --clock 1MHz"));
    let chatty = text.replace("endmodule", "initial $display(\"hello\");\nendmodule");
    fs::write(
        folder.path().join("mine.v"),
        format!("\u{feff}{}", chatty.replace('\n', "\r\n")),
    )
    .unwrap();
    assert_eq!(
        json(
            0,
            &mut ht162x(folder.path(), "cosim ht1621 --clock 1MHz --verilog mine.v")
        )["agree"],
        true
    );

    fs::write(
        folder.path().join("mine.v"),
        text.replace("assign bz = tone_bz_q;", "assign bz = tone_bz_n_q;"),
    )
    .unwrap();
    let report = ends_with(
        1,
        &mut ht162x(
            folder.path(),
            "cosim ht1621 --clock 1MHz --verilog mine.v --seed 9",
        ),
    );
    for part in ["mismatch at ", "bz is ", " in the gateware and ", "TONE ON"] {
        assert!(report.contains(part), "{report}");
    }
    let again = report
        .split("reproduce with: ht162x ")
        .nth(1)
        .unwrap()
        .trim();
    assert_eq!(ends_with(1, &mut ht162x(folder.path(), again)), report);
}

#[test]
fn the_cache_survives_races_interruption_and_damage() {
    let folder = tempdir().unwrap();
    let cache = folder.path().join("my cache");
    let command = || {
        let mut command = ht162x(
            folder.path(),
            "cosim ht1621 --clock 1MHz --segs 0 --transactions 5",
        );
        command.env("HT162X_CACHE", &cache);
        command
    };
    let named = |part: &str| {
        let all = fs::read_dir(&cache)
            .into_iter()
            .flatten()
            .map(|entry| entry.unwrap().path());
        all.filter(|path| path.file_name().unwrap().to_string_lossy().contains(part))
            .collect::<Vec<_>>()
    };

    let mut killed = command().stdout(Stdio::null()).spawn().unwrap();
    while named(".build-").is_empty() {
        assert!(killed.try_wait().unwrap().is_none());
        std::thread::yield_now();
    }
    killed.kill().unwrap();
    killed.wait().unwrap();
    std::thread::scope(|scope| {
        scope.spawn(|| ends_with(0, &mut command()));
        ends_with(0, &mut command());
    });
    let [library] = &named(".so")[..] else {
        panic!("{:?}", named(""))
    };

    let built = || fs::metadata(library).unwrap().modified().unwrap();
    let first = built();
    ends_with(0, &mut command());
    assert_eq!(built(), first);
    let [headers] = &named(".gch")[..] else {
        panic!("{:?}", named(""))
    };
    for file in [library, headers] {
        fs::write(file, &fs::read(file).unwrap()[..5000]).unwrap();
    }
    ends_with(0, &mut command());
    assert!(fs::metadata(headers).unwrap().len() > 5000);
}

#[test]
fn bad_input_names_the_fix_and_loses_nothing() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("kept"), "not Verilog, nor a font\n").unwrap();
    for (line, says) in [
        ("verilog ht1624", "choose one of"),
        ("verilog ht1621 --clock 12", "12MHz"),
        ("verilog ht1628 --osci -o kept", "no EXT command"),
        ("verilog ht1621 --font kept", "only the HT163A"),
        ("verilog ht163a --font kept -o new.v", "line 1"),
        ("verilog ht1621 --module $(x) -o kept", "--module"),
        ("verilog ht1621 -o missing/new.v", "folder exists"),
        ("verilog ht1621 -o .", "is a folder"),
        ("verilog ht1621 -o $HOME.v --core new.core", "FuseSoC"),
        ("cosim ht1621 --verilog missing.v", "cannot read missing.v"),
        ("cosim ht1621 --verilog kept --vcd kept", "is an input"),
        (
            "cosim ht1621 --verilog kept --vcd new.vcd",
            "self-contained Verilog",
        ),
    ] {
        let message = ends_with(2, &mut ht162x(folder.path(), line));
        assert!(message.contains(says), "{line}: {message}");
    }
    let message = ends_with(2, ht162x(folder.path(), "cosim ht1621").env("PATH", ""));
    assert!(message.contains("apt-get install verilator"), "{message}");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    assert_eq!(
        fs::read(folder.path().join("kept")).unwrap(),
        b"not Verilog, nor a font\n"
    );
}

#[test]
fn fusesoc_lints_the_core() {
    let folder = tempdir().unwrap();
    fs::create_dir(folder.path().join("rtl")).unwrap();
    ends_with(
        0,
        &mut ht162x(
            folder.path(),
            "verilog ht1622 --module meter -o rtl/meter.v --core meter.core",
        ),
    );
    let lint = |status| {
        let arguments = "--cores-root . run --clean --target lint ht162x:lcd:meter".split(' ');
        ends_with(
            status,
            Command::new("fusesoc")
                .args(arguments)
                .current_dir(&folder)
                .env("XDG_CACHE_HOME", folder.path()),
        );
    };
    lint(0);
    fs::write(
        folder.path().join("rtl/meter.v"),
        "module meter(input idle); endmodule\n",
    )
    .unwrap();
    lint(1);
}
