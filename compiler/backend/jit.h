/// \file
/// From a module's name to its machine code in this process.
#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include "cleave/rules.h"
#include "io/cache_file.h"

namespace cleave::backend {

struct JitSettings {
  std::filesystem::path cache = io::default_cache_folder();  // empty: no cache
  std::function<void(const std::string&)> warn;              // receives the checker's warnings
};

/// Compiles a .clv path or a standard module for maps of one shape, or loads it from the cache.
/// A module of dimension 3 alone, asked for dimension 2, is compiled for with_dimension(map, 3).
/// Throws InputError with every error that the checker found.
CompiledModule load_module(const std::string& module, const MapShape& shape, const JitSettings& settings = {});

}  // namespace cleave::backend
