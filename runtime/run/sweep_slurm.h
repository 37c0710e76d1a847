/// \file
/// A sweep's runs on Slurm.
#pragma once

#include <set>

#include "run/slurm.h"
#include "run/sweep.h"
#include "run/sweep_folder.h"

namespace cleave::run {

/// The job arrays that work in a sweep's folder. Each has a record in its subfolder `jobs`, with the runs that it was
/// given, so that a later sweep can wait for it. Everything here throws InputError if Slurm fails.
class SweepJobs {
 public:
  /// Finds the jobs that are still queued or running. With no record, it needs no Slurm. Another sweep of the folder
  /// waits here until unlock(), so that two cannot submit the same runs.
  SweepJobs(const SweepFolder& folder, const SweepOptions& options);
  SweepJobs(const SweepJobs&) = delete;
  SweepJobs& operator=(const SweepJobs&) = delete;
  ~SweepJobs() { unlock(); }

  /// Whether one of those jobs has this run. If so, wait() waits for it.
  bool rejoin(const std::string& run);
  /// As one new job. Their scenes must be in the folder.
  void submit(const std::vector<std::string>& runs);
  void unlock();

  /// Until the jobs that were rejoined or submitted have left the queue.
  void wait();

 private:
  struct Record {
    SlurmJob job;
    std::set<std::string> runs;
    bool is_awaited = false;
  };

  std::filesystem::path file_of(const SlurmJob& job) const;
  void load(const std::filesystem::path& file);
  void store(const Record& record) const;

  const SweepFolder& folder_;
  const SweepOptions& options_;
  std::vector<Record> records_;
  int lock_ = -1;  // a file descriptor
};

}  // namespace cleave::run
