#include "run/sweep_table.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "render/contact_sheet.h"
#include "run/csv.h"
#include "run/json.h"
#include "system/atomic_file.h"
#include "system/cancellation.h"
#include "system/text_file.h"

namespace cleave::run {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_pictures = 72;

struct RunResult {
  std::string status = "failed";
  std::string figures = ",,,";  // the cells from `pieces` to `seconds`
  std::string message;
};

std::string cause_of_failure(const fs::path& log) {
  if (!fs::exists(log)) return "it never started";

  constexpr std::string_view mark = "error: ";
  const std::string text = system::read_text(log);
  const std::size_t at = text.rfind(mark);
  if (at == std::string::npos) return "it ended with no message, so it crashed or was stopped";

  const std::size_t start = at + mark.size();
  return text.substr(start, text.find('\n', start) - start);
}

/// Over the bodies that can break.
std::string figures_of(const Json& summary) {
  std::size_t pieces = 0;
  double mass = 0;
  double largest = 0;
  for (const Json& body : summary.at("bodies")) {
    if (body.at("method") == "rigid") continue;
    mass += body.at("mass").get<double>();
    pieces += body.at("fragments").size();
    for (const Json& fragment : body.at("fragments")) largest = std::max(largest, fragment.at("mass").get<double>());
  }

  const Json& stages = summary.at("seconds");
  const double seconds = stages.value("setup", 0.0) + stages.value("simulate", 0.0) + stages.value("write", 0.0);
  return fmt::format("{},{},{},{:.3f}", pieces, mass, largest, seconds);
}

RunResult result_of(const SweepFolder& folder, const std::string& run) {
  if (!folder.is_finished(run)) return {.message = cause_of_failure(folder.log(run))};

  try {
    const Json summary = Json::parse(system::read_text(folder.output(run) / "summary.json"));
    return {summary.contains("diverged") ? "diverged" : "done", figures_of(summary), summary.value("diverged", "")};
  } catch (const Json::exception& error) {
    return {.message = std::string("its summary.json is damaged; remove the run's folder: ") + error.what()};
  }
}

std::string table_heading(const Variants& variants) {
  std::string line = "run";
  for (const std::string& key : variants.keys) line += "," + csv_text(key);
  return line + ",status,pieces,mass,largest_mass,seconds,message\n";
}

std::string table_row(const Variant& variant, const RunResult& result) {
  std::string line = variant.name;
  for (const VariedValue& value : variant.values) line += "," + (value.is_text ? csv_text(value.shown) : value.shown);
  return line + fmt::format(",{},{},{}\n", result.status, result.figures, csv_text(result.message));
}

render::Picture labelled_preview(const std::vector<std::string>& keys, const Variant& variant, const RunResult& result,
                                 const SweepFolder& folder) {
  std::string label = result.status == "done" ? "" : result.status + ": ";
  for (std::size_t k = 0; k < keys.size(); ++k) label += fmt::format("{}={}  ", keys[k], variant.values[k].typed);

  // What an interrupted run drew is no result.
  const fs::path preview = folder.output(variant.name) / "preview.png";
  const bool is_shown = result.status != "failed" && fs::exists(preview);
  return {is_shown ? system::read_bytes(preview) : "", label};
}

}  // namespace

std::size_t write_sweep_table(const Variants& variants, const SweepFolder& folder) {
  std::string table = table_heading(variants);
  std::vector<render::Picture> pictures;
  std::size_t failed = 0;
  for (std::size_t k = 0; k < variants.all.size(); ++k) {
    system::throw_if_cancelled();
    const Variant& variant = variants.all[k];
    const RunResult result = result_of(folder, variant.name);
    table += table_row(variant, result);
    if (result.status != "done") ++failed;

    // The pictures are spread evenly over the runs.
    const bool is_picture_due = k * most_pictures >= pictures.size() * variants.all.size();
    if (is_picture_due) pictures.push_back(labelled_preview(variants.keys, variant, result, folder));
  }

  system::write_atomically(folder.path() / "sweep.csv", table);
  system::write_atomically(folder.path() / "sweep.png", render::draw_contact_sheet(pictures));
  return failed;
}

}  // namespace cleave::run
