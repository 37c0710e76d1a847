#include <memory>
#include <nlohmann/json.hpp>

#include "driver/command.h"
#include "driver/output.h"
#include "io/mesh_file.h"

namespace cleave::driver {

Command convert_command() {
  const auto input = std::make_shared<std::string>();
  const auto output = std::make_shared<std::string>();
  const auto binary = std::make_shared<bool>(false);
  return {
      "convert",
      "Write a mesh in another format, or draw it",
      "OBJ, OFF, PLY, STL and glTF take a solid's boundary. Only .gmap keeps everything.\n"
      "Example: cleave convert liver.msh liver.png",
      {{"IN",
        "The mesh to read: OBJ, OFF, PLY, STL, glTF, FBX, Collada, 3MF, Gmsh, MEDIT, Abaqus, TetGen, Elmer, VTK or "
        ".gmap",
        input.get(), true},
       {"OUT", "The file to write: .obj, .off, .ply, .stl, .glb, .gltf, .msh, .mesh, .meshb, .inp, .vtu, .gmap or .png",
        output.get(), true},
       {"--binary", "Write the binary form of the format, if it has one", binary.get()}},
      [input, output, binary](const Common& common) {
        check_mesh_or_picture(*output);
        write_mesh_or_picture(read_mesh(*input, common.reading), *output, *binary);
        if (common.json) print_json({{"output", *output}});
        return 0;
      }};
}

}  // namespace cleave::driver
