#include "driver/solver/gpus.h"

#include "driver/shell/options.h"
#include "driver/shell/system.h"

#include <stdlib.h>
#include <string.h>

static const char *installed(Context *context) {
    const char *found =
        shell_output(context, "nvidia-smi --query-gpu=compute_cap --format=csv,noheader | sort -u");
    if (!found || *found < '1' || *found > '9') return "sm_80";
    const char *numbers = text_replace(context->arena, found, ".", "");
    return FORMAT(context, "sm_%s", text_replace(context->arena, numbers, "\n", ",sm_"));
}

Strings gpu_architectures(Context *context) {
    Strings names = option_list(context, OPT_ARCH, context->option[OPT_ARCH] ? "" : installed(context));
    EACH (name, names) {
        size_t digits = strncmp(*name, "sm_", 3) ? 0 : strspn(*name + 3, "0123456789");
        if (digits < 2 || (*name)[3 + digits + strspn(*name + 3 + digits, "af")])
            fail(context, EXIT_BAD_INPUT, "--arch %s: an architecture is written like sm_80", *name);
    }
    return names;
}

/* In kB, from the CUDA programming guide's table of compute capabilities. */
static int multiprocessor_size(long number) {
    if (number < 80) return number == 70 || number == 72 ? 96 : 64;
    if (number == 80 || number == 87) return 164;
    return number >= 90 && number < 120 ? 228 : 100;
}

/* Code for one architecture also runs on later ones, so a block takes no more than any of those allows: that
 * of sm_70 runs on sm_75, that of sm_80 on sm_86, and that of sm_90 on sm_120. */
static int block_size(long number) { return number < 70 ? 48 : number < 80 ? 64 : 99; }

void fit_to_gpus(Context *context, Target *target) {
    Strings names = gpu_architectures(context);
    target->cache_bytes = target->block_bytes = INT32_MAX;
    EACH (name, names) {
        long number = strtol(*name + 3, NULL, 10);
        target->cache_bytes = min_int(target->cache_bytes, multiprocessor_size(number) << 10);
        target->block_bytes = min_int(target->block_bytes, block_size(number) << 10);
    }
}
