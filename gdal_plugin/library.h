// libdemshep, loaded at first use: GDAL loads every driver into every process, and a Go runtime starts threads.
#pragma once

#include <demshep.h>

#include <vector>

#include "options.h"

#define DEMSHEP_FUNCTIONS(F)                                                                          \
    F(abi_version) F(last_error) F(options_new) F(options_free) F(options_set) F(options_settle_grid) \
    F(options_list) F(request_reply) F(plan_open) F(plan_free) F(plan_layout) F(plan_stride) F(plan_fill)

namespace demshep {

struct Library {
#define DEMSHEP_POINTER(name) decltype(&demshep_##name) name;
    DEMSHEP_FUNCTIONS(DEMSHEP_POINTER)
#undef DEMSHEP_POINTER
    std::vector<Option> options;

    // Throws the library's message unless the status is DEMSHEP_OK.
    void check(demshep_status status) const;
};

// Throws if the library cannot be loaded, and tries again at the next call.
const Library &library();

}  // namespace demshep
