// The syntax of a dataset's name: DEMSHEP:"dem.tif":factor=4:no-overshoot
#pragma once

#include <cpl_port.h>

#include <string>
#include <vector>

#include "options.h"

namespace demshep {

inline constexpr char PREFIX[] = "DEMSHEP:";

// What a name and its open options ask for.
struct Request {
    std::string source;
    std::vector<Setting> settings;  // under the library's own names; a later one wins
};

// Throws if the name is malformed or an option is not one of those offered.
Request parse_request(const std::string &name, CSLConstList open_options, const std::vector<Option> &options);

}  // namespace demshep
