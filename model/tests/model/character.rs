//! The HT163A's transactions, cells and phases.

use ht162x_model::chips::Pin;

use crate::host::Host;

#[test]
fn transactions_read_as_the_datasheet_names_them() {
    let mut host = Host::new("ht163a");
    host.instructions(&[0x38, 0x0E, 0x06, 0x18, 0x48])
        .text(&[0x1F]);
    host.instructions(&[0xC0])
        .text(b"H")
        .pulse(false, true, 0xFF);
    host.instructions(&[0xC0]).pulse(true, true, 0xFF);
    let expected = [
        "Function set: 8-bit, 2 lines, 5x8",
        "Display ON/OFF control: display on, cursor on, blink off",
        "Entry mode set: increment, no shift",
        "Cursor or display shift: display left",
        "Set CGRAM address 08h",
        "Write CGRAM 08h = 1Fh",
        "Set DDRAM address 40h",
        "Write 48h 'H'",
        "Read busy flag and address: busy, 41h",
        "Set DDRAM address 40h",
        "Read 48h 'H'",
    ];
    assert_eq!(host.log, expected);
}

#[test]
fn the_busy_flag_clears_on_its_tick_even_while_it_is_read() {
    for (rs, byte, ticks) in [(false, 0x0C, 21), (true, b'A', 24), (false, 0x01, 822)] {
        let mut host = Host::new("ht163a");
        host.pulse(rs, false, byte);
        host.set(Pin::Rs, false)
            .set(Pin::Rw, true)
            .set(Pin::E, true);
        assert!(host.model.bus().busy_flag);
        assert_eq!(host.ticks(ticks - 1).model.bus().data >> 7, 1);
        assert_eq!(host.ticks(1).model.bus().data >> 7, 0);
    }
    assert!(!Host::new("ht163a").instructions(&[0]).model.signals().busy);
}

#[test]
fn a_read_gives_the_prefetched_byte_high_nibble_first() {
    let mut host = Host::new("ht163a");
    host.text(b"KLM")
        .instructions(&[0x80])
        .text(b"x")
        .instructions(&[0x20]);
    let nibbles = [0; 4].map(|_| host.pulse(true, true, 0xFF));
    assert_eq!(nibbles, [0x40, 0xB0, 0x40, 0xD0]);
}

#[test]
fn a_panel_follows_the_lines_and_the_shift() {
    let mut host = Host::new("ht163a");
    host.instructions(&[0x38, 0x0C]).text(b"abcdef");
    host.instructions(&[0xA7]).text(b"zABCDEF");
    assert_eq!(host.model.panel(2, 4), [b"ab", b"AB", b"cd", b"CD"]);
    assert_eq!(
        host.instructions(&[0x1C]).model.panel(3, 2),
        [b"zab", b" AB"]
    );
    assert_eq!(host.model.lines()[1][..2], *b"AB");
    assert_eq!(
        host.instructions(&[0x30, 0x02]).model.panel(2, 2),
        [b"ab", b"  "]
    );
    assert_eq!(host.model.lines()[0].len(), 80);
    assert_eq!(host.instructions(&[0x08]).model.panel(2, 1), [b"  "]);
}

#[test]
fn the_block_blinks_every_102400_clocks() {
    let mut host = Host::new("ht163a");
    host.instructions(&[0x0D]);
    assert!(!host.ticks(2 * 102_400 - 2).model.pixel(0, 0));
    assert!(host.ticks(1).model.pixel(0, 0) && !host.model.pixel(0, 5));
    assert!(!host.ticks(2 * 102_400).model.pixel(0, 0));
}

#[test]
fn the_last_cell_is_fetched_first() {
    let mut host = Host::new("ht163a");
    let fetches: Vec<_> = (1..=20)
        .filter_map(|tick| Some((tick, host.ticks(1).model.next_fetch()?)))
        .collect();
    assert_eq!(fetches, [(4, 79), (14, 78)]);
}
