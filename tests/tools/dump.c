/* usage: dump FILE [DATASET]
 * Prints the dataset's sizes, x first, and then its values. With no dataset, it prints a line for each of the
 * file's: its name, its sizes and a hash of its bits. */
#include "support/hdf_read.h"

#include <stdio.h>
#include <stdlib.h>
#include <xxhash.h>

static bool dump(hid_t file, const char *name, bool hashed) {
    fs_box box = {{0}, {0}};
    int dimension = fs_hdf_get_shape(file, name, box.high);
    size_t count = (size_t)(box.high[0] * box.high[1] * box.high[2]);
    double *values = calloc(count + 1, sizeof *values);
    bool read = dimension && fs_hdf_get_box(file, name, dimension, box, values);
    if (hashed) printf("%s ", name);
    for (int d = 0; d < dimension; d++)
        printf("%lld%c", (long long)box.high[d], hashed || d + 1 < dimension ? ' ' : '\n');
    if (hashed) printf("%016llx\n", (unsigned long long)XXH3_64bits(values, count * sizeof *values));
    for (size_t n = 0; read && !hashed && n < count; n++) printf("%.17g\n", values[n]);
    free(values);
    return read;
}

static herr_t visit(hid_t file, const char *name, const H5L_info_t *link, void *context) {
    (void)link, (void)context;
    int64_t cells[3];
    return fs_hdf_get_shape(file, name, cells) && !dump(file, name, true) ? -1 : 0;
}

int main(int argc, char **argv) {
    char complaint[512] = "usage: dump FILE [DATASET], with a dataset that the file has";
    hid_t file = argc > 1 ? fs_hdf_open(argv[1], complaint, sizeof complaint) : -1;
    bool read = file >= 0 && (argc > 2 ? dump(file, argv[2], false)
                                       : H5Lvisit(file, H5_INDEX_NAME, H5_ITER_INC, visit, NULL) >= 0);
    if (!read) fprintf(stderr, "%s\n", complaint);
    return !read;
}
