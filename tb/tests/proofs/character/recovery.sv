// The gateware starts in any state. After the nibbles 3, 3, 3, 2 it is on the 4-bit bus, in step, and not driving.
reg f_instruction = 0, f_recovered = 0;
reg [1:0] f_threes = 0;
always @(posedge e) f_instruction <= !rs && !rw;
always @(negedge e) begin
    f_threes <= f_instruction && db_i[7:4] == 3 ? f_threes + (f_threes != 3) : 0;
    f_recovered <= f_instruction && db_i[7:4] == 2 && f_threes == 3;
end

wire f_claim = (f_threes != 3 || instructions_eight_bit_q)
    && (!f_recovered || !instructions_eight_bit_q && !port_second_nibble_q && (e || db_oe == 0));

wire f_half_of_a_three = !instructions_eight_bit_q && port_second_nibble_q && port_high_nibble_q == 3;
wire f_helper = (!f_instruction || port_writing_q && !port_data_register_q)
    && (f_threes == 0 || f_half_of_a_three || !port_second_nibble_q && (f_threes == 1 || instructions_eight_bit_q));

// From the 4-bit bus, out of step.
reg f_began = 0, f_was_lost = 0;
always @($global_clock) begin
    f_began <= 1;
    if (!f_began) f_was_lost <= !instructions_eight_bit_q && port_second_nibble_q;
end
wire f_cover = f_was_lost && f_recovered;
