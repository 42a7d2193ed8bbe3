#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>

#include <fmt/format.h>

#include "items/items.h"
#include "sonde/go/go.h"
#include "trials.h"

namespace sonde::go_paper {
namespace {

struct Host {
  const char* name;
  report::Color color;
  const char* caveat;
  // Measured, for estimates: the time of an evaluation at 10+10 and at 50+50, and the share of the follower's
  // budget that a run without GO uses.
  double microseconds_at_10, microseconds_at_50, share;
};

constexpr std::array<Host, 5> kHosts = {
    {{"nblea", report::kOrange, "NBLEA is reconstructed from related code.", 0.25, 0.6, 0.85},
     {"bide", report::kGreen, "", 0.22, 0.6, 0.55},
     {"bleaq", report::kPurple, "BLEAQ is reconstructed from the code of its second version.", 0.5, 0.7, 0.5},
     {"blma", report::kVermilion, "BLMA is reconstructed from an outline.", 0.2, 1.0, 0.35},
     {"bl-cma-es", report::kBlue, "", 0.4, 1.7, 0.55}}};

const Host& HostOf(const std::string& method) {
  return *std::ranges::find_if(kHosts,
                               [&](const Host& host) { return method.find(host.name) != std::string::npos; });
}

repro::Arm RunArm(const std::string& problem, const std::string& method, const go::Budget& budget,
                  const repro::Request& request) {
  const Host& host = HostOf(method);
  const bool has_go = method.starts_with("go-");
  const double cut = request.Pick(0.1, 1.0, 1.0);
  repro::Arm arm = {
      .problem = problem,
      .method = method,
      .settings = {{"leader_budget", std::round(cut * static_cast<double>(budget.total.leader))},
                   {"response_budget", std::round(cut * static_cast<double>(budget.per_response))}},
      .run = Optimize,
      .trials = request.Pick(2, 4, kPaperTrials),
      .label = Capitals(method),
      .stroke = {host.color, has_go ? report::Dash::kSolid : report::Dash::kDashed},
      .caveat = host.caveat};
  if (host.name != std::string("bl-cma-es")) arm.settings["min_stagnant_generations"] = 20.0;
  if (has_go) {
    arm.settings.insert({{"detection", std::string("central")},
                         {"starts", 7.0},
                         {"multiple_optima", std::string("published")},
                         {"theta1", 1.6e-3},
                         {"theta2", 1.2}});
  }
  return arm;
}

// GO spends little of the follower's budget unless a large group remains.
void GuessSeconds(repro::Arm& arm, double size, bool has_small_groups) {
  const Host& host = HostOf(arm.method);
  const double leader = std::get<double>(arm.settings["leader_budget"]);
  const double response = std::get<double>(arm.settings["response_budget"]);
  const double growth = std::log(host.microseconds_at_50 / host.microseconds_at_10) / std::log(5);
  arm.expected_seconds =
      has_small_groups && arm.method.starts_with("go-")
          ? 1e-6 * leader * 35 * (0.2 + 0.002 * size)
          : 1e-6 * leader * response * host.share * host.microseconds_at_10 * std::pow(size / 10, growth);
}

}  // namespace

repro::Arm SmdArm(int number, int size, const std::string& method, const repro::Request& request,
                  const repro::Settings& changes) {
  repro::Arm arm = RunArm(SmdName(number), method, go::PaperBudget(2 * size), request);
  arm.settings["size"] = static_cast<double>(size);
  for (const auto& [name, value] : changes) arm.settings.at(name) = value;
  GuessSeconds(arm, size, number <= 8);
  return arm;
}

repro::Arm MarketArm(const std::string& problem, const std::string& method, const repro::Request& request) {
  const bool is_quick = request.profile == repro::Profile::kQuick;
  repro::Arm arm = RunArm(problem, method, {{8000}, is_quick ? 150 : 1000}, request);
  if (is_quick) {
    arm.trials = 3;
    arm.AddCaveat("A response gets 150 evaluations in place of 1,000.");
  }
  GuessSeconds(arm, 30, true);
  arm.expected_seconds += 0.5;  // The scoring.
  return arm;
}

std::vector<repro::Arm> WithAndWithoutGo(const std::string& algorithm, const std::vector<int>& numbers,
                                         const std::vector<int>& sizes, const repro::Request& request) {
  std::vector<repro::Arm> arms;
  for (const int size : sizes) {
    for (const int number : numbers) {
      for (const char* prefix : {"", "go-"})
        arms.push_back(SmdArm(number, size, prefix + algorithm, request));
    }
  }
  return arms;
}

int Scaled(int size, const repro::Request& request) { return request.Pick(6, size == 100 ? 25 : size, size); }

std::string SmdName(int number) { return fmt::format("smd{}", number); }

std::string Capitals(std::string name) {
  for (char& letter : name) letter = static_cast<char>(std::toupper(letter));
  return name;
}

}  // namespace sonde::go_paper
