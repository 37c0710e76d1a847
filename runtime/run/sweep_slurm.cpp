#include "run/sweep_slurm.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <unistd.h>

#include <nlohmann/json.hpp>
#include <random>
#include <thread>

#include "cleave/error.h"
#include "run/json.h"
#include "system/atomic_file.h"
#include "system/cancellation.h"
#include "system/interruption.h"
#include "system/text_file.h"

namespace cleave::run {
namespace {

namespace fs = std::filesystem;

/// Slurm's usual MaxArraySize. In a larger sweep each task takes several runs.
constexpr std::size_t most_tasks = 1000;

// Each question loads Slurm's controller, so the pause between them doubles up to the longest.
constexpr std::chrono::milliseconds shortest_pause{250};
constexpr std::chrono::milliseconds longest_pause{16'000};
/// In a row. It lets a controller be away for a few minutes.
constexpr int most_unanswered_questions = 20;

std::string shell_quoted(std::string_view word) {
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? std::string_view(R"('\'')") : std::string_view(&c, 1);
  return quoted + "'";
}

/// The list of runs is part of the script, which Slurm copies, so a later sweep cannot change it. A task does all its
/// runs, and fails if any of them does.
std::string job_script(const std::vector<std::string>& command, const std::vector<std::string>& runs,
                       std::size_t tasks) {
  std::string script = "#!/bin/sh\nstatus=0\nrun() { ";
  for (const std::string& word : command) script += shell_quoted(word) + " ";
  script += R"("scenes/$1.toml" -o "$1" --force >"logs/$1.log" 2>&1 || status=1; })";

  script += "\ncase $SLURM_ARRAY_TASK_ID in\n";
  for (std::size_t task = 0; task < tasks; ++task) {
    script += fmt::format("{})", task);
    for (std::size_t k = task; k < runs.size(); k += tasks) script += fmt::format(" run {};", runs[k]);
    script += ";\n";
  }
  return script + "esac\nexit $status\n";
}

std::string how_to_go_on(const SlurmJob& job) {
  const std::string state =
      job.id.empty() ? "Slurm may have taken the job" : fmt::format("job {} goes on under Slurm", job.id);
  return fmt::format("{}: the same command rejoins it, and `{}` cancels it", state, cancel_command(job));
}

void sleep_unless_stopped(std::chrono::milliseconds pause) {
  for (; pause.count() > 0; pause -= shortest_pause) {
    std::this_thread::sleep_for(shortest_pause);
    system::stop_if_interrupted();
    system::throw_if_cancelled();
  }
}

void wait_for_job(SlurmJob job, const SweepOptions& options) {
  std::size_t tasks_told = 0;
  int unanswered = 0;
  for (auto pause = shortest_pause;; pause = std::min(2 * pause, longest_pause)) {
    try {
      const std::size_t tasks = count_live_tasks(job);
      if (tasks == 0) return;
      if (tasks != tasks_told) options.tell(fmt::format("job {}: tasks queued or running {}", job.id, tasks));
      tasks_told = tasks;
      unanswered = 0;
    } catch (const InputError& error) {
      ++unanswered;
      if (unanswered == most_unanswered_questions) throw InputError(error.what() + ("\n" + how_to_go_on(job)));
      if (unanswered == 1) options.tell(fmt::format("warning: {}; asking again", error.what()));
    }
    sleep_unless_stopped(pause);
  }
}

}  // namespace

SweepJobs::SweepJobs(const SweepFolder& folder, const SweepOptions& options) : folder_(folder), options_(options) {
  const fs::path jobs = folder.path() / "jobs";
  if (options.on_slurm) fs::create_directories(jobs);
  if (!fs::is_directory(jobs)) return;

  // Not every shared file system has locks, and a sweep must work without.
  lock_ = open((jobs / "lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (lock_ >= 0) flock(lock_, LOCK_EX);

  try {
    for (const fs::directory_entry& entry : fs::directory_iterator(jobs)) {
      if (entry.path().extension() == ".json") load(entry.path());
    }
  } catch (...) {
    unlock();
    throw;
  }
}

bool SweepJobs::rejoin(const std::string& run) {
  const auto holder = std::ranges::find_if(records_, [&](const Record& record) { return record.runs.contains(run); });
  if (holder == records_.end()) return false;

  if (!holder->is_awaited) {
    options_.tell(fmt::format("rejoined job {}, which is still queued or running{}", holder->job.id,
                              options_.throttle > 0 ? " with the throttle that it had" : ""));
  }
  holder->is_awaited = true;
  return true;
}

void SweepJobs::submit(const std::vector<std::string>& runs) {
  const std::size_t tasks = std::min(runs.size(), most_tasks);
  const std::string throttle = options_.throttle > 0 ? fmt::format("%{}", options_.throttle) : "";
  const std::vector<std::string> arguments{fmt::format("--array=0-{}{}", tasks - 1, throttle),
                                           "--output=logs/slurm_%A_%a.log", "job.sh"};
  system::write_atomically(folder_.path() / "job.sh", job_script(options_.command, runs, tasks));

  // The record comes first, so that the job is found by its name even if this process ends before it hears the id.
  Record record{.job = {.name = fmt::format("cleave-{:08x}", std::random_device()())},
                .runs = {runs.begin(), runs.end()},
                .is_awaited = true};
  const system::Rescue rescue([advice = how_to_go_on(record.job)](const system::Outcome& tell) { tell(advice); });
  store(record);

  std::vector<std::string> remarks;
  try {
    remarks = submit_to_slurm(record.job, arguments, folder_.path(), folder_.path() / "logs/sbatch.log");
  } catch (const InputError&) {
    fs::remove(file_of(record.job));
    throw;
  }

  for (const std::string& remark : remarks) options_.tell(remark);
  options_.tell(fmt::format("submitted job {}: runs {}, tasks {}", record.job.id, runs.size(), tasks));
  store(record);
  records_.push_back(std::move(record));
}

void SweepJobs::unlock() {
  if (lock_ >= 0) close(lock_);
  lock_ = -1;
}

void SweepJobs::wait() {
  std::erase_if(records_, [](const Record& record) { return !record.is_awaited; });
  while (!records_.empty()) {
    std::vector<std::string> advice;
    advice.reserve(records_.size());
    for (const Record& record : records_) advice.push_back(how_to_go_on(record.job));
    const system::Rescue rescue([&](const system::Outcome& tell) { tell(fmt::format("{}", fmt::join(advice, "; "))); });

    wait_for_job(records_.front().job, options_);
    fs::remove(file_of(records_.front().job));
    records_.erase(records_.begin());
  }
}

fs::path SweepJobs::file_of(const SlurmJob& job) const { return folder_.path() / "jobs" / (job.name + ".json"); }

/// The record of a job that has ended is removed.
void SweepJobs::load(const fs::path& file) {
  const auto refuse = [&](const char* cause) {
    throw InputError(fmt::format("cannot tell whether an earlier sweep's job has ended: {}\nif it has, remove {}",
                                 cause, file.string()));
  };

  Record record{.job = {.name = file.stem()}};
  try {
    const Json stored = Json::parse(system::read_text(file));
    stored.at("id").get_to(record.job.id);
    stored.at("cluster").get_to(record.job.cluster);
    stored.at("runs").get_to(record.runs);

    if (count_live_tasks(record.job) > 0) {
      records_.push_back(std::move(record));
    } else {
      fs::remove(file);
    }
  } catch (const Json::exception&) {
    refuse("its record is damaged");
  } catch (const InputError& error) {
    refuse(error.what());
  }
}

void SweepJobs::store(const Record& record) const {
  const Json stored{{"id", record.job.id}, {"cluster", record.job.cluster}, {"runs", record.runs}};
  system::write_atomically(file_of(record.job), stored.dump(2) + "\n");
}

}  // namespace cleave::run
