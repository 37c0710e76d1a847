#include "support/environment.h"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace cleave::test {

namespace fs = std::filesystem;

fs::path source_dir() { return CLEAVE_SOURCE_DIR; }
fs::path binary_dir() { return CLEAVE_BINARY_DIR; }

std::optional<fs::path> shared_file(std::string_view relative) {
  const char* chosen = std::getenv("CLEAVE_SHARED");
  const fs::path path = (chosen != nullptr ? fs::path(chosen) : source_dir().parent_path() / "shared") / relative;
  return fs::exists(path) ? std::optional(path) : std::nullopt;
}

std::string read_file(const fs::path& path) {
  const std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read " + path.string());
  std::ostringstream content;
  content << file.rdbuf();
  return content.str();
}

TempDir::TempDir() {
  std::string pattern = fs::temp_directory_path() / "cleave-test-XXXXXX";
  if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make " + pattern);
  path_ = pattern;
}

TempDir::~TempDir() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

std::string TempDir::write(std::string_view name, std::string_view content) const {
  std::ofstream(path_ / name, std::ios::binary) << content;
  return path_ / name;
}

Outcome run_program(const std::vector<std::string>& command, const fs::path& folder) {
  const TempDir capture;
  const std::string out = capture.write("out", "");
  const std::string err = capture.write("err", "");
  std::vector<char*> argv;
  argv.reserve(command.size() + 1);
  for (const std::string& word : command) argv.push_back(const_cast<char*>(word.c_str()));
  argv.push_back(nullptr);
  const pid_t child = fork();
  if (child == 0) {
    dup2(open(out.c_str(), O_WRONLY), STDOUT_FILENO);
    dup2(open(err.c_str(), O_WRONLY), STDERR_FILENO);
    if (chdir(folder.c_str()) == 0) execvp(argv[0], argv.data());
    _exit(127);
  }
  int status = 0;
  if (child < 0 || waitpid(child, &status, 0) < 0) throw std::runtime_error("cannot run " + command[0]);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_file(out), read_file(err)};
}

Outcome run_cleave(std::vector<std::string> arguments, const fs::path& folder) {
  arguments.insert(arguments.begin(), binary_dir() / "bin" / "cleave");
  return run_program(arguments, folder);
}

std::string output_of(const std::vector<std::string>& command, const fs::path& folder) {
  const Outcome outcome = run_program(command, folder);
  if (outcome.status != 0) throw std::runtime_error(command[0] + ": " + outcome.out + outcome.err);
  return outcome.out;
}

void install_into(const fs::path& prefix) { output_of({"cmake", "--install", binary_dir(), "--prefix", prefix}); }

void build_project(const fs::path& project, const fs::path& prefix) {
  output_of({"cmake", "-S", project, "-B", project / "build", "-GNinja", "-DCMAKE_PREFIX_PATH=" + prefix.string()});
  output_of({"cmake", "--build", project / "build"});
}

}  // namespace cleave::test
