#include "methods/fem/fracture.h"

#include <utility>

#include "methods/fem/boundary.h"
#include "methods/fem/event.h"
#include "methods/fem/forces.h"
#include "system/cancellation.h"

namespace cleave::fem {
namespace {

class Piece : public physics::Piece {
 public:
  Piece(Analysis analysis, std::shared_ptr<const Body> body)
      : physics::Piece(boundary_of(analysis.mesh()), body->substance.material.density),
        analysis_(std::move(analysis)),
        body_(std::move(body)) {
    set_held(analysis_->mesh().is_held());
  }

  std::optional<double> weakest() const override {
    if (mass().volume() < body_->smallest_volume()) return std::nullopt;
    return body_->substance.least_factor * body_->substance.material.strength;
  }

  physics::Outcome strike(const physics::Impact& impact) override {
    return conclude(follow_impact(take_analysis(), impact));
  }

  physics::Outcome load(const physics::Observer& observer) override {
    return conclude(follow_loads(take_analysis(), observer));
  }

  mesh::CellList mesh() const override { return analysis_ ? to_cells(analysis_->mesh()) : physics::Piece::mesh(); }

 private:
  Analysis take_analysis() { return std::exchange(analysis_, std::nullopt).value(); }

  /// Without a crack, this piece gets its mesh back. Otherwise each part becomes a new piece.
  physics::Outcome conclude(EventResult result) {
    physics::Outcome outcome = std::move(result.outcome);
    if (outcome.cracks == 0) {
      analysis_ = std::move(result.parts.at(0));
      return outcome;
    }

    for (Analysis& part : result.parts) {
      system::throw_if_cancelled();
      const system::Timed timed(outcome.seconds, "surface");
      outcome.pieces.push_back(std::make_unique<Piece>(std::move(part), body_));
    }
    return outcome;
  }

  std::optional<Analysis> analysis_;  // absent once an event has broken the piece, or has thrown
  std::shared_ptr<const Body> body_;
};

}  // namespace

physics::Pieces make_pieces(physics::Blueprint blueprint, const Settings& settings) {
  if (!blueprint.cracks.empty())
    blueprint.warn("method 'fem' runs every crack to the surface, so it leaves out initial ones");

  physics::keep_only_positions(blueprint.map);
  const CompiledModule module = blueprint.rules(shape_of(blueprint.map));
  const double size = math::bounds(blueprint.map).diagonal();

  // The loads go on before any refinement, which then interpolates them.
  Mesh mesh(std::move(blueprint.map), module, blueprint.kernels);
  attach_loads(mesh, blueprint.loads);
  if (settings.refinement == Refinement::Uniform) mesh.run("uniform", {std::int64_t{settings.cycles}});

  const auto body = std::make_shared<const Body>(Body{blueprint.substance, settings, Elements(mesh).volume(), size});
  physics::Pieces pieces;
  for (Mesh& part : std::move(mesh).separate()) {
    system::throw_if_cancelled();
    pieces.push_back(std::make_unique<Piece>(Analysis(std::move(part), body), body));
  }
  return pieces;
}

}  // namespace cleave::fem
