#pragma once

#include "cleave/rules.h"

namespace cleave::tearing {

/// With 0, one for each core.
Executor on_threads(int count);

}  // namespace cleave::tearing
