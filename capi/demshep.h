/* libdemshep: smooth surfaces over elevation rasters, by multinode Shepard interpolation.
 *
 * A *surface* answers at points. A *plan* makes a raster on a target grid. Both read their heights from a *source*
 * and take their settings from *options*. This header is valid C99 and C++.
 *
 * Errors     A function returns DEMSHEP_OK or another demshep_status, and demshep_last_error() then gives a message.
 *            Results come back through pointers. A null pointer where none is allowed, a freed or foreign handle,
 *            a size that overflows and a fault inside the library are all errors, not crashes.
 * Ownership  Free each handle once, in any order: a plan keeps its source alive. Freeing NULL does nothing.
 *            Structs, strings, options and coordinates are copied by the call that takes them. The cells of a source
 *            are not: they, and the `user` pointers of a source and a host, must outlive all that is made from them.
 * Threads    Any handle may be used from many threads at once, and freed while others still use it.
 * Callbacks  They run only on a thread that is inside a call to the library, never on a thread of its own. Those of
 *            a monitor and a writer run on the thread that passed them. Those of a source or a host run one at a
 *            time, on any thread that is using the handle, and must not use that handle themselves. They return 0 to
 *            go on. They must not throw or longjmp.
 * Processes  The library holds a Go runtime. It cannot be unloaded, and in a child that was forked after loading,
 *            every call gives DEMSHEP_FORKED. Either exec after the fork, or dlopen the library in the child.
 * Signals    Go needs SA_ONSTACK on every signal handler, so each call adds that flag to the handlers of the usual
 *            signals. Give it yourself to one for a real-time signal, or one installed while a call is under way.
 * Text       All text is UTF-8. Messages quote option names in backticks, as in `src_nodata`.
 * Stability  Within one DEMSHEP_ABI_VERSION, functions, structs and numbers stay as they are. Later releases add
 *            functions, options, host operations and JSON keys.
 */
#ifndef DEMSHEP_H
#define DEMSHEP_H

#include <stddef.h>
#include <stdint.h>

#define DEMSHEP_ABI_VERSION 1

#if defined(_WIN32) && defined(DEMSHEP_BUILDING)
#define DEMSHEP_API __declspec(dllexport)
#else
#define DEMSHEP_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Status and versions ---- */

typedef int demshep_status;
enum {
    DEMSHEP_OK = 0,
    DEMSHEP_USAGE = 1,     /* an option, pointer or handle is wrong, whatever the data */
    DEMSHEP_INPUT = 2,     /* the data cannot be used, or not with these options */
    DEMSHEP_IO = 3,        /* reading or writing failed */
    DEMSHEP_LIMIT = 4,     /* the job exceeds a stated limit, the memory or the disk */
    DEMSHEP_CANCELLED = 5, /* a callback stopped the job */
    DEMSHEP_EXISTS = 6,    /* the output is there already */
    DEMSHEP_INTERNAL = 7,  /* a fault in demshep */
    DEMSHEP_FORKED = 8     /* this process was forked after the library was loaded */
};

/* The message of this thread's latest failed call. It is never NULL, and lasts until the thread's next failure. */
DEMSHEP_API const char *demshep_last_error(void);

/* The DEMSHEP_ABI_VERSION of the loaded library. */
DEMSHEP_API int demshep_abi_version(void);

/* The release, such as "0.1.0". The text is the library's. */
DEMSHEP_API demshep_status demshep_version(const char **version);

/* Frees text that a function returned through a `char **`. */
DEMSHEP_API demshep_status demshep_text_free(char *text);

/* ---- Cells and grids ---- */

typedef int demshep_type;
enum {
    DEMSHEP_FLOAT32 = 1,
    DEMSHEP_FLOAT64 = 2,
    DEMSHEP_BYTE = 3,
    DEMSHEP_INT8 = 4,
    DEMSHEP_UINT16 = 5,
    DEMSHEP_INT16 = 6,
    DEMSHEP_UINT32 = 7,
    DEMSHEP_INT32 = 8,
    DEMSHEP_UINT64 = 9,
    DEMSHEP_INT64 = 10
};

/* A rectangle of cells. x counts columns and y rows, from 0. */
typedef struct demshep_window {
    int64_t x, y, width, height;
} demshep_window;

/* The cells of a window, in native byte order and aligned for their type. */
typedef struct demshep_array {
    void *data; /* the window's first cell */
    demshep_type type;
    demshep_window window;
    ptrdiff_t column_stride, row_stride; /* in bytes, and may be negative; 0 means packed */
} demshep_array;

/* A row of floats or doubles. */
typedef struct demshep_vector {
    void *data;
    demshep_type type;
    ptrdiff_t stride; /* in bytes, and may be negative; 0 means packed */
} demshep_vector;

/* Where a raster lies on the map. */
typedef struct demshep_grid {
    int64_t width, height;
    /* GDAL's: the corner (column, row) lies at x = g[0] + column g[1] + row g[2], y = g[3] + column g[4] + row g[5].
     * All zero means that the raster is not georeferenced. */
    double geotransform[6];
    const char *crs; /* WKT, or NULL; x is east or longitude whatever axis order it states */
} demshep_grid;

/* What is known of a raster besides its cells. Start from all zero. NaN and infinity are always voids. */
typedef struct demshep_raster {
    demshep_grid grid;
    demshep_type type;
    int has_nodata;
    double nodata;               /* the stored value that marks voids */
    double scale, offset;        /* a height is stored * scale + offset; a scale of 0 counts as 1 */
    const char *unit;            /* such as "m" or "ft", or NULL */
    const char *name;            /* for messages, or NULL */
    const char *description;     /* of the band, or NULL */
    const char *const *metadata; /* "KEY=VALUE" texts that end with NULL, or NULL */
} demshep_raster;

/* Fits an even axis to the centres of two or more columns or rows, as is done for a netCDF file. It gives the outer
 * edge of the first cell and the step, for a geotransform; and `even` is 0 if the centres are too far off for that. */
DEMSHEP_API demshep_status demshep_fit_axis(const double *centres, size_t count, double *edge, double *step, int *even);

/* ---- Options ---- */

/* Settings by name. Wherever a function takes options, NULL means the defaults. */
typedef struct demshep_options demshep_options;

/* Makes options that hold the defaults, or a copy of `from` if that is not NULL. */
DEMSHEP_API demshep_status demshep_options_new(const demshep_options *from, demshep_options **options);
DEMSHEP_API demshep_status demshep_options_free(demshep_options *options);

/* Sets an option as the command does: ("factor", "4"), ("degree", "3,2"), ("no-overshoot", "true").
 * The name may be in any case, with "_" for "-". After an error the options are as they were. */
DEMSHEP_API demshep_status demshep_options_set(demshep_options *options, const char *name, const char *value);

/* Makes `grid` the target, as the option "like" does with a file's grid. */
DEMSHEP_API demshep_status demshep_options_set_grid(demshep_options *options, const demshep_grid *grid);

/* Fixes the target to the grid that a plan with the same options chose, or to an overview of it. Plans that are made
 * later, elsewhere or with another GDAL then agree with that one. Leave the other options as they were for it. */
DEMSHEP_API demshep_status demshep_options_settle_grid(demshep_options *options, const demshep_grid *grid);

/* Describes every option, in a JSON array of {name, group, value, choices, default, help, label, kind, repeats,
 * files_only}. `kind` is the type of the value, such as "switch", "number" or "crs". The text is the library's. */
DEMSHEP_API demshep_status demshep_options_list(const char **json);

/* ---- Progress, messages and cancelling ---- */

/* Hears how a call goes. Wherever a function takes a monitor it may be NULL, and so may each callback. A callback
 * that returns other than 0 makes the call end soon with DEMSHEP_CANCELLED. */
typedef struct demshep_monitor {
    void *user;
    int (*progress)(void *user, double done);     /* from 0 to 1, about ten times a second or more often */
    int (*cancel)(void *user);                    /* asked as often as progress is told */
    int (*note)(void *user, const char *text);    /* a choice that demshep made */
    int (*warning)(void *user, const char *text); /* something doubtful in the data */
} demshep_monitor;

/* ---- Hosts: files and coordinate systems ---- */

/* The library does not link GDAL. To read or write files, or to change CRS, it asks a host that has one. A host
 * moves pixels and metadata and decides nothing. It implements only the operations that its calls need.
 *
 * operation      arguments (JSON)                     reply (JSON)  buffer
 * -- to read files
 * open           id, name                             DATASET
 * read           id, band, x, y, width, height, type                the cells to fill, packed
 * read_mask      id, band, x, y, width, height, type                the same from GDAL's mask band: 0 is a void
 * close          id  (of a file or a transform)
 * -- to change CRS
 * parse_crs      definition                           crs (WKT 2)
 * same_crs       a, b                                 same
 * new_transform  id, from, to
 * transform      id, count                                          count doubles x, then count doubles y, to convert
 *                                                                   in place; NaN where a point has no image
 * warp_grid      grid, arguments                      GRID, that gdalwarp makes of grid with these arguments
 * -- for some options and inputs
 * open_with      id, name, options                    DATASET, opened with these open options
 * list           name                                 names, of the files in this folder of GDAL's and below it
 * layers         name                                 names, of a vector file's layers
 * geometries     name, layer, where                   crs, geometries: [2D WKB without curves, in base64]
 * new_operation  as new_transform, and from_epoch, to_epoch (0 if unknown), back (empty, or the PROJ operation
 *                that leads from `to` to `from`)
 * -- to write files
 * drivers                                             drivers: [{name, extensions, writes, types}]
 * create         id, path, options, layout: LAYOUT    (starts a one-band GeoTIFF with these creation options)
 * write          id, x, y, width, height, type                      the cells to write, packed
 * copy           src, dst, driver, options            (GDALCreateCopy, with demshep_request_progress)
 * -- to convert heights. Both CRSs are taken to three dimensions, and ballpark operations are forbidden.
 * height_operations     from, to, longitude, latitude      operations: [{name, accuracy (negative if unknown), usable,
 *                                                          missing: [grids]}], PROJ's at that place, in its order
 * grid_folders                                             folders: [..], where PROJ looks for grids; for messages
 * new_height_transform  id, from, to, from_epoch, to_epoch
 * transform_heights     id, count                          as transform, with count doubles z after the y
 * -- to read and write features. Without vector_drivers, points are read and written as delimited text alone.
 * vector_drivers                                           drivers, as above
 * open_vector           id, name                           files: [..], layers: [LAYER]
 * select_layer          id, layer, where, fields, keep     (layer and fields count from 0; where is SQL or empty)
 * read_features         id, count                          count (at most that, and 0 at the end), size (of their
 *                                                          BATCH), fault (an error that ended them early)
 * take_features         id                                 the buffer is to be filled with that BATCH
 * release_features      id, number                         (with `keep`, features are numbered from 1 as they are
 *                                                          read, and held until a number as high is released)
 * layer_options         driver                             xml, the driver's DS_LAYER_CREATIONOPTIONLIST
 * create_vector         id, path, driver, name, options, geometry, crs, fields: [FIELD], copy, keep_ids
 * write_features        id, count                          the buffer holds a BATCH of the fields that are not copied
 *
 * GRID     {width, height, geotransform: [6 numbers, or none], crs}
 * LAYOUT   GRID and {type, nodata, unit, description, metadata: {KEY: VALUE}, epoch, undeclared}
 * DATASET  GRID and {driver, files: [..], metadata: {KEY: VALUE}, control_points, subdatasets: [{name, description}],
 *          epoch, axes_swapped, overviews: [the first band's widths], virtual (a VRT's XML),
 *          fault (an error that GDAL got over in opening),
 *          bands: [{type, nodata, masked, scale, offset, unit, description, block_width, block_height, colour,
 *          half_float (Float32 with NBITS=16)}]}
 * LAYER    {name, geometry, crs, id_column, fields: [FIELD], features (their number, or -1 if a lone layer cannot
 *          tell quickly)}
 * FIELD    {name, type (such as "Real"), single (its subtype is Float32), original}
 * BATCH    The ids, the geometries, and for each field a byte per feature that is 1 for null, and then its values.
 *          Ids, Integer and Integer64 are int64_t, and Real is double. Geometries (little-endian ISO WKB without
 *          curves, empty for none) and the texts of other types are all their lengths as int64_t, and then all their
 *          bytes. Numbers are in native byte order, and nothing is padded.
 *
 * A layer's `geometry` is ISO's number for its type, or 100 for none. `copy` is 0, or the id of an open vector file.
 * Each feature then starts as a copy of the kept one whose number the BATCH has for its id, and with `keep_ids` has
 * the id of that one. A field whose `original` is not 0 takes its values from the field with that number, counted from
 * 1, and if its type is empty also its definition.
 *
 * The library picks each id. Bands count from 1. Types and colours go by GDAL's names ("Float32", "Gray"). `masked`
 * tells that the mask flags have neither GMF_ALL_VALID nor GMF_NODATA. x is east or longitude in every CRS.
 * `axes_swapped` tells that the dataset's axis mapping is not that one. `undeclared` asks for no nodata value.
 * Bytes marked PIXELTYPE=SIGNEDBYTE are "Int8", and are read as GDAL gives them.
 * A key may be left out of a reply if it is empty, as nodata is where there is none. A real number may be given as
 * a string, which is how "nan" and "inf" travel. Any reply may have `warnings`, a list of texts for the monitor.
 * A byte of a name that is not UTF-8 travels as the escape \udc80 to \udcff.
 *
 * serve returns DEMSHEP_OK; or DEMSHEP_CANCELLED; or, for a failure or an operation that it does not know, any other
 * number, with the cause in the reply's `error`. A host whose warp_grid takes only -t_srs adds `unsupported: true`
 * to that for other arguments, and the library then applies gdalwarp's rules itself. */
typedef struct demshep_request {
    const char *operation;
    const char *arguments;
    void *buffer;
    size_t buffer_size; /* in bytes */
} demshep_request;

typedef struct demshep_host {
    void *user;
    int (*serve)(void *user, demshep_request *request);
} demshep_host;

/* Gives the reply to the request being served. The text is copied. */
DEMSHEP_API demshep_status demshep_request_reply(demshep_request *request, const char *json);

/* Reports progress on a long request. It is a GDALProgressFunc, so it returns 1 to go on and 0 to stop. */
DEMSHEP_API int demshep_request_progress(double done, const char *ignored, void *request);

/* ---- Sources ---- */

typedef struct demshep_source demshep_source;

/* Reads heights from `count` arrays of one type, without copying them. They do not overlap, and need only cover what
 * will be read (see demshep_plan_needs); with none, the source serves for planning alone and raster->type counts.
 * `voids` is NULL, or has for each of `values` a DEMSHEP_BYTE array that is not 0 at a void.
 * `raster` may be NULL if there is one array, which is then the whole raster. */
DEMSHEP_API demshep_status demshep_source_from_arrays(const demshep_raster *raster, const demshep_array *values,
                                                      const demshep_array *voids, size_t count,
                                                      demshep_source **source);

/* Moves the packed cells of one window. It returns 0, or DEMSHEP_CANCELLED, or any other number for DEMSHEP_IO. */
typedef int (*demshep_cells_callback)(void *user, const demshep_array *cells);

/* Reads heights through a callback, which is asked for floats if they hold every value of raster->type, and for
 * doubles otherwise. */
DEMSHEP_API demshep_status demshep_source_from_callback(const demshep_raster *raster, demshep_cells_callback read,
                                                        void *user, demshep_source **source);

DEMSHEP_API demshep_status demshep_source_free(demshep_source *source);

/* ---- Surfaces: values at points ---- */

/* A surface computes in double precision. It is NaN in a void cell and outside the raster, which reaches half a cell
 * past the outer nodes. A product is "height" (or NULL), "slope", "aspect", "hillshade", "profile-curvature",
 * "plan-curvature", "dzdx" or "dzdy". */
typedef struct demshep_surface demshep_surface;

/* Builds the surface over a source. x and y hold the coordinate of each column and each row of nodes: strictly
 * ascending or descending, evenly spaced or not. Where one is NULL the geotransform gives it, or node i lies at i. */
DEMSHEP_API demshep_status demshep_surface_new(const demshep_source *source, const double *x, const double *y,
                                               const demshep_options *options, demshep_surface **surface);

/* Builds the surface over a raster file. It reads only the cells around the points that it is asked for. */
DEMSHEP_API demshep_status demshep_surface_open(const demshep_host *host, const char *name,
                                                const demshep_options *options, const demshep_monitor *monitor,
                                                demshep_surface **surface);

DEMSHEP_API demshep_status demshep_surface_free(demshep_surface *surface);

/* Describes the surface's source. The strings last as long as the surface. */
DEMSHEP_API demshep_status demshep_surface_raster(const demshep_surface *surface, demshep_raster *raster);

/* Gives the patches' degree in x and y, which may have dropped to suit a tiny grid, and the weights' power. */
DEMSHEP_API demshep_status demshep_surface_parameters(const demshep_surface *surface, int degree[2], double *power);

/* Sets z[i] to the height at (x[i], y[i]). */
DEMSHEP_API demshep_status demshep_surface_heights(const demshep_surface *surface, size_t count, const double *x,
                                                   const double *y, double *z);

/* Sets element i of out[k] to products[k] at (x[i], y[i]). */
DEMSHEP_API demshep_status demshep_surface_sample(const demshep_surface *surface, size_t count, const demshep_vector *x,
                                                  const demshep_vector *y, size_t product_count,
                                                  const char *const *products, const demshep_vector *out,
                                                  const demshep_monitor *monitor);

/* Sets column i of row j of an array of floats or doubles to a product at (x[i], y[j]). On even grids a plan is
 * much faster. */
DEMSHEP_API demshep_status demshep_surface_sample_grid(const demshep_surface *surface, const double *x, const double *y,
                                                       const char *product, const demshep_array *out,
                                                       const demshep_monitor *monitor);

/* ---- Patches and weights ---- */

/* The surface is the sum of weight * polynomial over its patches. A patch goes by the column and row of its first
 * node, which may be a ghost outside the raster.
 *
 * A function that lists things sets *count to how many there are, and writes at most `capacity` of them.
 * Call it with a capacity of 0 and NULL to learn the count. */

#define DEMSHEP_PATCH_SIDE 6

/* p(x, y) = sum of coefficients[l * columns + k] * ((x - centre_x) / scale_x)^k * ((y - centre_y) / scale_y)^l */
typedef struct demshep_patch {
    int columns, rows;
    double x[DEMSHEP_PATCH_SIDE], y[DEMSHEP_PATCH_SIDE];
    double z[DEMSHEP_PATCH_SIDE * DEMSHEP_PATCH_SIDE]; /* z[l * columns + k] is the height at (x[k], y[l]) */
    double centre_x, centre_y, scale_x, scale_y;
    double coefficients[DEMSHEP_PATCH_SIDE * DEMSHEP_PATCH_SIDE];
} demshep_patch;

typedef struct demshep_weight {
    int64_t column, row;
    double weight;
} demshep_weight;

/* Lists the columns (axis 0) or rows (axis 1) at which the patches that lie wholly on the raster start. */
DEMSHEP_API demshep_status demshep_surface_patch_starts(const demshep_surface *surface, int axis, int64_t *starts,
                                                        size_t capacity, size_t *count);

/* Fits the patch that starts at a node. */
DEMSHEP_API demshep_status demshep_surface_patch(const demshep_surface *surface, int64_t column, int64_t row,
                                                 demshep_patch *patch);

/* Lists the patches that matter at a point. Their weights sum to 1. Outside the raster there are none. */
DEMSHEP_API demshep_status demshep_surface_weights(const demshep_surface *surface, double x, double y,
                                                   demshep_weight *weights, size_t capacity, size_t *count);

/* ---- Plans: rasters on a target grid ---- */

/* A raster that has been worked out but not computed: heights, or the option "product", on the grid that the options
 * ask for. Its cells do not depend on the windows or threads that compute them. */
typedef struct demshep_plan demshep_plan;

/* Plans a raster, and reads no cells. `host` may be NULL if the target stays in the source's CRS. */
DEMSHEP_API demshep_status demshep_plan_new(const demshep_source *source, const demshep_options *options,
                                            const demshep_host *host, const demshep_monitor *monitor,
                                            demshep_plan **plan);

/* Plans a raster from a file, which stays open until the plan is freed. */
DEMSHEP_API demshep_status demshep_plan_open(const demshep_host *host, const char *name, const demshep_options *options,
                                             const demshep_monitor *monitor, demshep_plan **plan);

DEMSHEP_API demshep_status demshep_plan_free(demshep_plan *plan);

/* Describes the raster that the plan makes. It always has a nodata value. The strings last as long as the plan. */
DEMSHEP_API demshep_status demshep_plan_layout(const demshep_plan *plan, demshep_raster *layout);

/* Gives how many source cells a target cell typically spans, across and down, for choosing the size of windows. */
DEMSHEP_API demshep_status demshep_plan_steps(const demshep_plan *plan, double steps[2]);

/* Gives the largest power of two n such that every n-th cell of the source is enough for a fair preview. */
DEMSHEP_API demshep_status demshep_plan_stride(const demshep_plan *plan, int *stride);

/* Lists the windows of the source that computing a window of the target may read: none if it is off the source, and
 * two if it crosses the seam of a global grid. */
DEMSHEP_API demshep_status demshep_plan_needs(const demshep_plan *plan, const demshep_window *window,
                                              demshep_window *needed, size_t capacity, size_t *count);

/* Computes any window of the raster straight into an array of the layout's type. */
DEMSHEP_API demshep_status demshep_plan_fill(const demshep_plan *plan, const demshep_array *out,
                                             const demshep_monitor *monitor);

/* Computes the whole raster and hands it to `write` tile by tile, from left to right and top to bottom. Memory does
 * not grow with the raster. A tile's cells last until `write` returns. */
DEMSHEP_API demshep_status demshep_plan_run(const demshep_plan *plan, demshep_cells_callback write, void *user,
                                            const demshep_monitor *monitor);

/* Gives the text of a VRT that shows a raster on a grid by one of GDAL's own methods, for comparison: "bilinear",
 * "cubic", "cubicspline" or "lanczos". source->name is the absolute path of floating-point heights with NaN at voids,
 * and has_nodata tells whether it has any. `operation` is PROJ's, or NULL. Free the text with demshep_text_free. */
DEMSHEP_API demshep_status demshep_warped_vrt(const demshep_raster *source, const demshep_grid *target,
                                              const char *method, const char *operation, char **vrt);

/* ---- Surfaces through scattered points and contours ---- */

/* The surface of `demshep grid`, kept in memory. `settings` is NULL, or holds that command's flags as "name=value"
 * texts that end with NULL: {"noise=0.2", "resolution=5", NULL}. */
typedef struct demshep_scattered demshep_scattered;

/* Builds the surface through `count` heights, which it copies. The first of them form `line_count` lines, with
 * line_lengths[k] vertices in line k, and the rest are points. One with NaN is left out. `host` may be NULL unless a
 * setting names a file, a change of CRS, or a CRS other than in WKT. */
DEMSHEP_API demshep_status demshep_scattered_new(size_t count, const demshep_vector *x, const demshep_vector *y,
                                                 const demshep_vector *z, size_t line_count, const size_t *line_lengths,
                                                 const char *const *settings, const demshep_host *host,
                                                 const demshep_monitor *monitor, demshep_scattered **surface);

/* Builds the surface through the points and lines of files, which it reads at once. `names` end with NULL. */
DEMSHEP_API demshep_status demshep_scattered_open(const demshep_host *host, const char *const *names,
                                                  const char *const *settings, const demshep_monitor *monitor,
                                                  demshep_scattered **surface);

DEMSHEP_API demshep_status demshep_scattered_free(demshep_scattered *surface);

/* Gives {points, lines, left_out, repeats, spacing}, and with the setting "check" also check: {points, surface, tin},
 * whose last two are {mean, rms, largest}. `table` receives the check as the command prints it. Either may be NULL;
 * free the others with demshep_text_free. */
DEMSHEP_API demshep_status demshep_scattered_report(const demshep_scattered *surface, char **json, char **table);

/* Sets z[i] to the height at (x[i], y[i]), in the CRS of the layout. It is NaN outside the convex hull. */
DEMSHEP_API demshep_status demshep_scattered_heights(const demshep_scattered *surface, size_t count,
                                                     const demshep_vector *x, const demshep_vector *y,
                                                     const demshep_vector *z, const demshep_monitor *monitor);

/* Describes the raster that the command would write. The strings last as long as the surface. */
DEMSHEP_API demshep_status demshep_scattered_layout(const demshep_scattered *surface, demshep_raster *layout,
                                                    const demshep_monitor *monitor);

/* Computes any window of that raster straight into an array of the layout's type. */
DEMSHEP_API demshep_status demshep_scattered_fill(const demshep_scattered *surface, const demshep_array *out,
                                                  const demshep_monitor *monitor);

/* ---- Whole jobs on files ---- */

/* An output appears only when it is complete: after an error, whatever was there is as it was. `json` may be NULL;
 * otherwise it receives the result, to be freed with demshep_text_free. */

/* Does what `demshep resample` does, or with the option "product" what `demshep derive` does. The result is a LAYOUT. */
DEMSHEP_API demshep_status demshep_resample_file(const demshep_host *host, const char *src, const char *dst,
                                                 const demshep_options *options, const demshep_monitor *monitor,
                                                 char **json);

/* Does what demshep_surface_sample does on a raster file, for points in any CRS, and warns once of those that stay
 * empty. `points_crs` is in any form that GDAL takes, such as "EPSG:4326"; NULL means the raster's. */
DEMSHEP_API demshep_status demshep_sample(const demshep_host *host, const char *src, const char *points_crs,
                                          const demshep_options *options, size_t count, const demshep_vector *x,
                                          const demshep_vector *y, size_t product_count, const char *const *products,
                                          const demshep_vector *out, const demshep_monitor *monitor);

/* The jobs below have options of their own. `settings` is NULL, or holds the flags of the command of the same name as
 * "name=value" texts that end with NULL: {"factor=4,8", "report=report.html", NULL}. */

/* Runs any job that the command has, by its name, such as "resample" or "sample". `operands` are the command's file
 * names, none left out, and end with NULL: {"dem.tif", "fine.tif", NULL}. The result of a job that writes one raster is
 * its LAYOUT. `text`, which may be NULL too, receives what the command prints on standard output. */
DEMSHEP_API demshep_status demshep_run(const demshep_host *host, const char *job, const char *const *operands,
                                       const char *const *settings, const demshep_monitor *monitor, char **json,
                                       char **text);

/* Does what `demshep sample` does. The result is {points, outside, void, unplaced}. */
DEMSHEP_API demshep_status demshep_sample_file(const demshep_host *host, const char *src, const char *points,
                                               const char *dst, const char *const *settings,
                                               const demshep_monitor *monitor, char **json);

/* Do what `demshep compare` and `demshep assess` do. The result is what their --json writes, and `table`, which may
 * be NULL too, receives what they print. */
DEMSHEP_API demshep_status demshep_compare(const demshep_host *host, const char *reference, const char *other,
                                           const char *const *settings, const demshep_monitor *monitor, char **json,
                                           char **table);
DEMSHEP_API demshep_status demshep_assess(const demshep_host *host, const char *reference, const char *const *settings,
                                          const demshep_monitor *monitor, char **json, char **table);

/* Describes the settings of a job, such as "assess", as demshep_options_list does. */
DEMSHEP_API demshep_status demshep_settings_list(const char *job, const char **json);

/* Runs the demshep command, on the process's standard streams. `arguments` follow the program's name, and end with
 * NULL. The monitor serves only to cancel. */
DEMSHEP_API demshep_status demshep_command(const demshep_host *host, const char *const *arguments,
                                           const demshep_monitor *monitor, int *exit_status);

#ifdef __cplusplus
}
#endif

#endif
