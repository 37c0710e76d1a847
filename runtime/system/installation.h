#pragma once

#include <filesystem>

namespace cleave::system {

/// The folder that holds Cleave's bin/, lib/ and share/. That is the one above the running program if Cleave is there,
/// else $CLEAVE_HOME, else the one where find_package(Cleave) found it when the program was built.
std::filesystem::path installation_folder();

}  // namespace cleave::system
