find_package(nlohmann_json REQUIRED)
find_package(tomlplusplus REQUIRED)

# What `cleave run` and a built simulator share.
cleave_library(run COLD SOURCES
  command.cpp display.cpp progress.cpp recorder.cpp rigid_recording.cpp run_folder.cpp scenery.cpp simulate.cpp
  recording_need.cpp simulator.cpp soft_recording.cpp
  APART idle_logger.cpp
  PUBLIC cleave_render cleave_stepping PRIVATE cleave_writers fmt::fmt nlohmann_json::nlohmann_json)
# The function in idle_logger.cpp, which only a shared library calls.
set(logger_set_up _ZN9log4cplus19initializeLog4cplusEv)
target_link_options(cleave_run INTERFACE LINKER:--undefined=${logger_set_up},--export-dynamic-symbol=${logger_set_up})
target_link_libraries(cleave_run PRIVATE ${CMAKE_DL_LIBS})

# What works on whole run folders: `cleave detail` and `cleave sweep`.
cleave_library(run_tools COLD SOURCES detail_run.cpp stored_run.cpp
  csv.cpp slurm.cpp sweep.cpp sweep_folder.cpp sweep_local.cpp sweep_slurm.cpp sweep_table.cpp
  variant_name.cpp variants.cpp vary_setting.cpp
  PUBLIC cleave_run cleave_simulation
  PRIVATE cleave_detail cleave_level_set cleave_meshing fmt::fmt nlohmann_json::nlohmann_json tomlplusplus::tomlplusplus)
