//! Verilator test bench that compares the HT162x gateware with its model.
