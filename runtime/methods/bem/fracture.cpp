#include "methods/bem/fracture.h"

#include <fmt/core.h>

#include "mesh/conversion.h"
#include "methods/bem/coarse.h"
#include "methods/bem/contour.h"
#include "methods/bem/growth.h"
#include "methods/bem/playback.h"
#include "methods/bem/segment.h"
#include "methods/bem/setup.h"
#include "system/parallel.h"

namespace cleave::bem {
namespace {

using system::Timed;

/// Of its parent's volume: a larger fragment keeps its parent's boundary elements.
constexpr double nearly_whole = 0.95;

/// Too small to break again.
class Chip : public physics::Piece {
 public:
  Chip(Surface surface, const Model& model) : Piece(std::move(surface), model.material().density) {
    set_held(bem::is_held(this->surface(), model));
  }

  mesh::CellList mesh() const override { return {}; }
};

class Piece : public physics::Piece {
 public:
  /// A piece that was given has no voxels until it needs them, and its surface has the conditions as labels.
  Piece(const Surface& given, std::shared_ptr<const Model> model)
      : physics::Piece(unlabelled(given), model->material().density), model_(std::move(model)), given_(given) {
    set_held(std::ranges::any_of(given.labels,
                                 [&](int label) { return model_->conditions[label].displacement.has_value(); }));
  }
  Piece(Surface surface, FineBody body, std::shared_ptr<const Model> model)
      : physics::Piece(std::move(surface), model->material().density),
        model_(std::move(model)),
        body_(std::move(body)) {
    set_held(bem::is_held(this->surface(), *model_));
  }

  /// Takes an initial crack, if that lies within it.
  void offer(const Surface& sheet) {
    const mesh::TriangleTree solid(surface());
    if (std::ranges::any_of(sheet.points, [&](const Vec3& point) { return solid.contains(point); }))
      waiting_.emplace_back(sheet, false, *model_, body());
  }

  std::optional<double> weakest() const override {
    if (has_failed_) return std::nullopt;
    const physics::Material& material = model_->material();
    const bool is_cracked = !waiting_.empty() || (specimen_ && !specimen_->cracks().empty());
    return model_->substance.least_factor *
           std::min(material.strength,
                    is_cracked ? *material.toughness / std::pow(model_->area, 0.25) : material.strength);
  }

  physics::Outcome strike(const physics::Impact& impact) override {
    physics::Outcome outcome;
    bool has_grown = false;
    try {
      prepare(outcome);
      const bool is_held = specimen_->elements().is_held();
      Growth growth(*specimen_, body(), *model_,
                    {contact_tractions(specimen_->coarse(), impact.contacts, is_held), false}, true, outcome);
      const double steps = std::min<double>(
          model_->settings.max_steps,
          impact.is_resting ? 1e9 : std::ceil(impact.duration * model_->crack_speed() / model_->crack_edge));
      for (int step = 0; step < steps && growth.step(); ++step) has_grown = true;
    } catch (const InputError& error) {
      outcome.warnings.push_back(
          fmt::format("a piece of {:.3g} kg stays whole from now on, since {}", mass().mass(), error.what()));
      has_failed_ = true;
      specimen_.reset();
    }
    if (has_grown) split(outcome);
    return outcome;
  }

  physics::Outcome load(const physics::Observer& observer) override {
    physics::Outcome outcome;
    prepare(outcome);
    Loading loading;
    for (const int label : specimen_->coarse().surface().labels)
      loading.tractions.push_back(model_->conditions[label].traction);
    if (!specimen_->elements().is_held() &&
        balance_tractions(specimen_->coarse().surface(), loading.tractions) > 0.05) {
      outcome.warnings.emplace_back(
          "nothing holds it and its tractions do not balance, so the rest is taken to accelerate it");
    }
    Growth growth(*specimen_, body(), *model_, std::move(loading), false, outcome);
    report_fronts(outcome);
    system::Stopwatch stopwatch;
    Playback playback(*specimen_, body(), growth.state(), *model_, observer);
    outcome.seconds["frames"] += stopwatch.lap();
    std::vector<Surface> trails;
    for (int step = 0; step < model_->settings.max_steps && growth.step(playback.needs_trails() ? &trails : nullptr);
         ++step) {
      {
        const Timed timed(outcome.seconds, "frames");
        playback.add_step(growth.state(), trails);
      }
      // The sheets never part the outer surface, so the loads would go on breaking what has fallen apart.
      const auto is_live = [](const Linked& linked) { return linked.crack.is_live(); };
      const Timed timed(outcome.seconds, "fragments");
      if ((!growth.is_moving() || std::ranges::none_of(specimen_->cracks(), is_live)) &&
          segment(body()).fragments().size() > 1)
        break;
    }
    if (!specimen_->cracks().empty()) split(outcome);
    std::vector<const Surface*> fragments{&surface()};
    if (!outcome.pieces.empty()) fragments.clear();
    for (const auto& piece : outcome.pieces) fragments.push_back(&piece->surface());
    playback.finish(fragments);
    return outcome;
  }

  mesh::CellList mesh() const override {
    return specimen_ ? coarse_frame(*specimen_, nullptr, model_->material()) : mesh::CellList();
  }

 private:
  static Surface unlabelled(Surface surface) {
    std::ranges::fill(surface.labels, outer_face);
    return surface;
  }

  FineBody& body() {
    if (!body_) body_.emplace(surface(), model_->voxel);
    return *body_;
  }

  void prepare(physics::Outcome& outcome) {
    if (specimen_) return;
    system::Stopwatch stopwatch;
    const Surface coarse = given_ ? coarse_body(*given_, *model_) : coarse_fragment(surface(), *model_);
    outcome.seconds["coarse mesh"] += stopwatch.lap();
    body();
    outcome.seconds["fragments"] += stopwatch.lap();
    specimen_ = std::make_shared<Specimen>(coarse, *model_);
    outcome.seconds["assemble"] += stopwatch.lap();
    for (Crack& crack : std::exchange(waiting_, {})) specimen_->cracks().push_back({std::move(crack)});
  }

  void report_fronts(physics::Outcome& outcome) {
    for (const Linked& linked : specimen_->cracks()) {
      for (const Front& front : linked.crack.fronts()) {
        for (const Tip& tip : front.tips) {
          if (tip.is_live && body().contains(tip.position))
            outcome.initial_front.push_back({tip.position, tip.intensity});
        }
      }
    }
  }

  /// The size classes of section 7.3.
  void split(physics::Outcome& outcome) {
    const Timed timed(outcome.seconds, "fragments");
    for (std::size_t k = 0; specimen_ && k < specimen_->cracks().size(); ++k) {
      if (specimen_->cracks()[k].crack.has_grown()) specimen_->cracks()[k].crack.weaken_bridges(*model_, body());
    }
    std::vector<FineBody> parts = std::move(body()).split();
    outcome.pieces.resize(parts.size());
    std::vector<Piece*> large(parts.size(), nullptr);
    system::parallel_for(parts.size(), [&](std::size_t k) {
      Surface fine = contour(parts[k]);
      const bool is_large = !has_failed_ && volume(fine) > model_->substance.smallest_share * model_->volume;
      if (!model_->settings.close_gaps) open_gaps(fine, model_->voxel);
      if (!is_large) {
        outcome.pieces[k] = std::make_unique<Chip>(std::move(fine), *model_);
        return;
      }
      auto piece = std::make_unique<Piece>(std::move(fine), std::move(parts[k]), model_);
      large[k] = piece.get();
      outcome.pieces[k] = std::move(piece);
    });
    std::erase(large, nullptr);
    const double meshed = meshed_volume_ > 0 ? meshed_volume_ : mass().volume();
    for (Piece* piece : large) {
      if (piece->mass().volume() <= nearly_whole * meshed) {
        piece->inherit(specimen_->cracks());
      } else {
        piece->meshed_volume_ = meshed;
        piece->specimen_ = specimen_;
      }
    }
  }

  void inherit(const std::vector<Linked>& cracks) {
    for (const Linked& linked : cracks) {
      if (!linked.crack.is_live()) continue;
      Crack crack = linked.crack;
      crack.confine_to(body());
      if (crack.is_live() && !crack.inner_nodes().empty()) waiting_.push_back(std::move(crack));
    }
  }

  std::shared_ptr<const Model> model_;
  std::optional<Surface> given_;
  std::optional<FineBody> body_;
  std::shared_ptr<Specimen> specimen_;  // made at the first impact
  std::vector<Crack> waiting_;          // for that
  double meshed_volume_ = 0;            // of the elder whose specimen this has
  bool has_failed_ = false;
};

/// Each outer shell, with the walls of its cavities.
std::vector<Surface> solids_of(const Surface& skin) {
  std::vector<Surface> solids = components(skin);
  std::ranges::stable_sort(solids, std::greater{}, [](const Surface& part) { return volume(part); });
  while (solids.size() > 1 && volume(solids.back()) < 0) {
    const Surface cavity = std::move(solids.back());
    solids.pop_back();
    std::size_t home = 0;
    for (std::size_t k = 1; k < solids.size(); ++k) {
      if (volume(solids[k]) > -volume(cavity) && mesh::TriangleTree(solids[k]).contains(cavity.points[0])) home = k;
    }
    append(solids[home], cavity);
  }
  return solids;
}

}  // namespace

physics::Pieces make_pieces(const physics::Blueprint& blueprint, const Settings& settings) {
  const Setup setup = set_up(blueprint, settings);
  physics::Pieces pieces;
  for (const Surface& solid : solids_of(setup.model->skin->surface())) {
    auto piece = std::make_unique<Piece>(solid, setup.model);
    for (const Surface& sheet : setup.cracks) piece->offer(sheet);
    pieces.push_back(std::move(piece));
  }
  return pieces;
}

}  // namespace cleave::bem
