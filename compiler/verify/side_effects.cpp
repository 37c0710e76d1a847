#include "verify/side_effects.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numbers>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "check/lineage.h"
#include "math/random.h"
#include "math/vector.h"
#include "mesh/unwritable.h"
#include "verify/replacement.h"

namespace cleave::verify {
namespace {

// The embedding that stands for a mesh's own data on corners. No module can declare this name.
constexpr const char* probe = "corner probe";

constexpr double linear_tolerance = 1e-7;  // relative to the map's size; locating a point in a thin cell loses digits

std::string describe_point(const Vec3& point) { return fmt::format("({:.6g})", fmt::join(point, ", ")); }

/// No two axes weigh alike, so a value from the wrong corner shows.
double linear_function(const Vec3& point) { return dot({1, std::numbers::sqrt2, std::numbers::pi}, point); }

/// The first real of a value.
double real_at(const GMap& map, const std::string& embedding, Dart dart) {
  double value = 0;
  std::memcpy(&value, map.bytes(embedding, dart).data(), sizeof value);
  return value;
}

class StepInspector {
 public:
  StepInspector(const Bench& bench, const Step& step, const GMap& before, const GMap& after)
      : bench_(bench), step_(step), before_(before), after_(after), n_(before.dimension()) {}

  SideEffects run() {
    inspect_links();
    if (!effects_.leaves_sound_map || !has_positions(before_)) return effects_;

    const std::optional<Replacement> replacement = replacement_in_place(before_, after_);
    effects_.keeps_geometry = replacement.has_value();
    if (replacement && replacement->turned) {
      report(Concern::Orientation, fmt::format("the new cell at {} points against the one that it replaces",
                                               describe_point(*replacement->turned)));
    }
    if (facing(before_) * facing(after_) < 0) report(Concern::Orientation, "it turns a closed surface inside out");

    // The volumes of a surface that was lifted to dimension 3 are open, and have no corners to speak of.
    const auto is_open = [&](Dart dart) { return after_.is_free(n_ - 1, dart); };
    if (std::ranges::none_of(after_.darts(), is_open)) {
      try_smooth_values();
      try_seam();
    }
    return effects_;
  }

 private:
  void report(Concern concern, std::string text) { effects_.found.emplace(concern, std::move(text)); }

  void inspect_links() {
    if (const std::vector<mesh::UnwritablePlaces> places = mesh::find_unwritable(after_); !places.empty()) {
      report(Concern::Unwritable, "it makes a map that no mesh file can hold, with " + describe(after_, places[0]));
      effects_.leaves_sound_map = false;
    }
    if (is_oriented(after_)) return;

    // Where that rests on the hooks, the proof has said so, and a walk draws them at random.
    effects_.leaves_sound_map = false;
    if (step_.finding->orientation != check::Orientation::Verdict::KeptIfHooksAgree)
      report(Concern::Orientation, "it joins cells that are wound against each other");
  }

  /// The probe, and the module's own embeddings that are linear on corners.
  std::vector<std::string> linear_embeddings() const {
    std::vector<std::string> names{probe};
    for (const check::EmbeddingInfo& embedding : bench_.module().embeddings) {
      if (embedding.orbit == Orbit::corner(n_) && check::is_linear(embedding, n_)) names.push_back(embedding.name);
    }
    return names;
  }

  /// The map from before, with each real of these embeddings a linear function of position.
  GMap with_smooth_values() const {
    GMap map = before_;
    map.add_embedding({probe, ValueType::Real, Orbit::corner(n_)});

    const Column<const Vec3> position = before_.column<Vec3>("position");
    const std::vector<Dart> corners = map.cells(Orbit::corner(n_));
    for (const std::string& name : linear_embeddings()) {
      for (const Dart corner : corners) {
        Mat3 reals{};
        reals.fill(linear_function(position[corner]));
        const std::span<std::byte> bytes = map.bytes(name, corner);
        std::memcpy(bytes.data(), reals.data(), bytes.size());
      }
    }
    return map;
  }

  /// False if the values keep the rule from applying.
  bool repeat_step(GMap& map) const {
    try {
      return bench_.bind(map).apply(bench_.rule(step_.finding->rule), step_.hooks, step_.arguments).has_value();
    } catch (const InputError&) {
      return false;
    }
  }

  void try_smooth_values() {
    GMap map = with_smooth_values();
    if (!repeat_step(map)) return;

    for (const std::string& name : linear_embeddings()) {
      const std::string subject = name == probe ? "a mesh's values on corners" : "the values of '" + name + "'";
      if (const std::optional<Vec3> point = find_new_seam(map, name))
        report(Concern::Corners, fmt::format("it adds a seam to {}, at {}", subject, describe_point(*point)));
      if (const std::optional<Vec3> point = effects_.keeps_geometry ? find_bend(map, name) : std::nullopt)
        report(Concern::Corners, fmt::format("{} do not stay linear, at {}", subject, describe_point(*point)));
    }
  }

  /// Sewing two free facets may well make a seam, since their values had no reason to agree.
  std::optional<Vec3> find_new_seam(const GMap& map, const std::string& name) const {
    const auto was_free = [&](Dart dart) { return before_.resolve(map.handle(dart)) && before_.is_free(n_, dart); };
    for (const Dart dart : map.darts()) {
      const Dart across = map.alpha(n_, dart);
      if (across <= dart || (was_free(dart) && was_free(across))) continue;
      if (!std::ranges::equal(map.bytes(name, dart), map.bytes(name, across)))
        return map.column<Vec3>("position")[dart];
    }
    return std::nullopt;
  }

  /// A corner whose value is not the linear function's.
  std::optional<Vec3> find_bend(const GMap& map, const std::string& name) const {
    const Column<const Vec3> position = map.column<Vec3>("position");
    const std::vector<Dart> corners = map.cells(Orbit::corner(n_));
    double size = 0;
    for (const Dart corner : corners) size = std::max(size, norm(position[corner]));

    for (const Dart corner : corners) {
      const double error = std::abs(real_at(map, name, corner) - linear_function(position[corner]));
      if (error > linear_tolerance * size) return position[corner];
    }
    return std::nullopt;
  }

  /// Puts each cell in one of two charts, in which the probe is 1 and 2. A cell that does not cross a seam has no other
  /// value afterwards, but for the 0 of one that is made from nothing.
  void try_seam() {
    GMap map = with_smooth_values();
    math::Random random(step_.hooks.empty() ? 0 : step_.hooks[0].index);
    const std::vector<std::uint32_t> cell_of = map.label_cells(Orbit::cell(n_));
    std::vector<double> chart_of(map.slot_count());
    for (double& chart : chart_of) chart = 1.0 + static_cast<double>(random.below(2));
    for (const Dart dart : map.darts()) map.column<double>(probe)[dart] = chart_of[cell_of[dart.index]];

    const GMap charted = map;
    if (!repeat_step(map)) return;

    // A cell across a seam has values from both charts, or else one chart has taken over a part of the other.
    if (!has_mixed_cell(map) && !has_changed_chart(charted, map) && !has_lost_chart_measure(charted, map)) return;
    report(Concern::Seam,
           "it can make a cell across a seam in values on corners, such as texture coordinates, and so distort them; "
           "guard the facets that it removes with `when not seam(...)`");
  }

  static bool has_mixed_cell(const GMap& map) {
    const Column<const double> chart = map.column<double>(probe);
    return std::ranges::any_of(map.darts(), [&](Dart dart) {
      const bool is_blended = std::abs(chart[dart] - std::round(chart[dart])) > linear_tolerance;
      return is_blended || std::abs(chart[dart] - chart[map.alpha(0, dart)]) > linear_tolerance;
    });
  }

  /// Whether a dart that the step has kept lies in the other chart now. This needs no geometry.
  static bool has_changed_chart(const GMap& before, const GMap& after) {
    const Column<const double> was = before.column<double>(probe);
    const Column<const double> is = after.column<double>(probe);
    return std::ranges::any_of(before.darts(), [&](Dart dart) {
      return after.resolve(before.handle(dart)) && std::abs(is[dart] - was[dart]) > linear_tolerance;
    });
  }

  /// Whether the two charts share the replaced area or volume otherwise than before.
  static bool has_lost_chart_measure(const GMap& before, const GMap& after) {
    const std::optional<Replacement> replacement = replacement_in_place(before, after);
    if (!replacement) return false;

    const auto integral = [](const GMap& map, const std::vector<PlacedCell>& cells) {
      double sum = 0;
      for (const PlacedCell& cell : cells) sum += norm(cell.extent) * map.column<double>(probe)[cell.darts[0]];
      return sum;
    };
    const double was = integral(before, replacement->old_cells);
    return std::abs(integral(after, replacement->new_cells) - was) > linear_tolerance * was;
  }

  const Bench& bench_;
  const Step& step_;
  const GMap &before_, &after_;
  int n_;
  SideEffects effects_;
};

}  // namespace

bool is_sound(const GMap& map) { return is_oriented(map) && mesh::find_unwritable(map).empty(); }

SideEffects side_effects_of(const Bench& bench, const Step& step, const GMap& before, const GMap& after) {
  return StepInspector(bench, step, before, after).run();
}

}  // namespace cleave::verify
