/* Figures of curves: --history, --surface and --line. The subjects are the command's operands. */
#pragma once
#include "driver/figure/picture.h"

Figure history_figure(Context *context, Subjects subjects);
Figure surface_figure(Context *context, Subjects subjects);
Figure line_figure(Context *context, Subjects subjects, Strings fields);
