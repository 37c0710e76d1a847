#include "check/cell_pattern.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "check/flags.h"

namespace cleave::check {
namespace {

using syntax::Simplex;

/// Of one side. A tetrahedron becomes 24 nodes, so this bounds the size of the lowered rule.
constexpr std::size_t most_cells = 32;

bool has_all(const Simplex& cell, const VertexNames& vertices) {
  return std::ranges::includes(sorted(names_of(cell)), sorted(vertices));
}

/// The cells with these vertices that the first of them cannot reach through facets with these vertices.
std::vector<int> unreachable_cells(const Complex& complex, const VertexNames& vertices) {
  std::vector<int> apart;
  for (int cell = 0; cell < std::ssize(complex.cells); ++cell) {
    if (has_all(*complex.cells[cell], vertices)) apart.push_back(cell);
  }

  // Flood from the first of them. What it never reaches stays in `apart`.
  std::vector<int> reached;
  const auto reach = [&](int cell) {
    if (std::erase(apart, cell) > 0) reached.push_back(cell);
  };
  if (!apart.empty()) reach(apart[0]);
  while (!reached.empty()) {
    const int cell = reached.back();
    reached.pop_back();
    for (const auto& [facet, cells] : complex.facets) {
      if (std::ranges::count(cells, cell) > 0) std::ranges::for_each(cells, reach);
    }
  }
  return apart;
}

class CellChecker {
 public:
  CellChecker(const Scope& scope, const syntax::Declaration& written)
      : diagnostics_(scope.diagnostics),
        dimension_(scope.module.dimension),
        cell_word_(dimension_ == 2 ? "tri" : "tet"),
        before_(written.left),
        after_(written.right ? *written.right : written.left),
        errors_(diagnostics_.errors_raised()) {}

  /// Each stage needs the ones before it to have passed.
  bool build(Rule& rule) {
    Complex left = read(before_);
    Complex right = read(after_);
    if (has_no_errors()) check_names(left, right);
    if (has_no_errors()) read_repetition(left, right);

    // Each side must be a piece of a valid map by itself.
    for (Complex* complex : {&left, &right}) {
      if (has_no_errors()) find_facets(*complex);
      if (has_no_errors()) check_connected(*complex);
    }

    // The sides must have the same outer facets, so that every link out of the match keeps both its ends.
    if (has_no_errors()) check_outer_facets(left, right, "left", "right");
    if (!left.cells.empty() && !right.cells.empty() && &before_ != &after_) keep_labels(left, right);
    if (checked_outer_facets_) check_outer_facets(right, left, "right", "left");

    if (has_no_errors()) lower_to_flags(left, right, boundary_, repeated_, rule);
    return has_no_errors();
  }

 private:
  bool has_no_errors() const { return diagnostics_.errors_raised() == errors_; }
  std::string describe(const VertexNames& vertices) const { return describe_simplex(vertices, dimension_); }
  std::string describe(const Simplex& simplex) const { return describe(names_of(simplex)); }

  bool has_shape(const Simplex& simplex, const std::map<std::string, int>& sizes) {
    const auto found = sizes.find(simplex.shape.text);
    if (found == sizes.end()) {
      const int other_dimension = dimension_ == 2 ? 3 : 2;
      const bool is_cell = simplex.shape.text == "tri" || simplex.shape.text == "tet";
      diagnostics_.error(Diag::BadCell, simplex.shape.span,
                         fmt::format("'{}' does not belong here in dimension {}", simplex.shape.text, dimension_),
                         is_cell && sizes.contains(cell_word_)
                             ? fmt::format("the cells are {}(...); a block `dimension {} {{ ... }}` can hold this rule",
                                           cell_word_, other_dimension)
                             : fmt::format("write one of {}", fmt::join(names_in(sizes), ", ")));
      return false;
    }

    const VertexNames names = names_of(simplex);
    if (std::ssize(names) == found->second && std::set(names.begin(), names.end()).size() == names.size()) return true;
    diagnostics_.error(Diag::BadCell, simplex.span,
                       fmt::format("{}(...) takes {} different vertices", found->first, found->second),
                       "give each vertex a name of its own");
    return false;
  }

  Complex read(const syntax::Pattern& pattern) {
    if (!pattern.chains.empty()) {
      diagnostics_.error(Diag::BadCell, pattern.span,
                         "this side is in dart notation, but the other is in cell notation",
                         "write both sides in one notation");
    }

    std::map<std::string, int> sizes{{cell_word_, dimension_ + 1}, {"boundary", dimension_}, {"edge", 2}};
    if (dimension_ == 3) sizes["face"] = 3;

    Complex complex;
    for (const Simplex& simplex : pattern.simplices) {
      if (!has_shape(simplex, sizes)) continue;
      if (simplex.shape.text == cell_word_) complex.cells.push_back(&simplex);
      if (simplex.shape.text == "boundary") complex.boundary.push_back(&simplex);
      if (simplex.shape.text != cell_word_ && simplex.label) complex.labelled.push_back(&simplex);
    }

    if (complex.cells.size() > most_cells) {
      diagnostics_.error(Diag::TooLarge, pattern.span, fmt::format("this side has more than {} cells", most_cells),
                         "let `around` stand for the repeated ones, or apply several rules in turn");
    }

    if (!has_no_errors()) return complex;
    for (const Simplex& simplex : pattern.simplices) check_belongs(simplex, complex);
    if (!complex.cells.empty()) complex.hook = names_of(*complex.cells[0]);
    return complex;
  }

  void check_belongs(const Simplex& simplex, const Complex& complex) {
    const auto holder =
        std::ranges::find_if(complex.cells, [&](const Simplex* cell) { return has_all(*cell, names_of(simplex)); });
    if (holder == complex.cells.end()) {
      diagnostics_.error(Diag::BadCell, simplex.span, fmt::format("no cell on this side has {}", describe(simplex)),
                         fmt::format("list the {} that it belongs to", cell_word_));
    } else if (simplex.shape.text == cell_word_ && *holder != &simplex) {
      diagnostics_.error(Diag::BadCell, simplex.span, fmt::format("{} is listed twice", describe(simplex)),
                         "the order of a cell's vertices does not make it another cell");
    }
  }

  /// A name stands for one simplex, on both sides.
  void check_names(const Complex& left, const Complex& right) {
    std::map<std::string, VertexNames> meanings;
    const auto declare = [&](const syntax::Word& name, const VertexNames& vertices) {
      const VertexNames& meaning = meanings.emplace(name.text, vertices).first->second;
      if (sorted(meaning) == sorted(vertices)) return;
      diagnostics_.error(Diag::DuplicateName, name.span,
                         fmt::format("'{}' already stands for {}", name.text, describe(meaning)), "rename one of them");
    };

    for (const auto* simplices : {&left.cells, &left.labelled, &right.cells, &right.labelled}) {
      for (const Simplex* simplex : *simplices) {
        for (const syntax::Word& vertex : simplex->vertices) declare(vertex, {vertex.text});
        if (simplex->label) declare(*simplex->label, names_of(*simplex));
      }
    }
  }

  /// What is named on one side, and is there on the other, has its name there too.
  static void keep_labels(Complex& left, Complex& right) {
    for (const auto& [from, to] : {std::pair(&left, &right), std::pair(&right, &left)}) {
      std::vector<const Simplex*> named = from->labelled;
      std::ranges::copy_if(from->cells, std::back_inserter(named),
                           [](const Simplex* cell) { return cell->label.has_value(); });
      for (const Simplex* simplex : named) {
        const auto holds = [&](const Simplex* cell) { return has_all(*cell, names_of(*simplex)); };
        if (std::ranges::any_of(to->cells, holds)) to->labelled.push_back(simplex);
      }
    }
  }

  void read_repetition(Complex& left, const Complex& right) {
    if (after_.around && &after_ != &before_) {
      diagnostics_.error(Diag::BadRepetition, after_.around->span, "`around` belongs on the left side",
                         "the right side is repeated with it");
    }

    std::map<std::string, int> sizes{{"vertex", 1}, {"edge", 2}};
    if (dimension_ == 3) sizes["face"] = 3;
    if (!before_.around || !has_shape(*before_.around, sizes)) return;

    const VertexNames axis = names_of(*before_.around);
    if (!has_all(*left.cells[0], axis)) {
      diagnostics_.error(Diag::BadRepetition, left.cells[0]->span,
                         fmt::format("the first cell does not have {}", describe(axis)),
                         "its other vertices are the ones that are repeated");
      return;
    }

    // The hook's flag starts with the axis, so that its orbit reorders only the other vertices.
    std::ranges::copy_if(left.hook, std::back_inserter(repeated_),
                         [&](const std::string& name) { return !has_vertex(axis, name); });
    left.hook = axis;
    left.hook.insert(left.hook.end(), repeated_.begin(), repeated_.end());
    if (before_.around->label) left.labelled.push_back(&*before_.around);

    for (const Complex* complex : {static_cast<const Complex*>(&left), &right}) {
      for (const Simplex* simplex : complex->cells)
        require_repeated(*simplex, "a cell without them would not be repeated with them");
      for (const Simplex* simplex : complex->boundary)
        require_repeated(*simplex,
                         "`around` matches with or without a boundary there; a fixed pattern can require one");
    }
  }

  void require_repeated(const Simplex& simplex, const std::string& hint) {
    if (has_all(simplex, repeated_)) return;
    diagnostics_.error(
        Diag::BadRepetition, simplex.span,
        fmt::format("{} lacks a repeated vertex: these are {}", describe(simplex), fmt::join(repeated_, ", ")), hint);
  }

  void find_facets(Complex& complex) {
    // The highest link is an involution, so a facet joins at most two cells.
    for (int cell = 0; cell < std::ssize(complex.cells); ++cell) {
      for (const std::string& apex : names_of(*complex.cells[cell])) {
        VertexNames facet = names_of(*complex.cells[cell]);
        std::erase(facet, apex);
        std::vector<int>& cells = complex.facets[sorted(facet)];
        cells.push_back(cell);
        if (cells.size() != 3) continue;
        diagnostics_.error(Diag::BadCell, complex.cells[cell]->span,
                           fmt::format("{} is in three cells", describe(facet)), "a facet lies between at most two");
      }
    }

    // A boundary facet is free in the highest dimension, so it has one cell.
    for (const Simplex* facet : complex.boundary) {
      boundary_.push_back(sorted(names_of(*facet)));
      if (complex.facets.at(boundary_.back()).size() == 1) continue;
      diagnostics_.error(Diag::BadCell, facet->span,
                         fmt::format("{} is between two cells, so it is no boundary", describe(*facet)),
                         "to part cells, use unsew_faces or unsew_volumes");
    }

    std::ranges::sort(boundary_);
    boundary_.erase(std::ranges::unique(boundary_).begin(), boundary_.end());
  }

  /// Only links can show that two cells have a vertex in common.
  void check_connected(const Complex& complex) {
    if (const std::vector<int> apart = unreachable_cells(complex, {}); !apart.empty()) {
      diagnostics_.error(Diag::Disconnected, complex.cells[apart[0]]->span,
                         fmt::format("no chain of shared facets leads from {} to {}", describe(*complex.cells[0]),
                                     describe(*complex.cells[apart[0]])),
                         "list the cells between them too");
      return;
    }

    // A vertex is one orbit, so the cells that have it must be joined by facets that have it too.
    for (const Simplex* cell : complex.cells) {
      for (const std::string& vertex : names_of(*cell)) {
        const std::vector<int> apart = unreachable_cells(complex, {vertex});
        if (apart.empty()) continue;
        diagnostics_.error(Diag::Disconnected, complex.cells[apart[0]]->span,
                           fmt::format("the cells at vertex '{}' do not all meet in facets there", vertex),
                           "list the cells between them too, or give this corner another name");
      }
    }
  }

  /// A facet with one cell faces the rest of the map, which must find it unchanged, unless it faces nothing.
  void check_outer_facets(const Complex& here, const Complex& there, const char* this_side, const char* other_side) {
    checked_outer_facets_ = true;
    const auto lists = [](const Complex& complex, const VertexNames& facet) {
      return std::ranges::any_of(complex.boundary,
                                 [&](const Simplex* each) { return sorted(names_of(*each)) == facet; });
    };

    for (const auto& [facet, cells] : here.facets) {
      if (cells.size() != 1 || !std::ranges::includes(facet, sorted(repeated_))) continue;
      const Simplex& cell = *here.cells[cells[0]];
      VertexNames written = names_of(cell);
      std::erase_if(written, [&](const std::string& name) { return !has_vertex(facet, name); });

      const std::size_t others = there.facets.contains(facet) ? there.facets.at(facet).size() : 0;
      const bool is_left = std::string_view(this_side) == "left";
      if (others == 1 && is_left && lists(there, facet) && !lists(here, facet)) {
        diagnostics_.error(Diag::UnmatchedFacet, cell.span,
                           fmt::format("{} is a boundary on the right but not the left", describe(written)),
                           "match the cell beyond it too, or require the boundary on the left");
      } else if (others != 1 && !lists(here, facet)) {
        diagnostics_.error(
            Diag::UnmatchedFacet, cell.span,
            others == 0
                ? fmt::format("{} is on the {} but not the {}", describe(written), this_side, other_side)
                : fmt::format("{} has one cell on the {} but two on the {}", describe(written), this_side, other_side),
            fmt::format("both sides need the same outer facets; if nothing lies beyond this one, add boundary({})",
                        fmt::join(written, ", ")));
      }
    }
  }

  syntax::Diagnostics& diagnostics_;
  int dimension_;
  std::string cell_word_;
  const syntax::Pattern &before_, &after_;
  std::size_t errors_;
  VertexNames repeated_;
  std::vector<VertexNames> boundary_;  // of either side
  bool checked_outer_facets_ = false;
};

}  // namespace

bool is_in_cell_notation(const syntax::Declaration& written) {
  return !written.left.simplices.empty() || (written.right && !written.right->simplices.empty());
}

bool build_cell_pattern(const Scope& scope, const syntax::Declaration& written, Rule& rule) {
  return CellChecker(scope, written).build(rule);
}

}  // namespace cleave::check
