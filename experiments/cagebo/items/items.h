#pragma once

#include <string>
#include <vector>

#include "sonde/repro/internal/paper.h"

// The paper's figures and claims. Editing this folder keeps the stored trials, so nothing here may shape one
// except through an arm's settings.
namespace sonde::cagebo_paper {

using Names = std::vector<std::string>;

// Algorithm 1 as it is printed, which the paper's claims are about, and our form of it.
inline const Names kBothForms = {"cagebo-paper", "cagebo"};
// The paper's methods may evaluate a point again, which costs them an iteration; `+fresh` forbids that.
inline const Names kRepeating = {"cagebo-paper", "vae-bo", "annealing"};
inline const Names kNotRepeating = {"cagebo", "vae-bo+fresh", "annealing+fresh", "pool-lcb", "random"};
// With the candidates of the authors' code.
inline const Names kFromPrior = {"cagebo-paper+prior", "vae-bo+prior"};
// The problems that are not the paper's.
inline const Names kUnseen = {"town",     "city",    "busiest", "coloring", "shell",
                              "polytope", "islands", "sheet",   "mixed"};

std::string LabelOf(const std::string& method);
std::string TitleOf(const std::string& problem);

// The comparison with graft has trials of its own number, and always trains as the quick profile does.
enum class Use { kFigures, kGraft };

// For a search, the MILP, `best-example`, or one of DescribePlan's plans.
repro::Arm MakeArm(const std::string& problem, const std::string& method, const repro::Request& request,
                   Use use = Use::kFigures);
// Those of kRepeating and kNotRepeating, and for districting the MILP's.
std::vector<repro::Arm> CompareAll(const std::string& problem, const repro::Request& request);

// VAE-BO and SA on the same terms as this form of CageBO.
Names BaselinesOf(const std::string& method);

using Test = std::function<repro::Finding(const repro::Results& results, const std::string& method)>;
using Score = std::function<repro::Sample(const repro::Outcome&)>;
repro::Sample FinalBest(const repro::Outcome& outcome);

// Whether the method's score is below each rival's, paired over the trials; `baselines` stands for
// BaselinesOf it. A `margin` is a share of the rival's score, which must then be positive.
Test Beats(const std::string& problem, const Names& rivals, const Score& score = FinalBest,
           double margin = 0);

// The same claim for each of kBothForms. Its label replaces the first {} in the statement, and its baselines
// the second.
void ClaimForBoth(const std::string& statement, const std::string& paper, const Test& test,
                  std::vector<repro::Claim>& claims);

// A row for each arm, with the last value of each metric. The first has its 95% interval.
std::function<report::Table(const repro::Results&)> Tabulate(const Names& metrics, const Names& headings);

repro::Item Figure1(const repro::Request& request);
repro::Item Figure2(const repro::Request& request);
repro::Item Figure3(const repro::Request& request);
repro::Item Figure4(const repro::Request& request);
repro::Item Figure5(const repro::Request& request);
repro::Item Figure6(const repro::Request& request);
repro::Item Figure7(const repro::Request& request);
repro::Item Figure8(const repro::Request& request);
repro::Item Summary(const repro::Request& request);
repro::Item Candidates(const repro::Request& request);
repro::Item Decoders(const repro::Request& request);
repro::Item Graft(const repro::Request& request);

std::vector<repro::Cause> Causes();

}  // namespace sonde::cagebo_paper
