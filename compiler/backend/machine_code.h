/// \file
/// What LLVM makes of a program. This header keeps LLVM's own out of the rest of the compiler.
#pragma once

#include <string>
#include <string_view>

#include "cleave/rules.h"
#include "plan/ir.h"

namespace cleave::backend {

enum class Processor { Generic, Host };

/// Optimised, as the text of a .ll file.
std::string to_llvm_text(const ir::Program& program);

/// The bytes of a position-independent object file, which links with the map's library.
std::string to_object(const ir::Program& program, Processor processor);

/// Names the host's processor and its features: code made for one may not run on another.
std::string host_description();

/// Links an object into this process. Throws std::runtime_error if it is damaged.
CompiledModule link_object(std::string_view object, const std::string& module_name);

}  // namespace cleave::backend
