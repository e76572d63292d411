// Any one word, in both copies of the RAM, holds the last nibble that was written to it in full.
(* anyconst *) reg [F_ADDRESS_BITS-1:0] f_watched;
reg [3:0] f_word = 0;
always @(posedge wr_n) if (f_stores && (f_address & F_DECODED) == f_watched) f_word <= f_nibble;

wire f_claim = memory_bus_mem[f_watched] == f_word && memory_scan_mem[f_watched] == f_word;
wire f_helper = f_write_port_in_step;
wire f_cover = f_watched == 5 && f_word == 4'ha;
