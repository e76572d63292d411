//! PyPI's `luma.lcd`. It never reads the bus, so its GPIO calls are recorded and then played.

use std::process::Command;

use ht162x_chips::{NANOSECOND, Pin};

use crate::rig::Rig;

/// Runs a scene of `luma_host.py`, and returns what the glass showed each time that it looked.
fn play(scene: &str, rig: &Rig) -> Vec<String> {
    let output = Command::new("python3")
        .args(["-c", include_str!("luma_host.py"), scene])
        .output()
        .expect("python3 is missing; run `sudo apt-get install python3 python3-venv`");
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{errors}");

    let control = [Pin::Cs, Pin::Wr, Pin::Data, Pin::Rs, Pin::E];
    let mut seen = Vec::new();
    for line in String::from_utf8(output.stdout).unwrap().lines() {
        match line.split_once(' ') {
            None => seen.push(rig.shows()),
            Some(("sleep", ns)) => rig.wait(ns.parse::<u64>().unwrap() * NANOSECOND),
            Some((name, level)) => {
                let pin = control
                    .iter()
                    .chain(&Pin::DB)
                    .find(|pin| pin.name() == name);
                rig.set(*pin.unwrap(), level == "1");
            }
        }
    }
    seen
}

#[test]
fn ht1621() {
    let seen = play("ht1621", &Rig::new("ht1621", "6digit"));
    assert_eq!(seen, ["8146.25", "", "HELP-7"]);
}

#[test]
fn hd44780_in_both_bus_widths() {
    for scene in ["hd44780-4", "hd44780-8"] {
        let rig = Rig::new("ht163a", "16x2");
        let expected = [
            "luma.lcd on an\nHT163A",
            "luma.lcd on an\nFPGA: 100%",
            "▒\n",
        ];
        assert_eq!(play(scene, &rig), expected, "{scene}");
        // The driver puts a drawing that is not in the font into CGRAM.
        assert_eq!(rig.character(0)[..8], [31, 17, 17, 17, 17, 17, 17, 31]);
    }
}
