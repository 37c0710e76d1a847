#include "meshing/remesh.h"

#include <OpenMesh/Core/Mesh/TriMesh_ArrayKernelT.hh>
#include <OpenMesh/Tools/Decimater/DecimaterT.hh>
#include <OpenMesh/Tools/Decimater/ModBaseT.hh>
#include <algorithm>
#include <queue>

#include "mesh/triangle_quality.h"
#include "mesh/triangle_tree.h"
#include "system/cancellation.h"

namespace cleave::meshing {
namespace {

// All these were chosen by trial. A quality is mesh::quality(), and a cosine is that between two triangles' normals.
constexpr double degenerate_quality = 1e-6;  // below it, a triangle's normal means nothing
constexpr double fair_quality = 0.3;         // a collapse may lower the worst quality around it, but not below this
constexpr double least_turn_cosine = 0.4;    // a collapse that turns a triangle further has folded it
constexpr double evenness_weight = 5e-4;     // of the edges' lengths, beside the error in shape
constexpr double quality_offset = 0.1;       // keeps the cost of a collapse that leaves a sliver finite
constexpr double border_weight = 10;         // of the planes that hold a border between labels, beside those of faces

constexpr double coplanar_cosine = 1 - 1e-9;  // a flip within it leaves the shape as it is
constexpr double smooth_cosine = 0.97;        // 14 degrees: a flip within it cuts no crease
constexpr double least_flip_gain = 0.01;      // in quality, so that no edge flips to and fro
constexpr int most_flip_passes = 20;

constexpr std::size_t decimation_ratio = 3;  // of the triangles before a round of collapses to those after it
constexpr int most_decimation_attempts = 6;
constexpr double spared_margin = 0.2;  // around a crossing, in its longest edges, for each attempt so far

/// The error of Garland and Heckbert: Q(x) = sum of w (n.x - n.p)^2 over planes with a point p, a unit normal n and a
/// weight w. It is kept as x.(square x) + linear.x + constant.
struct Quadric {
  Mat3 square{};
  Vec3 linear{};
  double constant = 0;

  void add_plane(const Vec3& point, const Vec3& normal, double weight) {
    const double height = dot(point, normal);
    add({weight * outer(normal, normal), -2 * weight * height * normal, weight * height * height});
  }
  void add(const Quadric& other) {
    square += other.square;
    linear += other.linear;
    constant += other.constant;
  }
  double at(const Vec3& x) const { return dot(x, square * x + linear) + constant; }
};

struct Traits : OpenMesh::DefaultTraitsDouble {
  VertexTraits {
   public:
    Quadric quadric;
  };
  FaceTraits {
   public:
    int label = 0;
  };
  VertexAttributes(OpenMesh::Attributes::Status);
  EdgeAttributes(OpenMesh::Attributes::Status);
  FaceAttributes(OpenMesh::Attributes::Status);
};
using Mesh = OpenMesh::TriMesh_ArrayKernelT<Traits>;
using OpenMesh::FaceHandle;
using OpenMesh::VertexHandle;

Vec3 place(const Mesh& mesh, VertexHandle vertex) {
  const Mesh::Point& point = mesh.point(vertex);
  return {point[0], point[1], point[2]};
}

double normal_cosine(const mesh::Corners& first, const mesh::Corners& second) {
  return dot(normalized(mesh::area_vector(first)), normalized(mesh::area_vector(second)));
}

/// With one vertex at another's place, if that is given.
mesh::Corners corners_of(const Mesh& mesh, FaceHandle face, VertexHandle moved = VertexHandle(),
                         VertexHandle onto = VertexHandle()) {
  mesh::Corners corners;
  OpenMesh::HalfedgeHandle side = mesh.halfedge_handle(face);
  for (Vec3& corner : corners) {
    corner = place(mesh, mesh.to_vertex_handle(side) == moved ? onto : mesh.to_vertex_handle(side));
    side = mesh.next_halfedge_handle(side);
  }
  return corners;
}

/// The cost of moving a vertex v0 onto its neighbour v1 is
///   (Q0(v1) + Q1(v1) + evenness_weight l^2 L^2) / (q + quality_offset).
/// Q0 and Q1 are their quadrics, l is their distance, and L and q are the longest edge and the worst quality of the
/// triangles that change. The term in l evens out flat regions, where the quadrics are zero.
class Cost : public OpenMesh::Decimater::ModBaseT<Mesh> {
 public:
  using Handle = OpenMesh::Decimater::ModHandleT<Cost>;

  explicit Cost(Mesh& mesh) : ModBaseT(mesh, false) {}

  float collapse_priority(const CollapseInfo& collapse) override {
    system::throw_if_cancelled();

    // Folds and new slivers are refused.
    double worst_before = 1;
    double worst_after = 1;
    double longest = 0;
    for (const FaceHandle face : mesh().vf_range(collapse.v0)) {
      const mesh::Corners before = corners_of(mesh(), face);
      worst_before = std::min(worst_before, mesh::quality(before));
      if (face == collapse.fl || face == collapse.fr) continue;  // these two vanish

      const mesh::Corners after = corners_of(mesh(), face, collapse.v0, collapse.v1);
      if (normal_cosine(before, after) < least_turn_cosine && mesh::quality(before) > degenerate_quality)
        return ILLEGAL_COLLAPSE;
      worst_after = std::min(worst_after, mesh::quality(after));
      longest = std::max(longest, mesh::longest_edge(after));
    }
    if (worst_after < std::min(worst_before, fair_quality)) return ILLEGAL_COLLAPSE;

    const Vec3 target = place(mesh(), collapse.v1);
    const double error = mesh().data(collapse.v0).quadric.at(target) + mesh().data(collapse.v1).quadric.at(target);
    const double length = norm(target - place(mesh(), collapse.v0));
    const double unevenness = evenness_weight * length * length * longest * longest;
    return static_cast<float>((std::max(error, 0.0) + unevenness) / (worst_after + quality_offset));
  }

  void preprocess_collapse(const CollapseInfo& collapse) override {
    mesh().data(collapse.v1).quadric.add(mesh().data(collapse.v0).quadric);
  }
};

Mesh to_mesh(const Surface& surface) {
  Mesh mesh;
  for (const Vec3& point : surface.points) mesh.add_vertex({point[0], point[1], point[2]});

  for (std::size_t k = 0; k < surface.size(); ++k) {
    system::throw_if_cancelled();
    const auto vertex = [&](std::size_t corner) {
      return VertexHandle(static_cast<int>(surface.triangles[k][corner]));
    };
    const FaceHandle face = mesh.add_face(vertex(0), vertex(1), vertex(2));
    if (!face.is_valid()) throw std::logic_error("only a manifold can be remeshed");
    mesh.data(face).label = surface.labels[k];
  }
  return mesh;
}

Surface to_surface(const Mesh& mesh) {
  Surface surface;
  for (const VertexHandle vertex : mesh.vertices()) surface.points.push_back(place(mesh, vertex));
  for (const OpenMesh::SmartFaceHandle face : mesh.faces()) {
    const auto corners = face.vertices().to_array<3>([](VertexHandle vertex) -> std::uint32_t { return vertex.idx(); });
    surface.add(corners, mesh.data(face).label);
  }
  return surface;
}

void measure_quadrics(Mesh& mesh) {
  for (const OpenMesh::SmartHalfedgeHandle side : mesh.halfedges()) {
    system::throw_if_cancelled();

    // Each corner takes its triangle's plane, with a third of the area.
    const Vec3 area = mesh::area_vector(corners_of(mesh, side.face()));
    const Vec3 from = place(mesh, side.from());
    Quadric& quadric = mesh.data(side.from()).quadric;
    quadric.add_plane(from, normalized(area), norm(area) / 3);

    // A border between labels is held by a plane that stands upright on it.
    if (mesh.data(side.face()).label == mesh.data(side.opp().face()).label) continue;
    const Vec3 along = place(mesh, side.to()) - from;
    quadric.add_plane(from, normalized(cross(along, area)), border_weight * dot(along, along));
  }
}

/// A flip turns the triangles abp and baq into paq and qbp. Each pair's cosine must be above `least_cosine`.
bool is_worth_flipping(const Mesh& mesh, OpenMesh::SmartEdgeHandle edge, double least_cosine) {
  if (mesh.data(edge.h0().face()).label != mesh.data(edge.h1().face()).label) return false;
  const Vec3 a = place(mesh, edge.h0().from());
  const Vec3 b = place(mesh, edge.h0().to());
  const Vec3 p = place(mesh, edge.h0().next().to());
  const Vec3 q = place(mesh, edge.h1().next().to());

  const double worst_before = std::min(mesh::quality({a, b, p}), mesh::quality({b, a, q}));
  const double worst_after = std::min(mesh::quality({p, a, q}), mesh::quality({q, b, p}));
  if (worst_after <= worst_before + least_flip_gain) return false;

  if (worst_before < degenerate_quality) return true;
  return std::min(normal_cosine({a, b, p}, {b, a, q}), normal_cosine({p, a, q}, {q, b, p})) > least_cosine;
}

void flip_edges(Mesh& mesh, double least_cosine) {
  for (int pass = 0; pass < most_flip_passes; ++pass) {
    bool has_flipped = false;
    for (const OpenMesh::SmartEdgeHandle edge : mesh.edges()) {
      system::throw_if_cancelled();
      if (!is_worth_flipping(mesh, edge, least_cosine) || !mesh.is_flip_ok(edge)) continue;
      mesh.flip(edge);
      has_flipped = true;
    }
    if (!has_flipped) return;
  }
}

/// Halves edges, the longest first, until none is longer than `longest`.
void split_edges(Mesh& mesh, double longest) {
  std::priority_queue<std::pair<double, int>> pending;
  const auto consider = [&](OpenMesh::EdgeHandle edge) {
    if (mesh.calc_edge_length(edge) > longest) pending.emplace(mesh.calc_edge_length(edge), edge.idx());
  };
  for (const OpenMesh::EdgeHandle edge : mesh.edges()) consider(edge);

  while (!pending.empty()) {
    system::throw_if_cancelled();
    const OpenMesh::SmartEdgeHandle edge(pending.top().second, &mesh);
    pending.pop();

    const std::array apexes{edge.h0().next().to(), edge.h1().next().to()};
    const std::array labels{mesh.data(edge.h0().face()).label, mesh.data(edge.h1().face()).label};
    const OpenMesh::SmartVertexHandle middle = mesh.split(edge, mesh.calc_edge_midpoint(edge));

    // The new edge to each apex lies between the two halves of an old triangle, which keep its label.
    for (const OpenMesh::SmartHalfedgeHandle spoke : middle.outgoing_halfedges()) {
      consider(spoke.edge());
      if (spoke.to() != apexes[0] && spoke.to() != apexes[1]) continue;
      const int label = labels[spoke.to() == apexes[0] ? 0 : 1];
      mesh.data(spoke.face()).label = label;
      mesh.data(spoke.opp().face()).label = label;
    }
  }
}

void lock_vertices_within(Mesh& mesh, const std::vector<math::Bounds>& boxes) {
  const mesh::BoxTree tree(boxes);
  for (const VertexHandle vertex : mesh.vertices()) {
    const Vec3 point = place(mesh, vertex);
    mesh.status(vertex).set_locked(false);
    tree.overlapping({point, point}, [&](std::uint32_t /*box*/) { mesh.status(vertex).set_locked(true); });
  }
}

void collapse_edges(Mesh& mesh, std::size_t triangles) {
  OpenMesh::Decimater::DecimaterT<Mesh> decimater(mesh);
  Cost::Handle cost;
  decimater.add(cost);
  decimater.initialize();
  decimater.decimate_to_faces(0, triangles);
}

/// Where collapses make the surface cross itself, it starts again and leaves those places alone. If every attempt
/// crosses, the mesh stays as it was.
void decimate(Mesh& mesh, std::size_t triangles) {
  std::vector<math::Bounds> spared;
  for (int attempt = 0; attempt < most_decimation_attempts; ++attempt) {
    Mesh trial = mesh;
    lock_vertices_within(trial, spared);
    collapse_edges(trial, triangles);
    trial.garbage_collection();
    if (attempt == 0) flip_edges(trial, smooth_cosine);  // flips can cause crossings too, and heed no lock

    const Surface surface = to_surface(trial);
    const std::vector<std::uint32_t> crossed = mesh::self_intersections(surface);
    if (crossed.empty()) {
      mesh = trial;
      return;
    }

    for (const std::uint32_t k : crossed) {
      const mesh::Corners corners = surface.corners(k);
      spared.push_back(math::bounds(corners).grown(spared_margin * attempt * mesh::longest_edge(corners)));
    }
  }
}

}  // namespace

Surface remesh(const Surface& surface, std::size_t triangles) {
  // Near the origin and at unit size, the errors keep their digits. Scaling by a power of two rounds nothing.
  const math::Bounds box = math::bounds(surface.points);
  const double scale = std::exp2(std::round(std::log2(box.diagonal())));
  Mesh mesh = to_mesh(mesh::moved(surface, {(1 / scale) * identity, (-1 / scale) * box.centre()}));

  // Collapses only coarsen, so first every edge is made shorter than those of the result.
  const double edge = std::sqrt(mesh::area(surface) / (unit_triangle_area * static_cast<double>(triangles))) / scale;
  flip_edges(mesh, coplanar_cosine);
  split_edges(mesh, edge);
  flip_edges(mesh, coplanar_cosine);

  measure_quadrics(mesh);
  for (std::size_t count = mesh.n_faces(); count > triangles;) {
    count = std::max(count / decimation_ratio, triangles);
    decimate(mesh, count);
  }
  return mesh::moved(to_surface(mesh), {scale * identity, box.centre()});
}

}  // namespace cleave::meshing
