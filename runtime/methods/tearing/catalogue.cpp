#include "methods/tearing/catalogue.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "cleave/error.h"

namespace cleave::tearing {
namespace {

using Names = std::vector<std::string>;

/// The bodies that a rule fits.
enum class Fits { Any, Sheets, Solids };

/// What a criterion finds, and a modification works on.
enum class Place { Vertex, Edge, Facet, Cell };

struct Criterion {
  Place place;
  Fits fits = Fits::Any;
  std::string needed_interaction;  // empty if any will do
  bool limits_strain = false;
};

/// Those of rules/springs.clv and rules/corotational.clv.
const std::map<std::string, Fits>& standard_interactions() {
  static const std::map<std::string, Fits> all{
      {"stretch", Fits::Any},         {"linear_shear", Fits::Any},      {"angular_shear", Fits::Any},
      {"volume_shear", Fits::Solids}, {"linear_bending", Fits::Sheets}, {"angular_bending", Fits::Sheets},
      {"corotational", Fits::Any},
  };
  return all;
}

/// Those of rules/criteria.clv.
const std::map<std::string, Criterion>& standard_criteria() {
  static const std::map<std::string, Criterion> all{
      {"spring_strain", {.place = Place::Edge, .needed_interaction = "stretch", .limits_strain = true}},
      {"spring_force", {.place = Place::Edge, .needed_interaction = "stretch"}},
      {"shear_strain", {.place = Place::Cell, .needed_interaction = "linear_shear", .limits_strain = true}},
      {"bending_strain",
       {.place = Place::Facet, .fits = Fits::Sheets, .needed_interaction = "angular_bending", .limits_strain = true}},
      {"element_strain", {.place = Place::Cell, .needed_interaction = "corotational", .limits_strain = true}},
      {"element_stress", {.place = Place::Cell}},
      {"single_force", {.place = Place::Vertex}},
      {"vertex_force", {.place = Place::Vertex}},
      {"vertex_stress", {.place = Place::Vertex}},
      {"atomic_edge", {.place = Place::Facet, .fits = Fits::Sheets}},
      {"global_edge", {.place = Place::Facet, .fits = Fits::Sheets}},
      {"atomic_face", {.place = Place::Facet, .fits = Fits::Solids}},
      {"global_face", {.place = Place::Facet, .fits = Fits::Solids}},
      {"none", {.place = Place::Vertex}},
  };
  return all;
}

/// Those of rules/tears.clv. The first for each place is its default.
const std::map<Place, Names>& standard_modifications() {
  static const std::map<Place, Names> all{
      {Place::Vertex, {"split_vertex", "remove_cell"}},
      {Place::Edge, {"split_one_end", "split_both_ends", "remove_cell", "remove_cells_at_edge"}},
      {Place::Facet, {"separate_cells", "remove_cell"}},
      {Place::Cell, {"remove_cell", "isolate_cell", "split_cell_vertex"}},
  };
  return all;
}

bool contains(const Names& names, const std::string& name) { return std::ranges::count(names, name) > 0; }

bool is_standard_modification(const std::string& name) {
  return std::ranges::any_of(standard_modifications(), [&](const auto& entry) { return contains(entry.second, name); });
}

/// Each choice narrows the next: the interactions decide which criteria fit, and the criterion which modifications.
class Chooser {
 public:
  Chooser(const Settings& settings, int dimension) : settings_(settings), dimension_(dimension) {}

  Names interactions() const {
    Names chosen = settings_.interactions.value_or(default_interactions());

    Names fitting;
    for (const auto& [name, fits] : standard_interactions()) {
      if (fits_body(fits)) fitting.push_back(name);
    }

    for (const std::string& name : chosen) {
      require_fit("interaction", name, standard_interactions().contains(name), fitting, body_kind());
      if (std::ranges::count(chosen, name) > 1) throw InputError(fmt::format("interaction '{}' is listed twice", name));
    }

    for (const auto& [name, stiffness] : settings_.stiffness) {
      if (!contains(chosen, name))
        throw InputError(fmt::format("'{}' has a stiffness, but is not among the interactions", name));
    }
    return chosen;
  }

  std::string criterion(const Names& interactions) const {
    const char* usual = settings_.method == Method::Springs ? "vertex_force" : "vertex_stress";
    std::string chosen = settings_.criterion.empty() ? usual : settings_.criterion;

    Names fitting;
    for (const auto& [name, each] : standard_criteria()) {
      const bool has_interaction = each.needed_interaction.empty() || contains(interactions, each.needed_interaction);
      if (fits_body(each.fits) && has_interaction) fitting.push_back(name);
    }

    require_fit("criterion", chosen, standard_criteria().contains(chosen), fitting,
                fmt::format("{} with the interactions {}", body_kind(), fmt::join(interactions, ", ")));
    return chosen;
  }

  /// What a user's own criterion finds is not known. So it takes any modification, and by default that for a vertex.
  std::string modification(const std::string& criterion) const {
    const bool is_known = standard_criteria().contains(criterion);
    const Place place = is_known ? standard_criteria().at(criterion).place : Place::Vertex;
    const Names& fitting = standard_modifications().at(place);

    std::string chosen = settings_.modification.empty() ? fitting.front() : settings_.modification;
    if (is_known) {
      require_fit("modification", chosen, is_standard_modification(chosen), fitting,
                  fmt::format("criterion '{}'", criterion));
    }
    return chosen;
  }

 private:
  bool is_sheet() const { return dimension_ == 2; }
  bool is_solid() const { return dimension_ == 3; }
  std::string body_kind() const { return is_sheet() ? "a sheet" : "a solid"; }
  bool fits_body(Fits fits) const { return fits == Fits::Any || (fits == Fits::Sheets ? is_sheet() : is_solid()); }

  Names default_interactions() const {
    const bool has_springs = settings_.method == Method::Springs;
    Names names = has_springs ? Names{"stretch", "linear_shear"} : Names{"corotational"};
    if (is_sheet()) names.emplace_back("angular_bending");
    if (is_solid() && has_springs) names.emplace_back("volume_shear");

    // To give a stiffness is to ask for the interaction.
    for (const auto& [name, stiffness] : settings_.stiffness) {
      if (!contains(names, name)) names.push_back(name);
    }
    return names;
  }

  /// Throws unless `name` is among the `fitting`, or may be a user's own. `partner` is what it must fit.
  void require_fit(const std::string& kind, const std::string& name, bool is_standard, const Names& fitting,
                   const std::string& partner) const {
    const bool has_own_module = settings_.module != Settings().module;
    if (contains(fitting, name) || (!is_standard && has_own_module)) return;

    const std::string fault = is_standard ? fmt::format("{} '{}' does not fit {}", kind, name, partner)
                                          : fmt::format("there is no {} '{}'", kind, name);
    throw InputError(fmt::format("{}; those that fit are: {}", fault, fmt::join(fitting, ", ")));
  }

  const Settings& settings_;
  int dimension_;
};

}  // namespace

Choices choose(const Settings& settings, int dimension) {
  const Chooser chooser(settings, dimension);
  Choices choices;
  choices.interactions = chooser.interactions();
  choices.criterion = chooser.criterion(choices.interactions);
  choices.modification = chooser.modification(choices.criterion);

  const auto standard = standard_criteria().find(choices.criterion);
  choices.limits_strain = standard != standard_criteria().end() && standard->second.limits_strain;
  return choices;
}

}  // namespace cleave::tearing
