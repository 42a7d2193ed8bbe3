#include "items/items.h"

namespace sonde::ps_bax {

std::function<repro::Finding(const repro::Results&)> FinalLoss::Below(std::vector<std::string> better,
                                                                      std::vector<std::string> worse) const {
  return [*this, better = std::move(better), worse = std::move(worse)](const repro::Results& results) {
    std::vector<repro::Finding> parts;
    for (const std::string& winner : better) {
      for (const std::string& loser : worse) {
        parts.push_back(repro::Exceeds(results.Of(problem, loser).Final(metric),
                                       results.Of(problem, winner).Final(metric)));
      }
    }
    return repro::AllOf(parts);
  };
}

std::function<repro::Finding(const repro::Results&)> FinalLoss::Alike(std::string a, std::string b,
                                                                      double tolerance) const {
  return [*this, a = std::move(a), b = std::move(b), tolerance](const repro::Results& results) {
    return repro::Alike(results.Of(problem, a).Final(metric), results.Of(problem, b).Final(metric),
                        tolerance);
  };
}

}  // namespace sonde::ps_bax
