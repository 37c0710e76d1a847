#include "methods/fem/event.h"

#include <algorithm>
#include <deque>

#include "methods/fem/cut.h"
#include "methods/fem/forces.h"
#include "methods/fem/initiation.h"
#include "system/cancellation.h"

namespace cleave::fem {
namespace {

/// The least radius of a contact, as a share of the body's size. Under a point force, the stress would grow with every
/// refinement. Chosen by trial.
constexpr double narrowest_contact = 0.04;

/// The highest stress has settled once a step changes it by less than this share. Chosen by trial.
constexpr double settled_change = 0.02;

/// A connected part, some steps into an event.
struct Part {
  Analysis analysis;
  std::vector<physics::Contact> contacts;
  int steps_taken = 0;
  double last_utilisation = 0;  // the highest of its last step
};

class Event {
 public:
  /// Without an impact, it is the loads that act.
  Event(std::shared_ptr<const Body> body, const physics::Impact* impact, physics::Observer observer)
      : body_(std::move(body)), settings_(body_->settings), impact_(impact), observer_(std::move(observer)) {
    outcome_.utilisation = 0;
    if (impact == nullptr || impact->is_resting) return;

    // The step is a power of two, so that the next impact is likely to find the factorisation that it needs.
    dt_ = std::exp2(std::round(std::log2(impact->duration / settings_.steps)));
    step_count_ = static_cast<int>(std::ceil(impact->duration / *dt_));
  }

  EventResult run(Analysis analysis) && {
    analysis.reset();
    pending_.push_back({std::move(analysis), widened_contacts()});

    while (!pending_.empty()) {
      system::throw_if_cancelled();
      Part part = std::move(pending_.front());
      pending_.pop_front();
      take_step(std::move(part));
    }
    return {std::move(finished_), std::move(outcome_)};
  }

 private:
  bool is_under_loads() const { return impact_ == nullptr; }
  bool has_steps_left(const Part& part) const { return dt_ && part.steps_taken < step_count_; }
  bool may_add_crack() const { return outcome_.cracks < settings_.max_cracks; }

  std::vector<physics::Contact> widened_contacts() const {
    if (is_under_loads()) return {};

    std::vector<physics::Contact> contacts = impact_->contacts;
    for (physics::Contact& contact : contacts)
      contact.radius = std::max(contact.radius, narrowest_contact * body_->size);
    return contacts;
  }

  Step next_step(const Part& part) const {
    Step step{dt_, part.contacts, is_under_loads()};
    if (!dt_) return step;

    // The contact ends within the last step, whose forces are scaled down so that the impulse is right.
    const double share_in_contact = std::min(impact_->duration / *dt_ - part.steps_taken, 1.0);
    for (physics::Contact& contact : step.contacts) contact.force = share_in_contact * contact.force;
    return step;
  }

  /// The part, or those that it breaks into, end up either pending or finished.
  void take_step(Part part) {
    const Solution solution = part.analysis.advance(next_step(part), outcome_.seconds);
    const double utilisation = solution.highest_utilisation;
    ++part.steps_taken;
    outcome_.utilisation = std::max(outcome_.utilisation, utilisation);
    if (observer_.frame) observer_.frame(outcome_.cracks, to_cells(part.analysis.mesh()));

    if (open_cracks(part.analysis, solution)) {
      coarsen(part.analysis.mesh());
      separate(std::move(part));
      return;
    }

    // Stress that has settled under the contacts rises no more, and with no force it only dies away.
    const bool has_settled = std::abs(utilisation - part.last_utilisation) < settled_change * utilisation;
    const bool may_yet_crack = (!part.contacts.empty() && !has_settled) || utilisation > 1;
    part.last_utilisation = utilisation;
    if (has_steps_left(part) && may_yet_crack && may_add_crack()) {
      pending_.push_back(std::move(part));
      return;
    }

    coarsen(part.analysis.mesh());
    finished_.push_back(std::move(part.analysis));
  }

  std::vector<CrackSite> find_sites(Analysis& analysis, const Solution& solution) {
    const Elements& elements = analysis.elements(outcome_.seconds);
    const system::Timed timed(outcome_.seconds, "stress");
    const std::optional<double> duration = dt_ ? std::optional(impact_->duration) : std::nullopt;
    return find_crack_sites(*body_, elements, solution, duration, body_->substance.seed + outcome_.cracks);
  }

  /// Returns whether any crack was opened.
  bool open_cracks(Analysis& analysis, const Solution& solution) {
    if (solution.highest_utilisation <= 1) return false;

    const int cracks_before = outcome_.cracks;
    for (const CrackSite& site : find_sites(analysis, solution)) {
      if (!may_add_crack()) break;
      system::throw_if_cancelled();

      bool is_open = open_crack(analysis.mesh(), site.through_node);
      if (!is_open) is_open = open_crack(analysis.mesh(), site.through_element);
      if (is_open) ++outcome_.cracks;
    }
    return outcome_.cracks > cracks_before;
  }

  /// Returns whether the crack met any material.
  bool open_crack(Mesh& mesh, const Crack& crack) {
    if (settings_.refine_cracks) {
      const system::Timed timed(outcome_.seconds, "refine");
      refine_along(mesh, crack, generations_per_cycle * settings_.cycles);
    }

    const system::Timed timed(outcome_.seconds, "cut");
    return cut(mesh, crack);
  }

  void coarsen(Mesh& mesh) {
    const system::Timed timed(outcome_.seconds, "coarsen");
    if (settings_.refinement == Refinement::Adaptive) mesh.run("coarsen_unlocked");
  }

  std::vector<Analysis> connected_parts(Mesh mesh) {
    const system::Timed timed(outcome_.seconds, "separate");
    std::vector<Analysis> parts;
    for (Mesh& part : std::move(mesh).separate()) parts.emplace_back(std::move(part), body_);
    return parts;
  }

  void separate(Part whole) {
    std::vector<Analysis> parts = connected_parts(std::move(whole.analysis.mesh()));

    std::vector<const Elements*> elements;
    elements.reserve(parts.size());
    for (Analysis& part : parts) elements.push_back(&part.elements(outcome_.seconds));
    std::vector<std::vector<physics::Contact>> contacts = share_contacts(elements, whole.contacts);

    for (std::size_t k = 0; k < parts.size(); ++k) {
      // Under lasting forces, a part that has come loose moves away. The rigid bodies tell what it then rests on.
      const bool is_loaded = is_under_loads() ? parts[k].is_in_equilibrium(outcome_.seconds) : has_steps_left(whole);
      if (is_loaded && may_add_crack() && elements[k]->volume() >= body_->smallest_volume()) {
        pending_.push_back({std::move(parts[k]), std::move(contacts[k]), whole.steps_taken});
      } else {
        finished_.push_back(std::move(parts[k]));
      }
    }
  }

  std::shared_ptr<const Body> body_;
  const Settings& settings_;
  const physics::Impact* impact_;
  physics::Observer observer_;

  std::optional<double> dt_;  // s; absent in a static event
  int step_count_ = 0;

  std::deque<Part> pending_;
  std::vector<Analysis> finished_;
  physics::Outcome outcome_;
};

}  // namespace

EventResult follow_impact(Analysis analysis, const physics::Impact& impact) {
  Event event(analysis.body(), &impact, {});
  return std::move(event).run(std::move(analysis));
}

EventResult follow_loads(Analysis analysis, const physics::Observer& observer) {
  Event event(analysis.body(), nullptr, observer);
  return std::move(event).run(std::move(analysis));
}

}  // namespace cleave::fem
