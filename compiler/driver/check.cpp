#include "check/check.h"

#include <fmt/core.h>

#include <algorithm>
#include <memory>
#include <nlohmann/json.hpp>

#include "driver/command.h"
#include "driver/output.h"

namespace cleave::driver {
namespace {

nlohmann::json describe(const syntax::Diagnostic& diagnostic) {
  return {{"file", diagnostic.span.source->name},
          {"line", diagnostic.span.line},
          {"column", diagnostic.span.column},
          {"severity", diagnostic.is_error ? "error" : "warning"},
          {"kind", syntax::diagnostic_names()[static_cast<std::size_t>(diagnostic.kind)]},
          {"message", diagnostic.cause},
          {"hint", diagnostic.hint}};
}

nlohmann::json check_one(const std::string& module, const Common& common) {
  syntax::Diagnostics diagnostics;
  nlohmann::json report{{"module", module}, {"ok", false}, {"diagnostics", nlohmann::json::array()}};

  try {
    for (const check::Module& checked : check::check_module(module, diagnostics)) {
      report["ok"] = true;
      if (common.json) continue;
      fmt::print("{}: safe in dimension {} (rules: {}, scripts: {})\n", module, checked.dimension,
                 std::ranges::count_if(checked.rules, &check::Rule::exported),
                 std::ranges::count_if(checked.scripts, &check::Script::exported));
    }
  } catch (const InputError& error) {
    report["error"] = error.what();
    fmt::print(stderr, "error: {}\n", error.what());
  }

  print_messages(diagnostics.render_all());
  for (const syntax::Diagnostic& diagnostic : diagnostics.sorted())
    report["diagnostics"].push_back(describe(diagnostic));
  return report;
}

}  // namespace

Command check_command() {
  const auto modules = std::make_shared<std::vector<std::string>>();
  return {"check",
          "Prove that every rule of a module is safe",
          "Example: cleave check my_rules.clv",
          {{"MODULE", "A .clv file, or the name of a standard module", modules.get(), true}},
          [modules](const Common& common) {
            nlohmann::json reports;
            for (const std::string& module : *modules) reports.push_back(check_one(module, common));
            const bool ok =
                std::ranges::all_of(reports, [](const nlohmann::json& report) { return report["ok"].get<bool>(); });
            if (common.json) print_json({{"ok", ok}, {"modules", reports}});
            return ok ? 0 : 1;
          },
          false};
}

}  // namespace cleave::driver
