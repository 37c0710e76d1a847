#include "check/check.h"

#include <algorithm>
#include <cctype>

#include "check/declarations.h"
#include "check/imported_inverses.h"
#include "check/sources.h"

namespace cleave::check {
namespace {

using syntax::Diag;

void check_dimension_lines(const syntax::File& file, syntax::Diagnostics& diagnostics) {
  if (file.dimensions.empty()) {
    diagnostics.error(Diag::BadDimension, {file.source}, "the module does not say its dimension",
                      "start it with `dimension 2`, `dimension 3`, or `dimension 2, 3`");
    return;
  }

  for (const syntax::Word& dimension : file.dimensions) {
    if (dimension.text == "2" || dimension.text == "3") continue;
    diagnostics.error(Diag::BadDimension, dimension.span, "maps have dimension 2 or 3",
                      "surfaces have dimension 2, and solids dimension 3");
  }

  for (const syntax::Declaration& declaration : file.declarations) {
    const std::optional<syntax::Word>& only = declaration.only_dimension;
    if (!only || std::ranges::count(file.dimensions, only->text, &syntax::Word::text) > 0) continue;
    diagnostics.error(Diag::BadDimension, only->span, "this block is for a dimension that the module does not have",
                      "start the module with `dimension 2, 3`");
  }
}

/// The module's name becomes part of symbols in generated code.
std::string identifier_for(std::string_view text) {
  std::string name;
  constexpr unsigned char first_beyond_ascii = 0x80;
  for (const char c : text) {
    const bool is_plain = static_cast<unsigned char>(c) < first_beyond_ascii && std::isalnum(c) != 0;
    name += is_plain ? c : '_';
  }
  return name.empty() ? "module" : name;
}

}  // namespace

std::vector<Module> check_despite_losses(const std::string& module, syntax::Diagnostics& diagnostics) {
  const std::size_t errors = diagnostics.errors_raised();
  const Program program = read_program(module, diagnostics);
  for (const syntax::File& file : program.files) check_dimension_lines(file, diagnostics);
  if (diagnostics.errors_raised() != errors) return {};

  std::vector<Module> checked;
  for (const int dimension : {2, 3}) {
    if (!serves(program.files.back(), dimension)) continue;
    checked.push_back(check_in_dimension(program, dimension, diagnostics));
    checked.back().name = identifier_for(program.files.back().source->path.stem().string());
  }

  // An inverse that loses a value still leaves a module that can be examined.
  const auto is_fatal = [](const syntax::Diagnostic& each) { return each.is_error && each.kind != Diag::LostValue; };
  if (diagnostics.errors_raised() != errors && std::ranges::any_of(diagnostics.sorted(), is_fatal)) checked.clear();

  warn_of_imported_losses(program, checked, diagnostics);
  return checked;
}

std::vector<Module> check_module(const std::string& module, syntax::Diagnostics& diagnostics) {
  const std::size_t errors = diagnostics.errors_raised();
  std::vector<Module> checked = check_despite_losses(module, diagnostics);
  if (diagnostics.errors_raised() != errors) checked.clear();
  return checked;
}

std::vector<Module> check_or_throw(const std::string& module, syntax::Diagnostics& diagnostics) {
  std::vector<Module> checked = check_module(module, diagnostics);
  if (checked.empty()) throw InputError(diagnostics.render_all());
  return checked;
}

}  // namespace cleave::check
