find_package(ZLIB REQUIRED)
cleave_test(io SOURCES manifest_test.cpp meshio_test.cpp read_test.cpp write_test.cpp LIBRARIES cleave_io cleave_render ZLIB::ZLIB)
