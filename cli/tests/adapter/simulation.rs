//! Boards on iCEBreakers, in Verilator: the unpacked bitstream, `parts.v`, and the boards' nets.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::board::Board;

/// The iCEBreaker's FPGA pins behind each Pmod's pins 1 to 4 and 7 to 10, from its schematic.
const SOCKETS: [(&str, [u8; 8]); 3] = [
    ("PMOD1A", [4, 2, 47, 45, 3, 48, 46, 44]),
    ("PMOD1B", [43, 38, 34, 31, 42, 36, 32, 28]),
    ("PMOD2", [27, 25, 21, 19, 26, 23, 20, 18]),
];
const CLOCK_PIN: u8 = 35;

/// At this many nanoseconds the host drives a pin of J1, or with `None` lets go of it.
pub(crate) type Change = (u64, usize, Option<bool>);
/// From this many nanoseconds on, bit n - 1 is the level on pin n of J1.
pub(crate) type Sample = (u64, u128);

/// Plays `changes` into each board, and returns what each one's J1 does from `watch[0]` to `watch[1]`.
pub(crate) fn run(
    bitstream: &[u8],
    boards: &[Board],
    changes: &[Change],
    watch: [u64; 2],
) -> Vec<Vec<Sample>> {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path();
    let fpga = Fpga::unpack(bitstream, folder);
    let mut text = include_str!("parts.v").to_owned();
    for (n, board) in boards.iter().enumerate() {
        text += &module(n, board, &fpga);
    }
    text += &bench(boards.len(), changes.len(), watch);
    let table: String = changes.iter().map(change).collect();
    fs::write(folder.join("changes.hex"), table).unwrap();
    fs::write(folder.join("bench.v"), text).unwrap();
    // Compiling the boards takes longer than running them.
    let options = "--binary -Wno-fatal -Wno-lint -Wno-style -Wno-UNOPTFLAT --timescale 1ns/1ps \
                   --output-split 0 -MAKEFLAGS OPT_FAST=-O1 -MAKEFLAGS OPT_GLOBAL=-O1 \
                   -CFLAGS --param=sccvn-max-alias-queries-per-access=20 \
                   -CFLAGS --param=dse-max-alias-queries-per-store=8 \
                   --top-module bench -o bench bench.v fpga.v";
    tool(folder, "verilator", options.split(' '));
    let mut logs = vec![Vec::new(); boards.len()];
    for line in tool(folder, folder.join("obj_dir/bench"), []).lines() {
        if let ["j1", board, time, levels] = line.split(' ').collect::<Vec<_>>()[..] {
            let levels = u128::from_str_radix(levels, 16).unwrap();
            logs[board.parse::<usize>().unwrap()].push((time.parse().unwrap(), levels));
        }
    }
    logs
}

fn tool<'a>(
    folder: &Path,
    program: impl AsRef<Path>,
    arguments: impl IntoIterator<Item = &'a str>,
) -> String {
    let mut command = Command::new(program.as_ref());
    let output = command
        .args(arguments)
        .current_dir(folder)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

/// The module `chip` in `fpga.v`. A pin that can drive has three ports: `pin_4` is its level, `on_4`
/// is set while it drives, and `outside_4` is the level that the board would give it otherwise.
struct Fpga {
    inputs: BTreeSet<u8>,
    outputs: BTreeSet<u8>,
}

impl Fpga {
    fn unpack(bitstream: &[u8], folder: &Path) -> Fpga {
        let icebreaker = ht162x_ice40::Board::find("icebreaker").unwrap();
        let netlist = icebreaker.unpack(bitstream).unwrap();
        let (_, netlist) = netlist.split_once("module chip (").unwrap();
        let (header, body) = netlist.split_once(");").unwrap();
        let (mut inputs, mut outputs) = (BTreeSet::new(), BTreeSet::new());
        let (mut ports, mut body) = (Vec::new(), body.replace("endmodule", ""));
        for port in header.split(", ") {
            let (direction, pin) = port.split_once(" pin_").unwrap();
            if direction == "input" {
                inputs.insert(pin.parse().unwrap());
                ports.push(port.to_owned());
                continue;
            }
            outputs.insert(pin.parse().unwrap());
            ports.push(format!(
                "output pin_{pin}, output on_{pin}, input outside_{pin}"
            ));
            let start = format!("assign pin_{pin} = ");
            let floats = |line: &&str| line.starts_with(&start) && line.ends_with("1'bz;");
            let mut enable = "1".to_owned();
            if let Some(line) = body.lines().find(floats) {
                enable = line[start.len()..].split(" ? ").next().unwrap().into();
                body = body.replace(line, &line.replace("1'bz", &format!("outside_{pin}")));
            }
            body += &format!("assign on_{pin} = {enable};\n");
        }
        let text = format!("module chip ({});{body}endmodule\n", ports.join(", "));
        fs::write(folder.join("raw.v"), text).unwrap();
        let script = "read_verilog raw.v; read_verilog -defer +/ice40/cells_sim.v; hierarchy -top chip; \
                      proc; flatten; opt_expr -mux_undef; opt_reduce; memory_collect; opt_clean -purge; \
                      write_verilog -noattr fpga.v";
        tool(folder, "yosys", ["-q", "-p", script]);
        Fpga { inputs, outputs }
    }
}

/// A net has the level of whatever drives it. Failing that, it follows the lowest resistor to a net
/// that is driven. Resistors to ground count last, so that a divider passes a supply on.
fn module(index: usize, board: &Board, fpga: &Fpga) -> String {
    let pads = board.parts.iter().flat_map(|part| part.pads.values());
    let nets: BTreeSet<&str> = pads.filter_map(|pad| pad.net.as_deref()).collect();
    let number = |net: &str| nets.range(..net).count();
    let level = |net: &Option<String>| {
        (net.as_deref()).map_or("1'b0".into(), |net| format!("n{}", number(net)))
    };
    // Each driver's enable and level.
    let mut drivers = BTreeMap::<&str, Vec<[String; 2]>>::new();
    let mut text = String::new();
    for part in &board.parts {
        let (name, count) = (&part.reference, part.pads.len());
        let levels: Vec<_> = part
            .pads
            .values()
            .rev()
            .map(|pad| level(&pad.net))
            .collect();
        let levels = levels.join(", ");
        text += &match name.split_at(1) {
            ("J", "1") => format!("assign j1 = {{{levels}}};\n"),
            ("U", _) => format!(
                "wire [{count}:1] {name}_on, {name}_out;\npart_{} {name} ({{{levels}}}, {name}_on, {name}_out);\n",
                part.value
            ),
            _ => continue,
        };
        for (pad, net) in part
            .pads
            .iter()
            .filter_map(|(n, pad)| Some((n, pad.net.as_deref()?)))
        {
            let driver = ["on", "out"].map(|port| format!("{name}_{port}[{pad}]"));
            drivers.entry(net).or_default().push(driver);
        }
    }

    let (mut ports, mut ground) = (vec![format!(".pin_{CLOCK_PIN}(bench.clk)")], "");
    for (socket, pin, net) in board.on_pmods() {
        let (drivers, n) = (drivers.entry(net).or_default(), number(net));
        let (_, pins) = SOCKETS.iter().find(|known| known.0 == socket).unwrap();
        match ((pin - 1) / 6, (pin - 1) % 6) {
            (_, 4) => {
                ground = net;
                drivers.push(["1".into(), "0".into()]);
            }
            (_, 5) => drivers.push(["1".into(), "1".into()]),
            (row, column) => match pins[4 * row + column] {
                pin if fpga.inputs.contains(&pin) => ports.push(format!(".pin_{pin}(n{n})")),
                pin if fpga.outputs.contains(&pin) => {
                    ports.push(format!(
                        ".pin_{pin}(pin_{pin}), .on_{pin}(on_{pin}), .outside_{pin}(pulled{n})"
                    ));
                    text += &format!("wire pin_{pin}, on_{pin};\n");
                    drivers.push([format!("on_{pin}"), format!("pin_{pin}")]);
                }
                _ => {}
            },
        }
    }
    text += &format!("chip fpga ({});\n", ports.join(", "));

    let mut wires = String::new();
    for (n, &net) in nets.iter().enumerate() {
        let drivers = drivers.remove(net).unwrap_or_default();
        let driven: String = drivers.iter().map(|[on, _]| format!(" || {on}")).collect();
        let high: String = drivers
            .iter()
            .map(|[on, out]| format!(" || {on} && {out}"))
            .collect();
        let mut resistors = board.passives('R', net);
        resistors.sort_by_key(|&(ohms, other)| (other == ground, ohms as u64));
        let follow = |&(_, other): &(f64, &str)| format!("driven{0} ? high{0} : ", number(other));
        let pulled: String = resistors.iter().map(follow).collect();
        wires += &format!("wire n{n}, driven{n}, high{n}, pulled{n};\n");
        text += &format!(
            "assign driven{n} = 0{driven}, high{n} = 0{high}, pulled{n} = {pulled}0, \
             n{n} = driven{n} ? high{n} : pulled{n};\n"
        );
    }
    format!(
        "module board{index} (input [128:1] J1_on, J1_out, output [128:1] j1);\n{wires}{text}endmodule\n"
    )
}

/// A line of `changes.hex`.
fn change(&(time, pin, level): &Change) -> String {
    let [on, out] = [level.is_some(), level == Some(true)].map(u8::from);
    format!("{time:012x}{pin:02x}{on}{out}\n")
}

/// The host acts on the clock, because Verilator 5.006 does not pass on what an `initial` block sets.
fn bench(boards: usize, changes: usize, [from, to]: [u64; 2]) -> String {
    let mut text = format!(
        "module bench;
reg clk = 0;
always #41.667 clk = !clk;
reg [63:0] changes [1:{changes}];
initial $readmemh(\"changes.hex\", changes);
integer next = 1;
wire [63:0] change = changes[next];
reg [128:1] on = 0, out = 0;
always @(negedge clk) begin
    if (next <= {changes} && $time >= change[63:16]) begin
        on[change[15:8]] <= change[4];
        out[change[15:8]] <= change[0];
        next <= next + 1;
    end
    if ($time >= {to}) $finish;
end
"
    );
    for n in 0..boards {
        text += &format!(
            "wire [128:1] now{n};
reg [128:1] last{n} = 0;
board{n} board{n} (on, out, now{n});
always @(negedge clk) if ($time >= {from} && now{n} != last{n}) begin
    last{n} <= now{n};
    $display(\"j1 {n} %0d %h\", $time, now{n});
end
"
        );
    }
    text + "endmodule\n"
}
