//! iCE40 boards, pads and the bitstream flow for the HT162x gateware.
