#include "cleave/simulation.h"

#include "simulation/state.h"

namespace cleave {

Simulation::Simulation(std::unique_ptr<simulation::State> state) : state_(std::move(state)) {}
Simulation::Simulation(Simulation&& other) noexcept = default;
Simulation& Simulation::operator=(Simulation&& other) noexcept = default;
Simulation::~Simulation() = default;

double Simulation::time() const { return state_->time(); }
double Simulation::duration() const { return state_->description().duration; }
std::int64_t Simulation::steps() const { return state_->steps(); }
bool Simulation::is_finished() const { return state_->has_reached(duration()); }

void Simulation::step() { state_->step(); }
void Simulation::advance_to(double time) { state_->advance_to(time); }

std::vector<std::string> Simulation::body_names() const {
  std::vector<std::string> names;
  for (const scene::Body& body : state_->description().bodies) names.push_back(body.name);
  return names;
}

std::vector<Fragment> Simulation::fragments() const { return state_->fragments(); }

}  // namespace cleave
