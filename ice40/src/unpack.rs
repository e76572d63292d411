//! A bitstream, turned back into Verilog with the core's ports and run against the model.

use ht162x_chips::SECOND;
use ht162x_tb::{Cosim, Report, Simulator};

use crate::scratch::Scratch;
use crate::signal::{self, Role, Signal};
use crate::{Board, Error, Pad, Plan, pcf, ram_edges, refusal, wrapper};

impl Board {
    /// What `bitstream` holds, as icebox_vlog's module `chip`, with no knowledge of the design. Each
    /// port is named after its package pin, as in `pin_44`. It needs yosys's `ice40/cells_sim.v`.
    pub fn unpack(&self, bitstream: &[u8]) -> Result<String, Error> {
        let line = |pin| format!("set_io pin_{pin} {pin}\n");
        let pcf: String = self.pins.io().map(line).collect();
        self.netlist(&Scratch::new()?, bitstream, &pcf)
    }

    fn netlist(&self, scratch: &Scratch, bitstream: &[u8], pcf: &str) -> Result<String, Error> {
        scratch.write("top.bin", bitstream)?;
        scratch.write("top.pcf", pcf)?;
        scratch.run("iceunpack", &["top.bin", "top.asc"])?;
        let package = match self.device.die {
            "4k" => format!("{}:4k", self.package()),
            _ => self.package().to_owned(),
        };
        let arguments = ["-s", "-S", "-d", &package, "-p", "top.pcf", "top.asc"];
        let netlist = scratch.run("icebox_vlog", &arguments)?;
        ram_edges::mend_netlist(self.device, &scratch.read_text("top.asc")?, netlist)
    }
}

impl Plan {
    /// Unpacks a bitstream of this plan and compares it with the model at its pins, on every cycle.
    /// `transactions` is as in [`Cosim`].
    pub fn verify(&self, bitstream: &[u8], transactions: Option<u64>) -> Result<Report, Error> {
        self.check_verifiable()?;
        let simulator = self.simulator(bitstream)?;
        let mut cosim = Cosim::default();
        (cosim.seed, cosim.transactions) = (1, transactions);
        // The model has no such wait, so the host keeps quiet through it.
        let cycles = u64::from(self.wait_cycles());
        cosim.start = (cycles * SECOND).div_ceil(self.design().clock_hz.into());
        Ok(cosim.run(&simulator, |_, _| {})?)
    }

    /// Refuses a plan that [`Plan::verify`] cannot take: the random traffic uses every input.
    pub fn check_verifiable(&self) -> Result<(), Error> {
        let mut missing = self.left_out();
        missing.retain(|signal| signal.input.is_some());
        match missing.as_slice() {
            [] => Ok(()),
            missing => Err(Error::Input(format!(
                "`verify` needs a build with every input, and this one has no {}; verify a build \
                 that has them",
                refusal::ranges(missing)
            ))),
        }
    }

    /// What `bitstream` holds, as one module with the design's name and ports. Only the pin list
    /// comes from the plan: logic, routing, pads and RAM contents are read from the bits. An
    /// output that the build left out stays idle.
    pub fn unpack(&self, bitstream: &[u8]) -> Result<String, Error> {
        self.unpack_without(bitstream, &[])
    }

    /// The bitstream, compiled. Outputs that reach no pin are not compared with the model.
    pub(crate) fn simulator(&self, bitstream: &[u8]) -> Result<Simulator, Error> {
        let open = self.unconnected_outputs();
        let netlist = self.unpack_without(bitstream, &open)?;
        Ok(Simulator::from_verilog(self.design(), &netlist)?.without_outputs(&open))
    }

    /// The core's outputs, beside the glass's, of which some bit reaches no pin.
    pub(crate) fn unconnected_outputs(&self) -> Vec<&'static str> {
        let nets =
            |signal: &Signal| Vec::from_iter(signal.output.iter().chain(&signal.enable).cloned());
        let connected: Vec<_> = self.pads.iter().flat_map(|pad| nets(&pad.signal)).collect();
        let mut open: Vec<_> = signal::signals(self.design())
            .iter()
            .flat_map(nets)
            .collect();
        open.retain(|net| !connected.contains(net));
        let ports = self.design().ports().into_iter().map(|port| port.name);
        ports
            .filter(|&port| open.iter().any(|net| port_of(net) == port))
            .collect()
    }

    /// The outputs in `idle` are tied off.
    fn unpack_without(&self, bitstream: &[u8], idle: &[&str]) -> Result<String, Error> {
        let scratch = Scratch::new()?;
        let netlist = self
            .board()
            .netlist(&scratch, bitstream, &pcf::pins_only(self))?;
        scratch.write("netlist.v", self.with_core_ports(&netlist, idle)?)?;
        // yosys has the model of the block RAM, and folds it into the one module. Without
        // `opt_reduce`, a RAM's 16 masked writes become 256, and simulate six times slower.
        let script = format!(
            "read_verilog netlist.v; read_verilog -defer +/ice40/cells_sim.v; hierarchy -top {}; \
             proc; flatten; opt_expr -mux_undef; opt_reduce; memory_collect; opt_clean -purge; \
             write_verilog -noattr flat.v",
            self.design().module
        );
        scratch.run("yosys", &["-q", "-p", &script])?;
        scratch.read_text("flat.v")
    }

    /// The direction pin that repeats this pad's enable.
    fn direction_of(&self, pad: &Pad) -> Option<&str> {
        let mut directions = self.pads_with(Role::Direction);
        let found = directions.find(|other| other.signal.output == pad.signal.enable);
        found.map(Pad::name)
    }

    /// Replaces the netlist's ports with the core's. Each pad becomes a wire.
    fn with_core_ports(&self, netlist: &str, idle: &[&str]) -> Result<String, Error> {
        let (_, body) = netlist.split_once(");").unwrap_or_default();
        let mut body = body.replace("endmodule", "");
        let declare = |port: &ht162x_rtl::Port| {
            let direction = if port.input { "input" } else { "output" };
            format!("{direction} {}", wrapper::declared(port))
        };
        let ports: Vec<_> = self.design().ports().iter().map(declare).collect();
        let mut text = format!("module {} ({});\n", self.design().module, ports.join(", "));
        let mut joins: Vec<String> = Vec::new();
        for pad in &self.pads {
            // icebox_vlog declares a pad that a flip-flop drives; a second time would be an error.
            if !declares(&body, pad.name()) {
                text += &format!("wire {};\n", pad.name());
            }
            if pad.signal.role != Role::Direction {
                joins.extend(join(pad, self.direction_of(pad), &mut body)?);
            }
        }
        for signal in self.left_out() {
            let idle = |net| format!("assign {net} = 1'b{};", u8::from(signal.open_drain));
            joins.extend(signal.output.iter().chain(&signal.enable).map(idle));
        }
        joins.retain(|line| !idle.contains(&port_of(line.trim_start_matches("assign "))));
        let tie = |&port: &&str| format!("assign {port} = {};", u8::from(port == "irq_n"));
        joins.extend(idle.iter().map(tie));
        // Pads that share an enable would drive its port twice.
        let mut ports_driven = std::collections::BTreeSet::new();
        joins.retain(|line| ports_driven.insert(line.split('=').next().map(str::to_owned)));
        Ok(text + &body + &joins.join("\n") + "\nendmodule\n")
    }
}

/// The port that a text such as `db_o[3]` begins with.
fn port_of(text: &str) -> &str {
    text.split(['[', ' ']).next().unwrap_or(text)
}

fn declares(body: &str, net: &str) -> bool {
    body.lines().any(|line| {
        let mut words = line.split([' ', ';']);
        matches!(words.next(), Some("wire" | "reg")) && words.next() == Some(net)
    })
}

/// The lines that join a pad to the core's ports.
fn join(pad: &Pad, direction: Option<&str>, body: &mut String) -> Result<Vec<String>, Error> {
    let Signal {
        name,
        input,
        output,
        enable,
        open_drain,
        ..
    } = &pad.signal;
    let mut lines = Vec::from_iter(input.as_ref().map(|net| format!("assign {name} = {net};")));
    match (output, enable) {
        (None, _) => {}
        (Some(output), None) if !open_drain => lines.push(format!("assign {output} = {name};")),
        (Some(output), None) => {
            let [enabled, value] = take_driver(name, body)?;
            lines.push(format!("assign {output} = {enabled} ? {value} : 1'b1;"));
        }
        (Some(output), Some(enable)) => {
            let [enabled, value] = take_driver(name, body)?;
            // The core has no port for a direction pin, so a wrong one shows as a wrong bit.
            let differs = direction.map_or(String::new(), |pin| format!(" ^ {enabled} ^ {pin}"));
            lines.push(format!("assign {output} = {value}{differs};"));
            lines.push(format!("assign {enable} = {enabled};"));
        }
    }
    Ok(lines)
}

/// Removes `assign PAD = enable ? value : 1'bz;` and returns its two nets.
fn take_driver(pad: &str, body: &mut String) -> Result<[String; 2], Error> {
    let start = format!("assign {pad} = ");
    let found = body.lines().find_map(|line| {
        let choice = line.strip_prefix(&start)?.strip_suffix(" : 1'bz;")?;
        let (enable, value) = choice.split_once(" ? ")?;
        Some((line.to_owned(), [enable, value].map(str::to_owned)))
    });
    let (line, nets) = found.ok_or_else(|| {
        Error::Tool(format!(
            "in the unpacked bitstream, {pad} is not a pad that can float"
        ))
    })?;
    *body = body.replace(&line, "");
    Ok(nets)
}
