find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

add_executable(cleave
  apply.cpp arguments.cpp build.cpp check.cpp convert.cpp detail.cpp emit.cpp info.cpp main.cpp output.cpp run.cpp
  sweep.cpp verify.cpp
)
add_executable(Cleave::cleave ALIAS cleave)
target_compile_options(cleave PRIVATE -O1) # nothing here is hot
target_include_directories(cleave PRIVATE ..)
target_link_libraries(cleave PRIVATE
  CLI11::CLI11 nlohmann_json::nlohmann_json fmt::fmt
  cleave_backend cleave_host cleave_verify
)
set_source_files_properties(main.cpp PROPERTIES COMPILE_DEFINITIONS CLEAVE_VERSION="${PROJECT_VERSION}")

