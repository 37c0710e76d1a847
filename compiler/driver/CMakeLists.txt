find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)

add_executable(cleave
  apply.cpp arguments.cpp build.cpp check.cpp convert.cpp detail.cpp emit.cpp info.cpp main.cpp output.cpp run.cpp
  sweep.cpp verify.cpp
)
add_executable(Cleave::cleave ALIAS cleave)
cleave_join_sources(cleave APART main.cpp) # the last to be compiled, so it keeps two cores busy
cleave_share_headers(cleave cold)
target_include_directories(cleave PRIVATE ..)
target_link_libraries(cleave PRIVATE
  CLI11::CLI11 nlohmann_json::nlohmann_json fmt::fmt
  cleave_jit cleave_run_tools cleave_verify
)
target_compile_definitions(cleave PRIVATE CLEAVE_VERSION="${PROJECT_VERSION}")
