/// \file
/// The one interface through which any method is asked to break a body. Everything here is in the body's rest frame,
/// which all its pieces share.
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "cleave/rules.h"
#include "mesh/cell_list.h"
#include "mesh/surface.h"
#include "physics/field.h"
#include "physics/load.h"
#include "physics/material.h"
#include "system/stopwatch.h"

namespace cleave::physics {

struct Contact {
  Vec3 point{};
  Vec3 force{};       // N, on this piece
  double radius = 0;  // m, of the area that Hertz gives it
};

struct Impact {
  std::vector<Contact> contacts;
  double duration = 0;      // s
  double energy = 0;        // J, of the approach
  bool is_resting = false;  // the forces last, and balance the piece's weight
};

struct Ball {
  Vec3 centre{};
  double radius = 0;
};

struct FrontPoint {
  Vec3 position{};
  Vec3 intensity{};  // K_I, K_II and K_III, in Pa m^0.5
};

class Piece;
using Pieces = std::vector<std::unique_ptr<Piece>>;

struct Outcome {
  Pieces pieces;  // take the piece's place; none if it is as it was
  int cracks = 0;
  double utilisation = 1;  // the highest load that was found, over what the material bears
  system::Stages seconds;
  std::vector<std::string> warnings;
  std::vector<FrontPoint> initial_front;
};

/// Takes the states that a body goes through under its loads. Either may be empty.
struct Observer {
  std::function<void(double time, const mesh::CellList& mesh)> frame;
  std::function<void(const std::string& name, const std::string& bytes)> file;
};

/// As it stands, a piece that never breaks.
class Piece {
 public:
  Piece(Surface surface, double density);
  Piece(const Piece&) = delete;
  Piece& operator=(const Piece&) = delete;
  virtual ~Piece() = default;

  const Surface& surface() const { return surface_; }
  const mesh::MassSum& mass() const { return mass_; }
  /// Whether a load holds it in place.
  bool is_held() const { return is_held_; }
  /// What it collides with instead of its surface, if anything.
  const std::vector<Ball>& balls() const { return balls_; }
  void set_balls(std::vector<Ball> balls) { balls_ = std::move(balls); }

  /// In Pa: no lower stress can harm it. Nothing if it cannot break.
  virtual std::optional<double> weakest() const { return std::nullopt; }
  /// Different pieces may be struck on different threads. One that gives new pieces is not used again.
  virtual Outcome strike(const Impact& /*impact*/) { return {}; }
  /// Breaks it under the loads of its blueprint.
  virtual Outcome load(const Observer& /*observer*/) { return {}; }
  /// What the method computes on, with its fields.
  virtual mesh::CellList mesh() const;

 protected:
  void set_held(bool is_held) { is_held_ = is_held; }
  void set_mass(const mesh::MassSum& mass) { mass_ = mass; }

 private:
  Surface surface_;
  mesh::MassSum mass_;
  std::vector<Ball> balls_;
  bool is_held_ = false;
};

struct Disc {
  Vec3 centre{}, normal{};
  double radius = 0;
};

struct InitialCrack {
  std::string place;
  std::optional<Disc> disc;
  Tag tag;  // of the mesh's faces, where there is no disc
};

/// What a body is made of.
struct Substance {
  Material material;
  Field strength, toughness;            // factors on the material's; either may be empty
  std::vector<MaterialRegion> regions;  // where they overlap, the later one counts
  double least_factor = 1;              // of all those
  double smallest_share = 0;            // of the body's volume: smaller pieces do not break
  std::uint64_t seed = 1;

  /// The number of the region at a point, from 1; 0 outside them all.
  std::size_t region_at(const Vec3& point) const;
  double strength_at(const Vec3& point) const;
  double toughness_at(const Vec3& point) const { return *material.toughness * (toughness ? toughness(point) : 1); }
};

/// All that a method needs to make a body's first pieces.
struct Blueprint {
  GMap map;
  Substance substance;
  std::vector<Load> loads;
  std::vector<InitialCrack> cracks;
  std::function<CompiledModule(const MapShape&)> rules;
  Kernels kernels;
  Warn warn;
};

/// Leaves a map with its positions alone, since a user's data could clash with a method's.
void keep_only_positions(GMap& map);

}  // namespace cleave::physics
