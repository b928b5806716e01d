#include "library.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <dlfcn.h>

#include <stdexcept>
#include <string>

namespace demshep {
namespace {

std::string file_name() {
    const std::string abi = std::to_string(DEMSHEP_ABI_VERSION);
#ifdef __APPLE__
    return "libdemshep." + abi + ".dylib";
#else
    return "libdemshep.so." + abi;
#endif
}

// The driver is installed in a folder under the library's, and may be linked to from GDAL's own.
std::string beside_driver() {
    Dl_info driver{};
    dladdr(reinterpret_cast<void *>(&beside_driver), &driver);
    char *resolved = driver.dli_fname ? realpath(driver.dli_fname, nullptr) : nullptr;
    const std::string path = resolved ? resolved : "/";
    free(resolved);
    return path.substr(0, path.rfind('/')) + "/../" + file_name();
}

void *find() {
    // A copy that Python or the program has loaded comes first, so that the process has one Go runtime.
    if (void *loaded = dlopen(file_name().c_str(), RTLD_NOW | RTLD_NOLOAD)) return loaded;
    std::string path = CPLGetConfigOption("DEMSHEP_LIBRARY", "");
    const bool chosen = !path.empty();
    if (!chosen) {
        VSIStatBufL status;
        path = VSIStatL(beside_driver().c_str(), &status) == 0 ? beside_driver() : file_name();
    } else if (path.find('/') == std::string::npos) {
        path = "./" + path;
    }
    if (void *loaded = dlopen(path.c_str(), RTLD_NOW)) return loaded;
    throw std::runtime_error(std::string("libdemshep cannot be loaded (") + dlerror() + "); " +
                             (chosen ? "correct or unset DEMSHEP_LIBRARY" : "set DEMSHEP_LIBRARY to its path"));
}

Library load() {
    void *handle = find();
    const std::string advice = "; set DEMSHEP_LIBRARY to the libdemshep that was built with this driver";
    Library loaded{};
#define DEMSHEP_BIND(name)                                                                  \
    loaded.name = reinterpret_cast<decltype(loaded.name)>(dlsym(handle, "demshep_" #name)); \
    if (!loaded.name) throw std::runtime_error("the library has no demshep_" #name + advice);
    DEMSHEP_FUNCTIONS(DEMSHEP_BIND)
#undef DEMSHEP_BIND
    if (loaded.abi_version() != DEMSHEP_ABI_VERSION) {
        throw std::runtime_error("the library has ABI version " + std::to_string(loaded.abi_version()) + advice);
    }
    const char *json = nullptr;
    loaded.check(loaded.options_list(&json));
    loaded.options = parse_options(json);
    return loaded;
}

}  // namespace

void Library::check(demshep_status status) const {
    if (status != DEMSHEP_OK) throw std::runtime_error(last_error());
}

const Library &library() {
    // It is never destroyed, because GDAL closes leftover datasets after static destructors have run.
    static const Library *const loaded = new Library(load());
    return *loaded;
}

}  // namespace demshep
