// Registers the GDAL driver DEMSHEP. Nothing here loads the library until a name with the prefix is opened.
#include <gdal_priv.h>

#include <stdexcept>

#include "dataset.h"
#include "library.h"
#include "name.h"

namespace demshep {
namespace {

constexpr char OPEN_OPTIONS[] =
#include "open_options.inc"
    ;

int identify(GDALOpenInfo *info) { return STARTS_WITH_CI(info->pszFilename, PREFIX); }

GDALDataset *open(GDALOpenInfo *info) {
    if (!identify(info)) return nullptr;
    if (info->eAccess == GA_Update) {
        CPLError(CE_Failure, CPLE_NotSupported,
                 "DEMSHEP: the raster is computed, so it is read-only; copy it with gdal_translate");
        return nullptr;
    }
    try {
        return new Dataset(
            std::make_unique<Plan>(parse_request(info->pszFilename, info->papszOpenOptions, library().options)));
    } catch (const std::exception &error) {
        CPLError(CE_Failure, CPLE_OpenFailed, "DEMSHEP: %s", error.what());
        return nullptr;
    }
}

}  // namespace
}  // namespace demshep

extern "C" __attribute__((visibility("default"))) void GDALRegister_DEMSHEP() {
    if (!GDAL_CHECK_VERSION("DEMSHEP") || GDALGetDriverByName("DEMSHEP")) return;
    auto *driver = new GDALDriver;
    driver->SetDescription("DEMSHEP");
    driver->SetMetadataItem(GDAL_DMD_LONGNAME, "Elevation resampled by multinode Shepard interpolation");
    driver->SetMetadataItem(GDAL_DMD_CONNECTION_PREFIX, demshep::PREFIX);
    driver->SetMetadataItem(GDAL_DMD_OPENOPTIONLIST, demshep::OPEN_OPTIONS);
    driver->SetMetadataItem(GDAL_DCAP_RASTER, "YES");
    driver->SetMetadataItem(GDAL_DCAP_VIRTUALIO, "YES");
    driver->pfnIdentify = demshep::identify;
    driver->pfnOpen = demshep::open;
    GetGDALDriverManager()->RegisterDriver(driver);
}
