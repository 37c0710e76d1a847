#include "run/sweep.h"

#include "run/sweep_folder.h"
#include "run/sweep_local.h"
#include "run/sweep_slurm.h"
#include "run/sweep_table.h"
#include "system/atomic_file.h"
#include "system/cancellation.h"

namespace cleave::run {

SweepCounts sweep(const Variants& variants, const std::filesystem::path& output, const SweepOptions& options) {
  const SweepFolder folder(output);
  SweepCounts counts{.runs = variants.all.size()};

  // Slurm is asked first, or a job could finish a run and leave the queue between the two looks.
  SweepJobs jobs(folder, options);
  std::vector<std::string> pending;
  for (const Variant& variant : variants.all) {
    system::throw_if_cancelled();
    if (folder.is_finished(variant.name)) {
      ++counts.skipped;
    } else if (!jobs.rejoin(variant.name)) {
      system::write_atomically(folder.scene(variant.name), variant.scene);
      std::filesystem::remove(folder.log(variant.name));
      pending.push_back(variant.name);
    }
  }

  if (options.on_slurm && !pending.empty()) jobs.submit(pending);
  jobs.unlock();
  if (!options.on_slurm && !pending.empty()) run_locally(pending, folder, options);
  jobs.wait();

  counts.failed = write_sweep_table(variants, folder);
  return counts;
}

}  // namespace cleave::run
