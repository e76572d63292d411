// No level exceeds the bias, and one COM at most is selected. Only the pins are named.
localparam F_PINS = F_COMS + F_SEGS;
wire [3*F_PINS-1:0] f_pins = {seg, com};
wire [F_PINS-1:0] f_above;
wire [F_COMS-1:0] f_selected;
genvar f_k;
for (f_k = 0; f_k < F_PINS; f_k = f_k + 1) assign f_above[f_k] = f_pins[3*f_k+:3] > bias;
for (f_k = 0; f_k < F_COMS; f_k = f_k + 1) assign f_selected[f_k] = com[3*f_k+:3] == 0 || com[3*f_k+:3] == bias;

wire f_at_rest = f_pins == {F_PINS{bias}};
// In static drive the COMs are one electrode.
wire f_one_com = bias == 1 ? com == {F_COMS{com[2:0]}} : (f_selected & (f_selected - 1'b1)) == 0;

wire f_claim = F_BIASES[bias] && f_above == 0 && (f_at_rest || f_one_com);
wire f_helper = 1;
wire f_cover = !f_at_rest && bias != 1 && f_selected[1];
