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
inline const Names kPapersBaselines = {"vae-bo", "annealing"};
inline const Names kSearches = {"cagebo-paper", "cagebo", "vae-bo", "annealing", "pool-lcb", "random"};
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
// Those of kSearches, and for districting the MILP's.
std::vector<repro::Arm> CompareAll(const std::string& problem, const repro::Request& request);

// The same claim for each of kBothForms, whose label replaces {} in the statement.
using Test = std::function<repro::Finding(const repro::Results& results, const std::string& method)>;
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
repro::Item Decoders(const repro::Request& request);
repro::Item Graft(const repro::Request& request);

}  // namespace sonde::cagebo_paper
