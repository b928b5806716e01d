// The requests for vector files, which a cutline needs.
#pragma once

#include <cpl_json.h>

namespace demshep {

void list_layers(const CPLJSONObject &arguments, CPLJSONObject &reply);
void read_geometries(const CPLJSONObject &arguments, CPLJSONObject &reply);

}  // namespace demshep
