#include "generator/trace/datasets.h"

#include <errno.h>
#include <fcntl.h>
#include <hdf5.h>
#include <math.h>
#include <netcdf.h>
#include <netcdf_mem.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* The library gives zeros for what a truncated classic file lacks. So such a file is read from memory, with a
 * margin after it: values that change with the margin are not in the file. */
enum { MARGIN = 1 << 20 };

typedef struct {
    int id;
    char *bytes; /* of a classic file, and the margin */
    size_t size;
} File;

static void close_file(File file) {
    if (file.id >= 0) nc_close(file.id);
    if (file.bytes) munmap(file.bytes, file.size + MARGIN);
}

static char *map_with_margin(int descriptor, size_t size) {
    int access = PROT_READ | PROT_WRITE;
    char *bytes = mmap(NULL, size + MARGIN, access, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (bytes == MAP_FAILED) return NULL;
    if (mmap(bytes, size, access, MAP_PRIVATE | MAP_FIXED | MAP_NORESERVE, descriptor, 0) == bytes)
        return bytes;
    munmap(bytes, size + MARGIN);
    return NULL;
}

static const char *open_file(const char *path, File *file) {
    *file = (File){.id = -1};
    struct stat status;
    char magic[4] = "";
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) return strerror(errno);
    if (read(descriptor, magic, 3) == 3 && !strcmp(magic, "CDF") && !fstat(descriptor, &status)) {
        file->size = (size_t)status.st_size;
        file->bytes = map_with_margin(descriptor, file->size);
    }
    close(descriptor);
    int id = -1;
    int fault = file->bytes ? nc_open_mem("data", NC_NOWRITE, file->size + MARGIN, file->bytes, &id)
                            : nc_open(path, NC_NOWRITE, &id);
    if (!fault) file->id = id;
    return fault ? "it is not a NetCDF or HDF5 file, or is truncated, or has a broken link" : NULL;
}

static bool read_whole(Arena *arena, File file, int variable, Numbers *numbers) {
    if (nc_get_var_double(file.id, variable, numbers->items)) return false;
    if (!file.bytes) return true;
    double *again = NEW(arena, double, numbers->count + 1);
    memset(file.bytes + file.size, 1, MARGIN);
    return !nc_get_var_double(file.id, variable, again) &&
           !memcmp(again, numbers->items, (size_t)numbers->count * sizeof *again);
}

static const char *text_attribute(Arena *arena, int file, int variable, const char *name) {
    nc_type type = NC_NAT;
    size_t length = 0;
    if (nc_inq_att(file, variable, name, &type, &length)) return "";
    char *text = NEW(arena, char, length + 1);
    if (type == NC_CHAR) nc_get_att_text(file, variable, name, text);
    char *string = NULL;
    if (type != NC_STRING || length != 1 || nc_get_att_string(file, variable, name, &string)) return text;
    text = arena_format(arena, "%s", string ? string : "");
    nc_free_string(1, &string);
    return text;
}

static Numbers number_attribute(Arena *arena, int file, int variable, const char *name) {
    size_t length = 0;
    if (nc_inq_attlen(file, variable, name, &length)) return (Numbers){0};
    Numbers numbers = {.items = NEW(arena, double, length + 1)};
    if (!nc_get_att_double(file, variable, name, numbers.items)) numbers.count = (int)length;
    return numbers;
}

static bool holds_numbers(nc_type type) { return type <= NC_UINT64 && type != NC_CHAR; }

static Variable describe(Arena *arena, int file, int id) {
    char name[NC_MAX_NAME + 1] = "";
    int dimensions[NC_MAX_VAR_DIMS];
    int rank = 0;
    nc_inq_var(file, id, name, NULL, &rank, dimensions, NULL);
    Variable variable = {.name = arena_format(arena, "%s", name),
                         .axis = text_attribute(arena, file, id, "axis")};
    for (int d = 0; d < rank; d++) {
        Dimension *dimension = PUSH(arena, variable.dimensions);
        nc_inq_dim(file, dimensions[d], name, &dimension->length);
        dimension->name = arena_format(arena, "%s", name);
    }
    return variable;
}

static bool has_all_scales(Arena *arena, hid_t file, const Variable *variable) {
    hid_t list = H5Aopen_by_name(file, variable->name, "DIMENSION_LIST", H5P_DEFAULT, H5P_DEFAULT);
    /* A scale is its own dimension. */
    if (list < 0) return H5Aexists_by_name(file, variable->name, "CLASS", H5P_DEFAULT) != 0;
    hid_t type = H5Aget_type(list);
    hid_t space = H5Aget_space(list);
    int rank = variable->dimensions.count;
    hvl_t *scales = NEW(arena, hvl_t, rank + 1);
    bool has_all = H5Sget_simple_extent_npoints(space) == rank && H5Tget_class(type) == H5T_VLEN &&
                   H5Aread(list, type, scales) >= 0;
    for (int d = 0; d < rank; d++) {
        has_all &= scales[d].len > 0;
        H5free_memory(scales[d].p);
    }
    H5Sclose(space);
    H5Tclose(type);
    H5Aclose(list);
    return has_all;
}

/* Where a plain HDF5 file does not name a dataset's dimensions, NetCDF guesses them from their lengths. */
static void forget_guesses(Arena *arena, const char *path, Variables variables) {
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT);
    if (file < 0) return;
    EACH (variable, variables) {
        if (has_all_scales(arena, file, variable)) continue;
        EACH (dimension, variable->dimensions) dimension->name = "";
    }
    H5Fclose(file);
}

const char *list_variables(Arena *arena, const char *path, Variables *variables) {
    File file;
    const char *complaint = open_file(path, &file);
    int count = 0;
    if (!complaint) nc_inq_nvars(file.id, &count);
    for (int id = 0; id < count; id++) {
        nc_type type = NC_NAT;
        if (!nc_inq_vartype(file.id, id, &type) && holds_numbers(type))
            *PUSH(arena, *variables) = describe(arena, file.id, id);
    }
    close_file(file);
    forget_guesses(arena, path, *variables);
    return complaint;
}

/* How the stored numbers stand for values. */
typedef struct {
    Numbers missing;
    double least, most; /* that are valid */
    double scale, offset;
    double wrap; /* what a signed type that holds unsigned numbers takes from the large ones */
} Packing;

/* What the library leaves where nothing was written. Bytes need all their values, so they have none. */
static double default_fill(nc_type type) {
    switch (type) {
    case NC_SHORT: return NC_FILL_SHORT;
    case NC_INT: return NC_FILL_INT;
    case NC_UINT: return NC_FILL_UINT;
    case NC_INT64: return (double)NC_FILL_INT64;
    case NC_FLOAT: return (double)NC_FILL_FLOAT;
    case NC_DOUBLE: return NC_FILL_DOUBLE;
    default: return NAN;
    }
}

static double item_or(Numbers numbers, int n, double otherwise) {
    return n < numbers.count ? numbers.items[n] : otherwise;
}

static double as_unsigned(const Packing *packing, double stored) {
    return stored < 0 && isfinite(stored) ? stored + packing->wrap : stored;
}

static Packing packing_of(Arena *arena, int file, int id) {
    nc_type type = NC_NAT;
    size_t bytes = 0;
    nc_inq_vartype(file, id, &type);
    nc_inq_type(file, type, NULL, &bytes);
    Packing packing = {.scale = item_or(number_attribute(arena, file, id, "scale_factor"), 0, 1),
                       .offset = item_or(number_attribute(arena, file, id, "add_offset"), 0, 0)};
    bool is_whole = type != NC_FLOAT && type != NC_DOUBLE;
    if (is_whole && !strcasecmp(text_attribute(arena, file, id, "_Unsigned"), "true"))
        packing.wrap = ldexp(1, 8 * (int)bytes);
    Numbers missing = number_attribute(arena, file, id, "missing_value");
    EACH (value, missing) *PUSH(arena, packing.missing) = type == NC_FLOAT ? (double)(float)*value : *value;
    /* Packed values use the whole range of their type. */
    double usual_fill = packing.scale != 1 || packing.wrap > 0 ? (double)NAN : default_fill(type);
    *PUSH(arena, packing.missing) = item_or(number_attribute(arena, file, id, "_FillValue"), 0, usual_fill);
    Numbers range = number_attribute(arena, file, id, "valid_range");
    double least = item_or(number_attribute(arena, file, id, "valid_min"), 0, item_or(range, 0, -INFINITY));
    double most = item_or(number_attribute(arena, file, id, "valid_max"), 0, item_or(range, 1, INFINITY));
    packing.least = as_unsigned(&packing, least);
    packing.most = as_unsigned(&packing, most);
    return packing;
}

static double unpacked(const Packing *packing, double stored) {
    EACH (missing, packing->missing)
        if (stored == *missing) return NAN;
    stored = as_unsigned(packing, stored);
    if (stored < packing->least || stored > packing->most) return NAN;
    return packing->offset != 0 ? stored * packing->scale + packing->offset : stored * packing->scale;
}

static const char *read_values(Arena *arena, File file, const char *name, Numbers *numbers) {
    int id = 0;
    if (nc_inq_varid(file.id, name, &id)) return "is not there";
    Variable variable = describe(arena, file.id, id);
    double count = 1;
    EACH (dimension, variable.dimensions) count *= (double)dimension->length;
    if (count > MOST_VALUES) return "has more than 8 million values; a snapshot(...) can have any size";
    *numbers = (Numbers){.items = NEW(arena, double, (size_t)count + 1), .count = (int)count};
    if (!read_whole(arena, file, id, numbers))
        return "cannot be read; the file is truncated, or is compressed in a way that this NetCDF lacks";
    Packing packing = packing_of(arena, file.id, id);
    EACH (value, *numbers) *value = unpacked(&packing, *value);
    return NULL;
}

const char *read_variable(Arena *arena, const char *path, const char *name, Numbers *numbers) {
    File file;
    const char *complaint = open_file(path, &file);
    if (!complaint) complaint = read_values(arena, file, name, numbers);
    close_file(file);
    return complaint;
}
