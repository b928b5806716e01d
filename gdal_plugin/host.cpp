#include "host.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "library.h"
#include "vectors.h"

namespace demshep {
namespace {

void require(bool succeeded) {
    if (!succeeded) throw std::runtime_error("GDAL gave no reason");
}

CPLJSONObject describe_metadata(CSLConstList items) {
    CPLJSONObject metadata;
    for (; items && *items; ++items) {
        const std::string item = *items;
        const size_t equals = item.find('=');
        if (equals == std::string::npos) continue;
        // Add would take a "/" in a key for a path, and AddNoSplitName takes no plain string.
        CPLJSONArray value;
        value.Add(item.substr(equals + 1));
        metadata.AddNoSplitName(item.substr(0, equals), value[0]);
    }
    return metadata;
}

CPLJSONArray describe_subdatasets(CSLConstList items) {
    CPLJSONArray subdatasets;
    for (int i = 1; const char *name = CSLFetchNameValue(items, CPLSPrintf("SUBDATASET_%d_NAME", i)); ++i) {
        CPLJSONObject subdataset;
        subdataset.Add("name", name);
        subdataset.Add("description", CSLFetchNameValueDef(items, CPLSPrintf("SUBDATASET_%d_DESC", i), ""));
        subdatasets.Add(subdataset);
    }
    return subdatasets;
}

CPLJSONObject describe_band(GDALRasterBand &band) {
    CPLJSONObject description;
    int declared = FALSE, block_width = 0, block_height = 0;
    const double nodata = band.GetNoDataValue(&declared);
    if (declared) description.Add("nodata", exact(nodata));
    band.GetBlockSize(&block_width, &block_height);
    const CSLConstList storage = band.GetMetadata("IMAGE_STRUCTURE");
    const bool is_signed = EQUAL(CSLFetchNameValueDef(storage, "PIXELTYPE", ""), "SIGNEDBYTE");
    const bool has_16_bits = EQUAL(CSLFetchNameValueDef(storage, "NBITS", ""), "16");
    description.Add("half_float", has_16_bits && band.GetRasterDataType() == GDT_Float32);
    description.Add("type", is_signed ? "Int8" : GDALGetDataTypeName(band.GetRasterDataType()));
    description.Add("masked", (band.GetMaskFlags() & (GMF_ALL_VALID | GMF_NODATA)) == 0);
    description.Add("scale", exact(band.GetScale()));
    description.Add("offset", exact(band.GetOffset()));
    description.Add("unit", band.GetUnitType());
    description.Add("description", band.GetDescription());
    description.Add("block_width", block_width);
    description.Add("block_height", block_height);
    description.Add("colour", GDALGetColorInterpretationName(band.GetColorInterpretation()));
    return description;
}

int shown(int cells, int stride) { return (cells - 1) / stride + 1; }

void read(GDALRasterBand &band, int stride, const CPLJSONObject &arguments, void *buffer) {
    const int width = arguments.GetInteger("width"), height = arguments.GetInteger("height");
    const double across = 1.0 * band.GetXSize() / shown(band.GetXSize(), stride),
                 down = 1.0 * band.GetYSize() / shown(band.GetYSize(), stride);
    GDALRasterIOExtraArg window;
    INIT_RASTERIO_EXTRA_ARG(window);
    window.bFloatingPointWindowValidity = stride > 1;
    window.dfXOff = arguments.GetInteger("x") * across;
    window.dfYOff = arguments.GetInteger("y") * down;
    window.dfXSize = std::min(width * across, band.GetXSize() - window.dfXOff);
    window.dfYSize = std::min(height * down, band.GetYSize() - window.dfYOff);
    const int x = static_cast<int>(window.dfXOff), y = static_cast<int>(window.dfYOff);
    const auto end = [](double at, int side) { return static_cast<int>(std::min<double>(std::ceil(at), side)); };
    require(band.RasterIO(GF_Read, x, y, end(window.dfXOff + window.dfXSize, band.GetXSize()) - x,
                          end(window.dfYOff + window.dfYSize, band.GetYSize()) - y, buffer, width, height,
                          GDALGetDataTypeByName(arguments.GetString("type").c_str()), 0, 0, &window) == CE_None);
}

}  // namespace

Listener::Listener() {
    CPLPushErrorHandlerEx(hear, this);
    CPLSetCurrentErrorHandlerCatchDebug(FALSE);
}

Listener::~Listener() {
    CPLPopErrorHandler();
    CPLErrorSetState(last_kind_, last_number_, last_message_.c_str());
}

void CPL_STDCALL Listener::hear(CPLErr kind, CPLErrorNum, const char *message) {
    constexpr size_t MOST_MESSAGES = 20;
    auto *self = static_cast<Listener *>(CPLGetErrorHandlerUserData());
    auto &list = kind == CE_Warning ? self->warnings : self->errors;
    if (kind >= CE_Warning && list.size() < MOST_MESSAGES) list.emplace_back(message);
}

Opened Host::source(const std::string &input) const {
    if (datasets_.size() != 1) return {};
    // Others that came and went may be a VRT's members, or else tiles that will be opened again.
    const Opened &kept = datasets_.begin()->second;
    return opened_ == 1 || kept.name == input ? kept : Opened{};
}

Opened Host::open(const CPLJSONObject &arguments) const {
    Opened opened{nullptr, arguments.GetString("name"), ""};
    CPLStringList options;
    for (const auto &option : arguments.GetArray("options")) {
        options.AddString(option.ToString().c_str());
        opened.options += option.ToString() + "\n";
    }
    if (fixed_.dataset && fixed_.name == opened.name && fixed_.options == opened.options) return fixed_;
    const int flags = GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR | GDAL_OF_INTERNAL;
    opened.dataset = GDALDatasetUniquePtr(GDALDataset::Open(opened.name.c_str(), flags, nullptr, options.List()));
    require(opened.dataset != nullptr);
    return opened;
}

int Host::serve(void *host, demshep_request *request) {
    try {
        Listener listener;
        CPLJSONDocument arguments;
        CPLJSONObject reply;
        bool failed = true;
        try {
            require(arguments.LoadMemory(std::string(request->arguments)));
            // Some drivers report an error and carry on, with zeros for data.
            failed =
                static_cast<Host *>(host)->perform(*request, arguments.GetRoot(), reply) && !listener.errors.empty();
        } catch (const std::exception &error) {
            listener.errors.emplace_back(error.what());
        }
        if (failed) reply.Add("error", listener.errors.front());
        if (!failed && !listener.errors.empty()) reply.Add("fault", listener.errors.front());
        CPLJSONArray warnings;
        for (const std::string &warning : listener.warnings) warnings.Add(warning);
        reply.Add("warnings", warnings);
        const demshep_status sent =
            library().request_reply(request, reply.Format(CPLJSONObject::PrettyFormat::Plain).c_str());
        return failed ? DEMSHEP_IO : sent;
    } catch (...) {
        return DEMSHEP_INTERNAL;  // nothing may unwind through Go's frames
    }
}

bool Host::perform(const demshep_request &request, const CPLJSONObject &arguments, CPLJSONObject &reply) {
    const std::string operation = request.operation;
    const GInt64 id = arguments.GetLong("id");
    if (operation == "open" || operation == "open_with") {
        const Opened opened = open(arguments);
        describe(*opened.dataset, reply);
        datasets_[id] = opened;
        ++opened_;
        return false;  // a fault in the georeferencing leaves the cells readable
    }
    if (operation == "read" || operation == "read_mask") {
        GDALDataset &dataset = *datasets_.at(id).dataset;
        GDALRasterBand *band = dataset.GetRasterBand(arguments.GetInteger("band"));
        require(band != nullptr);
        read(operation == "read" ? *band : *band->GetMaskBand(), stride_of(dataset), arguments, request.buffer);
    } else if (operation == "close") {
        datasets_.erase(id);
        transforms_.erase(id);
    } else if (operation == "parse_crs") {
        reply.Add("crs", wkt_of(parse_crs(arguments.GetString("definition"))));
    } else if (operation == "same_crs") {
        const OGRSpatialReference other = parse_crs(arguments.GetString("b"));
        const char *const options[] = {"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES", nullptr};
        reply.Add("same", parse_crs(arguments.GetString("a")).IsSame(&other, options) != 0);
    } else if (operation == "new_transform" || operation == "new_operation") {
        transforms_[id] = new_transform(arguments);
        require(transforms_[id] != nullptr);
    } else if (operation == "new_height_transform") {
        transforms_[id] = new_height_transform(arguments);
        require(transforms_[id] != nullptr);
    } else if (operation == "height_operations") {
        list_height_operations(arguments, reply);
    } else if (operation == "grid_folders") {
        CPLJSONArray folders;
        const CPLStringList found(OSRGetPROJSearchPaths());
        for (int i = 0; i < found.size(); ++i) folders.Add(found[i]);
        reply.Add("folders", folders);
    } else if (operation == "layers") {
        list_layers(arguments, reply);
    } else if (operation == "geometries") {
        read_geometries(arguments, reply);
    } else if (operation == "list") {
        CPLJSONArray names;
        const CPLStringList found(VSIReadDirRecursive(arguments.GetString("name").c_str()));
        for (int i = 0; i < found.size(); ++i) names.Add(found[i]);
        reply.Add("names", names);
    } else if (operation == "transform" || operation == "transform_heights") {
        const size_t count = arguments.GetLong("count");
        double *x = static_cast<double *>(request.buffer);
        transform_points(*transforms_.at(id), count, x, x + count, operation == "transform" ? nullptr : x + 2 * count);
        return false;  // each point off the map is reported as an error
    } else if (operation == "warp_grid") {
        warp_grid(arguments, reply);
        return false;  // and so is each corner
    } else {
        throw std::runtime_error("the GDAL driver does not serve " + operation);
    }
    return true;
}

void Host::describe(GDALDataset &dataset, CPLJSONObject &reply) const {
    const int width = dataset.GetRasterXSize(), height = dataset.GetRasterYSize(), stride = stride_of(dataset);
    const int columns = shown(width, stride), rows = shown(height, stride);
    GeoTransform g;
    const bool placed = GDALGetGeoTransform(&dataset, g.data()) == CE_None;
    if (stride > 1) g = stretched(geotransform_of(dataset), 1.0 * width / columns, 1.0 * height / rows);
    describe_grid(reply, columns, rows, placed || stride > 1 ? &g : nullptr, dataset.GetSpatialRef());
    if (dataset.GetSpatialRef()) describe_coordinates(*dataset.GetSpatialRef(), reply);
    if (EQUAL(dataset.GetDriverName(), "VRT")) {
        const CSLConstList xml = dataset.GetMetadata("xml:VRT");
        if (xml && *xml) reply.Add("virtual", *xml);
    } else if (dataset.GetRasterCount() > 0 && stride == 1) {
        CPLJSONArray widths;
        GDALRasterBand &band = *dataset.GetRasterBand(1);
        for (int level = 0; level < band.GetOverviewCount(); ++level) widths.Add(band.GetOverview(level)->GetXSize());
        reply.Add("overviews", widths);
    }
    // The list of files is left out. It serves only to protect them from an output, and a mosaic's is slow to make.
    reply.Add("driver", dataset.GetDriverName());
    reply.Add("metadata", describe_metadata(dataset.GetMetadata()));
    reply.Add("control_points", dataset.GetGCPCount());
    reply.Add("subdatasets", describe_subdatasets(dataset.GetMetadata("SUBDATASETS")));
    CPLJSONArray bands;
    for (GDALRasterBand *band : dataset.GetBands()) bands.Add(describe_band(*band));
    reply.Add("bands", bands);
}

}  // namespace demshep
