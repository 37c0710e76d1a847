/// \file
/// Threads and memory under the limits of a shell, a container or a cluster.
#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sched.h>
#include <unistd.h>

#include <atomic>
#include <fstream>
#include <regex>
#include <thread>

#include "cleave/jit.h"
#include "cleave/simulation.h"
#include "support/environment.h"
#include "system/cgroup.h"
#include "system/fork_join.h"
#include "system/memory.h"
#include "system/parallel.h"
#include "system/thread_pool.h"

namespace cleave::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::Not;

const std::string pulled_block = R"([simulation]
duration = 0
[[body]]
box = [0.2, 0.1, 0.1]
material = "concrete"
method = "bem"
load = [{ relative_box = [[0, 0, 0], [0, 1, 1]], displacement = [0, 0, 0] },
        { relative_box = [[1, 0, 0], [1, 1, 1]], traction = [1e5, 0, 0] }]
)";

/// Two steps of a body.
std::string brief_scene(const std::string& body, int frames = 2) {
  return fmt::format(
      "[simulation]\nduration = 2e-8\ntime_step = 1e-8\nframes = {}\n[[body]]\nmaterial = 'concrete'\n{}\n", frames,
      body);
}

// ---- Control groups, on a mock of /proc and /sys --------------------------------------------------------------------

class MockSystem : public testing::Test {
 protected:
  void put(const std::string& name, const std::string& text) const {
    fs::create_directories((root.path() / name).parent_path());
    root.write(name, text);
  }
  void join_version_2(const std::string& group) const {
    put("proc/self/cgroup", "0::" + group + "\n");
    put("proc/self/mountinfo",
        "1 0 8:1 / / rw - ext4 /dev/sda rw\n"
        "2 1 0:9 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n");
  }

  TempDir root;
};

TEST_F(MockSystem, TheLeastLimitOnTheWayUpHolds) {
  join_version_2("/jobs/7/step");
  const std::array<std::string, 4> folders{"", "jobs/", "jobs/7/", "jobs/7/step/"};
  for (const std::string& tightest : folders) {
    for (const std::string& folder : folders) {
      const bool is_free = folder == "jobs/7/";
      put("sys/fs/cgroup/" + folder + "memory.max", is_free ? "max\n" : "8000000000\n");
      put("sys/fs/cgroup/" + folder + "cpu.max", is_free ? "max 100000\n" : "400000 100000\n");
    }
    put("sys/fs/cgroup/" + tightest + "memory.max", "3000000000\n");
    put("sys/fs/cgroup/" + tightest + "cpu.max", "25000 50000\n");
    put("sys/fs/cgroup/jobs/8/memory.max", "1000\n");

    EXPECT_EQ(system::cgroup_memory_limit(root.path()), 3e9) << tightest;
    EXPECT_EQ(system::cgroup_cpu_quota(root.path()), 0.5) << tightest;
    EXPECT_EQ(system::usable_cores(root.path()), 1);
  }
}

TEST_F(MockSystem, Version1IsReadInAContainerThatSeesOnlyItsOwnGroup) {
  put("proc/self/cgroup", "5:cpuset:/other\n4:memory:/docker/a b\n3:cpu,cpuacct:/docker/a b\n0::/\n");
  put("proc/self/mountinfo",
      "2 1 0:7 / /sys/cpuset ro - cgroup cgroup rw,cpuset\n"
      "3 1 0:8 /docker/a\\040b /sys/memory ro - cgroup cgroup rw,memory\n"
      "4 1 0:9 /docker/a\\040b /sys/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct\n");
  put("sys/memory/memory.limit_in_bytes", "2000000000\n");
  put("sys/cpu,cpuacct/cpu.cfs_quota_us", "150000\n");
  put("sys/cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  EXPECT_EQ(system::cgroup_memory_limit(root.path()), 2e9);
  EXPECT_EQ(system::cgroup_cpu_quota(root.path()), 1.5);

  put("sys/memory/memory.limit_in_bytes", "9223372036854771712\n");
  put("sys/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
  EXPECT_EQ(system::cgroup_memory_limit(root.path()), std::nullopt);
  EXPECT_EQ(system::cgroup_cpu_quota(root.path()), std::nullopt);
}

TEST_F(MockSystem, WhatMakesNoSenseSetsNoLimit) {
  EXPECT_EQ(system::cgroup_memory_limit(root.path()), std::nullopt);
  join_version_2("/");
  for (const std::string text : {"", "max", "0", "-5", "lots", "100000 0"}) {
    put("sys/fs/cgroup/cpu.max", text);
    EXPECT_EQ(system::cgroup_cpu_quota(root.path()), std::nullopt) << text;
  }
}

TEST_F(MockSystem, TheRoomIsTheTighterLimitLessWhatIsInUse) {
  join_version_2("/");
  put("proc/meminfo", "MemTotal:       10000000 kB\nMemFree:  5 kB\n");
  put("proc/self/status", "VmRSS:\t  900000 kB\nRssAnon:\t  500000 kB\n");
  EXPECT_DOUBLE_EQ(system::memory_room(root.path()).left.resident, 0.9 * 10.24e9 - 0.512e9);

  put("sys/fs/cgroup/memory.max", "2512000000\n");
  const system::MemoryRoom room = system::memory_room(root.path());
  EXPECT_DOUBLE_EQ(room.share_taken_by({.resident = 3e9}), 1.5);
  EXPECT_EQ(room.describe_shortage({.resident = 3e9}), "needs about 3 GB of memory, and the control group leaves 2 GB");
}

// ---- Threads --------------------------------------------------------------------------------------------------------

TEST(ForkJoin, EachTaskRunsOnceInEachOfManyLoopsFromSeveralCallers) {
  const auto call = [] {
    std::array<int, 9> runs{};
    std::array<int, 9> expected{};
    for (std::uint32_t loop = 0; loop < 5000 && runs == expected; ++loop) {
      system::fork_join(loop % 10, 1 + static_cast<int>(loop % 3), [&](std::size_t k) { ++runs[k]; });
      for (std::size_t k = 0; k < loop % 10; ++k) ++expected[k];
    }
    EXPECT_EQ(runs, expected);
  };
  const std::jthread other(call);
  call();
}

TEST(ForkJoin, AHelperTakesPartAndItsExceptionIsPassedOn) {
  system::limit_threads(2);
  if (system::pool_size() < 2) GTEST_SKIP() << "there is one core";

  // Each task waits for the other, so one thread cannot run both.
  const std::thread::id caller = std::this_thread::get_id();
  std::atomic<int> started = 0;
  const auto task = [&](std::size_t /*k*/) {
    ++started;
    while (started < 2) std::this_thread::yield();
    if (std::this_thread::get_id() != caller) throw InputError("from the helper");
  };
  EXPECT_THROW(system::fork_join(2, 2, task), InputError);
  EXPECT_NO_THROW(system::fork_join(2, 2, [](std::size_t /*k*/) {}));
}

TEST(Library, BoundaryElementsStartNoThreadAndLeaveTheProgramAsItWas) {
  const auto threads = [] { return std::distance(fs::directory_iterator("/proc/self/task"), {}); };
  const auto cores = [] {
    cpu_set_t mask;
    return sched_getaffinity(0, sizeof mask, &mask) == 0 ? CPU_COUNT(&mask) : 0;
  };
  const auto variables = [] {
    std::vector<std::string> all;
    for (char** each = environ; *each != nullptr; ++each) all.emplace_back(*each);
    return all;
  };
  const auto has_blas = [] {
    std::ostringstream maps;
    maps << std::ifstream("/proc/self/maps").rdbuf();
    return maps.str().find("openblas") != std::string::npos;
  };
  const auto before = std::tuple(threads(), cores(), variables());
  EXPECT_FALSE(has_blas());

  const TempDir folder;
  const Simulation solved(read_scene(folder.write("a.toml", pulled_block + "bem = { triangles = 100 }")), jit_loader(),
                          {.threads = 1});
  EXPECT_TRUE(has_blas());
  EXPECT_EQ(std::tuple(threads(), cores(), variables()), before);
}

class Limited : public testing::Test {
 protected:
  void SetUp() override {
#ifdef __SANITIZE_ADDRESS__
    GTEST_SKIP() << "ASan needs more addresses and threads than the limits leave";
#endif
  }

  /// The script has the command in $0.
  Outcome shell(const std::string& script) const {
    return run_program({"/bin/bash", "-c", script, binary_dir() / "bin/cleave"}, folder.path());
  }
  Outcome run(const std::string& limit, const std::string& scene, int threads = 1) const {
    folder.write("scene.toml", scene);
    return shell(fmt::format("ulimit {}; $0 run scene.toml -o run --force --threads {}", limit, threads));
  }

  TempDir folder;
};

TEST_F(Limited, CommandsWorkUnderAnyLimitOnProcesses) {
  // The limit does not bind root.
  const std::string as_user = getuid() == 0 ? "setpriv --reuid=nobody --regid=nogroup --clear-groups" : "";
  fs::permissions(folder.path(), fs::perms::all);
  if (shell(as_user + " test -x $0").status != 0) GTEST_SKIP() << "no other user can run the command";

  folder.write("block.toml", pulled_block + "bem = { triangles = 100 }");
  folder.write("sheet.toml", brief_scene("sheet = [1, 1]\nresolution = 50"));
  folder.write("a.off", "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n");
  for (const int processes : {1, 2, 3, 4}) {
    for (const std::string command : {"--version", "apply surface triangulate_face a.off -o b.off",
                                      "run block.toml -o run --force", "run sheet.toml -o run --force"}) {
      const Outcome outcome =
          shell(fmt::format("CLEAVE_CACHE=cache {} prlimit --nproc={} $0 {}", as_user, processes, command));
      EXPECT_EQ(outcome.status, 0) << processes << " " << command << ": " << outcome.err;

      if (processes > 2 || command == "--version" || system::usable_cores() == 1) continue;
      EXPECT_THAT(outcome.err, HasSubstr("warning: a limit on processes leaves room for only 1 of"));
    }
  }
}

TEST_F(Limited, ARunOnOneThreadStartsOnlyThatForSignals) {
  if (shell("strace -o trace true").status != 0) GTEST_SKIP() << "strace is absent or cannot trace";
  folder.write("block.toml", pulled_block + "bem = { triangles = 100 }");
  folder.write("sheet.toml", brief_scene("sheet = [1, 1]\nresolution = 50"));

  for (const std::string scene : {"block.toml", "sheet.toml"}) {
    const Outcome outcome =
        shell(fmt::format("strace -f -o trace -e trace=clone,clone3 $0 run {} -o run --force --threads 1 >log && grep "
                          "-c CLONE_THREAD trace",
                          scene));
    EXPECT_EQ(outcome.out, "1\n") << scene << outcome.err;
  }
}

// ---- Memory ---------------------------------------------------------------------------------------------------------

/// Makes each change that a refusal advises, as a user would. Empty if it advises none.
std::string follow_advice(std::string scene, const std::string& message) {
  const std::size_t start = message.rfind("; ");
  if (start == std::string::npos || !message.ends_with(" would do\n")) return {};
  const std::string advice = message.substr(start);

  const std::regex change(R"((\w+) = (\[.*\]|[-+.\w]+)(?: for body '(\w+)')?)");
  for (std::sregex_iterator each(advice.begin(), advice.end(), change); each != std::sregex_iterator(); ++each) {
    const std::string key = each->str(1);
    const std::size_t from = each->str(3) == "second" ? scene.find("second") : 0;
    const std::size_t at = scene.find(key + " = ", from);
    const std::string line = key + " = " + each->str(2);
    if (at == std::string::npos) {
      scene += "\n" + line;
    } else {
      scene.replace(at, scene.find('\n', at) - at, line);
    }
  }

  std::smatch copies;
  if (std::regex_search(advice, copies, std::regex("`copies` cut to (\\d+)"))) {
    std::size_t end = scene.find("[[body.copies]]");
    for (int k = 0; k < std::stoi(copies.str(1)); ++k) end = scene.find("[[body.copies]]", end + 1);
    scene.resize(end);
  }
  return scene;
}

std::string copies(int count) {
  std::string text;
  for (int k = 1; k <= count; ++k) text += fmt::format("\n[[body.copies]]\nposition = [{}, 0, 0]", 2 * k);
  return text;
}

struct TooLarge {
  std::string name, scene, key;
  std::string limit = "-v 580000";
};

std::ostream& operator<<(std::ostream& out, const TooLarge& each) { return out << each.name; }

class Advice : public Limited, public testing::WithParamInterface<TooLarge> {};

TEST_P(Advice, LeadsToASceneThatRunsUnderTheSameLimit) {
  const auto& [name, scene, key, limit] = GetParam();
  if (name == "file") {
    ASSERT_EQ(run("-c 0", brief_scene("sheet = [1, 1]\nresolution = 30")).status, 0);
    fs::copy_file(folder / "run/fragments/body1_0000.ply", folder / "sheet.ply");
  }

  const Outcome refused = run(limit, scene);
  EXPECT_EQ(refused.status, 1);
  ASSERT_THAT(refused.err, HasSubstr(key));

  const std::string better = follow_advice(scene, refused.err);
  ASSERT_NE(better, "") << refused.err;
  const Outcome outcome = run(limit, better);
  EXPECT_EQ(outcome.status, 0) << refused.err << outcome.err;
}

const std::string bem_limit = "-v 800000";
const std::string with_bem = pulled_block + "[body.bem]\nmax_steps = 0\n";

INSTANTIATE_TEST_SUITE_P(
    Sizes, Advice,
    testing::Values(
        TooLarge{"sheet", brief_scene("sheet = [1, 1]\nresolution = 1000"), "`ulimit -v` leaves"},
        TooLarge{"data", brief_scene("sheet = [2, 1]\ncells = 'mixed'\nresolution = 1000"), "`ulimit -d` leaves",
                 "-d 270000"},
        TooLarge{"box", brief_scene("box = [1, 2, 3]\nresolution = 64"), "resolution = "},
        TooLarge{"cut", brief_scene("box = [1, 1, 1]\ncells = 'hexahedra'\nmethod = 'corotational'\nresolution = 20"),
                 "resolution = "},
        TooLarge{"fem", brief_scene("sphere = 1\nmethod = 'fem'\nresolution = 64"), "resolution = "},
        TooLarge{"sph", brief_scene("box = [1, 1, 1]\nmethod = 'sph'\nresolution = 64"), "resolution = "},
        TooLarge{"rigid", brief_scene("box = [1, 1, 1]\nmethod = 'rigid'\nresolution = 64"), "resolution = "},
        TooLarge{"cycles",
                 brief_scene("box = [1, 1, 1]\nmethod = 'fem'\n[body.fem]\nrefinement = 'uniform'\ncycles = 3"),
                 "cycles = "},
        TooLarge{"frames", brief_scene("sheet = [1, 1]\nresolution = 20", 10'000), "frames = "},
        TooLarge{"file", brief_scene("mesh = 'sheet.ply'" + copies(100)), "`copies` cut to"},
        TooLarge{"two",
                 brief_scene("sheet = [1, 1]\nresolution = 900\n[[body]]\nname = 'second'\nmaterial = 'cloth'\nsheet = "
                             "[1, 1]\nresolution = 1000"),
                 "for body 'second'"},
        TooLarge{"triangles", with_bem + "triangles = 1000000", "triangles = ", bem_limit},
        TooLarge{"both", with_bem + "triangles = 100000\nvoxel = 1e-9", " and voxel = ", bem_limit},
        TooLarge{"coarse", with_bem + "voxel = 1", "too coarse", bem_limit},
        TooLarge{"edge", with_bem + "crack_edge = 0.004\nvoxel = 0.003", "less than two voxels", bem_limit},
        TooLarge{"solvers", with_bem + "triangles = 2000" + copies(1), "for body", "-v 1000000"},
        TooLarge{"crack", with_bem + "[[body.crack]]\n[body.crack.disc]\nradius = 0.01\ncentre = [3, 0, 0]",
                 "outside the body", bem_limit}),
    [](const auto& each) { return each.param.name; });

TEST_F(Limited, BoundaryElementsFinishOrAreRefusedWhereverTheRoomEnds) {
  // OpenBLAS would try for ever to allocate its buffer, so processor time is limited too.
  std::set<int> statuses;
  for (int megabytes = 350; megabytes <= 800; megabytes += 50) {
    const Outcome outcome = run(fmt::format("-t 60 -v {}000", megabytes), with_bem + "triangles = 300", 2);
    EXPECT_THAT(outcome.err, Not(HasSubstr("out of memory"))) << megabytes;
    statuses.insert(outcome.status);
  }
  EXPECT_THAT(statuses, testing::ElementsAre(0, 1));
}

}  // namespace
}  // namespace cleave::test
