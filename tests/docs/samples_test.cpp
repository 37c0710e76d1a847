// Runs the fenced blocks of the README and the manual, each page in a folder of its own:
//   clv      is a module. One that starts with `// NAME.clv` is saved for the commands below it; any other must check.
//   console  has `$ command` lines, each with the output that it must give; `...` stands for anything.
//   toml     is a scene, and must run.
//   cpp      is compiled by the tests of the library and of generated code.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <iterator>
#include <numeric>
#include <regex>
#include <sstream>

#include "support/environment.h"

namespace cleave::test {
namespace {

namespace fs = std::filesystem;

struct Block {
  std::string language, text;
};

std::vector<Block> blocks_of(const std::string& page) {
  std::vector<Block> blocks;
  std::istringstream lines(read_file(source_dir() / page));
  bool inside = false;
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("```")) {
      inside = !inside;
      if (inside) blocks.push_back({line.substr(3), ""});
    } else if (inside) {
      blocks.back().text += line + "\n";
    }
  }
  return blocks;
}

std::string last_block(const std::string& page, const std::string& start) {
  std::string found;
  for (const Block& block : blocks_of(page)) found = block.text.starts_with(start) ? block.text : found;
  return found;
}

std::vector<std::string> pages() {
  std::vector<std::string> all{"README.md"};
  for (const auto& entry : fs::directory_iterator(source_dir() / "docs")) {
    if (entry.path().extension() == ".md") all.push_back("docs/" + entry.path().filename().string());
  }
  std::ranges::sort(all);
  return all;
}

bool fits(std::string_view output, std::string_view pattern) {
  const std::size_t gap = pattern.find("...");
  if (gap == std::string_view::npos) return output == pattern;
  if (!output.starts_with(pattern.substr(0, gap))) return false;
  for (std::size_t skipped = gap; skipped <= output.size(); ++skipped) {
    if (fits(output.substr(skipped), pattern.substr(gap + 3))) return true;
  }
  return false;
}

/// On a slow machine a command says how far it is.
std::string without_progress(const std::string& output) {
  return std::regex_replace(output, std::regex("progress: .*\n"), "");
}

void run_console(const std::string& text, const TempDir& folder) {
  for (std::size_t at = text.find("$ "); at != std::string::npos;) {
    const std::size_t line_end = text.find('\n', at);
    const std::size_t next = text.find("\n$ ", line_end);
    const std::string command = text.substr(at + 2, line_end - at - 2);
    const std::string expected = text.substr(line_end + 1, next == std::string::npos ? next : next - line_end);
    const Outcome outcome = run_program({"sh", "-c", "PATH=build/bin:$PATH; " + command + " 2>&1"}, folder.path());
    EXPECT_EQ(outcome.status, expected.find("error:") == std::string::npos ? 0 : 1) << command << "\n" << outcome.out;
    EXPECT_TRUE(expected.empty() || fits(without_progress(outcome.out), expected)) << command << "\n" << outcome.out;
    at = next == std::string::npos ? next : next + 1;
  }
}

class Page : public testing::TestWithParam<std::string> {};

TEST_P(Page, SamplesWork) {
  const TempDir folder;
  fs::create_directory_symlink(source_dir() / "examples", folder / "examples");
  fs::create_directory_symlink(binary_dir(), folder / "build");
  for (const Block& block : blocks_of(GetParam())) {
    std::smatch name;
    if (std::regex_search(block.text, name, std::regex("^// (\\w+\\.clv)\n"))) {
      folder.write(name.str(1), block.text);
    } else if (block.language == "clv") {
      const Outcome outcome = run_cleave({"check", folder.write("sample.clv", block.text)});
      EXPECT_EQ(outcome.status, 0) << block.text;
      EXPECT_EQ(outcome.err, "") << block.text;
    } else if (block.language == "toml") {
      const Outcome outcome =
          run_cleave({"run", folder.write("scene.toml", block.text), "-o", folder / "run", "--force"});
      EXPECT_EQ(outcome.status, 0) << outcome.err;
    } else if (block.language == "console") {
      run_console(block.text, folder);
    }
  }
}

TEST_P(Page, LinksLeadToFiles) {
  const std::string text = read_file(source_dir() / GetParam());
  const std::regex link("\\]\\(([^)#:]+)[#)]");
  for (std::sregex_iterator each(text.begin(), text.end(), link); each != std::sregex_iterator(); ++each) {
    EXPECT_TRUE(fs::exists((source_dir() / GetParam()).parent_path() / each->str(1))) << each->str(1);
  }
}

INSTANTIATE_TEST_SUITE_P(Manual, Page, testing::ValuesIn(pages()),
                         [](const auto& each) { return fs::path(each.param).stem().string(); });

/// The program of docs/library.md as `drop`, and its other samples as `samples`, built outside the tree.
void build_library_samples(const TempDir& folder) {
  const std::string program = last_block("docs/library.md", "#include <cleave/files.h>");
  std::string samples = program.substr(0, program.find("int main")) + "int main() {\n";
  for (const Block& block : blocks_of("docs/library.md")) {
    if (block.language == "cpp" && !block.text.starts_with("#include")) samples += "{\n" + block.text + "}\n";
  }

  folder.write("main.cpp", program);
  folder.write("samples.cpp", samples + "}\n");
  folder.write("drop.toml", last_block("docs/library.md", "simulation = "));
  folder.write("CMakeLists.txt", last_block("docs/library.md", "cmake_minimum_required") + R"(
    add_executable(samples samples.cpp)
    target_link_libraries(samples PRIVATE Cleave::simulation Cleave::jit))");
  install_into(folder / "prefix");
  build_project(folder.path(), folder / "prefix");
}

TEST(Library, TheSamplesBuildAgainstAnInstallationAndBreakAModel) {
  const TempDir folder;
  build_library_samples(folder);

  fs::create_directory_symlink(source_dir() / "examples", folder / "examples");
  const Outcome samples = run_program({folder / "build/samples"}, folder.path());
  EXPECT_EQ(samples.status, 0);
  EXPECT_THAT(samples.err, testing::HasSubstr("1 pieces at "));
  EXPECT_THAT(output_of({"ls"}, folder.path()), testing::ContainsRegex("piece[0-9]+.ply\npiece[0-9]+.ply"));

  const std::optional<fs::path> bunny = shared_file("assets/stanford-bunny.obj");
  if (!bunny) GTEST_SKIP() << "the bunny is not here";
  fs::create_symlink(*bunny, folder / "bunny.obj");
  std::istringstream printed(output_of({folder / "build/drop"}, folder.path()));
  const std::vector<double> masses(std::istream_iterator<double>(printed), {});

  // The scan has 69,451 triangles, and holds about 0.758 litres. Concrete has 2,300 kg in a cubic metre.
  EXPECT_THAT(run_cleave({"info", folder / "smooth.obj"}).out, testing::ContainsRegex("faces +277804"));
  EXPECT_GT(masses.size(), 1);
  EXPECT_NEAR(std::accumulate(masses.begin(), masses.end(), 0.0) / (0.758e-3 * 4 * 4 * 4 * 2300), 1, 0.03);
}

class GeneratedCode : public testing::TestWithParam<std::string> {};

TEST_P(GeneratedCode, LinksWithTheMapAlone) {
  const TempDir folder;
  const std::string module = folder.write("inset.clv", last_block("docs/tutorial.md", "// inset.clv"));
  const std::string generated = folder / (GetParam() == "cpp" ? "inset.cpp" : "inset.o");
  ASSERT_EQ(run_cleave({"emit", module, "--to", GetParam(), "-o", generated}).status, 0);
  const std::string program = folder.write("main.cpp", last_block("docs/library.md", "#include <cleave/rules.h>") + R"(
    #include <cstdio>
    int main() {
      const std::uint32_t triangle[] = {1, 5, 0, 0, 2, 1, 3, 1, 2, 2, 4, 3, 5, 3, 4, 4, 0, 5};
      cleave::GMap map = cleave::GMap::from_links(2, triangle);
      map.add_embedding({"position", cleave::ValueType::Vec3, cleave::Orbit::vertex(2)});
      map.column<cleave::Vec3>("position")[{0}] = {3, 0, 0};
      try { inset_every_face(map, 1e308 * 10); } catch (const cleave::InputError&) { std::printf("refused "); }
      const long applied = inset_every_face(map, 0.5);
      std::printf("%ld %zu %zu", applied, map.cells(cleave::Orbit::face(2)).size(), violations(map).size());
    })");
  const Outcome built =
      run_program({CLEAVE_CXX, "-std=c++20", CLEAVE_LINK_FLAG, "-I", source_dir() / "runtime/gmap/include", program,
                   generated, CLEAVE_GMAP, "-o", folder / "program"});
  ASSERT_EQ(built.status, 0) << built.err;
  EXPECT_EQ(run_program({folder / "program"}).out, "refused 1 4 0");
}

INSTANTIATE_TEST_SUITE_P(Manual, GeneratedCode, testing::Values("cpp", "object"),
                         [](const auto& each) { return each.param; });

}  // namespace
}  // namespace cleave::test
