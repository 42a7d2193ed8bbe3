#pragma once

#include <string>
#include <vector>

#include "sonde/repro/internal/paper.h"

// The paper's figures and claims. Editing this folder keeps the stored trials, so nothing here may shape one
// except through an arm's settings.
namespace sonde::bljes_paper {

using Names = std::vector<std::string>;

// How a figure's trials differ from the usual: coupled, on the grid, with little noise.
struct Setting {
  bool decoupled = false;
  bool continuous = false;
  double noise = 1e-3;
  double samples = 30;
};

// Who a curve belongs to: a method, and the settings that tell its arms apart.
struct Rival {
  std::string method;
  repro::Settings settings;
};

inline const Rival kBljes = {"bljes"};
inline const Rival kBilbo = {"bilbo", {{"beta", "schedule"}}};
inline const Rival kTunedBilbo = {"bilbo", {{"beta", 2.0}}};
inline const Rival kRandom = {"random"};
inline const std::vector<Rival> kEveryone = {kBljes, kBilbo, kTunedBilbo, kRandom};

inline const Names kBenchmarks = {"bg", "sb", "energy", "smd1", "smd2", "smd3"};
Names GpPriors();
std::string TitleOf(const std::string& problem);

std::vector<repro::Arm> Compare(const Names& problems, const std::vector<Rival>& rivals,
                                const Setting& setting, const repro::Request& request);

// An item with a panel of regrets for each problem of its arms.
repro::Item RegretItem(std::string id, std::string title, std::string caption, std::vector<repro::Arm> arms,
                       std::vector<repro::Claim> claims);

// Claims compare a trial's *score*: log₁₀(regret + 1e-4), averaged over 20, 60 and 100% of its iterations and
// over the problems named.
using Assessment = std::function<repro::Finding(const repro::Results&)>;
inline constexpr double kAlikeScore = 0.5;

// The score of `better` is below that of each of `worse`, less the allowance.
Assessment Beats(const Names& problems, const Rival& better, const std::vector<Rival>& worse,
                 double allowance = 0);
Assessment Matches(const Names& problems, const Rival& a, const Rival& b);
// The same test on each problem by itself.
Assessment OnEach(const Names& problems, const std::function<Assessment(const Names&)>& test);

repro::Item Figure1(const repro::Request& request);
repro::Item Figure2(const repro::Request& request);
repro::Item Figure3(const repro::Request& request);
repro::Item Figure4(const repro::Request& request);
repro::Item Figure5(const repro::Request& request);
repro::Item Figure6(const repro::Request& request);
repro::Item Figure7(const repro::Request& request);
repro::Item Figure8(const repro::Request& request);
repro::Item Figure9(const repro::Request& request);
repro::Item Figure10(const repro::Request& request);
repro::Item FullRanges(const repro::Request& request);
repro::Item BeyondChallenger(const repro::Request& request);

std::vector<repro::Cause> Causes();

}  // namespace sonde::bljes_paper
