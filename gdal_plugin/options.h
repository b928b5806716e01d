// The library's options, as the driver offers them.
#pragma once

#include <string>
#include <vector>

namespace demshep {

struct Option {
    std::string name, group, value, default_value, help;
    std::vector<std::string> choices;

    bool is_switch() const { return value.empty(); }
    // The others tell how to write a file.
    bool offered() const { return group != "output" || name == "type" || name == "dst-nodata"; }
};

// One option as the user gave it.
struct Setting {
    std::string name, value;
};

// Reads what demshep_options_list gives.
std::vector<Option> parse_options(const char *json);

// Takes a name in any case, with "_" for "-". Returns null if there is no such option.
const Option *find_option(const std::vector<Option> &options, const std::string &name);

}  // namespace demshep
