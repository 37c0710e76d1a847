find_package(ZLIB REQUIRED)
find_package(nlohmann_json REQUIRED)
find_library(STB stb REQUIRED)

cleave_library(render SOURCES
  camera.cpp contact_sheet.cpp mipmap.cpp picture.cpp preview.cpp raster.cpp surface_colours.cpp write_glb.cpp write_html.cpp
  PUBLIC cleave_mesh PRIVATE fmt::fmt nlohmann_json::nlohmann_json ZLIB::ZLIB ${STB})

find_path(THREE_JS three.min.js PATHS /usr/share/javascript/three REQUIRED)
set(viewer ${CMAKE_CURRENT_SOURCE_DIR}/viewer)
# The compiler's cache does not see what the assembler includes, so a hash of that is among the flags.
file(SHA1 ${viewer}/page.html page_hash)
file(SHA1 ${viewer}/viewer.js script_hash)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${viewer}/page.html ${viewer}/viewer.js)
set_source_files_properties(write_html.cpp PROPERTIES COMPILE_DEFINITIONS
  "CLEAVE_VIEWER=\"${viewer}\";CLEAVE_THREE=\"${THREE_JS}\";CLEAVE_VIEWER_HASH=\"${page_hash}${script_hash}\"")
set_source_files_properties(raster.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
  COMPILE_OPTIONS "$<$<CONFIG:Release>:-O3;-fno-math-errno;-fno-trapping-math>")
