// How a form of CageBO is set against its rivals.

#include <fmt/format.h>

#include "items/items.h"

namespace sonde::cagebo_paper {

Names BaselinesOf(const std::string& method) {
  if (method == "cagebo") return {"vae-bo+fresh", "annealing+fresh"};
  return {method.ends_with("+prior") ? "vae-bo+prior" : "vae-bo", "annealing"};
}

repro::Sample FinalBest(const repro::Outcome& outcome) { return outcome.Final("best"); }

Test Beats(const std::string& problem, const Names& rivals, const Score& score, double margin) {
  return [=](const repro::Results& results, const std::string& method) {
    const repro::Sample ours = score(results.Of(problem, method));
    std::vector<repro::Finding> parts;
    for (const std::string& name : rivals) {
      for (const std::string& rival : name == "baselines" ? BaselinesOf(method) : Names{name}) {
        repro::Sample bar = score(results.Of(problem, rival));
        if (rival == "milp") bar.values.resize(ours.values.size(), bar.values[0]);
        for (double& value : bar.values) value *= 1 - margin;
        if (margin > 0) bar.label += " less the margin";
        parts.push_back(repro::Exceeds(bar, ours));
      }
    }
    return repro::AllOf(parts);
  };
}

void ClaimForBoth(const std::string& statement, const std::string& paper, const Test& test,
                  std::vector<repro::Claim>& claims) {
  for (const std::string& method : kBothForms) {
    const bool is_ours = method == "cagebo";
    claims.push_back({fmt::format(fmt::runtime(statement), LabelOf(method),
                                  is_ours ? "VAE-BO and SA without repeats" : "VAE-BO and SA"),
                      is_ours ? "Not in the paper: this form of the method is ours" : paper,
                      [=](const repro::Results& results) { return test(results, method); }});
  }
}

}  // namespace sonde::cagebo_paper
