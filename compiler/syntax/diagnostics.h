/// \file
/// Messages about a user's module. Each kind has a golden file in tests/check/golden.
#pragma once

#include <cstddef>
#include <deque>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "syntax/source.h"

// clang-format off
#define CLEAVE_DIAGNOSTICS(X) \
  X(InvalidText) X(Syntax) X(TooDeep) X(BadNumber) \
  X(BadDimension) X(ImportNotFound) X(ImportCycle) X(ImportDimension) X(DuplicateName) \
  X(UnknownName) X(UnknownType) X(BadOrbit) X(TypeMismatch) X(BadArguments) X(NotConstant) X(Recursion) X(TooLarge) \
  X(Misplaced) X(NotAssignable) X(MissingReturn) X(BadSweep) X(BadPolicy) X(EmbeddingConflict) X(BadDerived) \
  X(MissingOrbit) X(OrbitRestated) X(OrbitLength) X(HookHole) X(MissingHook) X(ExtraHook) X(DuplicateDimension) \
  X(IncompleteNode) X(KeptDimensions) X(OpenCycle) X(UnprovenCycle) \
  X(WrongSide) X(MissingValue) X(UnresolvedMerge) X(SetTwice) X(SetDerived) X(DartDependent) \
  X(BadCell) X(BadRepetition) X(UnmatchedFacet) X(Disconnected) X(WrongCarrier) X(NoInverse) X(LostValue) \
  X(ImportedLoss) X(BadInteraction)
// clang-format on

namespace cleave::syntax {

#define CLEAVE_ENUMERATOR(name) name,
enum class Diag { CLEAVE_DIAGNOSTICS(CLEAVE_ENUMERATOR) };
#undef CLEAVE_ENUMERATOR

/// In the order of Diag.
std::span<const std::string_view> diagnostic_names();

struct Diagnostic {
  Diag kind;
  bool is_error = true;
  Span span;
  std::string cause, hint;
};

/// The place, the cause, the source line with a caret, and the hint; no final line end.
std::string render(const Diagnostic& diagnostic);

/// "did you mean 'x'?" for the candidate nearest to `name`, or `otherwise` if none is near.
std::string suggest(std::string_view name, const std::vector<std::string>& candidates, std::string otherwise);

class Diagnostics {
 public:
  /// Spans into the returned source stay good for as long as this object lives.
  const Source& keep(Source source) { return sources_.emplace_back(std::move(source)); }
  const std::deque<Source>& sources() const { return sources_; }

  /// Drops a repeat of a message, as when a module is checked in its second dimension.
  void error(Diag kind, const Span& span, std::string cause, std::string hint);
  void warning(Diag kind, const Span& span, std::string cause, std::string hint);

  /// Counts dropped repeats too, so that a pass can tell whether it found a fault.
  std::size_t errors_raised() const { return errors_raised_; }
  /// By file and position.
  std::vector<Diagnostic> sorted() const;
  /// The first few dozen, and how many more there are.
  std::string render_all() const;

 private:
  void add(Diagnostic diagnostic);

  std::deque<Source> sources_;
  std::vector<Diagnostic> all_;
  std::size_t errors_raised_ = 0;
};

}  // namespace cleave::syntax
