/// \file
/// What differs between the versions of LLVM that cmake/Llvm.cmake accepts.
#pragma once

#include <llvm/Config/llvm-config.h>
#include <llvm/ExecutionEngine/Orc/Core.h>
#include <llvm/IR/Module.h>
#include <llvm/Target/TargetMachine.h>

namespace cleave::backend {

#if LLVM_VERSION_MAJOR >= 18
inline constexpr auto light_optimisation = llvm::CodeGenOptLevel::Less;
inline constexpr auto object_file = llvm::CodeGenFileType::ObjectFile;
#else
inline constexpr auto light_optimisation = llvm::CodeGenOpt::Less;
inline constexpr auto object_file = llvm::CGFT_ObjectFile;
#endif

inline llvm::orc::SymbolMap::mapped_type function_symbol(llvm::orc::ExecutorAddr address) {
  const llvm::JITSymbolFlags flags = llvm::JITSymbolFlags::Exported | llvm::JITSymbolFlags::Callable;
#if LLVM_VERSION_MAJOR >= 17
  return {address, flags};
#else
  return {address.getValue(), flags};
#endif
}

inline void set_triple(llvm::Module& module, const llvm::TargetMachine& machine) {
#if LLVM_VERSION_MAJOR >= 21
  module.setTargetTriple(machine.getTargetTriple());
#else
  module.setTargetTriple(machine.getTargetTriple().str());
#endif
}

}  // namespace cleave::backend
