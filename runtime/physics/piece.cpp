#include "physics/piece.h"

#include "mesh/conversion.h"

namespace cleave::physics {

Piece::Piece(Surface surface, double density) : surface_(std::move(surface)), mass_(mass_within(surface_, density)) {}

mesh::CellList Piece::mesh() const { return mesh::to_cells(surface_); }

std::size_t Substance::region_at(const Vec3& point) const {
  std::size_t number = regions.size();
  while (number > 0 && !regions[number - 1].contains(point)) --number;
  return number;
}

double Substance::strength_at(const Vec3& point) const {
  const std::size_t region = region_at(point);
  return (region > 0 ? regions[region - 1].strength : material.strength) * (strength ? strength(point) : 1);
}

void keep_only_positions(GMap& map) {
  for (const Embedding& embedding : map.embeddings()) {
    if (embedding.name != "position") map.remove_embedding(embedding.name);
  }
}

}  // namespace cleave::physics
