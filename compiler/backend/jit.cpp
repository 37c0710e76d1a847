#include "backend/jit.h"

#include "backend/cache.h"
#include "backend/machine_code.h"
#include "check/check.h"
#include "plan/plan.h"

namespace cleave::backend {

namespace fs = std::filesystem;

namespace {

CacheEntry compile(const std::string& module, const MapShape& shape) {
  syntax::Diagnostics diagnostics;
  const ir::Program program = plan::plan_module(check::check_or_throw(module, diagnostics), shape);
  CacheEntry entry{program.name, diagnostics.render_all(), to_object(program, Processor::Host)};
  for (const syntax::Source& source : diagnostics.sources())
    entry.sources.emplace_back(fs::absolute(source.path), source.text);
  return entry;
}

}  // namespace

CompiledModule load_module(const std::string& module, const MapShape& shape, const JitSettings& settings) {
  const CacheSlot slot(settings.cache, module, shape);
  std::optional<CacheEntry> entry = slot.load();
  if (!entry) slot.store(entry.emplace(compile(module, shape)));
  if (settings.warn && !entry->warnings.empty()) settings.warn(entry->warnings);
  return link_object(entry->object, entry->module_name);
}

}  // namespace cleave::backend
