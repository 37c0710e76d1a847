#include "methods/fem/fracture.h"

#include <deque>

#include "methods/fem/analysis.h"
#include "methods/fem/boundary.h"
#include "methods/fem/cut.h"
#include "methods/fem/forces.h"
#include "methods/fem/stress.h"

namespace cleave::fem {
namespace {

using system::Timed;

/// Of the body's size. A narrower contact is spread this wide.
constexpr double narrowest_contact = 0.04;

/// A connected part, some steps into an impact.
struct Part {
  Analysis analysis;
  std::vector<physics::Contact> contacts;
  int step = 0;
  double highest = 0;  // utilisation, in the last step
};

/// One impact, or one application of the loads, followed through all the parts that come of it.
class Event {
 public:
  Event(std::shared_ptr<const Constants> constants, const physics::Impact* impact, physics::Observer observer)
      : constants_(std::move(constants)),
        settings_(constants_->settings),
        impact_(impact),
        observer_(std::move(observer)) {
    outcome_.utilisation = 0;
    if (impact == nullptr || impact->is_resting) return;
    // A power of two, so that the next impact is likely to find the factorisation that it needs.
    dt_ = std::exp2(std::round(std::log2(impact->duration / settings_.steps)));
    steps_ = static_cast<int>(std::ceil(impact->duration / *dt_));
  }

  /// Returns the parts in the end: the one that it was given, if no crack came.
  std::vector<Analysis> run(Analysis analysis) {
    analysis.reset();
    pending_.push_back({std::move(analysis), impact_ != nullptr ? impact_->contacts : std::vector<physics::Contact>()});
    for (physics::Contact& contact : pending_[0].contacts)
      contact.radius = std::max(contact.radius, narrowest_contact * constants_->size);
    while (!pending_.empty()) {
      Part part = std::move(pending_.front());
      pending_.pop_front();
      take_step(std::move(part));
    }
    return std::move(finished_);
  }

  physics::Outcome& outcome() { return outcome_; }

 private:
  void coarsen(Mesh& mesh) {
    const Timed timed(outcome_.seconds, "coarsen");
    if (settings_.refinement == Refinement::Adaptive) mesh.run("coarsen_unlocked");
  }

  void take_step(Part part) {
    Step step{dt_, part.contacts, impact_ == nullptr};
    for (physics::Contact& contact : step.contacts) {
      if (dt_) contact.force = std::min(impact_->duration / *dt_ - part.step, 1.0) * contact.force;
    }
    const Solution solution = part.analysis.advance(step, outcome_.seconds);
    outcome_.utilisation = std::max(outcome_.utilisation, solution.highest);
    if (observer_.frame) observer_.frame(outcome_.cracks, to_cells(part.analysis.mesh()));
    ++part.step;
    if (crack(part.analysis, solution)) {
      coarsen(part.analysis.mesh());
      separate(std::move(part));
      return;
    }
    // Stress that has settled under the contacts rises no more, and with no force it only dies away.
    const bool has_settled =
        std::abs(solution.highest - std::exchange(part.highest, solution.highest)) < 0.02 * solution.highest;
    const bool may_crack = (!part.contacts.empty() && !has_settled) || solution.highest > 1;
    if (dt_ && part.step < steps_ && may_crack && outcome_.cracks < settings_.max_cracks) {
      pending_.push_back(std::move(part));
      return;
    }
    coarsen(part.analysis.mesh());
    finished_.push_back(std::move(part.analysis));
  }

  /// The node, and the middle of its largest cell for a crack that only grazes the surface there. A virtual node lies
  /// outside the material, so it has just the second.
  static std::array<Vec3, 2> origins_at(const Elements& elements, std::uint32_t node) {
    std::array origins{elements.points[node], elements.points[node]};
    double largest = 0;
    bool is_virtual = true;
    for (const Element& cell : elements.cells) {
      if (std::ranges::count(cell.nodes, node) == 0) continue;
      is_virtual = is_virtual && cell.is_cut;
      if (cell.volume > largest) origins[1] = cell.centre;
      largest = std::max(largest, cell.volume);
    }
    if (is_virtual) origins[0] = origins[1];
    return origins;
  }

  /// Rankine's criterion and the test of the stress rate (eqs. 7 and 8), at each region's maximum.
  std::vector<std::array<Crack, 2>> find_cracks(const Elements& elements, const Solution& solution) {
    const Timed timed(outcome_.seconds, "stress");
    const physics::Material& material = constants_->substance.material;
    const std::vector<Mat3> rates = nodal_stress(elements, material, solution.velocities);
    const double least_rate = dt_ ? settings_.stress_rate.value_or(-material.strength / impact_->duration) : 0;
    const double size = math::bounds(elements.points).diagonal();
    std::vector<std::array<Crack, 2>> cracks;
    for (const std::uint32_t node :
         regional_maxima(elements, solution.utilisation, settings_.gamma * solution.highest)) {
      const Vec3 normal = math::eigensystem(solution.stress[node]).vectors[2];
      if (solution.utilisation[node] <= 1 || dot(normal, rates[node] * normal) < least_rate) continue;
      const auto [on_node, within] = origins_at(elements, node);
      const std::uint64_t seed = constants_->substance.seed + outcome_.cracks;
      cracks.push_back({Crack(on_node, normal, size, settings_, seed), Crack(within, normal, size, settings_, seed)});
      if (!dt_) break;  // at rest, the first crack changes the stress everywhere at once
    }
    return cracks;
  }

  bool open(Mesh& mesh, const Crack& crack) {
    if (settings_.refine_cracks) {
      const Timed timed(outcome_.seconds, "refine");
      refine_along(mesh, crack, std::int64_t{5} * settings_.cycles);
    }
    const Timed timed(outcome_.seconds, "cut");
    return cut(mesh, crack);
  }

  bool crack(Analysis& analysis, const Solution& solution) {
    if (solution.highest <= 1) return false;
    const int before = outcome_.cracks;
    for (const auto& [on_node, within] : find_cracks(analysis.elements(outcome_.seconds), solution)) {
      if (outcome_.cracks >= settings_.max_cracks) break;
      outcome_.cracks += static_cast<int>(open(analysis.mesh(), on_node) || open(analysis.mesh(), within));
    }
    return outcome_.cracks > before;
  }

  void separate(Part whole) {
    std::vector<Analysis> parts;
    {
      const Timed timed(outcome_.seconds, "separate");
      for (Mesh& mesh : std::move(whole.analysis.mesh()).separate()) parts.emplace_back(std::move(mesh), constants_);
    }
    std::vector<const Elements*> elements(parts.size());
    std::ranges::transform(parts, elements.begin(), [&](Analysis& part) { return &part.elements(outcome_.seconds); });
    std::vector<std::vector<physics::Contact>> contacts = share_contacts(elements, whole.contacts);
    for (std::size_t k = 0; k < parts.size(); ++k) {
      // Under lasting forces, a part that has come loose moves away. The rigid bodies tell what it then rests on.
      bool goes_on = dt_ && whole.step < steps_;
      if (impact_ == nullptr) goes_on = parts[k].is_in_equilibrium(outcome_.seconds);
      if (goes_on && outcome_.cracks < settings_.max_cracks &&
          elements[k]->volume() >= constants_->substance.smallest_share * constants_->volume) {
        pending_.push_back({std::move(parts[k]), std::move(contacts[k]), whole.step});
      } else {
        finished_.push_back(std::move(parts[k]));
      }
    }
  }

  std::shared_ptr<const Constants> constants_;
  const Settings& settings_;
  const physics::Impact* impact_;  // null under the loads
  physics::Observer observer_;
  std::optional<double> dt_;
  int steps_ = 0;
  std::deque<Part> pending_;
  std::vector<Analysis> finished_;
  physics::Outcome outcome_;
};

class Piece : public physics::Piece {
 public:
  Piece(Analysis analysis, std::shared_ptr<const Constants> constants)
      : physics::Piece(boundary_of(analysis.mesh()), constants->substance.material.density),
        analysis_(std::move(analysis)),
        constants_(std::move(constants)) {
    set_held(analysis_.mesh().is_held());
  }

  std::optional<double> weakest() const override {
    const physics::Substance& substance = constants_->substance;
    if (mass().volume() < substance.smallest_share * constants_->volume) return std::nullopt;
    return substance.least_factor * substance.material.strength;
  }
  physics::Outcome strike(const physics::Impact& impact) override { return follow({constants_, &impact, {}}); }
  physics::Outcome load(const physics::Observer& observer) override { return follow({constants_, nullptr, observer}); }
  mesh::CellList mesh() const override { return to_cells(analysis_.mesh()); }

 private:
  physics::Outcome follow(Event event) {
    std::vector<Analysis> parts = event.run(std::move(analysis_));
    physics::Outcome& outcome = event.outcome();
    if (outcome.cracks == 0) analysis_ = std::move(parts.at(0));
    for (std::size_t k = 0; outcome.cracks > 0 && k < parts.size(); ++k) {
      const Timed timed(outcome.seconds, "surface");
      outcome.pieces.push_back(std::make_unique<Piece>(std::move(parts[k]), constants_));
    }
    return std::move(outcome);
  }

  Analysis analysis_;
  std::shared_ptr<const Constants> constants_;
};

}  // namespace

physics::Pieces make_pieces(physics::Blueprint blueprint, const Settings& settings) {
  if (!blueprint.cracks.empty())
    blueprint.warn("method 'fem' runs every crack to the surface, so it leaves out initial ones");
  physics::keep_only_positions(blueprint.map);
  const CompiledModule module = blueprint.rules(shape_of(blueprint.map));
  const double size = math::bounds(blueprint.map).diagonal();
  Mesh mesh(std::move(blueprint.map), module, blueprint.kernels);
  attach_loads(mesh, blueprint.loads);
  if (settings.refinement == Refinement::Uniform) mesh.run("uniform", {std::int64_t{settings.cycles}});
  const auto constants =
      std::make_shared<const Constants>(Constants{blueprint.substance, settings, Elements(mesh).volume(), size});
  physics::Pieces pieces;
  for (Mesh& part : std::move(mesh).separate())
    pieces.push_back(std::make_unique<Piece>(Analysis(std::move(part), constants), constants));
  return pieces;
}

}  // namespace cleave::fem
