#pragma once

#include <nlohmann/json_fwd.hpp>

namespace cleave::run {

/// Declared alone: a source that works on one includes <nlohmann/json.hpp> itself.
using Json = nlohmann::ordered_json;

}  // namespace cleave::run
