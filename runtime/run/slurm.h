/// \file
/// Slurm, through its commands sbatch and squeue.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace cleave::run {

struct SlurmJob {
  std::string name;     // of no other job, since Slurm gives its ids out again
  std::string id;       // empty until sbatch has answered
  std::string cluster;  // empty unless sbatch names one
};

/// Runs sbatch in a folder, and fills in the job's id and cluster. Returns the other lines that it printed.
/// Throws InputError, with its message, if it fails.
std::vector<std::string> submit_to_slurm(SlurmJob& job, const std::vector<std::string>& arguments,
                                         const std::filesystem::path& folder, const std::filesystem::path& log);

/// How many of an array's tasks are queued or running. It fills in the job's id if that is missing.
/// Throws InputError, with squeue's message, if that gives no answer.
std::size_t count_live_tasks(SlurmJob& job);

/// For the user to type.
std::string cancel_command(const SlurmJob& job);

}  // namespace cleave::run
