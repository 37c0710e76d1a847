#include <gmock/gmock.h>

#include <csignal>

#include "runs.h"

namespace cleave::test {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

class Sweep : public testing::Test {
 protected:
  /// The block starts below the last of these grounds.
  std::vector<std::string> command(const std::string& seeds) const {
    return {binary_dir() / "bin/cleave",
            "sweep",
            scene,
            "-o",
            folder / "it's a sweep",
            "--seeds",
            seeds,
            "--vary",
            "ground=0,-5,1"};
  }
  void expect_table() const {
    EXPECT_THAT(read_file(folder / "it's a sweep/sweep.csv"),
                AllOf(testing::StartsWith("run,ground,seed,status,pieces,"), ContainsRegex(",0,2,done,[2-9],27.6"),
                      HasSubstr(",-5,2,done,1,27.6"), ContainsRegex(",1,2,failed,.*below the ground")));
    EXPECT_THAT(read_file(folder / "it's a sweep/sweep.png"), testing::StartsWith("\x89PNG"));
  }

  TempDir folder;
  std::string scene = folder.write("scene.toml", quick_break());
};

TEST_F(Sweep, GoesOnAfterAFailureAndSkipsWhatIsFinished) {
  const Outcome first = run_program(command("1"));
  EXPECT_EQ(first.status, 1);
  EXPECT_THAT(first.out, HasSubstr("runs 3, finished before 0, failed 1")) << first.err;
  EXPECT_THAT(run_program(command("2")).out, HasSubstr("runs 6, finished before 2, failed 2"));
  expect_table();
}

TEST_F(Sweep, AChangedMeshRunsAfresh) {
  scene = folder.write("scene.toml", R"(simulation = { duration = 0.01, frames = 2 }
    body = [{ mesh = "shape.obj", method = "rigid" }])");
  const auto sweep_with_tip = [&](const std::string& tip) {
    folder.write("shape.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 " + tip + "\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n");
    return run_cleave({"sweep", scene, "-o", folder / "sweep", "--seeds", "1"}).out;
  };
  EXPECT_THAT(sweep_with_tip("1"), HasSubstr("runs 1, finished before 0, failed 0"));
  EXPECT_THAT(sweep_with_tip("2"), HasSubstr("runs 1, finished before 0, failed 0"));
  EXPECT_THAT(sweep_with_tip("1"), HasSubstr("runs 1, finished before 1, failed 0"));
}

TEST_F(Sweep, AMisspeltKeyIsRefusedBeforeAnyRun) {
  const Outcome outcome = run_cleave({"sweep", scene, "-o", folder / "sweep", "--vary", "body.velocty.y=1,2"});
  EXPECT_THAT(outcome.err, HasSubstr("velocty"));
  EXPECT_FALSE(std::filesystem::exists(folder / "sweep"));
}

/// Of a scene that takes no time to run.
class SmallSweep : public testing::Test {
 protected:
  SmallSweep() { set_body("box = [1, 1, 1], method = 'rigid'"); }

  void set_body(const std::string& keys) const {
    folder.write("scene.toml", "simulation = { duration = 0.002, frames = 2 }\nbody = [{ " + keys + " }]");
  }
  /// `setup` is for the shell that becomes the command.
  Outcome sweep(const std::vector<std::string>& options = {"--seeds", "1"}, const std::string& setup = ":") const {
    std::vector<std::string> words{"sh", "-c", setup + R"(; exec "$0" sweep scene.toml -o sweep "$@")",
                                   binary_dir() / "bin/cleave"};
    words.insert(words.end(), options.begin(), options.end());
    return run_program(words, folder.path());
  }
  std::string table() const { return read_file(folder / "sweep/sweep.csv"); }
  std::string first_run() const {
    const std::string rows = table().substr(table().find('\n') + 1);
    return rows.substr(0, rows.find(','));
  }

  /// Each value must have a run that is done, with this cell.
  void expect_cells(const std::string& key, const std::vector<std::pair<std::string, std::string>>& cells) const {
    std::string setting = key;
    for (const auto& [typed, cell] : cells) setting += (setting == key ? "=" : ",") + typed;
    const Outcome outcome = sweep({"--vary", setting});
    EXPECT_THAT(outcome.out, HasSubstr("runs " + std::to_string(cells.size()) + ",")) << outcome.err;
    for (const auto& [typed, cell] : cells) EXPECT_THAT(table(), HasSubstr("," + cell + ",done,"));
  }
  void expect_a_run_after_change_to(const std::string& file) const {
    EXPECT_THAT(sweep().out, HasSubstr("failed 0")) << table();
    EXPECT_THAT(sweep().out, HasSubstr("finished before 1")) << file;
    folder.write(file, read_file(folder / file) + "\n");
    EXPECT_THAT(sweep().out, HasSubstr("finished before 0, failed 0")) << file;
  }

  TempDir folder;
};

TEST_F(SmallSweep, TextStaysTextInASpreadsheet) {
  expect_cells("name", {{"=1+1", "'=1+1"},
                        {"+a", "'+a"},
                        {"-a", "'-a"},
                        {"@a", "'@a"},
                        {"007", "'007"},
                        {"'1e5'", "'1e5"},
                        {"3-4", "'3-4"},
                        {"Sept2", "'Sept2"},
                        {"'true'", "'true"},
                        {R"("'a")", "''a"},
                        {"x;=1", R"("x;=1")"},
                        {"wall2", "wall2"}});

  sweep({"--vary", R"(name=a,"\t=1","\r=1")"});
  EXPECT_THAT(table(), AllOf(HasSubstr(",\"'\t=1\","), HasSubstr(",\"'\r=1\",")));
}

TEST_F(SmallSweep, NumbersStayNumbers) {
  expect_cells("velocity.x", {{"-4", "-4"}, {"-2.5e-1", "-2.5e-1"}, {"+3", "3"}, {"1_0.5", "10.5"}, {"0x10", "16"}});
}

TEST_F(SmallSweep, ValuesAreSplitAsTomlHasThem) {
  expect_cells("name", {{R"("5\" pipe")", R"("5"" pipe")"},
                        {R"("a,b\\")", R"("a,b\")"},
                        {R"('c,d\')", R"("c,d\")"},
                        {R"("""e,"f"""")", R"("e,""f""")"},
                        {"'''g,'h'''", R"("g,'h")"},
                        {R"( "\u0069]")", "i]"},
                        {"bob's", "bob's"},
                        {"ann's", "ann's"},
                        {"[draft]", "[draft]"}});
  expect_cells("copies", {{"[{position=[3,0,0]},{position=[6,0,0]}]", R"("[{position=[3,0,0]},{position=[6,0,0]}]")"},
                          {"[{position=[9,0,0]}]", R"("[{position=[9,0,0]}]")"}});

  set_body("box = [1, 1, 1], method = 'rigid', name = 'a.b=c'");
  expect_cells("body.'a.b=c'.scale", {{"1", "1"}, {"2", "2"}});
}

TEST_F(SmallSweep, AValueThatIsBrokenTomlIsRefused) {
  const std::map<std::string, std::string> refusals{{R"(name=a,"b\")", "no closing quote"},
                                                    {R"(name=a,"b\q")", "no TOML string"},
                                                    {"spin=[0,0,0],[0,1", "not closed"},
                                                    {"name=a,,b", "no list of values"},
                                                    {"name", "takes key="}};
  for (const auto& [setting, message] : refusals) EXPECT_THAT(sweep({"--vary", setting}).err, HasSubstr(message));
  EXPECT_FALSE(std::filesystem::exists(folder / "sweep"));
}

TEST_F(SmallSweep, AChangedImportRunsAfresh) {
  folder.write("mine.clv", "dimension 2, 3\nimport tearing\nimport \"near.clv\"\n");
  folder.write("near.clv", "dimension 2, 3\nimport \"far.clv\"\n");
  folder.write("far.clv", "dimension 2, 3\n");
  set_body("sheet = [1, 1], resolution = 2, material = 'cloth', tear = { rules = 'mine.clv' }");
  expect_a_run_after_change_to("far.clv");
}

TEST_F(SmallSweep, EveryFileOfAMeshCounts) {
  folder.write("a.node", "4 3 0 0\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n");
  folder.write("a.ELE", "1 4 0\n1 1 2 3 4\n");
  std::filesystem::create_directory(folder / "elmer");
  folder.write("elmer/mesh.header", "4 1 1\n");
  folder.write("elmer/mesh.nodes", "1 -1 0 0 0\n2 -1 1 0 0\n3 -1 0 1 0\n4 -1 0 0 1\n");
  folder.write("elmer/mesh.elements", "1 1 504 1 2 3 4\n");
  folder.write("elmer/mesh.boundary", "1 1 1 0 303 1 2 3\n");

  const std::vector<std::pair<std::string, std::string>> named_and_changed{{"a.node", "a.ELE"},
                                                                           {"a.ELE", "a.node"},
                                                                           {"elmer/mesh.nodes", "elmer/mesh.header"},
                                                                           {"elmer", "elmer/mesh.nodes"},
                                                                           {"elmer", "elmer/mesh.elements"},
                                                                           {"elmer", "elmer/mesh.boundary"}};
  for (const auto& [named, changed] : named_and_changed) {
    set_body("method = 'rigid', mesh = '" + named + "'");
    expect_a_run_after_change_to(changed);
  }
}

TEST_F(SmallSweep, RunsKeepTheNamesThatEarlierReleasesGave) {
  // A name depends on the absolute paths, which this way are the same everywhere.
  folder.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  folder.write("a.clv", "dimension 2, 3\nimport tearing\n");
  set_body("mesh = '/proc/self/cwd/a.obj', material = 'cloth', tear = { rules = '/proc/self/cwd/a.clv' }");
  sweep({"--vary", R"(name= "a, b")", "--vary", "velocity.y=-1.5", "--seeds", "1"});
  EXPECT_EQ(first_run(), "run_a_b_-1.5_1_439b5ca577ec");
}

TEST_F(SmallSweep, AnInterruptedRunIsNoResultAndRunsAgain) {
  sweep();
  const std::string summary = "sweep/" + first_run() + "/summary.json";
  const auto mark_as = [&](const std::string& key, const nlohmann::json& value) {
    nlohmann::json marked = nlohmann::json::parse(read_file(folder / summary));
    marked[key] = value;
    folder.write(summary, marked.dump());
  };

  // A file of the user's keeps the run from being replaced.
  mark_as("interrupted", true);
  const std::string notes = folder.write("sweep/" + first_run() + "/notes.txt", "");
  EXPECT_THAT(sweep().out, HasSubstr("finished before 0, failed 1"));
  EXPECT_THAT(table(), HasSubstr(",failed,,,,,"));

  std::filesystem::remove(notes);
  EXPECT_THAT(sweep().out, HasSubstr("finished before 0, failed 0"));

  mark_as("diverged", "it blew up");
  EXPECT_THAT(sweep().out, HasSubstr("finished before 1, failed 1"));
  EXPECT_THAT(table(), ContainsRegex(",diverged,0,.*,it blew up"));
}

TEST_F(SmallSweep, GoesOnWhereFewThreadsCanStart) {
#ifdef __SANITIZE_ADDRESS__
  GTEST_SKIP() << "the sanitizer needs more addresses than the limit leaves";
#endif
  // Each thread gets a stack of 1 GB. Unlike a limit on processes, this also binds root.
  const Outcome outcome = sweep({"--seeds", "10", "--threads", "10"},
                                "ulimit -s 1000000 && ulimit -v 8000000 || exit 77; export OPENBLAS_NUM_THREADS=1");
  if (outcome.status == 77) GTEST_SKIP() << outcome.err;
  EXPECT_THAT(outcome.err, HasSubstr("no more threads can start"));
  EXPECT_THAT(outcome.out, HasSubstr("runs 10, finished before 0, failed 0"));
}

/// With scripts for Slurm's commands. Each call of squeue takes a line from the file `plan`, and runs it. When the plan
/// is used up, it runs the tasks of the jobs and says that they are gone.
class MockSlurm : public SmallSweep {
 protected:
  MockSlurm() {
    std::filesystem::create_directory(folder / "slurm");
    set_command("sbatch", R"(
      echo "$@" >>../submitted
      id=$((40 + $(wc -l <../submitted)))
      cp job.sh ../slurm/$id.job
      echo "sbatch: a remark" >&2
      echo $id)");
    set_command("squeue", R"(
      echo "$@ $SQUEUE_PARTITION" >>asked
      if [ -s plan ]; then step=$(head -n 1 plan); sed -i 1d plan; eval "$step"; exit; fi
      cd sweep
      for job in ../slurm/*.job; do
        [ -f $job ] || continue
        for task in $(grep -o '^[0-9]*' $job); do SLURM_ARRAY_TASK_ID=$task sh $job; echo $? >>../statuses; done
        rm $job
      done
      echo "slurm_load_jobs error: Invalid job id specified"; exit 1)");
  }

  void set_command(const std::string& name, const std::string& script) const {
    std::filesystem::permissions(folder.write("slurm/" + name, "#!/bin/sh\n" + script + "\n"),
                                 std::filesystem::perms::owner_all);
  }
  Outcome sweep_with_plan(const std::vector<std::string>& options, const std::string& plan = "") const {
    folder.write("plan", plan);
    return sweep(options, R"(export PATH="$PWD/slurm:$PATH" SQUEUE_PARTITION=other)");
  }
  /// Leaves job 41 in the queue, with the first two seeds.
  Outcome submit_and_interrupt() const { return sweep_with_plan({"--seeds", "2", "--slurm"}, interrupt); }
  std::ptrdiff_t submissions() const { return std::ranges::count(read_file(folder / "submitted"), '\n'); }

  static constexpr const char* interrupt = "kill -TERM $PPID; exec sleep 60\n";
  static constexpr const char* queued = "echo 41_0; echo 41_1\n";
  static constexpr const char* unreachable = "echo Unable to contact slurm controller; exit 1\n";
};

TEST_F(MockSlurm, ATaskFailsIfItsRunDoesAndTheArrayCanBeThrottled) {
  const Outcome outcome = sweep_with_plan({"--vary", "ground=-1,1,-2", "--slurm", "--throttle", "2"}, queued);
  EXPECT_THAT(outcome.out, HasSubstr("runs 3, finished before 0, failed 1")) << outcome.err;
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("a remark"), HasSubstr("submitted job 41")));
  EXPECT_THAT(read_file(folder / "submitted"), HasSubstr("--array=0-2%2 "));
  EXPECT_THAT(read_file(folder / "asked"), AllOf(HasSubstr("--jobs=41"), Not(HasSubstr("other"))));
  EXPECT_EQ(read_file(folder / "statuses"), "0\n1\n0\n");
}

TEST_F(MockSlurm, ARefusalIsShownAndLeavesNothingToRejoin) {
  for (const std::string script :
       {"echo invalid partition >&2; exit 1", "echo 7; echo invalid partition; exit 1", "echo invalid partition"}) {
    set_command("sbatch", script);
    const Outcome outcome = sweep_with_plan({"--seeds", "1", "--slurm"});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_THAT(outcome.err, HasSubstr("invalid partition"));
  }
  EXPECT_FALSE(std::filesystem::exists(folder / "asked"));
}

TEST_F(MockSlurm, ASignalLeavesTheJobAndARerunRejoinsIt) {
  const Outcome first = submit_and_interrupt();
  EXPECT_EQ(first.status, 128 + SIGTERM);
  EXPECT_THAT(first.err, AllOf(HasSubstr("submitted job 41"), HasSubstr("job 41 goes on"), HasSubstr("scancel 41")));

  const Outcome second = sweep_with_plan({"--seeds", "2", "--slurm"}, std::string(queued) + unreachable + queued);
  EXPECT_THAT(second.err, HasSubstr("rejoined job 41"));
  EXPECT_THAT(second.out, HasSubstr("runs 2, finished before 0, failed 0"));
  EXPECT_EQ(submissions(), 1);
}

TEST_F(MockSlurm, ARerunAddsOnlyTheRunsThatNoJobHas) {
  submit_and_interrupt();
  EXPECT_THAT(sweep_with_plan({"--seeds", "3", "--slurm"}, queued).out, HasSubstr("failed 0"));
  EXPECT_THAT(read_file(folder / "submitted"), HasSubstr("--array=0-0 "));
  EXPECT_EQ(read_file(folder / "statuses"), "0\n0\n0\n");
}

TEST_F(MockSlurm, ALocalSweepAlsoLeavesAJobItsRuns) {
  submit_and_interrupt();
  const Outcome outcome = sweep_with_plan({"--seeds", "3"}, queued);
  EXPECT_THAT(outcome.err, AllOf(HasSubstr("rejoined job 41"), HasSubstr("[1/1] run_3_")));
  EXPECT_THAT(outcome.out, HasSubstr("failed 0"));
}

TEST_F(MockSlurm, OnlyAJobThatIsKnownToBeGoneIsSubmittedAgain) {
  submit_and_interrupt();
  EXPECT_THAT(sweep_with_plan({"--seeds", "2", "--slurm"}, unreachable).err, HasSubstr("Unable to contact"));
  EXPECT_EQ(submissions(), 1);

  std::filesystem::remove(folder / "slurm/41.job");
  EXPECT_THAT(sweep_with_plan({"--seeds", "2", "--slurm"}).out, HasSubstr("failed 0"));
  EXPECT_EQ(submissions(), 2);
}

TEST_F(MockSlurm, AJobWhoseIdWasNeverHeardIsFoundByItsName) {
  set_command("sbatch", std::string(R"(echo "$@" >>../submitted; cp job.sh ../slurm/41.job; )") + interrupt);
  EXPECT_THAT(sweep_with_plan({"--seeds", "2", "--slurm"}).err, HasSubstr("scancel --name=cleave-"));
  EXPECT_THAT(sweep_with_plan({"--seeds", "2", "--slurm"}, queued).err, HasSubstr("rejoined job 41"));
  EXPECT_EQ(submissions(), 1);
}

using ExtraSlurm = Sweep;

TEST_F(ExtraSlurm, RunsAndRejoinsAJobArray) {
  // The job stays queued while its partition is down, and the first sweep is stopped meanwhile.
  const std::string script = R"(
    scontrol update PartitionName=all State=DOWN
    "$@" 2>first &
    until grep -q 'tasks queued' first || ! kill -0 $!; do sleep 0.2; done
    kill -TERM $!; wait $!
    "$@" 2>second &
    until grep -q 'tasks queued' second || ! kill -0 $!; do sleep 0.2; done
    scontrol --oneliner show job >queue
    scontrol update PartitionName=all State=UP
    wait $!)";
  std::vector<std::string> words{source_dir() / "tests/product/with_slurm", folder / "slurm", "sh", "-c", script, "sh"};
  std::ranges::copy(command("2"), std::back_inserter(words));
  words.insert(words.end(), {"--slurm", "--throttle", "2"});

  const Outcome outcome = run_program(words, folder.path());
  if (outcome.status == 77) GTEST_SKIP() << outcome.err;
  EXPECT_THAT(outcome.out, HasSubstr("runs 6, finished before 0, failed 2")) << outcome.err;
  expect_table();

  EXPECT_THAT(read_file(folder / "first"), HasSubstr("`scancel 1` cancels it"));
  EXPECT_THAT(read_file(folder / "second"), AllOf(HasSubstr("rejoined job 1,"), Not(HasSubstr("submitted"))));
  EXPECT_THAT(read_file(folder / "queue"), HasSubstr("ArrayTaskThrottle=2"));
  EXPECT_THAT(read_file(folder / "slurm/jobs"), AllOf(ContainsRegex("JobState=COMPLETED[^\n]*ArrayTaskId=3"),
                                                      ContainsRegex("JobState=FAILED[^\n]*ArrayTaskId=5")));
}

}  // namespace
}  // namespace cleave::test
