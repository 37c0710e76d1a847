#include "run/sweep.h"

#include <fmt/format.h>

#include <atomic>
#include <mutex>
#include <nlohmann/json.hpp>
#include <thread>

#include "render/contact_sheet.h"
#include "system/atomic_file.h"
#include "system/process.h"
#include "system/text_file.h"

namespace cleave::run {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_pictures = 72;
/// Slurm's usual MaxArraySize. In a larger sweep each task takes several runs.
constexpr std::size_t most_tasks = 1000;

fs::path scene_file(const fs::path& folder, const Variant& variant) {
  return folder / "scenes" / (variant.name + ".toml");
}
fs::path log_file(const fs::path& folder, const Variant& variant) { return folder / "logs" / (variant.name + ".log"); }
/// A run folder appears whole or not at all.
bool is_finished(const fs::path& folder, const Variant& variant) {
  return fs::exists(folder / variant.name / "summary.json");
}

void run_here(const std::vector<const Variant*>& pending, const fs::path& folder, const SweepOptions& options) {
  std::atomic<std::size_t> next = 0;
  std::mutex telling;
  std::size_t done = 0;
  const auto work = [&] {
    for (std::size_t k = next++; k < pending.size(); k = next++) {
      std::vector<std::string> command = options.command;
      command.insert(command.end(), {scene_file(folder, *pending[k]), "-o", folder / pending[k]->name});
      std::string outcome;
      try {
        outcome = system::run_child(command, {log_file(folder, *pending[k])}).succeeded() ? "done" : "failed";
      } catch (const InputError& error) {
        outcome = error.what();
      }
      const std::lock_guard lock(telling);
      if (options.tell) options.tell(fmt::format("[{}/{}] {}: {}", ++done, pending.size(), pending[k]->name, outcome));
    }
  };
  std::vector<std::jthread> workers(options.processes);
  for (std::jthread& worker : workers) worker = std::jthread(work);
}

std::string in_quotes(std::string_view text, char quote, std::string_view escaped) {
  std::string result(1, quote);
  for (const char c : text) result += c == quote ? escaped : std::string_view(&c, 1);
  return result + quote;
}

void run_on_slurm(const std::vector<const Variant*>& pending, const fs::path& folder, const SweepOptions& options) {
  const std::size_t tasks = std::min(pending.size(), most_tasks);
  std::string command;
  for (const std::string& word : options.command) command += in_quotes(word, '\'', R"('\'')") + " ";
  // The list is part of the script, which Slurm copies, so a later sweep cannot change it.
  std::string script = "#!/bin/sh\nrun() { " + command +
                       R"("scenes/$1.toml" -o "$1" >"logs/$1.log" 2>&1; })"
                       "\ncase $SLURM_ARRAY_TASK_ID in\n";
  for (std::size_t task = 0; task < tasks; ++task) {
    script += fmt::format("{})", task);
    for (std::size_t k = task; k < pending.size(); k += tasks) script += fmt::format(" run {};", pending[k]->name);
    script += ";\n";
  }
  system::write_atomically(folder / "job.sh", script + "esac\nexit 0\n");
  const fs::path log = folder / "logs/sbatch.log";
  system::run_child({"sbatch", "--wait", "--job-name=cleave", fmt::format("--array=0-{}", tasks - 1),
                     "--output=logs/slurm_%A_%a.log", "job.sh"},
                    {log, folder});
  const std::string answer = system::read_text(log);
  if (answer.find("Submitted batch job") == std::string::npos)
    throw InputError("Slurm refused the job: " + answer.substr(0, answer.find_last_not_of('\n') + 1));
}

std::string cause_of_failure(const fs::path& log) {
  const std::string text = fs::exists(log) ? system::read_text(log) : "";
  const std::size_t at = text.rfind("error: ");
  return at == std::string::npos ? "it ended with no message, so it crashed or was stopped"
                                 : text.substr(at + 7, text.find('\n', at) - at - 7);
}

struct Result {
  std::string status = "failed", figures = ",,,", message;
};

/// The figures are over the bodies that can break.
Result result_of(const fs::path& folder, const Variant& variant) {
  if (!is_finished(folder, variant)) return {.message = cause_of_failure(log_file(folder, variant))};
  try {
    const auto summary = nlohmann::json::parse(system::read_text(folder / variant.name / "summary.json"));
    std::size_t pieces = 0;
    double mass = 0;
    double largest = 0;
    for (const auto& body : summary.at("bodies")) {
      if (body.at("method") == "rigid") continue;
      mass += body.at("mass").get<double>();
      pieces += body.at("fragments").size();
      for (const auto& fragment : body.at("fragments")) largest = std::max(largest, fragment.at("mass").get<double>());
    }
    const auto& seconds = summary.at("seconds");
    return {summary.contains("diverged") ? "diverged" : "done",
            fmt::format("{},{},{},{:.3f}", pieces, mass, largest,
                        seconds.value("setup", 0.0) + seconds.value("simulate", 0.0) + seconds.value("write", 0.0)),
            summary.value("diverged", "")};
  } catch (const nlohmann::json::exception& error) {
    return {.message = std::string("its summary.json is damaged; remove the run's folder: ") + error.what()};
  }
}

std::string field(const std::string& text) {
  return text.find_first_of(",\"\n") == std::string::npos ? text : in_quotes(text, '"', R"("")");
}

std::size_t gather(const Variants& variants, const fs::path& folder) {
  std::string table = "run";
  for (const std::string& key : variants.keys) table += "," + field(key);
  table += ",status,pieces,mass,largest_mass,seconds,message\n";
  std::vector<render::Picture> pictures;
  std::size_t failed = 0;
  for (std::size_t k = 0; k < variants.all.size(); ++k) {
    const Variant& variant = variants.all[k];
    const Result result = result_of(folder, variant);
    failed += static_cast<std::size_t>(result.status != "done");
    std::string label = result.status == "done" ? "" : result.status + ": ";
    table += variant.name;
    for (std::size_t i = 0; i < variants.keys.size(); ++i) {
      table += "," + field(variant.values[i]);
      label += fmt::format("{}={}  ", variants.keys[i], variant.values[i]);
    }
    table += fmt::format(",{},{},{}\n", result.status, result.figures, field(result.message));
    const fs::path preview = folder / variant.name / "preview.png";
    if (k * most_pictures >= pictures.size() * variants.all.size())
      pictures.push_back({fs::exists(preview) ? system::read_bytes(preview) : "", label});
  }
  system::write_atomically(folder / "sweep.csv", table);
  system::write_atomically(folder / "sweep.png", render::draw_contact_sheet(pictures));
  return failed;
}

}  // namespace

SweepCounts sweep(const Variants& variants, const fs::path& output, const SweepOptions& options) {
  const fs::path folder = fs::absolute(output);
  const bool is_a_sweep = fs::is_directory(folder / "scenes") && fs::is_directory(folder / "logs");
  if (fs::exists(folder) && !is_a_sweep && (!fs::is_directory(folder) || !fs::is_empty(folder))) {
    throw InputError(fmt::format("'{}' holds something other than a sweep; choose another folder", output.string()));
  }
  fs::create_directories(folder / "scenes");
  fs::create_directories(folder / "logs");
  std::vector<const Variant*> pending;
  for (const Variant& variant : variants.all) {
    if (is_finished(folder, variant)) continue;
    system::write_atomically(scene_file(folder, variant), variant.scene);
    fs::remove(log_file(folder, variant));
    pending.push_back(&variant);
  }
  if (!pending.empty()) (options.on_slurm ? run_on_slurm : run_here)(pending, folder, options);
  return {variants.all.size(), variants.all.size() - pending.size(), gather(variants, folder)};
}

}  // namespace cleave::run
