#include "methods/bem/sheet_extension.h"

#include <algorithm>

namespace cleave::bem {
namespace {

// These lengths are in coarse edges. All but the first keep slivers, whose integrals are inaccurate, out of the sheet.
constexpr double longest_front_edge = 1.4;    // as in Hahn's figure 16
constexpr double shortest_front_edge = 0.3;   // the thesis has 0.2
constexpr double shortest_node_move = 0.2;    // a node waits until its anchor has gone further
constexpr double least_bulge = 0.4;           // between two nodes that stay, for the edge to be subdivided
constexpr double shortest_subdivision = 0.1;  // of either half of a subdivided edge

/// Contraction leaves a front at least this many nodes.
constexpr std::size_t fewest_front_nodes = 5;

// A node goes to the mean of the markers around its anchor. To either side, those span no more than a coarse edge over
// the first of these, and the front over the second: the mean of a wider arc would shrink a small loop.
constexpr int smoothing_parts_of_an_edge = 4;
constexpr std::size_t smoothing_parts_of_a_front = 16;

class MovePlanner {
 public:
  MovePlanner(Front& front, Sheet& sheet, const Model& model)
      : nodes_(front.nodes),
        markers_(front.markers),
        sheet_(sheet),
        model_(model),
        anchors_(anchors_of(front)),
        targets_(anchors_.size()),
        is_moving_(anchors_.size()),
        moves_(anchors_.size()) {}

  std::vector<NodeMove> plan() && {
    find_targets();
    move_or_contract();
    for (std::size_t edge = 0; edge < moves_.size(); ++edge) subdivide_if_needed(edge);
    return std::move(moves_);
  }

 private:
  /// The mean of the markers around one, which irons out what is finer than the sheet can hold. It takes in none that
  /// have stopped, so that a node at the surface is not drawn along it.
  Vec3 smoothed_position(std::size_t marker) const {
    const std::size_t count = markers_.size();
    const std::size_t half_width =
        std::min<std::size_t>(model_.substeps() / smoothing_parts_of_an_edge, count / smoothing_parts_of_a_front);

    Vec3 sum = markers_[marker].position;
    double terms = 1;
    for (std::size_t k = 1; k <= half_width; ++k) {
      const Marker& before = markers_[(marker + count - k) % count];
      const Marker& after = markers_[(marker + k) % count];
      if (!before.is_active() || !after.is_active()) break;
      sum += before.position + after.position;
      terms += 2;
    }
    return (1 / terms) * sum;
  }

  std::size_t middle_marker(std::size_t edge) const {
    const std::size_t end = edge + 1 == anchors_.size() ? markers_.size() : anchors_[edge + 1];
    return (anchors_[edge] + end) / 2;
  }

  void find_targets() {
    for (std::size_t k = 0; k < anchors_.size(); ++k) {
      targets_[k] = smoothed_position(anchors_[k]);
      is_moving_[k] = norm(targets_[k] - nodes_[k].position) > shortest_node_move * model_.crack_edge;
    }
  }

  /// The edge that closes the loop is never contracted, so that the first node stays first.
  bool would_be_too_short(std::size_t edge) const {
    const std::size_t next = edge + 1;
    return next < anchors_.size() && is_moving_[edge] && is_moving_[next] &&
           norm(targets_[next] - targets_[edge]) < shortest_front_edge * model_.crack_edge;
  }

  /// Both its nodes go to one point, whose anchor is the marker between theirs.
  void contract(std::size_t edge) {
    const std::size_t next = edge + 1;
    const std::uint32_t merged = sheet_.add_point(between(targets_[edge], targets_[next], 0.5));
    moves_[edge] = {nodes_[edge].number, merged};
    moves_[next] = {nodes_[next].number, merged};

    markers_[anchors_[edge]].is_anchor = false;
    markers_[anchors_[next]].is_anchor = false;
    markers_[middle_marker(edge)].is_anchor = true;
  }

  void move_or_contract() {
    std::size_t nodes_left = anchors_.size();
    std::size_t k = 0;
    while (k < anchors_.size()) {
      if (nodes_left > fewest_front_nodes && would_be_too_short(k)) {
        contract(k);
        --nodes_left;
        k += 2;
      } else {
        const std::uint32_t from = nodes_[k].number;
        const std::uint32_t to = is_moving_[k] ? sheet_.add_point(targets_[k]) : from;
        moves_[k] = {from, to};
        ++k;
      }
    }
  }

  void subdivide_if_needed(std::size_t edge) {
    const std::size_t marker = middle_marker(edge);
    if (marker == anchors_[edge]) return;  // it has no marker to spare for a new anchor

    const std::size_t next = (edge + 1) % moves_.size();
    const Vec3 a = sheet_.mesh().points[moves_[edge].to];
    const Vec3 b = sheet_.mesh().points[moves_[next].to];
    const Vec3 middle = smoothed_position(marker);

    // An edge that moves is judged by its length. Between two nodes that stay, the markers may still bulge forward.
    bool is_needed = false;
    if (is_moving_[edge] || is_moving_[next]) {
      is_needed = norm(b - a) > longest_front_edge * model_.crack_edge;
    } else {
      const Vec3 forward = normalized(nodes_[edge].frame.forward + nodes_[next].frame.forward);
      is_needed = dot(middle - between(a, b, 0.5), forward) > least_bulge * model_.crack_edge;
    }
    if (!is_needed) return;
    if (std::min(norm(middle - a), norm(middle - b)) < shortest_subdivision * model_.crack_edge) return;

    moves_[edge].middle = sheet_.add_point(middle);
    markers_[marker].is_anchor = true;
  }

  const std::vector<FrontNode>& nodes_;
  std::vector<Marker>& markers_;
  Sheet& sheet_;
  const Model& model_;

  // For each node.
  std::vector<std::size_t> anchors_;  // as they were at the start
  std::vector<Vec3> targets_;         // where it goes, if it moves
  std::vector<bool> is_moving_;
  std::vector<NodeMove> moves_;
};

}  // namespace

std::vector<NodeMove> plan_node_moves(Front& front, Sheet& sheet, const Model& model) {
  return MovePlanner(front, sheet, model).plan();
}

}  // namespace cleave::bem
