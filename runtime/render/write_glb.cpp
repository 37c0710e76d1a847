#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "render/animation.h"

namespace cleave::render {
namespace {

using nlohmann::json;
using Floats = std::vector<float>;

// The numbers of the glTF 2.0 specification.
constexpr int float_type = 5126, index_type = 5125;
constexpr int vertex_buffer = 34962, index_buffer = 34963;
constexpr std::size_t glb_magic = 0x46546C67;  // "glTF"
constexpr std::size_t glb_version = 2;
constexpr std::size_t json_chunk = 0x4E4F534A;    // "JSON"
constexpr std::size_t binary_chunk = 0x004E4942;  // "BIN"
constexpr std::size_t glb_overhead = 28;          // bytes: the file's header of 12, and 8 for each chunk's

// From 0, a mirror, to 1; chosen by eye.
constexpr double crack_roughness = 0.95;
constexpr double outside_roughness = 0.6;

void push(Floats& values, std::span<const double> more) { values.insert(values.end(), more.begin(), more.end()); }

template <class T>
void append_bytes(std::string& bytes, std::span<const T> values) {
  bytes.append(reinterpret_cast<const char*>(values.data()), values.size_bytes());
}

/// Triangles of one material. A point is repeated for each side of a crease.
struct Primitive {
  std::vector<std::uint32_t> points, indices;
  std::vector<Vec3> normals;
};

Primitive primitive_of(const Surface& surface, bool is_crack, bool has_creases) {
  Primitive part;
  // The copies of each point, as linked lists. A triangle shares the first whose normal is close to its own.
  std::vector<std::uint32_t> first(surface.points.size(), abi::none);
  std::vector<std::uint32_t> next;

  for (std::size_t k = 0; k < surface.size(); ++k) {
    if ((surface.labels[k] != outer_face) != is_crack) continue;
    const Vec3 area = mesh::area_vector(surface.corners(k));
    for (const std::uint32_t point : surface.triangles[k]) {
      std::uint32_t copy = first[point];
      while (copy != abi::none && has_creases && dot(normalized(part.normals[copy]), area) < crease_cosine * norm(area))
        copy = next[copy];
      if (copy == abi::none) {
        copy = part.points.size();
        next.push_back(std::exchange(first[point], copy));
        part.points.push_back(point);
        part.normals.emplace_back();
      }
      part.normals[copy] += area;
      part.indices.push_back(copy);
    }
  }
  return part;
}

class Writer {
 public:
  explicit Writer(const Animation& animation) : times_(animation.times) {
    file_ = {{"asset", {{"version", "2.0"}, {"generator", "Cleave"}}}, {"scene", 0}, {"scenes", {json::object()}}};
    for (const Actor& actor : animation.actors) {
      if (actor.frames() > 0 && actor.surface.size() > 0) add(actor);
    }
    if (!channels_.empty()) file_["animations"] = {{{"name", "run"}, {"samplers", samplers_}, {"channels", channels_}}};
    if (!buffer_.empty()) file_["buffers"] = {{{"byteLength", buffer_.size()}}};
  }

  std::string bytes() const {
    std::string text = file_.dump(-1, ' ', false, json::error_handler_t::replace);
    text.resize((text.size() + 3) / 4 * 4, ' ');  // chunks end at multiples of four bytes

    std::string bytes;
    const auto words = [&](std::initializer_list<std::size_t> values) {
      append_bytes<std::uint32_t>(bytes, std::vector<std::uint32_t>(values.begin(), values.end()));
    };
    const std::size_t size = glb_overhead + text.size() + buffer_.size();
    if (size > abi::none)
      throw InputError("the animation is beyond the 4 GB that glTF allows; ask for fewer frames or triangles");

    words({glb_magic, glb_version, size, text.size(), json_chunk});
    bytes += text;
    words({buffer_.size(), binary_chunk});
    return bytes + buffer_;
  }

 private:
  static std::size_t add_to(json& list, json item) {
    list.push_back(std::move(item));
    return list.size() - 1;
  }

  template <class T>
  json view(const std::vector<T>& values, int target) {
    json range{{"buffer", 0}, {"byteOffset", buffer_.size()}, {"byteLength", values.size() * sizeof(T)}};
    if (target != 0) range["target"] = target;
    append_bytes<T>(buffer_, values);
    return add_to(file_["bufferViews"], range);
  }

  std::size_t accessor(const Floats& values, std::size_t width, int target = 0) {
    Floats low(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(width));
    Floats high = low;
    for (std::size_t k = 0; k < values.size(); ++k) {
      low[k % width] = std::min(low[k % width], values[k]);
      high[k % width] = std::max(high[k % width], values[k]);
    }
    return add_to(file_["accessors"], {{"bufferView", view(values, target)},
                                       {"componentType", float_type},
                                       {"count", values.size() / width},
                                       {"type", width == 1 ? "SCALAR" : "VEC" + std::to_string(width)},
                                       {"min", low},
                                       {"max", high}});
  }

  std::size_t material(std::uint32_t colour, bool is_crack) {
    const Vec3 rgb = colour_of(colour, is_crack);
    const auto [found, is_new] = materials_.emplace(rgb, materials_.size());
    if (!is_new) return found->second;

    const json surface{{"baseColorFactor", {rgb[0], rgb[1], rgb[2], 1}},
                       {"metallicFactor", 0},
                       {"roughnessFactor", is_crack ? crack_roughness : outside_roughness}};
    const std::string name =
        (is_crack ? "crack " : "outside ") + (colour >= scenery ? "of scenery" : std::to_string(colour % palette_size));
    return add_to(file_["materials"], {{"name", name}, {"doubleSided", true}, {"pbrMetallicRoughness", surface}});
  }

  std::size_t places(const Primitive& part, const std::function<Vec3(std::uint32_t)>& at) {
    Floats values;
    for (const std::uint32_t point : part.points) push(values, at(point));
    return accessor(values, 3, vertex_buffer);
  }

  /// A deforming piece has a morph target for each frame, and no normals, which would double their size.
  json primitive(const Actor& actor, const Primitive& part, bool is_crack, const Vec3& centre) {
    json result{{"material", material(actor.colour, is_crack)}};
    result["indices"] = add_to(file_["accessors"], {{"bufferView", view(part.indices, index_buffer)},
                                                    {"componentType", index_type},
                                                    {"count", part.indices.size()},
                                                    {"type", "SCALAR"}});

    const std::vector<Vec3>& base = actor.shapes.empty() ? actor.surface.points : actor.shapes[0];
    result["attributes"]["POSITION"] = places(part, [&](std::uint32_t point) { return base[point] - centre; });
    for (std::size_t frame = 1; frame < actor.shapes.size(); ++frame) {
      result["targets"].push_back(
          {{"POSITION", places(part, [&](std::uint32_t point) { return actor.shapes[frame][point] - base[point]; })}});
    }
    if (!actor.shapes.empty()) return result;

    Floats normals;
    for (const Vec3& normal : part.normals) push(normals, norm(normal) > 0 ? normalized(normal) : Vec3{0, 1, 0});
    result["attributes"]["NORMAL"] = accessor(normals, 3, vertex_buffer);
    return result;
  }

  void animate(std::size_t node, const char* path, std::size_t times, std::size_t values,
               const char* interpolation = "LINEAR") {
    const std::size_t sampler =
        add_to(samplers_, {{"input", times}, {"output", values}, {"interpolation", interpolation}});
    channels_.push_back({{"sampler", sampler}, {"target", {{"node", node}, {"path", path}}}});
  }

  /// About the piece's own centre, so that it moves straight between frames however fast it turns.
  void move(const Actor& actor, const Vec3& centre, std::size_t node, std::size_t times) {
    Floats translations;
    Floats rotations;
    math::Quaternion last{};
    for (const Pose& pose : actor.poses) {
      // q and -q are the same rotation. Take the one nearer the last, so that a player turns the short way.
      math::Quaternion turn = math::to_quaternion(pose.rotation);
      const double sign =
          std::copysign(1.0, turn[0] * last[0] + turn[1] * last[1] + turn[2] * last[2] + turn[3] * last[3]);
      for (double& part : turn) part *= sign;
      push(translations, pose(centre));
      push(rotations, turn);
      last = turn;
    }

    file_["nodes"][node]["translation"] = Floats(translations.begin(), translations.begin() + 3);
    file_["nodes"][node]["rotation"] = Floats(rotations.begin(), rotations.begin() + 4);
    animate(node, "translation", times, accessor(translations, 3));
    animate(node, "rotation", times, accessor(rotations, 4));
  }

  void morph(const Actor& actor, std::size_t node, std::size_t times) {
    const std::size_t targets = actor.shapes.size() - 1;
    // A row of weights for each frame: frame k + 1 shows target k alone, and frame 0 shows none.
    Floats weights((targets + 1) * targets, 0);
    for (std::size_t k = 0; k < targets; ++k) weights[(k + 1) * targets + k] = 1;
    animate(node, "weights", times, accessor(weights, 1));
  }

  /// glTF cannot hide a node, so one that is absent is scaled to nothing.
  void show_while_there(const Actor& actor, std::size_t node) {
    if (actor.frames() == times_.size()) return;

    Floats times;
    Floats scales;
    for (std::size_t frame = 0; frame < times_.size(); ++frame) {
      if (frame > 0 && actor.is_in(frame) == actor.is_in(frame - 1)) continue;
      times.push_back(static_cast<float>(times_[frame]));
      scales.resize(scales.size() + 3, actor.is_in(frame) ? 1 : 0);
    }

    if (!actor.is_in(0)) file_["nodes"][node]["scale"] = {0, 0, 0};
    animate(node, "scale", accessor(times, 1), accessor(scales, 3), "STEP");
  }

  void add(const Actor& actor) {
    const Vec3 centre = math::bounds(actor.shapes.empty() ? actor.surface.points : actor.shapes[0]).centre();
    json primitives;
    for (const bool is_crack : {false, true}) {
      const Primitive part = primitive_of(actor.surface, is_crack, actor.shapes.empty());
      if (!part.indices.empty()) primitives.push_back(primitive(actor, part, is_crack, centre));
    }

    const std::size_t mesh = add_to(file_["meshes"], {{"name", actor.name}, {"primitives", primitives}});
    const std::size_t node = add_to(file_["nodes"], {{"name", actor.name},
                                                     {"mesh", mesh},
                                                     {"translation", centre},
                                                     {"extras", {{"scenery", actor.colour >= scenery}}}});
    file_["scenes"][0]["nodes"].push_back(node);

    Floats times;
    push(times, std::span(times_).subspan(actor.first_frame, actor.frames()));
    if (!actor.poses.empty()) move(actor, centre, node, accessor(times, 1));
    if (actor.shapes.size() > 1) morph(actor, node, accessor(times, 1));
    show_while_there(actor, node);
  }

  const std::vector<double>& times_;
  json file_, samplers_, channels_;
  std::string buffer_;
  std::map<Vec3, std::size_t> materials_;
};

}  // namespace

std::string write_glb(const Animation& animation) { return Writer(animation).bytes(); }

}  // namespace cleave::render
