//! `ht162x build` and `ht162x boards`, as a user runs them.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use serde_json::Value;

fn command(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ht162x"));
    command.current_dir(folder).args(arguments.split(' '));
    command
}

fn json(command: &mut Command) -> Value {
    let output = command.arg("--json").output().unwrap();
    assert!(output.status.success(), "{output:?}");
    serde_json::from_slice(&output.stdout).unwrap()
}

fn assert_refused(output: Output, message: &str) {
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(said.contains(message), "{message:?} is not in: {said}");
    assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
}

/// What iceunpack reports, after checking the CRC.
fn unpacked(bitstream: &Path) -> String {
    let output = Command::new("iceunpack").arg("-vv").arg(bitstream).output();
    let output = output.unwrap();
    assert!(output.status.success());
    String::from_utf8_lossy(&output.stderr).into_owned()
}

#[test]
fn boards_lists_the_ten_and_the_pins_of_one() {
    let listed = json(&mut command(Path::new("."), "boards"));
    let boards = listed["boards"].as_array().unwrap();
    let names: Vec<_> = boards.iter().filter_map(|b| b["name"].as_str()).collect();
    let expected = "icebreaker upduino icestick hx8k-breakout olimex-hx1k olimex-hx8k icesugar \
        tinyfpga-bx pico-ice alchitry-cu";
    assert_eq!(names.join(" "), expected);

    let pins = command(Path::new("."), "boards iCEBreaker")
        .output()
        .unwrap();
    let pins = String::from_utf8(pins.stdout).unwrap();
    assert!(
        pins.contains("PMOD1A.10   44        global input"),
        "{pins}"
    );
}

#[test]
fn a_build_gives_its_files_and_figures_and_the_same_bits_again_from_its_pcf() {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    let mut first = command(
        folder,
        "build TM1621 --board icebreaker --pins cs=PMOD1B.10 -o",
    );
    let report = json(first.arg("a b;$c"));
    assert_eq!([&report["chip"], &report["drive"]], ["ht1621", "shift"]);
    assert!(report["logic_cells"].as_u64().unwrap() > 100);
    assert!(report["brams"].as_u64().unwrap() > 0);
    for (clock, least) in [("clk", 12.0), ("wr_n", 20.0), ("rd_n", 20.0)] {
        assert!(report["fmax_mhz"][clock].as_f64().unwrap() >= least);
    }
    let margins = report["timing"].as_array().unwrap();
    assert_eq!(margins.len(), 7);
    assert!(margins.iter().all(|m| m["margin_ns"].as_f64() > Some(0.0)));
    let names = [
        "ht1621.bin",
        "ht1621.v",
        "ht1621.pcf",
        "schematic.svg",
        "wiring.md",
    ];
    let paths = names.map(|name| format!("a b;$c/{name}"));
    assert_eq!(report["files"], serde_json::json!(paths));
    assert_eq!(fs::read_dir(folder.join("a b;$c")).unwrap().count(), 5);

    let [bitstream, _, pcf, schematic, wiring] = paths.map(|path| folder.join(path));
    let wiring = fs::read_to_string(wiring).unwrap();
    assert!(wiring.contains("(schematic.svg)") && wiring.contains("in series with each COM"));
    assert!(
        fs::read_to_string(schematic)
            .unwrap()
            .contains("each of 4 COMs")
    );
    for part in [
        "| CS | PMOD1B.10 | 28 |",
        "| WR | PMOD1A.10 | 44 |",
        "| U5 | SR_DATA2 | SEG28 |",
        "3.6 V at most",
        "in series with DATA",
        "deaf for 26 ms",
        "iceprog ht1621.bin",
        "| data hold |",
    ] {
        assert!(wiring.contains(part), "{part:?} is not in: {wiring}");
    }

    let custom = "build ht1621 --device up5k --package sg48 --clock 12MHz --slow-config --pcf";
    json(command(folder, custom).arg(pcf));
    let slow = folder.join("build/ht1621.bin");
    assert!(unpacked(&bitstream).contains("freqrange to 'high'"));
    assert!(unpacked(&slow).contains("freqrange to 'low'"));
    let [fast, slow] = [bitstream, slow].map(|path| fs::read(path).unwrap());
    assert_eq!(fast.len(), slow.len());
    assert_eq!(fast.iter().zip(&slow).filter(|(a, b)| a != b).count(), 1);
}

#[test]
fn missed_timing_fails_and_keeps_the_last_build() {
    let scratch = tempfile::tempdir().unwrap();
    let old = scratch.path().join("ht1621.bin");
    fs::write(&old, "old").unwrap();
    let arguments = "build ht1621 --board upduino --clock 100MHz -o .";
    let output = command(scratch.path(), arguments).output().unwrap();
    assert_refused(output, "and needs 100.0 MHz; use a slower --clock");
    assert_eq!(fs::read(old).unwrap(), b"old");
    assert_eq!(fs::read_dir(scratch.path()).unwrap().count(), 1);
}

#[test]
fn bad_requests_are_refused_before_any_tool_runs() {
    let scratch = tempfile::tempdir().unwrap();
    fs::write(scratch.path().join("ht1621.pcf"), "set_io CS 44\n").unwrap();
    for (options, message) in [
        ("--board icestick", "apt-get install yosys nextpnr-ice40"),
        ("--start-on", "give --board NAME"),
        ("--board arty", "choose one of icebreaker, upduino"),
        ("--board icestick --drive pwm", "needs 43 pins"),
        ("--board icestick --drive levels", "choose pwm"),
        ("--board icestick --clock 1MHz", "--clock"),
        ("--board icestick --omit cs", "choose from rd, irq"),
        ("--board icestick --pins cs", "SIGNAL=PIN"),
        ("--board icestick --ds 1", "only the HT1628"),
        (
            "--board icestick --module a;b",
            "cannot name a Verilog module",
        ),
        ("--board icestick --omit rd --verify", "has no RD"),
        ("--board icestick -o ht1621.pcf/x", "give -o a folder"),
        ("--board icestick --pcf ht1621.pcf -o .", "is an input"),
        ("--board icestick --pcf none.pcf", "none.pcf: "),
        ("--device up5k --package sg48 --pcf ht1621.pcf", "--clock"),
        (
            "--device ecp5 --package x --pcf x --clock 12MHz",
            "hx1k, hx4k",
        ),
        (
            "--device up5k --package x --pcf x --clock 12MHz",
            "sg48, uwg30",
        ),
    ] {
        let mut command = command(scratch.path(), &format!("build ht1621 {options}"));
        assert_refused(
            command.env("PATH", scratch.path()).output().unwrap(),
            message,
        );
    }
    assert_eq!(fs::read_dir(scratch.path()).unwrap().count(), 1);
}
