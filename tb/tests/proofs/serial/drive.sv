// DATA is driven during a read and at no other time.
wire f_claim = data_oe == f_drives && !(cs_n && data_oe);
wire f_helper = f_write_port_in_step && f_read_port_in_step;

// Driven again after the host has had its turn.
reg f_turned = 0;
always @($global_clock) f_turned <= !cs_n && (f_turned || f_let_go);
wire f_cover = f_turned && data_oe;
