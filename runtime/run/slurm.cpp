#include "run/slurm.h"

#include <fmt/format.h>

#include <sstream>

#include "cleave/error.h"
#include "system/process.h"
#include "system/temporary.h"
#include "system/text_file.h"

namespace cleave::run {
namespace {

/// With these a user narrows what squeue shows, which would make a job seem to have ended.
constexpr std::array squeue_filters{"SQUEUE_ACCOUNT", "SQUEUE_LICENSES", "SQUEUE_NAMES", "SQUEUE_PARTITION",
                                    "SQUEUE_QOS",     "SQUEUE_STATES",   "SQUEUE_USERS"};

struct SlurmAnswer {
  system::Ending ending;
  std::vector<std::string> lines;  // of both streams, but for blank ones

  std::string complaint() const {
    if (!lines.empty()) return fmt::format("{}", fmt::join(lines, "\n"));
    if (ending.signal != 0) return fmt::format("signal {} ended it", ending.signal);
    return fmt::format("it ended with status {} and no message", ending.status);
  }
};

SlurmAnswer ask_slurm(const std::vector<std::string>& command, const system::ChildOptions& options) {
  SlurmAnswer answer{system::run_child(command, options)};
  std::istringstream text(system::read_text(options.log));
  for (std::string line; std::getline(text, line);) {
    const std::size_t start = line.find_first_not_of(' ');
    if (start != std::string::npos) answer.lines.push_back(line.substr(start));
  }
  return answer;
}

std::string leading_digits(const std::string& line) { return line.substr(0, line.find_first_not_of("0123456789")); }

/// From "ID" or "ID;CLUSTER". A site's wrapper may give sbatch's usual sentence instead.
bool read_job_id(std::string line, SlurmJob& job) {
  constexpr std::string_view sentence = "Submitted batch job ";
  const bool is_sentence = line.starts_with(sentence);
  if (is_sentence) line.erase(0, sentence.size());

  const std::string id = leading_digits(line);
  const std::string rest = line.substr(id.size());
  const bool ends_well = is_sentence || rest.empty() || rest[0] == ';';
  if (id.empty() || !ends_well) return false;

  job.id = id;
  if (!rest.empty()) job.cluster = rest.substr(rest.find_last_of("; ") + 1);
  return true;
}

}  // namespace

std::vector<std::string> submit_to_slurm(SlurmJob& job, const std::vector<std::string>& arguments,
                                         const std::filesystem::path& folder, const std::filesystem::path& log) {
  std::vector<std::string> command{"sbatch", "--parsable", "--job-name=" + job.name};
  command.insert(command.end(), arguments.begin(), arguments.end());
  const SlurmAnswer answer = ask_slurm(command, {.log = log, .folder = folder});
  if (!answer.ending.succeeded()) throw InputError("Slurm refused the job: " + answer.complaint());

  std::vector<std::string> remarks;
  for (const std::string& line : answer.lines) {
    if (!read_job_id(line, job)) remarks.push_back(line);
  }
  if (job.id.empty()) throw InputError("sbatch gave no job's id: " + answer.complaint());
  return remarks;
}

std::size_t count_live_tasks(SlurmJob& job) {
  std::vector<std::string> command{"env"};
  for (const char* variable : squeue_filters) command.insert(command.end(), {"-u", variable});
  command.insert(command.end(), {"squeue", "--noheader", "--all", "--array", "--format=%i", "--name=" + job.name});
  if (!job.id.empty()) command.push_back("--jobs=" + job.id);
  if (!job.cluster.empty()) command.push_back("--clusters=" + job.cluster);

  const system::Temporary scratch = system::make_scratch_folder();
  const SlurmAnswer answer = ask_slurm(command, {.log = scratch.path() / "answer"});
  if (!answer.ending.succeeded()) {
    // Slurm forgets a job some minutes after its end.
    if (answer.complaint().find("Invalid job id") != std::string::npos) return 0;
    throw InputError("squeue failed: " + answer.complaint());
  }

  // A task's line is "ID_INDEX". Others are warnings, or name the cluster.
  std::size_t tasks = 0;
  for (const std::string& line : answer.lines) {
    const std::string id = leading_digits(line);
    if (id.empty()) continue;
    ++tasks;
    if (job.id.empty()) job.id = id;
  }
  return tasks;
}

std::string cancel_command(const SlurmJob& job) {
  const std::string cluster = job.cluster.empty() ? "" : "--clusters=" + job.cluster + " ";
  return "scancel " + cluster + (job.id.empty() ? "--name=" + job.name : job.id);
}

}  // namespace cleave::run
