#include "cleave/jit.h"

#include <cstdio>

#include "backend/cache.h"
#include "backend/machine_code.h"
#include "check/check.h"
#include "plan/plan.h"

namespace cleave::backend {

namespace fs = std::filesystem;

namespace {

CacheEntry compile_to_object(const std::string& module, const MapShape& shape) {
  syntax::Diagnostics diagnostics;
  const ir::Program program = plan::plan_module(check::check_or_throw(module, diagnostics), shape);
  CacheEntry entry{program.name, diagnostics.render_all(), to_object(program, Processor::Host)};
  for (const syntax::Source& source : diagnostics.sources())
    entry.sources.emplace_back(fs::absolute(source.path), source.text);
  return entry;
}

}  // namespace
}  // namespace cleave::backend

namespace cleave {

void print_messages(const std::string& messages) {
  if (!messages.empty()) std::fprintf(stderr, "%s\n", messages.c_str());
}

std::filesystem::path default_cache_folder() { return system::default_cache_folder(); }

CompiledModule compile(const std::string& module, const MapShape& shape, const JitOptions& options) {
  const backend::CacheSlot slot(options.cache, module, shape);
  std::optional<backend::CacheEntry> entry = slot.load();
  if (!entry) {
    entry = backend::compile_to_object(module, shape);
    slot.store(*entry);
  }

  if (options.warn && !entry->warnings.empty()) options.warn(entry->warnings);
  return backend::link_object(entry->object, entry->module_name);
}

ModuleLoader jit_loader(const JitOptions& options) {
  return [options](const std::string& module, const MapShape& shape) { return compile(module, shape, options); };
}

}  // namespace cleave
