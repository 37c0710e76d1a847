/// \file
/// One module bound to one map: the state that generated code and its routines share.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "cleave/rules.h"
#include "gmap/journal.h"
#include "gmap/manifest.h"
#include "gmap/match_tables.h"
#include "gmap/storage.h"

namespace cleave::gmap_internal {

struct HandleQueue {
  std::vector<abi::Word> handles;
  std::size_t next = 0;
  bool is_stack = false;  // newest first, which keeps spreading work in the processor's caches
};

class Session : public abi::Context {
 public:
  Session(CompiledModule module, GMap& map, const Kernels& available, const Limits& chosen);
  static Session& of(abi::Context* context) { return *static_cast<Session*>(context); }

  /// Runs an entry on `words`, after catching up with whatever else has changed the map.
  void call(int entry, abi::Word* result);
  void refresh_derived();

  const Manifest& manifest() const { return *code.manifest_; }
  abi::Entry entry(int number) const { return code.entries_[number]; }
  void grow_buffer(std::uint32_t buffer, std::size_t count);

  CompiledModule code;
  Storage& storage;
  Limits limits;
  std::vector<Kernel> kernels;
  std::vector<abi::Word> words;
  Journal journal{storage};
  const char* failed_postcondition = "";
  MatchTables matches{*this};
  Executor executor = [](std::size_t count, const auto& task) {
    for (std::size_t k = 0; k < count; ++k) task(k);
  };
  std::vector<Value> yielded;
  std::vector<std::string> crossed_seams;
  std::size_t seams_crossed_before = 0;  // the application that the journal is open for

  // Kept between calls, so that the routines allocate nothing in the steady state.
  std::vector<HandleQueue> lists;
  std::uint32_t open_lists = 0;
  std::vector<std::uint32_t> watching;  // the first Context::watchers count
  Block reached, covered;

 private:
  void bind();
  void run_entry(int entry, abi::Word* result);

  std::uint64_t id_;
  std::vector<abi::Cells*> tables_;
  std::vector<abi::Values*> columns_;
  std::vector<ColumnStore*> derived_;
  std::vector<abi::Buffer> buffers_;
  std::vector<Block> buffer_blocks_;
};

}  // namespace cleave::gmap_internal
