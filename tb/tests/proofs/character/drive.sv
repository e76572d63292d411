// DB is driven while E is high in a read and at no other time; DB0 to DB3 only on the 8-bit bus.
wire f_claim = db_oe == (e && f_reading ? {4'hf, {4{f_eight_bit}}} : 8'h00);
wire f_helper = f_port_in_step;
wire f_cover = db_oe == 8'hf0 && f_second;
