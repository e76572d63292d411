//! The leaves that rust-hdl lacks. The writer makes the registers' Verilog from their parameters;
//! the RAMs have the only Verilog text in the gateware.

use std::ops::Range;

use rust_hdl_core::prelude::*;

use crate::parameter::{Parameter, flag};

/// Clocks each register and makes it hold its value. `#[hdl_gen]` knows this macro by name.
macro_rules! dff_setup {
    ($self:ident, $clock:ident, $($reg:ident),+) => {
        $($self.$reg.clock.next = $self.$clock.val();)+
        $($self.$reg.d.next = $self.$reg.q.val();)+
    };
}

/// A comment that also reaches the Verilog, where it stands before the next statement.
/// `#[hdl_gen]` knows this macro by name too.
macro_rules! comment {
    ($text:literal) => {};
}

/// The clock edge on which a primitive acts.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum Edge {
    #[default]
    Rising,
    Falling,
}

impl Edge {
    fn of(falling: &Parameter<Bit>) -> Self {
        if falling.val() {
            Edge::Falling
        } else {
            Edge::Rising
        }
    }

    fn seen(self, clock: &Signal<In, Clock>) -> bool {
        match self {
            Edge::Rising => clock.pos_edge(),
            Edge::Falling => clock.neg_edge(),
        }
    }

    fn keyword(self) -> &'static str {
        match self {
            Edge::Rising => "posedge",
            Edge::Falling => "negedge",
        }
    }
}

/// Lets a leaf keep plain data beside its signals, which `LogicBlock` visits field by field.
#[derive(Default)]
struct Data<T>(T);

impl<T> Logic for Data<T> {
    fn update(&mut self) {}
}

impl<T> Block for Data<T> {
    fn connect_all(&mut self) {}
    fn update_all(&mut self) {}
    fn has_changed(&self) -> bool {
        false
    }
    fn accept(&self, _name: &str, _probe: &mut dyn Probe) {}
}

/// A register with a power-on value.
#[derive(LogicBlock, Default)]
pub(crate) struct Reg<T: Synth> {
    pub clock: Signal<In, Clock>,
    pub d: Signal<In, T>,
    pub q: Signal<Out, T>,
    falling: Parameter<Bit>,
    power_on: Parameter<T>,
    /// It may go metastable, so tools should keep it, and place it next to the one that it feeds.
    synchronises: Parameter<Bit>,
}

impl<T: Synth> Reg<T> {
    pub(crate) fn new(edge: Edge, initial: T) -> Self {
        Self {
            q: Signal::new_with_default(initial),
            falling: flag(edge == Edge::Falling),
            power_on: Parameter::new(initial),
            ..Self::default()
        }
    }

    pub(crate) fn starting_at(initial: T) -> Self {
        Self::new(Edge::Rising, initial)
    }

    pub(crate) fn falling() -> Self {
        Self::new(Edge::Falling, T::default())
    }

    pub(crate) fn synchronising(initial: T) -> Self {
        Self {
            synchronises: flag(true),
            ..Self::starting_at(initial)
        }
    }
}

impl<T: Synth> Logic for Reg<T> {
    fn update(&mut self) {
        if Edge::of(&self.falling).seen(&self.clock) {
            self.q.next = self.d.val();
        }
    }

    fn connect(&mut self) {
        self.q.connect();
    }
}

/// A register that is zero at power-on and for as long as `clear` is high.
#[derive(LogicBlock, Default)]
pub(crate) struct ClearedReg<T: Synth> {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    pub d: Signal<In, T>,
    pub q: Signal<Out, T>,
    falling: Parameter<Bit>,
    power_on: Parameter<T>,
    synchronises: Parameter<Bit>,
}

impl<T: Synth> ClearedReg<T> {
    pub(crate) fn falling() -> Self {
        Self {
            falling: flag(true),
            ..Self::default()
        }
    }
}

impl<T: Synth> Logic for ClearedReg<T> {
    fn update(&mut self) {
        if self.clear.val() {
            self.q.next = self.power_on.val();
        } else if Edge::of(&self.falling).seen(&self.clock) {
            self.q.next = self.d.val();
        }
    }

    fn connect(&mut self) {
        self.q.connect();
    }
}

/// Block RAM of 2^A words, with a clock for each port. With `write` tied low it is a ROM.
#[derive(LogicBlock, Default)]
pub(crate) struct Ram<const A: usize, const W: usize> {
    pub write_clock: Signal<In, Clock>,
    pub write: Signal<In, Bit>,
    pub write_address: Signal<In, Bits<A>>,
    pub d: Signal<In, Bits<W>>,
    pub read_clock: Signal<In, Clock>,
    pub read: Signal<In, Bit>,
    pub read_address: Signal<In, Bits<A>>,
    pub q: Signal<Out, Bits<W>>,
    write_edge: Data<Edge>,
    read_edge: Data<Edge>,
    words: Data<Vec<Bits<W>>>,
}

impl<const A: usize, const W: usize> Ram<A, W> {
    pub(crate) fn new(write_edge: Edge, read_edge: Edge, contents: impl Fn(usize) -> u8) -> Self {
        Self {
            write_edge: Data(write_edge),
            read_edge: Data(read_edge),
            words: Data(
                (0..1 << A)
                    .map(|address| contents(address).to_bits())
                    .collect(),
            ),
            ..Self::default()
        }
    }
}

impl<const A: usize, const W: usize> Logic for Ram<A, W> {
    fn update(&mut self) {
        if self.read_edge.0.seen(&self.read_clock) && self.read.val() {
            self.q.next = self.words.0[self.read_address.val().index()];
        }
        if self.write_edge.0.seen(&self.write_clock) && self.write.val() {
            self.words.0[self.write_address.val().index()] = self.d.val();
        }
    }

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom(format!(
            "{}always @({} write_clock) `AFTER_TIME_0 if (write) mem[write_address] <= d;\n\
             always @({} read_clock) `AFTER_TIME_0 if (read) q <= mem[read_address];",
            declare_memory(&self.words.0),
            self.write_edge.0.keyword(),
            self.read_edge.0.keyword(),
        ))
    }
}

/// A block RAM that is written two bits at a time and read whole, into an output that then holds.
#[derive(LogicBlock, Default)]
pub(crate) struct RowRam {
    pub clock: Signal<In, Clock>,
    pub write: Signal<In, Bit>,
    pub pair: Signal<In, Bits<3>>,
    pub d: Signal<In, Bits<2>>,
    pub read: Signal<In, Bit>,
    pub q: Signal<Out, Bits<16>>,
    word: Data<Bits<16>>,
}

impl Logic for RowRam {
    fn update(&mut self) {
        if self.clock.pos_edge() && self.read.val() {
            self.q.next = self.word.0;
        }
        if self.clock.pos_edge() && self.write.val() {
            self.word
                .0
                .set_bits(2 * self.pair.val().index(), self.d.val());
        }
    }

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        // A write mask. Synthesis does not reliably infer a RAM whose two ports differ in width.
        let write = |pair| {
            format!(
                "    if (write && pair == 3'd{pair}) mem[1'b0][{} +: 2] <= d;\n",
                2 * pair
            )
        };
        Verilog::Custom(format!(
            "{}always @(posedge clock) `AFTER_TIME_0 begin\n{}    if (read) q <= mem[1'b0];\nend",
            declare_memory(&[Bits::<16>::default(); 2]),
            (0..8).map(write).collect::<String>(),
        ))
    }
}

/// The most words that yosys gets in one `initial` block.
const PART_WORDS: usize = 256;

/// Declares `mem` with its contents, and starts its output `q` at zero.
fn declare_memory<const W: usize>(words: &[Bits<W>]) -> String {
    let parts: Vec<_> = (0..words.len())
        .step_by(PART_WORDS)
        .map(|first| fill(words, first..words.len().min(first + PART_WORDS)))
        .collect();
    let why = match parts.len() {
        1 => "",
        _ => "// yosys reads many short initial blocks much faster than one long one.\n",
    };
    let parts = parts.join("`ifdef YOSYS end initial begin `endif\n");
    // Block RAM has no power-on value for its output, so asking synthesis for one would cost logic.
    format!(
        "(* ram_style = \"block\", nomem2reg *) reg [{top}:0] mem [0:{last}];\n\
         integer mem_at;\n\
         {why}initial begin\n{parts}end\n\
         `ifndef SYNTHESIS\ninitial q = {W}'h0;\n`endif\n",
        top = W - 1,
        last = words.len() - 1,
    )
}

/// Fills `part` of the memory with word 0, and then sets the words that differ.
fn fill<const W: usize>(words: &[Bits<W>], part: Range<usize>) -> String {
    let Range { start, end } = part;
    let assignments: Vec<_> = (part.filter(|&address| words[address] != words[0]))
        .map(|address| format!("mem[{address}] = {:x};", words[address].verilog()))
        .collect();
    let others: String = (assignments.chunks(3))
        .map(|line| format!("    {}\n", line.join(" ")))
        .collect();
    format!(
        "    for (mem_at = {start}; mem_at < {end}; mem_at = mem_at + 1) mem[mem_at] = {:x};\n{others}",
        words[0].verilog()
    )
}
