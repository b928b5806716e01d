#include "options.h"

#include <cpl_json.h>
#include <cpl_string.h>

namespace demshep {

std::vector<Option> parse_options(const char *json) {
    std::vector<Option> options;
    CPLJSONDocument document;
    document.LoadMemory(std::string(json));
    for (const auto &entry : document.GetRoot().ToArray()) {
        Option option{entry.GetString("name"),    entry.GetString("group"), entry.GetString("value"),
                      entry.GetString("default"), entry.GetString("help"),  {}};
        for (const auto &choice : entry.GetArray("choices")) option.choices.push_back(choice.ToString());
        options.push_back(option);
    }
    return options;
}

const Option *find_option(const std::vector<Option> &options, const std::string &name) {
    const CPLString wanted = CPLString(name).replaceAll('_', '-');
    for (const Option &option : options) {
        if (EQUAL(option.name.c_str(), wanted.c_str())) return &option;
    }
    return nullptr;
}

}  // namespace demshep
