use ht162x_chips::NANOSECOND;
use ht162x_rtl::{Design, Drive};
use ht162x_tb::{Bench, Error, Simulator};

use crate::{design, run};

fn edited(design: &Design, from: &str, to: &str) -> String {
    let text = design.verilog().unwrap();
    assert!(text.contains(from), "the Verilog has no {from:?}");
    text.replace(from, to)
}

/// The signal that the comparison blames.
fn caught(simulator: Result<Simulator, Error>) -> String {
    run(&simulator.unwrap(), 1, None)
        .mismatch
        .expect("the fault went unseen")
        .signal
}

fn caught_at_pins(design: &Design, from: &str, to: &str) -> String {
    caught(Simulator::from_verilog(design, &edited(design, from, to)))
}

fn ht1621() -> Design {
    design("ht1621", Drive::Levels, 1_000_000)
}

#[test]
fn two_swapped_segs() {
    let (from, to) = (
        "assign seg = glass_levels_pin_q[17:12];",
        "assign seg = {glass_levels_pin_q[14:12], glass_levels_pin_q[17:15]};",
    );
    let mut design = ht1621();
    design.segs = Some(vec![6, 9]);
    assert_eq!(caught_at_pins(&design, from, to), "SEG6");
}

#[test]
fn one_cycle_of_delay() {
    let late = "reg late = 1'b1; always @(posedge clk) late <= timer_irq_n; assign irq_n = late;";
    assert_eq!(
        caught_at_pins(&ht1621(), "assign irq_n = timer_irq_n;", late),
        "irq_n"
    );
}

#[test]
fn data_that_is_never_let_go() {
    assert_eq!(
        caught_at_pins(&ht1621(), " & ~read_released_q;", ";"),
        "data_oe"
    );
}

#[test]
fn a_wrong_bit_read_back() {
    let design = design("ht163a", Drive::Levels, 1_000_000);
    assert_eq!(
        caught_at_pins(
            &design,
            "assign db_o = port_db_o;",
            "assign db_o = port_db_o & 8'hFE;"
        ),
        "db_o"
    );
}

#[test]
fn a_latch_pulse_on_the_wrong_step() {
    let design = design("ht1621", Drive::Shift, 6_000_000);
    assert_eq!(
        caught_at_pins(
            &design,
            "glass_shift_step_q == 5'd0",
            "glass_shift_step_q == 5'h1"
        ),
        "sr_latch"
    );
}

/// Only a CLR WDT on the very tick shows this, and the filter delays it by most of a tick.
#[test]
fn a_watchdog_that_loses_the_period_in_which_it_is_fed() {
    let mut design = design("ht1622", Drive::Levels, 1_000_000);
    design.filter = Some(1500 * NANOSECOND);
    let verilog = edited(&design, "{1'b0, timer_period_ends}", "2'd0");
    let simulator = Simulator::from_verilog(&design, &verilog).unwrap();
    for seed in 1..=12 {
        let blamed = run(&simulator, seed, None).mismatch.map(|m| m.signal);
        assert_eq!(blamed.as_deref(), Some("irq_n"), "seed {seed}");
    }
}

#[test]
fn wrong_ram_and_registers_inside() {
    let design = ht1621();
    for (from, to, blamed) in [
        (
            "memory_bus_mem[port_pointer_q] <= port_nibble",
            "memory_bus_mem[port_pointer_q] <= ~port_nibble",
            "RAM",
        ),
        (
            "initial commands_rate_held_q = 3'd7",
            "initial commands_rate_held_q = 3'h6",
            "register rate",
        ),
    ] {
        let signal = caught(Simulator::with_internals(
            &design,
            &edited(&design, from, to),
        ));
        assert!(signal.starts_with(blamed), "{signal}");
    }
}

#[test]
fn files_that_cannot_be_compared_are_errors() {
    let design = ht1621();
    for (from, to, says) in [
        ("module ht1621 (", "module other (", "`Design::module`"),
        ("output wire [95:0] seg", "output wire [98:0] seg", "seg"),
        ("endmodule", "", "syntax error"),
        ("endmodule", "initial $finish; endmodule", "$finish"),
    ] {
        let bench = Simulator::from_verilog(&design, &edited(&design, from, to))
            .and_then(|built| Bench::new(&built));
        let message = bench.err().expect("it was accepted").to_string();
        assert!(message.contains(says), "{message}");
    }
}
