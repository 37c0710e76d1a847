#pragma once

#include "plan/ir.h"

namespace llvm {
class Module;
}

namespace cleave::backend {

/// Adds the program's functions and its exported abi::Module to an empty LLVM module.
void translate(const ir::Program& program, llvm::Module& module);

}  // namespace cleave::backend
