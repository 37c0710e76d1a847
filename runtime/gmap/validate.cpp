#include <string>
#include <vector>

#include "cleave/gmap.h"
#include "gmap/storage.h"

namespace cleave {
namespace {

class Report {
  static constexpr std::size_t most_faults = 10;  // one broken link causes many

 public:
  void add(Dart dart, const std::string& fault) { add("dart " + std::to_string(dart.index) + " " + fault); }
  void add(const std::string& fault) {
    if (faults.size() < most_faults) faults.push_back(fault);
  }
  std::vector<std::string> faults;
};

void check_involutions(const GMap& map, Dart dart, Report& report) {
  for (int i = 0; i <= map.dimension(); ++i) {
    const Dart neighbour = map.alpha(i, dart);
    if (!map.contains(neighbour)) {
      report.add(dart, "has a " + std::to_string(i) + "-link to no dart");
    } else if (map.alpha(i, neighbour) != dart) {
      report.add(dart, "has a " + std::to_string(i) + "-link that does not lead back");
    }
  }
}

void check_cycles(const GMap& map, Dart dart, Report& report) {
  for (int i = 0; i <= map.dimension(); ++i) {
    for (int j = i + 2; j <= map.dimension(); ++j) {
      if (map.alpha(i, map.alpha(j, dart)) == map.alpha(j, map.alpha(i, dart))) continue;
      report.add(dart, "is on an open " + std::to_string(i) + "-" + std::to_string(j) + " cycle");
    }
  }
}

/// Cell indices must number the orbits one to one, and sizes must count their darts.
void check_table(const GMap& map, const gmap_internal::CellTable& table, Report& report) {
  const std::string cell_name = to_string(table.orbit) + " cell";
  const std::vector<std::uint32_t> labels = map.label_cells(table.orbit);
  std::vector<std::uint32_t> cell_of_orbit;
  std::vector<std::uint32_t> sizes(table.slots, 0);

  for (std::uint32_t dart = 0; dart < map.slot_count(); ++dart) {
    if (labels[dart] == abi::none) continue;
    const std::uint32_t cell = table.index[dart];
    if (cell >= table.slots) {
      report.add({dart}, "has no " + cell_name);
      return;
    }

    if (labels[dart] == cell_of_orbit.size()) {
      cell_of_orbit.push_back(cell);
      if (sizes[cell] != 0) report.add({dart}, "shares its " + cell_name + " with another orbit");
    }
    if (cell_of_orbit[labels[dart]] != cell) report.add({dart}, "is not in the " + cell_name + " of its orbit");
    ++sizes[cell];
  }

  for (std::uint32_t cell = 0; cell < table.slots; ++cell) {
    if (sizes[cell] != table.sizes[cell]) report.add(cell_name + " " + std::to_string(cell) + " miscounts its darts");
  }
}

}  // namespace

std::vector<std::string> violations(const GMap& map) {
  const gmap_internal::Storage& storage = gmap_internal::Storage::of(map);
  Report report;

  std::size_t live = 0;
  for (std::uint32_t dart = 0; dart < map.slot_count(); ++dart) {
    if (!map.contains({dart})) continue;
    ++live;
    check_involutions(map, {dart}, report);
    if ((storage.marks[dart] & (abi::mark_seen | abi::mark_covered)) != 0) report.add({dart}, "was left marked");
  }
  if (live != map.dart_count()) report.add("the map miscounts its darts");
  if (!report.faults.empty()) return report.faults;  // the later checks follow links

  for (std::uint32_t dart = 0; dart < map.slot_count(); ++dart) {
    if (map.contains({dart})) check_cycles(map, {dart}, report);
  }
  for (const auto& table : storage.tables) check_table(map, *table, report);
  return report.faults;
}

}  // namespace cleave
