/* usage: dump FILE DATASET
 * Prints the dataset's sizes, x first, and then its values. */
#include "../../runtime/hdf_read.h"

#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    char complaint[512] = "usage: dump FILE DATASET, with a dataset that the file has";
    fs_box box = {{0}, {0}};
    hid_t file = argc == 3 ? fs_hdf_open(argv[1], complaint, sizeof complaint) : -1;
    int dimension = file < 0 ? 0 : fs_hdf_get_shape(file, argv[2], box.high);
    size_t count = (size_t)(box.high[0] * box.high[1] * box.high[2]);
    double *values = calloc(count + 1, sizeof *values);
    bool read = dimension && fs_hdf_get_box(file, argv[2], dimension, box, values);
    for (int d = 0; d < dimension; d++)
        printf("%lld%c", (long long)box.high[d], d + 1 < dimension ? ' ' : '\n');
    for (size_t n = 0; read && n < count; n++) printf("%.17g\n", values[n]);
    if (!read) fprintf(stderr, "%s\n", complaint);
    free(values);
    return !read;
}
