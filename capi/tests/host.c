/* A host without GDAL, whose every file is a flat lake. Python's tests hold the protocol to the real GDAL. */
#include "check.h"

static const char *description;
static int open_files, warnings;
static demshep_request *last_request;

static int serve(void *user, demshep_request *request) {
    CHECK(user == (void *)1);
    last_request = request;
    if (!strcmp(request->operation, "open") && strstr(request->arguments, "lake")) {
        open_files++;
        return demshep_request_reply(request, description);
    }
    if (!strcmp(request->operation, "read")) {
        CHECK(strstr(request->arguments, "\"type\":\"Float32\""));
        for (size_t i = 0; i < request->buffer_size / sizeof(float); i++) ((float *)request->buffer)[i] = 3120;
        return demshep_request_reply(request, "{\"warnings\": [\"ripples\"]}");
    }
    if (!strcmp(request->operation, "close")) {
        open_files--;
        return DEMSHEP_OK;
    }
    demshep_request_reply(request, "{\"error\": \"not in this host\"}");
    return DEMSHEP_IO;
}

static int count_warning(void *user, const char *text) {
    (void)user;
    warnings += strcmp(text, "GDAL: ripples") == 0;
    return 0;
}

static const demshep_host host = {(void *)1, serve};

static void a_file_is_read_unpacked_and_closed(void) {
    const demshep_monitor monitor = {NULL, NULL, NULL, NULL, count_warning};
    float cells[4];
    const demshep_array out = {cells, DEMSHEP_FLOAT32, {8, 8, 2, 2}, 0, 0};
    demshep_plan *plan;
    demshep_raster layout;
    OK(demshep_plan_open(&host, "lake", option("factor", "2"), &monitor, &plan));
    OK(demshep_plan_layout(plan, &layout));
    CHECK(layout.grid.width == 18 && !strcmp(layout.unit, "m"));
    CHECK(!strcmp(layout.metadata[0], "AREA_OR_POINT=Point") && !layout.metadata[1]);
    OK(demshep_plan_fill(plan, &out, &monitor));
    OK(demshep_plan_fill(plan, &out, &monitor));
    NEAR(cells[3], 412, 1e-4);
    CHECK(warnings == 1 && open_files == 1);
    OK(demshep_plan_free(plan));
    CHECK(open_files == 0);
}

static void results_are_texts_to_free_once(void) {
    const char *settings[] = {"contour_interval=10", NULL}, *bare[] = {"overwrite", NULL};
    char *json, *table;
    OK(demshep_compare(&host, "lake", "another lake", settings, NULL, &json, &table));
    CHECK(strstr(json, "\"vertical\"") && strstr(table, "not defined") && open_files == 0);
    OK(demshep_text_free(table));
    OK(demshep_text_free(json));
    REFUSED(demshep_text_free(json), DEMSHEP_USAGE, "freed already");
    REFUSED(demshep_assess(&host, "lake", bare, NULL, &json, NULL), DEMSHEP_USAGE, "name=value");
    CHECK(!json);
}

static void a_host_that_fails_or_babbles_gives_errors(void) {
    demshep_surface *surface;
    REFUSED(demshep_surface_open(&host, "/vsimem/hill", NULL, NULL, &surface), DEMSHEP_INPUT, "not in this host");
    REFUSED(demshep_request_reply(last_request, "{}"), DEMSHEP_USAGE, "not being served");
    CHECK(!demshep_request_progress(0.5, NULL, last_request));
    description = "{\"width\": ";
    REFUSED(demshep_surface_open(&host, "/vsimem/lake", NULL, NULL, &surface), DEMSHEP_INPUT, "malformed");
    CHECK(open_files == 0);
}

int main(void) {
    description = "{\"width\": 9, \"height\": 9, \"geotransform\": [0, \"30\", 0, 0, 0, -30],"
                  " \"metadata\": {\"AREA_OR_POINT\": \"Point\"},"
                  " \"bands\": [{\"type\": \"Int16\", \"nodata\": \"nan\", \"scale\": 0.1, \"offset\": 100, \"unit\": \"m\"}]}";
    a_file_is_read_unpacked_and_closed();
    results_are_texts_to_free_once();
    a_host_that_fails_or_babbles_gives_errors();
    return 0;
}
