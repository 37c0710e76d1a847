/// \file
/// The formats of scenes: trees of placed meshes, with materials.
#pragma once

#include <string>

#include "io/output.h"

namespace cleave::io {}  // namespace cleave::io
