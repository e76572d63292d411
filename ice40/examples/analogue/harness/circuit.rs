//! The netlist of drivers, parts and glass, and the waveforms that drive it.

use ht162x_ice40::{Network, Parts};
use ht162x_rtl::{Design, Drive};

use super::pins::{ALL_OFF, ALL_ON, Recording, SEGS};

/// An output pin. Whatever differs between its two directions makes DC.
#[derive(Clone, Copy)]
pub(crate) struct Driver {
    pub volts: f64,
    up_ohms: f64,
    down_ohms: f64,
    /// Seconds by which it rises later than it falls.
    skew: f64,
}

const ICE40: Driver = Driver {
    volts: 3.3,
    up_ohms: 50.0,
    down_ohms: 25.0,
    skew: 0.3e-9,
};
const HC595: Driver = Driver {
    volts: 3.3,
    up_ohms: 100.0,
    down_ohms: 50.0,
    skew: 3e-9,
};
const AHCT595: Driver = Driver {
    volts: 5.0,
    up_ohms: 70.0,
    down_ohms: 45.0,
    skew: 3e-9,
};

impl Driver {
    pub(crate) fn all(drive: Drive) -> &'static [Driver] {
        match drive {
            Drive::Shift => &[HC595, AHCT595],
            _ => &[ICE40],
        }
    }
}

/// The iCE40's limit, which matters only while a pin floats.
const LEAKAGE_AMPS: f64 = 10e-6;
/// A pin and its track.
const STRAY_FARADS: f64 = 10e-12;

/// The voltage between two nodes.
pub(crate) struct Pixel {
    pub com: usize,
    pub seg: usize,
    pub pattern: usize,
    pub on_glass: bool,
}

/// The waveforms, by column: COM0, the mean of the other COMs, then each pattern's SEG.
const COLUMNS: usize = 2 + SEGS.len();

pub(crate) struct Circuit<'a> {
    parts: &'a Parts,
    driver: Driver,
    floats: bool,
    /// The drivers being added are two switches, rather than a source behind one resistance.
    switched: bool,
    elements: String,
    nodes: usize,
    pub pixels: Vec<Pixel>,
}

impl<'a> Circuit<'a> {
    /// Copies of the board side by side, one for each corner.
    pub(crate) fn new(design: &Design, parts: &'a Parts, driver: Driver, coms: usize) -> Self {
        let mut circuit = Circuit {
            parts,
            driver,
            floats: design.drive == Drive::Tristate,
            switched: design.drive == Drive::Tristate,
            elements: String::new(),
            nodes: 0,
            pixels: Vec::new(),
        };
        for (com, seg) in [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0)] {
            for background in [ALL_ON, ALL_OFF] {
                circuit.board(com, seg, Some((background, coms, design.kept_segs().len())));
            }
        }
        // The least glass is none, which leaves the most ripple.
        circuit.board(1.0, -1.0, None);
        circuit.board(-1.0, 1.0, None);
        // Switches are slow to simulate. Their DC is highest behind the lowest resistors, and does
        // not depend on the glass, so with filters one board of them is enough.
        circuit.switched = true;
        circuit.board(-1.0, -1.0, None);
        circuit
    }

    /// COM0 and the patterns' SEGs, with their parts at the top (1) or bottom (−1) of their
    /// tolerance. The rest of the glass is one COM and one SEG, each as strong as all it stands for.
    fn board(&mut self, com_end: f64, seg_end: f64, glass: Option<(usize, usize, usize)>) {
        let Parts {
            com: on_com,
            seg: on_seg,
            ..
        } = *self.parts;
        let com = self.electrode(0, on_com, com_end, 1);
        let mut segs = Vec::new();
        for pattern in 0..SEGS.len() {
            let seg = self.electrode(2 + pattern, on_seg, seg_end, 1);
            self.pixels.push(Pixel {
                com,
                seg,
                pattern,
                on_glass: glass.is_some(),
            });
            segs.push((seg, 1));
        }
        let Some((background, all_coms, all_segs)) = glass else {
            return;
        };
        let others = all_segs - SEGS.len();
        segs.push((
            self.electrode(2 + background, on_seg, seg_end, others),
            others,
        ));
        let mut coms = vec![(com, 1)];
        if all_coms > 1 {
            coms.push((
                self.electrode(1, on_com, com_end, all_coms - 1),
                all_coms - 1,
            ));
        }
        for (com, rows) in coms {
            for (seg, columns) in &segs {
                let farads = self.parts.pixel_farads * (rows * columns) as f64;
                self.elements += &format!("Cglass{com}_{seg} n{com} n{seg} {farads:e}\n");
            }
        }
    }

    /// Adds `count` equal electrodes as one, and gives its node.
    fn electrode(&mut self, column: usize, network: Network, end: f64, count: usize) -> usize {
        let (n, m) = (self.nodes, count as f64);
        self.nodes += 1;
        let Driver {
            volts,
            up_ohms,
            down_ohms,
            ..
        } = self.driver;
        let error = end * self.parts.resistor_tolerance;
        let (mut series, mut shunt) = (0.0, STRAY_FARADS);
        match network {
            Network::Wire => {}
            Network::Filter { ohms, farads } => {
                series = ohms * (1.0 + error);
                shunt += farads * (1.0 + end * self.parts.capacitor_tolerance);
            }
            Network::Divider { ohms } => {
                let [top, bottom] = [1.0 - error, 1.0 + error].map(|share| ohms * share / m);
                let leak = end * LEAKAGE_AMPS * m;
                self.elements += &format!(
                    "Rtop{n} vlcd n{n} {top}\nRbottom{n} n{n} 0 {bottom}\nIleak{n} 0 n{n} {leak:e}\n"
                );
            }
        }
        self.elements += &format!("C{n} n{n} 0 {:e}\n", shunt * m);
        // The series resistor is folded into the driver's conductances.
        let (up, down) = (m / (series + up_ohms), m / (series + down_ohms));
        if !self.switched {
            let siemens = if end > 0.0 { up } else { down };
            self.elements += &format!(
                "Gpin{n} 0 n{n} up{column} 0 {:e}\nRpin{n} n{n} 0 {:e}\n",
                volts * siemens,
                1.0 / siemens
            );
            return n;
        }
        let low = match self.floats {
            true => format!("v(down{column})"),
            false => format!("(1-v(up{column}))"),
        };
        self.elements += &format!(
            "Bpin{n} 0 n{n} I=v(up{column})*({volts}-v(n{n}))*{up:e}-{low}*v(n{n})*{down:e}\n"
        );
        n
    }

    /// ngspice must keep to one time step, so that it takes each row of the waveforms just once.
    pub(crate) fn netlist(&self, step: f64, stop: f64) -> String {
        let columns = |name| (0..COLUMNS).map(move |column| format!("{name}{column} "));
        let inputs: String = columns("up").chain(columns("down")).collect();
        let saved: String = (0..self.nodes).map(|n| format!(" v(n{n})")).collect();
        let (zeros, ones) = ("0 ".repeat(2 * COLUMNS), "1 ".repeat(2 * COLUMNS));
        format!(
            "glass\nVlcd vlcd 0 {}\nApins %v([{inputs}]) pins\n\
             .model pins filesource(file=\"pins.txt\" amploffset=[{zeros}] amplscale=[{ones}] amplstep=true)\n\
             {}.options method=gear chgtol=1 reltol=0.01\n.save{saved}\n.tran {step:e} {stop:e} 0 {step:e} uic\n.end\n",
            self.driver.volts, self.elements
        )
    }

    /// For each time step from sample `start` on, the share of it for which each column's upper and
    /// lower switches are closed. A row lasts `ratio` samples, or a whole fraction of one.
    pub(crate) fn waveforms(
        &self,
        recording: &Recording,
        start: usize,
        end: usize,
        ratio: f64,
    ) -> String {
        let coms = recording.mode.coms();
        let mut masks = vec![1, (1 << coms) - 2];
        masks.extend((0..SEGS.len()).map(|pattern| 1_u32 << (coms + pattern)));
        let (samples, cuts) = (
            ratio.ceil() as usize,
            (1.0 / ratio).round().max(1.0) as usize,
        );
        let step = ratio * recording.step;
        let (mut text, mut before) = (String::new(), String::new());
        let rows = (start..end)
            .step_by(samples)
            .flat_map(|at| (0..cuts).map(move |cut| (at, cut)));
        for (row, (at, cut)) in rows.enumerate() {
            let mut shares = [0.0; 2 * COLUMNS];
            for pair in recording.samples[at - 1..].windows(2).take(samples) {
                let [was, is] = [pair[0], pair[1]];
                let rising = if cut == 0 { is.high & !was.high } else { 0 };
                for (column, mask) in masks.iter().enumerate() {
                    let share = |bits: u32| {
                        f64::from((bits & mask).count_ones()) / f64::from(mask.count_ones().max(1))
                    };
                    let late = share(rising) * self.driver.skew / step;
                    shares[column] += share(is.high & !is.floating) / samples as f64 - late;
                    shares[COLUMNS + column] +=
                        share(!is.high & !is.floating) / samples as f64 + late;
                }
            }
            let used = if self.floats { 2 * COLUMNS } else { COLUMNS };
            let mut values: String = shares[..used]
                .iter()
                .map(|&share| format!(" {}", share as f32))
                .collect();
            values += &" 0".repeat(2 * COLUMNS - used);
            if values != before {
                text += &format!("{:e}{values}\n", row as f64 * step);
                before = values;
            }
        }
        text + &format!("1{before}\n")
    }
}
