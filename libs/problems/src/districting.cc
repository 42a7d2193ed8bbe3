#include "sonde/problems/internal/districting.h"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "sonde/core/errors.h"

namespace sonde::problems {
namespace {

// Moments that differ by less than this factor count as equal, so that rounding decides nothing.
constexpr double kRounding = 1 + 1e-12;

std::vector<int> MembersOf(const Plan& plan, int zone) {
  std::vector<int> members;
  for (int region = 0; region < std::ssize(plan); ++region) {
    if (plan[region] == zone) members.push_back(region);
  }
  return members;
}

// Draws until `count` different plans have passed, which `draw` signals by returning one.
template <typename Draw>
std::vector<Plan> DistinctPlans(int count, std::string_view kind, Draw draw) {
  constexpr int kMostMissesInARow = 2000;
  std::vector<Plan> plans;
  std::set<Plan> seen;
  for (int misses = 0; std::ssize(plans) < count; ++misses) {
    if (misses > kMostMissesInARow)
      throw InputError(fmt::format("found only {} of the {} {} plans asked for", plans.size(), count, kind));
    const std::optional<Plan> plan = draw();
    if (!plan || !seen.insert(*plan).second) continue;
    plans.push_back(*plan);
    misses = 0;
  }
  return plans;
}

}  // namespace

Territory GridTerritory(int side, const Vector& arrival_rates) {
  if (side < 2) throw InputError(fmt::format("a grid needs a side of at least 2, got {}", side));
  const int cells = side * side;
  Territory grid = {.demand = {arrival_rates, 1, Matrix(cells, cells)}, .centroids = Matrix(cells, 2)};
  for (int a = 0; a < cells; ++a) {
    const int row = a / side, column = a % side;
    grid.centroids.row(a) << column, row;
    grid.base_plan.push_back(2 * (2 * row / side) + 2 * column / side);
    grid.neighbors.emplace_back();
    for (int b = 0; b < cells; ++b) {
      const int steps = std::abs(column - b % side) + std::abs(row - b / side);
      grid.demand.travel_times(a, b) = steps == 0 ? 0.05 : 0.1 * steps;
      if (steps == 1) grid.neighbors[a].push_back(b);
    }
  }
  return grid;
}

Districting::Districting(Territory territory, QueueOptions options)
    : territory_(std::move(territory)), options_(options) {
  const auto& [demand, centroids, neighbors, base_plan, local_rules] = territory_;
  for (const Index size : {demand.arrival_rates.size(), demand.travel_times.rows(),
                           demand.travel_times.cols(), centroids.rows(), std::ssize(neighbors)}) {
    if (size != regions() || size == 0)
      throw InputError(
          fmt::format("the base plan has {} regions, but the territory has {}", regions(), size));
  }
  for (int zone = 0; zone <= std::ranges::max(base_plan); ++zone) {
    const std::vector<int> members = MembersOf(base_plan, zone);
    if (members.empty()) throw InputError(fmt::format("zone {} of the base plan has no region", zone));
    int central = members.front();
    double least = HUGE_VAL;
    for (const int center : members) {
      double moment = 0;
      for (const int member : members) moment += SquaredDistance(member, center);
      // The first wins a tie, as in a zone of two regions or a symmetric one.
      if (moment * kRounding >= least) continue;
      central = center;
      least = moment;
    }
    roots_.push_back(central);
  }
  if (!IsFeasible(base_plan)) throw InputError("the base plan is not feasible");
}

void Districting::CheckPlan(const Plan& plan) const {
  if (std::ssize(plan) != regions() || std::ranges::min(plan) < 0 || std::ranges::max(plan) >= zones()) {
    throw InputError(fmt::format("a plan needs a zone from 0 to {} for each of {} regions, got [{}]",
                                 zones() - 1, regions(), fmt::join(plan, ", ")));
  }
}

double Districting::SquaredDistance(int a, int b) const {
  return (territory_.centroids.row(a) - territory_.centroids.row(b)).squaredNorm();
}

Vector Districting::Moments(const Plan& plan) const {
  CheckPlan(plan);
  Vector moments = Vector::Zero(zones());
  for (int region = 0; region < regions(); ++region)
    moments[plan[region]] += SquaredDistance(region, root(plan[region]));
  return moments;
}

bool Districting::MayJoin(int region, int zone) const {
  const auto is_in_zone = [&](int other) { return territory_.base_plan[other] == zone; };
  return !territory_.local_rules || is_in_zone(region) ||
         std::ranges::any_of(territory_.neighbors[region], is_in_zone);
}

bool Districting::IsContiguous(const Plan& plan) const {
  std::vector<int> pieces(zones());
  std::vector<bool> is_reached(regions());
  std::vector<int> frontier;
  for (int start = 0; start < regions(); ++start) {
    if (is_reached[start]) continue;
    ++pieces[plan[start]];
    is_reached[start] = true;
    for (frontier = {start}; !frontier.empty();) {
      const int region = frontier.back();
      frontier.pop_back();
      for (const int next : territory_.neighbors[region]) {
        if (is_reached[next] || plan[next] != plan[start]) continue;
        is_reached[next] = true;
        frontier.push_back(next);
      }
    }
  }
  return std::ranges::count(pieces, 1) == zones();
}

bool Districting::IsFeasible(const Plan& plan) const {
  CheckPlan(plan);
  if (const std::optional<LocalRules>& rules = territory_.local_rules) {
    int changes = 0;
    for (int region = 0; region < regions(); ++region) {
      if (plan[region] == territory_.base_plan[region]) continue;
      if (++changes > rules->most_changes || !MayJoin(region, plan[region])) return false;
    }
    // On a grid a moment can equal its limit, which is allowed.
    const double ratio = kRounding * rules->largest_moment_ratio;
    if ((Moments(plan) - ratio * Moments(territory_.base_plan)).maxCoeff() > 0) return false;
  }
  return IsContiguous(plan);
}

Vector Districting::ArrivalRates(const Plan& plan) const {
  CheckPlan(plan);
  Vector rates = Vector::Zero(zones());
  for (int region = 0; region < regions(); ++region)
    rates[plan[region]] += territory_.demand.arrival_rates[region];
  return rates;
}

double Districting::TravelTime(const std::vector<int>& members) const {
  if (members.empty()) return 0;
  {
    const std::scoped_lock lock(mutex_);
    if (const auto known = travel_times_.find(members); known != travel_times_.end()) return known->second;
  }
  const Zone& all = territory_.demand;
  const Zone zone = {all.arrival_rates(members), all.service_rate, all.travel_times(members, members)};
  const double time = SolveQueue(zone, options_).queue.mean_travel_time;
  const std::scoped_lock lock(mutex_);
  return travel_times_[members] = time;
}

Vector Districting::TravelTimes(const Plan& plan) const {
  CheckPlan(plan);
  Vector times(zones());
  for (int zone = 0; zone < zones(); ++zone) times[zone] = TravelTime(MembersOf(plan, zone));
  return times;
}

// Equation 11 of the CageBO paper.
Vector Districting::Workloads(const Plan& plan) const {
  return (TravelTimes(plan).array() + 1 / territory_.demand.service_rate) * ArrivalRates(plan).array();
}

double Districting::WorkloadVariance(const Plan& plan) const {
  const Eigen::ArrayXd workloads = Workloads(plan);
  return (workloads - workloads.mean()).square().mean();
}

Plan Districting::RandomMove(Plan plan, Rng& rng) const {
  CheckPlan(plan);
  std::vector<std::pair<int, int>> moves;
  for (int region = 0; region < regions(); ++region) {
    const std::ptrdiff_t first = std::ssize(moves);
    for (const int neighbor : territory_.neighbors[region]) {
      const std::pair move(region, plan[neighbor]);
      if (move.second != plan[region] && std::find(moves.begin() + first, moves.end(), move) == moves.end())
        moves.push_back(move);
    }
  }
  if (moves.empty()) return plan;
  const auto [region, zone] = moves[rng.Below(std::ssize(moves))];
  plan[region] = zone;
  return plan;
}

Plan Districting::Walk(int moves, Rng& rng) const {
  Plan plan = territory_.base_plan;
  for (int draws = 100 * moves; moves > 0 && draws > 0; --draws) {
    Plan next = RandomMove(plan, rng);
    if (!IsFeasible(next)) continue;
    plan = std::move(next);
    --moves;
  }
  return plan;
}

LabelledPlans Districting::Label(int count, int longest_walk, Rng& rng) const {
  if (count < 1 || longest_walk < 1)
    throw InputError(
        fmt::format("need a count and a walk of at least 1, got {} and {}", count, longest_walk));
  LabelledPlans plans;
  plans.feasible = DistinctPlans(count, "feasible",
                                 [&] { return Walk(1 + static_cast<int>(rng.Below(longest_walk)), rng); });
  plans.infeasible = DistinctPlans(count, "infeasible", [&] {
    Plan plan = plans.feasible[rng.Below(count)];
    for (std::ptrdiff_t changes = 1 + rng.Below(3); changes > 0; --changes) {
      const std::ptrdiff_t region = rng.Below(regions());
      plan[region] = static_cast<int>(rng.Below(zones()));
    }
    return IsFeasible(plan) ? std::nullopt : std::optional(plan);
  });
  return plans;
}

}  // namespace sonde::problems
