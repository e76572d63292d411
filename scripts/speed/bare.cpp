// The baseline for cosim: it clocks the design, and does nothing else.
#include <cstdlib>

#include "Vht1621.h"

int main(int, char** argv) {
    Vht1621 top;
    top.cs_n = top.wr_n = top.rd_n = 1;
    for (long cycles = std::atol(argv[1]); cycles > 0; --cycles) {
        top.clk = 1;
        top.eval();
        top.clk = 0;
        top.eval();
    }
}
