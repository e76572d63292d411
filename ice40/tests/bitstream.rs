//! The bitstream is what ships: these unpack it and run it against the model.

use std::process::Command;
use std::sync::LazyLock;

use ht162x_chips::{Chip, MICROSECOND, MILLISECOND, NANOSECOND};
use ht162x_ice40::{Board, Build, Omit, Plan, Request};
use ht162x_rtl::{Design, Drive};
use ht162x_tb::{Bench, Error, Host, Simulator};

/// BIAS 1/3 with 4 COMs, SYS EN and LCD ON.
const SET_UP: &str = "100 001010010 000000010 000000110";

fn request(chip: &str, board: &str, segs: Option<usize>) -> Request {
    let mut design = Design::new(Chip::find(chip).unwrap());
    design.segs = segs.map(|count| (0..count).collect());
    Request::new(design, Board::find(board).unwrap())
}

fn built(request: &Request) -> (Plan, Build) {
    let plan = request.plan().unwrap();
    let build = plan.build(|_| {}).unwrap();
    (plan, build)
}

fn simulator(plan: &Plan, bitstream: &[u8]) -> Simulator {
    Simulator::from_verilog(plan.design(), &plan.unpack(bitstream).unwrap()).unwrap()
}

/// A quick host that starts `micros` after configuration.
fn host(simulator: &Simulator, micros: u64) -> Host {
    let mut host = Host::new(Bench::new(simulator).unwrap());
    host.pace.pulse = 100 * NANOSECOND;
    host.wait(micros * MICROSECOND).unwrap();
    host
}

fn assert_agrees((plan, build): &(Plan, Build)) {
    let report = plan.verify(&build.bitstream, None).unwrap();
    assert!(report.mismatch.is_none(), "{}", report.mismatch.unwrap());
    assert!(report.transactions >= 1000 && report.frames >= 10);
}

fn signal_of<T: std::fmt::Debug>(result: Result<T, Error>) -> String {
    match result {
        Err(Error::Mismatch(mismatch)) => mismatch.signal,
        other => panic!("no mismatch: {other:?}"),
    }
}

/// With `pwm`, and with WR on a global input.
static HT1621: LazyLock<(Plan, Build)> =
    LazyLock::new(|| built(&request("ht1621", "olimex-hx1k", Some(12))));

#[test]
fn the_ht1621_agrees_with_the_model() {
    assert_eq!(HT1621.0.design().drive, Drive::Pwm);
    assert_agrees(&HT1621);
}

/// The dies differ in the bits that make a block RAM read on RD's falling edge.
#[test]
fn the_8k_and_5k_dies_agree_too() {
    for (chip, board) in [("ht1622", "tinyfpga-bx"), ("ht1621", "icebreaker")] {
        assert_agrees(&built(&request(chip, board, None)));
    }
}

#[test]
fn a_wrong_bit_in_block_ram_is_caught() {
    let (plan, build) = &*HT1621;
    let folder = tempfile::tempdir().unwrap();
    let (bin, asc) = (folder.path().join("a.bin"), folder.path().join("a.asc"));
    let run = |tool, from, to| {
        assert!(
            Command::new(tool)
                .args([from, to])
                .status()
                .unwrap()
                .success()
        )
    };
    std::fs::write(&bin, &build.bitstream).unwrap();
    run("iceunpack", &bin, &asc);
    // The last digit of a RAM's first line holds bits of its first words.
    let mut lines: Vec<_> = std::fs::read_to_string(&asc)
        .unwrap()
        .lines()
        .map(String::from)
        .collect();
    for n in 1..lines.len() {
        if lines[n - 1].starts_with(".ram_data") {
            lines[n].replace_range(63.., "2");
        }
    }
    std::fs::write(&asc, lines.join("\n") + "\n").unwrap();
    run("icepack", &asc, &bin);

    let show_ram = |bitstream: &[u8]| {
        let mut host = host(&simulator(plan, bitstream), 11);
        host.frame(SET_UP)?;
        host.wait(50 * MILLISECOND)
    };
    show_ram(&build.bitstream).unwrap();
    assert!(signal_of(show_ram(&std::fs::read(&bin).unwrap())).starts_with("SEG"));
}

#[test]
fn two_swapped_pins_are_caught() {
    let (plan, build) = &*HT1621;
    let pin = |name| {
        &plan
            .pads()
            .iter()
            .find(|pad| pad.name() == name)
            .unwrap()
            .pin
    };
    let mut swapped = request("ht1621", "olimex-hx1k", Some(12));
    swapped.place("SEG3", pin("SEG4")).unwrap();
    swapped.place("SEG4", pin("SEG3")).unwrap();
    let report = swapped.plan().unwrap().verify(&build.bitstream, None);
    assert_eq!(report.unwrap().mismatch.unwrap().signal, "SEG3");
}

#[test]
fn a_damaged_bitstream_fails_its_crc() {
    let (plan, build) = &*HT1621;
    let mut damaged = build.bitstream.clone();
    damaged[5000] ^= 1;
    let error = plan.verify(&damaged, None).unwrap_err().to_string();
    assert!(error.contains("CRC"), "{error}");
}

/// The two analyses share only the delays. Ours adds the clock's skew and two allowances.
#[test]
fn the_strobe_cycle_is_a_little_over_nextpnrs() {
    let (_, build) = &*HT1621;
    let strobes = build.clocks.iter().filter(|clock| clock.name != "clk");
    let theirs = strobes
        .map(|clock| 1e3 / clock.fmax_mhz)
        .fold(0.0, f64::max);
    let ours = build.margins.iter().find(|m| m.name == "strobe cycle");
    let extra = ours.unwrap().needed_ns - theirs;
    assert!((0.5..2.0).contains(&extra), "{extra}");
}

#[test]
fn a_write_only_build_is_deaf_until_its_block_ram_wakes_and_then_works() {
    let mut request = request("ht1620", "icestick", Some(8));
    request.design.drive = Drive::Tristate;
    request.omit = vec![Omit::Rd, Omit::Irq, Omit::Buzzer];
    let (plan, build) = built(&request);
    let simulator = simulator(&plan, &build.bitstream);
    let light = |micros| {
        let mut host = host(&simulator, micros);
        host.frame(SET_UP)?;
        host.wait(20 * MICROSECOND)?;
        host.frame("101 000101 0100")?;
        host.wait(50 * MILLISECOND)?;
        Ok(host.bench.glass().concat().iter().position(|&lit| lit))
    };
    // COM1 and SEG5.
    assert_eq!(light(11).unwrap(), Some(32 + 5));
    assert!(signal_of(light(0)).to_lowercase().contains("com"));
}

#[test]
fn the_ht163a_agrees_with_the_model_and_is_deaf_until_its_block_ram_wakes() {
    let built = built(&request("ht163a", "icestick", None));
    assert_eq!(built.0.design().drive, Drive::Shift);
    assert_agrees(&built);

    let simulator = simulator(&built.0, &built.1.bitstream);
    // Instruction 00h does nothing, so this fails only if the wait makes the FPGA drive the bus.
    let mut early = host(&simulator, 0);
    while early.bench.time() < 20 * MICROSECOND {
        early.strobe(false, Some(0)).unwrap();
    }
    let set_and_read_address = |micros| {
        let mut host = host(&simulator, micros);
        host.strobe(false, Some(0x85))?;
        host.wait(100 * MICROSECOND)?;
        host.strobe(false, None)
    };
    assert_eq!(set_and_read_address(11).unwrap(), 5);
    assert!(
        signal_of(set_and_read_address(0))
            .to_lowercase()
            .contains("db")
    );
}
