#include "name.h"

#include <cstring>
#include <stdexcept>

namespace demshep {
namespace {

[[noreturn]] void malformed(const std::string &name, const std::string &cause) {
    throw std::runtime_error(name + " " + cause + "; write it as DEMSHEP:\"dem.tif\":factor=4");
}

std::string unquoted(const std::string &text) {
    return text.size() >= 2 && text.front() == '"' && text.back() == '"' ? text.substr(1, text.size() - 2) : text;
}

std::vector<std::string> split_outside_quotes(const std::string &name) {
    std::vector<std::string> parts(1);
    bool inside = false;
    for (const char c : name.substr(std::strlen(PREFIX))) {
        inside ^= c == '"';
        if (c == ':' && !inside) {
            parts.emplace_back();
        } else {
            parts.back() += c;
        }
    }
    if (inside) malformed(name, "has a quote that is not closed");
    return parts;
}

// Other parts belong to the one before: a shell may have eaten the quotes, and EPSG:25830 needs none.
bool starts_setting(const std::string &part, const std::vector<Option> &options) {
    const size_t end = part.find_first_not_of("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ-_");
    return end == std::string::npos ? find_option(options, part) != nullptr : end > 0 && part[end] == '=';
}

Setting parse_setting(const std::string &text, const std::vector<Option> &options) {
    const size_t equals = text.find('=');
    const Option *option = find_option(options, text.substr(0, equals));
    if (!option || !option->offered()) {
        std::string names;
        for (const Option &other : options) {
            if (other.offered()) names += (names.empty() ? "" : ", ") + other.name;
        }
        throw std::runtime_error("there is no option \"" + text.substr(0, equals) + "\"; the options are " + names);
    }
    if (equals == std::string::npos) return {option->name, option->is_switch() ? "true" : ""};
    return {option->name, unquoted(text.substr(equals + 1))};
}

}  // namespace

Request parse_request(const std::string &name, CSLConstList open_options, const std::vector<Option> &options) {
    std::vector<std::string> pieces;
    for (const std::string &part : split_outside_quotes(name)) {
        const bool after_quoted_source = pieces.size() == 1 && unquoted(pieces[0]) != pieces[0];
        if (pieces.empty() || after_quoted_source || starts_setting(part, options)) {
            pieces.push_back(part);
        } else if (!part.empty()) {
            pieces.back() += ":" + part;
        }
    }
    Request request{unquoted(pieces[0]), {}};
    if (request.source.empty()) malformed(name, "names no raster");
    for (; open_options && *open_options; ++open_options) pieces.push_back(*open_options);
    for (size_t i = 1; i < pieces.size(); ++i) {
        if (!pieces[i].empty()) request.settings.push_back(parse_setting(pieces[i], options));
    }
    return request;
}

}  // namespace demshep
