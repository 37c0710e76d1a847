#include "check/sources.h"

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <utility>
#include <vector>

#include "cleave/error.h"
#include "syntax/parse.h"
#include "system/installation.h"
#include "system/text_file.h"

namespace cleave::check {

namespace fs = std::filesystem;
using syntax::Declaration;
using syntax::Diag;

namespace {

/// Imports are read by recursion, so a longer chain is refused as if it were a cycle.
constexpr std::size_t deepest_import = 100;

std::string standard_modules_hint(const std::string& name) {
  std::vector<std::string> names;
  std::error_code unreadable;
  for (const auto& entry : fs::directory_iterator(standard_folder(), unreadable)) {
    if (entry.path().extension() == ".clv") names.push_back(entry.path().stem());
  }
  if (names.empty()) return "there are no standard modules in " + standard_folder().string() + "; set CLEAVE_RULES";

  std::ranges::sort(names);
  std::string list;
  for (const std::string& each : names) list += (list.empty() ? "" : ", ") + each;
  return syntax::suggest(name, names, "the standard modules are " + list + "; a file's name ends in .clv");
}

class Reader {
 public:
  explicit Reader(syntax::Diagnostics& diagnostics) : diagnostics_(diagnostics) {}

  /// The file's position in the program, unless it has errors.
  std::optional<std::size_t> read(const fs::path& path, const std::string& shown) {
    std::string text = system::read_text(path);
    const fs::path identity = fs::weakly_canonical(path);
    if (done_.contains(identity)) return done_[identity];

    std::optional<syntax::File> file = parse(diagnostics_.keep({shown, path, std::move(text)}), diagnostics_);
    if (!file) {
      done_[identity] = std::nullopt;
      return std::nullopt;
    }

    // Its imports come before it in the program.
    open_.push_back(identity);
    for (const Declaration& declaration : file->declarations) follow(declaration, path);
    open_.pop_back();

    const std::size_t position = program.files.size();
    program.files.push_back(std::move(*file));
    done_[identity] = position;
    return position;
  }

  Program program;

 private:
  void follow(const Declaration& import, const fs::path& from) {
    const bool standard = import.kind == Declaration::Kind::Import;
    if (!standard && import.kind != Declaration::Kind::ImportFile) return;
    const auto& [name, span] = import.name;
    const fs::path path = standard ? standard_folder() / (name + ".clv") : from.parent_path() / name;

    std::error_code missing;
    if (!fs::is_regular_file(path, missing)) {
      diagnostics_.error(Diag::ImportNotFound, span, "there is no module '" + name + "'",
                         standard ? standard_modules_hint(name) : "the path is relative to the importing file");
    } else if (std::ranges::find(open_, fs::weakly_canonical(path)) != open_.end() || open_.size() > deepest_import) {
      diagnostics_.error(Diag::ImportCycle, span, "importing '" + name + "' leads back to this file",
                         "move what the modules share into a file of its own");
    } else if (const auto position = read(path, standard ? name + ".clv" : path.lexically_normal().string())) {
      program.imported[&import] = *position;
    }
  }

  syntax::Diagnostics& diagnostics_;
  std::vector<fs::path> open_;
  std::map<fs::path, std::optional<std::size_t>> done_;
};

bool is_path(const std::string& module) { return module.find_first_of("/.") != std::string::npos; }

}  // namespace

fs::path standard_folder() {
  if (const char* chosen = std::getenv("CLEAVE_RULES")) return chosen;
  return system::installation_folder() / "share/cleave/rules";
}

fs::path find_module(const std::string& module) {
  if (is_path(module)) return module;
  fs::path path = standard_folder() / (module + ".clv");
  std::error_code missing;
  if (fs::exists(path, missing)) return path;
  throw InputError("there is no standard module '" + module + "': " + standard_modules_hint(module));
}

Program read_program(const std::string& module, syntax::Diagnostics& diagnostics) {
  Reader reader(diagnostics);
  reader.read(find_module(module), is_path(module) ? module : module + ".clv");
  return std::move(reader.program);
}

}  // namespace cleave::check
