#include "methods/tearing/catalogue.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "cleave/error.h"

namespace cleave::tearing {
namespace {

using Names = std::vector<std::string>;

constexpr int any_dimension = 0;

enum class Place { Vertex, Edge, Facet, Cell };

struct Criterion {
  Place place;
  int dimension = any_dimension;
  std::string needs;  // an interaction
  bool limits_strain = false;
};

const std::map<std::string, int>& interactions() {
  static const std::map<std::string, int> dimensions{{"stretch", any_dimension},
                                                     {"linear_shear", any_dimension},
                                                     {"angular_shear", any_dimension},
                                                     {"volume_shear", 3},
                                                     {"linear_bending", 2},
                                                     {"angular_bending", 2},
                                                     {"corotational", any_dimension}};
  return dimensions;
}

const std::map<std::string, Criterion>& criteria() {
  static const std::map<std::string, Criterion> all{
      {"spring_strain", {Place::Edge, any_dimension, "stretch", true}},
      {"spring_force", {Place::Edge, any_dimension, "stretch"}},
      {"shear_strain", {Place::Cell, any_dimension, "linear_shear", true}},
      {"bending_strain", {Place::Facet, 2, "angular_bending", true}},
      {"element_strain", {Place::Cell, any_dimension, "corotational", true}},
      {"element_stress", {Place::Cell}},
      {"single_force", {Place::Vertex}},
      {"vertex_force", {Place::Vertex}},
      {"vertex_stress", {Place::Vertex}},
      {"atomic_edge", {Place::Facet, 2}},
      {"global_edge", {Place::Facet, 2}},
      {"atomic_face", {Place::Facet, 3}},
      {"global_face", {Place::Facet, 3}},
      {"none", {Place::Vertex}}};
  return all;
}

/// The first is the default.
const std::map<Place, Names>& modifications() {
  static const std::map<Place, Names> all{
      {Place::Vertex, {"split_vertex", "remove_cell"}},
      {Place::Edge, {"split_one_end", "split_both_ends", "remove_cell", "remove_cells_at_edge"}},
      {Place::Facet, {"separate_cells", "remove_cell"}},
      {Place::Cell, {"remove_cell", "isolate_cell", "split_cell_vertex"}}};
  return all;
}

bool contains(const Names& names, const std::string& name) { return std::ranges::count(names, name) > 0; }

template <class Map, class Test>
Names names_where(const Map& map, Test test) {
  Names names;
  for (const auto& [name, entry] : map) {
    if (test(entry)) names.push_back(name);
  }
  return names;
}

class Chooser {
 public:
  Chooser(const Settings& settings, int dimension)
      : settings_(settings), dimension_(dimension), body_(dimension == 2 ? "a sheet" : "a solid") {}

  Choices run() {
    choose_interactions();
    choose_criterion();
    choose_modification();
    return chosen_;
  }

 private:
  bool fits(int dimension) const { return dimension == any_dimension || dimension == dimension_; }

  void require(const std::string& kind, const std::string& name, bool is_standard, const Names& fitting,
               const std::string& partner) const {
    if (contains(fitting, name) || (!is_standard && settings_.module != Settings().module)) return;
    const std::string fault = is_standard ? fmt::format("{} '{}' does not fit {}", kind, name, partner)
                                          : fmt::format("there is no {} '{}'", kind, name);
    throw InputError(fmt::format("{}; those that fit are: {}", fault, fmt::join(fitting, ", ")));
  }

  void choose_interactions() {
    Names own = settings_.method == Method::Springs ? Names{"stretch", "linear_shear"} : Names{"corotational"};
    if (dimension_ == 2) own.emplace_back("angular_bending");
    if (dimension_ == 3 && settings_.method == Method::Springs) own.emplace_back("volume_shear");
    // To give a stiffness is to ask for the interaction.
    for (const auto& [name, stiffness] : settings_.stiffness) {
      if (!contains(own, name)) own.push_back(name);
    }
    chosen_.interactions = settings_.interactions.value_or(own);
    const Names fitting = names_where(interactions(), [&](int dimension) { return fits(dimension); });
    for (const std::string& name : chosen_.interactions) {
      require("interaction", name, interactions().contains(name), fitting, body_);
      if (std::ranges::count(chosen_.interactions, name) > 1)
        throw InputError(fmt::format("interaction '{}' is listed twice", name));
    }
    for (const auto& [name, stiffness] : settings_.stiffness) {
      if (!contains(chosen_.interactions, name))
        throw InputError(fmt::format("'{}' has a stiffness, but is not among the interactions", name));
    }
  }

  void choose_criterion() {
    const char* own = settings_.method == Method::Springs ? "vertex_force" : "vertex_stress";
    chosen_.criterion = settings_.criterion.empty() ? own : settings_.criterion;
    const Names fitting = names_where(criteria(), [&](const Criterion& each) {
      return fits(each.dimension) && (each.needs.empty() || contains(chosen_.interactions, each.needs));
    });
    require("criterion", chosen_.criterion, criteria().contains(chosen_.criterion), fitting,
            fmt::format("{} with the interactions {}", body_, fmt::join(chosen_.interactions, ", ")));
  }

  void choose_modification() {
    const auto criterion = criteria().find(chosen_.criterion);
    const bool is_known = criterion != criteria().end();
    const Names& fitting = modifications().at(is_known ? criterion->second.place : Place::Vertex);
    chosen_.modification = settings_.modification.empty() ? fitting[0] : settings_.modification;
    if (!is_known) return;
    chosen_.limits_strain = criterion->second.limits_strain;
    const bool is_standard = std::ranges::any_of(
        modifications(), [&](const auto& entry) { return contains(entry.second, chosen_.modification); });
    require("modification", chosen_.modification, is_standard, fitting,
            fmt::format("criterion '{}'", chosen_.criterion));
  }

  const Settings& settings_;
  int dimension_;
  std::string body_;
  Choices chosen_;
};

}  // namespace

Choices choose(const Settings& settings, int dimension) { return Chooser(settings, dimension).run(); }

}  // namespace cleave::tearing
