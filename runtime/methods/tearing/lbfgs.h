/// \file
/// The limited-memory BFGS method, for a function of which only the gradient is known.
///
/// It looks for the x at which the gradient g(x) vanishes. It starts from a fixed matrix A that is roughly the Hessian,
/// and corrects that by what the last few moves have shown of the true one.
#pragma once

#include <algorithm>
#include <deque>
#include <utility>
#include <vector>

#include "methods/tearing/vertex_field.h"

namespace cleave::tearing::lbfgs {

/// How many moves are remembered. Chosen by trial.
inline constexpr std::size_t history_length = 12;

// These end a search that does not converge. The last iterate then stands.
inline constexpr int most_iterations = 300;
inline constexpr int most_line_trials = 30;

// The line search takes a move at whose end the slope lies between these two shares of the slope at its start. That is
// the curvature condition of Wolfe, with a bound on each side. Chosen by trial.
inline constexpr double overshot_slope = -0.7;
inline constexpr double undershot_slope = 0.95;

// The factors by which it changes a move that is too long, and one that is too short.
inline constexpr double strongest_shrinking = 0.1, weakest_shrinking = 0.9;
inline constexpr double growth = 10;

struct Iterate {
  VertexField x;
  VertexField gradient;        // g(x)
  VertexField preconditioned;  // A^-1 g
  double error = 0;            // g . A^-1 g: about twice what the function can still fall
};

/// What one move has shown: the Hessian takes s to about y.
struct Secant {
  VertexField s;                 // the move
  VertexField y;                 // the change of the gradient
  VertexField preconditioned_y;  // A^-1 y
  double curvature = 0;          // s . y
};

/// The quasi-Newton move -H g, where H is A^-1 updated by each secant, by the two-loop recursion. That would solve with
/// A between its loops. Since a solve is linear, the same result is put together from those that are already known.
inline VertexField quasi_newton_move(const Iterate& iterate, const std::deque<Secant>& secants) {
  VertexField remainder = iterate.gradient;
  VertexField result = iterate.preconditioned;  // A^-1 times the remainder, throughout the first loop

  std::vector<double> alphas(secants.size());
  for (std::size_t age = 0; age < secants.size(); ++age) {
    const std::size_t k = secants.size() - 1 - age;
    alphas[k] = inner_product(secants[k].s, remainder) / secants[k].curvature;
    remainder -= alphas[k] * secants[k].y;
    result -= alphas[k] * secants[k].preconditioned_y;
  }

  for (std::size_t k = 0; k < secants.size(); ++k) {
    const double beta = inner_product(secants[k].y, result) / secants[k].curvature;
    result += (alphas[k] - beta) * secants[k].s;
  }
  return -result;
}

/// Scales `move`, and returns its end with just x and the gradient. There are no values of the function to compare,
/// but its slope along the move tells when that is too long or too short.
template <class Gradient>
Iterate line_search(const Gradient& gradient_at, const Iterate& start, VertexField& move) {
  Iterate end{.x = start.x + move};
  end.gradient = gradient_at(end.x);

  bool has_overshot = false;
  for (int trial = 0; trial < most_line_trials; ++trial) {
    const double start_slope = inner_product(start.gradient, move);
    const double end_slope = inner_product(end.gradient, move);

    if (end_slope > overshot_slope * start_slope) {
      // Go back to where the slope would be zero if it were linear. The move then never grows again.
      move *= std::clamp(start_slope / (start_slope - end_slope), strongest_shrinking, weakest_shrinking);
      has_overshot = true;
    } else if (!has_overshot && start_slope < 0 && end_slope < undershot_slope * start_slope) {
      move *= growth;
    } else {
      break;
    }

    end.x = start.x + move;
    end.gradient = gradient_at(end.x);
  }
  return end;
}

/// Gives an iterate that has its gradient the rest. `solve` takes g to A^-1 g.
template <class Solve>
void complete(const Solve& solve, Iterate& iterate) {
  iterate.preconditioned = solve(iterate.gradient);
  iterate.error = inner_product(iterate.gradient, iterate.preconditioned);
}

/// The iterate at x. `gradient_at` takes x to g(x).
template <class Gradient, class Solve>
Iterate evaluate(const Gradient& gradient_at, const Solve& solve, VertexField x) {
  Iterate iterate{.x = std::move(x)};
  iterate.gradient = gradient_at(iterate.x);
  complete(solve, iterate);
  return iterate;
}

/// Improves an iterate until its error is no more than `error_allowed`.
template <class Gradient, class Solve>
void minimise(const Gradient& gradient_at, const Solve& solve, Iterate& iterate, double error_allowed) {
  std::deque<Secant> secants;
  for (int iteration = 0; iteration < most_iterations && iterate.error > error_allowed; ++iteration) {
    VertexField move = quasi_newton_move(iterate, secants);
    Iterate next = line_search(gradient_at, iterate, move);
    complete(solve, next);

    // A secant of negative curvature, as from buckling, would make H indefinite.
    Secant secant{std::move(move), next.gradient - iterate.gradient, next.preconditioned - iterate.preconditioned};
    secant.curvature = inner_product(secant.s, secant.y);
    if (secant.curvature > 0) secants.push_back(std::move(secant));
    if (secants.size() > history_length) secants.pop_front();

    iterate = std::move(next);
  }
}

}  // namespace cleave::tearing::lbfgs
