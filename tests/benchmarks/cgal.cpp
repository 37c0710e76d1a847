#include <CGAL/Linear_cell_complex_for_generalized_map.h>
#include <CGAL/Simple_cartesian.h>

#include <memory>
#include <vector>

#include "benchmarks/trial.h"

namespace cleave::test {
namespace {

template <int N>
struct Complex {
  using Traits = CGAL::Linear_cell_complex_traits<3, CGAL::Simple_cartesian<double>>;
  using Map = CGAL::Linear_cell_complex_for_generalized_map<N, 3, Traits>;

  explicit Complex(const GMap& source) {
    const auto position = source.column<Vec3>("position");
    std::vector<typename Map::Vertex_attribute_handle> vertices;
    for (const Vec3& p : position.values()) vertices.push_back(map.create_vertex_attribute(Point(p[0], p[1], p[2])));
    for (const Dart dart : source.darts()) darts.push_back(map.create_dart(vertices[position.cell(dart)]));
    for (const Dart dart : source.darts()) {
      for (int i = 0; i <= N; ++i) {
        const Dart other = source.alpha(i, dart);
        if (dart < other) map.basic_link_alpha(darts[dart.index], darts[other.index], i);
      }
    }
  }

  using Point = typename Map::Point;
  Map map;
  std::vector<typename Map::Dart_handle> darts;
};

template <int N, class Operation>
Trial at_each(const GMap& source, const std::vector<Dart>& places, Operation operation) {
  const auto complex = std::make_shared<Complex<N>>(source);
  const auto run = [=] {
    for (const Dart place : places) operation(complex->map, complex->darts[place.index]);
    return places.size();
  };
  return {run, [=] { return complex->map.number_of_vertex_attributes(); }};
}

}  // namespace

Trial cgal_barycentres(const GMap& map) {
  const std::vector<Dart> faces = map.cells(Orbit::face(map.dimension()));
  const auto insert = [](auto& complex, auto dart) { complex.template insert_barycenter_in_cell<2>(dart); };
  return map.dimension() == 2 ? at_each<2>(map, faces, insert) : at_each<3>(map, faces, insert);
}

Trial cgal_unsew(const GMap& map) {
  std::vector<Dart> facets = map.cells(Orbit::facet(map.dimension()));
  std::erase_if(facets, [&](Dart dart) { return map.is_free(map.dimension(), dart); });
  const auto unsew = []<class Map>(Map& complex, auto dart) { complex.template unsew<Map::dimension>(dart); };
  return map.dimension() == 2 ? at_each<2>(map, facets, unsew) : at_each<3>(map, facets, unsew);
}

}  // namespace cleave::test
