// Follows the bus from E, RS, R/W and DB alone.
reg f_reading = 0, f_writing = 0, f_rs = 0;
always @(posedge e) {f_reading, f_writing, f_rs} <= {rw, !rw, rs};

reg f_eight_bit = F_EIGHT_BIT, f_second = 0;
reg [3:0] f_high = 0;
wire [7:0] f_byte = f_eight_bit ? db_i : {f_high, db_i[7:4]};

// What the coming fall of E completes.
wire f_executes = (f_eight_bit || f_second) && f_writing && !f_rs;
wire f_stores = (f_eight_bit || f_second) && f_writing && f_rs;

always @(negedge e) begin
    f_second <= !f_eight_bit && !f_second;
    if (!f_eight_bit && !f_second && f_writing) f_high <= db_i[7:4];
    if (f_executes && f_byte[7:5] == 3'b001) f_eight_bit <= f_byte[4];
end

// Helper: the gateware's port keeps step with this observer.
wire f_port_in_step = {f_writing, f_rs, f_eight_bit, f_second, f_high}
    == {port_writing_q, port_data_register_q, instructions_eight_bit_q, port_second_nibble_q, port_high_nibble_q};
