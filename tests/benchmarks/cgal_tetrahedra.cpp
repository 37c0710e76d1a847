#include <CGAL/Simple_cartesian.h>
#include <CGAL/Triangulation_cell_base_3.h>
#include <CGAL/Triangulation_data_structure_3.h>
#include <CGAL/Triangulation_vertex_base_3.h>

#include <array>
#include <memory>
#include <vector>

#include "benchmarks/trial.h"

namespace cleave::test {
namespace {

using Kernel = CGAL::Simple_cartesian<double>;
using Structure = CGAL::Triangulation_data_structure_3<CGAL::Triangulation_vertex_base_3<Kernel>>;

/// The same cells in the same order. CGAL needs a cell beyond each boundary face too.
struct Tetrahedra {
  explicit Tetrahedra(const GMap& map) : cell_of(map.label_cells(Orbit::cell(3))) {
    structure.set_dimension(3);
    const auto position = map.column<Vec3>("position");
    for (const Vec3& p : position.values())
      vertices.emplace_back(structure.create_vertex())->set_point({p[0], p[1], p[2]});
    const auto vertex = [&](Dart dart, int last) {
      for (int i = last; i >= 0; --i) dart = map.alpha(i, dart);
      return vertices[position.cell(dart)];
    };
    for (const Dart t : map.cells(Orbit::cell(3)))
      cells.push_back(structure.create_cell(vertex(t, -1), vertex(t, 0), vertex(t, 1), vertex(t, 2)));
    const Structure::Vertex_handle outside = structure.create_vertex();
    facet_of.resize(map.slot_count());
    for (const Dart dart : map.darts()) facet_of[dart.index] = cells[cell_of[dart.index]]->index(vertex(dart, 2));
    for (const Dart f : map.cells(Orbit::facet(3))) {
      const auto [cell, index] = facet(f);
      const auto [beyond, mirror] =
          map.is_free(3, f)
              ? Structure::Facet(structure.create_cell(vertex(f, -1), vertex(f, 0), vertex(f, 1), outside), 3)
              : facet(map.alpha(3, f));
      structure.set_adjacency(cell, index, beyond, mirror);
    }
  }

  Structure::Facet facet(Dart dart) const { return {cells[cell_of[dart.index]], facet_of[dart.index]}; }

  Structure structure;
  std::vector<Structure::Vertex_handle> vertices;
  std::vector<Structure::Cell_handle> cells;
  std::vector<std::uint32_t> cell_of;
  std::vector<int> facet_of;
};

template <class Operation>
Trial at_each_cell(const GMap& map, const std::vector<Dart>& places, Operation operation) {
  const auto mesh = std::make_shared<Tetrahedra>(map);
  std::vector<Structure::Facet> facets(places.size());
  std::ranges::transform(places, facets.begin(), [&](Dart place) { return mesh->facet(place); });
  const auto run = [=] {
    for (const auto& [cell, index] : facets) operation(mesh->structure, cell, index);
    return facets.size();
  };
  return {run, [=] { return mesh->structure.number_of_vertices() - 1; }};
}

}  // namespace

Trial cgal_split14(const GMap& map) {
  return at_each_cell(map, map.cells(Orbit::cell(3)),
                      [](Structure& structure, Structure::Cell_handle cell, int /*index*/) {
                        const auto corner = [&](int k) { return cell->vertex(k)->point(); };
                        const Kernel::Point_3 centre = CGAL::centroid(corner(0), corner(1), corner(2), corner(3));
                        structure.insert_in_cell(cell)->set_point(centre);
                      });
}

Trial cgal_flip23(const GMap& map, const std::vector<Dart>& faces) {
  return at_each_cell(map, faces, [](Structure& structure, Structure::Cell_handle cell, int index) {
    structure.flip_flippable(cell, index);
  });
}

}  // namespace cleave::test
