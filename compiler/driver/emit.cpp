#include <memory>
#include <nlohmann/json.hpp>

#include "backend/cpp.h"
#include "backend/dot.h"
#include "backend/header.h"
#include "backend/machine_code.h"
#include "check/check.h"
#include "driver/command.h"
#include "driver/output.h"
#include "io/mesh_file.h"
#include "plan/plan.h"
#include "system/atomic_file.h"

namespace cleave::driver {
namespace {

struct EmitOptions {
  std::string module, to, output, mesh;
  std::int64_t dimension = 0;
  std::vector<std::string> carried;
};

Orbit parse_orbit(const std::string& text, int dimension) {
  if (const std::optional<Orbit> named = check::named_orbit(text, dimension)) return *named;
  Orbit orbit;
  for (const char c : text) {
    if (c >= '0' && c <= '0' + dimension) {
      orbit = orbit.with(c - '0');
    } else if (c != '<' && c != '>' && c != ',') {
      throw InputError("--carry " + text + ": expected a name such as vertex or cell, or dimensions up to " +
                       std::to_string(dimension) + " such as 0,1");
    }
  }
  return orbit;
}

MapShape chosen_shape(const EmitOptions& options, const std::vector<check::Module>& checked) {
  if (options.dimension == 0 && options.mesh.empty() && checked.size() > 1) {
    throw InputError("module '" + options.module +
                     "' serves both dimensions: choose one with --dimension, or name a mesh with --for");
  }

  MapShape shape{options.dimension != 0 ? static_cast<int>(options.dimension) : checked[0].dimension};
  if (!options.mesh.empty()) {
    shape = shape_of(read_mesh(options.mesh));
    if (options.dimension != 0 && options.dimension != shape.dimension) {
      throw InputError(options.mesh + " has dimension " + std::to_string(shape.dimension) +
                       ", not the one given to --dimension");
    }
  }

  for (const std::string& orbit : options.carried) shape.orbits.push_back(parse_orbit(orbit, shape.dimension));
  return shape;
}

std::string generate(const EmitOptions& options, const std::vector<check::Module>& checked) {
  if (options.to == "dot") return backend::to_dot(options.dimension == 2 ? checked.front() : checked.back());
  const ir::Program program = plan::plan_module(checked, chosen_shape(options, checked));
  if (options.to == "header") return backend::to_header(program);
  if (options.to == "cpp") return backend::to_cpp(program);
  return options.to == "llvm" ? backend::to_llvm_text(program)
                              : backend::to_object(program, backend::Processor::Generic);
}

}  // namespace

Command emit_command() {
  const auto options = std::make_shared<EmitOptions>();
  return {"emit",
          "Generate code for a module, or draw its rules",
          "The code serves maps of one dimension, with embeddings on the module's own orbit types and on those that\n"
          "--for and --carry add.\nExample: cleave emit surface --to cpp --dimension 2 --carry face -o surface.cpp",
          {{"MODULE", "A .clv file, or the name of a standard module", &options->module, true},
           {"--to", "What to generate", &options->to, true, {"cpp", "header", "llvm", "object", "dot"}},
           {"-o,--output", "The file to write", &options->output, true},
           {"--dimension", "For a module that serves both", &options->dimension, false, {"2", "3"}},
           {"--for", "A mesh whose dimension and embeddings the code must serve", &options->mesh},
           {"--carry", "An orbit type on which maps will have other embeddings; may be repeated", &options->carried}},
          [options](const Common& common) {
            syntax::Diagnostics diagnostics;
            const std::vector<check::Module> checked = check::check_or_throw(options->module, diagnostics);
            print_messages(diagnostics.render_all());

            const std::string content = generate(*options, checked);
            system::write_atomically(options->output, content);
            if (common.json) print_json({{"output", options->output}, {"bytes", content.size()}});
            return 0;
          },
          false};
}

}  // namespace cleave::driver
