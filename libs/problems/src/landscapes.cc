#include "sonde/problems/internal/landscapes.h"

#include <cmath>
#include <map>
#include <numbers>
#include <string>

#include "sonde/core/errors.h"
#include "sonde/core/internal/names.h"
#include "sonde/problems/bilevel.h"
#include "sonde/problems/test_functions.h"

namespace sonde::problems {
namespace {

double SignedLog(double y) { return std::copysign(std::log1p(std::abs(y)), y); }

double OnUnitSquare(const TestFunction& function, const Vector& point) {
  return function.value(function.lower + point.cwiseProduct(function.upper - function.lower));
}

// These two have a mean of about 0 and a deviation of about 1 (Picheny, Wagner and Ginsbourger 2013).
double ScaledBranin(const Vector& point) {
  static const TestFunction branin = MakeTestFunction("branin");
  return (54.81 - OnUnitSquare(branin, point)) / 51.95;
}

double ScaledGoldsteinPrice(const Vector& point) {
  static const TestFunction goldstein_price = MakeTestFunction("goldstein_price");
  return (8.693 - std::log(OnUnitSquare(goldstein_price, point))) / 2.427;
}

Vector BraninOverGoldsteinPrice(const Vector& point) {
  return Vector{{ScaledBranin(point), ScaledGoldsteinPrice(point)}};
}

Vector CamelOverBranin(const Vector& point) {
  static const TestFunction camel = MakeTestFunction("six_hump_camel");
  return Vector{{SignedLog(-OnUnitSquare(camel, point)), ScaledBranin(point)}};
}

// A retailer sets an off-peak and a peak price, and a consumer decides how much to buy at each.
Vector EnergyMarket(const Vector& point) {
  const Eigen::Array2d price = 1 + 2 * point.head<2>().array();
  const Eigen::Array2d energy = 4.5 * point.tail<2>().array();
  const double bill = (price * energy).sum();
  const double cost = (energy * (Eigen::Array2d(0.1, 0.3) + Eigen::Array2d(0.05, 0.1) * energy)).sum();
  const double comfort = 8 * std::log1p(energy.sum()) - 0.5 * std::pow(energy[1] - energy[0] - 1, 2);
  return Vector{{SignedLog(bill - cost), SignedLog(comfort - bill)}};
}

// The variables are (a, b, y, z). Unless the ranges are `full`, z stays clear of the poles of tan and ln, and
// SMD12 is widened so that its grid has feasible points.
Landscape SmdLandscape(int number, bool full) {
  using std::numbers::e;
  using std::numbers::pi;
  BilevelProblem problem = MakeSmd(number, 2, 2).problem;
  const auto set_range = [&](Index variable, double lower, double upper) {
    problem.lower[variable] = full ? problem.lower[variable] : lower;
    problem.upper[variable] = full ? problem.upper[variable] : upper;
  };
  if (number == 1 || number == 3 || number == 10) set_range(3, -0.45 * pi, 0.45 * pi);
  if (number == 2) set_range(3, 0.05 * e, 0.95 * e);
  if (number == 9) set_range(3, 0.05 * e - 1, 0.95 * e - 1);
  if (number == 12) {
    set_range(1, -14.1, 14.1);
    set_range(3, 1e-5 - 1.5, 1.5 - 1e-5);
  }
  const auto outputs = [problem](const Vector& point) {
    const Vector x = problem.lower + point.cwiseProduct(problem.upper - problem.lower);
    Vector leader(problem.leader.num_constraints);
    Vector follower(problem.follower.num_constraints);
    Vector all(2 + leader.size() + follower.size());
    all[0] = problem.leader.evaluate(x, leader);
    all[1] = problem.follower.evaluate(x, follower);
    all.segment(2, leader.size()) = leader;
    all.tail(follower.size()) = follower;
    return Vector((-all).unaryExpr(&SignedLog));
  };
  return {2, 10, problem.leader.num_constraints, problem.follower.num_constraints, outputs};
}

}  // namespace

Landscape MakeLandscape(std::string_view name) {
  std::map<std::string, Landscape, std::less<>> all = {
      {"bg", {.outputs = BraninOverGoldsteinPrice}},
      {"sb", {.outputs = CamelOverBranin}},
      {"energy", {.variables_per_level = 2, .grid_size = 10, .outputs = EnergyMarket}}};
  for (const int number : {1, 2, 3, 9, 10, 11, 12}) {
    all["smd" + std::to_string(number)] = SmdLandscape(number, false);
    if (number <= 3) all["smd" + std::to_string(number) + "-full"] = SmdLandscape(number, true);
  }
  if (const auto found = all.find(name); found != all.end()) return found->second;
  std::vector<std::string> names;
  names.reserve(all.size());
  for (const auto& [known, landscape] : all) names.push_back(known);
  throw InputError(UnknownNameMessage("bilevel problem", name, names));
}

}  // namespace sonde::problems
