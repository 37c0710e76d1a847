/// \file
/// The contacts of an implicit step, as stiff springs between vertices and colliders.
///
/// A vertex starts a step of length h at the distance d from a collider with the normal n. With the velocity u relative
/// to that, it ends the step h e deep inside, where e = -d / h - u . n is its excess speed. An active contact gives it
/// the impulse k e n, and friction the impulse -k times its sliding velocity, up to Coulomb's limit.
///
/// Which contacts are active, and their limits, stay fixed while the step is solved. They are then revised, and the
/// step is solved again, until they fit the solution.
#pragma once

#include <map>
#include <utility>

#include "math/vector.h"
#include "methods/tearing/step_matrix.h"
#include "methods/tearing/vertex_field.h"

namespace cleave::tearing {

class PenaltyContacts {
 public:
  struct Contact {
    Eigen::Index vertex = 0;
    physics::Gap gap;
    Vec3 collider_velocity{};
    double stiffness = 0;       // k, in kg
    double friction_limit = 0;  // N s

    double excess_speed(const VertexField& velocities, double dt) const {
      return -gap.distance / dt - dot(value_at(velocities, vertex) - collider_velocity, gap.normal);
    }
    Vec3 impulse(const VertexField& velocities, double dt) const;
  };
  using Key = std::pair<Eigen::Index, std::size_t>;  // a vertex and a collider
  using Set = std::map<Key, Contact>;

  struct Revision {
    bool has_set_changed = false;
    bool is_friction_off = false;
  };

  /// They carry over from one step to the next.
  const Set& active() const { return active_; }

  /// Follows a new matrix: drops the contacts of vertices that are not solved for, and rescales the rest.
  void adapt_to(const StepMatrix& matrix);
  /// At the start of a step, from where the vertices are then.
  void measure_gaps(const Step& step, const VertexField& positions);
  /// After a solve. Releases the contacts that pull, adds those that enter deepest, and updates the limits of friction.
  Revision revise(const Step& step, const StepMatrix& matrix, const VertexField& positions,
                  const VertexField& velocities);

 private:
  /// k over the vertex's own entry of the matrix. The vertex enters by about one part in this of what it would without
  /// the contact. Chosen by trial.
  static constexpr double relative_stiffness = 100;
  /// The limits of friction fit if, in sum, they are off by less than this share. Chosen by trial.
  static constexpr double friction_tolerance = 0.05;

  Set find_entering(const Step& step, const StepMatrix& matrix, const VertexField& positions,
                    const VertexField& velocities) const;

  Set active_;
};

inline Vec3 PenaltyContacts::Contact::impulse(const VertexField& velocities, double dt) const {
  const Vec3 relative = value_at(velocities, vertex) - collider_velocity;
  const Vec3 sliding = relative - dot(relative, gap.normal) * gap.normal;

  const bool slips = stiffness * norm(sliding) > friction_limit;
  const double resistance = slips ? friction_limit / norm(sliding) : stiffness;
  return stiffness * excess_speed(velocities, dt) * gap.normal - resistance * sliding;
}

inline void PenaltyContacts::adapt_to(const StepMatrix& matrix) {
  std::erase_if(active_, [&](const auto& entry) { return !matrix.is_solved_for(entry.second.vertex); });
  for (auto& [key, contact] : active_) contact.stiffness = relative_stiffness * matrix.diagonal[contact.vertex];
}

inline void PenaltyContacts::measure_gaps(const Step& step, const VertexField& positions) {
  for (auto& [key, contact] : active_) {
    const physics::Collider& collider = step.surroundings.colliders[key.second];
    contact.gap = physics::gap_to(collider, value_at(positions, contact.vertex), step.time);
  }
}

inline PenaltyContacts::Set PenaltyContacts::find_entering(const Step& step, const StepMatrix& matrix,
                                                           const VertexField& positions,
                                                           const VertexField& velocities) const {
  Set entering;
  double largest_excess = 0;
  for (std::size_t k = 0; k < step.surroundings.colliders.size(); ++k) {
    const physics::Collider& collider = step.surroundings.colliders[k];
    for (Eigen::Index i = 0; i < matrix.mass.size(); ++i) {
      if (!matrix.is_solved_for(i)) continue;

      const Contact contact{.vertex = i,
                            .gap = physics::gap_to(collider, value_at(positions, i), step.time),
                            .collider_velocity = collider.velocity,
                            .stiffness = relative_stiffness * matrix.diagonal[i]};
      const double excess = contact.excess_speed(velocities, step.dt);
      if (excess <= 0 || active_.contains({i, k})) continue;

      largest_excess = std::max(largest_excess, excess);
      entering.emplace(Key(i, k), contact);
    }
  }

  // The deepest may well hold the shallow ones out, so those wait for the next round.
  std::erase_if(entering,
                [&](const auto& entry) { return entry.second.excess_speed(velocities, step.dt) < largest_excess / 2; });
  return entering;
}

inline PenaltyContacts::Revision PenaltyContacts::revise(const Step& step, const StepMatrix& matrix,
                                                         const VertexField& positions, const VertexField& velocities) {
  Set entering = find_entering(step, matrix, positions, velocities);
  const std::size_t released =
      std::erase_if(active_, [&](const auto& entry) { return entry.second.excess_speed(velocities, step.dt) < 0; });
  const bool has_set_changed = released > 0 || !entering.empty();

  // Coulomb's limit is the coefficient of friction times the normal impulse k e. A new contact has none yet.
  double total_limit = 0;
  double total_change = 0;
  for (auto& [key, contact] : active_) {
    const double limit =
        step.surroundings.contact.friction * contact.stiffness * contact.excess_speed(velocities, step.dt);
    total_change += std::abs(limit - contact.friction_limit);
    total_limit += limit;
    contact.friction_limit = limit;
  }

  active_.merge(entering);
  return {.has_set_changed = has_set_changed, .is_friction_off = total_change > friction_tolerance * total_limit};
}

}  // namespace cleave::tearing
