// Writes the driver's open option list as a C++ string literal. The build runs it.
#include <cpl_minixml.h>
#include <cpl_string.h>
#include <demshep.h>

#include <fstream>
#include <iostream>

#include "options.h"

int main(int count, char **arguments) {
    const char *json = nullptr;
    if (count != 2 || demshep_options_list(&json) != DEMSHEP_OK) {
        std::cerr << "usage: write_open_options FILE\n" << demshep_last_error();
        return 1;
    }
    const CPLXMLTreeCloser list(CPLCreateXMLNode(nullptr, CXT_Element, "OpenOptionList"));
    for (const demshep::Option &option : demshep::parse_options(json)) {
        if (!option.offered()) continue;
        CPLXMLNode *node = CPLCreateXMLNode(list.get(), CXT_Element, "Option");
        const auto set = [node](const char *key, const std::string &value) {
            if (!value.empty()) CPLAddXMLAttributeAndValue(node, key, value.c_str());
        };
        const CPLString name = CPLString(option.name).toupper();
        set("name", CPLString(name).replaceAll('-', '_'));
        set("alias", name.find('-') == std::string::npos ? "" : name);
        set("type", option.is_switch() ? "boolean" : option.choices.empty() ? "string" : "string-select");
        set("default", option.default_value);
        set("description",
            option.is_switch() || !option.choices.empty() ? option.help : option.value + ": " + option.help);
        for (const std::string &choice : option.choices) CPLCreateXMLElementAndValue(node, "Value", choice.c_str());
    }
    char *xml = CPLSerializeXMLTree(list.get());
    std::ofstream file(arguments[1]);
    file << "R\"xml(" << xml << ")xml\"" << std::endl;
    CPLFree(xml);
    return file ? 0 : 1;
}
