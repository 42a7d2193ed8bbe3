#pragma once

#include <map>
#include <vector>

#include "sonde/search/internal/models.h"

namespace sonde::search {

// Learning from other *campaigns*: groups of observations that share values of the context variables which
// are not the space's own. Each campaign's readings are moved onto the scale of the present one, or set aside
// if they seem to be unrelated to it. One model then learns the rest, with the context as an input.
// docs/methods/model.md describes the method.
class Transfer {
 public:
  Transfer(Task task, StrategyOptions options);

  // The history with the other campaigns' readings moved, or NaN where they are set aside. It is null
  // if there is no other campaign. Both arguments must outlive the call of the strategy.
  const History* Align(const History& history, const Memory& memory);

  // Whether the point has the space's own context.
  bool IsPresent(const Vector& point) const;
  // Models of the history as it was told, for questions about other contexts.
  Models& unaligned() { return unaligned_; }

  // As Models::Report.
  void Report(Memory& memory, Suggestion& suggestion) const;

 private:
  struct Campaign {
    std::vector<Index> rows;
    History history;
    Models models;
  };

  void FindCampaigns(const History& history);
  // Returns the readings of the campaign's rows.
  Vector Aligned(const History& history, const std::vector<Index>& present, Campaign& campaign,
                 Index output) const;

  Task task_;
  StrategyOptions options_;
  std::vector<Index> context_;
  // By their values of the context variables.
  std::map<std::vector<double>, Campaign> campaigns_;
  History aligned_;
  Models unaligned_;
};

}  // namespace sonde::search
