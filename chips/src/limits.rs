//! The bus timing of each datasheet's "A.C. Characteristics".

/// The supply voltage that a set of [`Limits`] is stated for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Vdd {
    /// 3 V.
    Three,
    /// 5 V.
    Five,
}

/// The shortest times that the original chip takes, in nanoseconds. The strobe is WR, RD or E.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Strobe pulse when writing: either level of WR, or E high.
    pub write_pulse: u32,
    /// The longest that either level of WR may last, where the datasheet gives a limit.
    pub longest_write_pulse: Option<u32>,
    /// Strobe pulse when reading: either level of RD, or E high.
    pub read_pulse: u32,
    /// Strobe period when writing.
    pub write_cycle: u32,
    /// Strobe period when reading.
    pub read_cycle: u32,
    /// Data before the edge that takes it.
    pub data_setup: u32,
    /// Data after that edge.
    pub data_hold: u32,
    /// CS falling, or RS and R/W, before the first strobe edge.
    pub select_setup: u32,
    /// CS rising, or RS and R/W, after the last strobe edge.
    pub select_hold: u32,
    /// CS high between frames; 0 on the HT163A.
    pub reset_pulse: u32,
    /// The longest time from the strobe to valid read data, where the datasheet gives one.
    pub output_delay: Option<u32>,
}

/// Takes tsu, th, tsu1, th1 and tCS, and tCLK's maximum. Its minima are common to the HT1620 to HT1626.
const fn serial(
    [
        data_setup,
        data_hold,
        select_setup,
        select_hold,
        reset_pulse,
    ]: [u32; 5],
    longest_write_pulse: Option<u32>,
) -> [Limits; 2] {
    let three = Limits {
        write_pulse: 3340,
        longest_write_pulse,
        read_pulse: 6670,
        write_cycle: 6667,
        read_cycle: 13333,
        data_setup,
        data_hold,
        select_setup,
        select_hold,
        reset_pulse,
        output_delay: None,
    };
    let five = Limits {
        write_pulse: 1670,
        read_pulse: 3340,
        write_cycle: 3333,
        read_cycle: 6667,
        ..three
    };
    [three, five]
}

/// A 3 V part: it has no 5 V figures.
pub(crate) const HT1620: [Limits; 2] = [serial([60, 500, 500, 50, 500], Some(125_000))[0]; 2];
/// Rev. 1.30 gives these five as typical, with no minimum.
pub(crate) const HT1621: [Limits; 2] = serial([120, 120, 100, 100, 250], None);
pub(crate) const HT1622: [Limits; 2] = serial([60, 500, 500, 700, 500], Some(125_000));
pub(crate) const HT1623: [Limits; 2] = serial([60, 1000, 500, 1000, 700], Some(125_000));

pub(crate) const HT1628: [Limits; 2] = {
    let three = Limits {
        write_pulse: 400,
        read_pulse: 800,
        write_cycle: 1000,
        read_cycle: 2000,
        output_delay: Some(200),
        ..serial([50, 100, 200, 100, 250], None)[0]
    };
    [
        three,
        Limits {
            write_pulse: 200,
            read_pulse: 400,
            write_cycle: 500,
            read_cycle: 1000,
            ..three
        },
    ]
};

/// Takes tW, tC, tSU2, tSU1, tH1 and tD.
const fn parallel(
    [pulse, cycle, data_setup, select_setup, select_hold, delay]: [u32; 6],
) -> Limits {
    Limits {
        write_pulse: pulse,
        longest_write_pulse: None,
        read_pulse: pulse,
        write_cycle: cycle,
        read_cycle: cycle,
        data_setup,
        data_hold: 10,
        select_setup,
        select_hold,
        reset_pulse: 0,
        output_delay: Some(delay),
    }
}

pub(crate) const HT163A: [Limits; 2] = [
    parallel([450, 1000, 195, 60, 20, 360]),
    parallel([230, 500, 60, 40, 10, 120]),
];
