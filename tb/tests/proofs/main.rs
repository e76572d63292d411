//! Unbounded proofs of the generated Verilog. docs/proofs.md says what they show and what they assume.

mod facts;
mod prover;

use ht162x_chips::{CHIPS, Chip};
use ht162x_rtl::Design;

use prover::Property;

const SERIAL_BUS: &str = include_str!("serial/bus.sv");
const CHARACTER_BUS: &str = include_str!("character/bus.sv");
const LEVELS: &str = include_str!("levels.sv");
const DC: &str = include_str!("dc.sv");

/// A frame on the bus is too rare for random inputs, and a slot too long for a bounded search.
const BOUNDED: &str = "bmc3 -F 64";
const RANDOM: &str = "sim3 -F 40000 -W 2 -R 1";

fn design(chip: &str) -> Design {
    let mut design = Design::new(Chip::find(chip).unwrap());
    design.module = prover::MODULE.to_owned();
    design
}

fn serial_chips() -> Vec<Design> {
    let serial = CHIPS.iter().filter(|chip| chip.serial.is_some());
    serial.map(|chip| design(chip.name)).collect()
}

/// Every serial chip, and the one option that changes the bus.
fn serial_buses() -> Vec<Design> {
    let mut mirrored = design("ht1621");
    mirrored.variant.mirror_ram = true;
    [serial_chips(), vec![mirrored]].concat()
}

const fn bus(files: &'static [&'static str], unknown: &'static [&'static str]) -> Property {
    Property {
        files,
        unknown,
        cut: &[],
        search: BOUNDED,
    }
}

const fn serial_glass(files: &'static [&'static str]) -> Property {
    Property {
        files,
        unknown: &["commands_", "memory_"],
        cut: &["w:oscillator_divider_phase_q", "t:$memrd"],
        search: RANDOM,
    }
}

const fn character_glass(files: &'static [&'static str]) -> Property {
    Property {
        files,
        unknown: &["instructions_", "memory_"],
        cut: &["w:divider_phase_q", "w:fetch_dots_q"],
        search: RANDOM,
    }
}

#[test]
fn serial_data_is_driven_only_during_a_read() {
    let property = bus(&[SERIAL_BUS, include_str!("serial/drive.sv")], &["memory_"]);
    property.holds(&serial_buses());
    property.rejects(
        &design("ht1621"),
        &[
            (
                "RD drives in any frame",
                "read_started_q <= port_data_phase",
                "read_started_q <= 1'h1",
            ),
            (
                "DATA is never handed back",
                "read_released_q <= 1'h1",
                "read_released_q <= 1'h0",
            ),
        ],
    );
}

#[test]
fn character_data_is_driven_only_during_a_read() {
    let property = bus(
        &[CHARACTER_BUS, include_str!("character/drive.sv")],
        &["memory_"],
    );
    property.holds(&[design("ht163a")]);
    property.rejects(
        &design("ht163a"),
        &[(
            "R/W gates the drivers",
            "(port_reads_begun_q ^ port_reads_ended_q)",
            "(e & rw)",
        )],
    );
}

#[test]
fn serial_ram_changes_only_by_a_completed_write() {
    let property = bus(&[SERIAL_BUS, include_str!("serial/ram.sv")], &[]);
    property.holds(&serial_buses());
    property.rejects(
        &design("ht1621"),
        &[(
            "commands reach the RAM",
            "if (port_write) memory_scan_mem",
            "if (port_write | port_execute) memory_scan_mem",
        )],
    );
}

#[test]
fn character_ram_changes_only_by_a_completed_write() {
    let property = bus(
        &[CHARACTER_BUS, include_str!("character/ram.sv")],
        &["memory_cgrom"],
    );
    property.holds(&[design("ht163a")]);
    property.rejects(
        &design("ht163a"),
        &[(
            "half a byte is stored",
            "port_write = port_completes & ",
            "port_write = ",
        )],
    );
}

#[test]
fn serial_levels_are_within_the_bias_with_one_com_selected() {
    let property = serial_glass(&[LEVELS]);
    property.holds(&serial_chips());
    property.rejects(
        &design("ht1621"),
        &[
            (
                "a lit SEG ignores 1/2 bias",
                "(scan_half_q ? 3'h0 : commands_bias)",
                "(scan_half_q ? 3'h0 : 3'h3)",
            ),
            (
                "COM1 is selected with COM3",
                "scan_this_com_q == 4'h1",
                "scan_this_com_q[0]",
            ),
        ],
    );
}

#[test]
fn character_levels_are_within_the_bias_with_one_com_selected() {
    let property = character_glass(&[LEVELS]);
    property.holds(&[design("ht163a")]);
    property.rejects(
        &design("ht163a"),
        &[(
            "COM2 is selected with COM1",
            "scan_selected_q == 4'h1;",
            "scan_selected_q <= 4'h1;",
        )],
    );
}

#[test]
fn serial_slots_have_no_dc() {
    let property = serial_glass(&[DC, include_str!("serial/scan.sv")]);
    property.holds(&serial_chips());
    property.rejects(
        &design("ht1621"),
        &[
            (
                "the row changes in mid-slot",
                "row_words_0_q <= row_words_0_mem[1'b0];",
                "row_words_0_q <= row_words_0_mem[1'b0]; \
                 else if (scan_half_d != scan_half_q) row_words_0_q <= row_words_0_mem[1'b0];",
            ),
            (
                "the second half is longer",
                "oscillator_prescaler_q <= oscillator_prescaler_d",
                "oscillator_prescaler_q <= oscillator_prescaler_d \
                 - (oscillator_prescaler_d == 8'h90 && memory_scan_q[0])",
            ),
        ],
    );
}

#[test]
fn character_slots_have_no_dc() {
    let property = character_glass(&[DC, include_str!("character/scan.sv")]);
    property.holds(&[design("ht163a")]);
    property.rejects(
        &design("ht163a"),
        &[("the first half is longer", "7'h12 : 7'h26", "7'h11 : 7'h25")],
    );
}

#[test]
fn a_cs_pulse_recovers_from_any_state() {
    let property = bus(&[SERIAL_BUS, include_str!("serial/recovery.sv")], &[""]);
    property.holds(&serial_buses());
    property.rejects(
        &design("ht1621"),
        &[(
            "CS leaves the bit count",
            "if (cs_n) port_count_q <= 4'h0",
            "if (cs_n) port_count_q <= port_count_q",
        )],
    );
}

#[test]
fn the_nibbles_3_3_3_2_recover_from_any_state() {
    let property = bus(&[include_str!("character/recovery.sv")], &[""]);
    property.holds(&[design("ht163a")]);
    property.rejects(
        &design("ht163a"),
        &[(
            "the nibble phase runs on the 8-bit bus",
            "port_second_nibble_d = ~port_completes",
            "port_second_nibble_d = ~port_second_nibble_q",
        )],
    );
}
