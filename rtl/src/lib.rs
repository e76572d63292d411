//! HT162x and HT163A gateware in rust-hdl, and its Verilog.
