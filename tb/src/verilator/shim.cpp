// The C interface of one Verilated design. `tables.h` lists its outputs and probed variables.
#include <cstdint>
#include <cstring>
#include <stdexcept>
#include <string>

#include "Vbench.h"
#include "Vbench___024root.h"
#include "tables.h"

void Vbench___024root___eval(Vbench___024root*);

// Verilator's own versions of these would end the process.
void vl_fatal(const char*, int, const char*, const char* message) { throw std::runtime_error(message); }
void vl_finish(const char*, int, const char*) { throw std::runtime_error("$finish"); }
void vl_stop(const char*, int, const char*) { throw std::runtime_error("$stop"); }

namespace {
struct Instance {
    VerilatedContext context;
    // Or each instance would start a thread for every core.
    Vbench top{(context.threads(1), &context)};
    std::string failure;
};

template <typename Work>
bool guarded(Instance* sim, uint32_t* outputs, Work work) {
    Vbench& top = sim->top;
    try {
        work(top);
    } catch (const std::exception& error) {
        sim->failure = error.what();
        return false;
    }
#define COPY(port, word) std::memcpy(outputs + word, &top.port, sizeof top.port);
    OUTPUTS(COPY)
    return true;
}
}  // namespace

#define API extern "C" __attribute__((visibility("default")))

API Instance* sim_new() { return new Instance; }

API void sim_free(Instance* sim) {
    Verilated::threadContextp(&sim->context);
    delete sim;
}

API const char* sim_failure(Instance* sim) { return sim->failure.c_str(); }

API bool sim_set(Instance* sim, uint32_t* outputs, uint32_t pins) {
    Verilated::threadContextp(&sim->context);
    return guarded(sim, outputs, [&](Vbench& top) {
        top.pins = pins;
        top.eval();
    });
}

// Clocks *cycles times, or until the outputs differ from `expected`. Leaves the rest in *cycles.
API bool sim_run(Instance* sim, uint32_t* outputs, const uint32_t* expected, uint64_t* cycles) {
    Verilated::threadContextp(&sim->context);
    return guarded(sim, outputs, [&](Vbench& top) {
        for (bool same = true; same && *cycles; --*cycles) {
            // What `eval` does, less its book-keeping for threads. `sim_set` has done the start-up.
            top.clk = 1;
            Vbench___024root___eval(top.rootp);
            top.clk = 0;
            Vbench___024root___eval(top.rootp);
#define COMPARE(port, word) same &= !std::memcmp(expected + word, &top.port, sizeof top.port);
            OUTPUTS(COMPARE)
        }
    });
}

API const void* sim_probe([[maybe_unused]] Instance* sim, uint32_t index, size_t* size) {
#define PROBE(number, variable)                                    \
    if (index == number) {                                         \
        *size = sizeof sim->top.rootp->bench__024__DOT__dut__DOT__##variable; \
        return &sim->top.rootp->bench__024__DOT__dut__DOT__##variable;  \
    }
    PROBES(PROBE)
    *size = 0;
    return sim;
}
