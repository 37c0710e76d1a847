#include "backend/machine_code.h"

#include <llvm-c/Transforms/PassBuilder.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/ExecutionEngine/Orc/LLJIT.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/IR/Verifier.h>
#include <llvm/Support/TargetSelect.h>

#include <algorithm>
#include <stdexcept>

#include "backend/llvm_ir.h"
#include "backend/llvm_versions.h"

namespace cleave::backend {
namespace {

/// Plans are already inlined and specialised, and their loops are short. LLVM's full pipeline adds compile time alone.
constexpr const char* passes = "function(sroa,simplifycfg,early-cse,simplifycfg),globaldce";

void check(llvm::Error error) {
  if (error) throw std::runtime_error("LLVM: " + llvm::toString(std::move(error)));
}

template <class T>
T check(llvm::Expected<T> result) {
  check(result.takeError());
  return std::move(*result);
}

llvm::orc::JITTargetMachineBuilder target(Processor processor) {
  static const bool failed = llvm::InitializeNativeTarget() || llvm::InitializeNativeTargetAsmPrinter();
  if (failed) throw std::runtime_error("LLVM cannot generate code for this processor");
  llvm::orc::JITTargetMachineBuilder builder = check(llvm::orc::JITTargetMachineBuilder::detectHost());
  if (processor == Processor::Generic) builder = llvm::orc::JITTargetMachineBuilder(builder.getTargetTriple());
  builder.setRelocationModel(llvm::Reloc::PIC_).setCodeModel(llvm::CodeModel::Small);
  builder.setCodeGenOptLevel(light_optimisation);
  builder.getOptions().AllowFPOpFusion = llvm::FPOpFusion::Strict;
  return builder;
}

class Compilation {
 public:
  Compilation(const ir::Program& program, Processor processor)
      : machine_(check(target(processor).createTargetMachine())), module_(program.name, context_) {
    module_.setDataLayout(machine_->createDataLayout());
    set_triple(module_, *machine_);
    translate(program, module_);
    std::string faults;
    llvm::raw_string_ostream report(faults);
    if (llvm::verifyModule(module_, &report)) throw std::logic_error("invalid LLVM IR: " + faults);
    optimise();
  }

  std::string text() const {
    std::string result;
    llvm::raw_string_ostream stream(result);
    module_.print(stream, nullptr);
    return result;
  }

  std::string object() {
    llvm::SmallString<0> bytes;
    llvm::raw_svector_ostream stream(bytes);
    llvm::legacy::PassManager emitter;
    if (machine_->addPassesToEmitFile(emitter, stream, nullptr, object_file)) {
      throw std::runtime_error("LLVM cannot write object files for this processor");
    }
    emitter.run(module_);
    return std::string(bytes.str());
  }

 private:
  /// Through LLVM's C interface, whose header costs a fraction of PassBuilder.h to compile.
  void optimise() {
    const std::unique_ptr<LLVMOpaquePassBuilderOptions, void (*)(LLVMPassBuilderOptionsRef)> options(
        LLVMCreatePassBuilderOptions(), LLVMDisposePassBuilderOptions);
    auto* machine = reinterpret_cast<LLVMTargetMachineRef>(machine_.get());
    check(llvm::unwrap(LLVMRunPasses(llvm::wrap(&module_), passes, machine, options.get())));
  }

  std::unique_ptr<llvm::TargetMachine> machine_;
  llvm::LLVMContext context_;
  llvm::Module module_;
};

}  // namespace

std::string to_llvm_text(const ir::Program& program) { return Compilation(program, Processor::Generic).text(); }
std::string to_object(const ir::Program& program, Processor processor) {
  return Compilation(program, processor).object();
}

std::string host_description() {
  const llvm::orc::JITTargetMachineBuilder host = target(Processor::Host);
  std::vector<std::string> features = host.getFeatures().getFeatures();
  std::ranges::sort(features);
  return host.getCPU() + llvm::join(features, ",");
}

CompiledModule link_object(std::string_view object, const std::string& module_name) {
  const std::shared_ptr<llvm::orc::LLJIT> jit =
      check(llvm::orc::LLJITBuilder().setJITTargetMachineBuilder(target(Processor::Host)).create());
  llvm::orc::SymbolMap routines;
  for (const ir::Routine& routine : ir::routines()) {
    routines[jit->mangleAndIntern(routine.name)] = function_symbol(llvm::orc::ExecutorAddr::fromPtr(routine.address));
  }
  check(jit->getMainJITDylib().define(llvm::orc::absoluteSymbols(std::move(routines))));
  check(jit->addObjectFile(llvm::MemoryBuffer::getMemBufferCopy(object, module_name)));
  return CompiledModule(*check(jit->lookup("cleave_module_" + module_name)).toPtr<const abi::Module*>(), jit);
}

}  // namespace cleave::backend
