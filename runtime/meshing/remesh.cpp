#include "meshing/remesh.h"

#include <OpenMesh/Core/Mesh/TriMesh_ArrayKernelT.hh>
#include <OpenMesh/Tools/Decimater/DecimaterT.hh>
#include <OpenMesh/Tools/Decimater/ModBaseT.hh>
#include <algorithm>
#include <queue>

#include "mesh/triangle_quality.h"
#include "mesh/triangle_tree.h"

namespace cleave::meshing {
namespace {

/// The sum of squared distances from weighted planes.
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

/// Garland and Heckbert's error, plus a term that evens out flat regions. It refuses folds and new slivers.
class Cost : public OpenMesh::Decimater::ModBaseT<Mesh> {
 public:
  using Handle = OpenMesh::Decimater::ModHandleT<Cost>;

  explicit Cost(Mesh& mesh) : ModBaseT(mesh, false) {}

  float collapse_priority(const CollapseInfo& collapse) override {
    double before = 1;
    double after = 1;
    double longest = 0;
    for (const FaceHandle face : mesh().vf_range(collapse.v0)) {
      const mesh::Corners old = corners_of(mesh(), face);
      before = std::min(before, mesh::quality(old));
      if (face == collapse.fl || face == collapse.fr) continue;
      const mesh::Corners fresh = corners_of(mesh(), face, collapse.v0, collapse.v1);
      const double turn = dot(normalized(mesh::area_vector(old)), normalized(mesh::area_vector(fresh)));
      if (turn < 0.4 && mesh::quality(old) > 1e-6) return ILLEGAL_COLLAPSE;
      after = std::min(after, mesh::quality(fresh));
      longest = std::max(longest, mesh::longest_edge(fresh));
    }
    if (after < std::min(before, 0.3)) return ILLEGAL_COLLAPSE;
    const Vec3 target = place(mesh(), collapse.v1);
    const double error = mesh().data(collapse.v0).quadric.at(target) + mesh().data(collapse.v1).quadric.at(target);
    const double length = norm(target - place(mesh(), collapse.v0));
    return static_cast<float>((std::max(error, 0.0) + 5e-4 * length * length * longest * longest) / (after + 0.1));
  }
  void preprocess_collapse(const CollapseInfo& collapse) override {
    mesh().data(collapse.v1).quadric.add(mesh().data(collapse.v0).quadric);
  }
};

Mesh to_mesh(const Surface& surface) {
  Mesh mesh;
  for (const Vec3& point : surface.points) mesh.add_vertex({point[0], point[1], point[2]});
  for (std::size_t k = 0; k < surface.size(); ++k) {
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
    const Vec3 area = mesh::area_vector(corners_of(mesh, side.face()));
    const Vec3 from = place(mesh, side.from());
    mesh.data(side.from()).quadric.add_plane(from, normalized(area), norm(area) / 3);
    if (mesh.data(side.face()).label == mesh.data(side.opp().face()).label) continue;
    const Vec3 along = place(mesh, side.to()) - from;
    mesh.data(side.from()).quadric.add_plane(from, normalized(cross(along, area)), 10 * dot(along, along));
  }
}

/// Flips edges for better triangles, where the two faces meet at an angle whose cosine is above `flatness`.
void flip_edges(Mesh& mesh, double flatness) {
  for (int pass = 0, flips = 1; pass < 20 && flips > 0; ++pass) {
    flips = 0;
    for (const OpenMesh::SmartEdgeHandle edge : mesh.edges()) {
      if (mesh.data(edge.h0().face()).label != mesh.data(edge.h1().face()).label) continue;
      const Vec3 a = place(mesh, edge.h0().from());
      const Vec3 b = place(mesh, edge.h0().to());
      const Vec3 p = place(mesh, edge.h0().next().to());
      const Vec3 q = place(mesh, edge.h1().next().to());
      const double before = std::min(mesh::quality({a, b, p}), mesh::quality({b, a, q}));
      if (std::min(mesh::quality({p, a, q}), mesh::quality({q, b, p})) <= before + 0.01) continue;
      const auto bend = [](const mesh::Corners& s, const mesh::Corners& t) {
        return dot(normalized(mesh::area_vector(s)), normalized(mesh::area_vector(t)));
      };
      const bool is_flat = before < 1e-6 || std::min(bend({a, b, p}, {b, a, q}), bend({p, a, q}, {q, b, p})) > flatness;
      if (!is_flat || !mesh.is_flip_ok(edge)) continue;
      mesh.flip(edge);
      ++flips;
    }
  }
}

void split_edges(Mesh& mesh, double longest) {
  std::priority_queue<std::pair<double, int>> pending;
  const auto consider = [&](OpenMesh::EdgeHandle edge) {
    if (mesh.calc_edge_length(edge) > longest) pending.emplace(mesh.calc_edge_length(edge), edge.idx());
  };
  for (const OpenMesh::EdgeHandle edge : mesh.edges()) consider(edge);
  while (!pending.empty()) {
    const OpenMesh::SmartEdgeHandle edge(pending.top().second, &mesh);
    pending.pop();
    const std::array wings{edge.h0().next().to(), edge.h1().next().to()};
    const std::array labels{mesh.data(edge.h0().face()).label, mesh.data(edge.h1().face()).label};
    const OpenMesh::SmartVertexHandle middle = mesh.split(edge, mesh.calc_edge_midpoint(edge));
    for (const OpenMesh::SmartHalfedgeHandle spoke : middle.outgoing_halfedges()) {
      consider(spoke.edge());
      if (spoke.to() != wings[0] && spoke.to() != wings[1]) continue;
      mesh.data(spoke.face()).label = mesh.data(spoke.opp().face()).label = labels[spoke.to() == wings[0] ? 0 : 1];
    }
  }
}

/// Where collapses make the surface cross itself, it starts again and leaves those places alone.
void decimate(Mesh& mesh, std::size_t triangles) {
  std::vector<math::Bounds> spared;
  for (int attempt = 0; attempt < 6; ++attempt) {
    Mesh trial = mesh;
    const mesh::BoxTree tree(spared);
    for (const VertexHandle vertex : trial.vertices()) {
      const Vec3 point = place(trial, vertex);
      trial.status(vertex).set_locked(false);
      tree.overlapping({point, point}, [&](std::uint32_t /*box*/) { trial.status(vertex).set_locked(true); });
    }
    {
      OpenMesh::Decimater::DecimaterT<Mesh> decimater(trial);
      Cost::Handle cost;
      decimater.add(cost);
      decimater.initialize();
      decimater.decimate_to_faces(0, triangles);
    }
    trial.garbage_collection();
    if (attempt == 0) flip_edges(trial, 0.97);
    const Surface surface = to_surface(trial);
    const std::vector<std::uint32_t> crossed = mesh::self_intersections(surface);
    if (crossed.empty()) {
      mesh = trial;
      return;
    }
    for (const std::uint32_t k : crossed) {
      spared.push_back(math::bounds(surface.corners(k)).grown(0.2 * attempt * mesh::longest_edge(surface.corners(k))));
    }
  }
}

}  // namespace

Surface remesh(const Surface& surface, std::size_t triangles) {
  // Near the origin and at unit size, the errors keep their digits.
  const math::Bounds box = math::bounds(surface.points);
  const double scale = std::exp2(std::round(std::log2(box.diagonal())));
  Mesh mesh = to_mesh(mesh::moved(surface, {(1 / scale) * identity, (-1 / scale) * box.centre()}));
  const double edge = std::sqrt(mesh::area(surface) / (0.433 * static_cast<double>(triangles))) / scale;
  flip_edges(mesh, 1 - 1e-9);
  split_edges(mesh, edge);
  flip_edges(mesh, 1 - 1e-9);
  measure_quadrics(mesh);
  for (std::size_t count = mesh.n_faces(); count > triangles;) {
    count = std::max(count / 3, triangles);
    decimate(mesh, count);
  }
  return mesh::moved(to_surface(mesh), {scale * identity, box.centre()});
}

}  // namespace cleave::meshing
