/* series.xdmf, which presents a run's snapshots to ParaView and VisIt as one time series. `series` is an
 * array of the snapshots so far, each with its `file` and `time`. Nothing here is collective. */
#pragma once
#include "runtime/io/output.h"

fs_text fs_snapshot_name(int64_t number);
void fs_extend_series(const fs_output *output, Json *series, const char *name);

/* After a restart: lists the snapshots that stand. */
void fs_resume_series(const fs_output *output, Json *series);
