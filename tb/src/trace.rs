//! Writes the gateware's ports as VCD. `clk` is left out: it would be nearly all of the file.

use std::io::{self, Write};

use ht162x_rtl::{Design, Port};
use vcd::{IdCode, TimescaleUnit, Value};

use crate::outputs::Outputs;
use crate::verilator::pins_of;

pub(crate) struct Trace {
    writer: vcd::Writer<Box<dyn Write>>,
    /// Each port, with its bits as last written, highest first.
    ports: Vec<(Port, IdCode, Vec<Value>)>,
    time: Option<u64>,
    last: (u32, Vec<u32>),
}

impl Trace {
    pub(crate) fn new(design: &Design, sink: Box<dyn Write>) -> io::Result<Self> {
        let mut writer = vcd::Writer::new(sink);
        writer.timescale(1, TimescaleUnit::PS)?;
        writer.add_module(&design.module)?;
        let mut ports = Vec::new();
        for port in design.ports().into_iter().filter(|port| port.name != "clk") {
            ports.push((
                port,
                writer.add_wire(port.width as u32, port.name)?,
                Vec::new(),
            ));
        }
        writer.upscope()?;
        writer.enddefinitions()?;
        Ok(Self {
            writer,
            ports,
            time: None,
            last: (0, Vec::new()),
        })
    }

    pub(crate) fn sample(&mut self, time: u64, pins: u32, outputs: &Outputs) -> io::Result<()> {
        if self.last.0 == pins && self.last.1 == outputs.words() {
            return Ok(());
        }
        self.last = (pins, outputs.words().to_vec());
        self.stamp(time)?;
        for (port, id, written) in &mut self.ports {
            let at = outputs.find(port.name);
            let bit = |n: usize| {
                at.map_or_else(
                    || pins >> pins_of(port.name)[n] as u32 & 1 == 1,
                    |at| outputs.bit(at, n),
                )
            };
            let bits: Vec<Value> = (0..port.width).rev().map(|n| bit(n).into()).collect();
            match bits.as_slice() {
                same if same == written => {}
                [one] => self.writer.change_scalar(*id, *one)?,
                many => self.writer.change_vector(*id, many.iter().copied())?,
            }
            *written = bits;
        }
        Ok(())
    }

    fn stamp(&mut self, time: u64) -> io::Result<()> {
        if self.time.replace(time) == Some(time) {
            Ok(())
        } else {
            self.writer.timestamp(time)
        }
    }

    pub(crate) fn finish(mut self, time: u64) -> io::Result<()> {
        self.stamp(time)?;
        self.writer.flush()
    }
}
