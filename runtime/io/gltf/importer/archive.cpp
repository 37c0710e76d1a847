#include "io/gltf/importer/archive.h"

#include <minizip/unzip.h>
#include <minizip/zip.h>

#include <array>
#include <limits>

#include "cleave/error.h"

namespace cleave::io::gltf {

Archive::Archive(const std::filesystem::path& path) : file_(unzOpen64(path.c_str()), unzClose) {
  if (!file_) throw InputError("it is not a zip file, as 3MF is, or it is cut short");
}

std::optional<std::string> Archive::read(const std::string& name) const {
  constexpr int in_any_case = 2;  // minizip's code
  constexpr std::size_t block_size = 65536;
  const std::string within = name.starts_with('/') ? name.substr(1) : name;
  if (unzLocateFile(file_.get(), within.c_str(), in_any_case) != UNZ_OK) return std::nullopt;
  if (unzOpenCurrentFile(file_.get()) != UNZ_OK) throw InputError(name + " in it cannot be unpacked");

  std::string bytes;
  std::array<char, block_size> block{};
  int count = 0;
  while ((count = unzReadCurrentFile(file_.get(), block.data(), block.size())) > 0) bytes.append(block.data(), count);

  // Closing compares the checksum.
  if (unzCloseCurrentFile(file_.get()) != UNZ_OK || count < 0) throw InputError(name + " in it is damaged");
  return bytes;
}

void write_archive(const std::filesystem::path& path, const std::map<std::string, std::string>& members) {
  zipFile file = zipOpen64(path.c_str(), APPEND_STATUS_CREATE);
  bool is_written = file != nullptr;
  for (const auto& [name, bytes] : members) {
    is_written = is_written && bytes.size() < std::numeric_limits<unsigned>::max() &&
                 zipOpenNewFileInZip(file, name.c_str(), nullptr, nullptr, 0, nullptr, 0, nullptr, 0, 0) == ZIP_OK &&
                 zipWriteInFileInZip(file, bytes.data(), bytes.size()) == ZIP_OK && zipCloseFileInZip(file) == ZIP_OK;
  }
  if (zipClose(file, nullptr) != ZIP_OK || !is_written) {
    throw InputError("there is no room to unpack it; make room in the temporary folder, or set TMPDIR");
  }
}

}  // namespace cleave::io::gltf
