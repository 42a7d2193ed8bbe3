#pragma once

#include <vector>

#include "sonde/core/matrix.h"

// Larson's (1974) hypercube queue: N units serve N regions, unit n from its home in region n. Calls are
// Poisson, service is exponential, and a call takes the first free unit of its region's preference list.
namespace sonde::problems {

struct Zone {
  Vector arrival_rates;
  double service_rate = 1;
  // From the home of a unit (row) to a region (column). Travel does not keep a unit busy.
  Matrix travel_times;
};

struct QueueOptions {
  // Larger zones get Larson's approximation. Each unit doubles the time and the memory; the limit is 24.
  Index most_exact_units = 20;
  // The exact solver stops when a sweep changes the probabilities by less than this in all.
  double tolerance = 1e-9;
};

struct Service {
  double all_busy_probability = 0;
  Vector utilization;
  double mean_travel_time = 0;
};

struct QueueSolution {
  // If a call that finds every unit busy is lost, and if it waits its turn. In an overloaded queue all wait.
  Service loss;
  Service queue;
  // With losses: the share of the served calls that a unit (row) takes in a region (column).
  Matrix dispatch_fractions;
  // With losses, by the set of busy units as a bit mask. Empty for the approximation.
  Vector state_probabilities;
};

// For each region its own unit, then the others from the nearest. Ties go to the lower number.
using Preferences = std::vector<std::vector<int>>;
Preferences PreferenceLists(const Matrix& travel_times);

// Erlang's law: the probabilities that 0, ..., `units` are busy, if calls are lost.
Vector BusyCountProbabilities(Index units, double offered_load);

// Throws InputError for sizes that differ or rates out of range.
QueueSolution SolveQueue(const Zone& zone, const QueueOptions& options = {});

}  // namespace sonde::problems
