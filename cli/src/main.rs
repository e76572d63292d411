//! The `ht162x` program.

fn main() {}
