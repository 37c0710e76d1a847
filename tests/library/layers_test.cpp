// The layout that docs/architecture.md describes.
#include <gmock/gmock.h>

#include <sstream>

#include "support/environment.h"

namespace cleave::test {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> sources_below(const fs::path& folder) {
  std::vector<fs::path> sources;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(source_dir() / folder)) {
    if (entry.path().extension() == ".h" || entry.path().extension() == ".cpp")
      sources.push_back(entry.path().lexically_relative(source_dir() / folder));
  }
  return sources;
}

/// Those in quotes, or those in angle brackets.
std::vector<std::string> includes_of(const fs::path& file, char opening) {
  const std::string start = std::string("#include ") + opening;
  std::vector<std::string> includes;
  std::istringstream lines(read_file(file));
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with(start))
      includes.push_back(line.substr(start.size(), line.find_first_of("\">", start.size()) - start.size()));
  }
  return includes;
}

/// From the top. A folder that is not among them comes last.
std::size_t layer_of(const fs::path& file) {
  const std::vector<std::string> layers{"gmap",    "system", "math",    "mesh",  "io",         "meshing", "render",
                                        "physics", "rigid",  "methods", "scene", "simulation", "run"};
  const auto holds = [&](const std::string& layer) {
    return *file.begin() == layer || fs::exists(source_dir() / "runtime" / layer / "include" / file);
  };
  return std::ranges::find_if(layers, holds) - layers.begin();
}

TEST(Layers, EachFolderOfTheRuntimeIncludesOnlyThoseAboveIt) {
  const std::vector<fs::path> sources = sources_below("runtime");
  ASSERT_GT(sources.size(), 100);

  for (const fs::path& source : sources) {
    EXPECT_LT(layer_of(source), layer_of("elsewhere")) << source;
    for (const fs::path header : includes_of(source_dir() / "runtime" / source, '"')) {
      EXPECT_LE(layer_of(header), layer_of(source)) << source << " includes " << header;

      const bool both_are_methods = *source.begin() == "methods" && *header.begin() == "methods";
      EXPECT_TRUE(!both_are_methods || header.parent_path() == source.parent_path())
          << source << " includes " << header;
    }
  }
}

TEST(Layers, APublicHeaderIncludesOnlyPublicAndStandardOnes) {
  int headers = 0;
  for (const char* top : {"runtime", "compiler"}) {
    for (const fs::path& source : sources_below(top)) {
      if (source.parent_path().filename() != "cleave") continue;
      ++headers;
      EXPECT_THAT(includes_of(source_dir() / top / source, '"'), testing::Each(testing::StartsWith("cleave/")))
          << source;
      EXPECT_THAT(includes_of(source_dir() / top / source, '<'), testing::Each(testing::MatchesRegex("[a-z_]+")))
          << source;
    }
  }
  EXPECT_GE(headers, 7);
}

}  // namespace
}  // namespace cleave::test
