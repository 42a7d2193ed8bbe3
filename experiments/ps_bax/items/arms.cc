#include <algorithm>
#include <cmath>
#include <limits>
#include <map>

#include <fmt/format.h>

#include "items/items.h"
#include "problems.h"
#include "sonde/study/methods.h"
#include "trials.h"

namespace sonde::ps_bax {
namespace {

using report::Dash;

// Each method looks the same in every figure.
void Dress(repro::Arm& arm) {
  static const std::map<std::string, std::pair<std::string, report::Stroke>> looks = {
      {"ps-bax", {"PS-BAX", {report::kBlue}}},
      {"info-bax", {"INFO-BAX", {report::kGreen, Dash::kDashed}}},
      {"lse", {"LSE", {report::kOrange, Dash::kDashDot}}},
      {"random", {"Random", {report::kGray, Dash::kDotted}}}};
  if (looks.contains(arm.method)) {
    std::tie(arm.label, arm.stroke) = looks.at(arm.method);
    return;
  }
  constexpr report::Color kSpareColors[] = {report::kPurple, report::kVermilion, report::kSkyBlue,
                                            report::kBlack};
  const std::vector<std::string> names = study::MethodNames();
  const auto position = std::ranges::find(names, arm.method) - names.begin();
  arm.label = arm.method;
  arm.stroke = {kSpareColors[position % 4], static_cast<Dash>(position / 4 % 4)};
}

// CPU seconds for one iteration.
struct Cost {
  double usual;
  double thinned_info_bax;
  double exact_info_bax;
};

const std::map<std::string, Cost> kCosts = {
    {"himmelblau", {0.005, 0.033, 2}}, {"volcano", {0.007, 0.07, 0.6}}, {"volcano-129", {0.008, 0.06, 4}}};

// INFO-BAX's cost grows with the cube of the size of the sets it draws, so only the paper profile keeps them
// whole.
void SetUpInfoBax(repro::Arm& arm, const repro::Request& request, double iterations) {
  const double set_size = request.Pick(16.0, 128.0, std::numeric_limits<double>::infinity());
  const Cost& cost = kCosts.at(arm.problem);
  arm.method_options = {{"samples", 30.0}, {"max_set_size", set_size}};
  arm.trials = request.Pick(2, 4, kPaperTrials);
  arm.expected_seconds = iterations * (std::isinf(set_size) ? cost.exact_info_bax : cost.thinned_info_bax);
  if (!std::isinf(set_size)) {
    arm.caveat =
        fmt::format("INFO-BAX is approximated: each drawn set is thinned to about {} points.", set_size);
  }
}

repro::Arm MakeArm(const Problem& problem, const std::string& method, const repro::Request& request) {
  const double iterations = request.Pick(5, 100, 100);
  repro::Arm arm = {.problem = problem.name,
                    .method = method,
                    .settings = {{"iterations", iterations}, {"batch_size", 1.0}},
                    .data = problem.data,
                    .run = RunSearch,
                    .trials = request.Pick(2, 10, kPaperTrials),
                    .expected_seconds = iterations * kCosts.at(problem.name).usual};
  // The paper does not mention it, but the authors' code adds the true maximiser to the initial design.
  if (problem.goal == search::Goal::Kind::kLevelSet) arm.settings["start_with_maximizer"] = true;
  if (method == "lse") arm.method_options = {{"accuracy", 0.01}};
  if (method == "info-bax") SetUpInfoBax(arm, request, iterations);
  Dress(arm);
  return arm;
}

// The problem itself may need data that is not at hand yet, so a stand-in with its goal is asked.
bool Serves(const std::string& method, const Problem& problem) {
  const search::Space space({search::Variable::Real("x", 0, 1)}, Vector::LinSpaced(3, 0, 1));
  return std::ranges::count(study::MethodsFor({space, {.kind = problem.goal}}), method) > 0;
}

}  // namespace

std::vector<repro::Arm> Compare(const std::string& problem, std::vector<std::string> methods,
                                const repro::Request& request) {
  const Problem& found = FindProblem(problem);
  for (const std::string& method : request.methods) {
    if (std::ranges::count(methods, method) == 0 && Serves(method, found)) methods.push_back(method);
  }
  std::vector<repro::Arm> arms;
  arms.reserve(methods.size());
  for (const std::string& method : methods) arms.push_back(MakeArm(found, method, request));
  return arms;
}

}  // namespace sonde::ps_bax
