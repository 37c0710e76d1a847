/// \file
/// `cleave-importer INPUT OUTPUT PARENT` reads an FBX, Collada or 3MF file through Assimp, and writes it as
/// scene_file.h says. It ends when the process PARENT does.
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "io/gltf/importer/import.h"
#include "io/gltf/scene_file.h"

namespace cleave::io::gltf {
namespace {

// Several times what sound files need. docs/gltf.md gives these limits.
constexpr rlim_t megabyte = 1 << 20;
constexpr rlim_t least_seconds = 20;
constexpr rlim_t seconds_per_megabyte = 5;
constexpr rlim_t least_memory = 1024 * megabyte;
constexpr rlim_t memory_per_byte = 400;

template <class Resource>
void lower_limit(Resource resource, rlim_t most) {
  rlimit limit{};
  getrlimit(resource, &limit);
  limit.rlim_cur = std::min(limit.rlim_cur, most);
  setrlimit(resource, &limit);
}

void limit_resources(std::size_t file_size) {
  lower_limit(RLIMIT_CORE, 0);
  lower_limit(RLIMIT_CPU, least_seconds + seconds_per_megabyte * file_size / megabyte);

  // AddressSanitizer reserves terabytes at the start.
  if constexpr (CLEAVE_IS_SANITIZED == 0) lower_limit(RLIMIT_AS, least_memory + memory_per_byte * file_size);
}

ImporterStatus finish(const char* path, const std::string& bytes, ImporterStatus status) {
  std::ofstream file(path, std::ios::binary);
  file << bytes;
  file.close();
  return file ? status : ImporterStatus::CannotWrite;
}

ImporterStatus import_file(const char* input, const char* output) {
  try {
    limit_resources(std::filesystem::file_size(input));
    Scene scene = import_scene(input);
    ScenePacker packer;
    packer(scene);
    return finish(output, packer.bytes, ImporterStatus::Read);
  } catch (const std::bad_alloc&) {
    return ImporterStatus::OutOfMemory;
  } catch (const std::exception& error) {
    return finish(output, error.what(), ImporterStatus::Refused);
  }
}

}  // namespace
}  // namespace cleave::io::gltf

int main(int argc, char** argv) {
  if (argc != 4) {
    std::cerr << "cleave-importer is a part of Cleave, which runs it to read FBX, Collada and 3MF\n";
    return 2;
  }

  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != std::strtol(argv[3], nullptr, 10)) raise(SIGKILL);

  // With no destructors and no check for leaks, which Assimp has when it refuses a file.
  std::_Exit(static_cast<int>(cleave::io::gltf::import_file(argv[1], argv[2])));
}
